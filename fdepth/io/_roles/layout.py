"""Whether a table holds curves or points, how it is laid out, and so each column's role."""

import re
from typing import NamedTuple

import numpy as np

from fdepth._labels.vocabulary import names_value
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_missing, is_number, rough_number
from fdepth.io._options import Options, either
from fdepth.io._roles.arguments import Grid, argument_candidates, find_grid, rival_grids
from fdepth.io._roles.columns import Roles, given_roles, roles_by_name
from fdepth.io._roles.contents import is_distinct, is_ordered
from fdepth.io._roles.measurements import looks_like_classes, settle_measurements, stands_out
from fdepth.io._roles.repeats import settle_long, subject_columns
from fdepth.io._roles.transposed import (
    has_column_per_curve,
    may_have_column_per_curve,
    settle_columns,
)


class Plan(NamedTuple):
    """All that is needed to turn a table into curves or points."""

    layout: str  # "points", "wide", "long" or "columns"
    roles: Roles
    grid: Grid | None = None


def make_plan(table: Cells, options: Options) -> Plan:
    given = given_roles(table, options)
    if options.by_columns and options.kind != "points":
        return Plan("columns", settle_columns(given))
    roles = roles_by_name(given, options)
    grid = find_grid(roles)
    layout = _find_layout(roles, grid, options)
    if layout == "columns":
        return Plan(layout, settle_columns(given))
    if layout == "long":
        return Plan(layout, settle_long(roles))
    if layout == "points":
        return Plan(layout, settle_measurements(_noting_subjects(roles), None))
    if grid is None and not roles.values and (series := rival_grids(table, roles.free)):
        roles = roles.noting(
            "joined several series of columns into one curve. For only one, pass "
            f"{either('value', series)}."
        )
    return Plan(layout, settle_measurements(roles, grid), grid)


def is_ucr(cells: Cells, file_name: str, options: Options) -> bool:
    """Whether this is a file of the UCR archive: no header, and a class before each curve."""
    if (
        options.layout
        or options.header
        or options.label_row
        or cells.names is not None
        or not len(cells)
    ):
        return options.layout == "ucr" and len(cells) > 0
    if options.label not in (None, False, 1) or options.id or cells.width < 3:
        return False
    cells = cells.take_rows(slice(200))
    cells = cells.take_rows(slice(int((cells.text[:, 1:] != "").any(axis=1).argmax()), None))
    first = cells.text[0]
    if re.search(r"_(TRAIN|TEST)(\.(?i:tsv|txt))?$", file_name):
        return all(rough_number(text).is_integer() for text in cells.text[:, 0])
    if not all(is_number(text) or is_missing(text) for text in first):
        return False
    if not file_name.lower().endswith(".tsv") or options.kind == "points" or options.label is False:
        return False
    # Under any other name, the first row must not be a possible header either.
    ordered = is_ordered(np.array([rough_number(text) for text in first[1:] if is_number(text)]), 0)
    roles = Roles(cells, tuple(range(cells.width)))
    return (
        cells.width > 10 and not ordered and looks_like_classes(roles, 0) and stands_out(roles, 0)
    )


def _find_layout(roles: Roles, grid: Grid | None, options: Options) -> str:
    if options.kind == "points":
        return "points"
    if options.layout:
        return "wide" if options.layout == "ucr" else options.layout
    table, is_transposed = roles.table, has_column_per_curve(roles, grid)
    if roles.argument is not None:
        return "columns" if roles.id is None and is_distinct(table, roles.argument) else "long"
    if _is_long(roles, grid):
        return "long"
    if options.kind is None and not roles.values and not _holds_curves(roles, grid, is_transposed):
        return "points"
    if is_transposed:
        return "columns"
    if may_have_column_per_curve(roles, grid):
        raise ValueError(
            "the first column may hold the arguments or the curves' names. Pass layout='columns' "
            "if each column is a curve, or layout='wide' if each row is."
        )
    if grid or roles.values or table.names is None:
        return "wide"
    if _has_repeated_ids(roles) or roles.named(names_value) or subject_columns(roles):
        return "long"
    if series := rival_grids(table, roles.free):
        raise ValueError(f"the headers form several series. Choose one: {either('value', series)}.")
    raise ValueError(
        f"the headers ({table.titles(roles.free)}) are not arguments. Pass layout='wide' if each "
        "row is a curve, layout='long' if it is one observation, or layout='columns' if each "
        "column is a curve."
    )


def _is_long(roles: Roles, grid: Grid | None) -> bool:
    """Whether the ids repeat beside a column of arguments."""
    if len(roles.values) == 1:
        return True
    if not argument_candidates(roles) or (grid and not roles.values):
        return False
    unnamed = (
        roles.values
        and roles.seeks("id")
        and (subject_columns(roles) or (roles.texts() and not grid))
    )
    return _has_repeated_ids(roles) or bool(unnamed)


def _holds_curves(roles: Roles, grid: Grid | None, is_transposed: bool) -> bool:
    """Whether the table holds curves rather than points."""
    if is_transposed:
        reason = "each of its columns may be a curve"
    elif _has_repeated_ids(roles) and roles.id != roles.groups:
        reason = f"the ids in column {roles.table.title(roles.id or 0)} repeat"
    elif grid is None and (subjects := subject_columns(roles)):
        reason = f"each value in column {roles.table.title(subjects[0])} has a series of rows"
    elif grid is None:
        if roles.table.names is not None or len(roles.free) <= 3:
            return False
        reason = "it has no header"
    elif not grid.only_counts():
        return True
    elif len(grid.columns) <= 3 and not may_have_column_per_curve(roles, grid):
        return False
    else:
        reason = "its headers only count the columns"
    raise ValueError(
        f"the table may hold curves or points: {reason}. Pass kind='curves' or kind='points'."
    )


def _has_repeated_ids(roles: Roles) -> bool:
    return roles.id is not None and not is_distinct(roles.table, roles.id)


def _noting_subjects(roles: Roles) -> Roles:
    """A subject's number among the coordinates gives its class away."""
    subjects = [column for column in subject_columns(roles) if column not in roles.texts()]
    if not subjects or roles.values:
        return roles
    return roles.noting(
        f"column {roles.table.title(subjects[0])} is a coordinate, but may number the subjects. "
        f"Pass id={roles.table.handle(subjects[0])} if it does, or id=False if it does not."
    )
