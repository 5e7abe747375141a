"""Flagged curves over the band that the other curves fill."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth.inference._central import deepest_envelope
from fdepth.plot._style import INK, color

_MOST_NAMED = 6  # beyond this the palette repeats, and a legend would hide the curves


def flagged_rows(outliers: Any, n: int) -> Bools:
    """Which of `n` curves are flagged, from a mask or from a detector's labels of -1 and 1."""
    flags = np.asarray(outliers)
    if flags.shape != (n,) or not (flags.dtype == bool or np.isin(flags, (-1, 1)).all()):
        raise ValueError(
            f"outliers must hold one value for each of the {n} curves: True or -1 for a flagged "
            f"curve, and False or 1 for any other. Got shape {flags.shape} of type {flags.dtype}."
        )
    return flags if flags.dtype == bool else flags == -1


def draw_band(
    ax: Any, grid: Floats, lines: Sequence[Floats], depths: Floats | None
) -> list[tuple[Any, object]]:
    """Draw the range, the central half and the median of `lines`; return the legend's entries.

    Without `depths`, these are the quartiles at each argument. A curve counts only between its
    own first and last argument.
    """
    values = np.full((len(lines), len(grid)), np.nan)
    for row, line in zip(values, lines, strict=True):
        if len(line):
            row[:] = np.interp(grid, line[:, 0], line[:, 1], left=np.nan, right=np.nan)
    seen = ~np.isnan(values).all(axis=0)
    if not seen.any():
        return []
    grid, values = grid[seen], values[:, seen]
    if depths is None:
        low, median, high = np.nanquantile(values, [0.25, 0.5, 0.75], axis=0)
    else:
        low, median, high = deepest_envelope(values, depths, 0.5)
    whole = np.fmin.reduce(values), np.fmax.reduce(values)
    return [
        (ax.fill_between(grid, *whole, color=INK, alpha=0.1, lw=0), "curves not flagged"),
        (ax.fill_between(grid, low, high, color=INK, alpha=0.22, lw=0), "their central half"),
        (ax.plot(grid, median, color=INK, linewidth=1.4)[0], "their median"),
    ]


def draw_flagged(
    ax: Any, lines: Sequence[Floats], names: Sequence[object]
) -> list[tuple[Any, object]]:
    """Draw the flagged curves, each in its own colour if they are few enough to be named."""
    are_few = len(lines) <= _MOST_NAMED
    handles = [
        ax.plot(*line.T, color=color(k if are_few else 1), linewidth=1.1 if are_few else 0.8)[0]
        for k, line in enumerate(lines)
    ]
    if are_few:
        return list(zip(handles, names, strict=True))
    return [(handles[0], f"flagged ({len(lines)})")]
