"""The one way from a user's input to training curves: read, sample, repair, trim."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from fdepth._core.chunked import is_chunked
from fdepth._core.sampling import stratified_sample
from fdepth._core.splits import encode_groups
from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth._core.validation import encode_labels
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.training._spikes import (
    Repairs,
    joined,
    sound_examples,
    spike_limits,
    without_spikes,
)
from fdepth.functional.training._streaming import CurveStream, Result, rows_per_block, waves


class TrainingSet:
    """Checked training input, in memory or in Dask's blocks.

    `codes`, `groups`, `names` and `kept` have an entry for every row of the input. `curves` are
    the `rows` that the classifier holds at once: all kept ones, or else a stratified sample.
    """

    def __init__(self, classifier: Any, X: Any, y: Any, groups: Any, seed: int) -> None:
        is_lazy, self.seed = is_chunked(X), seed
        source = self._source = (
            CurveStream(X) if is_lazy else check_curves(classifier, X, reset=True)
        )
        self.classes, self.codes = encode_labels(classifier, y, len(source), X=X)
        self.groups = encode_groups(groups, len(source), X=X, estimator=classifier)
        self.names, self.kept = source.names, np.ones(len(source), bool)
        shape = source.X.shape if isinstance(source, CurveStream) else source.values.shape
        capacity = classifier._capacity(shape[1], int(np.prod(shape[2:])), is_lazy)
        self.rows = stratified_sample(self.codes, capacity or len(source), seed)
        self.is_whole = len(self.rows) == len(source)
        if isinstance(source, CurveStream):
            self.curves = check_curves(classifier, source.take(self.rows), reset=True)
        else:
            self.curves = source if self.is_whole else source[self.rows]
        self.untrimmed = self.curves  # trimming does not shorten the interval
        self.spike_limits: Floats | None = None
        self.sound: Curves | None = None  # examples of curves without a bad reading
        self._class_spikes: Floats | None = None

    def repair(self) -> Repairs:
        """Mend bad readings, in the sample now and in any other curve whenever it is read."""
        any_spikes, limits = spike_limits(self.curves, self.codes[self.rows])
        self._class_spikes = any_spikes if (any_spikes < limits).any() else None
        self.sound = sound_examples(self.curves, self.codes[self.rows], limits, self.seed)
        self.curves, repairs = without_spikes(self.curves, limits, self.sound)
        if not self.is_whole:
            rows, size = np.arange(len(self.kept)), self._block_size()
            blocks = enumerate(self.map(partial(_repairs, limits, self.sound), rows, size))
            repairs = joined([part._replace(rows=part.rows + i * size) for i, part in blocks])
        self.spike_limits = limits
        return repairs

    def trim(self) -> None:
        """Leave out the grossly outlying curves."""
        # Not at the top: a fit without trimming should not pay for importing it.
        from fdepth.functional.training._trimming import Trimmer

        # The spikes that `repair` has left belong to a class, and are no reason to drop a curve.
        make = self._blind_to(self._class_spikes, partial(Trimmer, seed=self.seed))
        trimmer = make(self.curves, self.codes[self.rows])
        if not self.is_whole:
            judge = self._blind_to(self._class_spikes, trimmer)
            others = np.setdiff1d(np.arange(len(self.kept)), self.rows)
            self.kept[others] = ~np.concatenate(list(self.map(judge, others)))
        if trimmer.gross.any():
            self.kept[self.rows] = ~trimmer.gross
            self.curves, self.rows = self.curves[~trimmer.gross], self.rows[~trimmer.gross]

    def named(self, rows: Ints | Bools) -> Array:
        """The names of some rows, or else their numbers."""
        return (np.arange(len(self.kept)) if self.names is None else self.names)[rows]

    def map(
        self, function: Callable[[Curves, Ints], Result], rows: Ints, size: int | None = None
    ) -> Iterator[Result]:
        """``function(curves, codes)`` for each block of the ascending `rows`, in their order.

        Blocks are cut by row number, so that curves in memory and on disk give the same results.
        `function` must change nothing and be picklable, since a cluster may run it, even twice.
        """
        source, size = self._source, size or self._block_size()
        function = self._blind_to(self.spike_limits, function)
        if isinstance(source, CurveStream):
            yield from source.map(function, rows, size, self.codes)
            return
        for wave in waves(rows, size):
            yield from map_tasks(
                _call, [(function, source[part], self.codes[part]) for part in wave]
            )

    def _block_size(self) -> int:
        return rows_per_block(self.untrimmed.values[0].size)

    def _blind_to(
        self, limits: Floats | None, function: Callable[..., Result]
    ) -> Callable[..., Result]:
        """`function` of curves and codes, which gets the curves without spikes beyond `limits`."""
        return function if limits is None else partial(_on_repaired, function, limits, self.sound)


def _repairs(limits: Floats, sound: Curves | None, curves: Curves, codes: Ints) -> Repairs:
    return without_spikes(curves, limits, sound)[1]


def _on_repaired(
    function: Callable[..., Any], limits: Floats, sound: Curves | None, curves: Curves, codes: Ints
) -> Any:
    return function(without_spikes(curves, limits, sound)[0], codes)


def _call(task: tuple[Any, ...]) -> Any:
    return task[0](*task[1:])
