import numpy as np
import pytest

from fdepth._kernels.halfspace_random import sort_projections
from fdepth._kernels.network import new_strip, sort_lanes


@pytest.mark.parametrize("n", [*range(1, 20), 63, 64, 65, 255, 256, 257, 517, 770, 1024, 4700])
def test_the_network_sorts_each_lane(n, rng):
    values = rng.normal(size=(n, 8))
    values[:, 0], values[:, 1] = np.arange(n, 0, -1), values[:, 1].round()
    values[::3, 2] = np.inf
    strip = new_strip(n)
    strip[:n] = values
    sort_lanes(strip, n)
    np.testing.assert_array_equal(strip[:n], np.sort(values, axis=0))


@pytest.mark.parametrize("n", [1, 7, 8, 9, 100, 257, 1000])
def test_the_network_sorts_integers(n, rng):
    values = rng.integers(-(2**31), 2**31, size=(n, 16))
    values[:, 0], values[::3, 15] = values[:, 0] % 3, 2**31 - 1
    strip = new_strip(n).view(np.int32)
    strip[:n], strip[n:] = values, 2**31 - 1
    sort_lanes(strip, n)
    np.testing.assert_array_equal(strip[:n], np.sort(values, axis=0))


@pytest.mark.parametrize("n", [1, 2, 7, 100, 517])
@pytest.mark.parametrize("width", [8, 40])
def test_tied_projections_are_sorted(n, width, rng):
    columns = rng.integers(-3, 4, size=(2, 5, n)).astype(float)
    bundles = rng.integers(-9, 10, size=(3, 5, width)).astype(float)
    table = np.empty((6, n, width))
    sort_projections(columns, bundles, 2, 6 * width // 8, table)
    sort_projections(columns, bundles, 0, 2, table)
    expected = np.sort(np.einsum("tdn,bdk->tbnk", columns, bundles), axis=2)
    np.testing.assert_array_equal(table, expected.reshape(table.shape))
