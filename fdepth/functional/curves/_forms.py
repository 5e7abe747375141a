"""Every accepted form of curves, taken apart into values, arguments and labels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from skfda.representation import FData, FDataBasis, FDataGrid, FDataIrregular
from sklearn.utils import check_array

from fdepth._core.typing import Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._core.warning import warn_user
from fdepth._labels.arguments import (
    DoubtfulDatesError,
    are_clock_times,
    arguments_from,
    finite_arguments,
    past_midnight,
)
from fdepth._labels.axes import labels_along, split_panel, time_level
from fdepth._labels.matching import column_labels, matching_order, plain_labels


@dataclass(frozen=True)
class Form:
    """What an input says by itself, before any estimator has a say.

    `values` is (n, T, p). `arguments` is (1, T) or (n, T) and in any order, or None if the input
    has none. `headers` are the labels of a table's T columns, whether arguments or names.
    """

    values: Floats
    arguments: Floats | None = None
    headers: pd.Index | None = None
    channels: list[Any] | None = None
    is_ragged: bool = False


def take_apart(X: Any) -> Form:
    """The `Form` of any curves. A DataArray must be in standard order."""
    if isinstance(X, FData):
        return _from_fdata(X)
    if (level := time_level(X)) is not None:
        return _from_panel(X, level)
    if isinstance(X, pd.DataFrame) and X.size and all(holds_curves(X[c]) for c in X.columns):
        return _side_by_side([take_apart(X[column]) for column in X.columns], X.columns)
    if holds_curves(X):
        is_fdata = isinstance(getattr(X, "array", None), FData)
        return _from_fdata(X.array) if is_fdata else _from_list(list(X))
    return _from_table(X)


def holds_curves(X: Any) -> bool:
    """Whether `X` is a list, or a column, each of whose entries is a curve."""
    if isinstance(X, list | tuple):
        return len(X) > 0 and all(isinstance(row, FData) or np.ndim(row) in (1, 2) for row in X)
    if len(getattr(X, "shape", ())) != 1 or len(X) == 0 or isinstance(X, xr.DataArray):
        return False
    first = X.iloc[0] if isinstance(X, pd.Series) else X[0]
    return isinstance(first, FData) or np.ndim(first) in (1, 2)


def _from_fdata(X: Any) -> Form:
    if X.dim_domain != 1:
        raise ValueError(
            f"Curves have one argument, but these functions have {X.dim_domain}. "
            "Flatten them, or extract features and classify those as points."
        )
    if len(X) == 0:
        raise ValueError("Found 0 curves, while at least 1 is required.")
    channels = None if None in X.coordinate_names else plain_labels(X.coordinate_names)
    if isinstance(X, FDataIrregular):
        lengths = np.diff(X.start_indices, append=len(X.points))
        arguments = _padded(finite_arguments(X.points[:, 0]), lengths)
        return Form(_padded(X.values, lengths), arguments, channels=channels)
    if isinstance(X, FDataBasis):
        low, high = X.domain_range[0]
        X = X.to_grid(np.linspace(low, high, max(201, 10 * X.n_basis + 1)))
    if not isinstance(X, FDataGrid):
        raise TypeError(f"Cannot read curves from {type(X).__name__}; call its to_grid first.")
    arguments = finite_arguments(X.grid_points[0])[None]
    return Form(kernel_ready(X.data_matrix), arguments, channels=channels)


def _from_table(X: Any) -> Form:
    headers, channels = column_labels(X), None
    if isinstance(X, xr.DataArray) and X.ndim > 1:
        channels = plain_labels(headers) if X.ndim == 3 else None
        headers = labels_along(X, X.dims[1])
    arguments = _arguments_of(headers)
    values = _floats(X)
    if values.ndim > 3:
        raise ValueError(f"Curves need shape (curves, arguments[, values]); got {values.shape}.")
    return Form(np.atleast_3d(values), arguments, headers, channels)


def _from_panel(X: pd.DataFrame | pd.Series, level: int) -> Form:
    codes, _ = split_panel(X, level)
    order, lengths = np.argsort(codes, kind="stable"), np.bincount(codes)
    times = X.index.get_level_values(level)
    if (arguments := arguments_from(times)) is None:
        raise ValueError(f"The panel's times, such as {times[0]!r}, are not numbers or dates.")
    arguments = _padded(arguments[order], lengths)
    if are_clock_times(times):
        arguments = np.array([past_midnight(row) for row in arguments])
    values = _padded(_floats(pd.DataFrame(X))[order], lengths)
    return Form(values, _shared(arguments), channels=plain_labels(column_labels(X)))


def _from_list(rows: list[Any]) -> Form:
    """Entries that are sets of scikit-fda's curves, or arrays or tables of one curve each."""
    if all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        is_masked = any(map(np.ma.isMaskedArray, rows))
        if not is_masked and len({np.shape(row) for row in rows}) == 1:
            return _from_table(rows)
    parts = [_from_fdata(row) if isinstance(row, FData) else _from_one(row) for row in rows]
    shapes = {part.values.shape[1:] for part in parts}
    if len({p for _, p in shapes}) > 1:
        is_turned = len({size for size, _ in shapes}) == 1
        hint = " If each is (channel, time), pass [x.T for x in X]." if is_turned else ""
        raise ValueError(f"The curves differ in their number of values per argument.{hint}")
    channels = parts[0].channels
    parts = [in_channel_order(part, channels, "the first curve") for part in parts]
    lengths = np.concatenate([[part.values.shape[1]] * len(part.values) for part in parts])
    values = np.concatenate([part.values.reshape(-1, part.values.shape[2]) for part in parts])
    form = Form(_padded(values, lengths), channels=channels, is_ragged=len(shapes) > 1)
    if all(part.arguments is None for part in parts):
        return form
    arguments = _padded(np.concatenate([_own_arguments(part).ravel() for part in parts]), lengths)
    is_one_table = not form.is_ragged and len(_shared(arguments)) == 1
    headers = parts[0].headers if is_one_table else None
    return replace(form, arguments=_shared(arguments), headers=headers)


