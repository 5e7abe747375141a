"""The steps of the ensemble's fit: complete, fit, weight, and add the curves beyond the sample."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from fdepth._core.class_weights import class_weights
from fdepth._core.sampling import balanced_rows
from fdepth._core.typing import ClassWeight, Floats, Ints
from fdepth.functional.curves._imputer import CurveImputer
from fdepth.functional.curves._sparsity import is_sparse
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._held_out import Targets, make_targets
from fdepth.functional.ensemble._members import Member
from fdepth.functional.ensemble._totals import refit_on_all
from fdepth.functional.ensemble._training import Training
from fdepth.functional.ensemble._vote import Vote
from fdepth.functional.ensemble._weights import member_weights, vote_power
from fdepth.functional.training._set import TrainingSet

_MOST_SAMPLED, _LEAST_SAMPLED = 9000, 1000
_SAMPLE_VALUES, _TABLE_WIDTH = 2**24, 1300  # the latter is about the features of a channel
_N_EXAMPLES = 48


class Fit(NamedTuple):
    describer: Describer
    vote: Vote
    imputer: CurveImputer | None
    examples: tuple[Floats, Floats, Ints]  # the grid, values and codes of a few training curves
    held_out: dict[str, Any]  # what the vote says of the input's `rows` that it could leave out


def capacity(n_points: int, n_channels: int) -> int:
    """The most curves whose features are held in memory."""
    width = max(n_points, _TABLE_WIDTH) * n_channels
    return max(_LEAST_SAMPLED, min(_MOST_SAMPLED, _SAMPLE_VALUES // width))


@dataclass
class Fitter:
    """The checked settings of one fit."""

    kinds: Collection[str]
    max_members: int | None
    class_weight: ClassWeight
    progress: bool

    def fit(self, data: TrainingSet, grid: Floats) -> Fit:
        rng, sample, codes = np.random.default_rng(data.seed), data.curves, data.codes[data.rows]
        imputer = CurveImputer().fit(cast(Any, sample)) if is_sparse(sample) else None
        if imputer is not None:
            sample, grid = imputer._complete(sample), imputer.grid_points_

        groups = None if data.groups is None else data.groups[data.rows]
        class_priors = self._priors(data)
        targets = make_targets(codes, class_priors, groups)
        training = Training(sample, grid, self.kinds, targets, rng)
        describer, spaces = training.describer, training.spaces
        members = training.fit_members(self.progress)
        del training  # the sample's features make room for the other curves'

        held_out = np.stack([member.held_out(class_priors) for member in members])
        priors = np.array([space.prior for space in spaces])
        weights = member_weights(held_out, priors, targets, self.max_members)
        power = vote_power(np.tensordot(weights, held_out, 1), targets)
        kept = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        spaces, members = [spaces[i] for i in kept], [members[i] for i in kept]
        describer.keep_only({space.name for space in spaces} | {space.kind for space in spaces})

        distances = np.stack([member.held_out_distances() for member in members], axis=1)
        if not data.is_whole:
            members = refit_on_all(data, describer, imputer, spaces, members)

        vote = Vote(
            names=[space.name for space in spaces],
            kinds=[space.kind for space in spaces],
            columns=[space.columns for space in spaces],
            locations=[member.location for member in members],
            axes=[np.asfortranarray(member.axes) for member in members],
            centers=[member.centers for member in members],
            shrinkages=[member.tuning.shrinkage for member in members],
            errors=[_held_out_error(member, targets) for member in members],
            weights=weights[kept],
            priors=class_priors,
            power=power,
        )
        shown = balanced_rows(codes, max(_N_EXAMPLES, 2 * len(data.classes)), rng)
        examples = grid, describer.values_at(sample[shown], grid), codes[shown]
        scored = targets.left[codes, np.arange(len(codes))] < np.bincount(codes)[codes]
        judged = {
            "n_rows": len(data.codes),
            "names": data.names,
            "rows": data.rows[scored],
            "probabilities": vote.probabilities(distances)[scored],
            "depths": vote.pooled_depths(distances)[scored],
        }
        return Fit(describer, vote, imputer, examples, judged)

    def _priors(self, data: TrainingSet) -> Floats:
        counts = np.bincount(data.codes[data.kept])
        weights = class_weights(self.class_weight, data.classes, counts)
        return counts / counts.sum() * (1 if weights is None else weights)


def _held_out_error(member: Member, targets: Targets) -> float:
    if len(targets.codes) == len(targets.priors):
        return np.nan
    wrong = member.held_out(targets.priors).argmax(axis=0) != targets.codes
    return float(np.average(wrong, weights=targets.weights))
