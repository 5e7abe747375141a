"""Halfspace depth: the estimator, and its approximation by random directions."""

import numpy as np

from fdepth._kernels.directions import lower_counts, store_by_rank
from fdepth._parallel import for_blocks
from fdepth._typing import Bools, Floats, Ints, Seed
from fdepth._validation import check_choice, check_integer
from fdepth.depth._base import ClassContext
from fdepth.depth._directional import DirectionalDepth
from fdepth.depth._work import AUTO_SECONDS_PER_POINT, DEFAULT_MAX_SECONDS, check_work

_APPROXIMATE = ("random",)
_METHODS = ("auto", "exact", "recursive", "plane", "line", *_APPROXIMATE)
_KEPT_VALUES = 2**20  # a table of projections above 8 MB is rebuilt in pieces when it is needed


class HalfspaceDepth(DirectionalDepth):
    r"""Halfspace (Tukey) depth: robust, and zero beyond the sample's convex hull.

    .. math:: D(z) = \min_{\|u\| = 1} \frac1n \#\{i : u'x_i \ge u'z\}

    Halfspaces are closed, so a sample point counts itself and its duplicates.

    Parameters
    ----------
    method : str, default="auto"
        - ``"auto"``: ``"exact"`` where a point takes at most about a millisecond, and otherwise
          ``"random"``. The choice depends on the sample's shape alone.
        - ``"exact"``: the fastest of the next three.
        - ``"recursive"``, ``"plane"``, ``"line"``: the exact algorithms of Dyckerhoff and
          Mozharovskyi.
        - ``"random"``: the minimum over random directions, never below the exact depth.
    n_directions : int, default=1000
        The number of random directions. They are drawn in ``fit``, after whitening.
    random_state : int, RandomState or Generator, optional
        Seeds the directions.
    max_seconds : float or None, default=3600
        An exact method that was asked for is refused if its estimated time on one core is
        longer. None sets no limit.
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    method_ : str
        ``"exact"`` or ``"random"`` for ``method="auto"``; otherwise `method`.

    References
    ----------
    Tukey, J. W. (1975). Mathematics and the picturing of data.

    Dyckerhoff, R. and Mozharovskyi, P. (2016). Exact computation of the halfspace depth.

    Examples
    --------
    >>> from fdepth import HalfspaceDepth
    >>> square = [[0, 0], [0, 2], [2, 0], [2, 2]]
    >>> HalfspaceDepth().fit(square).transform([[1, 1], [2, 2], [3, 1]])
    array([0.5 , 0.25, 0.  ])
    """

    def __init__(
        self,
        method: str = "auto",
        n_directions: int = 1000,
        random_state: Seed = None,
        *,
        max_seconds: float | None = DEFAULT_MAX_SECONDS,
        n_jobs: int | None = None,
    ) -> None:
        self.method = method
        self.n_directions = n_directions
        self.random_state = random_state
        self.max_seconds = max_seconds
        self.n_jobs = n_jobs

    def _fit(self, samples: Floats, context: ClassContext | None) -> None:
        check_choice("method", self.method, _METHODS)
        n_directions = check_integer("n_directions", self.n_directions, 1)
        n_stacks, n, d = samples.shape
        self.method_ = self.method
        if self.method not in _APPROXIMATE:
            from fdepth.depth._halfspace_exact import fastest_method, seconds_per_point

            chosen = self.method not in ("auto", "exact")
            self._algorithm_ = self.method if chosen else fastest_method(n, d)
            self._seconds_ = seconds_per_point(n, d, self._algorithm_)
        if self.method == "auto":
            cheap = d == 1 or self._seconds_ <= AUTO_SECONDS_PER_POINT
            self.method_ = "exact" if cheap else "random"

        if self.method_ in _APPROXIMATE:
            self._draw_directions(samples, n_directions)
            fits = n_stacks * n * self._bundles_[:, 0].size <= _KEPT_VALUES
            self._table_ = self._ranked_projections(self._bundles_) if fits else None
        else:
            self._check_work(n_stacks, "one point")
            self._samples_ = samples

    def _depth(self, points: Floats) -> Floats:
        if self.method_ in _APPROXIMATE:
            return self._random_counts(*self._locate(points)) / self._columns_.shape[2]
        from fdepth.depth._halfspace_exact import exact_halfspace_depth

        n_stacks, m, _ = points.shape
        self._check_work(n_stacks * m, f"{m} points")
        return exact_halfspace_depth(self._samples_, points, self._algorithm_)

    def _check_work(self, n_points: int, which: str) -> None:
        check_work(
            0.0 if self.method == "auto" else n_points * self._seconds_,
            self.max_seconds,
            f"The exact halfspace depth of {which}",
            'method="random" or method="refined"',
        )

    def _random_counts(self, whitened: Floats, tolerances: Floats, within: Bools) -> Ints:
        counts = within * self._columns_.shape[2]

        def lower_by(bundles: Floats, table: Floats) -> None:
            for_blocks(
                lambda start, stop: lower_counts(
                    table, bundles, whitened, tolerances, start, stop, counts
                ),
                counts.size,
                1e-7 + 2e-10 * bundles.size,
            )

        if self._table_ is not None:
            lower_by(self._bundles_, self._table_)
        else:
            for bundle in self._bundles_[:, None]:
                lower_by(bundle, self._ranked_projections(bundle))
        return counts

    def _ranked_projections(self, bundles: Floats) -> Floats:
        """The samples' projections, (T * bundles, n, width), ascending along the middle axis."""
        n_stacks, _, n = self._columns_.shape
        table = np.empty((n_stacks * len(bundles), n, bundles.shape[2]))
        self._for_sorted_projections(bundles, lambda rows, start: store_by_rank(rows, start, table))
        return table
