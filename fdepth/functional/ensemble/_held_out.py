"""Distances from training points to the classes fitted without them, in closed form.

Leaving out m points changes the pooled covariance by a matrix of rank m, so one inverse serves all.
"""

from typing import NamedTuple

import numpy as np

from fdepth._core.batches import batches
from fdepth._core.typing import Floats, Ints
from fdepth.functional.ensemble._metrics import Eigenbasis, Metric, degrees_of_freedom

_BATCH = 1024  # rows per matrix product: bounds scratch memory and the wait for Ctrl-C


class Targets(NamedTuple):
    """The labels of the training sample, and how its rows are left out and counted."""

    codes: Ints
    priors: Floats
    weights: Floats  # of the rows in a score; 0 for one that cannot be left out
    left: Ints  # (classes, n): the classes' sizes without the row and its group
    groups: list[Ints]  # the rows of groups of two or more, as an array (groups, size) per size
    units: Ints  # the same number for rows that are left out together

    @property
    def truth(self) -> Floats:
        return (self.codes == np.arange(len(self.priors))[:, None]).astype(np.float64)


def make_targets(codes: Ints, priors: Floats, groups: Ints | None = None) -> Targets:
    """Rows leave with their group, but one by one if that holds the whole of their class.

    A class's only row stays in.
    """
    n, counts = len(codes), np.bincount(codes)
    units = np.arange(n) if groups is None else np.unique(groups, return_inverse=True)[1]
    confined = _class_counts(codes, units)[codes, units] == counts[codes]
    if confined.all() and n > len(counts):
        raise ValueError(
            "Each class lies within a single group, so no group can be left out to weight the "
            "members. Give some class curves from at least two groups, or leave out groups=."
        )
    units = np.unique(np.where(confined, -1 - np.arange(n), units), return_inverse=True)[1]
    leaves, rows = counts[codes] > 1, np.argsort(units, kind="stable")
    sizes = np.bincount(units)[units[rows]]
    by_size = [rows[sizes == size].reshape(-1, size) for size in np.unique(sizes[sizes > 1])]
    weights = (priors * n / counts)[codes] * (leaves | ~leaves.any())
    left = counts[:, None] - _class_counts(codes, units)[:, units] * leaves
    return Targets(codes, priors, weights, left, by_size, units)


def _class_counts(codes: Ints, units: Ints) -> Ints:
    counts = np.zeros((codes.max() + 1, units.max() + 1), np.int64)
    np.add.at(counts, (codes, units), 1)
    return counts


def distances_without_one(metric: Metric, codes: Ints) -> Floats:
    """Squared distances to the classes fitted without each point, (ridges, classes, n)."""
    counts, points = np.bincount(codes), np.arange(len(codes))
    squares = np.diagonal(metric.between, axis1=1, axis2=2)
    apart = squares[:, :, None] + squares[:, None] - 2 * metric.between
    leverage = metric.leverages[:, None]
    along = metric.towards[:, codes, points][:, None] + leverage - metric.towards

    # Without the point, its class mean recedes by `stretch`, and the covariance loses `share`
    # times the residual's outer product: the first term is Sherman and Morrison's.
    stretch = (counts / np.maximum(counts - 1, 1))[codes]
    share = stretch / degrees_of_freedom(counts)
    distances = along * (share / np.maximum(1 - share * leverage, 1e-15))
    distances += 2
    distances *= along
    distances -= leverage
    distances += apart.take(codes, axis=2)
    distances[:, codes, points] *= stretch**2
    return distances


def leave_out_groups(distances: Floats, frame: Eigenbasis, targets: Targets) -> None:
    """Overwrite the `distances` of the points that are left out with others."""
    codes, counts = targets.codes, np.bincount(targets.codes)
    for groups in targets.groups:
        for part in batches(len(groups), max(1, _BATCH // (groups.shape[1] + len(counts)))):
            rows = groups[part]
            distances[..., rows] = _without_groups(
                frame.residuals[rows], codes[rows], frame.means, counts, frame.precisions
            )


def _without_groups(
    residuals: Floats, codes: Ints, means: Floats, counts: Ints, precisions: Floats
) -> Floats:
    """Distances for groups of equal size, (groups, size, d), by Woodbury's identity."""
    members = np.eye(len(counts))[codes]
    held, sums = members.sum(axis=1)[..., None], members.mT @ residuals
    left = counts[:, None] - held
    points, centers = residuals + means[codes], means - sums / left
    # The covariance loses ``lost.T @ lost``: the group's own scatter, and that of the means' moves.
    stretch = (np.sqrt(counts[:, None] / left) - 1) / np.maximum(held, 1)
    lost = (residuals + members @ (stretch * sums)) / np.sqrt(degrees_of_freedom(counts))
    if lost.shape[1] > lost.shape[2]:
        lost = np.linalg.qr(lost, mode="r")
    found = []
    for precision in precisions:
        weighted = lost * precision
        towards_points, towards_centers = weighted @ points.mT, weighted @ centers.mT
        inverse = np.linalg.inv(np.eye(lost.shape[1]) - weighted @ lost.mT)
        pulls = inverse @ towards_centers
        point_terms = points**2 @ precision + (towards_points * (inverse @ towards_points)).sum(1)
        center_terms = centers**2 @ precision + (towards_centers * pulls).sum(axis=1)
        products = (centers * precision) @ points.mT + pulls.swapaxes(1, 2) @ towards_points
        found.append(point_terms[:, None] + center_terms[..., None] - 2 * products)
    return np.stack(found).swapaxes(1, 2)
