"""Contour lines of a depth: exact polygons where there are such, and otherwise from a mesh."""

from typing import Any

import numpy as np
from matplotlib.contour import ContourSet

from fdepth._core.typing import Floats
from fdepth.depth._any_depth import depths_of
from fdepth.depth._geometry.planar_sample import BlurredSampleError, PlanarSample
from fdepth.depth._median import tukey_median
from fdepth.depth._regions import polygon, region_kind
from fdepth.plot._style import DEPTH_COLORMAP


def draw_contours(
    ax: Any, depth: Any, mesh: tuple[Floats, Floats, Floats], levels: Any, **style: Any
) -> None:
    """Draw the contours of a fitted `depth`, in colours by level unless `style` has its own."""
    u, v, nodes = mesh
    if (exact := _exact_regions(depth, levels)) is None:
        heights = depths_of(depth, nodes).reshape(u.shape)
        top = heights.max()
        drawn = spread_levels(levels, top)
    else:
        top, drawn, regions = exact
    if "colors" not in style:
        style |= {"cmap": DEPTH_COLORMAP, "vmin": 0, "vmax": 1.15 * top}
    if exact is None:
        ax.contour(u, v, heights, drawn, **style)
    elif any(map(len, regions)):
        outlines = [
            [np.vstack([corners, corners[:1]])] if len(corners) else [] for corners in regions
        ]
        ContourSet(ax, drawn, outlines, **style)
    ax.update_datalim(nodes[[0, -1]])
    ax.autoscale_view(tight=True)


def spread_levels(levels: Any, top: float) -> Floats:
    """The depths at which to draw: a whole number of them evenly below `top`, or those given."""
    given = np.asarray(levels)
    if given.dtype.kind in "iuf" and given.size and np.isfinite(given).all():
        if given.ndim or given.dtype.kind == "f":
            return np.unique(given).astype(np.float64)
        if (count := int(given)) > 0:
            return (np.arange(count) + 0.5) / count * (top or 1.0)
    raise ValueError(
        f"levels must be a number of contours, at least 1, or their depths; got {levels!r}."
    )


def _exact_regions(depth: Any, levels: Any) -> tuple[float, Floats, list[Floats]] | None:
    """The greatest depth, the levels and their polygons, for a depth that has exact ones."""
    kind = region_kind(depth)
    if kind == "zonoid":
        points = depth._location_ + np.linalg.solve(depth._whitener_[0].T, depth._columns_[0]).T
    elif kind == "halfspace" and depth.method_ != "random":
        points = depth._samples_[0]
    else:
        return None
    try:
        sample = PlanarSample.of(points)
        top = 1.0 if kind == "zonoid" else tukey_median(points)[1]
        drawn = spread_levels(levels, top)
        # The contour at 0 is the rim of the positive depths, which is the hull.
        regions = [polygon(sample, at, kind) if 0 <= at <= 1 else points[:0] for at in drawn]
    except BlurredSampleError:
        return None
    return top, drawn, regions
