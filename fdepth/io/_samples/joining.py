"""The files' curves become one set, on one grid if they share it."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from fdepth._labels.matching import matching_places
from fdepth.io._formats.source import Source, unpack
from fdepth.io._formats.typed import argument_cells
from fdepth.io._layouts.fdata import from_observations
from fdepth.io._layouts.reading import NoValueError, Reading
from fdepth.io._limits import MAX_CELLS, MAX_FILE_BYTES, check_size
from fdepth.io._options import Doubt, Options, either
from fdepth.io._samples.classes import describe, ids_of_files
from fdepth.io._samples.listing import File, Listing
from fdepth.io._samples.sample import NotOneCurveError, Pattern, Sample, pattern_of, read_sample

_QUIET_SECONDS = 2
_ARGUMENTS = {
    "count": "no arguments",
    "date": "dates",
    "clock": "times of day",
    "duration": "durations",
}


def read_samples(listing: Listing, options: Options) -> Reading:
    """A curve for each file, named after it."""
    if options.kind == "points":
        raise ValueError("a file per sample gives curves. Put points into one table.")
    if not listing.samples:
        raise ValueError(f"there are no files with data, only {_some(listing.skipped)}.")
    check_size("bytes in all files", sum(file.size for file in listing.samples), MAX_FILE_BYTES)
    ids_of_files(listing.samples)  # faults in the names show before a long read
    describe(listing.samples, listing.table, options)
    found = _read_each(listing, options)
    files, samples = [file for file, _ in found], [sample for _, sample in found]
    reading, first = describe(files, listing.table, options), samples[0].account
    notes: dict[str, list[File]] = {}
    for file, sample in found:
        for note in sample.notes:
            notes.setdefault(note, []).append(file)
    said = [f"{_some(where, 1)}: {note}" for note, where in list(notes.items())[:5]]
    kept = {file.path for file in files}
    if empty := [file for file in listing.samples if file.path not in kept]:
        said.append(f"left out {len(empty)} file(s) without a value: {_some(empty)}.")
    if skipped := listing.skipped:
        said.append(f"skipped {len(skipped)} hidden or foreign file(s): {_some(skipped)}.")
    roles = reading.account.roles | {r: first.roles[r] for r in ("argument", "value", "left_out")}
    account = reading.account._replace(roles=roles, first_row=first.first_row, axis=first.axis)
    account = account._replace(written_grid=first.written_grid)
    return reading._replace(data=_joined(files, samples), account=account).noting(*said)


def _read_each(listing: Listing, options: Options) -> list[tuple[File, Sample]]:
    found: list[tuple[File, Sample]] = []
    pattern: Pattern | None = None
    n_bytes = n_values = 0
    for file in _with_progress(listing.samples):
        try:
            source = unpack(file.source(), None)
            content = source.read()
            if not (sample := pattern and pattern.read(content)):
                sample = read_sample(Source.of(source.name, content), options)
                pattern = pattern_of(sample, content, options) or pattern
            found.append((file, _like(sample, *found[0]) if found else sample))
        except ValueError as error:
            if isinstance(error, NoValueError) and options.missing == "drop":
                continue
            raise _naming(file, error, listing, bool(found)) from error.__cause__
        n_bytes, n_values = n_bytes + len(content), n_values + sample.values.size
        check_size("bytes or more in all files, once unpacked", n_bytes, MAX_FILE_BYTES)
        check_size("values or more in all files", n_values, MAX_CELLS)
    if not found:
        raise ValueError("no file holds a value.")
    return found


def _with_progress(files: list[File]) -> Iterable[File]:
    if not (sys.stderr and sys.stderr.isatty()) and "ipykernel" not in sys.modules:
        return files
    from tqdm import tqdm

    return tqdm(files, "reading", unit="file", leave=False, delay=_QUIET_SECONDS, file=sys.stderr)


def _naming(file: File, error: ValueError, listing: Listing, is_later: bool) -> ValueError:
    message = f"{file.path}: {error}"
    if isinstance(error, NoValueError):
        return ValueError(f"{message} Leave out such files with missing='drop'.")
    if isinstance(error, Doubt) and (
        is_later or not listing.is_archive or len(listing.samples) > 4
    ):
        return Doubt(message, *error.answers)
    if "skip=" in message and len(listing.samples) > 1:
        message += " Skipping a row leaves it out of every file."
    is_doubtful = isinstance(error, NotOneCurveError) or not is_later
    if listing.is_archive and is_doubtful and len(listing.samples) > 1:
        members = either("member", (repr(str(file.path)) for file in listing.samples))
        return ValueError(f"{message} To read only one file of the archive, pass {members}.")
    return NotOneCurveError(message) if isinstance(error, NotOneCurveError) else ValueError(message)


def _like(sample: Sample, file: File, first: Sample) -> Sample:
    """With the channels in the order of the first file, whose kind of arguments it must share."""
    axis, other = sample.account.axis, first.account.axis
    units = {axis.unit.casefold(), other.unit.casefold()} - {""}
    if axis.kind != other.kind or len(units) > 1:
        own, theirs = (
            _ARGUMENTS.get(a.kind, f"arguments in {a.unit}" if a.unit else "numbers as arguments")
            for a in (axis, other)
        )
        raise ValueError(f"this has {own}, but {file.path} has {theirs}.")
    if len(sample.channels) != len(first.channels):
        raise ValueError(
            f"this has {len(sample.channels)} column(s) of values, but {file.path} has "
            f"{len(first.channels)}. Choose the same in each with value=..."
        )
    if len(first.channels) == 1 or sample.channels == first.channels:
        return sample
    if (places := matching_places(sample.channels, first.channels)) is None:
        raise ValueError(
            f"the channels are {sample.channels}, but those of {file.path} are {first.channels}. "
            "Give them the same headers."
        )
    return sample._replace(values=sample.values[:, places], channels=first.channels)


def _joined(files: list[File], samples: list[Sample]) -> Any:
    first = samples[0]
    curve_of_row = np.repeat(np.arange(len(samples)), [len(s.arguments) for s in samples])
    arguments = np.concatenate([sample.arguments for sample in samples])
    return from_observations(
        curve_of_row,
        arguments,
        argument_cells(arguments, curve_of_row),
        np.concatenate([sample.values for sample in samples]),
        sample_names=ids_of_files(files),
        argument_names=[first.account.axis.header or None],
        coordinate_names=first.channels if len(first.channels) > 1 else None,
    )


def _some(files: list[File], most: int = 3) -> str:
    more = f" and {len(files) - most} more" * (len(files) > most)
    return ", ".join(str(file.path) for file in files[:most]) + more
