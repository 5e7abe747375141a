"""The ensemble's settings, and its fits to spoiled, grouped, sparse and very many curves."""

import numpy as np
import pandas as pd
import pytest
import sklearn
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.metrics import balanced_accuracy_score
from sklearn.model_selection import GroupKFold, cross_validate

from fdepth import LSEnsembleClassifier
from fdepth.functional.ensemble import _fitting, _totals, _training
from fdepth.functional.ensemble._spaces import KINDS
from tests.dying_worker import fit_while_a_worker_dies

GRID = np.linspace(0, 1, 24)


def tilted(rng, y, tilt=1.0):
    return rng.normal(size=(len(y), len(GRID))) + tilt * np.outer(y, 2 * GRID - 1)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"spaces": "wavelet"}, "spaces must be one of"),
        ({"spaces": ["ls", "all"]}, "Each of spaces"),
        ({"spaces": ()}, "spaces must be 'all'"),
        ({"spaces": None}, "spaces must be 'all'"),
        ({"max_members": 0}, "max_members must be"),
        ({"trim": "yes"}, "trim must be"),
        ({"class_weight": "equal"}, "class_weight must be"),
    ],
)
def test_bad_settings(setting, message):
    with pytest.raises(ValueError, match=message):
        LSEnsembleClassifier(**setting).fit(np.eye(4), [0, 0, 1, 1])


@pytest.mark.parametrize("most", [1, 3])
def test_max_members(rng, most):
    y = np.arange(260) % 2
    X = tilted(rng, y, 2)
    fitted = LSEnsembleClassifier(0, max_members=most).fit(X[:60], y[:60])
    assert 1 <= len(fitted.members_) <= most
    assert fitted.members_.weight.sum() == pytest.approx(1)
    assert fitted.score(X[60:], y[60:]) > 0.95


def test_trimmed_curves_are_named_and_have_no_effect(rng):
    y = np.arange(40) % 2
    X = pd.DataFrame(tilted(rng, y), [f"curve {i}" for i in range(40)])
    X.iloc[[3, 8]] *= 30
    fitted = LSEnsembleClassifier(0).fit(X, y)
    assert list(fitted.trimmed_) == ["curve 3", "curve 8"]
    assert list(LSEnsembleClassifier(0, spaces="ls").fit(X.to_numpy(), y).trimmed_) == [3, 8]
    without = LSEnsembleClassifier(0, trim=False).fit(X.drop(fitted.trimmed_), np.delete(y, [3, 8]))
    assert_array_equal(fitted.predict_proba(X), without.predict_proba(X))
    assert len(LSEnsembleClassifier(0, spaces="ls", trim=False).fit(X, y).trimmed_) == 0


def test_class_weights_find_a_rare_class(rng):
    y, y_new = (np.arange(400) % 20 == 0).astype(int), np.arange(400) % 2
    X, X_new = tilted(rng, y, 0.7), tilted(rng, y_new, 0.7)
    plain, balanced, listed = (
        LSEnsembleClassifier(0, spaces=("ls", "shapelet"), class_weight=weight).fit(X, y)
        for weight in (None, "balanced", {1: 19})
    )
    assert balanced_accuracy_score(y_new, plain.predict(X_new)) < 0.72
    assert balanced_accuracy_score(y_new, balanced.predict(X_new)) > 0.8
    assert_allclose(listed.predict_proba(X_new), balanced.predict_proba(X_new), atol=1e-6)


def test_probabilities_are_calibrated(rng):
    y = np.arange(1700) % 2
    X = tilted(rng, y, 0.6)
    found = LSEnsembleClassifier(0).fit(X[:200], y[:200]).predict_proba(X[200:])
    right = found.argmax(axis=1) == y[200:]
    assert found.max(axis=1).mean() == pytest.approx(right.mean(), abs=0.05)


@pytest.mark.parametrize("kind", KINDS)
def test_replicates_do_not_vouch_for_each_other(rng, kind):
    groups = np.repeat(np.arange(24), 4)
    shape = (10, 8) if kind == "covariance" else (80,)
    X = rng.normal(size=(24, *shape))[groups] + 0.05 * rng.normal(size=(96, *shape))
    model = LSEnsembleClassifier(0, spaces=kind, max_members=1)
    assert model.fit(X, groups % 2).members_.loo_error.item() < 0.15
    assert model.fit(X, groups % 2, groups=groups).members_.loo_error.item() > 0.2


