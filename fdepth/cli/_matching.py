"""A later input in the training file's terms: its coordinates, channels, grid and classes.

Names match whatever their letter case. What goes by position instead is always said.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from fdepth._labels.matching import matching_places
from fdepth.io._formats.cells import quoted
from fdepth.io._layouts.reading import Reading, arguments_of
from fdepth.io._roles.axis import Axis
from fdepth.io._roles.selection import folded


def with_coordinates(source: str, reading: Reading, wanted: list[str], size: int) -> Reading:
    X = pd.DataFrame(reading.data)
    if X.shape[1] != size:
        raise ValueError(
            f"{source} has {X.shape[1]} coordinates, but the training file had {size}."
        )
    places, notes = _places(source, list(X.columns), wanted, "coordinates")
    X = X.iloc[:, places].set_axis(wanted or range(size), axis=1)
    return reading._replace(data=X).noting(*notes)


def with_channels(source: str, reading: Reading, wanted: list[str], size: int | None) -> Reading:
    X = reading.data
    if X.dim_codomain != (size or X.dim_codomain):
        raise ValueError(f"{source} has {X.dim_codomain} channel(s), but training had {size}.")
    if X.dim_codomain == 1 or X.dim_codomain != len(wanted):
        return reading
    places, notes = _places(source, list(X.coordinate_names), wanted, "channels")
    if hasattr(X, "grid_points"):
        X = X.copy(data_matrix=X.data_matrix[..., places], coordinate_names=wanted)
    else:
        X = X.copy(values=X.values[:, places], coordinate_names=wanted)
    return reading._replace(data=X).noting(*notes)


def _places(source: str, names: list[Any], wanted: list[str], what: str) -> tuple[Any, list[str]]:
    if not wanted or (places := matching_places(names, wanted)) is not None:
        return places if wanted else slice(None), []
    own, theirs = ([folded(name) for name in some] for some in (names, wanted))
    if moved := [n for n, a, b in zip(names, own, theirs, strict=True) if a != b and a in theirs]:
        raise ValueError(
            f"{source} has the {what} {_listed(names)}, but training had {_listed(wanted)}, with "
            f"{quoted(moved[0])} in another place. Give them the training file's headers."
        )
    given = f"the {what} {_listed(names)}" if isinstance(names[0], str) else f"its unnamed {what}"
    return slice(None), [f"{source}: took {given} for {_listed(wanted)}, in this order."]


def _listed(names: list[Any]) -> str:
    return ", ".join(quoted(str(name)) for name in names[:8]) + ", ..." * (len(names) > 8)


def lacks_arguments(reading: Reading, *, made_up: bool) -> bool:
    """Whether the reader counted 1, 2, 3. Headers such as V1, V2 are none either, if `made_up`."""
    account = reading.account
    headers = [] if account.layout in ("columns", "files") else account.roles.get("value", [])
    is_blank = re.compile(r"[vx]?\d*" if made_up else "", re.IGNORECASE).fullmatch
    return account.axis.kind == "count" and all(is_blank(place.header) for place in headers)


def on_training_grid(source: str, reading: Reading, grid: list[float], axis: Axis) -> Reading:
    """Curves without arguments, which have as many values as the training curves.

    `grid` is in the order of the training file, which for spectra is often a falling one.
    """
    order, X = np.argsort(grid), reading.data
    points = np.array(grid)[order]
    if np.array_equal(points, arguments_of(X)) and grid[0] <= grid[-1]:
        return reading
    X = X.copy(
        data_matrix=X.data_matrix[:, order], grid_points=[points], domain_range=[points[[0, -1]]]
    )
    span = f"from {axis.spell(grid[0])} to {axis.spell(grid[-1])}"
    note = f"{source} has no arguments, so those of the training file were used, {span}."
    return reading._replace(data=X, account=reading.account._replace(axis=axis)).noting(note)


def with_classes(source: str, reading: Reading, classes: list[str]) -> Reading:
    """Labels that differ from a training class only in letter case are that class."""
    if reading.labels is None or reading.labels.dtype.kind != "U":
        return reading
    spellings, codes = np.unique(reading.labels, return_inverse=True)
    alike = {s: [c for c in classes if folded(c) == folded(s)] for s in spellings.tolist()}
    respelt = {own: known[0] for own, known in alike.items() if len(known) == 1 and [own] != known}
    if not respelt:
        return reading
    labels = np.array([respelt.get(own, own) for own in alike])[codes]
    own, known = map(quoted, next(iter(respelt.items())))
    note = f"{source}: took the label {own} for the class {known}"
    return reading._replace(labels=labels).noting(note + ", and so on" * (len(respelt) > 1) + ".")
