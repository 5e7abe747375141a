"""What a fitted ensemble says about curves."""

from dataclasses import dataclass

import numpy as np

from fdepth._core.typing import Bools, Floats, Ints
from fdepth._kernels.members import center_distances
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._sliding import writable
from fdepth.functional.ensemble._channels import only_channels
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._members import class_probabilities


@dataclass
class Vote:
    """The members that have a say, the weightiest first. An estimator stores ``vars(vote)``."""

    names: list[str]
    kinds: list[str]
    columns: list[Ints]
    locations: list[Floats]
    axes: list[Floats]  # in Fortran's order, in which the kernel takes them without a copy
    centers: list[Floats]
    shrinkages: list[float]
    errors: list[float]
    weights: Floats
    priors: Floats
    power: float
    forms: list[int]  # each member's describer
    trust: float = 1.0
    channels: Bools | None = None  # those that the members read, if not all

    def distances(self, describers: list[Describer], curves: Curves) -> Floats:
        """Squared Mahalanobis distances, (n, members, classes), rounded alike in any batch."""
        curves, pairs = (
            only_channels(curves, self.channels),
            set(zip(self.forms, self.kinds, strict=True)),
        )
        readers = {
            form: describers[form].reader(curves, [kind for own, kind in pairs if own == form])
            for form in set(self.forms)
        }
        found = np.empty((len(self.names), len(curves), len(self.priors)))
        for i, out in enumerate(found):
            block, columns = readers[self.forms[i]](self.names[i], self.kinds[i], self.columns[i])
            location, axes = writable(self.locations[i]), writable(self.axes[i].T)
            center_distances(
                block, writable(columns), location, axes, writable(self.centers[i]), out
            )
        return np.ascontiguousarray(found.swapaxes(0, 1))

    def depths(self, distances: Floats) -> Floats:
        return 1 / (1 + distances)

    def probabilities(self, distances: Floats) -> Floats:
        votes = class_probabilities(distances, self.priors, axis=2)
        trusted = self._average(votes) ** (self.power * self.trust)
        trusted *= self.priors ** (1 - self.trust)
        return trusted / trusted.sum(axis=1, keepdims=True)

    def pooled_depths(self, distances: Floats) -> Floats:
        """The members' mean greatest depth for the winner, and less for the others by the odds."""
        greatest = self._average(self.depths(distances).max(axis=2, keepdims=True))
        probabilities = self.probabilities(distances)
        with np.errstate(divide="ignore"):
            log_odds = np.log(probabilities.max(axis=1, keepdims=True)) - np.log(probabilities)
        depths = greatest / (1 + 2 * greatest * log_odds)
        # For a very far curve, rounding would make all depths equal.
        return np.where(log_odds > 0, np.minimum(depths, np.nextafter(greatest, 0)), greatest)

    def _average(self, values: Floats) -> Floats:
        # A running sum adds in one order, whatever the shape.
        return np.cumsum(self.weights[:, None] * values, axis=1)[:, -1]
