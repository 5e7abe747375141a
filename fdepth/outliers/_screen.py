"""The clear outliers of a sample: those that a gap parts from the rest."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from fdepth._core.typing import Bools, Floats, Ints
from fdepth.depth._clusters import MOST_SHARE, cluster_directions
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.depth._views import VIEWS, channel_sizes, in_units
from fdepth.outliers._gaps import Tail, beyond_gap
from fdepth.outliers._sample import Sample, robust_depth

_POINTS = Tail(0.1)
_ANY_VIEW = Tail(0.015, 0.16)  # curves are tested in ten views or so
_GLOBAL = dict.fromkeys(VIEWS, Tail(0.015, 0.26)) | {
    "values": Tail(0.03, 0.26, lone=1),
    "differences": Tail(0.015, 0.35),  # the greatest steps are as wild as the noise
    "spectrum": _ANY_VIEW,  # whereas amplitudes average it out
}
_OTHERS = {
    "channels": Tail(0.015, 0.13, lone=1),
    # Residuals rest on a floor of noise, from which those of the outermost curves rise steeply.
    "residual": Tail(0.015, 0.35, heaviest=0.25),
}
_NEIGHBOURS = _ANY_VIEW._replace(lightest=0.5)  # they thin out fast where curves vary in few ways
_FEW_POINTS, _FEW_SHARE = 6, 0.1
_WIDTHS = 3.0  # of the cluster, in standard deviations, fit into its gap
_CONCENTRATION_STEPS = 5
_SINGULAR = 1e-8


def clear_outliers(sample: Sample, depth: Any, seed: int) -> Bools:
    """The rows beyond a gap in some robust distance. They are a quarter of all at most."""
    sample, rows = sample.plain(), sample.checked
    robust = sample.fit(robust_depth(rows, depth, seed))
    found = np.zeros(len(sample), bool)
    if isinstance(rows, Curves):
        tests = list(_curve_distances(robust, rows))
    else:
        depths = sample.depths(robust)
        # A few groups span few dimensions, so each would be far from the others' covariance.
        if sample.groups is None and _show_covariance(rows):
            depths, found = _sharpened(rows, depths), _great_cluster(rows)
        tests = [(1 / np.maximum(depths, 1e-300), _POINTS)]
    for distances, tail in sorted(tests, key=lambda test: -test[0].max()):
        more = found | _beyond_gaps(distances, tail, sample.groups)
        found = more if more.mean() <= MOST_SHARE else found
    return found


def _curve_distances(depth: MultiviewDepth, curves: Curves) -> Iterator[tuple[Floats, Tail]]:
    """The distances in each view, in units of the usual one."""
    blocks = [depth._distances(block) for block in depth._blocks(curves)]
    for view, (_, (usual, scale)) in blocks[0].items():
        distances = np.concatenate([block[view][0] for block in blocks])
        ratios = np.maximum(distances / np.maximum(usual, scale), 0.5)
        if view == "global":
            yield from zip(ratios.T, _GLOBAL.values(), strict=True)
        elif view == "duration":
            yield _untied(ratios, float(scale / usual)), _ANY_VIEW
        elif view not in VIEWS:
            yield ratios, _OTHERS.get(view, _ANY_VIEW)
        elif "global" not in depth.views_:
            yield ratios, _NEIGHBOURS


def _untied(ratios: Floats, scale: float) -> Floats:
    """Equal lengths have no tail to measure a gap by, so they get at least a normal one."""
    shares = (1 + ratios.argsort(kind="stable").argsort()) / (len(ratios) + 1)
    return np.maximum(ratios, 1 + scale * ndtri((1 + shares) / 2))


def _beyond_gaps(distances: Floats, tail: Tail, groups: Ints | None) -> Bools:
    """Replicates are no cluster: a group counts once, and a row by how far it exceeds its group."""
    if groups is None:
        return beyond_gap(distances, tail)
    typical = pd.Series(distances).groupby(groups).quantile(0.5, "lower").to_numpy()
    excess = distances / np.maximum(typical[groups], np.median(distances))
    tail = tail._replace(level=tail.level / 2)
    return beyond_gap(typical, tail)[groups] | beyond_gap(excess, tail)


def _show_covariance(points: Floats) -> bool:
    """Whether the points are enough for that, even without a quarter of them."""
    return len(points) - int(MOST_SHARE * len(points)) >= 2 * points.shape[1] + 2


def _great_cluster(points: Floats) -> Bools:
    """The members of a cluster that a gap parts from the rest in one direction.

    In a distance over all directions, noise would narrow that gap. Few or scattered points do not
    count, since in skewed data there is always a direction in which some stand apart.
    """
    points = in_units(points[:, None], channel_sizes(points[:, None]))[:, 0]
    points, found = points - np.median(points, axis=0), np.zeros(len(points), bool)
    for direction, _ in cluster_directions(points):
        offsets = np.abs(points @ direction - np.median(points @ direction))
        members = beyond_gap(offsets + np.median(offsets) + _SINGULAR, _POINTS)
        if members.sum() > max(found.sum(), _FEW_POINTS, _FEW_SHARE * len(points)):
            cluster, others = offsets[members], offsets[~members]
            found = members if cluster.min() - others.max() > cluster.std() * _WIDTHS else found
    return found


def _sharpened(points: Floats, depths: Floats) -> Floats:
    """Inverse Mahalanobis distances from the deepest three quarters, or else `depths`.

    In many dimensions a few directions show only a part of a point's distance.
    """
    size = len(points) - int(MOST_SHARE * len(points))
    for _ in range(_CONCENTRATION_STEPS):
        core = np.argsort(-depths, kind="stable")[:size]
        centered = points - points[core].mean(axis=0)
        extents = np.abs(centered[core]).max(axis=0)
        if not extents.all():
            break
        _, lengths, axes = np.linalg.svd(centered[core] / extents, full_matrices=False)
        if lengths[-1] <= _SINGULAR * lengths[0]:
            break
        with np.errstate(over="ignore", invalid="ignore"):
            squares = ((centered / extents @ axes.T / lengths) ** 2).sum(axis=1)
        # Each point of the core is measured as if left out, or the core's edge would be a gap.
        inflation = size / (size - 1)
        squares[core] *= inflation**2 / np.maximum(1 - inflation * squares[core], _SINGULAR)
        depths = 1 / np.sqrt(np.nan_to_num(squares, nan=np.inf) + _SINGULAR**2)
    return depths
