"""The bases of the estimators that take curves, and of those that also return curves."""

from typing import Any, ClassVar, Self

import numpy as np
from skfda.representation import FDataGrid

from fdepth._core.base import Estimator
from fdepth._core.mixins import Transformer
from fdepth._core.typing import Array, Floats, Labels
from fdepth._core.validation import check_choice, check_fitted
from fdepth.functional.curves._curves import Curves


class CurveEstimator(Estimator):
    """An estimator whose input is curves, and for which NaN means "not observed"."""

    grid_points_: Floats
    _n_channels_: int
    _channel_names_: list[Any] | None
    # Whether it deals with unobserved parts itself, so that `check_curves` need not warn of them.
    _handles_gaps: bool = False
    # The same for readings beyond the training interval.
    _judges_overrun: bool = False
    # Whether it moves the curves along the argument, so that it does not matter where they lie.
    _shifts_arguments: ClassVar[bool] = False

    @property
    def interval_(self) -> tuple[float, float]:
        """The least and the greatest argument of the training curves."""
        return float(self.grid_points_[0]), float(self.grid_points_[-1])

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


class CurveTransformer(Transformer, CurveEstimator):
    """A transformer from curves to curves."""

    _handles_gaps = True

    def __init_subclass__(cls) -> None:
        # scikit-learn would otherwise try to put the curves in a data frame.
        super().__init_subclass__(auto_wrap_output_keys=None)  # type: ignore[call-arg]

    def set_output(self, *, transform: str | None = None) -> Self:
        """Accept a pipeline's output setting, which changes nothing: curves stay curves.

        Parameters
        ----------
        transform : {"default", "pandas", "polars"}, optional
            The container that the pipeline's other steps are to return.

        Returns
        -------
        self
            This transformer.
        """
        check_choice("transform", transform, (None, "default", "pandas", "polars"))
        return self

    def get_feature_names_out(self, input_features: Labels | None = None) -> Array:
        """Hand the input's names on, so that a pipeline can name its last step's columns.

        Parameters
        ----------
        input_features : array-like of str, optional
            The names of the columns that hold the curves.

        Returns
        -------
        ndarray of str
            Those names, or else "curve".
        """
        check_fitted(self, "grid_points_")
        return np.asarray(["curve"] if input_features is None else input_features, dtype=object)

    def _names(self, curves: Curves) -> dict[str, Any]:
        """The keywords that give scikit-fda's curves the names of the samples and channels."""
        return {
            "sample_names": None if curves.names is None else list(curves.names),
            "coordinate_names": self._channel_names_,
        }

    def _as_grid(self, curves: Curves) -> FDataGrid:
        return FDataGrid(curves.values, curves.arguments[0].copy(), **self._names(curves))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.transformer_tags.preserves_dtype = []
        return tags
