"""What all depths share: the estimator contract, and the handling of stacked samples."""

import abc
import contextlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, overload

import numpy as np
import xarray as xr
from skfda.exploratory.depth.multivariate import Depth

from fdepth._core.base import Estimator, fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.estimators import is_stock
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, Floats, Ints, PointsLike
from fdepth._core.validation import check_fitted, check_points, kernel_ready
from fdepth.depth._scatter.covariance import pooled_covariance


@dataclass
class TrainingSet:
    """All classes of a depth space, for depths that look beyond the class they are fitted to."""

    points: Floats
    codes: Ints
    classes: Array

    @cached_property
    def priors(self) -> Floats:
        return np.bincount(self.codes) / len(self.codes)

    @cached_property
    def pooled_covariance(self) -> Floats:
        return pooled_covariance(self.points, self.codes)


class UnpooledSampleError(ValueError):
    """A depth needs the pooled covariance, but was fitted to something else than its class."""


@dataclass
class ClassContext:
    """Which class of which training set a sample is.

    `is_altered` says that a subclass's ``fit`` changed the sample on its way to ours.
    """

    training_set: TrainingSet
    index: int
    is_altered: bool = False

    @property
    def pooled_covariance(self) -> Floats:
        if self.is_altered:
            raise UnpooledSampleError(
                "The covariances 'pooled' and 'blended' come from all classes as they were given, "
                "but the depth's own fit method changes the points before it passes them on. "
                "Change the points in an earlier step of a pipeline, or use another covariance."
            )
        return self.training_set.pooled_covariance

    def for_sample(self, sample: Floats) -> "ClassContext":
        """This context, as it holds for the sample that has reached a depth."""
        members = self.training_set.points[self.training_set.codes == self.index]
        return replace(self, is_altered=not np.array_equal(sample, members))


class BaseDepth(Estimator, Depth):
    """A scikit-fda depth that works with current scikit-learn."""

    def _get_tags(self) -> dict[str, bool]:
        # scikit-fda's classifiers still call this method, which scikit-learn has removed.
        return {"stateless": False, "requires_y": False}

    def __sklearn_tags__(self) -> Any:
        # scikit-learn's checks reject a class that defines `_get_tags` without this.
        return super().__sklearn_tags__()


class MultivariateDepth(BaseDepth):
    """A depth of points.

    scikit-fda's ``IntegratedDepth`` passes one sample per grid point, so subclasses work on
    stacks: `_fit` gets samples of shape (T, n, d), and `_depth` gets points of shape (T, m, d)
    and returns (T, m). An ordinary sample is a stack of one. Both arrays are finite, writable,
    C-ordered float64; `_fit` may keep its argument.
    """

    n_jobs: int | None
    _fit_uses_blas = True  # limiting its threads takes a noticeable share of the quickest fits
    _class_context: ClassContext | None = None  # set only while `_fit_class` runs

    @abc.abstractmethod
    def _fit(self, samples: Floats, context: ClassContext | None) -> None:
        """Check the parameters and learn from `samples`; `context` is set in a depth space."""

    @abc.abstractmethod
    def _depth(self, points: Floats) -> Floats:
        """The depth of ``points[t]`` in sample ``t``, for every ``t``."""

    @fit_guard
    def fit(self, X: PointsLike, y: object = None) -> Self:
        """Learn the sample in which depths will be measured.

        Parameters
        ----------
        X : array-like of shape (n, d) or (n, T, d)
            The sample, or one sample for each of T grid points. Each of those is treated as if
            it were fitted alone.
        y : object, optional
            Ignored. It is accepted so that a depth can be a step of a pipeline.

        Returns
        -------
        self
            The fitted depth.
        """
        sample = check_points(self, X, reset=True, allow_stack=True)
        context = self._class_context and self._class_context.for_sample(sample)
        return self._fit_checked(sample.copy(), context)

    @overload
    def transform(self, X: xr.DataArray) -> Floats | xr.DataArray: ...

    @overload
    def transform(self, X: PointsLike) -> Floats: ...

    @lazy_on_dask
    def transform(self, X: PointsLike) -> Floats | xr.DataArray:
        """Compute the depth of each point in the fitted sample.

        Parameters
        ----------
        X : array-like of shape (m, d) or (m, T, d)
            The points, or one set of points for each of the T fitted samples.

        Returns
        -------
        ndarray of shape (m,) or (m, T)
            The depths. A Dask-backed DataArray of shape (m, d) gives a lazy DataArray.
        """
        check_fitted(self, "_grid_shape_")
        points = check_points(self, X, reset=False, allow_stack=True)
        if points.shape[1:-1] != self._grid_shape_:
            expected = ", ".join(map(str, ("m", *self._grid_shape_, self.n_features_in_)))
            raise ValueError(f"The points must have shape ({expected}); got {points.shape}.")
        return self._transform_checked(points)

    def _fit_class(self, sample: Floats, context: ClassContext) -> None:
        """Fit to a class of a depth space. A subclass's own ``fit`` runs, and keeps the context."""
        if is_stock(self, MultivariateDepth, "fit"):
            self._fit_checked(sample, context)
            return
        self._class_context = context
        try:
            self.fit(sample)
        finally:
            del self._class_context

    @fit_guard
    def _fit_checked(self, sample: Floats, context: ClassContext | None) -> Self:
        self.n_features_in_ = sample.shape[-1]
        blas = single_threaded_blas() if self._fit_uses_blas else contextlib.nullcontext()
        with limit_threads(self.n_jobs), blas:
            self._fit(_as_stack(sample), context)
        self._grid_shape_ = sample.shape[1:-1]
        return self

    def _transform_checked(self, points: Floats) -> Floats:
        with limit_threads(self.n_jobs):
            depths = self._depth(_as_stack(points))
        return depths[0] if points.ndim == 2 else depths.T


def _as_stack(points: Floats) -> Floats:
    return points[None] if points.ndim == 2 else kernel_ready(points.swapaxes(0, 1))
