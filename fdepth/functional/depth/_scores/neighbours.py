"""The distances from curves to their near and far neighbours."""

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.pairwise import pairwise_squares

_FAR_SHARE = 0.3  # a cluster of up to a quarter of the sample has to reach out for so many
_POINTS_AT_ONCE = 64


def squared_distances(points: Array, reference: Array) -> Floats:
    """(m, n) squared distances, in single precision if that is the precision of `reference`."""
    dtype, out = reference.dtype, np.empty((len(points), len(reference)))
    points, reference = (np.require(rows, dtype, ["C", "W", "A"]) for rows in (points, reference))
    for_blocks(
        lambda start, stop: pairwise_squares(points[start:stop], reference, out[start:stop]),
        len(points),
        2e-10 * reference.size,
        max_items=_POINTS_AT_ONCE,
    )
    return out


def neighbour_distances(
    points: Floats, reference: Floats, count: int, groups: Ints | None
) -> Floats:
    """The mean distance to the nearest `count`, and that which takes in 30% of `reference`, (m, 2).

    A point of `reference` is not its own neighbour, nor is any other of its group.
    """
    out, n_others = np.empty((len(points), 2)), count_others(len(reference), groups)
    far = min(int(_FAR_SHARE * len(reference)), n_others - 1)
    labels = np.arange(len(reference)) if groups is None else groups

    def work(start: int, stop: int) -> None:
        squares = squared_distances(points[start:stop], reference)
        if len(reference) > 1:
            members = np.flatnonzero(squares.min(axis=1) == 0)
            is_own = labels[squares[members].argmin(axis=1), None] == labels
            squares[members] = np.where(is_own, np.inf, squares[members])
        squares.sort(axis=1)
        out[start:stop, 0] = np.sqrt(squares[:, :count]).mean(axis=1)
        out[start:stop, 1] = np.sqrt(squares[:, far])

    for_blocks(work, len(points), 3e-10 * reference.size, max_items=4 * _POINTS_AT_ONCE)
    return out


def count_others(n: int, groups: Ints | None) -> int:
    """The number of neighbours that each of n rows is sure to have, or 1 for a lone row."""
    return max(1, n - (1 if groups is None else int(np.bincount(groups).max())))
