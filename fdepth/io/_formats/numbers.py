"""Cells become numbers, with one decimal mark for the whole table."""

import math
import re
from collections.abc import Iterable

import numpy as np

from fdepth._core.typing import Floats
from fdepth.io._formats.cells import Cells, StoredNumber
from fdepth.io._options import Doubt

# As labels, the second kind are as likely to name a class.
NO_LABEL = frozenset(["", "na", "n/a", "#n/a", "#na", "<na>", "nan", "null", "?"])
NO_VALUE = NO_LABEL | {"none", "missing", "n.a.", "-nan", "#nv", ".", "-", "--", "–", "\u2014"}

_GROUPING = " \u2009\u202f'\u2019"
_OTHER_MARK = {".": ",", ",": "."}
_SPELLING = {
    mark: re.compile(
        rf"[-+−–]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_GROUPING}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+−]?\d+)?"
    )
    for mark, other in _OTHER_MARK.items()
}
_TO_PYTHON = {
    mark: str.maketrans(f"{mark}−–", ".--", other + _GROUPING)
    for mark, other in _OTHER_MARK.items()
}


def is_missing(text: str) -> bool:
    return text.lower() in NO_VALUE


def is_number(text: str) -> bool:
    """Whether `text` is a number with either decimal mark."""
    return any(spelling.fullmatch(text) for spelling in _SPELLING.values())


def is_word(text: str) -> bool:
    return not (is_missing(text) or is_number(text))


def rough_number(text: str) -> float:
    """Good enough to tell what a cell is for, before the decimal mark is known. NaN for a word."""
    numbers = (_parse(text, mark) for mark in _SPELLING)
    return next(filter(math.isfinite, numbers), math.nan)


def read_numbers(cells: Cells, decimal: str | None, context: Cells | None = None) -> Floats:
    """Finite numbers, NaN where missing. `context` may show the decimal mark if `cells` do not."""
    numbers, mark = cells.stored_numbers(), "."
    if (written := cells.written_part()).width:
        mark = decimal or cells.mark or _decimal_mark(written, context)
        numbers[:, ~cells.is_stored] = parse_numbers(written.text.flat, mark).reshape(
            len(cells), -1
        )
    if (unread := np.isinf(numbers)).any():
        if math.isfinite(rough_number(cells.cell(*cells.locate(unread)))):
            raise ValueError(
                f"{cells.first(unread)} is not a number with the decimal mark {mark!r}. "
                f"Use one mark throughout, or {cells.way_out(unread)}."
            )
        raise ValueError(
            f"{cells.first(unread)} is not a finite number. Correct or empty the cell, or "
            f"{cells.way_out(unread)}."
        )
    return numbers


def parse_numbers(texts: Iterable[str], mark: str) -> Floats:
    """The numbers; NaN for a missing one and infinity for an unreadable one."""
    return np.fromiter((_parse(text, mark) for text in texts), np.float64)


def _parse(text: str, mark: str) -> float:
    if (mark == "." or isinstance(text, StoredNumber)) and "_" not in text:
        try:
            return float(text)
        except ValueError:
            pass
    if _SPELLING[mark].fullmatch(text):
        return float(text.translate(_TO_PYTHON[mark]))
    return math.nan if is_missing(text) else math.inf


def _decimal_mark(cells: Cells, context: Cells | None) -> str:
    """Most numbers can be read in only one way. Those like 1.234 and 1,234 cannot."""
    if mark := shown_mark(cells):
        return mark
    doubtful = np.array([_has_mark(text) and is_number(text) for text in cells.text.flat])
    if not doubtful.any():
        return "."
    if context is not None and (mark := context.mark or shown_mark(context.written_part())):
        return mark
    if not any("," in text for text in cells.text.flat[doubtful]):
        # Nobody groups thousands by points between commas, nor in every cell of a column.
        whole = np.vectorize(lambda text: text.lstrip("-").isdecimal())(cells.text)
        mixed = whole.any(axis=0) & doubtful.reshape(whole.shape).any(axis=0)
        if cells.sep == "," or (cells.sep != ";" and not mixed.any()):
            return "."
    raise Doubt(
        f"{cells.first(doubtful)} may have a decimal mark or a thousands separator, and no other "
        "cell shows which.",
        "decimal='.'",
        "decimal=','",
    )


def shown_mark(cells: Cells) -> str | None:
    """The decimal mark of the first number that can be read in only one way."""
    for text in filter(_has_mark, cells.text.flat):
        marks = [mark for mark, spelling in _SPELLING.items() if spelling.fullmatch(text)]
        if len(marks) == 1:
            return marks[0]
    return None


def _has_mark(text: str) -> bool:
    return ("." in text or "," in text) and not isinstance(text, StoredNumber)
