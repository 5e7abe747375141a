"""Shading that shows how much each part of the curves matters."""

import itertools
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import Patch

from fdepth._core.typing import Floats

_SHADE = "#F0E442"  # the one colour of the palette that no class has
_DARKEST = 0.9


def importance_profile(importance: Any, grid: Floats, channel: int) -> tuple[Floats, Floats]:
    """Ascending arguments and one channel's importance there, as a share of the greatest."""
    if not isinstance(importance, xr.DataArray):
        values = np.asarray(importance, dtype=np.float64)
        importance = xr.DataArray(values, dims=["argument", "channel", *"abc"][: values.ndim])
    if "sample" in importance.dims:
        importance = importance.mean("sample")
    if "argument" not in importance.dims or set(importance.dims) - {"argument", "channel"}:
        raise ValueError(
            f"importance must have the dims ([sample,] argument[, channel]); got {importance.dims}."
        )
    table = importance.transpose("argument", ...).to_numpy().astype(np.float64)
    table = table.reshape(len(table), -1)
    arguments = importance["argument"].to_numpy() if "argument" in importance.coords else grid
    if len(arguments) != len(table) or ("channel" in importance.dims and channel >= table.shape[1]):
        raise ValueError(
            f"importance has {len(table)} argument(s) and {table.shape[1]} channel(s), but the "
            f"figure shows channel {channel} at {len(grid)} argument(s)."
        )
    if not np.isfinite(table).all():
        raise ValueError("importance must be finite, but it holds NaN or infinity.")
    # All channels share one scale, so that their figures can be compared.
    shares = table.clip(0)[:, channel if table.shape[1] > 1 else 0] / (table.clip(0).max() or 1.0)
    order = np.argsort(arguments)
    return arguments[order].astype(np.float64), shares[order]


def shade(ax: Any, arguments: Floats, shares: Floats, name: str) -> list[tuple[Any, object]]:
    """Draw a stripe behind each argument, the darker the greater its share."""
    edges = np.concatenate([arguments[:1], (arguments[1:] + arguments[:-1]) / 2, arguments[-1:]])
    corners = itertools.pairwise(edges)
    stripes = PolyCollection(
        [[(left, 0), (right, 0), (right, 1), (left, 1)] for left, right in corners],
        facecolors=to_rgba_array([_SHADE] * len(shares), _DARKEST * shares),
        linewidths=0,
        antialiaseds=False,  # or seams show between the stripes
        transform=ax.get_xaxis_transform(),
        zorder=0,
    )
    ax.add_collection(stripes, autolim=False)
    return [(Patch(facecolor=_SHADE, alpha=_DARKEST * (shares.max() or 1)), name)]
