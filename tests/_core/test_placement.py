import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fdepth._core import parallel, placement
from fdepth._core.placement import current_core, leave_core

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux")


def on_new_thread(function):
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function).result()


def test_a_thread_moves_within_its_cores_and_is_not_bound(monkeypatch):
    asked = []
    monkeypatch.setattr(placement, "current_core", lambda: 5)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {2, 5, 7})
    monkeypatch.setattr(os, "sched_setaffinity", lambda thread, cores: asked.append(cores))
    leave_core(2), leave_core(None)
    assert asked == []
    leave_core(5)
    assert asked == [{2, 7}, {2, 5, 7}]


def test_a_thread_that_has_one_core_stays_there():
    core = max(os.sched_getaffinity(0))

    def try_to_leave():
        os.sched_setaffinity(0, {core})
        leave_core(core)
        return current_core(), os.sched_getaffinity(0)

    assert on_new_thread(try_to_leave) == (core, {core})


@pytest.mark.parametrize("system", ["allows", "refuses", "is not Linux"])
def test_helpers_work_and_keep_their_cores(system, many_threads, monkeypatch):
    def refuse(*_):
        raise PermissionError

    allowed, barrier, seen = os.sched_getaffinity(0), threading.Barrier(4, timeout=30), []
    monkeypatch.setattr(placement, "_core_reader", lambda: lambda: min(allowed))
    if system == "refuses":
        monkeypatch.setattr(os, "sched_setaffinity", refuse)
    if system == "is not Linux":
        monkeypatch.setattr(placement, "_core_reader", lambda: None)
    parallel.for_blocks(lambda *_: (barrier.wait(), seen.append(os.sched_getaffinity(0))), 4, 1.0)
    assert seen == [allowed] * 4
