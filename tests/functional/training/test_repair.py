"""Bad readings are replaced, and unfinished curves are continued."""

import pickle

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone

import fdepth as fd
from fdepth._kernels.spikes import departures
from fdepth.functional.ensemble import _fitting
from fdepth.functional.search import _base
from fdepth.functional.training import _continuation, _streaming

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GRID = np.linspace(10, 20, 41)
ENSEMBLE = fd.LSEnsembleClassifier(0, spaces=("ls", "quantile"))
SEARCH = fd.LSClassifier(max_intervals=4, cv=3, random_state=0, trim=True, repair=True)
each_model = pytest.mark.parametrize("model", [ENSEMBLE, SEARCH], ids=["ensemble", "search"])


def waves(rng, n=60):
    """A table of waves whose classes part more and more, so that a constant end misleads."""
    y = np.arange(n) % 2
    sizes, slopes = rng.normal(1, 0.2, n), 0.3 + 0.1 * y + rng.normal(0, 0.01, n)
    values = np.outer(sizes, np.sin(GRID)) + np.outer(slopes, GRID - 10)
    names = [f"c{i}" for i in range(n)]
    return pd.DataFrame(values + 0.03 * rng.normal(size=values.shape), names, GRID), y


@pytest.mark.parametrize("size", [1, 4, 5, 6, 30])
def test_departures_are_those_of_the_definition(size, rng):
    values = rng.integers(0, 4, (40, size, 2)).astype(float)
    values[20:][rng.random((20, size, 2)) < 0.3] = np.nan
    expected, found = np.zeros(values.shape), np.empty(values.shape)
    for i, channel in np.ndindex(40, 2):
        read = np.flatnonzero(~np.isnan(values[i, :, channel]))
        for k, place in enumerate(read if len(read) >= 5 else []):
            nearest = read[np.argsort(np.abs(np.arange(len(read)) - k))[:5]]
            median = np.median(values[i, nearest, channel])
            expected[i, place, channel] = abs(values[i, place, channel] - median)
    departures(values, found)
    assert_array_equal(found, expected)


@each_model
@pytest.mark.parametrize("columns", [[0], [17], [17, 18], [39, 40], [12, 13, 14, 16, 17]])
def test_bad_readings_of_later_curves_are_replaced_and_listed(model, columns, rng):
    (X, y), (new, truth) = waves(rng), waves(rng, 20)
    fitted, damaged = clone(model).fit(X, y), new.copy()
    assert fitted.repaired_.empty
    assert fitted.repairs(new).empty
    damaged.iloc[1:, columns] = -999
    with pytest.warns(UserWarning, match=r"in 19 of the 20 curves.* c1 had -999 at.*repairs\(X\)"):
        assert fitted.score(damaged, truth) == fitted.score(new, truth) == 1
    listed = fitted.repairs(damaged)
    assert listed.index.tolist() == np.repeat(np.arange(1, 20), len(columns)).tolist()
    assert listed.loc[[3], "sample"].tolist() == ["c3"] * len(columns)
    assert_array_equal(listed["argument"], np.tile(GRID[columns], 19))
    assert_allclose(listed["replacement"], new.to_numpy()[1:, columns].ravel(), atol=0.7)
    assert (damaged.iloc[1:, columns] == -999).all(axis=None)
    plain = clone(model).set_params(repair=False).fit(X, y)
    assert not np.allclose(plain.predict_proba(damaged), plain.predict_proba(new), 0.1, 0)
    assert plain.repairs(damaged).empty


@each_model
def test_a_training_curve_is_mended_if_it_can_be_and_else_trimmed(model, rng):
    X, y = waves(rng)
    X.iloc[[4, 9, 30], [7]], X.iloc[11, 20], X.iloc[30, 8:11] = -999, 12, -999
    X.iloc[50] *= 60
    fitted = pickle.loads(pickle.dumps(clone(model).fit(X, y)))
    assert fitted.repaired_["sample"].tolist() == ["c4", "c9", "c11", *["c30"] * 4]
    assert fitted.repaired_["value"].tolist() == [-999, -999, 12, *[-999] * 4]
    assert fitted.trimmed_.tolist() == ["c50"]
    fitted.set_params(repair=False).fit(X, y)
    assert fitted.repaired_.empty
    assert {"c4", "c9", "c30", "c50"} <= set(fitted.trimmed_)


