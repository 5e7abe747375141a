"""What the classifiers that search for a discretization share."""

import abc
from collections.abc import Callable
from functools import partial
from typing import Any, Self, cast, overload

import numpy as np
import xarray as xr
from sklearn.utils.metaestimators import available_if

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.estimators import resolve_classifier
from fdepth._core.offered import offered_after
from fdepth._core.parallel import limit_threads
from fdepth._core.sampling import stratified_sample
from fdepth._core.splits import groups_of
from fdepth._core.typing import Array, Bools, ClassWeight, CurvesLike, Floats, Ints, Labels, Seed
from fdepth._core.validation import check_fitted, draw_seed, kernel_ready
from fdepth._labels.rows import sample_names
from fdepth.classification._ddalpha import DDAlphaClassifier
from fdepth.classification._outsiders import TREATMENTS
from fdepth.depth._mahalanobis import MahalanobisDepth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._base import Discretizer
from fdepth.functional.search._cross_validation import Search
from fdepth.functional.search._folds import Folds
from fdepth.functional.search._pool import FeaturePool, reduced
from fdepth.functional.training._classifier import CurveClassifier
from fdepth.functional.training._set import TrainingSet
from fdepth.functional.training._streaming import gathered
from fdepth.separators._base import (
    PointClassifier,
    as_decision,
    class_scores,
    fit_classifier,
    predict_codes,
)

# Of a Dask-backed array, the search sees so much, and the final classifier so many coordinates.
_SEARCH_CURVES, _SEARCH_VALUES, _FINAL_VALUES = 40_000, 2**23, 2**24

CLASSIFIERS: dict[str, Callable[[], Any]] = {
    "ddalpha": lambda: DDAlphaClassifier(MahalanobisDepth("blended")),
    "max_depth": lambda: DDAlphaClassifier(MahalanobisDepth("blended"), "max_depth", None),
    **{name: TREATMENTS[name] for name in ("affine_knn", "lda", "qda")},
}


def _classifier_has(method: str) -> Callable[[Any], bool]:
    def check(self: Any) -> bool:
        fitted = hasattr(self, "classifier_")
        return hasattr(self.classifier_ if fitted else self._unfitted_classifier(), method)

    return check


