"""Distances from points to landmarks, which lie side by side in vector registers."""

import numpy as np

from fdepth._kernels._arrays import Array
from fdepth._kernels._jit import kernel
from fdepth._kernels.sliding import BANK


@kernel
def l1_distances(points: Array, bundles: Array, out: Array) -> None:
    """From `points`, (n, d), to the landmarks in `bundles`, (bundles, d, BANK)."""
    total = np.empty(BANK, np.float32)
    d = points.shape[1]
    for b in range(len(bundles)):
        bundle = bundles[b].ravel()
        for i in range(len(points)):
            total[:] = 0
            for j in range(0, d - 3, 4):  # four at a time, to spare loads and stores of the totals
                w, x, y, z = points[i, j], points[i, j + 1], points[i, j + 2], points[i, j + 3]
                rows = bundle[j * BANK :]
                for k in range(BANK):
                    first = abs(rows[k] - w) + abs(rows[BANK + k] - x)
                    total[k] += first + abs(rows[2 * BANK + k] - y) + abs(rows[3 * BANK + k] - z)
            for j in range(d - d % 4, d):
                for k in range(BANK):
                    total[k] += abs(bundles[b, j, k] - points[i, j])
            for k in range(BANK):
                out[i, b * BANK + k] = total[k]
