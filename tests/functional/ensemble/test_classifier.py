import joblib
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import softmax
from skfda import FDataGrid, FDataIrregular
from skfda.representation.basis import BSplineBasis
from sklearn.exceptions import NotFittedError

from fdepth import IntervalQuantileTransform, LSEnsembleClassifier, LSTransform, SpectrumTransform
from fdepth.functional.curves._input import as_curves
from fdepth.functional.ensemble._spaces import KINDS, TABLE_KINDS, candidate_spaces, feature_table

GRID = np.linspace(0, 1, 70)
QUICK = ("ls", "quantile", "spectrum")


def waves(n, seed):
    """Three classes, each a sine of its own frequency under noise."""
    codes = np.arange(n) % 3
    noise = np.random.default_rng(seed).normal(size=(n, len(GRID)))
    return np.sin(np.outer(4 + 3 * codes, GRID)) + 0.5 * noise, np.array(["a", "b", "c"])[codes]


X, y = waves(31, seed=0)
X_new, y_new = waves(300, seed=1)


@pytest.fixture(scope="module")
def model():
    return LSEnsembleClassifier(random_state=0).fit(X, y)


def test_spaces_hold_the_features_of_the_public_transformers(rng):
    curves = rng.normal(size=(4, 70, 2))
    table = feature_table(as_curves(curves), (0.0, 1.0), 70, QUICK)
    columns = {space.name: space.columns for space in candidate_spaces(70, 2, rng, QUICK)}
    assert_allclose(table[:, columns["L=8, S=0"]], LSTransform(8, 0).fit_transform(curves))
    assert_allclose(table[:, columns["L=0, S=4"]] * 70, LSTransform(0, 4).fit_transform(curves))
    quantiles = IntervalQuantileTransform(2, 7).fit_transform(curves)
    assert_allclose(table[:, columns["quantiles, 2 intervals"]], quantiles)
    amplitudes = np.abs(np.fft.fft(curves, axis=1))[:, 1:17].reshape(4, -1) / 70
    assert_allclose(table[:, columns["spectrum, 16 lowest"]] ** 2, amplitudes)
    bands = SpectrumTransform(n_bands=32).fit_transform(curves)
    assert_allclose(table[:, columns["spectrum, 32 bands"]], bands)
    assert max(map(max, columns.values())) == table.shape[1] - 1


def test_probabilities_follow_from_the_depth_space(model):
    space = model.depth_space(X_new)
    votes = softmax(np.log(model.class_prior_) - 1 / (2 * space.values), axis=2)
    expected = np.einsum("m,imk->ik", space.weight, votes)
    power, trust = model._vote_["power"], model._vote_["trust"]
    expected = model.class_prior_ ** (1 - trust) * expected ** (power * trust)
    assert_allclose(model.predict_proba(X_new), expected / expected.sum(1)[:, None], atol=1e-10)
    assert model.score(X_new, y_new) > 0.97


@pytest.mark.parametrize("kind", ["quantile", "filter", "shapelet", "kernel"])
def test_members_find_a_shape_that_moves(rng, kind):
    labels = np.arange(260) % 2
    curves = 0.2 * rng.normal(size=(260, 200))
    for curve, label in zip(curves, labels, strict=True):
        curve[rng.integers(10, 180) + np.arange(8)] += np.linspace(0, 3, 8)[:: 2 * label - 1]
    fitted = LSEnsembleClassifier(0, spaces=("ls", kind)).fit(curves[:60], labels[:60])
    assert fitted.score(curves[60:], labels[60:]) > 0.95
    assert fitted.members_.groupby("kind").weight.sum().idxmax() == kind


@pytest.mark.parametrize("n_channels", [1, 2])
def test_words_count_how_often_a_pattern_recurs(rng, n_channels):
    """Every curve has teeth that rise and teeth that fall, in the ratio 3 to 7 or 7 to 3."""
    labels, tooth = np.arange(140) % 2, np.r_[np.linspace(0, 3, 12), np.zeros(12)]
    teeth = np.where(rng.random((140, 10)).argsort() < 3 + 4 * labels[:, None], 1, -1)
    curves = 0.2 * rng.normal(size=(140, 240, n_channels))
    for curve, ways in zip(curves, teeth, strict=True):
        curve[:, -1] += np.roll(np.concatenate([tooth[::way] for way in ways]), rng.integers(240))
    fitted = LSEnsembleClassifier(0, spaces=("ls", "word")).fit(curves[:40], labels[:40])
    assert fitted.members_.index[0] == "words"
    assert fitted.score(curves[40:], labels[40:]) > 0.95


def test_members_table(model):
    members = model.members_
    assert members.index.is_unique
    assert members.weight.is_monotonic_decreasing
    assert members.weight.sum() == pytest.approx(1)
    assert members.loc["L=8, S=8", "n_features"] == 16
    with pytest.raises(NotFittedError):
        _ = LSEnsembleClassifier().members_


def test_depth_space_is_labelled_and_survives_netcdf(model, tmp_path):
    space = model.depth_space(pd.DataFrame(X_new[:2], index=["ann", "bob"]))
    assert space.dims == ("sample", "member", "label")
    assert list(space["sample"]) == ["ann", "bob"]
    assert list(space.member) == list(model.members_.index)
    assert list(space.label) == ["a", "b", "c"]
    space.to_netcdf(tmp_path / "space.nc", engine="scipy")
    xr.testing.assert_identical(xr.load_dataarray(tmp_path / "space.nc", engine="scipy"), space)


