"""The body of a large delimited file, parsed by pandas a piece at a time.

Whatever pandas cannot read as a number stays text, so that the later stages treat it, and locate
its faults, as they do in a small file.
"""

import io
from collections.abc import Collection
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.parallel import for_blocks, limit_threads
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth.io._formats.cells import Cells, clean, slots_of
from fdepth.io._formats.lines import IrregularError, Piece, survey
from fdepth.io._formats.numbers import NO_VALUE, is_word, shown_mark
from fdepth.io._formats.source import Source
from fdepth.io._limits import check_shape

# pandas has a cost per piece and column, and needs several times a piece's size in memory.
_SMALLEST_PIECE, _PIECE_BYTES_PER_COLUMN, _LARGEST_PIECE = 6_000_000, 20_000, 32_000_000
_MOST_THREADS = 4
_SAMPLE_ROWS = 10
_NO_MARK = "\x01"  # with it, pandas reads only whole numbers
_MISSING = sorted({*NO_VALUE, "NA", "N/A", "#N/A", "<NA>", "NaN", "NAN", "NULL", "None"})


def read_body(
    source: Source, head: Cells, skip: Collection[int], spelt: Collection[int], decimal: str | None
) -> Cells | None:
    """All rows from the first of `head` on, or None if the file must be read line by line.

    The rows numbered in `skip` are left out, and the columns numbered in `spelt` stay text.
    """
    sep, sample = str(head.sep), head.take_rows(slice(_SAMPLE_ROWS)).text
    if not sep.isascii():
        return None
    worded = np.array([any(map(is_word, column)) for column in sample.T])
    worded |= np.isin(head.columns, list(spelt))
    mark = decimal or shown_mark(head.take_columns(~worded)) or ("." if sep == "," else None)
    piece_bytes = min(max(_PIECE_BYTES_PER_COLUMN * head.width, _SMALLEST_PIECE), _LARGEST_PIECE)
    try:
        lengths, pieces = survey(source, sep, int(head.rows[0]), int(head.lengths[0]), piece_bytes)
        rows = np.arange(head.rows[0], head.rows[0] + len(lengths))
        kept = ~np.isin(rows, list(skip))
        if not kept.all():
            rows, lengths = rows[kept], lengths[kept]
        columns = np.arange(1, max(lengths.max(), head.columns[-1]) + 1)
        check_shape(len(kept), len(columns) - 1)  # a line may end in a separator
        settings = {"sep": r"\s+" if sep == " " else sep, "decimal": mark or _NO_MARK}
        parsed = _parse(source, pieces, kept, np.isin(columns, head.columns[worded]), settings)
    except (IrregularError, pd.errors.ParserError, OverflowError):
        return None
    body = Cells(*parsed, rows, columns, lengths, sep, mark)
    return body.take_rows(_filled_rows(body))


def _parse(
    source: Source, pieces: list[Piece], kept: Bools, is_text: Bools, settings: dict[str, Any]
) -> tuple[Array, Ints, Floats, Ints]:
    """The vocabulary, the codes of the text in it, the numbers and each column's slot."""
    texts, numeric = np.flatnonzero(is_text).tolist(), np.flatnonzero(~is_text)
    n_before = np.cumsum([0, *(np.count_nonzero(kept[piece.lines]) for piece in pieces)])
    places = [slice(*ends) for ends in pairwise(n_before)]
    stored = np.empty((n_before[-1], len(numeric)))
    written = np.empty((n_before[-1], len(texts)), np.int32, order="F")
    words: dict[tuple[int, int], list[str]] = {}
    unread = np.zeros(len(is_text), bool)
    # Only numbers can be missing: "None" or "-" may well name a class.
    missing = dict.fromkeys(numeric.tolist(), _MISSING)
    verbatim = {"converters": dict.fromkeys(texts, str), "na_values": missing}
    # Guessing the types is pandas' fastest way. Once it has changed a text, it is not tried again.
    guessing = True

    def parse_piece(number: int, _: int) -> None:
        nonlocal guessing
        piece, place = pieces[number], places[number]
        with source.open() as stream:
            stream.seek(piece.offset)
            content = stream.read(piece.size)
        read = partial(_read_csv, content, kept[piece.lines], len(is_text), **settings)
        frame = read(na_values=_MISSING) if guessing else None
        if frame is None or not all(_keeps_spelling(frame[j], content) for j in texts):
            guessing, frame = False, read(**verbatim)
        numbers = frame.iloc[:, numeric]
        unread[numeric[[dtype.kind not in "if" for dtype in numbers.dtypes]]] = True
        if unread.any():
            return
        stored[place] = numbers.to_numpy(np.float64)
        for slot, column in enumerate(texts):
            written[place, slot], distinct = pd.factorize(frame[column], use_na_sentinel=False)
            words[number, slot] = [clean(str(word)) for word in distinct.tolist()]

    # glibc hands freed memory back to the system unless it has seen a larger block freed. Fetching
    # it again for each piece would add half to the time. This block is never touched.
    np.empty(_LARGEST_PIECE, np.uint8)
    with limit_threads(_MOST_THREADS):
        for_blocks(parse_piece, len(pieces), 1.0, max_items=1)
    if unread.any():
        return _parse(source, pieces, kept, is_text | unread, settings)
    vocabulary: list[str] = []
    for (number, slot), found in words.items():
        written[places[number], slot] += len(vocabulary)
        vocabulary += found
    return np.array(vocabulary, dtype=object), written, stored, slots_of(~is_text)


def _read_csv(content: bytes, kept: Bools, width: int, **settings: Any) -> pd.DataFrame:
    frame = pd.read_csv(
        io.BytesIO(content),
        header=None,
        names=range(width),
        index_col=False,
        skiprows=np.flatnonzero(~kept).tolist() or None,
        skip_blank_lines=False,
        skipinitialspace=b" " in content,  # which slows pandas by a fifth
        keep_default_na=False,
        low_memory=False,
        **settings,
    )
    if len(frame) != np.count_nonzero(kept):  # a quoted cell spans lines
        raise IrregularError
    return frame


def _keeps_spelling(column: pd.Series, content: bytes) -> bool:
    """Whether pandas' guess at the type has lost nothing of the text."""
    if column.dtype.kind != "i":
        return pd.api.types.is_string_dtype(column) and not column.hasnans
    # 007 is not 7. It is quicker to rule out such numbers in all cells than to find this column's.
    characters = np.frombuffer(b"\n" + content, np.uint8)
    is_digit = characters - np.uint8(ord("0")) < 10
    zeros = np.flatnonzero(~is_digit[:-2] & (characters[1:-1] == ord("0")) & is_digit[2:])
    return bool(np.isin(characters[zeros], list(b".-+")).all())  # a fraction or an exponent


def _filled_rows(cells: Cells) -> Bools:
    filled = np.zeros(len(cells), bool)
    for column in np.argsort(~cells.is_stored, kind="stable"):
        if (filled := filled | cells.filled(column)).all():
            break
    return filled
