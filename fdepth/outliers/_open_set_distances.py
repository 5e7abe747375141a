"""How far a row lies from a class, in each view.

A distance is what a ridge regression on the class's own rows leaves unexplained. It is small along
the ways in which that class varies, and a training row's follows in closed form without it.
"""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from fdepth._core.splits import groups_of
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.depth._scores import filters, unobserved
from fdepth.functional.depth._scores.neighbours import count_others, neighbour_distances
from fdepth.functional.depth._scores.ridge import Ridge, fit_plain_ridge, ridge_distances
from fdepth.functional.depth._views import (
    VIEWS,
    Frame,
    channel_sizes,
    fit_frame,
    in_units,
    make_views,
    on_grid,
    standardize,
)
from fdepth.functional.training._continuation import finished_reference, unfinished, with_rows
from fdepth.outliers._calibration import FEWEST_ROWS
from fdepth.outliers._sample import Sample

_PENALTY = (0.0, 0.03)
_SINGLE_VIEWS = ("channels", "agreement", "duration")  # a distance over all features hides these
_NEAREST, _FARTHEST = 1e-6, 1e6  # in spreads; beyond these a ridge's distance may be rounding
_NEIGHBOURS = 3
_HANDICAP = 2.0  # in standard deviations


@dataclass
class CurveDistances:
    """Curves that represent the classes. An estimator stores ``vars(distances)``.

    The views are the filters, the five `VIEWS`, the worst of `_SINGLE_VIEWS`, and how large and
    how small each channel's range and greatest step are.
    """

    n_summed: ClassVar[int] = 1  # the filters judge slight differences best

    arguments: Floats
    values: Floats
    codes: Ints
    depth: MultiviewDepth  # of all classes together; it also holds the grid, units and frames
    end: float | None  # that of the training curves, unless they differ in length
    bank: filters.Filters
    ridges: list[list[Ridge]]  # by view and class

    @classmethod
    def fit(cls, basis: Sample, codes: Ints, seed: int) -> Self:
        curves, depth = basis.checked, basis.fit(MultiviewDepth(seed, views=_SINGLE_VIEWS))
        finished = finished_reference(curves, codes, depth.grid_points_, seed)
        end = None if finished is None else finished[1]
        bank = filters.fit_filters(depth._read(curves), None)[0]
        self = cls(curves.arguments.copy(), curves.values.copy(), codes, depth, end, bank, [])
        views = self._views(self._filled(curves, codes, self._missing(curves)))
        self.ridges = [_fit_ridges(points, codes, basis.groups) for points in views]
        return self

    def handicaps(self, partial: bool) -> Floats:
        """How far beyond the sum each view must be to count. Some need the whole curve."""
        if partial:
            return np.array([np.inf, *[2 * _HANDICAP] * len(VIEWS)])
        n_whole = 1 + 4 * self.values.shape[2]
        return np.array([np.inf, *[_HANDICAP] * len(VIEWS), *[2 * _HANDICAP] * n_whole])

    def members(self, code: int) -> Curves:
        return Curves(self.arguments, self.values)[_rows_for(self.codes, code)]

    def measure(self, curves: Curves, codes: Ints) -> tuple[Floats, Floats]:
        """The log distances (n, views) from the classes `codes`, and each curve's missing share."""
        found, shares, stop = [], [], 0
        for block in self.depth._blocks(curves):
            own, missing = codes[stop : (stop := stop + len(block))], self._missing(block)
            views = zip(self.ridges, self._views(self._filled(block, own, missing)), strict=True)
            by_view = [_log_distances(ridges, points, own) for ridges, points in views]
            single, sizes = -np.log(self.depth._depth(block)), self._log_sizes(block)
            found.append(np.column_stack([*by_view, single, sizes, -sizes]))
            shares.append(missing.mean(axis=1).max(axis=1))
        return np.concatenate(found), np.concatenate(shares)

    def completed(self, curves: Curves, codes: Ints) -> Curves:
        """The curves, filled. One that overruns the grid stays, so that it still shows that."""
        grid, missing = self.depth.grid_points_, self._missing(curves)
        firsts, lasts = curves.spans()
        is_within = (firsts.min(axis=1) >= grid[0]) & (lasts.max(axis=1) <= grid[-1])
        rows = np.flatnonzero(missing.any(axis=(1, 2)) & is_within)
        if len(rows) == 0:
            return curves
        values = self._filled(curves[rows], codes[rows], missing[rows])
        return with_rows(curves, rows, grid, values * self.depth._sizes_)

    def _log_sizes(self, curves: Curves) -> Floats:
        """Each channel's range and greatest step, (n, 2p), from the readings themselves."""
        values = in_units(curves.values, self.depth._sizes_)
        ranges = np.fmax.reduce(values, axis=1) - np.fmin.reduce(values, axis=1)
        steps = np.fmax.reduce(np.abs(np.diff(values, axis=1)), axis=1, initial=0)
        return np.log(np.hstack([ranges, steps]) + _NEAREST)

    def _missing(self, curves: Curves) -> Bools:
        """Where on the grid the training curves were observed, and these were not, (n, T, p)."""
        grid = self.depth.grid_points_
        if self.depth._handles_gaps:
            return unobserved.unobserved(curves, grid)
        stops = np.zeros(len(curves), bool)
        if self.end is not None:
            stops = unfinished(curves, grid[0], self.end)
        return stops[:, None, None] & (grid[:, None] > curves.spans()[1][:, None])

    def _filled(self, curves: Curves, codes: Ints, missing: Bools) -> Floats:
        """The values on the grid, with the `missing` ones taken from the classes `codes`."""
        values = in_units(on_grid(curves, self.depth.grid_points_), self.depth._sizes_)
        has_gaps = missing.any(axis=(1, 2))
        for code in np.unique(codes[has_gaps]):
            rows, donors = has_gaps & (codes == code), self.depth._read(self.members(code))
            values[rows] = unobserved.fill(donors, values[rows], missing[rows])
        return values

    def _views(self, values: Floats) -> list[Array]:
        by_filters = filters.filter_points(self.bank, values)
        return [by_filters, *standardize(make_views(values), self.depth._frames_)]


