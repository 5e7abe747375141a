import numpy as np
import pytest

from fdepth._kernels.median import median_near


@pytest.mark.parametrize("n", [1, 2, 25, 26, 100, 101, 1000])
@pytest.mark.parametrize("guess", [0.0, 0.5, -1e9])
@pytest.mark.parametrize("margin", [0.0, 0.01, 1e6])
def test_the_guess_does_not_change_the_median(rng, n, guess, margin):
    smooth = rng.normal(size=n)
    for values in (smooth, smooth.round(), np.exp(20 * smooth), np.arange(n) % 2.0, np.zeros(n)):
        low, high = np.sort(values)[[(n - 1) // 2, n // 2]]
        assert median_near(values, guess, margin, np.empty(n)) == (np.median(values), high - low)
