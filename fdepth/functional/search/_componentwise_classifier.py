"""Classification of curves by their values at a few chosen arguments."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.sampling import evenly
from fdepth._core.typing import ClassifierLike, ClassWeight, Folds, Ints, Seed
from fdepth._core.validation import check_integer
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._componentwise import ComponentwiseTransform
from fdepth.functional.search._base import SearchClassifier
from fdepth.functional.search._cross_validation import Search
from fdepth.functional.search._pool import FeaturePool

_MOST_GRID_VALUES = 1000  # the first step tries every pair of grid points
_REFINED_SIZES = (3, 4)
_SHIFTS = range(-2, 3)  # in grid steps


class ComponentwiseClassifier(SearchClassifier):
    """Classify curves by their values at a few arguments, chosen one at a time.

    The search starts from the best pair of grid points that are not neighbours, and adds a point
    while that lowers the cross-validated error. Sets of three and four are refined by moving
    each point up to two grid steps. At every step the VC bound of :class:`LSClassifier` picks
    the five sets that are cross-validated. Curves on different grids are read on a common one,
    and a grid of more than 1,000 values (points times channels) is thinned evenly. On a grid of
    three points or fewer, neighbours may be chosen together.

    Parameters
    ----------
    classifier : str or classifier, optional
        What classifies the points, as in :class:`LSClassifier`. The default is DDα with
        Mahalanobis depth.
    prune : bool, default=True
        Whether the bound picks five sets at each step. With False every pair of grid points is
        cross-validated, which suits only short grids.
    cv : int, splitter or iterable of splits, default=10
        A number gives shuffled, stratified folds, and works for classes of any size. If ``fit``
        is given `groups`, these folds keep each group together.
    random_state : int, RandomState or Generator, optional
        Seeds the folds, the trimming, and a classifier that has no seed of its own.
    max_points : int, default=25
        The most arguments to choose.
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
    points_ : ndarray
        The chosen arguments, in ascending order.
    history_ : DataFrame
        A row for each step: its ``action``, the best ``points`` found, their ``bound`` and
        ``error``, the number of ``candidates``, and whether the step was ``accepted``.
    transformer_ : ComponentwiseTransform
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
    LSClassifier : Chooses averages over intervals in place of single arguments.
    ComponentwiseTransform : The values at given arguments.

    References
    ----------
    Delaigle, A., Hall, P. and Bathia, N. (2012). Componentwise classification and clustering
    of functional data. Biometrika 99, 299–313.

    Examples
    --------
    >>> import numpy as np
    >>> from skfda import FDataGrid
    >>> from fdepth import ComponentwiseClassifier
    >>> values, y = np.random.default_rng(0).normal(size=(200, 30)), np.arange(200) % 2
    >>> values[:, [7, 20]] += 5 * y[:, None]
    >>> ComponentwiseClassifier(random_state=0).fit(FDataGrid(values, range(30)), y).points_
    array([ 7., 20.])
    """

    def __init__(
        self,
        classifier: str | ClassifierLike | None = None,
        prune: bool = True,
        cv: Folds = 10,
        random_state: Seed = None,
        *,
        max_points: int = 25,
        trim: bool = False,
        repair: bool = False,
        class_weight: ClassWeight = None,
        progress: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.classifier = classifier
        self.prune = prune
        self.cv = cv
        self.random_state = random_state
        self.max_points = max_points
        self.trim = trim
        self.repair = repair
        self.class_weight = class_weight
        self.progress = progress
        self.n_jobs = n_jobs

    @property
    def history_(self) -> pd.DataFrame:
        """The steps of the search, a row for each."""
        return pd.DataFrame(self._steps_).rename_axis("step")

    def _choose(
        self, curves: Curves, start_search: Callable[[FeaturePool], Search]
    ) -> ComponentwiseTransform:
        max_points = check_integer("max_points", self.max_points, 2)
        most = max(3, _MOST_GRID_VALUES // self._n_channels_)
        grid = self.grid_points_[evenly(len(self.grid_points_), most)]
        pool = FeaturePool(curves, lambda block: block.values_at(grid).reshape(len(block), -1))
        search, size = start_search(pool), len(grid)
        self._steps_: list[dict[str, Any]] = []

        def step(action: str, sets: Ints) -> tuple[Ints, float]:
            title = f"Choosing {sets.shape[1]} points ({action})" if self.progress else None
            outcome = search.compare(pool.subsets(sets), title)
            best, error = sets[outcome.best], float(outcome.errors[outcome.best])
            self._steps_.append(
                {
                    "action": action,
                    "points": tuple(grid[best].tolist()),
                    "bound": float(outcome.bounds[outcome.best]),
                    "error": error,
                    "candidates": len(sets),
                    "accepted": False,
                }
            )
            return best, error

        pairs = np.transpose(np.triu_indices(size, _least_gap(size))) if size > 1 else [[0]]
        chosen, least_error = step("start", np.asarray(pairs))
        self._steps_[-1]["accepted"] = True
        while least_error > 0 and len(chosen) < max_points:
            larger = _extensions(chosen, size)
            if len(larger) == 0:
                break
            trials = [step("add", larger)]
            if larger.shape[1] in _REFINED_SIZES and trials[0][1] > 0:
                trials.append(step("refine", _nearby_sets(trials[0][0], size)))
            winner = int(np.argmin([error for _, error in trials]))
            if not trials[winner][1] < least_error:
                break
            chosen, least_error = trials[winner]
            self._steps_[winner - len(trials)]["accepted"] = True
        self.points_ = grid[chosen]
        return ComponentwiseTransform(self.points_.tolist())


def _least_gap(size: int) -> int:
    """Neighbours say much the same, but among three points the middle one has no other partner."""
    return 2 if size > 3 else 1


def _extensions(chosen: Ints, size: int) -> Ints:
    return _spaced(np.column_stack([np.tile(chosen, (size, 1)), np.arange(size)]), size)


def _nearby_sets(chosen: Ints, size: int) -> Ints:
    return _spaced(chosen + np.array(list(itertools.product(_SHIFTS, repeat=len(chosen)))), size)


def _spaced(sets: Ints, size: int) -> Ints:
    """The distinct sets that lie on the grid and keep the least gap, each sorted."""
    sets = np.unique(np.sort(sets, axis=1), axis=0)
    spaced = (np.diff(sets) >= _least_gap(size)).all(axis=1)
    return sets[spaced & (sets[:, 0] >= 0) & (sets[:, -1] < size)]
