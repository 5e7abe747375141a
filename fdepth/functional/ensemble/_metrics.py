"""Inner products under the inverse of the pooled covariance plus a ridge, for several ridges.

They are all that a member needs of its points. With few dimensions, one eigendecomposition of the
covariance serves every ridge. With about as many dimensions as points or more, they follow from
the points' plain inner products by Woodbury's identity, and a Cholesky factor for each ridge is
several times cheaper than an eigendecomposition.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import get_lapack_funcs

from fdepth._core.batches import batches
from fdepth._core.typing import Array, Floats, Ints

_BATCH = 1024  # rows that are changed at a time, so that the points need no copy
_CACHED_ROWS = 64  # of a square matrix, which stay in the cache between two steps
_SMALLEST_SPLIT = 200  # rows of a matrix that is worth factorizing in halves
FEWEST_FOR_SINGLES = 256  # points; for fewer, double precision costs little


class Metric(NamedTuple):
    """For each ridge, with P the inverse, r a point less its class's mean and m a class's mean."""

    leverages: Floats  # r P r, (ridges, n)
    towards: Floats  # m P r, (ridges, classes, n)
    between: Floats  # m P m, (ridges, classes, classes)
    directions: Floats  # m P, (ridges, classes, d), or as combinations of the points


class Eigenbasis(NamedTuple):
    """The residuals and the class means in the eigenbasis, where each P is diagonal."""

    residuals: Floats
    means: Floats
    precisions: Floats  # (ridges, d)
    basis: Floats

    def metric(self) -> Metric:
        weighted = self.means * self.precisions[:, None]
        parts = np.array_split(self.residuals, 1 + len(self.residuals) // _BATCH)
        return Metric(
            np.hstack([self.precisions @ (part * part).T for part in parts]),
            _times(weighted, self.residuals.T),
            weighted @ self.means.T,
            _times(weighted, self.basis.T),
        )


def degrees_of_freedom(counts: Ints) -> int:
    return max(1, int(counts.sum()) - len(counts))


def diagonalize(points: Floats, codes: Ints, ridges: Floats) -> Eigenbasis:
    """The eigenbasis of centred `points`, which are overwritten."""
    counts, parts = np.bincount(codes), batches(len(codes), _BATCH)
    means = _averaging(codes, counts) @ points
    for rows in parts:
        points[rows] -= means[codes[rows]]
    variances, basis = np.linalg.eigh(points.T @ points / degrees_of_freedom(counts))
    for rows in parts:
        points[rows] = points[rows] @ basis
    return Eigenbasis(points, means @ basis, 1 / (variances.clip(0) + ridges[:, None]), basis)


def metric_of_products(products: Array, codes: Ints, ridges: Floats) -> Metric:
    """The metric of points, about their mean, from their inner `products`.

    Large products in single precision are factorized in it, which errs no more than they do.
    """
    n, counts = len(codes), np.bincount(codes)
    averaging, freedom = _averaging(codes, counts), degrees_of_freedom(counts)
    scatter = products.astype(np.float64)  # becomes the residuals' products with each other
    with_points = averaging @ scatter
    of_means, centring = with_points @ averaging.T, np.eye(len(counts)) - counts / n
    with_residuals = with_points - of_means.take(codes, axis=1)
    with_means, plain = centring @ with_residuals, centring @ of_means @ centring.T
    contrasts, shares = averaging - 1 / n, 1 / counts[codes]

    # The residuals of a class add up to 0. Lifting those directions, and taking them out of the
    # inverse again, keeps the matrix well conditioned under the smallest ridge.
    lift = (scatter.trace() - counts @ of_means.diagonal()) / n
    lifted = with_residuals - lift * averaging
    for rows in batches(n, _CACHED_ROWS):
        scatter[rows] -= lifted[codes[rows]] + with_points.T[rows].take(codes, axis=1)
    leverages, towards = np.empty((len(ridges), n)), np.empty((len(ridges), len(counts), n))
    matrix = scatter.astype(products.dtype if n >= FEWEST_FOR_SINGLES else np.float64)
    root = np.zeros_like(matrix)

    def solve(sides: Floats) -> Floats:
        return sides.astype(root.dtype) @ root.T @ root

    for i, ridge in enumerate(ridges * freedom):
        np.fill_diagonal(matrix, scatter.diagonal() + ridge)
        invert_root(matrix, root)
        inverse = np.einsum("ij,ij->j", root, root) - shares / (lift + ridge)
        leverages[i] = 1 - shares - ridge * inverse
        towards[i] = solve(with_means)
        if root.dtype == np.float32:  # a step of refinement, since `between` is a small difference
            towards[i] += solve(with_means - towards[i] @ scatter - ridge * towards[i])
    between = (plain - towards @ with_means.T) / ridges[:, None, None]
    directions = (contrasts - towards) / ridges[:, None, None]
    return Metric(freedom * leverages, freedom * towards, between, directions)


def invert_root(matrix: Array, out: Array) -> None:
    """Write the inverse of the lower Cholesky factor of `matrix` into `out`, which is 0 above it.

    SciPy holds Python's global lock, so it gets only the small blocks.
    """
    if len(matrix) < _SMALLEST_SPLIT:
        factorize, invert = get_lapack_funcs(("potrf", "trtri"), (matrix,))
        factor, failure = factorize(matrix.T)
        if failure:
            raise np.linalg.LinAlgError("The points' inner products are not positive definite.")
        out[:] = invert(factor, overwrite_c=True)[0].T
        return
    half = len(matrix) // 2
    upper, lower = out[:half, :half], out[half:, half:]
    invert_root(matrix[:half, :half], upper)
    side = _lower_times(upper, matrix[:half, half:])
    invert_root(matrix[half:, half:] - side.T @ side, lower)
    np.negative(_times_lower(_lower_times(lower, side.T), upper), out=out[half:, :half])


def _lower_times(lower: Array, other: Array) -> Array:
    """``lower @ other``, which skips most of the zeros of a large triangular matrix."""
    found = np.empty(other.shape, other.dtype)
    for rows in batches(len(lower), 128):
        np.matmul(lower[rows, : rows.stop], other[: rows.stop], out=found[rows])
    return found


def _times_lower(other: Array, lower: Array) -> Array:
    found = np.empty(other.shape, other.dtype)
    for part in batches(len(lower), 128):
        np.matmul(other[:, part.start :], lower[part.start :, part], out=found[:, part])
    return found


def _times(stack: Floats, matrix: Floats) -> Floats:
    """``stack @ matrix`` in one product."""
    return (stack.reshape(-1, len(matrix)) @ matrix).reshape(*stack.shape[:-1], -1)


def _averaging(codes: Ints, counts: Ints) -> Floats:
    return (codes == np.arange(len(counts))[:, None]) / counts[:, None]
