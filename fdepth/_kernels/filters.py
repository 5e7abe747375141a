"""Summaries of the responses to filters with three weights of 2 and six of -1."""

import numpy as np

from fdepth._kernels._arrays import Array, Ints
from fdepth._kernels._jit import inner_kernel, kernel
from fdepth._kernels.lanes import LANES
from fdepth._kernels.singles import if_less, load, multiply_add, spread, store
from fdepth._kernels.sliding import BANK, PIECE, cut_pieces, lay_out, mixed_series

FILTER_LENGTH = 9

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)
_COUNT, _EXCESS, _PLACE, _LONGEST, _LAST_RUN, _FIRST_RUN = range(6)


@kernel
def pool_filters(
    channels: Array,
    mixes: Array,
    orders: Ints,
    pads: Ints,
    dilations: Ints,
    banks: Array,
    out: Array,
) -> None:
    """Summarise where each filter's response to its `mixed_series` of `channels` is high.

    A bank has a column per filter: its threshold, then its weights. `out`, (n, 4, filters), gets
    the share of time above the threshold, the mean excess, the mean position and the longest run.
    """
    strip = np.zeros(FILTER_LENGTH * PIECE * LANES, np.float32)
    sums, raised = np.empty(PIECE * LANES, np.float32), np.empty((BANK, 4), np.int64)
    found, totals = np.empty((6, BANK, LANES), np.float32), np.empty((5, BANK), np.float32)
    for b in range(len(banks)):
        series = mixed_series(channels, mixes[b], orders[b], pads[b])
        n_places = series.shape[1] - (FILTER_LENGTH - 1) * dilations[b]
        count, length = cut_pieces(n_places)
        _find_raised(banks[b], raised)
        for first in range(0, len(series) * count, LANES):
            step = lay_out(series, first, dilations[b], FILTER_LENGTH, strip, sums)
            _scan(strip, step, length, sums, banks[b, 0], raised, found)
            for lane in range(min(LANES, len(series) * count - first)):
                row, piece = divmod(first + lane, count)
                _join(found, lane, piece * length, length, totals)
                if piece == count - 1:
                    _summarize(totals, n_places, out[row], b * BANK)


@inner_kernel
def _find_raised(bank: Array, raised: Ints) -> None:
    """The places of each filter's three weights of 2; the fourth column is scratch."""
    for k in range(BANK):
        seen = 0
        for j in range(FILTER_LENGTH):
            raised[k, seen] = j
            seen = min(3, seen + (bank[1 + j, k] > 0))


@inner_kernel
def _scan(
    strip: Array, step: int, length: int, sums: Array, thresholds: Array, raised: Ints, found: Array
) -> None:
    """A response is three times the sum of the raised values, less the sum of the whole window."""
    zero, one, three = spread(0), spread(1), spread(3)
    for t in range(0, length * LANES, LANES):
        total = load(sums, (t,))
        for j in range(FILTER_LENGTH):
            total = total + load(strip, (t + j * step,))
        store(sums, (t,), zero - total)
    for k in range(BANK):
        a, b, c = raised[k, 0] * step, raised[k, 1] * step, raised[k, 2] * step
        threshold, unbroken = spread(thresholds[k]), one
        count = excess = place = longest = run = first_run = zero
        for t in range(0, length * LANES, LANES):
            chosen = load(strip, (t + a,)) + load(strip, (t + b,)) + load(strip, (t + c,))
            over = multiply_add(three, chosen, load(sums, (t,)) - threshold)
            above = if_less(zero, over, one)
            count = count + above
            excess = multiply_add(above, over, excess)
            place = place + count  # a place above counts once for each place from it to the end
            run = multiply_add(run, above, above)
            longest = max(longest, run)
            unbroken = min(unbroken, above)
            first_run = first_run + unbroken
        store(found, (_COUNT, k, 0), count)
        store(found, (_EXCESS, k, 0), excess)
        store(found, (_PLACE, k, 0), place)
        store(found, (_LONGEST, k, 0), longest)
        store(found, (_LAST_RUN, k, 0), run)
        store(found, (_FIRST_RUN, k, 0), first_run)


@inner_kernel
def _join(found: Array, lane: int, start: int, length: int, totals: Array) -> None:
    """Add the piece in `lane`, which begins at place `start`, to its curve's `totals`."""
    whole, end = np.float32(length), np.float32(start + length) + _HALF
    if start == 0:
        for j in range(len(totals)):
            for k in range(BANK):
                totals[j, k] = 0
    for k in range(BANK):
        count, run = found[_COUNT, k, lane], totals[_LAST_RUN, k]
        totals[_COUNT, k] += count
        totals[_EXCESS, k] += found[_EXCESS, k, lane]
        totals[_PLACE, k] += count * end - found[_PLACE, k, lane]
        longest = max(found[_LONGEST, k, lane], run + found[_FIRST_RUN, k, lane])
        totals[_LONGEST, k] = max(totals[_LONGEST, k], longest)
        totals[_LAST_RUN, k] = found[_LAST_RUN, k, lane] + run * np.float32(count == whole)


@inner_kernel
def _summarize(totals: Array, n_places: int, out: Array, first: int) -> None:
    size = np.float32(n_places)
    shares, excesses = out[0, first:], out[1, first:]
    places, runs = out[2, first:], out[3, first:]
    for k in range(BANK):
        shares[k] = totals[_COUNT, k] / size
    for k in range(BANK):
        excesses[k] = totals[_EXCESS, k] / max(totals[_COUNT, k], _ONE)
    for k in range(BANK):
        place = totals[_PLACE, k] / (totals[_COUNT, k] * size)
        places[k] = place if totals[_COUNT, k] > _ZERO else _HALF
    for k in range(BANK):
        runs[k] = totals[_LONGEST, k] / size
