"""The sections that the commands' pages are made of."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Array
from fdepth._labels.rows import take_rows
from fdepth.cli._findings import Finding, Listing
from fdepth.cli._inputs import sample_index
from fdepth.cli._names import told_apart
from fdepth.cli._page._document import Card, Section
from fdepth.cli._page._pictures import Painter, dd_picture
from fdepth.cli._reference import Reference, part_names, profiles
from fdepth.cli._report import counted
from fdepth.io._layouts.reading import Reading

_MOST_PICTURES = 48  # in a section; they keep a page small enough to mail
_MOST_CURVES = 20  # in the picture of a class
_MOST_CHANNELS = 6
_MOST_PAIRS = 6
_MOST_ROWS = 2_000
_BAND = "The black line is the median of {}. The dark band holds half of them, the light one 90%."


class Samples:
    """The samples of one input, and the reference over which they are drawn."""

    def __init__(self, reading: Reading, reference: Reference, labels: Array | None = None) -> None:
        """`labels` say to which class of the reference each sample belongs."""
        self.reading, self.reference, self.kind = reading, reference, reference.kind
        ids = sample_index(reading.data)
        self.names = [f"{self.kind[:-1]} " * (ids.dtype.kind in "iu") + n for n in told_apart(ids)]
        self.labels = np.full(len(self.names), "") if labels is None else labels.astype(str)
        self.painter = Painter(reference, reading.account.axis)
        self.curves: Any = profiles(reading.data)
        names = part_names(reading.data)
        if self.kind == "curves" and names != reference.names and {*names} == {*reference.names}:
            order = list(map(names.index, reference.names))
            self.curves = replace(self.curves, values=self.curves.values[..., order])

    def by_class(self, title: str, whose: str) -> Section:
        """A picture for each class and channel, with some of the samples that have its label."""
        reference, rng = self.reference, np.random.default_rng(0)
        channels = self.telling_channels(max(1, 2 * _MOST_CHANNELS // len(reference.classes)))
        cards = []
        for channel, label in itertools.product(channels, reference.classes[:_MOST_PICTURES]):
            rows = np.flatnonzero(self.labels == label)
            some = self.curves[rng.permutation(rows)[:_MOST_CURVES]] if len(rows) else None
            image = self.painter.class_picture(label, some, channel)
            count = counted(len(rows), self.kind)
            cards.append(Card(image, label or f"All {self.kind}", count + self.naming(channel)))
        text = f"{_BAND.format(whose)} Up to {_MOST_CURVES} {self.kind} are drawn in blue."
        if self.kind == "points":
            text += " Each is a line over its coordinates, which are brought to a common scale."
        if len(channels) < (total := reference.bands.shape[-1]):
            text += f" The pictures show {len(channels)} of the {total} channels."
        if len(reference.classes) > _MOST_PICTURES:
            text += f" Only the first {_MOST_PICTURES} classes are shown."
        return Section(title, [text], cards)

    def findings(self, listing: Listing, whose: str) -> Section | None:
        """Each sample over its reference, with the reason."""
        _, title, about, findings = listing
        if not findings:
            return None
        cards = [self._card(finding) for finding in findings[:_MOST_PICTURES]]
        key = f"Each is drawn in orange. {_BAND.format(whose)}"
        if any(finding.rival is not None for finding in findings):
            key += " The median of the other class is blue."
        if any(finding.stretch is not None for finding in findings):
            key += " Yellow marks the place that the reason names."
        section = Section(f"{title} ({len(findings)})", [about, key], cards)
        if rest := findings[_MOST_PICTURES:]:
            rows = [(self.names[finding.row], finding.reason) for finding in rest[:_MOST_ROWS]]
            section.table = pd.DataFrame(rows, columns=["sample", "reason"])
            section.table_title = f"{len(rows)} more, which are not drawn"
        return section

    def dd_plots(self, model: Any, labels: Array, mix_ups: Any, remark: str = "") -> Section | None:
        """Of many classes, the pairs with the most `mix_ups`, a matrix over the model's classes."""
        classes = model.classes_.tolist()
        pairs = [
            pair
            for pair in itertools.combinations(range(len(classes)), 2)
            if np.isin(labels, model.classes_[list(pair)]).any()
        ]
        pairs.sort(key=lambda pair: -mix_ups[pair] - mix_ups[pair[::-1]])
        cards = []
        for pair in ([classes[code] for code in codes] for codes in pairs[:_MOST_PAIRS]):
            rows = np.flatnonzero(np.isin(labels, pair))
            image = dd_picture(model, take_rows(self.reading.data, rows), labels[rows], pair)
            cards.append(Card(image, "{} and {}".format(*pair)))
        text = (
            "A sample's depth in a class is great if it is typical of that class, and near 0 if it "
            "is foreign to it. The DD-plot places each sample by its depths in two classes, and "
            f"the line is the classifier's boundary between them. {remark}"
        )
        if len(pairs) > _MOST_PAIRS:
            text += f" These are the {_MOST_PAIRS} pairs of classes that are hardest to tell apart."
        return Section("The DD-plot", [text], cards) if cards else None

    def telling_channels(self, most: int) -> list[int]:
        """Those in which the classes' medians lie farthest apart, in the file's order."""
        bands = np.ma.masked_invalid(self.reference.bands)
        between = bands[:, 2].std(axis=0).mean(axis=0)
        within = (bands[:, 4] - bands[:, 0]).mean(axis=(0, 1))
        order = np.argsort(-(between / within).filled(0), kind="stable")
        return sorted(order[: min(most, _MOST_CHANNELS)].tolist())

    def naming(self, channel: int) -> str:
        return f", {self.reference.names[channel]}" if self.curves.n_channels > 1 else ""

    def _card(self, finding: Finding) -> Card:
        name, known = self.names[finding.row], self.reference.classes
        label, rival = (
            str(given) if given is not None and str(given) in known else None
            for given in (finding.label, finding.rival)
        )
        label = self.labels[finding.row] if label is None else label
        image = self.painter.finding_picture(
            self.curves, finding._replace(label=label, rival=rival)
        )
        p_value = finding.details.get("p_value")
        return Card(image, name, finding.reason + (f"; p-value {p_value:.2g}" if p_value else ""))


