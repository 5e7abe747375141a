"""The .ts format of sktime and aeon: @-lines, then a line per curve with : between channels."""

import re
from collections.abc import Collection

import numpy as np

from fdepth._core.typing import Array, Floats
from fdepth.io._formats.cells import clean, quoted
from fdepth.io._formats.classes import declared_classes
from fdepth.io._formats.numbers import parse_numbers
from fdepth.io._formats.typed import Observations, end_to_end, table_cells
from fdepth.io._limits import MAX_CELLS, check_shape, check_size

DATA_LINE = re.compile(r"^[ \t]*@data[ \t]*$", re.IGNORECASE | re.MULTILINE)
_COLON_BETWEEN_PARTS = re.compile(r":(?![^()]{0,80}\))")  # not the one in a time of day
_STAMPED = re.compile(r"\(([^(),]*),([^(),]*)\)")


def read_ts(text: str, skip: Collection[int]) -> Observations:
    """The curves, at their time stamps or else at 1, 2, 3 and so on."""
    check_shape(text.count("\n"), 1)
    check_size("values", text.count(",") + text.count(":"), MAX_CELLS)
    declared, lines = _split(text, skip)
    stamped = _says(declared, "timestamps")
    labelled = _says(declared, "classlabel") or _says(declared, "targetlabel")
    n_channels = _number(declared, "dimensions") or _number(declared, "dimension")
    n_channels = 1 if _says(declared, "univariate") else n_channels
    length = _number(declared, "serieslength") if _says(declared, "equallength") else None
    arguments, curves, labels = [], [], []
    for number, line in lines:
        parts = _COLON_BETWEEN_PARTS.split(line) if stamped else line.split(":")
        n_channels = n_channels or max(len(parts) - labelled, 1)
        if len(parts) != n_channels + labelled:
            raise ValueError(
                f"row {number} should have {n_channels} channel(s)"
                f"{' and a label' * labelled}, separated by ':', but has {len(parts)} part(s)."
            )
        channels = parts[:n_channels]
        stamps, values = _stamped(number, channels) if stamped else _plain(number, channels, length)
        arguments.append(stamps)
        curves.append(values)
        labels.append(clean(parts[-1]))
    classes = declared_classes(declared.get("classlabel", [])[1:])
    labels = [classes.get(label, label) for label in labels]
    details = table_cells([("label", labels)] * labelled, np.array([n for n, _ in lines]))
    return end_to_end(arguments, curves, details)


def _split(text: str, skip: Collection[int]) -> tuple[dict[str, list[str]], list[tuple[int, str]]]:
    """The words of each declaration, and the numbered lines of data."""
    if not (start := DATA_LINE.search(text)):
        raise ValueError("a .ts file needs a line @data above its curves.")
    found = re.findall(r"(?m)^[ \t]*@(\w+)(.*)", text[: start.start()])
    declared = {key.lower(): list(map(clean, rest.split())) for key, rest in found}
    if not declared.keys() & {"classlabel", "targetlabel"}:
        raise ValueError("a .ts file needs a line @classLabel true or @classLabel false.")
    numbered = enumerate(text[start.end() :].split("\n"), text.count("\n", 0, start.end()) + 1)
    lines = [(n, line) for n, line in numbered if clean(line[:99])[:1] not in "#" and n not in skip]
    if not lines:
        raise ValueError("there are no curves below the line @data.")
    return declared, lines


def _says(declared: dict[str, list[str]], key: str) -> bool:
    return "".join(declared.get(key, [])[:1]).lower() == "true"


def _number(declared: dict[str, list[str]], key: str) -> int | None:
    word = "".join(declared.get(key, [])[:1])
    if key in declared and not word.isdecimal():
        raise ValueError(f"@{key} must be a whole number; got {quoted(word)}.")
    return int(word) if word else None


def _plain(number: int, parts: list[str], length: int | None) -> tuple[Floats, Floats]:
    """The arguments and values of one line. Short channels are unobserved at the end."""
    channels = [_values(number, part.split(",")) for part in parts]
    if length is not None and (wrong := {len(channel) for channel in channels} - {length}):
        raise ValueError(f"row {number} has {wrong.pop()} values, but @seriesLength is {length}.")
    values = _unobserved(max(map(len, channels)), len(channels))
    for column, channel in zip(values.T, channels, strict=True):
        column[: len(channel)] = channel
    return np.arange(1.0, len(values) + 1), values


def _stamped(number: int, parts: list[str]) -> tuple[Array, Floats]:
    """The stamps that any channel of one line has, and the values at them."""
    channels = []
    for part in parts:
        if rest := _STAMPED.sub("", part).strip(", \t?"):
            raise ValueError(f"{quoted(rest)} in row {number} is not a pair (time stamp,value).")
        pairs = _STAMPED.findall(part)
        values = _values(number, [value for _, value in pairs])
        channels.append(dict(zip((clean(stamp) for stamp, _ in pairs), values, strict=True)))
        if len(channels[-1]) < len(pairs):
            raise ValueError(f"row {number} repeats a time stamp. Average or remove the repeats.")
    stamps = list(dict.fromkeys(stamp for channel in channels for stamp in channel))
    values = _unobserved(len(stamps), len(channels))
    for column, channel in zip(values.T, channels, strict=True):
        column[:] = [channel.get(stamp, np.nan) for stamp in stamps]
    return np.array(stamps, dtype=object), values


def _unobserved(n_arguments: int, n_channels: int) -> Floats:
    check_size("values in a curve, with short channels padded", n_arguments * n_channels, MAX_CELLS)
    return np.full((n_arguments, n_channels), np.nan)


def _values(number: int, texts: list[str]) -> Floats:
    values = parse_numbers(map(clean, texts), ".")
    if (unread := np.isinf(values)).any():
        raise ValueError(
            f"{quoted(texts[unread.argmax()])} in row {number}, column {unread.argmax() + 1} is "
            f"not a finite number. Correct it, or leave the curve out with skip={number}."
        )
    return values
