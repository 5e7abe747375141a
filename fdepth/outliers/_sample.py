"""The detector's input, points or curves, and the depths that suit it."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fdepth._core.estimators import fresh_copy, is_stock
from fdepth._core.splits import groups_of
from fdepth._core.typing import Array, Floats, Ints
from fdepth._labels.rows import take_rows
from fdepth.depth._any_depth import depths_of
from fdepth.depth._projection import ProjectionDepth
from fdepth.depth._spatial import SpatialDepth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._multiview import MultiviewDepth


@dataclass(frozen=True)
class Sample:
    """Checked points or curves, and the user's own object if the depth has to be given that."""

    checked: Any
    given: Any = None
    groups: Ints | None = None  # numbered from 0

    def __len__(self) -> int:
        return len(self.checked)

    def take(self, rows: Ints) -> Self:
        given = None if self.given is None else take_rows(self.given, rows)
        return type(self)(self.checked[rows], given, groups_of(self.groups, rows))

    def plain(self) -> Self:
        """The sample for one of our own depths."""
        return replace(self, given=None)

    def fit(self, depth: Any) -> Any:
        """A copy of `depth`, fitted to this sample."""
        fitted = fresh_copy(depth)
        if self.groups is not None and is_stock(depth, MultiviewDepth):
            return fitted._fit_grouped(self.checked, self.groups)
        fitted.fit(self._for_depth())
        return fitted

    def depths(self, fitted: Any) -> Floats:
        return depths_of(fitted, self._for_depth())

    def fingerprints(self, grid: Floats | None) -> Array:
        """A number for each row, by which a training row is known again in any container.

        A curve is known by all its readings, or by its values on a `grid` if fdepth 0.2.0 kept one.
        """
        values = self.checked
        if isinstance(values, Curves):
            values = _readings(values) if grid is None else values.values_at(grid)
        rows = (np.ascontiguousarray(row + 0.0, dtype="<f8") for row in values)  # -0.0 becomes 0.0
        digests = (hashlib.blake2b(row.data, digest_size=8).digest() for row in rows)
        return np.frombuffer(b"".join(digests), dtype="<i8")

    def _for_depth(self) -> Any:
        return self.checked if self.given is None else self.given


def _readings(curves: Curves) -> Iterator[Floats]:
    """Each curve's observed arguments beside its values. NaN has many forms, so it becomes inf."""
    arguments = np.broadcast_to(curves.arguments, curves.values.shape[:2])
    for at, values in zip(arguments, curves.values, strict=True):
        missing = np.isnan(values)
        yield np.column_stack([at, np.where(missing, np.inf, values)])[~missing.all(axis=1)]


def robust_depth(checked: Floats | Curves, chosen: Any, seed: int) -> Any:
    """A depth that resists outliers and still ranks rows far outside the sample.

    If the `chosen` depth is a multiview depth, its choice of views holds.
    """
    if isinstance(checked, Curves):
        return fresh_copy(chosen) if is_stock(chosen, MultiviewDepth) else MultiviewDepth(seed)
    if is_wide(checked):
        return SpatialDepth(covariance=None)
    return ProjectionDepth("guided", random_state=seed)


def is_wide(points: Floats) -> bool:
    """Whether there are too few points to tell how their coordinates vary together."""
    return len(points) < 2 * points.shape[1]
