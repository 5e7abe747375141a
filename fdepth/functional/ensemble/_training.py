"""Fitting a member in every space, on a sample of curves that fits in memory."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone

from fdepth._core.blas import single_threaded_blas
from fdepth._core.sampling import balanced_rows
from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Array, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._filters import FilterTransform
from fdepth.functional.discretizers._shapelets import ShapeletTransform
from fdepth.functional.discretizers._sliding import channel_units
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._held_out import Targets
from fdepth.functional.ensemble._members import Member, fit_member, fit_wide_member
from fdepth.functional.ensemble._spaces import (
    N_FILTERS,
    N_SHAPELETS,
    TABLE_KINDS,
    Space,
    candidate_spaces,
    points_in,
    table_kinds,
)

_MOST_LANDMARKS = 1280  # the dimension of a wide member, whose cost grows with its cube
_TRANSFORMERS = {"filter": FilterTransform(N_FILTERS), "shapelet": ShapeletTransform(N_SHAPELETS)}


class Training:
    """One fit's features, from which it fits the members.

    A filter, shapelet or kernel space has more dimensions than there are curves. Its member
    works in the span of a bounded number of them, the landmarks, so that time is linear.
    """

    def __init__(
        self,
        curves: Curves,
        grid: Floats,
        kinds: Collection[str],
        targets: Targets,
        groups: Ints | None,
        rng: np.random.Generator,
    ) -> None:
        self.curves, self.targets = curves, targets
        self.groups = targets.units
        units, interval = channel_units(curves), (float(grid[0]), float(grid[-1]))
        self.describer = Describer(interval, len(grid), units, table_kinds(kinds))
        self.spaces = candidate_spaces(len(grid), curves.n_channels, rng, kinds)
        self.landmarks = balanced_rows(targets.codes, _MOST_LANDMARKS, rng)
        self.seeds = dict(zip(_TRANSFORMERS, rng.integers(2**31, size=2).tolist(), strict=True))
        self.table = self.describer.fit_table(curves) if self.describer.table_kinds else None

    def fit_members(self, progress: bool) -> list[Member]:
        """A member for each of `spaces`. The wide kinds take turns, which bounds the memory."""
        members: dict[str, Member] = {}
        for kinds in (["filter"], ["shapelet"], ["kernel"], TABLE_KINDS):
            if spaces := [space for space in self.spaces if space.kind in kinds]:
                title = f"Fitting members ({', '.join(kinds)})" if progress else None
                members |= self._fit_together(spaces, title)
        return [members[space.name] for space in self.spaces]

    def _fit_together(self, spaces: list[Space], title: str | None) -> dict[str, Member]:
        spaces = sorted(spaces, key=lambda space: -len(space.columns))  # for an even finish
        kind = spaces[0].kind
        spans: list[Array] = []
        inputs: list[Any] = [self.table] * len(spaces)
        if kind in _TRANSFORMERS:
            inputs, spans = self._pattern_products(kind, spaces)
        elif kind == "kernel":
            inputs = [self._kernel_products(space) for space in spaces]
        fit = partial(_fit_in_space, self.targets, self.landmarks)
        members = map_tasks(fit, list(zip(spaces, inputs, strict=True)), progress=title)
        if spans:
            members = list(map(_on_features, members, spans))
        return {space.name: member for space, member in zip(spaces, members, strict=True)}

    def _pattern_products(self, kind: str, spaces: list[Space]) -> tuple[list[Array], list[Array]]:
        """For each space, all curves' inner products with the landmarks, and the landmarks."""
        describer, chosen = self.describer, self.curves[self.landmarks]
        grid = np.linspace(*describer.interval, describer.size)
        transformer = clone(_TRANSFORMERS[kind]).set_params(random_state=self.seeds[kind])
        describer.transformers[kind] = transformer.fit(
            Curves(grid[None], describer.values_at(chosen, grid))
        )
        block = describer.fit_patterns(kind, chosen, self._own(kind, self.landmarks))
        parts = [block.take(space.columns, axis=1) for space in spaces]
        del block

        def multiply(rows: Ints) -> Array:
            features = describer.patterns(kind, self.curves[rows], self._own(kind, rows))
            pairs = zip(spaces, parts, strict=True)
            return np.stack([features.take(s.columns, axis=1) @ part.T for s, part in pairs], 1)

        products = np.empty((len(self.curves), len(spaces), len(chosen)), np.float32)
        for i, part in enumerate(parts):
            products[self.landmarks, i] = part @ part.T
        if len(others := np.setdiff1d(np.arange(len(self.curves)), self.landmarks)):
            for wave in np.array_split(others, -(-len(others) // _MOST_LANDMARKS)):
                products[wave] = describer.in_batches(multiply, wave)
        return list(products.swapaxes(0, 1)), parts

    def _own(self, kind: str, rows: Ints) -> Any:
        """Which features of `rows` come from shapelets cut from their own group, if any can.

        Such a match would vouch for a curve that is left out, as it never does for a new one.
        """
        if kind != "shapelet":
            return None
        sources = self.landmarks[self.describer.transformers[kind].sources_]
        return self.groups[rows, None] == np.tile(self.groups[sources], 3)

    def _kernel_products(self, space: Space) -> Array:
        assert self.table is not None
        describer, points = self.describer, points_in(self.table, space.kind, space.columns)
        describer.fit_kernel(space.name, points[self.landmarks])
        return describer.in_batches(
            lambda part: describer.similarities(space.name, part).astype(np.float32), points
        )


def _on_features(member: Member, span: Array) -> Member:
    """A wide member with axes for the features, so that it needs the landmarks' `span` no more."""
    axes = np.ascontiguousarray((member.axes.T @ span.astype(np.float64)).T)
    return member._replace(location=np.zeros(len(axes)), axes=axes)


def _fit_in_space(targets: Targets, landmarks: Ints, task: tuple[Space, Any]) -> Member:
    space, features = task
    with single_threaded_blas():  # again, as this may be another process
        if space.kind in TABLE_KINDS:
            return fit_member(points_in(features, space.kind, space.columns), targets)
        return fit_wide_member(features, landmarks, targets)
