"""L2 depth, local spatial depth, potentials and β-skeleton depth from their formulas."""

import itertools
from fractions import Fraction

import numpy as np
from scipy.linalg import sqrtm
from scipy.stats import multivariate_normal


def _standardized_gaps(points, sample, covariance):
    return (points[:, None] - sample) @ np.linalg.inv(sqrtm(covariance))


def l2_depth(points, sample, covariance):
    gaps = _standardized_gaps(points, sample, covariance)
    return 1 / (1 + np.linalg.norm(gaps, axis=2).mean(axis=1))


def local_spatial_depth(points, sample, covariance, h):
    d = sample.shape[1]
    depths = []
    for gaps in _standardized_gaps(points, sample, covariance):
        weights = multivariate_normal(np.zeros(d), h**2 * np.eye(d)).pdf(gaps)
        units = np.array([gap / np.linalg.norm(gap) if gap.any() else gap for gap in gaps])
        depths.append(weights.mean() - np.linalg.norm((weights[:, None] * units).mean(axis=0)))
    return np.array(depths) * (h**d if h > 1 else 1)


def potential(points, sample, covariance, h):
    return np.mean([multivariate_normal(x, h**2 * covariance).pdf(points) for x in sample], axis=0)


def beta_skeleton_depth(points, sample, beta):
    """In integer arithmetic, so the coordinates must be whole numbers."""
    top, bottom = (Fraction(beta) / 2).as_integer_ratio()
    x, y = np.array(list(itertools.combinations(sample.astype(np.int64), 2))).swapaxes(0, 1)
    squared_radii = ((top * (x - y)) ** 2).sum(axis=1)

    def in_ball(z, near, far):
        centers = top * near + (bottom - top) * far
        return ((bottom * z - centers) ** 2).sum(axis=1) <= squared_radii

    return np.array([(in_ball(z, x, y) & in_ball(z, y, x)).mean() for z in points.astype(np.int64)])
