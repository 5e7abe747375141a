"""A weighted vote of depth classifiers in many spaces."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import fields
from typing import Any, ClassVar, Self, overload

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, ClassWeight, CurvesLike, Floats, Labels, Seed
from fdepth._core.validation import (
    check_choice,
    check_fitted,
    check_integer,
    draw_seed,
)
from fdepth._labels.rows import sample_names
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._sparsity import warn_of_made_up_parts, warn_of_overrun
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._fitting import Fitter, capacity
from fdepth.functional.ensemble._importance import on_grid, swap_losses, weights_on_examples
from fdepth.functional.ensemble._lengths import over_interval
from fdepth.functional.ensemble._spaces import KINDS
from fdepth.functional.ensemble._vote import Vote
from fdepth.functional.training._classifier import CurveClassifier

_FIRST_KINDS = ("ls", "quantile", "spectrum")  # those of fdepth 0.1.0


class LSEnsembleClassifier(CurveClassifier):
    r"""Classify curves by a weighted vote of depth classifiers in many spaces.

    It needs no tuning. Each member describes a curve by one set of standardized features, of one
    of these kinds:

    - ``"ls"``: its locations, its slopes or both on 2 to 64 intervals (:class:`LSTransform`);
    - ``"quantile"``: quantiles of its values and differences
      (:class:`IntervalQuantileTransform`);
    - ``"spectrum"``: its amplitude spectrum (:class:`SpectrumTransform`);
    - ``"covariance"``: the logarithm of the covariance matrix of its channels;
    - ``"filter"``: its responses to short filters (:class:`FilterTransform`);
    - ``"shapelet"``: its matches with pieces of training curves (:class:`ShapeletTransform`);
    - ``"word"``: how often each short pattern recurs in it;
    - ``"kernel"``: its similarity to training curves in their LS or quantile features.

    If the training curves differ in length, each space comes a second time, for the curves
    stretched to one length (:class:`TimeNormalizer`), and the filters also see each curve
    standardized. Where many channels are idle, they are found and ignored.

    Member :math:`m` measures the Mahalanobis depth :math:`D_{mk}` of the curve in each class
    :math:`k`, along the directions in which the class means differ, under a pooled covariance
    that is shrunk towards the identity and rescaled. With :math:`\pi_k` the classes' shares,

    .. math:: P(k) \propto \pi_k^{1 - \tau} \Bigl( \sum_m w_m \frac{\pi_k \exp(-1 / (2 D_{mk}))}
                                     {\sum_j \pi_j \exp(-1 / (2 D_{mj}))} \Bigr)^{\gamma \tau} .

    Shrinkages, scales, the weights :math:`w_m` and the power :math:`\gamma` minimise the
    leave-one-out Brier score, which has a closed form. The trust :math:`\tau` is 1 unless the
    members' success on a small sample may be luck. Sparse curves are first completed by a
    :class:`CurveImputer`. Time grows linearly in the number of curves, and memory is bounded.

    Parameters
    ----------
    random_state : int, RandomState or Generator, optional
        Fixes the filters, the shapelets, the words and all samples that are drawn from the curves.
    spaces : str or sequence of str, default="all"
        The kinds of members. ``("ls", "quantile", "spectrum")`` is the quick choice.
    max_members : int, optional
        The most members that may have a say. With 1, the model is a single readable space.
    trim : bool, default=True
        Whether to leave grossly outlying training curves out of the fit. A rare class or a second
        mode of a class is kept.
    repair : bool, default=True
        Whether to replace readings that leap from their neighbours far more than any sound
        training reading does, such as a spike or a code for a missing value. If all training
        curves were finished, it also continues later curves that stop early.
    class_weight : "balanced" or dict, optional
        How much a curve of each class counts. ``"balanced"`` makes all classes count the same.
        The probabilities are then those for classes of the weighted shares.
    progress : bool, default=False
        Whether `fit` shows a progress bar.
    n_jobs : int, optional
        The most threads to use; by default all cores. Members are fitted through joblib, so
        ``joblib.parallel_config(backend="dask")`` spreads them over a cluster.

    Attributes
    ----------
    classes_ : ndarray of shape (n_classes,)
        The labels, sorted.
    class_prior_ : ndarray of shape (n_classes,)
        The classes' shares of the training curves that were kept, weighted by `class_weight`.
    members_ : DataFrame
        The members that have a say, by name, the weightiest first.
    channels_ : DataFrame
        For each channel, the ``p_value`` of its evidence and whether it is ``used``.
    held_out_proba_ : DataArray
        Each training curve's probabilities when it is left out, with the dims ("sample", "label").
    repaired_ : DataFrame
        The training readings that `repair` replaced.
    trimmed_ : ndarray
        The names of the training curves that were left out, or their rows if they have no names.
    imputer_ : CurveImputer or None
        What completes the curves, if the training curves were sparse.
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    LSClassifier : The DDα-classifier in the one best LS space.

    Examples
    --------
    >>> from fdepth import LSEnsembleClassifier
    >>> from fdepth.datasets import load_tecator
    >>> X, y = load_tecator(return_X_y=True)
    >>> model = LSEnsembleClassifier(random_state=0).fit(X[::2], y[::2])
    >>> model.score(X[1::2], y[1::2]) > 0.95
    True
    >>> list(model.members_.columns)
    ['kind', 'n_features', 'shrinkage', 'loo_error', 'weight']
    >>> model.depth_space(X[:3]).dims
    ('sample', 'member', 'label')
    >>> model.depth_space(X[:3], pooled=True).dims
    ('sample', 'label')
    """

    _old_behaviour: ClassVar[Mapping[str, Any]] = {
        "spaces": _FIRST_KINDS,
        "trim": False,
        "repair": False,
    }

    def __init__(
        self,
        random_state: Seed = None,
        *,
        spaces: str | Collection[str] = "all",
        max_members: int | None = None,
        trim: bool = True,
        repair: bool = True,
        class_weight: ClassWeight = None,
        progress: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.random_state = random_state
        self.spaces = spaces
        self.max_members = max_members
        self.trim = trim
        self.repair = repair
        self.class_weight = class_weight
        self.progress = progress
        self.n_jobs = n_jobs

    @property
    def members_(self) -> pd.DataFrame:
        """The members that have a say, by name, the weightiest first.

        ``kind`` is one of the kinds of `spaces`, and ``shrinkage`` is in units of the features'
        mean variance. ``loo_error`` is the error on the training curves, each left out with its
        group and weighted by its class; it is a little optimistic, as they also chose the
        shrinkage.
        """
        vote = self._vote()
        table = {
            "kind": vote.kinds,
            "n_features": [len(columns) for columns in vote.columns],
            "shrinkage": vote.shrinkages,
            "loo_error": vote.errors,
            "weight": vote.weights,
        }
        return pd.DataFrame(table, index=pd.Index(vote.names, name="member"))

    @property
    def channels_(self) -> pd.DataFrame:
        """Each channel's evidence of the classes, and whether the members read it.

        ``p_value`` tests whether the classes differ in the channel alone, in its correlation with
        another, or in what related channels do not explain of it. It is NaN for a lone channel or
        too few curves. ``used`` is False for an idle channel, whose values have no effect.
        """
        used, names = self._vote().channels, self._channel_names_ or range(self._n_channels_)
        table = {"p_value": self._channel_p_values_, "used": True if used is None else used}
        return pd.DataFrame(table, index=pd.Index(names, name="channel", tupleize_cols=False))

    @property
    def held_out_proba_(self) -> xr.DataArray:
        """Each training curve's probabilities when it is left out, with its group if it has one.

        There is a row for each curve given to `fit`. A low probability of its own class casts
        doubt on a curve's label. The row is NaN if the curve was trimmed, is its class's only
        one, or lies outside the sample of a large training set. The probabilities are a little
        optimistic, as these curves also chose the shrinkages and the weights.
        """
        return self._held_out("probabilities").rename("probability")

    @fit_guard
    def fit(self, X: CurvesLike, y: Labels, groups: Labels | None = None) -> Self:
        """Fit a member in each space, and weight the members.

        Parameters
        ----------
        X : curves
            The training curves: scikit-fda's, a table with a row per curve, a panel or a list. A
            Dask-backed DataArray is read a block at a time, and need not fit in memory.
        y : array-like of shape (n_curves,)
            The labels.
        groups : array-like of shape (n_curves,), optional
            Each curve's subject or batch. Members are then judged by leaving out whole groups.

        Returns
        -------
        self
            The fitted classifier.
        """
        kinds, seed = _check_spaces(self.spaces), draw_seed(self.random_state)
        if self.max_members is not None:
            check_integer("max_members", self.max_members, 1)
        fitter = Fitter(kinds, self.max_members, self.class_weight, self.progress)
        with limit_threads(self.n_jobs), single_threaded_blas():
            training = self._training_set(X, y, groups, seed)
            fit = fitter.fit(training)
        self.class_prior_, self.imputer_ = fit.vote.priors, fit.imputer
        self._describers_, self._vote_ = [vars(one) for one in fit.describers], vars(fit.vote)
        self._channel_p_values_ = fit.screening.p_values
        if self._finished_ is not None:  # as constants, idle channels suggest no continuation
            self._finished_ = self._finished_[0] * fit.screening.used, self._finished_[1]
        self._examples_: Any = fit.examples
        self._held_out_ = fit.held_out
        self._warn_of_made_up_parts(training.untrimmed)
        return self

    @overload
    def predict(self, X: xr.DataArray) -> Array | xr.DataArray: ...
    @overload
    def predict(self, X: CurvesLike) -> Array: ...
    @lazy_on_dask
    def predict(self, X: CurvesLike) -> Array | xr.DataArray:
        """Give each curve its most probable label.

        Parameters
        ----------
        X : curves
            The curves to classify.

        Returns
        -------
        ndarray of shape (n_curves,)
            The labels. A Dask-backed DataArray gives a lazy DataArray.
        """
        check_fitted(self, "_vote_")
        return self.classes_[self.predict_proba(X).argmax(axis=1)]

    @overload
    def predict_proba(self, X: xr.DataArray) -> Floats | xr.DataArray: ...
    @overload
    def predict_proba(self, X: CurvesLike) -> Floats: ...
    @lazy_on_dask
    def predict_proba(self, X: CurvesLike) -> Floats | xr.DataArray:
        """Give each curve a calibrated probability of each class.

        Parameters
        ----------
        X : curves
            The curves to classify.

        Returns
        -------
        ndarray of shape (n_curves, n_classes)
            The probabilities, in the order of `classes_`. A Dask-backed DataArray gives a lazy
            DataArray.
        """
        check_fitted(self, "_vote_")
        return self._ask(Vote.probabilities, self._read(X))

    @lazy_on_dask
    def depth_space(self, X: CurvesLike, *, pooled: bool = False) -> xr.DataArray:
        r"""Compute each curve's depth in each class, as each member or the whole vote sees it.

        Parameters
        ----------
        X : curves
            The curves to place.
        pooled : bool, default=False
            Whether to give one depth per class, the greatest in the class that `predict` gives.
            That class :math:`c` gets the members' mean greatest depth :math:`D_c`, and the others
            less by the odds against them: :math:`1 / D_k = 1 / D_c + 2 \log(P(c) / P(k))`.

        Returns
        -------
        DataArray
            Its dims are ("sample", "member", "label"), with the columns of `members_` as
            coordinates along "member", or ("sample", "label") if `pooled`. It is lazy if `X` is a
            Dask-backed DataArray.
        """
        members = self.members_
        axes: dict[str, Any] = {"member": members.index.to_numpy(str), "label": self.classes_}
        details = {column: ("member", members[column].tolist()) for column in members}
        if pooled:
            axes, details = {"label": self.classes_}, {}
        depths = self._ask(Vote.pooled_depths if pooled else Vote.depths, self._read(X))
        return xr.DataArray(
            depths,
            dims=("sample", *axes),
            coords=self._samples(X, len(depths)) | axes | details,
            name="depth",
            attrs={
                "depth": "MahalanobisDepth",
                "covariance": "pooled, shrunk and rescaled",
                "random_state": str(self.random_state),
            },
        )

    def importance(self, X: CurvesLike | None = None) -> xr.DataArray:
        """Show at which arguments the classes differ, overall or for the given curves.

        One short part of a curve after another is replaced by that of a similar training curve of
        the rival class, the most probable one after its own. The importance is the evidence for
        its own class that the curve then loses. This costs 65 predictions a curve and channel.

        Parameters
        ----------
        X : curves, optional
            The curves whose predictions are to be explained. By default the result is the mean
            over a few dozen training curves, taken evenly from the classes.

        Returns
        -------
        DataArray
            The fall in the members' mean log odds, or 0 where they rise. Its dims are "sample" if
            `X` is given, "argument", and "channel" if the curves have several.
        """
        check_fitted(self, "_vote_")
        if self._examples_ is None:
            raise ValueError(
                "This model was stored by fdepth 0.1.0, which kept no training curves to compare "
                "with. Refit it to use importance."
            )
        grid, examples, codes = self._examples_
        values = examples
        if X is not None:
            curves = self._read(X)
            if self._judges_overrun:  # the vote does, but parts are swapped on the training grid
                warn_of_overrun(self, curves)
            values = on_grid(curves, grid, self._takes_any_length)
        probabilities = self._ask(Vote.probabilities, Curves(grid[None], values))
        own = codes if X is None else probabilities.argmax(axis=1)
        probabilities[np.arange(len(own)), own] = -1
        losses = swap_losses(
            lambda swapped: self._ask(lambda _, found: found, Curves(grid[None], swapped)),
            weights_on_examples(self._vote()) if X is None else self._vote().weights,
            values,
            np.flatnonzero(self.channels_.used),
            np.column_stack([own, probabilities.argmax(axis=1)]),
            on_grid(Curves(grid[None], examples), grid, False),
            codes,
        )
        channels = self._channel_names_ or np.arange(self._n_channels_)
        coords = self._samples(X, len(losses)) | {"argument": grid, "channel": channels}
        found = xr.DataArray(losses, coords, list(coords), name="importance")
        found = (found.mean("sample") if X is None else found).clip(0)
        return found if self._n_channels_ > 1 else found.isel(channel=0, drop=True)

    @property
    def _handles_gaps(self) -> bool:  # type: ignore[override]
        """Whether it is left to `_warn_of_made_up_parts`, which knows more than the input check."""
        return not hasattr(self, "_vote_") or self.imputer_ is not None or self._takes_any_length

    @property
    def _judges_overrun(self) -> bool:  # type: ignore[override]
        """A member that stretches a curve reads all of it, however long, if it has a say."""
        return any(self._describers_[form].get("step") for form in self._vote_["forms"])

    @property
    def _takes_any_length(self) -> bool:
        return len(self._describers_) > 1

    def _warn_of_made_up_parts(self, curves: Curves) -> None:
        """Where lengths differ, a curve's early end is no missing part, and only its gaps are."""
        if self.imputer_ is None:
            moved = over_interval(curves, *self.interval_) if self._takes_any_length else curves
            warn_of_made_up_parts(self, moved)

    def _capacity(self, n_points: int, n_channels: int, is_lazy: bool) -> int:
        return capacity(n_points, n_channels)

    def _vote(self) -> Vote:
        check_fitted(self, "_vote_")
        return Vote(**self._vote_)

    def _held_out(self, what: str) -> xr.DataArray:
        """The training curves' "probabilities", or their pooled "depths", when left out."""
        check_fitted(self, "_vote_")
        if not hasattr(self, "_held_out_"):
            raise AttributeError(
                "This model was stored by fdepth 0.2.0 or earlier, which did not keep the vote on "
                "left-out curves. Refit it."
            )
        found = self._held_out_
        values = np.full((found["n_rows"], len(self.classes_)), np.nan)
        values[found["rows"]] = found[what]
        names = np.arange(len(values)) if found["names"] is None else found["names"]
        return xr.DataArray(values, {"sample": names, "label": self.classes_}, ("sample", "label"))

    def _read(self, X: CurvesLike) -> Curves:
        with limit_threads(self.n_jobs):
            curves = super()._read(X)
            if self._takes_any_length:
                self._warn_of_made_up_parts(curves)
            return curves if self.imputer_ is None else self.imputer_._complete(curves)

    def _ask(self, question: Callable[[Vote, Floats], Floats], curves: Curves) -> Floats:
        vote, describers = self._vote(), [Describer(**state) for state in self._describers_]
        with limit_threads(self.n_jobs):
            return describers[0].in_batches(
                lambda part: question(vote, vote.distances(describers, part)), curves
            )

    def _samples(self, X: CurvesLike | None, count: int) -> dict[str, Any]:
        names = None if X is None else sample_names(X, self)
        return {"sample": np.arange(count) if names is None else names}

    def _upgrade(self) -> None:
        super()._upgrade()
        state = self.__dict__
        if "_weights_" in state:
            self._upgrade_first_release()
        if "_describer_" in state:  # fdepth 0.2.0 had one form of the curves, and read all channels
            self._describers_ = [state.pop("_describer_")]
            axes = [np.asfortranarray(part) for part in self._vote_["axes"]]
            self._vote_ = self._vote_ | {"axes": axes, "forms": [0] * len(axes)}
            self._channel_p_values_ = np.full(self._n_channels_, np.nan)

    def _upgrade_first_release(self) -> None:
        state = self.__dict__
        scales = {"table": (state.pop("_mean_"), state.pop("_deviations_"))}
        size, units = len(self.grid_points_), state.pop("_units_")
        self._describer_ = vars(Describer(self.interval_, size, units, list(_FIRST_KINDS), scales))
        members = {f.name: state.pop(f"_{f.name}_") for f in fields(Vote) if f"_{f.name}_" in state}
        self._vote_ = members | {"priors": self.class_prior_, "power": 1.0}
        self.trimmed_, self.imputer_, self._examples_ = np.empty(0, np.int64), None, None


def _check_spaces(spaces: object) -> list[str]:
    if isinstance(spaces, str):
        check_choice("spaces", spaces, ("all", *KINDS))
        return list(KINDS) if spaces == "all" else [spaces]
    if not isinstance(spaces, Iterable) or not (kinds := list(spaces)):
        raise ValueError(f"spaces must be 'all' or some of {KINDS}; got {spaces!r}.")
    for kind in kinds:
        check_choice("Each of spaces", kind, KINDS)
    return kinds
