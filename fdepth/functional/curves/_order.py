"""Sorting each curve's readings by their arguments, where that leaves it the same curve."""

from dataclasses import replace

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth._core.validation import kernel_ready
from fdepth._core.warning import warn_user
from fdepth.functional.curves._curves import Curves

_LEAST_RETURN = 0.25  # of the range; less may be the jitter of a clock
_FEWEST_STEPS = 3  # in which a sweep covers that; shuffled readings get there in one
_FEWEST_READINGS = 8
_CHANCE_SHARE = 0.1  # of many short curves in random order, some look like loops


def in_ascending_order(curves: Curves, refuse_loops: bool) -> Curves:
    """`curves`, whose arguments may be in any order, with ascending ones."""
    listed = curves.arguments
    steps = np.diff(listed)
    if not (steps <= 0).any():
        return curves
    if (loops := _are_loops(listed)).mean() > _CHANCE_SHARE:
        message = (
            f"The argument of curve {loops.argmax()} runs one way and back again, as in a "
            "hysteresis loop, and sorting by it mixes the branches. Make it a channel: for a list "
            "of Series, pass [s.reset_index() for s in X]. If the order of the readings means "
            "nothing, sort them yourself, as with [s.sort_index() for s in X]."
        )
        if refuse_loops:
            raise ValueError(message)
        warn_user(message, topic="loops")
    order = np.argsort(listed, axis=1)
    arguments = np.take_along_axis(listed, order, axis=1)
    if (repeated := np.diff(arguments) == 0).any():
        row, column = np.argwhere(repeated)[0]
        raise ValueError(
            f"The argument {arguments[row, column]:g} occurs twice in curve {row}. "
            "Average or drop the repeated observations."
        )
    values = kernel_ready(np.take_along_axis(curves.values, order[..., None], axis=1))
    curves = replace(curves, arguments=arguments, values=values)
    if len(listed) == 1:
        return replace(curves, listing=listed[0])
    return curves if (steps > 0).any() else replace(curves, listing=curves.common_grid()[::-1])


def _are_loops(arguments: Floats) -> Bools:
    """Which rows both rise and fall by much of their range, and do so in small steps."""
    rise = np.nanmax(arguments - np.fmin.accumulate(arguments, axis=1), axis=1)
    fall = np.nanmax(np.fmax.accumulate(arguments, axis=1) - arguments, axis=1)
    twice_covered = np.minimum(rise, fall)
    largest_step = np.fmax.reduce(np.abs(np.diff(arguments)), axis=1)
    return (
        (twice_covered > _LEAST_RETURN * np.maximum(rise, fall))
        & (_FEWEST_STEPS * largest_step <= twice_covered)
        & (np.isfinite(arguments).sum(axis=1) >= _FEWEST_READINGS)
    )
