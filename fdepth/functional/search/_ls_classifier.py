"""Classification of curves in the best location-slope space."""

import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from fdepth._core.typing import ClassifierLike, ClassWeight, Folds, Ints, Seed
from fdepth._core.validation import check_choice, check_integer
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._ls import MODES, LSTransform, check_counts, ls_features
from fdepth.functional.search._base import SearchClassifier
from fdepth.functional.search._cross_validation import Search
from fdepth.functional.search._pool import FeaturePool

_MOST_INTERVALS = 25
_MOST_DIMENSIONS = 75  # binds only for curves with more than three channels


class LSClassifier(SearchClassifier):
    r"""Classify curves in the location-slope space that cross-validation prefers.

    Each candidate (L, S) turns the curves into points of dimension :math:`d = L + S` by
    :class:`LSTransform`. With :math:`\epsilon` the training error of LDA there, its bound is

    .. math:: \epsilon + \sqrt{\frac{1}{2n}\Bigl(\ln 2\sum_{k<d}\binom{n-1}{k} + \ln n\Bigr)} .

    The five smallest bounds go on to cross-validation, and the least error wins. If every class
    has a single curve, nothing can be validated and the finest candidate is used.

    Parameters
    ----------
    classifier : str or classifier, optional
        What classifies the points: ``"ddalpha"`` (the default), ``"max_depth"``, ``"affine_knn"``,
        ``"lda"``, ``"qda"`` or any classifier. The first two use ``MahalanobisDepth("blended")``;
        for another depth, pass a :class:`DDAlphaClassifier`. Outsiders that it ignores count as
        errors. With ``HalfspaceDepth("random")``, the folds share their random directions.
    candidates : list of (L, S), optional
        The spaces to compare; by default, all pairs with 2 ≤ L + S ≤ `max_intervals`.
    max_intervals : int, optional
        The greatest L + S. By default it is half the number of grid points, at most 25, and at
        most 75 divided by the number of channels.
    prune : bool, default=True
        Whether the bound picks five candidates. With False, every one is cross-validated.
    cv : int, splitter or iterable of splits, default=10
        A number gives shuffled, stratified folds, and works for classes of any size. If ``fit``
        is given `groups`, these folds keep each group together.
    random_state : int, RandomState or Generator, optional
        Seeds the folds, the trimming, and a classifier that has no seed of its own.
    mode : {"average", "value"}, default="average"
        Whether a feature is an average over an interval or a value at one argument, as in
        :class:`LSTransform`.
    trim : bool, default=False
        Whether to leave out training curves that are grossly outlying, such as those with a wrong
        gain, spikes or a sentinel value. A rare class or a second mode is not trimmed away.
    repair : bool, default=False
        Whether to replace readings that leap from their neighbours far more than any sound
        training reading does, such as a spike or a code for a missing value. If all training
        curves were finished, it also continues later curves that stop early.
    class_weight : "balanced" or dict, optional
        How much an error in each class counts, in the bound, in cross-validation and in the
        classifier. With ``"balanced"``, all classes have the same total weight. By default all
        curves count alike.
    progress : bool, default=False
        Whether to show a progress bar.
    n_jobs : int, optional
        The most threads to use; by default all cores. A classifier from outside this package is
        fitted serially, unless this or a joblib backend asks for more.

    Attributes
    ----------
    classes_ : ndarray of shape (q,)
        The class labels, sorted.
    n_location_, n_slope_ : int
        The chosen L and S.
    candidates_ : DataFrame
        The ``bound`` and cross-validated ``error`` (NaN if pruned) of each candidate, indexed by
        ``n_location`` and ``n_slope``.
    transformer_ : LSTransform
        The fitted transformer that turns curves into points of the chosen space.
    columns_ : ndarray
        The features that reach the classifier: all but constant and linearly dependent ones.
    classifier_ : classifier
        The classifier, fitted to those points.
    repaired_ : DataFrame
        The training readings that `repair` replaced.
    trimmed_ : ndarray
        The names of the training curves that were left out, or their row numbers if they have no
        names. It is empty without `trim`.
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    LSEnsembleClassifier : Pools many spaces, and is usually more accurate.
    ComponentwiseClassifier : Chooses single arguments in place of intervals.
    LSTransform : The features of one candidate.
    DDAlphaClassifier : The default classifier of the points.

    References
    ----------
    Mosler, K. and Mozharovskyi, P. (2017). Fast DD-classification of functional data.
    Statistical Papers 58, 1055–1089.

    Examples
    --------
    >>> from fdepth import LSClassifier
    >>> from fdepth.datasets import load_tecator
    >>> X, y = load_tecator(return_X_y=True)
    >>> model = LSClassifier(random_state=0).fit(X[:150], y[:150])
    >>> model.score(X[150:], y[150:]) > 0.9
    True
    >>> int(model.candidates_["error"].count())
    5
    """

    def __init__(
        self,
        classifier: str | ClassifierLike | None = None,
        candidates: Iterable[Sequence[int]] | None = None,
        max_intervals: int | None = None,
        prune: bool = True,
        cv: Folds = 10,
        random_state: Seed = None,
        *,
        mode: str = "average",
        trim: bool = False,
        repair: bool = False,
        class_weight: ClassWeight = None,
        progress: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.classifier = classifier
        self.candidates = candidates
        self.max_intervals = max_intervals
        self.prune = prune
        self.cv = cv
        self.random_state = random_state
        self.mode = mode
        self.trim = trim
        self.repair = repair
        self.class_weight = class_weight
        self.progress = progress
        self.n_jobs = n_jobs

    @property
    def candidates_(self) -> pd.DataFrame:
        """The bound and the cross-validated error of each candidate."""
        index = pd.MultiIndex.from_arrays(self._pairs_.T, names=["n_location", "n_slope"])
        return pd.DataFrame({"bound": self._bounds_, "error": self._errors_}, index)

    def _choose(self, curves: Curves, start_search: Callable[[FeaturePool], Search]) -> LSTransform:
        check_choice("mode", self.mode, MODES)
        pairs = self._candidate_pairs()
        locations, slopes = (tuple(np.unique(counts).tolist()) for counts in pairs.T)
        features = _feature_numbers(pairs, locations, slopes)
        pool = FeaturePool(
            curves,
            lambda block: ls_features(block, self.interval_, locations, slopes, self.mode),
            features,
        )
        search, subsets = start_search(pool), pool.subsets(features)
        outcome = search.compare(subsets, "Cross-validating (L, S)" if self.progress else None)
        best = outcome.best
        if not search.splits and len(curves) == len(self.classes_):
            best = np.lexsort((pairs[:, 0], pairs.sum(axis=1)))[-1]
        self._pairs_, self._bounds_, self._errors_ = pairs, outcome.bounds, outcome.errors
        self.n_location_, self.n_slope_ = pairs[best].tolist()
        return LSTransform(self.n_location_, self.n_slope_, self.mode)

    def _candidate_pairs(self) -> Ints:
        if self.candidates is not None:
            listed = list(self.candidates) if np.iterable(self.candidates) else []
            if not listed or any(np.shape(pair) != (2,) for pair in listed):
                raise ValueError(
                    "candidates must be a list of (n_location, n_slope) pairs, such as "
                    f"[(2, 0), (1, 3)]; got {self.candidates!r}."
                )
            return np.array(list(dict.fromkeys(check_counts(*pair) for pair in listed)))
        half_grid = math.ceil(len(self.grid_points_) / 2)
        most = max(2, min(_MOST_INTERVALS, half_grid, _MOST_DIMENSIONS // self._n_channels_))
        if self.max_intervals is not None:
            most = check_integer("max_intervals", self.max_intervals, 2)
        return np.array([(d - s, s) for d in range(2, most + 1) for s in range(d + 1)])


def _feature_numbers(pairs: Ints, locations: tuple[int, ...], slopes: tuple[int, ...]) -> Ints:
    """Where each pair's features lie among those of all `locations`, then all `slopes`."""
    starts = np.cumsum([0, *locations, *slopes])
    n_location, n_slope = pairs[:, :1], pairs[:, 1:]
    location_start = starts[np.searchsorted(locations, n_location)]
    slope_start = starts[len(locations) + np.searchsorted(slopes, n_slope)]
    place = np.arange(pairs.sum(axis=1).max())
    numbers = np.where(place < n_location, location_start + place, slope_start + place - n_location)
    return np.where(place < n_location + n_slope, numbers, -1)
