"""Whether a sample has any outliers, which `trimmed_` answers."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fdepth import datasets
from fdepth.functional.curves._input import as_curves
from fdepth.outliers._sample import Sample
from fdepth.outliers._screen import clear_outliers
from tests.outliers.test_faults import BAND, screen

T = np.linspace(0, 1, 50)


def peaks(places, rng):
    return np.exp(-(((T - places) / 0.06) ** 2)) + rng.normal(0, 0.04, (len(places), 50))


CURVES = {
    "walks": lambda rng: rng.normal(size=(60, 50)).cumsum(axis=1),
    "heavy steps": lambda rng: rng.standard_t(3, (60, 50)).cumsum(axis=1),
    "heavy noise": lambda rng: rng.standard_t(3, (60, 50)),
    "heavy sizes": lambda rng: rng.standard_t(3, (60, 1)) * rng.normal(size=(60, 50)).cumsum(1),
    "a peak anywhere": lambda rng: peaks(rng.uniform(0.2, 0.8, (60, 1)), rng),
    "a peak with jitter": lambda rng: peaks(rng.normal(0.5, 0.05, (60, 1)), rng),
    "counts": lambda rng: rng.poisson(1 + np.sin(6 * T), (60, 50)),
    "unequal lengths": lambda rng: [rng.normal(size=size) for size in rng.integers(35, 50, 60)],
}
POINTS = {
    "normal": lambda rng: rng.normal(size=(100, 10)),
    "heavy": lambda rng: rng.standard_t(3, (100, 5)),
    "skewed": lambda rng: rng.lognormal(size=(100, 10)),
}


@pytest.mark.filterwarnings("ignore:.*constant")
@pytest.mark.parametrize("kind", CURVES | POINTS)
def test_nine_of_ten_clean_samples_have_none(kind, rng):
    samples = (
        as_curves(CURVES[kind](rng)) if kind in CURVES else POINTS[kind](rng) for _ in range(30)
    )
    assert sum(clear_outliers(Sample(rows), None, 0).any() for rows in samples) <= 3


def test_a_few_spectra_with_an_extra_band_are_a_group_apart(rng):
    spectra = datasets.load_tecator().data.data_matrix[rng.permutation(215)[:39], :, 0]
    assert len(screen(spectra).trimmed_) == 0
    spectra[:6] += 2 * BAND
    assert_array_equal(screen(spectra).trimmed_, np.arange(6))


def test_a_lone_curve_ten_deviations_above_the_others(rng):
    samples = rng.normal(0, 0.3, (10, 100, 1)) + rng.normal(0, 0.03, (10, 100, 50))
    samples[:, 0] += 3
    found = np.array([clear_outliers(Sample(as_curves(X)), None, 0) for X in samples])
    assert found[:, 0].sum() >= 7
    assert found[:, 1:].sum() <= 1
