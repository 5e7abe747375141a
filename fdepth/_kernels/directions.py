"""Projections on directions, summed in one fixed order.

Directions come in bundles, (bundles, d, width), whose width is a whole number of vectors. A point
and its copy in the sample get the very same projection, whichever function here computes it.
"""

import numpy as np

from fdepth._kernels._arrays import Floats
from fdepth._kernels._jit import inlined, kernel
from fdepth._kernels.lanes import LANES, Lanes, load, store


@kernel
def combine_rows(weights: Floats, rows: Floats, out: Floats) -> None:
    """``out = weights @ rows``, summed from the first row to the last."""
    d, size = rows.shape
    weight = weights[0]
    for i in range(size):
        out[i] = weight * rows[0, i]
    for j in range(1, d - 2, 3):  # three rows at a time spare loads and stores of `out`
        a, b, c = weights[j], weights[j + 1], weights[j + 2]
        for i in range(size):
            out[i] = out[i] + a * rows[j, i] + b * rows[j + 1, i] + c * rows[j + 2, i]
    for j in range(d - (d - 1) % 3, d):
        weight = weights[j]
        for i in range(size):
            out[i] += weight * rows[j, i]


@inlined
def four_products(left: Floats, first: int, right: Floats, k: int) -> tuple[Lanes, ...]:
    """Four rows of ``left @ right`` from `first` on, in the eight columns from `k` on.

    Each vector of `right` serves all four while it is in a register. Where `left` ends, its last
    row is repeated.
    """
    last = len(left) - 1
    row0, row1 = np.uint64(first), np.uint64(min(first + 1, last))
    row2, row3 = np.uint64(min(first + 2, last)), np.uint64(min(first + 3, last))
    x = load(right, (0, k))
    a, b, c, d = left[row0, 0] * x, left[row1, 0] * x, left[row2, 0] * x, left[row3, 0] * x
    for j in range(1, len(right)):
        x = load(right, (j, k))
        a, b = a + left[row0, j] * x, b + left[row1, j] * x
        c, d = c + left[row2, j] * x, d + left[row3, j] * x
    return a, b, c, d


@kernel
def multiply(left: Floats, right: Floats, out: Floats) -> None:
    """``left @ right``, into the top left corner of `out`."""
    last, size = len(left) - 1, right.shape[1]
    if size < LANES:
        for i in range(len(left)):
            for k in range(size):
                out[i, k] = left[i, 0] * right[0, k]
                for j in range(1, len(right)):
                    out[i, k] += left[i, j] * right[j, k]
        return
    for first in range(0, len(left), 4):
        for column in range(0, size, LANES):
            k = min(column, size - LANES)  # the last vector may overlap the one before
            products = four_products(left, first, right, k)
            for row in range(4):
                store(out, (min(first + row, last), k), products[row])


@kernel
def project_sample(columns: Floats, bundles: Floats, first: int, size: int, out: Floats) -> None:
    """A sample (d, n) on `size` directions from number `first` on: a row of `out` for each."""
    _, d, width = bundles.shape
    directions = np.empty((size, d))
    for row in range(size):
        bundle, k = divmod(first + row, width)
        for j in range(d):
            directions[row, j] = bundles[bundle, j, k]
    multiply(directions, columns, out)
