"""Counting, naming and selecting the points or curves of any input."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._kernels._arrays import Array, Ints
from fdepth._labels.axes import split_panel, standard_dims, time_level

CURVES = "curves"  # stands for the estimator in a function of curves that has none
# The attributes that an estimator hands its input to.
_PARTS = ("depth", "depth_", "estimator", "classifier", "classifier_")


def reads_curves(estimator: Any) -> bool:
    """Whether `estimator`, or the part of it that sees the input first, takes curves."""
    if estimator is None or isinstance(estimator, str):
        return estimator == CURVES
    if hasattr(type(estimator), "interval_"):
        return True
    if steps := getattr(estimator, "steps", None):
        return reads_curves(steps[0][1])
    return any(reads_curves(getattr(estimator, part, None)) for part in _PARTS)


def in_standard_order(X: Any, estimator: Any = None) -> Any:
    """A DataArray with its samples first and its channels last; anything else as it is."""
    if not isinstance(X, xr.DataArray):
        return X
    # Release 0.1 took the first axis for the curves, even if it was time.
    is_old = hasattr(estimator, "_table_grid_") and not hasattr(estimator, "_channel_names_")
    dims = standard_dims(X, reads_curves(estimator) and not is_old)
    fitted = getattr(estimator, "_dims_", [None])
    # Names such as dim_0 only number the axes.
    if set(fitted) == set(X.dims) and not str(fitted[0]).startswith("dim_"):
        dims = tuple(fitted)
    return X if dims == X.dims else X.transpose(*dims)


def by_rows(X: Any, estimator: Any = None) -> Any:
    """`X` in a form whose rows are the samples as `estimator` reads them.

    To an estimator of curves, a panel is a Series of small tables, one for each curve.
    """
    level = time_level(X)
    if level is None or not reads_curves(estimator):
        return in_standard_order(X, estimator)
    codes, names = split_panel(X, level)
    readings = X.set_axis(X.index.get_level_values(level))
    curves = np.empty(len(names), dtype=object)
    for code, curve in readings.groupby(codes):
        curves[code] = curve
    return pd.Series(curves, names)


def count_rows(X: Any, estimator: Any = None) -> int:
    """The number of points or curves in `X`, which need not have a length if it has a shape."""
    if (names := _panel_names(X, reads_curves(estimator))) is not None:
        return len(names)
    X = in_standard_order(X, estimator)
    return X.shape[0] if hasattr(X, "shape") else len(X)


def take_rows(X: Any, rows: Ints, estimator: Any = None) -> Any:
    """Some points or curves of `X`, in the form that `by_rows` gives."""
    X = by_rows(X, estimator)
    if isinstance(X, list | tuple):
        return [X[row] for row in rows]
    return X.iloc[rows] if hasattr(X, "iloc") else X[rows]


def sample_names(X: Any, estimator: Any = None) -> Array | None:
    """The names that `X` gives its points or curves, if any, of a type that NetCDF can hold."""
    return names_in_order(in_standard_order(X, estimator), reads_curves(estimator))


def names_in_order(X: Any, are_curves: bool) -> Array | None:
    """`sample_names` for input that is in standard order."""
    index = row_index(X, are_curves)
    return None if index is None else storable(index)


def row_index(X: Any, are_curves: bool = False) -> pd.Index | None:
    """The labels of the rows of input that is in standard order."""
    if (names := _panel_names(X, are_curves)) is not None:
        return names
    if isinstance(X, pd.DataFrame | pd.Series):
        return X.index
    if isinstance(X, xr.DataArray):
        return X.get_index(X.dims[0]) if X.ndim and X.dims[0] in X.coords else None
    if any(name is not None for name in getattr(X, "sample_names", ())):
        return pd.Index(["" if name is None else name for name in X.sample_names])
    return None


def _panel_names(X: Any, are_curves: bool) -> pd.Index | None:
    level = time_level(X) if are_curves else None
    return None if level is None else split_panel(X, level)[1]


def storable(index: pd.Index) -> Array:
    """Numbers, text and times stay; times with a zone become UTC; all else becomes text."""
    if isinstance(index, pd.DatetimeIndex) and index.tz is not None:
        index = index.tz_convert(None)
    names = np.asarray(index)
    if names.dtype != object or all(isinstance(name, str) for name in names):
        return names
    if all(isinstance(name, datetime.date) for name in names):
        return np.asarray(pd.to_datetime(names, utc=True).tz_convert(None))
    if (inferred := pd.Series(names).infer_objects()).dtype.kind in "biufm":
        return inferred.to_numpy()
    return np.asarray(index.map(str), dtype=object)
