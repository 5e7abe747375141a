import numpy as np
import pandas as pd
import pytest
import xarray as xr
from sklearn.datasets import load_iris
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

import fdepth as fd
from fdepth.depth._names import DEPTH_NAMES

X, CODES = load_iris(return_X_y=True)
NAMES = np.array(["setosa", "versicolor", "virginica"])[CODES]


def test_each_column_is_the_depth_in_one_class():
    space = fd.depth_space(pd.DataFrame(X, index=np.arange(150) + 1000), NAMES, "spatial")
    expected = fd.SpatialDepth().fit(X[50:100]).transform(X)
    np.testing.assert_array_equal(space.sel(label="versicolor"), expected)
    assert space.sel(sample=1149).target == "virginica"
    assert (space.attrs["depth"], space.attrs["covariance"]) == ("SpatialDepth", "moment")


@pytest.mark.parametrize("y", [CODES, NAMES, pd.Categorical(NAMES), CODES > 0], ids=range(4))
@pytest.mark.parametrize("depth", DEPTH_NAMES)
def test_netcdf_round_trip(depth, y, tmp_path):
    table = pd.DataFrame(X[::5, :2], index=[f"é{i}" for i in range(30)])
    space = fd.depth_space(table, y[::5], depth)
    space.to_netcdf(tmp_path / "space.nc", engine="scipy")
    xr.testing.assert_identical(xr.load_dataarray(tmp_path / "space.nc"), space)


@pytest.mark.parametrize("last", [fd.AlphaSeparator(), LogisticRegression(C=100)], ids=str)
@pytest.mark.parametrize("output", ["default", "pandas"])
def test_pipeline_step(last, output):
    pipeline = make_pipeline(fd.DepthSpace().set_output(transform=output), last)
    assert pipeline.fit(X, NAMES).score(X, NAMES) > 0.95


def test_a_singular_class_is_blended_and_says_so():
    assert fd.depth_space(X[:53], CODES[:53]).attrs["covariance"] == "blended"
    with pytest.warns(UserWarning, match="covariance='blended'"):
        fd.depth_space(X[:53], CODES[:53], fd.MahalanobisDepth())


def test_pooled_and_blended_covariances():
    own = [np.cov(X[code == CODES].T) for code in range(3)]
    pooled = np.mean(own, axis=0)
    for name, expected in [("pooled", pooled), ("blended", (49 * own[2] + 9 * pooled) / 58)]:
        space = fd.DepthSpace(fd.MahalanobisDepth(name)).fit(X, CODES)
        np.testing.assert_allclose(space.depths_[2].covariance_, expected, rtol=1e-6)


def test_a_faulty_custom_depth_is_reported():
    class Broken:
        def fit(self, X):
            pass

        def transform(self, X):
            return X

    with pytest.raises(ValueError, match="one finite number for each"):
        fd.depth_space(X, CODES, Broken())
