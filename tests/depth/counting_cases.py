"""Samples for the depths that count points."""

import json
from pathlib import Path

import numpy as np

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/exact_depths.json").read_text())

# Maps that round the coordinates, but must change no depth.
MAPS = {
    "identity": lambda x: x * 1.0,
    "decimal": lambda x: x * 0.1 + 0.3,
    "tiny": lambda x: x * 1e-9,
    "large": lambda x: x * 1e6 + 1e9,
    "far": lambda x: x * 0.1 + 1e5,
    "units": lambda x: (x * 0.7 + 0.1) * np.array([1e-200, 1e200, 1, 1e-9, 1e9])[: x.shape[-1]],
}
KINDS = ("lattice", "duplicates", "flat", "sheared")


def tied_case(kind, n, d, seed):
    """An integer sample, and points on its vertices, edges and faces, inside and far away."""
    rng = np.random.default_rng([seed, n, d])
    sample = 6 * rng.integers(-1 - seed % 2, 2 + seed % 2, (n, d))
    if kind == "duplicates":
        sample = sample[rng.integers(2 * n // 3, size=n)]
    elif kind == "flat":
        rank = max(0, d - 1 - seed % 2)
        sample = sample[:, :rank] @ rng.integers(-2, 3, (rank, d))
    elif kind == "sheared":
        sample = sample @ rng.integers(-2, 3, (d, d))
    means = [sample[:k].sum(axis=0) // k for k in (1, 2, 3, n)]
    return sample, np.array([*means, 0 * sample[0], sample[1] + 10**12 * (sample[0] - sample[1])])


def case_with_outliers(n, d, seed):
    """Generic integers, of which one coordinate and one whole point are grossly off."""
    rng = np.random.default_rng([seed, n, d])
    sample = rng.integers(-1000, 1000, (n, d)).astype(float)
    points = np.vstack(
        [sample[2], sample[2:].mean(axis=0).round(), rng.integers(-300, 300, (2, d))]
    )
    sample[0, seed % d] *= 10.0 ** (13, 14, 15, 20, 100)[seed % 5]
    sample[1] *= 10.0 ** (0, 14, 30)[seed % 3]
    return sample, points


def stack(points):
    """A stack of one."""
    return np.array([points], dtype=float)
