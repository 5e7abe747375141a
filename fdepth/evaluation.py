"""Error estimates for any classifier of points or curves.

Each function returns an ``xarray.Dataset`` with these variables.

===========================================  ==================  ================================
variable                                     dims                meaning
===========================================  ==================  ================================
``error``                                    split               wrong / (correct + wrong)
``n_correct``, ``n_wrong``, ``n_ignored``    split               ignored outsiders are not wrong
``outsider_share``                           split               NaN for other classifiers
``fit_time``                                 split               seconds
``mean_error``                                                   over all classified test rows
``recall``                                   actual              share of a class that is right
``balanced_error``                                               1 − the mean of ``recall``
``std_error``                                                    deviation of ``error``
``mean_fit_time``, ``std_fit_time``
``confusion``                                actual, predicted   counts over all splits
``prediction``                               case                with ``row`` and ``in_split``
===========================================  ==================  ================================
"""

import time
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr
from sklearn.model_selection import (
    GroupShuffleSplit,
    LeaveOneGroupOut,
    LeaveOneOut,
    ShuffleSplit,
    StratifiedKFold,
)

from fdepth._core.estimators import fresh_copy
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import Split, encode_groups, fold_numbers, given_splits
from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Array, ClassifierLike, CurvesLike, Folds, Ints, Labels, Seed
from fdepth._core.validation import check_integer, draw_seed, encode_labels
from fdepth._labels.rows import by_rows, count_rows, take_rows
from fdepth.separators._foreign import group_arguments

__all__ = ["cross_validation_error", "holdout_error", "random_split_error"]

_Trial = tuple[Array, float, float]  # predictions, share of outsiders, fit time


def holdout_error(
    estimator: ClassifierLike,
    X: CurvesLike,
    y: Labels,
    X_test: CurvesLike,
    y_test: Labels,
    *,
    groups: Labels | None = None,
) -> xr.Dataset:
    """Fit on one sample and count the errors on another.

    Parameters
    ----------
    estimator : classifier
        Any classifier, ours or not. It is copied, not changed.
    X : array-like of shape (n, d), or curves
        The training points or curves.
    y : array-like of shape (n,)
        Their classes.
    X_test : array-like of shape (m, d), or curves
        The test points or curves.
    y_test : array-like of shape (m,)
        Their classes.
    groups : array-like of shape (n,), optional
        The subject or batch of each training row, for the estimator's ``fit`` if it takes them.

    Returns
    -------
    Dataset
        The variables that :mod:`fdepth.evaluation` lists, with a single split.

    See Also
    --------
    cross_validation_error : An estimate that needs no separate test sample.

    Examples
    --------
    >>> from fdepth import DDAlphaClassifier
    >>> from fdepth.evaluation import holdout_error
    >>> X, y = [[0], [1], [2], [6], [7], [8]], [0, 0, 0, 1, 1, 1]
    >>> float(holdout_error(DDAlphaClassifier("mahalanobis"), X, y, [[1], [7]], [0, 0]).mean_error)
    0.5
    """
    X, X_test = by_rows(X, estimator), by_rows(X_test, estimator)
    labels, truth = _labels(estimator, X, y), _labels(estimator, X_test, y_test)
    predictions, outsider_share, seconds = _try(
        estimator, X, labels, encode_groups(groups, len(labels)), X_test
    )
    return _score_predictions(predictions, truth, labels, outsider_share, seconds)


