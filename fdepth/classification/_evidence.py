"""What the DDα classifier's probabilities rest on, and how training points get to stand for new.

A training point is deeper in its own class than a new point would be, and by a vanishing depth
it is never an outsider. So it is left out, by a formula or else by refitting on folds.
"""

import contextlib
import copy
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fdepth._core.estimators import fresh_copy
from fdepth._core.typing import Array, Bools, Floats, Ints
from fdepth._labels.rows import take_rows
from fdepth.classification._discriminant import DiscriminantClassifier
from fdepth.classification._left_out import SMOOTH_DEPTHS, left_out_depths
from fdepth.depth._any_depth import fit_classes
from fdepth.depth._base import TrainingSet
from fdepth.depth._space import DepthSpace
from fdepth.separators._alpha import AlphaSeparator
from fdepth.separators._base import rule_scores
from fdepth.separators._calibration import (
    calibration_rows,
    cross_fitted,
    log_depths,
    tempered,
    warn_of_lost_fold,
)
from fdepth.separators._max_depth import MaxDepthSeparator
from fdepth.separators._polynomial import PolynomialSeparator

# Their boundaries say no more than the logarithms of the depths do, and their scores say less.
_SIMPLE_SEPARATORS = (AlphaSeparator, PolynomialSeparator, MaxDepthSeparator)
_MOST_COORDINATES = 500  # beyond this, a linear discriminant would cost more than most depths


def refitted_space(space: DepthSpace, points: Any, codes: Ints) -> DepthSpace:
    """`space` on fewer points, with the seed and the kind of covariance that it settled on."""
    twin = copy.copy(space)
    training = TrainingSet(points, codes, space.classes_)
    twin.depths_ = fit_classes(fresh_copy(space.depths_[0]), training)
    return twin


def linear_discriminant(coordinates: Floats | None, classes: Array, codes: Ints) -> Any:
    """A second opinion, which still ranks points where depths are 0; None if there is none."""
    if coordinates is not None and coordinates.shape[1] <= _MOST_COORDINATES:
        with contextlib.suppress(ValueError):  # variances beyond floating point
            return DiscriminantClassifier()._fit_checked(coordinates, classes, codes, None, False)
    return None


@dataclass(frozen=True)
class Witnesses:
    """The fitted parts that give evidence."""

    classes: Array
    floors: Floats | None
    discriminant: Any
    separator: Any

    @property
    def hears_separator(self) -> bool:
        return self.floors is None or not isinstance(self.separator, _SIMPLE_SEPARATORS)

    def evidence(self, depths: Floats, coordinates: Any) -> Floats:
        """The depths, the discriminant and the separator; zeros for one that is not heard."""
        evidence = np.zeros((3, len(depths), len(self.classes)))
        if self.floors is not None:
            evidence[0] = log_depths(depths, self.floors)
        if self.discriminant is not None:
            evidence[1] = tempered(self.discriminant._scores(coordinates))
        if self.hears_separator and self.separator is not None:
            evidence[2] = tempered(rule_scores(self.separator, depths, self.classes))
        return evidence


@dataclass(frozen=True)
class Training:
    """The training sample in each of its forms."""

    X: Any
    coordinates: Floats | None
    depths: Floats
    codes: Ints
    groups: Ints | None

    def __getitem__(self, rows: Ints) -> Self:
        return replace(
            self,
            X=take_rows(self.X, rows),
            coordinates=None if self.coordinates is None else self.coordinates[rows],
            depths=self.depths[rows],
            codes=self.codes[rows],
            groups=None if self.groups is None else self.groups[rows],
        )


def training_evidence(
    training: Training,
    space: DepthSpace | None,
    witnesses: Witnesses,
    fit_separator: Callable[..., Any],
) -> tuple[Ints, Floats, Bools]:
    """Some training rows, their evidence as new points, and which would then be outsiders."""
    if (found := _by_formula(training, space, witnesses)) is not None:
        return found
    codes, classes = training.codes, witnesses.classes
    outside = at_origin(training.depths)

    def in_sample(rows: Ints) -> Floats:
        part = training[rows]
        return witnesses.evidence(part.depths, part.coordinates)

    def held_out(train: Ints, test: Ints) -> Floats:
        known, new = training[train], training[test]
        parts = replace(
            witnesses, discriminant=linear_discriminant(known.coordinates, classes, known.codes)
        )
        try:
            depths = new.depths
            if space is not None:
                depths = refitted_space(space, known.X, known.codes)._transform_checked(new.X)
            if parts.hears_separator:
                separator = fit_separator(known.depths, codes=known.codes, groups=known.groups)
                parts = replace(parts, separator=separator)
        except ValueError as error:  # too few points are left, so only the discriminant is heard
            if parts.discriminant is None:
                warn_of_lost_fold(error)
            parts = replace(parts, floors=None, separator=None)
        outside[test] = at_origin(depths)
        return parts.evidence(depths, new.coordinates)

    rows, evidence = cross_fitted(held_out, in_sample, codes, training.groups)
    return rows, evidence, outside[rows]


def _by_formula(
    training: Training, space: DepthSpace | None, witnesses: Witnesses
) -> tuple[Ints, Floats, Bools] | None:
    """`training_evidence` without a refit, where every witness can leave a point out so."""
    linear, rows = witnesses.discriminant, calibration_rows(training.codes)
    codes, depths = training.codes[rows], training.depths[rows]
    if witnesses.hears_separator:
        return None
    if space is None:  # precomputed depths cannot be refitted
        return rows, witnesses.evidence(depths, None), at_origin(depths)
    if training.groups is not None or linear is None or not linear._can_leave_out():
        return None
    left_out = left_out_depths(space, depths, codes, linear.class_count_, linear.n_features_in_)
    if left_out is None or training.coordinates is None:
        return None
    evidence = replace(witnesses, discriminant=None).evidence(left_out, None)
    evidence[1] = tempered(linear._left_out_scores(training.coordinates[rows], codes))
    return rows, evidence, at_origin(left_out)


def at_origin(depths: Floats) -> Bools:
    """Which points have depth 0 in every class."""
    return np.asarray(~depths.any(axis=1))


def can_vanish(space: DepthSpace | None) -> bool:
    """Whether the depth can be 0, short of an overflow."""
    return space is None or not isinstance(space.depths_[0], SMOOTH_DEPTHS)
