"""The result of reading a file: the data, and an account of how they were found."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from fdepth._core.typing import Array, Floats, Ints
from fdepth.io._formats.cells import Cells
from fdepth.io._options import Options
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.labels import read_groups, read_ids, read_labels

_COUNTED = Axis("count")


class NoValueError(ValueError):
    """No curve of a file has a value."""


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
    header_row: int = 0
    written_grid: Floats | None = (
        None  # the arguments in the order of the file, if curves share them
    )
    table: str = ""  # with a file per sample, the file whose columns give labels and groups


class Reading(NamedTuple):
    data: Any
    labels: Array | None
    groups: Array | None
    account: Account
    notes: tuple[str, ...] = ()  # what was left out or assumed; each becomes a warning

    def noting(self, *notes: str) -> "Reading":
        """With these notes before its own."""
        return self._replace(notes=(*notes, *self.notes))

    def written_as(self, grid: Floats) -> "Reading":
        return self._replace(account=self.account._replace(written_grid=grid))

    def shape(self) -> str:
        """Such as: 6 curves of 5 values from 65 to 67."""
        X, axis = self.data, self.account.axis
        if self.account.layout == "points":
            text = f"{_some(len(X), 'point')} of {_some(X.shape[1], 'coordinate')}"
        else:
            grid, is_even = arguments_of(X), hasattr(X, "grid_points")
            size = len(grid) if is_even else np.diff(X.start_indices, append=len(X.points)).max()
            text = f"{_some(len(X), 'curve')} of {'up to ' * (not is_even)}{_some(size, 'value')}"
            text += f" from {axis.spell(grid[0])} to {axis.spell(grid[-1])}" * (
                axis.kind != "count"
            )
            text += f" with {X.dim_codomain} channels" * (X.dim_codomain > 1)
        if self.labels is None:
            return text
        return f"{text} in {_some(len(np.unique(self.labels)), 'class')}"


def arguments_of(X: Any) -> Floats:
    """All arguments at which some curve has a place, in order."""
    return X.grid_points[0] if hasattr(X, "grid_points") else np.unique(X.points)


def _some(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("es" if noun.endswith("s") else "s") * (int(count) != 1)


def dropping(empty: Any, first: str, way_out: str, options: Options) -> str:
    """The note on curves without a value, of which one is `first`; or an error."""
    count = int(empty.sum())
    problem = f"{first} {'holds no measurement' if first.startswith('row') else 'has no value'}."
    if count == len(empty):
        raise NoValueError(problem)
    if options.missing != "drop":
        ways = " or ".join(filter(None, ["missing='drop'", way_out]))
        raise ValueError(f"{problem} Leave out {_some(count, 'such curve')} with {ways}.")
    return f"left out {_some(count, 'curve')} without a value, from {first} on."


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
    used = {*single.values(), *roles.values, *roles.id_parts}
    columns["id"] = list(roles.id_parts) or columns["id"]
    columns["value"] = list(roles.values)
    columns["left_out"] = [column for column in range(table.width) if column not in used]
    places = {role: [_place(table, j) for j in found] for role, found in columns.items()}
    return Account(layout, places, int(table.rows[0]), axis=axis, header_row=table.header_row)


def _place(table: Cells, column: int) -> Place:
    return Place(int(table.columns[column]), str(table.name(column)))
