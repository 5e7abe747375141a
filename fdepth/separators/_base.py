"""What the package's classifiers of points share."""

import abc
import copy
from typing import Any, ClassVar, Self, overload

import numpy as np
import xarray as xr
from scipy.special import softmax
from sklearn.exceptions import NotFittedError

from fdepth._core.base import Estimator, fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.class_weights import class_weights
from fdepth._core.estimators import fresh_copy, is_stock
from fdepth._core.mixins import Classifier
from fdepth._core.offered import offered_after
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import encode_groups, groups_of
from fdepth._core.typing import Array, ClassWeight, Floats, Ints, Labels, PointsLike
from fdepth._core.validation import check_fitted, check_points, encode_labels, kernel_ready
from fdepth._labels.matching import class_columns
from fdepth._labels.rows import in_standard_order
from fdepth.separators._calibration import (
    Calibration,
    agreeing_with,
    calibrated_logits,
    calibration_rows,
    cross_fitted,
    fit_calibration,
    is_large,
    row_weights,
    tempered,
    warn_of_lost_fold,
)
from fdepth.separators._foreign import as_labels, foreign_codes, foreign_scores, group_arguments
from fdepth.separators._ties import break_ties, class_sizes, precedence
from fdepth.separators._weighting import hand_over_weights


def check_calibrated(classifier: Any) -> None:
    """Deny `predict_proba` to a classifier that was fitted without probabilities.

    Wrappers such as scikit-learn's bagging call that method if it exists, even to predict.
    """
    if hasattr(classifier, "classes_") and classifier._calibration_ is None:
        raise NotFittedError(
            f"This {type(classifier).__name__} has no probabilities, because it was stored by "
            "fdepth 0.1.0 or fitted as a part of another classifier. Refit it to get them."
        )


