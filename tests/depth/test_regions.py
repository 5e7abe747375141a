from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fdepth as fd
from tests.naive import regions as naive

SAMPLES = {
    "general": lambda rng: rng.integers(-99, 99, (11, 2)),
    "lattice": lambda rng: rng.integers(0, 4, (16, 2)),
    "few values": lambda rng: rng.integers(0, 2, (9, 2)),
    "symmetric": lambda rng: np.kron([[1], [-1]], rng.integers(-5, 6, (6, 2))),
    "line": lambda rng: rng.integers(0, 6, (10, 1)) * [2, -3],
    "upright line": lambda rng: rng.integers(0, 6, (9, 1)) * [0, 1],
    "mostly a line": lambda rng: np.vstack([np.arange(10)[:, None] * [1, 2], [[0, 7], [9, 1]]]),
    "heavy point": lambda rng: np.vstack([np.ones((8, 2), int), rng.integers(-4, 5, (6, 2))]),
    "one point": lambda rng: np.full((3, 2), 7),
}
MAPS = [
    (np.eye(2), 0),
    (0.1 * np.eye(2), 0.3),
    (np.diag([1e-9, 1e6]), 0),
    (np.array([[0.3, 0.7], [0.31, 0.69]]), 100),
]


def assert_same_polygon(corners, expected):
    assert len(corners) == len(expected)
    if len(corners):
        first = np.abs(corners - expected[0]).sum(axis=1).argmin()
        assert_allclose(np.roll(corners, -first, axis=0), expected, atol=1e-8)


@pytest.mark.parametrize("few", [5, 100])
@pytest.mark.parametrize("kind", SAMPLES)
@pytest.mark.parametrize("depth", ["halfspace", "zonoid"])
def test_matches_exact_arithmetic(rng, monkeypatch, depth, kind, few):
    monkeypatch.setattr("fdepth.depth._geometry.sectors._FEW", few)
    X = SAMPLES[kind](rng)
    n = len(X)
    weights = range(1, n + 1) if depth == "halfspace" else [1, 1.5, 2, n / 2, n - 0.25, n]
    for number, weight in enumerate(weights):
        exact = getattr(naive, f"{depth}_region")(X, weight)
        expected = np.array(exact, float).reshape(-1, 2)
        for matrix, shift in MAPS if few == 100 else [MAPS[number % 4]]:
            corners = fd.depth_region(X @ matrix + shift, weight / n, depth)
            back = (corners - shift) @ np.linalg.inv(matrix)
            assert_same_polygon(back if np.linalg.det(matrix) > 0 else back[::-1], expected)


@pytest.mark.parametrize("kind", [fd.HalfspaceDepth, fd.ZonoidDepth])
@pytest.mark.parametrize("data", ["skewed", "rounded", "half on a line", "sentinel"])
def test_the_depth_falls_below_the_level_at_every_edge(rng, kind, data):
    X = rng.exponential(size=(400, 2))
    if data == "rounded":
        X = X.round(1)
    elif data == "half on a line":
        X[:200, 1] = 0.1 + 0.7 * X[:200, 0]
    elif data == "sentinel":
        X[:3] = [[1e4, 1e4], [-1e4, 0], [1, 1e4]] if kind is fd.ZonoidDepth else 1e12
    depth = kind().fit(X)
    for level in (0.01, 0.07, 0.3):
        corners = fd.depth_region(X, level, depth)
        center, middles = corners.mean(axis=0), (corners + np.roll(corners, 1, axis=0)) / 2
        assert depth.transform(corners + 1e-7 * (center - corners)).min() >= level - 1e-9
        rim = middles if len(corners) > 2 else corners
        assert depth.transform(rim - 1e-7 * (center - rim)).max() < level


def test_a_very_thin_sample_is_exact_or_refused(rng):
    X = rng.integers(-99, 99, (200, 2))
    thin = np.array([[1, 1], [0, 2.0**-24]])
    expected = fd.depth_region(X, 0.2) @ thin
    assert_allclose(fd.depth_region(X @ thin, 0.2), expected, 1e-14)
    for blurred in (X + 1e14, X @ [[1, 1], [0, 1e-12]]):
        with pytest.raises(ValueError, match="last few digits"):
            fd.depth_region(blurred, 0.2)


def test_a_low_level_gives_the_hull_and_tables_are_read(rng):
    X = rng.integers(0, 30, (50, 2))
    for table in (X, pd.DataFrame(X, columns=["a", "b"]), pl.DataFrame(X)):
        for depth in ("halfspace", "zonoid"):
            corners = fd.depth_region(table, np.float32(1e-6), depth)
            assert_array_equal(corners, naive.hull(map(tuple, X)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.eye(2), 0), "above 0"),
        ((np.eye(2), 50), "at most 1"),
        ((np.eye(2), np.nan), "level"),
        ((np.eye(3), 0.2), "in the plane"),
        (([[0, np.nan]], 0.2), "NaN"),
        ((np.eye(2), 0.2, "spatial"), "depth_contours"),
        ((np.eye(2), 0.2, fd.HalfspaceDepth("random")), "exact halfspace"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        fd.depth_region(*arguments)


def distance_to_rim(point, corners):
    """In exact arithmetic, as floats would lose the digits that are to be tested."""
    point, corners = (np.vectorize(Fraction, [object])(a) for a in (point, corners))
    squares = []
    for start, side in zip(corners, np.roll(corners, -1, axis=0) - corners, strict=True):
        gap = point - start - side * min(1, max(0, (point - start) @ side / (side @ side or 1)))
        squares.append(gap @ gap)
    return float(min(squares)) ** 0.5


@pytest.mark.parametrize("depth", ["halfspace", "zonoid"])
def test_a_far_point_beside_a_large_offset_gives_the_hull(depth):
    square = np.array([[0, 0], [9, 0], [9, 9], [0, 9]]) + np.array([1.7e9, 0])
    corners = fd.depth_region([*square, [1.7e9 + 4, 5], [0, 3]], 1 / 6, depth)
    assert_array_equal(corners, [[0, 3], *square])


@pytest.mark.parametrize("kind", ["general", "lattice", "mostly a line"])
@pytest.mark.parametrize(
    ("offset", "far"),
    [
        ([1.7e9, 0], [[0, 3], [0, 1]]),
        ([1.7e9, 1.7e9], [[0, 0], [-999, -999]]),
        ([1e6, 1e6], [[0, 0], [2e6, 2e6]]),
        ([0, 0], [[1e10, 1e10], [-1e10, 3e9]]),
    ],
)
def test_regions_that_reach_far_points(rng, kind, offset, far):
    X = np.vstack([SAMPLES[kind](rng) + offset, far])
    for depth, weight in [("halfspace", 1), ("halfspace", 2), ("halfspace", 4), ("zonoid", 2.5)]:
        expected = np.array(getattr(naive, f"{depth}_region")(X, weight), float)
        corners = fd.depth_region(X, weight / len(X), depth)
        for some, others in [(corners, expected), (expected, corners)]:
            for corner in some:
                tolerance = 1e-8 + 1e-13 * max(np.abs(corner).max(), *offset)
                assert distance_to_rim(corner, others) <= tolerance


def test_a_region_that_reaches_a_code_for_missing_values_is_refused(rng):
    X = np.vstack([rng.integers(-99, 99, (11, 2)), [1e30, 1e30]])
    with pytest.raises(ValueError, match=r"so far from the others.*raise the level"):
        fd.depth_region(X, 1 / 12)
    expected = np.array(naive.halfspace_region(X, 2), float)
    assert_same_polygon(fd.depth_region(X, 2 / 12), expected)
