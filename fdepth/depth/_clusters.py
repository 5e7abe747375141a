"""Directions, drawn from the data, in which a cluster of points stands apart from the rest."""

import numpy as np
from scipy.special import betainc, betaln

from fdepth._core.sampling import evenly
from fdepth._core.typing import Bools, Floats

MOST_SHARE = 0.25  # a greater cluster is a part of the sample, and no outliers

_N_STARTS, _N_STEPS = 32, 4
_MOST_POINTS = 1000
_FAR = 10.0  # in typical distances: any direction shows such a point, and it would hide the others
_LEVEL = 0.01


def likely_clusters(whitened: Floats) -> tuple[Bools, Floats]:
    """Sets of points, (k, n), and how well a linear rule tells each from the rest, from 0 to 1.

    `whitened` has eight or more rows, and centred, orthogonal columns of lengths up to 1. A
    search starts towards one point. It then takes in turn the points that lie farthest that way,
    and the regression of their membership, in which no point has a say about itself.
    """
    n, leverages = len(whitened), np.square(whitened).sum(axis=1)
    sizes = np.arange(2, int(MOST_SHARE * n) + 1)
    fitted = whitened[np.argsort(leverages)[evenly(n, _N_STARTS)]] @ whitened.T
    for _ in range(_N_STEPS):
        farthest = -np.sort(-fitted, axis=1)[:, : sizes[-1]]
        best = (farthest.cumsum(axis=1)[:, 1:] ** 2 / (sizes * (n - sizes))).argmax(axis=1)
        members = fitted >= farthest[np.arange(len(best)), best + 1, None]
        target = members - members.mean(axis=1, keepdims=True)
        fitted = (target @ whitened @ whitened.T - leverages * target) / (1 - leverages)
        fitted -= fitted.mean(axis=1, keepdims=True)
    squares = np.square(fitted).sum(axis=1) * np.square(target).sum(axis=1)
    fits = (fitted * target).sum(axis=1).clip(0) ** 2 / (squares + 1e-300)
    return members, fits * (members.sum(axis=1) <= sizes[-1])


def cluster_directions(points: Floats) -> list[tuple[Floats, Floats]]:
    """For each cluster that a normal sample would not show: its unit direction, and its mean."""
    sizes = np.abs(points).max(axis=1)
    points = points[sizes <= _FAR * np.median(sizes)]
    points = points[evenly(len(points), _MOST_POINTS)]
    whitened, lengths, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    n, rank = len(points), int((lengths > 1e-8 * lengths[0]).sum())
    if rank < 2 or n < rank + 8:
        return []
    members, fits = likely_clusters(whitened[:, :rank])
    found = []
    for rows in np.unique(members[fits > 0], axis=0):
        total, m = rows @ whitened[:, :rank], rows.sum()
        # In a normal sample this share of the variance has a beta law, for each of many sets.
        within = max(0, 1 - total @ total * n / (m * (n - m)))
        one_in = (n + 1) * np.exp(betaln(m + 1, n - m + 1))
        if betainc((n - rank - 1) / 2, rank / 2, within) < _LEVEL * one_in:
            direction = total / lengths[:rank] @ axes[:rank]
            found.append((direction / np.linalg.norm(direction), points[rows].mean(axis=0)))
    return found
