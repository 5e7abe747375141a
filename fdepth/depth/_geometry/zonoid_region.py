"""The means of all parts of a planar sample that have a given weight."""

import math

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth.depth._geometry.planar_sample import PlanarSample
from fdepth.depth._geometry.sectors import Sector, sectors

_ROUNDING = 64 * np.finfo(np.float64).eps  # of a mean, relative to its terms
_PRECISE = 1e-3  # of the greatest error of an angle in a sector
_FAR = 100  # in typical distances; a farther corner says nothing of the others' rounding


def zonoid_region(sample: PlanarSample, weight: float) -> Floats:
    """The corners of the region of depth `weight` / n, counterclockwise in whitened coordinates.

    The corner in a direction is the mean of the `weight` highest points, the last of which may
    count in part. It stays the same until another point takes the last place.
    """
    rank, sums = math.ceil(weight), []
    for sector in sectors(sample, rank):
        left = weight - (rank - sector.rank)
        sums.append(
            sector.above + highest_sums(sample, sector.rows, left, _between(sample, sector))
        )
    means = np.concatenate(sums) / weight
    typical = np.median(np.abs(sample.given - sample.location), axis=0)
    size = np.abs(means) + np.minimum(np.abs(means).max(axis=0), _FAR * typical) + typical
    is_new = (np.abs(means - np.roll(means, 1, axis=0)) > _ROUNDING * size).any(axis=1)
    return sample.location + (means[is_new] if is_new.any() else means[:1])


def highest_sums(sample: PlanarSample, rows: Ints, weight: float, directions: Floats) -> Floats:
    """In each direction, the sum of the `weight` highest of `rows`, about the sample's location."""
    ranked = rows[np.argsort(-directions @ sample.points[rows].T)]
    counts = sample.counts[ranked]
    shares = np.clip(weight - (counts.cumsum(axis=1) - counts), 0, counts)
    sums: Floats = np.einsum("kn,knd->kd", shares, sample.given[ranked] - sample.location)
    return sums


def _between(sample: PlanarSample, sector: Sector) -> Floats:
    """A direction between each two swaps of a sector, unless they differ by rounding alone."""
    normals, errors = sample.normals(sector.swaps)
    x, y = sector.ends[0]
    frame = np.array([[x, y], [-y, x]])
    along, across = frame @ np.vstack([sector.ends, normals]).T
    angles, errors = np.arctan2(across, along), np.append([0, 0], errors)
    angles = angles.clip(0, angles[1])
    # The error of a short pair's angle may span several swaps with far points.
    is_precise = errors <= _PRECISE * errors.max()
    narrow = _middles(angles[is_precise], errors[is_precise], 2 * errors.max())
    middles = np.union1d(_middles(angles, errors, np.inf), narrow)
    return np.column_stack([np.cos(middles), np.sin(middles)]) @ frame


def _middles(angles: Floats, errors: Floats, widest: float) -> Floats:
    """The middles of the gaps that the angles leave despite their errors, up to a width."""
    order = np.argsort(angles)
    starts, stops = (angles + errors)[order[:-1]], (angles - errors)[order[1:]]
    return (starts + stops)[(starts < stops) & (stops - starts < widest)] / 2
