"""How a training file was read, and the reading of later files in the same way.

A later file may lack the labels, and with them a column or a row. So columns are remembered by
header where they have one, and the first way of reading that fits the training file is taken.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fdepth.cli import _matching
from fdepth.cli._file_flags import FILE_OPTIONS
from fdepth.cli._inputs import (
    Input,
    arguments_of,
    is_file,
    kind_of,
    name_of,
    one_or_several,
    read_input,
)
from fdepth.io._layouts.reading import Reading
from fdepth.io._options import Options
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.selection import folded
from fdepth.io._samples.listing import list_samples
from fdepth.io._samples.sample import NotOneCurveError

_COLUMN_OPTIONS = ("label", "id", "groups", "argument", "ignore", "value")
# These say where the table is in one file. A later file gets them only if it needs them.
_PLACE_OPTIONS = ("header", "skip", "sep", "sheet", "member", "variable")
# These mean the same for a table of curves as for a file per curve.
_SHARED_OPTIONS = ("align", "missing", "dayfirst", "encoding")
_LAYOUTS = ("wide", "long", "columns", "ucr", "files", "curves", "points", "bundled")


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
    coordinates: list[str]  # their names, or those of several channels, if they have any
    # Format 1 lacks the rest.
    grid: list[float] = field(default_factory=list)  # if the curves share it; in the file's order
    axis: list[str] = field(default_factory=list)  # the fields of an Axis
    n_channels: int | None = None

    def __post_init__(self) -> None:
        """A model file may have been edited."""
        lists = [(self.classes, str), (self.coordinates, str), (self.axis, str)]
        lists += [(self.span, float), (self.grid, float)]  # type: ignore[list-item]
        lists += [(keys, str | int) for keys in self.columns.values()]  # type: ignore[misc]
        holds = [
            all(
                isinstance(items, list) and all(isinstance(i, t) for i in items)
                for items, t in lists
            ),
            self.kind in ("curves", "points") and self.layout in _LAYOUTS,
            all(self.columns.values()) and self.columns.keys() <= set(_COLUMN_OPTIONS),
            self.flags.keys() <= FILE_OPTIONS.keys() - {"labels"},
            all(isinstance(n, int) and n > 0 for n in (self.size, self.n_channels or 1)),
            len(self.span) == 2 * (self.kind == "curves"),
            len(self.grid) == len(set(self.grid)) in (0, self.size) and len(self.axis) in (0, 3),
            self.kind == "curves" or len(self.coordinates) in (0, self.size),
        ]
        if not all(holds):
            raise ValueError("the recipe for reading files is not one that fdepth wrote.")
        Options(**self.flags)
        for argument in self.span + self.grid[:1] + self.grid[-1:]:
            Axis(*self.axis).spell(argument)  # which fails for a date that no calendar has


def make_recipe(training: Reading, flags: dict[str, Any]) -> Recipe:
    X, account, kind = training.data, training.account, kind_of(training.data)
    keys = {role: [p.header or p.column for p in places] for role, places in account.roles.items()}
    keys["ignore"] = keys.pop("left_out", [])
    names = [name for name in getattr(X, "columns", ()) if isinstance(name, str)]
    if not (names or "value" in flags):
        keys.pop("value", None)
    kept = {name: v for name, v in flags.items() if name not in _COLUMN_OPTIONS or v is False}
    if account.layout == "files":  # whose headers may each name their sample
        keys = {role: keys[role] for role in ("label", "groups")}
        kept |= {name: flags[name] for name in ("argument", "ignore", "value") if name in flags}
    kept.pop("labels", None)
    # A row among the data was skipped for a fault of its own.
    kept["skip"] = [row for row in flags.get("skip", ()) if row < account.first_row]
    span, grid, axis, n_channels = [], [], [], None
    if kind == "curves":
        arguments, written = arguments_of(X).astype(float), account.written_grid
        span, axis, n_channels = arguments[[0, -1]].tolist(), list(account.axis), X.dim_codomain
        names = list(X.coordinate_names) if n_channels > 1 and all(X.coordinate_names) else []
        if hasattr(X, "grid_points"):
            is_same = written is not None and np.array_equal(np.sort(written), arguments)
            grid = np.asarray(written if is_same else arguments).tolist()
    return Recipe(
        kind,
        account.layout,
        {} if account.layout == "bundled" else kept,
        {option: found for option, found in keys.items() if found},
        [] if training.labels is None else np.unique(training.labels).astype(str).tolist(),
        _size(X),
        span,
        names,
        grid,
        axis,
        n_channels,
    )


def read_alike(
    source: Input, recipe: Recipe, flags: dict[str, Any], *, same_flags: bool = False
) -> Reading:
    """A later input. `flags` go before the recipe, unless they are those it was made from."""
    readings, errors, tried = [], [], []
    for options in _ways(source, recipe, flags, same_flags) if is_file(source) else [{}]:
        if options in tried:
            continue
        tried.append(options)
        try:
            reading = read_input(source, options)
            if options.get("header") and "header" not in flags and _is_elsewhere(reading, recipe):
                continue  # the row that was the header in training is a curve here
            readings.append(_conformed(name_of(source), reading, recipe, options))
        except ValueError as error:
            errors.append(error)
            continue
        if _fits(readings[-1], recipe):
            return readings[-1]
    if not readings:
        raise min(errors, key=lambda error: isinstance(error, NotOneCurveError))
    return readings[0]


def _ways(
    source: Input, recipe: Recipe, flags: dict[str, Any], same_flags: bool
) -> Iterator[dict[str, Any]]:
    """The readers' options to try, from those that assume the least."""
    if same_flags and recipe.layout == "bundled":  # then they are meant for this file alone
        yield {"kind": recipe.kind} | flags
    was_many, is_many = recipe.layout == "files", _is_many(source, recipe, flags)
    if was_many:
        yield from _sample_ways(recipe, flags, same_flags)
    elif not is_many:
        yield from _table_ways(recipe, flags, same_flags)
    if was_many != is_many:
        shared = {name: value for name, value in recipe.flags.items() if name in _SHARED_OPTIONS}
        channels = {"value": _channels(recipe), "inherited": ("value",)}
        plain = {"kind": recipe.kind} | shared | ({} if same_flags else flags)
        yield from [plain | channels] * (bool(channels["value"]) and "value" not in plain)
        yield plain


