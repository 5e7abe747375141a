"""The spaces in which the ensemble's members work: sets of columns of blocks of features.

The LS, quantile, spectrum and covariance features share one block, the table, which for stretched
curves ends in their duration. The filters, the shapelets and the words have a block each. A kernel
space compares curves by some columns of the table.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from fdepth._core.batches import batches
from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._ls import location_features, slope_features
from fdepth.functional.discretizers._quantile import count_series, default_lags, quantile_features
from fdepth.functional.discretizers._spectrum import amplitude_roots, band_means
from fdepth.functional.ensemble._covariance import MOST_SOURCES, covariance_features
from fdepth.functional.ensemble._words import N_WORD_FEATURES

TABLE_KINDS = ("ls", "quantile", "spectrum", "covariance")
PATTERN_KINDS = ("filter", "shapelet", "word")
KINDS = (*TABLE_KINDS, *PATTERN_KINDS, "kernel")
N_FILTERS, N_SHAPELETS = 3072, 1536

_LS_COUNTS = (2, 4, 8, 16, 32, 64)
_QUANTILE_LAYOUTS = ((1, 9), (2, 7), (4, 5), (8, 3))  # (intervals, quantiles in each)
_FREQUENCY_COUNTS = (16, 64)
_N_BANDS = 32
_N_LEADING = 3  # sources in a narrow covariance space
_MOST_COLUMNS = 1024  # bounds a member's covariance matrix, however many channels there are
_BROAD = 6.0  # the prior weight of a space that suits most problems; that of the others is 1


class Space(NamedTuple):
    name: str
    kind: str
    columns: Ints
    prior: float = 1.0
    form: int = 0  # the number of its describer


def table_kinds(kinds: Collection[str], n_channels: int) -> list[str]:
    """The kinds of features that the table must hold for spaces of the given `kinds`."""
    needed = {*kinds, "ls", "quantile"} if "kernel" in kinds else set(kinds)
    if n_channels == 1 and len(needed) > 1:  # a lone channel's variance adds nothing to the others
        needed.discard("covariance")
    return [kind for kind in TABLE_KINDS if kind in needed]


def candidate_spaces(
    size: int,
    n_channels: int,
    rng: np.random.Generator,
    kinds: Collection[str] = KINDS,
    has_duration: bool = False,
) -> list[Space]:
    """The spaces of the given `kinds` for curves with `size` grid points."""
    spaces = _table_spaces(size, n_channels, table_kinds(kinds, n_channels))
    duration = 1 + max((space.columns[-1] for space in spaces), default=0)
    spaces = [space._replace(columns=_thinned(space.columns, rng)) for space in spaces]
    if has_duration:
        spaces = [space._replace(columns=np.append(space.columns, duration)) for space in spaces]
    if "kernel" in kinds:
        widest = {space.kind: space.columns for space in spaces}
        spaces.append(Space("kernel, LS", "kernel", widest["ls"]))
        spaces.append(Space("kernel, quantiles", "kernel", widest["quantile"]))
    on_differences = np.arange(4 * N_FILTERS) // BANK % 2 == 1
    spaces += [
        Space("filters, values", "filter", np.flatnonzero(~on_differences), _BROAD),
        Space("filters, differences", "filter", np.flatnonzero(on_differences)),
        Space("shapelets, distances", "shapelet", np.arange(N_SHAPELETS)),
        Space("shapelets, all", "shapelet", np.arange(3 * N_SHAPELETS), _BROAD),
        Space("words", "word", np.arange(N_WORD_FEATURES), _BROAD),
    ]
    return [space for space in spaces if space.kind in kinds]


def _table_spaces(size: int, n_channels: int, kinds: Collection[str]) -> list[Space]:
    """Sets of columns of the `feature_table`; the last of a kind is its most detailed."""
    spaces, end = [], 0

    def next_columns(count: int) -> Ints:
        nonlocal end
        start, end = end, end + count * n_channels
        return np.arange(start, end)

    if "ls" in kinds:
        counts = _ls_counts(size)
        locations = [next_columns(count) for count in counts]
        slopes = [next_columns(count) for count in counts]
        for count, location, slope in zip(counts, locations, slopes, strict=True):
            spaces += [
                Space(f"L={count}, S=0", "ls", location),
                Space(f"L=0, S={count}", "ls", slope),
                Space(f"L={count}, S={count}", "ls", np.concatenate([location, slope])),
            ]
    if "quantile" in kinds:
        n_series = count_series(size, default_lags(size))
        quantiles = {m: next_columns(n_series * m * q) for m, q in _QUANTILE_LAYOUTS}
        for m, columns in list(quantiles.items())[:2]:  # the finer ones, alone, add only time
            spaces.append(Space(f"quantiles, {m} interval{'s' * (m > 1)}", "quantile", columns))
        columns = np.concatenate(list(quantiles.values()))
        spaces.append(Space("quantiles, all", "quantile", columns, _BROAD))
    if "spectrum" in kinds:
        n_frequencies = max(1, size // 2)
        lowest = next_columns(min(n_frequencies, max(_FREQUENCY_COUNTS)))
        for count in sorted({min(count, n_frequencies) for count in _FREQUENCY_COUNTS}):
            columns = lowest[: count * n_channels]
            spaces.append(Space(f"spectrum, {count} lowest", "spectrum", columns))
        if n_frequencies > _N_BANDS:
            spaces.append(Space(f"spectrum, {_N_BANDS} bands", "spectrum", next_columns(_N_BANDS)))
    if "covariance" in kinds:
        n_sources = min(n_channels, MOST_SOURCES)
        both = end + np.arange(n_sources * (n_sources + 1)).reshape(2, -1)
        for series, columns in zip(("values", "differences"), both, strict=True):
            if n_sources > _N_LEADING:
                leading = columns[: _N_LEADING * (_N_LEADING + 1) // 2]
                spaces.append(Space(f"covariance, {series}, leading", "covariance", leading))
            spaces.append(Space(f"covariance, {series}", "covariance", columns))
    return spaces


def feature_table(
    curves: Curves,
    interval: tuple[float, float],
    size: int,
    kinds: Collection[str],
    unmixers: Floats | None = None,
) -> Floats:
    """The features of the given `kinds`, in units that do not depend on those of the arguments."""
    values, parts = curves.values_at(np.linspace(*interval, size)), []
    if "ls" in kinds:
        counts, step = _ls_counts(size), (interval[1] - interval[0]) / size
        parts.append(location_features(curves, interval, counts))
        parts.append(slope_features(curves, interval, counts) * step)
    if "quantile" in kinds:
        parts += quantile_features(values, default_lags(size), _QUANTILE_LAYOUTS)
    if "spectrum" in kinds:
        roots = amplitude_roots(values)
        parts.append(roots[:, : max(_FREQUENCY_COUNTS)].reshape(len(roots), -1))
        if roots.shape[1] > _N_BANDS:
            parts.append(band_means(roots, _N_BANDS))
    if unmixers is not None:
        parts.append(covariance_features(values, unmixers))
    return np.hstack(parts)


def squash(standardized: Floats) -> Floats:
    """Bring values into (-1, 1) in place; those well below 1 keep their proportions."""
    roots = standardized * standardized
    roots += 1
    standardized /= np.sqrt(roots, out=roots)
    return standardized


def points_in(standardized: Floats, kind: str, columns: Ints) -> Array:
    """Rows of the standardized table as points of one space.

    Quantiles of differences have heavy tails, so they are squashed. Their absolute values join
    them: that lets one covariance tell apart classes that differ in spread.
    """
    if kind == "quantile":
        points = np.empty((len(standardized), 2, len(columns)))
        for rows in batches(len(points), 256):  # the points may be many
            points[rows, 0] = signed = squash(standardized[rows].take(columns, axis=1))
            np.abs(signed, out=points[rows, 1])
        return points.reshape(len(points), -1)
    points = standardized.take(columns, axis=1)
    return squash(points).astype(np.float32) if kind == "kernel" else points


def _ls_counts(size: int) -> tuple[int, ...]:
    return tuple(sorted({min(count, max(1, size - 1)) for count in _LS_COUNTS}))


def _thinned(columns: Ints, rng: np.random.Generator) -> Ints:
    if len(columns) <= _MOST_COLUMNS:
        return columns
    return np.sort(rng.choice(columns, _MOST_COLUMNS, replace=False))
