import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import Delaunay

from fdepth import ZonoidDepth, in_convex_hull
from tests.depth.degenerate import KINDS, MAPS, boundary_points, degenerate_sample, reference_cases
from tests.naive.zonoid import zonoid_depth

REFERENCE = reference_cases("zonoid")


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    sample, points, expected = REFERENCE[name]
    for move in MAPS:
        assert_allclose(ZonoidDepth().fit(move(sample)).transform(move(points)), expected, 0, 1e-9)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("d", [1, 2, 3, 5, 10, 25])
def test_matches_highs(kind, d):
    rng = np.random.default_rng([d, KINDS.index(kind)])
    for n in (1, d, d + 2, 20 + 3 * d):
        sample = degenerate_sample(rng, kind, n, d)
        points = boundary_points(rng, sample)
        expected = zonoid_depth(points, sample)
        units = 10.0 ** rng.integers(-8, 8, d)
        for move in (*MAPS, lambda x, units=units: (x + 0.7) * units):
            depths = ZonoidDepth().fit(move(sample)).transform(move(points))
            assert_allclose(depths, expected, 0, 1e-8)


def test_faces_of_a_cube_with_thousands_of_ties():
    cube = np.tile(list(itertools.product([0.3, 0.4], repeat=8)), (20, 1))
    centers_of_faces = np.where(np.tri(9, 8, -1), 0.4, 0.35)
    assert_allclose(ZonoidDepth().fit(cube).transform(centers_of_faces), 0.5 ** np.arange(9))


@pytest.mark.parametrize("size", [1e6, 1e12, 1e30])
def test_a_huge_outlier_does_not_blur_the_faces_far_from_it(size):
    sample = [[0, 0], [1, 0], [0, 1], [1, 1], [size, 0.5]]
    depths = ZonoidDepth().fit(sample).transform([[0, 0.5], [-1e-6, 0.5], [0, 0], [0.5, -1e-6]])
    assert_allclose(depths, [0.4, 0, 0.2, 0])


def test_the_boundary_is_as_sharp_as_the_coordinates():
    triangle = np.array([[0, 0], [0.3, 0], [0, 0.3]])
    points = np.array([0.1, 0.2]) + np.array([[-1e-11], [0], [1e-11], [1e300]])
    assert_array_equal(in_convex_hull(points, triangle), [True, True, False, False])
    assert_array_equal(in_convex_hull(points[:2] + 1e9, triangle + 1e9), [True, True])
    assert not in_convex_hull(points[:1] + 1e9 + 1e-4, triangle + 1e9)[0]


@pytest.mark.parametrize("d", [2, 3, 4])
def test_hull_matches_a_triangulation(rng, d):
    sample, points = rng.normal(size=(40, d)), rng.normal(size=(500, d))
    assert_array_equal(in_convex_hull(points, sample), Delaunay(sample).find_simplex(points) >= 0)


def test_every_sample_point_is_in_the_hull_and_the_mean_is_deepest(rng):
    sample = rng.standard_cauchy((200, 6)) * 10.0 ** np.arange(-3, 3)
    assert in_convex_hull(sample, sample).all()
    assert ZonoidDepth().fit(sample).transform([sample.mean(axis=0)]) == pytest.approx(1)


def test_stacks_may_mix_flat_and_full_samples(rng):
    samples = np.stack([degenerate_sample(rng, kind, 15, 3) for kind in KINDS], axis=1)
    expected = [zonoid_depth(sample[:4], sample) for sample in samples.swapaxes(0, 1)]
    assert_allclose(ZonoidDepth().fit(samples).transform(samples[:4]).T, expected, 0, 1e-8)


def test_hull_checks_its_input():
    with pytest.raises(ValueError, match="3 features"):
        in_convex_hull(np.ones((1, 3)), np.eye(2))
    with pytest.raises(ValueError, match="NaN"):
        in_convex_hull([[np.nan, 0]], np.eye(2))


@pytest.mark.parametrize(("side", "d"), [(9, 2), (5, 3), (3, 6)])
def test_points_at_any_tiny_distance_from_a_tied_face_are_on_it_or_outside(rng, side, d):
    grid = np.tile(list(itertools.product(range(side), repeat=d)), (2, 1))
    sample = grid @ rng.normal(size=(d, d)) + 100
    on_faces = rng.choice(sample[grid.min(axis=1) == 0], 60)
    outward = on_faces - sample.mean(axis=0)
    depth = ZonoidDepth().fit(sample)
    limit = depth.transform(on_faces)
    for step in np.geomspace(1e-14, 1e-8, 13):
        assert_allclose(depth.transform(on_faces - step * outward), limit, 0, 1e-6)
        outside = depth.transform(on_faces + step * outward)
        assert (outside <= (limit + 1e-6 if step < 1e-9 else 0)).all()