def cross_validation_error(
    estimator: ClassifierLike,
    X: CurvesLike,
    y: Labels,
    cv: Folds | str = 10,
    *,
    groups: Labels | None = None,
    random_state: Seed = None,
    progress: bool = False,
    n_jobs: int | None = None,
) -> xr.Dataset:
    """Estimate the error by k-fold or leave-one-out cross-validation.

    Parameters
    ----------
    estimator : classifier
        Any classifier, ours or not. It is copied, not changed.
    X : array-like of shape (n, d), or curves
        The points or curves.
    y : array-like of shape (n,)
        Their classes.
    cv : int, "loo", splitter or iterable, default=10
        A number gives shuffled, stratified folds, which test each row once. ``"loo"`` leaves out
        a row at a time, or a group. An iterable holds pairs of training and test rows, as row
        numbers or boolean masks.
    groups : array-like of shape (n,), optional
        The subject or batch of each row. No group is ever on both sides of a split, and the
        groups reach the estimator's own ``fit`` if it takes them.
    random_state : int, RandomState or Generator, optional
        Seeds the splits, and an estimator that has no seed of its own. One integer gives every
        estimator the same splits, so that their errors can be compared split by split.
    progress : bool, default=False
        Whether to show a progress bar.
    n_jobs : int, optional
        The most threads to use. By default our estimators use all cores, and others one.

    Returns
    -------
    Dataset
        The variables that :mod:`fdepth.evaluation` lists, such as ``mean_error``,
        ``balanced_error`` and ``recall``.

    See Also
    --------
    random_split_error : Repeated random splits of a chosen size.
    holdout_error : The error on a separate test sample.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from fdepth import DDAlphaClassifier
    >>> from fdepth.evaluation import cross_validation_error
    >>> X, y = load_iris(return_X_y=True)
    >>> result = cross_validation_error(DDAlphaClassifier(), X, y, cv=5, random_state=0)
    >>> result.error.shape, bool(result.mean_error < 0.1)
    ((5,), True)
    """
    X, seed = by_rows(X, estimator), draw_seed(random_state)
    labels = _labels(estimator, X, y)
    classes, codes = np.unique(labels, return_inverse=True)
    group_codes = encode_groups(groups, len(labels))
    splits = _splits(cv, codes, group_codes, seed)
    try_split = partial(_try_split, fresh_copy(estimator, seed), X, labels, group_codes)
    title = "Estimating the error" if progress else None
    with limit_threads(n_jobs):
        trials = map_tasks(try_split, splits, progress=title, runs=estimator)
    return _summary(trials, [test for _, test in splits], labels, classes)


def random_split_error(
    estimator: ClassifierLike,
    X: CurvesLike,
    y: Labels,
    test_size: float = 0.3,
    n_splits: int = 10,
    *,
    groups: Labels | None = None,
    random_state: Seed = None,
    progress: bool = False,
    n_jobs: int | None = None,
) -> xr.Dataset:
    """Estimate the error by repeated random splits into a training and a test sample.

    Parameters
    ----------
    estimator : classifier
        Any classifier, ours or not. It is copied, not changed.
    X : array-like of shape (n, d), or curves
        The points or curves.
    y : array-like of shape (n,)
        Their classes.
    test_size : float or int, default=0.3
        The share, or the number, of rows held out; given `groups`, of groups.
    n_splits : int, default=10
        The number of splits.
    groups : array-like of shape (n,), optional
        The subject or batch of each row. No group is ever on both sides of a split, and the
        groups reach the estimator's own ``fit`` if it takes them.
    random_state : int, RandomState or Generator, optional
        Seeds the splits, and an estimator that has no seed of its own. One integer gives every
        estimator the same splits, so that their errors can be compared split by split.
    progress : bool, default=False
        Whether to show a progress bar.
    n_jobs : int, optional
        The most threads to use. By default our estimators use all cores, and others one.

    Returns
    -------
    Dataset
        The variables that :mod:`fdepth.evaluation` lists, such as ``mean_error``,
        ``balanced_error`` and ``recall``.

    See Also
    --------
    cross_validation_error : Stratified folds, which suit rare classes better.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from fdepth import DDAlphaClassifier
    >>> from fdepth.evaluation import random_split_error
    >>> result = random_split_error(DDAlphaClassifier(), *load_iris(return_X_y=True), 50, 3)
    >>> (result.n_correct + result.n_wrong).values
    array([50, 50, 50])
    """
    n_splits = check_integer("n_splits", n_splits, 1)
    seed = draw_seed(random_state)
    kind = ShuffleSplit if groups is None else GroupShuffleSplit
    splitter = kind(n_splits, test_size=test_size, random_state=seed)
    return cross_validation_error(
        estimator,
        X,
        y,
        splitter,
        groups=groups,
        random_state=seed,
        progress=progress,
        n_jobs=n_jobs,
    )


