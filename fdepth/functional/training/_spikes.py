"""Readings that leap from their neighbours far more than any sound training reading does."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.sampling import balanced_rows
from fdepth._core.typing import Bools, Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._kernels.spikes import departures
from fdepth.functional.curves._curves import Curves
from fdepth.functional.training._class_spikes import belong_to_a_class

_FEWEST_READINGS = 10  # with fewer, a leap cannot be told from the curve's shape
_FAR, _FAR_LEVEL = 2.0, 10.0  # times the largest sound departure, and the largest sound range
_MOST_BAD = 0.3  # of a curve's readings; with more, it is another curve and not a damaged one
_GAP = 3.0  # between the sound training curves' sizes and the damaged ones'
_OWN_STEPS = 5.0  # times a curve's median step, which a spike exceeds as well
_BLOCK_VALUES, _STEP_CURVES = 2**18, 64
_LEAST_SOUND, _MOST_SOUND = 10, 64  # curves that a model keeps to show what is sound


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
        are_own = partial(_are_a_classes_own, curves, codes, channel)
        plain[kind, channel] = _largest_sound(column, by_class.min(), lambda _: False)
        sound[kind, channel] = _largest_sound(column, by_class.max(), are_own)
    # A constant channel sets no standard.
    plain, sound = (np.where(s > 0, [[_FAR], [_FAR_LEVEL]] * s, np.inf) for s in (plain, sound))
    return np.minimum(plain, sound), sound


def sound_examples(curves: Curves, codes: Ints, limits: Floats, seed: int) -> Curves | None:
    """A few curves without a bad reading, on the grid of all."""
    rows = np.flatnonzero(~(_sizes(curves.values) > limits).any(axis=(1, 2)))
    if len(rows) == 0:
        return None
    grid = curves.common_grid()
    size = np.clip(_BLOCK_VALUES // (len(grid) * curves.n_channels), _LEAST_SOUND, _MOST_SOUND)
    chosen = curves[rows[balanced_rows(codes[rows], int(size), seed)]]
    return Curves(grid[None], chosen.values_at(grid))


def without_spikes(
    curves: Curves, limits: Floats, sound: Curves | None = None
) -> tuple[Curves, Repairs]:
    """The curves with each bad reading replaced by the line between its sound neighbours.

    Readings that lie farther apart, or stop on a slope, depart more. The `sound` examples show
    by how much, when they are read at the same arguments.
    """
    suspects = np.argwhere((_sizes(curves.values) > limits).any(axis=1))
    if len(suspects) == 0:
        return curves, NO_REPAIRS
    values, found = curves.values.copy(), []
    for row, channel in suspects:
        read = np.flatnonzero(~np.isnan(values[row, :, channel]))
        at = curves.arguments[row % len(curves.arguments), read]
        readings, (leap_limit, level_limit) = values[row, read, channel], limits[:, channel]
        if sound is not None and not np.array_equal(at, sound.arguments[0]):
            alike = Curves(sound.arguments, sound.values[..., [channel]]).values_at(at)
            leap_limit = max(leap_limit, _FAR * _departures(alike).max())
        bad = _bad_readings(readings, leap_limit, level_limit)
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


def _largest_sound(largest: Floats, usual: float, are_own: Callable[[Bools], bool]) -> float:
    """Climb from the `usual` of the curves' sizes to a wide gap above which no class is at home."""
    steps = np.append(usual, np.sort(largest[largest > usual]))
    for below in np.flatnonzero(steps[1:] > _GAP * steps[:-1]):
        # Only the next group counts, so that a sentinel value does not ride on a class's spikes.
        group = (largest > steps[below]) & (largest <= _GAP * steps[below + 1])
        if not are_own(group):
            return float(steps[below])
    return float(steps[-1])


def _are_a_classes_own(curves: Curves, codes: Ints, channel: int, group: Bools) -> bool:
    """Whether the largest spikes of the curves in `group` tell the classes apart."""
    part = curves[group]
    values = part.values[..., [channel]]
    peaks = np.arange(len(part)), _departures(values)[..., 0].argmax(axis=1)
    places = np.broadcast_to(part.arguments, values.shape[:2])[peaks]
    return belong_to_a_class(codes, codes[group], places, values[peaks][:, 0], part.common_grid())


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
