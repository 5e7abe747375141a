"""The order in which a line that turns about the origin meets vectors of the plane."""

import numpy as np

from fdepth._kernels._jit import inlined, kernel, reordering_kernel
from fdepth._typing import Array, Bools, Floats

_BUCKETS_PER_VECTOR = 2
_LONGEST_INSERTION = 32  # a fuller bucket is heap-sorted, which keeps the worst case n log n
_HORIZONTAL = -1e308  # the key of the line y = 0, where the turn begins


@inlined
def points_up(x: float, y: float) -> bool:
    """Which of the two halves of its line a vector lies on."""
    return (y > 0.0) | ((y == 0.0) & (x > 0.0))


@kernel
def angular_order(vectors: Floats, errors: Floats, nonzero: Bools) -> tuple[Array, Bools]:
    """The non-zero vectors by the angle of their lines, and which is the last on its line.

    The key -x / y grows with the angle, and unlike the angle it is as accurate as x and y are,
    whatever their units. Vectors share a line if one key is within the errors of all of them.
    """
    n = len(nonzero)
    keys, key_errors = np.empty(n), np.empty(n)
    for i in range(n):
        x, y = vectors[0, i], vectors[1, i]
        inverse = 1.0 / y
        key = -x * inverse
        error = (errors[0, i] + abs(key) * errors[1, i]) * abs(inverse)
        keys[i] = key if y != 0.0 else _HORIZONTAL
        key_errors[i] = error if y != 0.0 else 0.0
    middle, spread = _key_distribution(vectors)
    order, ordered = _bucket_sort(keys, nonzero, middle, spread)

    ends_line = np.empty(len(order), np.bool_)
    floor = np.inf  # the lowest key that the current line may have
    for k in range(len(order) - 1, -1, -1):
        key, error = ordered[k], key_errors[order[k]]
        ends_line[k] = key + error < floor
        floor = key - error if ends_line[k] else max(floor, key - error)
    return order, ends_line


@reordering_kernel
def _key_distribution(vectors: Floats) -> tuple[float, float]:
    """Location and scale of the Cauchy law that the keys of an elliptical cloud follow."""
    xx = xy = yy = 0.0
    for i in range(vectors.shape[1]):
        x, y = vectors[0, i], vectors[1, i]
        xx += x * x
        xy += x * y
        yy += y * y
    middle = -xy / yy
    variance = xx / yy - middle * middle
    return (middle, np.sqrt(variance)) if 0.0 < variance < np.inf else (0.0, 1.0)


@kernel
def _bucket_sort(keys: Floats, chosen: Bools, middle: float, spread: float) -> tuple[Array, Floats]:
    """The order of the `chosen` keys, and those keys in it; `middle` and `spread` add speed."""
    n = len(keys)
    n_buckets = _BUCKETS_PER_VECTOR * n
    buckets = np.empty(n, np.uint32)
    for i in range(n):
        gap = min(max(keys[i] - middle, -1e300), 1e300)
        share = 0.5 + 0.5 * gap / (spread + abs(gap))
        buckets[i] = np.int32(share * (n_buckets - 1)) if chosen[i] else n_buckets

    places = np.zeros(n_buckets + 1, np.uint32)
    for i in range(n):
        places[buckets[i]] += 1
    size = fullest = 0
    for bucket in range(n_buckets):
        count = places[bucket]
        places[bucket] = size
        size += count
        fullest = max(fullest, count)
    places[n_buckets] = size  # those not chosen go behind the others
    order, ordered = np.empty(n, np.uint32), np.empty(n)
    for i in range(n):
        place = places[buckets[i]]
        places[buckets[i]] = place + 1
        order[place], ordered[place] = i, keys[i]

    if fullest > _LONGEST_INSERTION:
        first = 0
        for bucket in range(n_buckets):
            last = np.int64(places[bucket])
            if last - first > _LONGEST_INSERTION:
                _heap_sort(ordered[first:last], order[first:last])
            first = last
    for k in range(1, size):
        key, index = ordered[k], order[k]
        while k > 0 and ordered[k - 1] > key:
            ordered[k], order[k] = ordered[k - 1], order[k - 1]
            k -= 1
        ordered[k], order[k] = key, index
    return order[:size], ordered[:size]


@kernel
def _heap_sort(keys: Floats, order: Array) -> None:
    size, unheaped = len(keys), len(keys) // 2
    while size > 1:
        if unheaped > 0:  # first build the heap
            unheaped -= 1
            key, index = keys[unheaped], order[unheaped]
        else:  # then move its top behind it
            size -= 1
            key, index = keys[size], order[size]
            keys[size], order[size] = keys[0], order[0]
        parent = unheaped
        while 2 * parent + 1 < size:
            child = 2 * parent + 1
            child += keys[min(child + 1, size - 1)] > keys[child]
            if keys[child] <= key:
                break
            keys[parent], order[parent] = keys[child], order[child]
            parent = child
        keys[parent], order[parent] = key, index
