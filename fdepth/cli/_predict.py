"""``fdepth predict``: a saved classifier, or a saved screen for outliers, meets new samples."""

from argparse import Namespace
from pathlib import Path

import pandas as pd

from fdepth.cli._damage import damage_in
from fdepth.cli._description import tell
from fdepth.cli._findings import Listing, printed
from fdepth.cli._inputs import given_flags, name_of
from fdepth.cli._model_file import SCREEN, SavedModel, open_model
from fdepth.cli._rates import by_chance
from fdepth.cli._recipe import read_alike
from fdepth.cli._report import Preface, Report, counted
from fdepth.cli._running import running
from fdepth.cli._scores import Classified, errors, prediction_table, score
from fdepth.cli._screening import tabulated, verdicts
from fdepth.cli._unknown import unknown_in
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
            rows = tabulated(table.reset_index(), "{:.3f}")
    data = {"kind": saved.recipe.kind, "method": saved.method} | report.data
    return Report(f"method: {saved.method}\n{rows}{report.text}", data)


def _classify(
    saved: SavedModel, new: Reading, arguments: Namespace, preface: Preface, page: Path | None
) -> tuple[pd.DataFrame, Report]:
    model, source = saved.model, name_of(arguments.file)
    predicted, probabilities = model.predict(new.data), model.predict_proba(new.data)
    classes = model.classes_.tolist()
    table = prediction_table(new, predicted, model.classes_)
    checked, listings, data = pd.DataFrame(index=table.index), [], {"classes": classes}
    if saved.check is not None:
        checked, unknown = unknown_in(new, saved.check)
        listings, data = [unknown], data | {"false_alarm": saved.check.false_alarm_}
    listings += damage_in(new, model, saved.reference)
    records = pd.concat([table, checked], axis=1).reset_index().to_dict("records")
    for record, row in zip(records, probabilities, strict=True):
        record["probabilities"] = dict(zip(classes, row, strict=True))
    headers = [f"probability_{name}" for name in classes]
    table = pd.concat([table, pd.DataFrame(probabilities, table.index, headers), checked], axis=1)
    remarks = printed(listings, table.index, always="unknown")
    text, data = remarks.text, data | {"predictions": records} | remarks.data
    if saved.check is None:
        text += f"\n\nThis model has no check for {saved.recipe.kind} of no known class."
    if (result := score(predicted, new.labels, model.classes_)) is not None:
        scores = errors(result, "error", f"on {source}")
        text, data = f"{text}\n\n{scores.text}", data | scores.data
    if page:
        from fdepth.cli._page._pages import write_predict_page

        outcome = Classified(new, table, result, f"on {source}", listings)
        title = f"Predictions for {source}"
        write_predict_page(page, title, preface, saved, outcome, arguments.seed)
    return table, Report(text, data)


def _screen(
    saved: SavedModel, new: Reading, arguments: Namespace, preface: Preface, page: Path | None
) -> tuple[pd.DataFrame, Report]:
    rate, kind = saved.model.false_alarm_, saved.recipe.kind
    table, found = verdicts(saved.model, new, "outlier")
    sentence = f"Outliers: {len(found)} of {counted(len(table), kind)}. "
    sentence += by_chance(rate, len(table), "mark")
    outliers = Listing("outliers", "Outliers", sentence, found)
    listings = [outliers, *damage_in(new, saved.model, saved.reference)]
    if page:
        from fdepth.cli._page._pages import write_screen_page

        title = f"Outliers in {name_of(arguments.file)}"
        write_screen_page(page, title, preface, new, saved.reference, listings, table)
    remarks = printed(listings, table.index, always="outliers")
    data = {"false_alarm": rate, "predictions": table.reset_index().to_dict("records")}
    return table, Report(remarks.text, data | remarks.data)
