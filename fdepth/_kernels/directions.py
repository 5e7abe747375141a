"""Projections on a fixed set of directions, and the two depths that are read off them.

Directions come in bundles, (bundles, d, width), so that loops over a bundle vectorise. A query
point has a tolerance: projections closer to its own than that are ties.
"""

import numpy as np

from fdepth._kernels._jit import kernel
from fdepth._typing import Floats, Ints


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


@kernel
def project_samples(columns: Floats, bundles: Floats, start: int, out: Floats) -> None:
    """Rows `start` onwards of the T * bundles * width projections of the samples (T, d, n)."""
    n_bundles, d, width = bundles.shape
    direction = np.empty(d)
    for row in range(len(out)):
        t, k = divmod(start + row, n_bundles * width)
        bundle, k = divmod(k, width)
        for j in range(d):
            direction[j] = bundles[bundle, j, k]
        combine_rows(direction, columns[t], out[row])


@kernel
def store_by_rank(projections: Floats, start: int, table: Floats) -> None:
    """Transpose rows `start` onwards of the sorted projections into (T * bundles, n, width)."""
    _, n, width = table.shape
    done = 0
    while done < len(projections):
        bundle, first = divmod(start + done, width)
        size = min(width - first, len(projections) - done)
        source = projections[done : done + size]
        for i in range(n):
            target = table[bundle, i, first:]
            for k in range(size):
                target[k] = source[k, i]
        done += size


@kernel
def _cut_below(values: Floats, tolerance: float, ranks: Floats, count: int) -> int:
    """A direction in which a closed side of the point has fewer than `count` points, or -1."""
    low, high = count - 1, len(ranks) - count
    found = -1
    for k in range(len(values)):
        cuts = (values[k] + tolerance < ranks[low, k]) | (values[k] - tolerance > ranks[high, k])
        found = max(found, k if cuts else -1)
    return found


@kernel
def lower_counts(
    table: Floats, bundles: Floats, first: int, points: Floats, tolerances: Floats,
    start: int, stop: int, counts: Ints, winners: Ints,
) -> None:  # fmt: skip
    """Lower `counts` to the fewest sample points on a closed side of each point.

    A bundle can lower a count c only if the point falls outside the c-th smallest and largest
    projections, so most bundles cost one comparison with two rows of the table. `winners` get
    the numbers of the best directions, counted from `first`.
    """
    values = np.empty(bundles.shape[2])
    for row in range(start, stop):
        t, q = divmod(row, points.shape[1])
        count = counts[t, q]
        for bundle in range(len(bundles)):
            if count == 0:
                break
            combine_rows(points[t, q], bundles[bundle], values)
            ranks = table[t * len(bundles) + bundle]
            least, probe = 0, count
            while least < count:
                k = _cut_below(values, tolerances[t, q], ranks, probe)
                if k >= 0:
                    count, winners[t, q] = probe - 1, first + bundle * len(values) + k
                else:
                    least = probe
                probe = (least + count + 1) // 2
        counts[t, q] = count


@kernel
def _nearest_radius(values: Floats, center: float, count: int) -> float:
    """The `count`-th smallest distance from `center` to sorted values."""
    first, last = 0, len(values) - count
    while first < last:  # the nearest values are consecutive: bisect for the first of them
        middle = (first + last) // 2
        if center - values[middle] > values[middle + count] - center:
            first = middle + 1
        else:
            last = middle
    return max(center - values[first], values[first + count - 1] - center)


@kernel
def medians_and_mads(projections: Floats, medians: Floats, mads: Floats) -> None:
    """The median of each sorted row, and the median distance from it."""
    n = projections.shape[1]
    for row in range(len(projections)):
        values = projections[row]
        median = 0.5 * (values[(n - 1) // 2] + values[n // 2])
        medians[row] = median
        mads[row] = 0.5 * (
            _nearest_radius(values, median, (n + 1) // 2)
            + _nearest_radius(values, median, n // 2 + 1)
        )


@kernel
def greatest_outlyingness(
    medians: Floats, inverse_mads: Floats, bundles: Floats, points: Floats, tolerances: Floats,
    start: int, stop: int, out: Floats, winners: Ints,
) -> None:  # fmt: skip
    """The largest distance from a median, in MADs, and the number of its direction."""
    width = bundles.shape[2]
    values, greatest, sources = np.empty(width), np.empty(width), np.empty(width)
    for row in range(start, stop):
        t, q = divmod(row, points.shape[1])
        tolerance = tolerances[t, q]
        for k in range(width):
            greatest[k], sources[k] = 0.0, 0.0
        for bundle in range(len(bundles)):
            combine_rows(points[t, q], bundles[bundle], values)
            for k in range(width):
                gap = abs(values[k] - medians[t, bundle, k])
                ratio = gap * inverse_mads[t, bundle, k]
                ratio = ratio if gap > tolerance else 0.0
                sources[k] = max(sources[k], bundle if ratio > greatest[k] else 0.0)
                greatest[k] = ratio if ratio > greatest[k] else greatest[k]
        best = 0
        for k in range(width):
            if greatest[k] > greatest[best]:
                best = k
        out[t, q], winners[t, q] = greatest[best], int(sources[best]) * width + best
