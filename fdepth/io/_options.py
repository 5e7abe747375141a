"""What the user said about a file.

Messages suggest options as ``name=literal``, or as ``name=...`` where only the user knows the
value. The command line respells exactly these forms as flags.
"""

import ast
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from fdepth._core.validation import check_choice, check_integer

Column: TypeAlias = str | int
Columns: TypeAlias = Column | Sequence[Column]


class Doubt(ValueError):
    """The file allows several readings. Each answer, such as ``id='C'``, may lead to one."""

    def __init__(self, reason: str, *answers: str) -> None:
        super().__init__(reason)
        self.answers = answers


@dataclass(frozen=True)
class Options:
    """The options of the readers. None leaves the choice to the reader."""

    kind: str | None = None
    label: Column | None = None
    id: Columns | None = None
    groups: Column | None = None
    labels: str | os.PathLike[str] | None = None
    ignore: Columns | None = None
    layout: str | None = None
    argument: Column | None = None
    value: Columns | None = None
    label_row: int | None = None
    align: str | None = None
    missing: str | None = None
    header: int | None = None
    skip: int | Sequence[int] | None = None
    sep: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    member: str | None = None
    variable: str | None = None
    dayfirst: bool | None = None
    # The options that were meant for another file, so that their columns may be absent here.
    inherited: tuple[str, ...] = ()
    is_sample: bool = False  # whether the file is one of many that hold a curve each

    def __post_init__(self) -> None:
        check_choice("kind", self.kind, (None, "curves", "points"))
        check_choice("layout", self.layout, (None, "wide", "long", "columns", "ucr", "files"))
        check_choice("align", self.align, (None, "start"))
        check_choice("missing", self.missing, (None, "keep", "drop", "error"))
        check_choice("decimal", self.decimal, (None, ".", ","))
        if self.dayfirst not in (None, True, False):
            raise ValueError(f"dayfirst must be True or False; got {self.dayfirst!r}.")
        if len(ids := as_list(self.id)) < 2:
            object.__setattr__(self, "id", ids[0] if ids else None)
        columns = [(name, getattr(self, name)) for name in ("label", "groups", "argument")]
        for name, column in columns + [("id", column) for column in ids]:
            if not isinstance(column, str | Integral | None):
                raise ValueError(f"{name} must be a header or a column's number; got {column!r}.")
        for name in ("sep", "encoding", "member", "variable"):
            if not isinstance(text := getattr(self, name), str | None):
                raise ValueError(f"{name} must be a string; got {text!r}.")
        if not isinstance(self.labels, str | os.PathLike | None):
            raise ValueError("labels must be the path of a table with a row for each file.")
        if not isinstance(self.header, bool | None):
            check_integer("header, a row number counted from 1,", self.header, 1)
        for row in as_list(self.skip):
            check_integer("skip, a row number counted from 1,", row, 1)
        if self.label_row is not None:
            check_integer("label_row, a row number counted from 1,", self.label_row, 1)
            if self.layout not in (None, "columns") or self.kind == "points" or self.label:
                raise ValueError(
                    "a row of labels goes only with a column per curve, and no column of labels."
                )
        if self.sep == r"\t":  # as a shell passes it
            object.__setattr__(self, "sep", "\t")
        if self.sep is not None and (len(str(self.sep)) != 1 or self.sep in '"\r\n'):
            raise ValueError(f"sep must be one character, such as ';' or ' '; got {self.sep!r}.")

    @property
    def by_columns(self) -> bool:
        """Whether the user has said that each column is a curve."""
        return self.layout == "columns" or self.label_row is not None

    def parse(self, answer: str) -> dict[str, Any]:
        """The options in an answer. Rows and columns to leave out add to those that already are."""
        call: Any = ast.parse(f"read({answer})", mode="eval").body
        parsed = {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
        for name in parsed.keys() & {"ignore", "skip"} - set(self.inherited):
            if before := as_list(getattr(self, name)):
                parsed[name] = list(dict.fromkeys(before + as_list(parsed[name])))
        return parsed

    def answering(self, answer: dict[str, Any]) -> "Options":
        inherited = tuple(name for name in self.inherited if name not in answer)
        return replace(self, **answer, inherited=inherited)


def as_list(given: Any) -> list[Any]:
    """An option that takes one item or several."""
    if given is None:
        return []
    return list(given) if np.iterable(given) and not isinstance(given, str) else [given]


def either(option: str, literals: Iterable[str]) -> str:
    """The advice to give `option` one of some values."""
    advice = [f"{option}={literal}" for literal in literals]
    return " or ".join(advice[:8]) + " or another" * (len(advice) > 8)
