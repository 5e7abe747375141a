import _thread
import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import joblib
import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from threadpoolctl import threadpool_info, threadpool_limits

import fdepth as fd
from fdepth._core.parallel import for_blocks, limit_threads, thread_count
from fdepth._core.tasks import map_tasks


@pytest.mark.parametrize("n_items", [0, 1, 7, 1000])
def test_blocks_cover_each_item_once_and_respect_the_cap(n_items, many_threads):
    blocks = []
    for_blocks(lambda start, stop: blocks.append(range(start, stop)), n_items, 1e-6, max_items=9)
    assert sorted(item for block in blocks for item in block) == list(range(n_items))
    assert all(len(block) <= 9 for block in blocks)


def test_blocks_run_on_several_threads_at_once(many_threads):
    barrier, threads = threading.Barrier(4, timeout=30), set()
    for_blocks(lambda *_: (barrier.wait(), threads.add(threading.get_ident())), 4, 1.0)
    assert len(threads) == 4


def threads_under(n_jobs):
    with limit_threads(n_jobs):
        return thread_count()


def test_limits_nest_and_never_grow(many_threads):
    assert [threads_under(n) for n in (None, 2, -1, -2, 99)] == [4, 2, 4, 3, 4]
    with limit_threads(2):
        assert [threads_under(n) for n in (None, 1, 3)] == [2, 1, 2]
    assert map_tasks(threads_under, [None] * 3) == [1, 1, 1]
    with pytest.raises(ValueError, match="n_jobs"):
        threads_under(0)


def test_worker_processes_share_the_cores():
    counts = joblib.Parallel(2)(joblib.delayed(thread_count)() for _ in range(2))
    assert max(counts) <= max(1, joblib.cpu_count() // 2)


def test_an_error_on_any_thread_reaches_the_caller(many_threads):
    with pytest.raises(ZeroDivisionError):
        for_blocks(lambda start, stop: 1 / (start - 30), 60, 1.0)


@pytest.fixture
def interruptible():
    """A process that a shell starts in the background ignores Ctrl-C."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, handler)


def test_ctrl_c_stops_the_remaining_blocks(many_threads, interruptible):
    started = []

    def work(start, stop):
        started.append(start)
        if start == 5:
            _thread.interrupt_main()
        threading.Event().wait(0.002)

    with pytest.raises(KeyboardInterrupt):
        for_blocks(work, 5000, 1.0)
    assert len(started) < 5000


def growth_scores(_=None):
    X, y = fd.datasets.load_growth(return_X_y=True)
    ddalpha = fd.DDAlphaClassifier(fd.HalfspaceDepth("random", 100))
    return fd.LSClassifier(ddalpha, cv=3, random_state=0).fit(X, y).decision_function(X)


def test_estimators_work_from_several_threads(many_threads):
    expected = growth_scores()
    with ThreadPoolExecutor(3) as threads:
        for scores in threads.map(growth_scores, range(3)):
            np.testing.assert_array_equal(scores, expected)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_estimators_work_after_a_fork(many_threads):
    expected = growth_scores()
    with multiprocessing.get_context("fork").Pool(1) as child:
        np.testing.assert_array_equal(child.apply_async(growth_scores).get(120), expected)


def test_grid_search_in_worker_processes():
    X, y = fd.datasets.load_growth(return_X_y=True)
    model, grid = fd.LSClassifier(cv=3, random_state=0), {"max_intervals": [2, 4]}
    scores = [
        GridSearchCV(model, grid, cv=2, n_jobs=n, error_score="raise").fit(X, y).cv_results_
        for n in (1, 2)
    ]
    np.testing.assert_array_equal(*(result["mean_test_score"] for result in scores))


@pytest.mark.parametrize("failing", ["caller", "helper"])
def test_a_failure_ends_the_other_threads_nested_work(failing, many_threads):
    caller, barrier = threading.get_ident(), threading.Barrier(2, timeout=30)
    steps, ended = [], threading.Event()

    def work(start, stop):
        barrier.wait()
        if (threading.get_ident() == caller) == (failing == "caller"):
            raise ZeroDivisionError
        try:
            for_blocks(lambda *_: steps.append(threading.Event().wait(0.002)), 5000, 1.0)
        finally:
            ended.set()

    with pytest.raises(ZeroDivisionError):
        for_blocks(work, 2, 1.0)
    assert ended.wait(30)
    assert len(steps) < 5000


def blas_threads():
    return {found["num_threads"] for found in threadpool_info() if found["user_api"] == "blas"}


def test_fits_on_threads_leave_blas_as_it_was_and_under_the_hosts_control(rng):
    X, y = rng.normal(size=(200, 4)), np.arange(200) % 2

    def limited_by_the_host():
        with threadpool_limits(3, "blas"):
            return blas_threads()

    with ThreadPoolExecutor(1) as pool:
        before = blas_threads()
        for _ in range(5):
            with joblib.parallel_config("threading"):
                cross_val_score(fd.DDAlphaClassifier(), X, y, n_jobs=2)
            assert blas_threads() == before
        assert pool.submit(limited_by_the_host).result() == {3}


def test_a_thread_that_outlives_the_main_thread_gets_its_answer():
    script = """
import threading, numpy as np, fdepth as fd
from fdepth._core import parallel
parallel._cores, parallel._SHORTEST_BLOCK_SECONDS = (lambda: 4), 0.0
X = np.random.default_rng(0).normal(size=(200, 3))
depth = fd.SpatialDepth().fit(X)
expected = depth.transform(X)
def late():
    threading.main_thread().join()
    print((depth.transform(X) == expected).all())
threading.Thread(target=late).start()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "True", done.stderr
