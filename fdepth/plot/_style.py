"""Colours, markers, axes and text that all figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fdepth._core.typing import Floats

# Okabe and Ito's palette stays distinct under the common forms of colour blindness.
_COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
_MARKERS = "os^Dv<>P"
DEPTH_COLORMAP = "viridis"
INK = "#222222"


def color(code: int) -> str:
    return _COLORS[code % len(_COLORS)]


def check_position(name: str, value: Any, count: int) -> int:
    """Return `value` as an int, or raise unless it is a position among `count` things."""
    number = np.asarray(value)
    if number.ndim or number.dtype.kind not in "iu" or not 0 <= number < count:
        raise ValueError(f"{name} must be from 0 to {count - 1}; got {value!r}.")
    return int(number)


def new_axes(ax: Any, size: tuple[float, float] = (5.2, 4.4), **options: Any) -> Any:
    """`ax`, or the axes of a new figure."""
    return ax if ax is not None else _subplots(figsize=size, subplot_kw=options)


def new_grid(ax: Any, rows: int, columns: int, cell: float) -> Any:
    """A (rows, columns) array of axes: new, as given, or in the place of a single one."""
    if ax is None:
        size = (cell * columns + 0.6, cell * rows + 0.2)
        return _subplots(rows, columns, figsize=size, squeeze=False)
    if np.size(ax) == rows * columns:
        return np.reshape(ax, (rows, columns))
    if np.ndim(ax) > 0:
        raise ValueError(f"This figure needs {rows} × {columns} axes, or one; got {np.size(ax)}.")
    grid = ax.get_subplotspec().subgridspec(rows, columns)
    ax.set_visible(False)
    return grid.subplots(squeeze=False)


def _subplots(*grid: int, **options: Any) -> Any:
    from matplotlib import pyplot  # choosing a backend is not for callers who bring their axes

    return pyplot.subplots(*grid, layout="constrained", **options)[1]


def scatter_class(ax: Any, points: Floats, code: int) -> Any:
    return ax.scatter(
        *points.T,
        s=float(np.clip(400 / np.sqrt(len(points) + 1), 5, 22)),
        color=color(code),
        marker=_MARKERS[code % len(_MARKERS)],
        alpha=0.75,
        linewidths=0,
        zorder=2,
    )


def label_axes(ax: Any, x: object, y: object, title: str | None = None) -> None:
    """Users' names are shown as they are, never as mathtext."""
    ax.set_xlabel(str(x), parse_math=False)
    ax.set_ylabel(str(y), parse_math=False)
    if title is not None:
        ax.set_title(title, parse_math=False, fontsize="medium")


def legend(ax: Any, entries: Sequence[tuple[Any, object]], loc: str = "best") -> None:
    """A legend of (handle, name) pairs, in which names may hold ``$`` or start with ``_``."""
    handles = [handle for handle, _ in entries]
    columns = 1 + (len(entries) - 1) // 10
    box = ax.legend(handles, [" "] * len(entries), fontsize="small", ncols=columns, loc=loc)
    for text, (_, name) in zip(box.get_texts(), entries, strict=True):
        text.set(text=str(name), parse_math=False)


def emptiest_corner(lines: list[Floats]) -> str:
    """Where a legend hides least; matplotlib's own choice overlooks collections of lines."""
    points = np.concatenate(lines)
    if not len(points):
        return "best"
    counts = np.histogram2d(points[:, 0], points[:, 1], bins=3)[0][::2, ::2]
    return ("lower left", "upper left", "lower right", "upper right")[counts.argmin()]


def mesh(low: Any, high: Any, resolution: int) -> tuple[Floats, Floats, Floats]:
    """The two coordinates of a square mesh over a box, and its nodes as points."""
    u, v = np.meshgrid(*np.linspace(low, high, resolution).T)
    return u, v, np.column_stack([u.ravel(), v.ravel()])


def draw_boundary(ax: Any, u: Floats, v: Floats, sides: Floats) -> list[tuple[Any, str]]:
    """The curve on which `sides` changes sign, and its entry for a legend."""
    from matplotlib.lines import Line2D

    if not np.nanmin(sides) < 0 < np.nanmax(sides):
        return []
    ax.contour(u, v, sides.reshape(u.shape), [0], colors=INK, linewidths=1.4, zorder=3)
    return [(Line2D([], [], color=INK, linewidth=1.4), "boundary")]