def test_a_curves_result_does_not_depend_on_its_batch(model):
    for method in (model.predict_proba, model.depth_space):
        together = np.asarray(method(X_new))
        for rows in (slice(0, 1), slice(3, 10), slice(299, 300)):
            assert_array_equal(method(X_new[rows]), together[rows])


def test_thread_counts_agree(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    one, two = (LSEnsembleClassifier(0, n_jobs=n).fit(X_new, y_new) for n in (1, 2))
    assert_array_equal(one.predict_proba(X_new), two.predict_proba(X_new))


def test_worker_processes_agree(model):
    with joblib.parallel_config(backend="loky"):
        fitted = LSEnsembleClassifier(0).fit(X, y)
    assert_array_equal(fitted.predict_proba(X_new), model.predict_proba(X_new))


@pytest.mark.parametrize("method", ["predict", "predict_proba", "depth_space"])
def test_dask_arrays_stay_lazy(model, method):
    pytest.importorskip("dask")
    lazy = getattr(model, method)(xr.DataArray(X_new, dims=("curve", "t")).chunk(curve=130, t=40))
    assert lazy.chunks[0] == (130, 130, 40)
    assert_array_equal(lazy.compute(), getattr(model, method)(X_new))


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (1e300, 0), (1, 1e6)])
@pytest.mark.parametrize("time_unit", [1e-9, 1e12])
def test_units_do_not_matter(model, scale, shift, time_unit):
    train, test = (FDataGrid(part * scale + shift, GRID * time_unit) for part in (X, X_new))
    got = LSEnsembleClassifier(0).fit(train, y).predict_proba(test)
    assert_allclose(got, model.predict_proba(X_new), atol=1e-5)


def with_gaps(values):
    return np.where(np.random.default_rng(2).random(values.shape) < 0.2, np.nan, values)


def irregular(values):
    points = GRID + np.random.default_rng(3).uniform(0, 0.01, values.shape)
    return FDataIrregular(np.arange(len(values)) * len(GRID), points.ravel(), values.ravel())


def among_other_channels(values):
    noise = np.random.default_rng(len(values)).normal(size=values.shape)
    return np.stack([1e9 * noise, 1e-9 * values, np.zeros_like(values)], axis=2)


def unequal(values):
    return [curve[: len(curve) - i % 8] for i, curve in enumerate(values)]


def in_a_basis(values):
    return FDataGrid(values, GRID).to_basis(BSplineBasis(n_basis=9))


@pytest.mark.parametrize("form", [with_gaps, irregular, among_other_channels, in_a_basis])
def test_every_form_of_curves(form):
    fitted = LSEnsembleClassifier(0).fit(form(X), y)
    assert fitted.score(form(X_new), y_new) > 0.95


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("form", [with_gaps, irregular, among_other_channels, unequal])
def test_every_form_of_curves_in_every_space(form, kind):
    fitted = LSEnsembleClassifier(0, spaces=kind).fit(form(X), y)
    assert set(fitted.members_.kind) == {kind}
    least = {"spectrum": 0.6, "covariance": 0.5}  # these see little of what sets the waves apart
    assert fitted.score(form(X_new[:60]), y_new[:60]) > least.get(kind, 0.8)


def test_the_seed_fixes_the_features_of_wide_spaces():
    curves = np.stack([X, X**2], axis=2)
    fits = [LSEnsembleClassifier(seed, spaces=TABLE_KINDS).fit(curves, y) for seed in (0, 0, 1)]
    first, again, other = (fit.predict_proba(curves) for fit in fits)
    assert fits[0].members_.n_features.max() == 1024
    assert_array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("size", [1, 2, 3, 5, 70])
def test_constant_and_very_short_curves(size):
    levels = np.array([0.1, 0.2, 0.3, 1.1, 1.2, 1.3])[:, None]
    fitted = LSEnsembleClassifier(0).fit(levels * np.ones(size), [0, 0, 0, 1, 1, 1])
    assert_array_equal(fitted.predict([[0.25] * size, [1.15] * size]), [0, 1])


def test_rounding_is_not_mistaken_for_a_feature(rng):
    lines = rng.normal(size=(20, 1)) + np.pi * GRID  # all slopes are equal, but for rounding
    space = LSEnsembleClassifier(0).fit(lines, np.arange(20) % 2).depth_space(X)
    assert (space.sel(member=["L=0, S=8", "spectrum, 16 lowest"]) == 1).all()


@pytest.mark.parametrize("curve", [np.zeros(70), X[0]])
def test_identical_curves_give_the_priors(curve):
    fitted = LSEnsembleClassifier(0).fit([curve] * 4, [0, 1, 1, 1])
    assert_allclose(fitted.predict_proba(X[:2]), [[0.25, 0.75]] * 2)


def test_one_curve_per_class():
    fitted = LSEnsembleClassifier(0).fit(X[:3], y[:3])
    assert fitted.score(X_new, y_new) > 0.9
    assert fitted.members_.loo_error.isna().all()


def test_a_far_curve_gets_probabilities_and_no_depth(model):
    assert_allclose(model.predict_proba(X[:2] * 1e250).sum(axis=1), 1)
    assert (model.depth_space(X[:2] * 1e250).sel(member="L=8, S=8") < 1e-100).all()


def test_progress_bar(capsys):
    LSEnsembleClassifier(progress=True).fit(X, y)
    assert "Fitting members" in capsys.readouterr().err