@dataclass
class PointDistances:
    """Points that represent the classes. An estimator stores ``vars(distances)``.

    The ridge's distance is like Mahalanobis's, and that to the neighbours follows a bent class.
    """

    n_summed: ClassVar[int] = 2

    points: Floats
    codes: Ints
    groups: Ints | None
    sizes: Floats
    frame: Frame
    ridges: list[Ridge]

    @classmethod
    def fit(cls, basis: Sample, codes: Ints, seed: int) -> Self:
        sizes = channel_sizes((points := basis.checked)[:, None])
        center, spreads = fit_frame(values := in_units(points[:, None], sizes))
        # By a robust spread alone, a coordinate that is mostly constant would drown the others.
        frame = center, np.maximum(spreads, values.std(axis=0))
        self = cls(points.copy(), codes, basis.groups, sizes, frame, [])
        self.ridges = _fit_ridges(self._standardized(points), codes, basis.groups)
        return self

    def handicaps(self, partial: bool) -> Floats:
        return np.full(self.n_summed, _HANDICAP / 2)

    def members(self, code: int) -> Floats:
        return self.points[_rows_for(self.codes, code)]

    def measure(self, points: Floats, codes: Ints) -> tuple[Floats, Floats]:
        """The log distances (n, 2) from the classes `codes`. Nothing of a point is missing."""
        points, near = self._standardized(points), np.empty(len(points))
        for code in np.unique(codes):
            own, rows = np.flatnonzero(self.codes == code), codes == code
            reference, groups = self._standardized(self.points[own]), _apart(self.groups, own)
            count = min(_NEIGHBOURS, count_others(len(own), groups))
            near[rows] = neighbour_distances(points[rows], reference, count, groups)[:, 0]
        found = _log_distances(self.ridges, points, codes), np.log(near + _NEAREST)
        return np.column_stack(found), np.zeros(len(points))

    def _standardized(self, points: Floats) -> Floats:
        return standardize([in_units(points[:, None], self.sizes)], [self.frame])[0]


def _rows_for(codes: Ints, code: int) -> Ints:
    """The rows of a class, or all rows if it has too few to show its spread."""
    rows = np.flatnonzero(codes == code)
    return rows if len(rows) >= FEWEST_ROWS else np.arange(len(codes))


def _apart(groups: Ints | None, rows: Ints) -> Ints | None:
    """The groups of a class's `rows`. If it lies within one, they are left out one by one."""
    own = groups_of(groups, rows)
    return own if own is not None and own.any() else None


def _fit_ridges(points: Array, codes: Ints, groups: Ints | None) -> list[Ridge]:
    points = points.clip(-_FARTHEST, _FARTHEST)
    classes = (np.flatnonzero(codes == code) for code in range(codes.max() + 1))
    return [fit_plain_ridge(points[rows], _PENALTY, _apart(groups, rows)) for rows in classes]


def _log_distances(ridges: list[Ridge], points: Array, codes: Ints) -> Floats:
    points, found = points.clip(-_FARTHEST, _FARTHEST), np.empty(len(points))
    for code in np.unique(codes):
        found[codes == code] = ridge_distances(ridges[code], points[codes == code])
    return np.log(found + _NEAREST)
