"""Where and how strongly curves respond to many short filters."""

import itertools

import numpy as np

from fdepth._core.typing import Array, Seed
from fdepth._core.validation import check_integer
from fdepth._kernels.filters import FILTER_LENGTH, pool_filters
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._sliding import SlidingTransform, spread_dilations

_WEIGHTS = np.array(
    [
        [2 if j in raised else -1 for j in range(FILTER_LENGTH)]
        for raised in itertools.combinations(range(FILTER_LENGTH), 3)
    ],
    np.float32,
)
_CLEARANCE = 1e-4  # of the curves' spread: rounding must not lift a tie over its threshold


class FilterTransform(SlidingTransform):
    """Describe each curve by where it responds strongly to many short, random filters.

    These features catch local shapes and textures at every scale, wherever they occur. A curve
    is read at evenly spaced arguments, as many as the training grid has, and standardized by the
    mean and the standard deviation of all training values.

    A filter has nine weights, three of 2 and six of -1, which are spaced by its dilation. It
    slides along the curve or, for half of the filters, along the curve's differences. Its
    threshold is its response at a random place of a random training curve. Each filter gives
    four features of the places at which the response exceeds the threshold: their share, the
    mean excess, their mean position (0.5 if there are none) and the share of their longest run.
    With several channels, a filter reads one of them or a sum of a few, with random signs.

    The filters are those of MiniRocket, and the summaries follow MultiRocket.

    Parameters
    ----------
    n_filters : int, default=4096
        The number of filters. Sets of 64 share a dilation, so a few hundred are needed to cover
        all scales.
    random_state : int, RandomState or Generator, optional
        Fixes the filters and their thresholds.

    Attributes
    ----------
    dilations_ : ndarray of shape (n_filters,)
        The distance between each filter's weights, in steps of the even grid.
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    ShapeletTransform : Compares curves with pieces of the training curves.
    LSEnsembleClassifier : Uses this space among others.

    References
    ----------
    Dempster, A., Schmidt, D. F. and Webb, G. I. (2021). MiniRocket: a very fast (almost)
    deterministic transform for time series classification. Proceedings of the 27th ACM SIGKDD
    Conference, 248-257. doi:10.1145/3447548.3467231

    Tan, C. W., Dempster, A., Bergmeir, C. and Webb, G. I. (2022). MultiRocket: multiple pooling
    operators and transformations for fast and effective time series classification. Data Mining
    and Knowledge Discovery 36, 1623-1646. doi:10.1007/s10618-022-00844-1

    Examples
    --------
    >>> from fdepth import FilterTransform, datasets
    >>> X, y = datasets.load_tecator(return_X_y=True)
    >>> filters = FilterTransform(500, random_state=0).fit(X)
    >>> filters.transform(X[:3]).shape
    (3, 2000)
    >>> list(filters.get_feature_names_out()[::500])
    ['filter0_share', 'filter0_excess', 'filter0_position', 'filter0_run']
    """

    _noun, _summaries = "filter", ("share", "excess", "position", "run")

    def __init__(self, n_filters: int = 4096, *, random_state: Seed = None) -> None:
        self.n_filters = n_filters
        self.random_state = random_state

    def _fit(self, curves: Curves) -> None:
        channels, rng = self._start(curves, check_integer("n_filters", self.n_filters, 1))
        banks, size = np.arange(len(self._mixes_)), len(self.grid_points_)
        self._orders_ = banks % 2 * (size > 1)
        self._dilations_ = spread_dilations(len(banks), size - 1, FILTER_LENGTH)
        is_padded = (banks // 2 % 2 == 0) | (size <= FILTER_LENGTH)
        self._pads_ = is_padded * self._dilations_ * (FILTER_LENGTH // 2)
        self._banks_ = np.empty((len(banks), 1 + FILTER_LENGTH, BANK), np.float32)
        for b, bank in enumerate(self._banks_):
            weights = _WEIGHTS[rng.permutation(len(_WEIGHTS))[:BANK]]
            rows, places = rng.integers(len(curves), size=BANK), rng.random((BANK, 1))
            windows = self._windows(b, channels, rows, places, FILTER_LENGTH)[:, 0]
            bank[0], bank[1:] = (windows * weights).sum(axis=1) + _CLEARANCE, weights.T
        self.dilations_ = np.repeat(self._dilations_, BANK)[: self._n_patterns_]

    def _slide(self, channels: Array, out: Array) -> None:
        mixes, orders, pads, dilations, banks = self._plan(self._orders_)
        pool_filters(channels, mixes, orders, pads, dilations, banks, out)