def error_section(result: xr.Dataset | None, how: str) -> Section | None:
    if result is None:
        return None
    confusion = result["confusion"].to_pandas()
    paragraphs = [
        f"{error_sentence(result, how)} The balanced error, in which all classes count alike, is "
        f"{float(result['balanced_error']):.1%}.",
        "Each row of the confusion matrix counts the samples of one class by the class that they "
        "were given. A class's recall is the share of its samples that were recognised.",
    ]
    if len(confusion) > _MOST_PAIRS:
        paragraphs[-1] += " On a narrow screen the matrix scrolls sideways."
    counts = confusion.stack().sort_values(ascending=False, kind="stable")
    mix_ups = [f"{a} for {b} ({count})" for (a, b), count in counts.items() if count and a != b]
    if mix_ups and len(confusion) > _MOST_PAIRS:  # the matrix is too large to take in
        paragraphs.insert(1, f"Most often the model takes {', '.join(mix_ups[:_MOST_PAIRS])}.")
    return Section("The error", paragraphs, confusion=confusion)


def error_sentence(result: xr.Dataset, how: str) -> str:
    wrong, error = int(result["n_wrong"].sum()), float(result["mean_error"])
    return f"The error is {error:.1%}: {wrong} of {result.sizes['case']} are misclassified, {how}."


def table_section(title: str, table: pd.DataFrame) -> Section:
    shown = table.reset_index(allow_duplicates=True)[:_MOST_ROWS]
    rows = "all" if len(shown) == len(table) else f"the first {len(shown)} of"
    return Section(title, [], table=shown, table_title=f"Show {rows} {len(table)} rows")
