"""The median by depth: a sample's deepest point, or its deepest curve."""

from typing import overload

import numpy as np
from skfda.representation import FData, FDataGrid

from fdepth._core.typing import CurvesLike, DepthLike, Floats, FunctionalData, PointsLike, Seed
from fdepth._core.validation import check_points, draw_seed
from fdepth.depth._any_depth import depths_of, takes_curves
from fdepth.depth._base import MultivariateDepth
from fdepth.depth._median import deepest_point
from fdepth.depth._names import make_depth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import as_curves, looks_like_curves, warn_if_panel
from fdepth.functional.depth._integrated import IntegratedDepth


@overload
def depth_median(
    X: FunctionalData, depth: str | DepthLike = ..., *, random_state: Seed = ...
) -> FData: ...


@overload
def depth_median(
    X: PointsLike, depth: str | DepthLike = ..., *, random_state: Seed = ...
) -> Floats | FDataGrid: ...


def depth_median(
    X: PointsLike | CurvesLike, depth: str | DepthLike = "halfspace", *, random_state: Seed = 0
) -> Floats | FData:
    """Find the deepest point of a sample of points, or the deepest of a sample of curves.

    For halfspace depth on a line or in the plane the result is exact: it is the centre of gravity
    of the deepest region, known as the Tukey median. Zonoid and expectile depth peak at the mean,
    and Mahalanobis depth at its estimate of location. In all other cases a random search finds a
    deep point, which need not be the very deepest.

    Parameters
    ----------
    X : array-like of shape (n, d), or curves
        The sample. A plain table is read as points, unless `depth` is a depth of curves.
    depth : str or depth, default="halfspace"
        The name of a depth, or any object with ``fit`` and ``transform``. For curves, a depth of
        points is averaged over the argument, as in :class:`IntegratedDepth`.
    random_state : int, RandomState, Generator or None, default=0
        The seed for the search, and for a depth that has no seed of its own.

    Returns
    -------
    ndarray of shape (d,), or one curve
        For points, the median, which is usually not one of the sample's points. For curves, the
        deepest one of the sample, or the first of those that tie. It keeps its name, and is an
        FDataGrid unless `X` is another of scikit-fda's types.

    See Also
    --------
    depth_region : All points of the plane that reach a given depth.
    fdepth.plot.bagplot : Draw the median with the central half of the sample.

    References
    ----------
    Rousseeuw, P. J. and Ruts, I. (1998). Constructing the bivariate Tukey median. Statistica
    Sinica 8, 827–839.

    Examples
    --------
    >>> from fdepth import datasets, depth_median
    >>> depth_median([[0, 0], [0, 2], [2, 0], [2, 2], [1, 1], [900, 900]])
    array([1., 1.])
    >>> len(depth_median(datasets.load_growth().data))
    1
    """
    seed = draw_seed(random_state)
    fresh = make_depth(depth, seed)
    if not (looks_like_curves(X) or takes_curves(fresh, X)):
        warn_if_panel(X, "depth_median")
        # The check notes the columns' names on an estimator, and a user's depth need not be one.
        reader = make_depth(depth if isinstance(fresh, MultivariateDepth) else "halfspace")
        return deepest_point(check_points(reader, X, reset=True), fresh, seed)
    if isinstance(fresh, MultivariateDepth):
        fresh = IntegratedDepth(fresh, random_state=seed)
    fresh.fit(X)
    row = int(depths_of(fresh, X).argmax())
    return X[row] if isinstance(X, FData) else _one_curve(as_curves(X), row)


def _one_curve(curves: Curves, row: int) -> FDataGrid:
    curve = curves[row : row + 1]
    observed = ~np.isnan(curve.values[0]).all(axis=1)
    return FDataGrid(
        curve.values[:, observed],
        curve.arguments[0, observed],
        sample_names=None if curve.names is None else list(curve.names),
        coordinate_names=curve.channels,
    )
