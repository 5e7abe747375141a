"""Tables with a row per observation: which column tells the curves apart, and which the rest."""

import numpy as np
import pandas as pd

from fdepth._labels.vocabulary import names_value
from fdepth.io._options import either
from fdepth.io._roles.arguments import argument_candidates
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.contents import is_text, rough_numbers, whole_numbers

_MOST_COLUMNS = 30  # a table with more is not a long one that lacks only a name for its ids


def subject_columns(roles: Roles) -> list[int]:
    """The columns, whatever their headers, whose values each go with a series of arguments."""
    arguments = argument_candidates(roles) if roles.argument is None else [roles.argument]
    if not roles.seeks("id") or not arguments or len(roles.free) > _MOST_COLUMNS:
        return []
    table = roles.table
    names = [j for j in roles.free if is_text(table, j) or whole_numbers(table, j) is not None]
    others = [column for column in names if column not in arguments]
    return [j for j in others if any(_has_series(roles, j, column) for column in arguments)]


def settle_long(roles: Roles) -> Roles:
    """With the id, the argument, the values and the label chosen, and no column left free."""
    table, subjects = roles.table, subject_columns(roles)
    if roles.argument is None:
        roles = roles.giving_only("argument", argument_candidates(roles))
    if len(roles.rival_ids) > 1:
        roles.giving_only("id", roles.rival_ids)
    if roles.seeks("id"):
        roles = roles.giving_only("id", subjects or roles.texts())
    if roles.argument is None or roles.id is None:
        option = "argument" if roles.argument is None else "id"
        raise ValueError(
            f"a long table needs an {option} column. Choose among {table.titles(roles.free)} with "
            f"{option}=..., or pass layout='wide' if each row is a curve."
        )
    if not roles.values:
        numbers = [column for column in roles.free if not is_text(table, column)]
        candidates = roles.named(names_value) or numbers or roles.free
        if not candidates:
            raise ValueError("no column is left for the values of a long table.")
        if len(candidates) > 1:
            raise ValueError(
                "it is not clear which column holds the values. Pass "
                f"{either('value', map(table.handle, candidates))}, or for vector-valued curves "
                f"value={table.handles(candidates)}."
            )
        roles = roles.measuring(candidates)
    if roles.seeks("label"):
        roles = roles.giving_only("label", roles.texts())
    return roles.leaving_out(roles.free)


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
    is_crossed = len(names) * len(distinct) <= 1.5 * len(table)
    within = np.diff(subjects) == 0
    in_runs = (~within).sum() == len(names) - 1 and len(names) >= 5
    return is_crossed or (
        in_runs and not (np.diff(rough_numbers(table, argument))[within] < 0).any()
    )
