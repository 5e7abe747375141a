"""The open-set check's fit and scores, without its public interface."""

from dataclasses import replace
from typing import Any

import numpy as np

from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import is_chunked
from fdepth._core.sampling import stratified_sample
from fdepth._core.typing import Floats, Ints
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.training._streaming import CurveStream
from fdepth.outliers._calibration import (
    FEWEST_ROWS,
    group_weights,
    held_out_depths,
    rank_p_values,
)
from fdepth.outliers._reader import SampleReader
from fdepth.outliers._sample import Sample, robust_depth

_MOST_ROWS = 2000


class OpenSetScorer(SampleReader):
    """How strange a row is for the class that it is given, and how rare that is."""

    classifier_: Any
    classes_: Any

    def _fit_check(
        self, X: Any, are_curves: bool, codes: Ints, groups: Ints | None, seed: int
    ) -> int:
        """Fit beside ``classifier_``, and return the number of independent rows or groups."""
        rows = stratified_sample(codes, _MOST_ROWS, seed)
        if len(rows) < FEWEST_ROWS:
            raise ValueError(
                f"It takes at least {FEWEST_ROWS} training rows to tell how rare a row is, but "
                f"there are {len(rows)}. Give more rows."
            )
        kind = MultiviewDepth() if are_curves else None
        part = CurveStream(X).take(rows) if are_curves and is_chunked(X) else X
        sample = self._read_training_sample(part, None, kind, True).plain()
        sample = sample.take(rows) if len(sample) > len(rows) else sample
        if groups is not None:
            sample = replace(sample, groups=np.unique(groups[rows], return_inverse=True)[1])
        codes, self._seed_ = codes[rows], seed
        self._depths_: list[Any] = []
        evidence = np.empty(len(rows))
        with single_threaded_blas():
            for code in range(len(self.classes_)):
                own = codes == code
                is_small = own.sum() < FEWEST_ROWS
                members = sample if is_small else sample.take(np.flatnonzero(own))
                if members.groups is not None and members.groups.max() < 2:
                    members = replace(members, groups=None)
                depth = members.fit(robust_depth(members.checked, None, seed))
                found = held_out_depths(depth, members, members.depths(depth), seed, False)
                evidence[own] = -np.log(found[own] if is_small else found)
                self._depths_.append((depth, members.checked if not are_curves else None))
        self._centers_ = np.array([np.median(evidence[codes == c]) for c in np.unique(codes)])
        scores = self._centers_[codes] - evidence
        order = np.argsort(scores, kind="stable")
        self._sorted_scores_ = scores[order]
        self._weights_ = None if sample.groups is None else group_weights(sample.groups)[order]
        return len(rows) if sample.groups is None else int(sample.groups.max()) + 1

    def _judge(self, X: Any) -> tuple[Sample, Ints, Floats]:
        """The rows as read, the class that the classifier gives each, and the p-values."""
        places = {label: code for code, label in enumerate(self.classes_.tolist())}
        codes = np.array([places.get(label, -1) for label in self.classifier_.predict(X).tolist()])
        sample = self._read(X, None, reset=False).plain()
        scores = np.full(len(codes), -np.inf)  # which stays for an outsider that was ignored
        with single_threaded_blas(), np.errstate(divide="ignore"):
            for code in np.unique(codes[codes >= 0]):
                rows = np.flatnonzero(codes == code)
                depths = sample.take(rows).depths(self._depths_[code][0])
                scores[rows] = self._centers_[code] + np.log(depths)
        return sample, codes.clip(0), rank_p_values(self._sorted_scores_, self._weights_, scores)
