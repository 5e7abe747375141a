"""What ``fdepth classify`` prints."""

from argparse import Namespace
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from fdepth.cli._description import listed
from fdepth.cli._findings import Listing, printed
from fdepth.cli._inputs import kind_of, sample_index
from fdepth.cli._model_file import SavedModel
from fdepth.cli._names import rows_named, told_apart
from fdepth.cli._report import Report
from fdepth.cli._scores import Classified, errors
from fdepth.io._layouts.reading import Reading


def summarize(
    saved: SavedModel,
    train: Reading,
    listings: list[Listing],
    outcome: Classified,
) -> Report:
    """`listings` are those of the training samples."""
    model, method, predictions = saved.model, saved.method, outcome.table
    kind, names = kind_of(train.data), sample_index(train.data)
    choice, chosen = _choice(method, model)
    data = {"kind": kind, "n_samples": len(names), "classes": model.classes_, "method": method}
    lines = [f"method: {method}", choice]
    if kind == "curves":
        rows = rows_named(model.trimmed_, train.data)
        data["trimmed"] = names[rows]
        if trimmed := np.take(told_apart(names), rows).tolist():
            lines.append(f"fitted without {len(trimmed)} outlying: {listed(trimmed)}")
    if outcome.result is None:
        lines += ["", predictions.reset_index().to_string(index=False)]
    else:
        scores = errors(outcome.result, "held-out error", outcome.how)
        lines.append(scores.text)
        chosen |= scores.data
    for remarks in printed(listings, names), printed(outcome.listings, predictions.index):
        lines[-1] += remarks.text
        chosen |= remarks.data
    records = predictions.reset_index().to_dict("records")
    return Report("\n".join(lines), data | chosen | {"predictions": records})


def how_tested(arguments: Namespace, train: Reading, result: Any) -> str:
    if arguments.test is not None:
        return f"on {arguments.test}"
    groups = " of whole groups" * (train.groups is not None)
    return f"by {result.sizes['split']}-fold cross-validation{groups}"


def compare(results: Mapping[str, Any], best: str, report: Report) -> Report:
    """The errors of all methods, above the `report` on the best."""
    rows = [
        {
            "method": method,
            "error": float(result["mean_error"]),
            "balanced_error": float(result["balanced_error"]),
        }
        for method, result in results.items()
    ]
    lines = [
        pd.DataFrame(rows).to_string(index=False, float_format="{:.3f}".format),
        f"{best} has the least error on the same samples; picking it flatters that a little.",
        "",
        report.text,
    ]
    return Report("\n".join(lines), report.data | {"comparison": rows})


def _choice(method: str, model: Any) -> tuple[str, dict[str, Any]]:
    """What the fit chose, as a line and as data."""
    if method == "ls":
        pair = {"n_location": model.n_location_, "n_slope": model.n_slope_}
        return f"chosen (L, S): ({model.n_location_}, {model.n_slope_})", pair
    if method == "componentwise":
        points = ", ".join(f"{point:g}" for point in model.points_)
        return f"chosen points: {points}", {"points": model.points_}
    if method == "ensemble":
        weights = model.members_["weight"]
        line = f"{len(weights)} members, led by {'; '.join(weights.index[:3])}"
        return line, {"members": weights.to_dict()}
    if method == "depth_knn":
        return f"chosen k: {model.n_neighbors_}", {"n_neighbors": model.n_neighbors_}
    parts = {"depth": model.depth, "separator": model.separator}
    return f"depth: {model.depth}, separator: {model.separator}", parts
