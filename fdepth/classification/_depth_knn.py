"""Nearest neighbours, with nearness defined by a depth."""

import numpy as np
import xarray as xr

from fdepth._core.chunked import lazy_on_dask
from fdepth._core.estimators import fresh_copy, is_stock
from fdepth._core.typing import ClassWeight, DepthLike, Floats, Ints, PointsLike, Seed
from fdepth._core.validation import (
    check_fitted,
    check_points,
    draw_seed,
    kernel_ready,
)
from fdepth._labels.rows import sample_names
from fdepth.depth._any_depth import depths_of
from fdepth.depth._base import TrainingSet
from fdepth.depth._labelled import labelled_space
from fdepth.depth._mahalanobis import MahalanobisDepth
from fdepth.depth._names import make_depth
from fdepth.depth._scatter.covariance import independent_columns
from fdepth.depth._scatter.rounding import invertible_whitener
from fdepth.depth._space import DepthSpace
from fdepth.separators._neighbors import NeighborClassifier

_STACKED_VALUES = 2**21


class DepthKNNClassifier(NeighborClassifier):
    r"""Vote among nearest neighbours that are found by depth, and so are affine invariant.

    To classify :math:`z`, the training points :math:`x_i` are joined by their reflections
    :math:`2z - x_i`. The k training points deepest in that sample vote. Equally deep points
    are ordered by their Mahalanobis distance from :math:`z`, and a tied vote goes to the larger
    class. Each prediction costs n depths in a sample of 2n.

    Parameters
    ----------
    depth : str or depth, default="mahalanobis"
        A name such as ``"halfspace"``, or any object with ``fit`` and ``transform``.
    n_neighbors : int, optional
        A fixed k. By default, the smallest k with the least leave-one-out error, which is
        measured on at most 2,000 of the points. Given ``groups``, whole groups are left out.
    max_neighbors : int, optional
        The largest k tried; by default 4√n, and at most 200.
    random_state : int, RandomState or Generator, optional
        Seeds a depth that has no seed of its own.
    class_weight : "balanced" or dict, optional
        How much a training point of each class counts, by label. With ``"balanced"``, all
        classes count equally, however rare.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    classes_ : ndarray of shape (q,)
        The labels, sorted.
    n_neighbors_ : int
        The k in use.
    loo_errors_ : ndarray
        The leave-one-out error for k = 1, 2, ..., if k was chosen.

    See Also
    --------
    AffineKNNClassifier : A quicker affine-invariant vote, by one distance for all points.

    References
    ----------
    Paindaveine, D. and Van Bever, G. (2015). Nonparametrically consistent depth-based
    classifiers. Bernoulli 21, 62–82.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from fdepth import DepthKNNClassifier
    >>> X, y = load_iris(return_X_y=True)
    >>> DepthKNNClassifier().fit(X, y).predict([[5.0, 3.4, 1.5, 0.2]])
    array([0])
    """

    def __init__(
        self,
        depth: str | DepthLike = "mahalanobis",
        n_neighbors: int | None = None,
        max_neighbors: int | None = None,
        random_state: Seed = None,
        *,
        class_weight: ClassWeight = None,
        n_jobs: int | None = None,
    ) -> None:
        self.depth = depth
        self.n_neighbors = n_neighbors
        self.max_neighbors = max_neighbors
        self.random_state = random_state
        self.class_weight = class_weight
        self.n_jobs = n_jobs

    @lazy_on_dask
    def depth_space(self, X: PointsLike) -> xr.DataArray:
        """Compute each point's depth in each class, for inspection: the vote does not use it.

        Parameters
        ----------
        X : array-like of shape (m, d)
            The points. A Dask-backed DataArray gives a lazy result.

        Returns
        -------
        DataArray
            The depths, with dims ("sample", "label").
        """
        check_fitted(self, "n_neighbors_")
        space = DepthSpace(self.depth, random_state=self._seed_, n_jobs=self.n_jobs)
        space._fit_checked(TrainingSet(self._points_, self._codes_, self.classes_))
        points = check_points(self, X, reset=False)
        depths = space._transform_checked(kernel_ready(points[:, self._columns_]))
        return labelled_space(depths, self.classes_, sample_names(X, self), space._attrs())

    def _index(self, points: Floats) -> None:
        self._seed_ = draw_seed(self.random_state)
        self._depth_ = make_depth(self.depth, self._seed_)
        self._columns_ = independent_columns(points)
        self._points_ = kernel_ready(points[:, self._columns_])
        self._whitener_ = invertible_whitener(self._points_[None])[0][0]

    def _nearest(self, points: Floats, k: int) -> Ints:
        rows = np.broadcast_to(np.arange(len(self._points_)), (len(points), len(self._points_)))
        return self._deepest(points[:, self._columns_], rows, k)

    def _nearest_others(self, rows: Ints, k: int, groups: Ints) -> Ints:
        nearest = np.empty((len(rows), k), np.int64)
        sizes = np.bincount(groups)[groups[rows]]
        for size in np.unique(sizes):  # samples of one size can be stacked
            alike = rows[sizes == size]
            others = np.nonzero(groups != groups[alike, None])[1].reshape(len(alike), -1)
            nearest[sizes == size] = self._deepest(self._points_[alike], others, k)
        return nearest

    def _deepest(self, centers: Floats, rows: Ints, k: int) -> Ints:
        """For each centre, the k of its training `rows` that are deepest around it."""
        deepest = np.empty((len(centers), k), np.int64)
        size = max(1, _STACKED_VALUES // self._points_.size)
        for block in (slice(start, start + size) for start in range(0, len(centers), size)):
            samples, around = self._points_[rows[block]], centers[block, None]
            depths = self._depths(samples, np.concatenate([samples, 2 * around - samples], axis=1))
            distances = (((samples - around) @ self._whitener_) ** 2).sum(axis=2)
            order = np.lexsort((distances, -depths))[:, :k]
            deepest[block] = np.take_along_axis(rows[block], order, axis=1)
        return deepest

    def _depths(self, samples: Floats, symmetric: Floats) -> Floats:
        # Other depths settle a bandwidth or a method for a whole stack, and so for the batch.
        if is_stock(self._depth_, MahalanobisDepth):
            depth = fresh_copy(self._depth_)._fit_checked(symmetric.swapaxes(0, 1), None)
            return depth._transform_checked(samples.swapaxes(0, 1)).T
        depths = np.empty(samples.shape[:2])
        for row, sample in enumerate(symmetric):
            depth = fresh_copy(self._depth_)
            depth.fit(sample)
            depths[row] = depths_of(depth, kernel_ready(samples[row]))
        return depths

    def _seconds_per_point(self) -> float:
        return 2e-7 * self._points_.size
