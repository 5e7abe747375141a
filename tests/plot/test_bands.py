import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import fdepth as fd
from fdepth import plot
from tests.plot.test_curves import FLAT, extent
from tests.plot.test_plot import legend_texts


def two_joints(rng, y):
    X = xr.DataArray(rng.normal(size=(len(y), 6, 2)), dims=("sample", "time", "channel"))
    X[y == 1, 2:4, 1] += 5
    return X.assign_coords(channel=["hip", "knee"])


def test_a_band_and_the_curves_that_leave_it(ax):
    plot.band(fd.central_band(FLAT, depth=[0, 1, 3, 2, 0, 0]), FLAT, ax=ax)
    assert extent(ax.collections[0]) == (1, 3)
    assert ax.lines[0].get_ydata()[0] == 2
    assert legend_texts(ax) == ["50% band", "median", "inside (3)", "leaving it (3)"]
    assert [line[0, 1] for line in ax.collections[2].get_segments()] == [0, 10, 50]


def test_channels_are_matched_by_name(ax, rng):
    X = two_joints(rng, np.ones(20))
    turned = X[..., ::-1].assign_coords(channel=["KNEE", "Hip"])
    plot.band(fd.central_band(X, 1), turned, channel="knee", ax=ax)
    assert (legend_texts(ax)[-1], ax.get_ylabel()) == ("inside (20)", "knee")


def test_arrays_are_read_on_the_arguments_of_the_band(ax, rng):
    X = np.arange(10.0) + 0.1 * rng.normal(size=(20, 10))
    band = fd.central_band(xr.DataArray(X, {"time": np.arange(850, 860)}, ("sample", "time")), 1)
    plot.band(band, [X[0], X[1, :4], X[2] + 100], ax=ax)
    assert legend_texts(ax)[2:] == ["inside (2)", "leaving it (1)"]


@pytest.mark.parametrize("n_classes", [2, 3])
def test_differences_show_the_channel_in_which_the_classes_differ(ax, rng, n_classes):
    y = np.arange(30) % n_classes
    result = fd.compare_classes(two_joints(rng, y), y, n_permutations=99, random_state=0)
    plot.class_differences(result, ax=ax)
    assert (ax.get_ylabel(), ax.get_title()) == ("difference in mean knee", "p = 0.01")
    assert legend_texts(ax)[0] == ("1 − 0" if n_classes == 2 else "0 − the others")
    assert_allclose(ax.lines[-2].get_ydata(), result["difference"][-1, :, 1])
    assert np.flatnonzero(ax.collections[-1].get_facecolor()[:, 3]).tolist() == [2, 3]


def test_bad_arguments(rng):
    band = fd.central_band(two_joints(rng, np.ones(9)))
    with pytest.raises(ValueError, match="that compare_classes returns"):
        plot.class_differences(band)
    with pytest.raises(ValueError, match="No channel is called 'ankle'"):
        plot.band(band, channel="ankle")
    with pytest.raises(ValueError, match=r"with 2 value.*these have 1"):
        plot.band(band, FLAT)
