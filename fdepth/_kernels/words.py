"""Counts of the words that the windows of series spell."""

import numpy as np

from fdepth._kernels._arrays import Array, Ints
from fdepth._kernels._jit import inner_kernel, kernel
from fdepth._kernels.lanes import LANES
from fdepth._kernels.singles import if_less, load, multiply_add, spread, store
from fdepth._kernels.sliding import cut_windows, mixed_series

N_LETTERS = 8
N_WORDS = 2**N_LETTERS


@kernel
def count_words(channels: Array, mixes: Array, windows: Ints, letters: Array, out: Array) -> None:
    """Add to `out`, (n, vocabularies, words), each word's count in a `mixed_series` of `channels`.

    A row of `windows` holds a vocabulary's order, pad, dilation and length, and whether its windows
    are standardized. Its `letters` have a column each: a threshold, then a weight for each value of
    a window. A letter is 1 if the weighted sum exceeds the threshold, and a word is the number
    with those binary digits.
    """
    for v in range(len(letters)):
        order, pad, dilation, length, normalize = windows[v]
        series = mixed_series(channels, mixes[v], order, pad)
        n_places = series.shape[1] - (length - 1) * dilation
        strip = np.zeros(length * n_places + LANES, np.float32)
        cut = strip[: length * n_places].reshape(length, n_places)
        words = np.empty(n_places + LANES, np.float32)
        for i in range(len(series)):
            cut_windows(series[i], dilation, normalize != 0, cut)
            _spell(strip, length, n_places, letters[v], words)
            for t in range(n_places):
                out[i, v, np.int64(words[t])] += 1


@inner_kernel
def _spell(strip: Array, length: int, n_places: int, letters: Array, words: Array) -> None:
    """Eight places at a time, and four letters, whose sums then need not wait for each other."""
    zero, one, two = spread(0), spread(1), spread(2)
    for t in range(0, n_places, LANES):
        word = zero
        for k in range(0, N_LETTERS, 4):
            a = b = c = d = zero
            for j in range(1, length + 1):
                values = load(strip, ((j - 1) * n_places + t,))
                a = multiply_add(spread(letters[j, k]), values, a)
                b = multiply_add(spread(letters[j, k + 1]), values, b)
                c = multiply_add(spread(letters[j, k + 2]), values, c)
                d = multiply_add(spread(letters[j, k + 3]), values, d)
            word = multiply_add(two, word, if_less(spread(letters[0, k]), a, one))
            word = multiply_add(two, word, if_less(spread(letters[0, k + 1]), b, one))
            word = multiply_add(two, word, if_less(spread(letters[0, k + 2]), c, one))
            word = multiply_add(two, word, if_less(spread(letters[0, k + 3]), d, one))
        store(words, (t,), word)
