"""What a command says about each of its inputs, so that a misreading cannot go unseen."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fdepth.cli._inputs import Input, arguments_of, kind_of, name_of, sample_index
from fdepth.cli._report import Preface, Report, counted
from fdepth.io._formats.cells import quoted
from fdepth.io._layouts.reading import Place, Reading

_LAYOUTS = {
    "wide": "a row per curve",
    "ucr": "a row per curve that starts with its class",
    "long": "a row per observation",
    "columns": "a column per curve",
    "files": "a file per curve",
    "curves": "as the format lays them out",
    "points": "a row per point",
    "bundled": "a bundled set",
}
_MOST_LISTED = 12


def tell(preface: Preface, source: Input, reading: Reading) -> Reading:
    preface.add(_describe(name_of(source), reading), reading.notes)
    return reading


def listed(items: Sequence[str]) -> str:
    """All of a few items, or the first and the last of many."""
    return ", ".join(items if len(items) <= _MOST_LISTED else [*items[:4], "...", items[-1]])


def _describe(source: str, reading: Reading) -> Report:
    X, account, names = reading.data, reading.account, sample_index(reading.data)
    roles, kind = account.roles, kind_of(X)
    data: dict[str, Any] = {"source": source, "kind": kind, "layout": account.layout}
    data |= {"n_samples": len(names), "label_row": account.label_row}
    data |= {role: [place._asdict() for place in places] for role, places in roles.items()}
    lines, in_classes = {}, ""
    if kind == "curves":
        grid, axis = arguments_of(X), account.axis
        data |= {"n_arguments": len(grid), "range": grid[[0, -1]], "n_channels": X.dim_codomain}
        span = f"{len(grid)} values from {axis.spell(grid[0])} to {axis.spell(grid[-1])}"
        data["axis"] = axis._asdict()
        span += ", not the same for all curves" * (not hasattr(X, "grid_points"))
        lines["argument"] = (
            span + f", in {_columns(roles['argument'])}" if roles.get("argument") else span
        )
    else:
        data["n_coordinates"] = X.shape[1]
    size = f"{X.dim_codomain} channel(s)" if kind == "curves" else f"{X.shape[1]} coordinate(s)"
    lines["values"] = f"{size}, in {_columns(roles['value'])}" if roles.get("value") else size
    if roles:
        lines["id"] = "none"
        if names.dtype.kind not in "iu":
            where = _columns(roles["id"]) if roles["id"] else "the headers"
            where = "the files' names" if account.layout == "files" else where
            lines["id"] = f"{where}: {listed([quoted(name) for name in names[:3]])}" + ", ..." * (
                len(names) > 3
            )
    lines["label"], of_table = "none", f" of {account.table}" * bool(account.table)
    if reading.labels is not None:
        classes, counts = np.unique(reading.labels, return_counts=True)
        data["class_counts"] = dict(zip(classes.tolist(), counts.tolist(), strict=True))
        where = f"row {account.label_row}: " if account.label_row else ""
        where = "the subfolders: " if account.layout == "files" else where
        where = f"{_columns(roles['label'])}{of_table}: " if roles.get("label") else where
        lines["label"] = where + listed([f"{c} ({n})" for c, n in data["class_counts"].items()])
        in_classes = f" in {len(classes)} class{'es' * (len(classes) > 1)}"
    if reading.groups is not None:
        data["n_groups"] = len(set(reading.groups))
        lines["groups"] = f"{_columns(roles['groups'])}{of_table}: {data['n_groups']} groups"
    if roles:
        lines["left out"] = _columns(roles["left_out"]) if roles["left_out"] else "no column"
    head = f"{source}: {counted(len(names), kind)}{in_classes}, {_LAYOUTS[account.layout]}"
    return Report("\n".join([head, *(f"  {k + ':':<10}{v}" for k, v in lines.items())]), data)


def _columns(places: list[Place]) -> str:
    if len(places) == 1:
        number, header = places[0]
        return f"column {number} ({quoted(header)})" if header else f"column {number}"
    return "columns " + listed([quoted(header) if header else str(n) for n, header in places])