def _splits(cv: Any, codes: Ints, groups: Ints | None, seed: int) -> list[Split]:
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


def _score_predictions(
    predictions: Array,
    y_test: Array,
    y: Array,
    outsider_share: float = np.nan,
    seconds: float = np.nan,
) -> xr.Dataset:
    if (y.dtype.kind in "biuf") != (y_test.dtype.kind in "biuf") and not set(y) & set(y_test):
        raise ValueError(
            f"The training labels, such as {y.tolist()[0]!r}, and the test labels, such as "
            f"{y_test.tolist()[0]!r}, are of different types. Spell both sets alike."
        )
    trial = predictions, outsider_share, seconds
    return _summary([trial], [np.arange(len(y_test))], y_test, np.union1d(y, y_test))


def _labels(estimator: Any, X: Any, y: Any) -> Array:
    classes, codes = encode_labels(estimator, y, count_rows(X), min_classes=1)
    return classes[codes]


def _try_split(estimator: Any, X: Any, y: Array, groups: Ints | None, split: Split) -> _Trial:
    train, test = split
    train_groups = None if groups is None else groups[train]
    return _try(estimator, take_rows(X, train), y[train], train_groups, take_rows(X, test))


def _try(estimator: Any, X: Any, y: Array, groups: Ints | None, X_test: Any) -> _Trial:
    model = fresh_copy(estimator)
    start = time.perf_counter()
    model.fit(X, y, **group_arguments(model, groups))
    seconds = time.perf_counter() - start
    share = np.mean(model.is_outsider(X_test)) if hasattr(model, "is_outsider") else np.nan
    return np.asarray(model.predict(X_test)), float(share), seconds


def _summary(trials: list[_Trial], tests: list[Ints], y: Array, classes: Array) -> xr.Dataset:
    predictions, shares, seconds = zip(*trials, strict=True)
    prediction, rows = np.concatenate(predictions), np.concatenate(tests)
    split = np.repeat(np.arange(len(tests)), [len(test) for test in tests])
    position = {label: code for code, label in enumerate(classes.tolist())}
    actual = np.searchsorted(classes, y[rows])
    predicted = np.array([position.get(label, -1) for label in prediction.tolist()])
    ignored = predicted < 0
    confusion = np.zeros((len(classes), len(classes)), np.int64)
    np.add.at(confusion, (actual[~ignored], predicted[~ignored]), 1)
    n_correct, n_wrong, n_ignored = (
        np.bincount(split[kind], minlength=len(tests))
        for kind in (predicted == actual, (predicted != actual) & ~ignored, ignored)
    )
    with np.errstate(invalid="ignore"):  # every test row of a split may have been ignored
        error = n_wrong / (n_correct + n_wrong)
        mean_error = n_wrong.sum() / (n_correct + n_wrong).sum()
        recall = confusion.diagonal() / confusion.sum(axis=1)
    tested = recall[~np.isnan(recall)]
    return xr.Dataset(
        {
            "error": ("split", error),
            "n_correct": ("split", n_correct),
            "n_wrong": ("split", n_wrong),
            "n_ignored": ("split", n_ignored),
            "outsider_share": ("split", np.array(shares)),
            "fit_time": ("split", np.array(seconds)),
            "mean_error": mean_error,
            "recall": ("actual", recall),
            "balanced_error": 1 - tested.mean() if len(tested) else np.nan,
            "std_error": _spread(error[~np.isnan(error)]),
            "mean_fit_time": np.mean(seconds),
            "std_fit_time": _spread(np.array(seconds)),
            "confusion": (("actual", "predicted"), confusion),
            "prediction": ("case", prediction),
        },
        coords={
            "split": np.arange(len(tests)),
            "actual": classes,
            "predicted": classes,
            "row": ("case", rows),
            "in_split": ("case", split),
        },
    )


def _spread(values: Array) -> float:
    return float(np.std(values, ddof=1)) if len(values) > 1 else np.nan
