"""What the formats with types of their own hold: tables, arrays and ready-made curves."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fdepth._core.typing import Array, Floats, Ints
from fdepth.io._formats.cells import Cells, clean, encoded, slots_of, spell
from fdepth.io._formats.classes import Verbatim, declared_classes
from fdepth.io._limits import check_shape

_EXACT_INTEGERS = 2**53


@dataclass(frozen=True)
class Block:
    """An array of two or three dimensions, and the vectors that may describe its axes."""

    values: Floats
    dims: tuple[str, ...] = ()  # the axes' names, if the format has any
    ticks: Mapping[int, Any] = field(default_factory=dict)  # the names or numbers along an axis
    vectors: Mapping[str, Any] = field(default_factory=dict)
    axes_of_vectors: Mapping[str, int] = field(default_factory=dict)  # where the format tells


@dataclass(frozen=True)
class Observations:
    """Curves as their observations, end to end."""

    curve_of_row: Ints
    arguments: Cells  # one column
    values: Floats  # (observations, channels)
    details: Cells  # a row per curve, with columns such as "label"
    channels: Sequence[str | None] | None = None


Content: TypeAlias = Cells | Block | Observations


def table_cells(columns: Iterable[tuple[Any, Any]], rows: Ints | None = None) -> Cells:
    """A table from its named vectors. A matrix among them gives a column for each of its own."""
    names: list[str] = []
    written, stored, is_stored = [], [], []
    for name, vector in columns:
        headers = list(map(as_cell, name)) if np.ndim(vector) == 2 else [as_cell(name)]
        holds_numbers = np.ndim(vector) == 2 or _holds_numbers(vector)
        if holds_numbers:
            stored.append(as_floats(vector).reshape(-1, len(headers)))
        else:
            written.append(as_cells(vector)[:, None])
        names += headers
        is_stored += [holds_numbers] * len(headers)
    n_rows = len(rows) if rows is not None else len((stored or written or [()])[0])
    check_shape(n_rows, len(names))
    return Cells(
        *encoded(np.hstack([np.empty((n_rows, 0), dtype=object), *written])),
        np.hstack([np.empty((n_rows, 0)), *stored]),
        slots_of(np.array(is_stored, bool)),
        np.arange(1, n_rows + 1) if rows is None else rows,
        np.arange(1, len(names) + 1),
        np.full(n_rows, len(names)),
        names=np.array(names, dtype=object),
    )


def frame_cells(frame: pd.DataFrame) -> Cells:
    """A DataFrame, with an index that is more than the rows' positions as its first columns."""
    levels = [frame.index.get_level_values(i) for i in range(frame.index.nlevels)]
    if frame.index.names == [None] and frame.index.equals(pd.RangeIndex(len(frame))):
        levels = []
    return table_cells([*((level.name, level) for level in levels), *frame.items()])


def end_to_end(
    arguments: Sequence[Any], values: Sequence[Any], details: Cells, header: str = ""
) -> Observations:
    """Curves from the arguments and the values of each. `header` says what the arguments are."""
    lengths = list(map(len, arguments))
    if lengths != list(map(len, values)):
        raise ValueError("a curve does not have as many arguments as values.")
    curve_of_row = np.repeat(np.arange(len(lengths)), lengths)
    joined = as_floats(np.ma.concatenate(values)).reshape(len(curve_of_row), -1)
    column = np.concatenate(arguments)
    return Observations(
        curve_of_row, argument_cells(column, details.rows[curve_of_row], header), joined, details
    )


def argument_cells(arguments: Any, rows: Ints, name: str = "") -> Cells:
    """Arguments that belong to these rows of the file. There may be more than a table has rows."""
    if _holds_numbers(arguments):
        written, stored, slot = np.empty((len(rows), 0), object), as_floats(arguments)[:, None], ~0
    else:
        written, stored, slot = as_cells(arguments)[:, None], np.empty((len(rows), 0)), 0
    names = np.array([name], dtype=object)
    return Cells(
        *encoded(written),
        stored,
        np.array([slot]),
        rows,
        np.array([1]),
        rows,
        mark=".",
        names=names,
    )


def as_floats(array: Any) -> Floats:
    if isinstance(array, pd.Series | pd.Index):
        return array.to_numpy(np.float64, na_value=np.nan)
    if np.iscomplexobj(array):
        raise ValueError("it holds complex numbers. Save their modulus, or their two parts.")
    return np.ma.filled(np.ma.asanyarray(array).astype(np.float64, copy=False), np.nan)


def as_cells(vector: Any) -> Array:
    if np.ma.isMaskedArray(vector):
        vector = vector.tolist()  # with None for what is masked
    series = pd.Series(vector, dtype=object if isinstance(vector, list) else None)
    codes, distinct = pd.factorize(series)
    cells = list(map(as_cell, distinct))
    if isinstance(series.dtype, pd.CategoricalDtype):
        declared = declared_classes(list(map(as_cell, series.cat.categories)))
        cells = [declared.get(cell, cell) for cell in cells]
    return np.array([*cells, ""], dtype=object)[codes]


def as_cell(value: Any) -> str:
    """A value as the text that would stand for it in a CSV file."""
    if isinstance(value, Verbatim):
        return value
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = pd.Series([value])[0]
    value = value.item() if isinstance(value, np.generic) else value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return spell(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return clean(value.decode(errors="replace") if isinstance(value, bytes) else str(value))


def _holds_numbers(vector: Any) -> bool:
    kind = getattr(getattr(vector, "dtype", None), "kind", "O")
    if kind in "iu":  # long ids would lose their last digits
        return not (np.abs(as_floats(vector)) >= _EXACT_INTEGERS).any()
    return kind in "fc"
