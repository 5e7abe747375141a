"""Series for banks of short patterns to slide along, cut into pieces that fill vectors.

The patterns of a bank share a series and a dilation. The places at which their window fits may be
cut into pieces, to scan eight pieces at once, whether they are of one curve or of several. The
cuts depend on the length alone, so a curve is rounded alike in any batch.
"""

import numpy as np

from fdepth._kernels._arrays import Array
from fdepth._kernels._jit import kernel
from fdepth._kernels.lanes import LANES

BANK = 64  # patterns
PIECE = 64  # places at the most: their windows stay in the fastest cache
VOID = np.float32(1e30)  # beyond any response
FLAT = np.float32(1e-3)  # of the curves' spread: a flatter window is not stretched to unit spread

_ONE = np.float32(1)


@kernel
def mixed_series(channels: Array, mix: Array, order: int | np.int64, pad: int) -> Array:
    """A sum of `channels`, (p, n, T), or its differences, between `pad` zeros at either end."""
    _, n, size = channels.shape
    series, total = np.zeros((n, size - order + 2 * pad), np.float32), np.empty(size, np.float32)
    for i in range(n):
        for t in range(size):
            total[t] = 0
        for c in range(len(mix)):
            if mix[c]:
                sign, values = mix[c], channels[c, i]
                for t in range(size):
                    total[t] += sign * values[t]
        row = series[i, pad:]
        for t in range(size - order):
            row[t] = total[t + 1] - total[t] if order else total[t]
    return series


@kernel
def read_windows(series: Array, starts: Array, dilation: int, out: Array) -> None:
    """Fill `out`, (n, windows, length), with the windows of `series` that begin at `starts`."""
    for i in range(len(out)):
        for w in range(out.shape[1]):
            for j in range(out.shape[2]):
                out[i, w, j] = series[i, starts[i, w] + j * dilation]


@kernel
def cut_windows(x: Array, dilation: int, normalize: bool, windows: Array) -> None:
    """Fill each column with a window, if asked at mean 0 and standard deviation 1."""
    length, n_places = windows.shape
    level, spread = np.zeros(n_places, np.float32), np.zeros(n_places, np.float32)
    share = _ONE / np.float32(length)
    for j in range(length):
        shifted, row = x[j * dilation :], windows[j]
        for t in range(n_places):
            row[t] = shifted[t]
            level[t] += shifted[t] * share
    if not normalize:
        return
    for j in range(length):
        row = windows[j]
        for t in range(n_places):
            row[t] -= level[t]
            spread[t] += row[t] * row[t] * share
    for t in range(n_places):
        spread[t] = _ONE / max(np.sqrt(spread[t]), FLAT)
    for j in range(length):
        row = windows[j]
        for t in range(n_places):
            row[t] *= spread[t]


@kernel
def cut_pieces(n_places: int) -> tuple[int, int]:
    """The number of a curve's pieces, and their length. The last may reach beyond the places."""
    count = -(-n_places // PIECE)
    return count, -(-n_places // count)


@kernel
def lay_out(series: Array, first: int, dilation: int, taps: int, strip: Array, void: Array) -> int:
    """Put eight pieces, from number `first` on, side by side in `strip`; return a step.

    Value j of the windows at the pieces' place t is then the vector at ``t * LANES + j * step``.
    The vector at ``t * LANES`` of `void` is `VOID` where there is no such place, and else 0.
    """
    n_places = series.shape[1] - (taps - 1) * dilation
    count, length = cut_pieces(n_places)
    step = min(dilation, length)  # windows of a small dilation share their values
    for lane in range(LANES):
        row, piece = divmod(min(first + lane, len(series) * count - 1), count)
        start = piece * length
        for j in range(taps):
            source, target = series[row, start + j * dilation :], strip[j * step * LANES + lane :]
            wanted = step if j < taps - 1 else length
            for t in range(min(wanted, len(source))):
                target[t * LANES] = source[t]
        for t in range(length):
            void[t * LANES + lane] = 0 if start + t < n_places else VOID
    return step * LANES
