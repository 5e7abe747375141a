"""Which columns an option means: a header, a number, a range or a pattern."""

import re
from fnmatch import fnmatchcase
from numbers import Integral

import numpy as np

from fdepth.io._formats.cells import Cells
from fdepth.io._options import Column, Options, as_list


def select(table: Cells, options: Options, option: str, *, required: bool = False) -> list[int]:
    """The positions of the columns that an option names. If `required`, each must be there."""
    wanted = [given for given in as_list(getattr(options, option)) if given is not False]
    if option in options.inherited:  # plain headers, or the numbers of columns that have none
        keys = (table.name(j) or int(table.columns[j]) for j in range(table.width))
        column_of = {key: column for column, key in enumerate(keys)}
        column_of = {folded(key): column for key, column in column_of.items()} | column_of
        found_keys = (given if given in column_of else folded(given) for given in wanted)
        return [column_of[key] for key in found_keys if key in column_of]
    columns = []
    for given in wanted:
        columns += (found := _find(table, option, given))
        if required and not found:
            raise ValueError(
                f"{option}={given!r} is not a column. Give a header, or a column's number "
                f"counted from 1. The columns are {table.titles(range(table.width))}."
            )
    return list(dict.fromkeys(columns))


def folded(key: Column) -> Column:
    """A header as it is compared when letter case does not count."""
    return key.casefold() if isinstance(key, str) else key


def _find(table: Cells, option: str, given: Column) -> list[int]:
    text = str(given).strip()
    by_header = _by_header(table, text) if isinstance(given, str) else []
    by_number = _by_number(table, text) if isinstance(given, str | Integral) else []
    if len(found := sorted({*by_header, *by_number})) > 1:
        numbers = " or ".join(f"{option}={table.columns[column]}" for column in found[:8])
        raise ValueError(f"{given!r} fits several columns. Give the number of one: {numbers}.")
    if found or option not in ("ignore", "value"):
        return found
    return _in_range(table, option, text) or _matching(table, text)


def _by_header(table: Cells, text: str) -> list[int]:
    names: list[str] = [] if table.names is None else table.names.tolist()
    exact = [column for column, name in enumerate(names) if name == text]
    return exact or [j for j, name in enumerate(names) if name.casefold() == text.casefold()]


def _by_number(table: Cells, text: str) -> list[int]:
    number = re.fullmatch(r"#?(\d{1,9})", text)
    return np.flatnonzero(table.columns == int(number[1])).tolist() if number else []


def _in_range(table: Cells, option: str, text: str) -> list[int]:
    """FIRST:LAST with both ends included, which are two headers or two numbers."""
    spans = set()
    for colon in re.finditer(":", text):  # a header such as 12:30 has one of its own
        ends = text[: colon.start()].strip(), text[colon.end() :].strip()
        for find in _by_header, _by_number:
            first, last = (find(table, end) for end in ends)
            if first and last:
                spans.add((min(first + last), max(first + last)))
    if len(spans) > 1:
        choices = (f"{option}='#{table.columns[a]}:#{table.columns[b]}'" for a, b in sorted(spans))
        raise ValueError(
            f"the ends of {text!r} may be headers or the columns' numbers. Say which columns you "
            f"mean by number: {' or '.join(choices)}."
        )
    return [column for first, last in spans for column in range(first, last + 1)]


def _matching(table: Cells, text: str) -> list[int]:
    """* stands for any characters and ? for one. Brackets are plain: they often hold a unit."""
    pattern = text.casefold().replace("[", "[[]")
    return [j for j in range(table.width) if fnmatchcase(table.name(j).casefold(), pattern)]
