"""The searches, fitted to a Dask-backed DataArray a block at a time."""

import tracemalloc

import dask
import dask.array as da
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.base import clone

import fdepth as fd
from fdepth.functional.search import _base
from fdepth.functional.training import _streaming
from tests.dying_worker import fit_while_a_worker_dies

LS = fd.LSClassifier(max_intervals=3, cv=3, random_state=0)


@pytest.fixture
def small_memory(monkeypatch):
    monkeypatch.setattr(_base, "_SEARCH_CURVES", 200)
    monkeypatch.setattr(_streaming, "_BLOCK_VALUES", 4000)
    monkeypatch.setattr(_streaming, "_BLOCKS_PER_WAVE", 3)


@pytest.fixture
def data(rng):
    y, grid = np.repeat(["a", "b"], [900, 300]), np.geomspace(1, 9, 20)
    values = rng.normal(size=(1200, 20)) + np.outer(y == "b", np.sin(grid))
    return xr.DataArray(values, {"sample": [f"s{i}" for i in range(1200)], "time": grid}), y


def test_an_array_within_the_sample_gives_the_fit_in_memory(data):
    X, y = data
    lazy, expected = clone(LS).fit(X.T.chunk(time=7), y), clone(LS).fit(X, y)
    pd.testing.assert_frame_equal(lazy.candidates_, expected.candidates_)
    np.testing.assert_array_equal(lazy.predict_proba(X), expected.predict_proba(X))


@pytest.mark.parametrize("model", [LS, fd.ComponentwiseClassifier(cv=3, random_state=0)], ids=str)
def test_the_classifier_learns_from_all_curves_whatever_the_chunks(model, data, small_memory):
    (X, y), groups = data, np.arange(1200) // 4
    for chunks in ({"sample": 77}, {"sample": 1200, "time": 3}):
        fitted = clone(model).fit(X.chunk(chunks), y, groups)
        points = fitted.transformer_.transform(X)[:, fitted.columns_]
        direct = clone(fitted.classifier_).fit(points, y, groups)
        np.testing.assert_array_equal(fitted.predict_proba(X), direct.predict_proba(points))


def test_curves_outside_the_sample_are_trimmed_and_checked(data, small_memory):
    (X, y), spoiled = data, [5, 333, 700, 1199]
    X[spoiled] *= 60
    fitted = clone(LS).set_params(trim=True).fit(X.chunk(sample=500), y)
    assert fitted.trimmed_.tolist() == [f"s{row}" for row in spoiled]
    assert fitted.classifier_.class_count_.tolist() == [897, 299]
    X[1001, 3] = np.inf
    with pytest.raises(ValueError, match="Curve 1001 contains infinity"):
        fitted.fit(X.chunk(sample=500), y)


def test_the_curves_are_never_all_in_memory(small_memory, monkeypatch):
    monkeypatch.setattr(_streaming, "_BLOCK_VALUES", 200_000)
    monkeypatch.setattr(_base, "_FINAL_VALUES", 4000)
    y = np.arange(16_000) % 2
    values = da.random.default_rng(0).random((16_000, 500), chunks=(400, -1)) + y[:, None]
    clone(LS).fit(xr.DataArray(values[:300]), y[:300])  # loads the kernels
    tracemalloc.start()
    try:
        with dask.config.set(scheduler="synchronous"):
            fitted = clone(LS).fit(xr.DataArray(values), y)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < values.nbytes / 4
    assert 1000 < fitted.classifier_.class_count_.sum() <= 2000


@pytest.mark.xdist_group("dask")
def test_a_worker_that_dies_changes_nothing(data, small_memory, tmp_path):
    X, y = data
    lazy = X.chunk(sample=200)
    expected = clone(LS).fit(lazy, y).predict_proba(X)
    fitted = fit_while_a_worker_dies(clone(LS), lazy, y, tmp_path)
    np.testing.assert_array_equal(fitted.predict_proba(X), expected)
