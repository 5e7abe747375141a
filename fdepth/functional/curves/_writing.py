"""Arguments in messages and reasons, written as the training input had them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Floats
from fdepth._labels.arguments import are_clock_times
from fdepth._labels.axes import labels_along, standard_dims, time_level
from fdepth.functional.curves._forms import holds_curves

Writer = Callable[[float], str]

NUMBERS = "number", None  # the `argument_kind` of all but times

_SECONDS = {"days": 86_400, "h": 3600, "min": 60, "s": 1, "ms": 1e-3}
_FEWEST_UNITS = 2.5  # in the interval: a run of two minutes is told in seconds


def writer_for(estimator: Any) -> Writer:
    """For the messages of a fitted estimator of curves, which give numbers as they are."""
    kind, zone = getattr(estimator, "_argument_kind_", NUMBERS)
    if kind == "number":
        return "{:g}".format
    return argument_writer(kind, estimator.grid_points_, zone)


def argument_writer(kind: str, grid: Floats, zone: str | None = None) -> Writer:
    """For a "number", or a "duration", "date" or "clock" in days: just the digits `grid` needs."""
    step = float(np.median(np.diff(grid))) if len(grid) > 1 else 1.0
    if kind == "number":
        return lambda argument: _rounded(argument, step)
    if kind == "duration":
        span = np.abs(grid).max() * _SECONDS["days"]
        unit = next((u for u, size in _SECONDS.items() if span >= _FEWEST_UNITS * size), "ms")
        unit = "s" if unit == "ms" and span >= 1 else unit
        factor = _SECONDS["days"] / _SECONDS[unit]
        return lambda argument: f"{_rounded(argument * factor, step * factor)} {unit}"
    resolution = "s" if step * _SECONDS["days"] > 0.999 else "ms"

    def write(argument: float) -> str:
        moment = pd.Timestamp(argument * _SECONDS["days"], unit="s", tz="UTC").round(resolution)
        text = moment.tz_convert(zone).strftime("%Y-%m-%d %H:%M:%S.%f")[:-3]
        text = text.removesuffix(".000").removesuffix(":00")
        return text[11:] if kind == "clock" else text.removesuffix(" 00:00")

    return write


def argument_kind(X: Any) -> tuple[str, str | None]:
    """The `kind` and the time `zone` that `argument_writer` needs for these curves."""
    labels = _argument_labels(X)
    if labels is None or len(labels) == 0:
        return NUMBERS
    if are_clock_times(labels):
        return "clock", None
    label = labels[0]
    if labels.inferred_type.startswith("timedelta") or " day" in str(label):
        return "duration", None
    if not np.isnan(pd.to_numeric(str(label), errors="coerce")):
        return NUMBERS
    zone = getattr(label, "tzinfo", None)
    return "date", None if zone is None else str(zone)


def _argument_labels(X: Any) -> pd.Index | None:
    if (level := time_level(X)) is not None:
        return X.index.get_level_values(level)
    if isinstance(X, xr.DataArray):
        return labels_along(X, standard_dims(X, are_curves=True)[1])
    if isinstance(X, pd.DataFrame):
        if not holds_curves(X.iloc[:, 0]):
            return X.columns
        X = X.iloc[:, 0]
    curve = next(iter(X)) if holds_curves(X) else None
    if isinstance(curve, xr.DataArray):
        return labels_along(curve, curve.dims[0])
    return curve.index if isinstance(curve, pd.Series | pd.DataFrame) else None


def _rounded(number: float, step: float) -> str:
    digits = max(0, math.ceil(-math.log10(step) + 0.3))
    return np.format_float_positional(round(number, digits) + 0.0, trim="-")
