"""The centre and the spread of a sample in fixed directions, and how far points lie beyond them.

A query point has a tolerance: projections closer to its own than that are ties.
"""

import numpy as np

from fdepth._kernels._arrays import Floats, Ints
from fdepth._kernels._jit import inlined, inner_kernel, kernel
from fdepth._kernels.directions import four_products, project_sample
from fdepth._kernels.lanes import (
    LANES,
    Lanes,
    aligned_rows,
    load,
    spread,
    store,
    where,
)
from fdepth._kernels.median import median_near, median_of_ranks

_POINTS_AT_ONCE = 32  # a multiple of four
_NORMAL_MAD = 0.67  # whitened samples look much alike in all directions


@kernel
def spreads_around(
    values: Floats, median: float, two_sided: bool, lower: float, upper: float, scratch: Floats
) -> tuple[float, float, float]:
    """The spread below and above the median, and the largest gap among the values that set them.

    Both are the MAD or, if `two_sided`, the median distance within that half of the values.
    `lower` and `upper` are guesses at them, and `values` is used up.
    """
    n = len(values)
    if not two_sided:
        for i in range(n):
            values[i] = abs(values[i] - median)
        mad, gap = median_near(values, upper, 2.3 * upper / n, scratch)
        return mad, mad, gap
    half = max(n // 2, 1)
    below, lower_gap = median_of_ranks(
        values, np.int64(0), half, median - lower, 4.7 * lower / n, scratch
    )
    above, upper_gap = median_of_ranks(
        values, n - half, n, median + upper, 4.7 * upper / n, scratch
    )
    return median - below, above - median, max(lower_gap, upper_gap)


@kernel
def summarize_projections(
    columns: Floats, bundles: Floats, two_sided: bool, out: Floats, start: int, stop: int
) -> None:
    """Fill `out`, (3, T, k), with the projected samples' medians, lower and upper spreads."""
    n, n_directions = columns.shape[2], out.shape[2]
    projections, scratch = aligned_rows(np.int64(4), n), np.empty(n)
    median, lower, upper = 0.0, _NORMAL_MAD, _NORMAL_MAD
    while start < stop:
        t, first = divmod(start, n_directions)
        size = min(len(projections), n_directions - first, stop - start)
        project_sample(columns[t], bundles, first, size, projections)
        for row in range(size):
            values = projections[row][:n]
            median, _ = median_near(values, 0.0, 1.9 * (lower + upper) / n, scratch)
            lower, upper, _ = spreads_around(values, median, two_sided, lower, upper, scratch)
            k = first + row
            out[0, t, k], out[1, t, k], out[2, t, k] = median, lower, upper
        start += size


@inner_kernel
def _keep_greater(
    so_far: tuple[Lanes, Lanes], projections: Lanes, tolerance: float, summary: tuple[Lanes, ...]
) -> tuple[Lanes, Lanes]:
    """Each lane's greatest outlyingness and where it was found, after eight more directions."""
    (greatest, source), (medians, inverse_lower, inverse_upper, number) = so_far, summary
    gap = projections - medians
    ratio = where(
        abs(gap) > tolerance, abs(gap) * where(gap > 0.0, inverse_upper, inverse_lower), 0.0
    )
    return max(ratio, greatest), where(ratio > greatest, number, source)


@inlined
def _get(found: Floats, q: int) -> tuple[Lanes, Lanes]:
    return load(found, (q, 0, 0)), load(found, (q, 1, 0))


@inlined
def _put(found: Floats, q: int, pair: tuple[Lanes, Lanes]) -> None:
    store(found, (q, 0, 0), pair[0])
    store(found, (q, 1, 0), pair[1])


@kernel
def greatest_outlyingness(
    medians: Floats, inverse_lower: Floats, inverse_upper: Floats, bundles: Floats,
    points: Floats, tolerances: Floats, out: Floats, winners: Ints, start: int, stop: int,
) -> None:  # fmt: skip
    """The largest distance from a median, in spreads on that side, and its direction's number.

    A bundle serves a block of points while it is in the cache. Four of them go through it together,
    with their results in registers.
    """
    m, width = points.shape[1], bundles.shape[2]
    found = np.empty((_POINTS_AT_ONCE, 2, LANES))
    while start < stop:
        t, top = divmod(start, m)
        size = min(_POINTS_AT_ONCE, m - top, stop - start)
        block, slack = points[t, top : top + size], tolerances[t, top : top + size]
        for q in range(_POINTS_AT_ONCE):
            _put(found, q, (spread(0.0), spread(0.0)))
        for bundle in range(len(bundles)):
            directions, last = bundles[bundle], size - 1
            for q in range(0, size, 4):
                a, b = _get(found, q), _get(found, q + 1)
                c, d = _get(found, q + 2), _get(found, q + 3)
                slack_a, slack_b = slack[q], slack[min(q + 1, last)]
                slack_c, slack_d = slack[min(q + 2, last)], slack[min(q + 3, last)]
                number = spread(float(bundle * width))
                for k in range(0, width, LANES):
                    at, values = (t, bundle, k), four_products(block, q, directions, k)
                    lower, upper = load(inverse_lower, at), load(inverse_upper, at)
                    summary = load(medians, at), lower, upper, number
                    a = _keep_greater(a, values[0], slack_a, summary)
                    b = _keep_greater(b, values[1], slack_b, summary)
                    c = _keep_greater(c, values[2], slack_c, summary)
                    d = _keep_greater(d, values[3], slack_d, summary)
                    number = number + float(LANES)
                for row in range(4):
                    _put(found, q + row, (a, b, c, d)[row])
        for q in range(size):
            best = 0
            for k in range(LANES):
                best = k if found[q, 0, k] > found[q, 0, best] else best
            out[t, top + q], winners[t, top + q] = found[q, 0, best], int(found[q, 1, best]) + best
        start += size
