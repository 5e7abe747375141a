"""The shape of a prediction band, which any factor widens: a centre, and a spread to each side."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.ndimage import maximum_filter1d

from fdepth._core.typing import Bools, Floats
from fdepth._kernels.moments import ROUNDING
from fdepth.inference._sample import Sample, quantiles

# Means of several quantiles vary less than one does, and a few wild curves still move none.
_MIDDLE, _TAIL = np.linspace(0.3, 0.7, 5), np.array([0.8, 0.85, 0.9])
_FAR = 0.85  # the quantile of the curves' reaches at which all sides and channels are made equal
_FEWEST_VALUES = 5  # with fewer at an argument, the spread is taken from its neighbours
_LEAST_SIDE = 0.05  # of the whole spread
_SHIFTS = (0, 0.03, 0.08)  # of the grid; a side's spread may be the greatest within that distance
_FLOORS = (0.03, 0.1, 0.3)  # for a side's spread, as shares of its greatest
_WIDE = np.array([0.85, 0.9, 0.95])  # the quantiles of the reaches at which those are compared
_CLEAR_GAIN = 1.25


@dataclass(frozen=True)
class BandShape:
    """`centre` is (T, p), and `spreads`, (2, T, p), are those below and above it."""

    grid: Floats
    centre: Floats
    spreads: Floats

    @classmethod
    def of(cls, grid: Floats, values: Floats) -> Self:
        """Learn the shape from `values`, (n, T, p), which are NaN where nothing was observed."""
        levels = 1 - _TAIL, _MIDDLE, _TAIL
        low, centre, high = (_mean_quantile(values, at) for at in levels)
        counts = (~np.isnan(values)).sum(axis=0)
        is_known = counts >= np.minimum(_FEWEST_VALUES, counts.max(axis=0))
        # Where most values tie, the quantiles do too, and only the range shows any spread.
        extent = np.fmax.reduce(values) - np.fmin.reduce(values)
        noise = 64 * ROUNDING * np.abs(centre)
        spread = np.where(high - low > noise, high - low, extent)
        is_known &= spread > noise
        with np.errstate(invalid="ignore", divide="ignore"):
            upward = np.where(high - low > noise, (high - centre) / spread, 0.5)
        spread, upward = _filled(grid, spread, is_known), _filled(grid, upward, is_known)
        # The skew at one argument is noisy, so it is drawn halfway to the channel's mean.
        upward = ((upward + upward.mean(axis=0)) / 2).clip(_LEAST_SIDE, 1 - _LEAST_SIDE)
        shape = cls(grid, _filled(grid, centre, counts > 0), spread * [1 - upward, upward])
        shape = shape._evened(values)
        far = shape._usual_reach(values, np.array([_FAR]))
        far = np.where(np.isfinite(far), np.fmax(far, 1), 1)
        return replace(shape, spreads=shape.spreads * far[:, None])

    def _evened(self, values: Floats) -> Self:
        """The shape with each side of each channel evened out, if that makes it much narrower.

        On the flank of a peak that shifts, most curves agree and a few are far off. Measured in
        that tiny spread, those few would blow up the band everywhere.
        """
        tops = self.spreads.max(axis=1, keepdims=True)
        trials = [self.spreads]
        for shift in _SHIFTS:
            widened = maximum_filter1d(self.spreads, 1 + 2 * int(shift * len(self.grid)), axis=1)
            trials += [np.maximum(widened, floor * tops) for floor in _FLOORS]
        reaches = [replace(self, spreads=trial)._usual_reach(values, _WIDE) for trial in trials]
        with np.errstate(invalid="ignore"):
            widths = np.nan_to_num(reaches * np.mean(trials, axis=2), nan=np.inf, posinf=np.inf)
        widths[0] /= _CLEAR_GAIN
        best = widths.argmin(axis=0)[None, :, None]
        return replace(self, spreads=np.take_along_axis(np.array(trials), best, axis=0)[0])

    def _usual_reach(self, values: Floats, levels: Floats) -> Floats:
        """(2, p): the mean of those quantiles of how many spreads the curves reach out."""
        reaches = np.fmax.reduce(_ratios(values, self.centre, self.spreads[:, None]), axis=2)
        with np.errstate(invalid="ignore"):  # a channel without spread has infinite reaches
            return _mean_quantile(reaches.swapaxes(0, 1), levels)

    def reach(self, sample: Sample, rows: Bools) -> Floats:
        """For each of those curves, the least factor with which the band holds it."""
        ratios = _ratios(sample.values[rows], self.centre, self.spreads[:, None])
        reach = np.fmax.reduce(ratios, axis=(0, 2, 3), initial=0)
        if sample.curves.is_complete:
            return reach
        curves = sample.curves[rows]  # whose own readings may lie between the grid's arguments
        centre, *spreads = (
            np.stack([np.interp(curves.arguments, self.grid, line) for line in table.T], axis=-1)
            for table in (self.centre, *self.spreads)
        )
        ratios = _ratios(curves.values, centre, np.array(spreads))
        return np.fmax(reach, np.fmax.reduce(ratios, axis=(0, 2, 3)))

    def edges(self, factor: float) -> tuple[Floats, Floats]:
        """The band, with room for rounding, so that a curve that ties with its edge is inside."""
        widths = factor * self.spreads
        widths += ROUNDING * (widths + np.abs(self.centre)) * (self.spreads > 0)
        return self.centre - widths[0], self.centre + widths[1]


def _mean_quantile(values: Floats, levels: Floats) -> Floats:
    found = quantiles(values, levels)
    return found[0] + (found - found[0]).mean(axis=0)  # exact if they are all the same


def _ratios(values: Floats, centre: Floats, spreads: Floats) -> Floats:
    """How many spreads each value lies below and above the centre; NaN for 0 / 0."""
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.array([centre - values, values - centre]) / spreads


def _filled(grid: Floats, table: Floats, is_known: Bools) -> Floats:
    """`table`, (T, p), with straight lines through its unknown parts; 0 in an unknown channel."""
    lines = [
        np.interp(grid, grid[known], line[known]) if known.any() else np.zeros(len(grid))
        for line, known in zip(table.T, is_known.T, strict=True)
    ]
    return np.column_stack(lines)
