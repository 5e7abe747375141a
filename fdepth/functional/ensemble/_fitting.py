"""The steps of the ensemble's fit: sample, trim, complete, fit, weight, add the other curves."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from fdepth._core.class_weights import class_weights
from fdepth._core.sampling import balanced_rows, stratified_sample
from fdepth._core.typing import Array, Bools, ClassWeight, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._imputer import CurveImputer
from fdepth.functional.curves._sparsity import is_sparse
from fdepth.functional.curves._streaming import CurveStream
from fdepth.functional.depth._trimming import gross_outliers
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._held_out import Targets, make_targets
from fdepth.functional.ensemble._members import Member
from fdepth.functional.ensemble._totals import UNJUDGED, Adder, is_narrow, refit_on_all
from fdepth.functional.ensemble._training import Training
from fdepth.functional.ensemble._vote import Vote
from fdepth.functional.ensemble._weights import member_weights, vote_power

_MOST_SAMPLED, _LEAST_SAMPLED = 9000, 1000
_SAMPLE_VALUES, _TABLE_WIDTH = 2**24, 1300  # the latter is about the features of a channel
_N_EXAMPLES = 48


class Fit(NamedTuple):
    describer: Describer
    vote: Vote
    imputer: CurveImputer | None
    trimmed: Bools
    examples: tuple[Floats, Floats, Ints]  # the grid, values and codes of a few training curves


def sample_rows(source: Curves | CurveStream, codes: Ints, seed: int) -> Ints:
    """The rows whose features are held in memory: all of them, unless there are very many."""
    shape = source.X.shape if isinstance(source, CurveStream) else source.values.shape
    width = max(shape[1], _TABLE_WIDTH) * int(np.prod(shape[2:]))
    size = max(_LEAST_SAMPLED, min(_MOST_SAMPLED, _SAMPLE_VALUES // width))
    return stratified_sample(codes, size, seed)


@dataclass
class Fitter:
    """The checked settings and labels of one fit."""

    kinds: Collection[str]
    max_members: int | None
    trim: bool
    class_weight: ClassWeight
    progress: bool
    seed: int
    classes: Array
    codes: Ints
    groups: Ints | None

    def fit(self, source: Curves | CurveStream, rows: Ints, sample: Curves, grid: Floats) -> Fit:
        """Fit to the curves of `source`, whose `rows` are the `sample` in memory."""
        rng = np.random.default_rng(self.seed)
        verdicts = np.full(len(self.codes), UNJUDGED)
        verdicts[rows] = gross_outliers(sample, self.codes[rows], self.seed) if self.trim else 0
        if verdicts[rows].any():
            sample, rows = sample[verdicts[rows] == 0], rows[verdicts[rows] == 0]
        imputer = CurveImputer().fit(cast(Any, sample)) if is_sparse(sample) else None
        if imputer is not None:
            sample, grid = imputer._complete(sample), imputer.grid_points_

        trimmed, codes = verdicts == 1, self.codes[rows]
        groups = None if self.groups is None else self.groups[rows]
        targets = make_targets(codes, self._priors(trimmed), groups)
        training = Training(sample, grid, self.kinds, targets, groups, rng)
        describer, spaces = training.describer, training.spaces
        members = training.fit_members(self.progress)
        del training  # the sample's features make room for the other curves'

        held_out = np.stack([member.held_out for member in members])
        priors = np.array([space.prior for space in spaces])
        weights = member_weights(held_out, priors, targets, self.max_members)
        power = vote_power(np.tensordot(weights, held_out, 1), targets)
        kept = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        spaces, members = [spaces[i] for i in kept], [members[i] for i in kept]
        describer.keep_only({space.name for space in spaces} | {space.kind for space in spaces})

        if (verdicts == UNJUDGED).any():
            narrow = [i for i, space in enumerate(spaces) if is_narrow(space, members[i])]
            chosen = [members[i] for i in narrow]
            seed, locations = self.seed if self.trim else None, [m.location for m in chosen]
            adder = Adder(
                describer, imputer, len(self.classes), seed, [spaces[i] for i in narrow], locations
            )
            refitted, trimmed = refit_on_all(adder, chosen, source, self.codes, verdicts)
            for i, member in zip(narrow, refitted, strict=True):
                members[i] = member

        vote = Vote(
            names=[space.name for space in spaces],
            kinds=[space.kind for space in spaces],
            columns=[space.columns for space in spaces],
            locations=[member.location for member in members],
            axes=[member.axes for member in members],
            centers=[member.centers for member in members],
            shrinkages=[member.tuning.shrinkage for member in members],
            errors=[_held_out_error(member, targets) for member in members],
            weights=weights[kept],
            priors=self._priors(trimmed),
            power=power,
        )
        shown = balanced_rows(codes, max(_N_EXAMPLES, 2 * len(self.classes)), rng)
        examples = grid, describer.values_at(sample[shown], grid), codes[shown]
        return Fit(describer, vote, imputer, trimmed, examples)

    def _priors(self, trimmed: Bools) -> Floats:
        counts = np.bincount(self.codes[~trimmed])
        weights = class_weights(self.class_weight, self.classes, counts)
        return counts / counts.sum() * (1 if weights is None else weights)


def _held_out_error(member: Member, targets: Targets) -> float:
    if len(targets.codes) == len(targets.priors):
        return np.nan
    wrong = member.held_out.argmax(axis=0) != targets.codes
    return float(np.average(wrong, weights=targets.weights))
