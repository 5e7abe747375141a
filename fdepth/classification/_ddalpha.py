"""The DDα classifier."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, Self, TypeAlias, cast

import numpy as np

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.parallel import limit_threads
from fdepth._core.splits import encode_groups
from fdepth._core.typing import (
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
    draw_seed,
    encode_labels,
)
from fdepth._labels.rows import by_rows, count_rows
from fdepth.classification._depth_rule import DepthRule
from fdepth.classification._evidence import (
    Training,
    can_vanish,
    linear_discriminant,
    training_evidence,
)
from fdepth.classification._outsiders import (
    IGNORE,
    curve_grid,
    make_treatments,
)
from fdepth.depth._any_depth import takes_curves
from fdepth.depth._base import TrainingSet
from fdepth.depth._space import DepthSpace
from fdepth.depth._zonoid import ZonoidDepth
from fdepth.separators._base import (
    fit_classifier,
)
from fdepth.separators._calibration import (
    depth_floors,
    fit_calibration,
    row_weights,
)
from fdepth.separators._names import make_separator

Rule: TypeAlias = str | ClassifierLike


class DDAlphaClassifier(DepthRule):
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
        classes, codes = encode_labels(self, y, count_rows(X), X=X)
        self._learn_classes(classes, codes)
        group_codes = encode_groups(groups, len(codes), X=X, estimator=self)
        with limit_threads(self.n_jobs), single_threaded_blas():
            self._learn(X, codes, group_codes, calibrate=True)
        return self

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
        self.space_ = None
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
