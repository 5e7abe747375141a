import warnings
from functools import partial

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import fdepth as fd
from tests.naive.inference import exact_p_value

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
compare = partial(fd.compare_classes, n_permutations=199, random_state=0)


@pytest.mark.parametrize("data", ["plain", "tied", "stopping early"])
@pytest.mark.parametrize(
    ("y", "strata"),
    [
        ([0, 0, 0, 1, 1, 1, 1], [0] * 7),
        ([0, 0, 1, 1, 2, 2], [0] * 6),
        ([0, 1, 0, 1, 1, 0, 0, 1, 1], [0, 0, 1, 1, 1, 2, 2, 2, 2]),
    ],
)
def test_the_p_value_is_that_of_all_permutations(rng, y, strata, data):
    y, strata = np.array(y), np.array(strata)
    X = rng.normal(size=(len(y), 4)) + y[:, None] + 5 * strata[:, None]
    X = X.round() if data == "tied" else X
    if data == "stopping early":
        X[::3, 3] = np.nan
    groups = strata if strata.any() else None
    result = compare(X, y, groups=groups, n_permutations=40_000, false_alarm=0.5)
    assert_allclose(result["p_value"], exact_p_value(X, y, strata), atol=0.008)


def test_it_finds_the_stretches_and_their_channels(rng):
    y, X = np.repeat(["a", "b", "c"], 30), rng.normal(size=(90, 20, 2))
    X[y == "b", :3, 1] += 3
    X[y == "c", 10, 1] -= 3
    X[y == "a", 17:, 0] += 3
    result = compare(xr.DataArray(X, {"time": np.arange(20.0)}, ("sample", "time", "channel")), y)
    table = result[["stretch_channel", "start", "stop"]].to_dataframe()
    assert table.to_numpy().tolist() == [[0, 17, 19], [1, 0, 2], [1, 10, 10]]
    assert result["p_value"] == 1 / 200
    expected = X[y == "b"].mean(axis=0) - X[y != "b"].mean(axis=0)
    assert_allclose(result["difference"].sel(label="b"), expected)


def test_one_sharp_peak_among_many_noisy_arguments(rng):
    X, y = rng.normal(size=(60, 2000)), np.arange(60) % 2
    X[y == 1, 700] += 3
    assert np.flatnonzero(compare(X, y)["differs"]).tolist() == [700]


@pytest.mark.parametrize("design", ["independent", "unequal spreads", "subjects", "paired"])
def test_size_and_the_agreement_of_p_value_envelope_and_marks(rng, design):
    subjects, rejected = np.arange(48) // 4, []
    y = {"subjects": subjects % 2, "unequal spreads": subjects < 4}.get(design, np.arange(48) % 2)
    groups = subjects if design in ("subjects", "paired") else None
    for _ in range(150):
        X = rng.normal(size=(48, 8)) * (1 + y[:, None] * (design == "unequal spreads"))
        X += 0 if groups is None else 3 * rng.normal(size=(12, 8))[subjects]
        result = compare(X, y, groups=groups, false_alarm=0.2, n_permutations=49, random_state=rng)
        rejected.append(bool(result["p_value"] <= 0.2))
        assert rejected[-1] == result["differs"].any() == (result.sizes["stretch"] > 0)
        excess = (abs(result["difference"]) / result["upper"]).max("label")
        assert_array_equal(excess > 1 + 1e-9, result["differs"])
    assert 0.11 < np.mean(rejected) < 0.3


def test_replicates_do_not_count_as_evidence(rng):
    X, y, rows = rng.normal(size=(14, 6)), np.arange(14) % 2, np.repeat(np.arange(14), 16)
    xr.testing.assert_allclose(compare(X[rows], y[rows], groups=rows), compare(X, y))
    assert compare(X[rows], y[rows])["p_value"] < 0.05 < compare(X, y)["p_value"]


def test_subjects_are_compared_with_themselves_also_in_unequal_shares(rng):
    groups = np.repeat(np.arange(10), 4)
    y = np.arange(40) % 4 < np.where(groups < 5, 1, 3)
    X = 100.0 * groups[:, None] + np.outer(y, [0, 2, 0]) + 0.01 * rng.normal(size=(40, 3))
    result = compare(X, y, groups=groups)
    assert result["differs"].to_numpy().tolist() == [False, True, False]
    assert_allclose(result["difference"].sel(label=True), [0, 2, 0], atol=0.02)


def test_one_subject_with_both_classes_does_not_silence_the_others(rng):
    groups, y = np.append(np.arange(30), 0), np.append(np.arange(30) % 2, 1)
    assert compare(rng.normal(size=(31, 5)) + 3 * y[:, None], y, groups=groups)["differs"].all()


def test_subjects_with_nobody_to_swap_with_are_named(rng):
    groups, y = np.append(np.arange(20) // 2, np.arange(10, 20)), np.array([*"ab" * 10, *"c" * 10])
    X = rng.normal(size=(30, 4)) + 5 * (y == "c")[:, None]
    with pytest.warns(UserWarning, match="10 subject.* 'c' and are left out"):
        assert compare(X, y, groups=groups)["difference"].sel(label="c").isnull().all()
    assert compare(X[y != "b"], y[y != "b"], groups=groups[y != "b"])["differs"].all()


def test_neither_the_classes_names_nor_a_constant_or_an_offset_matter(rng):
    X, y = rng.integers(0, 9, (30, 5)), np.arange(30) % 3
    expected = compare(X, y)["p_value"]
    assert compare(X, np.array(["z", "a", "m"])[y])["p_value"] == expected
    assert compare(np.column_stack([X + 1.7e9, np.full(30, 0.1)]), y)["p_value"] == expected


@pytest.mark.parametrize("X", [np.arange(6.0)[:, None] * [1, 2], np.ones((40, 3))])
def test_a_test_that_could_not_reject_says_so(X):
    with pytest.warns(UserWarning, match="No difference could have"):
        result = compare(X, np.arange(len(X)) < len(X) / 2, n_permutations=2000)
    assert result["p_value"] > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"y": [0] * 8}, "compare_classes needs at least two classes"),
        ({"y": [0, 1]}, "inconsistent numbers"),
        ({"groups": [0, 1]}, "one group for each"),
        ({"false_alarm": 5}, "false_alarm must be a share"),
        ({"false_alarm": 0.001}, "n_permutations must be an integer of at least 999"),
        ({"X": [[1, 2, np.nan, np.nan], [np.nan, np.nan, 3, 4]] * 4}, "nothing to compare"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        compare(**{"X": np.eye(8), "y": [0, 1] * 4} | arguments)


def test_unequal_numbers_of_curves_a_subject_are_reported(rng):
    subjects = np.repeat(np.arange(16), [2] * 6 + [10] * 10)
    X, y = rng.normal(size=(len(subjects), 5)), np.where(subjects < 6, "ill", "well")
    with pytest.warns(UserWarning, match="2 curve.* 'ill' and 10 in 'well'.*Keep the same number"):
        fd.compare_classes(X, y, groups=subjects, n_permutations=99)
    kept = np.arange(len(y)) - np.searchsorted(subjects, subjects) < 2
    with warnings.catch_warnings(action="error"):
        fd.compare_classes(X[kept], y[kept], groups=subjects[kept], n_permutations=99)
