"""Training curves that do not fit in memory: a Dask-backed DataArray, read a block at a time."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np
import xarray as xr

from fdepth._core.blas import single_threaded_blas
from fdepth._core.chunked import column_coords
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array, Floats, Ints
from fdepth._labels.axes import standard_dims
from fdepth._labels.rows import names_in_order
from fdepth.functional.curves._input import as_curves

Result = TypeVar("Result")

_BLOCK_VALUES = 2**20
_BLOCKS_PER_WAVE = 16  # so many are started at once, which bounds the results that wait for us


def rows_per_block(values_per_curve: int) -> int:
    return max(1, _BLOCK_VALUES // values_per_curve)


def waves(rows: Ints, size: int) -> list[list[Ints]]:
    """The ascending `rows` in blocks, cut at the multiples of `size`, a few blocks at a time."""
    parts = np.split(rows, np.flatnonzero(np.diff(rows // size)) + 1)
    return [parts[i : i + _BLOCKS_PER_WAVE] for i in range(0, len(parts), _BLOCKS_PER_WAVE)]


def gathered(blocks: Iterator[Array], shape: tuple[int, ...]) -> Floats:
    """The blocks one below the other, without holding them all beside the result."""
    whole, done = np.empty(shape), 0
    for block in blocks:
        whole[done : done + len(block)] = block
        done += len(block)
    return whole


class CurveStream:
    """The curves of a Dask-backed DataArray, computed on whichever scheduler is in force.

    Blocks are cut by row number and not by the array's chunks, their results come in order, and
    their tasks change nothing. So neither the chunks nor a repeated task can alter a result.
    """

    def __init__(self, X: xr.DataArray) -> None:
        if X.ndim not in (2, 3) or X.size == 0:
            raise ValueError(f"Curves need shape (curves, arguments[, values]); got {X.shape}.")
        self.X = X = X.transpose(*standard_dims(X, True))
        self.names = names_in_order(X, True)
        self.grid = column_coords(X)

    def __len__(self) -> int:
        return len(self.X)

    def take(self, rows: Ints) -> xr.DataArray:
        """The ascending `rows` in memory, for ``check_curves``."""
        size = rows_per_block(self.X.size // len(self))
        blocks = self._results(_checked_values, rows, size, ())
        values = gathered(blocks, (len(rows), *self.X.shape[1:]))
        names = {} if self.names is None else {self.X.dims[0]: self.names[rows]}
        return xr.DataArray(values, self.grid, self.X.dims).assign_coords(names)

    def map(
        self, function: Callable[..., Result], rows: Ints, size: int, *columns: Array
    ) -> Iterator[Result]:
        """``function(curves, *columns)`` for each block of the ascending `rows`.

        `columns` have an entry for every row of the array, and `function` gets the block's. It
        may run in another process, so it must be picklable.
        """
        return self._results(partial(_on_curves, function), rows, size, columns)

    def _results(
        self, function: Callable[..., Any], rows: Ints, size: int, columns: Any
    ) -> Iterator[Any]:
        import dask

        blocks = self.X.data.rechunk((size, *self.X.shape[1:])).to_delayed().ravel()
        # One node for the function, so that a cluster is sent it once in a wave.
        shared = dask.delayed((function, self.X.dims, self.grid), traverse=False)
        for wave in waves(rows, size):
            tasks = [
                dask.delayed(_on_block)(
                    shared, blocks[part[0] // size], part, size, *(c[part] for c in columns)
                )
                for part in wave
            ]
            yield from dask.compute(*tasks)


def _on_block(shared: Any, values: Array, rows: Ints, size: int, *columns: Array) -> Any:
    function, dims, grid = shared
    if len(rows) < len(values):
        values = values[rows % size]
    with limit_threads(1), single_threaded_blas():  # Dask already runs a block per core
        return function(xr.DataArray(values, grid, dims), rows, *columns)


def _checked_values(block: xr.DataArray, rows: Ints) -> Array:
    values = block.to_numpy()
    if not np.isfinite(flat := values.reshape(len(values), -1)).all():
        # `as_curves` would say the same, but would count the curves from the start of the block.
        empty = np.isnan(flat).all(axis=1)
        if (faulty := empty | np.isinf(flat).any(axis=1)).any():
            fault = "is all NaN" if empty[faulty.argmax()] else "contains infinity"
            raise ValueError(
                f"Curve {rows[faulty.argmax()]} {fault}. A curve needs finite values, with NaN "
                "where one was not observed. Correct it or drop it."
            )
    return values


def _on_curves(
    function: Callable[..., Result], block: xr.DataArray, rows: Ints, *columns: Array
) -> Result:
    _checked_values(block, rows)
    return function(as_curves(block), *columns)
