"""Whitened samples together with their rounding errors, for depths that jump at a boundary."""

import numpy as np

from fdepth._typing import Floats
from fdepth._validation import kernel_ready
from fdepth.depth._covariance import principal_axes
from fdepth.depth._scatter import whiten

_EPSILON = np.finfo(np.float64).eps
_COORDINATE_ROUNDING = 4 * _EPSILON  # relative to a coordinate
_ARITHMETIC_ROUNDING = 64 * _EPSILON  # relative to its distance from the sample's centre


def invertible_whitener(samples: Floats) -> tuple[Floats, Floats]:
    """Whiteners (T, d, d) that keep the axes along which a sample is flat, and all spreads."""
    _, axes, spreads = principal_axes(samples)
    return axes / np.where(spreads > 0, spreads, 1.0)[:, None, :], spreads


def whiten_with_noise(samples: Floats, whitener: Floats) -> tuple[Floats, Floats, Floats]:
    """Locations (T, d), the whitened samples by column (T, d, n), and each entry's noise.

    The noise bounds what rounding, before and after the data reached us, has done to an entry.
    """
    # Medians, so that one huge value costs the other points none of their digits.
    location = np.median(samples, axis=1)
    offsets = np.abs(samples - location[:, None])
    offsets += np.median(offsets, axis=1, keepdims=True)
    rounding = _COORDINATE_ROUNDING * np.abs(samples) + _ARITHMETIC_ROUNDING * offsets
    columns = whiten(samples, location, whitener).swapaxes(1, 2)
    noise = (rounding @ np.abs(whitener)).swapaxes(1, 2)
    return location, kernel_ready(columns), kernel_ready(noise)
