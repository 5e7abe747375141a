"""Telling a header from a row of data. A row of numbers in order may be a grid or a curve."""

import re
from collections import Counter

import numpy as np

from fdepth._core.typing import Array, Floats
from fdepth._labels.vocabulary import names_id, names_label
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_number, is_word, rough_number
from fdepth.io._options import Options
from fdepth.io._roles.contents import is_even, is_ordered

_PLAIN_NAME = re.compile(r"(?!inf(inity)?$)[^\W\d]\D*", re.IGNORECASE)


def is_header(top: Cells, options: Options) -> bool:
    """Whether the first of a table's top rows is its header."""
    first = top.text[0]
    worded = [column for column, text in enumerate(first) if is_word(text)]
    numbers = _numbers(first)
    if not len(numbers):
        return bool(worded)
    given = {"id", "label", "class", options.label, options.id, options.argument}
    if given & {*first[worded], *map(str.lower, first[worded])}:
        return True
    ordered, named = is_ordered(numbers, 2), _has_role_name(top, 0)
    if above_numbers := [column for column in worded if _holds_numbers(top.text[1:, column])]:
        # A faulty cell in a row of data stands above numbers too, but is rarely a plain name.
        plain = any(map(_PLAIN_NAME.fullmatch, first[above_numbers]))
        like_grid = is_ordered(numbers, 5 if options.kind == "points" else 3)
        if named or len(above_numbers) > len(numbers) or (plain and like_grid):
            return True
    elif not all(_is_unique(top, 0, column) for column in worded):
        return False
    elif not ordered:
        if not (named or _alone_is_even(top)):  # else it may be a grid with a slip in it
            return False
    elif named or _is_from_pandas(top) or _alone_is_even(top) or _is_no_sample(top, worded):
        return True
    elif options.kind != "curves" and len(numbers) < 4 and (np.diff(numbers) != 1).any():
        return False  # a few coordinates are often in order by chance
    raise ValueError(
        f"row {top.rows[0]} may be a header or the first row of data. "
        f"Pass header={top.rows[0]} or header=False."
    )


def is_better_header(top: Cells, row: int, above: int, *, wider: bool) -> bool:
    """Whether `row` shows an earlier row, `above`, to be mere notes or names of column groups."""
    numbers = _numbers(top.text[row])
    only_words = not len(numbers) and any(map(is_word, top.text[row]))
    if not _has_role_name(top, row):
        return wider and only_words
    return (only_words or is_ordered(numbers, 3)) and (wider or not _has_role_name(top, above))


def _numbers(texts: Array) -> Floats:
    numbers = np.array([rough_number(text) for text in texts if is_number(text)])
    return numbers[np.isfinite(numbers)]


def _holds_numbers(texts: Array) -> bool:
    return 2 * sum(map(is_number, texts)) > len(texts)


def _alone_is_even(top: Cells) -> bool:
    first, *others = (is_even(_numbers(row), 8) for row in top.text[:6])
    return first and len(others) > 0 and not any(others)


def _is_unique(top: Cells, row: int, column: int) -> bool:
    """Whether a cell is not among its column's values. Joined files may repeat a whole header."""
    return bool((top.text[top.text[:, column] == top.text[row, column]] == top.text[row]).all())


def _has_role_name(top: Cells, row: int) -> bool:
    return any(
        (names_id(text) or names_label(text)) and _is_unique(top, row, column)
        for column, text in enumerate(top.text[row])
        if _PLAIN_NAME.fullmatch(text)
    )


def _is_from_pandas(top: Cells) -> bool:
    """Whether there is an empty cell above an index, or 0, 1, 2 above fractions."""
    first, index = top.text[0], top.text[1:, 0]
    if first[0] == "":
        return _counts_from_zero(index) or all(map(is_word, index))
    fractions = _numbers(top.text[1:3].ravel()) % 1
    return len(first) > 2 and _counts_from_zero(first) and bool(fractions.any())


def _counts_from_zero(texts: Array) -> bool:
    return list(texts) == list(map(str, range(len(texts))))


def _is_no_sample(top: Cells, worded: list[int]) -> bool:
    """Whether the first row is in none of the classes below it, and far from their values."""
    first, below = top.text[0], top.text[1:]
    if not any(min(Counter(below[:, column]).values(), default=0) > 2 for column in worded):
        return False
    column = next(column for column, text in enumerate(first) if is_number(text))
    values = _numbers(below[:, column])
    return bool(
        len(values) > 5 and abs(rough_number(first[column]) - values.mean()) > 2 * np.ptp(values)
    )
