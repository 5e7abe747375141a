"""The part of a convex polygon that lies in many halfplanes."""

import numpy as np

from fdepth._kernels._arrays import Floats, Ints
from fdepth._kernels._jit import kernel


@kernel
def clip_polygon(normals: Floats, offsets: Floats, corners: Floats, edges: Ints, size: int) -> int:
    """Cut the polygon ``corners[:size]`` down to ``normals @ z <= offsets``; return its new size.

    ``edges[k]`` is the number of the halfplane whose line leaves corner k. Both arrays need room
    for one more corner for each halfplane that cuts.
    """
    excess, old, old_edges = np.empty(len(edges)), np.empty((len(edges), 2)), edges.copy()
    for line in range(len(offsets)):
        worst = 0
        for k in range(size):
            height = normals[line, 0] * corners[k, 0] + normals[line, 1] * corners[k, 1]
            excess[k] = height - offsets[line]
            worst = k if excess[k] > excess[worst] else worst
        if excess[worst] <= 0.0:
            continue
        # Only the run of corners about the worst goes, so that rounding cannot cut twice.
        first, n_cut = worst, 1
        while n_cut < size and excess[(first - 1) % size] > 0.0:
            first, n_cut = (first - 1) % size, n_cut + 1
        while n_cut < size and excess[(first + n_cut) % size] > 0.0:
            n_cut += 1
        if n_cut == size:
            return 0
        for k in range(size):
            old[k, 0], old[k, 1], old_edges[k] = corners[k, 0], corners[k, 1], edges[k]
        last, n_kept = (first + n_cut - 1) % size, size - n_cut
        for k in range(n_kept):
            kept = (last + 1 + k) % size
            corners[k, 0], corners[k, 1], edges[k] = old[kept, 0], old[kept, 1], old_edges[kept]
        _cross(old, excess, (first - 1) % size, first, corners[n_kept])
        _cross(old, excess, (last + 1) % size, last, corners[n_kept + 1])
        _refine(normals, offsets, line, old_edges[(first - 1) % size], old[first], corners[n_kept])
        _refine(normals, offsets, line, old_edges[last], old[last], corners[n_kept + 1])
        edges[n_kept], edges[n_kept + 1], size = line, old_edges[last], n_kept + 2
    return size


@kernel
def _cross(corners: Floats, excess: Floats, inside: int, outside: int, out: Floats) -> None:
    """Where the edge between two corners crosses the line, measured from the nearer corner."""
    near, far = (inside, outside) if -excess[inside] < excess[outside] else (outside, inside)
    share = excess[near] / (excess[near] - excess[far])
    for j in range(2):
        out[j] = corners[near, j] + share * (corners[far, j] - corners[near, j])


@kernel
def _refine(normals: Floats, offsets: Floats, a: int, b: int, cut: Floats, out: Floats) -> None:
    """Solve for a crossing of the lines a and b that lost its digits to the far corner `cut`."""
    sine = normals[a, 0] * normals[b, 1] - normals[a, 1] * normals[b, 0]
    if abs(sine) * (abs(cut[0]) + abs(cut[1])) > 16 * (1 + abs(out[0]) + abs(out[1])):
        out[0] = (offsets[a] * normals[b, 1] - offsets[b] * normals[a, 1]) / sine
        out[1] = (offsets[b] * normals[a, 0] - offsets[a] * normals[b, 0]) / sine
