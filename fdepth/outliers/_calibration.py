"""Scores of the training rows as if they were new, and the thresholds that follow from them."""

import math
from typing import Any

import numpy as np

from fdepth._core.estimators import is_stock
from fdepth._core.typing import Floats
from fdepth._core.warning import warn_user
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.outliers._sample import Sample

FEWEST_ROWS = 5

_MOST_FOLDS, _FEWEST_FOLDS = 20, 4
_FITTED_ROWS = 20_000  # in all folds together, which a large sample may exceed
# In multiview depth no curve is its own neighbour, and among so many it hardly moves the scales.
_MANY_CURVES = 400
_TIE = 1e-12  # of the greatest depth: closer depths differ by rounding, or have underflowed


def held_out_depths(depth: Any, sample: Sample, own: Floats, seed: int, refill: bool) -> Floats:
    """The depth of each row in a fit without it; `own` are those in the fit to all.

    A depth that counts points takes steps of 1 / n. With `refill`, copies of other rows stand in
    for those left out, so that these steps are the ones that new rows will meet.
    """
    if is_stock(depth, MultiviewDepth) and len(sample) >= _MANY_CURVES:
        return own
    n, rng = len(sample), np.random.default_rng(seed)
    n_folds = min(n, int(np.clip(_FITTED_ROWS // n, _FEWEST_FOLDS, _MOST_FOLDS)))
    folds, depths = rng.permutation(n) % n_folds, np.empty(n)
    for fold in range(n_folds):
        out, rest = np.flatnonzero(folds == fold), np.flatnonzero(folds != fold)
        if refill:
            rest = np.append(rest, rng.choice(rest, len(out), replace=False))
        depths[out] = sample.take(out).depths(sample.take(rest).fit(depth))
    return depths


def has_ties(depths: Floats) -> bool:
    """Whether two of the lower half of `depths` are equal but for rounding."""
    lower = np.sort(depths)[: len(depths) // 2 + 1]
    return bool((np.diff(lower) <= _TIE * np.abs(depths).max()).any())


def carries_over(own: Floats, held_out: Floats, share: float) -> bool:
    """Whether the `share` quantile of `own` flags that share of these rows, and of new ones."""
    n, threshold = len(own), np.quantile(own, share)
    is_tied = (own < threshold).sum() < math.floor(share * (n - 1)) or own.min() == threshold
    return not is_tied and (held_out < threshold).mean() <= share + np.sqrt(share * (1 - share) / n)


def rows_needed(rate: float) -> int:
    """The least n for which a new row's least p-value, 1 / (n + 1), is within `rate`."""
    return max(FEWEST_ROWS, math.ceil(1 / rate - 1e-9) - 1)


def threshold_for(scores: Floats, rate: float, n_trimmed: int) -> float:
    """The score below which a p-value is at most `rate`, given the ascending held-out `scores`."""
    n = len(scores)
    rank, n_flagged = (math.floor(rate * count + 1e-9) for count in (n + 1, n))
    if rank == 0:
        warn_user(
            f"Without its {n_trimmed} gross outlier(s) the sample has {n} rows, so the false-alarm "
            f"rate is {1 / (n + 1):.3g}, not {rate:g}. That needs {rows_needed(rate)} clean rows."
        )
        return float(scores[0])
    # The training row at the threshold is flagged too, if that keeps within the rate.
    inclusive = n_flagged == rank and scores[rank] > scores[rank - 1]
    return float(np.nextafter(scores[rank - 1], np.inf) if inclusive else scores[rank - 1])
