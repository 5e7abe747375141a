"""Matching the labelled columns of later input to those of the training input."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import xarray as xr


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


def matching_order(
    labels: Sequence[Any] | None, fitted: Sequence[Any] | None, what: str, user: str
) -> list[int] | None:
    """Where each of the `fitted` labels is among `labels`; None if either lacks labels.

    Other names are an error. Other numbers may merely count the columns, and are not matched.
    """
    if labels is None or fitted is None:
        return None
    places = {label: place for place, label in enumerate(labels)}
    if places.keys() == set(fitted):
        return [places[label] for label in fitted]
    if not all(isinstance(label, str) for label in [*labels, *fitted]):
        return None
    known = set(fitted)
    differences = {
        "Missing": [label for label in fitted if label not in places],
        "Not seen in fit": [label for label in labels if label not in known],
    }
    listed = [f"{kind}: {_some(found)}." for kind, found in differences.items() if found]
    raise ValueError(
        f"The {what} names should match those that were passed during fit of {user}. "
        f"{' '.join(listed)} Rename or drop {what}s, or pass a bare array in the training order."
    )


def _some(labels: list[str]) -> str:
    return ", ".join(map(repr, labels[:5])) + (", ..." if len(labels) > 5 else "")
