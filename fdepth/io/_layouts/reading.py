"""The result of reading a file: the data, and an account of how they were found."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fdepth._core.typing import Array, Ints
from fdepth.io._formats.cells import Cells
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.labels import read_groups, read_ids, read_labels

_COUNTED = Axis("count")


class Place(NamedTuple):
    """A column of the file."""

    column: int
    header: str


class Account(NamedTuple):
    """Which part of the file became what."""

    layout: str
    roles: dict[str, list[Place]]  # for id, label, groups, argument, value and left_out
    first_row: int = 0
    label_row: int | None = None
    axis: Axis = Axis()


class Reading(NamedTuple):
    data: Any
    labels: Array | None
    groups: Array | None
    account: Account
    notes: tuple[str, ...] = ()  # what was left out or assumed; each becomes a warning


def ids_of(roles: Roles) -> list[str] | None:
    if roles.id is None:
        return None
    codes, names = read_ids(roles.table.take_columns([roles.id]))
    return names[codes].tolist()


def with_roles(
    data: Any,
    layout: str,
    roles: Roles,
    axis: Axis = _COUNTED,
    notes: Sequence[str] = (),
    curve_of_row: Ints | None = None,
) -> Reading:
    """`data` with the labels and the groups that their columns give."""
    table, labels, groups = roles.table, None, None
    notes = (*roles.notes, *notes)
    if roles.label is not None:
        labels, doubts = read_labels(table.take_columns([roles.label]), curve_of_row)
        notes = (*notes, *doubts)
    if roles.groups is not None:
        groups = read_groups(table.take_columns([roles.groups]), curve_of_row)
    if left_out := sorted(roles.left_out):
        advice = f"Confirm with ignore={table.handles(left_out)}."
        notes = (*notes, f"left out the column(s) {table.titles(left_out)}. {advice}")
    return Reading(data, labels, groups, _account(layout, roles, axis), tuple(notes))


def _account(layout: str, roles: Roles, axis: Axis) -> Account:
    table = roles.table
    single = {role: getattr(roles, role) for role in ("id", "label", "groups", "argument")}
    columns = {role: [] if column is None else [column] for role, column in single.items()}
    used = {*single.values(), *roles.values}
    columns["value"] = list(roles.values)
    columns["left_out"] = [column for column in range(table.width) if column not in used]
    places = {role: [_place(table, j) for j in found] for role, found in columns.items()}
    return Account(layout, places, int(table.rows[0]), axis=axis)


def _place(table: Cells, column: int) -> Place:
    return Place(int(table.columns[column]), str(table.name(column)))
