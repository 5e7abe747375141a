"""Readings that leap from their neighbours far more than any sound training reading does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Bools, Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._kernels.spikes import departures
from fdepth.functional.curves._curves import Curves

_FEWEST_READINGS = 10  # with fewer, a leap cannot be told from the curve's shape
_FAR, _FAR_LEVEL = 2.0, 10.0  # times the largest sound departure, and the largest sound range
_MOST_BAD = 0.3  # of a curve's readings; with more, it is another curve and not a damaged one
_GAP = 3.0  # between the sound training curves' sizes and the damaged ones'
_OWN_STEPS = 5.0  # times a curve's median step, which a spike exceeds as well
_SMALLEST_MODE = 3
_MODE_CONTRAST = 10.0  # a class's own spikes are so many times more frequent in it than elsewhere
_BLOCK_VALUES, _STEP_CURVES = 2**18, 64


class Repairs(NamedTuple):
    """An entry for each reading that was replaced."""

    rows: Ints
    arguments: Floats
    channels: Ints
    values: Floats
    replacements: Floats


NO_REPAIRS = Repairs(*(np.empty(0, kind) for kind in (int, float, int, float, float)))


def joined(parts: list[Repairs]) -> Repairs:
    return Repairs(*map(np.concatenate, zip(NO_REPAIRS, *parts, strict=True)))


def spike_limits(curves: Curves, codes: Ints) -> tuple[Floats, Floats]:
    """The limits beyond which a reading is a spike, and those beyond which it is a bad one.

    The second are the higher where spikes belong to a class. Each is (2, p): for the distance
    from the running median, and for that from the whole curve's median, which finds long runs.
    """
    sizes = _sizes(curves.values)
    classes = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    usual = np.array([_usual_sizes(curves.values, sizes, rows) for rows in classes])
    plain, sound = np.empty((2, *sizes.shape[1:]))
    for kind, channel in np.ndindex(sound.shape):
        column, by_class = sizes[:, kind, channel], usual[:, kind, channel]
        plain[kind, channel] = _largest_sound(column, by_class.min(), None)
        sound[kind, channel] = _largest_sound(column, by_class.max(), codes)
    # A constant channel sets no standard.
    plain, sound = (np.where(s > 0, [[_FAR], [_FAR_LEVEL]] * s, np.inf) for s in (plain, sound))
    return np.minimum(plain, sound), sound


def without_spikes(curves: Curves, limits: Floats) -> tuple[Curves, Repairs]:
    """The curves with each bad reading replaced by the line between its sound neighbours."""
    suspects = np.argwhere((_sizes(curves.values) > limits).any(axis=1))
    if len(suspects) == 0:
        return curves, NO_REPAIRS
    values, found = curves.values.copy(), []
    for row, channel in suspects:
        read = np.flatnonzero(~np.isnan(values[row, :, channel]))
        at = curves.arguments[row % len(curves.arguments), read]
        readings = values[row, read, channel]
        bad = _bad_readings(readings, *limits[:, channel])
        mended = np.interp(at[bad], at[~bad], readings[~bad])
        values[row, read[bad], channel], each = mended, np.ones(len(mended), int)
        found.append(Repairs(row * each, at[bad], channel * each, readings[bad], mended))
    return replace(curves, values=values), joined(found)


def _bad_readings(readings: Floats, leap_limit: float, level_limit: float) -> Bools:
    """Those of one channel of one curve. A curve that is rough or large all over has none."""
    if len(readings) < _FEWEST_READINGS:
        return np.zeros(len(readings), bool)
    distances = np.abs(readings - np.median(readings))
    bad = distances > max(level_limit, _FAR_LEVEL * np.median(distances))
    rest = readings[~bad]
    limit = max(leap_limit, _OWN_STEPS * np.median(np.abs(np.diff(rest))))
    bad[~bad] = _departures(rest[None, :, None]).ravel() > limit
    return bad & (bad.mean() <= _MOST_BAD)


def _usual_sizes(values: Floats, sizes: Floats, rows: Ints) -> Floats:
    """The median `_sizes` of some curves."""
    usual = _lower_median(sizes[rows])
    # A step is no departure, but it shows that the curves can move so fast.
    steps = np.abs(np.diff(values[rows[:: 1 + len(rows) // _STEP_CURVES]], axis=1))
    usual[0] = np.maximum(usual[0], _lower_median(np.fmax.reduce(steps, axis=1, initial=0)) / _FAR)
    return usual


def _largest_sound(largest: Floats, usual: float, codes: Ints | None) -> float:
    """Climb from the `usual` of the curves' sizes to a wide gap above which no class is at home."""
    steps = np.append(usual, np.sort(largest[largest > usual]))
    for below in np.flatnonzero(steps[1:] > _GAP * steps[:-1]):
        # Only the next group counts, so that a sentinel value does not ride on a class's spikes.
        group = (largest > steps[below]) & (largest <= _GAP * steps[below + 1])
        if codes is None or not _lies_in_one_class(group, codes):
            return float(steps[below])
    return float(steps[-1])


def _lies_in_one_class(group: Bools, codes: Ints) -> bool:
    sizes, own = np.bincount(codes), np.bincount(codes, group)
    concentrated = own * (len(codes) - sizes) >= _MODE_CONTRAST * (own.sum() - own) * sizes
    return bool((concentrated & (own >= _SMALLEST_MODE)).any())


def _lower_median(values: Floats) -> Floats:
    return np.quantile(values, 0.5, axis=0, method="lower")


def _departures(values: Floats) -> Floats:
    out = np.empty(values.shape)
    departures(kernel_ready(values), out)
    return out


def _sizes(values: Floats) -> Floats:
    """(n, 2, p): each channel's largest departure from its running median, and its range."""
    sizes = np.empty((len(values), 2, values.shape[2]))

    def work(start: int, stop: int) -> None:
        block = values[start:stop]
        sizes[start:stop, 0] = _departures(block).max(axis=1)
        sizes[start:stop, 1] = np.fmax.reduce(block, axis=1) - np.fmin.reduce(block, axis=1)

    size = values[0].size
    for_blocks(work, len(values), 5e-9 * size, max_items=1 + _BLOCK_VALUES // size)
    return sizes
