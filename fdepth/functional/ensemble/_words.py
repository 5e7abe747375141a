"""How often each short pattern recurs in a curve, wherever it does.

Eight Fourier coefficients of a window are each above or below a threshold, and so spell one of 256
words. A vocabulary has its own length and dilation of the window, and reads the values or their
differences. The idea is that of the classifier WEASEL. No label is used here, so the choice
of coefficients and thresholds cannot flatter the left-out curves.
"""

import functools

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Floats
from fdepth._kernels.sliding import mixed_series
from fdepth._kernels.words import N_LETTERS, N_WORDS, count_words
from fdepth.functional.discretizers._sliding import (
    channel_scales,
    draw_mixes,
    standardized_channels,
    standardized_windows,
    windows_at,
    writable,
)

N_VOCABULARIES = 24
N_WORD_FEATURES = N_VOCABULARIES * N_WORDS
_SHORTEST, _LONGEST = N_LETTERS + 1, 32  # windows; a standardized one has lost a coefficient
_N_CURVES, _N_PLACES = 64, 4  # the windows that set a vocabulary's letters
_LEAST_SHARE = 0.2  # of those windows that lie on either side of a threshold
_CLEARANCE = 1e-3  # rounding must not lift a tie over its threshold


def fit_words(values: Floats, rng: np.random.Generator) -> dict[str, Array]:
    """Vocabularies for even samples, (n, T, p), as the arguments of `word_features`."""
    (n, size, n_channels), numbers = values.shape, np.arange(N_VOCABULARIES)
    levels, deviations = channel_scales(values)
    channels = standardized_channels(values, levels, deviations)
    mixes, orders = draw_mixes(N_VOCABULARIES, n_channels, rng), numbers % 2 * (size > 1)
    lengths = rng.integers(_SHORTEST, 1 + np.clip(size // 2, _SHORTEST, _LONGEST), N_VOCABULARIES)
    widest = np.maximum(1, (size - orders - 1) / (lengths - 1))
    dilations = (widest ** ((numbers + rng.random(N_VOCABULARIES)) / N_VOCABULARIES)).astype(int)
    pads = np.maximum(0, lengths - size + orders + 1) // 2
    windows = np.column_stack([orders, pads, dilations, lengths, numbers // 2 % 2])
    letters = np.zeros((N_VOCABULARIES, 1 + _LONGEST, N_LETTERS), np.float32)
    for out, mix, (order, pad, dilation, length, normalize) in zip(
        letters, mixes, windows, strict=True
    ):
        used, rows = np.flatnonzero(mix), rng.integers(n, size=_N_CURVES)
        series = mixed_series(channels[used[:, None], rows], mix[used], order, pad)
        sample = windows_at(series, rng.random((_N_CURVES, _N_PLACES)), dilation, length)
        sample = standardized_windows(sample) if normalize else sample
        out[: 1 + length] = _letters(sample.reshape(-1, length), _waves(length)[normalize:], rng)
    return {
        "levels": levels,
        "deviations": deviations,
        "mixes": mixes,
        "windows": windows,
        "letters": letters,
    }


def word_features(
    values: Floats, levels: Floats, deviations: Floats, mixes: Array, windows: Array, letters: Array
) -> Array:
    """The square roots of the words' counts, which even out the spread of rare and common ones."""
    counts = np.zeros((len(values), len(letters), N_WORDS), np.float32)
    mixes, windows, letters = map(writable, (mixes, windows, letters))

    def count(start: int, stop: int) -> None:
        channels = standardized_channels(values[start:stop], levels, deviations)
        count_words(channels, mixes, windows, letters, counts[start:stop])

    for_blocks(count, len(values), 1e-8 * len(letters) * values.shape[1])
    return np.sqrt(counts, out=counts).reshape(len(values), -1)


def _letters(windows: Array, waves: Floats, rng: np.random.Generator) -> Floats:
    """Thresholds above weights, for the `waves` whose coefficients vary most among the windows."""
    coefficients = waves @ windows.T
    chosen = np.argsort(-coefficients.var(axis=1), kind="stable")[:N_LETTERS]
    shares = rng.uniform(_LEAST_SHARE, 1 - _LEAST_SHARE, N_LETTERS) if rng.integers(2) else 0.5
    ranks = np.multiply(shares, len(windows)).astype(int)
    thresholds = np.sort(coefficients[chosen])[np.arange(N_LETTERS), ranks]
    return np.vstack([thresholds + _CLEARANCE, waves[chosen].T])


@functools.cache
def _waves(length: int) -> Floats:
    """The constant, and then the cosine and the sine of each frequency, in rows."""
    angles = 2 * np.pi / length * np.outer(np.arange(1, (length + 1) // 2), np.arange(length))
    pairs = np.stack([np.cos(angles), np.sin(angles)], axis=1)
    return np.vstack([np.ones(length), pairs.reshape(-1, length)])
