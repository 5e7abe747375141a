import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fdepth.functional.curves._input import as_curves
from fdepth.functional.training import _trimming
from tests.functional.depth.test_multiview import T, waves

FAULTS = {
    "gain": lambda X, rng: 20 * X,
    "offset": lambda X, rng: X + 15,
    "spikes": lambda X, rng: X + 20 * (np.arange(120) == rng.integers(120, size=(len(X), 1))),
    "sentinel": lambda X, rng: np.where(T > 0.99, -999, X),
    "huge sentinel": lambda X, rng: np.where(T > 0.99, 1e308, X),
    "drift": lambda X, rng: X + 15 * T,
    "noise": lambda X, rng: rng.normal(size=X.shape),
}


def trimmed(X, codes):
    return np.flatnonzero(_trimming.Trimmer(as_curves(X), np.asarray(codes), 0).gross)


def two_classes(n, rng):
    codes = np.arange(n) % 2
    return waves(n, rng) + codes[:, None] * np.cos(9 * T), codes


@pytest.mark.parametrize("n", [20, 100, 600])
@pytest.mark.parametrize("fault", FAULTS)
def test_exactly_the_spoiled_curves_go(fault, n, rng):
    (X, codes), count = two_classes(n, rng), round(0.15 * n)
    assert len(trimmed(X, codes)) == 0
    X[:count] = FAULTS[fault](X[:count], rng)
    assert_array_equal(trimmed(X, codes), np.arange(count))
    assert_array_equal(trimmed(X, 1 - codes), np.arange(count))


@pytest.mark.parametrize("size", [1, 2, 3, 10])
@pytest.mark.parametrize("change", ["gain", "offset", "noise"])
def test_a_rare_class_stays(size, change, rng):
    X, codes = two_classes(120, rng)
    X[:size], codes[:size] = FAULTS[change](X[:size], rng), 2
    assert len(trimmed(X, codes)) == 0


def test_a_class_apart_loses_its_own_spoiled_curve(rng):
    X, codes = two_classes(120, rng)
    X[:12], codes[:12] = X[:12] + 1000, 2
    X[0, 7] += 30
    assert_array_equal(trimmed(X, codes), [0])


@pytest.mark.parametrize("size", [3, 8, 20])
def test_a_second_mode_stays_while_faults_go(size, rng):
    X, codes = two_classes(160, rng)
    X[: 2 * size : 2] += 15
    X[-4:] *= 20
    assert_array_equal(trimmed(X, codes), np.arange(156, 160))


def test_a_large_mode_stays_even_if_all_classes_share_it(rng):
    X, codes = two_classes(100, rng)
    X[:24] += 15
    assert len(trimmed(X, codes)) == 0


def test_gaps_are_no_fault_and_hide_none(rng):
    X, codes = two_classes(60, rng)
    X += 30 * T
    X[:4, 60:], X[4:8, 1:-1:2] = np.nan, np.nan
    X[0, 5] = -999
    assert_array_equal(trimmed(X, codes), [0])


def test_a_fault_in_a_channel_of_small_units(rng):
    X, codes = two_classes(40, rng)
    X = np.stack([1e6 * X, 1e-6 * waves(40, rng), np.zeros_like(X)], axis=2)
    X[:3, :, 1] *= 20
    assert_array_equal(trimmed(X, codes), [0, 1, 2])


def test_a_class_keeps_two_curves_and_a_tiny_sample_all(rng):
    X, codes = two_classes(30, rng)
    X[0], codes[:2] = 20 * X[0], 2
    assert len(trimmed(X, codes)) == len(trimmed(X[:7], [0] * 7)) == 0


def test_blocks_change_nothing(rng, monkeypatch):
    X, codes = two_classes(80, rng)
    X[:10] += 15
    monkeypatch.setattr(_trimming, "_BLOCK_VALUES", 500)
    assert_array_equal(trimmed(X, codes), np.arange(10))
