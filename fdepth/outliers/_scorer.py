"""The detector's fit and scores, without its public interface."""

from typing import Any

import numpy as np

from fdepth._core.base import Estimator
from fdepth._core.estimators import is_stock
from fdepth._core.sampling import draw_rows
from fdepth._core.typing import Bools, Floats
from fdepth.functional.curves._curves import Curves
from fdepth.outliers._calibration import has_ties, held_out_depths
from fdepth.outliers._sample import Sample, robust_depth
from fdepth.outliers._screen import beyond_gap, sharpened

_TIE_BREAK = 1e-9  # of the greatest depth: above rounding, and below a step of a counting depth
# Where curves vary in one or two ways, noise sets the bulk of the distances, and only their tail
# shows that variation. It must not be taken for a gap.
_LEAST_CURVE_TAIL = 0.5
_KEPT_POINTS = 2000  # for explanations


class HeldOutScorer(Estimator):
    """Scores that mean the same for training rows and new ones.

    The score is the depth, with ties broken by a second, robust depth. A training row is known by
    its fingerprint, and gets the score that it had when it was left out of the fit.
    """

    depth_: Any

    def _fit_depth(self, depth: Any, sample: Sample, seed: int) -> Floats:
        """Fit `depth`, and return the depths of the sample's own rows."""
        self.depth_, self._seed_ = sample.fit(depth), seed
        return sample.depths(self.depth_)

    def _calibrate(self, sample: Sample, own: Floats) -> tuple[Floats, Floats]:
        """Learn the held-out scores. Return the held-out depths, and those scores."""
        checked, seed = Sample(sample.checked), self._seed_
        are_curves = isinstance(sample.checked, Curves)
        self._grid_ = sample.checked.common_grid() if are_curves else None
        keys, distinct, copies = np.unique(
            sample.fingerprints(self._grid_), return_index=True, return_inverse=True
        )
        robust = robust_depth(sample.checked, seed)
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
        self._keys_, self._sorted_scores_ = keys, np.sort(self._own_scores_[copies])
        return depths, self._own_scores_[copies]

    def _scores(self, sample: Sample) -> tuple[Floats, Bools]:
        """The scores, and which rows are training rows."""
        keys = sample.fingerprints(self._grid_)
        places = np.minimum(np.searchsorted(self._keys_, keys), len(self._keys_) - 1)
        scores, known = self._own_scores_[places], self._keys_[places] == keys
        if not known.all():
            new = sample.take(np.flatnonzero(~known))
            scores[~known] = new.depths(self.depth_)
            if self._tie_weight_:
                scores[~known] += self._tie_weight_ * Sample(new.checked).depths(self._robust_)
        return scores, known

    def _p_values(self, sample: Sample) -> Floats:
        """The share of rows, among the training rows and this one, that score no higher."""
        scores, known = self._scores(sample)
        no_higher = np.searchsorted(self._sorted_scores_, scores, side="right")
        return (no_higher + ~known) / (len(self._sorted_scores_) + ~known)


def cut_off_rows(checked: Floats | Curves, seed: int) -> Bools:
    """The rows that a gap parts from the rest, by a robust depth."""
    sample = Sample(checked)
    depths = sample.depths(sample.fit(robust_depth(checked, seed)))
    if isinstance(checked, Curves):
        return beyond_gap(depths, _LEAST_CURVE_TAIL)
    return beyond_gap(sharpened(checked, depths))
