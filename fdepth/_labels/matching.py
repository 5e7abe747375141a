"""Matching by name: later columns to the training columns, and labels to their samples."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._kernels._arrays import Array
from fdepth._labels.rows import in_standard_order, reads_curves, row_index, storable


def column_labels(X: Any) -> pd.Index | None:
    """The labels of a pandas, polars or Arrow table's columns, or of a DataArray's last axis."""
    if isinstance(X, pd.DataFrame):
        return X.columns
    if isinstance(X, xr.DataArray):
        return X.get_index(X.dims[-1]) if X.ndim > 1 and X.dims[-1] in X.coords else None
    names = getattr(X, "column_names", None) or getattr(X, "columns", None)
    if not isinstance(names, list):
        return None
    is_default = names == [f"column_{i}" for i in range(len(names))]  # what polars makes up
    return None if is_default else pd.Index(names)


def plain_labels(labels: Sequence[Any] | pd.Index | None) -> list[str | float] | None:
    """Labels as text and numbers, fit to be stored; None unless they tell all columns apart."""
    if labels is None:
        return None
    # pandas turns NumPy's numbers into Python's, but takes longer than to classify a curve.
    values = labels if all(type(label) is str for label in labels) else pd.Index(labels)
    plain = [label if type(label) in (int, float) else str(label) for label in values]
    return plain if len(set(plain)) == len(plain) else None


def matching_places(names: Sequence[Any], wanted: Sequence[Any]) -> list[int] | None:
    """Where each of the `wanted` names is, whatever its letter case; None unless all are there."""
    for given, needed in ((names, wanted), (folded_names(names), folded_names(wanted))):
        places = {name: place for place, name in enumerate(given)}
        if len(places) == len(names) == len(wanted) and places.keys() == set(needed):
            return [places[name] for name in needed]
    return None


def folded_names(names: Sequence[Any]) -> list[Any]:
    return [name.casefold() if isinstance(name, str) else name for name in names]


def matching_order(
    labels: Sequence[Any] | None, fitted: Sequence[Any] | None, what: str, user: str
) -> list[int] | None:
    """Where each of the `fitted` labels is among `labels`; None if either lacks labels.

    Other names are an error. Other numbers may merely count the columns, and are not matched.
    """
    if labels is None or fitted is None:
        return None
    if (places := matching_places(labels, fitted)) is not None:
        return places
    if not all(isinstance(label, str) for label in [*labels, *fitted]):
        return None
    given, known = set(labels), set(fitted)
    differences = {
        "Missing": [label for label in fitted if label not in given],
        "Not seen in fit": [label for label in labels if label not in known],
    }
    listed = [f"{kind}: {_some(found)}." for kind, found in differences.items() if found]
    raise ValueError(
        f"The {what} names should match those that were passed during fit of {user}. "
        f"{' '.join(listed)} Rename or drop {what}s, or pass a bare array in the training order."
    )


def class_columns(X: Any, classes: Array) -> list[int] | None:
    """Where each class's column is, if `X` is in standard order and names them after `classes`."""
    labels = column_labels(X)
    if labels is None or len(labels) != len(classes):
        return None
    if isinstance(X, xr.DataArray) and X.dims[1:] != ("label",):
        return None
    for names in (classes.tolist(), [f"depth_{label}" for label in classes]):
        if set(names) == set(labels):
            return [labels.tolist().index(name) for name in names]
    return None


def in_row_order(values: Any, X: Any, estimator: Any, what: str, may_reorder: bool = True) -> Any:
    """`values`, such as labels, in the order of the samples that `estimator` reads from `X`.

    They are matched by name if both name their rows, and are otherwise returned as they are.
    """
    if not isinstance(values, pd.Series | pd.DataFrame | xr.DataArray):
        return values
    own = row_index(values)
    wanted = row_index(in_standard_order(X, estimator), reads_curves(estimator))
    if wanted is None or (wanted.dtype.kind in "iu" and wanted.name is None):
        wanted = _entry_names(X)
    if own is None or wanted is None or len(own) != len(wanted) or _only_count(own, wanted):
        return values
    given, needed = (storable(index).astype(str) for index in (own, wanted))
    if not (misplaced := np.isin(needed, given) & (given != needed)).any():
        return values
    if may_reorder and len(set(given)) == len(given) and set(given) == set(needed):
        order = pd.Index(given).get_indexer(needed)
        return values[order] if isinstance(values, xr.DataArray) else values.iloc[order]
    row = misplaced.argmax()
    raise ValueError(
        f"The index of {what} names samples of X, but other ones or in another order: row {row} "
        f"is {str(needed[row])!r} in X and {str(given[row])!r} in {what}. Put {what} in the order "
        f"of X before any split, with {what}.loc[names], or pass {what}.to_numpy() to go by "
        "position."
    )


def _entry_names(X: Any) -> pd.Index | None:
    """The names that the entries of a list or a column of curves carry themselves, if all do."""
    if not isinstance(X, list | tuple | pd.Series):
        return None
    names = []
    for entry in X:
        name = entry.name if isinstance(entry, pd.Series) else None
        names.append(getattr(entry, "sample_names", [name])[0])
        if names[-1] is None:
            return None
    return pd.Index(names) if len(set(names)) == len(names) else None


def _only_count(own: pd.Index, wanted: pd.Index) -> bool:
    """Whether the labels' `own` index or the samples' holds row numbers, and no ids."""
    if any(index.dtype.kind in "iu" and index.name is None for index in (own, wanted)):
        return True
    # Our labelled results number the samples that have no names, along "sample".
    numbered = [wanted, own] if own.name == "sample" else [wanted]
    return own.name != wanted.name and any(i.equals(pd.RangeIndex(len(own))) for i in numbered)


def _some(labels: list[str]) -> str:
    return ", ".join(map(repr, labels[:5])) + (", ..." if len(labels) > 5 else "")
