"""Depth over the plane: contours and surfaces."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from mpl_toolkits.mplot3d import Axes3D
from numpy.typing import ArrayLike

from fdepth._core.typing import ClassifierLike, CurvesLike, DepthLike, Floats, Labels, PointsLike
from fdepth.depth._any_depth import depths_of
from fdepth.depth._names import make_depth
from fdepth.plot._levels import draw_contours, spread_levels
from fdepth.plot._plane import in_plane, mesh_around
from fdepth.plot._style import (
    DEPTH_COLORMAP,
    INK,
    color,
    draw_boundary,
    label_axes,
    legend,
    new_axes,
    scatter_class,
)


def depth_contours(
    X: PointsLike,
    depth: str | DepthLike = "halfspace",
    *,
    levels: ArrayLike = 8,
    resolution: int = 150,
    ax: Axes | None = None,
) -> Axes:
    """Draw a sample of points in the plane, with the contours of its depth.

    The contours of exact halfspace depth and of zonoid depth are exact polygons. Those of other
    depths are traced on a mesh.

    Parameters
    ----------
    X : array-like of shape (n, 2)
        The sample.
    depth : str or depth, default="halfspace"
        The name of a depth, or any object with ``fit`` and ``transform``.
    levels : int, float or list of float, default=8
        How many contours to spread from 0 to the greatest depth, or their depths.
    resolution : int, default=150
        The number of the mesh's nodes along each axis.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    depth_surface : The same depth as a landscape.
    fdepth.depth_region : The corners of one exact contour.

    Examples
    --------
    >>> from fdepth import datasets, plot
    >>> X, _ = datasets.make_student_t(random_state=0)
    >>> plot.depth_contours(X, "zonoid", levels=[0.25, 0.5]).get_title()
    'ZonoidDepth'
    """
    points, names = in_plane(X)
    fitted, mesh = _fitted(depth, points), mesh_around(points, resolution)
    ax = new_axes(ax)
    draw_contours(ax, fitted, mesh, levels)
    ax.scatter(*points.T, s=7, color=INK, alpha=0.55, linewidths=0)
    label_axes(ax, *names, type(fitted).__name__)
    return ax


def depth_surface(
    X: PointsLike,
    depth: str | DepthLike = "halfspace",
    *,
    resolution: int = 80,
    ax: Axes3D | None = None,
) -> Axes3D:
    """Draw the depth in a sample of points in the plane as a landscape.

    Parameters
    ----------
    X : array-like of shape (n, 2)
        The sample.
    depth : str or depth, default="halfspace"
        The name of a depth, or any object with ``fit`` and ``transform``.
    resolution : int, default=80
        The number of the mesh's nodes along each axis.
    ax : Axes3D, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes3D
        The axes that were drawn on. Their ``view_init`` turns the landscape.

    See Also
    --------
    depth_contours : The same depth as contour lines.

    Examples
    --------
    >>> from fdepth import datasets, plot
    >>> X, _ = datasets.make_student_t(random_state=0)
    >>> plot.depth_surface(X, "spatial").get_zlabel()
    'depth'
    """
    if ax is not None and ax.name != "3d":
        raise ValueError("A surface needs 3-D axes: make them with projection='3d'.")
    points, names = in_plane(X)
    fitted, (u, v, nodes) = _fitted(depth, points), mesh_around(points, resolution)
    heights = depths_of(fitted, nodes).reshape(u.shape)
    ax = new_axes(ax, (5.6, 4.8), projection="3d")
    ax.plot_surface(u, v, heights, cmap=DEPTH_COLORMAP, rstride=1, cstride=1, antialiased=False)
    label_axes(ax, *names, type(fitted).__name__)
    ax.set_zlabel("depth")
    ax.set_box_aspect(None, zoom=0.88)  # or the depth axis's label is cut off
    return ax


def class_contours(
    model: ClassifierLike,
    X: PointsLike | CurvesLike,
    y: Labels,
    *,
    levels: ArrayLike = 5,
    resolution: int = 200,
    ax: Axes | None = None,
) -> Axes:
    """Draw each class with its depth contours, and the classifier's decision boundary.

    Parameters
    ----------
    model : classifier
        A fitted depth classifier of points in the plane, or of curves that it turns into such
        points.
    X : array-like of shape (n, 2), or curves
        The points or curves to show.
    y : array-like of shape (n,)
        Their labels.
    levels : int, float or list of float, default=5
        How many contours to spread from 0 to each class's greatest depth, or their depths.
    resolution : int, default=200
        The number of nodes along each axis of the mesh on which the boundary is traced.
    ax : Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    Axes
        The axes that were drawn on.

    See Also
    --------
    dd_plot : The same boundary in the depth space.
    depth_contours : The contours of a single sample.

    Examples
    --------
    >>> from fdepth import DDAlphaClassifier, datasets, plot
    >>> X, y = datasets.make_student_t(random_state=0)
    >>> plot.class_contours(DDAlphaClassifier().fit(X, y), X, y).get_xlabel()
    'column 0'
    """
    fitted: Any = model
    if hasattr(fitted, "transformer_"):
        features = fitted.transformer_.get_feature_names_out()
        table = pd.DataFrame(np.asarray(fitted.transformer_.transform(X)), columns=features)
        X, fitted = table.iloc[:, fitted.columns_], fitted.classifier_
    points, names = in_plane(X)
    trained = tuple(getattr(fitted, "feature_names_in_", ()))
    if trained and trained == names[::-1]:
        points, names = points[:, ::-1], names[::-1]
    u, v, nodes = mesh = mesh_around(points, resolution)
    queries = pd.DataFrame(nodes, columns=names) if trained else nodes
    predicted = fitted.predict(queries)
    depths = getattr(getattr(fitted, "space_", None), "depths_", None)
    space = np.asarray(fitted.depth_space(queries)) if depths is None else np.empty(0)
    ax = new_axes(ax)
    entries: list[tuple[Any, object]] = []
    boundary: list[Any] = []
    for code, label in enumerate(fitted.classes_):
        style: dict[str, Any] = {"colors": color(code), "linewidths": 0.7}
        if depths is not None:
            draw_contours(ax, depths[code], mesh, levels, **style)
        else:
            heights = space[:, code].reshape(u.shape)
            ax.contour(u, v, heights, spread_levels(levels, heights.max()), **style)
        entries.append((scatter_class(ax, points[np.asarray(y) == label], code), label))
        boundary = draw_boundary(ax, u, v, (predicted == label) - 0.5) or boundary
    label_axes(ax, *names)
    legend(ax, entries + boundary)
    return ax


def _fitted(depth: Any, points: Floats) -> Any:
    fitted = make_depth(depth, seed=0)
    fitted.fit(points)
    return fitted
