"""An array and the vectors beside it become a table, or curves with channels."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fdepth._labels.dates import is_date
from fdepth._labels.vocabulary import names_argument, names_id, names_label, words
from fdepth.io._formats.cells import Cells
from fdepth.io._formats.numbers import is_word
from fdepth.io._formats.source import last_part
from fdepth.io._formats.typed import Block, Observations, argument_cells, as_cell, table_cells
from fdepth.io._options import Doubt, Options, either


def arrange(block: Block, options: Options) -> tuple[Cells | Observations, Options]:
    """The array with a curve or a point per row, and the options that still apply to it."""
    if block.values.ndim == 2 and not (block.dims or block.ticks or _described(block, options)):
        cells = table_cells([(range(block.values.shape[1]), block.values)])
        return replace(cells, names=None), replace(options, header=False)
    sample, argument, *channel = _axes(block, options)
    values = block.values.transpose(sample, argument, *channel)
    chosen = {role: _vector(block, options, role, sample) for role in ("id", "label", "groups")}
    details = [(name, block.vectors[name]) for name in dict.fromkeys(filter(None, chosen.values()))]
    if not chosen["id"] and sample in block.ticks:
        details.insert(0, ("id", block.ticks[sample]))
    grid_name = _vector(block, options, "argument", argument)
    grid = block.vectors[grid_name] if grid_name else block.ticks.get(argument)
    grid = None if options.argument is False else grid
    named: dict[str, Any] = {role: name for role, name in chosen.items() if name}
    options = replace(options, argument=None, **named)
    if channel:
        return _with_channels(block, values, details, grid, channel[0]), replace(
            options, layout=None
        )
    is_curves = bool(grid_name) or any(map(names_argument, block.dims)) or options.layout
    options = replace(options, kind=options.kind or ("curves" if is_curves else None))
    if options.kind == "curves":
        options = replace(options, layout="wide")
    headers = [f"V{j + 1}" for j in range(values.shape[1])] if grid is None else list(grid)
    # The array comes first, so that its columns keep their numbers.
    return table_cells([(headers, values), *details]), options


def _with_channels(
    block: Block, values: Any, details: list[tuple[str, Any]], grid: Any, channel: int
) -> Observations:
    n_curves, n_arguments, n_channels = values.shape
    if grid is not None and is_word(first := as_cell(grid[0])) and not is_date(first):
        grid = None  # names such as Jan, Feb
    curve_of_row = np.repeat(np.arange(n_curves), n_arguments)
    arguments = np.tile(np.arange(1.0, n_arguments + 1) if grid is None else grid, n_curves)
    channels = list(map(as_cell, block.ticks[channel])) if channel in block.ticks else None
    return Observations(
        curve_of_row,
        argument_cells(arguments, curve_of_row + 1),
        values.reshape(-1, n_channels),
        table_cells(details, np.arange(1, n_curves + 1)),
        channels,
    )


def _axes(block: Block, options: Options) -> list[int]:
    """The axes of the samples, of the arguments and of any channels."""
    shape, axes = block.values.shape, list(range(block.values.ndim))
    if len(shape) == 2 and options.layout in ("wide", "columns"):
        return [0, 1] if options.layout == "wide" else [1, 0]
    timed = [axis for axis, dim in enumerate(block.dims) if names_argument(dim)]
    timed = timed or [axis for axis in axes if _candidates(block, options, "argument", axis)]
    labelled = [axis for axis in axes if _candidates(block, options, "label", axis)]
    labelled += [axis for axis, dim in enumerate(block.dims) if names_id(dim)]
    if timed == labelled[:1] and not block.dims and len(labelled) == 1:
        timed = []  # the time at which each sample was taken
    sample = next(axis for axis in labelled + axes if timed != [axis])
    # Of two axes that nothing describes, the longer is the argument's.
    others = [axis for axis in axes if axis != sample]
    return [sample, *sorted(others, key=lambda axis: (axis not in timed, -shape[axis]))]


def _described(block: Block, options: Options) -> bool:
    """Whether a vector has a role. If none has, the array is a table without a header."""
    roles = ("id", "label", "groups", "argument")
    if any(
        isinstance(getattr(options, role), str) for role in roles if role not in options.inherited
    ):
        return True
    return any(_candidates(block, options, role, axis) for role in roles for axis in (0, 1))


def _vector(block: Block, options: Options, role: str, axis: int) -> str | None:
    """The name of the vector that has this role."""
    found, given = _candidates(block, options, role, axis), getattr(options, role)
    if len(found) > 1:
        raise Doubt(f"several vectors could be the {role}.", *(f"{role}={n!r}" for n in found))
    if found or not isinstance(given, str) or role in options.inherited:
        return found[0] if found else None
    if given in map(as_cell, block.ticks.get(1, ())):  # a column of the array itself
        return None
    fitting = either(role, map(repr, _along(block, axis)))
    problem = f"there is no vector {given!r} of {block.values.shape[axis]} items."
    raise ValueError(f"{problem} Pass {fitting}." if fitting else problem)


def _candidates(block: Block, options: Options, role: str, axis: int) -> list[str]:
    given, names = getattr(options, role), _along(block, axis)
    last = {name: last_part(name) for name in names}
    if given is not None:
        return [name for name in names if name == given] or [n for n in names if last[n] == given]
    if role == "label":
        return [
            n
            for n in names
            if names_label(last[n]) or "y" in words(last[n]) or _is_factor(block, n)
        ]
    if role == "argument":  # no curve has one twice
        return [
            n for n in names if names_argument(last[n]) and pd.Index(block.vectors[n]).is_unique
        ]
    return [name for name in names if role == "id" and names_id(last[name])]


def _is_factor(block: Block, name: str) -> bool:
    return isinstance(block.vectors[name], pd.Categorical) and not names_id(name)


def _along(block: Block, axis: int) -> list[str]:
    length = block.values.shape[axis]
    fits = (name for name, vector in block.vectors.items() if len(vector) == length)
    return [name for name in fits if block.axes_of_vectors.get(name, axis) == axis]
