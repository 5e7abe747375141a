"""The view of what the grid cannot show: a curve's length, and its readings beyond the ends."""

import numpy as np

from fdepth._core.typing import Floats
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._scores.scales import Scale, fit_signed_scale, signed_outlyingness

_LEAST_SCALE = 0.04  # of the logarithm of the length, even if all training curves have the same
_SHORTEST = 1e-3  # of the interval, so that a lone reading has a logarithm
_RANGE_IN_SCALES, _STEP_IN_SCALES = 10.0, 3.0
_ROUNDING = 1e-9

# Whether most training curves span the interval, the scale of the logarithms of their lengths,
# and for each channel their least value, greatest value and greatest step.
Duration = tuple[bool, Scale, Floats]


def fit_duration(curves: Curves, grid: Floats, clean: Floats) -> Duration:
    """Learn the lengths of `curves`, and the range of the `clean` values on the `grid`."""
    first, last = observed_ends(curves)
    are_whole = bool(np.mean((first <= grid[0]) & (last >= grid[-1])) > 0.5)
    steps = np.abs(np.diff(clean, axis=1)).max(axis=(0, 1), initial=0)
    limits = np.stack([clean.min(axis=(0, 1)), clean.max(axis=(0, 1)), steps])
    return are_whole, fit_signed_scale(_log_lengths(first, last, grid), _LEAST_SCALE), limits


def observed_ends(curves: Curves) -> tuple[Floats, Floats]:
    """The first and the last argument at which any channel of each curve was observed."""
    firsts, lasts = curves.spans()
    return firsts.min(axis=1), lasts.max(axis=1)


def length_outlyingness(duration: Duration, curves: Curves, grid: Floats) -> Floats:
    """How far each curve is longer than usual, or if negative shorter."""
    are_whole, scale, _ = duration
    first, last = observed_ends(curves)
    if are_whole:  # NaN within the interval is then a reading yet to come, or one that was lost
        first = np.minimum(first, np.nanmin(curves.arguments, axis=1).clip(grid[0]))
        last = np.maximum(last, np.nanmax(curves.arguments, axis=1).clip(None, grid[-1]))
    return signed_outlyingness(scale, _log_lengths(first, last, grid))


def overrun_outlyingness(duration: Duration, curves: Curves, grid: Floats) -> Floats:
    """How far the readings beyond the grid exceed the training range, or its steps, (n, p)."""
    (low, high, step), arguments = duration[2], curves.arguments[..., None]
    beyond = (arguments < grid[0]) | (arguments > grid[-1])
    if not beyond.any():
        return np.zeros((len(curves), curves.n_channels))
    excess = np.maximum(curves.values - high, low - curves.values) / (high - low + _ROUNDING)
    usual_gap = np.diff(grid).max(initial=0) or np.inf
    gaps = (np.diff(arguments, axis=1) / usual_gap).clip(1)
    steps = np.abs(np.diff(curves.values, axis=1)) / gaps
    found = (
        np.where(beyond, _RANGE_IN_SCALES * excess, 0),
        np.where(
            beyond[:, 1:] | beyond[:, :-1], _STEP_IN_SCALES * (steps / (step + _ROUNDING) - 1), 0
        ),
    )
    return np.fmax.reduce(np.concatenate(found, axis=1), axis=1, initial=0)


def _log_lengths(first: Floats, last: Floats, grid: Floats) -> Floats:
    return np.log((last - first) / ((grid[-1] - grid[0]) or np.inf) + _SHORTEST)
