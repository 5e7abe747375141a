"""One file becomes one curve, whose channels are the columns beside its arguments."""

import io
import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdepth._core.typing import Floats
from fdepth._labels.vocabulary import names_id, names_label
from fdepth.io._formats.source import Source
from fdepth.io._layouts.reading import Account, arguments_of
from fdepth.io._options import Options
from fdepth.io._stages import load

_MOST_BARE_CHANNELS = 24  # with more columns and no arguments, the rows are more likely the curves
_NUMBER_FIRST = re.compile(rb"""[\s"']*[-+.,]*\d""")


class NotOneCurveError(ValueError):
    """A file holds a whole table of samples."""


class Sample(NamedTuple):
    arguments: Floats  # rising
    values: Floats  # (arguments, channels)
    channels: list[str | None]
    account: Account
    notes: tuple[str, ...]


class Pattern(NamedTuple):
    """How one text file was read. Instruments write all theirs alike, so NumPy can do the rest."""

    sample: Sample
    header: list[bytes]  # as `_header` gives it
    separator: str | None
    has_commas: bool  # as decimal marks
    width: int

    def read(self, content: bytes) -> Sample | None:
        """The curve, or None if anything about the file is different."""
        account = self.sample.account
        *above, body = content.removeprefix(b"\xef\xbb\xbf").split(b"\n", account.first_row - 1)
        header = _header(above, account, self.separator, self.width)
        if header != self.header or (above and _NUMBER_FIRST.match(above[-1]) and not header):
            return None
        if not _NUMBER_FIRST.match(body) or (self.has_commas and b"." in body):
            return None
        stream = io.BytesIO(body.replace(b",", b".") if self.has_commas else body)
        try:
            table = np.loadtxt(stream, delimiter=self.separator, comments=None, ndmin=2)
        except ValueError:
            return None
        if table.shape[1] != self.width or len(table) < 2 or not np.isfinite(table).all():
            return None
        arguments = np.arange(1.0, len(table) + 1)
        for place in account.roles["argument"]:
            table = table[:: 1 if table[0, place.column - 1] < table[1, place.column - 1] else -1]
            arguments = table[:, place.column - 1]
        values = table[:, [place.column - 1 for place in account.roles["value"]]]
        is_rising = (np.diff(arguments) > 0).all()
        return self.sample._replace(arguments=arguments, values=values) if is_rising else None


def read_sample(source: Source, options: Options) -> Sample:
    options = replace(options, kind="curves", is_sample=True, label=None, id=None, groups=None)
    options = replace(options, layout=None) if options.layout == "files" else options
    X, _, _, account, notes = load(source, options)(options)
    if account.layout == "columns":
        of_rows = (names_id(name) or names_label(name) for _, name in account.roles["left_out"])
        is_bare = account.axis.kind == "count" and options.value is None
        if is_bare and (len(X) > _MOST_BARE_CHANNELS or any(of_rows)):
            raise NotOneCurveError(
                "this looks like a table of many samples, and not like one curve. If its columns "
                "are channels, name them with value=..."
            )
        values, channels = X.data_matrix[..., 0].T, X.sample_names
    elif len(X) == 1:
        values, channels = X.data_matrix[0], X.coordinate_names
    else:
        raise NotOneCurveError(f"this holds {len(X)} curves, and not one.")
    return Sample(arguments_of(X), values, list(channels), account, notes)


def pattern_of(sample: Sample, content: bytes, options: Options) -> Pattern | None:
    """A pattern that gives exactly this sample for its file, if there is one."""
    account = sample.account
    skips_data = any(row >= account.first_row for row in np.ravel(options.skip or ()))
    if account.layout != "columns" or skips_data or not account.roles["value"]:
        return None
    lines = content.removeprefix(b"\xef\xbb\xbf").split(b"\n", account.first_row)
    if len(lines) < account.first_row:
        return None
    *above, first = lines[: account.first_row]
    separator = next((sep for sep in ";\t|," if sep.encode() in first), None)
    width = len(first.split(separator.encode() if separator else None))
    if max(place.column for places in account.roles.values() for place in places) > width:
        return None
    header = _header(above, account, separator, width)
    pattern = Pattern(sample, header, separator, separator != "," and b"," in first, width)
    again = pattern.read(content)
    is_same = again is not None and all(map(np.array_equal, again[:2], sample[:2]))
    return pattern if is_same else None


def _header(above: list[bytes], account: Account, separator: str | None, width: int) -> list[bytes]:
    """The lines from the header to the data. Of two columns, the second may name its sample."""
    lines = above[account.header_row - 1 :] if account.header_row else []
    if width > 2 or account.roles["value"][0].column == 1:
        return lines
    return [line.partition((separator or " ").encode())[0] for line in lines]
