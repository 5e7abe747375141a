"""Reasons as plain phrases."""

from typing import Any

import xarray as xr

from fdepth.functional.curves._writing import Writer
from fdepth.outliers._faults import ORDINARY


def reasons(why: xr.Dataset, write: Writer, first: int = 0) -> list[str]:
    """A phrase for each row of `explain`. Unnamed channels and features count from `first`."""
    columns = {name: why[name].to_numpy().tolist() for name in why if why[name].dims == ("sample",)}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return [_reason(row, write, first) for row in rows]


def _reason(row: dict[Any, Any], write: Writer, first: int) -> str:
    def named(name: object, what: str) -> str:
        return f"{what} {name + first}" if isinstance(name, int) else str(name)

    if (words := row["fault"]) == ORDINARY:
        return ORDINARY
    if "worst_feature" in row:
        return f"{words} in {named(row['worst_feature'], 'feature')}"
    start, stop = write(row["start"]), write(row["stop"])
    if words in ("too long", "too short"):
        return f"{words}: it runs from {start} to {stop}"
    if row["is_local"]:
        words += f" at {start}" if start == stop else f" from {start} to {stop}"
    elif words in ("higher", "lower"):
        words += " throughout"
    return f"{named(row['worst_channel'], 'channel')}: {words}" if "worst_channel" in row else words
