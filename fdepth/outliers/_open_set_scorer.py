"""The open-set check's fit and scores, without its public interface."""

from dataclasses import replace
from typing import Any

import numpy as np

from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import is_chunked
from fdepth._core.estimators import is_stock
from fdepth._core.sampling import sample_by_class, stratified_sample
from fdepth._core.splits import groups_of
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth._core.validation import check_points
from fdepth._labels.rows import take_rows
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.ensemble._classifier import LSEnsembleClassifier
from fdepth.functional.training._spikes import Repairs, sound_examples, spike_limits, without_spikes
from fdepth.functional.training._streaming import CurveStream
from fdepth.functional.training._trimming import Trimmer
from fdepth.outliers._calibration import FEWEST_ROWS, group_weights, rank_p_values, rows_needed
from fdepth.outliers._gaps import Tail, beyond_gap
from fdepth.outliers._open_set_distances import CurveDistances, PointDistances
from fdepth.outliers._open_set_scales import fit_scales, standardized
from fdepth.outliers._reader import SampleReader
from fdepth.outliers._sample import Sample

_MOST_ROWS = 2000  # to calibrate on, unless the false-alarm rate needs more
_MOST_IN_BASIS, _BASIS_PER_CLASS = 1024, (32, 128)  # the rows that a model keeps
_POOLED_WEIGHT = 2.0
_TIE = 0.01  # in standard deviations: where a class's rows are all alike, rounding must not count
_NOTABLE_GAP = 0.05  # of a channel's grid points; a curve that misses more is partial
_DOUBT = 1.5  # times the missing share is forgiven, since the filling may be what is strange
_GROSS = Tail(0.02)


