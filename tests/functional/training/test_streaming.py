import numpy as np
import pytest
import xarray as xr

from fdepth._core.sampling import stratified_sample
from fdepth.functional.training import _streaming
from fdepth.functional.training._streaming import CurveStream


def test_a_sample_keeps_the_proportions_and_the_rare_classes(rng):
    codes = np.repeat([0, 1, 2], [6000, 3993, 7])
    rows = stratified_sample(codes, 1000, 0)
    assert np.bincount(codes[rows]).tolist() == [600, 399, 7]
    assert (np.diff(rows) > 0).all()
    assert 200 < np.sum(rows < 3000) < 400
    np.testing.assert_array_equal(stratified_sample(np.array([2, 0, 1])[codes], 1000, 0), rows)


@pytest.mark.parametrize("chunks", [{"curve": 7}, {"curve": 100, "t": 2, "channel": 1}])
def test_blocks_come_in_order_whatever_the_chunks(chunks, rng, monkeypatch):
    monkeypatch.setattr(_streaming, "_BLOCKS_PER_WAVE", 3)
    coords = {"curve": [f"c{i}" for i in range(100)], "t": [0.0, 1, 2, 5], "channel": ["u", "v"]}
    X = xr.DataArray(rng.normal(size=(100, 4, 2)), coords)
    stream, rows = CurveStream(X.chunk(chunks)), np.r_[3:25, 61:100:2]
    xr.testing.assert_identical(stream.take(rows), X[rows])
    found = list(stream.map(lambda *given: given, rows, 10, np.arange(100)))
    assert [len(curves) for curves, _ in found] == [7, 10, 5, 5, 5, 5, 5]
    for curves, numbers in found:
        np.testing.assert_array_equal(curves.values, X[numbers])
        np.testing.assert_array_equal(curves.arguments, [coords["t"]])


@pytest.mark.parametrize(("value", "fault"), [(np.nan, "is all NaN"), (np.inf, "contains inf")])
def test_a_faulty_curve_is_named_by_its_row_in_the_whole_array(value, fault):
    values = np.ones((40, 5))
    values[33] = value
    stream = CurveStream(xr.DataArray(values).chunk(dim_0=10))
    with pytest.raises(ValueError, match=f"Curve 33 {fault}"):
        list(stream.map(len, np.arange(40), 10))