def _from_one(curve: Any) -> Form:
    """One curve, (time,) or (time, channel), whose index may hold its arguments."""
    index = getattr(curve, "index", None) if isinstance(curve, pd.Series | pd.DataFrame) else None
    if isinstance(curve, xr.DataArray):
        index = labels_along(curve, curve.dims[0])
    if isinstance(curve, pd.Series | pd.DataFrame):
        values = curve.to_numpy(dtype=np.float64, na_value=np.nan)
    else:
        values = np.ma.filled(np.ma.asarray(curve, dtype=np.float64), np.nan)
    values = values[None, :, None] if values.ndim == 1 else values[None]
    return Form(values, _arguments_of(index), index, plain_labels(column_labels(curve)))


def _own_arguments(part: Form) -> Floats:
    """(n, T) arguments of an entry among others that have some; a default index is 0, 1, ..."""
    if part.arguments is not None:
        return np.broadcast_to(part.arguments, part.values.shape[:2])
    if isinstance(part.headers, pd.RangeIndex):
        return part.headers.to_numpy(dtype=np.float64)
    raise ValueError("Some of the curves have arguments and some have none. Give all an index.")


def _side_by_side(parts: list[Form], names: pd.Index) -> Form:
    """Columns of curves as the channels of one set."""
    if len(parts) == 1:
        return parts[0]
    first = parts[0]
    for part in parts:
        one, other = (np.empty(0) if f.arguments is None else f.arguments for f in (first, part))
        if part.values.shape != first.values.shape or not np.array_equal(one, other, True):
            raise ValueError(
                "Columns of curves are read as channels, so they need the same arguments. "
                "Give each column a transformer of its own in a ColumnTransformer."
            )
    values = np.concatenate([part.values for part in parts], axis=2)
    channels = plain_labels(names) if values.shape[2] == len(names) else None
    return replace(first, values=values, channels=channels)


def in_channel_order(form: Form, channels: Sequence[Any] | None, user: str) -> Form:
    """`form` with its channels matched by name to `channels`. A lone channel needs no name."""
    if channels is None or form.values.shape[2] == len(channels) == 1:
        return form
    order = matching_order(form.channels, channels, "channel", user)
    if order is None:
        return form
    return replace(form, values=form.values[..., order], channels=list(channels))


def _arguments_of(labels: pd.Index | None) -> Floats | None:
    """(1, T) arguments; None for names and for the labels that pandas makes up."""
    if labels is None or len(labels) == 0:
        return None
    if isinstance(labels, pd.RangeIndex) and (labels.start, labels.step) == (0, 1):
        return None
    try:
        arguments = arguments_from(labels)
    except DoubtfulDatesError as doubt:
        warn_user(f"{doubt} Until then they are taken as evenly spaced.")
        return None
    if arguments is None:
        return None
    return (past_midnight(arguments) if are_clock_times(labels) else arguments)[None]


def _floats(X: Any) -> Floats:
    if np.ma.isMaskedArray(X):
        X = np.ma.filled(X.astype(np.float64), np.nan)
    if type(X) is np.ndarray and X.dtype == np.float64 and X.ndim == 2 and X.size:
        return X
    return check_array(X, dtype=np.float64, ensure_all_finite=False, allow_nd=True)


def _padded(readings: Floats, lengths: Ints) -> Floats:
    """A row for each curve. Rows start together, and the short ones end in NaN."""
    filled = np.arange(lengths.max()) < lengths[:, None]
    table = np.full((*filled.shape, *readings.shape[1:]), np.nan)
    table[filled] = readings
    return table


def _shared(arguments: Floats) -> Floats:
    """One row of arguments if all curves have the same."""
    return arguments[:1] if (arguments == arguments[0]).all() else arguments
