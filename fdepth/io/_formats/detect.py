"""Which format a file has, by its first bytes. Each library is imported when its format is met."""

import re
from typing import Any

from fdepth.io._formats.sheet import Sheet
from fdepth.io._formats.source import ZIP, Source, is_workbook, zip_members
from fdepth.io._formats.text import as_text
from fdepth.io._formats.ts import DATA_LINE, read_ts
from fdepth.io._formats.typed import Content
from fdepth.io._formats.variables import choose_variable
from fdepth.io._options import Options, as_list

_REFUSED = {
    b"\x80[\x02-\x05]": "a pickle, and opening one could run any code. Save it as CSV or Parquet",
    b"(?s).{257}ustar": "a tar archive. Unpack it first",
}
_XLS = b"\xd0\xcf\x11\xe0"
_JCAMP = re.compile(rb"(?im)^[ \t]*##\s*(JCAMP.?DX|XYDATA|XYPOINTS)\s*=")
_R = rb"RD[XAB][23]\r?\n|[XB]\n\0*[\x02\x03]\0|A\r?\n[23]\r?\n\d{6}\r?\n"
_DECLARATION = re.compile(rb"(?im)^(?:\xef\xbb\xbf)?[ \t]*@(relation\s|attribute\s|data\s*$)")


def read_binary(source: Source, options: Options) -> Content | Sheet | None:
    """What a binary file holds, or None for text."""
    start = source.read(300)
    for signature, description in _REFUSED.items():
        if re.match(signature, start):
            raise ValueError(f"this is {description}.")
    if source.name.lower().endswith(".spc") and re.match(rb"(?s).[KLM].*\0", start):
        from fdepth.io._formats.spc import read_spc

        return read_spc(source)
    if start.startswith(_XLS) or (start.startswith(ZIP) and is_workbook(list(zip_members(source)))):
        from fdepth.io._formats.workbook import read_sheet

        return read_sheet(source, options.sheet)
    if start.startswith(b"PAR1\x15"):
        from fdepth.io._formats.parquet import read_parquet

        return read_parquet(source)
    variables = _read_variables(source, start)
    return None if variables is None else choose_variable(variables, options.variable)


def read_declared(source: Source, options: Options) -> Content | None:
    """What a text with lines of @ or ## holds, or None for delimited text."""
    start = source.read(100_000)
    if start[:10_000].count(b"##") > 2 and _JCAMP.search(start[:10_000]):
        from fdepth.io._formats.jcamp import read_jcamp

        return read_jcamp(as_text(source.read()), as_list(options.skip))
    found = _DECLARATION.search(start) if b"@" in start else None
    if not found and not source.name.lower().endswith(".ts"):
        return None
    text = as_text(source.read())
    end = data.start() if (data := DATA_LINE.search(text)) else len(text)
    if re.search(r"(?im)^[ \t]*@attribute\s", text[:end]):
        from fdepth.io._formats.arff import read_arff

        return read_arff(text, options.layout)
    return read_ts(text, set(as_list(options.skip)))


def _read_variables(source: Source, start: bytes) -> dict[str, Any] | None:
    if start.startswith((ZIP, b"\x93NUMPY")):
        from fdepth.io._formats.numpy_files import read_npy, read_npz

        return read_npz(source) if start.startswith(ZIP) else read_npy(source)
    if re.match(_R, start):
        from fdepth.io._formats.r import read_r

        return read_r(source)
    # Version 4 has no signature.
    if re.match(rb"MATLAB \d\.\d MAT", start) or (
        source.name.lower().endswith(".mat") and b"\0\0" in start[:4]
    ):
        from fdepth.io._formats.matlab import read_mat

        return read_mat(source)
    if re.match(rb"CDF[\x01\x02\x05]|\x89HDF", start):
        from fdepth.io._formats.netcdf import read_netcdf

        return read_netcdf(source)
    return None
