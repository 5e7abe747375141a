"""The one internal form of a set of curves."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Array, Bools, Floats
from fdepth._core.validation import kernel_ready
from fdepth._kernels import interpolate as kernels

_ROUNDING = 1e-9  # of the interval


@dataclass(frozen=True)
class Curves:
    """Piecewise linear curves, constant beyond their ends.

    `values` is (n, T, p) with NaN where nothing was observed; every curve has a value in each of
    its p channels. `arguments` ascends, and is (1, T) for a shared grid or else (n, T), padded
    with NaN. `names` are the curves' and `channels` the channels' own, if they have any.
    `listing` holds the arguments in the order of the input, if that was not ascending.
    """

    arguments: Floats
    values: Floats
    names: Array | None = None
    channels: list[Any] | None = None
    listing: Floats | None = None

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Any) -> Self:
        return replace(
            self,
            arguments=self.arguments[rows] if len(self.arguments) > 1 else self.arguments,
            values=self.values[rows],
            names=None if self.names is None else self.names[rows],
        )

    def label(self, row: Any) -> Any:
        """What to call a curve, or several: by name, or else by row."""
        return row if self.names is None else self.names[row]

    @property
    def n_channels(self) -> int:
        return self.values.shape[2]

    @cached_property
    def is_complete(self) -> bool:
        """Whether all curves have all their values, on one grid."""
        return len(self.arguments) == 1 and not np.isnan(self.values).any()

    def spans(self) -> tuple[Floats, Floats]:
        """The first and the last argument observed, each (n, p); NaN for an empty channel."""
        if self.is_complete:
            shape = len(self), self.n_channels
            return np.full(shape, self.arguments[0, 0]), np.full(shape, self.arguments[0, -1])
        arguments = np.where(np.isnan(self.values), np.nan, self.arguments[..., None])
        return np.fmin.reduce(arguments, axis=1), np.fmax.reduce(arguments, axis=1)

    def reaches(self, at: Floats) -> Bools:
        """Which ascending arguments lie between each channel's ends, (n, len(at), p)."""
        firsts, lasts = (ends[:, None] for ends in self.spans())
        slack = _ROUNDING * (at[-1] - at[0])
        return (firsts - slack <= at[:, None]) & (at[:, None] <= lasts + slack)

    def observed_arguments(self) -> Floats:
        """The distinct arguments at which something was observed, in ascending order."""
        observed = ~np.isnan(self.values).all(axis=2)
        if len(self.arguments) == 1:
            return self.arguments[0, observed.any(axis=0)]
        return np.unique(self.arguments[observed])

    def common_grid(self) -> Floats:
        """The arguments at which something was observed.

        Where curves have too many different ones, an even grid as fine as the longest curve.
        """
        union, longest = self.observed_arguments(), max(2, self.values.shape[1])
        return union if len(union) <= 2 * longest else np.linspace(union[0], union[-1], longest)

    def values_at(self, at: Floats) -> Floats:
        """The curves at ascending arguments, (n, len(at), p)."""
        return self._evaluate(at, kernels.VALUE)

    def slopes_at(self, at: Floats) -> Floats:
        """The curves' slopes at ascending arguments; at a knot, the slope to its right."""
        return self._evaluate(at, kernels.SLOPE)

    def integrals_to(self, at: Floats) -> Floats:
        """Antiderivatives, at ascending arguments, of the curves less their values at ``at[0]``."""
        return self._evaluate(at, kernels.INTEGRAL)

    def _evaluate(self, at: Floats, what: int) -> Floats:
        at = kernel_ready(at)
        arguments, values = kernel_ready(self.arguments), kernel_ready(self.values)
        out = np.empty((len(self), len(at), self.n_channels))
        for_blocks(
            lambda start, stop: kernels.interpolate(arguments, values, at, what, start, stop, out),
            len(self),
            4e-9 * self.n_channels * (values.shape[1] + len(at)),
        )
        return out
