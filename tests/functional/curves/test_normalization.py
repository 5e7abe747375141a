"""Cycles that take a different time on each occasion."""

import numpy as np
import pandas as pd
import pytest
from skfda import FDataGrid
from sklearn.pipeline import make_pipeline

from fdepth import CurveImputer, LSClassifier, TimeNormalizer

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def cycles(rng, readings=(20, 80)):
    """Series with their own start, duration and uneven readings; the class sets the sign."""
    y, X = np.arange(40) % 2, []
    for sign in 2 * y - 1:
        phases = np.r_[0, np.sort(rng.random(rng.integers(*readings))), 1]
        values = sign * np.sin(4 * np.pi * phases) + 0.1 * rng.normal(size=len(phases))
        X.append(pd.Series(values, rng.uniform(0, 1000) + rng.uniform(1, 9) * phases))
    return X, y


@pytest.mark.parametrize("n_points", ["auto", 2, 101])
def test_curves_are_read_at_shares_of_their_own_span(rng, n_points):
    (X, _), (later, _) = cycles(rng), cycles(rng, (100, 200))
    phases = np.linspace(0, 1, max(map(len, X)) if n_points == "auto" else n_points)
    found = TimeNormalizer(n_points).fit(X).transform(later)
    np.testing.assert_array_equal(found.grid_points[0], phases)
    for values, curve in zip(found.data_matrix[..., 0], later, strict=True):
        first, last = curve.index[[0, -1]]
        expected = np.interp(first + phases * (last - first), curve.index, curve)
        np.testing.assert_allclose(values, expected, atol=1e-8)


def test_a_shared_uneven_grid_keeps_its_values(rng):
    X = FDataGrid(rng.normal(size=(3, 4, 2)), [2, 3, 4, 10], coordinate_names=["hip", "knee"])
    found = TimeNormalizer().fit_transform(X)
    assert found.grid_points[0].tolist() == [0, 0.125, 0.25, 1]
    assert found.coordinate_names == ("hip", "knee")
    np.testing.assert_array_equal(found.data_matrix, X.data_matrix)


def test_padding_is_no_part_of_the_span_and_a_lone_reading_is_constant():
    X = [[np.nan, 0, 4, np.nan], [1, 2, 3, np.nan], [np.nan, np.nan, 7, np.nan]]
    found = TimeNormalizer().fit_transform(X).data_matrix[..., 0]
    assert found.tolist() == [[0, 2, 4], [1, 2, 3], [7, 7, 7]]


def test_channels_share_their_curves_span():
    X = FDataGrid(np.dstack([[[1, 2, np.nan]], [[np.nan, 5, 6]]]), [10, 11, 14])
    found = TimeNormalizer(None).fit_transform(X)
    assert found.grid_points[0].tolist() == [0, 0.25, 1]
    np.testing.assert_array_equal(found.data_matrix, X.data_matrix)


@pytest.mark.parametrize(
    ("steps", "readings"),
    [([TimeNormalizer()], (20, 80)), ([TimeNormalizer(None), CurveImputer()], (5, 9))],
    ids=["dense", "sparse"],
)
def test_a_classifier_after_it_compares_phases(rng, steps, readings):
    (X, y), (Z, _) = cycles(rng, readings), cycles(rng, readings)
    assert make_pipeline(*steps, LSClassifier(cv=3, random_state=0)).fit(X, y).score(Z, y) > 0.9


@pytest.mark.parametrize("n_points", [1, 2.5, "all"])
def test_a_bad_number_of_points_is_refused(n_points):
    with pytest.raises(ValueError, match="n_points must be an integer of at least 2"):
        TimeNormalizer(n_points).fit([[1, 2], [3, 4]])
