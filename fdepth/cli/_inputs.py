"""What the commands read: a file, or a bundled set."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fdepth._labels.rows import count_rows, sample_names
from fdepth.cli._file_flags import FILE_OPTIONS
from fdepth.io._layouts.reading import Account, Reading
from fdepth.io._layouts.reading import arguments_of as arguments_of
from fdepth.io._options import Options, as_list
from fdepth.io._paths import name_of as name_of
from fdepth.io._paths import read_file
from fdepth.io._samples.listing import expanded

Input: TypeAlias = str | Sequence[str]  # a file, a folder, several paths or a bundled set

_ECG_PARTS: dict[str, Any] = {"ecg_five_days:train": "train", "ecg_five_days:test": "test"}


def given_flags(arguments: Namespace) -> dict[str, Any]:
    """The readers' options that the command line gives."""
    flags = {name: getattr(arguments, name) for name in FILE_OPTIONS}
    if len(flags["id"] or ()) == 1:
        flags["id"] = flags["id"][0]
    return {name: value for name, value in flags.items() if value is not None}


def read_input(source: Input, flags: dict[str, Any]) -> Reading:
    """The curves or points in files or, if there is no such file, in a bundled set."""
    if is_file(source):
        options: dict[str, Any] = {"missing": "error", **flags}
        return read_file(one_or_several(source), Options(**options))
    source = as_list(source)[0]
    if flags.get("groups") and "groups" not in flags.get("inherited", ()):
        raise ValueError(f"--groups needs a file, but {source} is not one.")
    from fdepth.datasets._loaders import load, load_ecg_five_days

    try:
        if source in _ECG_PARTS:
            X, y = load_ecg_five_days(split=_ECG_PARTS[source], return_X_y=True)
        else:
            X, y = load(source, return_X_y=True)
    except ValueError as error:
        hint = str(error).replace("list_datasets()", "'fdepth datasets'")
        raise ValueError(f"There is no file {source!r}. {hint}") from error
    return Reading(X, y, None, Account("bundled", {}))


def one_or_several(source: Input) -> Input:
    """One word of the command line is a table or a folder; several are a file per sample."""
    return paths[0] if len(paths := as_list(source)) == 1 else paths


def is_file(source: Input) -> bool:
    """Whether the input is one or more paths, and not the name of a bundled set."""
    first, *others = as_list(source)
    path = Path(first)
    if others or path.suffix or path.name != first or "*" in first:
        return True
    if not path.is_dir():
        return path.exists()
    from fdepth.datasets._store import list_datasets

    return first not in list_datasets().index  # ./growth is the folder


def input_paths(source: Input | None, flags: dict[str, Any] | None = None) -> list[str]:
    """The files that an input consists of, which no output may replace."""
    return list(map(str, expanded([*as_list(source), *as_list((flags or {}).get("labels"))])))


def kind_of(X: Any) -> str:
    return "curves" if hasattr(X, "dim_codomain") else "points"


def sample_index(X: Any) -> pd.Index:
    """The samples' names or, failing those, their numbers from 1."""
    names = sample_names(X)
    if names is None or names.dtype.kind in "iu":  # a reader's ids are text
        names = 1 + (np.arange(count_rows(X)) if names is None else names)
    return pd.Index(names, name="sample")
