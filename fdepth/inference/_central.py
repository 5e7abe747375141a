"""The envelope of a sample's deepest curves."""

import math
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from skfda.representation import FDataGrid

from fdepth._core.typing import Bools, CurvesLike, DepthLike, Floats
from fdepth._labels.matching import in_row_order
from fdepth.depth._any_depth import depths_of
from fdepth.depth._base import MultivariateDepth
from fdepth.depth._names import make_depth
from fdepth.functional.depth._extreme_rank import ExtremeRankDepth
from fdepth.functional.depth._integrated import IntegratedDepth
from fdepth.inference._sample import Sample, check_share


def central_band(
    X: CurvesLike, coverage: float = 0.5, depth: str | DepthLike | ArrayLike | None = None
) -> xr.Dataset:
    """Find the band that the deepest share of a sample of curves fills, and the median curve.

    The band describes this sample, as the box of a boxplot does. A new curve stays within it
    less often than `coverage` says: :func:`prediction_band` is the band for new curves.

    Parameters
    ----------
    X : curves
        The sample. A curve counts only between its first and its last reading.
    coverage : float, default=0.5
        The least share of the curves that the band holds. Curves that are just as deep as the
        last one needed are held too.
    depth : depth, str or array-like of shape (n,), optional
        A depth of curves, by default :class:`ExtremeRankDepth`, or each curve's value of one. A
        depth of points, or its name, is averaged over the argument as in :class:`IntegratedDepth`.

    Returns
    -------
    Dataset
        The variables "lower", "median" and "upper", along "argument", and "channel" if there are
        several. The median is the deepest curve, or the first of those that tie. They are NaN
        where their curves were not observed. The attribute "coverage" is the share of the
        curves that the band was made from.

    See Also
    --------
    prediction_band : A band that holds a new curve with a stated probability.
    fdepth.plot.band : Draw the result.

    References
    ----------
    Sun, Y. and Genton, M. G. (2011). Functional boxplots. Journal of Computational and Graphical
    Statistics 20, 316–334.

    Examples
    --------
    >>> from fdepth import central_band
    >>> band = central_band([[0, 0], [1, 2], [2, 4], [3, 6], [9, 9]])
    >>> band.to_dataframe()
              lower  median  upper
    argument
    0.0         1.0     2.0    3.0
    1.0         2.0     4.0    6.0
    """
    coverage = check_share("coverage", coverage, allow_one=True)
    sample = Sample.read(X, "central_band")
    depths = _depths(ExtremeRankDepth() if depth is None else depth, X, sample)
    lower, median, upper = deepest_envelope(sample.values, depths, coverage)
    held = float(_are_deepest(depths, coverage).mean())
    return sample.dataset({"lower": lower, "median": median, "upper": upper}, coverage=held)


def deepest_envelope(
    values: Floats, depths: Floats, coverage: float
) -> tuple[Floats, Floats, Floats]:
    """The lower edge, the median and the upper edge of `values`, which have a row per curve."""
    deepest = values[_are_deepest(depths, coverage)]
    return np.fmin.reduce(deepest), values[depths.argmax()].copy(), np.fmax.reduce(deepest)


def _are_deepest(depths: Floats, coverage: float) -> Bools:
    count = math.ceil(coverage * len(depths) * (1 - 1e-12))  # 0.07 * 100 is just above 7
    return depths >= np.sort(depths)[-count]


def _depths(depth: Any, X: Any, sample: Sample) -> Floats:
    if not (isinstance(depth, str) or hasattr(depth, "fit")):
        values, n = np.asarray(in_row_order(depth, X, sample.reader, "depth")), len(sample.curves)
        if values.shape != (n,) or values.dtype.kind not in "iuf" or np.isnan(values).any():
            raise ValueError(
                f"depth must be a depth, or one number for each of the {n} curves and no NaN; "
                f"got shape {values.shape} of type {values.dtype}."
            )
        return values.astype(np.float64)
    fresh = make_depth(depth, 0)
    if isinstance(fresh, MultivariateDepth):
        fresh = IntegratedDepth(fresh, random_state=0)
    elif type(fresh).__module__.startswith("skfda."):  # which reads no other form
        X = FDataGrid(sample.curves.values_at(sample.grid), sample.grid)
    fresh.fit(X)
    return depths_of(fresh, X)
