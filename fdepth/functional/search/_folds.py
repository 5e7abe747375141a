"""A search's folds, and the general way to cross-validate any classifier on them."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any

import numpy as np

from fdepth._core.class_weights import class_weights
from fdepth._core.splits import Split, given_splits, groups_of, make_splits
from fdepth._core.typing import ClassWeight, Floats, Ints
from fdepth._core.warning import warn_user
from fdepth.functional.training._set import TrainingSet
from fdepth.separators._alpha_rules import whole_weights
from fdepth.separators._base import fit_classifier, predict_codes


class Folds:
    """The splits of the curves that a search compares, and what an error on each one weighs."""

    def __init__(
        self, training: TrainingSet, classifier: Any, cv: Any, class_weight: ClassWeight
    ) -> None:
        self.classifier, self.class_weight, self.seed = classifier, class_weight, training.seed
        self.classes, self.codes = training.classes, training.codes[training.rows]
        self.groups = groups_of(training.groups, training.rows)
        if isinstance(cv, Integral):
            self.splits = make_splits(cv, self.codes, self.seed, self.groups)
            if not self.splits and len(self.codes) > len(self.classes):
                warn_user(
                    "No group can be held out without losing a whole class, so the space is chosen "
                    "by the bound alone. Check that groups names the subjects, not the classes."
                )
        else:  # a user's splits number the rows as the user gave them
            splits = given_splits(cv, training.codes, training.groups)
            self.splits = _within(splits, training.rows, len(training.codes))
        weights = class_weights(class_weight, self.classes, np.bincount(self.codes))
        self.weights = whole_weights(weights, len(self.classes))[0][self.codes]
        self.tested_weight = sum(int(self.weights[test].sum()) for _, test in self.splits)

    def count_errors(self, task: tuple[Floats, Split]) -> int | Exception:
        """The weight of the errors on one split, or why the classifier refused it."""
        points, (train, test) = task
        try:
            predicted = self.predict(self.classifier, points, train, test, self.class_weight)
        except ValueError as error:  # many classifiers refuse some spaces, such as too wide ones
            return error
        return self.wrong(predicted, test)

    def wrong(self, predicted: Ints, test: Ints) -> int:
        """The weight of the wrong predictions. An ignored outsider is wrong in every class."""
        return int(self.weights[test] @ (predicted != self.codes[test]))

    def fit(self, classifier: Any, points: Floats, train: Ints, class_weight: ClassWeight) -> Any:
        """A copy of `classifier` fitted, without probabilities, to the classes in `train`."""
        present = np.flatnonzero(np.bincount(self.codes[train]))
        if isinstance(class_weight, Mapping) and len(present) < len(self.classes):
            labels = self.classes[present].tolist()
            class_weight = {label: class_weight.get(label, 1) for label in labels}
        return fit_classifier(
            classifier,
            points[train],
            self.classes[present],
            present.searchsorted(self.codes[train]),
            self.seed,
            class_weight=class_weight,
            groups=groups_of(self.groups, train),
            calibrate=False,
        )

    def predict(
        self, classifier: Any, points: Floats, train: Ints, test: Ints, class_weight: ClassWeight
    ) -> Ints:
        """The codes that a fit to `train` gives to `test`; -1 for an ignored outsider."""
        present = np.flatnonzero(np.bincount(self.codes[train]))  # a splitter may leave a class out
        fitted = self.fit(classifier, points, train, class_weight)
        predicted = predict_codes(fitted, points[test], self.classes[present])
        return np.where(predicted < 0, -1, present[predicted])


def _within(splits: list[Split], rows: Ints, n_rows: int) -> list[Split]:
    """The splits as positions among `rows`, without those that are left with an empty side."""
    places = np.full(n_rows, -1)
    places[rows] = np.arange(len(rows))
    moved = [(places[train], places[test]) for train, test in splits]
    kept = [(a[a >= 0], b[b >= 0]) for a, b in moved if a.max() >= 0 and b.max() >= 0]
    if not kept:
        raise ValueError(
            "Every split of cv trains or tests only on curves that the search leaves out, as "
            "trimmed or as beyond its sample. Pass a number of folds, or larger splits."
        )
    return kept
