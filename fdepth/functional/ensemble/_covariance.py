"""How a curve's channels vary together: the logarithm of their covariance matrix.

The channels are first whitened by their mean covariance, so the features are coordinates in the
tangent space at that mean. There, a change in one source's power is a shift, however it is mixed.
"""

import numpy as np

from fdepth._core.blas import single_threaded_blas
from fdepth._core.typing import Floats
from fdepth.functional.discretizers._spectrum import ROUNDING

MOST_SOURCES = 24  # combinations of channels: their covariances are 300 features
_FLOOR = 1e-3  # of a source's mean variance; a short or flat curve has variances of 0
_FARTHEST = 1e100


def fit_unmixers(values: Floats) -> Floats:
    """For `values`, (n, T, p), and for their differences, the weights of sources: (2, p, sources).

    The sources are uncorrelated on average, and those whose covariances vary most from curve to
    curve come first. That needs no labels, so it cannot flatter the left-out curves.
    """
    n_channels = values.shape[2]
    unmixers = np.zeros((2, n_channels, min(n_channels, MOST_SOURCES)))
    for unmixer, series in zip(unmixers, _series(values), strict=True):
        readings = series.reshape(-1, n_channels)
        covariance = readings.T @ readings / len(series)
        spreads = np.sqrt(covariance.diagonal())
        spreads[spreads <= ROUNDING] = np.inf
        variances, axes = np.linalg.eigh(covariance / spreads / spreads[:, None])
        kept = variances > 1e-10 * max(variances[-1], 1)
        whitener = axes[:, kept] / np.sqrt(variances[kept]) / spreads[:, None]
        squares = sum(_squared_covariance(curve @ whitener) for curve in series)
        turns = np.linalg.eigh(squares)[1][:, ::-1][:, :MOST_SOURCES]
        unmixer[:, : turns.shape[1]] = whitener @ turns
    return unmixers


def covariance_features(values: Floats, unmixers: Floats) -> Floats:
    """The logarithms' lower triangles, row by row, for the values and then the differences."""
    rows, columns = np.tril_indices(unmixers.shape[2])
    found = []
    with single_threaded_blas():
        for unmixer, series in zip(unmixers, _series(values), strict=True):
            sources = series @ unmixer
            variances, axes = np.linalg.eigh(sources.mT @ sources)
            variances[variances < ROUNDING * variances[:, -1:]] = 0
            logarithms = (axes * np.log1p(variances / _FLOOR)[:, None]) @ axes.mT
            found.append(logarithms[:, rows, columns])
    return np.hstack(found)


def _series(values: Floats) -> list[Floats]:
    """The values and their differences, scaled so that their products are covariances."""
    values = values.clip(-_FARTHEST, _FARTHEST)
    both = values, np.diff(values, axis=1) if values.shape[1] > 1 else values
    return [(part - part.mean(axis=1, keepdims=True)) / np.sqrt(part.shape[1]) for part in both]


def _squared_covariance(series: Floats) -> Floats:
    if len(series) < series.shape[1]:
        return series.T @ (series @ series.T @ series)
    covariance = series.T @ series
    return covariance @ covariance
