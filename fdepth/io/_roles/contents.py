"""What the cells of one column look like."""

import re

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth._labels.dates import is_date
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_missing, is_number, rough_number

_SAMPLE_ROWS = 1000
# 5%, $3, <0.1, 12 kg, 1.5cm, (2): faulty measurements, which must not pass for ids or labels.
_QUANTITY = re.compile(r"[$€£<>~(] ?-?\d.*|-?[\d.,]+(?: ?[-%€°]| \w{1,3})|-?\d+[.,]\d+ ?[^\d.,]+")


def is_text(table: Cells, column: int) -> bool:
    """Whether most of the filled cells are not numbers."""
    if table.slots[column] < 0:
        return False
    excess = 0
    for seen, text in enumerate(table.column(column, slice(_SAMPLE_ROWS))):
        if not is_missing(text):
            excess += -1 if is_number(text) or _QUANTITY.fullmatch(text[:50]) else 1
        if excess < -3 and excess < -seen / 2:  # wide tables have many columns to look at
            break
    return excess > 0


def holds_dates(table: Cells, column: int) -> bool:
    return is_date(table.cell(0, column))


def is_distinct(table: Cells, column: int) -> bool:
    parts = table.take_rows(slice(_SAMPLE_ROWS)), table
    return all(len(pd.unique(part.raw(column))) == len(part) for part in parts)


def rough_numbers(table: Cells, column: int) -> Floats:
    """The column's numbers, with NaN for anything else."""
    if table.slots[column] < 0:
        return table.raw(column)
    codes, texts = table.take_columns([column]).factorized()
    return np.array(list(map(rough_number, texts)))[codes]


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


def counts_rows(numbers: Floats) -> bool:
    """Whether the numbers are 0, 1, 2, ... or 1, 2, 3, ..."""
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())
