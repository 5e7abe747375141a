"""What the name of a column, an axis or a level of an index says about its role."""

import functools
import re
from collections.abc import Hashable

_ID = {"id", "name", "sample", "subject", "patient", "curve", "series", "row names", "rownames"}
_LABEL = {"label", "labels", "class", "classes", "target", "group", "category", "outcome"}
_ARGUMENT = {
    *("argument", "arg", "args", "t", "x", "time", "timestamp", "date", "datetime", "age"),
    *("year", "month", "week", "day", "hour", "minute", "second", "step", "position"),
    *("wavelength", "wavenumber", "frequency", "nm", "cm 1", "raman shift", "argval"),
}
# As often a measurement as an argument, so these count only beside an ordered column.
_ARGUMENT_HINT = re.compile(
    r"(temp|temperature|cycle|wl|wn|lambda|λ|shift|ppm|mz|m z|energy|voltage|potential|angle"
    r"|2 ?theta|depth|distance|pixel|frame|rt)s?( [^\W\d]{1,6})?"
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|%.?|°?[CF]|K|a\.? ?u\.?|arb\.?.*|abs|od\d*|counts?|cps|r[fl]u|ppm|deg|min|sec"
    r"|[nµumck]?(m|s|g|l|v|hz|pa|mol|au)(/\w+|\^?-1)?|1/cm|units?",
    re.IGNORECASE,
)
_VALUE = {"value", "values", "val", "vals"}
# An axis has one of only three roles, so words that are too weak for a column suffice for it.
_AXIS_HINTS = {
    "sample": "instance|case|row|participant|individual|child|specimen|animal|trial|replicate|rep"
    "|epoch|record|recording|spectrum|spectra|.* id",
    "argument": "timepoint|timestep|time .*|.* time|visit|lag|slot|period|interval|bin|band|freq",
    "channel": "channel|variable|var|feature|column|coordinate|component|sensor|label",
}
_VAGUE_AXES = ("x", "name", "position")  # these may as well be a map's, the channels' or sensors'


def words(name: str) -> list[str]:
    """The lower-case words of a name, without a unit in brackets: SampleID is sample, id."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])|[(\[].*", " ", name[:200])
    return re.findall(r"[^\W_]+", name.casefold())


@functools.lru_cache(maxsize=1024)
def role(name: Hashable) -> str | None:
    """What an axis of this name holds: "sample", "argument" or "channel"; None if unknown."""
    text = " ".join(words(str(name)))
    for found, hints in _AXIS_HINTS.items():
        if re.fullmatch(f"({hints})s?", text):
            return found
    if text.removesuffix("s") in _VAGUE_AXES:
        return None
    if names_id(text) or names_id(text.removesuffix("s")):
        return "sample"
    return "argument" if names_argument(text) else None


def names_id(name: str) -> bool:
    parts = words(name)
    numbered = len(parts) == 2 and parts[0] in _ID and parts[1] in ("name", "no", "nr", "number")
    return " ".join(parts) in _ID or numbered or (parts[-1:] == ["id"] and not names_label(name))


def names_label(name: str) -> bool:
    parts = words(name)
    if parts[-1:] in (["id"], ["name"]):  # class_id, target name
        parts.pop()
    return " ".join(parts) in _LABEL or parts[-1:] in (["label"], ["class"])


def names_argument(name: str) -> bool:
    return " ".join(words(name)).removesuffix("s") in _ARGUMENT


def hints_argument(name: str) -> bool:
    """Whether an ordered column of this name is likely to hold arguments."""
    is_hint = _ARGUMENT_HINT.fullmatch(" ".join(words(name)))
    return bool(is_hint) or names_argument(name) or role(name) == "argument"


def names_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text[:40]))


def names_value(name: str) -> bool:
    return " ".join(words(name)) in _VALUE


def names_notes(name: str) -> bool:
    return " ".join(words(name)).removesuffix("s") in ("note", "comment", "remark")


def names_split(name: str) -> bool:
    """A column that says which rows are for training, which is no class."""
    return bool(
        re.fullmatch(r"(is )?(train|training|test|train test|split)( set)?", " ".join(words(name)))
    )


def names_row_numbers(name: str) -> bool:
    """What pandas and R call the row names that they wrote, once they have read them back."""
    return name in ("", "Unnamed: 0", "...1")
