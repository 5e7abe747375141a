"""The deepest point of a sample of points."""

from typing import Any

import numpy as np

from fdepth._core.estimators import is_stock
from fdepth._core.typing import Floats
from fdepth._core.validation import kernel_ready
from fdepth.depth._any_depth import depths_of
from fdepth.depth._expectile import ExpectileDepth
from fdepth.depth._geometry.planar_sample import PlanarSample
from fdepth.depth._halfspace import HalfspaceDepth
from fdepth.depth._mahalanobis import MahalanobisDepth
from fdepth.depth._regions import polygon, region_kind
from fdepth.depth._scatter.rounding import hull_whitener
from fdepth.depth._whitening import WhiteningDepth

_MOST_STARTS = 1000
_MOST_ROUNDS = 100
_SHORTEST_STEP = 1e-7  # relative to the distances between central points


def deepest_point(points: Floats, depth: Any, seed: int) -> Floats:
    """The point, (d,), at which the unfitted `depth` is greatest in the checked `points`."""
    kind, d = region_kind(depth), points.shape[1]
    if kind == "halfspace" and d <= 2:
        return np.median(points, axis=0) if d == 1 else tukey_median(points)[0]
    depth.fit(points.copy())
    if kind == "zonoid" or is_stock(depth, ExpectileDepth):
        return points.mean(axis=0)
    if is_stock(depth, MahalanobisDepth):
        return depth.location_
    return _search(points, depth, np.random.default_rng(seed))


def tukey_median(points: Floats) -> tuple[Floats, float]:
    """The centre of gravity of the deepest halfspace region in the plane, and its depth."""
    n, sample, depth = len(points), PlanarSample.of(points), HalfspaceDepth("exact").fit(points)

    def count_at(point: Floats) -> int:
        return round(n * float(depth.transform(point[None])[0]))

    # Some point has a third of the sample on every side, and a region's centre is deeper yet.
    count = max(-(-n // 3), count_at(np.median(points, axis=0)))
    if not len(region := polygon(sample, count / n, "halfspace")):
        count, region = 1, polygon(sample, 1 / n, "halfspace")  # they disagree about a near tie
    while count < n:
        for deeper in dict.fromkeys([max(count + 1, count_at(_centroid(region))), count + 1]):
            if len(inner := polygon(sample, deeper / n, "halfspace")):
                count, region = deeper, inner
                break
        else:
            break
    return _centroid(region), count / n


def _centroid(corners: Floats) -> Floats:
    if len(corners) <= 2:
        return corners.mean(axis=0)
    spokes = corners[1:] - corners[0]
    x, y = (spokes / np.abs(spokes).max(axis=0)).T  # so that products cannot overflow
    areas = np.abs(x[:-1] * y[1:] - y[:-1] * x[1:])
    return corners[0] + areas @ (spokes[:-1] + spokes[1:]) / (3 * areas.sum())


def _search(points: Floats, depth: Any, rng: np.random.Generator) -> Floats:
    """Climb from the best of many starts by random steps, which shrink when they fail.

    Steps are differences of central sample points, so they suit any units and stay within a flat
    sample's hull. The mean of the best trials is tried too, which crosses a counting depth's
    plateaus.
    """
    n, d = points.shape
    members = points[rng.permutation(n)[:_MOST_STARTS]]
    centers = _spatial_median(points, depth), np.median(points, axis=0), points.mean(axis=0)
    trials = np.vstack([*centers, members])
    values = depths_of(depth, trials)
    central = members[np.argsort(-values[len(centers) :], kind="stable")[: max(2 * d, n // 2)]]
    # A counting depth has many small peaks, mostly between the sample's points.
    mixtures = central[rng.integers(len(central), size=(4, _MOST_STARTS // 2))].mean(axis=0)
    trials, values = np.vstack([trials, mixtures]), np.append(values, depths_of(depth, mixtures))
    radius, size = 1.0, 32 + 4 * d
    for _ in range(_MOST_ROUNDS):
        best = np.argsort(-values, kind="stable")[: size // 4]
        trials, values = trials[best], values[best]
        first, second = central[rng.integers(len(central), size=(2, size))]
        steps = (first - second) * radius * 10 ** rng.uniform(-1, 0, (size, 1))
        fresh = kernel_ready(np.vstack([trials.mean(axis=0), trials[0] + steps]))
        found = depths_of(depth, fresh)
        radius *= 1.2 if found.max() > values[0] else 0.8 if radius > 0.01 else 0.5
        trials, values = np.vstack([trials, fresh]), np.append(values, found)
        if radius < _SHORTEST_STEP:
            break
    return trials[values.argmax()]


def _spatial_median(points: Floats, depth: Any) -> Floats:
    """Weiszfeld's iteration for the least mean distance: near the peak of most depths."""
    is_own = is_stock(depth, WhiteningDepth) and hasattr(depth, "_whitener_")
    whitener = (depth._whitener_ if is_own else hull_whitener(points[None]))[0]
    center = np.median(points, axis=0)
    for _ in range(_MOST_ROUNDS):
        distances = np.linalg.norm((points - center) @ whitener, axis=1)
        weights = np.divide(1, distances, out=np.zeros(len(points)), where=distances > 0)
        if not weights.any():
            break
        center = center + weights / weights.sum() @ (points - center)
    return center
