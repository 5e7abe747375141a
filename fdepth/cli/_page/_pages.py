"""Which sections each command's page has, and what it says at the top."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth.cli._description import listed
from fdepth.cli._findings import Listing, close_calls, left_out, misclassified
from fdepth.cli._model_file import SavedModel
from fdepth.cli._page._differences import differences_section
from fdepth.cli._page._document import Section, write_page
from fdepth.cli._page._sections import Samples, error_section, error_sentence, table_section
from fdepth.cli._reference import Reference, reference_of
from fdepth.cli._report import Preface, counted
from fdepth.cli._scores import Classified
from fdepth.io._layouts.reading import Reading

_TRAINING = "the training samples of the class"
_VERDICTS = ("clear", "unusual", "outliers", "unknown")  # worth saying even if there are none


def write_classify_page(
    path: Path,
    title: str,
    preface: Preface,
    saved: SavedModel,
    train: Reading,
    listings: Sequence[Listing],
    outcome: Classified,
    seed: int,
) -> None:
    """`listings` are those of the training samples."""
    reference: Any = saved.reference
    training, is_training = Samples(train, reference, train.labels), outcome.reading is train
    shown = training if is_training else _predicted_samples(outcome, reference)
    probabilities = saved.model.predict_proba(outcome.reading.data)
    outcome = _with_doubts(outcome, saved, None if is_training else probabilities)
    listings = [*listings, left_out(getattr(saved.model, "trimmed_", np.arange(0)), train.data)]
    remark = "These are the training samples, which look better than new ones." * is_training
    sections = [
        error_section(outcome.result, outcome.how),
        training.by_class(f"The {training.kind} by class", _TRAINING),
        _dd_section(saved.model, shown, outcome.table, probabilities, remark),
        differences_section(training, listings, seed),
        *(training.findings(listing, _TRAINING) for listing in listings),
        *(shown.findings(listing, _TRAINING) for listing in outcome.listings),
        table_section("All predictions", outcome.table),
    ]
    write_page(path, title, list(_summary(saved, outcome, listings)), sections, preface)


def write_predict_page(
    path: Path, title: str, preface: Preface, saved: SavedModel, outcome: Classified, seed: int
) -> None:
    reference, whose = saved.reference, _TRAINING
    if reference is None:  # a model of the first format knows nothing of its training samples
        reference = reference_of(outcome.reading.data, outcome.table["predicted"].to_numpy())
        whose = "the new samples that were given the class"
    new = _predicted_samples(outcome, reference)
    probabilities = saved.model.predict_proba(outcome.reading.data)
    outcome = _with_doubts(outcome, saved, probabilities)
    sections = [
        *(new.findings(listing, whose) for listing in outcome.listings),
        new.by_class(f"The {new.kind} by predicted class", whose),
        error_section(outcome.result, outcome.how),
        _dd_section(saved.model, new, outcome.table, probabilities),
        differences_section(new, outcome.listings, seed),
        table_section("All predictions", outcome.table),
    ]
    write_page(path, title, list(_summary(saved, outcome)), sections, preface)


def write_screen_page(
    path: Path,
    title: str,
    preface: Preface,
    reading: Reading,
    reference: Any,
    listings: Sequence[Listing],
    table: pd.DataFrame | None = None,
) -> None:
    samples, whose = Samples(reading, reference), "the samples that the screen was fitted to"
    sections = [samples.findings(listing, whose) for listing in listings]
    if reading.labels is None:
        sections.append(samples.by_class(f"The {samples.kind}", whose))
    else:
        labelled = Samples(reading, reference_of(reading.data, reading.labels), reading.labels)
        sections.append(labelled.by_class(f"The {samples.kind} by class", "the class"))
    if table is not None:
        sections.append(table_section("All verdicts", table))
    summary = [told.sentence for told in listings if told.findings or told.key in _VERDICTS]
    write_page(path, title, summary, sections, preface)


def _predicted_samples(outcome: Classified, reference: Reference) -> Samples:
    return Samples(outcome.reading, reference, outcome.table["predicted"].to_numpy())


def _with_doubts(outcome: Classified, saved: SavedModel, probabilities: Any) -> Classified:
    """With the listings that only a page has room for."""
    classes, kind = saved.model.classes_, saved.recipe.kind
    doubts = [misclassified(outcome.table, classes, kind)]
    if probabilities is not None:
        doubts.append(close_calls(probabilities, classes, kind))
    return outcome._replace(listings=[*outcome.listings, *doubts])


def _summary(
    saved: SavedModel, outcome: Classified, listings: Sequence[Listing] = ()
) -> Iterator[str]:
    if outcome.result is not None:
        yield error_sentence(outcome.result, outcome.how)
    counts = outcome.table["predicted"].value_counts().sort_index()
    given = listed([f"{label} ({count})" for label, count in counts.items()])
    samples = counted(len(outcome.table), saved.recipe.kind)
    yield f"The method '{saved.method}' gave these classes to {samples}: {given}."
    for listing in *listings, *outcome.listings:
        if listing.key in _VERDICTS or (listing.findings and listing.key != "misclassified"):
            yield listing.sentence


def _dd_section(
    model: Any, samples: Samples, table: pd.DataFrame, probabilities: Floats, remark: str = ""
) -> Section | None:
    labels = table.get("actual", table["predicted"]).to_numpy()
    # How much each class's samples are taken for each class. Probabilities settle ties in counts.
    is_in = labels[:, None] == model.classes_
    is_given = table[["predicted"]].to_numpy() == model.classes_
    mix_ups = is_in.T @ (is_given + probabilities)
    colours = "labels" if "actual" in table else "predicted classes"
    return samples.dd_plots(model, labels, mix_ups, f"The colours are the {colours}. {remark}")
