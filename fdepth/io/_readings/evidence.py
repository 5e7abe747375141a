"""What speaks for a reading: the names, an ordered axis, and smoothness along that axis.

A reading's score is the sum of the three. With a score of 1 it never stands in the way of
another, but is offered if a question has to be asked.
"""

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth.io._roles.contents import is_ordered, is_regular

HINTED, NAMED, CERTAIN = 3, 4, 7
N_CURVES, N_ARGUMENTS = 8, 400  # how much of a table is looked at


def order(axis: Floats) -> int:
    """Rows are often sorted, but little except an axis goes in regular steps."""
    sound = pd.unique(axis[~np.isnan(axis)])
    if len(sound) < len(axis):  # a gap or a repeat in a regular axis is a fault, to be reported
        return 2 * (len(sound) >= 0.8 * len(axis) and is_regular(sound))
    return is_ordered(axis, 2) + is_regular(axis)


def smoothness(curves: Floats) -> int:
    """By von Neumann's ratio of steps to spread. Ranks keep two clusters from passing for it."""
    ranks, length = pd.DataFrame(curves.T).rank(), curves.shape[1]
    correlation = 1 - ((ranks.diff() ** 2).mean() / (2 * ranks.var())).fillna(1).median()
    most = np.cos(np.pi / length)  # that the length allows
    return 3 + (length >= 10) if length >= 5 and correlation > 0.8 * most else 0
