"""What calamine does not tell about a sheet, found by a quick search of its XML.

It gives an error such as #DIV/0!, and a formula that was never calculated, as an empty cell. And
it takes the memory for the whole rectangle at once, however far apart the cells are.
"""

import io
import posixpath
import re
import string
import zipfile
from xml.etree import ElementTree

from fdepth.io._limits import check_shape

_DIGITS, _LETTERS = string.digits.encode(), string.ascii_uppercase.encode()
_CELL_TAG = re.compile(rb"<(?:\w+:)?c\s[^>]*>|</(?:\w+:)?c>")
_REFERENCE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_FILLED = re.compile(rb"""r=["']([A-Z]+\d+)["'][^>]*(?<!/)>(?!</)""")
_ERROR = re.compile(rb"""\st=["']e["'][^>]*(?<!/)>""")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]*)")
_NO_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^>]*/>)\s*(?:<(?:\w+:)?v(?: ?/>|></)|</)")
_ODS_PART = re.compile(rb"<table:(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^>]*)>")
_ODS_REPEATS = re.compile(rb"""-repeated=["'](\d+)""")


def xlsx_faults(content: bytes, title: str) -> dict[tuple[int, int], str | None]:
    """By row and column, each error's text, and None for a formula without a result."""
    xml = _sheet(content, title) or b""
    letters, n_rows = {b"A"}, 0
    for start in range(0, len(xml), 1 << 22):
        places = b" ".join(_FILLED.findall(xml, start, start + (1 << 22) + 1000))
        letters |= set(places.translate(None, _DIGITS).split())
        n_rows = max([n_rows, *map(int, set(places.translate(None, _LETTERS).split()))])
    check_shape(n_rows, max(map(_column, letters)))
    faults: dict[tuple[int, int], str | None] = {}
    for found in _ERROR.finditer(xml) if b'"e"' in xml or b"'e'" in xml else ():
        value = _VALUE.search(xml, found.end(), found.end() + 10_000)
        faults[_place(_tag_before(xml, found.end()))] = value[1].decode() if value else "#VALUE!"
    for found in _NO_RESULT.finditer(xml) if b"<f" in xml or b":f" in xml else ():
        tag = _tag_before(xml, found.start())
        if tag and not re.search(rb"""\st=["'](?!n["'])""", tag):  # empty text is a result
            return {_place(tag): None}
    return faults


def check_ods(content: bytes) -> None:
    """One attribute can repeat a row or a cell a million times."""
    row = column = width = n_cells = 0
    for part in _ODS_PART.finditer(zipfile.ZipFile(io.BytesIO(content)).read("content.xml")):
        count = int(found[1]) if (found := _ODS_REPEATS.search(part[2])) else 1
        if part[1] == b"table":
            row = column = width = 0
        elif part[1] == b"table-row":
            row, column = row + count, 0
        else:
            column += count
            if b"value" in part[2] and row * (width := max(width, column)) > n_cells:
                check_shape(row, width)
                n_cells = row * width


def _sheet(content: bytes, title: str) -> bytes | None:
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}
    if not (book := next((name for name in members if name.endswith("workbook.xml")), None)):
        return None  # .xlsb
    folder, name = posixpath.split(book)
    sheets, links = (
        ElementTree.fromstring(archive.read(members[part]))
        for part in (book, posixpath.join(folder, "_rels", f"{name}.rels"))
    )
    sheet = next(sheet for sheet in sheets.iterfind(".//{*}sheet") if sheet.get("name") == title)
    link = next(value for key, value in sheet.items() if key.endswith("}id"))
    target = next(item.attrib["Target"] for item in links if item.get("Id") == link)
    return archive.read(
        members[posixpath.normpath(posixpath.join(folder, target)).lstrip("/").casefold()]
    )


def _tag_before(xml: bytes, position: int) -> bytes:
    """The opening tag of the cell that holds this position, or nothing outside the cells."""
    for reach in 100, 1000, 10_000:  # a sheet may have millions of such cells
        if tags := _CELL_TAG.findall(xml, max(position - reach, 0), position):
            return b"" if tags[-1].startswith(b"</") else tags[-1]
    return b""


def _place(tag: bytes) -> tuple[int, int]:
    if not (found := _REFERENCE.search(tag)):
        raise ValueError("a cell holds an error, or a formula without its result")
    return int(found[2]), _column(found[1])


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
