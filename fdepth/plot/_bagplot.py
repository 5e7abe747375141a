"""The bagplot: a boxplot for points in the plane."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from fdepth._core.typing import Floats, PointsLike
from fdepth._core.validation import check_positive
from fdepth._labels.rows import sample_names
from fdepth.depth._bag import Bag, make_bag
from fdepth.depth._median import tukey_median
from fdepth.plot._plane import in_plane
from fdepth.plot._style import INK, color, label_axes, legend, new_axes

_FEWEST_FOR_A_BAG = 15
_MOST_NAMED = 10


def bagplot(
    X: PointsLike, *, factor: float = 3.0, fence: bool = False, ax: Axes | None = None
) -> Axes:
    """Draw the median, the central half and the outliers of a sample of points in the plane.

    The bag is a region of halfspace depth that holds about half of the points, as the box of a
    boxplot does. Enlarging it about the median gives the fence, and the points beyond the fence
    are outliers. The loop is the convex hull of the bag and all other points, and corresponds to
    the whiskers. Up to ten outliers are labelled with their names or row numbers.

    For counts and other values in steps so coarse that the bag does not reach one step from the
    median, the bag is widened by half a step before it is enlarged.

    With fewer than 15 points the fence is too variable to be of use, so the figure shows only
    the median and a line from it to each point.

    Parameters
    ----------
    X : array-like of shape (n, 2)
        The sample.
    factor : float, default=3.0
        How many times larger than the bag the fence is. It must be at least 1.
    fence : bool, default=False
        Whether to draw the fence too.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    fdepth.depth_median : The median that is marked.
    fdepth.depth_region : The regions between which the bag is interpolated.
    fdepth.DepthOutlierDetector : Outliers in any dimension, at a chosen rate of false alarms.

    References
    ----------
    Rousseeuw, P. J., Ruts, I. and Tukey, J. W. (1999). The bagplot: a bivariate boxplot. The
    American Statistician 53, 382–387. https://doi.org/10.1080/00031305.1999.10474494

    Examples
    --------
    >>> from fdepth import plot
    >>> X = [[row, column] for row in range(5) for column in range(5)] + [[20, 3]]
    >>> [label.get_text() for label in plot.bagplot(X).texts]
    ['25']
    """
    if check_positive("factor", factor) < 1:
        raise ValueError(f"factor must be at least 1, or the fence is in the bag; got {factor!r}.")
    points, axis_names = in_plane(X)
    median, _ = tukey_median(points)
    bag = make_bag(points, median, float(factor)) if len(points) >= _FEWEST_FOR_A_BAG else None

    ax = new_axes(ax)
    is_outlier = np.zeros(len(points), bool) if bag is None else bag.is_outlier
    ax.scatter(*points[~is_outlier].T, s=7, color=INK, alpha=0.6, linewidths=0, zorder=2)
    style: dict[str, Any] = {"marker": "P", "s": 90, "fc": "white", "ec": INK, "zorder": 4}
    entries: list[tuple[Any, object]] = [(ax.scatter(*median, label="median", **style), "median")]
    if bag is None:
        ax.add_collection(LineCollection([[median, point] for point in points], color=color(0)))
    else:
        entries += _draw_polygons(ax, bag, fence)
    if is_outlier.any():
        names = np.arange(len(points)) if (given := sample_names(X)) is None else given
        entries.append(_draw_outliers(ax, points[is_outlier], names[is_outlier]))
    label_axes(ax, *axis_names)
    legend(ax, entries)
    return ax


def _draw_polygons(ax: Any, bag: Bag, with_fence: bool) -> list[tuple[Any, object]]:
    parts = [
        ("bag", bag.corners, {"fc": (color(0), 0.45), "ec": color(0), "lw": 1.4}),
        ("loop", bag.loop, {"fc": (color(0), 0.13), "ec": (color(0), 0.4), "lw": 0.8}),
    ]
    if with_fence:
        parts.append(("fence", bag.fence, {"fc": "none", "ec": INK, "ls": ":", "lw": 1.0}))
    return [(ax.fill(*corners.T, label=name, **style)[0], name) for name, corners, style in parts]


def _draw_outliers(ax: Any, points: Floats, names: Any) -> tuple[Any, object]:
    stars = ax.scatter(*points.T, marker="*", s=55, color=color(1), linewidths=0, label="outliers")
    if len(points) <= _MOST_NAMED:
        named: dict[tuple[float, ...], list[str]] = {}  # tied points share a label
        for point, name in zip(points, names, strict=True):
            named.setdefault(tuple(point), []).append(str(name))
        for place, tied in named.items():
            style = {"textcoords": "offset points", "fontsize": "x-small", "parse_math": False}
            ax.annotate(", ".join(tied), place, (4, 3), **style)
    return stars, f"outliers ({len(points)})"
