import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from numpy.testing import assert_allclose, assert_array_equal

import fdepth as fd
from fdepth import plot
from tests.plot.test_plot import legend_texts


def parts(ax):
    polygons = {patch.get_label(): patch.get_xy()[:-1] for patch in ax.patches}
    return polygons | {dots.get_label(): dots.get_offsets().data for dots in ax.collections}


def test_the_bag_holds_half_and_the_fence_finds_the_outliers(ax, rng):
    X = np.vstack([rng.uniform(size=(298, 2)), [[3, 3], [-2, 0.5]]]) @ [[1, 50], [0, 20]]
    table = pd.DataFrame(X, [f"no. {i}" for i in range(300)], ["height", "weight"])
    drawn = parts(plot.bagplot(table, fence=True, ax=ax))
    median = fd.depth_median(X)
    assert_array_equal(drawn["median"], [median])
    assert abs(Path(drawn["bag"]).contains_points(X).sum() - 150) <= 4
    assert_allclose(drawn["fence"], median + 3 * (drawn["bag"] - median))
    assert_array_equal(drawn["outliers"], X[-2:])
    assert_allclose(drawn["loop"], fd.depth_region(X[:-2], 1e-9))
    assert [text.get_text() for text in ax.texts] == ["no. 298", "no. 299"]
    assert ax.get_xlabel() == "height"


def test_the_outliers_are_the_points_beyond_the_fence(ax, rng):
    X = rng.standard_t(2, size=(200, 2))
    drawn = parts(plot.bagplot(X, factor=np.int64(2), fence=True, ax=ax))
    assert_array_equal(drawn["outliers"], X[~Path(drawn["fence"]).contains_points(X)])


@pytest.mark.parametrize("sentinel", [[1e12, 1e12], [-999, 1e30], [1e37, -1e37]])
def test_it_does_not_matter_how_gross_an_outlier_is(rng, ax, sentinel):
    X = rng.normal(size=(60, 2))
    gross = parts(plot.bagplot(np.vstack([X, sentinel]), ax=ax))
    ax.clear()
    far = parts(plot.bagplot(np.vstack([X, 1e7 * np.divide(sentinel, max(sentinel))]), ax=ax))
    for name in ("median", "bag", "loop"):
        assert_allclose(gross[name], far[name], atol=1e-5)


def test_points_on_a_line_give_a_boxplot_with_an_interpolated_box(ax):
    # The region from 5 to 11 holds 7 points and the next holds 9; the bag is to hold 8.
    places = np.append(np.arange(16.0), 100)
    drawn = parts(plot.bagplot(places[:, None] * [0.1, 0.3], ax=ax))
    assert_allclose(drawn["bag"], np.outer([4.5, 11.5], [0.1, 0.3]))
    assert_allclose(drawn["outliers"], [[10, 30]])


@pytest.mark.parametrize("values", [1, 2, 3, 6])
def test_heavily_tied_samples(ax, rng, values):
    X = rng.integers(0, values, (40, 2)) * 0.1
    drawn = parts(plot.bagplot(X, ax=ax))
    assert fd.in_convex_hull(drawn["median"], drawn["bag"]).all()
    assert fd.in_convex_hull(drawn["bag"], X).all()


def test_a_bag_that_is_one_point_leaves_all_others_outside(ax, rng):
    X = np.vstack([np.ones((20, 2)), rng.normal(size=(5, 2))])
    with pytest.warns(UserWarning, match="80% share one value"):
        assert_array_equal(parts(plot.bagplot(X, ax=ax))["outliers"], X[20:])


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("means", [(0.2, 0.2), (0.7, 0.7), (1.2, 1.2), (0.5, 30)])
@pytest.mark.parametrize("unit", [1, 0.1])
def test_counts_have_few_outliers_and_a_gross_one_is_found(ax, rng, means, unit):
    for _ in range(5):
        X = unit * np.vstack([rng.poisson(means, (200, 2)), [12, 0]])
        ax.clear()
        drawn = parts(plot.bagplot(X, ax=ax))
        assert len(drawn["outliers"]) <= 16
        assert_array_equal(drawn["outliers"][-1], X[-1])


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_common_zero_among_continuous_values_is_named_and_the_advice_works(ax, rng):
    X = rng.uniform(1, 2, (200, 2)) * (rng.random((200, 1)) < 0.4)
    with pytest.warns(UserWarning, match="without that value"):
        plot.bagplot(X, ax=ax)
    ax.clear()
    assert "outliers" not in parts(plot.bagplot(X[X[:, 0] != 0], ax=ax))


def test_tied_outliers_share_a_label(ax, rng):
    plot.bagplot(np.vstack([rng.random((40, 2)), [[9, 9], [9, 9]]]), ax=ax)
    assert [text.get_text() for text in ax.texts] == ["40, 41"]


def test_a_small_sample_has_only_a_median(ax, rng):
    plot.bagplot(rng.normal(size=(14, 2)), ax=ax)
    assert legend_texts(ax) == ["median"]
    assert len(ax.collections[-1].get_segments()) == 14


def test_a_fence_inside_the_bag_is_refused():
    with pytest.raises(ValueError, match="at least 1"):
        plot.bagplot(np.eye(2), factor=0.5)
