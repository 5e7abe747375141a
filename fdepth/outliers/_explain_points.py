"""Why a point is outlying, as labelled arrays."""

import numpy as np
import xarray as xr

from fdepth._core.typing import Array, Bools, Floats
from fdepth.depth._projection import ProjectionDepth
from fdepth.functional.depth._views import MAD_TO_SD, channel_sizes, fit_frame, in_units
from fdepth.outliers._faults import ORDINARY
from fdepth.outliers._sample import is_wide


def explain_points(
    sample: Floats, points: Floats, is_rare: Bools, features: Array, seed: int
) -> xr.Dataset:
    """The direction in which each point lies farthest out, and each coordinate's part in that."""
    center = np.median(sample, axis=0)
    directions, offsets = _directions(sample, points, seed), points - center
    distances, spreads = np.empty((2, len(points)))
    for row, direction in enumerate(directions):
        projected = ((sample - center) * direction).sum(axis=1)
        middle = np.median(projected)
        distances[row] = (offsets[row] * direction).sum() - middle
        spreads[row] = MAD_TO_SD * np.median(np.abs(projected - middle))
    directions[distances < 0] *= -1
    parts = directions * offsets
    with np.errstate(all="ignore"):  # any distance is infinite in a direction without spread
        outlyingness = np.where(distances == 0, 0.0, np.abs(distances) / spreads)
        contributions = np.where(parts == 0, 0.0, parts / spreads[:, None])
    worst = parts.argmax(axis=1)
    sides = np.where(directions[np.arange(len(points)), worst] > 0, "high", "low")
    return xr.Dataset(
        {
            "outlyingness": ("sample", outlyingness),
            "direction": (("sample", "feature"), directions),
            "contribution": (("sample", "feature"), contributions),
            "worst_feature": ("sample", features[worst]),
            "fault": ("sample", np.where(is_rare, sides, ORDINARY).astype(object)),
        },
        coords={"feature": features},
    )


def _directions(sample: Floats, points: Floats, seed: int) -> Floats:
    """Unit vectors of least projection depth.

    Where that depth is 0 in many directions, the one straight away from the median, as measured
    in each coordinate's spread.
    """
    sizes = channel_sizes(sample[:, None])
    center, spreads = fit_frame(in_units(sample[:, None], sizes))
    directions = (in_units(points, sizes) - center) / spreads**2 * (sizes.min() / sizes)
    if not is_wide(sample):
        inside = ProjectionDepth(random_state=seed).fit(sample).transform(points) > 0
        if inside.any():
            refined = ProjectionDepth("refined", random_state=seed).fit(sample)
            directions[inside] = refined._worst_directions(points[inside])
    directions[~directions.any(axis=1), 0] = 1.0  # at the median any direction will do
    directions /= np.abs(directions).max(axis=1, keepdims=True)
    return directions / np.linalg.norm(directions, axis=1, keepdims=True)
