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
_FAR = 2.0  # times the largest sound departure
_GAP = 3.0  # between the sound training curves' largest departures and the damaged ones'
_OWN_STEPS = 5.0  # a curve that is rough or large all over has no spikes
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
    """For each channel, the departures from the running median that make a spike, and a bad one.

    The second limit is the higher where spikes belong to a class.
    """
    largest = _largest_departures(curves.values)
    classes = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    usual = np.array([_usual_departure(curves.values, largest, rows) for rows in classes])
    levels = np.array(
        [
            [_largest_sound(column, low, None), _largest_sound(column, high, codes)]
            for column, low, high in zip(largest.T, usual.min(0), usual.max(0), strict=True)
        ]
    )
    limits = np.where(levels > 0, _FAR * levels, np.inf)  # a constant channel sets no standard
    return limits.min(axis=1), limits[:, 1]


def without_spikes(curves: Curves, limits: Floats) -> tuple[Curves, Repairs]:
    """The curves with each bad reading replaced by the line between its sound neighbours."""
    suspects = np.argwhere(_largest_departures(curves.values) > limits)
    if len(suspects) == 0:
        return curves, NO_REPAIRS
    values, found = curves.values.copy(), []
    for row, channel in suspects:
        read = np.flatnonzero(~np.isnan(values[row, :, channel]))
        if len(read) < _FEWEST_READINGS:
            continue
        at, readings = (
            curves.arguments[row % len(curves.arguments), read],
            values[row, read, channel],
        )
        limit = max(limits[channel], _OWN_STEPS * np.median(np.abs(np.diff(readings))))
        bad = _departures(readings[None, :, None]).ravel() > limit
        mended = np.interp(at[bad], at[~bad], readings[~bad])
        values[row, read[bad], channel], each = mended, np.ones(len(mended), int)
        found.append(Repairs(row * each, at[bad], channel * each, readings[bad], mended))
    return replace(curves, values=values), joined(found)


def _usual_departure(values: Floats, largest: Floats, rows: Ints) -> Floats:
    """The median of some curves' largest departures, for each channel."""
    # A step is no departure, but it shows that the curves can move so fast.
    steps = np.abs(np.diff(values[rows[:: 1 + len(rows) // _STEP_CURVES]], axis=1))
    greatest_steps = np.fmax.reduce(steps, axis=1, initial=0)
    return np.maximum(_lower_median(largest[rows]), _lower_median(greatest_steps) / _FAR)


def _largest_sound(largest: Floats, usual: float, codes: Ints | None) -> float:
    """Climb from the `usual` largest departure to a wide gap above which no class is at home."""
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


def _largest_departures(values: Floats) -> Floats:
    """(n, p), in blocks so that no second array of the curves' size is needed."""
    largest = np.empty((len(values), values.shape[2]))

    def work(start: int, stop: int) -> None:
        largest[start:stop] = _departures(values[start:stop]).max(axis=1)

    size = values[0].size
    for_blocks(work, len(values), 5e-9 * size, max_items=1 + _BLOCK_VALUES // size)
    return largest
