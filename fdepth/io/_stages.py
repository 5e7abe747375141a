"""The way from one file to a reading: the format, the table, the choice, and then the layout."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from fdepth.io._formats.bulk import read_body
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.delimited import read_head, split_cells
from fdepth.io._formats.detect import read_binary, read_declared
from fdepth.io._formats.sheet import Sheet
from fdepth.io._formats.source import Source
from fdepth.io._formats.text import as_text, as_utf8
from fdepth.io._formats.typed import Block, Content, Observations
from fdepth.io._layouts.arrays import arrange
from fdepth.io._layouts.long import read_long, read_observations
from fdepth.io._layouts.points import read_point_table
from fdepth.io._layouts.reading import Reading
from fdepth.io._layouts.wide import read_columns, read_wide
from fdepth.io._options import Options, as_list
from fdepth.io._readings.choice import choose_reading
from fdepth.io._readings.rows import is_ucr
from fdepth.io._roles.header import caption_doubt
from fdepth.io._roles.table import data_rows, find_top, make_table, rows_left_out, spelt_columns


def load(source: Source, options: Options) -> Callable[[Options], Reading]:
    """A function that reads the file. It is parsed once, however many options are tried."""
    beyond_row = max(options.header or 0, options.label_row or 0)
    if isinstance(content := read_binary(source, options), Sheet):
        head, is_whole = content.head(beyond_row)
        return partial(_read, head, None if is_whole else content, source.name, ())
    if content is not None:
        return partial(_read, content, None, source.name, ())
    source, notes = as_utf8(source, options.encoding)
    if (content := read_declared(source, options)) is not None:
        return partial(_read, content, None, source.name, notes)
    text, is_whole = read_head(source, beyond_row)
    head = split_cells(text, options.sep)
    return partial(_read, head, None if is_whole else source, source.name, notes)


def _read(
    head: Content,
    rest: Source | Sheet | None,
    file_name: str,
    notes: tuple[str, ...],
    options: Options,
) -> Reading:
    """`head` is all of the file, or only its first rows if there is a source of the `rest`."""
    if isinstance(head, Block):
        head, options = arrange(head, options)
    if isinstance(head, Observations):
        return read_observations(head, options).noting(*notes)
    if len(head) and is_ucr(head, file_name, options):
        options = replace(options, layout="ucr", header=False, id=False)
        if options.label is False:
            options = replace(options, ignore=[int(head.columns[0]), *as_list(options.ignore)])
        else:
            options = replace(options, label=int(head.columns[0]))
    try:
        return _read_rows(head, rest, options).noting(*notes)
    except ValueError as error:
        raise caption_doubt(head, options) or error from error.__cause__


def _read_rows(head: Cells, rest: Source | Sheet | None, options: Options) -> Reading:
    top = find_top(head, options)
    body = data_rows(head, top, options)
    if isinstance(rest, Sheet):
        body = rest.body(top.first_row, rows_left_out(options))
    elif rest is not None:
        spelt = spelt_columns(body, top, options)
        body = read_body(rest, body, rows_left_out(options), spelt, options.decimal) or data_rows(
            split_cells(as_text(rest.read()), head.sep), top, options
        )
    table, notes = make_table(body, top, options)
    layout, roles, grid = choose_reading(table, options)
    if layout == "points":
        reading = read_point_table(roles, options)
    elif layout == "long":
        reading = read_long(roles, options)
    elif layout == "columns":
        reading = read_columns(roles, top.labels, options)
    else:
        reading = read_wide(roles, grid, options)
    return reading.noting(*top.notes, *notes)
