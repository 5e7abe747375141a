"""A classifier that can answer "none of these"."""

from numbers import Real
from typing import Any, ClassVar, Self, overload

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import is_chunked, lazy_on_dask
from fdepth._core.estimators import fresh_copy
from fdepth._core.mixins import Classifier
from fdepth._core.offered import offered_after
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import encode_groups
from fdepth._core.typing import Array, Bools, ClassifierLike, CurvesLike, Floats, Labels, Seed
from fdepth._core.validation import check_fitted, draw_seed, encode_labels
from fdepth._labels.rows import CURVES, count_rows, in_standard_order, reads_curves
from fdepth.classification._ddalpha import DDAlphaClassifier
from fdepth.classification._outsiders import with_ignore_label
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import looks_like_curves
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.ensemble._classifier import LSEnsembleClassifier
from fdepth.outliers._calibration import supported_rate
from fdepth.outliers._explain_curves import explain_curves
from fdepth.outliers._explain_points import explain_points
from fdepth.outliers._faults import ORDINARY
from fdepth.outliers._open_set_scorer import OpenSetScorer
from fdepth.outliers._reader import runs_smoothly
from fdepth.outliers._wording import reasons
from fdepth.separators._foreign import group_arguments

_RARE = 0.05  # without a false-alarm rate, a row with a greater p-value needs no reason
_GLANCE = 1000  # rows of a table show whether they are curves
_SLACK = 1e-9  # so that a p-value of 1 / 20 is within 0.05


def _has_probabilities(model: Any) -> None:
    classifier = getattr(model, "classifier_", model.classifier)
    if classifier is not None:
        classifier.predict_proba  # noqa: B018  (raises the classifier's own advice)


