"""scikit-learn's mixins, made to notice labels that name the samples in another order."""

from sklearn.base import ClassifierMixin, TransformerMixin

from fdepth._core.typing import CurvesLike, Labels
from fdepth._labels.matching import in_row_order


class Classifier(ClassifierMixin):
    """A classifier whose ``score`` matches labels to samples by name, as its ``fit`` does."""

    def score(self, X: CurvesLike, y: Labels, sample_weight: Labels | None = None) -> float:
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


class Transformer(TransformerMixin):
    """A transformer that does not let a pipeline pair its result with the wrong labels."""

    def fit_transform(
        self, X: CurvesLike, y: Labels | None = None, **fit_params: object
    ) -> CurvesLike:
        """Fit to a sample, and transform it.

        Parameters
        ----------
        X : points or curves
            The sample, in any form that ``fit`` takes.
        y : array-like of shape (n,), optional
            The classes. If both `X` and `y` name the samples, they must do so in the same order,
            because the next step of a pipeline may not see the names.
        **fit_params
            Passed on to ``fit``.

        Returns
        -------
        array-like or curves
            What ``transform`` gives for `X`.
        """
        in_row_order(y, X, self, "y", may_reorder=False)
        return super().fit_transform(X, y, **fit_params)
