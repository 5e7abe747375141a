"""The section on where the classes differ."""

import warnings
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Array, Ints
from fdepth.cli._description import listed
from fdepth.cli._findings import Listing
from fdepth.cli._page._document import Card, Section
from fdepth.cli._page._pictures import runs
from fdepth.cli._page._sections import Samples
from fdepth.cli._report import counted
from fdepth.inference._comparison import compare_classes

_TITLE = "Where the classes differ"
_GROSS = ("trimmed", "unknown", "repaired", "repaired_in_training")
_MOST_CELLS = 5_000_000  # samples × arguments × channels × classes; the test takes seconds then
_FEWEST_SAMPLES = 100
_MOST_CHANNELS = 6
_MOST_COLOURS = 7
_LINES = (
    "Each line is a class's mean less that of all other samples. Yellow marks where some class "
    "differs by more than chance."
)
_MAP = (
    "A class's row is red where its mean is higher than that of all other samples by more than "
    "chance, and blue where it is lower."
)


def differences_section(samples: Samples, listings: Iterable[Listing], seed: int) -> Section | None:
    labels, groups = samples.reading.labels, samples.reading.groups
    if labels is None or (n_classes := len(np.unique(labels))) < 2:
        return None
    sound = _sound_rows(labels, listings)
    most = _MOST_CELLS // (samples.curves.values[0].size * n_classes)
    rows = np.random.default_rng(seed).permutation(sound)
    rows = np.sort(rows[: max(most, _FEWEST_SAMPLES, 10 * n_classes)])
    try:
        with warnings.catch_warnings(record=True) as remarks:  # they concern only this section
            test = compare_classes(
                replace(samples.curves[rows], names=None, channels=None),
                labels[rows],
                groups=None if groups is None else groups[rows],
                random_state=seed,
            )
    except ValueError as error:
        return Section(_TITLE, [f"The classes cannot be compared. {str(error).split('. ')[0]}."])
    parts = [test.isel(channel=k) for k in range(test.sizes.get("channel", 0))] or [test]
    order = np.argsort([-int(part["differs"].sum()) for part in parts], kind="stable")
    draw, key = samples.painter.difference_picture, _LINES
    if n_classes > _MOST_COLOURS:
        draw, key = samples.painter.difference_map, _MAP
    cards = [
        Card(
            draw(parts[channel], channel),
            "Each class against the others" + samples.naming(channel),
            _places(samples, parts[channel]),
        )
        for channel in sorted(order[:_MOST_CHANNELS])
    ]
    verdict = "differ" if test["differs"].any() else "cannot be shown to differ"
    text = (
        f"The classes' means {verdict}: the p-value is {float(test['p_value']):.2g}, by shuffling "
        f"the labels. {key} If the classes were alike, one study in twenty would mark any place."
    )
    if n_gross := len(labels) - len(sound):
        text += f" The test leaves out {counted(n_gross, 'outlying, unknown or damaged samples')}."
    if len(rows) < len(sound):
        text += f" The test used {len(rows)} of the {len(sound)} samples, drawn at random."
    if len(parts) > len(cards):
        text += f" These are the {len(cards)} channels that differ over the longest stretch."
    return Section(_TITLE, [text, *(str(remark.message) for remark in remarks)], cards)


def _sound_rows(labels: Array, listings: Iterable[Listing]) -> Ints:
    """One gross sample would decide its class's mean. A class that is mostly gross stays whole."""
    rows = [f.row for listing in listings if listing.key in _GROSS for f in listing.findings]
    is_gross = pd.Series(np.isin(np.arange(len(labels)), rows))
    return np.flatnonzero(~is_gross | (is_gross.groupby(labels).transform("mean") >= 0.5))


def _places(samples: Samples, test: xr.Dataset) -> str:
    differs = test["differs"].to_numpy()
    if not differs.any():
        return "no clear difference"
    if samples.kind == "points":
        return "they differ in " + listed(np.array(samples.reference.names)[differs].tolist())
    at, spell = test["argument"].to_numpy(), samples.reading.account.axis.spell
    ends = at[runs(differs)]
    places = [f"at {spell(a)}" if a == b else f"from {spell(a)} to {spell(b)}" for a, b in ends]
    return "they differ " + listed(places)
