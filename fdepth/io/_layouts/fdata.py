"""Arguments and values become scikit-fda's objects."""

import math
from typing import Any

import numpy as np
import pandas as pd
import skfda  # which loads its parts when they are used, so points do not wait for them

from fdepth._core.typing import Floats, Ints
from fdepth.io._formats.cells import Cells, quoted
from fdepth.io._limits import MAX_CELLS, check_size
from fdepth.io._options import Doubt


def on_grid(grid: Floats, source: Cells, values: Floats, **names: Any) -> Any:
    """Curves on one grid, in any order, that was read from the cells `source`."""
    if (repeated := pd.Index(grid).duplicated()).any():
        raise ValueError(
            f"{source.first(repeated)} repeats an argument. Correct it, or "
            f"{source.way_out(repeated)}."
        )
    order = slice(None) if (np.diff(grid) > 0).all() else np.argsort(grid)
    return skfda.FDataGrid(values[:, order], grid[order].copy(), **names)


def counted(values: Floats, ids: list[str] | None) -> Any:
    """Curves at 1, 2, 3 and so on."""
    return skfda.FDataGrid(values, np.arange(1.0, values.shape[1] + 1), sample_names=ids)


def from_observations(
    curve_of_row: Ints, arguments: Floats, source: Cells, values: Floats, **names: Any
) -> Any:
    """Curves from their observations in any order; an FDataGrid if they share their arguments."""
    lengths = np.bincount(curve_of_row)
    shape = len(lengths), int(lengths.max()), values.shape[1]
    check_size("values with every curve padded to the longest", math.prod(shape), MAX_CELLS)
    order = _sorting(curve_of_row, arguments, source, names.get("sample_names"))
    arguments, values = arguments[order], values[order]
    if (lengths == lengths[0]).all():
        grids = arguments.reshape(shape[:2])
        if (grids == grids[0]).all():
            return skfda.FDataGrid(values.reshape(shape), grids[0].copy(), **names)
    observed = ~np.isnan(values).all(axis=1)
    starts = np.r_[0, np.cumsum(observed)][np.cumsum(lengths) - lengths]
    return skfda.representation.FDataIrregular(
        starts, arguments[observed], values[observed], **names
    )


def _sorting(curve_of_row: Ints, arguments: Floats, source: Cells, ids: list[str] | None) -> Any:
    """The order by curve and argument, in which no curve may have an argument twice."""
    steps = np.diff(curve_of_row)
    if ((steps > 0) | ((steps == 0) & (arguments[1:] > arguments[:-1]))).all():
        return slice(None)
    ranks, distinct = pd.factorize(arguments, sort=True)
    keys = curve_of_row.astype(np.int64) * len(distinct) + ranks
    order = np.argsort(keys)
    if (np.diff(keys[order]) == 0).any():
        repeated = pd.Index(keys).duplicated()
        curve = f"curve {quoted(ids[curve_of_row[repeated.argmax()]])}" if ids else "its curve"
        raise Doubt(
            f"{source.first(repeated)} repeats an argument of {curve}. Average or remove the "
            "repeats, unless they belong to other curves."
        )
    return order
