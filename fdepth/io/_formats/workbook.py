"""A sheet of an .xlsx, .xls or .ods workbook becomes cells, through calamine."""

import io
from collections.abc import Iterator
from itertools import islice
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fdepth.io._formats.cells import Cells, spell
from fdepth.io._formats.numbers import is_number
from fdepth.io._formats.sheet_xml import check_ods, xlsx_faults
from fdepth.io._formats.source import ZIP, Source, damage_reported, zip_members
from fdepth.io._formats.typed import as_cell
from fdepth.io._limits import MAX_WORKBOOK_BYTES, check_size
from fdepth.io._options import either


class _Book:
    def __init__(self, source: Source) -> None:
        self.content = source.read()
        members = zip_members(source) if self.content.startswith(ZIP) else {"": len(self.content)}
        check_size("bytes in the unpacked workbook", sum(members.values()), MAX_WORKBOOK_BYTES)
        self.is_xlsx = "[Content_Types].xml" in members
        self.parsed: dict[str, tuple[Any, dict[tuple[int, int], str | None]]] = {}
        with damage_reported("workbook, or it has a password"):
            if "mimetype" in members:
                check_ods(self.content)
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(self.content))
        sheets = (s for s in self.book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet)
        self.is_visible = {s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}

    def rows(self, title: str, *, strict: bool = False) -> Iterator[tuple[int, list[str]]]:
        """The numbered rows of text. If `strict`, a formula must have its result."""
        if title not in self.parsed:
            with damage_reported("workbook"):
                faults = xlsx_faults(self.content, title) if self.is_xlsx else {}
                self.parsed[title] = self.book.get_sheet_by_name(title).to_python(False), faults
        rows, faults = self.parsed[title]
        for (row, column), error in faults.items():
            if error is None and strict:
                raise ValueError(
                    f"the formula in row {row}, column {column} has no stored result. "
                    "Open the workbook in a spreadsheet program and save it."
                )
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1] += [""] * (column - len(rows[row - 1]))
            rows[row - 1][column - 1] = error or ""
        for number, cells in enumerate(rows, 1):
            yield number, [spell(cell) if type(cell) is float else as_cell(cell) for cell in cells]

    def holds_numbers(self, title: str) -> bool:
        rows = islice((row for _, row in self.rows(title) if any(row)), 100)
        return sum(is_number(cell) for row in rows for cell in row) > 1


def sheet_cells(source: Source, wanted: str | int | None) -> Cells:
    """The cells of the named sheet, or of the only one that holds a table of numbers."""
    book = _Book(source)
    return Cells.from_rows(book.rows(_choose(book, wanted), strict=True))


def _choose(book: _Book, wanted: str | int | None) -> str:
    titles = list(book.is_visible)
    if wanted is None:
        visible = [title for title in titles if book.is_visible[title]]
        tables = list(filter(book.holds_numbers, visible)) or visible[:1]
        if len(tables) == 1:
            return tables[0]
    else:
        by_name = {title.casefold(): title for title in titles}
        by_number = {str(number): title for number, title in enumerate(titles, 1)}
        known = by_number | by_name if isinstance(wanted, str) else by_name | by_number
        if str(wanted).casefold() in known:
            return known[str(wanted).casefold()]
    problem = "several sheets hold numbers" if wanted is None else f"there is no sheet {wanted!r}"
    # On the command line, digits are a sheet's number.
    literals = [str(n) if title.isdecimal() else repr(title) for n, title in enumerate(titles, 1)]
    raise ValueError(f"{problem}. Pass {either('sheet', literals)}.")
