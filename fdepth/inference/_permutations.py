"""Which curves may swap their labels, and how far the classes' means then lie apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from fdepth._core.typing import Bools, Floats, Ints

_BLOCK_VALUES = 2**18  # the statistics, or the labels, that are held at once


@dataclass(frozen=True)
class Units:
    """The rows whose labels are permuted: `values` (m, columns), each only within its stratum.

    `left_out` are the classes of the subjects that have nobody to swap with.
    """

    values: Floats
    codes: Ints
    strata: Ints
    left_out: Ints

    @classmethod
    def of(cls, values: Floats, codes: Ints, groups: Ints | None) -> Self:
        """A subject with several classes is a stratum. The others' mean curves form one more."""
        if groups is None:
            return cls(values, codes, np.zeros_like(codes), codes[:0])
        is_mixed = _has_several_classes(codes, groups)
        means = pd.DataFrame(values[~is_mixed]).groupby(groups[~is_mixed]).mean().to_numpy()
        firsts = np.unique(groups[~is_mixed], return_index=True)[1]
        values = np.vstack([means, values[is_mixed]])
        codes = np.append(codes[~is_mixed][firsts], codes[is_mixed])
        strata = np.append(np.zeros_like(firsts), groups[is_mixed] + 1)
        can_swap = _has_several_classes(codes, strata)
        rows = np.flatnonzero(can_swap)[np.argsort(strata[can_swap], kind="stable")]
        return cls(values[rows], codes[rows], strata[rows], codes[~can_swap])

    def shuffles(self, count: int, seed: int) -> Iterator[Ints]:
        """`count` random labellings, in blocks with one in each row."""
        rng, size = np.random.default_rng(seed), max(1, _BLOCK_VALUES // max(self.values.shape))
        for start in range(0, count, size):
            keys = self.strata + rng.random((min(size, count - start), len(self.codes))) / 2
            yield self.codes[np.argsort(keys, axis=1)]


def _has_several_classes(codes: Ints, groups: Ints) -> Bools:
    return pd.Series(codes).groupby(groups).transform("nunique").to_numpy() > 1


class Contrasts:
    """Welch's statistic of one class against all others, in each column and for any labelling.

    It is given as about the normal deviate that is as rare, sqrt(df * log(1 + t**2 / df)), so that
    small classes and thinly observed arguments raise no more alarms than others.

    Values are taken from their stratum's mean, and rounded just enough for all sums to be exact.
    Equal labellings then tie exactly, however BLAS orders its additions.
    """

    def __init__(self, units: Units) -> None:
        self.strata, self.observed = units.strata, 1.0 * ~np.isnan(units.values)
        # Less one of its own values, a constant is exactly zero, which less its mean it is not.
        table = pd.DataFrame(units.values)
        table -= table.groupby(self.strata).transform("first")
        centred = (table - table.groupby(self.strata).transform("mean")).fillna(0).to_numpy()
        self.unit = np.where(centred.any(axis=0), np.abs(centred).max(axis=0), 1)
        scaled, steps = centred / self.unit, 2.0 ** (52 - len(centred).bit_length())
        self.powers = [np.rint(power * steps) / steps for power in (scaled, scaled**2)]
        self.totals = [table.sum(axis=0) for table in (self.observed, *self.powers)]
        self.is_complete = bool(self.observed.all())

    def statistics(self, members: Floats) -> Floats:
        """For each row of 0 and 1 that marks a class, the statistics; 0 where there is none."""
        gap, variance, df = self._welch(members)
        return np.sqrt(np.fmax(df * np.log1p(gap**2 / (variance * df)), 0))

    def differences(self, members: Floats, critical: float) -> tuple[Floats, Floats]:
        """One class's difference from the others, and the one whose statistic would be `critical`.

        Within strata that hold the classes in unequal shares, a part of the difference went into
        the strata's means. It is given back here, as in a regression with a level per stratum.
        """
        gap, variance, df = (part[0] for part in self._welch(members[None]))
        margin = np.nan_to_num(np.sqrt(variance * df * np.expm1(critical**2 / df)))
        inside, everyone = (
            pd.DataFrame(table).groupby(self.strata).sum().to_numpy()
            for table in (self.observed * members[:, None], self.observed)
        )
        pooled = _weight(inside.sum(axis=0), everyone.sum(axis=0))
        within = _weight(inside, everyone).sum(axis=0)
        factor = self.unit * pooled / np.where(within > 0, within, np.nan)
        return gap * factor, margin * factor

    def _welch(self, members: Floats) -> tuple[Floats, Floats, Floats]:
        """The gap between the means, its variance unless that is 0, and the degrees of freedom."""
        counts = members.sum(axis=1, keepdims=True) if self.is_complete else members @ self.observed
        inside = [counts, *(members @ power for power in self.powers)]
        outside = [total - part for total, part in zip(self.totals, inside, strict=True)]
        # One more reading with the variance of all steadies a small class, or one full of ties.
        prior = self.totals[2] / np.maximum(self.totals[0], 1)
        means, variances, doubts = [], [], []
        for count, total, squares in (inside, outside):
            size = np.where(count > 0, count, np.nan)
            means.append(total / size)
            variances.append((squares - total * means[-1] + prior) / size**2)
            doubts.append(variances[-1] ** 2 / size)
        variance = np.where(prior > 0, variances[0] + variances[1], np.nan)
        return means[0] - means[1], variance, variance**2 / (doubts[0] + doubts[1])


def _weight(inside: Floats, everyone: Floats) -> Floats:
    return inside * (everyone - inside) / np.maximum(everyone, 1)
