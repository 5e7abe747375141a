"""How closely curves match pieces of the training curves."""

import numpy as np

from fdepth._core.typing import Array, Seed
from fdepth._core.validation import check_integer
from fdepth._kernels.shapelets import SHAPELET_LENGTH, match_shapelets
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._sliding import (
    SlidingTransform,
    spread_dilations,
    standardized_windows,
)

_N_TRIALS, _MATCHES = 40, 3  # the third least of 40 random distances is about their 7% quantile
_CLEARANCE = 1e-3  # rounding must not decide whether a tie with the threshold is a match


class ShapeletTransform(SlidingTransform):
    """Describe each curve by how closely it matches random pieces of the training curves.

    These features catch a characteristic shape, wherever it occurs. A curve is read at evenly
    spaced arguments, as many as the training grid has, and standardized by the mean and the
    standard deviation of all training values.

    A shapelet is eleven values of a training curve, spaced by its dilation. It is compared with
    every such window of a curve by the sum of absolute differences. For three shapelets in four,
    both are first brought to mean 0 and standard deviation 1, so that only their shapes count.
    Each shapelet gives three features: the least distance, the position of that window between
    0 and 1, and the share of windows that match. A window matches if it is closer than about 93%
    of those of a random training curve. With several channels, a shapelet reads one of them or a
    sum of a few, with random signs.

    This follows the random dilated shapelet transform, but needs no labels. A training curve
    matches its own shapelets perfectly, so fit the transformer inside any cross-validation.

    Parameters
    ----------
    n_shapelets : int, default=2048
        The number of shapelets. Sets of 64 share a dilation, so a few hundred are needed to
        cover all scales.
    random_state : int, RandomState or Generator, optional
        Fixes the pieces that are cut.

    Attributes
    ----------
    dilations_ : ndarray of shape (n_shapelets,)
        The distance between each shapelet's values, in steps of the even grid.
    sources_ : ndarray of shape (n_shapelets,)
        The row of the training curve from which each shapelet was cut.
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    FilterTransform : Summarises the responses to many short filters.
    LSEnsembleClassifier : Uses this space among others.

    References
    ----------
    Guillaume, A., Vrain, C. and Elloumi, W. (2022). Random dilated shapelet transform: a new
    approach for time series shapelets. In Pattern Recognition and Artificial Intelligence,
    Springer. doi:10.1007/978-3-031-09037-0_53

    Examples
    --------
    >>> from fdepth import ShapeletTransform, datasets
    >>> X, y = datasets.load_tecator(return_X_y=True)
    >>> shapelets = ShapeletTransform(500, random_state=0).fit(X)
    >>> list(shapelets.get_feature_names_out()[::500])
    ['shapelet0_distance', 'shapelet0_position', 'shapelet0_matches']
    >>> bool(shapelets.transform(X)[shapelets.sources_[0], 0] < 0.01)
    True
    """

    _noun, _summaries = "shapelet", ("distance", "position", "matches")

    def __init__(self, n_shapelets: int = 2048, *, random_state: Seed = None) -> None:
        self.n_shapelets = n_shapelets
        self.random_state = random_state

    def _fit(self, curves: Curves) -> None:
        channels, rng = self._start(curves, check_integer("n_shapelets", self.n_shapelets, 1))
        banks, size = np.arange(len(self._mixes_)), len(self.grid_points_)
        self._orders_ = np.zeros_like(banks)
        self._normalized_ = banks % 4 != 2
        self._dilations_ = spread_dilations(len(banks), size, SHAPELET_LENGTH)
        self._pads_ = np.full_like(banks, max(0, SHAPELET_LENGTH - size + 1) // 2)
        self._banks_ = np.empty((len(banks), 1 + SHAPELET_LENGTH, BANK), np.float32)
        sources, judges = rng.integers(len(curves), size=(2, len(banks), BANK))
        for b, bank in enumerate(self._banks_):
            pieces = self._pieces(b, channels, sources[b], rng.random((BANK, 1)))
            trials = self._pieces(b, channels, judges[b], rng.random((BANK, _N_TRIALS)))
            distances = np.sort(np.einsum("...j->...", np.abs(trials - pieces)), axis=1)
            bank[0], bank[1:] = distances[:, _MATCHES - 1] + _CLEARANCE, pieces[:, 0].T
        self.dilations_ = np.repeat(self._dilations_, BANK)[: self._n_patterns_]
        self.sources_ = sources.ravel()[: self._n_patterns_]

    def _pieces(self, bank: int, channels: Array, rows: Array, places: Array) -> Array:
        windows = self._windows(bank, channels, rows, places, SHAPELET_LENGTH)
        return standardized_windows(windows) if self._normalized_[bank] else windows

    def _slide(self, channels: Array, out: Array) -> None:
        mixes, normalized, pads, dilations, banks = self._plan(self._normalized_)
        match_shapelets(channels, mixes, normalized, pads, dilations, banks, out)