@pytest.mark.parametrize("share", [1, 0.25])
def test_spikes_that_belong_to_a_class_survive(share, rng):
    def make(n):
        X, y = 0.1 * rng.normal(size=(n, 60)), np.arange(n) % 2
        spiked = np.flatnonzero(y)[: int(share * n / 2)]
        X[spiked, rng.integers(0, 60, len(spiked))] += rng.uniform(8, 12, len(spiked))
        return X, y, spiked

    (X, y, _), (new, _, spiked) = make(80), make(40)
    X[[0, 61], 5] = -999
    fitted = clone(ENSEMBLE).fit(X, y)
    assert fitted.repaired_.index.tolist() == [0, 61]
    assert fitted.repairs(new).empty
    assert len(fitted.trimmed_) == 0
    assert share < 1 or fitted.predict(new[spiked]).all()


def test_a_curve_that_is_strange_all_over_is_left_as_it_is(rng):
    X, y = waves(rng)
    strange = [np.resize([0, 0, 50, 50], 41), 50 * rng.normal(size=41), -999.0 * (GRID < 14)]
    assert clone(ENSEMBLE).fit(X, y).repairs(np.array(strange)).empty


def test_each_channel_has_its_own_limit(rng):
    values = rng.normal(size=(40, 30, 3)) * [1, 1000, 0]
    X = xr.DataArray(values, {"channel": ["u", "v", "idle"]}, ("sample", "time", "channel"))
    fitted = clone(ENSEMBLE).fit(X, np.arange(40) % 2)
    X[2, 9] += 100
    X[2, 10:12] = np.nan
    assert fitted.repairs(X[..., ::-1])["channel"].tolist() == ["u"]


@each_model
def test_curves_beyond_the_sample_are_repaired_in_memory_and_in_blocks(model, rng, monkeypatch):
    monkeypatch.setattr(_base, "_SEARCH_CURVES", 150)
    monkeypatch.setattr(_fitting, "_MOST_SAMPLED", 150)
    monkeypatch.setattr(_fitting, "_LEAST_SAMPLED", 150)
    monkeypatch.setattr(_streaming, "_BLOCK_VALUES", 2000)
    (table, y), spoiled = waves(rng, 600), np.arange(3, 600, 25)
    clean = xr.DataArray(table, dims=("sample", "time"))
    X = clean.copy(deep=True)
    X[spoiled, 8] = -999
    for form in (lambda X: X, lambda X: X.chunk(sample=170)):
        fitted = clone(model).fit(form(X), y)
        assert_array_equal(fitted.repaired_.index, spoiled)
        assert len(fitted.trimmed_) == 0
        expected = clone(model).fit(form(clean), y).predict_proba(clean)
        assert_allclose(fitted.predict_proba(clean), expected, atol=0.05)


@each_model
def test_unfinished_curves_are_continued_whatever_their_form(model, rng):
    (X, y), (new, truth) = waves(rng), waves(rng, 20)
    fitted, cut = clone(model).fit(X, y), new.copy()
    cut.iloc[2:, 28:], cut.iloc[5, 20:] = np.nan, np.nan
    with pytest.warns(UserWarning, match="18 of the 20 .* unfinished: curve c5 stops at 14.75"):
        expected = fitted.predict_proba(cut)
    assert_array_equal(expected.argmax(axis=1), truth)
    assert_array_equal(expected[:2], fitted.predict_proba(new[:2]))
    forms = [
        ([row.dropna() for _, row in cut.iterrows()], expected),
        (cut.iloc[6:, :28], expected[6:]),
        (cut.iloc[[5], :20], expected[[5]]),
        (xr.DataArray(cut, dims=("sample", "time")).chunk(sample=7), expected),
    ]
    for form, answer in forms:
        with pytest.warns(UserWarning, match="unfinished") as caught:
            assert_allclose(fitted.predict_proba(form), answer, atol=1e-9)
        assert len(caught) == 1
    with pytest.warns(UserWarning, match="made up"):
        assert clone(model).set_params(repair=False).fit(X, y).score(cut, truth) < 0.8


def test_curves_of_unequal_length_are_not_taken_for_unfinished(rng):
    X, y = waves(rng)
    ragged = [row.iloc[: rng.integers(32, 42)] for _, row in X.iterrows()]
    fitted, plain = (clone(ENSEMBLE).set_params(repair=r).fit(ragged, y) for r in (True, False))
    assert_array_equal(fitted.predict_proba(ragged), plain.predict_proba(ragged))


def test_the_continuation_is_the_conditional_mean_for_each_channels_own_end(rng):
    shapes = rng.normal(size=(3, 12, 2)) * [1, 100]
    reference, curve = np.split(5 + np.tensordot(rng.normal(size=(31, 3)), shapes, 1), [30])
    found = curve[0].copy()
    found[4:, 0], found[9:, 1] = 0, 0
    _continuation._Rule(reference, np.array([4, 9])).complete(found)
    assert_allclose(found, curve[0], rtol=1e-3)


