"""Which training curves are so grossly outlying that a classifier is better off without them."""

import numpy as np
from scipy.spatial.distance import cdist

from fdepth._core.sampling import draw_rows
from fdepth._core.typing import Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._scores.unobserved import unobserved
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


class Trimmer:
    """Finds the curves that, in some view, lie several times farther out than is usual.

    A sample sets the standard, and `gross` marks its own such curves. Any other curve is then
    judged alone, so the verdict cannot depend on the order of the rows.

    A class keeps at least half of its curves, and at least two. Curves that resemble each other
    and belong to one class are a mode of it, whereas a fault strikes regardless of the class.
    """

    def __init__(self, curves: Curves, codes: Ints, seed: int) -> None:
        self.gross, self.sizes = np.zeros(len(curves), dtype=bool), np.bincount(codes)
        self.screen = _Screen(curves, seed) if len(curves) >= _FEWEST_CURVES else None
        if self.screen is None:
            return
        distances = self.screen.distances(curves)
        self.limits, owns = _limits(distances), np.zeros((len(self.sizes), distances.shape[1]))
        for code in np.unique(codes):
            owns[code] = np.quantile(distances[codes == code], 0.5, axis=0, method="lower")
        self.class_limits = np.maximum(self.limits, _GROSS * owns)
        suspects = np.flatnonzero((distances > self.class_limits[codes]).any(axis=1))
        chosen = suspects[draw_rows(len(suspects), _REFERENCE_CURVES, seed)]
        self.suspects = self.screen.points(curves[chosen])[0] if len(chosen) else []
        self.suspect_codes = codes[chosen]
        # The distance of a class apart would hide its faults.
        self.apart = {
            code: Trimmer(curves[codes == code], codes[codes == code], seed)
            for code in np.flatnonzero((owns > self.limits).any(axis=1))
        }
        self.gross = self._far(self.screen, curves, codes, distances)
        for code, trimmer in self.apart.items():
            self.gross[codes == code] |= trimmer.gross
        left = np.bincount(codes[~self.gross], minlength=len(self.sizes))
        self.is_spared = left < np.maximum(2, self.sizes / 2)
        self.gross &= ~self.is_spared[codes]

    def __call__(self, curves: Curves, codes: Ints) -> Bools:
        """Mark the gross ones among curves that were not in the sample."""
        if self.screen is None or len(curves) == 0:
            return np.zeros(len(curves), dtype=bool)
        gross = self._far(self.screen, curves, codes, self.screen.distances(curves))
        for code, trimmer in self.apart.items():
            gross[codes == code] |= trimmer(curves[codes == code], codes[codes == code])
        return gross & ~self.is_spared[codes]

    def _far(self, screen: "_Screen", curves: Curves, codes: Ints, distances: Floats) -> Bools:
        far = np.any(distances > self.class_limits[codes], axis=1)
        if far.any() and len(self.suspect_codes) >= _SMALLEST_MODE:
            for rows in screen.blocks(np.flatnonzero(far)):
                points = screen.points(curves[rows])[0]
                far[rows] = ~self._in_modes(points, codes[rows], distances[rows])
        return far

    def _in_modes(self, points: list[Floats], codes: Ints, distances: Floats) -> Bools:
        """Which curves have close companions in their class, and hardly any like them elsewhere."""
        between = np.stack([cdist(*pair) for pair in zip(points, self.suspects, strict=True)], 2)
        classmates, size = codes[:, None] == self.suspect_codes, self.sizes[codes]
        own = (classmates & (between <= self.limits).all(axis=2)).sum(axis=1)
        # Curves of other classes with the same fault are near only as seen from the bulk.
        each, worst = np.arange(len(codes)), (distances / self.limits).argmax(axis=1)
        alike = between[each, :, worst] <= distances[each, worst][:, None] / 2
        foreign = (alike & ~classmates).sum(axis=1)
        concentrated = own * (self.sizes.sum() - size) >= _MODE_CONTRAST * foreign * size
        return (own >= _SMALLEST_MODE) & concentrated


def _limits(distances: Floats) -> Floats:
    """The distance in each view beyond which a curve is gross; wider where curves differ much."""
    low, usual = np.quantile(np.maximum(distances, _LEAST_DISTANCE), [0.25, 0.5], axis=0)
    return usual * np.clip((usual / low) ** _QUARTILE_STEPS, _GROSS, _SURELY_GROSS)


class _Screen:
    """The views of a sample, standardized by a bounded random part of it."""

    def __init__(self, curves: Curves, seed: int) -> None:
        self.grid = curves.common_grid()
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

    def points(self, curves: Curves) -> tuple[list[Floats], Bools]:
        """The curves in each view, and which of them have unusually few readings."""
        values = in_units(on_grid(curves, self.grid), self.sizes)
        thin = (_count_readings(curves) < _THIN * self.n_readings).any(axis=1)
        views = make_views(values)
        if thin.any():  # the straight lines across gaps are no fault of the curve
            read = np.where(unobserved(curves[thin], self.grid), self.median, values[thin])
            views[0][thin] = make_views(read)[0]
        return standardize(views, self.frames), thin

    def distances(self, curves: Curves) -> Floats:
        """(n, views): how far each curve must reach to take in a fifth of the others."""
        rank = max(2, int(_NEIGHBOUR_SHARE * (len(self.reference[0]) - 1)))

        def reach(distances: Floats) -> Floats:
            return np.partition(distances, rank, axis=1)[:, rank]

        found = []
        for rows in self.blocks(np.arange(len(curves))):
            points, thin = self.points(curves[rows])
            pairs = zip(points, self.reference, strict=True)
            block = np.column_stack([summarize_distances(*pair, reach) for pair in pairs])
            block[thin, 1:] /= _GROSS  # gaps distort every view but the values
            found.append(block)
        return np.concatenate(found)


def _count_readings(curves: Curves) -> Ints:
    return (~np.isnan(curves.values)).sum(axis=1)
