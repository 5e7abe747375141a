"""Spectrometers' own formats: JCAMP-DX through jcamp, and Galactic's SPC through spcfile."""

import importlib.util
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from fdepth.io._formats.source import Source, damage_reported, import_extra
from fdepth.io._formats.typed import Observations, as_cell, end_to_end, table_cells
from fdepth.io._limits import MAX_CELLS, MAX_ROWS, check_size

_OWN_GRIDS = 0x40  # the flag of an SPC file whose spectra each have their arguments
_HEADERS = {"1/cm": "wavenumber (cm-1)", "nanometers": "wavelength (nm)", "seconds": "time (s)"}


def read_jcamp(text: str) -> Observations:
    """The spectrum, or those of a compound file, under their titles."""
    # jcamp prints what it finds wrong. A copy of the module can be given a print of its own.
    complaints: list[str] = []
    spec = import_extra("jcamp", "spectra").__spec__
    spec.loader.exec_module(library := importlib.util.module_from_spec(spec))
    vars(library)["print"] = complaints.append
    declared = re.findall(r"(?im)^[ \t]*##\s*npoints\s*=\s*([\d.e+]+)", text)
    if re.search(r"(?im)^[ \t]*##\s*ntuples", text):
        raise ValueError("JCAMP-DX tables of the kind NTUPLES are not read. Export it as CSV.")
    lines = [line.partition("$$")[0].strip() for line in text.split("\n")]
    with damage_reported("JCAMP-DX file"):
        check_size("values", int(sum(map(float, declared))), MAX_CELLS)
        whole = library.read(lines)
    blocks = [block for block in whole.get("children", [whole]) if len(block["y"])]
    if not blocks:
        raise ValueError("this JCAMP-DX file holds no spectrum.")
    for block in blocks:
        _check_decoded(block, complaints)
    titles = table_cells([("id", [as_cell(block.get("title")) or "untitled" for block in blocks])])
    unit = str(blocks[0].get("xunits", "")).casefold()
    arguments, values = ([block[part] for block in blocks] for part in "xy")
    return end_to_end(arguments, values, titles, _HEADERS.get(unit, unit))


def _check_decoded(block: dict[str, Any], complaints: list[str]) -> None:
    values, first, problem = block["y"], block.get("firsty"), ""
    rounding = np.abs(values).max() / 100 + abs(block.get("yfactor", 0))
    if len(values) != block.get("npoints", len(block["x"])):
        problem = f"declares {block.get('npoints')} values, but {len(values)} were found"
    elif isinstance(first, int | float) and first and abs(values[0] - first) > rounding:
        problem = f"declares the first value {first:g}, but {values[0]:g} was found"
    elif any(complaint.startswith("Y-Check") for complaint in complaints):
        problem = "contradicts itself where a line repeats the last value of the one before"
    if problem:
        raise ValueError(f"this JCAMP-DX file {problem}. Save it again, or export it as CSV.")


def read_spc(source: Source) -> Observations:
    """The spectrum, or all those of a multifile."""
    library, content = import_extra("spcfile", "spectra"), source.read()
    if content[1:2] == b"M":
        raise ValueError("this is the SPC format from before 1996. Export it as CSV or JCAMP-DX.")
    order: Any = "little" if content[1:2] == b"K" else "big"
    length, count = (int.from_bytes(content[at : at + 4], order) for at in (4, 24))
    check_size("spectra", count, MAX_ROWS)
    check_size("values", 0 if content[0] & _OWN_GRIDS else length * max(count, 1), MAX_CELLS)
    with tempfile.TemporaryDirectory() as folder:  # the library takes only a path
        (path := Path(folder, "copy.spc")).write_bytes(content)
        with damage_reported("SPC file"):
            file = library.SPCFile(path)
    arguments, values = [part.x for part in file], [part.y for part in file]
    header = file.x_unit.replace("^", "") if "(" in file.x_unit else ""
    return end_to_end(arguments, values, table_cells([], np.arange(1, len(file) + 1)), header)
