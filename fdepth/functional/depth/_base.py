"""What all depths of curves share."""

import abc
from collections.abc import Iterator
from typing import Any, Self, overload

import numpy as np
import xarray as xr

from fdepth._core.base import fit_guard
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.estimators import is_stock
from fdepth._core.parallel import limit_threads
from fdepth._core.sampling import evenly
from fdepth._core.typing import CurvesLike, Floats
from fdepth._core.validation import check_fitted, kernel_ready
from fdepth.depth._base import BaseDepth, MultivariateDepth
from fdepth.depth._names import make_depth
from fdepth.functional.curves._base import CurveEstimator
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves

_BLOCK_VALUES = 2**22  # the values on the training grid that are held at once
_MOST_COORDINATES = 64


class FunctionalDepth(BaseDepth, CurveEstimator):
    """A depth of curves."""

    n_jobs: int | None

    @abc.abstractmethod
    def _fit(self, curves: Curves) -> None:
        """Check the parameters and learn from `curves`, which may share the user's memory."""

    @abc.abstractmethod
    def _depth(self, curves: Curves) -> Floats:
        """The depth of each curve."""

    @fit_guard
    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn the sample, and the grid on which all later curves are read.

        Parameters
        ----------
        X : curves
            The sample: scikit-fda's curves, a table with a row per curve, a panel or a list.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted depth.
        """
        with limit_threads(self.n_jobs):
            curves = self._read_training(X)
            self._fit(curves)
        self.n_samples_fit_ = len(curves)
        return self

    @overload
    def transform(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def transform(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def transform(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Compute the depth of each curve in the fitted sample.

        Parameters
        ----------
        X : curves
            The curves whose depth is wanted.

        Returns
        -------
        ndarray of shape (n_curves,)
            The depths. A Dask-backed DataArray gives a lazy DataArray.
        """
        check_fitted(self, "n_samples_fit_")
        curves = check_curves(self, X, reset=False)
        with limit_threads(self.n_jobs):
            return np.concatenate([self._depth(block) for block in self._blocks(curves)])

    def _blocks(self, curves: Curves) -> Iterator[Curves]:
        # A block as large as the sample repays any sorting of the sample that it sets off.
        size = max(self._n_compared(), _BLOCK_VALUES // self._values_per_curve())
        return (curves[i : i + size] for i in range(0, len(curves), size))

    def _n_compared(self) -> int:
        """With how many training curves a curve is compared."""
        return self.n_samples_fit_

    def _read_training(self, X: CurvesLike | Curves) -> Curves:
        return check_curves(self, X, reset=True)

    def _coordinates(self, X: CurvesLike) -> Floats:
        """The curves as points, for a classifier that must tell apart curves of depth zero."""
        return kernel_ready(self._as_coordinates(check_curves(self, X, reset=False, warn=False)))

    def _as_coordinates(self, curves: Curves) -> Floats:
        picked = self.grid_points_[evenly(len(self.grid_points_), _MOST_COORDINATES)]
        return curves.values_at(picked).reshape(len(curves), -1)

    def _values_per_curve(self) -> int:
        return len(self.grid_points_) * self._n_channels_

    def _on_grid(self, curves: Curves) -> Floats:
        """The values at the training grid, (n, T * p)."""
        return curves.values_at(self.grid_points_).reshape(len(curves), -1)

    def _grid_weights(self) -> Floats:
        """The trapezoid rule's weights for `_on_grid`; each channel's add up to 1."""
        if len(self.grid_points_) == 1:
            return np.ones(self._n_channels_)
        steps = np.diff(self.grid_points_)
        weights = np.append(steps, 0) + np.append(0, steps)
        return np.repeat(weights / weights.sum(), self._n_channels_)

    def _norm_factors(self, norm: str) -> Floats:
        """Factors for `_on_grid`, after which the curves' `norm` is that of their coordinates."""
        return np.sqrt(self._grid_weights()) if norm == "l2" else np.ones(1)


def point_depth(depth: Any, seed: int) -> Any:
    """`make_depth`, for a parameter that must be a depth of points."""
    if isinstance(depth, FunctionalDepth):
        raise ValueError(
            f"depth must be a depth of points, such as 'halfspace'; got {depth!r}, which is one "
            "of curves."
        )
    return make_depth(depth, seed)


def fit_stack(depth: Any, samples: Floats, seed: int) -> list[Any]:
    """Copies of `depth` fitted to the K samples (n, K, d): one of ours, or K of any other."""
    first = point_depth(depth, seed)
    if is_stock(first, MultivariateDepth):
        return [first.fit(samples)]
    fits = [point_depth(depth, seed) for _ in range(samples.shape[1])]
    for fit, sample in zip(fits, samples.swapaxes(0, 1), strict=True):
        fit.fit(sample)
    return fits


def stack_depths(fits: list[Any], points: Floats) -> Floats:
    """The depths (m, K) of points (m, K, d) under the result of `fit_stack`."""
    if is_stock(fits[0], MultivariateDepth):
        return np.ascontiguousarray(fits[0].transform(points))
    return np.column_stack([fit.transform(points[:, k]) for k, fit in enumerate(fits)])
