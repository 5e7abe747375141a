"""A column per curve, beside a column of arguments. With two columns, that is one curve."""

from functools import partial
from itertools import chain, islice

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth._labels.vocabulary import hints_argument, names_id, names_label, names_notes
from fdepth.io._options import Options
from fdepth.io._readings import evidence
from fdepth.io._readings.evidence import CERTAIN, HINTED, N_ARGUMENTS, N_CURVES, NAMED
from fdepth.io._roles.arguments import Grid, argument_candidates
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.contents import (
    corner,
    counts_rows,
    holds_dates,
    is_distinct,
    is_even,
    is_index,
    is_regular,
    is_text,
    may_be_axis,
    measures,
    rough_numbers,
    stands_apart,
    whole_numbers,
)


def score(given: Roles, grid: Grid | None, options: Options) -> tuple[int, bool]:
    """The evidence, and whether the axis' name rules out a row per curve."""
    roles = _with_axis(given, options)
    table, column, curves = roles.table, roles.argument, roles.values or roles.free
    ids = set(given.named(names_id)) - {column}
    of_rows = {*(ids - {*curves}), *given.named(names_label), given.label, given.id, given.groups}
    of_rows |= set(given.without(given.named(names_notes)).texts())
    if column is None or of_rows - {column, None} or not curves:
        return 0, False
    numbers = corner(table, N_ARGUMENTS, [column, *curves[:N_CURVES]]).T
    axis, others, is_dated = numbers[0], numbers[1:], holds_dates(table, column)
    order = 2 if is_dated else evidence.order(axis) or int(len(table) == 1)
    may_be_ids = any(whole_numbers(table, j) is not None for j in ids)
    names = _names(roles, axis, grid, options) if order > may_be_ids else None
    is_flawed = order == 2 and not is_dated and len(table) <= N_ARGUMENTS
    if names is None or not (is_flawed or is_distinct(table, column)):
        return 1, False
    is_apart = stands_apart(axis[~np.isnan(axis)], others)
    if names < HINTED and (order < 2 or (not is_apart and _is_a_curve(axis, others))):
        return 1, False
    # Whatever the rows are sorted by, related columns follow smoothly.
    along = evidence.smoothness(others) * (not is_dated and (order == 2 or names == NAMED))
    if order == 2 and not is_dated:  # the numbers of samples go in ones
        order += is_apart + (-1 if abs(axis[1] - axis[0]) == 1 and not names else len(axis) >= 10)
    return min(names + order + along, CERTAIN), names == NAMED


def _names(roles: Roles, axis: Floats, grid: Grid | None, options: Options) -> int | None:
    """How well the headers suit an axis and the ids of curves; None if they are arguments."""
    table, column, is_one = roles.table, roles.argument or 0, len(roles.values or roles.free) == 1
    is_counted = not grid or grid.only_counts()
    if not is_index(table, column):
        is_pair = table.width == 2 and len(axis) > 2 and options.kind == "curves"
        is_of_use = options.kind or not is_one or roles.values  # one curve has no depth
        if is_pair or (
            table.width > 2 and is_of_use and argument_candidates(Roles(table, (column,)))
        ):
            return NAMED if is_counted or (grid and grid.prefix) else None
        are_ids = not is_of_use and holds_dates(table, column)  # of points with one coordinate
        return HINTED * hints_argument(table.name(column)) if is_counted and not are_ids else None
    if (axis % 1 > 0).any() and (not grid or grid.counts()):
        return NAMED if is_counted else HINTED  # nobody names rows by fractions in order
    is_made_up = grid and (grid.prefix in ("", "v", "x") or not is_counted)
    return None if is_made_up or counts_rows(axis) else int(grid is not None)


def settle(roles: Roles, options: Options) -> Roles:
    """With the curves in `values`, and their arguments unless no column has any."""
    if roles.label is not None:
        raise ValueError(
            "with a column per curve, the labels stand in a row. Give its number with "
            "label_row=... and label=False."
        )
    is_guessed, roles = roles.seeks("argument"), _with_axis(roles, options)
    if not (curves := roles.values or roles.free):
        raise ValueError("no column is left for the curves.")
    table, roles, took = roles.table, roles.measuring(curves), ""
    if roles.argument is None and curves[0] == 0 and table.width > 1 and not options.is_sample:
        took = "a curve, as it is not in order" * is_distinct(table, 0)
    elif _is_in_doubt(roles):
        took = "the arguments"
    ways = f"argument=False if it is a curve, or argument={table.handle(0)} if it is not"
    note = f"took column {table.title(0)} for {took}. Pass {ways}."
    return roles.noting(note) if is_guessed and took else roles


def may_lack_axis(given: Roles, options: Options) -> bool:
    return given.seeks("argument") and _is_in_doubt(_with_axis(given, options))


def _is_in_doubt(roles: Roles) -> bool:
    """Whether the column of the arguments, by its header and its values, could be a curve."""
    name, curves = roles.table.name(0), roles.values or roles.free
    if roles.argument != 0 or not name or hints_argument(name) or not curves:
        return False
    (axis,), others = np.split(corner(roles.table, N_ARGUMENTS, [0, *curves[:3]]).T, [1])
    return not (is_even(axis, 2) or stands_apart(axis, others)) and _is_a_curve(axis, others)


def _with_axis(roles: Roles, options: Options) -> Roles:
    """Columns that name or number the rows are no curves, and a last resort as arguments."""
    table, named = roles.table, argument_candidates(roles)
    index = [0] * (0 in roles.free and (is_index(table, 0) or is_text(table, 0)))
    ids = [column for column in roles.named(names_id) if not measures(table, column)]
    unused = roles.named(names_notes) + roles.named(names_label) * options.is_sample
    roles = roles.without(index + ids).leaving_out(unused)
    if not roles.seeks("argument"):
        return roles
    first = roles.free[:1] * (len(roles.free + roles.values) > 1)
    if options.is_sample:  # where x, y and z may be channels
        named = [j for j in named if table.name(j).lower() != "x"]
    hinted = (j for j in roles.named(hints_argument) if is_regular(rough_numbers(table, j)))
    candidates = chain(named, index, hinted, filter(partial(may_be_axis, table), first), ids)
    usable = (j for j in candidates if holds_dates(table, j) or not is_text(table, j))
    return roles.giving_only("argument", list(islice(usable, 1)))


def _is_a_curve(axis: Floats, others: Floats) -> bool:
    """Whether the neighbours are the supposed axis again, as with dilutions or heights by age."""
    if not is_even(axis, 2):
        return bool((pd.DataFrame(np.c_[axis, others[:2].T]).corr()[0].abs() > 0.9).all())
    steps = np.diff(others[:2])
    return len(others) > 1 and bool((steps.std(axis=1) < np.abs(steps.mean(axis=1)) / 5).all())
