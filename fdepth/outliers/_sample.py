"""The detector's input, points or curves, and the depths that suit it."""

import hashlib
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fdepth._core.estimators import fresh_copy
from fdepth._core.typing import Array, Floats, Ints
from fdepth._labels.rows import take_rows
from fdepth.depth._names import make_depth
from fdepth.depth._space import depths_of
from fdepth.depth._spatial import SpatialDepth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._multiview import MultiviewDepth

_FEWEST_GRID_POINTS = 10
_SMOOTH = 0.4  # the correlation between the signs of neighbouring columns about their medians


@dataclass(frozen=True)
class Sample:
    """Checked points or curves, and the user's own object if the depth has to be given that."""

    checked: Any
    given: Any = None

    def __len__(self) -> int:
        return len(self.checked)

    def take(self, rows: Ints) -> Self:
        given = None if self.given is None else take_rows(self.given, rows)
        return type(self)(self.checked[rows], given)

    def fit(self, depth: Any) -> Any:
        """A copy of `depth`, fitted to this sample."""
        fitted = fresh_copy(depth)
        fitted.fit(self._for_depth())
        return fitted

    def depths(self, fitted: Any) -> Floats:
        return depths_of(fitted, self._for_depth())

    def fingerprints(self, grid: Floats | None) -> Array:
        """A number for each row, by which a training row is known again in any container."""
        values = self.checked if grid is None else self.checked.values_at(grid)
        rows = np.ascontiguousarray(values + 0.0, dtype="<f8")  # -0.0 becomes 0.0
        digests = (hashlib.blake2b(row.data, digest_size=8).digest() for row in rows)
        return np.frombuffer(b"".join(digests), dtype="<i8")

    def _for_depth(self) -> Any:
        return self.checked if self.given is None else self.given


def robust_depth(checked: Floats | Curves, seed: int) -> Any:
    """A depth that resists outliers and still ranks rows far outside the sample."""
    if isinstance(checked, Curves):
        return MultiviewDepth(seed)
    return SpatialDepth(covariance=None) if is_wide(checked) else make_depth("projection", seed)


def is_wide(points: Floats) -> bool:
    """Whether there are too few points to tell how their coordinates vary together."""
    return len(points) < 2 * points.shape[1]


def holds_curves(table: Floats) -> bool:
    """Whether a table is too wide for projection depth, and its rows run smoothly."""
    if not is_wide(table) or table.shape[1] < _FEWEST_GRID_POINTS:
        return False
    signs = np.sign(table - np.median(table, axis=0))
    products = signs[:, 1:] * signs[:, :-1]
    return bool(products.sum() > _SMOOTH * np.count_nonzero(products))
