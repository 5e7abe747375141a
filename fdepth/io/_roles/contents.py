"""What the cells of one column look like."""

import functools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth._labels.vocabulary import names_argument, names_row_numbers, words
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_missing, is_number, rough_number
from fdepth.io._roles.dates import DURATION, is_time

_SAMPLE_ROWS = 1000
# 5%, $3, <0.1, 12 kg, 1.5cm, (2): faulty measurements, which must not pass for ids or labels.
_QUANTITY = re.compile(r"[$€£<>~(] ?-?\d.*|-?[\d.,]+(?: ?[-%€°]| \w{1,3})|-?\d+[.,]\d+ ?[^\d.,]+")


def is_text(table: Cells, column: int) -> bool:
    """Whether most of the filled cells are not numbers."""
    if table.slots[column] < 0:
        return False
    excess, vote = 0, functools.cache(_vote_for_text)  # ids and labels repeat
    for seen, text in enumerate(table.column(column, slice(_SAMPLE_ROWS))):
        excess += vote(text)
        if excess < -3 and excess < -seen / 2:  # wide tables have many columns to look at
            break
    return excess > 0


def _vote_for_text(text: str) -> int:
    return 0 if is_missing(text) else -1 if is_number(text) or _QUANTITY.fullmatch(text[:50]) else 1


def holds_dates(table: Cells, column: int) -> bool:
    first = table.cell(0, column)
    return is_time(first) or bool(DURATION.fullmatch(first) and names_argument(table.name(column)))


def is_index(table: Cells, column: int) -> bool:
    """Whether this is the column without a header that R and pandas write first."""
    return column == 0 and table.names is not None and names_row_numbers(table.name(0))


def measures(table: Cells, column: int) -> bool:
    """Whether a column under a name such as Sample is a curve, and not the ids."""
    if (numbers := whole_numbers(table, column)) is None:
        return not is_text(table, column)
    is_id = words(table.name(column))[-1] == "id" or is_even(numbers, 2)
    return not is_id and 2 * len(set(numbers[:40])) > len(numbers[:40])


def may_be_axis(table: Cells, column: int) -> bool:
    """In order, or a shuffled even grid. A repeat or a gap is then a fault, to be reported."""
    numbers = rough_numbers(table, column)
    steps = np.diff(numbers[~np.isnan(numbers)])
    return bool((steps >= 0).all() or (steps <= 0).all()) or is_even(np.sort(numbers), 5)


def is_distinct(table: Cells, column: int) -> bool:
    parts = table.take_rows(slice(_SAMPLE_ROWS)), table
    return all(len(pd.unique(part.raw(column))) == len(part) for part in parts)


def rough_numbers(table: Cells, column: int) -> Floats:
    """The column's numbers, with NaN for anything else."""
    if table.slots[column] < 0:
        return table.raw(column)
    codes, texts = table.take_columns([column]).factorized()
    return np.array(list(map(rough_number, texts)))[codes]


def corner(table: Cells, n_rows: int, columns: Sequence[int]) -> Floats:
    """The numbers in the first rows of some columns, with NaN for anything else."""
    text = table.take_rows(slice(n_rows)).take_columns(list(columns)).text
    return np.fromiter(map(rough_number, text.flat), float).reshape(text.shape)


def whole_numbers(table: Cells, column: int) -> Floats | None:
    """The column's numbers, if all that are present are whole."""
    first = table.cell(0, column)
    if not (is_missing(first) or rough_number(first).is_integer()):
        return None
    numbers = rough_numbers(table, column)
    absent = np.isnan(numbers)
    if table.slots[column] >= 0 and not all(map(is_missing, set(table.raw(column)[absent]))):
        return None
    numbers = numbers[~absent]
    return numbers if len(numbers) and (numbers == np.rint(numbers)).all() else None


def is_ordered(numbers: Floats, at_least: int) -> bool:
    steps = np.diff(numbers)
    return len(numbers) >= at_least and bool((steps > 0).all() or (steps < 0).all())


def is_even(numbers: Floats, at_least: int) -> bool:
    """Whether most steps are of one size."""
    if len(numbers) < at_least or (step := np.median(steps := np.diff(numbers))) == 0:
        return False
    return bool(np.isclose(steps, step, rtol=0.02, atol=0).mean() > 0.7)


def is_regular(numbers: Floats) -> bool:
    """In order, by steps that are even or change slowly, as those of sorted values do not."""
    steps = np.abs(np.diff(numbers))
    is_steady = len(steps) > 15 and np.quantile(np.abs(np.diff(steps)), 0.75) < np.median(steps) / 2
    return is_ordered(numbers, 3) and bool(is_steady or is_even(numbers, 3))


def stands_apart(numbers: Floats, others: Floats) -> bool:
    """Whether the numbers lie wholly above or below the others."""
    return bool(
        (others < numbers.min(initial=np.inf)).all()
        or (others > numbers.max(initial=-np.inf)).all()
    )


def counts_rows(numbers: Floats) -> bool:
    """Whether the numbers are 0, 1, 2, ... or 1, 2, 3, ..."""
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
