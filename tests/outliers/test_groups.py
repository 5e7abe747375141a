"""Replicates: rows that come in groups."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fdepth import DepthOutlierDetector, MultiviewDepth
from fdepth.outliers._calibration import group_weights, rank_p_values


def trials(n_subjects, n_trials, rng):
    """Subjects differ five times as much as the trials of one subject."""
    subjects = rng.normal(size=(n_subjects, 1, 40)).cumsum(axis=2)
    X = subjects + 0.2 * rng.normal(size=(n_subjects, n_trials, 40)).cumsum(axis=2)
    return X.reshape(-1, 40), np.repeat(np.arange(n_subjects), n_trials)


def detector(rate, depth=None):
    return DepthOutlierDetector(depth or MultiviewDepth(), false_alarm=rate, random_state=0)


@pytest.mark.filterwarnings("ignore:With only .* rows")
def test_new_subjects_are_flagged_at_the_rate_that_the_groups_support(rng):
    naive, grouped, trimmed = [], [], []
    for _ in range(8):
        (X, subjects), new = trials(10, 10, rng), trials(100, 1, rng)[0]
        naive.append(detector(0.01).fit(X).predict(new) == -1)
        with pytest.warns(UserWarning, match=r"only 10 groups.* rate is 0.0909, not 0.01"):
            model = detector(0.01).fit(X, groups=subjects)
        grouped.append(model.predict(new) == -1)
        trimmed.extend(model.trimmed_)
        assert model.false_alarm_ == 1 / 11
        assert_array_equal(model.p_values(new) <= 1 / 11, grouped[-1])
        assert (model.predict(new + 50) == -1).all()
    assert np.mean(naive) > 0.3
    assert np.mean(grouped) < 0.1
    assert not trimmed


@pytest.mark.parametrize("depth", ["projection", "halfspace"])
def test_points_in_groups(depth, rng):
    shares = []
    for _ in range(8):
        (X, subjects), new = trials(19, 4, rng), trials(200, 1, rng)[0]
        model = detector(0.2, depth).fit(X[:, ::10], groups=subjects)
        shares.append(model.predict(new[:, ::10]) == -1)
    assert 0.08 < np.mean(shares) < 0.26


def test_every_group_weighs_the_same():
    weights = group_weights(np.array([0, 0, 0, 0, 1, 2]))
    found = rank_p_values(np.arange(6.0), weights, np.array([-1, 0, 3.5, 4, 9]))
    assert_allclose(found, np.array([1, 1.25, 2, 3, 4]) / 4)


def test_a_large_group_counts_no_more_than_a_small_one(rng):
    sizes = np.arange(1, 11)
    subjects = np.repeat(np.arange(10), sizes)
    X, new = rng.normal(size=(55, 2)), rng.normal(size=(20, 2))
    model = DepthOutlierDetector("mahalanobis", false_alarm=0.2, random_state=0)
    no_higher = model.fit(X, groups=subjects).score_samples(X) <= model.score_samples(new)[:, None]
    assert len(model.trimmed_) == 0
    assert_allclose(model.p_values(new), (1 + no_higher @ (1 / sizes[subjects])) / 11)


def test_a_faulty_trial_and_a_faulty_subject_are_clear_outliers(rng):
    X, subjects = trials(14, 5, rng)
    X[3, 20] += 100
    X[subjects == 6] += 200
    model = detector(0.1).fit(X, groups=subjects)
    assert_array_equal(model.trimmed_, [3, *range(30, 35)])


def test_groups_are_matched_to_rows_by_name(rng):
    X, subjects = trials(10, 3, rng)
    table = pd.DataFrame(X, [f"trial {i}" for i in range(30)])
    groups = pd.Series(subjects, table.index).sample(frac=1, random_state=0)
    by_name, by_place = (detector(0.2).fit(table, groups=g) for g in (groups, subjects))
    assert_array_equal(by_name.p_values(X + 0.1), by_place.p_values(X + 0.1))


def test_bad_groups(rng):
    X = trials(10, 3, rng)[0]
    with pytest.raises(ValueError, match="at least 3 groups"):
        detector(0.2).fit(X, groups=np.arange(30) % 2)
    with pytest.raises(ValueError, match="each of the 30 rows"):
        detector(0.2).fit(X, groups=np.arange(10))
