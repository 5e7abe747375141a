"""Convex hull peeling depth by linear programs, with no hull and no tolerance to tune."""

import numpy as np
from scipy.optimize import linprog


def _is_interior(z, sample):
    """The relative interior holds the averages in which every point has a positive weight."""
    n, d = sample.shape
    return linprog(np.zeros(n), A_eq=(sample - z).T, b_eq=np.zeros(d), bounds=(1, None)).success


def _is_in_hull(z, sample):
    equations = np.vstack([sample.T, np.ones(len(sample))])
    return linprog(np.zeros(len(sample)), A_eq=equations, b_eq=[*z, 1]).success


def peeling_depth(points, sample):
    counts, remaining = np.zeros(len(points)), np.unique(sample, axis=0)
    while len(remaining):
        counts += [_is_in_hull(z, remaining) for z in points]
        if len(remaining) == 1:
            break
        remaining = remaining[[_is_interior(z, remaining) for z in remaining]]
    return counts / len(sample)
