"""The options that say how to read a file."""

import argparse
from typing import Any


def _number_or_name(text: str) -> int | str | bool:
    if text.lower() == "none":
        return False
    return int(text) if text.isascii() and text.isdigit() else text


def _header(text: str) -> int | bool:
    return False if text.lower() == "none" else int(text)


_COLUMN: dict[str, Any] = {"type": _number_or_name, "metavar": "COLUMN"}
_COLUMNS = _COLUMN | {"action": "append", "metavar": "COLUMNS"}
FILE_OPTIONS: dict[str, dict[str, Any]] = {
    "kind": {"choices": ["curves", "points"], "help": "what the rows are"},
    "label": _COLUMN | {"help": "the classes: a header, a number from 1, or none"},
    "id": _COLUMN | {"action": "append", "help": "the samples' names; repeat it to join columns"},
    "groups": _COLUMN | {"help": "the subjects or batches, which a fold never splits"},
    "labels": {"metavar": "TABLE", "help": "with a file per sample: each file's class and group"},
    "ignore": _COLUMNS | {"help": "what to leave out: a column, FIRST:LAST or 'pc_*'; repeatable"},
    "layout": {
        "choices": ["wide", "long", "columns", "ucr", "files"],
        "help": "how curves are laid out",
    },
    "argument": _COLUMN | {"help": "the times, wavelengths or the like, if a column has them"},
    "value": _COLUMNS | {"help": "the measurements, given as for --ignore"},
    "label_row": {"type": int, "metavar": "ROW", "help": "the classes, above a column per curve"},
    "align": {"choices": ["start"], "help": "count each curve's argument from its own start"},
    "missing": {"choices": ["error", "drop"], "help": "for incomplete points and empty curves"},
    "header": {"type": _header, "metavar": "ROW", "help": "the header's row, or none"},
    "skip": {"type": int, "action": "append", "metavar": "ROW", "help": "a row to leave out"},
    "sep": {"metavar": "CHARACTER", "help": "what separates the cells"},
    "decimal": {"choices": [".", ","], "metavar": "MARK", "help": "the decimal mark, . or ,"},
    "encoding": {"help": "such as cp1252"},
    "sheet": {"type": _number_or_name, "help": "the sheet of a workbook"},
    "member": {"metavar": "NAME", "help": "the file or folder in a zip archive"},
    "variable": {"metavar": "NAME", "help": "the object in an .rda, .mat, .npz or NetCDF file"},
    "dayfirst": {"action": argparse.BooleanOptionalAction, "help": "01/02/2024 is in February"},
}
