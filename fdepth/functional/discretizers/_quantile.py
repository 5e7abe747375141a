"""Quantiles of curves and of their differences, interval by interval."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Floats, Ints
from fdepth._core.validation import check_integer
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._base import Discretizer

_N_LAGS = 6
_LONGEST_LAG = 1 / 6  # of the grid: a second difference then spans half of the curve


class IntervalQuantileTransform(Discretizer):
    r"""Describe each curve by quantiles of its values and differences on equal intervals.

    A quantile does not say where in its interval a value occurs, so these features catch shapes
    that move in time, which the averages of :class:`LSTransform` blur.

    A curve is read at T evenly spaced arguments, as many as the training grid has. With
    :math:`a` its moving average over :math:`h` of these values, each lag :math:`h` gives the
    first and second differences

    .. math:: a_{t+h} - a_t, \qquad a_{t+2h} - 2 a_{t+h} + a_t .

    The values and each series of differences are cut into intervals of equal length, which
    overlap slightly where the length does not divide. A series that needs more than T values is
    left out. The features are in the curves' units.

    Parameters
    ----------
    n_intervals : int, default=4
        The number of intervals into which each series is cut.
    n_quantiles : int, default=5
        Evenly spaced from an interval's minimum to its maximum. A single one is the median.
    lags : sequence of int, optional
        In steps of the even grid, at most T / 2. By default up to six, in geometric progression
        from 1 to T / 6. An empty sequence gives the quantiles of the values alone.

    Attributes
    ----------
    lags_ : ndarray of int
        The lags in use.
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    LSTransform : Averages of a curve and of its slope.
    LSEnsembleClassifier : Uses this space among others.

    References
    ----------
    Dempster, A., Schmidt, D. F. and Webb, G. I. (2024). QUANT: a minimalist interval method for
    time series classification. Data Mining and Knowledge Discovery 38, 2377-2402.
    doi:10.1007/s10618-024-01036-9

    Examples
    --------
    >>> from fdepth import IntervalQuantileTransform
    >>> early_and_late_peak = [[0, 4, 0, 0, 0, 0], [0, 0, 0, 4, 0, 0]]
    >>> quantiles = IntervalQuantileTransform(n_intervals=1, n_quantiles=2, lags=[1])
    >>> quantiles.fit_transform(early_and_late_peak)
    array([[ 0.,  4., -4.,  4., -8.,  4.],
           [ 0.,  4., -4.,  4., -8.,  4.]])
    >>> list(quantiles.get_feature_names_out()[:3])
    ['value_interval0_q0', 'value_interval0_q1', 'diff1_lag1_interval0_q0']
    """

    def __init__(
        self, n_intervals: int = 4, n_quantiles: int = 5, *, lags: Sequence[int] | None = None
    ) -> None:
        self.n_intervals = n_intervals
        self.n_quantiles = n_quantiles
        self.lags = lags

    def _fit(self, curves: Curves) -> None:
        check_integer("n_intervals", self.n_intervals, 1)
        check_integer("n_quantiles", self.n_quantiles, 1)
        size = len(self.grid_points_)
        self.lags_ = default_lags(size) if self.lags is None else _check_lags(self.lags, size)

    def _features(self, curves: Curves) -> Floats:
        grid = np.linspace(*self.interval_, len(self.grid_points_))
        layout = int(self.n_intervals), int(self.n_quantiles)
        width = count_series(len(grid), self.lags_) * layout[0] * layout[1] * curves.n_channels
        out = np.empty((len(curves), width))

        def fill(start: int, stop: int) -> None:
            values = curves[start:stop].values_at(grid)
            (out[start:stop],) = quantile_features(values, self.lags_, [layout])

        for_blocks(fill, len(curves), 2e-7 * len(grid) * curves.n_channels)
        return out

    def _feature_names(self) -> list[str]:
        differences = _differences(len(self.grid_points_), self.lags_)
        return [
            f"{series}_interval{interval}_q{level:g}"
            for series in ["value", *(f"diff{order}_lag{lag}" for lag, order in differences)]
            for interval in range(self.n_intervals)
            for level in _levels(self.n_quantiles)
        ]


def default_lags(size: int) -> Ints:
    """Lags for a grid of `size` points."""
    lags = max(1, size * _LONGEST_LAG) ** (np.arange(_N_LAGS) / (_N_LAGS - 1))
    return np.unique(lags.round().astype(np.int64))


def count_series(size: int, lags: Ints) -> int:
    """How many series of a channel are summarised: its values and their differences."""
    return 1 + len(_differences(size, lags))


def quantile_features(
    values: Floats, lags: Ints, layouts: Sequence[tuple[int, int]]
) -> list[Floats]:
    """For each (intervals, quantiles) in `layouts`, the features of even samples, (n, T, p)."""
    with np.errstate(over="ignore", invalid="ignore"):
        series = list(_series(np.ascontiguousarray(values.transpose(0, 2, 1)), lags))
        sizes = tuple(part.shape[2] for part in series)
        joined = np.concatenate([*series, np.full((*series[0].shape[:2], 1), np.inf)], axis=2)
        features = [_interval_quantiles(joined, sizes, *layout) for layout in layouts]
    if not all(np.isfinite(block).all() for block in features):
        raise ValueError("The curves' differences overflow. Divide their values by a constant.")
    return features


def _check_lags(lags: Sequence[int], size: int) -> Ints:
    if np.ndim(lags) != 1:
        raise ValueError(f"lags must be None or a sequence of integers; got {lags!r}.")
    checked = np.unique(np.array([check_integer("Each lag", lag, 1) for lag in lags], np.int64))
    if (2 * checked > size).any():
        raise ValueError(
            f"A lag of {checked[-1]} needs curves of at least {2 * checked[-1]} points, but "
            f"these have {size}. Choose shorter lags, or lags=None."
        )
    return checked


def _differences(size: int, lags: Ints) -> list[tuple[int, int]]:
    """Each (lag, order) for which the grid is long enough."""
    return [(lag, order) for lag in lags.tolist() for order in (1, 2) if (order + 1) * lag <= size]


def _series(values: Floats, lags: Ints) -> Iterator[Floats]:
    """`values`, (n, p, T), and then each series of differences."""
    yield values
    series = values
    sums = np.zeros((*values.shape[:2], values.shape[2] + 1))
    np.cumsum(values - values[..., :1], axis=2, out=sums[..., 1:])  # a level would cost digits
    for lag, order in _differences(values.shape[2], lags):
        if order == 1:
            series = values if lag == 1 else (sums[..., lag:] - sums[..., :-lag]) / lag
        series = series[..., lag:] - series[..., :-lag]
        yield series


def _interval_quantiles(
    joined: Floats, sizes: tuple[int, ...], n_intervals: int, n_quantiles: int
) -> Floats:
    """Of series of the given `sizes` that lie end to end in `joined`, followed by infinity."""
    intervals, below, above, fraction = _positions(sizes, n_intervals, n_quantiles)
    ordered = joined.take(intervals, axis=2)
    ordered.sort()
    ordered = ordered.reshape(*joined.shape[:2], -1)
    lower = ordered.take(below, axis=2)
    quantiles = lower + fraction * (ordered.take(above, axis=2) - lower)
    return quantiles.transpose(0, 2, 1).reshape(len(joined), -1)


@functools.lru_cache(maxsize=16)
def _positions(
    sizes: tuple[int, ...], n_intervals: int, n_quantiles: int
) -> tuple[Ints, Ints, Ints, Floats]:
    """Each interval's indices; the ranks on either side of each quantile; its place between.

    The index -1 fills short intervals, so that one sort serves all. Ranks run through all of them.
    """
    intervals = np.full((len(sizes), n_intervals, -(-max(sizes) // n_intervals)), -1)
    ranks = np.empty((len(sizes), n_intervals, n_quantiles))
    for i, size in enumerate(sizes):
        length = -(-size // n_intervals)
        starts = np.linspace(0, size - length, n_intervals).round().astype(np.int64)
        intervals[i, :, :length] = sum(sizes[:i]) + starts[:, None] + np.arange(length)
        ranks[i] = _levels(n_quantiles) * (length - 1)
    firsts = np.repeat(np.arange(0, intervals.size, intervals.shape[2]), n_quantiles)
    below, above = (rounded(ranks.ravel()).astype(np.int64) for rounded in (np.floor, np.ceil))
    return intervals, firsts + below, firsts + above, ranks.ravel() - below


def _levels(n_quantiles: int) -> Floats:
    return np.linspace(0, 1, n_quantiles) if n_quantiles > 1 else np.array([0.5])
