"""Stretching each curve's own span to the interval from 0 to 1."""

from dataclasses import replace
from typing import Any, Literal, Self

import numpy as np
from skfda.representation import FDataGrid, FDataIrregular

from fdepth._core.base import fit_guard
from fdepth._core.typing import CurvesLike, Floats
from fdepth._core.validation import check_integer
from fdepth.functional.curves._alignment import StartAligner
from fdepth.functional.curves._base import CurveTransformer
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves


class TimeNormalizer(CurveTransformer):
    """Stretch each curve so that it runs from 0 to 1.

    A stride, a gesture or a batch takes a different time on each occasion, and what should be
    compared is the same share of the cycle. This transformer maps the first argument at which any
    of a curve's channels was observed to 0, and the last to 1. The curve's duration is lost.

    Parameters
    ----------
    n_points : int, "auto" or None, default="auto"
        The number of evenly spaced arguments at which the stretched curves are read, along
        straight lines between their readings. 101 gives one for each percent of the cycle.
        "auto" takes as many as the longest training curve has readings, or the stretched
        arguments themselves if all training curves share them. None moves the readings and
        changes no value, which is what a :class:`CurveImputer` after this step needs.

    Attributes
    ----------
    grid_points_ : ndarray of shape (n_arguments,)
        The arguments of the training curves, before the stretching.
    phases_ : ndarray of shape (n_points,) or None
        The arguments of the result, from 0 to 1. It is None if `n_points` is.

    See Also
    --------
    StartAligner : Count each curve's argument from its own start, and keep its duration.
    CurveImputer : Complete curves that have few readings or stop early.

    Examples
    --------
    >>> from fdepth import TimeNormalizer
    >>> quick, slow = [0, 4, 0], [0, 2, 4, 2, 0]
    >>> TimeNormalizer().fit_transform([quick, slow]).data_matrix[..., 0]
    array([[0., 2., 4., 2., 0.],
           [0., 2., 4., 2., 0.]])
    """

    _shifts_arguments = True

    def __init__(self, n_points: int | Literal["auto"] | None = "auto") -> None:
        self.n_points = n_points

    @fit_guard
    def fit(self, X: CurvesLike, y: object = None) -> Self:
        """Choose the arguments of the result.

        Parameters
        ----------
        X : curves
            The training curves.
        y : None
            Ignored.

        Returns
        -------
        self
            The fitted transformer.
        """
        curves = check_curves(self, X, reset=True, allow_empty_channels=self.n_points is None)
        if self.n_points is None:
            self.phases_ = None
        elif self.n_points == "auto":
            self.phases_ = natural_phases(curves)
        else:
            self.phases_ = np.linspace(0, 1, check_integer("n_points", self.n_points, 2))
        return self

    def transform(self, X: CurvesLike) -> FDataGrid | FDataIrregular:
        """Stretch each curve to the interval from 0 to 1.

        Parameters
        ----------
        X : curves
            The curves to stretch. A Dask-backed DataArray is loaded.

        Returns
        -------
        FDataGrid or FDataIrregular
            An FDataGrid, unless `n_points` is None and the stretched curves' arguments differ.
        """
        keeps_readings = getattr(self, "phases_", None) is None
        curves = check_curves(self, X, reset=False, allow_empty_channels=keeps_readings)
        if self.phases_ is None:
            # The curves start at 0 already. The aligner evens out rounding and drops the padding.
            moved: Any = replace(on_unit_span(curves), channels=self._channel_names_)
            aligner = StartAligner().fit(moved)
            return aligner.transform(moved)
        return self._as_grid(stretched(curves, self.phases_))


def stretched(curves: Curves, phases: Floats) -> Curves:
    """The curves, each with its own span as 0 to 1, read at the ascending `phases`."""
    return replace(curves, arguments=phases[None], values=on_unit_span(curves).values_at(phases))


def on_unit_span(curves: Curves) -> Curves:
    """The same readings, at their shares of their curve's span. A lone reading is at 0."""
    starts, durations = starts_and_durations(curves)
    if curves.is_complete:
        starts, durations = starts[:1], durations[:1]
    elapsed = curves.arguments - starts[:, None]
    return replace(curves, arguments=elapsed / np.where(durations > 0, durations, 1)[:, None])


def starts_and_durations(curves: Curves) -> tuple[Floats, Floats]:
    """Each curve's first argument in any channel, and the distance from there to its last."""
    firsts, lasts = curves.spans()
    starts = np.nanmin(firsts, axis=1)
    return starts, np.nanmax(lasts, axis=1) - starts


def natural_phases(curves: Curves) -> Floats:
    """The stretched arguments if the curves share them, or an even grid as fine as the longest."""
    longest = (~np.isnan(curves.values).all(axis=2)).sum(axis=1).max()
    union = on_unit_span(curves).observed_arguments()
    return union if len(union) == longest > 1 else np.linspace(0, 1, max(2, longest))
