"""Headers, or a column, become the curves' arguments."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from fdepth._core.typing import Floats
from fdepth._labels.dates import COMPACT_DATE, is_clock_time, is_date
from fdepth._labels.vocabulary import names_argument, words
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_number, read_numbers, rough_number
from fdepth.io._roles.axis import Axis, axis_of
from fdepth.io._roles.columns import Roles
from fdepth.io._roles.contents import holds_dates
from fdepth.io._roles.dates import DURATION, is_time, read_dates

_AFFIXED = re.compile(r"(\D*?)([-.]?)(\d+(?:[.,]\d+)?(?:e[-+.]?\d+)?)(\D*|\W*cm\D*1\W*)")
# What a minus can follow. After any other word, as in wn-4000, it is a hyphen.
_BEFORE_MINUS = re.compile(r"x|t|time|lag|year|month|week|day|hour|(.*[\W_])?")
# R joins a matrix's name to its headers by a point, which is no minus in lag.-3 and lag. 10.
_PADDED, _JOINT = re.compile(r"\D+\.[- ]+\d"), re.compile(r"(?<=[^-\d])\. *(?=-?\d)")
_SERIAL_OF_1970, _SERIAL_OF_1990, _SERIAL_OF_2050 = 25_569, 32_874, 54_789

Members: TypeAlias = list[tuple[int, str, str]]  # the column, its sign and its number


class Grid(NamedTuple):
    """The columns whose headers are arguments, and those headers without their shared words."""

    columns: list[int]
    texts: list[str]
    prefix: str = ""
    unit: str = ""  # the word after the numbers

    def counts(self) -> bool:
        """Whether the headers go up in ones, as those that R and pandas make up do."""
        return bool((np.diff(list(map(rough_number, self.texts))) == 1).all())

    def only_counts(self) -> bool:
        """Whether the headers are like V1, V2, V3 or pandas' 0, 1, 2, which features have too."""
        if not self.counts():
            return False
        if self.prefix == "":
            return len(self.texts) <= 10 and rough_number(self.texts[0]) <= 1
        return words(self.prefix) == ["x"] or not names_argument(self.prefix)


def find_grid(roles: Roles) -> Grid | None:
    """Headers that are numbers or dates, or that differ only in a number: X850, 850 nm, day_1."""
    among = roles.values or roles.free
    if not (families := _families(roles.table, among)):
        return None
    (prefix, suffix), members = max(families.items(), key=lambda family: len(family[1]))
    n_families = sum(len(family) > 1 for family in families.values())
    if (prefix or suffix) and (n_families != 1 or 2 * len(members) <= len(among) - 2):
        return None
    if roles.values and len(members) < len(among):
        return None
    columns, signs, texts = map(list, zip(*members, strict=True))
    signed = ["-" + text if sign else text for sign, text in zip(signs, texts, strict=True)]
    if all(signs):
        # R writes -5 as X.5, but t-1, t-2 and X.1, X.2 merely count: a minus leaves them rising.
        can_be_minus = _BEFORE_MINUS.fullmatch(prefix) if signs[0] == "-" else prefix in ("x", "")
        is_signed = can_be_minus and rough_number(signed[0]) < rough_number(signed[-1])
        signed = signed if is_signed else texts
    return Grid(columns, signed, prefix, suffix.strip(" _()[]"))


def rival_grids(table: Cells, among: Sequence[int]) -> list[str]:
    """Where the headers form several series, the literal that selects each."""
    series = [members for members in _families(table, among).values() if len(members) > 1]
    columns = [[column for column, _, _ in members] for members in series]
    return [_range_literal(table, part) for part in columns] if len(series) > 1 else []


def argument_candidates(roles: Roles) -> list[int]:
    """The columns that are named like an argument or hold dates, or else durations."""
    dated = [column for column in roles.free if holds_dates(roles.table, column)]
    named = roles.named(names_argument)
    # Next to a time, x is the value.
    found = sorted({*dated, *(j for j in named if roles.table.name(j).lower() != "x")}) or named
    # Next to another argument, durations tell how long something took.
    return [j for j in found if j in named or is_date(roles.table.cell(0, j))] or found


def read_arguments(
    cells: Cells, values: Cells | None, decimal: str | None, dayfirst: bool | None
) -> tuple[Floats, Axis, tuple[str, ...]]:
    """A row or a column of arguments, flattened, and notes. `values` may show the decimal mark."""
    header = "" if cells.is_header else str(cells.name(0))
    first = cells.take_rows(slice(5)).text.ravel()[:5]
    compact = COMPACT_DATE.fullmatch
    if any(map(DURATION.fullmatch, first)):
        return read_dates(cells, dayfirst), Axis("duration", header), ()
    if any(map(is_date, first)) or (compact(first[0]) and all(map(compact, cells.text.flat))):
        days = read_dates(cells, dayfirst)
        return days, Axis("clock" if is_clock_time(first[0]) else "date", header), ()
    arguments = read_numbers(cells, decimal, context=values).ravel()
    if (missing := np.isnan(arguments)).any():
        raise ValueError(
            f"{cells.first(missing)} is a missing argument. Fill it in, or "
            f"{cells.way_out(missing)}."
        )
    if arguments.min() < _SERIAL_OF_1990 or arguments.max() >= _SERIAL_OF_2050:
        return arguments, axis_of(header), ()
    if "date" in words(cells.name(0)):
        note = f"read column {cells.title(0)} as a spreadsheet's day numbers."
        return arguments - _SERIAL_OF_1970, Axis("date", header), (note,)
    note = (
        f"the arguments from {cells.place(0, 0)} on are read as plain numbers. If they are a "
        "spreadsheet's dates, format them as dates and save the file again."
    )
    return arguments, axis_of(header), (note,)


def _families(table: Cells, among: Sequence[int]) -> dict[tuple[str, str], Members]:
    families = defaultdict(list)
    is_padded = any(_PADDED.match(table.name(column)) for column in among)
    for column in among:
        name = _JOINT.sub("_", table.name(column), count=1) if is_padded else table.name(column)
        if is_number(name) or is_time(name):
            families["", ""].append((column, "", name))
        elif name.startswith("X") and is_date(name[1:]):
            families["", ""].append((column, "", name[1:]))
        elif parts := _AFFIXED.fullmatch(name[:100].casefold()):
            families[parts[1], parts[4]].append((column, parts[2], parts[3].replace("e.", "e-")))
    return families


def _range_literal(table: Cells, columns: list[int]) -> str:
    ends = [table.handle(columns[0]), table.handle(columns[-1])]
    if columns[-1] - columns[0] == len(columns) - 1 and not any(map(str.isdecimal, ends)):
        return repr(f"{table.name(columns[0])}:{table.name(columns[-1])}")
    return table.handles(columns)