class OpenSetScorer(SampleReader):
    """How strange a row is for the class that it is given, and how rare that is.

    The score is the sum of the first standardized log distances, or any distance less its handicap
    if that is greater. An ensemble adds the inverse of its pooled depth to the sum. A partial curve
    is judged without that, which would take what was made up for an observation, and so its score
    has ranks of its own.
    """

    classifier_: Any
    classes_: Array

    def _fit_check(
        self, X: Any, are_curves: bool, codes: Ints, groups: Ints | None, rate: float
    ) -> int:
        """Fit beside ``classifier_``, and return the number of independent rows or groups."""
        pooled = self._held_out_pooled_depths()
        rows = np.arange(len(codes)) if pooled is None else _scored_rows(pooled, codes)
        most = max(_MOST_ROWS, 2 * rows_needed(rate))
        rows = rows[stratified_sample(codes[rows], most, self._seed_)]
        sample = replace(self._read_rows(X, rows, are_curves), groups=groups_of(groups, rows))
        _check_size(len(rows))
        with single_threaded_blas():
            sound = np.flatnonzero(~self._damaged(sample, codes[rows]))
            sample, rows = sample.take(sound), rows[sound]
            can_judge = self._fit_distances(sample, codes[rows])
            if pooled is not None:
                can_judge &= ~np.isnan(pooled[rows, 0])
            _check_size(can_judge.sum())
            sample, rows = sample.take(np.flatnonzero(can_judge)), rows[can_judge]
            if pooled is None:
                given = self._given_codes(take_rows(X, rows, self.classifier_))
            else:
                given = (pooled := pooled[rows]).argmax(axis=1)
            self._calibrate(sample, codes[rows], given, pooled)
        return len(rows) if sample.groups is None else int(sample.groups.max()) + 1

    def _judge(self, X: Any) -> tuple[Sample, Ints, Floats]:
        """The rows as read, the class that the classifier gives each, and the p-values.

        An ignored outsider, or a curve that would need repair, is as strange as can be.
        """
        if self._pools_:
            pooled = self.classifier_.depth_space(X, pooled=True).to_numpy()
            given = pooled.argmax(axis=1)
        else:
            pooled, given = None, self._given_codes(X)
        sample, codes = self._read(self._aligned(X), None, reset=False), given.clip(0)
        is_spiked = self._have_bad_readings(sample.checked)
        is_misled = is_spiked & (not getattr(self.classifier_, "repair", False))
        with single_threaded_blas():
            if (lost := (given < 0) | is_misled).any():
                codes[lost] = self._nearest_classes(sample.checked[lost])
            logs, missing = self._distances().measure(sample.checked, codes)
        found = standardized(self._scales_, _with_pooled(logs, pooled), codes)
        is_refused, ranked = (given < 0) | is_spiked, []
        for partial, (center, scale, held_out, weights) in enumerate(self._ranks_):
            scores = self._scores(found, bool(partial), center, scale) + _TIE + _DOUBT * missing
            ranked.append(rank_p_values(held_out, weights, np.where(is_refused, -np.inf, scores)))
        return sample, codes, np.where(missing > _NOTABLE_GAP, ranked[1], ranked[0])

    def _given_codes(self, X: Any) -> Ints:
        """The position of each prediction in ``classes_``, or -1 for an ignored outsider."""
        places = {label: code for code, label in enumerate(self.classes_.tolist())}
        labels = np.asarray(self.classifier_.predict(X)).tolist()
        return np.array([places.get(label, -1) for label in labels])

    def _aligned(self, X: Any) -> Any:
        """`X` after the first steps of a pipeline, as long as they only move the arguments."""
        for _, step in getattr(self.classifier_, "steps", ()):
            if not getattr(step, "_shifts_arguments", False):
                break
            X = step.transform(X)
        return X

    def _distances(self) -> Any:
        return self._kind()(**self._distances_)

    def _kind(self) -> type[CurveDistances] | type[PointDistances]:
        return PointDistances if self._reader_ is None else CurveDistances

    def _read(self, X: Any, depth: Any, *, reset: bool) -> Sample:
        """The raw readings. The classifier has given every warning that is due."""
        if self._reader_ is None:
            return Sample(check_points(self, X, reset=reset))
        return Sample(check_curves(self._reader_, X, reset=reset, warn=False))

    def _read_rows(self, X: Any, rows: Ints, are_curves: bool) -> Sample:
        if are_curves and is_chunked(X):
            X, rows = CurveStream(X).take(rows), np.arange(len(rows))
        reader = MultiviewDepth() if are_curves else None
        return self._read_training_sample(self._aligned(X), None, reader, True).take(rows)

    def _held_out_pooled_depths(self) -> Floats | None:
        model = self.classifier_
        self._pools_ = is_stock(model, LSEnsembleClassifier) and hasattr(model, "_held_out_")
        return model._held_out("depths").to_numpy() if self._pools_ else None

    def _damaged(self, sample: Sample, codes: Ints) -> Bools:
        """The training rows whose faults must not pass for usual. Every class keeps some rows."""
        rows = sample.checked
        if isinstance(rows, Curves):
            any_spikes, self._spike_limits_ = spike_limits(rows, codes)
            sound = sound_examples(rows, codes, self._spike_limits_, self._seed_)
            self._sound_ = None if sound is None else (sound.arguments, sound.values)
            damaged = Trimmer(without_spikes(rows, any_spikes)[0], codes, self._seed_).gross
            damaged |= self._have_bad_readings(rows)
        else:
            self._fit_distances(sample, codes)
            logs = self._distances().measure(rows, codes)[0][:, 0]
            usual = np.array([np.median(logs[codes == code]) for code in np.unique(codes)])
            damaged = beyond_gap(np.exp((logs - usual[codes]).clip(-5, 50)), _GROSS)
        is_spared = np.bincount(codes, ~damaged) < np.maximum(2, np.bincount(codes) / 2)
        return damaged & ~is_spared[codes]

    def _have_bad_readings(self, rows: Floats | Curves) -> Bools:
        found = np.zeros(len(rows), bool)
        if isinstance(rows, Curves):
            found[self._without_spikes(rows)[1].rows] = True
        return found

    def _without_spikes(self, curves: Curves) -> tuple[Curves, Repairs]:
        sound = None if self._sound_ is None else Curves(*self._sound_)
        return without_spikes(curves, self._spike_limits_, sound)

    def _fit_distances(self, sample: Sample, codes: Ints) -> Bools:
        """Choose the rows that represent the classes. Return which can be judged as if new."""
        quota = np.clip(_MOST_IN_BASIS // len(self.classes_), *_BASIS_PER_CLASS)
        basis = sample_by_class(codes, int(quota), self._seed_)
        self._distances_ = vars(self._kind().fit(sample.take(basis), codes[basis], self._seed_))
        units = np.arange(len(codes)) if sample.groups is None else sample.groups
        is_new = ~np.isin(units, units[basis])  # the others have replicates that vouch for them
        is_new[basis] = np.bincount(codes)[codes[basis]] > 1
        return is_new

    def _calibrate(self, sample: Sample, codes: Ints, given: Ints, pooled: Floats | None) -> None:
        def measure(rows: Any, classes: Ints) -> Floats:
            logs = self._distances().measure(sample.checked[rows], classes[rows])[0]
            return _with_pooled(logs, None if pooled is None else pooled[rows])

        self._scales_, found = fit_scales(measure(slice(None), codes), codes, len(self.classes_))
        if (wrong := (given != codes) & (given >= 0)).any():
            # A new curve is judged in the class that it is given, rightly or not. In that class a
            # training curve may meet the rest of its group, so its own class then counts as well.
            there = standardized(self._scales_, measure(wrong, given), given[wrong])
            found[wrong] = there if sample.groups is None else np.maximum(there, found[wrong])
        self._ranks_ = []
        for partial in (False, True):
            sums = self._sums(found, partial)
            center, scale = float(sums.mean()), max(float(sums.std()), 1.0)
            scores = self._scores(found, partial, center, scale)
            order = np.argsort(scores, kind="stable")
            weights = None if sample.groups is None else group_weights(sample.groups)[order]
            self._ranks_.append((center, scale, scores[order], weights))

    def _sums(self, found: Floats, partial: bool) -> Floats:
        sums = found[:, : self._kind().n_summed].sum(axis=1)
        return sums + _POOLED_WEIGHT * found[:, -1] if self._pools_ and not partial else sums

    def _scores(self, found: Floats, partial: bool, center: float, scale: float) -> Floats:
        """The lower, the stranger, as with a depth."""
        handicaps = self._distances().handicaps(partial)
        worst = (found[:, : len(handicaps)] - handicaps).max(axis=1)
        return -np.maximum((self._sums(found, partial) - center) / scale, worst)

    def _nearest_classes(self, rows: Floats | Curves) -> Ints:
        """For rows to which the classifier gives no class, or one that a spike may have caused."""
        if isinstance(rows, Curves):
            rows = self._without_spikes(rows)[0]
        measure, n_classes = self._distances().measure, len(self.classes_)
        each = [measure(rows, np.full(len(rows), code))[0][:, 0] for code in range(n_classes)]
        return np.argmin(each, axis=0)


def _scored_rows(pooled: Floats, codes: Ints) -> Ints:
    """The rows that the ensemble held out, and those of a class of which it could hold out none."""
    is_scored = ~np.isnan(pooled[:, 0])
    return np.flatnonzero(is_scored | (np.bincount(codes, is_scored) == 0)[codes])


def _with_pooled(logs: Floats, pooled: Floats | None) -> Floats:
    if pooled is None:
        return logs
    return np.column_stack([logs, -np.log(np.fmax(pooled.max(axis=1), 1e-300))])


def _check_size(count: int) -> None:
    if count < FEWEST_ROWS:
        raise ValueError(
            f"To tell how much a class varies, it takes at least {FEWEST_ROWS} training rows in "
            f"classes of two or more, but there are {count}. Give more rows of each class."
        )
