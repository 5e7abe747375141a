"""The depths of curves, against their definitions and on every form of input."""

import itertools

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid
from skfda.representation import FDataBasis, FDataIrregular
from skfda.representation.basis import BSplineBasis
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from fdepth import (
    AdjustedBandDepth,
    ExtremeRankDepth,
    HalfRegionDepth,
    HalfspaceDepth,
    HModalDepth,
    InfimalDepth,
    LSDepth,
    LSTransform,
    MahalanobisDepth,
    RandomProjectionDepth,
    SpatialDepth,
)
from fdepth.functional.depth import _base as _depth
from fdepth.functional.depth._choices import choose_subsets
from fdepth.functional.depth._integrated import IntegratedDepth
from tests.naive import functional_depths as naive

GRID = np.linspace(1, 3, 37) ** 2
DEPTHS = [
    LSDepth(random_state=0),
    InfimalDepth(),
    ExtremeRankDepth(),
    IntegratedDepth(),
    HalfRegionDepth(),
    HalfRegionDepth(modified=True),
    HModalDepth(),
    HModalDepth(norm="sup", quantile=0.5),
    AdjustedBandDepth(),
    RandomProjectionDepth(n_projections=20, random_state=0),
]


@pytest.fixture(params=DEPTHS, ids=repr)
def depth(request):
    return clone(request.param)


@pytest.fixture(params=[(1, False), (1, True), (2, False), (2, True)], ids=str)
def values(request, rng):
    """30 curves on GRID, with one or two channels, with or without ties; the last is a copy."""
    channels, tied = request.param
    values = 4 * rng.normal(size=(30, 1, 1)) + rng.normal(size=(30, len(GRID), channels))
    values[-1] = values[0]
    return values.round() if tied else values


def in_first_twenty(depth, values):
    return depth.fit(FDataGrid(values[:20], GRID)).transform(FDataGrid(values, GRID))


@pytest.mark.parametrize("mode", ["average", "value"])
def test_ls_depth(values, mode):
    ls = LSTransform(3, 2, mode).fit(FDataGrid(values[:20], GRID))
    features = ls.transform(FDataGrid(values, GRID))
    expected = SpatialDepth().fit(features[:20]).transform(features)
    assert_allclose(in_first_twenty(LSDepth("spatial", 3, 2, mode=mode), values), expected)


@pytest.mark.parametrize("inner", [HalfspaceDepth("exact"), MahalanobisDepth()], ids=repr)
def test_infimal_and_integrated(values, inner):
    pointwise = naive.pointwise(clone(inner), values[:20], values)
    assert_allclose(in_first_twenty(InfimalDepth(inner), values), pointwise.min(axis=1))
    integrated = in_first_twenty(IntegratedDepth(inner), values)
    assert_allclose(integrated, naive.time_average(pointwise, GRID))


def test_infimal_with_a_custom_depth(values):
    class Closeness:
        def fit(self, X):
            self.mean = X.mean(axis=0)

        def transform(self, X):
            return 1 / (1 + np.abs(X - self.mean).sum(axis=1))

    farthest = np.abs(values - values[:20].mean(axis=0)).sum(axis=2).max(axis=1)
    assert_allclose(in_first_twenty(InfimalDepth(Closeness()), values), 1 / (1 + farthest))


def test_half_region(values):
    expected = [naive.half_region(values[:20], curve) for curve in values]
    assert len(set(expected)) > 2
    assert_array_equal(in_first_twenty(HalfRegionDepth(), values), expected)


def test_modified_half_region(values):
    expected = [naive.modified_half_region(values[:20], curve, GRID) for curve in values]
    assert_allclose(in_first_twenty(HalfRegionDepth(modified=True), values), expected)


@pytest.mark.parametrize("modified", [False, True])
def test_half_region_ties_up_to_rounding(modified):
    depth = HalfRegionDepth(modified).fit([[0.3, 0.3], [0, 0]])
    assert depth.transform([[0.1 + 0.2, 0.3]]).tolist() == [0.5]


