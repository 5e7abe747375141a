"""Fitting one member: Mahalanobis depth under the pooled covariance plus a multiple of I."""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular
from scipy.spatial.distance import cdist

from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.members import brier_scores
from fdepth.functional.ensemble._held_out import Targets, distances_without_one, leave_out_groups
from fdepth.functional.ensemble._metrics import (
    FEWEST_FOR_SINGLES,
    Metric,
    degrees_of_freedom,
    diagonalize,
    metric_of_products,
)

SHRINKAGES: Array = 10 ** np.arange(-5.0, 2.0)  # times the features' mean variance
WIDE_SHRINKAGES = SHRINKAGES[3:]  # with a dimension per curve, less changes nothing
# With many points, the factorization for each shrinkage is most of the time. These pairs, for
# features and for inner products, vote about as well as all of `WIDE_SHRINKAGES`.
_FEW_FOR_POINTS, _FEW_FOR_PRODUCTS = np.array([0.1, 1]), np.array([0.01, 0.3])
_LOG_ODDS = 2.0 ** np.arange(-3, 5)  # between the two nearest classes, for the median point
_JITTER = 1e-4  # above the rounding of products in single precision, and below any shrinkage


class Tuning(NamedTuple):
    """What the held-out points decided."""

    shrinkage: float
    ridge: float  # the shrinkage in the units of the points
    factor: float  # by which squared distances are multiplied
    noise: float  # the typical squared distance from a new point to its class's true mean


class Member(NamedTuple):
    """Squared Mahalanobis distance to class k is ``|(point - location) @ axes - centers[k]|²``."""

    location: Floats
    axes: Floats
    centers: Floats
    tuning: Tuning
    excesses: Floats  # (classes, n): held-out squared distances, less each point's least

    def held_out(self, priors: Floats) -> Floats:
        """The training points' probabilities when they are left out, (classes, n)."""
        return class_probabilities(self.excesses, priors[:, None], 0)

    def held_out_distances(self) -> Floats:
        """The squared distances, (n, classes), at which new points with the `excesses` lie.

        The differences between a point's squared distances to the centres fix its coordinates.
        """
        moving, squares = self.centers[:, :-1], (self.centers**2).sum(axis=1)
        projections = (squares - self.excesses.T) / 2
        coordinates = projections @ np.linalg.pinv(moving - moving.mean(axis=0), 1e-9).T
        distances = cdist(np.pad(coordinates, ((0, 0), (0, 1))), self.centers, "sqeuclidean")
        return distances.min(axis=1, keepdims=True) + self.excesses.T


def class_probabilities(distances: Floats, priors: Floats, axis: int) -> Floats:
    """Bayes' rule for normal classes, from squared distances with the classes along `axis`."""
    joint = np.exp(0.5 * (distances.min(axis, keepdims=True) - distances)) * priors
    return joint / joint.sum(axis, keepdims=True)


def fit_member(points: Floats, targets: Targets, shrinkages: Floats = SHRINKAGES) -> Member:
    """The member of least held-out Brier score in one space. Overwrites `points`."""
    n, d = points.shape
    location = points.mean(axis=0)
    points -= location
    variance = np.vdot(points, points) / points.size or 1.0
    if not targets.groups and d > n * min(1, len(shrinkages) / 5):
        rounded: Array = points
        if n >= FEWEST_FOR_SINGLES and np.array_equal(shrinkages, WIDE_SHRINKAGES):
            rounded, shrinkages = points.astype(np.float32), _FEW_FOR_POINTS
        member = _fit_to_products(rounded @ rounded.T, targets, shrinkages, shrinkages * variance)
        return member._replace(location=location, axes=points.T @ member.axes)

    ridges = shrinkages * variance
    coordinates, combinations = _in_own_span(points) if d > n else (points, None)
    frame = diagonalize(coordinates, targets.codes, ridges)
    metric = frame.metric()
    distances = distances_without_one(metric, targets.codes)
    leave_out_groups(distances, frame, targets)
    member = _tuned(metric, distances, targets, shrinkages, ridges)
    axes = member.axes if combinations is None else points.T @ (combinations @ member.axes)
    return member._replace(location=location, axes=axes)


def fit_wide_member(products: Array, landmarks: Ints, targets: Targets) -> Member:
    """A member in the span of some rows, the `landmarks`, from all rows' inner products with them.

    Its axes apply to a point's inner products, and its location is 0.
    """
    if len(landmarks) == len(products) and not targets.groups:
        with_mean = products.mean(axis=0, dtype=np.float64)
        square = products.diagonal().mean(dtype=np.float64)
        variance = max(square - with_mean.mean(), _JITTER * square) / len(products)
        shrinkages = WIDE_SHRINKAGES if len(products) < FEWEST_FOR_SINGLES else _FEW_FOR_PRODUCTS
        member = _fit_to_products(products, targets, shrinkages, shrinkages * (variance or 1.0))
        return member._replace(centers=member.centers + with_mean @ member.axes)

    gram = products[landmarks].astype(np.float64)
    gram[np.diag_indices_from(gram)] += _JITTER * (gram.diagonal().max() or 1.0)
    root = np.linalg.cholesky(gram)
    points = products.astype(np.float64)
    points = solve_triangular(root, points.T, lower=True, overwrite_b=True, check_finite=False).T
    member = fit_member(points, targets, WIDE_SHRINKAGES)
    return member._replace(
        location=np.zeros(len(landmarks)),
        axes=solve_triangular(root.T, member.axes),
        centers=member.centers + member.location @ member.axes,
    )


