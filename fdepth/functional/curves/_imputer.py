"""Filling in sparse curves."""

from dataclasses import replace
from typing import Any, Literal, Self, overload

import numpy as np
import xarray as xr
from scipy.interpolate import BSpline
from scipy.linalg import block_diag
from skfda.representation import FDataGrid

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import is_chunked, lazy_on_dask
from fdepth._core.parallel import for_blocks, limit_threads
from fdepth._core.typing import CurvesLike, Floats
from fdepth._core.validation import check_fitted
from fdepth.functional.curves._base import CurveTransformer
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.curves._mixed_model import fit_model
from fdepth.functional.curves._readings import Model, Readings, place_knots, splines_at

_SPLINES = (20, 60)  # the fewest and the most; between them, one for each reading of a curve
_JOINT_SPLINES = 100  # channels share a model if together they have no more splines than this
_EVEN_GRID = 101
_FARTHEST = 1e60  # spreads from the center; squares of values beyond could overflow


class CurveImputer(CurveTransformer):
    r"""Complete sparse or gappy curves, by what all training curves say about their shape.

    Joining four or eight readings by straight lines wastes what the other curves show. This
    transformer learns their mean :math:`\mu`, covariance :math:`C` and noise variance
    :math:`\sigma^2`. It replaces a curve with the readings :math:`y` at the arguments :math:`s`
    by its conditional expectation

    .. math:: \hat f(t) = \mu(t) + C(t, s) \bigl(C(s, s) + \sigma^2 I\bigr)^{-1} (y - \mu(s)).

    It needs no labels and no tuning. The result is smooth, and need not pass through the
    readings. Grossly outlying training curves have little weight in the estimates.

    Parameters
    ----------
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    grid_points_ : ndarray of shape (n_points,)
        The arguments of the result: those of the training curves, or an even grid if they have
        too many different ones.
    mean_ : ndarray of shape (n_points, n_channels)
        The mean curve.
    covariance_ : ndarray of shape (n_points, n_points, n_channels)
        The covariance of each channel's values at two arguments, without the noise.
    noise_variance_ : ndarray of shape (n_channels,)
        The variance of a reading around its curve. With a handful of readings a curve it comes
        out too low, because the covariance takes up part of the noise.

    See Also
    --------
    StartAligner : Count each curve's argument from its own start.
    LSEnsembleClassifier : A classifier that completes sparse curves by itself.

    Notes
    -----
    Curves are cubic splines with 20 to 60 normal coefficients, whose law is fitted by the EM
    algorithm. Finer detail counts as noise. The channels inform each other if they have at most
    100 coefficients together, which means up to five sparse channels. Whether a value was
    observed may depend on the curve's other readings, but not on the value itself.

    References
    ----------
    Yao, F., Müller, H.-G. and Wang, J.-L. (2005). Functional data analysis for sparse
    longitudinal data. Journal of the American Statistical Association 100, 577–590.
    doi:10.1198/016214504000001745

    Examples
    --------
    >>> import numpy as np
    >>> from fdepth import CurveImputer
    >>> lines = np.outer(np.linspace(1, 3, 50), [0, 1, 2, 3, 4])
    >>> stops_early = [[0, 2.5, 5, np.nan, np.nan]]
    >>> CurveImputer().fit(lines).transform(stops_early).data_matrix[0, 3:, 0].round(1)
    array([ 7.5, 10. ])
    """

    def __init__(self, *, n_jobs: int | None = None) -> None:
        self.n_jobs = n_jobs

    @fit_guard
    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Learn the mean, the covariance and the noise.

        Parameters
        ----------
        X : curves
            The training curves, on any arguments, with NaN for values that were not observed.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        curves = check_curves(self, X, reset=True, allow_empty_channels=True)
        observed = ~np.isnan(curves.values)
        if not (is_seen := observed.any(axis=(0, 1))).all():
            raise ValueError(f"Channel {is_seen.argmin()} is all NaN in every curve. Drop it.")
        self.grid_points_ = _result_grid(curves)
        n_splines = int(np.clip(np.median(observed.sum(axis=1)), *_SPLINES))
        arguments = np.broadcast_to(curves.arguments, observed.shape[:2])[observed.any(axis=2)]
        self._knots_ = place_knots(arguments, n_splines)
        self._centers_, self._scales_ = _centers_and_scales(curves.values)
        channels = np.arange(curves.n_channels)
        is_joint = len(channels) * n_splines <= _JOINT_SPLINES
        self._groups_ = [channels] if is_joint else list(channels[:, None])
        with limit_threads(self.n_jobs), single_threaded_blas():
            self._models_ = [tuple(fit_model(part, self._knots_)) for part in self._parts(curves)]
        return self

    @overload
    def transform(self, X: xr.DataArray, return_std: Literal[False] = False) -> Any: ...
    @overload
    def transform(self, X: CurvesLike, return_std: Literal[False] = False) -> FDataGrid: ...
    @overload
    def transform(
        self, X: CurvesLike, return_std: Literal[True]
    ) -> tuple[FDataGrid, FDataGrid]: ...
    def transform(
        self, X: CurvesLike, return_std: bool = False
    ) -> FDataGrid | xr.DataArray | tuple[FDataGrid | xr.DataArray, ...]:
        """Replace each curve by its conditional expectation.

        Parameters
        ----------
        X : curves
            The curves to complete. Readings well beyond the training interval are not used.
        return_std : bool, default=False
            Whether to return the standard deviations too.

        Returns
        -------
        curves : FDataGrid
            The curves at `grid_points_`. A Dask-backed DataArray gives a lazy DataArray.
        std : FDataGrid
            The standard deviation of each true value around its estimate, if `return_std`.
            It leaves out the noise of a further reading and the error of the fitted model.
        """
        check_fitted(self, "_models_")
        kinds = (False, True) if return_std else (False,)
        if is_chunked(X):
            results: list[Any] = [self._labelled(X, std) for std in kinds]
        else:
            curves = check_curves(self, X, reset=False, allow_empty_channels=True)
            results = [self._as_grid(self._complete(curves, std)) for std in kinds]
        return tuple(results) if return_std else results[0]

    @property
    def mean_(self) -> Floats:
        """The mean curve, (n_points, n_channels)."""
        check_fitted(self, "_models_")
        means = np.concatenate([mean for mean, _, _ in self._models_])
        values = self._basis() @ means.reshape(self._n_channels_, -1).T
        return self._centers_ + self._scales_ * values

    @property
    def covariance_(self) -> Floats:
        """Each channel's covariance, (n_points, n_points, n_channels)."""
        check_fitted(self, "_models_")
        basis, p = self._basis(), self._n_channels_
        joint = block_diag(*(covariance for _, covariance, _ in self._models_))
        blocks = np.einsum("cacb->cab", joint.reshape(p, basis.shape[1], p, -1))
        return np.moveaxis(basis @ blocks @ basis.T, 0, 2) * self._scales_**2

    @property
    def noise_variance_(self) -> Floats:
        """Each channel's noise variance."""
        check_fitted(self, "_models_")
        return np.concatenate([noise for _, _, noise in self._models_]) * self._scales_**2

    def _basis(self) -> Floats:
        return BSpline.design_matrix(self.grid_points_, self._knots_, 3).toarray()

    @lazy_on_dask
    def _labelled(self, X: Any, std: bool) -> xr.DataArray:
        curves = check_curves(self, X, reset=False, allow_empty_channels=True)
        channels = list(self._channel_names_ or range(self._n_channels_))
        axes = {"argument": self.grid_points_, "channel": channels}
        return xr.DataArray(self._complete(curves, std).values, axes, (X.dims[0], *axes))

    def _complete(self, curves: Curves, std: bool = False) -> Curves:
        """The expected curves on the fitted grid, or their standard deviations."""
        with limit_threads(self.n_jobs):
            parts = [
                self._estimate(Readings.of(part, self._knots_), Model(*model), std)
                for part, model in zip(self._parts(curves), self._models_, strict=True)
            ]
        values = np.concatenate(parts, axis=2) * self._scales_ + (0 if std else self._centers_)
        if not np.isfinite(values).all():
            raise ValueError("The completed curves overflow. Check these curves' units.")
        return Curves(self.grid_points_[None], values, curves.names, curves.channels)

    def _parts(self, curves: Curves) -> list[Curves]:
        """The standardized channels, grouped as the models are."""
        values = ((curves.values - self._centers_) / self._scales_).clip(-_FARTHEST, _FARTHEST)
        return [replace(curves, values=values[..., group]) for group in self._groups_]

    def _estimate(self, readings: Readings, model: Model, std: bool) -> Floats:
        firsts, splines = splines_at(self.grid_points_, self._knots_)
        firsts = firsts[:, None] + readings.n_splines * np.arange(readings.n_channels)
        alive = [(firsts + j, splines[:, j, None]) for j in range(4)]
        out, batches = np.empty((len(readings), *firsts.shape)), readings.batches()

        def work(first: int, last: int) -> None:
            # Sums of four terms, as BLAS would round a curve by its place in the batch.
            for start, stop in batches[first:last]:
                means, covariances, *_ = readings.posterior(model, start, stop)
                if std:
                    terms = (u * v * covariances[:, j, k] for j, u in alive for k, v in alive)
                    out[start:stop] = np.sqrt(np.maximum(sum(terms), 0))
                else:
                    out[start:stop] = sum(u * means[:, j] for j, u in alive)

        for_blocks(work, len(batches), 2e-3)
        return out


def _result_grid(curves: Curves) -> Floats:
    arguments, size = curves.observed_arguments(), max(_EVEN_GRID, curves.values.shape[1])
    if len(arguments) <= 2 * size:
        return arguments
    return np.linspace(arguments[0], arguments[-1], size)


def _centers_and_scales(values: Floats) -> tuple[Floats, Floats]:
    """Each channel's median, and a spread that a few spoiled curves do not change."""
    centers = np.nanmedian(values, axis=(0, 1))
    deviations = np.abs(values - centers)
    usual, largest = np.nanquantile(deviations, [0.75, 1], axis=(0, 1))
    is_rounding = usual <= 1e-12 * np.abs(centers)
    return centers, np.where(is_rounding, np.where(largest > 0, largest, 1.0), usual)
