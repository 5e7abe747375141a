"""The depth space: each point's depth in each class."""

from typing import Any, Self, cast

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike
from sklearn import get_config

from fdepth._core.base import Estimator, fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import lazy_on_dask
from fdepth._core.mixins import Transformer
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, CurvesLike, DepthLike, Floats, Labels, PointsLike, Seed
from fdepth._core.validation import (
    check_fitted,
    check_points,
    draw_seed,
    encode_labels,
)
from fdepth._core.warning import warn_user
from fdepth._labels.matching import in_row_order
from fdepth._labels.rows import by_rows, count_rows, sample_names
from fdepth.depth._any_depth import depths_of, fit_classes, takes_curves
from fdepth.depth._base import (
    TrainingSet,
    UnpooledSampleError,
)
from fdepth.depth._labelled import labelled_space
from fdepth.depth._names import make_depth
from fdepth.depth._scatter.covariance import SingularCovarianceError
from fdepth.depth._whitening import WhiteningDepth


class DepthSpace(Transformer, Estimator):
    r"""Map each point to its depths in the training classes.

    .. math:: z \mapsto \bigl(D(z \mid X_1), \dots, D(z \mid X_q)\bigr)

    With two classes this is the DD-plot.

    Parameters
    ----------
    depth : str or depth, default="mahalanobis"
        A name such as ``"halfspace"``, or any object with ``fit`` and ``transform``. With a
        depth of curves, the input is curves. If the depth needs a covariance and a class has a
        singular one, all classes use ``covariance="blended"``, with a warning if the depth was
        given as an object.
    random_state : int, RandomState or Generator, optional
        The seed for a depth that has no seed of its own.
    n_jobs : int, optional
        The most threads to use. By default all cores are used.

    Attributes
    ----------
    classes_ : ndarray of shape (q,)
        The labels of the classes, sorted.
    depths_ : list of q depths
        A copy of the depth for each class, fitted to that class.

    See Also
    --------
    depth_space : The depth space of the training sample, in one call.
    DDAlphaClassifier : A classifier that separates the classes in this space.
    fdepth.plot.dd_plot : Draw a depth space.

    Examples
    --------
    >>> from fdepth import DepthSpace
    >>> X, y = [[0], [1], [2], [4], [5], [6]], ["low"] * 3 + ["high"] * 3
    >>> space = DepthSpace("mahalanobis").fit(X, y).transform([[1], [4]])
    >>> space.dims
    ('sample', 'label')
    >>> space.sel(label="low").values
    array([1. , 0.1])
    """

    def __init__(
        self,
        depth: str | DepthLike = "mahalanobis",
        *,
        random_state: Seed = None,
        n_jobs: int | None = None,
    ) -> None:
        self.depth = depth
        self.random_state = random_state
        self.n_jobs = n_jobs

    @fit_guard
    def fit(self, X: PointsLike | CurvesLike, y: Labels) -> Self:
        """Fit the depth to each class.

        Parameters
        ----------
        X : array-like of shape (n, d), or curves
            The training points, or curves if the depth is one of curves.
        y : array-like of shape (n,)
            The class of each of them.

        Returns
        -------
        self
            The fitted transformer.
        """
        sample = (
            by_rows(X, self) if takes_curves(self.depth, X) else check_points(self, X, reset=True)
        )
        classes, codes = encode_labels(self, y, count_rows(sample), min_classes=1, X=X)
        return self._fit_checked(TrainingSet(sample, codes, classes))

    def transform(self, X: PointsLike | CurvesLike) -> xr.DataArray:
        """Compute each point's depth in each class.

        Parameters
        ----------
        X : array-like of shape (m, d), or curves
            The points or curves to place in the depth space.

        Returns
        -------
        DataArray with dims ("sample", "label")
            The depths, which are lazy if `X` is a Dask-backed DataArray. If ``set_output`` or
            scikit-learn's ``transform_output`` asks for a pandas or polars table, the result is
            that table, with a column for each class.
        """
        space = self._labelled(X)
        own_setting = getattr(self, "_sklearn_output_config", {})
        container = own_setting.get("transform", get_config()["transform_output"])
        if container == "default":
            return space
        # scikit-learn makes the table from what we return, and misreads a DataArray.
        table: Any = space.to_numpy()
        if container == "pandas":
            is_indexed = isinstance(X, pd.DataFrame | pd.Series) and len(X) == len(table)
            table = pd.DataFrame(table, cast(Any, X).index if is_indexed else space["sample"].data)
        return cast(xr.DataArray, table)

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> Array:
        """Name the columns that `transform` returns.

        Parameters
        ----------
        input_features : array-like of str, optional
            Ignored, because the names come from the classes.

        Returns
        -------
        ndarray of shape (q,)
            The name ``depth_<label>`` for each class.
        """
        check_fitted(self, "depths_")
        return np.asarray([f"depth_{label}" for label in self.classes_], dtype=object)

    @lazy_on_dask
    def _labelled(self, X: Any) -> xr.DataArray:
        """What `transform` returns by default, whatever output scikit-learn is set to."""
        check_fitted(self, "depths_")
        reader = self.depths_[0] if takes_curves(self.depth, X) else self
        X = by_rows(X, reader)
        checked = check_points(self, X, reset=False) if reader is self else X
        depths = self._transform_checked(checked)
        return labelled_space(depths, self.classes_, sample_names(X, reader), self._attrs())

    @fit_guard
    def _fit_checked(self, training: TrainingSet) -> Self:
        depth = make_depth(self.depth, draw_seed(self.random_state))
        with limit_threads(self.n_jobs), single_threaded_blas():
            try:
                self.depths_ = fit_classes(depth, training)
            except SingularCovarianceError as error:
                if not isinstance(depth, WhiteningDepth):
                    raise
                asked = depth.covariance
                self.depths_ = _fit_regularized(depth, training)
                if not isinstance(self.depth, str):
                    warn_user(
                        f"A class has a singular covariance, so all use covariance="
                        f"{depth.covariance!r} in place of {asked!r}. Ask for that, or for "
                        f"'shrunk', to silence this warning. Cause: {error}",
                        topic="singular class",
                    )
        self.classes_ = training.classes
        return self

    def _transform_checked(self, X: Any) -> Floats:
        space = np.empty((count_rows(X), len(self.depths_)))
        with limit_threads(self.n_jobs):
            for column, depth in enumerate(self.depths_):
                space[:, column] = depths_of(depth, X)
        return space

    def _attrs(self) -> dict[str, Any]:
        depth = self.depths_[0]
        settings = depth.get_params(deep=False) if hasattr(depth, "get_params") else {}
        settings.pop("n_jobs", None)
        if hasattr(depth, "method_"):
            settings["method"] = "/".join(dict.fromkeys(fit.method_ for fit in self.depths_))
        return settings | {"depth": type(depth).__name__}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags


