"""Which training curves are so grossly outlying that a classifier is better off without them."""

import numpy as np
from scipy.spatial.distance import cdist

from fdepth._core.sampling import draw_rows
from fdepth._core.typing import Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._views import (
    channel_sizes,
    fit_frame,
    in_units,
    make_views,
    on_grid,
    standardize,
    summarize_distances,
)

_FEWEST_CURVES = 8  # fewer say too little about what is usual
_REFERENCE_CURVES = 256
_BLOCK_VALUES = 2**21
_NEIGHBOUR_SHARE = 0.2  # curves with one fault vouch for each other only if they are this many
_GROSS = 4.0  # times the usual distance
_SURELY_GROSS = 10.0
_QUARTILE_STEPS = 6  # four standard deviations of a log-normal law
_LEAST_DISTANCE = 0.5  # in spreads; among copies of a few curves the usual distance is 0
_THIN = 0.9  # of the usual number of readings
_SMALLEST_MODE = 3
_MODE_CONTRAST = 10.0  # a mode is so many times more frequent in its class than in the others


def gross_outliers(curves: Curves, codes: Ints, seed: int) -> Bools:
    """Mark the curves that, in some view, lie several times farther out than is usual.

    A class keeps at least half of its curves, and at least two. Curves that resemble each other
    and belong to one class are a mode of it, whereas a fault strikes regardless of the class.
    """
    if len(curves) < _FEWEST_CURVES:
        return np.zeros(len(curves), dtype=bool)
    screen = _Screen(curves, seed)
    distances = screen.distances()
    limits = _limits(distances)
    classes = [np.flatnonzero(codes == code) for code in np.unique(codes)]
    owns = [np.quantile(distances[rows], 0.5, axis=0, method="lower") for rows in classes]
    gross = np.zeros(len(curves), dtype=bool)
    for rows, own in zip(classes, owns, strict=True):
        gross[rows] = (distances[rows] > np.maximum(limits, _GROSS * own)).any(axis=1)
    if gross.sum() >= _SMALLEST_MODE:
        gross[gross] = ~_in_modes(screen, np.flatnonzero(gross), codes, distances, seed)
    for rows, own in zip(classes, owns, strict=True):
        if (own > limits).any():  # the distance of a class apart would hide its faults
            gross[rows] |= gross_outliers(curves[rows], codes[rows], seed)
        gross[rows] &= (~gross[rows]).sum() >= max(2, len(rows) / 2)
    return gross


def _limits(distances: Floats) -> Floats:
    """The distance in each view beyond which a curve is gross; wider where curves differ much."""
    low, usual = np.quantile(np.maximum(distances, _LEAST_DISTANCE), [0.25, 0.5], axis=0)
    return usual * np.clip((usual / low) ** _QUARTILE_STEPS, _GROSS, _SURELY_GROSS)


class _Screen:
    """The views of a sample, standardized by a bounded random part of it."""

    def __init__(self, curves: Curves, seed: int) -> None:
        self.curves, self.grid = curves, curves.common_grid()
        chosen = curves[draw_rows(len(curves), _REFERENCE_CURVES, seed)]
        values = on_grid(chosen, self.grid)
        self.sizes = channel_sizes(values)
        values = in_units(values, self.sizes)
        self.median = np.median(values, axis=0)
        self.n_readings = np.median(_count_readings(chosen), axis=0)
        views = make_views(values)
        self.frames = [fit_frame(view) for view in views]
        self.reference = standardize(views, self.frames)

    def blocks(self, rows: Ints) -> list[Ints]:
        return np.array_split(
            rows, min(len(rows), 1 + len(rows) * self.median.size // _BLOCK_VALUES)
        )

    def points(self, rows: Ints) -> tuple[list[Floats], Bools]:
        """The curves in each view, and which of them have unusually few readings."""
        curves = self.curves[rows]
        values = in_units(on_grid(curves, self.grid), self.sizes)
        thin = (_count_readings(curves) < _THIN * self.n_readings).any(axis=1)
        views = make_views(values)
        if thin.any():  # the straight lines across gaps are no fault of the curve
            read = np.where(_is_read(curves[thin], self.grid), values[thin], self.median)
            views[0][thin] = make_views(read)[0]
        return standardize(views, self.frames), thin

    def distances(self) -> Floats:
        """(n, views): how far each curve must reach to take in a fifth of the others."""
        rank = max(2, int(_NEIGHBOUR_SHARE * (len(self.reference[0]) - 1)))

        def reach(distances: Floats) -> Floats:
            return np.partition(distances, rank, axis=1)[:, rank]

        found = []
        for rows in self.blocks(np.arange(len(self.curves))):
            points, thin = self.points(rows)
            pairs = zip(points, self.reference, strict=True)
            block = np.column_stack([summarize_distances(*pair, reach) for pair in pairs])
            block[thin, 1:] /= _GROSS  # gaps distort every view but the values
            found.append(block)
        return np.concatenate(found)


def _in_modes(screen: _Screen, suspects: Ints, codes: Ints, distances: Floats, seed: int) -> Bools:
    """Which suspects have close companions in their class, and hardly any like them elsewhere."""
    chosen = suspects[draw_rows(len(suspects), _REFERENCE_CURVES, seed)]
    companions, sizes, limits = screen.points(chosen)[0], np.bincount(codes), _limits(distances)
    found = []
    for rows in screen.blocks(suspects):
        pairs = zip(screen.points(rows)[0], companions, strict=True)
        between = np.stack([cdist(*pair) for pair in pairs], axis=2)
        classmates, size = codes[rows, None] == codes[chosen], sizes[codes[rows]]
        own = (classmates & (between <= limits).all(axis=2)).sum(axis=1)
        # Curves of other classes with the same fault are near only as seen from the bulk.
        each, worst = np.arange(len(rows)), (distances[rows] / limits).argmax(axis=1)
        alike = between[each, :, worst] <= distances[rows, worst][:, None] / 2
        foreign = (alike & ~classmates).sum(axis=1)
        concentrated = own * (len(codes) - size) >= _MODE_CONTRAST * foreign * size
        found.append((own >= _SMALLEST_MODE) & concentrated)
    return np.concatenate(found)


def _count_readings(curves: Curves) -> Ints:
    return (~np.isnan(curves.values)).sum(axis=1)


def _is_read(curves: Curves, grid: Floats) -> Bools:
    """(n, T, p): whether a grid point is the nearest one to some reading."""
    rows, columns, channels = np.nonzero(~np.isnan(curves.values))
    arguments = np.broadcast_to(curves.arguments, curves.values.shape[:2])[rows, columns]
    read = np.zeros((len(curves), len(grid), curves.n_channels), dtype=bool)
    read[rows, np.searchsorted((grid[:-1] + grid[1:]) / 2, arguments), channels] = True
    return read
