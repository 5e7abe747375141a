"""Checks of parameters, points and labels, made before any kernel sees them."""

import math
from collections.abc import Collection
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from sklearn.exceptions import NotFittedError
from sklearn.utils import check_random_state, column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from fdepth._core.typing import Array, Floats, Ints, Seed
from fdepth._labels.axes import standard_dims
from fdepth._labels.matching import column_labels, in_row_order, matching_order, plain_labels
from fdepth._labels.rows import in_standard_order


def check_choice(name: str, value: object, choices: Collection[object]) -> None:
    """Raise unless `value` is one of `choices`."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}.")


def check_flag(name: str, value: object) -> None:
    """Raise unless `value` is True or False."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {value!r}.")


def check_integer(name: str, value: object, minimum: int) -> int:
    """Return `value` as an int, or raise unless it is an integer of at least `minimum`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < minimum:
        raise ValueError(f"{name} must be an integer of at least {minimum}; got {value!r}.")
    return int(value)


def check_positive(name: str, value: object) -> float:
    """Return `value` as a float, or raise unless it is a finite number above zero."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
        raise ValueError(f"{name} must be a finite number above 0; got {value!r}.")
    return float(value)


def draw_seed(random_state: Seed) -> int:
    """One integer from which every random choice of a fit follows."""
    if isinstance(random_state, np.random.Generator):
        return int(random_state.integers(2**31))
    if isinstance(random_state, int | np.integer):
        return check_integer("random_state", random_state, 0) % 2**32
    return int(check_random_state(random_state).randint(2**31))


def kernel_ready(array: Any) -> Floats:
    """A writable C-ordered float64 array: the only kind that kernels are compiled for."""
    if type(array) is np.ndarray and array.dtype == np.float64 and array.flags.carray:
        return array  # np.require takes ten times as long to say so
    return np.require(array, np.float64, ["C_CONTIGUOUS", "WRITEABLE", "ALIGNED", "ENSUREARRAY"])


def check_points(estimator: Any, X: Any, *, reset: bool, allow_stack: bool = False) -> Floats:
    """Finite points, (n, d); with `allow_stack`, also (n, T, d), one sample per grid point.

    Records or checks ``n_features_in_`` and ``feature_names_in_``, as scikit-learn does. Later
    columns that have labels are matched to the training columns by them.
    """
    name = type(estimator).__name__
    if hasattr(X.array if isinstance(X, pd.Series) else X, "dim_codomain"):
        raise TypeError(
            f"{name} takes points, but got curves ({type(X).__name__}). Discretize them first "
            "with LSTransform, or use LSClassifier or LSDepth."
        )
    if type(X) is not np.ndarray:
        X = _note_columns(estimator, X) if reset else _in_training_order(estimator, X)
    if np.ma.isMaskedArray(X):
        X = np.ma.filled(X.astype(np.float64), np.nan)
    if allow_stack and getattr(X, "ndim", 2) == 3:
        X = kernel_ready(X)
        if X.size == 0:
            raise ValueError(f"{name} got an empty array of shape {X.shape}.")
        check_points(estimator, X.reshape(-1, X.shape[2]), reset=reset)
        return X
    if not _is_clean(estimator, X, reset):
        X = validate_data(estimator, X, reset=reset, dtype=np.float64, ensure_all_finite=False)
        if not np.isfinite(X).all():
            row, column = np.argwhere(~np.isfinite(X))[0]
            raise ValueError(
                f"{name} got {'NaN' if np.isnan(X[row, column]) else 'infinity'} in row {row}, "
                f"column {column}. Points must be finite: drop or impute such values."
            )
    elif reset:
        estimator.n_features_in_ = X.shape[1]
    return kernel_ready(X)


def _note_columns(estimator: Any, X: Any) -> Any:
    if isinstance(X, xr.DataArray):
        X = X.transpose(*standard_dims(X, are_curves=False))
        estimator._dims_ = X.dims
    if (labels := plain_labels(column_labels(X))) is not None:
        estimator._column_labels_ = labels
    return X


def _in_training_order(estimator: Any, X: Any) -> Any:
    X = in_standard_order(X, estimator)
    names = getattr(estimator, "feature_names_in_", None)
    fitted = getattr(estimator, "_column_labels_", names)
    labels = plain_labels(column_labels(X))
    is_depth_space = getattr(X, "dims", ())[1:] == ("label",) and hasattr(estimator, "class_count_")
    if is_depth_space and set(X["label"].to_numpy()) == set(estimator.classes_):
        return X  # a separator matches these columns to its classes itself
    if isinstance(X, pd.DataFrame) and names is not None:
        return X  # scikit-learn checks these names, and refuses another order
    order = matching_order(labels, fitted, "feature", type(estimator).__name__)
    if order is None:
        return X
    # Labelled just as in fit, so that scikit-learn has nothing to warn of.
    if isinstance(X, pd.DataFrame):
        return X.iloc[:, order].set_axis(range(len(order)), axis=1)
    values = np.asarray(X)[..., order]
    return values if names is None or values.ndim > 2 else pd.DataFrame(values, columns=names)


def _is_clean(estimator: Any, X: Any, reset: bool) -> bool:
    """Whether scikit-learn's checks, slower than many a depth, would find nothing to do."""
    return (
        type(X) is np.ndarray
        and X.dtype == np.float64
        and X.ndim == 2
        and X.size > 0
        and not hasattr(estimator, "feature_names_in_")
        and (reset or X.shape[1] == estimator.n_features_in_)
        and bool(np.isfinite(X).all())
    )


def encode_labels(
    estimator: Any, y: Any, n_rows: int, min_classes: int = 2, *, X: Any = None
) -> tuple[Array, Ints]:
    """The sorted classes, and each row's position among them. Named rows are matched to `X`."""
    name, y = type(estimator).__name__, in_row_order(y, X, estimator, "y")
    if y is None:
        raise ValueError(f"{name} requires y to be passed, but the target y is None.")
    if not (type(y) is np.ndarray and y.ndim == 1 and y.dtype.kind in "iubU"):
        y = column_or_1d(y, warn=True)
        if (missing := pd.isna(y)).any():
            raise ValueError(
                f"The label of row {missing.argmax()} is missing (NaN). Label it or drop the row."
            )
        if y.dtype.kind == "f":
            check_classification_targets(y)
    if len(y) != n_rows:
        raise ValueError(
            f"Found inconsistent numbers of samples: {n_rows} in X but {len(y)} labels in y."
        )
    try:
        classes, codes = np.unique(y, return_inverse=True)
    except TypeError as error:
        raise ValueError(
            "The labels mix types that cannot be sorted. Convert them to one type, such as str."
        ) from error
    if len(classes) < min_classes:
        raise ValueError(f"{name} needs at least two classes, but y holds only one class.")
    return classes, codes.astype(np.int64, copy=False)


def check_fitted(estimator: Any, attribute: str) -> None:
    """scikit-learn's ``check_is_fitted``, without its cost on the path of one prediction."""
    if not hasattr(estimator, attribute):
        raise NotFittedError(
            f"This {type(estimator).__name__} instance is not fitted yet. Call 'fit' first."
        )
