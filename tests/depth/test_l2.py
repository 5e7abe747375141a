import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fdepth import L2Depth
from tests.depth.degenerate import KINDS, boundary_points, degenerate_sample
from tests.naive.distances import l2_depth


@pytest.mark.parametrize("d", [1, 2, 7])
def test_default_distance_is_mahalanobis(rng, d):
    sample, points = rng.normal(size=(30, d)) @ rng.normal(size=(d, d)), rng.normal(size=(9, d))
    expected = l2_depth(points, sample, np.cov(sample.T).reshape(d, d))
    assert_allclose(L2Depth().fit(sample).transform(points), expected)


@pytest.mark.parametrize("n", [1, 2, 20])
def test_euclidean_distance_works_on_stacks_of_degenerate_samples(rng, n):
    samples = [degenerate_sample(rng, kind, n, 3) for kind in KINDS]
    points = [boundary_points(rng, sample) for sample in samples]
    depths = L2Depth(None).fit(np.stack(samples, axis=1)).transform(np.stack(points, axis=1))
    expected = [l2_depth(*pair, np.eye(3)) for pair in zip(points, samples, strict=True)]
    assert_allclose(depths.T, expected)


def test_overflowing_distances_give_zero(rng):
    depth = L2Depth().fit(rng.normal(size=(20, 2)) * 1e-9)
    assert_array_equal(depth.transform([[1e200, 0], [1e308, -1e308]]), 0)
