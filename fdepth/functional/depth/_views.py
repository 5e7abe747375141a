"""Five views of curves, and the distances in them, on which a depth and the trimming rest."""

import functools
import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.spatial.distance import cdist

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Floats, Ints
from fdepth.functional.curves._curves import Curves

VIEWS = ("values", "slopes", "differences", "spectrum", "quantiles")

# Long curves are averaged over parts, so that the cost of a distance does not grow with them.
VALUE_PARTS = 96
_SLOPE_PARTS = 32
_BANDS = 24  # so many frequencies count singly, and the rest make as many widening bands
_LEVELS = (0, 0.25, 0.5, 0.75, 1)

MAD_TO_SD = 1.4826  # for a normal law
_SHARED_SPREAD = 0.25  # a feature that hardly varies must not outweigh the others
_ROUNDING = 1e-9  # of the size of the values; a smaller spread may be rounding alone
_FAR = 1e100  # values and features are clipped here, so that no square overflows
_HUGE = 1e280
_DISTANCES_AT_ONCE = 2**18

Frame = tuple[Floats, Floats]  # the centre and the spread of each feature, (F, p)


def on_grid(curves: Curves, grid: Floats) -> Floats:
    """The values (n, T, p). A sentinel near the greatest float must not overflow between knots."""
    return replace(curves, values=curves.values.clip(-_HUGE, _HUGE)).values_at(grid)


def channel_sizes(values: Floats) -> Floats:
    """A power of two near the size of a typical curve (n, T, p) in each channel."""
    peaks = np.abs(values).max(axis=1)
    typical = np.quantile(peaks, 0.5, axis=0, method="higher")
    return np.ldexp(0.5, np.frexp(np.where(typical > 0, typical, peaks.max(axis=0)))[1])


def in_units(values: Floats, sizes: Floats) -> Floats:
    """`values` in units of `channel_sizes`, as the views take them."""
    with np.errstate(over="ignore"):
        return np.clip(values / sizes, -_FAR, _FAR)


def make_views(values: Floats) -> list[Floats]:
    """The `VIEWS` of curves on a common grid (n, T, p), each as features (n, F, p)."""
    values = _with_a_step(values)
    steps = np.diff(values, axis=1)
    return [
        value_parts(values),
        np.diff(part_means(values, _SLOPE_PARTS), axis=1),
        _quantiles(steps, (1, 2, 4)),
        _spectrum(steps),
        _quantiles(values, (1, 2, 4, 8)),
    ]


def value_parts(values: Floats) -> Floats:
    """The first of `make_views` alone."""
    return part_means(_with_a_step(values), VALUE_PARTS)


def _with_a_step(values: Floats) -> Floats:
    return values.repeat(2, axis=1) if values.shape[1] == 1 else values


def fit_frame(features: Floats) -> Frame:
    """The median and a robust spread of each feature of a sample, (n, F, p)."""
    center = middle(features)
    deviations = np.abs(features - center)
    # Where curves rest at one level most of the time, only their mean deviations show.
    shared = middle(deviations.mean(axis=1))
    shared = np.where(shared > 0, shared, deviations.mean(axis=(0, 1)))
    return center, middle(deviations) + _SHARED_SPREAD * shared + _ROUNDING


def standardize(views: list[Floats], frames: list[Frame]) -> list[Floats]:
    """Each view as points (n, F * p), whose distances are root mean squares in spreads."""
    points = []
    for view, (center, spread) in zip(views, frames, strict=True):
        scaled = (view - center) / (spread * np.sqrt(spread.size))
        points.append(np.clip(scaled, -_FAR, _FAR).reshape(len(scaled), -1))
    return points


def summarize_distances(
    points: Floats, reference: Floats, summary: Callable[[Floats], Floats]
) -> Floats:
    """One number for each point, made by `summary` from its row of distances to `reference`."""
    out = np.empty(len(points))

    def work(start: int, stop: int) -> None:
        # Unlike a matrix product, cdist rounds a row alike in any batch.
        out[start:stop] = summary(cdist(points[start:stop], reference))

    most = max(1, _DISTANCES_AT_ONCE // len(reference))
    for_blocks(work, len(points), 5e-10 * reference.size, max_items=most)
    return out


def middle(values: Floats) -> Floats:
    """The median along the first axis. On small arrays this is several times NumPy's speed."""
    ascending, n = np.sort(values, axis=0), len(values)
    return (ascending[(n - 1) // 2] + ascending[n // 2]) / 2


@functools.lru_cache(maxsize=256)
def _cuts(length: int, most: int) -> Ints:
    return np.linspace(0, length, min(length, most) + 1).round().astype(np.int64)


def part_means(values: Floats, most: int) -> Floats:
    """The means over at most so many parts of the grid, (n, parts, p)."""
    cuts = _cuts(values.shape[1], most)
    return np.add.reduceat(values, cuts[:-1], axis=1) / np.diff(cuts)[:, None]


def _quantiles(values: Floats, counts: tuple[int, ...]) -> Floats:
    """The extremes and quartiles within the whole grid, its halves, its quarters and so on."""
    features = []
    for count in counts:
        for start, stop in itertools.pairwise(_cuts(values.shape[1], count).tolist()):
            ranks = [round(level * (stop - start - 1)) for level in _LEVELS]
            features.append(np.sort(values[:, start:stop], axis=1)[:, ranks])
    return np.concatenate(features, axis=1)


def _spectrum(steps: Floats) -> Floats:
    """Amplitudes in bands. Those of the steps, since a trend would leak into every band."""
    waves = np.fft.rfft(steps, axis=1)
    power, count = waves.real**2 + waves.imag**2, waves.shape[1]
    singles = min(count, _BANDS)
    wide = np.geomspace(singles, count, _BANDS + 1).round().astype(np.int64)
    return np.sqrt(np.add.reduceat(power, np.union1d(np.arange(singles), wide)[:-1], axis=1))
