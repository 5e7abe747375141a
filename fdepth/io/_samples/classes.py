"""The files' ids, and their classes and groups from subfolders or from a table."""

from collections import Counter
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from fdepth._labels.vocabulary import names_id, names_label, names_split, words
from fdepth.io._formats.cells import Cells, clean, quoted
from fdepth.io._formats.delimited import split_cells
from fdepth.io._formats.detect import read_binary
from fdepth.io._formats.sheet import Sheet
from fdepth.io._formats.source import unpack
from fdepth.io._formats.text import as_text, as_utf8
from fdepth.io._formats.typed import table_cells
from fdepth.io._layouts.reading import Reading, with_roles
from fdepth.io._limits import MAX_FILE_BYTES, check_size
from fdepth.io._options import Options
from fdepth.io._roles.columns import Roles, given_roles, roles_of_text
from fdepth.io._roles.table import data_rows, find_top, make_table
from fdepth.io._samples.listing import File


def ids_of_files(files: list[File]) -> list[str]:
    """The names without their suffixes, and with as much more as it takes to tell them apart."""
    paths = _below_shared_folder(files)
    bare = [path.with_name(file.bare_path.name) for path, file in zip(paths, files, strict=True)]
    for ids in [path.name for path in bare], list(map(str, bare)):
        if len(set(ids)) == len(ids):
            return ids
    stem, _ = Counter(bare).most_common(1)[0]
    twins = [file for file, path in zip(files, bare, strict=True) if path == stem]
    if not all(file.suffix.isdecimal() for file in twins):
        raise ValueError(
            f"{twins[0].path} and {twins[1].path} may be one sample in two formats. Choose the "
            f"files by a pattern, such as 'FOLDER/**/*.{twins[0].suffix}', or rename one."
        )
    return list(map(str, paths))


def describe(files: list[File], table: File | None, options: Options) -> Reading:
    """A reading that lacks only its data."""
    roles = None if table is None else _table_roles(files, table, options)
    named = [
        o for o in ("label", "groups", "id") if getattr(options, o) and o not in options.inherited
    ]
    if roles is None and named:
        raise ValueError(
            f"with a file per sample, {named[0]}=... names a column of a table that has a row for "
            "each file. Give its path with labels=..."
        )
    roles = roles or Roles(table_cells([], np.arange(1, len(files) + 1)), ())
    try:
        reading = with_roles(None, "files", roles)
    except ValueError as error:  # a missing label or group
        raise ValueError(f"{table and table.path}: {error}") from None
    account = reading.account._replace(table=table.path.name if table and roles.table.width else "")
    if roles.label is None and options.label is not False and (folders := _folders(files)):
        classes = with_roles(None, "files", Roles(table_cells([("", folders)]), (), label=0))
        reading = reading._replace(labels=classes.labels).noting(*classes.notes, *_rivals(files))
    return reading._replace(account=account)


def _below_shared_folder(files: list[File]) -> list[PurePosixPath]:
    levels = zip(*(file.path.parent.parts for file in files), strict=False)
    shared = [len(set(level)) == 1 for level in levels]
    depth = [*shared, False].index(False)
    return [PurePosixPath(*file.path.parts[depth:]) for file in files]


def _folders(files: list[File]) -> list[str]:
    paths = _below_shared_folder(files)
    folders = [path.parts[0] for path in paths if path.parent.parts]
    if folders and len(folders) < len(paths):
        loose = next(path for path in paths if not path.parent.parts)
        raise ValueError(
            f"subfolders such as {quoted(folders[0])} name the classes, but {loose} is in none. "
            "Move it, or read all files without classes with label=False."
        )
    if folders and all(map(names_split, set(folders))):
        raise ValueError(
            f"the subfolder {quoted(folders[0])} names no class. Read it by itself, in an archive "
            f"with member={folders[0]!r}; or read all files without classes with label=False."
        )
    return folders


def _rivals(files: list[File]) -> list[str]:
    """A note if the classes may as well be one level down, as in day1/fat and day2/fat."""
    places = {path.parent.parts[:2] for path in _below_shared_folder(files)}
    inner = Counter(place[1] for place in sorted(places) if len(place) > 1)
    return [
        f"took the outer folders, such as {quoted(min(places)[0])}, for the classes, but "
        f"{quoted(name)} is in {count} of them. If the inner ones are the classes, give each "
        "file's class in a table with labels=..."
        for name, count in inner.most_common(1)
        if count > 1
    ]


