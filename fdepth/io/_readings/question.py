"""A doubt becomes a question. Each answer is tried, so it gives the shape that it promises."""

from collections.abc import Callable, Iterator
from itertools import count, islice
from typing import Any

from fdepth.io._options import Doubt, Options, as_list

_MOST_OFFERED, _MOST_TRIALS = 8, 16  # the trials that one answer and its sequels may take


def ask(doubt: Doubt, options: Options, shape_with: Callable[[Options], str]) -> ValueError:
    """The error that lists the readings to which the answers, and any further ones, lead."""
    faults: list[ValueError] = []
    tried: list[dict[str, Any]] = [{}]

    def offers(text: str, so_far: dict[str, Any], trials: Iterator[int]) -> Iterator[str]:
        answer = so_far | options.answering(so_far).parse(text)
        unordered = {name: set(as_list(value)) for name, value in answer.items()}
        if unordered in tried or "layout" in so_far.keys() & options.parse(text):
            return
        tried.append(unordered)
        try:
            if next(trials) < _MOST_TRIALS:
                spelt = " and ".join(f"{name}={value!r}" for name, value in answer.items())
                yield f"{shape_with(options.answering(answer))}: {spelt}"
        except ValueError as fault:
            faults.append(fault)
            for further in getattr(fault, "answers", ()):
                yield from offers(further, answer, trials)

    share, answers = max(_MOST_OFFERED // max(len(doubt.answers), 1), 3), doubt.answers
    found = [list(islice(offers(text, {}, count()), share)) for text in answers[:_MOST_OFFERED]]
    # A slip in the file must not leave only wrong readings to choose from without a word.
    slip = next((fault for fault in faults if not isinstance(fault, Doubt)), None)
    if not (listed := "; or as ".join(offer for some in found for offer in some)):
        return ValueError(str(slip or doubt))
    failing = f" Another reading fails: {slip}" * bool(slip and not found[0])
    return ValueError(f"{doubt} It can be read as {listed}.{failing}")
