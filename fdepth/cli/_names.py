"""Ids that repeat, as those of replicates do."""

from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.typing import Array, Ints
from fdepth._labels.rows import count_rows, sample_names
from fdepth.cli._inputs import kind_of, sample_index


def for_fitting(X: Any) -> Any:
    """Without ids if they repeat, since an estimator names the samples that it leaves out."""
    if sample_index(X).is_unique:
        return X
    if kind_of(X) == "points":
        return X.reset_index(drop=True)
    return X.copy(sample_names=(None,) * len(X))


def rows_named(names: Array, X: Any) -> Ints:
    """The rows that an estimator calls so, if it was fitted to ``for_fitting(X)``."""
    own = sample_names(for_fitting(X))
    return np.flatnonzero(np.isin(np.arange(count_rows(X)) if own is None else own, names))


def told_apart(names: pd.Index) -> list[str]:
    """For a reader. An id that repeats is followed by the sample's number, from 1."""
    repeats = names.duplicated(keep=False)
    return [f"{name} (no. {k + 1})" if repeats[k] else str(name) for k, name in enumerate(names)]
