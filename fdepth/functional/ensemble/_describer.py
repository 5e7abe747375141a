"""From curves to the standardized features that the ensemble's members read."""

import threading
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from fdepth._core.batches import batches
from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.members import column_scales, squash_columns
from fdepth._kernels.similarity import l1_distances
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._normalization import starts_and_durations, stretched
from fdepth.functional.discretizers._sliding import writable
from fdepth.functional.discretizers._spectrum import ROUNDING
from fdepth.functional.ensemble._lengths import standardized
from fdepth.functional.ensemble._spaces import feature_table, points_in
from fdepth.functional.ensemble._words import word_features

_FARTHEST = 1e100  # standard deviations; the square of a distance must not overflow
_SINGLE_ROUNDING = 1e-4  # of features in single precision
_PATTERN_KNEE = 2.0  # standard deviations
_BATCH_CURVES, _BATCH_VALUES = 128, 2**16  # spread NumPy's cost per call, and stay in the cache

Reader = Callable[[str, str, Ints], tuple[Array, Ints]]


@dataclass
class Describer:
    """All that was learned about the features of one form of the curves.

    An estimator stores it as ``vars(describer)``.
    """

    interval: tuple[float, float]
    size: int
    units: Floats
    table_kinds: list[str]
    scales: dict[str, tuple[Array, Array]] = field(default_factory=dict)  # by block
    transformers: dict[str, Any] = field(default_factory=dict)  # by block; arrays for the words
    landmarks: dict[str, tuple[Array, int, float]] = field(default_factory=dict)  # by kernel space
    unmixers: Floats | None = None  # for the covariance features
    table_columns: Ints | None = None  # the ones to keep, if not all
    step: float | None = None  # if it stretches the curves, the unit of their durations
    is_standardized: bool = False  # whether it gives each curve the same level and spread

    @property
    def suffix(self) -> str:
        """What the names of this form's spaces end in."""
        return ", stretched" * (self.step is not None) + ", standardized" * self.is_standardized

    def shaped(self, curves: Curves) -> Curves:
        """The curves in this form."""
        if not self.suffix:
            return curves
        curves, grid = self._unitless(curves), np.linspace(*self.interval, self.size)
        if self.step is not None:
            curves = stretched(curves, grid)
        if self.is_standardized:
            curves = standardized(curves, grid)
        return replace(curves, values=curves.values * self.units)

    def even(self, curves: Curves) -> Floats:
        """The values in this form on an even grid, (n, size, p), in the channels' `units`."""
        return self._unitless(self.shaped(curves)).values_at(np.linspace(*self.interval, self.size))

    def durations(self, curves: Curves) -> Floats | None:
        """In steps, and at least 1, if this form hides them."""
        return None if self.step is None else 1 + starts_and_durations(curves)[1] / self.step

    def fit_table(self, curves: Curves) -> Floats:
        """Learn the scales of the table's columns, and return the standardized table."""
        table = self.in_batches(self._raw_table, curves)
        deviations = (table - table[0]).std(axis=0)  # exactly 0 for a constant, however many rows
        self.scales["table"] = table.mean(0), np.where(deviations > ROUNDING, deviations, np.inf)
        return self._standardized(table)

    def fit_patterns(self, kind: str, curves: Curves, units: Ints, sources: Ints) -> Array:
        """Like `fit_table` for filters, shapelets or words.

        A column's scale disregards the curves whose entry in `units` is the column's in `sources`.
        """
        block = self.in_batches(partial(self._raw_patterns, kind), curves)
        means, deviations = np.empty((2, block.shape[1]), np.float32)
        column_scales(block, units, sources, means, deviations)
        self.scales[kind] = means, np.where(deviations > _SINGLE_ROUNDING, deviations, np.inf)
        return self._squashed(kind, block)

    def fit_kernel(self, name: str, points: Array) -> None:
        """Make `points` the landmarks of a kernel space, with their mean distance as bandwidth."""
        padded = np.zeros((-(-len(points) // BANK) * BANK, points.shape[1]), np.float32)
        padded[: len(points)] = points
        bundles = padded.reshape(-1, BANK, points.shape[1]).transpose(0, 2, 1).copy()
        # Among sorted values, the gap above the i lowest lies between i (n - i) pairs.
        n, lower = len(points), np.arange(1.0, len(points))
        total = lower * (n - lower) @ np.diff(np.sort(points, axis=0), axis=0).sum(axis=1)
        self.landmarks[name] = bundles, n, float(2 * total / n**2) or 1.0

    def keep_only(self, needed: Collection[str]) -> None:
        """Forget the transformers and landmarks of all other kinds and spaces."""
        self.transformers = {k: v for k, v in self.transformers.items() if k in needed}
        self.landmarks = {k: v for k, v in self.landmarks.items() if k in needed}

    def table(self, curves: Curves) -> Floats:
        return self._standardized(self._raw_table(curves))

    def patterns(self, kind: str, curves: Curves) -> Array:
        return self._squashed(kind, self._raw_patterns(kind, curves))

    def similarities(self, name: str, points: Array) -> Floats:
        """The Laplace kernel between `points` and a kernel space's landmarks."""
        bundles, count, bandwidth = self.landmarks[name]
        distances = np.empty((len(points), len(bundles) * BANK), np.float32)
        l1_distances(points, writable(bundles), distances)
        return np.exp(distances[:, :count].astype(np.float64) / -bandwidth)

    def reader(self, curves: Curves, kinds: Collection[str]) -> Reader:
        """What gives `curves` as points of any space of these `kinds`: a block and its columns."""
        blocks = {kind: self.patterns(kind, curves) for kind in self.transformers if kind in kinds}
        table = self.table(curves) if any(kind not in blocks for kind in kinds) else np.empty(0)

        def read(name: str, kind: str, columns: Ints) -> tuple[Array, Ints]:
            if kind not in ("quantile", "kernel"):
                return blocks.get(kind, table), columns
            points = points_in(table, kind, columns)
            points = self.similarities(name, points) if kind == "kernel" else points
            return points, np.arange(points.shape[1])

        return read

    def in_batches(self, compute: Callable[[Any], Array], rows: Any) -> Array:
        """``compute(rows)``, on threads and with the scratch memory of a few curves."""
        size = min(_BATCH_CURVES, _BATCH_VALUES // (max(self.size, 100) * len(self.units)) + 1)
        if len(rows) <= size:
            return compute(rows)
        n_parts = 2 * -(-len(rows) // (2 * size))  # equal ones, in pairs, so that no thread waits
        parts = batches(len(rows), -(-len(rows) // n_parts))
        out: list[Array] = []  # made by the first batch to end, which shows the shape
        lock = threading.Lock()

        def work(start: int, stop: int) -> None:
            for part in parts[start:stop]:
                found = compute(rows[part])
                with lock:
                    if not out:
                        out.append(np.empty((len(rows), *found.shape[1:]), found.dtype))
                out[0][part] = found

        for_blocks(work, len(parts), item_seconds=0.05)
        return out[0]

    def _unitless(self, curves: Curves) -> Curves:
        """In these units, no slope of a training curve overflows."""
        return replace(curves, values=curves.values / self.units)

    def _raw_table(self, curves: Curves) -> Floats:
        unitless = self._unitless(self.shaped(curves))
        table = feature_table(unitless, self.interval, self.size, self.table_kinds, self.unmixers)
        if (durations := self.durations(curves)) is not None:
            table = np.column_stack([table, np.log(durations)])
        return table if self.table_columns is None else table.take(self.table_columns, axis=1)

    def _raw_patterns(self, kind: str, curves: Curves) -> Array:
        if kind == "word":
            return word_features(self.even(curves), **self.transformers[kind])
        return self.transformers[kind]._features(self.shaped(curves), np.float32)

    def _squashed(self, kind: str, block: Array) -> Array:
        means, deviations = map(writable, self.scales[kind])
        squash_columns(block, means, deviations, _PATTERN_KNEE)
        return block

    def _standardized(self, table: Floats) -> Floats:
        means, deviations = self.scales["table"]
        table -= means
        with np.errstate(over="ignore"):
            table /= deviations
        return table.clip(-_FARTHEST, _FARTHEST, out=table)
