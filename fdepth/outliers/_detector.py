"""Outlier detection by depth."""

from numbers import Real
from typing import Any, ClassVar, Self, overload

import numpy as np
import xarray as xr
from sklearn.base import OutlierMixin

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, CurvesLike, DepthLike, Floats, Ints, Labels, Seed
from fdepth._core.validation import check_fitted, draw_seed
from fdepth.depth._base import MultivariateDepth
from fdepth.depth._names import make_depth
from fdepth.depth._projection import ProjectionDepth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._base import FunctionalDepth
from fdepth.functional.depth._ls import LSDepth
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.outliers._calibration import (
    FEWEST_ROWS,
    carries_over,
    rows_needed,
    supported_rate,
    threshold_for,
)
from fdepth.outliers._explain_curves import explain_curves
from fdepth.outliers._explain_points import explain_points
from fdepth.outliers._reader import SampleReader
from fdepth.outliers._sample import Sample
from fdepth.outliers._scorer import HeldOutScorer
from fdepth.outliers._screen import clear_outliers
from fdepth.outliers._wording import reasons

_RARE = 0.1  # a row with a greater p-value needs no reason


class DepthOutlierDetector(OutlierMixin, SampleReader, HeldOutScorer):
    """Flag the points or curves of least depth, and say why they stand out.

    Set `false_alarm` to flag rows at a known rate of false alarms. ``trimmed_`` then answers
    whether the training sample has any clear outliers. Otherwise the detector flags the share
    `contamination`, even of clean data.

    Parameters
    ----------
    depth : str or depth, optional
        A depth of points or of curves, scikit-fda's included. For curves the default is
        :class:`MultiviewDepth` if `false_alarm` is set, and otherwise :class:`LSDepth`, which
        finds less. For a table it is the guided :class:`ProjectionDepth`, unless the rows run
        smoothly and are fewer than twice the columns: then they are taken as curves. Pass a depth
        of curves to be sure of that.
    contamination : float in (0, 0.5], default=0.1
        The share of the training sample to flag. It has no effect if `false_alarm` is set.
    false_alarm : float in (0, 0.5], optional
        The share of clean data to flag, in the training sample and in new data: a row is flagged
        if its p-value is at most this. The sample needs ``1 / false_alarm - 1`` clean rows.
        Training rows that a clear gap parts from the rest, up to a quarter of all, are left out
        of the fit, so that they do not pass for clean.
    random_state : int, RandomState or Generator, optional
        Seeds the folds in which training rows are left out, and `depth` if it has no seed of
        its own.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    depth_ : depth
        The fitted depth.
    offset_ : float
        The threshold. A row is an outlier if `score_samples` gives less.
    false_alarm_ : float or None
        The rate that holds. It is `false_alarm`, unless there are too few groups or clean rows
        for that: n of them support no less than ``1 / (n + 1)``, and `fit` then warns.
    trimmed_ : ndarray
        The names, or else the numbers, of the clear outliers among the training rows, which were
        left out of the fit. It is empty in nine of ten clean samples or more, and always unless
        `false_alarm` is set.
    n_features_in_ : int
        The number of columns, or of grid points, in the training sample.

    See Also
    --------
    MultiviewDepth : The depth of curves that finds the most kinds of outliers.
    plot.curves : Draws the outliers over the band of the other curves.

    Examples
    --------
    >>> import numpy as np
    >>> from fdepth import DepthOutlierDetector
    >>> X = np.random.default_rng(0).normal(size=(150, 3))
    >>> X[:4, 1] += 12
    >>> detector = DepthOutlierDetector(false_alarm=0.01, random_state=0).fit(X)
    >>> detector.trimmed_
    array([0, 1, 2, 3])
    >>> detector.predict([[0, 1, 0], [0, 0, -7]])
    array([ 1, -1])
    >>> detector.explain([[0, 0, -7]]).worst_feature.item()
    2
    """

    __metadata_request__fit: ClassVar[dict[str, bool]] = {"groups": True}

    offset_: float
    trimmed_: Array
    false_alarm_: float | None
    _is_plain_: bool  # whether the scores are the depths as they are
    _no_p_values_: str | None  # the reason, if there are none

    def __init__(
        self,
        depth: str | DepthLike | None = None,
        contamination: float = 0.1,
        *,
        false_alarm: float | None = None,
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.depth = depth
        self.contamination = contamination
        self.false_alarm = false_alarm
        self.random_state = random_state
        self.n_jobs = n_jobs

    @fit_guard
    def fit(self, X: CurvesLike, y: object = None, groups: Labels | None = None) -> Self:
        """Fit the depth and set the threshold.

        Parameters
        ----------
        X : array-like of shape (n, d), or curves
            The training sample, which may hold outliers.
        y : None
            Ignored.
        groups : array-like of shape (n,), optional
            The subject, batch or other source of each row, if some rows are replicates. Whole
            groups are then held out, so that the threshold holds for rows of new groups.

        Returns
        -------
        self
            The fitted detector.
        """
        self._fit(X, groups)
        return self

    @fit_guard
    def fit_predict(self, X: CurvesLike, y: object = None, groups: Labels | None = None) -> Ints:
        """Fit the detector, and flag the outliers of the training sample.

        Parameters
        ----------
        X : array-like of shape (n, d), or curves
            The training sample.
        y : None
            Ignored.
        groups : array-like of shape (n,), optional
            The subject, batch or other source of each row, if some rows are replicates. Whole
            groups are then held out, so that the threshold holds for rows of new groups.

        Returns
        -------
        ndarray of shape (n,)
            The label -1 for outliers and 1 for the rest, as `predict` would give.
        """
        return np.where(self._fit(X, groups) < self.offset_, -1, 1)

    @overload
    def score_samples(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def score_samples(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def score_samples(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Score each row by its depth: the lower, the more outlying.

        A row adds to its own depth, and many depths give all outer rows the same value. Where
        either would distort the threshold, and always with `false_alarm`, a training row gets its
        depth in a fit without it, and ties are broken by adding a tiny multiple of a robust depth.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            Training rows or new ones. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The scores.
        """
        check_fitted(self, "offset_")
        with limit_threads(self.n_jobs):
            sample = self._read(X, self.depth_, reset=False)
            return sample.depths(self.depth_) if self._is_plain_ else self._scores(sample)[0]

    @overload
    def decision_function(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def decision_function(self, X: CurvesLike) -> Floats: ...
    def decision_function(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Measure how far each row's score lies above the threshold.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            Training rows or new ones. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The scores less ``offset_``, which is negative for outliers.
        """
        return self.score_samples(X) - self.offset_

    @overload
    def predict(self, X: xr.DataArray) -> Ints | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike) -> Ints: ...
    def predict(self, X: CurvesLike) -> Ints | xr.DataArray:
        """Flag the outliers.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            Training rows or new ones. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The label -1 for outliers and 1 for the rest.
        """
        return 1 - 2 * (self.decision_function(X) < 0).astype(np.int64)

    @overload
    def p_values(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def p_values(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def p_values(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Estimate the chance that a clean row would be at least as outlying as each row.

        This is a rank among the training rows, each scored in a fit without it. It assumes no
        distribution, only that clean rows are exchangeable: that their order carries no
        information. With n training rows it is never below ``1 / (n + 1)``.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            Training rows or new ones. A Dask-backed DataArray gives a lazy DataArray.

        Returns
        -------
        ndarray of shape (m,)
            The p-values. Of clean rows, about the share p get a value of p or less.
        """
        self._check_calibrated("p_values")
        with limit_threads(self.n_jobs):
            return self._p_values(self._read(X, self.depth_, reset=False))

    def explain(self, X: CurvesLike) -> xr.Dataset:
        """Say in what way each row differs from the training sample.

        Whatever `depth` is, curves are explained by :class:`MultiviewDepth`, and points by the
        direction in which their :class:`ProjectionDepth` is least.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            Training rows or new ones.

        Returns
        -------
        Dataset
            Along ``sample`` it has ``p_value``, and a ``reason`` in plain words, such as "higher
            from 930 to 950". ``fault`` holds those words without the place, or "ordinary". For
            curves it also has:

            - ``start`` and ``stop``, the ends of that place, and ``is_local``, which is false if
              the fault concerns the whole curve;
            - ``outlyingness`` in each ``view``, in robust standard deviations;
            - ``worst_view``, the name of the view where that is greatest;
            - ``deviation`` at each ``argument`` (and ``channel``), in robust standard deviations
              of what shows the fault;
            - with several channels, a ``verdict`` and a ``channel_outlyingness`` for each, and
              the ``worst_channel``, which the reason names.

            For points it has:

            - ``direction``, a unit vector over ``feature`` that leads towards the point;
            - ``outlyingness`` along it, in robust standard deviations;
            - ``contribution``, each feature's part of that, which does not depend on its units;
            - ``worst_feature``, the feature that contributes most.
        """
        self._check_calibrated("explain")
        with limit_threads(self.n_jobs), single_threaded_blas():
            sample = self._read(X, self.depth_, reset=False)
            rows, p_values = sample.checked, self._p_values(sample)
            is_rare = p_values <= max(_RARE, self.false_alarm_ or self.contamination)
            if isinstance(rows, Curves):
                why = explain_curves(self._robust_, rows, is_rare, self._reader_._channel_names_)
            else:
                features = np.asarray(getattr(self, "_column_labels_", range(rows.shape[1])))
                why = explain_points(self._points_, rows, is_rare, features, self._seed_)
        why["p_value"] = "sample", p_values
        why["reason"] = "sample", np.array(reasons(why, self._write_argument()), object)
        return why.assign_coords(sample=self._names(X, sample))

    def _fit(self, X: Any, groups: Labels | None) -> Floats:
        """Fit, and return the training rows' scores."""
        _check_share("contamination", self.contamination)
        if self.false_alarm is not None:
            _check_share("false_alarm", self.false_alarm)
        seed = draw_seed(self.random_state)
        depth = make_depth(self._default_depth(X) if self.depth is None else self.depth, seed)
        sample = self._read_training_sample(X, groups, depth, self.false_alarm is not None)
        self._no_p_values_, self.trimmed_, self.false_alarm_ = None, np.arange(0), None
        with limit_threads(self.n_jobs), single_threaded_blas():
            if self.false_alarm is None:
                return self._fit_share(depth, sample, seed)
            return self._fit_rate(depth, sample, seed, self.false_alarm, self._names(X, sample))

    def _default_depth(self, X: Any) -> Any:
        if self._takes_as_curves(X):
            return LSDepth() if self.false_alarm is None else MultiviewDepth()
        return ProjectionDepth("guided")

    def _fit_share(self, depth: Any, sample: Sample, seed: int) -> Floats:
        scores = self._fit_depth(depth, sample, seed)
        self._is_plain_ = True
        if not self._is_readable_:
            self._no_p_values_ = "input that fdepth can read as points or curves"
        elif len(sample) < FEWEST_ROWS:
            self._no_p_values_ = f"at least {FEWEST_ROWS} training rows"
        else:
            try:
                depths, held_out = self._calibrate(sample, scores)
            except ValueError as error:
                self._no_p_values_ = f"more training rows; with some left out, it says: {error}"
            else:
                self._is_plain_ = carries_over(scores, depths, self.contamination)
                scores = scores if self._is_plain_ else held_out
        self.offset_ = float(np.quantile(scores, self.contamination))
        return scores

    def _fit_rate(self, depth: Any, sample: Sample, seed: int, rate: float, names: Array) -> Floats:
        n, are_grouped = len(sample), sample.groups is not None
        if n < (FEWEST_ROWS if are_grouped else rows_needed(rate)):
            remedy = f", or raise false_alarm to 1/{n + 1} or more" if n >= FEWEST_ROWS else ""
            raise ValueError(
                f"false_alarm={rate:g} needs at least {rows_needed(rate)} training rows, but there "
                f"are {n}: so few cannot show how rare a row is. Give more rows{remedy}."
            )
        trimmed = clear_outliers(sample, depth, seed)
        usual = sample.take(np.flatnonzero(~trimmed))
        self._calibrate(usual, self._fit_depth(depth, usual, seed))
        self._is_plain_, self.trimmed_ = False, names[trimmed]
        if isinstance(usual.checked, Curves):  # one overlong curve made all others look short
            self._reader_.grid_points_ = usual.checked.common_grid()
        if isinstance(self.depth_, MultiviewDepth):
            self._reader_._fills_gaps_ = self.depth_._fills_gaps_
        if usual.groups is None:
            self.false_alarm_ = supported_rate(rate, len(usual), "rows that are no clear outliers")
        else:
            self.false_alarm_ = supported_rate(rate, int(usual.groups.max()) + 1, "groups")
        self.offset_ = threshold_for(self._sorted_scores_, self._weights_, self.false_alarm_)
        return self._scores(sample)[0]

    def _check_calibrated(self, method: str) -> None:
        check_fitted(self, "offset_")
        if self._no_p_values_ is not None:
            raise ValueError(f"{method} needs {self._no_p_values_}.")

    def _upgrade(self) -> None:
        if hasattr(self, "offset_") and not hasattr(self, "_reader_"):
            self._reader_, self._is_readable_ = None, isinstance(self.depth_, MultivariateDepth)
            self._is_plain_, self.trimmed_ = True, np.arange(0)
            self._no_p_values_ = "what fdepth 0.1.0 did not store: refit this detector"
        if hasattr(self, "offset_") and not hasattr(self, "false_alarm_"):
            self._weights_, self.false_alarm_ = None, self.false_alarm
            if self.false_alarm is not None:
                self.false_alarm_ = max(self.false_alarm, 1 / (len(self._sorted_scores_) + 1))

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = isinstance(self.depth, FunctionalDepth)
        return tags


def _check_share(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) <= 0.5):
        raise ValueError(f"{name} must be in (0, 0.5]; got {value!r}.")
