"""Mahalanobis and spatial depth, with each kind of covariance."""

import numpy as np
import pytest
from sklearn.covariance import LedoitWolf, MinCovDet

import fdepth as fd


def mahalanobis(Z, location, covariance):
    return np.array([1 / (1 + g @ np.linalg.solve(covariance, g)) for g in Z - location])


def spatial(X, Z):
    units = [[g / np.linalg.norm(g) if g.any() else g for g in z - X] for z in Z]
    return 1 - np.linalg.norm(np.mean(units, axis=1), axis=1)


@pytest.mark.parametrize("d", [1, 2, 7])
def test_kernels_follow_the_definitions_on_tied_data(d, rng):
    X = rng.integers(0, 4, size=(150, d)).astype(float)
    Z, covariance = np.vstack([X, X + 0.5]), np.atleast_2d(np.cov(X.T))
    fitted = fd.MahalanobisDepth().fit(X)
    np.testing.assert_allclose(fitted.transform(Z), mahalanobis(Z, X.mean(axis=0), covariance))
    np.testing.assert_allclose(fitted.covariance_, covariance, atol=1e-12)
    root = np.linalg.cholesky(np.linalg.inv(covariance))
    whitened = fd.SpatialDepth().fit(X).transform(Z)
    np.testing.assert_allclose(
        whitened, spatial(*np.split(np.vstack([X, Z]).dot(root), [150])), 0, 1e-12
    )
    np.testing.assert_allclose(fd.SpatialDepth(None).fit(X).transform(Z), spatial(X, Z), 0, 1e-12)


def test_estimators_and_mcd(rng):
    X = rng.normal(size=(100, 3))
    X[:15] += 20
    for covariance, peer in [
        (LedoitWolf(), LedoitWolf()),
        ("mcd", MinCovDet(support_fraction=0.8, random_state=0)),
    ]:
        depth = fd.MahalanobisDepth(covariance, support_fraction=0.8, random_state=0).fit(X)
        expected = mahalanobis(X, peer.fit(X).location_, peer.covariance_)
        np.testing.assert_allclose(depth.transform(X), expected)
    assert np.abs(depth.location_).max() < 0.5
    np.testing.assert_allclose(depth.fit(X * 1e-9).transform(X * 1e-9), expected)


@pytest.mark.parametrize("shift", [0, 1e3, 1e9])
@pytest.mark.parametrize("covariance", ["moment", "mcd"])
def test_collinear_columns_are_found_despite_rounding(covariance, shift, rng):
    for _ in range(20):
        X = rng.normal(size=(30, 2))
        X = np.column_stack([X, X @ rng.normal(size=2)]) * 0.1 + shift
        with pytest.raises(ValueError, match=r"collinear.*shrunk"):
            fd.MahalanobisDepth(covariance).fit(X)
    assert fd.MahalanobisDepth("shrunk").fit_transform(X).min() > 0.01


@pytest.mark.parametrize(
    ("sample", "cause"),
    [([[1, 2], [3, 4]], "at least 3 points"), ([[1, 0.3], [2, 0.1 + 0.2], [4, 0.3]], "column 1")],
)
def test_the_cause_of_a_singular_covariance_is_named(sample, cause):
    with pytest.raises(ValueError, match=cause):
        fd.SpatialDepth().fit(sample)


def test_mcd_on_mostly_tied_data_names_the_way_out(rng):
    X = rng.normal(size=(50, 2))
    X[:40, 1] = 1.0
    with pytest.raises(ValueError, match="support_fraction"):
        fd.MahalanobisDepth("mcd").fit(X)


@pytest.mark.parametrize("covariance", ["moment", "shrunk"])
def test_columns_in_wildly_different_units(covariance, rng):
    X, depth = rng.normal(size=(20, 3)), fd.MahalanobisDepth(covariance)
    np.testing.assert_allclose(depth(X * [1e-100, 1, 1e100]), depth(X))


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_variances_beyond_floating_point(unit, rng):
    X, depth = rng.normal(size=(20, 3)), fd.MahalanobisDepth()
    np.testing.assert_allclose(depth(X * unit), depth(X))
    with pytest.raises(ValueError, match="Rescale"):
        fd.MahalanobisDepth("shrunk").fit(X * unit)
