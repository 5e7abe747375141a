import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skfda.exploratory.depth import ModifiedBandDepth
from skfda.exploratory.visualization import Boxplot

import fdepth as fd

LEVELS = np.outer([0.0, 1, 2, 3, 10], [1, 1, 1])


@pytest.mark.parametrize("coverage", [0.25, 0.5, 0.9])
@pytest.mark.parametrize("depth", [ModifiedBandDepth(), fd.HModalDepth()], ids=["skfda", "ours"])
def test_it_is_the_region_of_scikit_fdas_boxplot(depth, coverage):
    X = fd.datasets.load_growth().data
    box, band = Boxplot(X, depth_method=depth, prob=[coverage]), fd.central_band(X, coverage, depth)
    assert_array_equal([band["lower"], band["upper"]], np.squeeze(box.envelopes[0]))
    assert_array_equal(band["median"], np.squeeze(getattr(box.median, "data_matrix", box.median)))


def test_scikit_fdas_depth_takes_a_table_too():
    band = fd.central_band(LEVELS, 0.6, ModifiedBandDepth())
    assert band.isel(argument=0).to_dataarray().to_numpy().tolist() == [1, 2, 3]


def test_by_default_just_the_deepest_curves_stay_inside(rng):
    X = rng.normal(size=(100, 40)).cumsum(axis=1)
    for coverage in (0.07, 0.5, 1):
        band = fd.central_band(X, coverage)
        inside = ((band["lower"].to_numpy() <= X) & (band["upper"].to_numpy() >= X)).all(axis=1)
        assert inside.mean() == band.attrs["coverage"] == coverage


def test_curves_that_tie_at_the_edge_are_held_in_any_order():
    for X in (LEVELS, LEVELS[::-1]):
        band = fd.central_band(X, 0.4, "halfspace")
        assert (band["lower"][0], band["upper"][0], band.attrs["coverage"]) == (1, 3, 0.6)


def test_a_curve_counts_only_where_it_was_observed():
    band = fd.central_band([[5, 5], [0, 0, 0, 0], [1, np.nan, 3], [9] * 5], 0.75, [2, 1, 3, 0])
    assert_array_equal(band["upper"], [5, 5, 3, 0, np.nan])
    assert_array_equal(band["median"], [1, 2, 3, np.nan, np.nan])


@pytest.mark.parametrize("coverage", [0, 50, -0.1, np.nan, "half", True])
def test_a_bad_coverage(coverage):
    with pytest.raises(ValueError, match="coverage must be a share"):
        fd.central_band(LEVELS, coverage)


@pytest.mark.parametrize("depth", [[1, 2], [1, 2, 3, 4, np.nan], list("abcde"), 0.5])
def test_bad_depths(depth):
    with pytest.raises(ValueError, match="one number for each of the 5 curves"):
        fd.central_band(LEVELS, depth=depth)
