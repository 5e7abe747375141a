"""Printing: results to standard output, and everything else to standard error."""

import ast
import json
import math
import re
import shlex
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any
from warnings import WarningMessage

from fdepth.cli._file_flags import FILE_OPTIONS

_SCALAR = r"""True\b|False\b|\d+(?:\.\d+)?(?:e-\d+)?|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_LITERAL = rf"{_SCALAR}|\[(?:(?:{_SCALAR})(?:, )?)+\]"
KEYWORD = re.compile(rf"(?<![\w/\\'-])({'|'.join(FILE_OPTIONS)}|false_alarm)=({_LITERAL}|\.\.\.)")
_KIND_LENGTH = 32  # the start of a warning, before it names a sample
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


@dataclass
class Report:
    """A command's result, for people and for scripts."""

    text: str
    data: Any


@dataclass
class Preface:
    """What a command has read, which it says first.

    A person at a terminal sees it at once, and can stop a long fit to a misread file. A script
    gets it with the result, so that a failure leaves it no output but the error.
    """

    as_json: bool
    caught: Sequence[WarningMessage] = ()  # grows while the command runs
    inputs: list[Report] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def is_immediate(self) -> bool:
        return sys.stdout.isatty() and not self.as_json

    def add(self, description: Report, notes: Iterable[str]) -> None:
        self.inputs.append(description)
        self.notes += (notes := list(notes))
        if self.is_immediate:
            _print(_CONTROL.sub("?", description.text))
            _warn(notes)

    def warnings(self) -> list[str]:
        """Those of the work so far, without the readers' notes."""
        # Each fold of a cross-validation may repeat one with other figures. The last is the fit's.
        texts = [str(warning.message) for warning in self.caught]
        return list({re.sub(r"[\d.]+", "", text)[:_KIND_LENGTH]: text for text in texts}.values())


def show(report: Report, preface: Preface) -> None:
    _warn(([] if preface.is_immediate else preface.notes) + preface.warnings())
    if preface.as_json:
        read = [description.data for description in preface.inputs]
        _print(json.dumps(_plain(report.data | {"read": read} if read else report.data), indent=2))
    else:
        unsaid = [] if preface.is_immediate else [read.text for read in preface.inputs]
        _print(_CONTROL.sub("?", "\n".join([*unsaid, *[""] * bool(preface.inputs), report.text])))


def say(message: str) -> None:
    print(f"fdepth: {_CONTROL.sub('?', message)}", file=sys.stderr, flush=True)


def counted(count: int, plural: str) -> str:
    """As in 1 curve and 2 curves."""
    return f"{count} {plural.removesuffix('s') if count == 1 else plural}"


def one_line(message: object) -> str:
    """A library message on one line, with its keywords spelt as flags that a shell accepts."""
    return KEYWORD.sub(_flags, re.sub(r"\s*\n\s*", " ", str(message).strip()))


def _flags(keyword: re.Match[str]) -> str:
    flag = "--" + keyword[1].replace("_", "-")
    try:
        value = ast.literal_eval(keyword[2])
    except (SyntaxError, ValueError):  # a user's text that only looks like a keyword
        return keyword[0]
    if flag == "--dayfirst":
        return "--dayfirst" if value else "--no-dayfirst"
    words = (_word(item) for item in (value if isinstance(value, list) else [value]))
    return " ".join(flag + ("=" if word.startswith("'-") else " ") + word for word in words)


def _word(value: object) -> str:
    """Text is always quoted, which sets it off from the sentence around it."""
    if isinstance(value, str):
        return shlex.quote(value) if "'" in value else f"'{value}'"
    return "..." if value is ... else "none" if value is False else str(value)


def _print(text: str) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding), flush=True)


def _warn(messages: Iterable[object]) -> None:
    for message in dict.fromkeys(map(one_line, messages)):
        say(f"warning: {message}")


def _plain(value: Any) -> Any:
    """Built-in types only, and null for the numbers that JSON lacks."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
