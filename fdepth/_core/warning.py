"""Warnings that point at the user's line, and that one call of the user's gives only once."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

_LIBRARIES = ("fdepth.", "sklearn.", "joblib.")

_inherited: ContextVar[dict[str, object] | None] = ContextVar("already_said", default=None)


def warn_user(message: str, topic: str | None = None) -> None:
    """Warn, unless the user's present call has already warned of `topic`, by default the text."""
    token = object()
    if already_said().setdefault(topic or message, token) is token:  # atomic, for threads
        warnings.warn(message, stacklevel=_entry(sys._getframe())[1])


def already_said() -> dict[str, object]:
    """The topics of the present call's warnings.

    The call may be scikit-learn's, which clears Python's own record of warnings for every fold.
    So ours is kept on the frame that the user entered, and lasts just as long.
    """
    if (inherited := _inherited.get()) is not None:
        return inherited
    return _entry(sys._getframe())[0].f_locals.setdefault("__fdepth_said__", {})


@contextmanager
def saying_once(said: dict[str, object]) -> Iterator[None]:
    """Count this block, on whichever thread, as a part of the call that has `said` so much."""
    token = _inherited.set(said)
    try:
        yield
    finally:
        _inherited.reset(token)


def _entry(frame: FrameType) -> tuple[FrameType, int]:
    """The outermost of the libraries' frames above `frame`, and the stack level of its caller."""
    level = 2
    while frame.f_back and frame.f_back.f_globals.get("__name__", "").startswith(_LIBRARIES):
        frame, level = frame.f_back, level + 1
    return frame, level
