"""As many sorts at once as a vector has lanes, by Batcher's bitonic network.

A network compares the same places whatever the values, so it has no branches to mispredict, and
each lane of a vector can hold a sequence of its own. Rows are taken eight at a time through three
stages of the network, while they stay in registers.
"""

import numpy as np

from fdepth._kernels._arrays import Array, Floats
from fdepth._kernels._jit import inner_kernel, kernel
from fdepth._kernels.lanes import LANES, Lanes, aligned_rows, lanes_of, load, store

_CACHED_ROWS = 256  # so many rows stay in the fastest cache


@kernel
def new_strip(n: int) -> Floats:
    """Room for eight sequences of length n, as columns. Infinity pads them to a power of two."""
    n_rows = 8
    while n_rows < n:
        n_rows *= 2
    strip = aligned_rows(np.int64(n_rows), np.int64(LANES))
    for i in range(n, n_rows):
        for k in range(LANES):
            strip[i, k] = np.inf
    return strip


@kernel
def sort_lanes(strip: Array, n: int) -> None:
    """Sort each column of a strip from ``new_strip(n)``. There must be no NaN.

    The strip may be viewed as 32-bit integers, if its padding is set to the greatest of them.
    """
    values, block = strip.reshape(strip.size), min(len(strip), _CACHED_ROWS)
    for start in range(0, n, block):
        # Merge every run that ends with this block, while its rows are still near.
        stop, run = start + block, 8
        while run <= len(strip) and (stop % run == 0 or stop >= n):
            first, span = start // run * run, run
            while span > 1:
                # The last pass may repeat stages, which changes nothing.
                gap = max(span // 8, 1)
                _three_stages(values, first, min(stop, n), gap, span == run, run == 8)
                span //= 8
            run *= 2


@inner_kernel
def _three_stages(
    values: Array, start: int, stop: int, gap: int, mirrored: bool, unsorted: bool
) -> None:
    """In each block of ``8 * gap`` rows, compare the rows that are 4, 2 and 1 gaps apart.

    A merge begins `mirrored`: it compares the first half of a block with the reversed second.
    """
    width = lanes_of(values)
    step = gap * width
    for block in range(start * width, (stop - gap) * width, 8 * step):
        for offset in range(0, step, width):
            low = block + offset
            high = block + 5 * step - width - offset if mirrored else low + 4 * step
            a, b = load(values, (low,)), load(values, (low + step,))
            c, d = load(values, (low + 2 * step,)), load(values, (low + 3 * step,))
            e, f = load(values, (high,)), load(values, (high + step,))
            g, h = load(values, (high + 2 * step,)), load(values, (high + 3 * step,))
            if unsorted:
                a, b, c, d = _merge(min(a, b), max(a, b), max(c, d), min(c, d))
                e, f, g, h = _merge(min(e, f), max(e, f), max(g, h), min(g, h))
            if mirrored:
                e, f, g, h = h, g, f, e
            _store_four(values, low, step, _merge(min(a, e), min(b, f), min(c, g), min(d, h)))
            _store_four(values, high, step, _merge(max(a, e), max(b, f), max(c, g), max(d, h)))


@inner_kernel
def _merge(a: Lanes, b: Lanes, c: Lanes, d: Lanes) -> tuple[Lanes, ...]:
    """Two stages: they sort four values that first rise and then fall."""
    a, c, b, d = min(a, c), max(a, c), min(b, d), max(b, d)
    return min(a, b), max(a, b), min(c, d), max(c, d)


@inner_kernel
def _store_four(values: Array, first: int, step: int, rows: tuple[Lanes, ...]) -> None:
    for k in range(4):
        store(values, (first + k * step,), rows[k])
