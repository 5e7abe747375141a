"""What exact halfspace and simplicial depth share: scaled columns, ranks and a pausing search."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from fdepth._core.parallel import for_blocks, thread_count
from fdepth._core.typing import Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._kernels.lanes import INTEGER_LANES, LANES
from fdepth._kernels.planar import MOST_POINTS, sweep_plane
from fdepth._kernels.rounding import count_sides

_LARGEST_EXPONENT = 400  # scaled values stay below 2**400, so that their squares are finite
_TURN_SECONDS = 0.05  # a search pauses about this often, to let Ctrl-C through
_SHARES_PER_THREAD = 8
_TASKS_AT_ONCE = 2**16
_FEWEST_FOR_LANES = 3  # fewer points leave too many lanes idle
# In a larger round sample, 32-bit keys would too often fail to tell two angles apart.
_MOST_FOR_COARSE_KEYS = 2**13
_LAST_COARSE_KEY, _LAST_FINE_KEY = np.array([2**31 - 1], np.int32), np.array([2.0**51 + 3])


def scale_columns(samples: Floats, points: Floats) -> tuple[Floats, Floats, Floats]:
    """The samples by column (T, d, n), the columns' typical magnitudes (T, d), and the points.

    The magnitude is a median, so that outliers do not blur the other points. All three are
    scaled by powers of two, which rounds nothing, to keep extreme units from overflowing.
    """
    columns = kernel_ready(samples.swapaxes(1, 2))
    sizes = np.abs(columns)
    middle = sizes.shape[2] // 2
    sizes.partition(middle)
    magnitudes, largest = sizes[..., middle], sizes.max(axis=2)
    exponents = np.maximum(
        np.frexp(np.where(magnitudes > 0, magnitudes, largest))[1],
        np.frexp(largest)[1] - _LARGEST_EXPONENT,
    )
    beyond = 2.0 ** (_LARGEST_EXPONENT + 1)  # outside the sample's hull, like all that is farther
    with np.errstate(over="ignore", under="ignore"):
        return (
            kernel_ready(np.ldexp(columns, -exponents[..., None])),
            kernel_ready(np.ldexp(magnitudes, -exponents)),
            kernel_ready(np.ldexp(points, -exponents[:, None]).clip(-beyond, beyond)),
        )


def univariate_sides(samples: Floats, points: Floats) -> Ints:
    """For d = 1, how many sample points lie below and above each point: (2, T, m)."""
    columns, magnitudes, points = scale_columns(samples, points)
    ordered, values = np.sort(columns[:, 0]), points.reshape(points.shape[:2])
    out = np.empty((2, *values.shape), np.int64)
    for_blocks(
        lambda start, stop: count_sides(ordered, magnitudes.ravel(), values, start, stop, out),
        values.size,
        univariate_seconds(ordered.shape[1]),
    )
    return out


def planar_counts(columns: Floats, magnitudes: Floats, points: Floats) -> Ints:
    """The halfspace counts and the missing triangles, (2, T * m), where a quick sweep finds them.

    The arguments are those from `scale_columns`. Points that need `search_pivots` get -1: all of
    them, unless the sample is in the plane.
    """
    (n_samples, m, d), n = points.shape, columns.shape[2]
    out = np.full((2, n_samples, m), -1, np.int64)
    if d == 2 and n <= MOST_POINTS and m >= _FEWEST_FOR_LANES:
        is_coarse = _suits_coarse_keys(columns)
        last_key = _LAST_COARSE_KEY if is_coarse else _LAST_FINE_KEY
        for_blocks(
            partial(sweep_plane, columns, magnitudes, points, last_key, out),
            n_samples * -(-m // (INTEGER_LANES if is_coarse else LANES)),
            LANES * 5e-10 * n * n.bit_length(),
        )
    return out.reshape(2, -1)


def _suits_coarse_keys(columns: Floats) -> bool:
    """Whether two angles will seldom share a 32-bit key. The answer changes speed, not results.

    The chance grows with the number of pairs, and with the flatness of the cloud, which crowds the
    angles. For a normal cloud with axes a and b, that factor is ``(a / b + b / a) / 2``.
    """
    centred = columns - columns.mean(axis=2, keepdims=True)
    (xx, xy), (_, yy) = np.einsum("tin,tjn->ijt", centred, centred)
    with np.errstate(all="ignore"):  # a sample on a line gives NaN or infinity, and so fine keys
        flatness = (xx + yy) / (2 * np.sqrt(xx * yy - xy * xy))
        return bool(columns.shape[2] * np.sqrt(flatness.mean()) <= _MOST_FOR_COARSE_KEYS)


def univariate_seconds(n: int) -> float:
    """The cost of one point in `univariate_sides`."""
    return 1e-8 * int(n).bit_length()


def step_seconds(n: int, d: int, sorts: bool = True) -> float:
    """The cost of one step of a search: a projection of n vectors, and a sweep of the plane."""
    cache_misses = min(max(1.0, math.sqrt(n / 2e4)), 10.0)
    passes = max(1.0, min(d, n) / 4)  # the choice of pivots matters in high dimensions
    return 7e-7 + n * (1e-9 * d * passes + 1e-8 * cache_misses * sorts)


def search_pivots(
    search: Callable[[Ints, int, Ints, Ints], None],
    rows: Ints,
    shape: tuple[int, int, int],
    point_seconds: float,
    initial: int,
    combine: np.ufunc,
) -> Ints:
    """The count that the kernel ``search(tasks, max_steps, paths, counts)`` finds for each row.

    `rows` are places among the T * m points, and `shape` is (m, n, d). Searches take turns until
    all have ended. A few long ones are split into shares, whose counts `combine` joins.
    """
    m, n, d = shape
    max_steps = max(1, int(_TURN_SECONDS / step_seconds(n, d)))
    is_long = point_seconds > max(_TURN_SECONDS / 10, 2 * step_seconds(n, d))
    n_shares = -(-_SHARES_PER_THREAD * thread_count() // max(1, len(rows))) if is_long else 1

    def take_turn(tasks: Ints, paths: Ints, counts: Ints, start: int, stop: int) -> None:
        search(tasks[start:stop], max_steps, paths[start:stop], counts[start:stop])

    out = np.full(len(rows), initial, np.int64)
    for first in range(0, len(rows) * n_shares, _TASKS_AT_ONCE):
        numbers = np.arange(first, min(first + _TASKS_AT_ONCE, len(rows) * n_shares))
        places, shares = np.divmod(numbers, n_shares)
        tasks = np.column_stack(
            [*np.divmod(rows[places], m), shares, np.full_like(shares, n_shares)]
        )
        paths = np.zeros((len(tasks), min(d, n + 1)), np.int64)
        counts = np.full(len(tasks), initial, np.int64)
        while len(tasks):
            for_blocks(
                partial(take_turn, tasks, paths, counts),
                len(tasks),
                min(point_seconds / n_shares, _TURN_SECONDS),
            )
            paused = paths[:, 0] >= 0
            combine.at(out, places[~paused], counts[~paused])
            places, tasks, paths, counts = (a[paused] for a in (places, tasks, paths, counts))
    return out