def test_groups_are_routed(rng):
    groups = np.repeat(np.arange(12), 3)
    X, y = tilted(rng, groups % 2), groups % 2
    with sklearn.config_context(enable_metadata_routing=True):
        model = LSEnsembleClassifier(0, spaces="ls").set_fit_request(groups=True)
        asked = {"return_estimator": True, "return_indices": True, "params": {"groups": groups}}
        found = cross_validate(model, X, y, cv=GroupKFold(3), **asked)
    rows = found["indices"]["train"][0]
    expected = model.fit(X[rows], y[rows], groups[rows]).members_
    pd.testing.assert_frame_equal(found["estimator"][0].members_, expected)
    with pytest.raises(ValueError, match="single group"):
        model.fit(X, y, groups=y)


def test_sparse_curves_are_completed(rng):
    y = np.arange(400) % 2
    X = 2 * rng.normal(size=(400, 1)) + np.outer(y, np.sin(6 * GRID))
    X += 0.1 * rng.normal(size=X.shape)
    assert LSEnsembleClassifier(0, spaces="ls").fit(X, y).imputer_ is None
    X[rng.random(X.shape).argsort(axis=1) >= 4] = np.nan
    fitted = LSEnsembleClassifier(0).fit(X[:100], y[:100])
    assert fitted.imputer_ is not None
    assert fitted.score(X[100:], y[100:]) > 0.93
    assert fitted.importance(X[:1]).shape == (1, len(fitted.imputer_.grid_points_))


@pytest.mark.parametrize(("repair", "later"), [(False, "made up"), (True, "are unfinished")])
def test_made_up_parts_are_reported(repair, later, rng):
    y = np.arange(20) % 2
    X = tilted(rng, y)
    X[0, 8:] = np.nan
    with pytest.warns(UserWarning, match="made up"):
        fitted = LSEnsembleClassifier(0, spaces="ls", repair=repair).fit(X, y)
    with pytest.warns(UserWarning, match=later):
        fitted.predict(X)


@pytest.fixture
def small_bounds(monkeypatch):
    monkeypatch.setattr(_fitting, "_MOST_SAMPLED", 100)
    monkeypatch.setattr(_fitting, "_LEAST_SAMPLED", 100)
    monkeypatch.setattr(_training, "_MOST_LANDMARKS", 40)
    monkeypatch.setattr(_totals, "_BLOCK_CURVES", 70)


@pytest.mark.usefixtures("small_bounds")
def test_a_lazy_array_gives_the_fit_in_memory(rng):
    y = np.arange(400) % 2
    X = tilted(rng, y, 1.5)
    X[::37] *= 40
    array = xr.DataArray(X, {"curve": 1000 + np.arange(400), "time": GRID})
    expected = LSEnsembleClassifier(0).fit(array, y)
    assert_array_equal(expected.trimmed_, 1000 + np.arange(0, 400, 37))
    assert expected.score(tilted(rng, y, 1.5), y) > 0.95
    for lazy in (array.chunk(curve=33), array.T.chunk(curve=500, time=5)):
        fitted = LSEnsembleClassifier(0).fit(lazy, y)
        assert_array_equal(fitted.trimmed_, expected.trimmed_)
        assert_array_equal(fitted.predict_proba(X[:20]), expected.predict_proba(X[:20]))


@pytest.mark.xdist_group("dask")
@pytest.mark.usefixtures("small_bounds")
def test_a_worker_that_dies_changes_nothing(rng, tmp_path):
    y = np.arange(400) % 2
    X = tilted(rng, y, 1.5)
    X[::37] *= 40
    expected = LSEnsembleClassifier(0).fit(xr.DataArray(X), y)
    lazy = xr.DataArray(X).chunk(dim_0=70)
    fitted = fit_while_a_worker_dies(LSEnsembleClassifier(0), lazy, y, tmp_path)
    assert_array_equal(fitted.trimmed_, np.arange(0, 400, 37))
    assert_array_equal(fitted.predict_proba(X[:20]), expected.predict_proba(X[:20]))


@pytest.mark.usefixtures("small_bounds")
def test_narrow_members_learn_from_the_curves_outside_the_sample(rng):
    y = np.arange(3000) % 2
    X = tilted(rng, y)
    fitted = LSEnsembleClassifier(0, spaces="ls", max_members=1, trim=False).fit(X, y)
    means = np.stack([X[y == 0].mean(axis=0), X[y == 1].mean(axis=0)])
    assert_allclose(fitted.depth_space(means)[:, 0].to_numpy().diagonal(), 1)
