import math

import numpy as np
import pytest

from fdepth import HalfspaceDepth, SimplicialDepth
from fdepth.depth._geometry import counting
from fdepth.depth._geometry.counting import planar_counts, scale_columns
from tests.naive import counting as naive


@pytest.fixture(autouse=True, params=["coarse", "fine", "as chosen"])
def keys(request, monkeypatch):
    if request.param != "as chosen":
        monkeypatch.setattr(counting, "_suits_coarse_keys", lambda _: request.param == "coarse")
    return request.param


def quick_counts(sample, points):
    return planar_counts(*scale_columns(sample[None].astype(float), points[None].astype(float)))


@pytest.mark.parametrize("n", [3, 8, 9, 14])
@pytest.mark.parametrize("extent", [2, 5, 1000])
def test_what_is_settled_follows_the_definitions(rng, n, extent):
    sample, others = rng.integers(-extent, extent, (2, n, 2))
    points = np.vstack([sample, others])
    fewest, missing = quick_counts(0.1 * sample + 0.3, 0.1 * points + 0.3)
    assert (fewest >= 0).any()
    for point, count, misses in zip(points, fewest, missing, strict=True):
        if count >= 0:
            assert count / n == pytest.approx(naive.halfspace_depth(sample, point))
            assert 1 - misses / math.comb(n, 3) == pytest.approx(
                naive.simplicial_depth(sample, point)
            )


def test_only_points_between_two_others_are_left_open(keys):
    sample = np.array([[0, 0], [0, 0], [4, 0], [0, 4], [4, 4]])
    between = [[1, 0], [0, 1], [1, 1], [1, 1 + 1e-15], [1, 1e-17], [1, -1e-17]]
    clear = [[0, 0], [5, 0], [5, 5], [2, 1], [1, 1 + (1e-9 if keys == "fine" else 1e-8)]]
    assert (quick_counts(sample, np.array(between)) == -1).all()
    assert (quick_counts(sample, np.array(clear)) >= 0).all()


@pytest.mark.parametrize("depth", [HalfspaceDepth("exact"), SimplicialDepth("exact")], ids=repr)
@pytest.mark.parametrize("decimals", [0, 2, 16])
@pytest.mark.parametrize(("scale", "shift"), [(1, 0), ([1e-9, 1e7], 0), (1, [1e9, 0]), (1e200, 0)])
def test_the_general_kernels_agree(rng, monkeypatch, depth, decimals, scale, shift):
    samples = rng.lognormal(size=(300, 3, 2)).round(decimals)
    samples[:, 1, 1], samples[:, 2] = 0.3 * samples[:, 1, 0], samples[0, 2]  # a line, and a point
    points = np.vstack([samples[:50], (samples[:50] + samples[50:100]) / 2, samples[:3] + 1e-15])
    samples, points = samples * scale + shift, points * scale + shift
    quick = depth.fit(samples).transform(points)
    monkeypatch.setattr(counting, "MOST_POINTS", 0)
    np.testing.assert_array_equal(quick, depth.transform(points))


@pytest.mark.parametrize("m", [3, 8, 9, 16, 17, 400])
@pytest.mark.parametrize("axis", [0, 1], ids=["along x", "along y"])
def test_points_just_off_a_segment_are_on_the_right_side(rng, monkeypatch, m, axis):
    """The offsets range from far below a key's step to far above it."""
    sample = rng.normal(size=(40, 2))
    sample[:20, 1 - axis] = 0.25  # where the turn begins and ends, or halfway through it
    ends = sample[rng.integers(40, size=(2, m))]
    offsets = rng.normal(size=(m, 2)) * 10 ** rng.uniform(-13, -6, (m, 1))
    points = 0.3 * ends[0] + 0.7 * ends[1] + offsets
    depths = HalfspaceDepth("exact").fit(sample), SimplicialDepth("exact").fit(sample)
    quick = [depth.transform(points) for depth in depths]
    monkeypatch.setattr(counting, "MOST_POINTS", 0)
    np.testing.assert_array_equal(quick, [depth.transform(points) for depth in depths])


@pytest.mark.parametrize("keys", ["as chosen"], indirect=True)
@pytest.mark.parametrize(
    ("mixing", "shift"),
    [(np.eye(2), 0), (np.diag([5, 1]), [2000, 0]), ([[1, 1], [0, 0.003]], 0)],
    ids=["round", "far from zero", "correlated"],
)
def test_few_points_of_a_cloud_without_ties_are_left_open(rng, mixing, shift):
    cloud = rng.normal(size=(4200, 2)) @ mixing + shift
    assert (quick_counts(cloud[:4000], cloud[4000:])[0] < 0).mean() < 0.05


@pytest.mark.parametrize("n", [2100, 2**13, 2**13 + 1])
def test_large_samples_agree_with_sorted_angles(rng, n):
    sample, points = rng.exponential(size=(n, 2)), rng.exponential(size=(20, 2))
    angles = np.sort(np.arctan2(*(sample - points[:, None]).transpose(2, 0, 1)))
    ends = [np.searchsorted(np.append(row, row + 2 * np.pi), row + np.pi) for row in angles]
    ahead = ends - np.arange(1, n + 1)  # the points within half a turn after each
    missing = (ahead * (ahead - 1) // 2).sum(axis=1)
    simplicial = SimplicialDepth("exact").fit(sample).transform(points)
    np.testing.assert_allclose(simplicial, 1 - missing / math.comb(n, 3), rtol=0, atol=1e-14)
    halfspace = HalfspaceDepth("exact").fit(sample).transform(points)
    np.testing.assert_array_equal(halfspace, ahead.min(axis=1) / n)
