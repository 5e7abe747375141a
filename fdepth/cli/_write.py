"""Output files of the command line: whole or not at all, and safe to open in a spreadsheet."""

import csv
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fdepth.io._samples.listing import DRAFT_PREFIX

PathLike: TypeAlias = str | os.PathLike[str]

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
# Where ; or a tab is the list separator, a spreadsheet starts a new cell after it, quoted or not.
_FORMULA_START = re.compile(r"(^|(?<=[;\t\r\n]))(?=[ \"]*[-+=@\uff0b\uff0d\uff1d\uff20])")


@contextmanager
def output_files(
    targets: Iterable[PathLike | None], inputs: Iterable[PathLike | None] = ()
) -> Iterator[list[Path | None]]:
    """Yield a temporary path per target, with its suffix, and None for a target that is None.

    The targets are checked on entry, so enter before the work. They are replaced only if the
    block ends without an error, and only those whose temporary file has been written to.
    """
    wanted = [None if target is None else Path(target) for target in targets]
    _check_targets([path for path in wanted if path], [Path(path) for path in inputs if path])
    drafts: dict[Path, Path] = {}
    try:
        for target in filter(None, wanted):
            drafts[target] = _draft_beside(target)
        yield [target and drafts[target] for target in wanted]
        written = {target: draft for target, draft in drafts.items() if draft.stat().st_size}
        for target, draft in written.items():
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        for target, draft in written.items():
            draft.replace(_real(target))
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def write_csv(table: pd.DataFrame, path: PathLike, *, index: bool = True) -> None:
    """Write UTF-8 CSV in which text that a spreadsheet would run starts with an apostrophe.

    A name that ends in .tsv gets tabs between the cells.
    """
    table = table.reset_index(allow_duplicates=True) if index else table
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, "excel-tab" if Path(path).suffix.lower() == ".tsv" else "excel")
        writer.writerow(map(_cell, table.columns))
        writer.writerows(map(_cell, row) for row in table.itertuples(index=False, name=None))


def _cell(value: Any) -> str:
    text = "" if pd.isna(value) is True else str(value)
    if isinstance(value, float) or _NUMBER.fullmatch(text):
        return text
    return _FORMULA_START.sub("'", text)


def _real(path: Path) -> Path:
    """Writing to a link means writing to the file that it points to."""
    return Path(os.path.realpath(path))


def _is_same(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return _real(first) == _real(second)


def _check_targets(targets: list[Path], inputs: list[Path]) -> None:
    for position, target in enumerate(targets):
        if not _real(target).parent.is_dir():
            problem = f"the folder {_real(target).parent} does not exist"
        elif target.exists() and not target.is_file():
            problem = "it is a folder or a device, not a file"
        elif any(_is_same(target, path) for path in inputs):
            problem = "it is an input file"
        elif any(_is_same(target, path) for path in targets[:position]):
            problem = "it is named for two outputs"
        elif target.exists() and not os.access(target, os.W_OK):
            problem = "it is read-only"
        else:
            continue
        raise ValueError(f"Cannot write {target}: {problem}. Choose another path.")


def _draft_beside(target: Path) -> Path:
    draft = _real(target).with_name(f"{DRAFT_PREFIX}{secrets.token_hex(8)}{target.suffix}")
    try:
        draft.touch(exist_ok=False)  # unlike tempfile's, with the user's usual permissions
    except OSError as error:
        raise ValueError(f"Cannot write {target}: {error.strerror}.") from error
    return draft
