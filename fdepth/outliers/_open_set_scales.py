"""Each class's own standard for a distance, so that a tight class is judged tightly."""

import numpy as np

from fdepth._core.typing import Floats, Ints

_LEAST_SCALE = 0.05  # of a logarithm: distances that agree more closely do so by chance
_CAUTION = 5.0  # a class's mean counts as so many times less certain than independent rows make it
_SHARED_ROWS = 10  # the spread of all classes counts as so many rows of each

Scales = tuple[Floats, Floats]  # the usual value and the standard deviation, (classes, columns)


def fit_scales(logs: Floats, codes: Ints, n_classes: int) -> tuple[Scales, Floats]:
    """The scales of the columns of `logs` in each class, and the rows by scales without them.

    A class's mean is drawn towards that of all, but only as far as chance could explain the
    differences between the classes. Logarithms make the spreads alike, so those are shared more.
    """
    counts, overall = np.bincount(codes, minlength=n_classes)[:, None], logs.mean(axis=0)
    deviations, is_seen, others = logs - overall, counts[:, 0] > 0, counts[codes] - 1
    sums = _class_sums(deviations, codes, n_classes)
    means = sums / counts.clip(1)
    within = np.square(deviations - means[codes]).sum(axis=0) / max(1, len(logs) - is_seen.sum())
    within += _LEAST_SCALE**2
    between = (means**2 - within / counts.clip(1))[is_seen].mean(axis=0).clip(1e-9)
    prior_rows = _CAUTION * within / between
    residuals = deviations - (sums[codes] - deviations) / (others + prior_rows)

    shared = _SHARED_ROWS * (np.square(residuals).mean(axis=0) + _LEAST_SCALE**2)
    squares = _class_sums(residuals**2, codes, n_classes) + shared
    scales = overall + sums / (counts + prior_rows), np.sqrt(squares / (counts + _SHARED_ROWS))
    return scales, residuals / np.sqrt((squares[codes] - residuals**2) / (others + _SHARED_ROWS))


def standardized(scales: Scales, logs: Floats, codes: Ints) -> Floats:
    return (logs - scales[0][codes]) / scales[1][codes]


def _class_sums(values: Floats, codes: Ints, n_classes: int) -> Floats:
    return np.column_stack([np.bincount(codes, column, n_classes) for column in values.T])
