"""The parts of a page, and their way into HTML."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import jinja2
import pandas as pd

from fdepth._core.version import __version__
from fdepth.cli._report import Preface, one_line


@dataclass
class Card:
    image: str  # a data URL
    title: str
    text: str = ""


@dataclass
class Section:
    title: str
    paragraphs: list[str]
    cards: list[Card] = field(default_factory=list)
    table: pd.DataFrame | None = None
    table_title: str = ""  # a table that has one starts folded
    confusion: pd.DataFrame | None = None


def write_page(
    path: Path,
    title: str,
    summary: Sequence[str],
    sections: Iterable[Section | None],
    preface: Preface,
) -> None:
    """Every text is escaped by the template engine, so ids and labels stay text."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("page.html").render(
        title=title,
        summary=summary,
        inputs=[description.text.splitlines() for description in preface.inputs],
        warnings=dict.fromkeys(map(one_line, preface.notes + preface.warnings())),
        sections=list(filter(None, sections)),
        version=__version__,
    )
    path.write_text(page, encoding="utf-8", errors="replace")
