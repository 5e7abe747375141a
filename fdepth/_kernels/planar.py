"""Exact halfspace and simplicial depth in the plane, for a vector of points at a time.

Turn a line about the point by half a circle. Every sample point changes sides once, and both
depths follow from the numbers on either side. This is the quick way for a point that does not lie
between two sample points, nor so nearly that the keys cannot tell. The others are left to the
general kernels, which settle ties.

A key is a whole number: twice an angle in [-1, 1], counted in `steps`, plus 1 on the upper half of
the line. As 32-bit integers, keys are coarser than as floats, but twice as many are sorted at once.
"""

import numpy as np

from fdepth._kernels._arrays import Array, Floats, Ints
from fdepth._kernels._jit import inner_kernel, kernel
from fdepth._kernels.lanes import (
    LANES,
    Lanes,
    floor,
    lane,
    lanes_of,
    load,
    load_floats,
    spread,
    store,
    where,
)
from fdepth._kernels.network import new_strip, sort_lanes
from fdepth._kernels.rounding import coordinate_error

MOST_POINTS = 2**17  # the number of triangles is exact as a float
_SAFETY = 16.0  # a gap must be so many times the rounding error to be left unexamined
_BLUR = 3.0  # keys of opposite halves that are no further apart could stand for one angle


@kernel
def sweep_plane(
    columns: Floats, magnitudes: Floats, points: Floats, last_key: Array, out: Ints,
    start: int, stop: int,
) -> None:  # fmt: skip
    """Count, for groups `start` to `stop` of a vector of points each, into `out`, (2, T, m).

    ``out[0]`` is the fewest sample points in a closed halfplane around the point, and ``out[1]``
    the number of triangles that miss it. Both are -1 where a tie is possible. `last_key` holds one
    odd number, whose type is that of the keys and which is greater than them all.
    """
    n, m, width = columns.shape[2], points.shape[1], lanes_of(last_key)
    absent = float(last_key[0])
    steps = 0.5 * (absent - 3.0)
    strip, origins = new_strip(n).view(last_key.dtype), np.empty((2, width))
    for i in range(n, len(strip)):
        for k in range(width):
            strip[i, k] = last_key[0]
    tallies = np.empty((3, width))
    for group in range(start, stop):
        t, first = divmod(group, -(-m // width))
        first *= width
        for j in range(2):
            for k in range(width):
                origins[j, k] = points[t, min(first + k, m - 1), j]
        for part in range(0, min(width, m - first), LANES):
            _fill_keys(columns[t], origins, part, steps, absent, strip, tallies)
        sort_lanes(strip, n)
        for part in range(0, min(width, m - first), LANES):
            n_others, n_up = load(tallies, (0, part)), load(tallies, (1, part))
            fewest, missing, narrowest = _turn_line(strip, n, part, steps, absent, n_others, n_up)
            for k in range(part, min(part + LANES, m - first)):
                error = coordinate_error(origins[0, k], magnitudes[t, 0])
                error += coordinate_error(origins[1, k], magnitudes[t, 1])
                angle_error = coordinate_error(1.0, 1.0) + error / tallies[2, k]
                is_clear = lane(narrowest, k - part) > _BLUR + _SAFETY * 2 * steps * angle_error
                copies = n - tallies[0, k]
                out[0, t, first + k] = int(lane(fewest, k - part) + copies) if is_clear else -1
                out[1, t, first + k] = int(lane(missing, k - part)) if is_clear else -1


@inner_kernel
def _fill_keys(
    columns: Floats, origins: Floats, part: int, steps: float, absent: float, strip: Array,
    tallies: Floats,
) -> None:  # fmt: skip
    """Key the sample by the angles of its lines through the eight origins from `part` on.

    Copies of an origin are `absent`. The rows of `tallies` get the number of other points, the
    number of those above, and the distance of the nearest.
    """
    n_others, n_up, nearest = spread(0.0), spread(0.0), spread(np.inf)
    x0, y0 = load(origins, (0, part)), load(origins, (1, part))
    for i in range(columns.shape[1]):
        x, y = columns[0, i] - x0, columns[1, i] - y0
        length, is_up = abs(x) + abs(y), where(y == 0.0, x, y) > 0.0
        angle, half = floor(x / length * where(is_up, -steps, steps)), where(is_up, 1.0, 0.0)
        store(strip, (i, part), where(length > 0.0, angle + angle + half, absent))
        n_others, n_up = n_others + where(length > 0.0, 1.0, 0.0), n_up + half
        nearest = min(where(length > 0.0, length, np.inf), nearest)
    store(tallies, (0, part), n_others)
    store(tallies, (1, part), n_up)
    store(tallies, (2, part), nearest)


@inner_kernel
def _turn_line(
    strip: Array, n: int, part: int, steps: float, absent: float, n_others: Lanes, left: Lanes
) -> tuple[Lanes, Lanes, Lanes]:
    """The fewest points on a side, the missing triangles, and the least gap between opposites.

    `left` is the number of points on the left of the line at first. A triangle misses the origin
    if one of its corners has both others within the next half turn.
    """
    fewest, pairs, narrowest = min(left, n_others - left), spread(0.0), spread(np.inf)
    first = last = load_floats(strip, (0, part))
    first_half = last_half = 0.5 * first - floor(0.5 * first)
    for i in range(n):
        key = load_floats(strip, (i, part))
        half, exists = 0.5 * key - floor(0.5 * key), key < absent
        is_up = half > 0.0
        left = left + where(exists, where(is_up, -1.0, 1.0), 0.0)
        right = n_others - left
        ahead = where(exists, where(is_up, left, right), 0.0)
        pairs = pairs + ahead * (ahead - 1.0)
        fewest = min(min(left, right), fewest)
        key, half = where(exists, key, last), where(exists, half, last_half)
        narrowest = min(where(half == last_half, np.inf, key - last), narrowest)
        last, last_half = key, half
    # After half a turn the line meets its first point again, on its other half.
    around = where(first_half == last_half, first + 4.0 * steps - last, np.inf)
    return fewest, 0.5 * pairs, min(around, narrowest)
