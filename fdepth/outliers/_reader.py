"""How the detector reads its input: as points, as curves, or as only its depth can."""

from dataclasses import replace
from typing import Any

import numpy as np

from fdepth._core.base import Estimator
from fdepth._core.estimators import fresh_copy, is_stock
from fdepth._core.splits import encode_groups
from fdepth._core.typing import Array, Floats, Labels
from fdepth._core.validation import check_points
from fdepth._labels.rows import by_rows, sample_names
from fdepth.depth._base import MultivariateDepth
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import check_curves, looks_like_curves, warn_if_panel
from fdepth.functional.curves._writing import NUMBERS, Writer, argument_writer
from fdepth.functional.depth._base import FunctionalDepth
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.depth._views import VIEWS
from fdepth.outliers._calibration import FEWEST_GROUPS
from fdepth.outliers._sample import Sample, is_wide

_FEWEST_GRID_POINTS = 10
_SMOOTH = 0.4  # the correlation between the signs of neighbouring columns about their medians


class SampleReader(Estimator):
    """Makes a `Sample` of any input, and reads later input as it read the training sample."""

    _reader_: Any  # for curves, a depth that only remembers the form of the training input
    _is_readable_: bool  # whether we can read the input, or only the depth can

    def _takes_as_curves(self, X: Any) -> bool:
        """Whether input for which no depth was named is curves."""
        if looks_like_curves(X):
            return True
        try:
            table = check_points(type(self)(), X, reset=True)
        except ValueError as error:
            if "got NaN" not in str(error):
                raise
            raise ValueError(
                f"{error} If the rows are curves with gaps, pass depth=MultiviewDepth()."
            ) from None
        if is_wide(table) and runs_smoothly(table):
            return True
        warn_if_panel(X, type(self).__name__)
        return False

    def _read_training_sample(
        self, X: Any, groups: Labels | None, depth: Any, must_read: bool
    ) -> Sample:
        is_ours = isinstance(depth, MultivariateDepth | FunctionalDepth)
        self._reader_, self._is_readable_ = None, True
        if isinstance(depth, FunctionalDepth) or (not is_ours and looks_like_curves(X)):
            self._reader_ = fresh_copy(depth) if is_ours else MultiviewDepth(views=VIEWS)
        try:
            sample = self._read(X, depth, reset=True)
        except (TypeError, ValueError):
            if is_ours or must_read or groups is not None:
                raise
            self._is_readable_ = False  # another library's depth may take surfaces, say
            return Sample(X)
        for name in ("n_features_in_", "feature_names_in_", "_dims_"):
            if hasattr(self._reader_, name):
                setattr(self, name, getattr(self._reader_, name))
        codes = encode_groups(groups, len(sample), X=X, estimator=self._reader_ or self)
        if codes is not None and codes.max() + 1 < FEWEST_GROUPS:
            raise ValueError(
                f"It takes at least {FEWEST_GROUPS} groups to tell how much they differ, but there "
                f"are {codes.max() + 1}. Without groups, the detector holds for new rows of these."
            )
        return replace(sample, groups=codes)

    def _read(self, X: Any, depth: Any, *, reset: bool) -> Sample:
        if not self._is_readable_:
            return Sample(X)
        checked: Floats | Curves
        if self._reader_ is None:
            checked = check_points(self, X, reset=reset)
        elif reset:
            checked = self._reader_._read_training(X)
        else:
            checked = check_curves(self._reader_, X, reset=False)
        takes_checked = isinstance(depth, MultivariateDepth) or is_stock(depth, FunctionalDepth)
        return Sample(checked, None if takes_checked else by_rows(X, depth))

    def _write_argument(self) -> Writer:
        """Writes an argument as the training input had it, or as its column's name."""
        if self._reader_ is None:
            return str
        grid, names = self._reader_._table_grid_, getattr(self, "feature_names_in_", None)
        if names is not None:
            return lambda argument: str(names[np.abs(grid - argument).argmin()])
        kind, zone = getattr(self._reader_, "_argument_kind_", NUMBERS)
        return argument_writer(kind, self._reader_.grid_points_, zone)

    def _names(self, X: Any, sample: Sample) -> Array:
        rows = sample.checked
        names = rows.names if isinstance(rows, Curves) else sample_names(X, self)
        return np.arange(len(rows)) if names is None else names


def runs_smoothly(table: Floats) -> bool:
    """Whether the rows of a table run as smoothly as curves do."""
    if table.shape[1] < _FEWEST_GRID_POINTS:
        return False
    signs = np.sign(table - np.median(table, axis=0))
    products = signs[:, 1:] * signs[:, :-1]
    return bool(products.sum() > _SMOOTH * np.count_nonzero(products))
