"""Training curves of unequal lengths."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid

from fdepth import LSEnsembleClassifier
from fdepth.functional.curves._input import as_curves
from fdepth.functional.ensemble import _fitting
from fdepth.functional.ensemble._lengths import find_stretch, standardized

y = np.arange(260) % 2


def cycles(rng, labels, height=1.0, extra=0):
    """Cycles of 20 to 60 readings, padded with NaN. One class has a bump at 70% of its cycle."""
    X = np.full((len(labels), 60 + extra), np.nan)
    for curve, label in zip(X, labels, strict=True):
        phases = np.linspace(0, 1, rng.integers(20, 61) + extra * label)
        bump = height * label * np.exp(-(((phases - 0.7) / 0.08) ** 2))
        curve[: len(phases)] = 3 * np.sin(12 * phases) + bump + 0.2 * rng.normal(size=len(phases))
    return X


def test_members_see_the_same_share_of_each_cycle(rng):
    X = cycles(rng, y)
    model = LSEnsembleClassifier(0, spaces="ls").fit(X[:60], y[:60])
    assert model.members_.index[0].endswith(", stretched")
    assert model.score(X[60:], y[60:]) > 0.98

    importance = model.importance(X[61:62])[0].to_numpy()
    length = np.isfinite(X[61]).sum()
    assert not importance[length:].any()
    assert np.isfinite(model.importance()).all()


def test_stretched_members_know_the_duration(rng):
    X = cycles(rng, y, height=0, extra=60)
    model = LSEnsembleClassifier(0, spaces="ls", trim=False).fit(X[:60], y[:60])
    assert model.members_.loo_error["L=2, S=0, stretched"] < 0.1


def test_one_length_is_told_from_several(rng):
    X = rng.normal(size=(40, 30))
    assert find_stretch(as_curves(X)) is None
    assert find_stretch(as_curves(np.where(rng.random(X.shape) < 0.2, np.nan, X))) is None
    X[:2, 9:] = np.nan
    assert find_stretch(as_curves(X)) is None
    X[:20, 19:] = np.nan
    assert find_stretch(as_curves(X)) == (30, pytest.approx(1 / 29))


def test_standardized_curves_are_0_beyond_their_ends():
    X = [[np.nan, 1e200, 3e200, np.nan], [5, 5, 5, np.nan], [1, 1, 3, 3]]
    found = standardized(as_curves(np.array(X)), np.linspace(0, 1, 4)).values[..., 0]
    assert_allclose(found, [[0, -(0.5**0.5), 0.5**0.5, 0], [0] * 4, [-0.5, -0.5, 0.5, 0.5]])


@pytest.mark.filterwarnings("error")
def test_only_gaps_are_reported_as_made_up(rng):
    X = cycles(rng, y[:30])
    model = LSEnsembleClassifier(0, spaces="ls").fit(X, y[:30])
    model.predict(X)
    X[0, 2 : np.isfinite(X[0]).sum() - 2] = np.nan
    with pytest.warns(UserWarning, match="1 of the 30 curves is made up"):
        model.predict(X)
    with pytest.warns(UserWarning, match="1 of the 30 curves is made up"):
        model.fit(X, y[:30])


@pytest.mark.filterwarnings("error")
def test_a_curve_longer_than_all_training_curves_is_read_to_its_end(rng):
    X = [curve[np.isfinite(curve)] for curve in cycles(rng, y[:60])]
    model = LSEnsembleClassifier(0, spaces="ls").fit(X, y[:60])
    longer = [curve[np.isfinite(curve)] for curve in cycles(rng, np.ones(1, int), extra=70)]
    changed = np.r_[longer[0][:65], longer[0][65:] + 1]
    assert not np.allclose(model.depth_space([X[0], changed]), model.depth_space([X[0], *longer]))


def test_readings_that_no_member_reads_are_reported(rng):
    X = [rng.normal(size=rng.integers(20, 61)) for _ in range(60)]
    for curve in X[1::2]:
        curve[10:14] += 3
    model = LSEnsembleClassifier(0, spaces="ls", max_members=1).fit(X, y[:60])
    assert not model.members_.index[0].endswith("stretched")
    with pytest.warns(UserWarning, match="1 of the 2 curves go beyond"):
        model.predict([X[0], rng.normal(size=90)])


def test_importance_reports_the_readings_that_it_cannot_swap(rng):
    X = [curve[np.isfinite(curve)] for curve in cycles(rng, y[:60])]
    model = LSEnsembleClassifier(0, spaces="ls").fit(X, y[:60])
    with pytest.warns(UserWarning, match="1 of the 2 curves go beyond"):
        model.importance([X[0], np.tile(X[1], 4)])


def test_units_do_not_matter(rng):
    X = cycles(rng, y[:60], height=0.3)
    plain, scaled = (
        LSEnsembleClassifier(0, trim=False).fit(curves[:30], y[:30]).predict_proba(curves[30:])
        for curves in (X, FDataGrid(1e300 * X, 1e-9 * np.arange(60)))
    )
    assert_allclose(scaled, plain, atol=1e-4)


@pytest.mark.usefixtures("many_threads")
def test_threads_batches_and_dask_agree(rng, monkeypatch):
    monkeypatch.setattr(_fitting, "_MOST_SAMPLED", 100)
    monkeypatch.setattr(_fitting, "_LEAST_SAMPLED", 100)
    X = np.stack([cycles(rng, y, height=0.5)] * 6, axis=2)
    X[..., 1] += rng.normal(size=X.shape[:2])
    X[..., 2:] = 0 * X[..., 2:] + rng.normal(size=X[..., 2:].shape)
    array = xr.DataArray(X, dims=("sample", "time", "channel"))
    eager = LSEnsembleClassifier(0, n_jobs=1).fit(array, y)
    lazy = LSEnsembleClassifier(0, n_jobs=2).fit(array.chunk(sample=70), y)
    assert list(eager.channels_.used) == [True] * 2 + [False] * 4
    assert eager.held_out_proba_.notnull().all("label").sum() == 100
    xr.testing.assert_identical(lazy.held_out_proba_, eager.held_out_proba_)
    expected = eager.predict_proba(array[:40])
    assert_array_equal(lazy.predict_proba(array[:40].chunk(sample=13)), expected)
    assert_array_equal(eager.predict_proba(array[5:6]), expected[5:6])
