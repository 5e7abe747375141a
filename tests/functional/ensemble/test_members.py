import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from scipy.special import softmax

from fdepth._kernels import members as kernels
from fdepth.functional.ensemble import _held_out, _members, _weights
from fdepth.functional.ensemble._held_out import make_targets
from tests.naive import ensemble as naive


def problem(rng, counts, d, groups=None):
    codes = np.repeat(np.arange(len(counts)), counts)
    points = rng.normal(size=(len(codes), d)) + rng.normal(size=(len(counts), d))[codes]
    return points, make_targets(codes, np.divide(counts, len(codes)), groups)


def contrasts(member, queries):
    """Differences between the classes' squared distances."""
    return np.diff(cdist((queries - member.location) @ member.axes, member.centers, "sqeuclidean"))


@pytest.mark.parametrize("counts", [(6, 9), (2, 5, 8), (1, 4, 4)])
@pytest.mark.parametrize("d", [1, 2, 5, 40])
@pytest.mark.parametrize("n_groups", [None, 3, 7])
@pytest.mark.parametrize("batch", [4, 2048])
def test_member_matches_refitting_without_each_group(rng, monkeypatch, counts, d, n_groups, batch):
    monkeypatch.setattr(_held_out, "_BATCH", batch)
    groups = n_groups and rng.integers(n_groups, size=sum(counts))
    points, targets = problem(rng, counts, d, groups)
    codes, queries = targets.codes, rng.normal(size=(7, d))
    member = _members.fit_member(points.copy(), targets)
    ridge, factor = member.tuning.shrinkage * points.var(axis=0).mean(), member.tuning.factor

    distances, sizes, stays = naive.held_out_distances(points, codes, ridge, groups)
    own = np.flatnonzero(~stays), codes[~stays]
    noise = np.median(distances[own] / (1 + 1 / sizes[own]))
    expected = softmax(np.log(counts) - factor * (distances - noise / sizes) / 2, axis=1)
    assert_allclose(member.held_out(targets.priors).T[~stays], expected[~stays], atol=1e-5)
    assert_allclose(targets.weights, ~stays)

    full = naive.squared_distances(points, codes, queries, ridge, len(codes) - len(counts))
    expected = factor * np.diff(full - noise / np.array(counts))
    assert_allclose(contrasts(member, queries), expected, rtol=1e-5)


def test_a_small_class_is_not_pushed_away_by_many_dimensions(rng):
    shift = np.r_[np.full(25, 1.0), np.zeros(375)]
    codes = np.repeat([0, 1], [60, 8])
    points = rng.normal(size=(68, 400)) + codes[:, None] * shift
    member = _members.fit_member(points, make_targets(codes, np.array([0.5, 0.5])))
    assert (contrasts(member, rng.normal(size=(200, 400)) + shift) < 0).mean() > 0.8


def test_a_wide_member_is_the_member_of_its_features(rng):
    points, targets = problem(rng, (6, 9, 7), 60)
    queries, n = rng.normal(size=(7, 60)), len(points)
    wide = _members.fit_wide_member(points @ points.T, np.arange(n), targets)
    plain = _members.fit_member(points.copy(), targets, np.array([wide.tuning.shrinkage * 60 / n]))
    assert_allclose(wide.held_out(targets.priors), plain.held_out(targets.priors), atol=1e-3)
    assert_allclose(contrasts(wide, queries @ points.T), contrasts(plain, queries), atol=0.02)


def test_sums_give_the_member_of_the_points(rng):
    points, targets = problem(rng, (6, 9, 7), 4)
    member = _members.fit_member(points.copy(), targets)
    moved = member._replace(location=np.ones(4), axes=None, centers=None)
    totals = targets.truth @ (points - 1), (points - 1).T @ (points - 1)
    again = _members.refit_member(moved, np.array([6, 9, 7]), *totals)
    assert_allclose(contrasts(again, points), contrasts(member, points))


def votes(rng, skills):
    targets = make_targets(np.arange(300) % 3, np.array([0.5, 0.3, 0.2]))
    noise = rng.normal(size=(len(skills), 3, 300))
    return softmax(np.multiply.outer(skills, targets.truth) + noise, axis=1), targets


