"""Fitting the narrow members again on all curves, from sums that add up over blocks of them."""

from dataclasses import dataclass

import numpy as np

from fdepth._core.typing import Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._imputer import CurveImputer
from fdepth.functional.ensemble._channels import only_channels
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._members import Member, refit_member
from fdepth.functional.ensemble._spaces import TABLE_KINDS, Space, points_in
from fdepth.functional.training._set import TrainingSet

_MOST_DIMENSIONS = 1024  # a block's scatter matrices must stay small
_BLOCK_CURVES, _BLOCK_VALUES = 2048, 2**21


def refit_on_all(
    training: TrainingSet,
    describers: list[Describer],
    imputer: CurveImputer | None,
    channels: Bools | None,
    spaces: list[Space],
    members: list[Member],
) -> list[Member]:
    """The members, with the narrow ones fitted to all kept curves and not only to the sample."""
    narrow = [
        i
        for i, (space, member) in enumerate(zip(spaces, members, strict=True))
        if space.kind in TABLE_KINDS and len(member.location) <= _MOST_DIMENSIONS
    ]
    if not narrow:
        return members
    places = [(spaces[i], members[i].location) for i in narrow]
    adder = _Adder(describers, imputer, channels, len(training.classes), places)
    width = max(256, describers[0].size) * training.curves.n_channels
    rows, totals = np.flatnonzero(training.kept), [(np.zeros(()), np.zeros(()))] * len(narrow)
    for block in training.map(adder, rows, min(_BLOCK_CURVES, _BLOCK_VALUES // width + 8)):
        totals = [(a + c, b + d) for (a, b), (c, d) in zip(totals, block, strict=True)]
    counts, members = np.bincount(training.codes[rows]), list(members)
    for i, sums in zip(narrow, totals, strict=True):
        members[i] = refit_member(members[i], counts, *sums)
    return members


@dataclass
class _Adder:
    """Gives a block's class sums and sum of products in each space, about a member's location."""

    describers: list[Describer]
    imputer: CurveImputer | None
    channels: Bools | None
    n_classes: int
    places: list[tuple[Space, Floats]]

    def __call__(self, curves: Curves, codes: Ints) -> list[tuple[Floats, Floats]]:
        if self.imputer is not None:
            curves = self.imputer._complete(curves)
        curves = only_channels(curves, self.channels)
        needed = {space.form: self.describers[space.form] for space, _ in self.places}
        tables = {form: one.in_batches(one.table, curves) for form, one in needed.items()}
        truth = (codes == np.arange(self.n_classes)[:, None]).astype(np.float64)
        totals = []
        for space, location in self.places:
            points = points_in(tables[space.form], space.kind, space.columns) - location
            totals.append((truth @ points, points.T @ points))
        return totals
