"""Fitting a member in every space, on a sample of curves that fits in memory."""

from collections.abc import Collection
from functools import partial
from typing import Any

import numpy as np
from sklearn.base import clone

from fdepth._core.batches import batches
from fdepth._core.blas import single_threaded_blas
from fdepth._core.parallel import for_blocks
from fdepth._core.sampling import balanced_rows
from fdepth._core.tasks import map_tasks
from fdepth._core.typing import Array, Floats, Ints
from fdepth._kernels.sliding import BANK
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._filters import FilterTransform
from fdepth.functional.discretizers._shapelets import ShapeletTransform
from fdepth.functional.ensemble._covariance import fit_unmixers
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._held_out import Targets
from fdepth.functional.ensemble._members import (
    SHRINKAGES,
    WIDE_SHRINKAGES,
    Member,
    fit_member,
    fit_wide_member,
)
from fdepth.functional.ensemble._spaces import (
    N_FILTERS,
    N_SHAPELETS,
    PATTERN_KINDS,
    TABLE_KINDS,
    Space,
    candidate_spaces,
    points_in,
)
from fdepth.functional.ensemble._words import N_WORD_FEATURES, fit_words

_MOST_LANDMARKS = 1280  # the dimension of a wide member, whose cost grows with its cube
_ALL_LANDMARKS = 1.6  # up to so many times as many curves, a member of them all costs less
_MOST_UNMIXED = 256  # curves from which the covariance members' sources are found
_TRANSFORMERS = {"filter": FilterTransform(N_FILTERS), "shapelet": ShapeletTransform(N_SHAPELETS)}


