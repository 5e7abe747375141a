"""The faults that gait, EEG, spectra and machine data have. Replicates are in test_groups.py."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import lfilter
from skfda import FDataGrid
from sklearn.metrics import roc_auc_score

from fdepth import DepthOutlierDetector, LSDepth, MultiviewDepth, datasets
from tests.functional.depth.test_multiview import T, waves

BAND = 0.1 * np.exp(-(((np.arange(100) - 40) / 8) ** 2))


def screen(X, rate=0.05):
    return DepthOutlierDetector(MultiviewDepth(), false_alarm=rate, random_state=0).fit(X)


def flagged(model, X):
    return np.mean(model.predict(X) == -1)


@pytest.mark.parametrize("size", [12, 25])
def test_a_cluster_of_gross_curves(size, rng):
    X = rng.normal(size=(100, 100)).cumsum(axis=1)
    X[:size] = 500 + 0.1 * rng.normal(size=(size, 100))
    depths = MultiviewDepth().fit_transform(X)
    assert depths[:size].max() < depths[size:].min()
    model = screen(X)
    assert_array_equal(model.trimmed_, np.arange(size))
    assert flagged(model, X[:size]) == 1
    assert model.explain(X[:1]).reason == "higher and too flat"


@pytest.mark.parametrize("size", [20, 25])
def test_a_tight_cluster_of_points(size, rng):
    for X in rng.normal(size=(4, 100, 10)):
        X[:size] = 0.3 * X[:size] + 10 / np.sqrt(10)
        model = DepthOutlierDetector(random_state=0).fit(X)
        assert roc_auc_score(np.arange(100) >= size, model.score_samples(X)) > 0.9
        assert_array_equal(model.set_params(false_alarm=0.05).fit(X).trimmed_, np.arange(size))


def test_a_foreign_band_under_scatter(rng):
    spectra = datasets.load_tecator().data[rng.permutation(215)]
    model, new = screen(spectra[:150], 0.01), spectra.data_matrix[150:, :, 0]
    assert flagged(model, new) < 0.05
    assert flagged(model, new + BAND) == 1
    why = model.explain(new[:10] + BAND)
    assert (why.fault == "higher").all()
    assert_allclose([why.start, why.stop], np.tile([[915], [947]], 10), atol=6)
    assert why.reason[0] == f"higher from {why.start[0]:.0f} to {why.stop[0]:.0f}"


@pytest.mark.parametrize("n_channels", [4, 32])
def test_a_dead_channel(n_channels, rng):
    X = lfilter([1], [1, -0.9], rng.normal(size=(80, 64, n_channels)), axis=1)
    model, new = screen(X[:40]), X[40:]
    assert flagged(model, new) < 0.2
    new[:20, :, 2], new[20:, :, 2] = 0, rng.normal(0, 0.05, (20, 64))
    assert flagged(model, new) == 1
    why = model.explain(new)
    assert (why.reason == "channel 2: too flat").all()
    assert (why.verdict.sel(channel=2) == "too flat").all()
    assert (why.verdict.drop_sel(channel=2) == "ordinary").mean() > 0.95


def test_a_sensor_that_peaks_alone(rng):
    """Each channel by itself looks like one of the sample's."""
    heights = rng.uniform(0, 2, (160, 1, 1)).repeat(4, axis=2)
    heights[-20:] = [0.3, 1.5, 0.3, 0.3]
    X = heights * np.exp(-(((T[::2, None] - 0.5) / 0.08) ** 2)) + rng.normal(0, 0.1, (160, 60, 4))
    model = screen(FDataGrid(X[:100], T[::2]), 0.01)
    assert flagged(model, X[100:-20]) < 0.1
    assert flagged(model, X[-20:]) == 1
    why = model.explain(X[-20:])
    assert (why.worst_channel == 1).all()
    assert (why.fault == "at odds with the other channels").all()
    assert_allclose((why.start + why.stop) / 2, 0.5, atol=0.05)


@pytest.mark.filterwarnings("ignore:.*(constant|interval)")
@pytest.mark.parametrize("jitter", [0, 8])
def test_runs_of_the_wrong_duration(jitter, rng):
    def run(size, gain=1):
        values = 1 + 0.3 * np.sin(np.arange(size) / 8) + rng.normal(0, 0.1, size)
        values[101 + jitter :] *= gain
        return pd.Series(values, pd.to_timedelta(20 * np.arange(size), "ms"))

    model = screen([run(101 + rng.integers(-jitter, jitter + 1)) for _ in range(40)])
    new = [run(201, gain=500), run(201), run(41), run(104 + jitter, gain=500)]
    assert flagged(model, new) == 1
    why = model.explain(new)
    assert list(why.fault) == ["too long", "too long", "too short", "out of range"]
    assert why.reason[0] == "too long: it runs from 0 s to 4 s"
    assert flagged(model, [run(102) for _ in range(20)]) <= 0.2


