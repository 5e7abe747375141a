"""``fdepth classify``."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Array
from fdepth.cli._damage import damage_in, repaired, warn_of_gaps
from fdepth.cli._description import tell
from fdepth.cli._findings import Listing, doubtful_labels
from fdepth.cli._inputs import given_flags, kind_of, read_input
from fdepth.cli._model_file import SavedModel, save_model
from fdepth.cli._models import make_model, method_names
from fdepth.cli._names import for_fitting
from fdepth.cli._recipe import make_recipe, read_alike
from fdepth.cli._reference import part_names, reference_of
from fdepth.cli._report import Preface, Report
from fdepth.cli._running import running
from fdepth.cli._scores import Classified, prediction_table, score
from fdepth.cli._summary import compare, how_tested, summarize
from fdepth.cli._unknown import fit_check, unknown_in
from fdepth.cli._warnings import warn
from fdepth.cli._write import write_csv
from fdepth.evaluation import cross_validation_error
from fdepth.io._layouts.reading import Reading

_POINTER = "The ensemble is usually more accurate: try --method ensemble, or --method all."
_TO_LABEL = {
    "columns": "Name their row with --label-row.",
    "files": "Put each class in a subfolder, or give each file's class with --labels TABLE.",
}


class _Trial(NamedTuple):
    """One method's predictions for samples that it has not seen."""

    model: Any  # None if it was fitted only in folds
    predicted: Array
    result: xr.Dataset | None


def run(arguments: Namespace, preface: Preface) -> Report:
    if arguments.folds < 2:
        raise ValueError(f"--folds must be at least 2; got {arguments.folds}.")
    with running(arguments, arguments.train, arguments.test) as outputs:
        flags = given_flags(arguments)
        train = tell(preface, arguments.train, read_input(arguments.train, flags))
        if train.labels is None:
            remedy = _TO_LABEL.get(train.account.layout, "Name their column with --label.")
            raise ValueError(f"{arguments.train} has no labels. {remedy}")
        recipe, test = make_recipe(train, flags), None
        if arguments.test is not None:
            test = tell(
                preface, arguments.test, read_alike(arguments.test, recipe, flags, same_flags=True)
            )
            _check_groups_apart(train, test)
        trials = _try_methods(arguments, train, test)
        measure = "balanced_error" if arguments.balanced else "mean_error"
        results = {name: trial.result for name, trial in trials.items()}
        method = min(trials, key=lambda name: float((results[name] or {measure: 0})[measure]))
        model = trials[method].model or _fit(method, arguments, train)
        warn_of_gaps(train, model)
        check, on_check = None, ""
        if "save" in outputs or ("report" in outputs and test is not None):
            check, on_check = fit_check(model, train, arguments.seed)
        saved = SavedModel(model, method, recipe, reference_of(train.data, train.labels), check)
        shown = train if test is None else test
        outcome = Classified(
            shown,
            prediction_table(shown, trials[method].predicted, model.classes_),
            results[method],
            how_tested(arguments, train, results[method]),
            [] if test is None else _test_listings(saved, test),
        )
        listings = _training_listings(model, train)
        report = summarize(saved, train, listings, outcome)
        if path := outputs.get("save"):
            save_model(saved, path)
            report.text += f"\n\nsaved the model as {arguments.save}\n{on_check}"
        _write_results(outputs, model, outcome)
        if path := outputs.get("report"):
            from fdepth.cli._page._pages import write_classify_page

            title = f"Classification of {arguments.test or arguments.train}"
            write_classify_page(
                path, title, preface, saved, train, listings, outcome, arguments.seed
            )
    if recipe.kind == "curves" and arguments.method is None:
        report.text += f"\n\n{_POINTER}"
    return compare(results, method, report) if arguments.method == "all" else report


def _try_methods(arguments: Namespace, train: Reading, test: Reading | None) -> dict[str, _Trial]:
    """A method that cannot take the data does not keep the others from being compared."""
    methods = method_names(arguments, kind_of(train.data))
    if len(methods) > 1 and test is not None and test.labels is None:
        raise ValueError(
            f"--method all needs labels to compare by, and {arguments.test} has none. Leave it "
            "out and add --save MODEL; then use fdepth predict."
        )
    trials, errors = {}, {}
    for method in methods:
        try:
            trials[method] = _try(method, arguments, train, test)
        except ValueError as error:
            errors[method] = error
    if not trials:
        raise errors[methods[0]]
    for method, failure in errors.items():
        warn(f"--method {method} was left out: {failure}")
    return trials


def _try(method: str, arguments: Namespace, train: Reading, test: Reading | None) -> _Trial:
    if test is not None:
        model = _fit(method, arguments, train)
        predicted = model.predict(test.data)
        return _Trial(model, predicted, score(predicted, test.labels, model.classes_))
    # The whole search is repeated in each fold. The seed gives every method the same folds.
    result = cross_validation_error(
        make_model(method, arguments, progress=False),
        train.data,
        np.asarray(train.labels),
        arguments.folds,
        groups=train.groups,
        random_state=arguments.seed,
        progress=sys.stderr.isatty(),
    )
    return _Trial(None, result["prediction"].sortby("row").to_numpy(), result)


def _fit(method: str, arguments: Namespace, train: Reading) -> Any:
    model = make_model(method, arguments, progress=sys.stderr.isatty())
    return model.fit(for_fitting(train.data), train.labels, groups=train.groups)


def _training_listings(model: Any, train: Reading) -> list[Listing]:
    if kind_of(train.data) != "curves":
        return []
    mended = repaired(model.repaired_, train, part_names(train.data))
    listings = [mended._replace(key="repaired_in_training", title="Repaired training readings")]
    if hasattr(model, "held_out_proba_"):
        held_out, labels = model.held_out_proba_.to_numpy(), np.asarray(train.labels)
        listings.append(doubtful_labels(held_out, labels, model.classes_))
    return listings


def _test_listings(saved: SavedModel, test: Reading) -> list[Listing]:
    unknown = [] if saved.check is None else [unknown_in(test, saved.check)[1]]
    return [*unknown, *damage_in(test, saved.model, saved.reference)]


def _check_groups_apart(train: Reading, test: Reading) -> None:
    if train.groups is None or test.groups is None or test.labels is None:
        return
    if shared := set(train.groups) & set(test.groups):
        warn(f"{len(shared)} group(s) are in both TRAIN and TEST, which flatters the error.")


def _write_results(outputs: dict[str, Path], model: Any, outcome: Classified) -> None:
    X, table = outcome.reading.data, outcome.table
    if path := outputs.get("predictions"):
        write_csv(table, path)
    if path := outputs.get("depth_space"):
        _write_space(model.depth_space(X), table, path)
    if path := outputs.get("figure"):
        from fdepth.cli._figures import draw_depth_space

        draw_depth_space(path, model, X, table["actual"].to_numpy() if "actual" in table else None)


def _write_space(space: xr.DataArray, table: pd.DataFrame, path: Path) -> None:
    space = space.assign_coords(sample=table.index.to_numpy())
    if "actual" in table:
        space = space.assign_coords(target=("sample", np.array(table["actual"].tolist())))
    if path.suffix.lower() == ".nc":
        space.to_netcdf(path, engine="scipy")
        return
    columns = pd.MultiIndex.from_product([space[dim].to_numpy() for dim in space.dims[1:]])
    names = ["depth in " + " / ".join(map(str, column[::-1])) for column in columns]
    depths = pd.DataFrame(space.to_numpy().reshape(len(table), -1), table.index, names)
    write_csv(
        depths.assign(target=table["actual"].to_numpy()) if "actual" in table else depths, path
    )
