"""A sheet of an .xlsx, .xls or .ods workbook, through calamine."""

import io
from itertools import islice

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fdepth.io._formats.numbers import is_number
from fdepth.io._formats.sheet import Sheet
from fdepth.io._formats.sheet_xml import check_ods, xlsx_faults
from fdepth.io._formats.source import ZIP, Source, damage_reported, zip_members
from fdepth.io._limits import MAX_WORKBOOK_BYTES, check_size
from fdepth.io._options import either


class _Book:
    def __init__(self, source: Source) -> None:
        self.content = source.read()
        members = zip_members(source) if self.content.startswith(ZIP) else {"": len(self.content)}
        check_size("bytes in the unpacked workbook", sum(members.values()), MAX_WORKBOOK_BYTES)
        self.is_xlsx = "[Content_Types].xml" in members
        self.parsed: dict[str, tuple[Sheet, list[tuple[int, int]]]] = {}
        with damage_reported("workbook, or it has a password"):
            if "mimetype" in members:
                check_ods(self.content)
            self.book = CalamineWorkbook.from_filelike(io.BytesIO(self.content))
        sheets = (s for s in self.book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet)
        self.is_visible = {s.name: s.visible == SheetVisibleEnum.Visible for s in sheets}

    def sheet(self, title: str) -> tuple[Sheet, list[tuple[int, int]]]:
        """The sheet with its errors as text, and the places of formulas without a result."""
        if title not in self.parsed:
            with damage_reported("workbook"):
                faults = xlsx_faults(self.content, title) if self.is_xlsx else {}
                rows = self.book.get_sheet_by_name(title).to_python(False)
            if errors := {place: error for place, error in faults.items() if error}:
                n_rows, width = np.max([*errors, (len(rows), len(rows[0]) if rows else 0)], axis=0)
                rows += [[] for _ in range(n_rows - len(rows))]
                rows = [row + [""] * (width - len(row)) for row in rows]
            for (row, column), error in errors.items():
                rows[row - 1][column - 1] = error
            self.parsed[title] = Sheet(rows), [place for place in faults if faults[place] is None]
        return self.parsed[title]

    def holds_numbers(self, title: str) -> bool:
        cells = (cell for _, row in islice(self.sheet(title)[0].rows(), 100) for cell in row)
        return len(list(islice(filter(is_number, cells), 2))) > 1


def read_sheet(source: Source, wanted: str | int | None) -> Sheet:
    """The named sheet, or the only one that holds a table of numbers."""
    book = _Book(source)
    sheet, uncalculated = book.sheet(_choose(book, wanted))
    for row, column in uncalculated:
        raise ValueError(
            f"the formula in row {row}, column {column} has no stored result. "
            "Open the workbook in a spreadsheet program and save it."
        )
    return sheet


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
