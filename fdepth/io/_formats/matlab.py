"""MATLAB's .mat up to version 7, through SciPy."""

import io
import struct
import zlib
from typing import Any

import numpy as np
from scipy.io.matlab import loadmat, mat_struct

from fdepth.io._formats.source import Source, damage_reported
from fdepth.io._formats.typed import end_to_end, table_cells
from fdepth.io._formats.variables import flatten
from fdepth.io._limits import MAX_FILE_BYTES, check_size

_HEADER_BYTES, _COMPRESSED = 128, 15


def read_mat(source: Source) -> dict[str, Any]:
    """The variables, with the fields of structs under names such as ``study.spectra``."""
    content = source.read()
    if content.startswith(b"MATLAB 7.3"):
        raise ValueError("this is a .mat file of version 7.3. Save it with MATLAB's option -v7.")
    with damage_reported(".mat file"):
        if content.startswith(b"MATLAB"):
            _check_unpacked_size(content)
        variables = loadmat(io.BytesIO(content), struct_as_record=False)
        found = flatten({k: _plain(v) for k, v in variables.items() if k[:2] != "__"}, "", ".")
    return {name: _curves_in_cells(value) for name, value in found.items()}


def _plain(value: Any) -> Any:
    """Without the axes of length 1 that MATLAB adds. SciPy would take that of a lone curve too."""
    if isinstance(value, mat_struct):
        return {name: _plain(getattr(value, name)) for name in value._fieldnames}
    if not isinstance(value, np.ndarray) or (value.ndim == 3 and 1 not in value.shape[1:]):
        return value
    if value.dtype == object:
        value = np.frompyfunc(_plain, 1, 1)(value)
        if value.size > 1 and isinstance(value.flat[0], dict):
            return None  # an array of structs is no vector of labels
    return value.item() if value.size == 1 else value.squeeze() if value.size else np.empty(0)


def _check_unpacked_size(content: bytes) -> None:
    """Each variable is compressed by itself, and SciPy would unpack it whatever its size."""
    tag = struct.Struct("<II" if content[126:128] == b"IM" else ">II")
    position, size = _HEADER_BYTES, 0
    while position + tag.size <= len(content):
        kind, length = tag.unpack_from(content, position)
        position += tag.size + length
        rest = content[position - length : position] if kind == _COMPRESSED else b""
        unpacker = zlib.decompressobj()
        while rest and not unpacker.eof:
            size += len(unpacker.decompress(rest, 1 << 24))
            check_size("bytes or more once unpacked", size, MAX_FILE_BYTES)
            rest = unpacker.unconsumed_tail


def _curves_in_cells(value: Any) -> Any:
    """A cell array of numeric vectors is a set of curves of any lengths."""
    if not isinstance(value, np.ndarray) or value.dtype != object or value.ndim != 1:
        return value
    if not len(value) or not all(
        np.ndim(v) == 1 and np.asarray(v).dtype.kind in "iuf" for v in value
    ):
        return value
    details = table_cells([], np.arange(1, len(value) + 1))
    return end_to_end([np.arange(1.0, len(curve) + 1) for curve in value], list(value), details)
