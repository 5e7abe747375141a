"""Which column holds the ids, which the labels, and which are left for measurements."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fdepth._labels.vocabulary import (
    names_id,
    names_label,
    names_notes,
    names_split,
)
from fdepth.io._formats.cells import Cells
from fdepth.io._options import Doubt, Options
from fdepth.io._roles.contents import (
    counts_rows,
    is_distinct,
    is_index,
    is_text,
    rough_numbers,
    whole_numbers,
)
from fdepth.io._roles.selection import select

_ONE_COLUMN = ("label", "id", "argument")


@dataclass(frozen=True)
class Roles:
    """The role of each column of a table, so far. `free` are those that have none yet."""

    table: Cells
    free: tuple[int, ...]
    label: int | None = None
    id: int | None = None
    groups: int | None = None
    argument: int | None = None
    values: tuple[int, ...] = ()
    left_out: tuple[int, ...] = ()  # by the reader, without being asked to
    declined: frozenset[str] = frozenset()  # the roles that no column is to have
    id_parts: tuple[int, ...] = ()  # if several columns were joined into the last, as the id
    rival_ids: tuple[int, ...] = ()  # the columns that are named like an id
    row_names: int | None = None  # the column without a header that R and pandas write first
    notes: tuple[str, ...] = ()

    def seeks(self, role: str) -> bool:
        """Whether a column may still get the role. Mere row numbers give way to a better id."""
        weak = role == "id" and self.has_only_row_numbers
        return weak or (getattr(self, role) is None and role not in self.declined)

    @property
    def has_only_row_numbers(self) -> bool:
        return (
            self.id is not None and self.id == self.row_names and not is_text(self.table, self.id)
        )

    def named(self, test: Callable[[str], bool]) -> list[int]:
        if self.table.names is None:
            return []
        return [column for column in self.free if test(self.table.name(column))]

    def texts(self) -> list[int]:
        return [column for column in self.free if is_text(self.table, column)]

    def codes(self) -> list[int]:
        """The columns that could tell curves apart: text and whole numbers."""
        whole = (j for j in self.free if whole_numbers(self.table, j) is not None)
        return sorted({*self.texts(), *whole})

    def answers(self, option: str, columns: Sequence[int]) -> list[str]:
        return [f"{option}={self.table.handle(column)}" for column in columns[:8]]

    def without(self, columns: Iterable[int | None]) -> "Roles":
        taken = set(columns)
        return replace(self, free=tuple(column for column in self.free if column not in taken))

    def giving(self, role: str, column: int) -> "Roles":
        change: dict[str, Any] = {role: column}
        return replace(self.without([column]), **change)

    def giving_only(self, role: str, candidates: Sequence[int]) -> "Roles":
        """With the role given to its one candidate, if there is one."""
        if len(candidates) > 1:
            reason = f"each of the columns {self.table.titles(candidates)} could be the {role}."
            raise Doubt(reason, *self.answers(role, candidates))
        return self.giving(role, candidates[0]) if candidates else self

    def measuring(self, columns: Sequence[int]) -> "Roles":
        return replace(self.without(columns), values=tuple(columns))

    def leaving_out(self, columns: Sequence[int]) -> "Roles":
        return replace(self.without(columns), left_out=(*self.left_out, *columns))

    def noting(self, note: str) -> "Roles":
        return replace(self, notes=(*self.notes, note))


def given_roles(table: Cells, options: Options) -> Roles:
    """The roles that the options name."""
    declined = {role for role in _ONE_COLUMN if getattr(options, role) is False}
    roles = Roles(table, tuple(range(table.width)), declined=frozenset(declined))
    for role in _ONE_COLUMN:
        for column in (columns := select(table, options, role, required=True)):
            if column not in roles.free:
                raise ValueError(f"the {role} is a column that another option names too.")
            roles = roles.giving(role, column)
        if len(columns) > 1:
            roles = replace(roles, id_parts=tuple(columns))
    for column in select(table, options, "groups", required=True):  # which may be the ids as well
        roles = roles.giving("groups", column)
    roles = roles.without(select(table, options, "ignore", required=True))
    free = set(roles.free)
    values = [column for column in select(table, options, "value", required=True) if column in free]
    if options.value is not None and not values and "value" not in options.inherited:
        raise ValueError("the values are in columns that another option names too.")
    if roles.id_parts:
        roles = replace(roles, table=table.with_joined(roles.id_parts), id=table.width)
    return roles.measuring(values)


def roles_by_name(roles: Roles, options: Options) -> Roles:
    """Columns named like ids or labels are no measurements, even when they are not used."""
    table, labels, ids = roles.table, roles.named(names_label), roles.named(names_id)
    if roles.seeks("label"):
        roles = roles.giving_only("label", labels)
    if roles.seeks("id") and ids:
        best = min(ids, key=lambda column: table.name(column).lower() != "id")
        roles = replace(roles.giving("id", best), rival_ids=tuple(ids))
    if roles.seeks("id") and roles.groups is not None and names_id(table.name(roles.groups)):
        roles = roles.giving("id", roles.groups)
    if roles.free[:1] == (0,) and _has_row_names(table):
        roles = replace(
            roles.giving("id", 0) if roles.seeks("id") else roles.without([0]), row_names=0
        )
    roles = roles.without(ids + (labels if options.label is False else []))
    splits = [column for column in roles.named(names_split) if is_text(table, column)]
    return roles.leaving_out(roles.named(names_label) + roles.named(names_notes) + splits)


def roles_of_text(roles: Roles, columns: Sequence[int]) -> Roles:
    """Of columns of text, one with repeats is the label and one without is the id."""
    distinct = [column for column in columns if is_distinct(roles.table, column)]
    if roles.seeks("label"):
        roles = roles.giving_only("label", [j for j in columns if j not in distinct])
    if distinct and roles.seeks("id"):
        roles = roles.giving("id", distinct[0])
    return roles.leaving_out(
        [column for column in columns if column not in (roles.id, roles.label)]
    )


def detail_roles(details: Cells, options: Options) -> Roles:
    """The roles in a table that only describes curves, with a row for each."""
    options = replace(options, argument=None, value=None)
    if [details.name(column) for column in range(details.width)] in ([], ["label"]):
        # There is nothing to choose among, so such options are meant for the other file of a pair.
        options = replace(
            options, label=False if options.label is False else None, id=None, ignore=None
        )
    roles = roles_by_name(given_roles(details, options), options)
    named = [j for j in roles.free if not details.is_stored[j] or details.name(j).lower() == "y"]
    if roles.seeks("label") and len(named) == 1:
        roles = roles.giving("label", named[0])
    roles = roles_of_text(roles, roles.texts())
    return roles.leaving_out(roles.free)


def _has_row_names(table: Cells) -> bool:
    if table.names is None:
        return False
    if table.name(0) == "X":  # R's name for the row numbers that it reads back
        return table.cell(0, 0) == "1" and counts_rows(rough_numbers(table, 0))
    # Names that repeat are labels, or the ids of a long table.
    return is_index(table, 0) and (is_distinct(table, 0) or not is_text(table, 0))
