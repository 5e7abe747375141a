"""Cells become a table: titles go, and the header becomes the columns' names."""

from dataclasses import dataclass, replace

import numpy as np

from fdepth._core.typing import Array
from fdepth._labels.vocabulary import (
    hints_argument,
    names_id,
    names_label,
    names_row_numbers,
    words,
)
from fdepth.io._formats.cells import Cells, quoted
from fdepth.io._formats.numbers import is_number, is_word, rough_number
from fdepth.io._options import Options, as_list
from fdepth.io._roles.contents import corner, counts_rows, is_ordered, whole_numbers
from fdepth.io._roles.dates import is_time
from fdepth.io._roles.header import holds_axis, is_better_header, is_header
from fdepth.io._roles.selection import select

_TOP_ROWS = 100
_SUMMARIES = {"total", "totals", "grand total", "sum", "summe", "gesamt", "mean", "average"}


@dataclass(frozen=True)
class Top:
    """What stands above the data."""

    first_row: int  # the number of the first row of data
    header: Cells | None = None
    labels: Cells | None = None  # the row of labels above a column per curve
    notes: tuple[str, ...] = ()


def find_top(head: Cells, options: Options) -> Top:
    """Where the data start among the first rows of a file, or among all of them."""
    labels = None
    if options.label_row is not None:
        labels = _row(head, "label_row", options.label_row)
    cells = head.take_rows(~np.isin(head.rows, rows_left_out(options)))
    if not len(cells):
        raise ValueError("the file holds no data.")
    if head.names is not None:
        return Top(int(cells.rows[0]), labels=labels)
    if isinstance(options.header, bool | None):
        cells = _without_titles_of_a_pair(cells, options)
        start, has_header = _find_header(cells, options)
        header = cells.take_rows([start]) if has_header else None
        body = cells.take_rows(slice(start + has_header, None))
        is_open = options.header is None and options.kind != "points" and not options.by_columns
        if is_open and header and len(body) and holds_axis(header, body.take_rows(slice(9))):
            cells_of = zip(header.text[0], body.take_rows([0]).text[0], strict=True)
            header = body.as_row([b if is_number(b) else a for a, b in cells_of], body.rows[0])
            body = body.take_rows(slice(1, None))
    else:
        header = _row(head, "header", options.header)
        body = cells.take_rows(cells.rows > options.header)
    if header is not None and not len(body):
        raise ValueError(f"there are no data below the header in row {header.rows[0]}.")
    is_pair = options.kind != "points" and _is_pair(body.take_rows(slice(_TOP_ROWS)))
    by_columns = options.by_columns or options.is_sample or is_pair
    captions = _count_captions(body.trimmed()) if by_columns else 0
    is_named = header is not None and hints_argument(header.cell(0, 0)) and not options.by_columns
    if is_named and any(map(is_number, body.take_rows(slice(captions)).text.flat)):
        captions = 0  # under such a header, this is a faulty row of data
    above = body.skipping(np.arange(len(body)) < captions)
    notes = (f"left out what stands above the first argument. Confirm with {above}.",)
    return Top(int(body.rows[captions]), header, labels, notes * (captions > 0))


def rows_left_out(options: Options) -> list[int]:
    return [*as_list(options.skip), *as_list(options.label_row)]


def data_rows(cells: Cells, top: Top, options: Options) -> Cells:
    return cells.take_rows(
        (cells.rows >= top.first_row) & ~np.isin(cells.rows, rows_left_out(options))
    )


def spelt_columns(body: Cells, top: Top, options: Options) -> list[int]:
    """The numbers of the columns that may become ids or labels, whose spelling matters."""
    table = replace(body, names=None if top.header is None else cells_above(body, top.header))
    names = [table.name(column) for column in range(table.width)]
    labels = [column for column, name in enumerate(names) if names_label(name)]
    labels += select(table, options, "label")
    # A whole number is the same class however it is spelt.
    columns = [column for column in labels if whole_numbers(table, column) is None]
    columns += [column for column, name in enumerate(names) if names_id(name)]
    columns += select(table, options, "id") + select(table, options, "groups")
    if top.header is not None and (names_row_numbers(names[0]) or not names[-1]):
        # R's write.table shifts the header, which the whole body has to show first.
        columns += [0, *(j + 1 for j in columns if not names[-1] and j + 1 < table.width)]
    return table.columns[columns].tolist()


