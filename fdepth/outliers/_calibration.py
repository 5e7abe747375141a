"""Scores of the training rows as if they were new, and the thresholds that follow from them."""

import math
from typing import Any

import numpy as np

from fdepth._core.estimators import is_stock
from fdepth._core.splits import fold_numbers
from fdepth._core.typing import Floats, Ints
from fdepth._core.warning import warn_user
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.outliers._sample import Sample

FEWEST_ROWS, FEWEST_GROUPS = 5, 3

_MOST_FOLDS, _FEWEST_FOLDS = 20, 4
_FEW_CURVES = 50  # a smaller sample misses each curve, and its folds are quick
_FITTED_ROWS = 20_000  # in all folds together, which a large sample may exceed
# In multiview depth no curve is its own neighbour, and among so many it hardly moves the scales.
_MANY_CURVES = 400
_TIE = 1e-12  # of the greatest depth: closer depths differ by rounding, or have underflowed
_SLACK = 1e-9  # so that a rate such as 1 / 51 is not missed by rounding


def held_out_depths(depth: Any, sample: Sample, own: Floats, seed: int, refill: bool) -> Floats:
    """The depth of each row in a fit without it or its group; `own` are those in the fit to all.

    A depth that counts points takes steps of 1 / n. With `refill`, copies of other rows stand in
    for those left out, so that these steps are the ones that new rows will meet.
    """
    if is_stock(depth, MultiviewDepth) and len(sample) >= _MANY_CURVES and sample.groups is None:
        return own
    rng, depths = np.random.default_rng(seed), np.empty(len(sample))
    is_costly = "filters" in getattr(depth, "views_", ()) and sample.groups is None
    most = _MOST_FOLDS // 2 if is_costly and len(sample) >= _FEW_CURVES else _MOST_FOLDS
    n_folds = int(np.clip(_FITTED_ROWS // len(sample), _FEWEST_FOLDS, most))
    folds = fold_numbers(n_folds, np.zeros(len(sample), np.int64), seed, sample.groups)
    for fold in np.unique(folds):
        out, rest = np.flatnonzero(folds == fold), np.flatnonzero(folds != fold)
        if refill:
            rest = np.append(rest, rng.choice(rest, len(out), replace=len(out) > len(rest)))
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


def group_weights(groups: Ints) -> Floats:
    """A weight for each row, such that every group weighs as much as one independent row."""
    return 1 / np.bincount(groups)[groups]


def rank_p_values(held_out: Floats, weights: Floats | None, scores: Floats) -> Floats:
    """The share of rows, among those `held_out` and a new one, that score no higher than it.

    `held_out` ascends. Under `group_weights` this holds its rate for a row of a new group.
    """
    no_higher = np.searchsorted(held_out, scores, side="right")
    if weights is None:
        return (no_higher + 1) / (len(held_out) + 1)
    sums = np.append(0, weights.cumsum()).round(9)
    return (sums[no_higher] + 1) / (sums[-1] + 1)


def rows_needed(rate: float) -> int:
    """The least n for which a new row's least p-value, 1 / (n + 1), is within `rate`."""
    return max(FEWEST_ROWS, math.ceil(1 / rate - _SLACK) - 1)


def supported_rate(rate: float, count: int, noun: str) -> float:
    """`rate`, or with a warning the least that `count` independent rows or groups can support."""
    if rate * (count + 1) + _SLACK >= 1:
        return rate
    warn_user(
        f"With only {count} {noun}, the least false-alarm rate is {1 / (count + 1):.3g}, not "
        f"{rate:g}, which needs {rows_needed(rate)}. Only what lies beyond them all is flagged.",
        "false-alarm rate",
    )
    return 1 / (count + 1)


def threshold_for(held_out: Floats, weights: Floats | None, rate: float) -> float:
    """The score below which `rank_p_values` are at most `rate`, which must be supported."""
    if weights is not None:
        return float(held_out[(rank_p_values(held_out, weights, held_out) <= rate + _SLACK).sum()])
    rank, n_flagged = (math.floor(rate * n + _SLACK) for n in (len(held_out) + 1, len(held_out)))
    last = held_out[rank - 1]
    # The training row at the threshold is flagged too, if that keeps within the rate.
    inclusive = n_flagged == rank and held_out[rank] > last
    return float(np.nextafter(last, np.inf) if inclusive else last)
