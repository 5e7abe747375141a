"""``fdepth predict``: a saved classifier, or a saved screen for outliers, meets new samples."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from fdepth.cli._description import tell
from fdepth.cli._findings import Listing, close_calls, misclassified
from fdepth.cli._inputs import given_flags, name_of, sample_index
from fdepth.cli._model_file import SCREEN, SavedModel, open_model
from fdepth.cli._recipe import read_alike
from fdepth.cli._report import Preface, Report
from fdepth.cli._running import running
from fdepth.cli._scores import errors, prediction_table, score
from fdepth.cli._screening import explained
from fdepth.cli._write import write_csv
from fdepth.io._layouts.reading import Reading


def run(arguments: Namespace, preface: Preface) -> Report:
    with running(arguments, arguments.model, arguments.file) as outputs:
        saved = open_model(arguments.model)
        new = read_alike(arguments.file, saved.recipe, given_flags(arguments))
        tell(preface, arguments.file, new)
        apply = _screen if saved.method == SCREEN else _classify
        table, report = apply(saved, new, arguments, preface, outputs.get("report"))
        if path := outputs.get("predictions"):
            write_csv(table, path)
            rows = f"wrote {len(table)} predictions to {arguments.predictions}"
        else:
            rows = table.reset_index().to_string(index=False, float_format="{:.3f}".format)
    data = {"kind": saved.recipe.kind, "method": saved.method} | report.data
    return Report(f"method: {saved.method}\n{rows}{report.text}", data)


def _classify(
    saved: SavedModel, new: Reading, arguments: Namespace, preface: Preface, page: Path | None
) -> tuple[pd.DataFrame, Report]:
    model, kind, source = saved.model, saved.recipe.kind, name_of(arguments.file)
    predicted, probabilities = model.predict(new.data), model.predict_proba(new.data)
    classes = model.classes_.tolist()
    table = prediction_table(new, predicted, model.classes_)
    records = table.reset_index().to_dict("records")
    for record, row in zip(records, probabilities, strict=True):
        record["probabilities"] = dict(zip(classes, row, strict=True))
    headers = [f"probability_{name}" for name in classes]
    table = pd.concat([table, pd.DataFrame(probabilities, table.index, headers)], axis=1)
    text, data = "", {"classes": classes, "predictions": records}
    if (result := score(predicted, new.labels, model.classes_)) is not None:
        scores = errors(result, "error", f"on {source}")
        text, data = f"{text}\n\n{scores.text}", data | scores.data
    if page:
        from fdepth.cli._page._pages import Classified, write_predict_page

        listings = [
            misclassified(table, model.classes_, kind),
            close_calls(probabilities, model.classes_, kind),
        ]
        outcome = Classified(new, table, result, f"on {source}", listings)
        title = f"Predictions for {source}"
        write_predict_page(page, title, preface, saved, outcome, arguments.seed)
    return table, Report(text, data)


def _screen(
    saved: SavedModel, new: Reading, arguments: Namespace, preface: Preface, page: Path | None
) -> tuple[pd.DataFrame, Report]:
    detector, kind, names = saved.model, saved.recipe.kind, sample_index(new.data)
    p_values, is_outlier = detector.p_values(new.data), detector.predict(new.data) < 0
    found, rate = explained(detector, new, np.flatnonzero(is_outlier)), detector.false_alarm
    reasons = np.full(len(names), "", object)
    reasons[[finding.row for finding in found]] = [finding.reason for finding in found]
    table = pd.DataFrame({"p_value": p_values, "outlier": is_outlier, "reason": reasons}, names)
    sentence = (
        f"{len(found)} of {len(names)} {kind} stand out from those that the screen was fitted to. "
        f"At its false-alarm rate of {rate:.3g}, about {rate * len(names):.2g} of as many clean "
        "ones would."
    )
    if page:
        from fdepth.cli._page._pages import write_screen_page

        listings = [Listing("outliers", "Outliers", sentence, found)]
        title = f"Outliers in {name_of(arguments.file)}"
        write_screen_page(page, title, preface, new, saved.reference, listings, table)
    data = {"false_alarm": rate, "n_outliers": len(found)}
    return table, Report(
        f"\n\n{sentence}", data | {"predictions": table.reset_index().to_dict("records")}
    )
