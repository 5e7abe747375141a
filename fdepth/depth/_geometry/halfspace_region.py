"""The points of the plane that have at least k sample points in each of their halfplanes."""

from fractions import Fraction

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth._kernels.clipping import clip_polygon
from fdepth.depth._geometry.planar_sample import BlurredSampleError, PlanarSample
from fdepth.depth._geometry.sectors import at_rank, sectors

_MARGIN = 3  # in rounding errors: those of a line, of a point that counts as on it, and one spare
_MOST_NOISE = 0.01  # of a far point in a region, relative to the spread of the other points
_SIDES = np.array([[0.0, -1], [1, 0], [0, 1], [-1, 0]])  # the normals of a box


def halfspace_region(sample: PlanarSample, count: int) -> Floats:
    """The corners of the region of depth `count` / n, counterclockwise in whitened coordinates.

    The region lies below the `count`-th highest point in every direction, and its edges are on
    lines through two sample points. Those lines are first moved outwards by their rounding
    errors, so that a region that is only a segment or a point survives the cutting. That shows
    which lines meet in corners, and the corners are then computed from the given points.
    """
    box = _box_around(sample, count)
    pairs = np.concatenate([sector.swaps for sector in sectors(sample, count)])
    normals, tilts = sample.normals(pairs)
    margins = _MARGIN * sample.noise_across(pairs, normals)
    corners, edges = _intersection(*_moved_outwards(sample.points[pairs], normals, margins), box)

    lines = np.column_stack([np.roll(edges, 1), edges])
    is_inside = (lines < len(pairs)).all(axis=1)
    corners, lines = corners[is_inside], lines[is_inside]
    (x1, y1), (x2, y2) = normals[lines].transpose(1, 2, 0)
    sines = np.abs(x1 * y2 - y1 * x2)
    is_sharp = sines > tilts[lines].sum(axis=1)
    corners, lines = corners[is_sharp], lines[is_sharp]
    # A line is as uncertain at a corner as at the nearer of its points, and tilts from there.
    ways = np.abs(sample.points[pairs[lines]] - corners[:, None, None]).sum(axis=3)
    slack = (margins[lines] + _MARGIN * tilts[lines][..., None] * ways).min(axis=2)
    kept = _distinct(corners, 2 * slack.sum(axis=1) / sines[is_sharp])
    lines, ways = lines[kept], ways[kept]
    # Beyond its two points a line soon loses digits, and a wider pair on it may keep them.
    is_beyond = ways.min(axis=2) > np.abs(ways[..., 0] - ways[..., 1]) / 2
    lines[is_beyond] = _widest_pairs(sample.points[pairs], normals, margins, lines[is_beyond])
    return np.array([_crossing(*ends) for ends in sample.given[pairs[lines]]]).reshape(-1, 2)


def _widest_pairs(ends: Floats, normals: Floats, margins: Floats, lines: Ints) -> Ints:
    """For each of `lines`, the pair that lies on it and gives its direction most precisely."""
    anchors = ends[np.arange(len(ends)), margins.argmin(axis=1)]
    offsets, least = (normals * anchors).sum(axis=1), margins.min(axis=1)
    tilts = margins.sum(axis=1) / np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    widest = np.arange(len(ends))
    for line in np.unique(lines):
        holds = (np.abs(ends[line] @ normals.T - offsets) <= least).all(axis=0)
        holds[line] = True
        widest[line] = np.where(holds, tilts, np.inf).argmin()
    return widest[lines]


def _moved_outwards(ends: Floats, normals: Floats, margins: Floats) -> tuple[Floats, Floats]:
    """The normals and offsets of lines whose two `ends`, (k, 2, 2), move by their own margins.

    One margin for a whole line would let a far point's rounding blur the rest of the sample.
    """
    along = ends[:, 1] - ends[:, 0]
    turned = normals - along * (np.diff(margins) / (along**2).sum(axis=1, keepdims=True))
    anchors = np.arange(len(ends)), np.abs(ends).sum(axis=2).argmin(axis=1)
    return turned, (turned * ends[anchors]).sum(axis=1) + margins[anchors]


def _intersection(normals: Floats, offsets: Floats, box: Floats) -> tuple[Floats, Ints]:
    """The corners of the halfplanes' part of `box`, and the halfplane whose edge leaves each.

    The sides of the box are numbered after the halfplanes.
    """
    room = len(offsets) + 4
    corners, edges = np.resize(box, (room, 2)), np.resize(np.arange(room - 4, room), room)
    normals = kernel_ready(np.vstack([normals, _SIDES]))
    size = clip_polygon(normals, np.append(offsets, (_SIDES * box).sum(axis=1)), corners, edges, 4)
    return corners[:size], edges[:size]


def _box_around(sample: PlanarSample, count: int) -> Floats:
    """The corners of a rectangle that holds the region with room to spare."""
    rows = [
        at_rank(heights, sample.counts, count) for heights in (*sample.points.T, *-sample.points.T)
    ]
    if sample.noise[rows].max() > _MOST_NOISE:
        raise BlurredSampleError(
            "This region may reach points so far from the others that rounding would decide its "
            "shape. Drop those points, which may be codes for missing values, or raise the level."
        )
    low, high = sample.points[rows].min(axis=0) - 1, sample.points[rows].max(axis=0) + 1
    margin = 0.1 * (high - low)
    (left, bottom), (right, top) = low - margin, high + margin
    return np.array([[left, bottom], [right, bottom], [right, top], [left, top]])


def _distinct(corners: Floats, errors: Floats) -> Ints:
    """Of corners that are the same up to their `errors`, the most precise one stays."""
    kept = np.zeros(len(corners), bool)
    for k in np.argsort(errors):
        kept[k] = (np.hypot(*(corners[kept] - corners[k]).T) > errors[kept] + errors[k]).all()
    return np.flatnonzero(kept)


def _crossing(first: Floats, second: Floats) -> tuple[float, float]:
    """Where two lines cross, each given by two points; exact but for the final rounding."""
    ax, ay, bx, by, cx, cy, dx, dy = map(Fraction, (*first.flat, *second.flat))
    share = ((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / (
        (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    )
    return float(ax + share * (bx - ax)), float(ay + share * (by - ay))