class OpenSetClassifier(Classifier, OpenSetScorer):
    """Classify curves or points, and answer "unknown" for those that belong to no class.

    A classifier names the nearest class, however far it is. This one then checks whether the curve
    is like the training curves of that class, by that class's own spread. In each view of
    :class:`MultiviewDepth` it measures what a ridge regression on those curves leaves unexplained,
    and it adds the pooled depth if the classifier is an ensemble. The p-value is the rank of that
    score among the training curves, each left out in turn.

    The check sees the readings before any repair. It judges an unfinished curve by what was read.

    Parameters
    ----------
    classifier : classifier, optional
        It names the class. By default it is an :class:`LSEnsembleClassifier` for curves, and a
        :class:`DDAlphaClassifier` for points. A plain table is taken as curves if it has ten or
        more columns and its rows run smoothly.
    false_alarm : float in (0, 0.5] or None, default=0.05
        The share of genuine curves that may be called unknown: a curve is unknown if its p-value
        is at most this. With None there are p-values and reasons, but every curve gets a class.
    unknown : label, optional
        The label of unknown curves. As for ignored outsiders, the default is -1 among numbers and
        ``"ignored"`` otherwise. If -1 is a class, it is one less than the least class.
    random_state : int, RandomState or Generator, optional
        Seeds the check, and `classifier` if it has no seed of its own.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    classifier_ : classifier
        The fitted copy of `classifier`.
    classes_ : ndarray of shape (n_classes,)
        The known labels, sorted.
    unknown_ : label
        The label that `predict` gives to unknown curves.
    false_alarm_ : float or None
        The rate that holds. It is `false_alarm`, unless there are too few curves or groups for
        that: n of them support no less than ``1 / (n + 1)``, and `fit` then warns.

    See Also
    --------
    DepthOutlierDetector : Flags strange curves where there are no classes.

    Examples
    --------
    >>> from fdepth import OpenSetClassifier
    >>> from fdepth.datasets import load_tecator
    >>> X, y = load_tecator(return_X_y=True)
    >>> model = OpenSetClassifier(random_state=0).fit(X[::2], y[::2])
    >>> model.is_unknown(X[1] + 10)
    array([ True])
    >>> model.explain(X[1] + 10).reason.item()
    'higher throughout'
    """

    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": True}

    false_alarm_: float | None

    def __init__(
        self,
        classifier: ClassifierLike | None = None,
        false_alarm: float | None = 0.05,
        unknown: object = None,
        random_state: Seed = None,
        *,
        n_jobs: int | None = None,
    ) -> None:
        self.classifier = classifier
        self.false_alarm = false_alarm
        self.unknown = unknown
        self.random_state = random_state
        self.n_jobs = n_jobs

    @fit_guard
    def fit(self, X: CurvesLike, y: Labels, groups: Labels | None = None) -> Self:
        """Fit the classifier, and learn how strange a genuine curve of each class can be.

        Parameters
        ----------
        X : curves, or array-like of shape (n, d)
            The training curves or points, all of known classes.
        y : array-like of shape (n,)
            The labels.
        groups : array-like of shape (n,), optional
            Each curve's subject or batch. Whole groups are then held out, so that `false_alarm`
            holds for curves of new groups. The classifier gets them too, if it takes groups.

        Returns
        -------
        self
            The fitted classifier.
        """
        _check_rate(self.false_alarm)
        X = X if hasattr(X, "__len__") or not hasattr(X, "__array__") else np.asarray(X)
        seed = draw_seed(self.random_state)
        classifier = fresh_copy(self._chosen_classifier(X), seed)
        codes = None
        if groups is not None:  # a pipeline's later steps would not see the rows' names
            codes = encode_groups(groups, count_rows(X, classifier), X=X, estimator=classifier)
        with limit_threads(self.n_jobs):
            classifier.fit(X, y, **group_arguments(classifier, codes))
        return self._add_check(classifier, X, y, groups, seed)

    @fit_guard
    def _fit_around(
        self, classifier: Any, X: CurvesLike, y: Labels, groups: Labels | None = None
    ) -> Self:
        """Add the check to a `classifier` that was fitted to just these `X`, `y` and `groups`."""
        _check_rate(self.false_alarm)
        return self._add_check(classifier, X, y, groups, draw_seed(self.random_state))

    @overload
    def predict(self, X: xr.DataArray) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike) -> Array: ...
    @lazy_on_dask
    def predict(self, X: CurvesLike) -> Array | xr.DataArray:
        """Give each curve its class, or ``unknown_`` if it belongs to none.

        Parameters
        ----------
        X : curves, or array-like of shape (m, d)
            New curves or points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The labels.
        """
        check_fitted(self, "classifier_")
        with limit_threads(self.n_jobs):
            if self.false_alarm_ is None:
                return np.asarray(self.classifier_.predict(X))
            _, codes, p_values = self._judge(X)
        labels = with_ignore_label(self.classes_, self.unknown_)
        return labels[np.where(self._are_unknown(p_values), -1, codes)]

    @overload
    def predict_proba(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def predict_proba(self, X: CurvesLike) -> Floats: ...
    @offered_after(_has_probabilities)
    @lazy_on_dask
    def predict_proba(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Give the probability of each class, supposing that the curve belongs to one of them.

        These are the classifier's probabilities. They mean nothing for an unknown curve.

        Parameters
        ----------
        X : curves, or array-like of shape (m, d)
            New curves or points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m, n_classes)
            The probabilities, in the order of `classes_`.
        """
        check_fitted(self, "classifier_")
        with limit_threads(self.n_jobs):
            return np.asarray(self.classifier_.predict_proba(X))

    @overload
    def p_values(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def p_values(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def p_values(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Estimate the chance that a curve of a known class would be at least as strange.

        This is a rank among the training curves, each judged as if it were new. With n training
        curves, or n groups, it is never below ``1 / (n + 1)``.

        Parameters
        ----------
        X : curves, or array-like of shape (m, d)
            New curves or points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The p-values. Of genuine curves, about the share p get a value of p or less.
        """
        check_fitted(self, "classifier_")
        with limit_threads(self.n_jobs):
            return self._judge(X)[2]

    @overload
    def is_unknown(self, X: xr.DataArray) -> Bools | xr.DataArray: ...
    @overload
    def is_unknown(self, X: CurvesLike) -> Bools: ...
    @lazy_on_dask
    def is_unknown(self, X: CurvesLike) -> Bools | xr.DataArray:
        """Find the curves that belong to no known class.

        Parameters
        ----------
        X : curves, or array-like of shape (m, d)
            New curves or points. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            Whether each p-value is at most ``false_alarm_``.
        """
        return self._are_unknown(self.p_values(X))

    def explain(self, X: CurvesLike) -> xr.Dataset:
        """Say in what way each curve differs from the class that is nearest to it.

        Parameters
        ----------
        X : curves, or array-like of shape (m, d)
            New curves or points. A Dask-backed DataArray is loaded.

        Returns
        -------
        Dataset
            Along ``sample`` it has the ``nearest_class``, the ``p_value``, ``is_unknown``, and a
            ``reason`` in plain words, such as "higher from 930 to 950". The other variables are
            those of :meth:`DepthOutlierDetector.explain`. The nearest class is the classifier's,
            unless that gave none or took a bad reading at its word.
        """
        check_fitted(self, "classifier_")
        X = X.compute() if isinstance(X, xr.DataArray) else X
        with limit_threads(self.n_jobs):
            sample, codes, p_values = self._judge(X)
            is_rare = p_values <= (self.false_alarm_ or _RARE) + _SLACK
            parts = []
            for code in np.unique(codes):
                rows = np.flatnonzero(codes == code)
                with single_threaded_blas():
                    part = self._explain_in(code, sample.checked[rows], is_rare[rows])
                parts.append(part.assign_coords(sample=rows))
        why = xr.concat(parts, "sample", join="outer").sortby("sample")
        why["nearest_class"] = "sample", self.classes_[codes]
        why["p_value"] = "sample", p_values
        why["is_unknown"] = "sample", self._are_unknown(p_values)
        why["reason"] = "sample", np.array(reasons(why, self._write_argument()), object)
        return why.assign_coords(sample=self._names(X, sample))

    def _explain_in(self, code: int, rows: Floats | Curves, is_rare: Bools) -> xr.Dataset:
        distances = self._distances()
        if not isinstance(rows, Curves):
            features = np.asarray(getattr(self, "_column_labels_", range(rows.shape[1])))
            return explain_points(distances.members(code), rows, is_rare, features, self._seed_)
        depth = MultiviewDepth(self._seed_).fit(distances.members(code))
        rows = distances.completed(rows, np.full(len(rows), code))
        names = self._reader_._channel_names_
        why = explain_curves(depth, rows, is_rare, names)
        for name in {"fault", "verdict"} & set(why):  # by itself it also names what is not rare
            why[name] = why[name].where(xr.DataArray(is_rare, dims="sample"), ORDINARY)
        return why

    def _chosen_classifier(self, X: Any) -> Any:
        if self.classifier is None:
            return LSEnsembleClassifier() if _are_curves(X) else DDAlphaClassifier()
        if isinstance(self.classifier, type) or not hasattr(self.classifier, "predict"):
            raise ValueError(
                "classifier must be an instance of a classifier, such as LSEnsembleClassifier(), "
                f"or None; got {self.classifier!r}."
            )
        return self.classifier

    def _add_check(self, classifier: Any, X: Any, y: Any, groups: Any, seed: int) -> Self:
        n, rate = count_rows(X, classifier), self.false_alarm
        self.classifier_, self._seed_ = classifier, seed
        self.classes_, codes = encode_labels(classifier, y, n, X=X)
        self.unknown_ = _unknown_label(self.classes_, self.unknown)
        groups = encode_groups(groups, n, X=X, estimator=classifier)
        are_curves = reads_curves(classifier) or looks_like_curves(X)
        with limit_threads(self.n_jobs):
            count = self._fit_check(X, are_curves, codes, groups, rate or _RARE)
        noun = "groups" if groups is not None else "usable training rows"
        self.false_alarm_ = None if rate is None else supported_rate(rate, count, noun)
        return self

    def _are_unknown(self, p_values: Any) -> Bools:
        return np.asarray(p_values <= (self.false_alarm_ or 0) + _SLACK)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = reads_curves(self.classifier)
        return tags


def _are_curves(X: Any) -> bool:
    """Whether input for which no classifier was named is curves: a table is if it runs smoothly."""
    if looks_like_curves(X):
        return True
    try:
        X = in_standard_order(X, CURVES)
        table = np.asarray(X[:_GLANCE] if is_chunked(X) else X, np.float64)
    except (TypeError, ValueError):
        return False  # the classifier says what is wrong
    if table.ndim != 2 or np.isinf(table).any():
        return False
    observed = pd.DataFrame(table[:_GLANCE]).dropna(axis=1, how="all")
    if observed.size > 0 and runs_smoothly(observed.fillna(observed.median()).to_numpy()):
        return True
    if np.isnan(table).any():
        raise ValueError(
            "The table holds NaN, and its rows are too rough to be taken for curves. If they are "
            "curves with gaps, pass classifier=LSEnsembleClassifier(). If they are points, drop or "
            "impute such values."
        )
    return False


def _check_rate(rate: object) -> None:
    if not (rate is None or (isinstance(rate, Real) and 0 < float(rate) <= 0.5)):
        raise ValueError(f"false_alarm must be in (0, 0.5], or None; got {rate!r}.")


def _unknown_label(classes: Array, label: Any) -> Any:
    known = classes.tolist()
    if label is None and classes.dtype.kind in "iuf":
        label = min(known) - 1 if -1 in known else -1
    if (label := "ignored" if label is None else label) in known:
        raise ValueError(
            f"Unknown curves would get the label {label!r}, which is one of the classes. Choose "
            "another with the parameter unknown."
        )
    return with_ignore_label(classes, label)[-1]
