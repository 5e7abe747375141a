"""Headers and indexes as arguments: numbers as they are, and all times in days."""

import datetime
import re
from typing import Any

import numpy as np
import pandas as pd

from fdepth._kernels._arrays import Floats
from fdepth._labels.dates import day_order, durations_in_days, in_days, is_clock_time, parse_days

_DURATION = re.compile(r"-?\d+ days?\b.*")


class DoubtfulDatesError(ValueError):
    """Dates that may start with the day or with the month."""


def arguments_from(labels: pd.Index) -> Floats | None:
    """The labels as arguments, or None if they are names."""
    if isinstance(labels, pd.CategoricalIndex):
        labels = pd.Index(np.asarray(labels))
    if isinstance(labels, pd.PeriodIndex):
        labels = labels.to_timestamp()
    if labels.dtype.kind in "iuf":
        return finite_arguments(labels)
    if labels.dtype.kind == "m" or labels.inferred_type == "timedelta":
        return finite_arguments(durations_in_days(labels))
    if labels.dtype.kind == "M" or all(isinstance(label, datetime.date) for label in labels):
        return finite_arguments(in_days(labels))
    # A panel repeats its labels, which are slow to read.
    codes, distinct = labels.to_flat_index().factorize(use_na_sentinel=False)
    texts = [str(label).strip() for label in distinct]
    numbers = np.asarray(pd.to_numeric(texts, errors="coerce"), dtype=float)
    if np.isnan(numbers).all():
        numbers = _times(texts)
        if np.isnan(numbers).mean() >= 0.5:
            return None  # names, of which some merely look like times
    elif not np.isnan(numbers).any():
        numbers = np.array([float(text) for text in texts])  # pandas' parser can be a bit off
    if np.isnan(numbers).any():
        raise ValueError(
            f"Column {distinct[np.isnan(numbers)][0]!r} is not an argument like the other "
            "headers. Drop label and id columns, or move them to the index."
        )
    return finite_arguments(numbers[codes])


def finite_arguments(arguments: Any) -> Floats:
    """The arguments as floats, or an error."""
    arguments = np.array(arguments, dtype=np.float64, order="C")
    if not np.isfinite(arguments).all():
        raise ValueError("The curves' arguments contain NaN or infinity; they must be finite.")
    return arguments


def are_clock_times(labels: pd.Index) -> bool:
    """Whether the labels are times of day, which start again at midnight."""
    return labels.dtype.kind == "O" and is_clock_time(str(labels[0]).strip())


def past_midnight(days: Floats) -> Floats:
    """Times of day that run on through midnight, with 1 added for each new day."""
    steps = np.diff(days)
    if (steps[steps <= 0] >= -0.5).any():
        return days  # in no order of time, so sorting them is right
    return days + np.append(0, np.cumsum(steps < 0)) if (steps > 0).any() else days


def _times(texts: list[str]) -> Floats:
    """Dates, times of day or durations in days; NaN for other text."""
    if all(map(_DURATION.fullmatch, texts)):
        return durations_in_days(texts)
    dayfirst, doubtful = day_order(texts)
    if not doubtful:
        return parse_days(texts, dayfirst)
    readings = [parse_days(texts, dayfirst) for dayfirst in (True, False)]
    in_order = [days for days in readings if abs(np.sign(np.diff(days)).sum()) == len(days) - 1]
    if len(in_order) != 1:
        raise DoubtfulDatesError(
            f"Dates such as {doubtful!r} may start with the day or with the month. Convert them "
            "with pandas.to_datetime(..., dayfirst=...)."
        )
    return in_order[0]
