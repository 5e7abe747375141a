"""The detector's fit and scores, without its public interface."""

from typing import Any

import numpy as np

from fdepth._core.base import Estimator
from fdepth._core.estimators import is_stock
from fdepth._core.sampling import draw_rows
from fdepth._core.typing import Bools, Floats
from fdepth.functional.curves._curves import Curves
from fdepth.outliers._calibration import group_weights, has_ties, held_out_depths, rank_p_values
from fdepth.outliers._sample import Sample, robust_depth

_TIE_BREAK = 1e-9  # of the greatest depth: above rounding, and below a step of a counting depth
_KEPT_POINTS = 2000  # for explanations


class HeldOutScorer(Estimator):
    """Scores that mean the same for training rows and new ones.

    The score is the depth, with ties broken by a second, robust depth. A training row is known by
    its fingerprint, and gets the score that it had when it was left out of the fit.
    """

    depth_: Any
    _grid_: Floats | None = None  # only fdepth 0.2.0 took the fingerprints of curves on a grid

    def _fit_depth(self, depth: Any, sample: Sample, seed: int) -> Floats:
        """Fit `depth`, and return the depths of the sample's own rows."""
        self.depth_, self._seed_ = sample.fit(depth), seed
        return sample.depths(self.depth_)

    def _calibrate(self, sample: Sample, own: Floats) -> tuple[Floats, Floats]:
        """Learn the held-out scores. Return the held-out depths, and those scores."""
        checked, seed = sample.plain(), self._seed_
        are_curves = isinstance(sample.checked, Curves)
        keys, distinct, copies = np.unique(
            sample.fingerprints(self._grid_), return_index=True, return_inverse=True
        )
        robust = robust_depth(sample.checked, self.depth_, seed)
        is_same = is_stock(self.depth_, type(robust)) and repr(self.depth_) == repr(robust)
        self._robust_ = self.depth_ if is_same else checked.fit(robust)
        if not are_curves:
            self._points_ = sample.checked[draw_rows(len(sample), _KEPT_POINTS, seed)]

        counts = has_ties(own[distinct])
        scores = depths = held_out_depths(self.depth_, sample, own, seed, refill=counts)
        self._tie_weight_ = 0.0
        if not is_same and (counts or has_ties(depths[distinct])):
            self._tie_weight_ = _TIE_BREAK * (float(np.abs(own).max()) or 1.0)
            ranking = held_out_depths(robust, checked, checked.depths(self._robust_), seed, False)
            scores = depths + self._tie_weight_ * ranking

        self._own_scores_ = np.full(len(keys), -np.inf)
        np.maximum.at(self._own_scores_, copies, scores)  # copies of a row share one score
        scores = self._own_scores_[copies]
        order = np.argsort(scores, kind="stable")
        self._keys_, self._sorted_scores_ = keys, scores[order]
        self._weights_ = None if sample.groups is None else group_weights(sample.groups)[order]
        return depths, scores

    def _scores(self, sample: Sample) -> tuple[Floats, Bools]:
        """The scores, and which rows are training rows."""
        keys = sample.fingerprints(self._grid_)
        places = np.minimum(np.searchsorted(self._keys_, keys), len(self._keys_) - 1)
        scores, known = self._own_scores_[places], self._keys_[places] == keys
        if not known.all():
            new = sample.take(np.flatnonzero(~known))
            scores[~known] = new.depths(self.depth_)
            if self._tie_weight_:
                scores[~known] += self._tie_weight_ * new.plain().depths(self._robust_)
        return scores, known

    def _p_values(self, sample: Sample) -> Floats:
        """The share of rows, among the training rows and this one, that score no higher."""
        scores, known = self._scores(sample)
        held_out = self._sorted_scores_
        p_values = rank_p_values(held_out, self._weights_, scores)
        if self._weights_ is None:  # a training row is among them already
            p_values[known] = np.searchsorted(held_out, scores[known], "right") / len(held_out)
        return p_values