def _is_many(source: Input, recipe: Recipe, flags: dict[str, Any]) -> bool:
    member = flags.get("member")
    options = Options(kind=recipe.kind, layout=flags.get("layout"), member=member)
    listing = list_samples(one_or_several(source), options)
    return listing is not None and not (listing.is_archive and "member" in recipe.flags)


def _sample_ways(
    recipe: Recipe, flags: dict[str, Any], same_flags: bool
) -> Iterator[dict[str, Any]]:
    inherited = {name: keys[0] for name, keys in recipe.columns.items() if name not in flags}
    # TRAIN's table of labels may or may not cover TEST.
    optional = (*inherited, *(("labels", "label", "groups", "id") if same_flags else ()))
    plain = {name: value for name, value in recipe.flags.items() if name not in _PLACE_OPTIONS}
    given = flags | {"layout": "files"} if flags.get("layout") in (None, "files") else flags
    for remembered in plain, recipe.flags:
        yield {"kind": "curves"} | remembered | inherited | given | {"inherited": optional}


def _table_ways(
    recipe: Recipe, flags: dict[str, Any], same_flags: bool
) -> Iterator[dict[str, Any]]:
    given = {k: v for k, v in flags.items() if not (same_flags and k in _COLUMN_OPTIONS and v)}
    plain = {name: value for name, value in recipe.flags.items() if name not in _PLACE_OPTIONS}
    layout = (
        {"layout": recipe.layout} if recipe.layout in ("wide", "long", "columns", "ucr") else {}
    )
    for labelled in (True, False) if "label" not in given else (True,):
        columns = recipe.columns if labelled else _without_label(recipe.columns)
        inherited = {k: v if k in ("ignore", "value", "id") else v[0] for k, v in columns.items()}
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


