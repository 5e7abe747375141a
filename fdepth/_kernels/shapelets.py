"""Distances from shapelets to the windows of series.

The shapelets of a bank lie side by side in vector registers. They share one scratch array with
the running totals: at constant offsets within it, the compiler can see that they do not overlap.
"""

import numpy as np

from fdepth._kernels._arrays import Array, Bools, Ints
from fdepth._kernels._jit import inlined, kernel
from fdepth._kernels.sliding import BANK, cut_windows, mixed_series

SHAPELET_LENGTH = 11

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_LEAST, _PLACE, _COUNT, _THRESHOLD, _PATTERN = range(0, 5 * BANK, BANK)


@kernel
def match_shapelets(
    channels: Array,
    mixes: Array,
    normalized: Bools,
    pads: Ints,
    dilations: Ints,
    banks: Array,
    out: Array,
) -> None:
    """Compare each shapelet with every window of its `mixed_series` of `channels`, in the L1 norm.

    A bank has a column per shapelet: the distance below which a window matches, then its values.
    `out`, (n, 3, shapelets), gets the least distance, its first position and the share of matches.
    """
    for b in range(len(banks)):
        series = mixed_series(channels, mixes[b], np.int64(0), pads[b])
        _match_bank(series, dilations[b], normalized[b], banks[b], out, b * BANK)


@kernel
def _match_bank(
    series: Array, dilation: int, normalize: bool, bank: Array, out: Array, first: int
) -> None:
    state = np.empty(_THRESHOLD + bank.size, np.float32)
    for j in range(len(bank)):
        for k in range(BANK):
            state[_THRESHOLD + j * BANK + k] = bank[j, k]
    n_places = series.shape[1] - (SHAPELET_LENGTH - 1) * dilation
    size = np.float32(n_places)
    windows = np.empty((SHAPELET_LENGTH, n_places), np.float32)
    for i in range(len(series)):
        cut_windows(series[i], dilation, normalize, windows)
        for k in range(BANK):
            state[_LEAST + k], state[_PLACE + k], state[_COUNT + k] = np.inf, 0, 0
        for t in range(n_places):
            window, now = _column(windows, t), np.float32(t) + _HALF
            for k in range(BANK):
                distance = _ZERO
                for j in range(SHAPELET_LENGTH):
                    distance += abs(state[_PATTERN + j * BANK + k] - window[j])
                least = state[_LEAST + k]
                state[_PLACE + k] = (
                    max(state[_PLACE + k], now if distance < least else _ZERO) + _ZERO
                )
                state[_LEAST + k] = min(least, distance) + _ZERO
                state[_COUNT + k] += _ONE if distance < state[_THRESHOLD + k] else _ZERO
        for k in range(BANK):
            out[i, 0, first + k] = state[_LEAST + k]
            out[i, 1, first + k] = state[_PLACE + k] / size
            out[i, 2, first + k] = state[_COUNT + k] / size


@inlined
def _column(windows: Array, t: int) -> tuple[np.float32, ...]:
    """A window as a tuple, which stays in registers."""
    w = windows[:, t]
    return w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8], w[9], w[10]
