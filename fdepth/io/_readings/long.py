"""A row per observation: one column tells the curves apart, and another holds their arguments."""

import numpy as np
import pandas as pd

from fdepth._labels.vocabulary import names_value
from fdepth.io._options import Doubt
from fdepth.io._readings.evidence import CERTAIN, N_ARGUMENTS, NAMED, order, smoothness
from fdepth.io._roles.arguments import Grid, argument_candidates
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.contents import corner, is_distinct, rough_numbers

_MOST_COLUMNS = 30  # a table with more is not a long one that lacks only a name for its ids


def score(roles: Roles, grid: Grid | None) -> int:
    table, axes = roles.table, argument_candidates(roles)
    repeats = roles.id is not None and not is_distinct(table, roles.id)
    if grid and not roles.values:  # a few counted columns may be channels
        return NAMED * bool(repeats and axes and grid.only_counts() and len(grid.columns) < 5)
    ids = [roles.id or 0] if repeats else _subjects(roles)
    if roles.values and not grid and roles.seeks("id"):
        ids = ids or roles.texts()
    if not (ids and axes):
        has_values = len(roles.values) == 1 or roles.named(names_value)
        is_replicated = repeats and roles.id != roles.groups and not roles.values
        is_told = roles.id is not None or roles.codes()
        return (
            NAMED + is_replicated
            if is_replicated or (has_values and is_told)
            else min(len(axes), 1)
        )
    top = table.take_rows(slice(N_ARGUMENTS))
    first = top.take_rows(top.raw(ids[0]) == top.raw(ids[0])[0])
    curve = corner(first, N_ARGUMENTS, [axes[0], (roles.values or roles.free)[-1]])
    axis, values = curve[np.argsort(curve[:, 0])].T
    names = 2 * CERTAIN if repeats or roles.values else NAMED
    return names + max(order(axis), 1) + smoothness(values[None])


def settle(roles: Roles) -> Roles:
    """With the id, the argument, the values and the label chosen, and no column left free."""
    table, subjects = roles.table, _subjects(roles)
    if roles.argument is None:
        roles = roles.giving_only("argument", argument_candidates(roles))
    if len(roles.rival_ids) > 1:
        roles.giving_only("id", roles.rival_ids)
    if roles.seeks("id"):
        roles = roles.giving_only("id", subjects or roles.texts())
    numbers = roles.without(roles.texts()).free
    if roles.seeks("argument") or roles.id is None:
        option, fit = ("argument", numbers) if roles.seeks("argument") else ("id", roles.codes())
        raise Doubt(f"a long table needs an {option} column.", *roles.answers(option, fit))
    if not (candidates := roles.values or roles.named(names_value) or numbers or roles.free):
        raise ValueError("no column is left for the values of a long table.")
    if len(candidates) > 1 and not roles.values:
        answers = f"value={table.handles(candidates)}", *roles.answers("value", candidates)
        raise Doubt("several columns could hold the values.", *answers)
    if (roles := roles.measuring(candidates)).seeks("label"):
        roles = roles.giving_only("label", roles.texts())
    return roles.leaving_out(roles.free)


def noting_subjects(roles: Roles) -> Roles:
    """A subject's number among the coordinates of points gives its class away."""
    if roles.values or not (subjects := [j for j in _subjects(roles) if j not in roles.texts()]):
        return roles
    return roles.noting(
        f"column {roles.table.title(subjects[0])} is a coordinate, but may number the subjects. "
        f"Pass id={roles.table.handle(subjects[0])} if it does, or id=False if it does not."
    )


def _subjects(roles: Roles) -> list[int]:
    """The columns, whatever their headers, whose values each go with a series of arguments."""
    arguments = argument_candidates(roles) if roles.argument is None else [roles.argument]
    if not roles.seeks("id") or not arguments or len(roles.free) > _MOST_COLUMNS:
        return []
    others = roles.without(arguments).codes()
    return [j for j in others if any(_has_series(roles, j, column) for column in arguments)]


def _has_series(roles: Roles, column: int, argument: int) -> bool:
    """Each subject has one label and no argument twice, and that is not by chance."""
    table = roles.table
    subjects, names = pd.factorize(table.raw(column), use_na_sentinel=False)
    if not 2 <= len(names) <= len(table) / 2:
        return False
    times, distinct = pd.factorize(table.raw(argument), use_na_sentinel=False)
    if len(pd.unique(subjects * len(distinct) + times)) < len(table):
        return False
    if roles.label is not None:
        labels = pd.Series(table.raw(roles.label)).replace("", None)
        if labels.groupby(subjects).nunique().max() > 1:
            return False
    within = np.diff(subjects) == 0
    in_runs = (~within).sum() == len(names) - 1 and len(names) >= 5
    is_rising = in_runs and not (np.diff(rough_numbers(table, argument))[within] < 0).any()
    return is_rising or len(names) * len(distinct) <= 1.5 * len(table)
