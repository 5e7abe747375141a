"""Curves, by class, by depth or as outliers."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator

from fdepth._core.estimators import fresh_copy
from fdepth._core.typing import Array, CurvesLike, DepthLike, Floats, Labels
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import as_curves
from fdepth.functional.discretizers._componentwise import ComponentwiseTransform
from fdepth.functional.discretizers._ls import LSTransform, cuts
from fdepth.plot._flagged import draw_band, draw_flagged, flagged_rows
from fdepth.plot._importance import importance_profile, shade
from fdepth.plot._style import (
    DEPTH_COLORMAP,
    INK,
    check_position,
    color,
    emptiest_corner,
    label_axes,
    legend,
    new_axes,
)


def curves(
    X: CurvesLike,
    y: Labels | None = None,
    *,
    depth: DepthLike | ArrayLike | None = None,
    slopes: bool = False,
    model: BaseEstimator | None = None,
    channel: int = 0,
    importance: ArrayLike | None = None,
    outliers: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw curves, coloured by class, shaded by depth, or as outliers over a central band.

    Parameters
    ----------
    X : curves
        The curves to draw, in any form that the estimators take.
    y : array-like of shape (n,), optional
        The labels by which to colour the curves.
    depth : depth of curves or array-like of shape (n,), optional
        A depth, or each curve's value of one, by which to shade the curves instead. Together
        with `outliers`, it chooses the curves of the central band.
    slopes : bool, default=False
        Whether to draw the curves' slopes in place of their values.
    model : estimator, optional
        A fitted LS or componentwise classifier or transform, whose intervals or points are marked.
    channel : int, default=0
        Which value of vector-valued curves to draw.
    importance : DataArray or array-like, optional
        The result of :meth:`fdepth.LSEnsembleClassifier.importance`, or one number for each
        argument. The background is darkest where it is greatest, and clear where it is zero or
        less. Several curves' importances are averaged.
    outliers : array-like of shape (n,), optional
        True for each flagged curve, or the -1 and 1 that an outlier detector predicts. Only the
        flagged curves are drawn as lines, and up to six of them are named. The others appear as
        their range, their median and a central band. That is their :func:`fdepth.central_band` if
        `depth` is given, and otherwise lies between their quartiles at each argument.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    band : A central band or a prediction band.
    dd_plot : The same curves as points in their depth space.
    bagplot : The central region and the outliers of points in the plane.

    Examples
    --------
    >>> from fdepth import LSTransform, datasets, plot
    >>> X, y = datasets.load_growth(return_X_y=True)
    >>> ax = plot.curves(X, y, slopes=True, model=LSTransform(1, 4).fit(X))
    >>> len(ax.lines)
    5
    """
    if y is not None and (depth is not None or outliers is not None):
        raise ValueError(
            "Curves are coloured by class, or else by depth and as outliers: pass y or those, "
            "not both."
        )
    data = as_curves(X)
    channel = check_position("channel", channel, data.n_channels)
    if hasattr(depth, "fit"):
        fitted = fresh_copy(depth, seed=0)
        fitted.fit(X)
        depth = fitted.transform(X)
    given: Any = depth if y is None else y
    keys = np.zeros(len(data)) if given is None else np.ravel(given)
    if len(keys) != len(data):
        raise ValueError(f"There are {len(data)} curves but {len(keys)} labels or depths.")
    flagged = None if outliers is None else flagged_rows(outliers, len(data))
    grid = data.common_grid()
    profile = None if importance is None else importance_profile(importance, grid, channel)

    ax = new_axes(ax, (6.4, 4.0))
    lines = [curve_line(data, row, channel, slopes) for row in range(len(data))]
    entries: list[tuple[Any, object]] = []
    if flagged is not None:
        rows, others = np.flatnonzero(flagged), np.flatnonzero(~flagged)
        names = [f"curve {row}" if data.names is None else data.names[row] for row in rows]
        at = (grid[1:] + grid[:-1]) / 2 if slopes else grid
        depths = None if depth is None else keys[others].astype(np.float64)
        entries += draw_band(ax, at, [lines[row] for row in others], depths)
        entries += draw_flagged(ax, [lines[row] for row in rows], names)
    elif depth is not None:
        _draw_by_depth(ax, lines, keys)
    else:
        classes = _draw_by_class(ax, lines, keys)
        entries += classes if y is not None else []
    ax.autoscale_view()
    if model is not None:
        entries += _mark(ax, getattr(model, "transformer_", model), slopes)
    if profile is not None:
        entries += shade(ax, *profile, "importance")
    if entries:
        legend(ax, entries, emptiest_corner(lines))
    argument = getattr(X, "argument_names", [None])[0] or "argument"
    value = getattr(X, "coordinate_names", [None] * data.n_channels)[channel] or "value"
    label_axes(ax, argument, f"slope of {value}" if slopes else value)
    return ax


def _draw_by_depth(ax: Any, lines: list[Floats], depths: Floats) -> None:
    ranks = np.argsort(np.argsort(depths))
    order = np.argsort(np.abs(ranks - len(depths) / 2))  # the deepest and the outlying on top
    drawn = LineCollection([lines[i] for i in order], array=depths[order], linewidths=0.9)
    drawn.set_cmap(DEPTH_COLORMAP)
    ax.figure.colorbar(drawn, ax=ax, label="depth")
    ax.add_collection(drawn)


def _draw_by_class(ax: Any, lines: list[Floats], y: Array) -> list[tuple[Any, object]]:
    labels, codes = np.unique(y, return_inverse=True)
    order = np.random.default_rng(0).permutation(len(lines))  # no class hides another
    drawn = LineCollection([lines[i] for i in order], colors=list(map(color, codes[order])))
    drawn.set(linewidths=0.9, alpha=np.clip(6 / np.sqrt(len(lines)), 0.15, 0.9))
    ax.add_collection(drawn)
    return [(Line2D([], [], color=color(k)), label) for k, label in enumerate(labels)]


def curve_line(data: Curves, row: int, channel: int, slopes: bool) -> Floats:
    """One curve's readings, or the slopes between them, as points (k, 2)."""
    values = data.values[row, :, channel]
    observed = ~np.isnan(values)
    t, v = data.arguments[row if len(data.arguments) > 1 else 0][observed], values[observed]
    if slopes:
        t, v = (t[1:] + t[:-1]) / 2, np.diff(v) / np.diff(t)
    return np.column_stack([t, v])


def _mark(ax: Any, transform: Any, slopes: bool) -> list[tuple[Any, object]]:
    if isinstance(transform, ComponentwiseTransform):
        places, name = transform.points_, "chosen points"
    elif isinstance(transform, LSTransform):
        letter, count = ("S", transform.n_slope) if slopes else ("L", transform.n_location)
        at, left, right = cuts(transform.interval_, count, transform.mode)
        places, name = at[np.union1d(left, right)], f"{letter} = {count}"
    else:
        raise ValueError("model must be a fitted LS or componentwise classifier or transform.")
    marks = [ax.axvline(place, color=INK, linestyle=":", linewidth=1) for place in places]
    return [(marks[0], name)] if marks else []
