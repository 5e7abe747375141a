import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.interpolate import BSpline

from fdepth.datasets import make_cuevas, make_student_t


@pytest.mark.parametrize("df", [1, 5, np.inf])
def test_student_t_distances_follow_their_law(df):
    X, y = make_student_t(20_000, df=df, random_state=0)
    centred = X - y[:, None]
    squared = np.sum(centred @ np.linalg.inv([[1, 1], [1, 4]]) * centred, axis=1)
    law = stats.chi2(2) if df == np.inf else stats.f(2, df, scale=2)
    assert stats.kstest(squared, law.cdf).pvalue > 0.01


def test_cuevas_model_1_has_its_means_and_covariance():
    curves, y = make_cuevas(20_000, random_state=0)
    t, values = curves.grid_points[0], curves.data_matrix[..., 0]
    assert_allclose(values[y == 0].mean(axis=0), 30 * (1 - t) * t**1.2, atol=0.02)
    assert_allclose(values[y == 1].mean(axis=0), 30 * (1 - t) ** 1.2 * t, atol=0.02)
    assert_allclose(np.cov(values[y == 0].T), 0.2 * np.exp(-abs(t - t[:, None]) / 0.3), atol=0.015)


def test_cuevas_model_2_smooths_one_class():
    curves, y = make_cuevas(20_000, model=2, random_state=0)
    t, values = curves.grid_points[0], curves.data_matrix[..., 0]
    mean = 30 * (1 - t) * t**2 + 0.5 * abs(np.sin(20 * np.pi * t))
    basis = BSpline.design_matrix(t, np.r_[0, 0, 0, np.linspace(0, 1, 8), 1, 1, 1], 3).toarray()
    smooth = basis @ np.linalg.pinv(basis)
    assert_allclose(values[y == 0].mean(axis=0), mean, atol=0.02)
    assert_allclose(values[y == 1].mean(axis=0), smooth @ mean, atol=0.02)
    assert_allclose(values[y == 1] @ smooth, values[y == 1], atol=1e-9)


@pytest.mark.parametrize("make", [make_student_t, make_cuevas])
def test_the_seed_fixes_the_sample(make):
    (first, y), (again, _), (other, _) = (make(5, random_state=seed) for seed in (1, 1, 2))
    assert y.tolist() == [0, 0, 0, 1, 1]
    assert np.all(first == again)
    assert not np.any(first == other)


@pytest.mark.parametrize(
    ("make", "options", "message"),
    [
        (make_student_t, {"df": 0}, "df"),
        (make_student_t, {"n_samples": 1}, "n_samples"),
        (make_cuevas, {"model": 3}, "model"),
        (make_cuevas, {"model": 2, "n_points": 10}, "n_points"),
    ],
)
def test_bad_parameters(make, options, message):
    with pytest.raises(ValueError, match=f"{message} must be"):
        make(**options)
