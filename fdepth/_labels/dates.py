"""Dates become days since 1970-01-01, and times of day become fractions of a day."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from fdepth._kernels._arrays import Floats

_ZONE = r"(?:[AP]M|Z|UTC|[-+]\d\d(?::?\d\d)?)"
_TIME = rf"(?P<time>[ T]+\d\d?(?::\d\d(?::\d\d(?:\.\d+)?)?)? ?{_ZONE}?)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?"
_FLAGS = re.IGNORECASE | re.ASCII
_YEAR_FIRST = re.compile(
    rf"\d{{4}}(?:([-/.])\d\d?\1\d\d?{_TIME}|[-/]\d\d)|(?:19|20)\d\d[-/][1-9]", _FLAGS
)
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.])(\d\d?)\2(\d{{4}}|\d\d){_TIME}", _FLAGS)
_NAMED_MONTH = re.compile(
    rf"(?:\d\d?[- ]{_MONTH}[- ](?:\d\d){{1,2}}|{_MONTH}[- ](?:\d\d?,? )?\d{{4}}){_TIME}", _FLAGS
)
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", _FLAGS)
COMPACT_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])", _FLAGS)


def is_date(text: str) -> bool:
    """Whether `text` is written like a date or a time of day."""
    return any(form.fullmatch(text) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED_MONTH, _CLOCK))


def is_clock_time(text: str) -> bool:
    return bool(_CLOCK.fullmatch(text))


def day_order(texts: Iterable[str]) -> tuple[bool, str | None]:
    """Whether the day comes before the month; and if nothing tells, a date that is in doubt."""
    doubtful = None
    for date in filter(None, map(_YEAR_LAST.fullmatch, texts)):
        first, second = int(date[1]), int(date[3])
        if first > 12 or second > 12 or date[2] == ".":
            return second <= 12, None
        if first != second:
            doubtful = doubtful or date[0]
    return True, doubtful


def parse_days(texts: Any, dayfirst: bool) -> Floats:
    """Dates, or else times of day, in days; NaN for other text."""
    if is_clock_time(next(filter(is_date, texts), "")):
        clocks = [c.groups("0") if c else (np.nan,) * 3 for c in map(_CLOCK.fullmatch, texts)]
        return np.array(clocks, dtype=float) @ [3600, 60, 1] / 86_400
    if _YEAR_FIRST.fullmatch(texts[0]) and len(set(map(len, texts))) == 1:
        days = in_days(texts, format="ISO8601", errors="coerce")  # the quick way
        if not np.isnan(days).any():
            return days
    return in_days([_year_first(text, dayfirst) for text in texts], format="mixed", errors="coerce")


def in_days(dates: Any, **options: Any) -> Floats:
    """Days since 1970-01-01. Dates without a time zone count as UTC."""
    elapsed = pd.to_datetime(dates, utc=True, **options) - pd.Timestamp(0, unit="s", tz="UTC")
    return durations_in_days(elapsed)


def durations_in_days(durations: Any) -> Floats:
    """Durations, or text as pandas writes them, in days; NaN for other text."""
    return np.asarray(pd.to_timedelta(durations, errors="coerce") / pd.Timedelta(days=1), float)


def _year_first(text: str, dayfirst: bool) -> str:
    """An unambiguous spelling, or an empty one if `text` is no date."""
    if date := _YEAR_LAST.fullmatch(text):
        day, month = (date[1], date[3]) if dayfirst else (date[3], date[1])
        century = "" if len(date[4]) == 4 else "20" if date[4] < "69" else "19"
        return f"{century}{date[4]}-{month}-{day}{date['time'] or ''}" if int(month) <= 12 else ""
    if _YEAR_FIRST.fullmatch(text):
        return text if int(re.split(r"\D", text)[1]) <= 12 else ""  # pandas would swap them
    return text if _NAMED_MONTH.fullmatch(text) or COMPACT_DATE.fullmatch(text) else ""
