import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fdepth._kernels.pairwise import pairwise_squares
from tests.naive.multiview import squared_distances


def squares(points, reference):
    out = np.full((len(points), len(reference)), np.nan)
    pairwise_squares(points, reference, out)
    return out


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(("n", "d"), [(1, 1), (3, 0), (4, 7), (5, 33), (11, 100)])
@pytest.mark.parametrize("ties", [False, True])
def test_it_agrees_with_its_plain_twin(dtype, n, d, ties, rng):
    rows = (rng.integers(2, size=(n + 6, d)) if ties else rng.normal(size=(n + 6, d))).astype(dtype)
    found = squares(rows, rows[:n])
    assert_allclose(found, squared_distances(rows, rows[:n]), rtol=30 * np.finfo(dtype).eps)
    assert not found.diagonal().any()
    assert_array_equal(squares(rows[-1:], rows[:n]), found[-1:])
