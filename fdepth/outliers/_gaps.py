"""Which distances are cut off from the rest by a gap that no smooth tail would leave."""

from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from fdepth._core.typing import Bools, Floats
from fdepth.depth._clusters import MOST_SHARE

_USUAL_SHARE = 0.05
_BASE_SHARE, _FEWEST_BASE = 0.125, 30  # of the rows below a gap tell how heavy the tail is
_LEAST_RATIO = 3.0  # in a large sample, a tail that merely bends would be significant too
_LEAST_GAP = np.log(1.4)
_SMALLEST_CLUSTER, _CLUSTER_RANGE = 3, np.log(2.0)


class Tail(NamedTuple):
    """What is assumed of clean distances. A tail's weight is 1 over its Pareto index."""

    level: float  # bounds the chance of a false gap; the tests overlap, so it is less
    lightest: float = 1e-12  # for a tail that may be heavier than its start shows
    heaviest: float = np.inf  # below a cluster of like distances; it overrides `lightest`
    lone: float = 0.0  # the test for one lone row gets so many times the level of all the others


def beyond_gap(distances: Floats, tail: Tail) -> Bools:
    """Mark the greatest distances, up to a quarter, if a significant gap parts them from the rest.

    If they have a Pareto tail, then the spacings of their sorted logarithms, each times its rank,
    are independent and exponential, and their mean is the tail's weight. So the mean of a few of
    them over that of the next ones has an F distribution. Heavy tails alone therefore mark nothing.
    """
    logs = np.log(distances.clip(1e-300, 1e300))
    levels, counts = np.unique(logs, return_counts=True)  # ties would fake gaps between them
    levels, n_beyond = levels[::-1], counts[::-1].cumsum()
    most, cut = int((n_beyond <= MOST_SHARE * len(logs)).sum()), 0
    while found := _find_gap(levels[cut:], most - cut, tail):
        cut += found
    return logs > levels[cut]


def _find_gap(levels: Floats, most: int, tail: Tail) -> int:
    """The number of descending `levels` above the most significant gap, or 0 if there is none."""
    n = len(levels)
    ranks = np.arange(1, min(most, n - 4) + 1)
    if len(ranks) == 0:
        return 0
    spacings = np.arange(1, n) * -np.diff(levels)
    sums = np.append(0, spacings.cumsum())
    n_base = np.minimum(max(_FEWEST_BASE, int(_BASE_SHARE * n)), (n - ranks) // 2)
    base = (sums[ranks + n_base] - sums[ranks]) / n_base
    are_alike = levels[ranks // 4] - levels[ranks - 1] <= _CLUSTER_RANGE
    heaviest = np.where(are_alike & (ranks >= _SMALLEST_CLUSTER), tail.heaviest, np.inf)
    base = np.minimum(np.maximum(base, tail.lightest), heaviest)

    # A few stragglers may lie in a gap, so runs of up to half the rank are tested too.
    widths = 2 ** np.arange(max(1, len(ranks).bit_length() - 1))[:, None]
    # A false gap costs more the more rows lie beyond it, so it must be the clearer.
    excess = np.maximum(1, ranks / (_USUAL_SHARE * n + 2))
    weights = (2 * widths <= np.maximum(ranks, 2)) / excess**6
    weights[0, 0] += tail.lone * weights.sum()
    ratios = (sums[ranks] - sums[np.maximum(ranks - widths, 0)]) / widths / base
    chances = np.where(ratios >= _LEAST_RATIO * excess, fdtrc(2 * widths, 2 * n_base, ratios), 1.0)
    margins = tail.level * weights / weights.sum() / np.maximum(chances, 1e-300)
    row, last = np.unravel_index(margins.argmax(), margins.shape)
    if margins[row, last] <= 1:
        return 0
    first = last + 1 - widths[row, 0]
    found = int(first + spacings[first : last + 1].argmax() + 1)
    return found if levels[first] - levels[last + 1] >= _LEAST_GAP else 0
