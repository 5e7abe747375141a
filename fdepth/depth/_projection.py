"""Projection depth."""

import numpy as np

from fdepth._kernels.directions import greatest_outlyingness, medians_and_mads
from fdepth._parallel import for_blocks
from fdepth._typing import Floats, Seed
from fdepth._validation import check_choice, check_integer
from fdepth.depth._base import ClassContext
from fdepth.depth._directional import DirectionalDepth


class ProjectionDepth(DirectionalDepth):
    r"""Projection depth: robust, and positive beyond the sample's convex hull.

    .. math:: D(z) = \Bigl(1 + \sup_{\|u\| = 1}
        \frac{|u'z - \operatorname{med}(u'X)|}{\operatorname{MAD}(u'X)}\Bigr)^{-1}

    The median of an even number of values is the mean of the middle two, and the MAD is not
    scaled. Where it is zero, the ratio is 0 at the median and infinite elsewhere, so a point
    off a flat sample's affine hull has depth 0.

    Parameters
    ----------
    method : {"random"}, default="random"
        Approaches the depth from above, and is exact in one dimension.
    n_directions : int, default=1000
        The number of random directions. They are drawn in ``fit``, after whitening.
    random_state : int, RandomState or Generator, optional
        Seeds the directions.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    References
    ----------
    Zuo, Y. and Serfling, R. (2000). General notions of statistical depth function.

    Examples
    --------
    >>> from fdepth import ProjectionDepth
    >>> sample = [[1], [2], [3], [4], [100]]
    >>> ProjectionDepth().fit(sample).transform([[3], [4], [12]]).round(2)
    array([1. , 0.5, 0.1])
    """

    def __init__(
        self,
        method: str = "random",
        n_directions: int = 1000,
        random_state: Seed = None,
        *,
        n_jobs: int | None = None,
    ) -> None:
        self.method = method
        self.n_directions = n_directions
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _fit(self, samples: Floats, context: ClassContext | None) -> None:
        check_choice("method", self.method, ("random",))
        self._draw_directions(samples, check_integer("n_directions", self.n_directions, 1))
        self.method_ = self.method
        n_bundles, _, width = self._bundles_.shape
        medians, mads = np.empty((2, len(samples), n_bundles, width))
        self._for_sorted_projections(
            self._bundles_,
            lambda rows, start: medians_and_mads(
                rows, medians.ravel()[start:], mads.ravel()[start:]
            ),
        )
        self._medians_ = medians
        rounding = self._locate(self._center_[:, None].copy())[1][..., None]
        self._inverse_mads_ = np.full_like(mads, np.inf)
        np.divide(1, mads, self._inverse_mads_, where=mads > rounding)

    def _depth(self, points: Floats) -> Floats:
        whitened, tolerances, within = self._locate(points)
        medians, inverse_mads, bundles = self._medians_, self._inverse_mads_, self._bundles_
        outlyingness = np.empty(within.shape)
        for_blocks(
            lambda start, stop: greatest_outlyingness(
                medians, inverse_mads, bundles, whitened, tolerances, start, stop, outlyingness
            ),
            within.size,
            3e-10 * bundles.size,
        )
        return within / (1 + outlyingness)
