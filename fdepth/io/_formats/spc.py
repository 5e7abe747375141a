"""Galactic's SPC format for spectra, through spcfile."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from fdepth.io._formats.source import Source, damage_reported, import_extra
from fdepth.io._formats.typed import Observations, end_to_end, table_cells
from fdepth.io._limits import MAX_CELLS, MAX_ROWS, check_size

_OWN_GRIDS = 0x40  # the flag of a file whose spectra each have their arguments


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
