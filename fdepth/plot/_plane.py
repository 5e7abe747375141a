"""Points in the plane, and the mesh on which figures evaluate a depth about them."""

from typing import Any

import numpy as np
import xarray as xr
from sklearn.utils import check_array

from fdepth._core.typing import Floats
from fdepth._core.validation import check_integer
from fdepth._labels.rows import in_standard_order
from fdepth.plot._style import mesh


def in_plane(X: Any) -> tuple[Floats, tuple[Any, Any]]:
    """The checked points, (n, 2), and the names of their two coordinates."""
    X = in_standard_order(X)
    points = check_array(X, dtype=np.float64, order="C", copy=True)
    if points.shape[1] != 2:
        raise ValueError(
            f"This figure needs points in the plane, but these have {points.shape[1]} "
            "dimension(s). Choose two columns or, for curves, L + S = 2."
        )
    if isinstance(X, xr.DataArray) and X.dims[1] in X.coords:
        X = X.to_pandas()
    first, second = getattr(X, "columns", ["column 0", "column 1"])
    return points, (first, second)


def mesh_around(points: Floats, resolution: Any) -> tuple[Floats, Floats, Floats]:
    """`mesh` over the points' box and a margin."""
    nodes = check_integer("resolution", np.asarray(resolution)[()], 2)
    extent = np.ptp(points, axis=0)
    margin = np.where(extent > 0, 0.08 * extent, 1.0)
    return mesh(points.min(axis=0) - margin, points.max(axis=0) + margin, nodes)
