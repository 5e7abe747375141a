"""A limit on the threads of BLAS."""

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import threadpoolctl


class _BlasLimit:
    """BLAS has one thread count per process, so overlapping callers share one limit."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.holders = 0
        self.lowered: list[tuple[Any, int]] = []


_blas_limit = _BlasLimit()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: setattr(_blas_limit, "lock", threading.Lock()))


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """Keep BLAS off our threads' cores, and its rounding independent of their number."""
    with _blas_limit.lock:
        if _blas_limit.holders == 0:
            counts = [(library, library.num_threads) for library in _libraries()]
            _blas_limit.lowered = [pair for pair in counts if pair[1] not in (None, 1)]
            for library, _ in _blas_limit.lowered:
                _set_threads(library, 1)
        _blas_limit.holders += 1
    try:
        yield
    finally:
        with _blas_limit.lock:
            _blas_limit.holders -= 1
            if _blas_limit.holders == 0:
                for library, count in _blas_limit.lowered:
                    if library.num_threads == 1:  # or else the host has set its own since
                        _set_threads(library, count)


@functools.cache
def _libraries() -> list[Any]:
    return threadpoolctl.ThreadpoolController().select(user_api="blas").lib_controllers


def _set_threads(library: Any, count: int) -> None:
    """Since threadpoolctl 3.8, the public method makes its caller the sole owner of OpenBLAS.

    The last of our callers, on another thread, could then not lift the limit, and nor could the
    host set its own.
    """
    getattr(library, "_real_set_num_threads", library.set_num_threads)(count)