def cells_above(body: Cells, row: Cells) -> Array:
    """The cells of a single `row` that stand in the columns of `body`."""
    cell_in = dict(zip(row.columns.tolist(), row.text[0], strict=True))
    return np.array([cell_in.get(number, "") for number in body.columns.tolist()], dtype=object)


def make_table(body: Cells, top: Top, options: Options) -> tuple[Cells, tuple[str, ...]]:
    """The rows of data under their header, if there is one, and notes."""
    if body.names is not None:
        return body, ()
    if options.is_sample and (footer := _count_captions(body.take_rows(slice(None, None, -1)))):
        table, notes = make_table(body.take_rows(slice(-footer)), top, options)
        return table, (*notes, "left out the text below the last argument.")
    if top.header is None:
        _check_no_summary(table := body.trimmed())
        return table, ()
    names = cells_above(body, top.header)
    table = replace(body, names=names, header_row=int(top.header.rows[0]))
    table = _without_repeated_header(table)
    table = table.take_columns(
        [bool(name) or table.filled(j).any() for j, name in enumerate(names)]
    )
    if _lacks_cell_above_row_names(table, int(top.header.lengths[0])):
        table = replace(table, names=np.roll(np.asarray(table.names), 1))
    _check_all_named(table, options)
    _check_no_summary(table)
    if table.sep and (short := table.lengths < table.columns[-1]).any():
        row = table.rows[short.argmax()]
        return table, (f"row {row} is shorter than the header; its last cells count as missing.",)
    return table, ()


def _row(cells: Cells, option: str, number: int) -> Cells:
    if number not in cells.rows:
        raise ValueError(f"{option}={number} points to an empty row, or beyond the last.")
    return cells.take_rows(cells.rows == number)


def _is_pair(top: Cells) -> bool:
    """Whether the table is two columns of numbers, of which the first is in order."""
    rows = np.flatnonzero([is_number(text) for text in top.text[:, 0]])[-5:]
    last = top.take_rows(rows).trimmed()
    numbers = corner(last, 5, range(last.width))
    return (
        len(rows) > 3
        and last.width == 2
        and is_ordered(numbers[:, 0], 4)
        and not np.isnan(numbers).any()
    )


def _without_titles_of_a_pair(cells: Cells, options: Options) -> Cells:
    """Above only two columns, a title would pass for a header that lacks a cell."""
    top = cells.take_rows(slice(_TOP_ROWS))
    if options.kind == "points" or options.header or not _is_pair(top):
        return cells
    above = top.text[: np.argmax([all(map(is_number, row[:2])) for row in top.text])]
    titles = [row for row, texts in enumerate(above) if _is_title(texts)]
    is_from_r = len(above) == 1 and counts_rows(corner(top, 5, [0])[1:, 0])
    return cells.take_rows(slice(titles[-1] + 1, None)) if titles and not is_from_r else cells


def _is_title(texts: Array) -> bool:
    first, second, *others = texts
    is_header = second and (not any(others) or hints_argument(first)) and not first.endswith("=")
    return bool(first) and not is_number(first) and not is_header


def _find_header(cells: Cells, options: Options) -> tuple[int, bool]:
    """The position of the table's first row, and whether that is a header."""
    top = cells.take_rows(slice(_TOP_ROWS))
    start = _first_full_row(top)
    if options.header is not None:
        has_header = bool(options.header)
    elif top.rows[start] < (options.label_row or 0) < cells.rows[-1]:
        has_header = True  # the labels stand between it and the data
    else:
        has_header = is_header(cells.take_rows(slice(start, start + _TOP_ROWS)), options)
    return _below_titles(top, start, has_header, options), has_header


