from itertools import combinations, product

import numpy as np
import pytest

from fdepth import AlphaSeparator
from fdepth._kernels.radix import argsort
from tests.naive.alpha import fewest_errors, greedy_weights, monomials


def training_errors(model, X, y):
    return int((model.predict(X) != y).sum())


@pytest.mark.parametrize("seed", range(60))
def test_a_step_makes_the_fewest_errors_on_ties_zeros_and_negatives(seed):
    rng = np.random.default_rng(seed)
    n = rng.integers(2, 50)
    lattice, y = rng.integers(-3 * (seed % 2), 4, size=(n, 2)), rng.permutation(np.arange(n) % 2)
    best = fewest_errors(*lattice.T, 2 * y - 1, -1)
    for X in (lattice, lattice * 0.1, lattice / 7e20):  # rounding must not part equal angles
        model = AlphaSeparator(max_degree=1).fit(X, y)
        assert model.rules_["errors"].iloc[-1] == best == training_errors(model, X, y)


@pytest.mark.parametrize("seed", range(12))
def test_the_first_step_is_the_best_of_all_planes(seed):
    rng = np.random.default_rng(seed)
    X = rng.integers(seed % 2, 9, size=(40, 2)) / 8
    y = (X[:, 1] + rng.normal(0, 0.05, 40) > 2 * X[:, 0] ** 3).astype(int)
    model = AlphaSeparator().fit(X, y)
    tie = 1 if y.mean() > 0.5 else -1
    planes = combinations(monomials((8 * X).astype(int), model.degrees_[0]), 2)
    assert model.rules_["errors"][0] == min(fewest_errors(*p, 2 * y - 1, tie) for p in planes)


def test_the_table_describes_the_rule(rng):
    X = rng.random((600, 2))
    y = X[:, 1] > 4.2 * X[:, 0] - 10 * X[:, 0] ** 2 + 6.8 * X[:, 0] ** 3
    model = AlphaSeparator().fit(X, y)
    rule = model.rules_
    assert len(rule) > 2
    assert (np.diff(rule["errors"][1:]) < 0).all()
    assert rule["errors"].iloc[-1] == training_errors(model, X, y)

    values = {"D(False)": X[:, 0], "D(True)": X[:, 1]}
    factors = [[f.partition("^") for f in name.split()] for name in rule["feature"]]
    features = [np.prod([values[d] ** int(p or 1) for d, _, p in f], axis=0) for f in factors]
    score = features[0]
    for feature, angle in zip(features[1:], rule["angle"][1:], strict=True):
        score = score * np.cos(angle) + feature * np.sin(angle)
    np.testing.assert_allclose(model.decision_function(X), score, atol=1e-12)
    np.testing.assert_allclose(rule["weight"] @ np.array(features), score, atol=1e-12)


@pytest.mark.parametrize("power", [1, 2, 3])
def test_the_simplest_degree_that_separates_is_chosen(power, rng):
    X = rng.random((500, 2))
    margin = X[:, 1] - X[:, 0] ** power
    X, y = X[np.abs(margin) > 0.03], margin[np.abs(margin) > 0.03] > 0
    model = AlphaSeparator().fit(X, y)
    assert model.degrees_.tolist() == [power]
    assert training_errors(model, X, y) == 0


def test_the_origin_goes_to_the_larger_class():
    X = [[0.9, 0.1], [0.1, 0.9], [0.2, 0.8]]
    assert AlphaSeparator().fit(X, ["a", "b", "b"]).predict([[0, 0]]) == "b"
    assert AlphaSeparator().fit(X, ["b", "a", "a"]).predict([[0, 0]]) == "a"


@pytest.mark.parametrize("n", [0, 1, 32, 33, 3000])
def test_the_kernels_argsort(n, rng):
    samples = [
        rng.normal(size=n) * 10.0 ** rng.integers(-200, 200, n),
        rng.integers(-2, 3, n) * 1.0,
        -1 + rng.random(n) * 1e-9,
    ]
    for keys in samples:
        order, *scratch = np.empty((3, n), np.int64)
        argsort(keys, order, *scratch)
        np.testing.assert_array_equal(order, np.argsort(keys, kind="stable"))


@pytest.mark.parametrize("seed", range(8))
def test_the_degree_is_that_of_refitting_on_each_fold(seed):
    """The kernel shares sorts between folds; here every fold is fitted by itself."""
    rng = np.random.default_rng(seed)
    X = rng.random((150, 2))
    y = X[:, 1] + rng.normal(0, 0.1, 150) > X[:, 0] ** (1 + seed % 4)
    X, y, folds = X[np.argsort(y, kind="stable")], np.sort(y), np.arange(150) % 5
    wrong = np.zeros(3)
    for degree, fold in product((1, 2, 3), range(5)):
        features, signs = np.array(monomials(X, degree)), 2 * y - 1
        weights = greedy_weights(features[:, folds != fold], signs[folds != fold])
        wrong[degree - 1] += (signs * (weights @ features) < 0)[folds == fold].sum()
    model = AlphaSeparator(cv=5).fit(X, y)
    assert model.degrees_[0] == wrong.argmin() + 1
    features = np.array(monomials(X, model.degrees_[0]))
    expected = greedy_weights(features, 2 * y - 1) @ features
    np.testing.assert_allclose(model.decision_function(X), expected, atol=1e-9)
