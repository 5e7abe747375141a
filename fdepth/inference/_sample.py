"""From any form of curves to values on one grid, and from results on that grid to a Dataset."""

from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

import numpy as np
import xarray as xr

from fdepth._core.typing import Array, Floats
from fdepth.functional.curves._base import CurveEstimator
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves


@dataclass(frozen=True)
class Sample:
    """Curves, and their `values`, (n, T, p), on the `grid`: NaN beyond each curve's own ends.

    `reader` stands for the calling function wherever a check of input wants an estimator.
    """

    curves: Curves
    grid: Floats
    values: Floats
    reader: Any
    argument_name: str | None

    @classmethod
    def read(cls, X: Any, function: str) -> Self:
        reader = type(function, (CurveEstimator,), {"_handles_gaps": True})()
        curves = check_curves(reader, X, reset=True)
        grid = reader.grid_points_
        values = curves.values_at(grid)
        if not curves.is_complete:
            values[~curves.reaches(grid)] = np.nan
        return cls(curves, grid, values, reader, getattr(X, "argument_names", [None])[0])

    def dataset(self, variables: dict[str, Array], **attrs: Any) -> xr.Dataset:
        """Arrays of shape ([label,] T, p) along the argument, and the channel if p > 1."""
        dims, p = ("label", "argument", "channel"), self.curves.n_channels
        coords = {"argument": self.grid, "channel": self.curves.channels or np.arange(p)}
        result = xr.Dataset({k: (dims[-v.ndim :], v) for k, v in variables.items()}, coords, attrs)
        if self.argument_name:
            result["argument"].attrs["long_name"] = self.argument_name
        if p == 1 and self.curves.channels:
            result.attrs["value_name"] = str(self.curves.channels[0])
        return result if p > 1 else result.squeeze("channel", drop=True)


def quantiles(values: Floats, levels: Floats) -> Floats:
    """`np.nanquantile` along the first axis, which loops in Python and warns of empty columns."""
    ordered, last = np.sort(values, axis=0), np.maximum((~np.isnan(values)).sum(axis=0) - 1, 0)
    places = np.multiply.outer(levels, last)
    low, high = (np.take_along_axis(ordered, f(places).astype(int), 0) for f in (np.floor, np.ceil))
    return low + places % 1 * (high - low)


def check_share(name: str, value: Any, *, allow_one: bool = False) -> float:
    """Return `value` as a float, or raise unless it is above 0 and below 1."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and (0 < value < 1 or (allow_one and value == 1))):
        limit = "at most" if allow_one else "below"
        raise ValueError(f"{name} must be a share above 0 and {limit} 1; got {value!r}.")
    return float(value)