@pytest.mark.parametrize("bandwidth", [None, 2.5])
def test_h_modal(values, bandwidth):
    pairs = [naive.distance(a, b, GRID) for a, b in itertools.combinations(values[:20], 2)]
    h = bandwidth or np.quantile(pairs, 0.15)
    expected = [naive.h_modal(values[:20], curve, GRID, h) for curve in values]
    assert_allclose(in_first_twenty(HModalDepth(bandwidth), values), expected)


def test_h_modal_in_the_sup_norm(values):
    pairs = [np.abs(a - b).max() for a, b in itertools.combinations(values[:20], 2)]
    expected = [naive.h_modal_sup(values[:20], curve, np.quantile(pairs, 0.4)) for curve in values]
    assert_allclose(in_first_twenty(HModalDepth(norm="sup", quantile=0.4), values), expected)


@pytest.mark.parametrize(("size", "norm"), [(2, "sup"), (2, "l2"), (19, "sup")])
def test_adjusted_band(values, size, norm):
    expected = [naive.adjusted_band(values[:20], x, GRID, size, norm, 2.5) for x in values]
    assert_allclose(
        in_first_twenty(AdjustedBandDepth(size, norm=norm, bandwidth=2.5), values), expected
    )


def test_random_subsets_are_uniform():
    subsets = np.vstack([choose_subsets(5, 3, 9, seed) for seed in range(400)])
    distinct, counts = np.unique(subsets, axis=0, return_counts=True)
    assert_array_equal(distinct, list(itertools.combinations(range(5), 3)))
    assert np.abs(counts - 360).max() < 60


@pytest.mark.parametrize("order", [1, 2, 3])
def test_higher_orders_on_partly_observed_curves(values, order):
    grid, values, inner = GRID[:7], values[:, :7], MahalanobisDepth("shrunk")
    values[1, 4:] = values[2, :2] = values[3, 5:] = values[25, 3:] = np.nan
    sample, curves = FDataGrid(values[:20], grid), FDataGrid(values[23:27], grid)
    expected = [naive.extended(inner, values[:20], x, grid, order) for x in values[23:27]]
    depths = [kind(inner, order=order).fit(sample) for kind in (IntegratedDepth, InfimalDepth)]
    assert_allclose([depth.transform(curves) for depth in depths], np.transpose(expected))


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("kind", [IntegratedDepth, InfimalDepth])
def test_a_central_curve_that_stops_halfway_stays_central(kind):
    lines = np.linspace(-1, 1, 61)[:, None] + np.linspace(0, 10, 40)
    lines[30, 20:] = np.nan
    depth = kind().fit(lines)
    assert depth.transform(lines).argmax() == 30
    assert depth.transform(FDataGrid([[5.0]], [0.5]))[0] > 0.4


def test_a_tail_of_few_curves_is_left_out(rng):
    sample = rng.normal(size=(40, 1)) + np.zeros(10)
    sample[2:, 8:] = np.nan
    curve = np.append(np.zeros(8), [9, 9])
    assert InfimalDepth("mahalanobis").fit(sample).transform([curve])[0] > 0.9


@pytest.mark.parametrize("n", [10, 20, 30])
def test_ls_depth_finds_shifted_curves_in_a_small_sample(n):
    found = 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 144))
        X[:2] += 10
        found += set(LSDepth(random_state=seed).fit_transform(X).argsort()[:2]) == {0, 1}
    assert found >= 19


def test_ls_depth_keeps_given_counts_and_four_for_enough_curves(rng):
    X = rng.normal(size=(36, 20))
    fits = [LSDepth().fit(X), LSDepth(n_slope=4).fit(X[:10]), LSDepth("spatial").fit(X[:16])]
    assert {(fit.n_location_, fit.n_slope_) for fit in fits} == {(4, 4)}


def test_copies_do_not_shrink_the_bandwidth_to_zero():
    assert HModalDepth().fit([[0, 0]] * 9 + [[2, 2]]).bandwidth_ == pytest.approx(2)


