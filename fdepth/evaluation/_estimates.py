"""The three error estimates."""

from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from sklearn.model_selection import (
    GroupShuffleSplit,
    ShuffleSplit,
)

from fdepth._core.estimators import fresh_copy
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import encode_groups
from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Array, ClassifierLike, CurvesLike, Folds, Labels, Seed
from fdepth._core.validation import check_integer, draw_seed, encode_labels
from fdepth._labels.rows import CURVES, by_rows, count_rows
from fdepth.evaluation._results import score_trial, summary
from fdepth.evaluation._running import run_split, run_trial
from fdepth.evaluation._splits import estimate_splits
from fdepth.functional.curves._input import looks_like_curves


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
    X, X_test = _by_rows(X, estimator), _by_rows(X_test, estimator)
    labels, truth = _labels(estimator, X, y), _labels(estimator, X_test, y_test)
    group_codes = encode_groups(groups, len(labels), X=X, estimator=estimator)
    return score_trial(run_trial(estimator, X, labels, group_codes, X_test), truth, labels)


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
    X, seed = _by_rows(X, estimator), draw_seed(random_state)
    labels = _labels(estimator, X, y)
    classes, codes = np.unique(labels, return_inverse=True)
    group_codes = encode_groups(groups, len(labels), X=X, estimator=estimator)
    splits = estimate_splits(cv, codes, group_codes, seed)
    try_split = partial(run_split, fresh_copy(estimator, seed), X, labels, group_codes)
    title = "Estimating the error" if progress else None
    with limit_threads(n_jobs):
        trials = map_tasks(try_split, splits, progress=title, runs=estimator)
    return summary(trials, [test for _, test in splits], labels, classes)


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


def _labels(estimator: Any, X: Any, y: Any) -> Array:
    classes, codes = encode_labels(estimator, y, count_rows(X), min_classes=1, X=X)
    return classes[codes]


def _by_rows(X: Any, estimator: Any) -> Any:
    """`by_rows`, also for a classifier that tells curves from points by their form."""
    is_guessed = hasattr(estimator, "_takes_as_curves") and looks_like_curves(X)
    return by_rows(X, CURVES if is_guessed else estimator)
