"""What a fitted ensemble says about curves."""

from dataclasses import dataclass

import numpy as np

from fdepth._core.typing import Floats, Ints
from fdepth._kernels.members import center_distances
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._sliding import writable
from fdepth.functional.ensemble._describer import Describer
from fdepth.functional.ensemble._members import class_probabilities
from fdepth.functional.ensemble._weights import sharpen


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

    def distances(self, describer: Describer, curves: Curves) -> Floats:
        """Squared Mahalanobis distances, (n, members, classes), rounded alike in any batch."""
        read = describer.reader(curves, self.kinds)
        found = np.empty((len(self.names), len(curves), len(self.priors)))
        for i, out in enumerate(found):
            block, columns = read(self.names[i], self.kinds[i], self.columns[i])
            member = columns, self.locations[i], self.axes[i].T, self.centers[i]
            center_distances(block, *map(writable, member), out)
        return np.ascontiguousarray(found.swapaxes(0, 1))

    def depths(self, distances: Floats) -> Floats:
        return 1 / (1 + distances)

    def probabilities(self, distances: Floats) -> Floats:
        votes = class_probabilities(distances, self.priors, axis=2)
        return sharpen(self._average(votes), self.power)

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
