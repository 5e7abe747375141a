"""The coordinates in which random directions are drawn.

The whitening is the symmetric inverse root of the correlations. Unlike principal axes, it is
continuous in the data, so the same seed gives the same directions in any units.
"""

import numpy as np

from fdepth._typing import Floats
from fdepth.depth._covariance import principal_axes

_FAR = 8.0  # in typical distances from the median; normal data do not get this far


def fit_frame(samples: Floats) -> tuple[Floats, Floats, Floats | None]:
    """Centres (T, d), whiteners (T, d, d) and, if a sample is flat, residual maps (T, d, d).

    A whitener maps onto its sample's affine hull; a residual map gives what that leaves out.
    """
    center, axes, spreads = principal_axes(_with_outliers_pulled_in(samples))
    # The axes are a rotation whose rows were divided by the columns' deviations.
    largest = np.abs(axes).max(axis=2, keepdims=True)
    rotation = axes / largest
    rotation /= np.sqrt((rotation * rotation).sum(axis=2, keepdims=True))
    back = rotation.swapaxes(1, 2)
    if spreads.all():
        return center, (axes / spreads[:, None]) @ back, None
    flat = (spreads == 0)[:, None]
    whitener = (axes / np.where(flat, np.inf, spreads[:, None])) @ back
    residual_map = (axes * flat) @ back
    # A constant column has no unit, so its rounding must not leak into the other columns.
    varies = np.ptp(samples, axis=1) > 8 * np.finfo(np.float64).eps * np.abs(center)
    both_vary = varies[:, :, None] & varies[:, None, :]
    return (
        center,
        whitener * varies[:, :, None],
        np.where(both_vary, residual_map, np.eye(samples.shape[2])),
    )


def _with_outliers_pulled_in(samples: Floats) -> Floats:
    """The samples with far points moved towards the rest, within the affine hull.

    Whitening by a gross outlier would flatten all the other points, and hardly any random
    direction would then tell them apart along the outlier's axis.
    """
    n = samples.shape[1]
    columns = np.ascontiguousarray(samples.swapaxes(1, 2))
    gaps = np.abs(columns - np.sort(columns)[..., n // 2, None])
    gaps[gaps <= 8 * np.finfo(np.float64).eps * np.abs(columns)] = 0.0
    # A column's unit is the median of its gaps that are not ties.
    middle = (n - 1 + (gaps == 0).sum(axis=2, keepdims=True)) // 2
    units = np.take_along_axis(np.sort(gaps), middle, axis=2)
    distances = (gaps / np.where(units > 0, units, np.inf)).max(axis=1)
    limit = _FAR * np.maximum(np.sort(distances)[:, n // 2, None], 1.0)
    if (distances <= limit).all():
        return samples
    shares = (limit / np.maximum(distances, limit))[..., None]
    nearest = np.take_along_axis(samples, distances.argmin(axis=1)[:, None, None], axis=1)
    offsets = samples - nearest  # exact where the data lie far from the origin
    anchor = (shares * (shares * offsets)).sum(axis=1) / (shares * shares).sum(axis=1)
    return nearest + (shares * offsets + (1 - shares) * anchor[:, None])