def test_weights_minimise_the_penalised_brier_score(rng):
    held_out, targets = votes(rng, [2, 1.8, 1, -3])
    priors = np.array([0.1, 0.6, 0.2, 0.1])

    def loss(weights):
        errors = np.tensordot(weights, held_out, 1) - targets.truth
        pull = _weights._WEIGHT_PENALTY * ((weights - priors) ** 2).sum()
        return (errors**2 * np.tile([1.5, 0.9, 0.6], 100)).sum() + pull

    on_simplex = {"type": "eq", "fun": lambda weights: weights.sum() - 1}
    best = minimize(loss, np.full(4, 0.25), bounds=[(0, 1)] * 4, constraints=on_simplex)
    weights = _weights.member_weights(held_out, 10 * priors, targets)
    assert_allclose(weights, best.x, atol=1e-3)
    assert weights[-1] == 0


def test_few_members_are_those_that_complement_each_other(rng):
    held_out, targets = votes(rng, [1.5, 2.2, 2.2, 2])
    held_out[2] = held_out[1]
    assert np.flatnonzero(_weights.member_weights(held_out, np.ones(4), targets, 1)) == [1]
    assert list(np.flatnonzero(_weights.member_weights(held_out, np.ones(4), targets, 2))) == [1, 3]


@pytest.mark.parametrize("power", [0.7, 1, 2])
def test_the_power_undoes_a_distortion(rng, power):
    codes = np.arange(3000) % 2
    right = softmax(np.outer([0, 1.5], rng.normal(1.5 * codes - 0.75)), axis=0)
    distorted = _weights.sharpen(right.T, 1 / power).T
    found = _weights.vote_power(distorted, make_targets(codes, np.array([0.5, 0.5])))
    assert found == pytest.approx(power, rel=0.15)


@pytest.mark.parametrize("copies", [1, 30])
def test_single_precision_serves_many_wide_points(rng, copies):
    points, targets = problem(rng, (150, 90, 210), 600)
    points = (points[::copies].repeat(copies, axis=0) + 5 * rng.normal(size=(450, 1))) / 20
    products = (points @ points.T).astype(np.float32)
    single, double = (
        _members.fit_wide_member(products.astype(kind), np.arange(450), targets)
        for kind in (np.float32, np.float64)
    )
    assert_allclose(single.held_out(targets.priors), double.held_out(targets.priors), atol=1e-3)
    assert_allclose(contrasts(single, products), contrasts(double, products), rtol=1e-3, atol=1e-2)


def test_held_out_distances_are_those_of_points_with_the_same_excesses(rng):
    points, targets = problem(rng, (6, 9, 7, 4), 5)
    member = _members.fit_member(points.copy(), targets)
    distances = cdist((points - member.location) @ member.axes, member.centers, "sqeuclidean")
    member = member._replace(excesses=distances.T - distances.min(axis=1))
    assert_allclose(member.held_out_distances(), distances)


@pytest.mark.parametrize("n", [1, 9])
@pytest.mark.parametrize("width", [1, 300])
def test_the_kernels_match_their_definitions(rng, n, width):
    block = rng.integers(3, size=(n, width + 2)).astype(np.float32)
    units, sources = np.arange(n) // 2, rng.integers(-1, 4, size=width + 2)
    means, deviations = np.empty((2, width + 2), np.float32)
    kernels.column_scales(block, units, sources, means, deviations)
    known = np.ma.array(block, mask=units[:, None] == sources)
    assert np.ma.allclose(means, known.mean(axis=0), atol=1e-6)
    assert_allclose(deviations, known.std(axis=0).filled(0), atol=1e-6)

    scores = (block - means) / (deviations + 1)
    kernels.squash_columns(block, means, deviations + 1, 2.0)
    assert_allclose(block, scores / np.hypot(scores, 2), atol=1e-6)

    columns, found = rng.permutation(width + 2)[:width], np.empty((n, 4))
    location, axes, centers = (rng.normal(size=shape) for shape in (width, (3, width), (4, 3)))
    kernels.center_distances(block, columns, location, axes, centers, found)
    assert_allclose(found, cdist((block[:, columns] - location) @ axes.T, centers, "sqeuclidean"))

    likelihoods, priors = rng.random((2, 3, n)).round(1) ** 40 + 1e-80, np.array([0.2, 0.3, 0.5])
    likelihoods /= likelihoods.max(axis=1, keepdims=True)
    codes, weights, found = np.arange(n) % 3, rng.random(n), np.empty((4, 2))
    chances = softmax(
        np.multiply.outer([1, 2, 4, 8], np.log(likelihoods)) + np.log(priors)[:, None], 2
    )
    kernels.brier_scores(likelihoods, priors, codes, weights, found)
    assert_allclose(found, ((chances - np.eye(3)[:, codes]) ** 2).sum(axis=2) @ weights, atol=1e-12)
