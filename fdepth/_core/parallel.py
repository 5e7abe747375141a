"""Threads for kernels.

Numba's ``parallel=True`` can abort after a fork or under other threads, so kernels are plain
``nogil`` functions and `for_blocks` spreads them over one shared pool.
"""

import functools
import itertools
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral

import joblib

from fdepth._core.warning import already_said, saying_once

_LONGEST_BLOCK_SECONDS = 0.05  # Ctrl-C is seen between blocks
_SHORTEST_BLOCK_SECONDS = 2e-4  # below this, waking a thread costs more than it gives
_BLOCKS_PER_THREAD = 4  # evens out items of unequal cost

_thread_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)
_all_cores_asked: ContextVar[bool] = ContextVar("all_cores_asked", default=False)
_abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)


@functools.cache
def _cores() -> int:
    """This process's share of the cores, which joblib and Dask set for their workers."""
    shares = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return max(1, min([joblib.cpu_count(), *(int(share) for share in shares if share.isdigit())]))


@functools.cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(1, _cores() - 1), thread_name_prefix="fdepth")


if hasattr(os, "register_at_fork"):  # a child inherits the pool but none of its threads
    os.register_at_fork(after_in_child=_pool.cache_clear)


def thread_count() -> int:
    """Threads that a computation may use here."""
    return min(_cores(), _thread_limit.get() or _cores())


def requested_jobs() -> int | None:
    """The ``n_jobs`` in force, if any; unlike `thread_count`, not capped by the cores."""
    return _thread_limit.get() or (-1 if _all_cores_asked.get() else None)


@contextmanager
def limit_threads(n_jobs: int | None) -> Iterator[None]:
    """Hold everything called from this block, nested estimators too, to `n_jobs` threads."""
    if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
        raise ValueError(f"n_jobs must be None (all cores) or a non-zero integer; got {n_jobs!r}.")
    if n_jobs is None:
        yield
        return
    if n_jobs == -1:
        asked = _all_cores_asked.set(True)
        try:
            yield
        finally:
            _all_cores_asked.reset(asked)
        return
    limit = int(n_jobs) if n_jobs > 0 else max(1, _cores() + 1 + int(n_jobs))
    token = _thread_limit.set(min(limit, _thread_limit.get() or limit))
    try:
        yield
    finally:
        _thread_limit.reset(token)


def stop_if_abandoned() -> None:
    """End this thread's block if another thread has failed or seen Ctrl-C."""
    if (abandoned := _abandoned.get()) is not None and abandoned.is_set():
        raise CancelledError


def for_blocks(
    work: Callable[[int, int], object],
    n_items: int,
    item_seconds: float,
    *,
    max_items: int | None = None,
) -> None:
    """Call ``work(start, stop)`` on blocks that cover ``range(n_items)``, on several threads.

    `item_seconds`, a rough cost of one item, sizes the blocks; `max_items` caps them where
    scratch memory grows with the block. No result may depend on where the blocks are cut.
    """
    stop_if_abandoned()
    item_seconds = max(item_seconds, 1e-10)
    if n_items * item_seconds <= _SHORTEST_BLOCK_SECONDS and 0 < n_items <= (max_items or n_items):
        work(0, n_items)
        return
    threads = thread_count()
    size = -(-n_items // (threads * _BLOCKS_PER_THREAD)) if threads > 1 else n_items
    size = max(size, int(_SHORTEST_BLOCK_SECONDS / item_seconds))
    size = max(1, min(size, int(_LONGEST_BLOCK_SECONDS / item_seconds), max_items or size))
    n_helpers = min(threads, -(-n_items // size)) - 1
    if n_helpers > 0:
        _share_blocks(work, n_items, size, n_helpers)
        return
    for start in range(0, n_items, size):
        stop_if_abandoned()
        work(start, min(start + size, n_items))


def _share_blocks(
    work: Callable[[int, int], object], n_items: int, size: int, n_helpers: int
) -> None:
    """The calling thread takes blocks too, so it is there to see Ctrl-C."""
    starts, abandoned, said = itertools.count(0, size), threading.Event(), already_said()

    def take_blocks() -> None:
        token = _abandoned.set(abandoned)
        try:
            with limit_threads(1), saying_once(said):
                while not abandoned.is_set() and (start := next(starts)) < n_items:
                    work(start, min(start + size, n_items))
        except BaseException as error:
            if not (isinstance(error, CancelledError) and abandoned.is_set()):
                abandoned.set()
                raise
        finally:
            _abandoned.reset(token)

    helpers = []
    with suppress(RuntimeError):  # once the main thread has ended, pools take no more work
        for _ in range(n_helpers):
            helpers.append(_pool().submit(take_blocks))
    try:
        take_blocks()
        for helper in helpers:
            if not helper.cancel():  # one still queued behind another caller is not waited for
                helper.result()
    finally:
        abandoned.set()
