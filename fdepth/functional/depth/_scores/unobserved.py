"""Filling what was not observed, so that only what was observed can make a curve outlying.

A constant, a straight line or a conditional mean would be smoother than a real curve, and the
views would see that. So a gap is filled from the most similar training curve, the donor, and a
regression on the others predicts how the curve differs from its donor there.
"""

import numpy as np

from fdepth._core.sampling import evenly
from fdepth._core.typing import Bools, Floats
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._scores.ridge import noise_level
from fdepth.functional.depth._views import middle

_FEW_GAPS = 0.2  # of the grid
_END_POINTS = 2  # a curve that lacks so many at one end is short, and no reading was just lost
_MOST_DONORS = 64
_DOUBTFUL_SHARE = 0.25
_NOISE_FACTOR = 3.0
_LEAST_PENALTY = 1e-6  # of the donors' total variance
_ROUNDING = 1e-9

# The mean curve, each channel's spread, the donors' deviations in those units, and the penalty.
Donors = tuple[Floats, Floats, Floats, float]


def unobserved(curves: Curves, grid: Floats) -> Bools:
    """The grid points that are nearest to none of a curve's readings, (n, T, p)."""
    missing = np.ones((len(curves), len(grid), curves.n_channels), bool)
    places = np.searchsorted((grid[1:] + grid[:-1]) / 2, curves.arguments)
    if curves.is_complete:
        missing[:, places[0]] = False
    else:
        rows, columns, channels = np.nonzero(~np.isnan(curves.values))
        places = np.broadcast_to(places, curves.values.shape[:2])
        missing[rows, places[rows, columns], channels] = False
    return missing


def without_padding(values: Floats, curves: Curves, grid: Floats) -> Floats:
    """The `values` of `curves` on the grid, with NaN beyond the ends of each channel."""
    first, last = np.searchsorted((grid[1:] + grid[:-1]) / 2, curves.spans())[:, :, None]
    places = np.arange(len(grid))[:, None]
    return np.where((first <= places) & (places <= last), values, np.nan)


def complete_rows(curves: Curves, grid: Floats) -> Bools:
    """The curves with a reading at every grid point, or if that is rare, at all but a few."""
    missing = unobserved(curves, grid)
    is_whole = missing.sum(axis=(1, 2)) == 0
    if is_whole.mean() > 0.5:
        return is_whole
    is_cut = missing[:, :_END_POINTS].all(axis=1) | missing[:, -_END_POINTS:].all(axis=1)
    return (~is_cut & (missing.mean(axis=1) <= _FEW_GAPS)).all(axis=1)


def are_mostly_complete(curves: Curves, grid: Floats) -> bool:
    """Whether most curves are `complete_rows`, so that a missing stretch is an exception."""
    return curves.is_complete or bool(complete_rows(curves, grid).mean() > 0.5)


def _choose_donors(values: Floats) -> Donors:
    """Choose donors among the more central of complete curves, which may hold outliers."""
    distances = np.abs(values - middle(values)).mean(axis=1)
    ranking = np.argsort((distances / (middle(distances) + _ROUNDING)).max(axis=1), kind="stable")
    central = ranking[: len(ranking) - int(_DOUBTFUL_SHARE * len(ranking))]
    values = values[central[evenly(len(central), _MOST_DONORS)]]
    mean = values.mean(axis=0)
    spreads = (values - mean).std(axis=(0, 1)) + _ROUNDING
    donors = ((values - mean) / spreads).reshape(len(values), -1)
    noise = _NOISE_FACTOR * noise_level(np.linalg.eigvalsh(donors @ donors.T), donors.shape[1])
    return mean, spreads, donors, noise + _LEAST_PENALTY * donors.shape[1]


def fill(complete: Floats, values: Floats, missing: Bools) -> Floats:
    """`values` with the `missing` ones replaced, curve by curve, from `complete` curves."""
    mean, spreads, donors, penalty = _choose_donors(complete)
    values = values.copy()
    for row in np.flatnonzero(missing.any(axis=(1, 2))):
        curve, gaps = ((values[row] - mean) / spreads).ravel(), missing[row]
        seen = ~gaps.ravel()
        donor = np.square(donors[:, seen] - curve[seen]).sum(axis=1).argmin()
        others = np.delete(donors, donor, axis=0)
        known = others[:, seen]
        gram = known @ known.T + penalty * seen.mean() * np.eye(len(known))
        weights = np.linalg.solve(gram, known @ (curve - donors[donor])[seen])
        guess = donors[donor] + weights @ others
        rest = _carried((curve - guess).reshape(gaps.shape), gaps)
        values[row][gaps] = (mean + spreads * (guess.reshape(gaps.shape) + rest))[gaps]
    return values


def _carried(residuals: Floats, gaps: Bools) -> Floats:
    """Residuals (T, p) continued into the gaps as an autoregression, so that no seam shows."""
    known, places = np.where(gaps, 0, residuals), np.arange(len(gaps))[:, None]
    pairs = ~(gaps[1:] | gaps[:-1])
    squares = (pairs * (known[1:] ** 2 + known[:-1] ** 2)).sum(axis=0) / 2
    memory = ((known[1:] * known[:-1]).sum(axis=0) / (squares + 1e-300)).clip(0, 1 - 1e-6)
    before = np.maximum.accumulate(np.where(gaps, -1, places))
    after = np.minimum.accumulate(np.where(gaps, len(gaps), places)[::-1])[::-1]
    # Where no reading lies on one side, the index -1 or T meets a weight of 0.
    left = memory ** (places - before) * (before >= 0) * gaps
    right = memory ** (after - places) * (after < len(gaps)) * gaps
    ends = (np.take_along_axis(known, end % len(gaps), axis=0) for end in (before, after))
    weights = left * (1 - right**2), right * (1 - left**2)
    return sum(w * end for w, end in zip(weights, ends, strict=True)) / (1 - (left * right) ** 2)
