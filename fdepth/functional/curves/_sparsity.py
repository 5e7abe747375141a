"""How much of the interval some curves cover, and the warnings when it is too little."""

from typing import Any

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth._core.warning import warn_user
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._writing import writer_for

_FEW_READINGS = 15
_FEW_CURVES = 10  # fewer have too little to teach each other
_LEAST_OVERLAP = 0.1  # of later curves' range with the fitted interval; less suggests other units
_MOST_MADE_UP, _JITTER = 0.3, 0.05  # of the interval


def is_sparse(curves: Curves) -> bool:
    """Whether a typical curve has few readings, and lacks most arguments that others have."""
    if len(curves) < _FEW_CURVES or curves.is_complete:
        return False
    readings = np.median((~np.isnan(curves.values)).sum(axis=1), axis=0).min()
    return bool(readings <= _FEW_READINGS and 2 * readings <= len(curves.observed_arguments()))


def warn_of_made_up_parts(estimator: Any, curves: Curves) -> None:
    """Warn if `estimator` must make up much of some curves, by straight lines and constants."""
    name, grid = type(estimator).__name__, estimator.grid_points_
    if len(grid) < 2:
        return
    shares = _made_up_shares(curves, grid)
    if (many := shares > _MOST_MADE_UP).any():
        worst = int(shares.argmax())
        label, write = curves.label(worst), writer_for(estimator)
        warn_user(
            f"Much of {many.sum()} of the {len(curves)} curves is made up: curve {label} was not "
            f"observed on {shares[worst]:.0%} of the interval from {write(grid[0])} to "
            f"{write(grid[-1])}. {name} continues a curve as a constant beyond its ends, and "
            "bridges gaps by straight lines. Put CurveImputer before it in a pipeline, or cut all "
            "curves to a common part.",
            topic="made up",
        )


def _made_up_shares(curves: Curves, grid: Floats) -> Floats:
    """The share of the interval beyond each curve's ends or in its long gaps, at the worst."""
    low, high = grid[0], grid[-1]
    firsts, lasts = (ends.clip(low, high) for ends in curves.spans())
    made_up = (high - low) - (lasts - firsts)
    if not curves.is_complete:
        arguments = np.where(np.isnan(curves.values), np.nan, curves.arguments[..., None])
        reached = np.fmax.accumulate(arguments.clip(low, high), axis=1)
        rows, columns, channels = np.nonzero(
            np.diff(reached, axis=1) > _MOST_MADE_UP * (high - low)
        )
        left, right = reached[rows, columns, channels], reached[rows, columns + 1, channels]
        # A long step of the training grid itself is no gap.
        skipped = np.searchsorted(grid, right) - np.searchsorted(grid, left, "right")
        np.add.at(made_up, (rows, channels), (right - left) * (skipped > 2))
    return made_up.max(axis=1) / (high - low)


def overruns(curves: Curves, interval: tuple[float, float]) -> Bools:
    """Which curves have readings beyond the interval, other than one that stands for its end."""
    low, high = interval
    if low <= np.nanmin(curves.arguments) and np.nanmax(curves.arguments) <= high:
        return np.zeros(len(curves), bool)
    firsts, lasts = curves.spans()
    firsts, lasts = np.nanmin(firsts, axis=1), np.nanmax(lasts, axis=1)
    steps = (lasts - firsts) / np.maximum((~np.isnan(curves.values)).any(axis=2).sum(axis=1) - 1, 1)
    return np.maximum(low - firsts, lasts - high) > np.minimum(steps / 2, _JITTER * (high - low))


def warn_of_overrun(estimator: Any, curves: Curves) -> None:
    """Warn if later curves have readings beyond the interval on which `estimator` reads them."""
    low, high = estimator.interval_
    if (beyond := overruns(curves, (low, high))).any():
        row, write = int(beyond.argmax()), writer_for(estimator)
        firsts, lasts = curves[[row]].spans()
        warn_user(
            f"{beyond.sum()} of the {len(curves)} curves go beyond the interval from {write(low)} "
            f"to {write(high)} on which {type(estimator).__name__} was fitted, and it ignores the "
            f"readings there: curve {curves.label(row)} runs from {write(np.nanmin(firsts))} to "
            f"{write(np.nanmax(lasts))}. Cut the curves to that interval, or put TimeNormalizer "
            "before it in a pipeline.",
            topic="overrun",
        )


def warn_of_little_overlap(estimator: Any, curves: Curves) -> bool:
    """Warn, and say so, if no argument lies within the range of most training curves."""
    if curves.is_complete or len(curves) < 4:
        return False
    firsts, lasts = curves.spans()
    firsts, lasts = np.nanmin(firsts, axis=1), np.nanmax(lasts, axis=1)
    typical, length = np.median(lasts - firsts), lasts.max() - firsts.min()
    under_way = np.arange(1, len(curves) + 1) - np.searchsorted(np.sort(lasts), np.sort(firsts))
    if not 0 < typical < length / 4 or 2 * under_way.max() > len(curves):
        return False
    warn_user(
        f"The training curves barely overlap: a typical one spans {typical:g}, but together they "
        f"run from {firsts.min():g} to {lasts.max():g}, and {type(estimator).__name__} compares "
        "them at equal arguments. If each has its own start, put StartAligner before it in a "
        "pipeline.",
        topic="little overlap",
    )
    return True


def warn_of_other_units(estimator: Any, curves: Curves) -> bool:
    """Warn, and say so, if later curves' arguments seem not to be on the training scale."""
    grid, arguments = estimator.grid_points_, curves.arguments
    low, high, first, last = grid[0], grid[-1], np.nanmin(arguments), np.nanmax(arguments)
    overlap = min(last, high) - max(first, low)
    # Curves that merely stop early are no finer than the training grid.
    is_finer = arguments.shape[1] > 2 * np.count_nonzero((grid >= first) & (grid <= last)) + 2
    is_default = (first, last, arguments.shape[1]) == (0, 1, len(grid))
    if high == low:
        return False
    if overlap < _LEAST_OVERLAP * (last - first):
        where = "almost wholly outside"
    elif overlap < (0.75 if is_default else _LEAST_OVERLAP * is_finer) * (high - low):
        where = "only a small part of"
    else:
        return False
    warn_user(
        f"These curves run from {first:g} to {last:g}, {where} the interval from {low:g} to "
        f"{high:g} on which {type(estimator).__name__} was fitted and reads them. Give both sets "
        "of curves their arguments in the same units; a bare table runs from 0 to 1, and so does "
        "an FDataGrid without grid_points. If each curve has its own start, use StartAligner.",
        topic="other units",
    )
    return True
