"""The steps of the ensemble's fit: complete, screen, fit, weight, add the unsampled curves."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from fdepth._core.class_weights import class_weights
from fdepth._core.sampling import balanced_rows
from fdepth._core.typing import ClassWeight, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._imputer import CurveImputer
from fdepth.functional.curves._sparsity import is_sparse
from fdepth.functional.discretizers._sliding import channel_units
from fdepth.functional.ensemble._channels import Screening, only_channels, screen_channels
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._held_out import Targets, make_targets
from fdepth.functional.ensemble._importance import on_grid
from fdepth.functional.ensemble._lengths import Stretch, find_stretch
from fdepth.functional.ensemble._members import Member
from fdepth.functional.ensemble._spaces import Space, table_kinds
from fdepth.functional.ensemble._totals import refit_on_all
from fdepth.functional.ensemble._training import Training
from fdepth.functional.ensemble._vote import Vote
from fdepth.functional.ensemble._weights import member_weights, vote_power, vote_trust
from fdepth.functional.training._set import TrainingSet

_MOST_SAMPLED, _LEAST_SAMPLED = 9000, 1000
_SAMPLE_VALUES, _TABLE_WIDTH = 2**24, 1300  # the latter is about the features of a channel
_N_EXAMPLES = 48


class Fit(NamedTuple):
    describers: list[Describer]
    vote: Vote
    screening: Screening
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

    def fit(self, data: TrainingSet) -> Fit:
        grid = data.untrimmed.common_grid()  # of the sample, which is the same in memory and lazily
        rng, sample, codes = np.random.default_rng(data.seed), data.curves, data.codes[data.rows]
        imputer = CurveImputer().fit(cast(Any, sample)) if is_sparse(sample) else None
        if imputer is not None:
            sample, grid = imputer._complete(sample), imputer.grid_points_

        groups = None if data.groups is None else data.groups[data.rows]
        class_priors = self._priors(data)
        targets = make_targets(codes, class_priors, groups)
        stretch = find_stretch(sample)
        screening = _screen(sample, self._describer(sample, grid, stretch), targets)
        channels = None if screening.used.all() else screening.used
        curves = only_channels(sample, channels)
        describers, spaces, members = self._fit_forms(curves, grid, stretch, targets, rng)

        held_out = np.stack([member.held_out(class_priors) for member in members])
        priors = np.array([space.prior for space in spaces])
        weights = member_weights(held_out, priors, targets, self.max_members)
        power = vote_power(np.tensordot(weights, held_out, 1), targets)
        kept = np.argsort(-weights, kind="stable")[: np.count_nonzero(weights)]
        spaces, members = [spaces[i] for i in kept], [members[i] for i in kept]
        for form, describer in enumerate(describers):
            describer.keep_only({key for s in spaces if s.form == form for key in (s.name, s.kind)})

        distances = np.stack([member.held_out_distances() for member in members], axis=1)
        if not data.is_whole:
            members = refit_on_all(data, describers, imputer, channels, spaces, members)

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
            trust=vote_trust(held_out, priors, weights, targets),
            forms=[space.form for space in spaces],
            channels=channels,
        )
        shown = balanced_rows(codes, max(_N_EXAMPLES, 2 * len(data.classes)), rng)
        examples = grid, on_grid(sample[shown], grid, stretch is not None), codes[shown]
        scored = targets.left[codes, np.arange(len(codes))] < np.bincount(codes)[codes]
        judged = {
            "n_rows": len(data.codes),
            "names": data.names,
            "rows": data.rows[scored],
            "probabilities": vote.probabilities(distances)[scored],
            "depths": vote.pooled_depths(distances)[scored],
        }
        return Fit(describers, vote, screening, imputer, examples, judged)

    def _fit_forms(
        self,
        curves: Curves,
        grid: Floats,
        stretch: Stretch | None,
        targets: Targets,
        rng: np.random.Generator,
    ) -> tuple[list[Describer], list[Space], list[Member]]:
        """A describer for each form of the curves, and a member in each of their spaces."""
        forms = [(self._describer(curves, grid, None), self.kinds)]
        if stretch is not None:
            forms.append((self._describer(curves, grid, stretch), self.kinds))
        if stretch is not None and "filter" in self.kinds:  # other kinds would gain little
            for one, _ in forms[:2]:
                units, step = one.units, one.step
                twin = Describer(one.interval, one.size, units, [], step=step, is_standardized=True)
                forms.append((twin, ["filter"]))
        spaces: list[Space] = []
        members: list[Member] = []
        for number, (describer, kinds) in enumerate(forms):
            training = Training(curves, describer, kinds, targets, rng)
            spaces += [space._replace(form=number) for space in training.spaces]
            members += training.fit_members(self.progress)
            del training  # its features make room for the next ones
        return [describer for describer, _ in forms], spaces, members

    def _describer(self, curves: Curves, grid: Floats, stretch: Stretch | None) -> Describer:
        units, kinds = channel_units(curves), table_kinds(self.kinds, curves.n_channels)
        if stretch is None:
            return Describer((float(grid[0]), float(grid[-1])), len(grid), units, kinds)
        return Describer((0.0, 1.0), stretch.size, units, kinds, step=stretch.step)

    def _priors(self, data: TrainingSet) -> Floats:
        counts = np.bincount(data.codes[data.kept])
        weights = class_weights(self.class_weight, data.classes, counts)
        return counts / counts.sum() * (1 if weights is None else weights)


def _screen(curves: Curves, describer: Describer, targets: Targets) -> Screening:
    if curves.n_channels == 1:
        return Screening(np.full(1, np.nan), np.ones(1, bool))
    return screen_channels(describer.even(curves), targets, describer.durations(curves))


def _held_out_error(member: Member, targets: Targets) -> float:
    if len(targets.codes) == len(targets.priors):
        return np.nan
    wrong = member.held_out(targets.priors).argmax(axis=0) != targets.codes
    return float(np.average(wrong, weights=targets.weights))
