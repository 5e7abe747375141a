"""The dates and durations of a file, and the advice where they cannot be read."""

import re

import numpy as np

from fdepth._core.typing import Floats
from fdepth._labels.dates import day_order, durations_in_days, is_date, parse_days
from fdepth.io._formats.cells import Cells
from fdepth.io._options import Doubt

# As pandas writes them. It leaves out the time if all are whole days.
DURATION = re.compile(r"-?\d{1,5} days?( \+?\d\d:[0-5]\d:[0-5]\d(?:\.\d+)?)?", re.ASCII)


def is_time(text: str) -> bool:
    """Whether this is a date, a time of day or a duration. A bare "3 days" may name a class."""
    return is_date(text) or bool((duration := DURATION.fullmatch(text)) and duration[1])


def read_dates(cells: Cells, dayfirst: bool | None) -> Floats:
    """The days, flattened."""
    codes, texts = cells.factorized()
    order, doubtful = day_order(texts) if dayfirst is None else (dayfirst, None)
    if doubtful:
        reason = f"{cells.first(cells.text == doubtful)} may start with the day or with the month."
        raise Doubt(reason, "dayfirst=True", "dayfirst=False")
    if any(map(DURATION.fullmatch, texts[:5])):
        days = durations_in_days([text if DURATION.fullmatch(text) else "NaT" for text in texts])
    else:
        days = parse_days(texts, order)
    if (unread := np.isnan(days)[codes]).any():
        advice = cells.way_out(unread)
        if dayfirst is not None and not np.isnan(parse_days(texts, not dayfirst)).any():
            advice = f"pass dayfirst={not dayfirst}"
        raise ValueError(
            f"{cells.first(unread)} is not a valid date or time like the others. "
            f"Correct it, or {advice}."
        )
    return days[codes]
