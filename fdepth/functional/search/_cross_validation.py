"""Cross-validation of the candidates that the VC bound lets through."""

from dataclasses import dataclass

import numpy as np

from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Floats, Ints
from fdepth._core.warning import warn_user
from fdepth.functional.search._folds import Folds
from fdepth.functional.search._joint_folds import joint_folds
from fdepth.functional.search._pool import FeaturePool, reduced
from fdepth.functional.search._vc_bound import VCBound

_SHORTLIST = 5
_BATCH_VALUES = 2**24  # candidates' points held at once

Count = int | Exception


@dataclass
class Outcome:
    """Each candidate's bound and error (NaN if it was pruned), and which one is best."""

    bounds: Floats
    errors: Floats
    best: int


class Search:
    """Compares subsets of a pool, always on the same folds.

    The pool's curves may be a sample that stands for `n_curves`.
    """

    def __init__(self, pool: FeaturePool, folds: Folds, n_curves: int, prune: bool) -> None:
        self.pool, self.folds, self.prune = pool, folds, prune
        self.bound = VCBound(pool, folds.codes, folds.weights, n_curves)
        self.splits, self.joint = folds.splits, joint_folds(folds)

    def compare(self, subsets: Ints, progress: str | None = None) -> Outcome:
        """The least error wins, and among equal errors the least bound."""
        bounds, ranking = self.bound(subsets)
        errors = np.full(len(subsets), np.nan)
        if not self.splits:
            return Outcome(bounds, errors, int(ranking[0]))
        tried = ranking[:_SHORTLIST] if self.prune else ranking
        batch = max(1, _BATCH_VALUES // (len(self.pool.curves) * subsets.shape[1]))
        counts: list[Count] = []
        for chosen in np.split(tried, range(batch, len(tried), batch)):
            spaces = [reduced(points)[0] for points in self.pool.points(subsets[chosen])]
            counts += self._count_errors(spaces, progress)
        failures = [count for count in counts if isinstance(count, Exception)]
        if len(failures) == len(tried):
            raise failures[0]
        if failures:
            warn_user(
                f"The classifier failed on {len(failures)} candidate(s), whose error is "
                f"recorded as infinite: {failures[0]}"
            )
        wrong = [np.inf if isinstance(count, Exception) else count for count in counts]
        errors[tried] = np.divide(wrong, self.folds.tested_weight)
        return Outcome(bounds, errors, int(tried[errors[tried].argmin()]))

    def _count_errors(self, spaces: list[Floats], progress: str | None) -> list[Count]:
        """The errors in each space over all folds, or the first failure."""
        known = self.joint.count_errors(spaces, progress) if self.joint else [None] * len(spaces)
        rest = [points for points, count in zip(spaces, known, strict=True) if count is None]
        tasks = [(points, split) for points in rest for split in self.splits]
        results = iter(
            map_tasks(self.folds.count_errors, tasks, progress=progress, runs=self.folds.classifier)
            if tasks
            else ()
        )
        return [
            _total([next(results) for _ in self.splits]) if count is None else count
            for count in known
        ]


def _total(counts: list[Count]) -> Count:
    total = 0
    for count in counts:
        if isinstance(count, Exception):
            return count
        total += count
    return total
