"""Curve input becomes `Curves` here, read as the estimator's training curves were."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from skfda.representation import FData

from fdepth._core.typing import Floats
from fdepth._core.validation import check_fitted, kernel_ready
from fdepth._core.warning import warn_user
from fdepth._labels.axes import is_indexed_by_argument, standard_dims, time_level
from fdepth._labels.rows import in_standard_order, names_in_order
from fdepth._labels.vocabulary import role
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._forms import Form, holds_curves, take_apart
from fdepth.functional.curves._matching import as_in_fit, record_form, warn_if_transposed
from fdepth.functional.curves._order import in_ascending_order
from fdepth.functional.curves._sparsity import (
    warn_of_little_overlap,
    warn_of_made_up_parts,
    warn_of_other_units,
    warn_of_overrun,
)


def looks_like_curves(X: Any) -> bool:
    """Whether `X` can only be curves. A plain table can be points too, whatever its headers."""
    if time_level(X) is not None:
        names = {str(name).lower().removesuffix("s") for name in X.index.names}
        return X.ndim == 1 or not names.isdisjoint({"curve", "instance", "serie"})
    if isinstance(X, pd.DataFrame):
        return X.size > 0 and holds_curves(X.iloc[:, 0])
    if isinstance(X, list | tuple) and holds_curves(X):
        if isinstance(X[0], FData) or is_indexed_by_argument(X[0]):
            return True
        return np.ndim(X[0]) == 2 or len(set(map(len, X))) > 1
    return isinstance(X, Curves | FData) or getattr(X, "ndim", 2) == 3 or holds_curves(X)


def warn_if_panel(X: Any, reader: str) -> None:
    """Warn if `X`, which `reader` is about to take as points, may well be a panel of curves."""
    level = time_level(X)
    if level is not None and role(name := X.index.names[level]) == "argument":
        warn_user(
            f"{reader} takes each of the {len(X)} rows as a point, although the index has the "
            f"level {name!r}. If they are readings of curves, pass a depth of curves, such as "
            "depth=MultiviewDepth(). If they are points, drop that level from the index."
        )


def as_curves(X: Any) -> Curves:
    """`X` as `Curves`. A table without arguments gets an even grid on [0, 1]."""
    if isinstance(X, Curves):
        return X
    X = _with_standard_dims(X)
    return _assemble(take_apart(X), X)


def check_curves(
    estimator: Any,
    X: Any,
    *,
    reset: bool,
    allow_empty_channels: bool = False,
    warn: bool = True,
    mend: Callable[[Curves], Curves] | None = None,
) -> Curves:
    """`X` as `Curves`, for an estimator's ``fit`` (`reset`) or a later method.

    Fitting records ``grid_points_``, whose ends are the estimator's interval, and
    ``n_features_in_``. A later table without arguments is read on the training table's grid,
    in that table's order. `Curves` come from an outer estimator, which has given all warnings
    that are due. `mend` gets later curves before what is still missing in them is reported.
    """
    if not reset:
        check_fitted(estimator, "grid_points_")
    if isinstance(X, Curves):
        curves = _record(estimator, X) if reset else _check_channel_count(estimator, X)
        return curves if mend is None else mend(curves)
    X = _with_standard_dims(X) if reset else in_standard_order(X, estimator)
    form = take_apart(X)
    if reset:
        curves = _record(estimator, _assemble(form, X, allow_empty_channels))
        record_form(estimator, form, X)
        warn_if_transposed(form, X)
    else:
        form = as_in_fit(estimator, form, X)
        curves = _check_channel_count(estimator, _assemble(form, X, allow_empty_channels, False))
    is_due = warn and not estimator._shifts_arguments
    if is_due and (warn_of_little_overlap if reset else warn_of_other_units)(estimator, curves):
        is_due = False  # that explains all that follows
    if is_due and not (reset or estimator._judges_overrun):
        warn_of_overrun(estimator, curves)
    curves = curves if mend is None else mend(curves)
    if is_due and not estimator._handles_gaps:
        warn_of_made_up_parts(estimator, curves)
    return curves


def _with_standard_dims(X: Any) -> Any:
    return X.transpose(*standard_dims(X, are_curves=True)) if isinstance(X, xr.DataArray) else X


def _record(estimator: Any, curves: Curves) -> Curves:
    estimator.grid_points_ = curves.common_grid()
    estimator.n_features_in_ = curves.values.shape[1]
    estimator._n_channels_ = curves.n_channels
    estimator._channel_names_ = curves.channels
    grid = curves.arguments[0] if len(curves.arguments) == 1 else estimator.grid_points_
    is_listed = curves.listing is not None and np.array_equal(np.sort(curves.listing), grid)
    estimator._table_grid_ = np.array(curves.listing if is_listed else grid)
    return curves


def _check_channel_count(estimator: Any, curves: Curves) -> Curves:
    if curves.n_channels != estimator._n_channels_:
        raise ValueError(
            f"{type(estimator).__name__} was fitted on curves with {estimator._n_channels_} "
            f"value(s) per argument, but these have {curves.n_channels}."
        )
    return curves


def _assemble(
    form: Form, X: Any, allow_empty_channels: bool = False, refuse_loops: bool = True
) -> Curves:
    _check_values(form.values, allow_empty_channels)
    arguments = form.arguments
    if arguments is None:
        arguments = np.linspace(0, 1, form.values.shape[1])[None]
    curves = Curves(
        kernel_ready(arguments), kernel_ready(form.values), names_in_order(X, True), form.channels
    )
    return in_ascending_order(curves, refuse_loops)


def _check_values(values: Floats, allow_empty_channels: bool) -> None:
    if values.size == 0:
        raise ValueError(f"The curves hold no values: their shape is {values.shape}.")
    if np.isfinite(values).all():
        return
    if (infinite := np.isinf(values).any(axis=(1, 2))).any():
        raise ValueError(
            f"Curve {infinite.argmax()} contains infinity. Use NaN for a value not observed."
        )
    empty = np.isnan(values).all(axis=1)
    if (blank := np.all(empty, axis=1)).any():
        raise ValueError(f"Curve {blank.argmax()} is all NaN: it has no observed value. Drop it.")
    if empty.any() and not allow_empty_channels:
        row, channel = np.argwhere(empty)[0]
        raise ValueError(
            f"Curve {row} is all NaN in channel {channel}. Drop it, or fill it with CurveImputer."
        )
