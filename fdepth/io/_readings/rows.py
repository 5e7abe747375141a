"""A row per sample: a curve under its arguments, or a point under the names of its coordinates."""

import re

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_word, rough_number
from fdepth.io._options import Doubt, Options, either
from fdepth.io._readings.evidence import HINTED, N_ARGUMENTS, N_CURVES, NAMED, smoothness
from fdepth.io._roles.arguments import Grid, rival_grids
from fdepth.io._roles.columns import Roles, roles_of_text
from fdepth.io._roles.contents import corner, is_ordered, whole_numbers


def score_curves(roles: Roles, grid: Grid | None) -> int:
    table, columns = roles.table, grid.columns if grid else roles.values or roles.free
    is_lone = len(columns) < 2 and (not grid or roles.values)
    if is_lone or not (grid or roles.values or table.names is None):
        return 0
    if grid and not grid.only_counts():
        return NAMED + 1  # and the headers are an axis
    curves = pd.DataFrame(corner(table, N_CURVES, columns[:N_ARGUMENTS]))
    along = smoothness((curves - curves.mean()).to_numpy())  # coordinates may well rise in size
    return HINTED + (len(columns) > 3) + along


def score_points(roles: Roles, grid: Grid | None) -> int:
    """Headers that are different words name coordinates better than numbered ones do."""
    if roles.values or (grid and not grid.only_counts()):
        return 0
    others = roles.without(grid.columns if grid else [])
    worded = others.named(lambda name: not re.search(r"\d\W*$", name))
    return NAMED + 1 + (2 * len(worded) > len(roles.free))


def is_ucr(cells: Cells, file_name: str, options: Options) -> bool:
    """Whether this is a file of the UCR archive: no header, and a class before each curve."""
    said = options.layout or options.header or options.label_row or options.id
    if said or cells.names is not None or options.label not in (None, False, 1) or cells.width < 3:
        return options.layout == "ucr"
    cells = cells.take_rows(slice(200))
    cells = cells.take_rows(slice(int((cells.text[:, 1:] != "").any(axis=1).argmax()), None))
    if re.search(r"_(TRAIN|TEST)(\.(?i:tsv|txt))?$", file_name):
        return all(rough_number(text).is_integer() for text in cells.text[:, 0])
    if not file_name.lower().endswith(".tsv") or options.kind == "points" or options.label is False:
        return False
    # Under any other name, the first row must not be a possible header either.
    first, roles = corner(cells, 1, range(1, cells.width))[0], Roles(cells, (*range(cells.width),))
    is_header = any(map(is_word, cells.text[0])) or is_ordered(first[~np.isnan(first)], 0)
    return cells.width > 10 and not is_header and _is_classes(roles, 0) and _stands_out(roles, 0)


def noting_series(roles: Roles, grid: Grid | None) -> Roles:
    if grid or roles.values or not (series := rival_grids(roles.table, roles.free)):
        return roles
    advice = either("value", series)
    return roles.noting(f"joined several series of columns. For only one, pass {advice}.")


def settle(roles: Roles, grid: Grid | None) -> Roles:
    """With the measurements in `values`. Whole numbers that look like ids or classes are doubts."""
    table, on_grid = roles.table, grid.columns if grid else []
    roles = roles_of_text(roles, roles.without(on_grid).texts())
    if roles.values:
        return roles.without(roles.free)
    for column in (others := roles.without(on_grid).free if grid else ()):
        is_faulty = re.search(r"[\d#]|^(inf|nan|n/a)$", table.name(column), re.IGNORECASE)
        is_needed = is_faulty or on_grid[0] < column < on_grid[-1] or roles.seeks("label")
        if is_needed and table.filled(column).any():
            row = f" in row {table.header_row}" * bool(table.header_row)
            raise Doubt(
                f"the header of column {table.title(column)}{row} is not an argument like the "
                "others. Correct it if it should be one.",
                *(f"{role}={table.handle(column)}" for role in ("label", "id", "ignore")),
            )
    if not (roles := roles.leaving_out(others)).free:
        raise ValueError("no column holds measurements. If cells were not split, pass sep=...")
    if len(roles.free) > 1 and (grid is None or grid.counts()):
        _check_whole_numbers(roles, is_counted=grid is not None)
    return roles.measuring(roles.free)


def _check_whole_numbers(roles: Roles, is_counted: bool) -> None:
    """Under made-up headers such as V1, V2, V3, only the ends are suspect, if they stand out."""
    table, ends = roles.table, [roles.free[0], roles.free[-1]]
    if is_counted:
        ends = [j for j in ends if _stands_out(roles, j) and len(pd.unique(table.raw(j))) > 1]
    seeks_id = roles.seeks("id") and not (is_counted and roles.id is not None)
    top = table.take_rows(slice(200))  # most columns are ruled out by their first rows
    suspects = [
        ("id", column)
        for column in (ends if is_counted else roles.free) * seeks_id
        if _is_distinct(whole_numbers(top, column))
        and _is_ids(whole_numbers(table, column), first=column == roles.free[0])
    ]
    suspects += [("label", j) for j in ends * roles.seeks("label") if _is_classes(roles, j)]
    for role, column in suspects:
        reason = f"column {table.title(column)} holds whole numbers that look like {role}s."
        raise Doubt(reason, f"{role}={table.handle(column)}", f"{role}=False")


def _is_classes(roles: Roles, column: int) -> bool:
    """Whole numbers of which few differ, or that stand out among columns of fractions."""
    if (numbers := whole_numbers(roles.table, column)) is None:
        return False
    n_classes, n = len(pd.unique(numbers)), len(numbers)
    return n_classes <= min(10, n / 2) or (n_classes < min(n, 101) and _stands_out(roles, column))


def _stands_out(roles: Roles, column: int) -> bool:
    """Whether the other columns, judged by the first few, all hold fractions."""
    others = [other for other in roles.free[:10] if other != column]
    return len(others) > 1 and all(whole_numbers(roles.table, other) is None for other in others)


def _is_distinct(numbers: Floats | None) -> bool:
    return numbers is not None and len(pd.unique(numbers)) == len(numbers)


def _is_ids(numbers: Floats | None, *, first: bool) -> bool:
    if numbers is None or len(numbers) < (3 if first else 5) or not _is_distinct(numbers):
        return False
    rising = len(numbers) >= 5 and bool((np.diff(numbers) > 0).all())
    return np.ptp(numbers) == len(numbers) - 1 or (first and (rising or len(numbers) >= 20))
