"""The ``cv=`` and ``groups=`` parameters: from their values to rows for training and testing."""

import contextlib
import weakref
from collections.abc import Iterator
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from sklearn.model_selection import check_cv

from fdepth._core.typing import Ints, Labels
from fdepth._core.validation import check_integer
from fdepth._labels.matching import in_row_order

Split: TypeAlias = tuple[Ints, Ints]

# A generator can be read once, but an estimator that holds one may be fitted many times.
_read_generators: weakref.WeakKeyDictionary[Any, list[Any]] = weakref.WeakKeyDictionary()


def encode_groups(
    groups: Labels | None, n_rows: int, *, X: Any = None, estimator: Any = None
) -> Ints | None:
    """Each row's group as a number from 0, in the order in which the groups first appear.

    Named rows are matched to the samples that `estimator` reads from `X`.
    """
    if groups is None:
        return None
    groups = in_row_order(groups, X, estimator, "groups")
    values = np.asarray(groups)
    if values.shape not in ((n_rows,), (n_rows, 1)):
        raise ValueError(
            f"groups must name one group for each of the {n_rows} rows; got shape {values.shape}."
        )
    if (missing := pd.isna(np.asarray(groups, dtype=object)).ravel()).any():
        raise ValueError(
            f"The group of row {missing.argmax()} is missing. Name it, or drop the row."
        )
    return pd.factorize(values.ravel())[0].astype(np.int64)


def groups_of(groups: Ints | None, rows: Ints) -> Ints | None:
    """The groups of some rows, numbered afresh as a public ``fit`` would number them."""
    return None if groups is None else encode_groups(groups[rows], len(rows))


def make_splits(cv: Any, codes: Ints, seed: int, groups: Ints | None = None) -> list[Split]:
    """The splits of a number of folds, a splitter or an iterable; `groups` are encoded.

    A number gives shuffled, stratified folds that keep each group together. They never take the
    whole of a class out of training, so there are none if no row can be spared.
    """
    if not isinstance(cv, Integral):
        return given_splits(cv, codes, groups)
    folds = fold_numbers(check_integer("cv", cv, 2), codes, seed, groups)
    return [
        (np.flatnonzero(folds != k), np.flatnonzero(folds == k))
        for k in np.unique(folds[folds >= 0])
    ]


def fold_numbers(n_folds: int, codes: Ints, seed: int, groups: Ints | None = None) -> Ints:
    """The fold in which each row is tested, or -1 for a row that must stay in training."""
    if groups is not None:
        return _group_folds(n_folds, codes, seed, groups)
    # Classes are dealt in the order in which they appear, so that their names do not matter.
    appearance = np.unique(codes, return_index=True, return_inverse=True)
    first_rows = appearance[1][appearance[2]]
    shuffled = np.random.default_rng(seed).permutation(len(codes))
    by_class = shuffled[np.argsort(first_rows[shuffled], kind="stable")]
    by_class = by_class[np.bincount(codes)[codes[by_class]] > 1]
    folds = np.full(len(codes), -1)
    folds[by_class] = np.arange(len(by_class)) % n_folds
    return folds


def given_splits(cv: Any, codes: Ints, groups: Ints | None = None) -> list[Split]:
    """The splits of a user's splitter or iterable, as checked row numbers."""
    if isinstance(cv, Iterator):
        pairs = _read_once(cv)
    else:
        splitter = check_cv(cv, codes, classifier=True)
        by_group = {} if groups is None else {"groups": groups}
        pairs = list(splitter.split(codes[:, None], codes, **by_group))
    if not pairs:
        raise ValueError(
            "cv holds no splits, as happens to a generator that was already used. Pass the "
            "splitter itself, or a list of its splits."
        )
    splits = [(_rows(train, len(codes)), _rows(test, len(codes))) for train, test in pairs]
    if groups is not None and any(np.isin(groups[b], groups[a]).any() for a, b in splits):
        raise ValueError(
            "cv puts rows of one group on both sides of a split. With groups, pass a number of "
            "folds or a splitter such as StratifiedGroupKFold."
        )
    return splits


def _read_once(generator: Iterator[Any]) -> list[Any]:
    with contextlib.suppress(TypeError):  # an iterator that cannot be weakly referenced
        if generator not in _read_generators:
            _read_generators.setdefault(generator, []).extend(list(generator))
        return _read_generators[generator]
    return list(generator)


def _rows(chosen: Any, n_rows: int) -> Ints:
    rows = np.asarray(chosen)
    if rows.dtype == bool and rows.shape == (n_rows,):
        rows = np.flatnonzero(rows)
    if rows.size == 0:
        raise ValueError("A split of cv has no training rows or no test rows. Leave it out.")
    if (
        rows.ndim != 1
        or rows.dtype.kind not in "iu"
        or rows.max() >= n_rows
        or rows.min() < -n_rows
    ):
        raise ValueError(
            f"Each side of a split must be row numbers below {n_rows}, or a mask of {n_rows} "
            "booleans. Splits made for other data do not fit: pass the splitter itself as cv."
        )
    return rows.astype(np.int64) % n_rows


def _group_folds(n_folds: int, codes: Ints, seed: int, groups: Ints) -> Ints:
    """Each group, the largest first, joins the fold that has the least of its classes so far."""
    table = np.zeros((groups.max() + 1, codes.max() + 1), np.int64)
    np.add.at(table, (groups, pd.factorize(codes)[0]), 1)
    totals = np.maximum(table.sum(axis=0), 1)
    shuffled = np.random.default_rng(seed).permutation(len(table))
    held = np.zeros((n_folds, table.shape[1]), np.int64)
    fold_of_group = np.full(len(table), -1)
    for group in shuffled[np.argsort(-table.sum(axis=1)[shuffled], kind="stable")]:
        counts = table[group]
        crowding = held @ (counts / totals**2)
        crowding[(held + counts >= totals).any(axis=1)] = np.inf  # would leave a class untrained
        fold = np.lexsort((held.sum(axis=1), crowding))[0]
        if np.isfinite(crowding[fold]):
            fold_of_group[group] = fold
            held[fold] += counts
    return fold_of_group[groups]
