"""Which files of a folder, an archive or a list are samples."""

import glob
import io
import os
import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from fdepth._labels.vocabulary import names_split, words
from fdepth.io._formats.source import ZIP, Source, damage_reported, is_archive, zip_members
from fdepth.io._limits import MAX_FILE_BYTES, MAX_FILES, check_size
from fdepth.io._options import Options, as_list

DRAFT_PREFIX = ".fdepth-"  # of an output that the command line is about to write
_PACKING = r"(?i)\.(gz|bz2|xz|zip)$"
_DATA = "csv|tsv|txt|dat|xy|asc|prn|dpt|jdx|dx|jcm|spc|xlsx?|ods|np[yz]|mat|rd[as]|nc|parquet"
_FOREIGN = re.compile(
    r"(^|/)(\.|~\$|__MACOSX/|(read.?me|licen[cs]e|notes?|changelog)(\.\w+)?$)"
    r"|(~|\.(png|jpe?g|gif|tiff?|bmp|svg|pdf|docx?|pptx?|rtf|md|html?|xml|json|ya?ml|ini|db|log"
    r"|bak|tmp|lnk|py|ipynb|r|m|model))$",
    re.IGNORECASE,
)
_TABLE = re.compile(r"(.* )?(labels|classes|samples|metadata|manifest|sample (sheet|list|info))")


class File(NamedTuple):
    path: PurePosixPath  # within the folder or the archive
    size: int
    source: Callable[[], Source]

    @property
    def bare_path(self) -> PurePosixPath:
        return PurePosixPath(re.sub(_PACKING, "", str(self.path))).with_suffix("")

    @property
    def suffix(self) -> str:
        return PurePosixPath(re.sub(_PACKING, "", self.path.name)).suffix[1:].lower()


class Listing(NamedTuple):
    samples: list[File]
    table: File | None  # with a row for each sample
    skipped: list[File]
    is_archive: bool


def list_samples(given: Any, options: Options) -> Listing | None:
    """The files, or None if `given` is one ordinary file."""
    paths = [path for item in as_list(given) for path in _matches(Path(item))]
    is_one = isinstance(given, str | os.PathLike) and paths == [Path(given)]
    is_one = is_one and not paths[0].is_dir()
    if is_one and (files := _in_archive(paths[0], options.member)):
        listing = _sorted_out(files, options, is_archive=True)
        names = [word for file in listing.samples for word in words(file.bare_path.name)[-1:]]
        are_samples = len(listing.samples) > 1 and not all(map(names_split, names))
        if options.layout == "files" or (are_samples and options.kind != "points"):
            return listing
    if is_one and options.layout != "files":
        return None
    return _sorted_out(_on_disk(paths), options, is_archive=False)


def expanded(given: Any) -> list[Path]:
    """All files that paths, folders and patterns stand for."""
    paths = (path for item in as_list(given) for path in _matches(Path(item)))
    return [file for path in paths for file in _below(path, set())]


def _matches(path: Path) -> list[Path]:
    is_pattern = not path.exists() and re.search(r"[*?]", str(path))
    found = glob.glob(str(path), recursive=True) if is_pattern else []
    return sorted(map(Path, found), key=_natural) or [path]


def _natural(path: object) -> list[Any]:
    """The order in which people count: s2 before s10."""
    parts = re.split(r"([0-9]+)", str(path).casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def _below(path: Path, seen: set[Path]) -> Iterator[Path]:
    if not path.is_dir():
        yield path
    elif (real := path.resolve()) not in seen:  # a link may lead back
        seen.add(real)
        for item in sorted(path.iterdir(), key=lambda item: _natural(item.name)):
            is_hidden = item.name.startswith(".") and item.is_dir()
            if not item.name.startswith(DRAFT_PREFIX):
                yield from [item] if is_hidden else _below(item, seen)


def _on_disk(paths: list[Path]) -> list[File]:
    found: dict[str, Path] = {}
    for path in (file for given in paths for file in _below(given, set())):
        found.setdefault(os.path.abspath(path), path)
        check_size("files or more", len(found), MAX_FILES)
    if not found:
        raise ValueError("there are no files in it.")
    root = os.path.commonpath([os.path.dirname(name) for name in found])
    return [
        _file(PurePosixPath(Path(name).relative_to(root).as_posix()), path)
        for name, path in found.items()
    ]


def _file(name: PurePosixPath, path: Path) -> File:
    size = 0 if _FOREIGN.search(str(name)) else path.stat().st_size
    # A pipe or a device among the samples would never end, so it counts as empty.
    return File(name, size, lambda: Source.of(path.name, path.read_bytes() if size else b""))


def _in_archive(path: Path, member: str | None) -> list[File]:
    """The files of a zip archive, or of its folder `member`."""
    source = Source(path.name, lambda: path.open("rb"))
    if not path.is_file() or not source.read(4).startswith(ZIP):
        return []
    check_size("bytes", path.stat().st_size, MAX_FILE_BYTES)
    if not is_archive(list(zip_members(source))):
        return []
    archive = zipfile.ZipFile(io.BytesIO(source.read()))
    check_size("files", len(archive.infolist()), MAX_FILES)

    def unpacked(item: zipfile.ZipInfo) -> Source:
        with damage_reported("zip archive"):
            return Source.of(PurePosixPath(item.filename).name, archive.read(item))

    inside = f"/{str(member).strip('/')}/" if member else "/"
    names = {item.filename.replace("\\", "/"): item for item in archive.infolist()}
    return [
        File(PurePosixPath(name), names[name].file_size, partial(unpacked, names[name]))
        for name in sorted(names, key=_natural)
        if inside in f"/{name}/" and not name.endswith("/")
    ]


def _sorted_out(files: list[File], options: Options, *, is_archive: bool) -> Listing:
    table = _table(files, options)
    others = [file for file in files if table is None or not _is_same(file, table)]
    candidates = [file for file in others if not _FOREIGN.search(str(file.path))]
    # An instrument may have a suffix of its own, or count in it: run.001, run.002.
    suffixes = [re.sub(r"^\d+$", "0", file.suffix) for file in candidates]
    is_known = [bool(re.fullmatch(_DATA, suffix)) for suffix in suffixes]
    usual, count = max(Counter(suffixes).items(), key=lambda item: item[1], default=("", 0))
    samples = [
        file
        for file, suffix, known in zip(candidates, suffixes, is_known, strict=True)
        if known or (suffix == usual and count > sum(is_known))
    ]
    kept = {file.path for file in samples}
    return Listing(samples, table, [f for f in others if f.path not in kept], is_archive)


def _table(files: list[File], options: Options) -> File | None:
    """The one that the user names, on the disk or among the files; else one named like it."""
    if options.labels is None:
        named = (file for file in files if _TABLE.fullmatch(" ".join(words(file.bare_path.name))))
        tables = [
            f for f in named if re.fullmatch(_DATA, f.suffix) and not _FOREIGN.search(str(f.path))
        ]
        return tables[0] if len(tables) == 1 else None
    if (path := Path(options.labels)).is_file():
        return _file(PurePosixPath(path.name), path)
    if inside := [file for file in files if f"/{file.path}".endswith(f"/{path.as_posix()}")]:
        return inside[0]
    raise ValueError(f"there is no file {str(path)!r} for the table of labels.")


def _is_same(file: File, table: File) -> bool:
    return file.path.name == table.path.name and file.size == table.size
