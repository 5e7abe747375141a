"""Sorting leaves a curve the same, unless its argument is swept up and down again."""

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats, Ints

LOOP_NOTE = (
    "column {} runs one way and back again, as in a hysteresis loop, and sorting by it mixes the "
    "branches. To keep the order of the rows, pass {}."
)
_MOST_CURVES, _MOST_ROWS = 50, 200_000  # that are looked at


def has_loops(arguments: Floats, curve_of_row: Ints | None = None) -> bool:
    """Whether the library would refuse these arguments, had it got them in the file's order."""
    curves = np.zeros(len(arguments), int) if curve_of_row is None else curve_of_row
    rows = np.flatnonzero(curves < _MOST_CURVES)[:_MOST_ROWS]
    listed = pd.Series(arguments[rows]).groupby(curves[rows])
    if not ((steps := listed.diff()) > 0).any() or not (steps < 0).any():
        return False
    from fdepth.functional.curves._order import _CHANCE_SHARE, _are_loops

    padded = np.full((listed.ngroups, listed.size().max()), np.nan)
    padded[listed.ngroup(), listed.cumcount()] = arguments[rows]
    return bool(_are_loops(padded).mean() > _CHANCE_SHARE)
