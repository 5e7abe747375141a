"""How a fitted DDα classifier answers: by its separator, or for an outsider by a treatment."""

from typing import Any, overload

import numpy as np
import xarray as xr
from scipy.special import softmax

from fdepth._core.chunked import lazy_on_dask
from fdepth._core.offered import offered_after
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import (
    Array,
    Bools,
    CurvesLike,
    Floats,
    Ints,
)
from fdepth._core.validation import (
    check_fitted,
    kernel_ready,
)
from fdepth._labels.rows import by_rows, sample_names
from fdepth.classification._evidence import (
    Witnesses,
    at_origin,
)
from fdepth.classification._outsiders import (
    IGNORE,
    treatment_codes,
    treatment_logits,
    with_ignore_label,
)
from fdepth.depth._labelled import labelled_space
from fdepth.depth._space import DepthSpace
from fdepth.depth._zonoid import ZonoidDepth
from fdepth.separators._base import (
    PointClassifier,
    as_decision,
    check_calibrated,
    predict_codes,
    rule_scores,
)
from fdepth.separators._calibration import (
    agreeing_with,
    calibrated_logits,
)


class DepthRule(PointClassifier):
    """The parts that `DDAlphaClassifier` fits, and all that is computed from them."""

    n_jobs: int | None
    ignore_label: object
    space_: DepthSpace | None
    separator_: Any
    outsiders_: dict[str, Any]
    _takes_points_: bool
    _hulls_: list[ZonoidDepth]
    _floors_: Floats | None
    _discriminant_: Any
    # Release 0.1.0 stored neither, and its treatments saw only the depths of curves.
    _reading_depth_: int | None = None
    _curve_grid_: Floats | None = None

    @overload
    def predict(self, X: xr.DataArray, outsiders: str | None = None) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array: ...
    @lazy_on_dask
    def predict(self, X: CurvesLike, outsiders: str | None = None) -> Array | xr.DataArray:
        """Classify points.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m,)
            The class of each point, or ``ignore_label_`` for an ignored outsider.
        """
        check_fitted(self, "separator_")
        labels = self._labels(self._treatment(outsiders))
        codes = self._predict_checked(self._checked(X), outsiders)
        if len(labels) == len(self.classes_) and codes.min() < 0:
            raise ValueError(
                "The separator or the treatment gave a label that is not one of the classes. To "
                "leave outsiders unclassified, use outsiders='ignore'."
            )
        return labels[codes]

    @overload
    def predict_proba(
        self, X: xr.DataArray, outsiders: str | None = None
    ) -> Floats | xr.DataArray: ...
    @overload
    def predict_proba(self, X: CurvesLike, outsiders: str | None = None) -> Floats: ...
    @offered_after(check_calibrated)
    @lazy_on_dask
    def predict_proba(self, X: CurvesLike, outsiders: str | None = None) -> Floats | xr.DataArray:
        """Estimate the probability of each class.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m, q)
            A column for each of ``classes_``. The largest in a row is the class that `predict`
            gives. An outsider has the probabilities of its treatment, and equal ones if it is
            ignored. With ``class_weight``, they hold for a population that is weighted likewise.
        """
        check_fitted(self, "classes_")
        return softmax(self._decisions_checked(self._checked(X), outsiders), axis=1)

    @overload
    def decision_function(
        self, X: xr.DataArray, outsiders: str | None = None
    ) -> Floats | xr.DataArray: ...
    @overload
    def decision_function(self, X: CurvesLike, outsiders: str | None = None) -> Floats: ...
    @lazy_on_dask
    def decision_function(
        self, X: CurvesLike, outsiders: str | None = None
    ) -> Floats | xr.DataArray:
        """Score points, so that they can be ranked.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.
        outsiders : str, optional
            The name of one of the fitted treatments; by default the first.

        Returns
        -------
        ndarray of shape (m,) or (m, q)
            With two classes, the log-odds of ``classes_[1]``, which are positive where it is
            predicted. With more, the logarithm of each class's probability.
        """
        check_fitted(self, "separator_")
        return as_decision(self._decisions_checked(self._checked(X), outsiders))

    @overload
    def is_outsider(self, X: xr.DataArray) -> Bools | xr.DataArray: ...
    @overload
    def is_outsider(self, X: CurvesLike) -> Bools: ...
    @lazy_on_dask
    def is_outsider(self, X: CurvesLike) -> Bools | xr.DataArray:
        """Find the outsiders, by ``outsider_rule``.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            Whether each point is an outsider.
        """
        check_fitted(self, "separator_")
        with limit_threads(self.n_jobs):
            return self._locate(self._checked(X))[1]

    @lazy_on_dask
    def depth_space(self, X: CurvesLike) -> xr.DataArray:
        """Compute each point's depth in each class.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points, or curves if the depth is one of curves. A Dask-backed DataArray gives a
            lazy DataArray.

        Returns
        -------
        DataArray
            The depths, with dims ("sample", "label").
        """
        check_fitted(self, "separator_")
        with limit_threads(self.n_jobs):
            depths = self._depths(self._checked(X))
        attrs = {"depth": "precomputed"} if self.space_ is None else self.space_._attrs()
        return labelled_space(depths, self.classes_, sample_names(X, self), attrs)

    def _witnesses(self) -> Witnesses:
        return Witnesses(self.classes_, self._floors_, self._discriminant_, self.separator_)

    def _predict_checked(self, points: Any, outsiders: str | None = None) -> Ints:
        treatment = self._treatment(outsiders)
        with limit_threads(self.n_jobs):
            depths, outside = self._locate(points)
            codes = predict_codes(self.separator_, depths, self.classes_)
            if treatment is not None and outside.any():
                coordinates = self._coordinates(points, depths)[outside]
                codes[outside] = treatment_codes(treatment, coordinates, self.classes_)
        return codes

    def _decisions_checked(self, points: Any, outsiders: str | None = None) -> Floats:
        treatment = self._treatment(outsiders)
        with limit_threads(self.n_jobs):
            if self._calibration_ is None:
                return self._scores(points, outsiders)
            depths, outside = self._locate(points)
            coordinates = self._coordinates(points, depths)
            evidence = self._witnesses().evidence(depths, coordinates)
            predicted = predict_codes(self.separator_, depths, self.classes_)
            logits = agreeing_with(predicted, calibrated_logits(evidence, self._calibration_))
            if treatment is not None and outside.any():
                logits[outside] = treatment_logits(treatment, coordinates[outside], self.classes_)
        return logits

    def _scores(self, points: Any, outsiders: str | None = None) -> Floats:
        """The separator's scores; an outsider has a hair above 0 for its treatment's class."""
        treatment = self._treatment(outsiders)
        depths, outside = self._locate(points)
        scores = rule_scores(self.separator_, depths, self.classes_)
        if treatment is not None and outside.any():
            coordinates = self._coordinates(points, depths)[outside]
            codes = treatment_codes(treatment, coordinates, self.classes_)
            chosen = codes[:, None] == np.arange(len(self.classes_))
            scores[outside] = chosen * np.finfo(np.float64).tiny
        return scores

    def _checked(self, X: Any) -> Any:
        return super()._checked(X) if self._takes_points_ else by_rows(X, self)

    def _depths(self, points: Any) -> Floats:
        return points if self.space_ is None else self.space_._transform_checked(points)

    def _locate(self, points: Any) -> tuple[Floats, Bools]:
        """The depth space, and which points are outsiders."""
        depths = self._depths(points)
        if self._hulls_:
            in_hulls = np.column_stack([hull._transform_checked(points) for hull in self._hulls_])
            return depths, at_origin(in_hulls)
        return depths, at_origin(depths)

    def _coordinates(self, X: Any, depths: Floats) -> Floats:
        """What a treatment gets to see: the depths only if there is nothing else."""
        if self.space_ is not None and self._reading_depth_ is not None:
            return self.space_.depths_[self._reading_depth_]._coordinates(X)
        if self._curve_grid_ is not None:
            return kernel_ready(X(self._curve_grid_).reshape(len(depths), -1))
        return X if self._takes_points_ else depths

    def _treatment(self, name: str | None) -> Any:
        if name is None:
            return next(iter(self.outsiders_.values()), None)
        if name not in self.outsiders_:
            raise ValueError(
                f"No outsider treatment {name!r} was fitted, only {list(self.outsiders_)}. "
                "List it in the outsiders parameter and fit again."
            )
        return self.outsiders_[name]

    def _labels(self, treatment: Any) -> Array:
        if treatment == IGNORE:
            return with_ignore_label(self.classes_, self.ignore_label)
        return self.classes_
