"""How a training file was read, and the reading of later files in the same way.

A later file may lack the labels, and with them a column or a row. So columns are remembered by
header where they have one, and the first way of reading that fits the training file is taken.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fdepth.cli._inputs import Input, arguments_of, is_file, kind_of, name_of, read_input
from fdepth.io._layouts.reading import Reading

_COLUMN_OPTIONS = ("label", "id", "groups", "argument", "ignore", "value")
# These say where the table is in one file. A later file gets them only if it needs them.
_PLACE_OPTIONS = ("header", "skip", "sep", "sheet", "member", "variable")


@dataclass(frozen=True)
class Recipe:
    """Only what JSON can hold."""

    kind: str
    layout: str
    flags: dict[str, Any]  # those given, except for the ones that name columns
    columns: dict[str, list[str | int]]  # by option: headers, or numbers where there are none
    classes: list[str]
    size: int  # the number of arguments or coordinates
    span: list[float]  # the first and the last argument
    coordinates: list[str]  # their names, if they have any


def make_recipe(training: Reading, flags: dict[str, Any]) -> Recipe:
    X, account, kind = training.data, training.account, kind_of(training.data)
    keys = {role: [p.header or p.column for p in places] for role, places in account.roles.items()}
    keys["ignore"] = keys.pop("left_out", [])
    names = [name for name in getattr(X, "columns", ()) if isinstance(name, str)]
    if not (names or "value" in flags):
        keys.pop("value", None)
    kept = {name: v for name, v in flags.items() if name not in _COLUMN_OPTIONS or v is False}
    # A row among the data was skipped for a fault of its own.
    kept["skip"] = [row for row in flags.get("skip", ()) if row < account.first_row]
    return Recipe(
        kind,
        account.layout,
        {} if account.layout == "bundled" else kept,
        {option: found for option, found in keys.items() if found},
        [] if training.labels is None else np.unique(training.labels).astype(str).tolist(),
        _size(X),
        arguments_of(X)[[0, -1]].tolist() if kind == "curves" else [],
        names,
    )


def read_alike(
    source: Input, recipe: Recipe, flags: dict[str, Any], *, same_flags: bool = False
) -> Reading:
    """A later input. `flags` go before the recipe, unless they are those it was made from."""
    readings, errors, tried = [], [], []
    for options in _ways(recipe, flags, same_flags) if is_file(source) else [{}]:
        if options in tried:
            continue
        tried.append(options)
        try:
            reading = read_input(source, options)
            readings.append(_conformed(name_of(source), reading, recipe, options))
        except ValueError as error:
            errors.append(error)
            continue
        if _fits(readings[-1], recipe):
            return readings[-1]
    if not readings:
        raise errors[0]
    return readings[0]


def _ways(recipe: Recipe, flags: dict[str, Any], same_flags: bool) -> Iterator[dict[str, Any]]:
    """The readers' options to try, from those that assume the least."""
    if same_flags and recipe.layout == "bundled":  # then they are meant for this file alone
        yield {"kind": recipe.kind} | flags
    given = {k: v for k, v in flags.items() if not (same_flags and k in _COLUMN_OPTIONS and v)}
    plain = {name: value for name, value in recipe.flags.items() if name not in _PLACE_OPTIONS}
    layout = (
        {"layout": recipe.layout} if recipe.layout in ("wide", "long", "columns", "ucr") else {}
    )
    for labelled in (True, False) if "label" not in given else (True,):
        columns = recipe.columns if labelled else _without_label(recipe.columns)
        inherited = {k: v if k in ("ignore", "value") else v[0] for k, v in columns.items()}
        inherited = {k: v for k, v in inherited.items() if k not in given}
        for remembered in plain, recipe.flags, recipe.flags | layout:
            options = {"kind": recipe.kind} | remembered | inherited | given
            options["inherited"] = tuple(inherited)
            if not labelled:
                options |= {"label": False, "label_row": None}
                if recipe.layout in ("ucr", "columns"):
                    options["layout"] = "wide" if recipe.layout == "ucr" else "columns"
            yield options
    if same_flags:
        yield {"kind": recipe.kind} | flags


def _without_label(columns: dict[str, list[str | int]]) -> dict[str, list[str | int]]:
    """The columns' keys in a file that lacks the label's column."""
    gone = columns.get("label", [""])[0]
    return {
        option: [
            k - (k > gone) if isinstance(k, int) and isinstance(gone, int) else k for k in keys
        ]
        for option, keys in columns.items()
        if option != "label"
    }


def _size(X: Any) -> int:
    return len(arguments_of(X)) if kind_of(X) == "curves" else X.shape[1]


def _fits(reading: Reading, recipe: Recipe) -> bool:
    if reading.labels is not None and set(reading.labels.astype(str)) <= set(recipe.classes):
        return True
    return _size(reading.data) == recipe.size or reading.account.layout in ("long", "curves")


def _conformed(source: str, reading: Reading, recipe: Recipe, options: dict[str, Any]) -> Reading:
    """With the training file's coordinates in their order, and a note on other arguments."""
    X, account = reading.data, reading.account
    if kind_of(X) != recipe.kind:
        raise ValueError(f"TRAIN holds {recipe.kind}, but TEST holds {kind_of(X)}.")
    found = {place.header for place in account.roles.get("value", ())}
    wanted = recipe.columns.get("value", []) if "value" in options.get("inherited", ()) else []
    if any(found) and (
        absent := [key for key in wanted if isinstance(key, str) and key not in found]
    ):
        raise ValueError(f"{source} lacks the column {absent[0]!r} of the training file.")
    if recipe.kind == "points":
        if X.shape[1] != recipe.size:
            raise ValueError(
                f"{source} has {X.shape[1]} coordinates, but the training file had {recipe.size}."
            )
        X = pd.DataFrame(X)
        by_name = bool(recipe.coordinates) and set(X.columns) == set(recipe.coordinates)
        X = (
            X[recipe.coordinates]
            if by_name
            else X.set_axis(recipe.coordinates or range(recipe.size), axis=1)
        )
        reading = reading._replace(data=X)
    elif (
        account.layout != "long"
        and hasattr(X, "grid_points")
        and (span := arguments_of(X)[[0, -1]].tolist()) != recipe.span
    ):
        note = "{}: the arguments run from {:g} to {:g}, but in training from {:g} to {:g}."
        reading = reading._replace(notes=(*reading.notes, note.format(source, *span, *recipe.span)))
    return _without_stray_labels(reading, recipe, options)


def _without_stray_labels(reading: Reading, recipe: Recipe, options: dict[str, Any]) -> Reading:
    """In a file without labels, any other column of text would pass for them."""
    roles = reading.account.roles
    if reading.labels is None or set(reading.labels.astype(str)) & set(recipe.classes):
        return reading
    if not roles.get("label") or "label" not in options.get("inherited", ()):
        return reading
    if (roles["label"][0].header or roles["label"][0].column) == options["label"]:
        return reading
    roles = roles | {"label": [], "left_out": sorted(roles["left_out"] + roles["label"])}
    return reading._replace(labels=None, account=reading.account._replace(roles=roles))