def _first_full_row(top: Cells) -> int:
    """Skip titles, notes and group names. A header may lack one cell, above the row names."""
    counts = (top.text != "").sum(axis=1)
    full = np.flatnonzero(counts >= np.quantile(counts, 0.75, method="higher") - 1)
    start = full[0]
    for row in full[1:]:
        if sum(map(is_number, top.text[row - 1])) > 1:
            break
        if is_better_header(top, row, start, wider=counts[row] > counts[start]):
            start = row
    return int(start)


def _below_titles(top: Cells, start: int, has_header: bool, options: Options) -> int:
    """Where the table starts, making sure that what is dropped above it is not data."""
    n_numbers = np.array([sum(map(is_number, row)) for row in top.text[: start + 1]])
    if has_header:
        doubtful = n_numbers[:start] > 2
    else:
        start = int((n_numbers > 0).argmax())  # the first curves may be short ones
        doubtful = (top.text[:start] != "").sum(axis=1) > (1 if options.header is None else np.inf)
    if doubtful.any():
        raise ValueError(
            f"row {top.rows[doubtful.argmax()]} does not have the cells of the table below it, "
            f"split at {top.sep or ','!r}. If it is no part of the table, pass "
            f"{top.take_rows(slice(start)).skipping(doubtful)}. Otherwise check sep=..."
        )
    return start


def _count_captions(body: Cells) -> int:
    """The rows between the header and the first argument, such as a code or a unit per curve."""
    is_argument = [is_number(t) or is_time(t) for t in body.column(0, slice(_TOP_ROWS))]
    is_axis = is_argument[-1] or 2 * sum(is_argument) > len(is_argument)
    return is_argument.index(True) if is_axis and is_word(body.cell(0, 0)) else 0


def _without_repeated_header(table: Cells) -> Cells:
    """Files that were joined repeat it. Without a word in it, such a row is a curve."""
    names = np.asarray(table.names)
    worded = next((column for column, name in enumerate(names) if is_word(name)), None)
    if worded is None or table.slots[worded] < 0 or names[worded] not in table.vocabulary:
        return table
    repeats = table.raw(worded) == names[worded]
    for row in np.flatnonzero(repeats).tolist():
        cells = (table.cell(row, column) for column in range(table.width))
        pairs = zip(cells, names, strict=True)
        repeats[row] = all(a == b or rough_number(a) == rough_number(b) for a, b in pairs)
    if repeats.all():
        raise ValueError(f"there are no data below the header in row {table.header_row}.")
    return table.take_rows(~repeats)


def _lacks_cell_above_row_names(table: Cells, header_length: int) -> bool:
    """R's write.table starts the header with the name of the second column."""
    if table.sep not in (" ", "\t") or table.name(-1) or (table.lengths != header_length + 1).any():
        return False
    row_names = table.column(0)
    distinct = len(set(row_names)) == len(row_names)
    return distinct and all(name.isdecimal() or is_word(name) for name in row_names)


def _check_all_named(table: Cells, options: Options) -> None:
    unnamed = {column for column in range(1, table.width) if not table.name(column)}
    for option in ("ignore", "label", "id", "groups") if unnamed else ():
        unnamed -= set(select(table, options, option))
    if unnamed:
        cells = table.take_columns([min(unnamed)])
        raise ValueError(
            f"{cells.first(cells.filled(0))} has no header. If a separator inside a cell has "
            "shifted the row, quote that cell. Otherwise name the column, or pass "
            f"ignore={table.handles(sorted(unnamed))}. If row {table.header_row} is not the "
            "header, give its row with header=..."
        )


def _check_no_summary(table: Cells) -> None:
    for column in {0, min(1, table.width - 1), table.width - 1}:
        last = table.cell(-1, column)
        if " ".join(words(last)) in _SUMMARIES and (table.raw(column) == last).sum() == 1:
            raise ValueError(
                f"{quoted(last)} in {table.place(-1, column)} looks like a summary of the "
                f"other rows. Leave it out with skip={table.rows[-1]}, or rename it."
            )
