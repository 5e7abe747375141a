"""Which points of the plane are the highest, as the direction of "up" turns full circle.

A depth region changes only where two points swap places at a given rank. The circle of directions
is halved again and again, and each half keeps only the points that can be at that rank in it. So
the swaps are found in about n log n steps, where trying all pairs would take n³.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._kernels.rank_swaps import rank_swaps
from fdepth.depth._geometry.planar_sample import PlanarSample

_FEW = 100  # so few points are quicker compared in pairs
_QUADRANTS = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])


@dataclass(frozen=True)
class Sector:
    """The directions from `ends[0]` counterclockwise to `ends[1]`.

    In all of them, the point at the wanted rank is at `rank` among `rows`. `above` is the sum of
    the given points, less the sample's location, that are higher throughout. The normals of the
    `swaps`, (k, 2), include every direction in the sector in which that point changes.
    """

    ends: Floats
    rows: Ints
    rank: int
    above: Floats
    swaps: Ints


def sectors(sample: PlanarSample, rank: int) -> Iterator[Sector]:
    """Sectors that cover the circle in order, for the point that is `rank`-th from the top."""
    everyone = np.arange(len(sample.points))
    for quadrant in range(4):
        yield from _split(sample, _QUADRANTS[quadrant : quadrant + 2], everyone, rank, np.zeros(2))


def at_rank(heights: Floats, counts: Ints, rank: int) -> int:
    """The position of the `rank`-th highest value, if each occurs `counts` times."""
    order = np.argsort(-heights)
    return int(order[counts[order].cumsum().searchsorted(rank)])


def _split(
    sample: PlanarSample, ends: Floats, rows: Ints, rank: int, above: Floats
) -> Iterator[Sector]:
    points, counts = sample.points[rows], sample.counts[rows]
    middle = ends.sum(axis=0)
    pivot = at_rank(points @ middle, counts, rank)
    # Within the sector, a point's height over the pivot stays between those at the two ends.
    heights, slack = (
        ends @ (points - points[pivot]).T,
        sample.noise[rows] + sample.noise[rows[pivot]],
    )
    least, most = heights.min(axis=0) - slack, heights.max(axis=0) + slack
    is_above = least > most[at_rank(most, counts, rank)]
    is_below = most < least[at_rank(least, counts, rank)]
    above = above + counts[is_above] @ (sample.given[rows[is_above]] - sample.location)
    rows, rank = rows[~is_above & ~is_below], rank - int(counts[is_above].sum())

    if len(rows) <= _FEW:
        yield Sector(
            ends, rows, rank, above, _swaps(sample, ends, rows, rank, np.arange(len(rows)))
        )
    elif (np.abs(heights[0] - heights[1]) <= slack).all():
        # The points still cannot be told apart, so they are on one line, and a few will do.
        few = sample.landmarks(rows)
        yield Sector(ends, rows, rank, above, _swaps(sample, ends, rows, rank, few))
    else:
        middle /= np.hypot(*middle)
        yield from _split(sample, np.array([ends[0], middle]), rows, rank, above)
        yield from _split(sample, np.array([middle, ends[1]]), rows, rank, above)


def _swaps(sample: PlanarSample, ends: Floats, rows: Ints, rank: int, paired: Ints) -> Ints:
    columns, out = kernel_ready(sample.points[rows].T), np.empty((len(paired) ** 2, 2), np.int64)
    blur = kernel_ready(sample.blur[rows].T)
    found = rank_swaps(columns, blur, sample.counts[rows], ends, rank, paired, out)
    return rows[out[:found]]
