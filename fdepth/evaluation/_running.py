"""Fitting a copy of any classifier to some rows, and asking it about others."""

import time
from typing import Any, NamedTuple

import numpy as np

from fdepth._core.estimators import fresh_copy
from fdepth._core.splits import Split
from fdepth._core.typing import Array, Ints
from fdepth._labels.rows import take_rows
from fdepth.separators._foreign import group_arguments


class Trial(NamedTuple):
    predictions: Array
    outsider_share: float = np.nan
    fit_seconds: float = np.nan


def run_split(estimator: Any, X: Any, y: Array, groups: Ints | None, split: Split) -> Trial:
    train, test = split
    train_groups = None if groups is None else groups[train]
    return run_trial(estimator, take_rows(X, train), y[train], train_groups, take_rows(X, test))


def run_trial(estimator: Any, X: Any, y: Array, groups: Ints | None, X_test: Any) -> Trial:
    model = fresh_copy(estimator)
    start = time.perf_counter()
    model.fit(X, y, **group_arguments(model, groups))
    seconds = time.perf_counter() - start
    share = np.mean(model.is_outsider(X_test)) if hasattr(model, "is_outsider") else np.nan
    return Trial(np.asarray(model.predict(X_test)), float(share), seconds)
