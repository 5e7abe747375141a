"""Where a curve's evidence lies: what is lost if a part of it is taken from a rival class."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._sliding import channel_units
from fdepth.functional.ensemble._lengths import within_spans
from fdepth.functional.ensemble._vote import Vote

_N_WINDOWS = 32
_N_DONORS = 2


def on_grid(curves: Curves, grid: Floats, keeps_lengths: bool) -> Floats:
    """The values at `grid`, even if their slopes overflow; if asked, NaN beyond the ends."""
    units = channel_units(curves)
    values = replace(curves, values=curves.values / units).values_at(grid) * units
    return (
        np.where(within_spans(*curves.spans(), grid), values, np.nan) if keeps_lengths else values
    )


def weights_on_examples(vote: Vote) -> Floats:
    """The members' weights for explaining training curves, without the words if there are others.

    A word member knows a training curve by its rare words, which a swap destroys at any place.
    """
    is_word = np.array(vote.kinds) == "word"
    if is_word.all() or not is_word.any():
        return vote.weights
    return np.where(is_word, 0, vote.weights) / vote.weights[~is_word].sum()


def swap_losses(
    distances: Callable[[Floats], Floats],
    weights: Floats,
    values: Floats,
    channels: Ints,
    contests: Ints,
    examples: Floats,
    example_codes: Ints,
) -> Floats:
    """For curves (n, T, p), how far a class's lead over its rival falls, by the place swapped.

    `distances` gives (m, members, classes) for any such values, and `contests` has each curve's
    class and rival. The parts come from the rival's nearest `examples`, for the smallest seams.
    Only the given `channels` are tried. A curve that is NaN beyond its ends keeps its length.
    """
    size = values.shape[1]
    windows = _windows(size)
    spans = np.ptp(examples, axis=(0, 1))
    spans[spans == 0] = np.inf
    losses = np.zeros(values.shape)
    for loss, curve, (own, rival) in zip(losses, values, contests, strict=True):
        rivals = examples[example_codes == rival]
        gaps = np.nansum(np.abs((rivals - curve) / spans)[..., channels], axis=(1, 2))
        donors = rivals[np.argsort(gaps, kind="stable")[:_N_DONORS]]
        for channel in channels:
            swapped = np.tile(curve, (len(donors) * len(windows) + 1, 1, 1))
            changes = windows * (donors - curve)[:, None, :, channel]
            swapped[1:, :, channel] += changes.reshape(-1, size)
            falls = _falls(distances(swapped)[..., [own, rival]], weights)
            falls = falls.reshape(len(donors), -1).mean(axis=0)
            loss[:, channel] = (falls[:, None] * windows).sum(axis=0) / windows.sum(axis=0)
    return np.where(np.isnan(values), 0, losses)


def _falls(distances: Floats, weights: Floats) -> Floats:
    """By how much the members' log odds for each later row fall short of those for the first.

    A seam can make a curve unlike both classes, and the odds then mean little. So a member counts
    less as the curve's greater depth shrinks.
    """
    leads = (distances[..., 1] - distances[..., 0]) / 2
    depths = 1 / (1 + distances.min(axis=2))
    trust = np.minimum(depths[1:] / depths[0], 1)
    return (weights * trust * (leads[0] - leads[1:])).sum(axis=1)


def _windows(size: int) -> Floats:
    """Overlapping trapezoids, (windows, size), that cover the grid."""
    centers = np.linspace(0, size - 1, min(size, _N_WINDOWS))
    step = centers[1] if size > 1 else 1.0
    return (2 - 2 * np.abs(np.arange(size) - centers[:, None]) / step).clip(0, 1)
