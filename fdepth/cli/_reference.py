"""What the training samples of each class look like, in a form small enough for a model file."""

from typing import Any, NamedTuple

import numpy as np

from fdepth._core.typing import Array, Floats
from fdepth.cli._inputs import kind_of
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import as_curves

_LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_MOST_CELLS = 200_000  # over all classes, arguments and channels
_FEWEST_ARGUMENTS = 100
_MOST_ROWS = 2_000  # of a class


class Reference(NamedTuple):
    """Quantiles at each argument. Points count as curves that run over their coordinates."""

    kind: str
    arguments: Floats
    bands: Floats  # (class, quantile, argument, channel); NaN where no curve of a class reaches
    classes: list[str]  # one without a name, if the samples have no labels
    counts: list[int]
    names: list[str]  # of the channels, or of the coordinates
    earliest_end: float  # the last argument of the curve that stops first

    def band(self, label: object, channel: int = 0) -> Floats:
        return self.bands[self.classes.index(str(label)), :, :, channel]


def profiles(X: Any) -> Curves:
    """Curves as they are, and points as curves that run over their coordinates."""
    if kind_of(X) == "curves":
        return as_curves(X)
    points = np.asarray(X, np.float64)
    return Curves(np.arange(float(points.shape[1]))[None], points[..., None])


def part_names(X: Any) -> list[str]:
    """The names of the channels or coordinates. Those that have none are counted from 1."""
    if kind_of(X) == "curves":
        noun, names = "channel", X.coordinate_names
    else:
        noun, names = "coordinate", getattr(X, "columns", range(X.shape[1]))
    return [name if isinstance(name, str) else f"{noun} {k}" for k, name in enumerate(names, 1)]


def reference_of(X: Any, labels: Array | None = None) -> Reference:
    curves = profiles(X)
    classes, codes, counts = np.unique(
        np.full(len(curves), "") if labels is None else labels,
        return_inverse=True,
        return_counts=True,
    )
    grid = curves.common_grid()
    if kind_of(X) == "curves":
        most = max(_FEWEST_ARGUMENTS, _MOST_CELLS // (len(classes) * curves.n_channels))
        grid = grid[np.linspace(0, len(grid) - 1, min(most, len(grid))).round().astype(int)]
    members = [np.flatnonzero(codes == code) for code in range(len(classes))]
    bands = np.stack([_quantiles(curves[m[:: 1 + len(m) // _MOST_ROWS]], grid) for m in members])
    names, end = list(map(str, classes.tolist())), float(curves.spans()[1].min())
    return Reference(kind_of(X), grid, bands, names, counts.tolist(), part_names(X), end)


def _quantiles(curves: Curves, grid: Floats) -> Floats:
    """Each curve counts only between its own ends."""
    is_reached = curves.reaches(grid)
    values = np.sort(np.where(is_reached, curves.values_at(grid), np.nan), axis=0)
    ranks = _LEVELS[:, None, None] * np.maximum(is_reached.sum(axis=0) - 1, 0)
    return np.take_along_axis(values, ranks.round().astype(int), axis=0)
