"""Keeping a helper thread off its caller's core.

Linux may wake a thread on the core of the thread that woke it, above all in a virtual machine,
and leave it there for milliseconds while other cores idle. A short job then gains nothing.
"""

import contextlib
import ctypes
import functools
import os
from collections.abc import Callable


@functools.cache
def _core_reader() -> Callable[[], int] | None:
    if not hasattr(os, "sched_setaffinity"):
        return None
    try:
        return ctypes.PyDLL(None).sched_getcpu
    except (OSError, AttributeError):
        return None


def current_core() -> int | None:
    """The core that this thread runs on, if the system tells."""
    return None if (read := _core_reader()) is None else read()


def leave_core(core: int | None) -> None:
    """If this thread runs on `core`, move it to another one that it may use. It is not bound."""
    if core is None or current_core() != core:
        return
    with contextlib.suppress(OSError):  # no other core is allowed, or no such call
        allowed = os.sched_getaffinity(0)
        try:
            os.sched_setaffinity(0, allowed - {core})
        finally:
            os.sched_setaffinity(0, allowed)