class PointClassifier(Classifier, Estimator, abc.ABC):
    """A classifier that scores each class. Input is checked once, however deeply they nest.

    The *rule*, `_scores`, alone decides the class. Probabilities come from `_evidence`, by a
    calibration on points that were held out, and are then made to agree with the rule.
    """

    # With metadata routing, `groups` reach `fit` unasked, as they reach a group splitter.
    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": True}

    class_weight: ClassWeight = None
    # An estimator stored by release 0.1.0 has neither of these.
    _class_weights_: Floats | None = None
    _calibration_: Calibration | None = None

    @abc.abstractmethod
    def _fit(self, points: Floats, codes: Ints, groups: Ints | None) -> None:
        """Check the parameters and learn the rule; `codes` are positions in ``classes_``."""

    @abc.abstractmethod
    def _scores(self, points: Floats) -> Floats:
        """(m, q) scores, of which the greatest wins."""

    @fit_guard
    def fit(self, X: PointsLike, y: Labels, groups: Labels | None = None) -> Self:
        """Learn the rule, and calibrate its probabilities.

        Parameters
        ----------
        X : array-like of shape (n, d)
            The training points. For a separator, these are their depths in the classes.
        y : array-like of shape (n,)
            The class of each point.
        groups : array-like of shape (n,), optional
            The subject or batch of each point. Wherever the fit holds points out, it holds out
            whole groups.

        Returns
        -------
        self
            The fitted classifier.
        """
        points = check_points(self, X, reset=True)
        classes, codes = encode_labels(self, y, len(points), X=X)
        group_codes = encode_groups(groups, len(points), X=X, estimator=self)
        self._class_columns_ = class_columns(in_standard_order(X, self), classes)
        return self._fit_checked(_taken(points, self._class_columns_), classes, codes, group_codes)

    @overload
    def predict(self, X: xr.DataArray) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: PointsLike) -> Array: ...
    @lazy_on_dask
    def predict(self, X: PointsLike) -> Array | xr.DataArray:
        """Classify points.

        Parameters
        ----------
        X : array-like of shape (m, d)
            The points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The class of each point.
        """
        check_fitted(self, "classes_")
        return self.classes_[self._predict_checked(self._checked(X))]

    @overload
    def predict_proba(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def predict_proba(self, X: PointsLike) -> Floats: ...
    @offered_after(check_calibrated)
    @lazy_on_dask
    def predict_proba(self, X: PointsLike) -> Floats | xr.DataArray:
        """Estimate the probability of each class.

        Parameters
        ----------
        X : array-like of shape (m, d)
            The points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m, q)
            A column for each of ``classes_``. The largest in a row is the class that `predict`
            gives. With ``class_weight``, they hold for a population that is weighted likewise.
        """
        check_fitted(self, "classes_")
        return softmax(self._decisions_checked(self._checked(X)), axis=1)

    @overload
    def decision_function(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def decision_function(self, X: PointsLike) -> Floats: ...
    @lazy_on_dask
    def decision_function(self, X: PointsLike) -> Floats | xr.DataArray:
        """Score points, so that they can be ranked.

        Parameters
        ----------
        X : array-like of shape (m, d)
            The points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,) or (m, q)
            With two classes, the log-odds of ``classes_[1]``, which are positive where it is
            predicted. With more, the logarithm of each class's probability. A classifier that
            has no probabilities gives the scores of its rule.
        """
        check_fitted(self, "classes_")
        return as_decision(self._decisions_checked(self._checked(X)))

    def _checked(self, X: Any) -> Floats:
        """The points, with the columns of a depth space in the order of the classes."""
        points, fitted = check_points(self, X, reset=False), getattr(self, "_class_columns_", None)
        if hasattr(self, "_column_labels_") and not hasattr(self, "_class_columns_"):
            X = X if isinstance(X, xr.DataArray) else points  # all that release 0.2 matched
        else:
            X = in_standard_order(X, self)
        own = class_columns(X, self.classes_)
        # Any other labelled table is in the order of the training columns by now.
        goes_by_own = fitted is None or (own is not None and isinstance(X, xr.DataArray))
        return _taken(points, own if goes_by_own else fitted)

    @fit_guard
    def _fit_checked(
        self,
        points: Floats,
        classes: Array,
        codes: Ints,
        groups: Ints | None = None,
        calibrate: bool = True,
    ) -> Self:
        self.n_features_in_ = points.shape[1]
        self._learn_classes(classes, codes)
        with limit_threads(getattr(self, "n_jobs", None)), single_threaded_blas():
            self._learn(points, codes, groups, calibrate)
        return self

    def _learn_classes(self, classes: Array, codes: Ints) -> None:
        self.classes_, self.class_count_ = classes, np.bincount(codes)
        self._class_weights_ = class_weights(self.class_weight, classes, self.class_count_)
        self._precedence_ = precedence(codes, self._class_weights_)

    def _learn(self, points: Floats, codes: Ints, groups: Ints | None, calibrate: bool) -> None:
        self._fit(points, codes, groups)
        if calibrate:
            rows, evidence = self._training_evidence(points, codes, groups)
            weights = row_weights(codes[rows], self._class_sizes())
            self._calibration_ = fit_calibration(evidence, codes[rows], weights)

    def _class_sizes(self) -> Floats:
        return class_sizes(self.class_count_, self._class_weights_)

    def _evidence(self, points: Floats) -> Floats:
        """(kinds, m, q) numbers that rise with each class's probability."""
        return tempered(self._scores(points))[None]

    def _training_evidence(
        self, points: Floats, codes: Ints, groups: Ints | None
    ) -> tuple[Ints, Floats]:
        """Some training rows, and the evidence that they would give as new points."""
        if is_large(self.class_count_, points.shape[1], groups):
            rows = calibration_rows(codes)
            return rows, self._evidence(points[rows])
        return self._cross_fitted_evidence(points, codes, groups)

    def _cross_fitted_evidence(
        self, points: Floats, codes: Ints, groups: Ints | None
    ) -> tuple[Ints, Floats]:
        def held_out(train: Ints, test: Ints) -> Floats:
            try:
                twin = self._refitted(points[train], codes[train], groups_of(groups, train))
            except ValueError as error:
                warn_of_lost_fold(error)
                return np.zeros_like(self._evidence(points[test]))
            return twin._evidence(points[test])

        return cross_fitted(held_out, lambda rows: self._evidence(points[rows]), codes, groups)

    def _refitted(self, points: Floats, codes: Ints, groups: Ints | None) -> Self:
        return copy.copy(self)._fit_checked(points, self.classes_, codes, groups, calibrate=False)

    def _scores_checked(self, points: Floats) -> Floats:
        """The rule's scores, with a single greatest one in each row."""
        with limit_threads(getattr(self, "n_jobs", None)):
            scores = self._scores(points)
        # Release 0.1.0 stored no precedence, and gave ties to the first class.
        return break_ties(scores, self._precedence_) if hasattr(self, "_precedence_") else scores

    def _predict_checked(self, points: Floats) -> Ints:
        return self._scores_checked(points).argmax(axis=1)

    def _decisions_checked(self, points: Floats) -> Floats:
        """(m, q) calibrated logits, or the rule's scores if there is no calibration."""
        if self._calibration_ is None:
            return self._scores_checked(points)
        with limit_threads(getattr(self, "n_jobs", None)):
            logits = calibrated_logits(self._evidence(points), self._calibration_)
        return agreeing_with(self._predict_checked(points), logits)


def _taken(points: Floats, columns: list[int] | None) -> Floats:
    return points if columns is None else kernel_ready(points[:, columns])


def as_decision(scores: Floats) -> Floats:
    """Class scores in the shape that scikit-learn expects of ``decision_function``."""
    return scores[:, 1] - scores[:, 0] if scores.shape[1] == 2 else scores


def fit_classifier(
    classifier: Any,
    points: Floats,
    classes: Array,
    codes: Ints,
    seed: int | None = None,
    *,
    class_weight: ClassWeight = None,
    groups: Ints | None = None,
    calibrate: bool = True,
) -> Any:
    """A fitted copy of any classifier, for checked input.

    `class_weight` is honoured or refused. The encoded `groups` reach a ``fit`` that takes them.
    Without `calibrate`, one of ours predicts the same, but has no probabilities.
    """
    fresh = fresh_copy(classifier, seed)
    if is_stock(fresh, PointClassifier):
        hand_over_weights(fresh, class_weight, classes, classes, codes)
        return fresh._fit_checked(points, classes, codes, groups, calibrate)
    labels = as_labels(classes)
    weighting = hand_over_weights(fresh, class_weight, classes, labels, codes)
    fresh.fit(points, labels[codes], **weighting, **group_arguments(fresh, groups))
    return fresh


def predict_codes(classifier: Any, points: Floats, classes: Array) -> Ints:
    """The predictions of a classifier from `fit_classifier`, as positions in `classes`.

    An ignored outsider gets -1.
    """
    if is_stock(classifier, PointClassifier):
        return classifier._predict_checked(points)
    return foreign_codes(classifier, points, classes)


def class_scores(classifier: Any, points: Floats, classes: Array) -> Floats:
    """(m, q) scores from a classifier from `fit_classifier`, of the finest kind that it has."""
    if is_stock(classifier, PointClassifier):
        return classifier._decisions_checked(points)
    return foreign_scores(classifier, points, classes)


def rule_scores(classifier: Any, points: Floats, classes: Array) -> Floats:
    """`class_scores` without calibration, which a subclass of ours gets even as a part."""
    if is_stock(classifier, PointClassifier, "decision_function"):
        return classifier._scores_checked(points)
    return foreign_scores(classifier, points, classes)