def depth_space(
    X: PointsLike | CurvesLike,
    y: Labels,
    depth: str | DepthLike = "mahalanobis",
    *,
    random_state: Seed = None,
    n_jobs: int | None = None,
) -> xr.DataArray:
    """Compute the depth of each member of a labelled sample in each of its classes.

    Parameters
    ----------
    X : array-like of shape (n, d), or curves
        The points, or curves if the depth is one of curves.
    y : array-like of shape (n,)
        The class of each of them.
    depth : str or depth, default="mahalanobis"
        The name of a depth, or any object with ``fit`` and ``transform``.
    random_state : int, RandomState or Generator, optional
        The seed for a depth that has no seed of its own.
    n_jobs : int, optional
        The most threads to use. By default all cores are used.

    Returns
    -------
    DataArray with dims ("sample", "label")
        The depths. The coordinate ``target`` holds `y`.

    See Also
    --------
    DepthSpace : The same as a transformer, which also places new points.
    fdepth.plot.dd_plot : Draw a depth space.

    Examples
    --------
    >>> from fdepth import depth_space
    >>> space = depth_space([[0], [1], [2], [4], [5], [6]], [0, 0, 0, 1, 1, 1])
    >>> space.groupby("target").mean().values.round(2)
    array([[0.67, 0.07],
           [0.07, 0.67]])
    """
    fitted = DepthSpace(depth, random_state=random_state, n_jobs=n_jobs).fit(X, y)
    target = np.ravel(in_row_order(y, X, fitted, "y"))
    return fitted._labelled(X).assign_coords(target=("sample", target))


def _fit_regularized(depth: WhiteningDepth, training: TrainingSet) -> list[Any]:
    """Fit with a covariance that cannot be singular, and leave its name in `depth`."""
    try:
        depth.covariance = "blended"
        return fit_classes(depth, training)
    except UnpooledSampleError:
        depth.covariance = "shrunk"
        return fit_classes(depth, training)
