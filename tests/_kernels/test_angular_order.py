from fractions import Fraction

import numpy as np
import pytest

from fdepth._kernels.angular_order import angular_order


@pytest.mark.parametrize("outlier", [1, 10**12], ids=["spread keys", "crowded keys"])
def test_lines_come_in_the_order_of_their_exact_slopes(rng, outlier):
    integers = rng.integers(-9, 10, (2, 600))
    integers[:, 0] = outlier, 1
    vectors, nonzero = 0.1 * integers, integers.any(axis=0)
    order, ends_line, points_up = angular_order(vectors, 1e-15 * np.abs(vectors), nonzero)

    np.testing.assert_array_equal(np.sort(order), np.flatnonzero(nonzero))
    keys = [Fraction(-x, y) if y else -np.inf for x, y in integers.T[order].tolist()]
    assert keys == sorted(keys)
    assert ends_line.tolist() == [a != b for a, b in zip(keys, [*keys[1:], None], strict=True)]
    assert points_up.tolist() == [(y, x) > (0, 0) for x, y in integers.T.tolist()]
