"""Spatial depth of whitened points."""

import numpy as np

from fdepth._kernels._jit import reordering_kernel
from fdepth._typing import Floats


@reordering_kernel
def spatial_depth(columns: Floats, points: Floats, start: int, stop: int, out: Floats) -> None:
    """One minus the length of the mean unit vector; the samples come by column, (T, d, n)."""
    _, d, n = columns.shape
    weights = np.empty(n)
    for row in range(start, stop):
        t, q = divmod(row, points.shape[1])
        for i in range(n):
            weights[i] = 0.0
        for j in range(d):
            z = points[t, q, j]
            for i in range(n):
                gap = z - columns[t, j, i]
                weights[i] += gap * gap
        overflows = not weights[0] < np.inf
        for i in range(n):
            weights[i] = 1.0 / np.sqrt(weights[i]) if weights[i] > 0.0 else 0.0
        length = 0.0
        for j in range(d):
            z = points[t, q, j]
            total = 0.0
            for i in range(n):
                total += (z - columns[t, j, i]) * weights[i]
            length += total * total
        out[t, q] = 0.0 if overflows else max(0.0, 1.0 - np.sqrt(length) / n)