def _is_elsewhere(reading: Reading, recipe: Recipe) -> bool:
    """Whether a header's arguments cover less than half of those in training, or of themselves."""
    if reading.account.layout != "wide" or reading.account.axis.kind != "number" or not recipe.span:
        return False
    starts, ends = zip(arguments_of(reading.data)[[0, -1]], recipe.span, strict=True)
    return bool(min(ends) - max(starts) < min(np.subtract(ends, starts)) / 2)


def _channels(recipe: Recipe) -> list[str]:
    """Their names. Format 1 has them only among the columns of a long table."""
    headers = recipe.columns.get("value", []) * (recipe.layout == "long")
    return recipe.coordinates or [h for h in headers if isinstance(h, str) and len(headers) > 1]


def _conformed(source: str, reading: Reading, recipe: Recipe, options: dict[str, Any]) -> Reading:
    """In the training file's terms."""
    if (kind := kind_of(reading.data)) != recipe.kind:
        raise ValueError(f"TRAIN holds {recipe.kind}, but TEST holds {kind}.")
    found = {folded(place.header) for place in reading.account.roles.get("value", ())}
    wanted = recipe.columns.get("value", []) if "value" in options.get("inherited", ()) else []
    absent = [key for key in wanted if isinstance(key, str) and folded(key) not in found]
    if any(found) and absent and reading.account.layout != "files":
        raise ValueError(f"{source} lacks the column {absent[0]!r} of the training file.")
    if kind == "points":
        reading = _matching.with_coordinates(source, reading, recipe.coordinates, recipe.size)
    else:
        reading = _matching.with_channels(source, reading, _channels(recipe), recipe.n_channels)
        reading = _with_arguments(source, reading, recipe)
    reading = _matching.with_classes(source, reading, recipe.classes)
    return _without_stray_labels(reading, recipe, options)


def _with_arguments(source: str, reading: Reading, recipe: Recipe) -> Reading:
    X, (first, last), axis = reading.data, recipe.span, Axis(*recipe.axis)
    is_even, size = hasattr(X, "grid_points"), _size(X)
    if is_even and size == len(recipe.grid) and _matching.lacks_arguments(reading, made_up=True):
        return _matching.on_training_grid(source, reading, recipe.grid, axis)
    was_counted = first in (0, 1, 2) and last - first + 1 == recipe.size
    if not was_counted and _matching.lacks_arguments(reading, made_up=bool(recipe.axis)):
        raise ValueError(
            f"{source} has {size} values for each curve but no arguments, and the training curves "
            f"had {recipe.size} from {axis.spell(first)} to {axis.spell(last)}. Add the arguments "
            "to the file, as in the training file."
        )
    span = arguments_of(X)[[0, -1]].tolist()
    if not is_even or reading.account.layout == "long" or span == recipe.span:
        return reading
    ends = *map(reading.account.axis.spell, span), *map(axis.spell, recipe.span)
    note = "{}: the arguments run from {} to {}, but in training from {} to {}."
    return reading._replace(notes=(*reading.notes, note.format(source, *ends)))


def _without_stray_labels(reading: Reading, recipe: Recipe, options: dict[str, Any]) -> Reading:
    """In a file without labels, any other column of text would pass for them, or any subfolders."""
    roles = reading.account.roles
    if reading.labels is None or set(reading.labels.astype(str)) & set(recipe.classes):
        return reading
    if reading.account.layout == "files" and not roles["label"] and recipe.classes:
        return reading._replace(labels=None)
    if not roles.get("label") or "label" not in options.get("inherited", ()):
        return reading
    if folded(roles["label"][0].header or roles["label"][0].column) == folded(
        options.get("label", "")
    ):
        return reading
    roles = roles | {"label": [], "left_out": sorted(roles["left_out"] + roles["label"])}
    return reading._replace(labels=None, account=reading.account._replace(roles=roles))
