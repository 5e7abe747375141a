"""Bands of curves, and the envelope of the test between classes."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Patch

from fdepth._core.typing import Bools, CurvesLike, Floats
from fdepth.functional.curves._input import check_curves
from fdepth.inference._sample import Sample
from fdepth.plot._curves import curve_line
from fdepth.plot._importance import shade
from fdepth.plot._style import (
    INK,
    check_position,
    color,
    emptiest_corner,
    label_axes,
    legend,
    new_axes,
)

_SIZE = (6.4, 4.0)


def band(
    result: xr.Dataset,
    X: CurvesLike | None = None,
    *,
    channel: int | str = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draw a central band or a prediction band, and optionally curves over it.

    Parameters
    ----------
    result : Dataset
        What :func:`fdepth.central_band` or :func:`fdepth.prediction_band` returned.
    X : curves, optional
        Curves to hold against the band. Those that leave it in this channel stand out. An array
        without arguments is read on those of the band, which rise.
    channel : int or str, default=0
        The position or the name of the channel to draw.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    curves : Curves by class, by depth or as outliers.

    Examples
    --------
    >>> from fdepth import central_band, datasets, plot
    >>> X = datasets.load_growth().data
    >>> plot.band(central_band(X), X).get_xlabel()
    'age (years)'
    """
    part, place = _one_channel(result, channel, "median", "central_band or prediction_band")
    grid, lower, upper = (part[name].to_numpy() for name in ("argument", "lower", "upper"))
    lines = [] if X is None else _lines(X, result, place)
    ax = new_axes(ax, _SIZE)
    name = f"{100 * result.attrs['coverage']:.3g}% band" if "coverage" in result.attrs else "band"
    entries = [
        (ax.fill_between(grid, lower, upper, color=color(0), alpha=0.25, lw=0), name),
        (ax.plot(grid, part["median"], color=color(0), linewidth=1.8, zorder=3)[0], "median"),
    ]
    leaves = np.array([_is_outside(line, grid, lower, upper).any() for line in lines], bool)
    for rows, ink, name in [(~leaves, INK, "inside"), (leaves, color(1), "leaving it")]:
        if rows.any():
            alpha = np.clip(2 / np.sqrt(rows.sum()), 0.1, 0.9)
            chosen = [lines[row] for row in np.flatnonzero(rows)]
            drawn = ax.add_collection(LineCollection(chosen, colors=ink, lw=0.7, alpha=alpha))
            entries.append((drawn, f"{name} ({rows.sum()})"))
    ax.autoscale_view()
    edges = [np.column_stack([grid, edge])[~np.isnan(edge)] for edge in (lower, upper)]
    legend(ax, entries, emptiest_corner([*lines, *edges]))
    label_axes(ax, *_axis_names(part))
    return ax


def class_differences(
    result: xr.Dataset, *, channel: int | str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw how far each class's mean lies from the others', and shade where they differ.

    Each difference lies over its envelope, within which chance alone would keep it. Of two
    classes, only the second's difference from the first is drawn.

    Parameters
    ----------
    result : Dataset
        What :func:`fdepth.compare_classes` returned.
    channel : int or str, optional
        The position or the name of the channel to draw. By default it is the one in which the
        classes differ at the most arguments.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    curves : The curves themselves, coloured by class.

    Examples
    --------
    >>> from fdepth import compare_classes, datasets, plot
    >>> X, y = datasets.load_growth(return_X_y=True)
    >>> plot.class_differences(compare_classes(X, y, random_state=0)).get_title()
    'p = 0.0005'
    """
    if channel is None:
        has_choice = isinstance(result, xr.Dataset) and "differs" in result
        channel = int(result["differs"].sum("argument").to_numpy().argmax()) if has_choice else 0
    part, _ = _one_channel(result, channel, "differs", "compare_classes")
    grid, labels = part["argument"].to_numpy(), part["label"].to_numpy()
    is_pair = len(labels) == 2
    ax = new_axes(ax, _SIZE)
    entries: list[tuple[Any, object]] = []
    for code in range(is_pair, len(labels)):
        own = part.isel(label=code)
        ax.fill_between(grid, own["lower"], own["upper"], color=color(code), alpha=0.15, lw=0)
        line = ax.plot(grid, own["difference"], color=color(code), linewidth=1.6)[0]
        entries.append((line, f"{labels[code]} − {labels[0] if is_pair else 'the others'}"))
    # Where a class has hardly any curves, its envelope would dwarf all else.
    height = max(1.1 * float(abs(part["difference"]).max()), 3 * float(part["upper"].median()))
    if height > 0:
        ax.set_ylim(np.clip(ax.get_ylim(), -height, height))
    ax.axhline(0, color=INK, linewidth=0.6)
    entries.append((Patch(facecolor=color(1) if is_pair else INK, alpha=0.15), "range of chance"))
    if part["differs"].any():
        entries += shade(ax, grid, 0.4 * part["differs"].to_numpy(), "the classes differ")
    legend(ax, entries)
    argument, value = _axis_names(part)
    label_axes(ax, argument, f"difference in mean {value}", f"p = {float(part['p_value']):.2g}")
    return ax


def _one_channel(result: Any, channel: Any, variable: str, source: str) -> tuple[xr.Dataset, int]:
    if not (isinstance(result, xr.Dataset) and {variable, "lower", "upper"} <= set(result)):
        raise ValueError(f"result must be the Dataset that {source} returns.")
    names = _channel_names(result)
    if isinstance(channel, str) and channel not in names:
        raise ValueError(f"No channel is called {channel!r}. Give one of the names, or a position.")
    place = names.index(channel) if isinstance(channel, str) else channel
    place = check_position("channel", place, len(names))
    return result.isel(channel=place, missing_dims="ignore"), place


def _channel_names(result: xr.Dataset) -> list[Any]:
    return np.atleast_1d(result.coords.get("channel", [None])).tolist()


def _axis_names(part: xr.Dataset) -> tuple[str, str]:
    channel = (
        part["channel"].item()
        if "channel" in part.coords
        else part.attrs.get("value_name", "value")
    )
    value = channel if isinstance(channel, str) else f"value in channel {channel}"
    return part["argument"].attrs.get("long_name", "argument"), value


def _lines(X: Any, result: xr.Dataset, place: int) -> list[Floats]:
    """The curves in the band's channel, read as an estimator that was fitted to the band would."""
    model = result["upper"].fillna(0).expand_dims("sample").transpose("sample", "argument", ...)
    curves = check_curves(Sample.read(model, "plot.band").reader, X, reset=False)
    return [curve_line(curves, row, place, False) for row in range(len(curves))]


def _is_outside(line: Floats, grid: Floats, lower: Floats, upper: Floats) -> Bools:
    at, values = line.T
    low, high = (np.interp(at, grid, edge, np.nan, np.nan) for edge in (lower, upper))
    return (values < low) | (values > high)
