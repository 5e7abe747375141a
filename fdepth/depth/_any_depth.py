"""Fitting and calling any depth: one of points, one of curves, or a user's own."""

from typing import Any

import numpy as np

from fdepth._core.estimators import fresh_copy, is_stock
from fdepth._core.typing import Floats
from fdepth._labels.rows import count_rows, take_rows
from fdepth.depth._base import (
    BaseDepth,
    ClassContext,
    MultivariateDepth,
    TrainingSet,
)


def takes_curves(depth: Any, X: Any) -> bool:
    """Whether `X` is to reach `depth` as it is, unchecked, because it is curves."""
    if isinstance(depth, str | MultivariateDepth):
        return False
    return isinstance(depth, BaseDepth) or hasattr(X, "dim_codomain")


def depths_of(depth: Any, X: Any) -> Floats:
    """A fitted depth's values at checked input; what a custom depth returns is checked too."""
    if is_stock(depth, MultivariateDepth):
        return depth._transform_checked(X)
    values = np.asarray(depth.transform(X), dtype=np.float64)
    m = count_rows(X, depth)
    if values.shape not in ((m,), (m, 1)) or not np.isfinite(values).all():
        raise ValueError(
            f"{type(depth).__name__}.transform must return one finite number for each of the {m} "
            f"rows, but returned shape {values.shape} with {np.sum(~np.isfinite(values))} "
            "value(s) that are not finite."
        )
    return values.reshape(m)


def fit_classes(depth: Any, training: TrainingSet) -> list[Any]:
    """A copy of `depth` for each class, fitted to it."""
    fits = [fresh_copy(depth) for _ in training.classes]
    for index, fit in enumerate(fits):
        members = take_rows(training.points, np.flatnonzero(training.codes == index))
        if isinstance(fit, MultivariateDepth):
            fit._fit_class(members, ClassContext(training, index))
        else:
            fit.fit(members)
    return fits
