"""The DDα classifier."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Self, TypeAlias, cast, overload

import numpy as np
import xarray as xr
from scipy.special import softmax

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.offered import offered_after
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import encode_groups
from fdepth._core.typing import (
    Array,
    Bools,
    ClassifierLike,
    ClassWeight,
    CurvesLike,
    DepthLike,
    Floats,
    Ints,
    Labels,
    PointsLike,
    Seed,
)
from fdepth._core.validation import (
    check_choice,
    check_fitted,
    draw_seed,
    encode_labels,
    kernel_ready,
)
from fdepth._labels.rows import by_rows, count_rows, sample_names
from fdepth.classification._evidence import (
    Training,
    Witnesses,
    at_origin,
    can_vanish,
    linear_discriminant,
    training_evidence,
)
from fdepth.classification._outsiders import (
    IGNORE,
    curve_grid,
    make_treatments,
    treatment_codes,
    treatment_logits,
    with_ignore_label,
)
from fdepth.depth._base import TrainingSet
from fdepth.depth._space import DepthSpace, labelled_space, takes_curves
from fdepth.depth._zonoid import ZonoidDepth
from fdepth.separators._base import (
    PointClassifier,
    as_decision,
    check_calibrated,
    fit_classifier,
    predict_codes,
    rule_scores,
)
from fdepth.separators._calibration import (
    agreeing_with,
    calibrated_logits,
    depth_floors,
    fit_calibration,
    row_weights,
)
from fdepth.separators._names import make_separator

Rule: TypeAlias = str | ClassifierLike


class DDAlphaClassifier(PointClassifier):
    """Classify points by their depths in the training classes.

    Each point is mapped to its depth in each class, and in that *depth space* a separator
    decides. A point with depth 0 in every class is an *outsider*, and a second classifier, its
    treatment, decides from its coordinates.

    Parameters
    ----------
    depth : str or depth, default="mahalanobis"
        A name or an object, as in :class:`DepthSpace`. With a depth of curves, the input is
        curves. With ``"precomputed"``, the input is itself a depth space.
    separator : str or classifier, default="alpha"
        ``"alpha"``, ``"polynomial"``, ``"knn"``, ``"max_depth"`` or any classifier.
    outsiders : str, classifier, list, dict or None, default="lda"
        ``"lda"``, ``"qda"``, ``"knn"``, ``"affine_knn"``, ``"mahalanobis"``,
        ``"mahalanobis_mcd"``, ``"random_equal"``, ``"random_proportional"``, ``"ignore"`` or any
        classifier, such as ``DiscriminantClassifier(priors="equal")``. A list, or a dict by name,
        fits several: ``predict`` picks one, by default the first. With None, the separator
        decides. Of curves, a treatment sees the features of an :class:`LSDepth`, or else the
        values at up to 64 arguments. Of precomputed depths, it sees only those.
    multiclass : {"ovo", "ovr", "native"}, default="ovo"
        One-against-one, one-against-rest, or the separator's own way. A separator that is itself
        set to ``"ovr"`` keeps that. A tied vote goes to the larger class, and among equally large
        ones to the first in the training sample.
    random_state : int, RandomState or Generator, optional
        Seeds every part that has no seed of its own.
    outsider_rule : {"depth", "hull"}, default="depth"
        Outsiders have depth 0 in every class, or lie outside every class's convex hull.
    ignore_label : label, optional
        The label of ignored outsiders; by default -1 among numbers and ``"ignored"`` otherwise.
    class_weight : "balanced" or dict, optional
        How much a training point of each class counts, by label. With ``"balanced"``, all
        classes count equally, however rare. The weights reach the separator and the treatments.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    classes_ : ndarray of shape (q,)
        The labels, sorted.
    space_ : DepthSpace or None
        The depth in each class; None if the depths are precomputed.
    separator_ : classifier
        The rule in the depth space.
    outsiders_ : dict
        The fitted treatments, by name.
    ignore_label_ : label
        The label of ignored outsiders, if ``"ignore"`` is among the treatments.

    See Also
    --------
    LSClassifier : Finds the points by which to classify curves, and applies this to them.
    DepthSpace : The depth space alone, as a transformer.

    Notes
    -----
    The probabilities come from a logistic model of the logarithms of the depths, of a linear
    discriminant of the coordinates and, unless the separator is a polynomial or the maximum
    depth, of the separator's scores. It is fitted to training points that were held out, one at
    a time or in five folds. Where it favours another class than the separator does, the two are
    all but tied, with the separator's just ahead.

    References
    ----------
    Lange, T., Mosler, K. and Mozharovskyi, P. (2014). Fast nonparametric classification based on
    data depth. Statistical Papers 55, 49–69. doi:10.1007/s00362-012-0488-4

    Pokotylo, O., Mozharovskyi, P. and Dyckerhoff, R. (2019). Depth and depth-based
    classification with R package ddalpha. Journal of Statistical Software 91(5), 1–46.
    doi:10.18637/jss.v091.i05

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from fdepth import DDAlphaClassifier
    >>> X, y = load_iris(return_X_y=True)
    >>> model = DDAlphaClassifier("zonoid", outsiders=["lda", "ignore"]).fit(X, y)
    >>> flowers = [[5.0, 3.4, 1.5, 0.2], [9.0, 3.0, 8.0, 3.0]]
    >>> model.is_outsider(flowers)
    array([False,  True])
    >>> model.predict(flowers), model.predict(flowers, outsiders="ignore")
    (array([0, 2]), array([ 0, -1]))
    """

    # Release 0.1.0 stored neither, and its treatments saw only the depths of curves.
    _reading_depth_: int | None = None
    _curve_grid_: Floats | None = None

    def __init__(
        self,
        depth: str | DepthLike = "mahalanobis",
        separator: Rule = "alpha",
        outsiders: Rule | Sequence[Rule] | Mapping[str, Rule] | None = "lda",
        multiclass: str = "ovo",
        random_state: Seed = None,
        *,
        outsider_rule: str = "depth",
        ignore_label: object = None,
        class_weight: ClassWeight = None,
        n_jobs: int | None = None,
    ) -> None:
        self.depth = depth
        self.separator = separator
        self.outsiders = outsiders
        self.multiclass = multiclass
        self.random_state = random_state
        self.outsider_rule = outsider_rule
        self.ignore_label = ignore_label
        self.class_weight = class_weight
        self.n_jobs = n_jobs

    @fit_guard
    def fit(self, X: CurvesLike, y: Labels, groups: Labels | None = None) -> Self:
        """Fit the depths, the separator and the treatments, and calibrate the probabilities.

        Parameters
        ----------
        X : array-like of shape (n, d), or curves
            The training points, or curves if the depth is one of curves.
        y : array-like of shape (n,)
            The class of each.
        groups : array-like of shape (n,), optional
            The subject or batch of each. Wherever the fit holds rows out, it holds out whole
            groups.

        Returns
        -------
        self
            The fitted classifier.
        """
        if not takes_curves(self.depth, X):
            return super().fit(cast(PointsLike, X), y, groups)
        X = by_rows(X, self)
        classes, codes = encode_labels(self, y, count_rows(X))
        self._learn_classes(classes, codes)
        with limit_threads(self.n_jobs), single_threaded_blas():
            self._learn(X, codes, encode_groups(groups, len(codes)), calibrate=True)
        return self

    @overload
    def predict(self, X: xr.DataArray, outsiders: str | None = None) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array: ...
    @lazy_on_dask
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array | xr.DataArray:
        """Classify points.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m,)
            The class of each point, or ``ignore_label_`` for an ignored outsider.
        """
        check_fitted(self, "separator_")
        labels = self._labels(self._treatment(outsiders))
        codes = self._predict_checked(self._checked(X), outsiders)
        if len(labels) == len(self.classes_) and codes.min() < 0:
            raise ValueError(
                "The separator or the treatment gave a label that is not one of the classes. To "
                "leave outsiders unclassified, use outsiders='ignore'."
            )
        return labels[codes]

    @overload
    def predict_proba(
        self, X: xr.DataArray, outsiders: str | None = None
    ) -> Floats | xr.DataArray: ...
    @overload
    def predict_proba(self, X: CurvesLike, outsiders: str | None = None) -> Floats: ...
    @offered_after(check_calibrated)
    @lazy_on_dask
    def predict_proba(self, X: CurvesLike, outsiders: str | None = None) -> Floats | xr.DataArray:
        """Estimate the probability of each class.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m, q)
            A column for each of ``classes_``. The largest in a row is the class that `predict`
            gives. An outsider has the probabilities of its treatment, and equal ones if it is
            ignored. With ``class_weight``, they hold for a population that is weighted likewise.
        """
        check_fitted(self, "classes_")
        return softmax(self._decisions_checked(self._checked(X), outsiders), axis=1)

    @overload
    def decision_function(
        self, X: xr.DataArray, outsiders: str | None = None
    ) -> Floats | xr.DataArray: ...
    @overload
    def decision_function(self, X: CurvesLike, outsiders: str | None = None) -> Floats: ...
    @lazy_on_dask
    def decision_function(
        self, X: CurvesLike, outsiders: str | None = None
    ) -> Floats | xr.DataArray:
        """Score points, so that they can be ranked.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m,) or (m, q)
            With two classes, the log-odds of ``classes_[1]``, which are positive where it is
            predicted. With more, the logarithm of each class's probability.
        """
        check_fitted(self, "separator_")
        return as_decision(self._decisions_checked(self._checked(X), outsiders))

    @overload
    def is_outsider(self, X: xr.DataArray) -> Bools | xr.DataArray: ...
    @overload
    def is_outsider(self, X: CurvesLike) -> Bools: ...
    @lazy_on_dask
    def is_outsider(self, X: CurvesLike) -> Bools | xr.DataArray:
        """Find the outsiders, by ``outsider_rule``.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            Whether each point is an outsider.
        """
        check_fitted(self, "separator_")
        with limit_threads(self.n_jobs):
            return self._locate(self._checked(X))[1]

    @lazy_on_dask
    def depth_space(self, X: CurvesLike) -> xr.DataArray:
        """Compute each point's depth in each class.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.

        Returns
        -------
        DataArray
            The depths, with dims ("sample", "label").
        """
        check_fitted(self, "separator_")
        with limit_threads(self.n_jobs):
            depths = self._depths(self._checked(X))
        attrs = {"depth": "precomputed"} if self.space_ is None else self.space_._attrs()
        return labelled_space(depths, self.classes_, sample_names(X, self), attrs)

    def _fit(self, points: Floats, codes: Ints, groups: Ints | None) -> None:
        self._learn(points, codes, groups, calibrate=False)

    def _learn(self, points: Any, codes: Ints, groups: Ints | None, calibrate: bool) -> None:
        classes, seed = self.classes_, draw_seed(self.random_state)
        separator = make_separator(self.separator, self.multiclass, len(classes))
        treatments = make_treatments(self.outsiders)
        self._fit_space(points, codes, seed)
        depths = self._depths(points)
        seen = self._coordinates(points, depths)
        fit = partial(
            fit_classifier,
            classes=classes,
            codes=codes,
            seed=seed,
            class_weight=self.class_weight,
            groups=groups,
        )
        treats = calibrate and (bool(self._hulls_) or can_vanish(self.space_))
        self.outsiders_ = {
            name: IGNORE if rule == IGNORE else fit(rule, seen, calibrate=treats)
            for name, rule in treatments.items()
        }
        if IGNORE in treatments.values():
            self.ignore_label_ = self._labels(IGNORE)[-1]
        fit_separator = partial(fit, separator, calibrate=False)
        self.separator_ = fit_separator(depths)
        if calibrate:
            coordinates = None if seen is depths else seen
            self._calibrate(Training(points, coordinates, depths, codes, groups), fit_separator)

    def _fit_space(self, X: Any, codes: Ints, seed: int) -> None:
        precomputed = isinstance(self.depth, str) and self.depth == "precomputed"
        self._takes_points_ = hasattr(self, "n_features_in_")
        self._hulls_ = self._class_hulls(X, codes, self._takes_points_ and not precomputed)
        self.space_: DepthSpace | None = None
        if precomputed:
            return
        training = TrainingSet(X, codes, self.classes_)
        self.space_ = DepthSpace(self.depth, random_state=seed)._fit_checked(training)
        if hasattr(self.space_.depths_[0], "_coordinates"):
            self._reading_depth_ = int(self._precedence_.argmax())
        elif not self._takes_points_:
            self._curve_grid_ = curve_grid(X)

    def _calibrate(self, training: Training, fit_separator: Callable[..., Any]) -> None:
        codes, depths = training.codes, training.depths
        is_depth_space = depths.shape[1] == len(self.classes_) and depths.min() >= 0
        self._floors_ = depth_floors(depths, codes) if is_depth_space else None
        self._discriminant_ = linear_discriminant(training.coordinates, self.classes_, codes)
        rows, evidence, outside = training_evidence(
            training, self.space_, self._witnesses(), fit_separator
        )
        weights = row_weights(codes[rows], self._class_sizes())
        kept = ~outside if self.outsiders_ else np.ones(len(rows), bool)
        self._calibration_ = fit_calibration(evidence[:, kept], codes[rows][kept], weights[kept])

    def _class_hulls(self, points: Floats, codes: Ints, possible: bool) -> list[ZonoidDepth]:
        """Zonoid depth is above 0 exactly in a sample's convex hull."""
        check_choice("outsider_rule", self.outsider_rule, ("depth", "hull"))
        if self.outsider_rule == "depth":
            return []
        if not possible:
            raise ValueError(
                "outsider_rule='hull' needs points, which curves and precomputed depths are not. "
                "Use outsider_rule='depth'."
            )
        return [ZonoidDepth().fit(points[codes == code]) for code in range(len(self.classes_))]

    def _witnesses(self) -> Witnesses:
        return Witnesses(self.classes_, self._floors_, self._discriminant_, self.separator_)

    def _predict_checked(self, points: Any, outsiders: str | None = None) -> Ints:
        treatment = self._treatment(outsiders)
        with limit_threads(self.n_jobs):
            depths, outside = self._locate(points)
            codes = predict_codes(self.separator_, depths, self.classes_)
            if treatment is not None and outside.any():
                coordinates = self._coordinates(points, depths)[outside]
                codes[outside] = treatment_codes(treatment, coordinates, self.classes_)
        return codes

    def _decisions_checked(self, points: Any, outsiders: str | None = None) -> Floats:
        treatment = self._treatment(outsiders)
        with limit_threads(self.n_jobs):
            if self._calibration_ is None:
                return self._scores(points, outsiders)
            depths, outside = self._locate(points)
            coordinates = self._coordinates(points, depths)
            evidence = self._witnesses().evidence(depths, coordinates)
            predicted = predict_codes(self.separator_, depths, self.classes_)
            logits = agreeing_with(predicted, calibrated_logits(evidence, self._calibration_))
            if treatment is not None and outside.any():
                logits[outside] = treatment_logits(treatment, coordinates[outside], self.classes_)
        return logits

    def _scores(self, points: Any, outsiders: str | None = None) -> Floats:
        """The separator's scores; an outsider has a hair above 0 for its treatment's class."""
        treatment = self._treatment(outsiders)
        depths, outside = self._locate(points)
        scores = rule_scores(self.separator_, depths, self.classes_)
        if treatment is not None and outside.any():
            coordinates = self._coordinates(points, depths)[outside]
            codes = treatment_codes(treatment, coordinates, self.classes_)
            chosen = codes[:, None] == np.arange(len(self.classes_))
            scores[outside] = chosen * np.finfo(np.float64).tiny
        return scores

    def _checked(self, X: Any) -> Any:
        return super()._checked(X) if self._takes_points_ else by_rows(X, self)

    def _depths(self, points: Any) -> Floats:
        return points if self.space_ is None else self.space_._transform_checked(points)

    def _locate(self, points: Any) -> tuple[Floats, Bools]:
        """The depth space, and which points are outsiders."""
        depths = self._depths(points)
        if self._hulls_:
            in_hulls = np.column_stack([hull._transform_checked(points) for hull in self._hulls_])
            return depths, at_origin(in_hulls)
        return depths, at_origin(depths)

    def _coordinates(self, X: Any, depths: Floats) -> Floats:
        """What a treatment gets to see: the depths only if there is nothing else."""
        if self.space_ is not None and self._reading_depth_ is not None:
            return self.space_.depths_[self._reading_depth_]._coordinates(X)
        if self._curve_grid_ is not None:
            return kernel_ready(X(self._curve_grid_).reshape(len(depths), -1))
        return X if self._takes_points_ else depths

    def _treatment(self, name: str | None) -> Any:
        if name is None:
            return next(iter(self.outsiders_.values()), None)
        if name not in self.outsiders_:
            raise ValueError(
                f"No outsider treatment {name!r} was fitted, only {list(self.outsiders_)}. "
                "List it in the outsiders parameter and fit again."
            )
        return self.outsiders_[name]

    def _labels(self, treatment: Any) -> Array:
        if treatment == IGNORE:
            return with_ignore_label(self.classes_, self.ignore_label)
        return self.classes_
