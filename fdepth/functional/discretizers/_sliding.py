"""What the transformers that slide random patterns along curves have in common."""

import abc
from dataclasses import replace
from typing import ClassVar

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Floats, Ints, Seed
from fdepth._core.validation import check_fitted, draw_seed
from fdepth._kernels.sliding import BANK, FLAT, mixed_series, read_windows
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._base import Discretizer
from fdepth.functional.discretizers._spectrum import ROUNDING

_MOST_MIXED = 8  # channels in the series of one bank
_CURVES_AT_ONCE = 256
_FARTHEST = 1e12  # standard deviations; squares must not overflow in single precision


class SlidingTransform(Discretizer):
    """Patterns come in banks of `BANK`. A bank has one dilation, and reads one series.

    That series is a signed sum of standardized channels or its differences, which may be padded
    with zeros at both ends.
    """

    _noun: ClassVar[str]
    _summaries: ClassVar[tuple[str, ...]]
    random_state: Seed
    _banks_: Array
    _dilations_: Ints
    _orders_: Ints
    _pads_: Ints

    @abc.abstractmethod
    def _slide(self, channels: Array, out: Array) -> None:
        """Fill `out`, (n, summaries, banks * BANK), from the standardized `channels`."""

    def get_feature_names_out(self, input_features: object = None) -> Array:
        """Name the columns that `transform` returns.

        Parameters
        ----------
        input_features : None
            Ignored. It is there for scikit-learn's pipelines.

        Returns
        -------
        ndarray of str
            A name for each summary of each pattern.
        """
        check_fitted(self, "_banks_")
        return np.asarray(self._feature_names(), dtype=object)

    def _feature_names(self) -> list[str]:
        patterns = range(self._n_patterns_)
        return [f"{self._noun}{i}_{summary}" for summary in self._summaries for i in patterns]

    def _start(self, curves: Curves, n_patterns: int) -> tuple[Array, np.random.Generator]:
        """Learn the channels' scales and mix them for each bank; return the standardized curves."""
        rng = np.random.default_rng(draw_seed(self.random_state))
        self._units_ = channel_units(curves)
        values = self._even(curves)
        self._levels_, self._deviations_ = channel_scales(values)
        self._n_patterns_ = n_patterns
        self._mixes_ = draw_mixes(-(-n_patterns // BANK), curves.n_channels, rng)
        return standardized_channels(values, self._levels_, self._deviations_), rng

    def _even(self, curves: Curves) -> Floats:
        with np.errstate(over="ignore"):
            curves = replace(curves, values=(curves.values / self._units_).clip(-1e100, 1e100))
        return curves.values_at(np.linspace(*self.interval_, len(self.grid_points_)))

    def _standardized(self, curves: Curves) -> Array:
        return standardized_channels(self._even(curves), self._levels_, self._deviations_)

    def _series(self, bank: int, channels: Array, rows: Ints) -> Array:
        used = np.flatnonzero(self._mixes_[bank])
        mix, order, pad = self._mixes_[bank, used], self._orders_[bank], self._pads_[bank]
        return mixed_series(channels[used[:, None], rows], mix, order, pad)

    def _windows(
        self, bank: int, channels: Array, rows: Ints, places: Floats, length: int
    ) -> Array:
        series = self._series(bank, channels, rows)
        return windows_at(series, places, self._dilations_[bank], length)

    def _plan(self, variants: Array) -> list[Array]:
        """The kernels' arguments."""
        arrays = self._mixes_, variants, self._pads_, self._dilations_, self._banks_
        return list(map(writable, arrays))

    def _features(self, curves: Curves, dtype: type = np.float64) -> Array:
        """The features are computed in single precision, so a `dtype` of that loses nothing."""
        shape = len(self._summaries), len(self._banks_) * BANK
        out: Array = np.empty((len(curves), shape[0], self._n_patterns_), dtype)
        is_direct = out.dtype == np.float32 and out.shape[1:] == shape

        def work(start: int, stop: int) -> None:
            block = out[start:stop] if is_direct else np.empty((stop - start, *shape), np.float32)
            self._slide(self._standardized(curves[start:stop]), block)
            if not is_direct:
                out[start:stop] = block[..., : self._n_patterns_]

        seconds = 3e-10 * shape[1] * len(self.grid_points_)
        for_blocks(work, len(curves), seconds, max_items=_CURVES_AT_ONCE)
        return out.reshape(len(curves), -1)


def writable(array: Array) -> Array:
    """A stored array as the kernels were compiled for, even in a model that is mapped from disk."""
    return array if type(array) is np.ndarray and array.flags.carray else np.array(array, order="C")


def channel_units(curves: Curves) -> Floats:
    """Each channel's greatest absolute value, or 1. In these units no slope or square overflows."""
    largest = np.maximum(np.nanmax(curves.values, (0, 1)), -np.nanmin(curves.values, (0, 1)))
    return np.where(largest > 0, largest, 1.0)


def channel_scales(values: Floats) -> tuple[Floats, Floats]:
    """The mean and the standard deviation of each channel's values; infinity if it is constant."""
    deviations = values.std(axis=(0, 1))
    return values.mean(axis=(0, 1)), np.where(deviations > ROUNDING, deviations, np.inf)


def standardized_channels(values: Floats, levels: Floats, deviations: Floats) -> Array:
    """Even samples, (n, T, p), as the kernels take them: (p, n, T), in single precision."""
    values = ((values - levels) / deviations).clip(-_FARTHEST, _FARTHEST)
    return np.ascontiguousarray(values.transpose(2, 0, 1), np.float32)


def windows_at(series: Array, places: Floats, dilation: int, length: int) -> Array:
    """Windows of each series at its `places` between 0 and 1, with their values on a last axis."""
    starts = (places * (series.shape[1] - (length - 1) * dilation)).astype(np.int64)
    windows = np.empty((*starts.shape, length), np.float32)
    read_windows(series, starts, dilation, windows)
    return windows


def standardized_windows(windows: Array) -> Array:
    """At mean 0 and, unless they are flat, standard deviation 1. Overwrites `windows`."""
    # Over so short an axis, einsum adds several times faster than sum does.
    windows -= np.einsum("...j->...", windows)[..., None] / windows.shape[-1]
    variances = np.einsum("...j,...j->...", windows, windows) / windows.shape[-1]
    return windows / np.maximum(np.sqrt(variances), FLAT)[..., None]


def spread_dilations(n_banks: int, size: int, length: int) -> Ints:
    """Dilations evenly spread in their logarithm, up to that at which a window spans the curve."""
    widest = max(1, (size - 1) // (length - 1))
    return ((widest + 1) ** ((np.arange(n_banks) + 0.5) / n_banks)).astype(np.int64)


def draw_mixes(n_banks: int, n_channels: int, rng: np.random.Generator) -> Array:
    """For each bank, signs for a few channels: most often one, and each channel as often."""
    mixes = np.zeros((n_banks, n_channels), np.float32)
    leaders = rng.permutation(np.resize(rng.permutation(n_channels), n_banks))
    for mix, leader in zip(mixes, leaders, strict=True):
        count = int((min(n_channels, _MOST_MIXED) + 1) ** rng.random())
        others = rng.permutation(n_channels - 1)[: count - 1]
        mix[leader] = 1
        if len(others):
            mix[others + (others >= leader)] = rng.choice([-1, 1], len(others))
    return mixes
