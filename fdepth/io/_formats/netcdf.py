"""NetCDF, through xarray. SciPy reads the classic format, and netCDF4 the one built on HDF5."""

import io
import math
from typing import Any

import numpy as np
import xarray as xr

from fdepth.io._formats.source import Source, damage_reported, import_extra
from fdepth.io._formats.typed import Block
from fdepth.io._limits import MAX_CELLS, MAX_FILE_BYTES, check_size

# Bytes have one too, but the standard counts all their values as valid.
_DEFAULT_FILLS = {
    **dict.fromkeys(("f4", "f8"), 15 * 2.0**119),
    **{"i2": 1 - 2**15, "i4": 1 - 2**31, "i8": 2 - 2**63},
    **{"u2": 2**16 - 1, "u4": 2**32 - 1, "u8": 2**64 - 2},
}


def read_netcdf(source: Source) -> dict[str, Any]:
    """The arrays, each with the vectors along its axes; or the vectors, if there is no array."""
    dataset = _load(source.read())
    vectors = {str(name): v for name, v in dataset.variables.items() if v.ndim == 1}
    bounds = {variable.attrs.get("bounds") for variable in dataset.variables.values()}
    blocks = {}
    for name, array in dataset.data_vars.items():
        array = array.squeeze() if array.ndim > 3 else array
        if array.ndim in (2, 3) and array.dtype.kind in "iuf" and name not in bounds:
            dims = tuple(map(str, array.dims))
            axes = {key: dims.index(v.dims[0]) for key, v in vectors.items() if v.dims[0] in dims}
            ticks = {axes[dim]: vectors[dim].to_numpy() for dim in dims if dim in axes}
            along = {key: vectors[key].to_numpy() for key in axes if key not in dims}
            blocks[str(name)] = Block(array.to_numpy(), dims, ticks, along, axes)
    return blocks or {name: vector.to_numpy() for name, vector in vectors.items()}


def _load(content: bytes) -> xr.Dataset:
    if content.startswith((b"CDF\x01", b"CDF\x02")):
        with damage_reported("NetCDF file"):
            return _decoded(xr.load_dataset(io.BytesIO(content), engine="scipy", decode_cf=False))
    library = import_extra("netCDF4", "netcdf")
    with damage_reported("NetCDF file"), library.Dataset("in memory", memory=content) as file:
        sizes = [(math.prod(v.shape), np.dtype(v.dtype).itemsize) for v in file.variables.values()]
        check_size("values", sum(count for count, _ in sizes), MAX_CELLS)
        check_size("bytes once unpacked", sum(map(math.prod, sizes)), MAX_FILE_BYTES)
        return _decoded(xr.open_dataset(xr.backends.NetCDF4DataStore(file), decode_cf=False).load())


def _decoded(raw: xr.Dataset) -> xr.Dataset:
    """A cell that was never written holds its type's default, which xarray takes for a number."""
    for variable in raw.data_vars.values():
        fill = _DEFAULT_FILLS.get(variable.dtype.str[1:])
        if fill is None or "_FillValue" in variable.attrs:
            continue
        if (is_unwritten := variable.to_numpy() == (fill := variable.dtype.type(fill))).any():
            missing = np.ravel(variable.attrs.setdefault("missing_value", fill))[0]
            variable.variable.data = np.where(is_unwritten, missing, variable).astype(
                variable.dtype
            )
    return xr.decode_cf(raw, decode_timedelta=False).load()
