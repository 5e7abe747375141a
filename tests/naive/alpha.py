"""The α-procedure's step by trying every line, in integer arithmetic."""

import numpy as np


def fewest_errors(u, v, signs, tie_sign):
    """The least errors of a line through the origin that touches no other point."""
    points = np.column_stack([u, v])
    rays = np.vstack([points, -points, [[1, 0], [0, 1], [-1, 0], [0, -1]]])
    # Every gap between two rays holds their sum.
    x, y = (rays[:, None] + rays).reshape(-1, 2).T
    sides = np.sign(np.outer(x, v) - np.outer(y, u))
    at_origin = ~points.any(axis=1)
    sides[:, at_origin] = tie_sign
    return (sides[sides.all(axis=1)] != signs).sum(axis=1).min()


def monomials(depths, degree):
    return [
        depths[:, 0] ** (total - power) * depths[:, 1] ** power
        for total in range(1, degree + 1)
        for power in range(total + 1)
    ]
