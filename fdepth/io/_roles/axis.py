"""What the curves' arguments are, so that one of them can be told in the file's own terms."""

import datetime
import re
from typing import NamedTuple

_UNIT = re.compile(
    r".*[(\[]([^()\[\]]{1,12})[)\]]|(?:.*[ _/])?(nm|[µu]m|cm-1|ppm|ms|s|sec|min|h|hz|days)", re.I
)
_SECONDS_PER_DAY = 86_400


class Axis(NamedTuple):
    """Dates are days since 1970, and clock times are fractions of a day."""

    kind: str = "number"  # "number", "date", "clock", or "count" if the file gave no arguments
    header: str = ""  # such as "Time (s)", or "day" for the headers day_1, day_2
    unit: str = ""

    def spell(self, argument: float) -> str:
        """As in 850 nm, 2024-01-16, 2024-01-16 06:30 or 12:30."""
        if self.kind in ("number", "count"):
            return f"{argument:.10g} {self.unit}".rstrip()
        seconds = round(argument * _SECONDS_PER_DAY)
        if self.kind == "date":
            moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds)
            return moment.isoformat(" ").removesuffix(":00").removesuffix(" 00:00")
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}".removesuffix(":00")

    def from_start(self) -> "Axis":
        """The axis once each curve counts from its own first observation."""
        return Axis("number", self.header, "days") if self.kind == "date" else self


def axis_of(header: str) -> Axis:
    """The axis of plain numbers under a header, which may name their unit."""
    named = _UNIT.fullmatch(header[:100])
    return Axis("number", header, named[1] or named[2] if named else "")
