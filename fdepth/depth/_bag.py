"""The bag, the loop and the outliers of a sample in the plane."""

from dataclasses import dataclass

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth._core.warning import warn_user
from fdepth._kernels.moments import ROUNDING
from fdepth.depth._geometry.planar_sample import PlanarSample
from fdepth.depth._geometry.rays import between, reach
from fdepth.depth._halfspace import HalfspaceDepth
from fdepth.depth._regions import polygon

_AXES = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
_CELL = np.array([[1, 1], [-1, 1], [-1, -1], [1, -1]]) / 2
_COMMON, _MANY_OUTLIERS = 0.25, 0.1  # shares of the sample


@dataclass(frozen=True)
class Bag:
    """The corners of the bag, the fence and the loop, and the points beyond the fence."""

    corners: Floats
    fence: Floats
    loop: Floats
    is_outlier: Bools


def make_bag(points: Floats, median: Floats, factor: float) -> Bag:
    """The construction of Rousseeuw, Ruts and Tukey (1999), about the Tukey `median`.

    The bag is interpolated between the largest region that holds at most half of the points and
    the next one, in proportion to the points that they hold.

    That fails for counts and coarsely rounded values, where the bag may not reach one step from
    the median. The bag is then the outer region, and each of its points stands for all that would
    be rounded to it, so the fence starts from half a step farther out.
    """
    n, sample = len(points), PlanarSample.of(points)
    depths = HalfspaceDepth("exact").fit(points).transform(points)
    level = np.sort(depths)[::-1][n // 2]
    corners = outer = polygon(sample, level, "halfspace")
    if level < 1 and len(inner := polygon(sample, level + 1 / n, "halfspace")):
        share = (n // 2 - np.sum(depths > level)) / np.sum(depths == level)
        corners = _hull(between(inner, outer, median, share))
    steps = np.array([_step(column) for column in points.T])
    if (reach(corners, median, median + _AXES * steps) < 1).any():
        corners, spread = outer, _hull(np.vstack(outer[:, None] + _CELL * steps))
    else:
        spread = corners
    is_outlier = reach(spread, median, points) * factor < 1 - 1e-9  # the fence itself is inside
    _warn_of_ties(points, is_outlier)
    loop = _hull(np.vstack([corners, points[~is_outlier]]))
    return Bag(corners, median + factor * (spread - median), loop, is_outlier)


def _step(column: Floats) -> float:
    """The distance between the commonest neighbouring values, if the column is like counts."""
    values, counts = np.unique(column, return_counts=True)
    others = np.delete(counts, counts.argmax())
    if 2 * others[others > 1].sum() <= others.sum():
        return 0.0
    gaps = np.diff(values)
    support = np.minimum(counts[1:], counts[:-1]) * (gaps > ROUNDING * np.abs(values[1:]))
    return float(gaps[support.argmax()])


def _warn_of_ties(points: Floats, is_outlier: Bools) -> None:
    """Warn if a value that is very common in otherwise continuous data has shrunk the bag."""
    commonest = max(np.unique(column, return_counts=True)[1].max() for column in points.T)
    if is_outlier.mean() > _MANY_OUTLIERS and commonest > _COMMON * len(points):
        warn_user(
            f"{is_outlier.mean():.0%} of the points lie beyond the bagplot's fence, and "
            f"{commonest / len(points):.0%} share one value in a column. So many ties shrink the "
            "bag, and the points beyond need not be unusual. Draw the points without that value "
            "on their own."
        )


def _hull(points: Floats) -> Floats:
    return polygon(PlanarSample.of(points), 1 / len(points), "halfspace")
