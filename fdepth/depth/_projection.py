"""Projection depth, and what it shares with its asymmetric form."""

from functools import partial
from typing import Any, ClassVar

import numpy as np

from fdepth._core.blas import single_threaded_blas
from fdepth._core.parallel import for_blocks, limit_threads
from fdepth._core.typing import Floats, Seed
from fdepth._core.validation import check_choice, kernel_ready
from fdepth._kernels.outlyingness import greatest_outlyingness, summarize_projections
from fdepth._kernels.refine import refine_outlyingness
from fdepth.depth._base import ClassContext
from fdepth.depth._clusters import cluster_directions
from fdepth.depth._directional import SEARCH_STEPS, DirectionalDepth, aligned_copy, repeat_to
from fdepth.depth._scatter.estimates import whiten

# Three searches look for a better basin, and the fourth goes to the bottom of the best one.
_SEARCH_RADII = np.outer([1, 1, 1, 1 / 15], np.geomspace(0.3, 0.003, SEARCH_STEPS))
_LEAST_GAIN = 1.25


class OutlyingnessDepth(DirectionalDepth):
    """A depth that falls with the greatest distance from a projected median, in spreads."""

    _two_sided: ClassVar[bool] = False  # whether each side of the median has its own spread
    _methods: ClassVar[tuple[str, ...]] = ("random", "refined")

    _fit_uses_blas = False

    def __init__(
        self,
        method: str = "random",
        n_directions: int = 1000,
        random_state: Seed = None,
        *,
        n_searches: int = 4,
        n_jobs: int | None = None,
    ) -> None:
        self.method = method
        self.n_directions = n_directions
        self.random_state = random_state
        self.n_searches = n_searches
        self.n_jobs = n_jobs

    def _fit(self, samples: Floats, context: ClassContext | None) -> None:
        check_choice("method", self.method, self._methods)
        self.method_ = self.method
        self._summarize(self._draw_directions(samples))
        if self.method_ == "guided":
            with single_threaded_blas():
                self._add_cluster_directions()

    def _add_cluster_directions(self) -> None:
        """Add the directions of clusters that the random directions show much less clearly."""
        added = []
        for stack, columns in enumerate(self._columns_):
            for direction, mean in cluster_directions(columns.T):
                projected = direction @ columns
                median = np.median(projected)
                spread = np.median(np.abs(projected - median))
                offsets = mean @ self._bundles_ - self._medians_[stack]
                with np.errstate(invalid="ignore"):
                    seen = np.nanmax(np.abs(offsets) * self._inverse_spreads_[0, stack], initial=0)
                    if abs(direction @ mean - median) > _LEAST_GAIN * seen * spread:
                        added.append(direction)
        if added:
            _, d, width = self._bundles_.shape
            filled = repeat_to(np.transpose(added), len(added) + -len(added) % width)
            bundles = np.concatenate([self._bundles_, filled.reshape(d, -1, width).swapaxes(0, 1)])
            self._bundles_ = aligned_copy(bundles)
            self._summarize(len(bundles) * width)

    def _summarize(self, n_directions: int) -> None:
        """Learn the median and the spreads in each direction."""
        summary = np.empty((3, len(self._columns_), n_directions))
        sample = self._columns_, self._bundles_, self._two_sided
        self._for_projections(partial(summarize_projections, *sample, summary), n_directions)
        n_bundles, _, width = self._bundles_.shape
        filled = repeat_to(summary, n_bundles * width).reshape(3, -1, n_bundles, width)
        self._medians_, spreads = aligned_copy(filled[0]), filled[1:]
        rounding = self._locate(self._center_[:, None].copy())[1][..., None]
        self._inverse_spreads_ = aligned_copy(np.full_like(spreads, np.inf))
        np.divide(1, spreads, self._inverse_spreads_, where=spreads > rounding)

    def _upgrade(self) -> None:
        super()._upgrade()
        if "_inverse_mads_" in vars(self):
            self._inverse_spreads_ = np.stack([self.__dict__.pop("_inverse_mads_")] * 2)

    def _depth(self, points: Floats) -> Floats:
        return 1 / (1 + self._outlyingness(points)[0])

    def _worst_directions(self, points: Floats) -> Floats:
        """For checked points (m, d), the directions of least depth, of any length and sign."""
        with limit_threads(self.n_jobs):
            directions = self._outlyingness(points[None], with_directions=True)[1]
        back = kernel_ready(self._whitener_.swapaxes(1, 2))
        return whiten(directions, np.zeros_like(self._center_), back)[0]

    def _outlyingness(self, points: Floats, with_directions: bool = False) -> tuple[Floats, Any]:
        """The greatest outlyingness found, (T, m), and the whitened directions if asked for."""
        whitened, tolerances, within = self._locate(points)
        lower, upper = self._inverse_spreads_
        sample = self._medians_, lower, upper, self._bundles_
        outlyingness, winners = np.empty(within.shape), np.empty(within.shape, np.int64)
        for_blocks(
            partial(greatest_outlyingness, *sample, whitened, tolerances, outlyingness, winners),
            within.size,
            1.5e-10 * self._bundles_.size,
        )
        outlyingness[~within] = np.inf
        if self.method_ == "refined":
            search = partial(refine_outlyingness, self._two_sided)
            start = whitened, tolerances, winners, outlyingness
            return outlyingness, self._refine(search, _SEARCH_RADII, *start)
        return outlyingness, self._numbered_directions(winners) if with_directions else None


class ProjectionDepth(OutlyingnessDepth):
    r"""Projection depth: robust, and positive beyond the sample's convex hull.

    The sample and the point are projected on a line, where the point's distance from the median
    is measured in median absolute deviations (MAD). The worst line sets the depth:

    .. math:: D(z) = \Bigl(1 + \sup_{\|u\| = 1}
        \frac{|u'z - \operatorname{med}(u'X)|}{\operatorname{MAD}(u'X)}\Bigr)^{-1}

    The median of an even number of values is the mean of the middle two, and the MAD is not
    scaled. Where it is zero, the ratio is 0 at the median and infinite elsewhere, so a point
    off a flat sample's affine hull has depth 0.

    Parameters
    ----------
    method : {"random", "refined", "guided"}, default="random"
        ``"random"`` takes the supremum over random directions, and ``"refined"`` goes on from
        the best of them by local searches, which matters from about four dimensions up.
        ``"guided"`` adds to them directions drawn from the data, towards any cluster of up to a
        quarter of the sample, which random directions miss in many dimensions. All approach the
        depth from above, and are exact in one dimension.
    n_directions : int, default=1000
        The number of random directions. They are drawn in ``fit``, after whitening.
    random_state : int, RandomState or Generator, optional
        Seeds the directions.
    n_searches : int, default=4
        The number of local searches per point, for ``method="refined"``.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    method_ : str
        The method in use, which is `method`.
    n_features_in_ : int
        The dimension of the sample.

    See Also
    --------
    AsymmetricProjectionDepth : The same with a spread for each side, for skewed data.
    MahalanobisDepth : The same idea with the mean and the standard deviation.

    References
    ----------
    Zuo, Y. and Serfling, R. (2000). General notions of statistical depth function. The Annals of
    Statistics 28, 461-482. https://doi.org/10.1214/aos/1016218226

    Examples
    --------
    >>> from fdepth import ProjectionDepth
    >>> sample = [[1], [2], [3], [4], [100]]
    >>> ProjectionDepth().fit(sample).transform([[3], [4], [12]]).round(2)
    array([1. , 0.5, 0.1])
    """

    _methods = ("random", "refined", "guided")
