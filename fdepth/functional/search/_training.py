"""The curves that a search learns from: all of them, those left by trimming, or a sample."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fdepth._core.chunked import is_chunked
from fdepth._core.sampling import stratified_sample
from fdepth._core.splits import encode_groups
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth._core.validation import encode_labels
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.curves._streaming import CurveStream, gathered
from fdepth.functional.discretizers._base import Discretizer
from fdepth.functional.search._pool import reduced

# Of a Dask-backed array, the search sees so much, and the final classifier so many coordinates.
_SEARCH_CURVES, _SEARCH_VALUES, _FINAL_VALUES = 40_000, 2**23, 2**24
_COMPANY_CURVES = 1000


class TrainingCurves:
    """Checked training input. `curves` are the `rows` of it that the search is to compare."""

    def __init__(self, estimator: Any, X: Any, y: Any, groups: Any, trim: bool, seed: int) -> None:
        stream = CurveStream(X) if is_chunked(X) else None
        if stream is None:
            self.curves = check_curves(estimator, X, reset=True)
        source = self.curves if stream is None else stream
        self.classes, self.codes = encode_labels(estimator, y, len(source))
        self.groups, self.names = encode_groups(groups, len(source)), source.names
        self.rows, self.seed = np.arange(len(source)), seed
        if stream is not None:
            size = min(_SEARCH_CURVES, _SEARCH_VALUES // stream.values_per_curve)
            self.rows = stratified_sample(self.codes, size, seed)
            self.curves = check_curves(estimator, stream.take(self.rows), reset=True)
        self.stream = stream if len(self.rows) < len(source) else None
        self.all_curves = self.curves  # trimming does not shorten the interval
        self.kept = np.ones(len(source), bool)
        if trim:
            self.kept = ~self._gross_outliers()
            self.curves, self.rows = (
                self.curves[self.kept[self.rows]],
                self.rows[self.kept[self.rows]],
            )

    def trimmed(self) -> Array:
        """The names of the curves that were left out, or else their row numbers."""
        return np.flatnonzero(~self.kept) if self.names is None else self.names[~self.kept]

    def final_points(self, discretizer: Discretizer) -> tuple[Floats, Ints, Ints]:
        """The points for the final classifier, their rows, and the features that they keep."""
        points, columns = reduced(discretizer._features(self.curves))
        if self.stream is None:
            return points, self.rows, columns
        rows = np.flatnonzero(self.kept)
        rows = rows[stratified_sample(self.codes[rows], _FINAL_VALUES // len(columns), self.seed)]
        blocks = (block[:, columns] for block in self.stream.map(discretizer._features, rows=rows))
        return gathered(blocks, (len(rows), len(columns))), rows, columns

    def _gross_outliers(self) -> Bools:
        # Not at the top: a fit without trimming should not pay for importing it.
        from fdepth.functional.depth._trimming import gross_outliers

        codes = self.codes[self.rows]
        if self.stream is None:
            return gross_outliers(self.curves, codes, self.seed)
        # A block alone may be one class or one bad day, so it is judged among curves from all over.
        chosen = stratified_sample(codes, _COMPANY_CURVES, self.seed)
        company = replace(self.curves[chosen], names=None)
        judge = partial(_judge_block, gross_outliers, company, codes[chosen], self.seed)
        return np.concatenate(list(self.stream.map(judge, self.codes)))


def _judge_block(
    judge: Any, company: Curves, company_codes: Ints, seed: int, block: Curves, codes: Ints
) -> Bools:
    together = replace(company, values=np.concatenate([block.values, company.values]))
    return judge(together, np.concatenate([codes, company_codes]), seed)[: len(block)]
