"""How much of a point a ridge regression on the sample's points leaves unexplained.

The distance is the least of ``sqrt(|x - Σ aᵢxᵢ|² + λ|a|²)`` over weights a that add up to about
1. It grows quickly off the span of the sample and slowly within it, so it joins the two distances
of a model by principal components, and needs no choice of their number.
"""

import numpy as np

from fdepth._core.sampling import evenly
from fdepth._core.typing import Array, Floats, Ints
from fdepth.depth._clusters import likely_clusters
from fdepth.depth._scatter.estimates import whiten
from fdepth.functional.depth._scores.neighbours import squared_distances
from fdepth.functional.depth._views import middle

_MOST_POINTS, _FEWEST_POINTS = 128, 12  # to regress on, and to look for a cluster in
_FREE_MEAN = 10.0  # in total variances: a constant feature this large makes the weights add to 1
_LEAST_SEPARATION = 0.8
_APART = 4.0  # times the usual distance: such a cluster must not explain itself

# The centre, the centred points, their distances when left out, the constant feature's square,
# and a root of the inverse of their ridged Gram matrix.
Ridge = tuple[Array, Array, Floats, float, Floats]
Penalty = tuple[float, float]  # λ is so many median eigenvalues plus so many total variances


def fit_ridge(points: Array, penalty: Penalty, groups: Ints | None = None) -> Ridge:
    """Fit to `points`, or to evenly chosen ones of many, but not to a cluster of outliers."""
    rows = evenly(len(points), _MOST_POINTS)
    points, groups = points[rows], None if groups is None else groups[rows]
    ridge, whitened = _fit(points, penalty, groups)
    if len(points) < _FEWEST_POINTS:
        return ridge
    members, fits = likely_clusters(whitened - whitened.mean(axis=0))
    if fits.max() < _LEAST_SEPARATION:
        return ridge
    cluster = np.flatnonzero(members[fits.argmax()])
    # Members that the rest explain join it. The end of a continuum wears away, but no group apart.
    while len(cluster) > 1:
        others = np.delete(np.arange(len(points)), cluster)
        rest = fit_plain_ridge(points[others], penalty, None if groups is None else groups[others])
        is_apart = ridge_distances(rest, points[cluster]) > _APART * middle(rest[2])
        if is_apart.all():
            return rest
        cluster = cluster[is_apart]
    return ridge


def fit_plain_ridge(points: Array, penalty: Penalty, groups: Ints | None = None) -> Ridge:
    """Fit to all `points`, whatever clusters they form."""
    return _fit(points, penalty, groups)[0]


def _fit(points: Array, penalty: Penalty, groups: Ints | None) -> tuple[Ridge, Floats]:
    """The fit, and the points' principal components, whitened, with those below λ damped."""
    center = points.mean(axis=0)
    basis = points - center
    norms = _squared_norms(basis)
    variance = float(norms.mean()) or 1.0
    constant = _FREE_MEAN * variance
    eigenvalues, vectors = np.linalg.eigh((basis @ basis.T).astype(np.float64) + constant)
    eigenvalues = eigenvalues.clip(0)
    ridge = penalty[0] * noise_level(eigenvalues, basis.shape[1]) + penalty[1] * variance
    root = vectors / np.sqrt(eigenvalues + ridge)

    # Without groups a point is left out together with its copies, which would vouch for it.
    labels = _first_copies(basis, norms) if groups is None else groups
    left_out = 1 / _squared_norms(root)
    for label in np.flatnonzero(np.bincount(labels) > 1):
        block = root[labels == label]
        left_out[labels == label] = np.linalg.inv(block @ block.T).diagonal()
    if (labels == labels[0]).all():  # nothing would remain to explain them
        left_out[:] = ridge
    distances = np.sqrt((left_out - ridge).clip(0))
    return (center, basis, distances, constant, root), vectors * eigenvalues / (eigenvalues + ridge)


def ridge_distances(ridge: Ridge, points: Array) -> Floats:
    """The distance of each point. One that was fitted gets that from the others."""
    center, basis, left_out, constant, root = ridge
    points = points - center
    squares, norms = squared_distances(points, basis), _squared_norms(points)
    distances, new = left_out[squares.argmin(axis=1)], squares.min(axis=1) > 0
    if new.any():
        products = (norms[new, None] + _squared_norms(basis) - squares[new]) / 2 + constant
        explained = whiten(products[None], np.zeros((1, len(basis))), root[None])[0]
        distances[new] = np.sqrt((norms[new] + constant - _squared_norms(explained)).clip(0))
    return distances


def fitted_distances(ridge: Ridge, points: Array) -> Floats:
    """`ridge_distances` of the points given to `fit_ridge`, which may know them all."""
    return ridge[2] if len(ridge[2]) == len(points) else ridge_distances(ridge, points)


def noise_level(eigenvalues: Floats, n_features: int) -> float:
    """The median of those ascending `eigenvalues` of a Gram matrix that can be positive."""
    nonzero = eigenvalues[-n_features:]
    return max(float(nonzero[(len(nonzero) - 1) // 2]), 0.0)


def _first_copies(points: Array, norms: Floats) -> Ints:
    labels = np.arange(len(points))
    if len(np.unique(norms)) < len(norms):
        labels = (squared_distances(points, points) == 0).argmax(axis=1)
    return labels


def _squared_norms(rows: Array) -> Floats:
    return np.square(rows).sum(axis=1).astype(np.float64)
