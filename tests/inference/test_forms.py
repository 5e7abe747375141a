"""The three functions give one answer for every form of the same curves."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from skfda import FDataGrid
from skfda.representation import FDataIrregular

import fdepth as fd

GRID, NAMES, CHANNELS = np.array([1.0, 2, 4, 5, 9]), [f"S{i}" for i in range(24)], ["hip", "knee"]
Y = np.arange(24) % 2
VALUES = np.random.default_rng(0).normal(size=(24, 5, 2))
VALUES[Y == 1, 2:4, 1] += 4
ARRAY = xr.DataArray(VALUES, {"sample": NAMES, "time": GRID, "channel": CHANNELS})
FORMS = {
    "grid": FDataGrid(VALUES, GRID, coordinate_names=CHANNELS),
    "irregular": FDataIrregular(
        5 * np.arange(24), np.tile(GRID, 24), VALUES.reshape(-1, 2), coordinate_names=CHANNELS
    ),
    "transposed": ARRAY.transpose("channel", "time", "sample"),
    "falling": ARRAY[:, ::-1],
    "chunked": ARRAY.chunk(sample=7),
    "panel": ARRAY.to_dataset("channel").to_dataframe(["sample", "time"]),
    "list": [pd.DataFrame(curve, GRID, CHANNELS) for curve in VALUES],
}
each_function = pytest.mark.parametrize(
    "function",
    [
        fd.central_band,
        partial(fd.prediction_band, random_state=0),
        partial(fd.compare_classes, y=Y, n_permutations=99, random_state=0),
    ],
    ids=["central", "prediction", "comparison"],
)


@each_function
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_dataset(function, form):
    expected = function(ARRAY)
    assert expected["lower"].dims[-2:] == ("argument", "channel")
    assert expected["channel"].to_numpy().tolist() == CHANNELS
    xr.testing.assert_identical(function(FORMS[form]), expected)


@each_function
def test_one_channel_has_no_such_dimension_and_the_result_can_be_stored(function, tmp_path):
    result = function(pd.DataFrame(VALUES[..., 1], columns=GRID))
    assert "channel" not in result.dims
    np.testing.assert_array_equal(result["argument"], GRID)
    result.to_netcdf(tmp_path / "result.nc")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "result.nc"), result)


@each_function
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_extreme_units(function, unit):
    np.testing.assert_allclose(function(ARRAY * unit)["upper"], function(ARRAY)["upper"] * unit)


def test_labels_groups_and_depths_are_matched_by_name():
    y, groups, depths = (pd.Series(v, NAMES) for v in (Y, np.arange(24) // 2, VALUES[:, 0, 0]))
    for function, named in [
        (partial(fd.compare_classes, random_state=0), {"y": y, "groups": groups}),
        (partial(fd.prediction_band, random_state=0), {"groups": groups}),
        (fd.central_band, {"depth": depths}),
    ]:
        reordered = {key: column.sort_index() for key, column in named.items()}
        xr.testing.assert_identical(function(ARRAY, **reordered), function(ARRAY, **named))
