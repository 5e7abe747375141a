"""The page's figures. Each is small enough to be read on a telephone, and comes as a data URL."""

import base64
import io
import re
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth.cli._figures import label_arguments, value_name
from fdepth.cli._findings import Finding
from fdepth.cli._reference import Reference
from fdepth.functional.curves._curves import Curves
from fdepth.io._roles.axis import Axis
from fdepth.plot._dd import dd_plot
from fdepth.plot._style import INK, color, legend

_SIZE, _SQUARE = (4.4, 3.0), (4.4, 4.2)
_MARGINS = {"left": 0.17, "right": 0.96, "bottom": 0.17, "top": 0.93}
_MOST_VERTICES = 2_000  # more are smaller as pixels
_MOST_TICKS = 14
_LONGEST_NAME = 24
_GREY, _HIGHLIGHT = "#777777", "#F0E442"
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Painter:
    """Draws samples over a reference. The coordinates of points are brought to one scale."""

    def __init__(self, reference: Reference, axis: Axis) -> None:
        self.reference, self.axis = reference, axis
        self.are_points = reference.kind == "points"
        self.center, self.spread = np.zeros(1), np.ones(1)
        if self.are_points:
            bands = reference.bands[..., 0]
            half_range = (bands[:, -1].max(axis=0) - bands[:, 0].min(axis=0)) / 2
            self.center = bands[:, 2].mean(axis=0)
            self.spread = np.where(half_range > 0, half_range, 1)

    def class_picture(self, label: object, curves: Curves | None, channel: int) -> str:
        """The band of a class and some of its curves, on the same scale as every other class."""
        ax = self._axes(channel)
        self._band(ax, label, channel)
        for row in range(0 if curves is None else len(curves)):
            ax.plot(*self._line(curves, row, channel), color=color(0), lw=0.7, alpha=0.5, zorder=2)
        everyone = self._scaled(self.reference.bands[..., channel])
        low, high = np.nanmin(everyone), np.nanmax(everyone)
        if low < high:
            ax.set_ylim(low - 0.2 * (high - low), high + 0.2 * (high - low))
        return _data_url(ax.figure)

    def finding_picture(self, curves: Curves, finding: Finding) -> str:
        channel = finding.channel
        if channel is None:
            channel = self._farthest_channel(curves, finding)
        ax = self._axes(channel)
        self._band(ax, finding.label, channel)
        if finding.rival is not None:
            median = self._scaled(self.reference.band(finding.rival, channel)[2])
            ax.plot(self.reference.arguments, median, color=color(0), **self._median_style("--"))
        if finding.stretch is not None:
            self._highlight(ax, *finding.stretch)
        arguments, values = self._line(curves, finding.row, channel)
        marker = "o" if self.are_points or len(values) < 12 else ""
        ax.plot(arguments, values, color=color(1), lw=1.4, marker=marker, ms=4, zorder=4)
        return _data_url(ax.figure)

    def difference_picture(self, test: xr.Dataset, channel: int) -> str:
        """One channel of the result of `compare_classes`, with a line for each class."""
        ax, at = self._axes(channel), test["argument"].to_numpy()
        style = {"marker": "o", "ms": 4} if self.are_points else {}
        lines = [
            ax.plot(at, line / self.spread, color=color(code), lw=1.1, **style)[0]
            for code, line in enumerate(test["difference"].to_numpy())
        ]
        ax.axhline(0, color=_GREY, lw=0.6)
        for first, last in runs(test["differs"].to_numpy()):
            self._highlight(ax, at[first], at[last])
        legend(ax, list(zip(lines, map(_short, test["label"].to_numpy()), strict=True)))
        ax.set_ylabel("difference")
        return _data_url(ax.figure)

    def difference_map(self, test: xr.Dataset, channel: int) -> str:
        """The same with a row for each class, for more classes than there are colours."""
        ax, labels = self._axes(channel), test["label"].to_numpy()
        ax.figure.set_layout_engine("constrained")
        ax.figure.set_figheight(1.2 + 0.14 * len(labels))
        beyond = (test["difference"] / test["upper"]).where(lambda ratio: abs(ratio) > 1)
        at, rows = test["argument"].to_numpy(), np.arange(len(labels))
        ax.pcolormesh(at, rows, beyond, cmap="RdBu_r", vmin=-2.5, vmax=2.5, rasterized=True)
        ax.set_yticks(rows, list(map(_short, labels)), fontsize="x-small", parse_math=False)
        ax.set(ylabel="", ylim=(len(labels) - 0.5, -0.5))
        return _data_url(ax.figure)

    def _axes(self, channel: int) -> Any:
        names = self.reference.names
        if self.are_points:
            ax = Figure(_SIZE, layout="constrained").add_subplot()
            ticks = range(0, len(names), 1 + len(names) // _MOST_TICKS)
            labels = [_short(names[tick]) for tick in ticks]
            ax.set_xticks(ticks, labels, rotation=45, ha="right", parse_math=False)
            ax.set_xlim(-0.6, len(names) - 0.4)
            name = "scaled value"
        else:
            ax = Figure(_SIZE).subplots(gridspec_kw=_MARGINS)
            label_arguments(ax, self.axis)
            name = _short(value_name(names, channel))
        ax.set_ylabel(name, parse_math=False)
        ax.ticklabel_format(axis="y", scilimits=(-3, 5), useOffset=False)
        ax.tick_params(labelsize="small")
        ax.spines[["top", "right"]].set_visible(False)
        return ax

    def _band(self, ax: Any, label: object, channel: int) -> None:
        at, band = self.reference.arguments, self._scaled(self.reference.band(label, channel))
        for low, high in band[[0, 4]], band[[1, 3]]:
            if self.are_points:
                ax.bar(at, high - low, 0.5, low, color=_GREY, alpha=0.25)
            else:
                ax.fill_between(at, low, high, color=_GREY, alpha=0.25, lw=0)
        ax.use_sticky_edges = False
        ax.plot(at, band[2], color=INK, zorder=3, **self._median_style("-"))

    def _median_style(self, dashes: str) -> dict[str, Any]:
        return {"ls": "", "marker": "_", "ms": 12} if self.are_points else {"ls": dashes, "lw": 1.2}

    def _highlight(self, ax: Any, start: float, stop: float) -> None:
        first, last = self.reference.arguments[[0, -1]]
        margin = 0.4 if self.are_points else 0.008 * (last - first)  # so that one argument shows
        ax.axvspan(start - margin, stop + margin, color=_HIGHLIGHT, alpha=0.35, lw=0, zorder=0)

    def _line(self, curves: Any, row: int, channel: int) -> tuple[Floats, Floats]:
        curve = curves[[row]]
        values = self._scaled(curve.values[0, :, channel])
        return curve.arguments[0, ~np.isnan(values)], values[~np.isnan(values)]

    def _scaled(self, values: Floats) -> Floats:
        return (values - self.center) / self.spread

    def _farthest_channel(self, curves: Curves, finding: Finding) -> int:
        band = self.reference.bands[self.reference.classes.index(str(finding.label))]
        curve, at = curves[[finding.row]], self.reference.arguments
        # Readings beyond the reference count too, against its last median.
        medians = band[2, np.searchsorted(at, curve.arguments[0]).clip(None, len(at) - 1)]
        distances = np.nansum(abs(curve.values[0] - medians), axis=0)
        widths = np.nansum(band[4] - band[0], axis=0)
        return int(np.argmax(distances / np.where(widths, widths, 1)))


def dd_picture(model: Any, X: Any, y: Array, pair: Sequence[object]) -> str:
    ax: Any = Figure(_SQUARE).add_axes((0.17, 0.14, 0.8, 0.83))
    dd_plot(model, X, y, classes=list(pair), ax=ax)
    ax.locator_params(nbins=5)
    for text in ax.xaxis.label, ax.yaxis.label:
        text.set_text(_short(text.get_text(), 2 * _LONGEST_NAME))
    for text in ax.get_legend().get_texts():
        text.set_text(_short(text.get_text()))
    return _data_url(ax.figure)


def runs(mask: Bools) -> Ints:
    """The first and the last position of each run of True, in a row."""
    return np.flatnonzero(np.diff(np.r_[0, mask, 0])).reshape(-1, 2) - np.arange(2)


def _short(label: object, most: int = _LONGEST_NAME) -> str:
    name = str(label)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 - most // 2 :]}"


def _data_url(figure: Figure) -> str:
    """As SVG, whose text the browser sets, so that every script has a font."""
    ax: Any = figure.axes[0]
    vertices = sum(np.size(line.get_xdata()) for line in ax.lines)
    vertices += sum(5 * len(collection.get_offsets()) for collection in ax.collections)
    if vertices > _MOST_VERTICES:
        for artist in *ax.lines, *ax.collections:
            artist.set_rasterized(True)
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "fdepth", "svg.image_inline": True}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(text := io.StringIO(), format="svg", dpi=150, metadata={"Date": None})
    svg = _NOT_XML.sub("?", text.getvalue()).encode(errors="replace")
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()
