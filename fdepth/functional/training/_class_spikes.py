"""Telling a class's own spikes from faults, which strike regardless of the class."""

import numpy as np
from scipy.stats import hypergeom

from fdepth._core.typing import Bools, Floats, Ints

_FEWEST = 3
_CONTRAST = 10.0  # between the frequencies of the spikes in a class and outside it
_CHANCE = 0.01  # that faults would fall so unevenly
_NEAR_SHARE, _NEAR_STEPS = 0.025, 1.5  # of the interval, or of its steps: the same place


def belong_to_a_class(
    all_codes: Ints, codes: Ints, places: Floats, values: Floats, grid: Floats
) -> bool:
    """Whether spikes of these `values`, at these `places` in curves of these `codes`, are real.

    They are if they are too unevenly spread over the classes for chance, or else if those of one
    class share a place that is its own.
    """
    sizes = np.bincount(all_codes)
    counts = np.bincount(codes, minlength=len(sizes))
    if _are_uneven(counts, sizes):
        return True
    reach = np.ptp(grid) * max(_NEAR_SHARE, _NEAR_STEPS / max(len(grid) - 1, 1))
    for code in np.flatnonzero(counts >= _FEWEST):
        is_near = np.abs(places - np.median(places[codes == code])) <= reach
        near = np.bincount(codes[is_near], minlength=len(sizes))
        if 2 * near[code] < counts[code] or not _stand_out(near, sizes)[code]:
            continue
        # A few equal values are a code such as -999, since a true peak varies in height.
        if np.ptp(values[is_near & (codes == code)]) > 0 or _are_uneven(near, sizes):
            return True
    return False


def _stand_out(counts: Ints, sizes: Ints) -> Bools:
    """The classes in which spikes are far more frequent than in all others together."""
    return _exceed(counts, sizes, counts.sum() - counts, sizes.sum() - sizes)


def _exceed(counts: Ints, sizes: Ints, other_counts: Ints, other_sizes: Ints) -> Bools:
    return (counts >= _FEWEST) & (counts * other_sizes >= _CONTRAST * other_counts * sizes)


def _are_uneven(counts: Ints, sizes: Ints) -> bool:
    """Whether some class has far more spikes than the rest, or far fewer, and not by chance."""
    n, total = sizes.sum(), counts.sum()
    for own, size in ((counts, sizes), (total - counts, n - sizes)):
        chances = hypergeom.sf(own - 1, n, total, size) * len(sizes)
        if (_exceed(own, size, total - own, n - size) & (chances <= _CHANCE)).any():
            return True
    return False
