"""Tables with a column per curve: how to recognise one, and which column holds the arguments."""

import numpy as np

from fdepth._labels.vocabulary import names_id, names_notes, names_row_numbers
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_number, is_word
from fdepth.io._options import Options, as_list
from fdepth.io._roles.arguments import Grid, argument_candidates
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.contents import (
    counts_rows,
    holds_dates,
    is_distinct,
    is_even,
    is_ordered,
    is_text,
    rough_numbers,
)

_CAPTION_ROWS = 10


def has_column_per_curve(roles: Roles, grid: Grid | None) -> bool:
    """Whether one column counts off arguments, with nothing but numbers beside it."""
    table = roles.table
    if roles.label is not None or (roles.id is not None and roles.id != roles.row_names):
        return False
    if _has_arguments_as_row_names(roles):
        return grid is None or grid.only_counts()
    candidates = argument_candidates(roles)
    if roles.id is not None and not roles.has_only_row_numbers:
        return False
    if (grid and grid.prefix == "") or len(candidates) != 1 or len(roles.free + roles.values) < 3:
        return False
    steps = np.diff(rough_numbers(table, argument := candidates[0]))
    ordered = not ((steps > 0).any() and (steps < 0).any())  # dates give NaN, and pass
    return ordered and is_distinct(table, argument) and set(roles.texts()) <= {argument}


def may_have_column_per_curve(roles: Roles, grid: Grid | None) -> bool:
    """Whether the row names look more like arguments than the headers a1, a2, a3 do."""
    if roles.id is None or roles.id != roles.row_names or roles.label is not None or roles.texts():
        return False
    if _has_arguments_as_row_names(roles):
        return grid is not None and grid.counts()
    if grid is None or not grid.only_counts() or grid.prefix in ("", "v", "x"):
        return False
    numbers = rough_numbers(roles.table, roles.id)
    return holds_dates(roles.table, roles.id) or (is_even(numbers, 3) and not counts_rows(numbers))


def settle_columns(roles: Roles) -> Roles:
    """With the curves in `values`, and their arguments unless no column has any."""
    table = roles.table
    if roles.label is not None:
        raise ValueError(
            "with a column per curve, the labels stand in a row. Give its number with "
            "label_row=... and label=False."
        )
    # Columns that name or number the rows are no curves, and a last resort as arguments.
    unnamed = [j for j in roles.free[:1] if j == 0 and _has_row_names(table)]
    ids = roles.named(names_id)
    roles = roles.without(unnamed + ids).leaving_out(roles.named(names_notes))
    if guessed := roles.seeks("argument"):
        first = [column for column in roles.free[:1] if _is_like_arguments(table, column)]
        candidates = [*argument_candidates(roles), *unnamed, *first, *ids]
        usable = [j for j in candidates if holds_dates(table, j) or not is_text(table, j)]
        roles = roles.giving_only("argument", usable[:1])
    if not (curves := roles.values or roles.free):
        raise ValueError("no column is left for the curves.")
    roles = roles.measuring(curves)
    return _noting_doubtful_arguments(roles) if guessed else roles


def find_label_row(head: Cells, options: Options) -> int | None:
    """A row of words with repeats near the top, above columns of numbers."""
    if (
        options.label_row
        or options.label
        or options.kind == "points"
        or options.layout not in (None, "columns")
    ):
        return None
    top = head.take_rows(slice(_CAPTION_ROWS + 2))
    top = top.take_rows(~np.isin(top.rows, as_list(options.skip)))
    if len(top) < 3 or top.width < 4 or not all(map(is_number, top.text[-1, :2])):
        return None
    for row in range(1, len(top) - 1):
        cells = top.text[row, 1:]
        if all(map(is_word, cells)) and 1 < len(set(cells)) < len(cells):
            return int(top.rows[row])
    return None


def _has_arguments_as_row_names(roles: Roles) -> bool:
    """Nobody names rows by fractions in order."""
    if roles.row_names is None or roles.id != roles.row_names or len(roles.free + roles.values) < 2:
        return False
    numbers = rough_numbers(roles.table, roles.row_names)
    return is_ordered(numbers, 2) and bool((numbers % 1).any()) and not roles.texts()


def _has_row_names(table: Cells) -> bool:
    is_unnamed = table.names is not None and names_row_numbers(table.name(0))
    return is_unnamed or (is_text(table, 0) and not holds_dates(table, 0))


def _is_like_arguments(table: Cells, column: int) -> bool:
    """In order, or a shuffled even grid. A repeat or a gap is then a fault, to be reported."""
    numbers = rough_numbers(table, column)
    steps = np.diff(numbers[~np.isnan(numbers)])
    return bool((steps >= 0).all() or (steps <= 0).all()) or is_even(np.sort(numbers), 5)


def _noting_doubtful_arguments(roles: Roles) -> Roles:
    """A growth curve is in order too, and arguments need not be."""
    table, column = roles.table, roles.argument
    if column is None and roles.values[0] == 0 and is_distinct(table, 0):
        return roles.noting(
            f"took column {table.title(0)} for a curve, as it is not in order. Confirm with "
            f"argument=False, or pass argument={table.handle(0)} if it holds the arguments."
        )
    if column != 0 or table.names is None or _has_row_names(table) or names_id(table.name(0)):
        return roles
    if argument_candidates(Roles(table, (0,))) or is_even(rough_numbers(table, 0), 2):
        return roles
    if not all(is_ordered(rough_numbers(table, j), 2) for j in roles.values[:3]):
        return roles
    return roles.noting(
        f"took column {table.title(0)} for the arguments. Confirm with argument={table.handle(0)}, "
        "or pass argument=False if it is a curve."
    )