def refit_member(member: Member, counts: Ints, sums: Floats, squares: Floats) -> Member:
    """`member` for more points, from their class sums and their products about its location."""
    means, shift = sums / counts[:, None], sums.sum(axis=0) / counts.sum()
    variances, basis = np.linalg.eigh((squares - means.T @ sums) / degrees_of_freedom(counts))
    means -= shift
    directions = means @ basis / (variances.clip(0) + member.tuning.ridge) @ basis.T
    axes, centers = _discriminant(directions, directions @ means.T, counts, member.tuning)
    return member._replace(location=member.location + shift, axes=axes, centers=centers)


def _fit_to_products(
    products: Array, targets: Targets, shrinkages: Floats, ridges: Floats
) -> Member:
    """A member whose axes are combinations of the points."""
    metric = metric_of_products(products, targets.codes, ridges)
    return _tuned(metric, distances_without_one(metric, targets.codes), targets, shrinkages, ridges)


def _tuned(
    metric: Metric, distances: Floats, targets: Targets, shrinkages: Floats, ridges: Floats
) -> Member:
    """The member, at the origin, whose ridge gives the best held-out `distances`."""
    noises = _remove_bias(distances, targets)
    best, factor = _calibrate(distances, targets)
    tuning = Tuning(float(shrinkages[best]), ridges[best], factor, noises[best])
    counts = np.bincount(targets.codes)
    axes, centers = _discriminant(metric.directions[best], metric.between[best], counts, tuning)
    return Member(np.zeros(len(axes)), axes, centers, tuning, factor * distances[best])


def _in_own_span(points: Floats) -> tuple[Floats, Floats]:
    """Coordinates in an orthonormal basis of the points' span, and that basis in their terms."""
    values, vectors = np.linalg.eigh(points @ points.T)
    if values[-1] <= 0:
        return np.zeros((len(points), 1)), np.zeros((len(points), 1))
    kept = values > 1e-11 * values[-1]
    lengths = np.sqrt(values[kept])
    return vectors[:, kept] * lengths, vectors[:, kept] / lengths


def _remove_bias(distances: Floats, targets: Targets) -> Floats:
    """Take the error of the class means out of `distances`, in place; return the noises.

    The mean of m points is off by 1/m of a point's own squared distance. In many dimensions that
    outweighs the evidence, and would count against every small class.
    """
    rows = np.flatnonzero(targets.weights)
    own = targets.codes[rows], rows
    noises = _row_medians(distances[:, *own] / (1 + 1 / targets.left[own]))
    distances -= noises[:, None, None] / targets.left
    return noises


def _calibrate(distances: Floats, targets: Targets) -> tuple[int, float]:
    """The best shrinkage's index, and the best factor for its `distances`, which lose their least.

    Distances in many dimensions overstate the evidence, by a factor that held-out points reveal.
    """
    distances -= distances.min(axis=1, keepdims=True)
    margins = _row_medians(np.sort(distances, axis=1)[:, 1])
    factors = 2 * _LOG_ODDS[:, None] / np.where(margins > 0, margins, 1)
    scores = np.empty(factors.shape)
    likelihoods = np.exp(np.maximum(-0.5 * factors[0, :, None, None] * distances, -200))
    brier_scores(likelihoods, targets.priors, targets.codes, targets.weights, scores)
    # Rounding must not choose among equal scores: the first, and most cautious, factor wins.
    row, best = np.argwhere(scores <= scores.min() * (1 + 1e-9))[0]
    return int(best), float(factors[row, best])


def _row_medians(values: Floats) -> Floats:
    """``np.median(values, axis=1)``, whose checks would cost more than a small member's fit."""
    ordered, n = np.sort(values), values.shape[1]
    return (ordered[:, (n - 1) // 2] + ordered[:, n // 2]) / 2


def _discriminant(
    directions: Floats, between: Floats, counts: Ints, tuning: Tuning
) -> tuple[Floats, Floats]:
    """Axes that span the whitened class means, and the means' coordinates along them.

    Other directions add the same to the distance from every class, and would drown the depths.
    One more axis, along which no point moves, adds what `_remove_bias` spares the smallest class.
    """
    squares, turns = np.linalg.eigh(between)
    lengths = np.sqrt(np.where(squares > 1e-13 * squares[-1], squares.clip(0), 0))[::-1]
    lengths[-1] = 0  # the means are centred, so this axis is free
    turns = turns[:, ::-1] * np.sqrt(tuning.factor)
    axes = (turns / np.where(lengths > 0, lengths, np.inf)).T @ directions
    centers = turns * lengths
    offsets = tuning.factor * max(0, tuning.noise) * (1 / counts.min() - 1 / counts)
    centers[:, -1] = np.sqrt(offsets)
    return axes.T, centers
