"""Predictions beside the actual classes, for ``classify`` and ``predict``."""

from typing import NamedTuple

import pandas as pd
import xarray as xr

from fdepth._core.typing import Array
from fdepth.cli._findings import Listing
from fdepth.cli._inputs import sample_index
from fdepth.cli._report import Report
from fdepth.evaluation._results import score_trial
from fdepth.evaluation._running import Trial
from fdepth.io._layouts.reading import Reading


class Classified(NamedTuple):
    """Samples with the classes that a model has given them without knowing their labels."""

    reading: Reading
    table: pd.DataFrame
    result: xr.Dataset | None  # the errors, if there are labels
    how: str
    listings: list[Listing]


def prediction_table(reading: Reading, predicted: Array, classes: Array) -> pd.DataFrame:
    table = pd.DataFrame({"predicted": predicted}, sample_index(reading.data))
    return table if reading.labels is None else table.assign(actual=_like(reading.labels, classes))


def score(predicted: Array, labels: Array | None, classes: Array) -> xr.Dataset | None:
    return (
        None if labels is None else score_trial(Trial(predicted), _like(labels, classes), classes)
    )


def errors(result: xr.Dataset, title: str, how: str) -> Report:
    """The error, the balanced error, and the confusion matrix with each class's recall."""
    wrong, confusion = int(result["n_wrong"].sum()), result["confusion"].to_pandas()
    error, balanced = float(result["mean_error"]), float(result["balanced_error"])
    recall = result["recall"].to_numpy()
    matrix = confusion.copy()
    matrix.insert(len(confusion), "recall", recall, allow_duplicates=True)
    lines = [
        f"{title}: {error:.3f} ({wrong} of {result.sizes['case']}, {how})",
        f"balanced error, in which all classes count alike: {balanced:.3f}",
        "",
        "confusion matrix",
        matrix.to_string(float_format="{:.3f}".format, na_rep="-"),
    ]
    data = {
        "error": error,
        "balanced_error": balanced,
        "confusion": {"labels": confusion.index, "counts": confusion.to_numpy(), "recall": recall},
    }
    return Report("\n".join(lines), data)


def _like(labels: Array, classes: Array) -> Array:
    """A file whose labels are all whole numbers gives integers, whatever the other classes are."""
    return labels if classes.dtype.kind in "iu" else labels.astype(str)
