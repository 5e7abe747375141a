"""From predictions to the Dataset that every error estimate returns."""

import numpy as np
import xarray as xr

from fdepth._core.typing import Array, Ints
from fdepth.evaluation._running import Trial


def score_trial(trial: Trial, y_test: Array, y: Array) -> xr.Dataset:
    """The result for a single test sample, after training on the labels `y`."""
    if (y.dtype.kind in "biuf") != (y_test.dtype.kind in "biuf") and not set(y) & set(y_test):
        raise ValueError(
            f"The training labels, such as {y.tolist()[0]!r}, and the test labels, such as "
            f"{y_test.tolist()[0]!r}, are of different types. Spell both sets alike."
        )
    return summary([trial], [np.arange(len(y_test))], y_test, np.union1d(y, y_test))


def summary(trials: list[Trial], tests: list[Ints], y: Array, classes: Array) -> xr.Dataset:
    predictions, shares, seconds = zip(*trials, strict=True)
    prediction, rows = np.concatenate(predictions), np.concatenate(tests)
    split = np.repeat(np.arange(len(tests)), [len(test) for test in tests])
    position = {label: code for code, label in enumerate(classes.tolist())}
    actual = np.searchsorted(classes, y[rows])
    predicted = np.array([position.get(label, -1) for label in prediction.tolist()])
    ignored = predicted < 0
    confusion = np.zeros((len(classes), len(classes)), np.int64)
    np.add.at(confusion, (actual[~ignored], predicted[~ignored]), 1)
    n_correct, n_wrong, n_ignored = (
        np.bincount(split[kind], minlength=len(tests))
        for kind in (predicted == actual, (predicted != actual) & ~ignored, ignored)
    )
    with np.errstate(invalid="ignore"):  # every test row of a split may have been ignored
        error = n_wrong / (n_correct + n_wrong)
        mean_error = n_wrong.sum() / (n_correct + n_wrong).sum()
        recall = confusion.diagonal() / confusion.sum(axis=1)
    tested = recall[~np.isnan(recall)]
    return xr.Dataset(
        {
            "error": ("split", error),
            "n_correct": ("split", n_correct),
            "n_wrong": ("split", n_wrong),
            "n_ignored": ("split", n_ignored),
            "outsider_share": ("split", np.array(shares)),
            "fit_time": ("split", np.array(seconds)),
            "mean_error": mean_error,
            "recall": ("actual", recall),
            "balanced_error": 1 - tested.mean() if len(tested) else np.nan,
            "std_error": _spread(error[~np.isnan(error)]),
            "mean_fit_time": np.mean(seconds),
            "std_fit_time": _spread(np.array(seconds)),
            "confusion": (("actual", "predicted"), confusion),
            "prediction": ("case", prediction),
        },
        coords={
            "split": np.arange(len(tests)),
            "actual": classes,
            "predicted": classes,
            "row": ("case", rows),
            "in_split": ("case", split),
        },
    )


def _spread(values: Array) -> float:
    return float(np.std(values, ddof=1)) if len(values) > 1 else np.nan
