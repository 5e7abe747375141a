"""What all classifiers of curves share: how they get their training curves, and later ones."""

import abc
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.blas import single_threaded_blas
from fdepth._core.mixins import Classifier
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, Bools, CurvesLike, Floats, Ints
from fdepth._core.validation import check_fitted, check_flag
from fdepth._core.warning import warn_user
from fdepth.functional.curves._base import CurveEstimator
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.curves._writing import writer_for
from fdepth.functional.training._continuation import continued, finished_reference, unfinished
from fdepth.functional.training._set import TrainingSet
from fdepth.functional.training._spikes import NO_REPAIRS, Repairs, without_spikes

_NOTABLE_END = 0.05  # of the interval; a few last readings are lost as easily as any others


class CurveClassifier(Classifier, CurveEstimator, abc.ABC):
    """A classifier that learns from a `TrainingSet`, and mends later curves by what it learned."""

    __metadata_request__fit = {"groups": True}  # noqa: RUF012  (as scikit-learn's group splitters)

    trim: bool
    repair: bool
    n_jobs: int | None
    # A fit without `repair` sets none of these, and nor did any release before 0.3.0.
    _spike_limits_: Floats | None = None
    _sound_: tuple[Floats, Floats] | None = None  # the arguments and values of some sound curves
    _finished_: tuple[Floats, float] | None = None
    _repaired_: tuple[Any, ...] = (np.empty(0, int), *NO_REPAIRS)

    @property
    def repaired_(self) -> pd.DataFrame:
        """The training readings that were replaced, in a table as :meth:`repairs` gives it."""
        check_fitted(self, "trimmed_")
        return self._repair_table(self._repaired_[0], Repairs(*self._repaired_[1:]))

    def repairs(self, X: CurvesLike) -> pd.DataFrame:
        """List the bad readings that are replaced before these curves are classified.

        Parameters
        ----------
        X : curves
            The curves, in any form that ``fit`` takes. A Dask-backed DataArray is loaded.

        Returns
        -------
        DataFrame
            A row for each reading, indexed by its curve's row in `X`. The columns are the
            ``sample``, the ``argument``, the ``channel``, the ``value`` that was read and its
            ``replacement``. The table is empty if the classifier was fitted without `repair`.
        """
        curves = check_curves(self, X, reset=False, warn=False)
        with limit_threads(self.n_jobs):
            found = self._without_spikes(curves)[1]
        return self._repair_table(np.asarray(curves.label(found.rows)), found)

    @abc.abstractmethod
    def _capacity(self, n_points: int, n_channels: int, is_lazy: bool) -> int | None:
        """How many training curves of this size it holds in memory; None for all."""

    def _training_set(self, X: Any, y: Any, groups: Any, seed: int) -> TrainingSet:
        """Read the input of ``fit``, and record its classes, repairs and trimmed curves."""
        check_flag("trim", self.trim)
        check_flag("repair", self.repair)
        training = TrainingSet(self, X, y, groups, seed)
        if self.repair:
            repairs = training.repair()
            self._spike_limits_ = training.spike_limits
            if training.sound is not None:
                self._sound_ = training.sound.arguments, training.sound.values
            self._repaired_ = training.named(repairs.rows), *repairs
        if self.trim:
            training.trim()
        if self.repair:
            codes = training.codes[training.rows]
            self._finished_ = finished_reference(training.curves, codes, self.grid_points_, seed)
        self.classes_, self.trimmed_ = training.classes, training.named(~training.kept)
        return training

    def _read(self, X: Any) -> Curves:
        """The curves of a later call, mended."""
        return check_curves(self, X, reset=False, mend=self._mended)

    def _unfinished(self, curves: Curves) -> Bools:
        """Which curves are continued before they are classified."""
        if self._finished_ is None:
            return np.zeros(len(curves), bool)
        return unfinished(curves, self.grid_points_[0], self._finished_[1])

    def _without_spikes(self, curves: Curves) -> tuple[Curves, Repairs]:
        if self._spike_limits_ is None:
            return curves, NO_REPAIRS
        sound = None if self._sound_ is None else Curves(*self._sound_)
        return without_spikes(curves, self._spike_limits_, sound)

    def _mended(self, curves: Curves) -> Curves:
        curves, found = self._without_spikes(curves)
        _warn_of_repairs(self, curves, found)
        if self._finished_ is not None and len(rows := np.flatnonzero(self._unfinished(curves))):
            _warn_of_missing_ends(self, curves, rows)
            with single_threaded_blas():
                curves = continued(curves, rows, self.grid_points_, self._finished_[0])
        return curves

    def _repair_table(self, samples: Array, found: Repairs) -> pd.DataFrame:
        channels = np.asarray(getattr(self, "_channel_names_", None) or range(self._n_channels_))
        columns = {
            "sample": samples,
            "argument": found.arguments,
            "channel": channels[found.channels],
            "value": found.values,
            "replacement": found.replacements,
        }
        return pd.DataFrame(columns, pd.Index(found.rows, name="row"))


def _warn_of_repairs(model: CurveClassifier, curves: Curves, found: Repairs) -> None:
    if len(found.rows):
        warn_user(
            f"{type(model).__name__} repaired {len(found.rows)} reading(s) in "
            f"{len(set(found.rows))} of the {len(curves)} curves, since no sound training reading "
            f"leaps so far from its neighbours: curve {curves.label(found.rows[0])} had "
            f"{found.values[0]:g} at {writer_for(model)(found.arguments[0])}, which became "
            f"{found.replacements[0]:g}. The method repairs(X) lists them all, and a fit with "
            "repair=False keeps them.",
            topic="repaired",
        )


def _warn_of_missing_ends(model: CurveClassifier, curves: Curves, rows: Ints) -> None:
    (low, high), ends = model.interval_, curves[rows].spans()[1].min(axis=1)
    if ends.min() < high - _NOTABLE_END * (high - low):
        write = writer_for(model)
        warn_user(
            f"{len(rows)} of the {len(curves)} curves are unfinished: curve "
            f"{curves.label(rows[ends.argmin()])} stops at {write(ends.min())}, and the training "
            f"curves at {write(high)}. {type(model).__name__} continues them by what the training "
            "curves suggest, so their classes are less certain. If curves may rightly differ in "
            "length, train on such curves.",
            topic="unfinished",
        )
