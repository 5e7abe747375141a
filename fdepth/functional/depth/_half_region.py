"""Half-region depth."""

import numpy as np

from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Floats
from fdepth._core.validation import check_flag, kernel_ready
from fdepth._kernels.half_region import half_region_depth
from fdepth._kernels.moments import ROUNDING
from fdepth.depth._geometry.counting import univariate_sides
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._base import FunctionalDepth


class HalfRegionDepth(FunctionalDepth):
    r"""Half-region depth: the share of curves wholly below a curve or wholly above it.

    .. math:: D(f) = \frac1n \min\bigl(\#\{i : f_i \le f\},\ \#\{i : f_i \ge f\}\bigr)

    Curves are compared on the training grid, and vector-valued ones in every channel. Values
    that are equal up to their rounding count as ties.

    Parameters
    ----------
    modified : bool, default=False
        Count each curve by the share of the interval on which it is below, or above (by the
        trapezoid rule, averaged over the channels). Use this for curves that cross often: most
        of them tie at the least unmodified depth.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    AdjustedBandDepth : Gives partial credit to a curve that just leaves a band.

    References
    ----------
    López-Pintado, S. and Romo, J. (2011). A half-region depth for functional data.
    Computational Statistics & Data Analysis 55, 1679–1695.

    Examples
    --------
    >>> from fdepth import HalfRegionDepth
    >>> levels = [[0, 0, 0], [1, 1, 1], [2, 2, 2], [3, 3, 3]]
    >>> HalfRegionDepth().fit(levels).transform([[1, 1, 1], [1, 4, 1]])
    array([0.5, 0. ])
    >>> HalfRegionDepth(modified=True).fit(levels).transform([[1, 1, 1], [1, 4, 1]])
    array([0.5  , 0.375])
    """

    def __init__(self, modified: bool = False, *, n_jobs: int | None = None) -> None:
        self.modified = modified
        self.n_jobs = n_jobs

    def _fit(self, curves: Curves) -> None:
        check_flag("modified", self.modified)
        self._sample_ = self._on_grid(curves)
        self._magnitudes_ = np.median(np.abs(self._sample_), axis=0)

    def _depth(self, curves: Curves) -> Floats:
        sample, values = kernel_ready(self._sample_), self._on_grid(curves)
        if self.modified:
            sides = univariate_sides(*(kernel_ready(a.T[..., None]) for a in (sample, values)))
            # With each curve's counts in a row of their own, their sum rounds alike in any batch.
            counts = kernel_ready(len(sample) - sides.swapaxes(1, 2))
            means = (counts * self._grid_weights()).sum(axis=2) / self._n_channels_
            return np.minimum(means.min(axis=0) / len(sample), 1.0)
        rounding = ROUNDING * np.maximum(np.abs(values), self._magnitudes_)
        bounds, out = (values - rounding, values + rounding), np.empty(len(values))
        for_blocks(
            lambda start, stop: half_region_depth(sample, *bounds, start, stop, out),
            len(out),
            1e-8 * len(sample) + 2e-10 * sample.size,
        )
        return out
