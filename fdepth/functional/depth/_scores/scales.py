"""From distances to outlyingness: how many robust standard deviations above the usual."""

import numpy as np

from fdepth._core.typing import Floats
from fdepth.functional.depth._views import MAD_TO_SD, middle

_NEIGHBOUR_SHARE = 0.1  # fewer outliers than this cannot be all of each other's neighbours
_FEWEST_NEIGHBOURS = 3
_CAUTION = 0.2  # widens the scale of a small sample, whose MAD may be tiny by chance
_DECILE = 1.28  # the upper one of a standard normal law
_LEAST_SCALE = 1e-3  # in spreads; in a view where all curves agree, rounding must not count
_TYPICAL = 2.5  # a distance's median, in its standard deviations

Scale = tuple[Floats, Floats]  # the usual value and the standard deviation of each column


def tenth_of(n: int) -> int:
    """The size of a neighbourhood, and of the tail that may be outliers, among n curves."""
    return max(_FEWEST_NEIGHBOURS, round(_NEIGHBOUR_SHARE * n))


def fit_scale(distances: Floats, least: float = _LEAST_SCALE, skewed: bool = True) -> Scale:
    """The median and a robust standard deviation of the distances in each column.

    They are `skewed` where curves vary in few ways, and the upper decile then counts as well as the
    MAD. Outliers can inflate that only up to the median.
    """
    n, medians = len(distances), middle(distances)
    by_mad = MAD_TO_SD * middle(np.abs(distances - medians))
    by_decile = (np.sort(distances, axis=0)[max(0, n - 1 - tenth_of(n))] - medians) / _DECILE
    scales = np.maximum(by_mad, np.minimum(by_decile, medians) * skewed)
    return medians, scales + _CAUTION * medians / np.sqrt(n) + least


def fit_signed_scale(values: Floats, least: Floats | float) -> Scale:
    """Like `fit_scale`, for values that can be too low too: it gives a scale for each side.

    Outliers can inflate a decile only up to three times the scale by the MAD.
    """
    n, medians = len(values), middle(values)
    by_mad = MAD_TO_SD * middle(np.abs(values - medians)) + least
    rank = min(tenth_of(n), (n - 1) // 2)
    by_decile = np.abs(np.sort(values, axis=0)[[rank, n - 1 - rank]] - medians) / _DECILE
    return medians, by_decile.clip(by_mad, 3 * by_mad) * (1 + 1 / np.sqrt(n))


def fit_worst(found: Floats) -> Scale:
    """The scale of the greatest of many outlyingnesses, (n, ...), which grows with their number."""
    usual, scale = fit_scale(found.reshape(len(found), -1).max(axis=1).clip(0))
    return usual, np.maximum(scale, 1.0)


def outlyingness(scale: Scale, distances: Floats) -> Floats:
    return (distances - scale[0]) / scale[1]


def as_distances(found: Floats) -> tuple[Floats, Scale]:
    """The worst of each curve's outlyingnesses, (n, ...), as a distance with a typical scale."""
    return _TYPICAL + found.reshape(len(found), -1).max(axis=1), (np.array(_TYPICAL), np.array(1.0))


def signed_outlyingness(scale: Scale, values: Floats) -> Floats:
    medians, (lower, upper) = scale
    return (values - medians) / np.where(values < medians, lower, upper)