def test_a_continuation_starts_where_the_curve_stopped(rng):
    walks = rng.normal(size=(60, 400, 1)).cumsum(axis=1)
    rule, found = _continuation._Rule(walks[:10], np.array([395])), walks[10:].copy()
    for curve in found:
        rule.complete(curve)
    assert np.std(found[:, 395] - found[:, 394]) < 1.5


@each_model
def test_sound_peaks_on_a_coarser_grid_or_cut_on_a_flank_are_left_alone(model, rng):
    t, y = np.linspace(0, 1, 100), np.arange(60) % 2

    def peaks():
        shapes = np.exp(-(((t - rng.normal(0.5, 0.02, (60, 1))) / 0.04) ** 2))
        return pd.DataFrame(
            shapes * (1 + 0.3 * y[:, None]) + rng.normal(0, 0.005, (60, 100)), None, t
        )

    X, new = peaks(), peaks()
    X.iloc[[3, 8], np.flatnonzero(np.arange(100) % 3)] = np.nan
    fitted = clone(model).fit(X, y)
    assert fitted.repaired_.empty
    for thinned in (new.iloc[:, ::3], new.iloc[:, :50], new.mask(rng.random(new.shape) < 0.2)):
        assert fitted.repairs(thinned).empty
        thinned = thinned.copy()
        thinned.iloc[:, 4] = 8
        assert fitted.repairs(thinned)["value"].tolist() == [8] * 60


@pytest.mark.parametrize(
    ("n_classes", "places", "n_spiked"),
    [
        (3, {1: 35, 2: 50}, 12),
        (2, {0: 35, 1: 50}, 12),
        (2, {1: 35}, 3),
        (3, {1: None, 2: None}, 12),
    ],
)
def test_peaks_of_several_classes_or_few_curves_survive(rng, n_classes, places, n_spiked):
    y = np.arange(90) % n_classes
    X = np.sin(np.linspace(0, 6, 100)) + 0.05 * rng.normal(size=(90, 100))
    for code, place in places.items():
        rows = np.flatnonzero(y == code)[:n_spiked]
        X[rows, place or rng.integers(100, size=n_spiked)] += 2
    assert clone(ENSEMBLE).fit(X, y).repaired_.empty


@pytest.mark.parametrize(("columns", "values"), [([5, 20, 33], [50, 60, 55]), ([9] * 3, -999)])
def test_a_few_faults_may_fall_in_one_class_by_chance(rng, columns, values):
    table, y = waves(rng)
    X = table.to_numpy(copy=True)
    X[[0, 2, 4], columns] = values
    assert clone(SEARCH).fit(X, y).repaired_.index.tolist() == [0, 2, 4]


def test_an_odd_unfinished_training_curve_is_no_sign_of_unequal_lengths(rng):
    (X, y), (new, truth) = waves(rng), waves(rng, 20)
    X.iloc[0, -2:], new.iloc[:, 28:] = np.nan, np.nan
    with pytest.warns(UserWarning, match="20 of the 20 curves are unfinished"):
        assert clone(ENSEMBLE).fit(X, y).score(new, truth) == 1
    X.iloc[:8:2, -2:] = np.nan
    with pytest.warns(UserWarning, match="made up"):
        clone(ENSEMBLE).fit(X, y).predict(new)


def test_the_advice_for_a_short_array_works(rng):
    (X, y), (new, truth) = waves(rng), waves(rng, 20)
    fitted, short = clone(ENSEMBLE).fit(X.to_numpy(), y), new.to_numpy()[:, :28]
    with pytest.raises(ValueError, match="Pad unfinished curves with NaN"):
        fitted.predict(short)
    with pytest.warns(UserWarning, match="unfinished"):
        assert fitted.score(np.pad(short, [(0, 0), (0, 13)], constant_values=np.nan), truth) == 1


@pytest.mark.parametrize(
    ("start", "at"),
    [(pd.Timedelta(0), "{} s"), (pd.Timestamp("2024-03-01 08:00"), "2024-03-01 08:00:{}")],
)
def test_warnings_write_times_as_the_curves_have_them(start, at, rng):
    def run(n):
        return pd.Series(rng.normal(size=n), start + pd.to_timedelta(np.arange(n), "s"))

    X, y, spiked = [run(40) for _ in range(20)], np.arange(20) % 2, run(40)
    spiked.iloc[12] = -999
    model = clone(ENSEMBLE).fit(X, y)
    for new, text in [
        (spiked, f"-999 at {at.format(12)},"),
        (run(21), f"stops at {at.format(20)}, and the training curves at {at.format(39)}"),
        (run(51), f"to {at.format(50)}. Cut"),
    ]:
        with pytest.warns(UserWarning, match=text):
            model.predict([new])
    with pytest.warns(UserWarning, match=f"made up.* to {at.format(39)}"):
        model.set_params(repair=False).fit(X, y).predict([run(21)])
