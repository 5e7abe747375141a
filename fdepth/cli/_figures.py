"""The commands' figures. Importing this module imports matplotlib."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from fdepth._core.typing import Array, Floats
from fdepth.cli._findings import Finding
from fdepth.cli._inputs import kind_of, sample_index
from fdepth.cli._names import told_apart
from fdepth.cli._reference import part_names
from fdepth.functional.curves._input import as_curves
from fdepth.io._layouts.reading import Reading
from fdepth.io._roles.axis import Axis
from fdepth.plot._contours import depth_contours
from fdepth.plot._curves import curves
from fdepth.plot._dd import dd_plot

_CLASSES_IN_FIGURE = 5
_MOST_NAMED = 10
_MOST_PANELS = 8
_CURVES_SIZE, _PLANE_SIZE = (7, 4.4), (5.6, 5)


def draw_depth_space(path: Path, model: Any, X: Any, y: Array | None) -> None:
    classes = model.classes_[:_CLASSES_IN_FIGURE].tolist()
    side = max(5.0, 2.7 * (len(classes) - 1))
    dd_plot(model, X, y, classes=classes, ax=(ax := _axes((side, side))))
    ax.figure.savefig(path, dpi=150)


def draw_depths(path: Path, X: Any, depth: Any, values: Floats) -> None:
    if kind_of(X) == "curves":
        curves(X, depth=values, ax=(ax := _axes(_CURVES_SIZE)))
    else:
        depth_contours(X, depth, ax=(ax := _axes(_PLANE_SIZE)))
    ax.figure.savefig(path, dpi=150)


def draw_outliers(path: Path, reading: Reading, findings: list[Finding]) -> None:
    X, names = reading.data, np.array(told_apart(sample_index(reading.data)))
    if kind_of(X) == "curves":
        figure = _outlying_curves(reading, findings)
    else:
        depth_contours(X, "projection", ax=(ax := _axes(_PLANE_SIZE)))
        rows, figure = [finding.row for finding in findings], ax.figure
        points = np.asarray(X)[rows]
        ax.scatter(*points.T, s=70, facecolors="none", edgecolors="crimson", zorder=5)
        for name, point in zip(names[rows][:_MOST_NAMED], points, strict=False):
            ax.annotate(str(name), point, (6, 4), textcoords="offset points", parse_math=False)
    figure.savefig(path, dpi=150)


def _outlying_curves(reading: Reading, findings: list[Finding]) -> Figure:
    """A panel for each channel that a reason names, with the curves whose reason names it."""
    X, named = reading.data, {finding.row: finding.channel or 0 for finding in findings}
    channels = list(dict.fromkeys(named.values()))[:_MOST_PANELS] or [0]
    names = np.array(told_apart(sample_index(X)))  # as in the list, not counted from 0
    sample: Any = replace(as_curves(X), names=names)
    width, height = _CURVES_SIZE
    figure = Figure((width, max(height, 2.6 * len(channels))), layout="constrained")
    for panel, channel in enumerate(channels, 1):
        ax = figure.add_subplot(len(channels), 1, panel)
        rows = [row for row in range(len(names)) if named.get(row, channel) == channel]
        flagged = np.isin(rows, list(named))
        # The band is that of the quartiles: the screen's deepest curve need not lie in the middle.
        curves(sample[rows], outliers=flagged, channel=channel, ax=ax)
        label_arguments(ax, reading.account.axis)
        ax.set_ylabel(value_name(part_names(X), channel), parse_math=False)
    return figure


def value_name(channels: list[str], channel: int) -> str:
    return "value" if channels == ["channel 1"] else channels[channel]


def label_arguments(ax: Any, axis: Axis) -> None:
    """Write the horizontal axis as the file does."""
    title = {"date": "date", "clock": "time", "duration": "time"}.get(axis.kind, "argument")
    if axis.kind in ("date", "clock", "duration"):
        # Our days count from matplotlib's own epoch.
        ax.xaxis.set_major_locator(locator := AutoDateLocator(minticks=3, maxticks=7))
        ax.xaxis.set_major_formatter(
            ConciseDateFormatter(locator)
            if axis.kind == "date"
            else lambda argument, _: axis.spell(argument)
        )
    title = axis.header or title
    if axis.unit not in title:
        title += f" ({axis.unit})"
    ax.set_xlabel(title, parse_math=False)


def _axes(size: tuple[float, float]) -> Any:
    return Figure(size, layout="constrained").add_subplot()
