"""The library's warnings advise Python. The command line says the same in words of its own."""

import warnings
from contextlib import AbstractContextManager
from typing import Any

from fdepth._core.warning import saying_once

# Said by _damage and _rates, with the file's names and units, or settled by the readers.
_SAID_ELSEWHERE = (
    "false-alarm rate",
    "little overlap",
    "made up",
    "other units",
    "overrun",
    "repaired",
    "transposed",
    "unfinished",
)
# By the start of the topic, which is the whole text of a warning that names none.
_REWORDED = {
    "lost fold": (
        "The probabilities may be nearly equal for all classes, although the predicted classes are "
        "sound. They are calibrated by refitting without a fifth of the samples, which leaves too "
        "few. Add samples, or leave out --depth and --separator."
    ),
    "singular class": (
        "The samples of a class do not vary in every direction, so the depth uses a covariance "
        "that is shrunk towards a simpler one. Check for samples that are copies of each other."
    ),
    "No group can be held out": (
        "No group can be held out without losing a whole class, so the method chose its features "
        "without cross-validation. Check that --groups names the subjects, not the classes."
    ),
}


def in_our_words() -> AbstractContextManager[None]:
    """Keep the library silent on these topics. Its ``warn_of`` functions then only answer."""
    return saying_once(_Topics.fromkeys(_SAID_ELSEWHERE))


def warn(message: str) -> None:
    warnings.warn(message, stacklevel=1)


class _Topics(dict[str, Any]):
    """The library enters each topic here before it warns, and stays silent if it finds it."""

    def setdefault(self, topic: str, default: Any = None) -> Any:
        for start, message in _REWORDED.items():
            if topic.startswith(start):
                warn(message)
                return None
        return super().setdefault(topic, default)