def _table_roles(files: list[File], file: File, options: Options) -> Roles | None:
    """The table's rows in the order of the files, and the roles of its columns."""
    try:
        check_size("bytes", file.size, MAX_FILE_BYTES)
        table = _read_table(file, options)
        own = {name: getattr(options, name) for name in ("label", "id", "groups", "inherited")}
        roles = given_roles(table, Options(**own))
    except ValueError as error:
        raise ValueError(f"{file.path}: {error}") from error.__cause__
    columns = range(table.width) if roles.id is None else [roles.id]
    found = {column: _rows_of_files(files, table.column(column)) for column in columns}
    key = max(found, key=lambda column: sum(map(bool, found[column])))
    if "labels" in options.inherited and not any(found[key]):
        return None  # it describes the training files only
    for sample, rows in zip(files, found[key], strict=True):
        if len(rows) != 1:
            problem = f"{len(rows)} rows" if rows else "no row"
            raise ValueError(
                f"{file.path} has {problem} for {sample.path}. One of its columns must give each "
                "file's name, with its subfolder if the names repeat."
            )
    rows = [rows[0] for rows in found[key]]
    if (shared := Counter(rows).most_common(1)[0])[1] > 1:
        raise ValueError(
            f"row {table.rows[shared[0]]} of {file.path} fits {shared[1]} files. Give each file's "
            "name with its subfolder."
        )
    roles = replace(roles.giving("id", key), table=table.take_rows(rows))
    if (unused := np.setdiff1d(range(len(table)), rows)).size:
        first = quoted(table.cell(unused[0], key))
        roles = roles.noting(f"{len(unused)} row(s) of {file.path} name no file, such as {first}.")
    return _with_label(roles, file)


def _with_label(roles: Roles, file: File) -> Roles:
    table, labels = roles.table, roles.named(names_label)
    groups = [j for j in labels if words(table.name(j)) == ["group"] and len(labels) > 1]
    groups += roles.named(names_id) + roles.named(lambda name: words(name) == ["batch"])
    roles = roles.without(groups)
    if roles.seeks("label"):
        labels = roles.named(names_label) or [*roles.free[: len(roles.free) == 1]]
        roles = roles.giving_only("label", labels)
        roles = replace(roles_of_text(roles, roles.texts()), left_out=())
    repeating = [j for j in groups if len(set(table.column(j))) < len(table)]
    if repeating and roles.groups is None:
        return roles.noting(
            f"column {table.title(repeating[0])} of {file.path} is not used. If it says which "
            f"files belong together, pass groups={table.handle(repeating[0])}."
        )
    return roles


def _read_table(file: File, options: Options) -> Cells:
    source, plain = unpack(file.source(), None), Options(header=True)
    cells: Any = read_binary(source, plain)
    if isinstance(cells, Sheet):
        cells = Cells.from_rows(cells.rows())
    elif cells is None:
        cells = split_cells(as_text(as_utf8(source, options.encoding)[0].read()), None)
    if not isinstance(cells, Cells):
        raise ValueError("this is not a table.")
    top = find_top(cells, plain)
    return make_table(data_rows(cells, top, plain), top, plain)[0]


def _rows_of_files(files: list[File], cells: Any) -> list[list[int]]:
    """For each file, the rows that give the most of its path, with or without its suffix."""
    rows_of: dict[tuple[str, ...], list[int]] = {}
    for row, text in enumerate(cells):
        parts = PurePosixPath(text.replace("\\", "/").casefold()).parts
        for start in range(len(parts)):
            rows_of.setdefault(parts[start:], []).append(row)

    def rows(file: File) -> list[int]:
        paths = [PurePosixPath(clean(str(p)).casefold()).parts for p in (file.path, file.bare_path)]
        keys = (path[start:] for start in range(len(paths[0])) for path in paths)
        return next((rows_of[key] for key in keys if key in rows_of), [])

    return list(map(rows, files))
