"""What all classifiers of curves share: how they get their training curves, and later ones."""

import abc
from typing import Any

from fdepth._core.mixins import Classifier
from fdepth._core.validation import check_flag
from fdepth.functional.curves._base import CurveEstimator
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.training._set import TrainingSet


class CurveClassifier(Classifier, CurveEstimator, abc.ABC):
    """A classifier that learns from a `TrainingSet`."""

    __metadata_request__fit = {"groups": True}  # noqa: RUF012  (as scikit-learn's group splitters)

    trim: bool

    @abc.abstractmethod
    def _capacity(self, n_points: int, n_channels: int, is_lazy: bool) -> int | None:
        """How many training curves of this size it holds in memory; None for all."""

    def _training_set(self, X: Any, y: Any, groups: Any, seed: int) -> TrainingSet:
        """Read the input of ``fit``, and record ``classes_`` and ``trimmed_``."""
        check_flag("trim", self.trim)
        training = TrainingSet(self, X, y, groups, seed)
        if self.trim:
            training.trim()
        self.classes_, self.trimmed_ = training.classes, training.named(~training.kept)
        return training

    def _read(self, X: Any) -> Curves:
        """The curves of a later call."""
        return check_curves(self, X, reset=False)
