"""Which axis of a DataArray, or which level of a panel's index, holds what."""

import re
from collections.abc import Hashable
from typing import Any

import pandas as pd
import xarray as xr

from fdepth._labels.dates import is_date
from fdepth._labels.vocabulary import role

_MANY_COLUMNS = 10  # so many numbered columns are more likely arguments than channels


def labels_along(X: xr.DataArray, dim: Hashable) -> pd.Index | None:
    """The index of `dim`, or else its one coordinate that is named like an argument."""
    if dim in X.coords:
        return X.get_index(dim)
    found = [c for name, c in X.coords.items() if c.dims == (dim,) and role(name) == "argument"]
    return found[0].to_index() if len(found) == 1 else None


def is_indexed_by_argument(row: Any) -> bool:
    """Whether `row` is a Series or DataArray whose labels are times or numbers of its own."""
    labels = labels_along(row, row.dims[0]) if isinstance(row, xr.DataArray) else None
    labels = row.index if isinstance(row, pd.Series) else labels
    if labels is None or len(labels) == 0 or _kind_of(labels) == "names":
        return False
    is_default = labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))
    return not is_default or role(labels.name) == "argument"


def standard_dims(X: xr.DataArray, are_curves: bool) -> tuple[Hashable, ...]:
    """The dims in the order (sample, argument or feature[, channel]); as given, if in doubt."""
    if X.ndim not in (2, 3):
        return X.dims
    channel = (_channel_dim(X),) if X.ndim == 3 else ()
    first, second = (dim for dim in X.dims if dim not in channel)
    if role(second) == "sample":
        # In signal processing a sample is a moment, which its coordinate may show.
        is_moment = _kind(X, second) == "times" and _kind(X, first) != "times"
        is_swapped = role(first) != "sample" and (role(first) is not None or not is_moment)
    else:
        # Points may well be indexed by time, but a curve's arguments are not names.
        is_named = role(second) is None and _kind(X, second) == "names"
        is_swapped = (are_curves or X.ndim == 3) and role(first) == "argument" and is_named
    return (second, first, *channel) if is_swapped else (first, second, *channel)


def _channel_dim(X: xr.DataArray) -> Hashable:
    first, middle, last = X.dims
    if role(last) == "channel":
        return last
    is_taken = role(last) is not None or _kind(X, last) in ("times", "counts")
    for dim in (middle, first):
        is_vague = str(dim).lower().startswith(("feature", "column"))  # as a table's arguments are
        if role(dim) == "channel" and (is_taken or not is_vague):
            return dim
    if role(middle) is None and is_taken and (role(last) or _kind(X, middle) == "names"):
        return middle
    if role(first) is None and {role(middle), role(last)} == {"sample", "argument"}:
        return first
    return last


def _kind(X: xr.DataArray, dim: Hashable) -> str | None:
    labels = labels_along(X, dim)
    return None if labels is None or len(labels) == 0 else _kind_of(labels)


def _kind_of(labels: pd.Index) -> str:
    """Integers are "counts", other possible arguments are "times", and the rest are "names"."""
    if labels.dtype.kind in "iu":
        return "counts"
    first = str(labels[0])
    return "times" if re.match(r"[-+.]?\d", first) or is_date(first) else "names"


def time_level(X: Any) -> int | None:
    """The level of the index that holds the arguments, if `X` is a panel: a row per reading.

    A table with a row per curve may have a MultiIndex too. Only names and types tell the two
    apart here, so that any part of a table is read as the whole is.
    """
    if not (isinstance(X, pd.DataFrame | pd.Series) and isinstance(X.index, pd.MultiIndex)):
        return None
    if X.size == 0 or (isinstance(X, pd.Series) and not pd.api.types.is_numeric_dtype(X)):
        return None
    named = [i for i, name in enumerate(X.index.names) if role(name) == "argument"]
    level = named[-1] if named else X.index.nlevels - 1
    name, times = X.index.names[level], X.index.levels[level]
    columns = X.columns if isinstance(X, pd.DataFrame) else pd.Index([None])
    if _kind_of(times) == "names" or role(name) == "sample":
        return None
    if len(columns) == 1:
        return level
    is_default = columns.equals(pd.RangeIndex(len(columns)))
    if not is_default and all(_kind_of(columns[[i]]) != "names" for i in (0, -1)):
        return None
    if len(columns) >= _MANY_COLUMNS and all(re.search(r"\d", str(c)) for c in columns):
        return level if not is_default and str(name).lower().startswith("time") else None
    return level if named or name is None or _kind_of(times) == "times" else None


def split_panel(X: pd.DataFrame | pd.Series, level: int) -> tuple[Any, pd.Index]:
    """Each reading's curve as a number, and the curves' names in the order of appearance."""
    curves = X.index.droplevel(level)
    codes, names = curves.factorize()
    if (codes < 0).any():
        raise ValueError(f"Row {codes.argmin()} of the panel names no curve. Name it or drop it.")
    return codes, names.set_names(curves.names)
