"""Curves given observation by observation: a long table, or a format made for curves."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fdepth.io._formats.numbers import read_numbers
from fdepth.io._formats.typed import Observations, argument_cells
from fdepth.io._layouts.fdata import from_observations
from fdepth.io._layouts.loops import LOOP_NOTE, has_loops
from fdepth.io._layouts.reading import Reading, arguments_of, dropping, ids_of, with_roles
from fdepth.io._options import Doubt, Options, as_list
from fdepth.io._roles.arguments import read_arguments
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.columns import Roles, detail_roles
from fdepth.io._roles.contents import counts_rows
from fdepth.io._roles.labels import read_ids


def read_long(roles: Roles, options: Options) -> Reading:
    """The curves in the order in which their ids first appear."""
    table = roles.table
    cells = table.take_columns(roles.values)
    curve_of_row, ids = read_ids(id_cells := table.take_columns([roles.id]))
    if roles.argument is None:
        steps = pd.Series(curve_of_row).groupby(curve_of_row).cumcount().to_numpy() + 1
        source = replace(argument_cells(steps, table.rows), mark=None)
    else:
        source = table.take_columns([roles.argument])
    arguments, axis, notes = read_arguments(source, cells, options.decimal, options.dayfirst)
    axis = Axis("count") if roles.argument is None else axis
    values = read_numbers(cells, options.decimal, context=source)
    is_blank = np.isnan(values).all(axis=1)
    if is_blank.any() and not (n_observed := np.bincount(curve_of_row, ~is_blank)).all():
        empty = n_observed[curve_of_row] == 0
        note = dropping(n_observed == 0, f"curve {id_cells.first(empty)}", "", options)
        return read_long(replace(roles, table=table.take_rows(~empty)).noting(note), options)
    own = ", ".join(map(table.handle, roles.id_parts or as_list(roles.id)))
    in_order = []
    if has_loops(arguments, curve_of_row):
        channels = table.handles([*as_list(roles.argument), *roles.values])
        in_order = ["layout='long'", "argument=False", f"value={channels}"]
        in_order += [f"id={own}"] * (not options.id)
        notes += (LOOP_NOTE.format(source.title(0), " and ".join(in_order)),)
    try:
        curves = from_observations(
            curve_of_row,
            arguments,
            source,
            values,
            sample_names=ids.tolist(),
            argument_names=[source.name(0) or None],
            coordinate_names=[cells.name(column) or None for column in range(cells.width)],
        )
    except Doubt as repeat:  # which other columns may resolve, as the ids or a part of them
        unused = [j for j in (*roles.left_out, roles.label, roles.groups) if j is not None]
        others = Roles(table, tuple(j for j in unused if j != roles.id)).codes()
        joined = (f"id=[{own}, {table.handle(column)}]" for column in others)
        looped = [", ".join(in_order)] * bool(in_order)
        raise Doubt(str(repeat), *looped, *joined, *roles.answers("id", others)) from None
    return with_roles(curves, "long", roles, axis, notes, curve_of_row)


def read_observations(found: Observations, options: Options) -> Reading:
    """The curves of a format that lays them out itself, in the file's order."""
    if options.kind == "points":
        raise ValueError("this file holds curves, not points.")
    kept = ~np.isin(found.details.rows, as_list(options.skip))
    if not kept.any():
        raise ValueError("the file holds no data.")
    rows = slice(None) if kept.all() else kept[found.curve_of_row]
    curve_of_row = (np.cumsum(kept) - 1)[found.curve_of_row[rows]]
    details, source, values = (
        found.details.take_rows(kept),
        found.arguments.take_rows(rows),
        found.values[rows],
    )
    n_observed = np.bincount(curve_of_row, ~np.isnan(values).all(axis=1), len(details))
    n_infinite = np.bincount(curve_of_row, np.isinf(values).any(axis=1), len(details))
    if (faulty := n_infinite > 0).any():
        raise ValueError(
            f"curve {details.rows[faulty.argmax()]} has an infinite value. Leave it out "
            f"with {details.skipping(faulty)}."
        )
    if (empty := n_observed == 0).any():
        first = f"curve {details.rows[empty.argmax()]}"
        note = dropping(empty, first, details.skipping(empty), options)
        skip = [*as_list(options.skip), *details.rows[empty].tolist()]
        return read_observations(found, replace(options, skip=skip)).noting(note)
    roles = detail_roles(details, options)
    arguments, axis, notes = read_arguments(source, None, ".", options.dayfirst)
    curves = from_observations(
        curve_of_row,
        arguments,
        source,
        values,
        sample_names=ids_of(roles),
        argument_names=[source.name(0) or None],
        coordinate_names=found.channels,
    )
    grid = arguments_of(curves)
    is_counted = axis == Axis() and grid[0] == 1 and counts_rows(grid)
    reading = with_roles(curves, "curves", roles, Axis("count") if is_counted else axis, notes)
    return reading.written_as(arguments[curve_of_row == 0])
