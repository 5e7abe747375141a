"""The splits of an error estimate, which test every row, even a class's only one."""

from numbers import Integral
from typing import Any

import numpy as np
from sklearn.model_selection import (
    LeaveOneGroupOut,
    LeaveOneOut,
    StratifiedKFold,
)

from fdepth._core.splits import Split, fold_numbers, given_splits
from fdepth._core.typing import Ints
from fdepth._core.validation import check_integer


def estimate_splits(cv: Any, codes: Ints, groups: Ints | None, seed: int) -> list[Split]:
    if (
        groups is not None
        and codes.max() == 1
        and min(np.ptp(groups[codes == c]) for c in (0, 1)) == 0
    ):
        raise ValueError(
            "One of the two classes lies in a single group, and cannot be learned without it. To "
            "estimate the error on new groups, each class needs at least two of them."
        )
    if isinstance(cv, str):
        if cv != "loo":
            raise ValueError(f"cv must be a number of folds, 'loo' or a splitter; got {cv!r}.")
        cv = LeaveOneOut() if groups is None else LeaveOneGroupOut()
    elif isinstance(cv, Integral):
        cv = _stratified_folds(check_integer("cv", cv, 2), codes, groups, seed)
    return given_splits(cv, codes, groups)


def _stratified_folds(n_folds: int, codes: Ints, groups: Ints | None, seed: int) -> Any:
    if groups is None and np.bincount(codes).min() >= n_folds:
        return StratifiedKFold(n_folds, shuffle=True, random_state=seed)
    units = np.arange(len(codes)) if groups is None else groups
    n_folds = min(n_folds, units.max() + 1)
    folds = fold_numbers(n_folds, codes, seed, groups)
    # A class's only row or group is tested too: to skip it would flatter the estimate.
    for unit in np.unique(units[folds < 0]):
        folds[units == unit] = np.bincount(folds[folds >= 0], minlength=n_folds).argmin()
    return [(folds != fold, folds == fold) for fold in np.unique(folds)]
