"""Depths in the classes as a labelled array."""

from numbers import Real
from typing import Any

import numpy as np
import xarray as xr

from fdepth._core.typing import Array


def labelled_space(
    depths: Any, classes: Array, names: Array | None, attrs: dict[str, Any]
) -> xr.DataArray:
    """Depths as a DataArray whose attrs every NetCDF format can hold."""
    return xr.DataArray(
        depths,
        dims=("sample", "label"),
        coords={"sample": np.arange(len(depths)) if names is None else names, "label": classes},
        name="depth",
        attrs={name: _storable(value) for name, value in attrs.items()},
    )


def _storable(value: Any) -> Any:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return value if is_number and abs(value) < 2**31 else str(value)
