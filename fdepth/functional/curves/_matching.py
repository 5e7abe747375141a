"""Remembering the form of the training curves, and reading later input in the same way."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from skfda.representation import FData

from fdepth._core.typing import Floats
from fdepth._core.warning import warn_user
from fdepth._labels.arguments import are_clock_times
from fdepth._labels.matching import folded_names, matching_order, plain_labels
from fdepth._labels.vocabulary import role
from fdepth.functional.curves._forms import Form, in_channel_order
from fdepth.functional.curves._writing import NUMBERS, argument_kind

_TRANSPOSE = (
    " If the array is (curve, channel, time), as in aeon and sktime, pass X.transpose(0, 2, 1)."
)


def record_form(estimator: Any, form: Form, X: Any) -> None:
    estimator._is_bare_, estimator._is_ragged_ = form.arguments is None, form.is_ragged
    estimator._is_numbered_ = form.arguments is None and isinstance(form.headers, pd.RangeIndex)
    estimator._argument_kind_ = NUMBERS if form.arguments is None else argument_kind(X)
    if isinstance(X, xr.DataArray):
        estimator._dims_ = X.dims
    if form.arguments is None and (names := _header_names(form)) is not None:
        estimator.feature_names_in_ = np.asarray(names, dtype=object)


def _header_names(form: Form) -> list[Any] | None:
    is_text = form.headers is not None and all(isinstance(name, str) for name in form.headers)
    return plain_labels(form.headers) if is_text else None


def as_in_fit(estimator: Any, form: Form, X: Any) -> Form:
    """`form` with its channels in the training order, and with arguments if it lacks them."""
    name, grid = type(estimator).__name__, estimator._table_grid_
    channels = getattr(estimator, "_channel_names_", None)
    if not _has_other_captions(form, channels, X):
        form = in_channel_order(form, channels, name)
    elif len(form.channels or ()) == len(channels or ()) > 1:
        warn_user(
            f"The channels {form.channels} are taken for {channels} in this order, as {name} was "
            "fitted on those. Give both sets of curves the same coordinate_names."
        )
    if (numbers := _column_numbers(form)) is not None:
        if _is_count(np.sort(grid), len(numbers)):  # they are the training arguments
            if form.arguments is None and not _is_count(grid, len(grid)):
                warn_user(
                    "The columns 0, 1, 2, ... are matched by these numbers to the training "
                    "columns, which had another order. To go by position, pass X.to_numpy()."
                )
            return replace(form, arguments=numbers[None])
        if getattr(estimator, "_is_numbered_", False) and len(numbers) == len(grid):
            return replace(form, values=form.values[:, numbers.argsort()], arguments=grid[None])
    if form.arguments is not None and not _goes_by_position(estimator, form, X):
        return form
    if form.arguments is None or not hasattr(estimator, "_channel_names_"):
        form = _in_column_order(form, getattr(estimator, "feature_names_in_", None), X, name)
    size = form.values.shape[1]
    if size != len(grid):
        is_counted = form.headers is not None and _is_count(grid, len(grid))
        if not (form.is_ragged or getattr(estimator, "_is_ragged_", False) or is_counted):
            raise ValueError(
                f"X has {size} features, but {name} is expecting {len(grid)} features as input. "
                "Pad unfinished curves with NaN. Curves on another grid must bring their "
                "arguments: pass an FDataGrid with its grid_points."
                + (_TRANSPOSE if form.values.shape[2] == len(grid) > 1 else "")
            )
        step = grid[-1] - grid[-2] if len(grid) > 1 else 1.0
        grid = np.append(grid, grid[-1] + step * np.arange(1, size - len(grid) + 1))[:size]
    return replace(form, arguments=grid[None])


def _has_other_captions(form: Form, channels: list[Any] | None, X: Any) -> bool:
    """scikit-fda's names of channels are captions of axes, which need not agree."""
    own, fitted = folded_names(form.channels or ()), folded_names(channels or ())
    return isinstance(X, FData) and set(own).isdisjoint(fitted)


def _column_numbers(form: Form) -> Floats | None:
    """A table's headers, if they are 0, 1, 2, ... in any order."""
    if form.headers is None or form.headers.dtype.kind not in "iu":
        return None
    numbers = form.headers.to_numpy(np.float64)
    return numbers if _is_count(np.sort(numbers), form.values.shape[1]) else None


def _is_count(numbers: Floats, size: int) -> bool:
    return np.array_equal(numbers, np.arange(size))


def _goes_by_position(estimator: Any, form: Form, X: Any) -> bool:
    """Whether a later input's own arguments cannot be meant, as the training input had none."""
    grid, arguments = estimator._table_grid_, form.arguments
    is_old = not hasattr(estimator, "_channel_names_")  # 0.1 read arguments from fewer forms
    is_bare = _is_unit_grid(grid) if is_old else getattr(estimator, "_is_bare_", False)
    if is_old and is_bare and isinstance(X, list | tuple) and not isinstance(X[0], FData):
        return True
    if form.headers is None or arguments is None or arguments.shape[1] != len(grid):
        return False
    if _is_count(arguments[0], len(grid)):
        return True  # the numbers of the columns, whatever the type of their index
    is_indexed = isinstance(X, xr.DataArray) and X.dims[1] in X.coords
    if is_old and not (is_indexed or isinstance(X, pd.DataFrame)):
        return is_bare
    return is_bare and (are_clock_times(form.headers) or arguments.min() < 0 or arguments.max() > 1)


def _in_column_order(form: Form, fitted: Any, X: Any, user: str) -> Form:
    """Headers that are names must be the training table's, and in a data frame in its order."""
    order = matching_order(_header_names(form), fitted, "feature", user)
    if order is None or order == sorted(order):
        return form
    if not isinstance(X, xr.DataArray):
        raise ValueError(
            "The columns follow the argument, so their names must be in the same order as they "
            "were in fit. Select them in the order of feature_names_in_."
        )
    return replace(form, values=form.values[:, order])


def warn_if_transposed(form: Form, X: Any) -> None:
    _, size, p = form.values.shape
    is_labelled = form.channels is not None or any(map(role, getattr(X, "dims", ())[1:]))
    has_arguments = form.arguments is not None and not _is_unit_grid(form.arguments[0])
    if p > max(size, 3) and not (is_labelled or has_arguments):
        warn_user(
            f"X is read as curves of {size} point(s) with {p} channels.{_TRANSPOSE} If the "
            "reading is right, say so by giving the curves arguments or their channels names.",
            topic="transposed",
        )


def _is_unit_grid(grid: Floats) -> bool:
    return np.array_equal(grid, np.linspace(0, 1, len(grid)))
