"""Curves with many channels: idle ones, and ones that matter only together."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import logm
from scipy.stats import f_oneway

from fdepth import LSEnsembleClassifier
from fdepth.functional.ensemble import _channels, _covariance
from fdepth.functional.ensemble._held_out import make_targets

y = np.arange(80) % 2
WAVE = np.sin(np.linspace(0, 6, 24))


def noise(rng, n_channels=12, n=80):
    return rng.normal(size=(n, 24, n_channels))


def used(X, labels=y, groups=None):
    model = LSEnsembleClassifier(0, spaces="spectrum", trim=False).fit(X, labels, groups)
    return list(np.flatnonzero(model.channels_.used))


@pytest.mark.parametrize("walks", [False, True])
def test_idle_channels_are_named_and_have_no_effect(rng, walks):
    X = noise(rng).cumsum(axis=1) if walks else noise(rng)
    X[..., 4] = noise(rng)[..., 0] + np.outer(y, WAVE)
    X[..., 7] = 5
    array = xr.DataArray(X, {"channel": list("abcdefghijkl")}, ("sample", "time", "channel"))
    model = LSEnsembleClassifier(0, trim=False).fit(array, y)
    assert list(model.channels_.query("used").index) == ["e"]
    assert model.channels_.p_value.idxmin() == "e"
    alone = LSEnsembleClassifier(0, trim=False).fit(X[..., 4], y)
    assert_array_equal(model.predict_proba(array), alone.predict_proba(X[..., 4]))
    importance = model.importance(array[:1]).sum(["sample", "argument"])
    assert list(importance.channel[importance > 0]) == ["e"]


@pytest.mark.filterwarnings("ignore:.*unfinished")
def test_idle_channels_do_not_steer_the_continuation_of_a_curve(rng):
    X = noise(rng)
    X[..., 0] += 2 * y[:, None]
    model = LSEnsembleClassifier(0, spaces="ls").fit(X, y)
    new = X[:4].copy()
    new[:, 16:] = np.nan
    other = new + 3 * ~model.channels_.used.to_numpy()
    assert model.channels_.used.sum() < 4
    assert_array_equal(model.depth_space(other), model.depth_space(new))


@pytest.mark.parametrize("relation", ["reference", "difference", "correlation", "parity"])
def test_channels_that_matter_only_together_stay(rng, relation):
    X, signs = noise(rng), 2 * y[:, None] - 1
    X[..., 0] += 2 * np.outer(y, WAVE)
    if relation == "reference":
        X[..., :3] += 2 * noise(rng, 1)
    elif relation == "difference":
        X[..., 1] += np.outer(y, WAVE)
        X[..., 1:3] += 30 * noise(rng, 1)
    elif relation == "correlation":
        X[..., 2] = 0.6 * signs * X[..., 1] + 0.8 * X[..., 2]
    else:
        levels = rng.choice([-1, 1], (80, 1))
        X[..., 1] += levels
        X[..., 2] += levels * signs
    found = used(X)
    assert found[:3] == [0, 1, 2]
    assert len(found) <= 5


def test_many_weak_channels_stay_beside_a_strong_one(rng):
    X = noise(rng, 40) + 0.15 * y[:, None, None] * WAVE[:, None] * 2
    X[..., 0] += np.outer(y, WAVE)
    assert len(used(X)) == 40


def test_the_screen_does_not_flatter_labels_that_mean_nothing(rng):
    right = []
    for _ in range(6):
        model = LSEnsembleClassifier(0, spaces="ls", trim=False).fit(noise(rng, 30, 40), y[:40])
        assert model.channels_.used.all()
        right.append(model.held_out_proba_.argmax("label") == y[:40])
    assert np.mean(right) < 0.65


def test_replicates_do_not_vouch_for_a_channel(rng):
    groups = np.repeat(np.arange(30), 5)
    X = noise(rng, n=30)[groups] + 0.3 * noise(rng, n=150)
    X[..., 0] += 3 * np.outer(groups % 2, WAVE)
    assert len(used(X, groups % 2)) == 12
    assert used(X, groups % 2, groups) == [0]


def test_the_duration_does_not_vouch_for_a_channel(rng):
    X = noise(rng).cumsum(axis=1)
    X[..., 0] += 10 * np.outer(y, WAVE)
    X[np.arange(24) >= rng.integers(14, 21, (80, 1)) + 4 * y[:, None]] = np.nan
    assert used(X) == [0]


def test_few_curves_keep_all_channels(rng):
    X = noise(rng, n=12)
    X[..., 0] += 9 * y[:12, None]
    channels = LSEnsembleClassifier(0, spaces="ls").fit(X, y[:12]).channels_
    assert channels.used.all()
    assert channels.p_value.isna().all()


@pytest.mark.parametrize("size", [1, 2, 3])
def test_very_short_curves_with_idle_channels(rng, size):
    X = noise(rng)[:, :size]
    X[..., 3] += 5 * y[:, None]
    model = LSEnsembleClassifier(0).fit(X, y)
    assert list(model.channels_.query("used").index) == [3]


def test_the_p_value_is_that_of_the_f_test(rng):
    codes, features = np.arange(30) % 3, rng.normal(size=(30, 2))
    features[:, 1] += codes
    analysis = _channels._Analysis(make_targets(codes, np.full(3, 1 / 3)), None)
    expected = f_oneway(*(features[codes == k] for k in range(3))).pvalue
    assert_allclose(analysis.p_value(analysis.explained(features)[:, None]), expected)


@pytest.mark.parametrize("n_channels", [8, 30])
def test_a_weak_source_is_found_in_a_mixture(rng, n_channels):
    labels, sources = np.arange(160) % 2, rng.normal(size=(160, 128, n_channels))
    sources[..., 0] *= np.where(labels, 0.12, 0.2)[:, None]
    X = sources @ rng.normal(size=(n_channels, n_channels))
    model = LSEnsembleClassifier(0, spaces=("spectrum", "covariance")).fit(X[:100], labels[:100])
    assert model.score(X[100:], labels[100:]) > 0.95
    assert model.members_.kind.iloc[0] == "covariance"
    assert model.members_.query("kind == 'covariance'").n_features.max() <= 300
    assert_array_equal(model.predict_proba(X[3:4]), model.predict_proba(X[:9])[3:4])
    assert_allclose(model.predict_proba(X[:2] * 1e250).sum(axis=1), 1)


@pytest.mark.parametrize("size", [3, 20])
def test_covariance_features_are_the_logarithm_after_whitening(rng, size):
    values = rng.normal(size=(9, size, 3)) @ rng.normal(size=(3, 5))  # two channels are redundant
    unmixers = _covariance.fit_unmixers(values)
    found = np.hsplit(_covariance.covariance_features(values, unmixers), 2)
    for series, unmixer, features in zip(
        (values, np.diff(values, axis=1)), unmixers, found, strict=True
    ):
        covariances = [np.cov(curve @ unmixer, rowvar=False, bias=True) for curve in series]
        assert_allclose(np.mean(covariances, axis=0), np.diag([1, 1, 1, 0, 0]), atol=1e-9)
        logarithms = np.array([logm(np.eye(5) + c / _covariance._FLOOR) for c in covariances])
        assert_allclose(features, logarithms[:, *np.tril_indices(5)], atol=1e-7)
