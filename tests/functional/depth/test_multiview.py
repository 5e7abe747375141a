import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skfda import FDataGrid

from fdepth import MultiviewDepth
from fdepth.functional.depth._multiview import ALL_VIEWS
from tests.naive.multiview import multiview_depth

T = np.linspace(0, 1, 120)
FIVE = ("values", "slopes", "differences", "spectrum", "quantiles")


def waves(n, rng):
    """Sine waves of varying level and height, with measurement errors."""
    level, height = rng.normal(size=(2, n, 1))
    return 0.5 * level + (2 + 0.2 * height) * np.sin(4 * np.pi * T) + rng.normal(0, 0.05, (n, 120))


@pytest.mark.parametrize("length", [5, 16, 31])
@pytest.mark.parametrize("ties", [False, True])
def test_it_agrees_with_its_definition(length, ties, rng):
    X = rng.normal(size=(45, length)).cumsum(axis=1)
    if ties:
        X = X.round()
        X[1:4] = X[0]
    found = MultiviewDepth(views=FIVE).fit(X[:40]).transform(X)
    assert_allclose(found, multiview_depth(X[:40], X), rtol=1e-6)


CHANGES = {
    "shift": lambda rng: 3.0,
    "spike": lambda rng: 0.8 * (np.arange(120) == 50),
    "step": lambda rng: 0.8 * (T > 0.6),
    "roughness": lambda rng: rng.normal(0, 0.1, (5, 120)),
    "ripple": lambda rng: 0.1 * np.sin(50 * np.pi * T),
    "phase": lambda rng: 2 * np.sin(4 * np.pi * (T + 0.03)) - 2 * np.sin(4 * np.pi * T),
}


@pytest.mark.parametrize("kind", CHANGES)
def test_outliers_of_one_kind_do_not_hide_each_other(kind, rng):
    X = waves(100, rng)
    X[:5] += CHANGES[kind](rng)
    depths = MultiviewDepth().fit_transform(X)
    assert (depths[:5, None] < depths[5:]).mean() >= 0.99


def test_it_works_from_ten_curves_up(rng):
    for _ in range(20):
        X = rng.normal(size=(10, 1)) + 0.3 * rng.normal(size=(10, 144))
        X[:2] += 10
        assert set(MultiviewDepth().fit_transform(X).argsort()[:2]) == {0, 1}


def test_each_channel_may_have_its_own_units(rng):
    X = np.stack([waves(30, rng), waves(30, rng)], axis=2)
    rescaled = X * [1e-200, 3e150] + [0, 1e152]
    assert_allclose(MultiviewDepth()(rescaled), MultiviewDepth()(X), rtol=1e-5)


def test_rounding_is_no_difference(rng):
    """Parallel curves have the same slopes, but for their last bits."""
    levels = np.linspace(-1, 1, 41)
    X = FDataGrid(levels[:, None] + np.sin(7 * T))
    assert set(MultiviewDepth()(X).argsort()[:2]) == {0, 40}
    # The filters' thresholds are drawn from the curves, so they have no such symmetry.
    depths = MultiviewDepth(views=[view for view in ALL_VIEWS if view != "filters"])(X)
    assert set(depths.argsort()[:2]) == {0, 40}
    assert_allclose(depths, depths[::-1], rtol=1e-3)


def test_huge_values_and_copies_give_ordered_depths():
    depth = MultiviewDepth().fit(np.ones((6, 4)))
    depths = depth.transform([[1, 1, 1, 1], [1, 1, 1.1, 1], [1, -1e308, 1e308, 1]])
    assert 1 > depths[0] > depths[1] > depths[2] > 0


def test_a_large_sample_is_represented_by_a_seeded_part(rng):
    X = waves(700, rng)[:, ::8]
    X[-20:] += 4
    depth = MultiviewDepth(random_state=0).fit(X)
    depths = depth.transform(X)
    assert depth.n_neighbors_ == 50
    assert set(depths.argsort()[:20]) == set(range(680, 700))
    assert_array_equal(MultiviewDepth(random_state=0).fit(X).transform(X[:3]), depths[:3])


def test_long_curves_get_the_same_depth_in_any_batch(rng):
    X = rng.normal(size=(23, 1001, 2)).cumsum(axis=1)
    depth = MultiviewDepth().fit(X[:15])
    assert_array_equal([depth.transform(x[None])[0] for x in X], depth.transform(X))