class SearchClassifier(CurveClassifier):
    """Chooses a discretizer, then fits a classifier to the points that it makes."""

    classifier: Any
    prune: bool
    cv: Any
    random_state: Seed
    class_weight: ClassWeight
    progress: bool
    n_jobs: int | None

    @abc.abstractmethod
    def _choose(self, curves: Curves, start_search: Callable[[FeaturePool], Search]) -> Discretizer:
        """Run the search, record it, and return the unfitted discretizer that won."""

    @fit_guard
    def fit(self, X: CurvesLike, y: Labels, groups: Labels | None = None) -> Self:
        """Choose the discretization and fit the classifier.

        Parameters
        ----------
        X : curves
            An FDataGrid, FDataIrregular or FDataBasis, or a table with a row per curve. A
            Dask-backed DataArray is read a block at a time, and need not fit in memory: the
            search then rests on a stratified sample of at most 40,000 curves, and the classifier
            on as many curves as give 16 million coordinates.
        y : array-like of shape (n,)
            The class of each curve.
        groups : array-like of shape (n,), optional
            The subject, batch or site of each curve. Cross-validation keeps a group on one side
            of each split, so that repeated measurements do not vouch for each other.

        Returns
        -------
        self
            The fitted classifier.
        """
        classifier, seed = self._unfitted_classifier(), draw_seed(self.random_state)
        with limit_threads(self.n_jobs), single_threaded_blas():
            training = self._training_set(X, y, groups, seed)
            folds = Folds(training, classifier, self.cv, self.class_weight)
            n_curves = int(training.kept.sum())
            start_search = partial(Search, folds=folds, n_curves=n_curves, prune=self.prune)
            self.transformer_ = self._choose(training.curves, start_search)
            self.transformer_.fit(cast("CurvesLike", training.untrimmed))
            points, rows, self.columns_ = _final_points(training, self.transformer_)
            self.classifier_ = fit_classifier(
                classifier,
                points,
                self.classes_,
                training.codes[rows],
                seed,
                class_weight=self.class_weight,
                groups=groups_of(training.groups, rows),
            )
        return self

    @overload
    def predict(self, X: xr.DataArray, outsiders: str | None = None) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array: ...
    @lazy_on_dask
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array | xr.DataArray:
        """Classify curves.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray gives a lazy
            DataArray.
        outsiders : str, optional
            The name of one of the outsider treatments of a :class:`DDAlphaClassifier`; by
            default its first.

        Returns
        -------
        ndarray of shape (m,)
            The class of each curve.
        """
        check_fitted(self, "classifier_")
        return self._apply(partial(self._predict, outsiders=outsiders), X)

    @overload
    def decision_function(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def decision_function(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def decision_function(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Score curves, so that they can be ranked.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray gives a lazy
            DataArray.

        Returns
        -------
        ndarray of shape (m,) or (m, q)
            With two classes, a score that is positive for ``classes_[1]``; with more, a score
            for each class.
        """
        check_fitted(self, "classifier_")
        scores = partial(class_scores, self.classifier_, classes=self.classes_)
        return as_decision(self._apply(scores, X))

    @offered_after(lambda self: hasattr(self, "classifier_") and self.classifier_.predict_proba)
    @available_if(_classifier_has("predict_proba"))
    @lazy_on_dask
    def predict_proba(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Estimate the probability of each class.

        Every named classifier has probabilities. One of your own must have this method itself.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray gives a lazy
            DataArray.

        Returns
        -------
        ndarray of shape (m, q)
            The probabilities, in the order of ``classes_``.
        """
        check_fitted(self, "classifier_")
        return self._apply(self.classifier_.predict_proba, X)

    @available_if(_classifier_has("is_outsider"))
    @lazy_on_dask
    def is_outsider(self, X: CurvesLike) -> Bools | xr.DataArray:
        """Tell which curves lie outside every class, so that their depths say nothing.

        This needs a :class:`DDAlphaClassifier`, as the default classifier is.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray gives a lazy
            DataArray.

        Returns
        -------
        ndarray of shape (m,)
            True for an outsider.
        """
        check_fitted(self, "classifier_")
        return self._apply(self.classifier_.is_outsider, X)

    @available_if(_classifier_has("depth_space"))
    @lazy_on_dask
    def depth_space(self, X: CurvesLike) -> xr.DataArray:
        """Compute each curve's depth in each class, in the chosen space.

        This needs a :class:`DDAlphaClassifier`, as the default classifier is.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray gives a lazy
            DataArray.

        Returns
        -------
        DataArray of shape (m, q)
            The depths, with dims ("sample", "label").
        """
        check_fitted(self, "classifier_")
        space = self._apply(self.classifier_.depth_space, X)
        names = sample_names(X, self)
        space = space.assign_coords(sample=np.arange(len(space)) if names is None else names)
        return space.assign_attrs(discretizer=" ".join(repr(self.transformer_).split()))

    def _capacity(self, n_points: int, n_channels: int, is_lazy: bool) -> int | None:
        fitting = max(1, _SEARCH_VALUES // (n_points * n_channels))
        return min(_SEARCH_CURVES, fitting) if is_lazy else None

    def _upgrade(self) -> None:
        if hasattr(self, "classifier_") and not hasattr(self, "trimmed_"):
            self.trimmed_ = np.empty(0, np.int64)

    def _unfitted_classifier(self) -> Any:
        classifier = "ddalpha" if self.classifier is None else self.classifier
        return resolve_classifier("classifier", classifier, CLASSIFIERS)

    def _apply(self, method: Callable[[Floats], Any], X: Any) -> Any:
        """Call one of the classifier's methods on the curves' points."""
        with limit_threads(self.n_jobs):
            features = self.transformer_._features(self._read(X))
            return method(kernel_ready(features[:, self.columns_]))

    def _predict(self, points: Floats, outsiders: str | None) -> Any:
        if outsiders is not None:
            return self.classifier_.predict(points, outsiders=outsiders)
        if isinstance(self.classifier_, PointClassifier):
            return self.classifier_.predict(points)
        codes = predict_codes(self.classifier_, points, self.classes_)
        # A label that is no class, as an ignored outsider's, comes through as it is.
        return self.classes_[codes] if codes.min() >= 0 else self.classifier_.predict(points)


def _final_points(training: TrainingSet, discretizer: Discretizer) -> tuple[Floats, Ints, Ints]:
    """The points for the final classifier, their rows, and the features that they keep."""
    points, columns = reduced(discretizer._features(training.curves))
    if training.is_whole:
        return points, training.rows, columns
    rows, most = np.flatnonzero(training.kept), _FINAL_VALUES // len(columns)
    rows = rows[stratified_sample(training.codes[rows], most, training.seed)]
    blocks = training.map(partial(_some_features, discretizer, columns), rows)
    return gathered(blocks, (len(rows), len(columns))), rows, columns


def _some_features(discretizer: Discretizer, columns: Ints, curves: Curves, codes: Ints) -> Floats:
    return discretizer._features(curves)[:, columns]
