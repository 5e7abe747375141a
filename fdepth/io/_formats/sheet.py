"""The values of a sheet become cells. Below the head of a large one, numbers skip the spelling."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fdepth.io._formats.cells import Cells, encoded, slots_of, spell
from fdepth.io._formats.typed import as_cell

_SMALL_SHEET_CELLS, _HEAD_CELLS = 50_000, 20_000
_FEWEST_ROWS, _MOST_ROWS = 30, 200  # of a head


@dataclass(frozen=True)
class Sheet:
    values: list[list[Any]]  # from cell A1 on, in rows of one length; "" is an empty cell

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The numbered rows that are not empty, as text."""
        for number, row in enumerate(self.values, 1):
            if row.count("") < len(row):
                yield number, list(map(_as_text, row))

    def head(self, beyond_row: int) -> tuple[Cells, bool]:
        """Enough rows to show the header, and whether they are the whole sheet."""
        if not self.values or len(self.values) * len(self.values[0]) <= _SMALL_SHEET_CELLS:
            return Cells.from_rows(self.rows()), True
        rows, n_cells = [], 0
        for number, row in self.rows():
            rows.append((number, row))
            n_cells += len(row) - row.count("")
            if len(rows) - beyond_row >= (_FEWEST_ROWS if n_cells > _HEAD_CELLS else _MOST_ROWS):
                break
        return Cells.from_rows(rows), False

    def body(self, first_row: int, skip: Collection[int]) -> Cells:
        """The rows from this one on. A column without any text is stored as numbers."""
        rows = np.setdiff1d(np.arange(first_row, len(self.values) + 1), list(skip)).astype(int)
        grid = np.array([self.values[row - 1] for row in rows], dtype=object)
        grid[grid == ""] = np.nan
        is_stored = np.array([set(map(type, column)) <= {float, int} for column in grid.T])
        texts = map(_as_text, grid[:, ~is_stored].flat)
        text = np.fromiter(texts, object).reshape(len(rows), -1)
        stored = grid[:, is_stored].astype(float)
        columns, lengths = np.arange(1, len(is_stored) + 1), np.full(len(rows), len(is_stored))
        body = Cells(*encoded(text), stored, slots_of(is_stored), rows, columns, lengths)
        return body.take_rows((text != "").any(axis=1) | ~np.isnan(stored).all(axis=1))


def _as_text(value: Any) -> str:
    return spell(value) if type(value) is float else as_cell(value)
