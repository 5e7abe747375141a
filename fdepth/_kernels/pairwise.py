"""Distances between the rows of two tables."""

from fdepth._kernels._arrays import Array, Floats
from fdepth._kernels._jit import reordering_kernel


@reordering_kernel
def pairwise_squares(points: Array, reference: Array, out: Floats) -> None:
    """The squared distance from each of `points` to each row of `reference`, in their precision.

    Unlike a matrix product, this gives equal rows exactly 0 and rounds a row alike in any batch.
    Four rows of `reference` serve all points while they are in the cache.
    """
    last, zero = len(reference) - 1, points.dtype.type(0)
    for k0 in range(0, last + 1, 4):
        k1, k2, k3 = min(k0 + 1, last), min(k0 + 2, last), min(k0 + 3, last)
        for i in range(len(points)):
            s0 = s1 = s2 = s3 = zero
            for j in range(points.shape[1]):
                x = points[i, j]
                d0, d1 = x - reference[k0, j], x - reference[k1, j]
                d2, d3 = x - reference[k2, j], x - reference[k3, j]
                s0 += d0 * d0
                s1 += d1 * d1
                s2 += d2 * d2
                s3 += d3 * d3
            out[i, k3], out[i, k2], out[i, k1], out[i, k0] = s3, s2, s1, s0