class Training:
    """The features of one form of the curves, from which it fits the members.

    A filter, shapelet, word or kernel space has more dimensions than there are curves. Its member
    works in the span of a bounded number of them, the landmarks, so that time is linear.
    """

    def __init__(
        self,
        curves: Curves,
        describer: Describer,
        kinds: Collection[str],
        targets: Targets,
        rng: np.random.Generator,
    ) -> None:
        self.curves, self.describer, self.targets = curves, describer, targets
        has_duration = describer.step is not None
        spaces = candidate_spaces(describer.size, curves.n_channels, rng, kinds, has_duration)
        self.spaces = [space._replace(name=space.name + describer.suffix) for space in spaces]
        takes_all = len(curves) <= _ALL_LANDMARKS * _MOST_LANDMARKS and not targets.groups
        count = len(curves) if takes_all else _MOST_LANDMARKS
        self.landmarks = balanced_rows(targets.codes, count, rng)
        self.seeds = {kind: int(rng.integers(2**31)) for kind in PATTERN_KINDS}
        self.table = self._fit_table(rng) if describer.table_kinds else None

    def fit_members(self, progress: bool) -> list[Member]:
        """A member for each of `spaces`. The widest kinds take turns, which bounds the memory."""
        members: dict[str, Member] = {}
        for kinds in (["filter"], ["shapelet"], ["word", "kernel", *TABLE_KINDS]):
            if spaces := [space for space in self.spaces if space.kind in kinds]:
                present = dict.fromkeys(space.kind for space in spaces)
                title = f"Fitting members ({', '.join(present)})" if progress else None
                members |= self._fit_together(spaces, title)
        return [members[space.name] for space in self.spaces]

    def _fit_table(self, rng: np.random.Generator) -> Floats:
        """The table, which with many channels keeps only the columns that some space has drawn."""
        describer = self.describer
        if "covariance" in describer.table_kinds:
            rows = balanced_rows(self.targets.codes, _MOST_UNMIXED, rng)
            describer.unmixers = fit_unmixers(describer.even(self.curves[rows]))
        readers = [i for i, space in enumerate(self.spaces) if space.kind not in PATTERN_KINDS]
        used = np.unique(np.concatenate([self.spaces[i].columns for i in readers]))
        if len(used) <= used[-1]:
            describer.table_columns = used
            for i in readers:
                columns = np.searchsorted(used, self.spaces[i].columns)
                self.spaces[i] = self.spaces[i]._replace(columns=columns)
        return describer.fit_table(self.curves)

    def _fit_together(self, spaces: list[Space], title: str | None) -> dict[str, Member]:
        """Of the `PATTERN_KINDS`, at most one may be among the `spaces`."""
        spaces = sorted(spaces, key=lambda space: -len(space.columns))  # for an even finish
        patterns = [space for space in spaces if space.kind in PATTERN_KINDS]
        others = [space for space in spaces if space.kind not in PATTERN_KINDS]
        products, spans = self._pattern_products(patterns) if patterns else ([], [])
        tasks: list[tuple[Space, Any]] = list(zip(patterns, products, strict=True))
        tasks += [(one, self._kernel_products(one)) for one in others if one.kind == "kernel"]
        tasks += [(one, self.table) for one in others if one.kind != "kernel"]
        fit = partial(_fit_in_space, self.targets, self.landmarks)
        members = map_tasks(fit, tasks, progress=title)
        members[: len(spans)] = map(_on_features, members, spans)
        return {space.name: member for (space, _), member in zip(tasks, members, strict=True)}

    def _pattern_products(self, spaces: list[Space]) -> tuple[list[Array], list[Array]]:
        """For each space, all curves' inner products with the landmarks, and the landmarks."""
        describer, kind, chosen = self.describer, spaces[0].kind, self.curves[self.landmarks]
        describer.transformers[kind] = self._fit_patterns(kind, describer.even(chosen))
        units, sources = self.targets.units, self._sources(kind)

        def split(block: Array, rows: Ints) -> list[Array]:
            if kind == "shapelet":
                block[units[rows, None] == sources] = 0
            return [_columns(block, space.columns) for space in spaces]

        def multiply(rows: Ints) -> Array:
            pairs = zip(
                split(describer.patterns(kind, self.curves[rows]), rows), parts, strict=True
            )
            return np.stack([points @ part.T for points, part in pairs], 1)

        def square(i: int, _: int) -> None:
            products[i, self.landmarks] = parts[i] @ parts[i].T

        block = describer.fit_patterns(kind, chosen, units[self.landmarks], sources)
        parts = split(block, self.landmarks)
        del block
        products = np.empty((len(spaces), len(self.curves), len(chosen)), np.float32)
        for_blocks(square, len(spaces), 1e-7 * len(chosen) ** 2, max_items=1)
        others = np.setdiff1d(np.arange(len(self.curves)), self.landmarks)
        for wave in batches(len(others), _MOST_LANDMARKS):
            products[:, others[wave]] = describer.in_batches(multiply, others[wave]).swapaxes(0, 1)
        return list(products), parts

    def _fit_patterns(self, kind: str, values: Floats) -> Any:
        describer, seed = self.describer, self.seeds[kind]
        if kind == "word":
            return fit_words(values, np.random.default_rng(seed))
        grid = np.linspace(*describer.interval, describer.size)
        transformer = clone(_TRANSFORMERS[kind]).set_params(random_state=seed)
        return transformer.fit(Curves(grid[None], values * describer.units))

    def _sources(self, kind: str) -> Ints:
        """For each feature, the unit of the curve from which its shapelet was cut, or else -1.

        A match would vouch for a curve that is left out, as it never does for a new one.
        """
        if kind != "shapelet":
            return np.full(4 * N_FILTERS if kind == "filter" else N_WORD_FEATURES, -1)
        rows = self.landmarks[self.describer.transformers[kind].sources_]
        return np.tile(self.targets.units[rows], 3)

    def _kernel_products(self, space: Space) -> Array:
        assert self.table is not None
        describer, points = self.describer, points_in(self.table, space.kind, space.columns)
        describer.fit_kernel(space.name, points[self.landmarks])
        return describer.in_batches(
            lambda part: describer.similarities(space.name, part).astype(np.float32), points
        )


def _columns(block: Array, columns: Ints) -> Array:
    """Ascending columns in whole banks, which are quick to copy; a view if they come first."""
    if columns[-1] < len(columns):
        return block[:, : len(columns)]
    banks = block.reshape(len(block), -1, BANK).take(columns[::BANK] // BANK, axis=1)
    return banks.reshape(len(block), -1)


def _on_features(member: Member, span: Array) -> Member:
    """A wide member with axes for the features, so that it needs the landmarks' `span` no more."""
    parts = batches(span.shape[1], 256)
    axes = np.hstack([member.axes.T @ span[:, part].astype(np.float64) for part in parts]).T
    return member._replace(location=np.zeros(len(axes)), axes=axes)


def _fit_in_space(targets: Targets, landmarks: Ints, task: tuple[Space, Any]) -> Member:
    space, features = task
    with single_threaded_blas():  # again, as this may be another process
        if space.kind in TABLE_KINDS:
            # Quantiles are noisy, and never gain by the least shrinkages, as smooth spectra do.
            shrinkages = WIDE_SHRINKAGES if space.kind == "quantile" else SHRINKAGES
            return fit_member(points_in(features, space.kind, space.columns), targets, shrinkages)
        return fit_wide_member(features, landmarks, targets)
