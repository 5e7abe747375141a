import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

from fdepth import ConvexHullPeelingDepth
from tests.depth.degenerate import KINDS, MAPS, boundary_points, degenerate_sample
from tests.naive.peeling import peeling_depth


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("n", "d"), [(1, 2), (3, 3), (12, 1), (25, 2), (30, 3), (16, 7)])
def test_matches_linear_programs(rng, kind, n, d):
    sample = degenerate_sample(rng, kind, n, d)
    sample = np.vstack([sample, boundary_points(rng, sample)[:5]])  # on faces and inside
    points = boundary_points(rng, sample)
    expected = peeling_depth(points, sample)
    for move in (*MAPS, lambda x: x * 0.1 + 1e6):
        assert_allclose(
            ConvexHullPeelingDepth().fit(move(sample)).transform(move(points)), expected
        )


@pytest.mark.parametrize("sides", [(9,), (7, 7), (3, 9), (5, 7, 9), (3, 3, 3, 3, 3, 3)])
def test_a_doubled_grid_peels_shell_by_shell_and_on_through_its_flat_core(rng, sides):
    grid = np.tile(list(itertools.product(*map(range, sides))), (2, 1))
    gaps, layers = np.minimum(grid, np.array(sides) - 1 - grid), np.ones(len(grid))
    for shell in range(max(sides)):
        varies = np.array(sides) - 2 * shell > 1
        layers += varies.any() & (gaps[:, varies] > shell).all(axis=1) & (layers > shell)
    sample = grid @ rng.normal(size=(len(sides),) * 2) + 100
    depth = ConvexHullPeelingDepth().fit(sample)
    assert_array_equal(depth.layers_, layers)
    assert_allclose(depth.transform(sample) * len(grid), layers)


@pytest.mark.parametrize("d", [2, 3, 6])
def test_general_position_matches_repeated_qhull(rng, d):
    sample = rng.standard_t(2, (200, d))
    layers, remaining = np.ones(200), np.arange(200)
    while len(remaining) > d:
        remaining = np.delete(remaining, ConvexHull(sample[remaining]).vertices)
        layers[remaining] += 1
    assert_array_equal(ConvexHullPeelingDepth().fit(sample).layers_, layers)


def test_stacks_may_have_different_numbers_of_layers(rng):
    samples = np.stack([degenerate_sample(rng, kind, 30, 2) for kind in KINDS], axis=1)
    depth = ConvexHullPeelingDepth().fit(samples)
    alone = [ConvexHullPeelingDepth().fit(sample).layers_ for sample in samples.swapaxes(0, 1)]
    assert_array_equal(depth.layers_.T, alone)
    assert_allclose(depth.transform(samples), depth.layers_ / 30)


def test_long_work_is_refused(rng):
    with pytest.raises(ValueError, match=r"Peeling 100000 points.*subsample"):
        ConvexHullPeelingDepth().fit(rng.normal(size=(100_000, 10)))


@pytest.mark.parametrize("d", [1, 2, 3, 6])
def test_the_size_of_a_gross_outlier_changes_nothing(rng, d):
    sample, direction = rng.normal(size=(100, d)), rng.normal(size=d)
    near, *far = (
        ConvexHullPeelingDepth().fit(np.vstack([sample, size * direction])).layers_
        for size in (1e6, 1e12, 1e30)
    )
    assert near.max() > 1
    assert_array_equal(far, [near, near])
