"""A path becomes a source of bytes, with any packing taken off."""

import bz2
import gzip
import importlib
import io
import lzma
import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from fdepth.io._limits import MAX_FILE_BYTES, TooLargeError, check_size
from fdepth.io._options import either

ZIP = b"PK\x03\x04"
_COMPRESSIONS: dict[bytes, Any] = {b"\x1f\x8b": gzip, rb"BZh\d1AY&SY": bz2, b"\xfd7zXZ\0": lzma}
_MOST_LAYERS = 2  # R compresses its files, and people zip those again
_BLOCK_BYTES = 1 << 20


@dataclass(frozen=True)
class Source:
    """Bytes that can be read more than once. Those of a plain file stay on the disk."""

    name: str
    open: Callable[[], IO[bytes]]

    @classmethod
    def of(cls, name: str, content: bytes) -> "Source":
        return cls(name, lambda: io.BytesIO(content))

    def read(self, size: int = -1) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def blocks(self, start: int = 0) -> Iterator[bytes]:
        """The bytes from `start` on, in blocks that end where a line does."""
        with self.open() as stream:
            stream.seek(start)
            while block := stream.read(_BLOCK_BYTES):
                yield block + stream.readline()


def open_source(path: Path, member: str | None) -> Source:
    """The file, or what it holds if it is compressed or an archive."""
    check_size("bytes", path.stat().st_size, MAX_FILE_BYTES)
    source = Source(path.name, lambda: path.open("rb"))
    if not path.is_file():  # a pipe can be read once, and does not tell its size
        with source.open() as stream:
            source = Source.of(path.name, _read_limited(stream, "bytes or more"))
    return unpack(source, member)


def unpack(source: Source, member: str | None) -> Source:
    for _ in range(_MOST_LAYERS + 1):
        if (inner := _unpacked(source, member)) is None:
            return source
        source = inner
    raise ValueError("this is packed several times over. Unpack it first.")


def zip_members(source: Source) -> dict[str, int]:
    """The files in an archive, with the sizes beyond which zipfile will not unpack them."""
    with damage_reported(".xlsx workbook or zip archive"), source.open() as stream:
        members = zipfile.ZipFile(stream).infolist()
    hidden = re.compile(r"(^|/)(__MACOSX/|\.[^/]*$)").search
    return {m.filename: m.file_size for m in members if not (m.is_dir() or hidden(m.filename))}


def is_workbook(members: Sequence[str]) -> bool:
    return "[Content_Types].xml" in members or "mimetype" in members


def is_archive(members: Sequence[str]) -> bool:
    """Whether a zip file holds files, and is not itself a workbook or NumPy's .npz."""
    return not is_workbook(members) and not all(name.endswith(".npy") for name in members)


def last_part(name: str) -> str:
    """A variable's name without those of the lists or structs around it."""
    return re.split("[$.]", name)[-1]


def choose(option: str, names: Sequence[str], wanted: str | None) -> str:
    """The name that the user gave, or else the only one."""
    if wanted is None and len(names) == 1:
        return names[0]
    # The last part of a name is enough, if no other name ends in it.
    short = [name for name in names if last_part(name) == wanted]
    short = short or [name for name in names if PurePosixPath(name).name == wanted]
    if wanted in names or len(short) == 1:
        return str(wanted) if wanted in names else short[0]
    problem = f"there are several {option}s" if wanted is None else f"there is no {wanted!r}"
    raise ValueError(f"{problem}. Pass {either(option, map(repr, names))}.")


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Libraries pass on whatever their parsers raise for a damaged file."""
    try:
        yield
    except (TooLargeError, MemoryError):
        raise
    except BaseException as error:
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":  # Rust's
            raise
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        raise ValueError(f"this is not a readable {what} ({cause}). Save it again.") from error


def import_extra(module: str, extra: str) -> Any:
    """The library for a format that not every installation reads."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise ValueError(
            f"this format needs {module.partition('.')[0]}. Install it with "
            f"pip install 'fdepth[{extra}]'."
        ) from None


def _unpacked(source: Source, member: str | None) -> Source | None:
    start = source.read(16)
    for signature, library in _COMPRESSIONS.items():
        if re.match(signature, start):
            with damage_reported("compressed file"), source.open() as stream:
                content = _read_limited(library.open(stream), "bytes or more once unpacked")
            return Source.of(re.sub(r"(?i)\.(gz|bz2|xz)$", "", source.name), content)
    if not start.startswith(ZIP):
        return None
    names = list(zip_members(source))
    if not is_archive(names):
        return None
    name = choose("member", names, member)
    with damage_reported("zip archive"), source.open() as stream, zipfile.ZipFile(stream) as zipped:
        content = _read_limited(zipped.open(name), "bytes or more once unpacked")
    return Source.of(PurePosixPath(name).name, content)


def _read_limited(stream: IO[bytes], what: str) -> bytes:
    content = io.BytesIO()
    while block := stream.read(_BLOCK_BYTES):
        content.write(block)
        check_size(what, content.tell(), MAX_FILE_BYTES)
    return content.getvalue()
