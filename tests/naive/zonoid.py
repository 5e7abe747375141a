"""Zonoid depth from its linear program, by SciPy's HiGHS."""

import numpy as np
from scipy.optimize import linprog


def zonoid_depth(points, sample):
    n, d = sample.shape
    programs = (
        linprog(-np.ones(n), A_eq=(sample - z).T, b_eq=np.zeros(d), bounds=(0, 1)) for z in points
    )
    return np.array([-program.fun / n for program in programs])
