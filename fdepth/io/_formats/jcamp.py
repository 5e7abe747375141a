"""The JCAMP-DX format for spectra, through jcamp."""

import importlib.util
import re
from collections.abc import Callable, Collection
from typing import Any

import numpy as np

from fdepth.io._formats.source import damage_reported, import_extra
from fdepth.io._formats.typed import Observations, as_cell, end_to_end, table_cells
from fdepth.io._limits import MAX_CELLS, check_size

_HEADERS = {
    "1/cm": "wavenumber (cm-1)",
    "nanometers": "wavelength (nm)",
    "micrometers": "wavelength (µm)",
    "seconds": "time (s)",
    "hz": "frequency (Hz)",
}
# In compressed lines, a letter stands for the sign and the first digit of a number. Which letter
# it is tells a value from a difference to the last value, and from a count of repeats.
_ITEM = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[Ee][-+]\d\d(?!\d))?)|([^\s,;])([\d.]*)")
_LETTERS = {
    letter: (kind, f"{sign}{digit}")
    for kind, sign, letters in [
        ("value", "", "@ABCDEFGHI"),
        ("value", "-", " abcdefghi"),
        ("difference", "", "%JKLMNOPQR"),
        ("difference", "-", " jklmnopqr"),
        ("count", "", " STUVWXYZs"),
    ]
    for digit, letter in enumerate(letters)
} | {"?": ("value", "nan")}


def read_jcamp(text: str, skip: Collection[int]) -> Observations:
    """The spectrum, or those of a compound file, under their titles."""
    if re.search(r"(?im)^[ \t]*##\s*ntuples", text):
        raise ValueError("JCAMP-DX tables of the kind NTUPLES are not read. Export it as CSV.")
    # A copy of the module can be given its own print, through which jcamp tells what is wrong.
    complaints: list[str] = []
    spec = import_extra("jcamp", "spectra").__spec__
    spec.loader.exec_module(library := importlib.util.module_from_spec(spec))
    vars(library).update(print=complaints.append, parse=_line_decoder())
    declared = re.findall(r"(?im)^[ \t]*##\s*npoints\s*=\s*([\d.e+]+)", text)
    with damage_reported("JCAMP-DX file"):
        check_size("values", int(sum(map(float, declared))), MAX_CELLS)
        whole = library.read(_tidy_lines(text))
    blocks = [block for block in whole.get("children", [whole]) if len(block["y"])]
    if not blocks:
        raise ValueError("this JCAMP-DX file holds no spectrum.")
    kept = {number: block for number, block in enumerate(blocks, 1) if number not in skip}
    for block in kept.values():
        _check_decoded(block, complaints)
    titles = table_cells([("id", [as_cell(block.get("title")) or "untitled" for block in blocks])])
    arguments, values = zip(*map(_observations, blocks), strict=True)
    return end_to_end(arguments, values, titles, _header(kept))


def _tidy_lines(text: str) -> list[str]:
    """Without comments, and without the marks that old systems put after the end."""
    lines = [line.partition("$$")[0].strip() for line in text.split("\n")]
    ends = [row for row, line in enumerate(lines) if re.match(r"(?i)##\s*end\s*=", line)]
    if ends and not any(line.startswith("##") for line in lines[ends[-1] + 1 :]):
        return lines[: ends[-1] + 1]
    return lines


def _line_decoder() -> Callable[[str], list[float]]:
    """jcamp's own misreads counts above 9, repeated values, and a difference before a value."""
    n_repeats = 0

    def decode(line: str) -> list[float]:
        nonlocal n_repeats
        try:  # a lone 32767E13 is two compressed numbers
            if len(plain := line.replace(",", " ").split()) > 1:
                return list(map(float, plain))
        except ValueError:
            pass
        numbers: list[float] = []
        step = 0.0
        for written, letter, digits in _ITEM.findall(line):
            kind, start = ("value", written) if written else _LETTERS[letter]
            number = float(start + digits)
            if kind == "count":
                check_size("repeats of values", n_repeats := n_repeats + int(number), MAX_CELLS)
                numbers += [numbers[-1] + step * times for times in range(1, int(number))]
            else:
                step = number if kind == "difference" else 0
                numbers.append(numbers[-1] + step if kind == "difference" else number)
        return numbers

    return decode


def _check_decoded(block: dict[str, Any], complaints: list[str]) -> None:
    values, first, problem = block["y"], block.get("firsty"), ""
    rounding = np.nanmax(np.abs(values), initial=0) / 100 + abs(block.get("yfactor", 0))
    if len(values) != block.get("npoints", len(block["x"])):
        problem = f"declares {block.get('npoints')} values, but {len(values)} were found"
    elif isinstance(first, int | float) and first and abs(values[0] - first) > rounding:
        problem = f"declares the first value {first:g}, but {values[0]:g} was found"
    elif any(complaint.startswith("Y-Check") for complaint in complaints):
        problem = "contradicts itself where a line repeats the last value of the one before"
    if problem:
        raise ValueError(f"this JCAMP-DX file {problem}. Save it again, or export it as CSV.")


def _observations(block: dict[str, Any]) -> tuple[Any, Any]:
    """Digitised spectra list some pairs twice."""
    x, y = block["x"], block["y"]
    is_new = np.r_[True, (np.diff(x) != 0) | (np.diff(y) != 0)] if len(x) == len(y) else ...
    return x[is_new], y[is_new]


def _header(blocks: dict[int, dict[str, Any]]) -> str:
    """What the arguments are, which must be the same in all spectra."""
    units = {number: str(block.get("xunits", "")).casefold() for number, block in blocks.items()}
    unit = units[max(blocks, key=lambda number: len(blocks[number]["y"]))] if blocks else ""
    if others := [number for number in units if units[number] != unit]:
        raise ValueError(
            f"spectrum {others[0]} has arguments in {units[others[0]]!r}, but the longest has "
            f"{unit!r}. Leave out those in other units with skip={others}."
        )
    return _HEADERS.get(unit, unit)
