"""Tables with a row per curve, or a column per curve."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fdepth._labels.vocabulary import names_argument
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import read_numbers
from fdepth.io._layouts.fdata import counted, on_grid
from fdepth.io._layouts.loops import LOOP_NOTE, has_loops
from fdepth.io._layouts.reading import Reading, dropping, ids_of, with_roles
from fdepth.io._options import Options
from fdepth.io._roles.arguments import Grid, read_arguments
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.labels import read_labels
from fdepth.io._roles.table import cells_above


def read_wide(roles: Roles, grid: Grid | None, options: Options) -> Reading:
    """A row per curve. Without a `grid` in the header, the arguments are 1, 2, 3 and so on."""
    cells = roles.table.take_columns(roles.values)
    values = read_numbers(cells, options.decimal)
    if np.isnan(values[:, 0]).any() and (empty := np.isnan(values).all(axis=1)).any():
        note = dropping(empty, f"row {cells.rows[empty.argmax()]}", cells.skipping(empty), options)
        roles = replace(roles, table=roles.table.take_rows(~empty)).noting(note)
        values = values[~empty]
    ids = ids_of(roles)
    if grid is None:
        return with_roles(counted(values, ids), options.layout or "wide", roles)
    decimal = options.decimal
    # R and pandas write the header with points even where the values have commas.
    if decimal == "," and "," not in "".join(grid.texts):
        decimal = None
    is_plain = grid.prefix == "x" or not cells.header_row
    headers = cells.as_row(grid.texts)
    arguments, axis, notes = read_arguments(
        headers, cells, "." if is_plain else decimal, options.dayfirst
    )
    if axis.kind == "number":
        header = grid.prefix.strip(" _.") * names_argument(grid.prefix) * (grid.prefix != "x")
        axis = Axis("count" if grid.only_counts() else "number", header, grid.unit)
    curves = on_grid(arguments, headers, values, sample_names=ids)
    return with_roles(curves, "wide", roles, axis, notes).written_as(arguments)


def read_columns(roles: Roles, label_row: Cells | None, options: Options) -> Reading:
    """A column per curve, under its id. Without a column of arguments, they count from 1."""
    if roles.groups is not None:
        raise ValueError("a table with a column per curve cannot have a column of groups.")
    table, cells = roles.table, roles.table.take_columns(roles.values)
    source = None if roles.argument is None else table.take_columns([roles.argument])
    values = read_numbers(cells, options.decimal, context=source).T
    if (empty := np.isnan(values).all(axis=1)).any():
        columns = np.flatnonzero(empty).tolist()
        first, way_out = f"column {cells.title(columns[0])}", f"ignore={cells.handles(columns)}"
        roles = roles.noting(dropping(empty, first, way_out, options))
        roles = replace(roles, values=tuple(np.array(roles.values)[~empty].tolist()))
        values, cells = values[~empty], cells.take_columns(~empty)
    ids = None if cells.names is None or options.id is False else list(map(str, cells.names))
    if source is None:
        reading = with_roles(counted(values, ids), "columns", roles)
    else:
        arguments, axis, notes = read_arguments(source, cells, options.decimal, options.dayfirst)
        if has_loops(arguments):
            way_out = "argument=False" + f" and ignore={source.handle(0)}" * (not options.is_sample)
            notes += (LOOP_NOTE.format(source.title(0), f"layout='columns' and {way_out}"),)
            if pd.Index(arguments).has_duplicates:
                raise ValueError(notes[-1])
        names = [source.name(0) or None]
        curves = on_grid(arguments, source, values, sample_names=ids, argument_names=names)
        reading = with_roles(curves, "columns", roles, axis, notes).written_as(arguments)
    if label_row is None:
        return reading
    if not any(above := list(cells_above(cells, label_row))):
        raise ValueError(f"row {options.label_row} has no labels in the curves' columns.")
    labels, doubts = read_labels(cells.as_row(above, options.label_row))
    account = reading.account._replace(label_row=options.label_row)
    return reading._replace(labels=labels, account=account, notes=reading.notes + doubts)
