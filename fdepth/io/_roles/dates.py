"""The dates of a file, and the advice where they cannot be read."""

import numpy as np

from fdepth._core.typing import Floats
from fdepth._labels.dates import day_order, parse_days
from fdepth.io._formats.cells import Cells
from fdepth.io._options import Doubt


def read_dates(cells: Cells, dayfirst: bool | None) -> Floats:
    """The days, flattened."""
    codes, texts = cells.factorized()
    order, doubtful = day_order(texts) if dayfirst is None else (dayfirst, None)
    if doubtful:
        reason = f"{cells.first(cells.text == doubtful)} may start with the day or with the month."
        raise Doubt(reason, "dayfirst=True", "dayfirst=False")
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
