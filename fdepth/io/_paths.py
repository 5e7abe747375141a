"""From one path or several to a reading, or to the question that the files leave open."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from fdepth.io._formats.source import open_source
from fdepth.io._layouts.reading import Reading
from fdepth.io._options import Doubt, Options, as_list
from fdepth.io._readings.question import ask
from fdepth.io._samples.joining import read_samples
from fdepth.io._samples.listing import list_samples
from fdepth.io._samples.sample import NotOneCurveError
from fdepth.io._stages import load


def read_file(paths: Any, options: Options) -> Reading:
    """Curves or points: the kind that `options` ask for, or else what the files hold."""
    paths = paths if isinstance(paths, str | os.PathLike) else list(paths)
    name = name_of(paths)
    try:
        read = partial(_aligned, _reader(paths, options))
        try:
            reading = read(options)
        except Doubt as doubt:
            raise ask(doubt, options, lambda answered: read(answered).shape()) from None
    except ValueError as error:
        kind = NotOneCurveError if isinstance(error, NotOneCurveError) else ValueError
        raise kind(f"{name}: {error}") from error.__cause__
    return reading._replace(notes=tuple(f"{name}: {note}" for note in reading.notes))


def name_of(paths: Any) -> str:
    """What a sentence calls one path or several."""
    if not (listed := as_list(paths)):
        raise ValueError("The list of paths is empty.")
    return f"{listed[0]}" + f" and {len(listed) - 1} more" * (len(listed) > 1)


def _reader(paths: Any, options: Options) -> Callable[[Options], Reading]:
    if (listing := list_samples(paths, options)) is not None:
        return partial(read_samples, listing)
    if options.labels is not None and "labels" not in options.inherited:
        raise ValueError(
            "a separate table of labels goes only with a file per sample. Name this file's column "
            "of labels with label=..."
        )
    return load(open_source(Path(paths), options.member), options)


def _aligned(read: Callable[[Options], Reading], options: Options) -> Reading:
    reading = read(options)
    if not options.align or reading.account.layout == "points":
        return reading
    from fdepth.functional.curves._alignment import StartAligner

    account = reading.account._replace(axis=reading.account.axis.from_start())
    return reading._replace(data=StartAligner().fit_transform(reading.data), account=account)
