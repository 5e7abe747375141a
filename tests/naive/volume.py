"""Simplicial volume depth, one determinant at a time."""

import itertools
import math

import numpy as np


def simplicial_volume_depth(points, sample, covariance, subsets=None):
    n, d = sample.shape
    if subsets is None:
        subsets = list(itertools.combinations(range(n), d))
    vertices = sample[np.array(subsets)]
    volumes = np.array([np.abs(np.linalg.det(vertices - z)).mean() for z in points])
    return 1 / (1 + volumes / math.factorial(d) / np.sqrt(np.linalg.det(covariance)))
