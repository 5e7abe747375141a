"""Halfspace and simplicial depth of integer points, from the definitions and without rounding."""

from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from math import comb

import numpy as np


def _vectors(sample, point):
    return [tuple(int(x) - int(z) for x, z in zip(row, point, strict=True)) for row in sample]


@cache
def _balance(vectors):
    """Whether the vectors have one linear relation only, and all its weights are positive."""
    rows = [[Fraction(x) for x in row] for row in zip(*vectors, strict=True)]
    last = len(vectors) - 1
    for k in range(last):
        lead = next((i for i in range(k, len(rows)) if rows[i][k]), None)
        if lead is None:
            return False
        rows[k], rows[lead] = rows[lead], rows[k]
        rows[k] = [x / rows[k][k] for x in rows[k]]
        rows = [
            row if i == k else [x - row[k] * y for x, y in zip(row, rows[k], strict=True)]
            for i, row in enumerate(rows)
        ]
    return all(row[last] < 0 for row in rows[:last]) and not any(row[last] for row in rows[last:])


def _minimal_holders(sample, point):
    """The minimal subsets whose hull holds the point; by Caratheodory, d + 1 points suffice."""
    vectors = _vectors(sample, point)
    return [
        set(subset)
        for size in range(1, len(point) + 2)
        for subset in combinations(range(len(vectors)), size)
        if _balance(tuple(vectors[i] for i in subset))
    ]


def halfspace_depth(sample, point):
    """The smallest share of the sample without which the point is outside the hull."""
    holders, n = _minimal_holders(sample, point), len(sample)
    for size in range(n + 1):
        for removed in combinations(range(n), size):
            if not any(holder.isdisjoint(removed) for holder in holders):
                return size / n
    raise AssertionError("the empty set holds no point")


def simplicial_depth(sample, point):
    """The share of the subsets of d + 1 points whose hull holds the point."""
    holders, n, size = _minimal_holders(sample, point), len(sample), len(point) + 1
    simplices = map(set, combinations(range(n), size))
    return sum(any(holder <= simplex for holder in holders) for simplex in simplices) / comb(
        n, size
    )


def halfspace_depth_in_space(sample, point):
    """For d = 3 and larger n: count in every cell that touches a corner of the normals' sphere."""
    vectors = np.array(_vectors(sample, point))
    lines = np.unique(np.vstack([vectors, np.eye(3, dtype=int)]), axis=0)
    fewest = len(vectors)
    for first, second in permutations(lines, 2):
        corner = np.cross(first, second)
        if corner.any():
            # From the corner, a small step along the edge and a smaller one off it.
            for along, off in product((-1, 1), repeat=2):
                signs = vectors @ corner
                for step in (along * np.cross(first, corner), off * first):
                    signs = np.where(signs == 0, vectors @ step, signs)
                fewest = min(fewest, (signs >= 0).sum())
    return fewest / len(vectors)
