"""The lines of a large delimited file: how many cells each has, and where to cut between them."""

import re
from typing import NamedTuple

import numpy as np

from fdepth._core.typing import Ints
from fdepth.io._formats.source import Source
from fdepth.io._limits import check_shape

# A quoted cell. A quotation mark anywhere else needs the reader that goes line by line.
_QUOTED = r'"(?<![^{0}\n ]")(?:[^"\n]|"")*"(?= *(?:[{0}\r\n]|$))'


class IrregularError(Exception):
    """The lines of the file are not simply its rows."""


class Piece(NamedTuple):
    """Some whole lines."""

    offset: int
    size: int
    lines: slice  # counted from the first row of data


def survey(
    source: Source, sep: str, first_row: int, usual_length: int, piece_bytes: int
) -> tuple[Ints, list[Piece]]:
    """The number of cells in each line from `first_row` on, and those lines in pieces."""
    with source.open() as stream:
        start = sum(len(stream.readline()) for _ in range(first_row - 1))
    counts, pieces = [], []
    end, first_line, n_lines = start, 0, 0
    for block in source.blocks(start):
        counts.append(_count_cells(block, sep, usual_length))
        end, n_lines = end + len(block), n_lines + len(counts[-1])
        check_shape(first_row - 1 + n_lines, 1)
        if end - start >= piece_bytes:
            pieces.append(Piece(start, end - start, slice(first_line, n_lines)))
            start, first_line = end, n_lines
    if end > start:
        pieces.append(Piece(start, end - start, slice(first_line, n_lines)))
    return np.concatenate(counts), pieces


def _count_cells(block: bytes, sep: str, usual_length: int) -> Ints:
    block = block.removeprefix(b"\xef\xbb\xbf")
    block = block if block.endswith(b"\n") else block + b"\n"
    characters = np.frombuffer(block, np.uint8)
    n_lines = np.count_nonzero(characters == ord("\n"))
    # A long line could make up for a short one, but pandas refuses a long one unless it is first.
    in_first = block.count(sep.encode(), 0, block.index(b"\n"))
    in_all = np.count_nonzero(characters == ord(sep))
    if sep != " " and in_first == usual_length - 1 and in_all == in_first * n_lines:
        return np.full(n_lines, usual_length, np.int32)
    if b'"' in block:
        block = re.sub(_QUOTED.format(re.escape(sep) + "\t" * (sep == " ")).encode(), b"x", block)
        if b'"' in block:
            raise IrregularError
        characters = np.frombuffer(block, np.uint8)
    if sep == " ":
        blank = characters <= ord(" ")
        cell_ends = np.flatnonzero(blank[1:] & ~blank[:-1])
    else:
        cell_ends = np.flatnonzero(characters == ord(sep))
    line_ends = np.flatnonzero(characters == ord("\n"))
    return np.diff(np.searchsorted(cell_ends, line_ends), prepend=0) + (sep != " ")
