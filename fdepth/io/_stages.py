"""The way from a path to a reading: the format, then the roles, then the layout."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from fdepth.io._formats.bulk import read_body
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.delimited import read_head, split_cells
from fdepth.io._formats.detect import read_binary, read_declared
from fdepth.io._formats.source import Source, open_source
from fdepth.io._formats.text import as_text, as_utf8
from fdepth.io._formats.typed import Block, Content, Observations
from fdepth.io._layouts.arrays import arrange
from fdepth.io._layouts.long import read_long, read_observations
from fdepth.io._layouts.points import read_point_table
from fdepth.io._layouts.reading import Reading
from fdepth.io._layouts.wide import read_columns, read_wide
from fdepth.io._options import Options, as_list
from fdepth.io._roles.layout import is_ucr, make_plan
from fdepth.io._roles.table import data_rows, find_top, make_table, rows_left_out, spelt_columns
from fdepth.io._roles.transposed import find_label_row


def read_file(path: Any, options: Options) -> Reading:
    """Curves or points: the kind that `options` ask for, or else what the file holds."""
    try:
        reading = _read(open_source(Path(path), options.member), options)
        if options.align and reading.account.layout != "points":
            from fdepth.functional.curves._alignment import StartAligner

            account = reading.account._replace(axis=reading.account.axis.from_start())
            reading = reading._replace(
                data=StartAligner().fit_transform(reading.data), account=account
            )
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error.__cause__
    return reading._replace(notes=tuple(f"{path}: {note}" for note in reading.notes))


def _read(source: Source, options: Options) -> Reading:
    if (content := read_binary(source, options)) is not None:
        return _read_content(content, source.name, options)
    source, notes = as_utf8(source, options.encoding)
    if (content := read_declared(source, options)) is not None:
        reading = _read_content(content, source.name, options)
    else:
        text, is_whole = read_head(source, max([options.header or 0, options.label_row or 0]))
        head = split_cells(text, options.sep)
        reading = _read_table(head, None if is_whole else source, source.name, options)
    return reading._replace(notes=notes + reading.notes)


def _read_content(content: Content, file_name: str, options: Options) -> Reading:
    if isinstance(content, Block):
        content, options = arrange(content, options)
    if isinstance(content, Observations):
        return read_observations(content, options)
    return _read_table(content, None, file_name, options)


def _read_table(head: Cells, rest: Source | None, file_name: str, options: Options) -> Reading:
    """A table of which `head` is all, or only the first rows if there is a source of the `rest`."""
    if is_ucr(head, file_name, options):
        options, first = (
            replace(options, layout="ucr", header=False, id=False),
            int(head.columns[0]),
        )
        if options.label is False:
            options = replace(options, ignore=[first, *as_list(options.ignore)])
        else:
            options = replace(options, label=first)
    try:
        return _read_rows(head, rest, options)
    except ValueError:
        if (row := find_label_row(head, options)) is None:
            raise
        raise ValueError(
            f"row {row} looks like the labels of a table with a column per curve. "
            f"Pass label_row={row}."
        ) from None


def _read_rows(head: Cells, rest: Source | None, options: Options) -> Reading:
    top = find_top(head, options)
    body = data_rows(head, top, options)
    if rest is not None:
        spelt = spelt_columns(body, top, options)
        body = read_body(rest, body, rows_left_out(options), spelt, options.decimal) or data_rows(
            split_cells(as_text(rest.read()), head.sep), top, options
        )
    table, notes = make_table(body, top, options)
    layout, roles, grid = make_plan(table, options)
    if layout == "points":
        reading = read_point_table(roles, options)
    elif layout == "long":
        reading = read_long(roles, options)
    elif layout == "columns":
        reading = read_columns(roles, top.labels, options)
    else:
        reading = read_wide(roles, grid, options)
    return reading._replace(notes=top.notes + notes + reading.notes)
