import numpy as np
import pytest

from fdepth._kernels.network import sort_projections, sorting_network


@pytest.mark.parametrize("n", [*range(1, 20), 63, 64, 65, 100, 517, 1024])
def test_the_network_sorts_tied_projections(n, rng):
    columns = rng.integers(-3, 4, size=(2, 5, n)).astype(float)
    bundles = rng.integers(-9, 10, size=(3, 5, 37)).astype(float)
    table = np.empty((6, n, 37))
    sort_projections(columns, bundles, sorting_network(n), 0, 6, table)
    expected = np.sort(np.einsum("tdn,bdk->tbnk", columns, bundles), axis=2)
    np.testing.assert_array_equal(table, expected.reshape(table.shape))
