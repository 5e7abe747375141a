"""From curves to the standardized features that the ensemble's members read."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from sklearn.utils import gen_batches

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.similarity import l1_distances
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._spectrum import ROUNDING
from fdepth.functional.ensemble._spaces import TABLE_KINDS, feature_table, points_in, squash

_FARTHEST = 1e100  # standard deviations; the square of a distance must not overflow
_SINGLE_ROUNDING, _SINGLE_FARTHEST = 1e-4, 1e6  # the same for features in single precision
_PATTERN_KNEE = 2.0  # standard deviations
_BATCH_CURVES, _BATCH_VALUES = 128, 2**16  # spread NumPy's cost per call, and stay in the cache


@dataclass
class Describer:
    """All that was learned about the features. An estimator stores it as ``vars(describer)``."""

    interval: tuple[float, float]
    size: int
    units: Floats
    table_kinds: list[str]
    scales: dict[str, tuple[Array, Array]] = field(default_factory=dict)  # by block
    transformers: dict[str, Any] = field(default_factory=dict)  # by block
    landmarks: dict[str, tuple[Array, int, float]] = field(default_factory=dict)  # by kernel space

    def fit_table(self, curves: Curves) -> Floats:
        """Learn the scales of the table's columns, and return the standardized table."""
        table = self.in_batches(self._raw_table, curves)
        deviations = (table - table[0]).std(axis=0)  # exactly 0 for a constant, however many rows
        self.scales["table"] = table.mean(0), np.where(deviations > ROUNDING, deviations, np.inf)
        return self._standardize("table", table, _FARTHEST)

    def fit_patterns(self, kind: str, curves: Curves, own: Any) -> Array:
        """Like `fit_table` for filters or shapelets. `own` marks the values to disregard."""
        block = self.in_batches(
            partial(self.transformers[kind]._features, dtype=np.float32), curves
        )
        counted = np.ones((len(block), 1), bool) if own is None else ~own
        counts = np.maximum(counted.sum(axis=0), 1).astype(np.float32)
        means = ((block * counted).sum(axis=0, dtype=np.float64) / counts).astype(np.float32)
        offsets = (block - means) * counted
        deviations = np.sqrt(np.einsum("ij,ij->j", offsets, offsets) / counts)
        self.scales[kind] = means, np.where(deviations > _SINGLE_ROUNDING, deviations, np.inf)
        return self._squashed(kind, block, own)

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

    def values_at(self, curves: Curves, grid: Floats) -> Floats:
        """``curves.values_at(grid)``, for values so large that their slopes would overflow."""
        return replace(curves, values=curves.values / self.units).values_at(grid) * self.units

    def table(self, curves: Curves) -> Floats:
        return self._standardize("table", self._raw_table(curves), _FARTHEST)

    def patterns(self, kind: str, curves: Curves, own: Any = None) -> Array:
        return self._squashed(kind, self.transformers[kind]._features(curves, np.float32), own)

    def similarities(self, name: str, points: Array) -> Floats:
        """The Laplace kernel between `points` and a kernel space's landmarks."""
        bundles, count, bandwidth = self.landmarks[name]
        distances = np.empty((len(points), len(bundles) * BANK), np.float32)
        l1_distances(points, np.require(bundles, requirements=["W", "E"]), distances)
        return np.exp(distances[:, :count].astype(np.float64) / -bandwidth)

    def reader(self, curves: Curves, kinds: Collection[str]) -> Callable[[str, str, Ints], Floats]:
        """A function that gives `curves` as points of any space of these `kinds`."""
        blocks = {kind: self.patterns(kind, curves) for kind in self.transformers if kind in kinds}
        if any(kind not in blocks for kind in kinds):
            blocks |= dict.fromkeys((*TABLE_KINDS, "kernel"), self.table(curves))

        def read(name: str, kind: str, columns: Ints) -> Floats:
            points = points_in(blocks[kind], kind, columns)
            if kind == "kernel":
                return self.similarities(name, points)
            return points.astype(np.float64, copy=False)

        return read

    def in_batches(self, compute: Callable[[Any], Array], rows: Any) -> Array:
        """``compute(rows)``, on threads and with the scratch memory of a few curves."""
        size = min(_BATCH_CURVES, _BATCH_VALUES // (max(self.size, 100) * len(self.units)) + 1)
        batches = list(gen_batches(len(rows), size))
        results: list[Any] = [None] * len(batches)

        def work(start: int, stop: int) -> None:
            for i in range(start, stop):
                results[i] = compute(rows[batches[i]])

        for_blocks(work, len(batches), item_seconds=0.05)
        return np.concatenate(results)

    def _raw_table(self, curves: Curves) -> Floats:
        curves = replace(curves, values=curves.values / self.units)
        return feature_table(curves, self.interval, self.size, self.table_kinds)

    def _squashed(self, kind: str, block: Array, own: Any) -> Array:
        block = squash(self._standardize(kind, block, _SINGLE_FARTHEST), _PATTERN_KNEE)
        if own is not None:
            block[own] = 0
        return block

    def _standardize(self, name: str, block: Array, farthest: float) -> Array:
        means, deviations = self.scales[name]
        block -= means
        with np.errstate(over="ignore"):
            block /= deviations
        return block.clip(-farthest, farthest, out=block)
