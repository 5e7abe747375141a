"""R's files, through rdata: data frames, matrices, and the curves of several packages."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import rdata
import xarray as xr

from fdepth.io._formats.cells import Cells
from fdepth.io._formats.r_parser import parse_r
from fdepth.io._formats.source import Source, damage_reported
from fdepth.io._formats.typed import Block, Observations, as_cell, end_to_end, table_cells
from fdepth.io._formats.variables import flatten

_SECONDS_PER_DAY = 86_400


def read_r(source: Source) -> dict[str, Any]:
    """The objects, with the items of lists under names such as ``tecator$y``."""
    with damage_reported("file of R"):
        parsed = parse_r(source.read())
        objects = rdata.conversion.convert(
            parsed, _EveryClass(), default_encoding=parsed.extra.encoding or "utf-8"
        )
        return flatten(_recognised(objects), "", "$")


class _EveryClass(dict[Any, Any]):
    """One constructor for all of R's classes, since rdata warns about each that has none."""

    def get(self, key: Any, default: Any = None) -> Any:
        return _construct


def _construct(value: Any, attributes: Mapping[str, Any]) -> Any:
    classes = set(attributes["class"])
    if "data.frame" in classes:
        return _data_frame(value, attributes["row.names"])
    if "factor" in classes:
        codes = np.ma.filled(_bare(value), 0) - 1
        levels = pd.Index(list(attributes["levels"]), dtype=object)
        known = levels.dropna()
        return pd.Categorical.from_codes(np.r_[known.get_indexer(levels), -1][codes], known)
    if classes & {"Date", "POSIXct"}:
        seconds = np.ma.filled(_bare(value).astype(float), np.nan)
        return pd.to_datetime(
            seconds * (_SECONDS_PER_DAY if "Date" in classes else 1), unit="s"
        ).to_numpy()
    if "ts" in classes and np.ndim(value) == 2:  # a column per series
        start, _, frequency = attributes["tsp"]
        names = _ticks(value).get(1)
        ticks = {0: start + np.arange(len(value)) / frequency} | (
            {} if names is None else {1: names}
        )
        return Block(_bare(value), ("time", "series"), ticks)
    return value


def _recognised(value: Any) -> Any:
    """Our own form of whatever holds data in nested lists."""
    if isinstance(value, xr.DataArray):
        return Block(_bare(value), ticks=_ticks(value)) if value.ndim in (2, 3) else _bare(value)
    if isinstance(value, list) and value and all(map(_is_curve, value)):
        return _dataf({"dataf": value})
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("dataf"), list | dict):
        return _dataf(value)
    if {"data", "argvals"} <= value.keys() and np.ndim(value["data"]) == 2:  # fda.usc's fdata
        ticks = _ticks(value["data"]) | {1: _bare(value["argvals"])}
        return Block(_bare(value["data"]), ("sample", "argument"), ticks)
    if {"t0", "tP", "P"} <= value.keys() and value.keys() & {"values", "fDList"}:
        return _roahd(value)
    if {"freq", "data", "names", "groups"} <= value.keys() and np.ndim(value["data"]) == 2:
        ticks = {0: _bare(value["names"]), 1: _bare(value["freq"])}  # ChemoSpec's Spectra
        vectors = {"groups": pd.Categorical(_bare(value["groups"]))}
        return Block(_bare(value["data"]), ("sample", "argument"), ticks, vectors, {"groups": 0})
    return {name: _recognised(item) for name, item in value.items()}


def _roahd(value: dict[str, Any]) -> Block:
    """fData, or mfData with one fData for each channel. Their grids are even."""
    first, last, size = (np.ravel(value[name])[0] for name in ("t0", "tP", "P"))
    if (parts := value.get("fDList")) is None:
        ticks, values = _ticks(value["values"]), _bare(value["values"])
    else:
        ticks = {2: np.array(list(parts))} if isinstance(parts, dict) else {}
        parts = parts.values() if isinstance(parts, dict) else parts
        values = np.ma.stack([_bare(part["values"]) for part in parts], axis=-1)
    if values.shape[1] != size:
        raise ValueError("the curves do not have as many values as their grid")
    dims = ("sample", "argument", "channel")[: values.ndim]
    return Block(values, dims, ticks | {1: np.linspace(first, last, int(size))})


def _is_curve(value: Any) -> bool:
    return isinstance(value, dict) and {"args", "vals"} <= value.keys()


def _dataf(value: dict[str, Any]) -> Observations:
    """ddalpha's list of curves, each with `args` and `vals`, beside a list of their labels."""
    curves, details = value["dataf"], []
    if isinstance(curves, dict):
        curves, details = list(curves.values()), [("id", list(curves))]
    for name, option in ("identifier", "id"), ("labels", "label"):
        if (items := value.get(name)) is not None and option not in dict(details):
            items = items.values() if isinstance(items, dict) else _bare(items)
            details.append((option, [as_cell(np.ravel(_bare(item))[0]) for item in items]))
    arguments, values = ([_bare(curve[part]) for curve in curves] for part in ("args", "vals"))
    return end_to_end(arguments, values, table_cells(details, np.arange(1, len(curves) + 1)))


def _data_frame(columns: Mapping[str, Any], row_names: Any) -> Cells:
    """rdata's own constructor takes no matrix as a column, which is how R keeps spectra."""
    named = [] if np.ma.is_masked(row_names) else [("", _bare(row_names))]
    return table_cells([*named, *_columns(columns)])


def _columns(columns: Mapping[str, Any]) -> Iterator[tuple[Any, Any]]:
    for name, column in columns.items():
        if np.ndim(column) == 2:
            inner = _ticks(column).get(1, range(1, column.shape[1] + 1))
            yield [f"{name}.{header}" for header in inner], _bare(column)
        else:
            yield name, _bare(column)


def _bare(value: Any) -> Any:
    return value.to_numpy() if isinstance(value, xr.DataArray) else value


def _ticks(value: Any) -> dict[int, Any]:
    dims = getattr(value, "dims", ())
    named = [(axis, value[dim].to_numpy()) for axis, dim in enumerate(dims) if dim in value.coords]
    return {axis: ticks for axis, ticks in named if ticks.ndim == 1}
