"""Lazy evaluation on Dask-backed DataArrays, one chunk of rows at a time."""

import copy
import functools
from collections.abc import Callable
from typing import Any, TypeGuard, cast

import numpy as np
import xarray as xr

from fdepth._core.base import Method
from fdepth._core.parallel import limit_threads
from fdepth._core.typing import Array
from fdepth._core.warning import already_said, saying_once
from fdepth._labels.rows import in_standard_order, names_in_order


def is_chunked(X: Any) -> TypeGuard[xr.DataArray]:
    """Whether `X` is a DataArray whose values Dask has yet to compute."""
    return isinstance(X, xr.DataArray) and X.chunks is not None


def lazy_on_dask(method: Method) -> Method:
    """Let ``method(self, X, ...)``, whose rows are independent, answer a Dask-backed `X` lazily.

    The method itself sees only arrays in memory. Its answer for one row of zeros shows the form
    of the result, and raises at once any error that does not depend on the values.
    """

    @functools.wraps(method)
    def dispatch(self: Any, X: Any, *args: Any, **kwargs: Any) -> Any:
        if not is_chunked(X):
            return method(self, X, *args, **kwargs)
        # A copy, so that a later refit does not reach the lazy result.
        call = functools.partial(_call, copy.copy(self), dispatch, args, kwargs)
        return _map_chunks(call, in_standard_order(X, self), self)

    return cast(Method, dispatch)


def column_coords(X: xr.DataArray) -> Any:
    """The coordinates that any part of the rows of `X` shares, such as the arguments."""
    by_row = [name for name, values in X.coords.items() if X.dims[0] in values.dims]
    return X.drop_vars(by_row).coords.to_dataset().compute().coords


def _map_chunks(call: Callable[[Any], Any], X: xr.DataArray, estimator: Any) -> xr.DataArray:
    rows, *others = X.dims
    grid = column_coords(X)
    example = call(xr.DataArray(np.zeros((1, *X.shape[1:])), grid, X.dims))
    nothing = np.asarray(example)[:0]
    data = X.chunk(dict.fromkeys(others, -1)).data
    result = data.map_blocks(
        functools.partial(_on_chunk, call, X.dims, grid, nothing, already_said()),
        drop_axis=list(range(1, X.ndim)),
        new_axis=list(range(1, nothing.ndim)),
        chunks=(data.chunks[0], *((size,) for size in nothing.shape[1:])),
        meta=np.empty((0,) * nothing.ndim, nothing.dtype),
    )
    names = names_in_order(X, False)
    if isinstance(example, xr.DataArray):
        coords, first = dict(column_coords(example)), example.dims[0]
        if names is not None or first in example.coords:
            coords = {first: np.arange(len(X)) if names is None else names} | coords
        return xr.DataArray(result, coords, example.dims, example.name, example.attrs)
    columns = {}
    if nothing.ndim == 2 and hasattr(estimator, "classes_"):
        columns["label"] = estimator.classes_
    elif nothing.ndim == 2 and hasattr(estimator, "get_feature_names_out"):
        columns["feature"] = estimator.get_feature_names_out()
    dims = (rows, *(columns or others))[: nothing.ndim]
    return xr.DataArray(result, ({} if names is None else {rows: names}) | columns, dims)


def _call(estimator: Any, method: Any, args: Any, kwargs: Any, X: xr.DataArray) -> Any:
    return method(estimator, X, *args, **kwargs)


def _on_chunk(call: Any, dims: Any, grid: Any, nothing: Array, said: Any, chunk: Array) -> Array:
    if len(chunk) == 0:
        return nothing
    with limit_threads(1), saying_once(said):  # Dask already runs a chunk per core
        return np.asarray(call(xr.DataArray(chunk, grid, dims)))
