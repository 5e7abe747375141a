"""The contract of every transformer from curves to points."""

import abc
from typing import Self, overload

import numpy as np
import pandas as pd
import xarray as xr
from sklearn import get_config

from fdepth._core.base import fit_guard
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.mixins import Transformer
from fdepth._core.typing import Array, CurvesLike, Floats, Labels
from fdepth._core.validation import check_fitted
from fdepth._labels.axes import time_level
from fdepth._labels.rows import sample_names
from fdepth.functional.curves._base import CurveEstimator
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves


class Discretizer(Transformer, CurveEstimator, abc.ABC):
    """Turns each curve into a point. Vector-valued curves give each feature once per channel."""

    @abc.abstractmethod
    def _fit(self, curves: Curves) -> None:
        """Check the parameters and learn what `_features` needs."""

    @abc.abstractmethod
    def _features(self, curves: Curves) -> Floats:
        """The points, (n, features * channels), with a feature's channels side by side."""

    @abc.abstractmethod
    def _feature_names(self) -> list[str]:
        """The names of one channel's features."""

    @fit_guard
    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Fix the interval on which all later curves are read.

        Parameters
        ----------
        X : curves
            The training curves: scikit-fda's, a table with a row per curve, a panel or a list.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        self._fit(check_curves(self, X, reset=True))
        return self

    @overload
    def transform(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def transform(self, X: CurvesLike) -> Floats: ...
    def transform(self, X: CurvesLike) -> Floats | xr.DataArray | pd.DataFrame:
        """Turn curves into points.

        Parameters
        ----------
        X : curves
            The curves to describe.

        Returns
        -------
        ndarray of shape (n_curves, n_features)
            The points. A Dask-backed DataArray gives a lazy DataArray. If ``set_output`` asks
            for a data frame, that is computed at once, and pandas' index holds the curves' names.
        """
        own = getattr(self, "_sklearn_output_config", {})
        container = own.get("transform", get_config()["transform_output"])
        points = self._points(X)
        if container == "default":
            return points
        points = np.asarray(points)
        # scikit-learn makes the frame, and copies the index of pandas input, even of a panel.
        has_index = isinstance(X, pd.DataFrame | pd.Series) and time_level(X) is None
        if container == "pandas" and not has_index:
            return pd.DataFrame(points, sample_names(X, self))
        return points

    @lazy_on_dask
    def _points(self, X: CurvesLike) -> Floats:
        return self._features(check_curves(self, X, reset=False))

    def get_feature_names_out(self, input_features: Labels | None = None) -> Array:
        """Name the columns that `transform` returns.

        Parameters
        ----------
        input_features : array-like of str, optional
            Ignored.

        Returns
        -------
        ndarray of str
            The names. Those of vector-valued curves end in the channel's number, in brackets.
        """
        check_fitted(self, "grid_points_")
        names = self._feature_names()
        if self._n_channels_ > 1:
            names = [f"{name}[{c}]" for name in names for c in range(self._n_channels_)]
        return np.asarray(names, dtype=object)
