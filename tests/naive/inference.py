"""Extreme rank length depth and the test between classes, straight from their definitions."""

import itertools

import numpy as np


def extreme_rank_depth(sample, curve):
    def sorted_ranks(f):
        ranks = []
        for value, column in zip(f.ravel(), sample.reshape(len(sample), -1).T, strict=True):
            from_below = (column < value).sum() + ((column == value).sum() + 1) / 2
            ranks.append(min(from_below, len(sample) + 1 - from_below))
        return sorted(ranks)

    own = sorted_ranks(curve)
    return np.mean([sorted_ranks(other) <= own for other in sample])


def welch(column, is_member):
    seen = ~np.isnan(column)
    parts = column[seen & is_member], column[seen & ~is_member]
    if min(map(len, parts)) == 0 or np.ptp(column[seen]) == 0:
        return 0.0
    sizes = np.array([len(x) for x in parts])
    variances = (sizes * [x.var() for x in parts] + column[seen].var()) / sizes**2
    t = (parts[0].mean() - parts[1].mean()) / np.sqrt(variances.sum())
    df = variances.sum() ** 2 / (variances**2 / sizes).sum()
    return np.sqrt(df * np.log(1 + t**2 / df))


def exact_p_value(values, y, strata):
    """Over all labellings that keep each stratum's labels, for rows in the order of `strata`."""
    blocks = [strata == stratum for stratum in np.unique(strata)]
    centred = np.vstack([values[rows] - np.nanmean(values[rows], axis=0) for rows in blocks])

    def peak(labels):
        return max(welch(column, labels == label) for column in centred.T for label in set(y))

    choices = itertools.product(*(set(itertools.permutations(y[rows])) for rows in blocks))
    return np.mean([peak(np.concatenate(choice)) >= peak(y) - 1e-9 for choice in choices])
