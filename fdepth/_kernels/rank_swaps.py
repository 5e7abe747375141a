"""The pairs of points in the plane that swap places at a given rank as a direction turns."""

import numpy as np

from fdepth._kernels._arrays import Floats, Ints
from fdepth._kernels._jit import kernel


@kernel
def rank_swaps(
    columns: Floats, blur: Floats, counts: Ints, ends: Floats, rank: int, paired: Ints, out: Ints
) -> int:
    """Find the pairs among `paired` that are level at `rank` in a direction between the `ends`.

    Point i, column i of `columns`, occurs ``counts[i]`` times and is uncertain by ``blur[:, i]``.
    Each pair goes to a row of `out`, in the order that has the direction on its right. Returns
    their number. Of points that are on one line, the outermost pair is always among them.
    """
    x, y, found = columns[0], columns[1], 0
    for place, i in enumerate(paired):
        for j in paired[:place]:
            dx, dy = x[j] - x[i], y[j] - y[i]
            error = blur[0, i] + blur[0, j] + blur[1, i] + blur[1, j]
            first, last = ends[0, 0] * dx + ends[0, 1] * dy, ends[1, 0] * dx + ends[1, 1] * dy
            if min(first, last) > error or max(first, last) < -error:
                continue
            if abs(dx) <= 4 * (blur[0, i] + blur[0, j]) and abs(dy) <= 4 * (
                blur[1, i] + blur[1, j]
            ):
                continue
            is_ordered = (ends[0, 0] + ends[1, 0]) * dy >= (ends[0, 1] + ends[1, 1]) * dx
            start, stop = (i, j) if is_ordered else (j, i)
            if _is_level_at(columns, blur, counts, rank, start, stop):
                out[found, 0], out[found, 1] = start, stop
                found += 1
    return found


@kernel
def _is_level_at(columns: Floats, blur: Floats, counts: Ints, rank: int, i: int, j: int) -> bool:
    """Whether the line from i to j is at `rank` from its right.

    Only points between the two may be on it up to rounding. Those beyond are taken at face value,
    or a short pair would be level with any far point.
    """
    x, y = columns[0], columns[1]
    length = np.sqrt((x[j] - x[i]) ** 2 + (y[j] - y[i]) ** 2)
    u, v = (y[j] - y[i]) / length, (x[i] - x[j]) / length
    noise_i = abs(u) * blur[0, i] + abs(v) * blur[1, i]
    noise_j = abs(u) * blur[0, j] + abs(v) * blur[1, j]
    anchor, forwards = (i, 1.0) if noise_i <= noise_j else (j, -1.0)
    least, most = min(noise_i, noise_j), max(noise_i, noise_j)
    above = not_below = 0
    for k in range(len(x)):
        across, up = x[k] - x[anchor], y[k] - y[anchor]
        height, way = u * across + v * up, forwards * (u * up - v * across) / length
        noise, overshoot = abs(u) * blur[0, k] + abs(v) * blur[1, k], max(-way, way - 1)
        slack = noise + least + min(1.0, abs(way)) * (most - least)
        if overshoot > 1 and abs(height) <= 4 * slack < 0.01 * length:
            return False  # a pair with this point gives the same line more precisely
        if overshoot * length > 4 * (blur[0, k] + blur[1, k] + most) and k != i and k != j:
            slack = 0.0
        above += counts[k] if height > slack else 0
        not_below += counts[k] if height >= -slack else 0
    return above < rank <= not_below
