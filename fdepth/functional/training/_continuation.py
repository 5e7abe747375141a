"""Continuing an unfinished curve by what the finished training curves suggest."""

from dataclasses import replace

import numpy as np

from fdepth._core.sampling import balanced_rows
from fdepth._core.typing import Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves

_MOST_CURVES, _LEAST_CURVES, _MOST_VALUES = 200, 20, 2**20  # of the reference that a model keeps
_FEWEST_CURVES = 5  # fewer have no covariance to speak of
_JITTER = 0.02  # of the interval; finished curves end within this of its end
_MOST_SHORT, _LEAST_FINISHED = 0.05, 0.9  # of each class, and of all training curves
_RIDGES = np.logspace(-5, 2, 8)  # in units of the mean eigenvalue


def finished_reference(
    curves: Curves, codes: Ints, grid: Floats, seed: int
) -> tuple[Floats, float] | None:
    """Some finished training curves on the grid, and their earliest end; None if lengths differ.

    An odd training curve may be unfinished itself, unless short ones gather in some class.
    """
    ends = curves.spans()[1].min(axis=1)
    counts = (~np.isnan(curves.values)).sum(axis=1).min(axis=1)
    is_short = ends < grid[-1] - _JITTER * np.ptp(grid)
    # Where readings are lost here and there, the last one or two may be lost as well.
    if np.count_nonzero(counts < np.searchsorted(grid, ends, "right")) > is_short.sum():
        is_short &= ends < grid[-3:][0]
    is_common = np.bincount(codes, is_short) > np.maximum(1, _MOST_SHORT * np.bincount(codes))
    rows = np.flatnonzero(~is_short)
    if len(rows) < max(_FEWEST_CURVES, _LEAST_FINISHED * len(curves)) or is_common.any():
        return None
    size = np.clip(_MOST_VALUES // (len(grid) * curves.n_channels), _LEAST_CURVES, _MOST_CURVES)
    chosen = curves[rows[balanced_rows(codes[rows], int(size), seed)]]
    return chosen.values_at(grid), float(ends[rows].min())


def unfinished(curves: Curves, start: float, end: float) -> Bools:
    """Which curves have a channel that stops after `start`, but a step or more before `end`."""
    firsts, lasts = curves.spans()
    if lasts.min() >= end:
        return np.zeros(len(curves), bool)
    steps = (lasts - firsts) / np.maximum((~np.isnan(curves.values)).sum(axis=1) - 1, 1)
    slack = np.minimum(steps / 2, _JITTER * (end - start))
    return np.any(lasts < end - slack, axis=1) & np.all(lasts >= start, axis=1)


def continued(curves: Curves, rows: Ints, grid: Floats, reference: Floats) -> Curves:
    """`curves` with their unfinished `rows` on the whole grid."""
    part = curves[rows]
    values, counts = part.values_at(grid), np.searchsorted(grid, part.spans()[1], "right")
    endings, which = np.unique(counts, axis=0, return_inverse=True)
    for number, ending in enumerate(endings):
        rule = _Rule(reference, ending)
        for row in np.flatnonzero(which.ravel() == number):  # BLAS would round a batch differently
            rule.complete(values[row])
    return with_rows(curves, rows, grid, values)


class _Rule:
    """The conditional mean of the rest, given the first `counts` grid values of each channel.

    With a covariance that is shrunk towards the identity, that is a ridge regression.
    """

    def __init__(self, reference: Floats, counts: Ints) -> None:
        n, size, p = reference.shape
        self.mean = reference.mean(axis=0)
        spreads = (reference - self.mean).std(axis=(0, 1))
        self.units = np.where(spreads > 0, spreads, 1)
        self.centred = (reference - self.mean) / self.units
        self.is_seen, self.ends = np.arange(size)[:, None] < counts, (counts - 1, np.arange(p))
        self.seen, rest = self.centred[:, self.is_seen], self.centred[:, ~self.is_seen]
        variances, axes = np.linalg.eigh(self.seen @ self.seen.T)
        variances, rest_products = variances.clip(0), rest @ rest.T

        def left_out(ridge: float) -> Floats:
            """The matrix that turns the reference into its leave-one-out residuals."""
            maker = np.eye(n) - 1 / n - (axes * (variances / (variances + ridge))) @ axes.T
            return maker / np.maximum(maker.diagonal(), 1e-12)[:, None]

        ridges = (variances.mean() or 1.0) * _RIDGES
        ridge = ridges[np.argmin([np.vdot(m @ rest_products, m) for m in map(left_out, ridges)])]
        self.inverse = (axes / (variances + ridge)) @ axes.T
        # Few curves cannot match the last reading. What they miss lingers as it does for them.
        misses = np.tensordot(left_out(ridge), self.centred, 1)
        last = misses[:, *self.ends]
        carried = np.einsum("itc,ic->tc", misses, last) / np.maximum((last**2).sum(axis=0), 1e-300)
        self.carried = np.minimum.accumulate(np.where(self.is_seen, 1, carried.clip(0, 1)))

    def complete(self, curve: Floats) -> None:
        """Overwrite the unseen part of one curve, (T, p)."""
        own = (curve - self.mean) / self.units
        guess = np.tensordot(self.inverse @ (self.seen @ own[self.is_seen]), self.centred, 1)
        guess += self.carried * (own - guess)[self.ends]
        curve[~self.is_seen] = (self.mean + self.units * guess)[~self.is_seen]


def with_rows(curves: Curves, rows: Ints, grid: Floats, values: Floats) -> Curves:
    if np.array_equal(curves.arguments, grid[None]):
        arguments, table = curves.arguments, curves.values.copy()
    else:
        n, size, p = curves.values.shape
        width = max(size, len(grid))
        arguments, table = np.full((n, width), np.nan), np.full((n, width, p), np.nan)
        arguments[:, :size], table[:, :size] = curves.arguments, curves.values
        arguments[rows], table[rows] = np.nan, np.nan
        arguments[rows, : len(grid)] = grid
        if n == 1:  # a lone row of arguments is a shared grid, which has no padding
            arguments, table = grid[None], table[:, : len(grid)]
    table[rows, : len(grid)] = values
    return replace(curves, arguments=arguments, values=table)
