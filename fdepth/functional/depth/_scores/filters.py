"""The view by short filters: local shapes and textures, wherever they occur."""

from typing import Any

import numpy as np

from fdepth._core.typing import Array, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._scores.ridge import (
    Ridge,
    fit_ridge,
    fitted_distances,
    ridge_distances,
)
from fdepth.functional.depth._views import part_means
from fdepth.functional.discretizers._filters import FilterTransform

MOST_FILTERS = 1024

_FILTERS_PER_CHANNEL = 256
_WORTH = np.array([1, 0.7, 0.5, 0.7], np.float32)[:, None]  # of the four summaries of a filter
_SHARED_SPREAD = 0.1  # of the mean spread of its kind, is added to that of each feature
_LEAST_SPREAD = 1e-3
_N_EXAMPLES, _SHAPE_PARTS = 48, 32
_ROUNDING = 1e-9
_PENALTY = (0.2, 0.01)

FilterRidge = tuple[Array, Array, Ridge]  # the mean and the weight of each feature, and the fit
Filters = tuple[Ints, FilterTransform, FilterRidge]  # first the order in which channels are read


def fit_filters(values: Floats, groups: Ints | None) -> tuple[Filters, Floats]:
    """Fit to curves without gross outliers. Also return their distances.

    The filters are the same in every fit, and the channels are ordered by their roughness, so
    that the result depends neither on a seed nor on the order in which they were given.
    """
    order = np.zeros(1, np.int64)
    if values.shape[2] > 1:
        steps = np.abs(np.diff(values, axis=1)).sum(axis=(0, 1))
        order = np.argsort(steps / np.maximum(np.ptp(values, axis=(0, 1)), 1e-300), kind="stable")
    curves, count = _as_curves(values, order), min(_FILTERS_PER_CHANNEL * len(order), MOST_FILTERS)
    examples: Any = curves[_examples(curves.values)]
    transform = FilterTransform(count, random_state=0).fit(examples)
    state, points = _fit(transform._features(curves, np.float32), groups)
    return (order, transform, state), fitted_distances(state[2], points)


def _examples(values: Floats) -> Ints:
    """The curves that set the thresholds: for each of some fixed shapes, the one most like it.

    A draw by row numbers would change every filter when one curve is left out, and so blur the
    comparison of held-out curves with new ones.
    """
    parts = part_means(values, _SHAPE_PARTS)
    parts = parts - parts.mean(axis=0)
    points = (parts / (parts.std(axis=(0, 1)) + _ROUNDING)).reshape(len(parts), -1)
    points /= np.linalg.norm(points, axis=1, keepdims=True) + _ROUNDING
    shapes = np.random.default_rng(0).standard_normal((_N_EXAMPLES, points.shape[1]))
    return (shapes @ points.T).argmax(axis=1)


def filter_points(filters: Filters, values: Floats) -> Array:
    """The standardized features, on which the ridge is fitted."""
    order, transform, (mean, weights, _) = filters
    return _as_points(transform._features(_as_curves(values, order), np.float32), mean, weights)


def filter_distances(filters: Filters, values: Floats) -> Floats:
    return ridge_distances(filters[2][2], filter_points(filters, values))


def _fit(features: Array, groups: Ints | None) -> tuple[FilterRidge, Array]:
    spreads = features.std(axis=0).reshape(len(_WORTH), -1)
    spreads += _SHARED_SPREAD * spreads.mean(axis=1, keepdims=True) + _LEAST_SPREAD
    mean, weights = features.mean(axis=0), (_WORTH / spreads).ravel()
    points = _as_points(features, mean, weights)
    return (mean, weights, fit_ridge(points, _PENALTY, groups)), points


def _as_points(features: Array, mean: Array, weights: Array) -> Array:
    """Large deviations count by their roots, so that a few skewed features do not decide."""
    scaled = (features - mean) * weights
    return scaled / np.sqrt((1 + np.abs(scaled)) * len(mean))


def _as_curves(values: Floats, order: Ints) -> Curves:
    return Curves(np.linspace(0, 1, values.shape[1])[None], values[..., order])
