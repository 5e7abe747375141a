"""Tied, duplicated and flat samples of whole numbers, and maps that round them."""

import json
from pathlib import Path

import numpy as np

KINDS = ("general", "lattice", "duplicates", "flat", "sparse", "large_face")
MAPS = (lambda x: x, lambda x: x * 0.1 + 0.3, lambda x: x * 1e-9, lambda x: x * 1e6 + 1e9)


def reference_cases(depth):
    """The sample, the points and the right values of each case that has this depth."""
    cases = json.loads((Path(__file__).parents[1] / "reference/exact_depths.json").read_text())
    return {
        case["name"]: (np.array(case["sample"]), np.array(case["points"]), case["depths"][depth])
        for case in cases
        if depth in case["depths"]
    }


def degenerate_sample(rng, kind, n, d):
    """Multiples of 12, so that the means in `boundary_points` are whole numbers too."""
    sample = rng.integers(0, 1000 if kind == "general" else rng.integers(2, 7), (n, d))
    if kind == "duplicates":
        sample = sample[rng.integers(0, 1 + n // 3, n)]
    elif kind == "flat":
        rank = rng.integers(1, max(d, 2))
        sample = sample[:, :rank] @ rng.integers(-2, 3, (rank, d))
    elif kind == "sparse":
        sample = sample * (rng.random((n, d)) < 0.3)
    elif kind == "large_face":
        sample[: n // 2, 0] = 0
        sample = sample @ rng.integers(-2, 3, (d, d))
    return 12.0 * sample


def boundary_points(rng, sample):
    """Sample points, means of a few, which often lie on faces, and two points just beside such."""
    n, d = sample.shape
    points = np.array([sample[rng.integers(0, n, k)].mean(axis=0) for k in (1, 2, 3, 4, 12, 1, 2)])
    points[-2:, rng.integers(d)] += rng.choice([-1, 1])
    return points
