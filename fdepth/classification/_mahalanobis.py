"""The rule of the greatest Mahalanobis depth."""

import copy
from typing import Self

import numpy as np

from fdepth._core.typing import ClassWeight, Covariance, Floats, Ints, Seed
from fdepth.classification._evidence import refitted_space
from fdepth.depth._base import TrainingSet
from fdepth.depth._mahalanobis import MahalanobisDepth
from fdepth.depth._space import DepthSpace
from fdepth.separators._base import PointClassifier
from fdepth.separators._calibration import log_depths, tempered
from fdepth.separators._weighting import Priors, class_priors


class MahalanobisClassifier(PointClassifier):
    r"""Assign a point to the class with the greatest Mahalanobis depth times prior.

    .. math:: \operatorname{class}(z) = \arg\max_j \;
        \frac{p_j}{1 + (z - \mu_j)' \Sigma_j^{-1} (z - \mu_j)}

    This is what the outsider treatments ``"mahalanobis"`` and ``"mahalanobis_mcd"`` stand for;
    the second has ``covariance="mcd"`` and ``support_fraction=0.75``.

    Parameters
    ----------
    priors : {"proportional", "equal"}, array-like or dict, default="proportional"
        The weights :math:`p_j`: the classes' shares of the sample, all alike, or as given in
        the order of ``classes_`` or by label.
    covariance : str or covariance estimator, default="moment"
        How each class's location and scatter are estimated, as in :class:`MahalanobisDepth`.
    support_fraction : float, optional
        The share of a class that the MCD rests on; by default just over half.
    class_weight : "balanced" or dict, optional
        A dict of weights by label multiplies the priors. ``"balanced"`` makes them equal.
    random_state : int, RandomState or Generator, optional
        Seeds the MCD.

    Attributes
    ----------
    classes_ : ndarray of shape (q,)
        The labels, sorted.
    priors_ : ndarray of shape (q,)
        The weights :math:`p_j` in use.
    space_ : DepthSpace
        The Mahalanobis depth in each class.

    See Also
    --------
    DiscriminantClassifier : Linear and quadratic discriminant analysis.
    MaxDepthSeparator : The same rule for any depth.

    References
    ----------
    Ghosh, A. K. and Chaudhuri, P. (2005). On maximum depth and related classifiers.
    Scandinavian Journal of Statistics 32, 327–350.

    Examples
    --------
    >>> from fdepth import MahalanobisClassifier
    >>> X, y = [[0], [1], [2], [4], [5], [6]], [1, 1, 1, 2, 2, 2]
    >>> MahalanobisClassifier().fit(X, y).predict([[3.2]])
    array([2])
    >>> MahalanobisClassifier(priors={1: 0.9, 2: 0.1}).fit(X, y).predict([[3.2]])
    array([1])
    """

    def __init__(
        self,
        priors: Priors = "proportional",
        covariance: Covariance = "moment",
        *,
        support_fraction: float | None = None,
        class_weight: ClassWeight = None,
        random_state: Seed = None,
    ) -> None:
        self.priors = priors
        self.covariance = covariance
        self.support_fraction = support_fraction
        self.class_weight = class_weight
        self.random_state = random_state

    def _fit(self, points: Floats, codes: Ints, groups: Ints | None) -> None:
        self.priors_ = class_priors(
            self.priors, self.class_weight, self.classes_, self.class_count_
        )
        depth = MahalanobisDepth(self.covariance, support_fraction=self.support_fraction)
        # Given by its name, the depth copes with a flat class without a warning.
        space = DepthSpace(
            "mahalanobis" if self.covariance == "moment" else depth, random_state=self.random_state
        )
        self.space_ = space._fit_checked(TrainingSet(points, codes, self.classes_))

    def _scores(self, points: Floats) -> Floats:
        return self.space_._transform_checked(points) * self.priors_

    def _evidence(self, points: Floats) -> Floats:
        # The logarithms of a density with heavy tails, and of a normal one.
        depths = np.maximum(self.space_._transform_checked(points), 1e-300)
        return np.array([log_depths(depths, np.zeros(len(self.classes_))), tempered(-0.5 / depths)])

    def _refitted(self, points: Floats, codes: Ints, groups: Ints | None) -> Self:
        twin = copy.copy(self)
        twin.space_ = refitted_space(self.space_, points, codes)
        return twin
