"""A rectangle of cells that remembers where in the file each one stood."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth.io._limits import check_shape

_INVISIBLE = re.compile(r"[\0\x1a\u200b\u200e\u200f\ufeff]|\x1b\[[\d;]*m")
_FULL_WIDTH_NUMBER = re.compile(r"[-.\uff0b-\uff19]+")
# As an option's value, these headers would pass for a number, a flag or the word for no column.
_NO_HANDLE = re.compile(r"#?\d*|-.*|none|.{41,}", re.IGNORECASE | re.DOTALL)
_MOST_LISTED = 8


class StoredNumber(str):
    """A number that the file stores as one, so that its point is a decimal point."""

    __slots__ = ()


@dataclass(frozen=True)
class Cells:
    """Columns of text, beside columns that a library has already read as numbers."""

    vocabulary: Array  # str objects, which may repeat
    written: Ints  # positions in the vocabulary, (rows, any)
    stored: Floats  # (rows, any)
    slots: Ints  # where each column is kept: j for written[:, j] and ~j for stored[:, j]
    rows: Ints  # the numbers that an editor or a spreadsheet shows, from 1
    columns: Ints
    lengths: Ints  # how many cells each row had before padding
    sep: str | None = None
    mark: str | None = None  # the decimal mark with which `stored` was read from text
    names: Array | None = None  # the header, once it has been found
    header_row: int = 0
    is_header: bool = False

    @classmethod
    def from_rows(cls, rows: Iterable[tuple[int, list[str]]], sep: str | None = None) -> "Cells":
        """Numbered rows of clean cells, without empty rows and the empty columns around them."""
        kept, width = [], 0
        for number, row in rows:
            length = len(row)
            while row and not row[-1]:
                row.pop()
            if row:
                kept.append((number, row, length))
                width = max(width, len(row))
                check_shape(len(kept), width)
        text = np.full((len(kept), width), "", dtype=object)
        for padded, (_, row, _) in zip(text, kept, strict=True):
            padded[: len(row)] = row
        numbers, lengths = (np.array([item[at] for item in kept], np.int64) for at in (0, 2))
        slots = np.arange(width)
        stored = np.empty((len(kept), 0))
        return cls(*encoded(text), stored, slots, numbers, slots + 1, lengths, sep).trimmed()

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def is_stored(self) -> Bools:
        return self.slots < 0

    @cached_property
    def text(self) -> Array:
        """Every cell as text. Of a table that may be large, ask only for a few rows or columns."""
        if not self.is_stored.any():
            return self.vocabulary[self.written[:, self.slots]]
        return np.stack([self.column(column) for column in range(self.width)], axis=1)

    def column(self, column: int, rows: slice = slice(None)) -> Array:
        if (slot := self.slots[column]) >= 0:
            return self.vocabulary[self.written[rows, slot]]
        distinct, codes = np.unique(self.stored[rows, ~slot], return_inverse=True)
        return np.array(list(map(spell, distinct.tolist())), dtype=object)[codes]

    def cell(self, row: int, column: int) -> str:
        if (slot := self.slots[column]) >= 0:
            return self.vocabulary[self.written[row, slot]]
        return spell(self.stored[row, ~slot].item())

    def factorized(self) -> tuple[Ints, Array]:
        """Each cell's position among the distinct texts, and those in the order they appear."""
        if self.width > 1:
            return pd.factorize(self.text.ravel())
        kept = self._kept(0)
        # A long table has its ids and labels in runs, of which only the first cells need hashing.
        starts = np.flatnonzero(np.r_[True, kept[1:] != kept[:-1]])
        codes, distinct = pd.factorize(kept[starts], use_na_sentinel=False)
        if self.slots[0] < 0:
            texts = np.array(list(map(spell, distinct.tolist())), dtype=object)
        else:
            merged, texts = pd.factorize(self.vocabulary[distinct])
            codes = merged[codes]
        return np.repeat(codes.astype(np.int32), np.diff(starts, append=len(kept))), texts

    def raw(self, column: int) -> Array:
        """A column as text or as numbers, which is enough to tell which cells are equal."""
        return self.column(column) if self.slots[column] >= 0 else self._kept(column)

    def _kept(self, column: int) -> Array:
        slot = self.slots[column]
        return self.written[:, slot] if slot >= 0 else self.stored[:, ~slot]

    def filled(self, column: int) -> Bools:
        return self.raw(column) != "" if self.slots[column] >= 0 else ~np.isnan(self.raw(column))

    def stored_numbers(self) -> Floats:
        """The numbers, with anything in the written columns; a view only if there are none."""
        if not self.is_stored.any():
            return np.empty((len(self), self.width))
        if self.is_stored.all() and (np.diff(self.slots) == -1).all():
            return self.stored[:, ~self.slots[0] : ~self.slots[-1] + 1]
        return self.stored.take(np.where(self.is_stored, ~self.slots, 0), axis=1)

    def written_part(self) -> "Cells":
        return self.take_columns(~self.is_stored)

    def take_rows(self, which: Any) -> "Cells":
        if getattr(which, "dtype", None) == np.bool_ and which.all():
            return self
        parts = ("written", "stored", "rows", "lengths")
        return replace(self, **{part: getattr(self, part)[which] for part in parts})

    def take_columns(self, which: Any) -> "Cells":
        which = list(which) if isinstance(which, tuple) else which
        names = None if self.names is None else self.names[which]
        return replace(self, slots=self.slots[which], columns=self.columns[which], names=names)

    def with_joined(self, columns: Sequence[int]) -> "Cells":
        """With one more column, which joins these by slashes and is empty where one of them is."""
        codes, texts = np.zeros(len(self), np.int64), [""]
        for column in columns:
            more, words = self.take_columns([column]).factorized()
            codes, pairs = pd.factorize(codes * len(words) + more)
            parts = ((texts[pair // len(words)], words[pair % len(words)]) for pair in pairs)
            texts = [b if column == columns[0] else a and b and f"{a}/{b}" for a, b in parts]
        return replace(
            self,
            vocabulary=np.append(self.vocabulary, np.array(texts, dtype=object)),
            written=np.c_[self.written, codes + len(self.vocabulary)],
            slots=np.append(self.slots, self.written.shape[1]),
            columns=np.append(self.columns, self.columns[columns[0]]),
            names=None if self.names is None else np.append(self.names, ""),
        )

    def trimmed(self) -> "Cells":
        """Without the empty columns on either side."""
        used = (column for column in range(self.width) if self.filled(column).any())
        if (first := next(used, None)) is None:
            return self
        last = next(j for j in reversed(range(self.width)) if self.filled(j).any())
        return self.take_columns(slice(first, last + 1))

    def as_row(self, texts: Sequence[str], row: int | None = None) -> "Cells":
        """`texts`, one per column, as the cells of the header, or of another row above the data."""
        vocabulary, written = encoded(np.array([texts], dtype=object))
        return replace(
            self.take_rows([0]),
            vocabulary=vocabulary,
            written=written,
            slots=np.arange(self.width),
            rows=np.array([self.header_row if row is None else row]),
            mark=None,
            is_header=True,
        )

    def name(self, column: int) -> str:
        return "" if self.names is None else self.names[column]

    def title(self, column: int) -> str:
        """What a sentence calls the column."""
        return quoted(self.name(column)) if self.name(column) else str(self.columns[column])

    def titles(self, columns: Sequence[int]) -> str:
        listed = ", ".join(map(self.title, columns[:_MOST_LISTED]))
        return listed + ", ..." * (len(columns) > _MOST_LISTED)

    def handle(self, column: int) -> str:
        """The literal that gives an option this column, in Python and on the command line."""
        name = self.name(column)
        if (
            _NO_HANDLE.fullmatch(name)
            or not name.isprintable()
            or np.count_nonzero(self.names == name) > 1
        ):
            return str(self.columns[column])
        return repr(str(name))

    def handles(self, columns: Sequence[int]) -> str:
        """The literal for several columns, with many neighbours as a range."""
        runs = np.split(
            np.array(columns), np.flatnonzero(np.diff(self.columns[list(columns)]) != 1) + 1
        )
        literals = []
        for run in runs:
            span = f"'#{self.columns[run[0]]}:#{self.columns[run[-1]]}'"
            literals += [span] if len(run) > 3 else list(map(self.handle, run))
        return _one_or_list(literals)

    def place(self, row: int, column: int) -> str:
        name = f" ({quoted(self.name(column))})" if self.name(column) and not self.is_header else ""
        line = f"row {self.rows[row]}" if self.rows[row] else "the header"
        return f"{line}, column {self.columns[column]}{name}"

    def locate(self, where: Bools) -> tuple[int, int]:
        return divmod(int(where.argmax()), self.width)

    def first(self, where: Bools) -> str:
        """The first marked cell and its place, as the subject of a message."""
        row, column = self.locate(where)
        text = self.cell(row, column)
        return f"{quoted(text) if text else 'the empty cell'} in {self.place(row, column)}"

    def way_out(self, where: Bools) -> str:
        """The advice to leave out the marked cells, as far as that leaves any others."""
        where = where.reshape(len(self), self.width)
        columns, ways = np.flatnonzero(where.any(axis=0)), []
        if len(columns) < self.width:
            ways.append(f"ignore={self.handles(columns.tolist())}")
        if not self.is_header and not where.any(axis=1).all():
            ways.append(self.skipping(where.any(axis=1)))
        return f"leave it out with {' or '.join(ways)}" if ways else "export the data again"

    def skipping(self, rows: Any) -> str:
        """The option that leaves out the marked rows, or the first of many."""
        return "skip=" + _one_or_list(list(map(str, self.rows[rows][:_MOST_LISTED])))


def encoded(text: Array) -> tuple[Array, Ints]:
    """A rectangle of text as a vocabulary and the positions in it."""
    return text.ravel(), np.arange(text.size).reshape(text.shape)


def slots_of(is_stored: Bools) -> Ints:
    """The slots of columns that are kept in their own order."""
    return np.where(is_stored, -np.cumsum(is_stored.astype(np.int64)), np.cumsum(~is_stored) - 1)


def spell(number: float) -> str:
    return "" if number != number else StoredNumber(repr(number).removesuffix(".0"))


def clean(text: str) -> str:
    """Without stray spaces and invisible marks, and with accents in one form."""
    if text.isascii() and text.isprintable():
        return text.strip()
    text = _INVISIBLE.sub("", text).replace("\xa0", " ").strip()
    return unicodedata.normalize("NFKC" if _FULL_WIDTH_NUMBER.fullmatch(text) else "NFC", text)


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return repr(str(text[:40]) + "..." * (len(text) > 40))


def _one_or_list(literals: list[str]) -> str:
    return literals[0] if len(literals) == 1 else f"[{', '.join(literals)}]"
