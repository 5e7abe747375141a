"""How far each reading lies from the median of the readings around it."""

import numpy as np

from fdepth._kernels._arrays import Floats
from fdepth._kernels._jit import kernel

WINDOW = 5  # its median withstands two bad readings in a row


@kernel
def departures(values: Floats, out: Floats) -> None:
    """The distance of each of `values` (n, T, p) from the median of five readings in a row.

    They are centred on it, or are the first or the last five. NaN values are skipped. They get 0,
    as do all readings of a channel that has fewer than five.
    """
    n, size, p = values.shape
    v, places = np.empty(size), np.empty(size, np.int64)
    for i in range(n):
        for channel in range(p):
            count = 0
            for j in range(size):
                out[i, j, channel] = 0.0
                if not np.isnan(values[i, j, channel]):
                    v[count], places[count] = values[i, j, channel], j
                    count += 1
            for k in range(count if count >= WINDOW else 0):
                s = min(max(k - 2, 0), count - WINDOW)
                # The least and the greatest of four cannot be the median of five.
                a = max(min(v[s], v[s + 1]), min(v[s + 2], v[s + 3]))
                b = min(max(v[s], v[s + 1]), max(v[s + 2], v[s + 3]))
                median = max(min(a, b), min(max(a, b), v[s + 4]))
                out[i, places[k], channel] = abs(v[k] - median)
