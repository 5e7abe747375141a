"""Extreme rank length depth."""

import numpy as np

from fdepth._core.typing import Array, Floats, Ints
from fdepth._core.validation import kernel_ready
from fdepth.depth._geometry.counting import univariate_sides
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._base import FunctionalDepth


class ExtremeRankDepth(FunctionalDepth):
    r"""Extreme rank length depth: how extreme a curve gets, and then for how long.

    At each argument of the training grid, a curve has a rank among the sample's values, counted
    from the nearer end. Its ranks are sorted into a list :math:`R(f)`, the most extreme first,
    and lists are compared as words are in a dictionary:

    .. math:: D(f) = \frac1n \#\{i : R(f_i) \preceq R(f)\}

    This refines :class:`InfimalDepth`, under which many curves tie. Tied values share the mean
    of their ranks, and a new value between two others ranks halfway between them. Every argument
    and channel counts alike, and no increasing change of scale at any of them alters the depth.

    Where some curves have not begun or have stopped, the others are ranked among themselves, on
    the scale of the whole sample. Beyond its own ends, a curve keeps the rank that it had there.

    Parameters
    ----------
    n_jobs : int, optional
        The most threads to use; by default all cores.

    Attributes
    ----------
    grid_points_ : ndarray
        The arguments of the training curves.

    See Also
    --------
    central_band : The envelope of the deepest curves, by default under this depth.
    InfimalDepth : Looks only at the most extreme rank.

    References
    ----------
    Myllymäki, M., Mrkvička, T., Grabarnik, P., Seijo, H. and Hahn, U. (2017). Global envelope
    tests for spatial processes. Journal of the Royal Statistical Society B 79, 381–404.

    Examples
    --------
    >>> from fdepth import ExtremeRankDepth
    >>> sample = [[0, 0, 0], [1, 1, 4], [2, 2, 2], [3, 4, 3], [4, 3, 1]]
    >>> ExtremeRankDepth().fit(sample).transform([*sample, [2, 9, 2]])
    array([0.2, 0.8, 1. , 0.8, 0.8, 0. ])
    """

    _handles_gaps = True

    def __init__(self, *, n_jobs: int | None = None) -> None:
        self.n_jobs = n_jobs

    def _fit(self, curves: Curves) -> None:
        self._sample_ = self._on_grid(curves)
        self._is_reached_ = curves.reaches(self.grid_points_).reshape(self._sample_.shape)
        self._words_ = np.sort(self._rank_words(curves))

    def _depth(self, curves: Curves) -> Floats:
        words = self._rank_words(curves)
        return np.searchsorted(self._words_, words, side="right") / len(self._words_)

    def _rank_words(self, curves: Curves) -> Array:
        """Each curve's sorted ranks as one string of bytes, which compare as the lists do."""
        ranks = self._doubled_ranks(self._on_grid(curves))
        if not curves.is_complete:
            is_reached = curves.reaches(self.grid_points_)
            first = is_reached.argmax(axis=1, keepdims=True)
            last = is_reached.shape[1] - 1 - is_reached[:, ::-1].argmax(axis=1, keepdims=True)
            nearest = np.arange(is_reached.shape[1])[:, None].clip(first, last)
            ranks = np.take_along_axis(ranks.reshape(is_reached.shape), nearest, axis=1)
        letters = np.ascontiguousarray(np.sort(ranks.reshape(len(curves), -1)), ">u4")
        return letters.view(f"S{4 * letters.shape[1]}")[:, 0]

    def _doubled_ranks(self, values: Floats) -> Ints:
        n, ranks = len(self._sample_), np.empty(values.shape, np.int64)
        counts = self._is_reached_.sum(axis=0)
        for count in np.unique(counts):
            at = counts == count
            sample = self._sample_.T[at]
            sample = sample[self._is_reached_.T[at]].reshape(-1, count) if count else sample
            stacks = (kernel_ready(a[..., None]) for a in (sample, values.T[at]))
            below, above = univariate_sides(*stacks)
            ranks[:, at] = n + 1 - np.abs(below - above).T * (n + 1) // (sample.shape[1] + 1)
        return ranks
