"""Multiview depth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Self

import numpy as np

from fdepth._core.base import fit_guard
from fdepth._core.blas import single_threaded_blas
from fdepth._core.parallel import limit_threads
from fdepth._core.sampling import draw_rows
from fdepth._core.typing import CurvesLike, Floats, Ints, Seed
from fdepth._core.validation import draw_seed
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves
from fdepth.functional.depth._base import FunctionalDepth
from fdepth.functional.depth._scores import channels, duration, filters, ridge, unobserved
from fdepth.functional.depth._scores.neighbours import count_others, neighbour_distances
from fdepth.functional.depth._scores.scales import (
    Scale,
    as_distances,
    fit_scale,
    outlyingness,
    tenth_of,
)
from fdepth.functional.depth._views import (
    VIEWS,
    channel_sizes,
    fit_frame,
    in_units,
    make_views,
    on_grid,
    standardize,
)

ALL_VIEWS = (*VIEWS, "filters", "residual", "global", "channels", "agreement", "duration")

_REFERENCE_CURVES = 500
_SUSPECT = 15.0  # a curve so outlying does not shape the views that are not robust by themselves
_LEAST_CLEAN_SHARE = 0.7
_RESIDUAL_PENALTY = (3.0, 1e-6)
_LEAST_RESIDUAL = 1e-5  # in spreads: smooth spectra leave residuals of a thousandth
# The filters are the best judge of slight differences. Beside them another view must be clear to
# count, and the more so the fewer curves have shown its scale.
_HANDICAP = 35.0  # is divided by the root of their number
_MOST_HANDICAPS = dict.fromkeys(ALL_VIEWS, 7) | {"values": 3, "duration": 2}
_WEIGHT, _RESIDUAL_WEIGHT = 2.0, 3.0
_LONG_TAILED, _BEND = (*VIEWS, "global", "channels"), 5.0  # damped from so many usual distances on


class MultiviewDepth(FunctionalDepth):
    r"""Multiview depth: a curve is deep if it is like the sample however one looks at it.

    This is the depth to use for finding outliers. Five views measure the mean distance to the
    nearest tenth of the sample, each in its own features:

    - ``"values"``: the curve itself, which shows a shift or another shape;
    - ``"slopes"``: the changes between 32 parts of the grid, which show a step or a delay;
    - ``"differences"``: quantiles of the changes from each grid point to the next, which show
      spikes and roughness;
    - ``"spectrum"``: the amplitude at each frequency, which shows a ripple;
    - ``"quantiles"``: quantiles of the values within parts of the grid, which show an unusual
      range even if the curves are not aligned.

    Six more look for what neighbours do not show:

    - ``"filters"``: what a ridge regression on the sample leaves unexplained of the features of
      :class:`FilterTransform`, which shows unusual local shapes wherever they occur;
    - ``"residual"``: the same for the values, which shows a small band in spectra that differ
      much in level;
    - ``"global"``: the distance that takes in 30% of the sample, in the worst of the first five
      views, which shows a cluster of up to a quarter of the sample;
    - ``"channels"``: the level, spread and roughness of the worst channel, which can be too low
      as well as too high, as in a dead sensor;
    - ``"agreement"``: what the other channels leave unexplained of each channel at the same
      argument, where they usually explain it well;
    - ``"duration"``: the curve's length, and any readings beyond the training interval.

    Every feature is divided by an estimate of its spread, so units do not matter, not even those
    of single channels. With :math:`m_v` and :math:`s_v` the median and a robust standard deviation
    of the sample's distances in the view :math:`v`, a curve at the distance :math:`d_v` has

    .. math:: D = \frac{1}{1 + \log(1 + e^{z})}, \qquad z = \max_v z_v,
        \qquad z_v = \frac{d_v - m_v}{s_v} .

    The filters are the best judge of slight differences, and the others catch what they miss. So
    if the filters are in use, every other :math:`z_v` is replaced by :math:`2 (z_v - h)`, or for
    the residual by :math:`3 (z_v - h)`, where :math:`h = 35 / \sqrt n` for :math:`n` curves, but at
    most 7, or 3 for the values and 2 for the duration. Before that, in the first five views, the
    global one and that of the channels, whose tails are long on real data, a positive :math:`z_v`
    is damped to :math:`c \log(1 + z_v / c)` with :math:`c = \max(1, 5 m_v / s_v)`.

    A curve of the sample is not compared with itself, so its depth can be compared with a new
    one's. If most training curves are complete, a curve is judged by what was observed of it.
    The deepest curve need not be central, so take a median from another depth.

    Parameters
    ----------
    random_state : int, RandomState or Generator, optional
        A sample of more than 500 curves is represented by a random 500, so that the cost is
        linear in the number of curves. This seeds the choice, and nothing else is random.
    views : "all" or sequence of str, default="all"
        The views to use. The first five alone give the depths of fdepth 0.2.0, which take an
        unobserved end as constant and bridge a gap by a straight line.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    views_ : tuple of str
        The views in use. Curves with one channel have no ``"agreement"``.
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

    _old_behaviour: ClassVar[Mapping[str, Any]] = {"views": VIEWS}

    def __init__(
        self,
        random_state: Seed = None,
        *,
        views: str | Sequence[str] = "all",
        n_jobs: int | None = None,
    ) -> None:
        self.random_state = random_state
        self.views = views
        self.n_jobs = n_jobs

    def _read_training(self, X: CurvesLike | Curves) -> Curves:
        curves = check_curves(self, X, reset=True, warn=False)
        self.views_ = _check_views(self.views, curves.n_channels)
        self._fills_gaps_ = not set(self.views_) <= set(VIEWS) and unobserved.are_mostly_complete(
            curves, self.grid_points_
        )
        # Only now is it known which warnings are due, and complete curves get none.
        return curves if curves.is_complete else check_curves(self, X, reset=True)

    @property
    def _handles_gaps(self) -> bool:  # type: ignore[override]
        return getattr(self, "_fills_gaps_", False)

    @property
    def _judges_overrun(self) -> bool:  # type: ignore[override]
        return "duration" in getattr(self, "views_", ())

    @fit_guard
    def _fit_grouped(self, curves: Curves, groups: Ints) -> Self:
        """Fit so that no curve of the sample is compared with others of its own group."""
        with limit_threads(self.n_jobs):
            self._fit(self._read_training(curves), groups)
        self.n_samples_fit_ = len(curves)
        return self

    def _fit(self, curves: Curves, groups: Ints | None = None) -> None:
        rows = draw_rows(len(curves), _REFERENCE_CURVES, draw_seed(self.random_state))
        curves = curves[rows]
        self._groups_ = None if groups is None or np.ptp(groups[rows]) == 0 else groups[rows]
        self._sizes_ = channel_sizes(values := on_grid(curves, self.grid_points_))
        self._values_ = in_units(values, self._sizes_)
        if self._handles_gaps:
            self._complete_ = unobserved.complete_rows(curves, self.grid_points_)
            self._values_ = self._values_ if curves.is_complete else self._read(curves)

        views, n = make_views(self._values_), len(rows)
        self._frames_ = [fit_frame(view) for view in views]
        self._reference_ = standardize(views, self._frames_)
        self.n_neighbors_ = min(tenth_of(n), count_others(n, self._groups_))
        near, far = self._neighbour_distances(self._reference_)
        self._medians_, self._scales_ = fit_scale(near)
        with single_threaded_blas():
            self._states_ = self._fit_other_views(curves, views[0], far)

    def _fit_other_views(self, curves: Curves, parts: Floats, far: Floats) -> dict[str, Any]:
        states: dict[str, Any] = {"global": fit_scale(far)}
        clean = _clean_rows(outlyingness(states["global"], far).max(axis=1), far[:, 0])
        values = self._values_[clean]
        groups = None if self._groups_ is None else self._groups_[clean]
        if "filters" in self.views_:
            state, distances = filters.fit_filters(values, groups)
            states["filters"] = state, fit_scale(distances, skewed=False)
        if "residual" in self.views_:
            points = self._reference_[0][clean]
            fit = ridge.fit_ridge(points, _RESIDUAL_PENALTY, groups)
            states["residual"] = (
                fit,
                fit_scale(ridge.fitted_distances(fit, points), _LEAST_RESIDUAL),
            )
        if "channels" in self.views_:
            states["channels"] = channels.fit_channels(self._unpadded(self._values_, curves))
        if "agreement" in self.views_:
            states["agreement"] = channels.fit_agreement(parts[clean])
        if "duration" in self.views_:
            states["duration"] = duration.fit_duration(curves, self.grid_points_, values)
        return states

    def _depth(self, curves: Curves) -> Floats:
        found = []
        for view, (distances, (usual, scale)) in self._distances(curves).items():
            z = (distances - usual) / scale
            if "filters" in self.views_ and view != "filters":
                if view in _LONG_TAILED:
                    bend = np.maximum(_BEND * usual / scale, 1)
                    z = bend * np.log1p(z.clip(0) / bend) + z.clip(None, 0)
                handicap = min(_MOST_HANDICAPS[view], _HANDICAP / np.sqrt(len(self._values_)))
                z = (_RESIDUAL_WEIGHT if view == "residual" else _WEIGHT) * (z - handicap)
            found.append(z)
        return 1 / (1 + np.logaddexp(0, np.column_stack(found).max(axis=1)))

    def _outlyingness(self, curves: Curves) -> Floats:
        """The outlyingness in each view, (n, views)."""
        found = (outlyingness(scale, d) for d, scale in self._distances(curves).values())
        return np.column_stack([z.reshape(len(curves), -1).max(axis=1) for z in found])

    def _distances(self, curves: Curves) -> dict[str, tuple[Floats, Scale]]:
        """The distances in each view, and their scale. The global view has five for a curve."""
        values, states = self._read(curves), self._states_
        views = make_views(values)
        points = standardize(views, self._frames_)
        near, far = self._neighbour_distances(points)
        scales = zip(self._medians_, self._scales_, strict=True)
        found = {v: (d, scale) for v, d, scale in zip(VIEWS, near.T, scales, strict=True)}
        if "global" in self.views_:
            found["global"] = far, states["global"]
        if "filters" in self.views_:
            state, scale = states["filters"]
            found["filters"] = filters.filter_distances(state, values), scale
        if "residual" in self.views_:
            state, scale = states["residual"]
            found["residual"] = ridge.ridge_distances(state, points[0]), scale
        if "channels" in self.views_:
            by_trait = channels.trait_outlyingness(
                states["channels"], self._unpadded(values, curves)
            )
            found["channels"] = as_distances(by_trait[0])
        if "agreement" in self.views_:
            by_channel = channels.agreement_outlyingness(states["agreement"], views[0])
            found["agreement"] = as_distances(by_channel)
        if "duration" in self.views_:
            found["duration"] = as_distances(np.abs(np.column_stack(self._by_duration(curves))))
        return {view: found[view] for view in self.views_}

    def _by_duration(self, curves: Curves) -> tuple[Floats, Floats]:
        """The signed outlyingness of the lengths, and that of each channel beyond the grid."""
        state, grid = self._states_["duration"], self.grid_points_
        curves = replace(curves, values=in_units(curves.values, self._sizes_))
        return (
            duration.length_outlyingness(state, curves, grid),
            duration.overrun_outlyingness(state, curves, grid),
        )

    def _read(self, curves: Curves) -> Floats:
        """The values on the grid, (n, T, p), in the views' units and with their gaps filled."""
        values = in_units(on_grid(curves, self.grid_points_), self._sizes_)
        missing = unobserved.unobserved(curves, self.grid_points_) if self._handles_gaps else None
        if missing is None or not missing.any():
            return values
        with single_threaded_blas():
            return unobserved.fill(self._values_[self._complete_], values, missing)

    def _unpadded(self, values: Floats, curves: Curves) -> Floats:
        """The result of `_read`, with NaN where it continues a short curve as a constant."""
        if self._handles_gaps:
            return values
        return unobserved.without_padding(values, curves, self.grid_points_)

    def _neighbour_distances(self, points: list[Floats]) -> Floats:
        """The near and the far distances in each of the first five views, (2, n, views)."""
        found = [
            neighbour_distances(*pair, self.n_neighbors_, self._groups_)
            for pair in zip(points, self._reference_, strict=True)
        ]
        return np.transpose(found)

    def _n_compared(self) -> int:
        return len(self._reference_[0])

    def _values_per_curve(self) -> int:
        features = 300 * self._n_channels_ + 4 * filters.MOST_FILTERS
        return 4 * super()._values_per_curve() + features  # and the values' copies

    def _upgrade(self) -> None:
        if hasattr(self, "_reference_") and not hasattr(self, "views_"):
            self.views_, self._states_, self._groups_ = VIEWS, {}, None


def _check_views(views: Any, n_channels: int) -> tuple[str, ...]:
    """The chosen views that apply, in the order of `ALL_VIEWS`."""
    if isinstance(views, str):
        views = ALL_VIEWS if views == "all" else (views,)
    names = list(views) if isinstance(views, Iterable) else []
    if not names or not all(isinstance(name, str) and name in ALL_VIEWS for name in names):
        raise ValueError(
            f"views must be 'all', or one or more of {', '.join(map(repr, ALL_VIEWS))}; "
            f"got {views!r}."
        )
    if n_channels == 1 and set(names) == {"agreement"}:
        raise ValueError("The view 'agreement' needs two or more channels. Add another view.")
    return tuple(v for v in ALL_VIEWS if v in names and (v != "agreement" or n_channels > 1))


def _clean_rows(suspicion: Floats, distances: Floats) -> Ints:
    """The rows that are not suspect, by their `distances`, so that their order does not matter."""
    limit = max(_SUSPECT, np.quantile(suspicion, _LEAST_CLEAN_SHARE, method="higher"))
    order = np.lexsort((suspicion, distances))
    return order[suspicion[order] <= limit]
