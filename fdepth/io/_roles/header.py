"""Telling a header from a row of data. A row of numbers in order may be a grid or a curve."""

import re
from collections import Counter

import numpy as np

from fdepth._core.typing import Array, Floats
from fdepth._labels.vocabulary import hints_argument, names_id, names_label, names_unit
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_number, is_word, rough_number
from fdepth.io._options import Doubt, Options, as_list
from fdepth.io._roles.contents import is_even, is_ordered, is_regular, stands_apart

_PLAIN_NAME = re.compile(r"(?!inf(inity)?$)[^\W\d]\D*", re.IGNORECASE)


def is_header(top: Cells, options: Options) -> bool:
    """Whether the first of a table's top rows is its header."""
    first = top.text[0]
    worded = [column for column, text in enumerate(first) if is_word(text)]
    numbers = _numbers(first)
    if not len(numbers):
        return bool(worded)
    given = {"id", "label", "class", options.label, *as_list(options.id), options.argument}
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
    elif not worded and _starts_an_axis(top):
        return False
    row = top.rows[0]
    raise Doubt(
        f"row {row} may be a header or the first row of data.", f"header={row}", "header=False"
    )


def holds_axis(header: Cells, body: Cells) -> bool:
    """Whether the arguments stand in the first row of `body`, under headers that lack them."""
    first, below = body.text[0], body.text[1:]
    is_value = np.array(list(map(is_number, first)))
    axis, names = _numbers(first), [text for text in first if is_word(text)]
    if len(_numbers(header.text[0])) or not is_ordered(axis, 3) or not len(below):
        return False
    others = _numbers(below[:, is_value].ravel())
    is_named = any(len(name) > 1 and hints_argument(name) for name in names)
    is_named = is_named and not any(hints_argument(text) for text in below[:, ~is_value].flat)
    if is_named and (is_regular(axis) or stands_apart(axis, others)):
        return True
    is_far = len(others) and np.abs(axis - others.mean()).min() > 3 * np.ptp(others)
    if is_named or (is_far and is_even(axis, 4)):
        answers = f"header={body.rows[0]}", f"header={header.rows[0]}"
        raise Doubt(f"row {body.rows[0]} may hold the arguments or a curve.", *answers)
    return False


def caption_doubt(head: Cells, options: Options) -> Doubt | None:
    """Rows of words between the header and columns of numbers may be labels, or only units."""
    top = head.take_rows(~np.isin(head.rows, as_list(options.skip))).take_rows(slice(12))
    is_said = options.label_row or options.label or options.layout or options.is_sample
    if is_said or len(top) < 3 or top.width < 3 or not all(map(is_number, top.text[-1, :2])):
        return None
    for row, cells in zip(top.rows[1:], top.text[1:, 1:], strict=True):
        is_units = all(map(names_unit, cells)) and not all(
            len(c) < 2 and c.isalpha() for c in cells
        )
        if all(map(is_word, cells)) and (is_units or 1 < len(set(cells)) < len(cells)):
            is_labels = not is_units and options.kind != "points"
            answers = [f"label_row={row}", "layout='columns'"] if is_labels else [f"skip={row}"]
            return Doubt(f"row {row} holds words among numbers.", *answers)
    return None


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


def _starts_an_axis(top: Cells) -> bool:
    """Whether the first cell is in line with the ordered column below it."""
    axis, is_pair = _numbers(top.text[:, 0]), len(_numbers(top.text[0])) == 2
    is_in_step = is_ordered(axis, 4) and is_even(axis[:3], 3)
    return is_in_step or (is_pair and is_ordered(axis, 4) and not _counts_from_zero(top.text[0]))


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