@pytest.mark.parametrize("aggregate", ["mean", "min"])
def test_random_projection(values, aggregate):
    depth = RandomProjectionDepth(n_projections=4, aggregate=aggregate, random_state=0)
    actual = in_first_twenty(depth, values)
    lines = [naive.projected_halfspace(values[:20], x, GRID, depth.directions_) for x in values]
    assert_allclose(actual, getattr(np, aggregate)(lines, axis=1))
    assert_allclose([naive.inner_product(u, u, GRID) for u in depth.directions_], 1)


def test_units_do_not_matter(depth, values):
    expected = in_first_twenty(depth, values)
    for scale, shift in [(0.1, 0.3), (1e-9, 0), (1e6, 1e9)]:
        assert_allclose(in_first_twenty(depth, values * scale + shift), expected, atol=1e-9)


def test_blocks_do_not_matter(depth, values, monkeypatch):
    expected = in_first_twenty(depth, values)
    assert_array_equal([depth.transform(curve[None])[0] for curve in values], expected)
    monkeypatch.setattr(_depth, "_BLOCK_VALUES", 1)
    assert_array_equal(depth.transform(values), expected)


def test_every_form_of_the_same_curves(depth, rng):
    basis = FDataBasis(BSplineBasis((0, 1), n_basis=9), rng.normal(size=(25, 9)))
    grid = np.linspace(0, 1, 201)
    curves = basis.to_grid(grid)
    table = curves.data_matrix[..., 0]
    expected = depth.fit_transform(curves)
    for form in (
        basis,
        FDataIrregular.from_fdatagrid(curves),
        table,
        pd.DataFrame(table, columns=grid),
        xr.DataArray(table, dims=("curve", "t"), coords={"t": grid}),
    ):
        assert_allclose(depth.fit_transform(form), expected)


@pytest.mark.filterwarnings("ignore:Much of")
def test_gaps_and_other_grids_are_interpolated(depth, rng):
    ends = rng.normal(size=(25, 2))
    lines = np.linspace(ends[:, 0], ends[:, 1], 9, axis=1)
    expected = depth.fit(rng.normal(size=(30, 9))).transform(lines)
    assert_allclose(depth.transform(FDataGrid(ends, [0, 1])), expected)
    lines[:, 2:5] = np.nan
    assert_allclose(depth.transform(lines), expected)


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (4, 1), (4, 5)])
def test_a_sample_of_one_distinct_curve(depth, shape):
    sample = np.ones(shape)
    assert_allclose(depth.fit(sample).transform([sample[0], sample[0] + 50]), [1, 0], atol=1e-12)


def test_the_sample_is_copied(depth, rng):
    sample, curves = rng.normal(size=(2, 20, 6)).cumsum(axis=2)
    expected = depth.fit(sample).transform(curves)
    sample[:] = 0
    assert_array_equal(depth.transform(curves), expected)


def test_dask_is_lazy(depth, values):
    pytest.importorskip("dask")
    expected = in_first_twenty(depth, values)
    array = xr.DataArray(values, dims=("curve", "t", "channel"), coords={"t": GRID})
    lazy = depth.transform(array.chunk(curve=7, t=10))
    assert lazy.chunks == ((7, 7, 7, 7, 2),)
    assert_array_equal(lazy.compute(), expected)


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (LSDepth(n_location=0, n_slope=0), "n_location"),
        (LSDepth(mode="peak"), "mode"),
        (LSDepth(HModalDepth()), "depth of points"),
        (InfimalDepth("deep"), "depth must be"),
        (HalfRegionDepth("yes"), "modified"),
        (HModalDepth(0), "bandwidth"),
        (HModalDepth(quantile=20), "quantile"),
        (HModalDepth(norm="C"), "norm"),
        (AdjustedBandDepth(1), "band_size"),
        (AdjustedBandDepth(max_bands=0), "max_bands"),
        (InfimalDepth(order=0), "order"),
        (IntegratedDepth(order=4), "needs as many arguments"),
        (RandomProjectionDepth(n_projections=0), "n_projections"),
        (RandomProjectionDepth(aggregate="max"), "aggregate"),
    ],
)
def test_bad_parameters_leave_the_depth_unfitted(bad, message):
    with pytest.raises(ValueError, match=message):
        bad.fit(np.eye(3))
    with pytest.raises(NotFittedError):
        bad.transform(np.eye(3))
