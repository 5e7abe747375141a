import numpy as np
import pytest
from numpy.testing import assert_array_equal

from fdepth import ExtremeRankDepth, InfimalDepth
from tests.naive.inference import extreme_rank_depth


@pytest.mark.parametrize("shape", [(12, 1, 1), (12, 7, 1), (15, 5, 2), (1, 4, 1), (300, 3, 1)])
@pytest.mark.parametrize("step", [1e-9, 1, 100])
def test_matches_the_definition_also_on_ties(rng, shape, step):
    sample, new = (np.round(rng.normal(size=s) / step) for s in (shape, (6, *shape[1:])))
    sample[-1] = sample[0]
    queries = np.vstack([sample[:12], new, new + 0.5])
    expected = [extreme_rank_depth(sample, curve) for curve in queries]
    assert_array_equal(ExtremeRankDepth().fit(sample).transform(queries), expected)


def test_it_refines_infimal_depth_and_ignores_the_scale(rng):
    X = rng.normal(size=(60, 30)).cumsum(axis=1)
    depths, coarse = (kind().fit(X).transform(X) for kind in (ExtremeRankDepth, InfimalDepth))
    assert len(set(depths)) == 60 > 2 * len(set(coarse))
    assert (np.diff(coarse[np.argsort(depths)]) >= 0).all()
    warped = -np.exp(X * np.linspace(0.1, 1, 30))
    assert_array_equal(ExtremeRankDepth().fit(warped).transform(warped), depths)


def test_values_that_differ_by_rounding_tie():
    depth = ExtremeRankDepth().fit([[0.0], [0.3], [0.1 + 0.2], [1], [2]])
    assert depth.transform([[0.3], [0.1 + 0.2]]).tolist() == [1, 1]


@pytest.mark.filterwarnings("error")
def test_a_curve_keeps_its_rank_beyond_its_ends():
    whole = 100 * np.linspace(0, 1, 50) + np.linspace(-3, 3, 31)[:, None]
    cut = whole.copy()
    cut[8:23:2, 45:], cut[[13, 17], :20] = np.nan, np.nan
    depths, expected = (ExtremeRankDepth().fit_transform(X) for X in (cut, whole))
    np.testing.assert_allclose(depths, expected, atol=0.15)
    assert depths.argmax() == 15
    fitted = ExtremeRankDepth().fit(whole)
    assert_array_equal(fitted.transform(cut), expected)
