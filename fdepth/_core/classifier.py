"""The base of all classifiers."""

from typing import Any

from sklearn.base import ClassifierMixin

from fdepth._core.typing import Labels
from fdepth._labels.matching import in_row_order


class Classifier(ClassifierMixin):
    """scikit-learn's mixin, with labels that are matched to the samples by name as in ``fit``."""

    def score(self, X: Any, y: Labels, sample_weight: Labels | None = None) -> float:
        """Compute the share of correct predictions.

        Parameters
        ----------
        X : points, curves or depth space
            The samples, in any form that ``predict`` takes.
        y : array-like of shape (m,)
            Their true classes. If both `X` and `y` name the samples, they are matched by name.
        sample_weight : array-like of shape (m,), optional
            How much each sample counts.

        Returns
        -------
        float
            The accuracy.
        """
        weights = in_row_order(sample_weight, X, self, "sample_weight")
        return float(super().score(X, in_row_order(y, X, self, "y"), weights))