def timed(values):
    return pd.Series(values, np.arange(len(values)) / 2)


def resting_runs(n, rng):
    """Runs of 40 readings, of which the last half are 0."""
    return [timed(np.r_[rng.normal(size=20), np.zeros(20)]) for _ in range(n)]


def test_a_training_run_that_is_continued_or_cut_is_a_new_run(rng):
    runs = resting_runs(40, rng)
    model = screen(runs)
    usual = runs[model.score_samples(runs).argmax()]
    longer = timed(np.r_[usual, 500, 500])
    assert list(model.predict([usual, longer, usual.iloc[:21]])) == [1, -1, -1]
    assert model.score_samples([usual, longer])[0] == model.score_samples(runs).max()


@pytest.mark.parametrize("count", [1, 4])
def test_short_runs_among_equally_long_ones_are_clear_outliers(count, rng):
    runs = resting_runs(60, rng)
    assert len(screen([run.iloc[:38] for run in runs[:count]] + runs[count:]).trimmed_) == 0
    model = screen([run.iloc[:21] for run in runs[:count]] + runs[count:])
    assert_array_equal(model.trimmed_, np.arange(count))


@pytest.mark.filterwarnings("error")
def test_a_trimmed_run_does_not_widen_the_interval(rng):
    runs = [timed(rng.normal(size=80)), *resting_runs(40, rng)]
    model = DepthOutlierDetector(LSDepth(), false_alarm=0.05, random_state=0)
    with pytest.warns(UserWarning, match="made up"):
        model.fit(runs)
    model.predict(runs[1:])
    with pytest.warns(UserWarning, match="go beyond the interval from 0 to 19.5"):
        model.predict(runs[:2])


def test_channels_with_one_reading_are_explained(rng):
    X = rng.normal(size=(30, 1, 2))
    assert screen(X).explain(X[:1] + np.array([0, 20])).worst_channel == 1


SCATTERED = np.arange(100).repeat(2), np.random.default_rng(1).integers(24, size=200)


@pytest.mark.parametrize("lost", [np.s_[:0], np.s_[0, 0], np.s_[:2, 15:], SCATTERED])
@pytest.mark.parametrize("hours_missing", [4, 12])
def test_unfinished_days_are_judged_by_what_was_observed(hours_missing, lost, rng):
    level, height = rng.normal([[[10]], [[5]]], [[[1]], [[0.5]]], (2, 300, 1))
    days = level + height * np.sin(np.pi * (np.arange(24) - 8) / 12) + rng.normal(0, 0.3, (300, 24))
    days[lost] = np.nan
    model, new = screen(days[:100]), days[100:]
    new[:, -hours_missing:] = np.nan
    assert flagged(model, new) < 0.1
    new[:, 6] += 5
    assert flagged(model, new) > 0.95


WORDS = {
    "higher throughout": lambda X, rng: X + 6,
    "lower from 40 to 69": lambda X, rng: X - 6 * (abs(np.arange(120) - 54.5) < 15),
    "higher from 50 to 59": lambda X, rng: X + 1.5 + 30 * (np.arange(120) // 10 == 5),
    "a spike at 50": lambda X, rng: X + 1.5 + 2 * (np.arange(120) == 50),
    "dips from 20 to 90": lambda X, rng: np.where(np.isin(np.arange(120), [20, 55, 90]), -999, X),
    "too flat from 40 to 79": lambda X, rng: np.where(abs(np.arange(120) - 59.5) < 20, 1, X),
    "too rough": lambda X, rng: X + rng.normal(0, 0.3, X.shape),
    "too variable": lambda X, rng: 5 * X,
    "a ripple": lambda X, rng: X + 0.2 * np.sin(50 * np.pi * T),
}


def test_reasons_are_plain_words(rng):
    model = screen(FDataGrid(waves(40, rng), np.arange(120)))
    usual = 2 * np.sin(4 * np.pi * T) + rng.normal(0, 0.05, (1, 120))
    new = np.vstack([usual, *(change(usual, rng) for change in WORDS.values())])
    assert list(model.explain(new).reason.values) == ["ordinary", *WORDS]
