"""What the curves' arguments are, so that one of them can be told in the file's own terms."""

import datetime
import re
from typing import NamedTuple

_UNIT = re.compile(
    r".*[(\[]([^()\[\]]{1,12})[)\]]|(?:.*[ _/])?(nm|[µu]m|cm-1|ppm|ms|s|sec|min|h|hz|days)", re.I
)
_SECONDS_PER_DAY = 86_400
_SECONDS_IN = {"days": _SECONDS_PER_DAY, "h": 3600, "min": 60, "s": 1}


class Axis(NamedTuple):
    """Dates are days since 1970, and clock times and durations are in days too."""

    kind: str = "number"  # or "date", "clock", "duration", or "count" if the file gave no arguments
    header: str = ""  # such as "Time (s)", or "day" for the headers day_1, day_2
    unit: str = ""

    def spell(self, argument: float) -> str:
        """As in 850 nm, 2024-01-16, 2024-01-16 06:30, 12:30, 0:00:01.96 or 5.5 min."""
        if self.kind in ("number", "count"):
            return f"{argument:.10g} {self.unit}".rstrip()
        seconds, milliseconds = divmod(round(argument * _SECONDS_PER_DAY * 1000), 1000)
        if self.kind == "duration":
            length = seconds + milliseconds / 1000
            unit = next((u for u, size in _SECONDS_IN.items() if abs(length) >= 2 * size), "s")
            return f"{length / _SECONDS_IN[unit]:.6g} {unit}" if length else "0"
        fraction = f".{milliseconds:03}".rstrip("0.")
        if self.kind == "date":
            moment = datetime.datetime(1970, 1, 1) + datetime.timedelta(seconds=seconds)
            return (moment.isoformat(" ") + fraction).removesuffix(":00").removesuffix(" 00:00")
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}{fraction}"
        return clock.removesuffix(":00")

    def from_start(self) -> "Axis":
        """The axis once each curve counts from its own first observation."""
        return Axis("duration", self.header) if self.kind == "date" else self


def axis_of(header: str) -> Axis:
    """The axis of plain numbers under a header, which may name their unit."""
    named = _UNIT.fullmatch(header[:100])
    return Axis("number", header, named[1] or named[2] if named else "")
