"""Multiview depth."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial.distance import cdist

from fdepth._core.sampling import draw_rows
from fdepth._core.typing import Floats, Ints, Seed
from fdepth._core.validation import draw_seed
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._base import FunctionalDepth
from fdepth.functional.depth._views import (
    MAD_TO_SD,
    SLOPE_PARTS,
    VIEWS,
    channel_sizes,
    fit_frame,
    in_units,
    make_views,
    on_grid,
    standardize,
    summarize_distances,
)

_REFERENCE_CURVES = 500
_NEIGHBOUR_SHARE = 0.1  # fewer outliers than this cannot be all of each other's neighbours
_FEWEST_NEIGHBOURS = 3
_CAUTION = 0.2  # widens the scale of a small sample, whose MAD may be tiny by chance
_DECILE = 1.28  # the upper one of a standard normal law
_LEAST_SCALE = 1e-3  # in spreads; in a view where all curves agree, rounding must not count


class MultiviewDepth(FunctionalDepth):
    r"""Multiview depth: a curve is deep if it has close neighbours however one looks at it.

    This is the depth to use for finding outliers. It compares curves in five views:

    - ``"values"``: the curve itself, which shows a shift or another shape;
    - ``"slopes"``: the changes between 32 parts of the grid, which show a step or a delay;
    - ``"differences"``: quantiles of the changes from each grid point to the next, which show
      spikes and roughness;
    - ``"spectrum"``: the amplitude at each frequency, which shows a ripple;
    - ``"quantiles"``: quantiles of the values within parts of the grid, which show an unusual
      range even if the curves are not aligned.

    Every feature is divided by a robust estimate of its spread, so units do not matter, not even
    those of single channels. With :math:`d_v(f)` the mean distance in view :math:`v` from the
    curve :math:`f` to the nearest tenth of the sample, and :math:`m_v` and :math:`s_v` the median
    and a robust standard deviation of :math:`d_v` in the sample,

    .. math:: D(f) = \frac{1}{1 + \log(1 + e^{z})},
        \qquad z = \max_v \frac{d_v(f) - m_v}{s_v} .

    A curve of the sample is not its own neighbour, so its depth can be compared with a new one's.

    Parameters
    ----------
    random_state : int, RandomState or Generator, optional
        A sample of more than 500 curves is represented by a random 500, so that the cost is
        linear in the number of curves. This seeds the choice.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    grid_points_ : ndarray of shape (n_grid_points,)
        The arguments at which all curves are read. The views treat them as evenly spaced.
    n_neighbors_ : int
        The number of neighbours: a tenth of the curves that represent the sample, but at least
        three if there are so many others.
    n_samples_fit_ : int
        The number of training curves.

    See Also
    --------
    DepthOutlierDetector : Flags the least deep curves, and says how and where they differ.
    HModalDepth : A depth by the distances between the curves' values alone.

    Examples
    --------
    >>> import numpy as np
    >>> from fdepth import MultiviewDepth
    >>> t = np.linspace(0, 1, 100)
    >>> rng = np.random.default_rng(0)
    >>> X = rng.normal(size=(50, 1)) + t + 0.02 * rng.normal(size=(50, 100))
    >>> X[7] += 0.05 * np.sin(150 * t)
    >>> print(MultiviewDepth().fit_transform(X).argmin())
    7
    """

    def __init__(self, random_state: Seed = None, *, n_jobs: int | None = None) -> None:
        self.random_state = random_state
        self.n_jobs = n_jobs

    def _fit(self, curves: Curves) -> None:
        rows = draw_rows(len(curves), _REFERENCE_CURVES, draw_seed(self.random_state))
        values = on_grid(curves[rows], self.grid_points_)
        self._sizes_ = channel_sizes(values)
        self._values_ = in_units(values, self._sizes_)
        views = make_views(self._values_)
        self._frames_ = [fit_frame(view) for view in views]
        self._reference_ = standardize(views, self._frames_)
        wanted = max(_FEWEST_NEIGHBOURS, round(_NEIGHBOUR_SHARE * len(rows)))
        self.n_neighbors_ = max(1, min(wanted, len(rows) - 1))

        distances = self._distances(self._reference_)
        self._medians_ = np.median(distances, axis=0)
        self._scales_ = _scales(distances, self._medians_, wanted)

    def _depth(self, curves: Curves) -> Floats:
        return 1 / (1 + np.logaddexp(0, self._outlyingness(curves).max(axis=1)))

    def _outlyingness(self, curves: Curves) -> Floats:
        """The standardized distance to neighbours in each view, (n, views)."""
        points = standardize(make_views(self._read(curves)), self._frames_)
        return (self._distances(points) - self._medians_) / self._scales_

    def _deviations(self, curves: Curves, views: Ints) -> Floats:
        """How far each curve is from those like it, as its entry of `views` sees it, (n, T, p).

        The unit is the sample's standard deviation at that argument.
        """
        values = self._read(curves)
        points = standardize(make_views(values), self._frames_)[0]
        order = np.argsort(cdist(points, self._reference_[0]), axis=1, kind="stable")
        # Twice the usual number, so that outliers of the same kind stay a minority.
        nearest = order[:, : 2 * self.n_neighbors_ + 1]
        residuals = values - [np.median(self._values_[rows], axis=0) for rows in nearest]
        for view in np.unique(views):
            spread = MAD_TO_SD * fit_frame(_seen_in(VIEWS[view], self._values_))[1]
            residuals[views == view] = _seen_in(VIEWS[view], residuals[views == view]) / spread
        return np.abs(residuals)

    def _read(self, curves: Curves) -> Floats:
        return in_units(on_grid(curves, self.grid_points_), self._sizes_)

    def _distances(self, points: list[Floats]) -> Floats:
        pairs = zip(points, self._reference_, strict=True)
        return np.column_stack([summarize_distances(*pair, self._to_neighbours) for pair in pairs])

    def _to_neighbours(self, distances: Floats) -> Floats:
        count = self.n_neighbors_
        nearest = np.sort(distances, axis=1)[:, : count + 1]
        is_member = nearest[:, :1] == 0
        return np.where(is_member, nearest[:, -count:], nearest[:, :count]).mean(axis=1)

    def _values_per_curve(self) -> int:
        return 4 * super()._values_per_curve() + 300 * self._n_channels_  # copies and features


def _scales(distances: Floats, medians: Floats, n_extreme: int) -> Floats:
    """A robust standard deviation of the distances in each view.

    They are skewed where curves vary in few ways, so the upper decile counts as well as the MAD.
    Outliers can inflate that only up to the median.
    """
    n = len(distances)
    by_mad = MAD_TO_SD * np.median(np.abs(distances - medians), axis=0)
    by_decile = (np.sort(distances, axis=0)[max(0, n - 1 - n_extreme)] - medians) / _DECILE
    scales = np.maximum(by_mad, np.minimum(by_decile, medians))
    return scales + _CAUTION * medians / np.sqrt(n) + _LEAST_SCALE


def _seen_in(view: str, values: Floats) -> Floats:
    """At each grid point, what `view` is made of: the values, or their slow or quick changes."""
    if view in ("values", "quantiles") or values.shape[1] == 1:
        return values
    if view == "slopes":
        values = uniform_filter1d(values, max(1, values.shape[1] // SLOPE_PARTS), axis=1)
    steps = np.diff(values, axis=1)
    return np.concatenate([steps[:, :1], steps], axis=1)
