"""Thresholds that carry over to new data, false-alarm rates and p-values."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from skfda import FDataGrid
from skfda.exploratory.depth import IntegratedDepth

from fdepth import DepthOutlierDetector, HalfspaceDepth, LSDepth, MultiviewDepth, ProjectionDepth
from fdepth.functional.curves._input import as_curves
from fdepth.outliers._gaps import Tail, beyond_gap
from fdepth.outliers._sample import Sample
from fdepth.outliers._screen import clear_outliers
from tests.functional.depth.test_multiview import waves


def detector(*args, **kwargs):
    return DepthOutlierDetector(*args, random_state=0, **kwargs)


def share_of_new(model, draw, n, repeats):
    return np.mean([model.fit(draw(n)).predict(draw(200)) == -1 for _ in range(repeats)])


@pytest.mark.parametrize("depth", ["halfspace", "local_spatial", "zonoid", "mahalanobis"])
def test_the_threshold_carries_over_to_new_points(depth, rng):
    model = detector(depth, 0.05)
    assert 0.03 < share_of_new(model, lambda n: rng.normal(size=(n, 5)), 100, 8) < 0.085
    X = rng.normal(size=(100, 5))
    assert (model.fit_predict(X) == -1).sum() == 5
    assert_array_equal(model.predict(X), model.fit_predict(X))


def test_a_wide_table(rng):
    model = detector(contamination=0.05)
    assert share_of_new(model, lambda n: waves(n, rng), 60, 3) < 0.13
    assert isinstance(model.depth_, LSDepth)
    assert 0 < share_of_new(model, lambda n: rng.normal(size=(n, 40)), 30, 3) < 0.16
    assert isinstance(model.depth_, ProjectionDepth)


@pytest.mark.parametrize("depth", ["halfspace", "zonoid", "simplicial", "convex_hull_peeling"])
def test_ties_on_the_hull_are_broken(depth, rng):
    X = rng.normal(size=(50, 3))
    X[0] = 1000
    assert_array_equal(detector(depth, 0.02).fit_predict(X), [-1] + [1] * 49)


@pytest.mark.parametrize("n", [10, 30])
def test_shifted_curves_are_found_in_small_samples(n, rng):
    found = 0
    for _ in range(8):
        X = rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 144))
        X[:2] += 10
        found += (detector(contamination=2 / n).fit_predict(FDataGrid(X))[:2] == -1).all()
    assert found >= 7


@pytest.mark.parametrize(
    ("depth", "d"),
    [(ProjectionDepth(n_directions=50), 4), (HalfspaceDepth(), 2), (MultiviewDepth(), 8)],
    ids=repr,
)
@pytest.mark.parametrize("freedom", [3, 1000])
def test_p_values_are_uniform(depth, d, freedom, rng):
    model = detector(depth, false_alarm=0.1)
    samples = rng.standard_t(freedom, size=(48, 139, d))
    p = np.concatenate([model.fit(X[:39]).p_values(X[39:]) for X in samples])
    for level in (0.1, 0.25, 0.5):
        assert abs((p <= level).mean() - level) < 3 * np.sqrt(level * (1 - level) / (48 * 29))


def test_counting_depths_are_calibrated_on_the_steps_that_new_points_meet(rng):
    model = detector("halfspace", false_alarm=0.2).fit(rng.normal(size=(60, 2)))
    steps = 60 * model._sorted_scores_
    assert np.abs(steps - steps.round()).max() < 1e-6


@pytest.mark.parametrize("n", [99, 100, 150, 200])
def test_a_row_is_flagged_when_its_p_value_is_within_the_rate(n, rng):
    X = rng.normal(size=(n + 1000, 2))
    model = detector("mahalanobis", false_alarm=0.01).fit(X[:n])
    assert_array_equal(model.predict(X) == -1, model.p_values(X) <= 0.01)
    assert_array_equal(np.sort(model.p_values(X[:n])), np.arange(1, n + 1) / n)
    assert model.p_values([[50, 50]]) == 1 / (n + 1)


@pytest.mark.parametrize("depth", [None, "halfspace", "mahalanobis"])
@pytest.mark.parametrize("d", [3, 15])
def test_outliers_in_the_training_sample_do_not_pass_for_clean(depth, d, rng):
    X = rng.normal(size=(220, d))
    X[:20] += 20 / np.sqrt(d)
    X[-1] = X[0] + 0.1
    model = detector(depth, false_alarm=0.01).fit(X[:-1])
    assert_array_equal(model.trimmed_, np.arange(20))
    assert (model.predict(X[[*range(20), -1]]) == -1).all()
    assert (model.predict(X[20:-1]) == -1).sum() <= 2


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.pareto(1, 300),
        lambda rng: np.abs(rng.standard_t(3, 300)),
        lambda rng: rng.poisson(0.7, 300),
    ],
    ids=["pareto", "t", "counts"],
)
def test_heavy_tails_and_ties_are_seldom_taken_for_a_gap(draw, rng):
    assert np.mean([beyond_gap(1.0 + draw(rng), Tail(0.1)) for _ in range(200)]) < 0.004


def test_copies_of_one_row_are_not_flagged():
    assert (detector(false_alarm=0.1).fit_predict(np.ones((20, 2))) == 1).all()


def test_a_rate_that_the_sample_is_too_small_for(rng):
    X = rng.normal(size=(100, 2))
    with pytest.raises(ValueError, match=r"at least 99 training rows.*1/51"):
        detector(false_alarm=0.01).fit(X[:50])
    assert (detector(false_alarm=1 / 51).fit(X[:50]).predict([[9, 9]]) == -1).all()
    X[:5] += 50
    with pytest.warns(UserWarning, match="rate is 0.0104"):
        assert_array_equal(detector(false_alarm=0.01).fit_predict(X), [-1] * 5 + [1] * 95)


@pytest.mark.parametrize("rate", [0, 0.6, "auto", np.nan, True])
def test_bad_rates(rate):
    with pytest.raises(ValueError, match="false_alarm must be"):
        detector(false_alarm=rate).fit(np.eye(30))


def test_a_fit_that_cannot_be_calibrated_predicts_and_says_what_it_lacks(rng):
    surfaces = FDataGrid(rng.normal(size=(20, 4, 4)), [range(4), range(4)])
    for depth, X, reason in [
        (None, rng.normal(size=(4, 1)), "at least 5"),
        ("mahalanobis", rng.normal(size=(6, 5)), "more training rows"),
        (IntegratedDepth(), surfaces, "points or curves"),
    ]:
        model = detector(depth).fit(X)
        assert len(model.predict(X)) == len(X)
        with pytest.raises(ValueError, match=reason):
            model.p_values(X)


def test_curves_that_vary_only_in_level_seldom_show_a_gap(rng):
    samples = rng.normal(0, 0.3, (40, 150, 1)) + rng.normal(0, 0.03, (40, 150, 30))
    assert np.mean([clear_outliers(Sample(as_curves(X)), None, 0) for X in samples]) < 0.005
