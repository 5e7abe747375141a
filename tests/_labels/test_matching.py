"""Labelled points: columns are matched, and the names of rows can be stored."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from skfda import FDataGrid

import fdepth as fd

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
NAMES = ["height", "weight", "age"]


def array(X, labels=NAMES):
    return xr.DataArray(X, {"measure": labels}, ("person", "measure"))


def test_columns_are_matched_across_libraries(rng):
    X = rng.normal(size=(30, 3)) * [1, 5, 20]
    expected, turned = fd.MahalanobisDepth().fit_transform(X), array(X)[:, ::-1]
    polars = pl.DataFrame(X, NAMES, orient="row")
    for training in (array(X), pd.DataFrame(X, columns=NAMES), polars):
        depth = fd.MahalanobisDepth().fit(training)
        for later in (turned, turned.chunk(person=7, measure=1), polars.select(NAMES[::-1])):
            np.testing.assert_allclose(depth.transform(later), expected)
        with pytest.raises(ValueError, match="Missing: 'age'"):
            depth.transform(array(X, ["height", "weight", "income"]))
    depth.fit(array(X))
    for later in (X, turned.T, turned.T.chunk(person=7), turned.to_pandas()):
        assert_array_equal(depth.transform(later), expected)


def test_numbers_as_labels_are_matched_if_they_are_the_same(rng):
    frame = pd.DataFrame(rng.normal(size=(30, 3)) * [1, 5, 20])
    depth = fd.MahalanobisDepth().fit(frame)
    for later in (frame[[2, 0, 1]], frame.set_axis([1, 2, 3], axis=1)):
        assert_array_equal(depth.transform(later), depth.transform(frame))


def test_a_separator_matches_a_depth_space_once(rng):
    y = np.arange(30) % 3
    space = fd.depth_space(rng.normal(size=(30, 3)) + 3 * np.eye(3)[y], y)
    separator = fd.MaxDepthSeparator().fit(space, y)
    assert_array_equal(separator.predict(space[:, [1, 2, 0]]), separator.predict(space))


@pytest.mark.parametrize(
    ("index", "first"),
    [
        (
            pd.date_range("2024-01-01 09:00", periods=8, tz="Asia/Tokyo"),
            np.datetime64("2024-01-01"),
        ),
        ([datetime.date(2024, 1, day) for day in range(1, 9)], np.datetime64("2024-01-01")),
        (pd.period_range("2024-01", periods=8, freq="M"), "2024-01"),
        (pd.interval_range(0, 8), "(0, 1]"),
        ([1, *"bcdefgh"], "1"),
    ],
    ids=range(5),
)
def test_any_index_survives_netcdf(rng, tmp_path, index, first):
    frame = pd.DataFrame(rng.normal(size=(8, 2)), index)
    fd.depth_space(frame, np.arange(8) % 2).to_netcdf(tmp_path / "space.nc")
    assert xr.load_dataarray(tmp_path / "space.nc")["sample"].to_numpy()[0] == first


def test_labels_are_matched_to_the_names_that_a_lists_entries_carry(rng):
    names, y = [f"S{i}" for i in range(24)], np.arange(24) % 2
    values, times = rng.normal(size=(24, 8)) + 5 * y[:, None], np.arange(8) / 2
    curves, labels = FDataGrid(values, times, sample_names=names), pd.Series(y, names).sort_index()
    series = [pd.Series(row, times, name=name) for row, name in zip(values, names, strict=True)]
    model = fd.LSClassifier(candidates=[(2, 0)], random_state=0)
    for X in (series, list(curves), pd.Series(curves)):
        assert_array_equal(model.fit(X, labels).predict(X), y)
    with pytest.raises(ValueError, match="in another order"):
        model.fit(series[:12], labels[:12])


def test_a_named_index_of_sorted_integers_holds_ids(rng):
    ids = rng.permutation(24)
    X = xr.DataArray(
        rng.normal(size=(24, 2)) + 9 * (ids % 2)[:, None], {"person": ids}, ("person", "v")
    )
    y = pd.Series(np.arange(24) % 2).rename_axis("id")
    assert_array_equal(fd.DDAlphaClassifier().fit(X, y).predict(X), ids % 2)
