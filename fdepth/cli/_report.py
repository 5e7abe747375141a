"""Printing: results to standard output, and everything else to standard error."""

import json
import math
import re
import sys
from dataclasses import dataclass
from typing import Any

from fdepth.cli._parser import FILE_OPTIONS

_KEYWORD = re.compile(rf"\b({'|'.join(FILE_OPTIONS)})=(True\b|False\b)?")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


@dataclass
class Report:
    """A command's result, for people and for scripts."""

    text: str
    data: Any


def show(report: Report, as_json: bool) -> None:
    text = json.dumps(_plain(report.data), indent=2) if as_json else _CONTROL.sub("?", report.text)
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)


def say(message: str) -> None:
    print(f"fdepth: {_CONTROL.sub('?', message)}", file=sys.stderr, flush=True)


def one_line(message: object) -> str:
    """A library message on one line, with the readers' keywords spelt as flags."""
    return _KEYWORD.sub(_flag, " ".join(str(message).split()))


def _flag(keyword: re.Match[str]) -> str:
    name, value = keyword.groups()
    if name == "dayfirst":
        return "--no-dayfirst" if value == "False" else "--dayfirst"
    return f"--{name} " + {"True": "1", "False": "none", None: ""}[value]


def _plain(value: Any) -> Any:
    """Built-in types only, and null for the numbers that JSON lacks."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
