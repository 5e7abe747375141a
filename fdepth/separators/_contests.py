"""Many classes from two-class rules: the contests, what each sees, and the vote."""

import abc
import functools

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Bools, Floats, Ints
from fdepth._core.validation import check_choice, kernel_ready
from fdepth._kernels.votes import tally
from fdepth.separators._base import PointClassifier
from fdepth.separators._calibration import calibration_rows, depth_floors, log_depths, tempered
from fdepth.separators._foreign import two_class_scores
from fdepth.separators._ties import size_bonus

_REST = -1
_SCORES_PER_BLOCK = 2**18
_HAIR = np.finfo(np.float64).tiny


class ContestSeparator(PointClassifier):
    """A separator made of a rule per contest: a negative class, or the rest, and a positive one.

    A rule sees its own DD-plot, so that its cost does not grow with the number of classes; the
    depth in "the rest" is the greatest depth in another class. Among just three classes, a pair's
    rule sees the third depth too, as its last column.
    """

    multiclass: str
    _sees_third_class = True
    _conceded_: Bools | bool = False  # without class weights, no contest is

    @abc.abstractmethod
    def _fit_contests(self, depths: Floats, codes: Ints, groups: Ints | None) -> None:
        """Fit a rule to each of ``_contests_``, on its ``_columns_`` of `depths`."""

    @abc.abstractmethod
    def _contest_scores(self, depths: Floats) -> Floats:
        """A column per contest, above 0 for its positive class."""

    def _fit(self, points: Floats, codes: Ints, groups: Ints | None) -> None:
        check_choice("multiclass", self.multiclass, ("ovo", "ovr"))
        sizes = self._class_sizes()
        contests, columns = _plan(
            len(sizes), points.shape[1], self.multiclass, self._sees_third_class
        )
        self._contests_, self._columns_ = contests.copy(), columns.copy()
        negative, positive = contests.T
        if negative[0] == _REST:
            wins_draws = sizes > sizes.sum() - sizes
        else:
            wins_draws = self._precedence_[positive] > self._precedence_[negative]
        self._tie_signs_ = 2 * wins_draws.astype(np.int64) - 1
        if self._class_weights_ is not None:
            self._conceded_ = _conceded(contests, sizes, self._class_weights_)
        self._fit_contests(self._with_rest(points), codes, groups)

    def _scores(self, points: Floats) -> Floats:
        q, n_contests = len(self.classes_), len(self._contests_)
        if q == 2:
            return two_class_scores(self._decided_scores(points)[:, 0])
        votes, margins = np.zeros((len(points), q)), np.zeros((len(points), q))

        def count(start: int, stop: int) -> None:
            scores = self._decided_scores(points[start:stop])
            tally(scores, self._contests_, votes[start:stop], margins[start:stop])

        block = max(1, _SCORES_PER_BLOCK // n_contests)
        for_blocks(count, len(points), 2e-8 * n_contests, max_items=block)
        # Classes that tie in both votes and size are told apart by their summed scores.
        bonus = size_bonus(self._class_sizes())
        return votes + bonus + np.arctan(margins) / (8 * q)

    def _evidence(self, points: Floats) -> Floats:
        scores = tempered(self._scores(points) / self._score_unit_)
        if self._floors_ is None:
            return scores[None]
        return np.array([scores, log_depths(points, self._floors_)])

    def _training_evidence(
        self, points: Floats, codes: Ints, groups: Ints | None
    ) -> tuple[Ints, Floats]:
        # A rule with a few coefficients does hardly better on its own points than on new ones.
        rows = calibration_rows(codes)
        is_depth_space = points.shape[1] == len(self.classes_) and points.min() >= 0
        self._floors_ = depth_floors(points, codes) if is_depth_space else None
        self._score_unit_ = max(np.ptp(self._scores(points[rows]), axis=1).mean(), 1e-300)
        return rows, self._evidence(points[rows])

    def _decided_scores(self, points: Floats) -> Floats:
        """Contest scores in which a draw goes, by a hair, to the larger side."""
        scores = self._contest_scores(self._with_rest(points))
        drawn = (scores == 0) | self._conceded_
        return np.where(drawn, self._tie_signs_ * _HAIR, scores)

    def _with_rest(self, depths: Floats) -> Floats:
        if self._contests_[0, 0] != _REST or depths.shape[1] != len(self.classes_):
            return depths
        runner_up, best = np.split(np.partition(depths, -2, axis=1)[:, -2:], 2, axis=1)
        return kernel_ready(np.hstack([depths, np.where(depths == best, runner_up, best)]))

    def _contest_rows(self, contest: int, codes: Ints) -> Ints:
        negative, positive = self._contests_[contest]
        return np.flatnonzero((codes == positive) | (codes == negative) | (negative == _REST))

    def _contest_sample(self, contest: int, depths: Floats, codes: Ints) -> tuple[Floats, Bools]:
        """The training points of one contest, as it sees them, and which are positive."""
        rows, positive = self._contest_rows(contest, codes), self._contests_[contest, 1]
        return depths[rows[:, None], self._columns_[contest]], codes[rows] == positive

    def _column_names(self, contest: int) -> list[str]:
        names = [str(label) for label in self.classes_]
        if self.n_features_in_ != len(names):
            return [f"x{column}" for column in self._columns_[contest]]
        names += [f"not {name}" for name in names]
        return [f"D({names[column]})" for column in self._columns_[contest]]


@functools.lru_cache(maxsize=16)
def _plan(q: int, width: int, multiclass: str, sees_third_class: bool) -> tuple[Ints, Ints]:
    """The contests, and the columns that each sees; column q + k is the rest of class k."""
    if multiclass == "ovo" or q == 2:
        contests = columns = np.column_stack(np.triu_indices(q, 1))
        if q == 3 and sees_third_class:
            columns = np.column_stack([columns, 3 - columns.sum(axis=1)])
    else:
        contests = np.column_stack([np.full(q, _REST), np.arange(q)])
        columns = np.column_stack([q + np.arange(q), np.arange(q)])
    if width != q:  # not a column per class
        columns = np.tile(np.arange(width), (len(contests), 1))
    return contests.astype(np.int64), columns.astype(np.int64)


def _conceded(contests: Ints, sizes: Floats, weights: Floats) -> Bools:
    """The pairs in which a whole class weighs less than one point of the other.

    A boundary that spares all the heavy training points still costs about one new one, so it
    would do worse than always to choose the heavy class.
    """
    negative, positive = contests.T
    lighter = np.minimum(sizes[negative], sizes[positive]) + 1e-6  # the sizes are rounded
    return (negative != _REST) & (lighter < np.maximum(weights[negative], weights[positive]))


def unit_scale(depths: Floats) -> float:
    """1 for ordinary depths; for potentials and the like, what brings their powers into range."""
    largest = float(np.abs(depths).max())
    return 1.0 if largest == 0 or 0.01 <= largest <= 1 else largest
