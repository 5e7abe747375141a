"""The inner loops of the ensemble's members: squashing, scoring and projecting."""

import numpy as np

from fdepth._kernels._arrays import Array, Floats, Ints
from fdepth._kernels._jit import kernel, reordering_kernel

_ROWS, _COLUMNS = 8, 256  # of a tile, which stays in the fastest cache


@kernel
def column_scales(
    block: Array, units: Ints, sources: Ints, means: Array, deviations: Array
) -> None:
    """The columns' means and standard deviations, without cells whose unit is their source."""
    width = block.shape[1]
    counts, sums, squares = np.zeros(width), np.zeros(width), np.zeros(width)
    for i in range(len(block)):
        row, unit = block[i], units[i]
        for j in range(width):
            counted = np.float64(sources[j] != unit)
            offset = counted * (np.float64(row[j]) - np.float64(block[0, j]))
            counts[j] += counted
            sums[j] += offset
            squares[j] += offset * offset
    for j in range(width):
        mean = sums[j] / max(counts[j], 1.0)
        means[j] = block[0, j] + mean
        deviations[j] = np.sqrt(max(squares[j] / max(counts[j], 1.0) - mean * mean, 0.0))


@kernel
def squash_columns(block: Array, means: Array, deviations: Array, knee: float) -> None:
    """Replace each standardized value z of a block in single precision by z / sqrt(z² + knee²)."""
    farthest, square = np.float32(1e6), np.float32(knee * knee)
    for i in range(len(block)):
        row = block[i]
        for j in range(len(row)):
            z = min(max((row[j] - means[j]) / deviations[j], -farthest), farthest)
            row[j] = z / np.sqrt(z * z + square)


@reordering_kernel
def brier_scores(
    likelihoods: Floats, priors: Floats, codes: Ints, weights: Floats, out: Floats
) -> None:
    """``out[r, s]`` is the weighted Brier score of ``likelihoods[s] ** 2**r`` by Bayes' rule.

    `likelihoods` is (s, classes, n). Each point's greatest must be 1, and they are overwritten.
    """
    n = len(codes)
    totals, squares = np.empty(n), np.empty(n)
    for s in range(len(likelihoods)):
        for r in range(len(out)):
            for i in range(n):
                totals[i] = squares[i] = 0.0
            for k in range(len(priors)):
                row = likelihoods[s, k]
                for i in range(n):
                    if r:  # subnormal numbers are slow
                        row[i] = row[i] * row[i] if row[i] > 1e-50 else 0.0
                    joint = priors[k] * row[i]
                    totals[i] += joint
                    squares[i] += joint * joint
            score = 0.0
            for i in range(n):
                own = priors[codes[i]] * likelihoods[s, codes[i], i]
                others = max(squares[i] - own * own, 0.0)
                score += weights[i] * (others + (totals[i] - own) ** 2) / totals[i] ** 2
            out[r, s] = score


@reordering_kernel
def center_distances(
    block: Array, columns: Ints, location: Floats, axes: Floats, centers: Floats, out: Floats
) -> None:
    """``out[i, k] = |axes @ (block[i, columns] - location) - centers[k]|²``.

    Unlike BLAS, it takes every row through the same steps, so a row is rounded alike in any batch.
    """
    tile, coordinates = np.empty((_ROWS, _COLUMNS)), np.zeros((len(block), len(axes)))
    for start in range(0, len(columns), _COLUMNS):
        width = min(_COLUMNS, len(columns) - start)
        chosen, middle = columns[start:], location[start:]
        for first in range(0, len(block), _ROWS):
            height = min(_ROWS, len(block) - first)
            for i in range(height):
                source, point = block[first + i], tile[i]
                for j in range(width):
                    point[j] = source[np.uint64(chosen[j])] - middle[j]
            for a in range(len(axes)):
                axis = axes[a, start:]
                for i in range(height):
                    point, total = tile[i], 0.0
                    for j in range(width):
                        total += point[j] * axis[j]
                    coordinates[first + i, a] += total
    for i in range(len(block)):
        for k in range(len(centers)):
            total = 0.0
            for a in range(len(axes)):
                total += (coordinates[i, a] - centers[k, a]) ** 2
            out[i, k] = total
