"""What the single views of multiview depth measure."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fdepth.functional.depth._scores.channels import _traits
from fdepth.functional.depth._scores.neighbours import neighbour_distances
from fdepth.functional.depth._scores.ridge import fit_plain_ridge, ridge_distances
from tests.naive.multiview import ridge_distance, squared_distances


@pytest.mark.parametrize("d", [2, 30])
@pytest.mark.parametrize("together", ["nothing", "copies", "groups"])
def test_the_ridge_leaves_out_a_point_with_its_copies_or_its_group(d, together, rng):
    points, new = rng.normal(size=(12, d)), rng.normal(size=(3, d))
    labels = np.arange(12) if together == "nothing" else np.arange(12) // 3
    points = points[labels] if together == "copies" else points
    ridge = fit_plain_ridge(points, (0, 0.05), labels if together == "groups" else None)
    variance = points.var(axis=0).sum()
    terms = points.mean(axis=0), 10 * variance, 0.05 * variance
    expected = [ridge_distance(points[labels != labels[i]], points[i], *terms) for i in range(12)]
    expected += [ridge_distance(points, point, *terms) for point in new]
    assert_allclose(ridge_distances(ridge, np.vstack([points, new])), expected)


def test_no_neighbour_is_of_the_same_group(rng):
    points, groups = rng.normal(size=(20, 3)), np.arange(20) // 4
    distances = np.sqrt(squared_distances(points, points))
    others = np.sort(np.where(groups[:, None] == groups, np.inf, distances))
    expected = np.column_stack([others[:, :3].mean(axis=1), others[:, 6]])
    assert_allclose(neighbour_distances(points, points, 3, groups), expected)


def test_the_traits_of_a_short_curve_are_those_of_its_readings():
    curve = np.array([0, 2, 1, 5, 5, 5, 5, 5, 5, 5, 5, 5, 5, *[np.nan] * 6])
    expected = [53 / 13, np.nanstd(curve), 7 / 12, 0, 4]
    assert_allclose(_traits(curve[None, :, None]).ravel(), expected)
    assert_allclose(_traits(np.array([[[3], [np.nan]]])).ravel(), [3, 0, 0, 0, 0])
