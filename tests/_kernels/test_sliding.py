import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from fdepth._kernels.filters import pool_filters
from fdepth._kernels.shapelets import match_shapelets
from fdepth._kernels.similarity import l1_distances
from fdepth._kernels.sliding import BANK, FLAT, mixed_series
from fdepth._kernels.words import N_LETTERS, N_WORDS, count_words
from tests.naive import ensemble as naive


def series(rng, size):
    """General, tied, constant and spiked."""
    rows = [rng.normal(size=size), rng.integers(3, size=size), np.ones(size), np.eye(size)[3]]
    return np.array(rows, np.float32)


def slide(kernel, rows, variant, dilation, bank, n_summaries):
    """The summaries, (n, patterns, summaries), of one bank on one unpadded channel."""
    out = np.empty((len(rows), n_summaries, BANK), np.float32)
    plan = np.ones((1, 1), np.float32), np.array([variant]), np.array([0]), np.array([dilation])
    kernel(rows[None], *plan, bank[None], out)
    return out.mT


@pytest.mark.parametrize(("order", "pad"), [(0, 0), (0, 2), (1, 3)])
def test_mixed_series(rng, order, pad):
    channels = rng.integers(9, size=(3, 2, 7)).astype(np.float32)
    found = mixed_series(channels, np.array([1, 0, -1], np.float32), order, pad)
    assert_allclose(found, np.pad(np.diff(channels[0] - channels[2], order), ((0, 0), (pad, pad))))


@pytest.mark.parametrize(
    ("size", "dilation"), [(9, 1), (40, 1), (25, 3), (73, 1), (230, 4), (700, 70)]
)
def test_filters(rng, size, dilation):
    bank, rows = rng.integers(-6, 3, (10, BANK)).astype(np.float32), series(rng, size)
    bank[1:] = rng.permuted(np.tile(np.c_[[2] * 3 + [-1] * 6], BANK), axis=0)
    expected = [[naive.filter_summaries(x, f[1:], f[0], dilation) for f in bank.T] for x in rows]
    assert_allclose(slide(pool_filters, rows, 0, dilation, bank, 4), expected, atol=1e-5)


@pytest.mark.parametrize(("size", "dilation"), [(11, 1), (40, 1), (31, 3), (70, 4)])
@pytest.mark.parametrize("normalize", [False, True])
def test_shapelets(rng, size, dilation, normalize):
    bank, rows = rng.integers(-2, 3, (12, BANK)).astype(np.float32), series(rng, size)
    bank[0] = rng.integers(10, 20, BANK)
    if normalize:  # standardized windows are rounded, so only equal windows may tie
        bank += 0.01 * rng.normal(size=bank.shape).astype(np.float32)
    flat = FLAT if normalize else None
    expected = np.array(
        [[naive.shapelet_summaries(x, s[1:], s[0], dilation, flat) for s in bank.T] for x in rows]
    )
    found = slide(match_shapelets, rows, normalize, dilation, bank, 3)
    assert_allclose(found[..., ::2], expected[..., ::2], atol=2e-3)
    untied = [0, 2] if normalize else slice(None)  # windows with the same values in another order
    assert_allclose(found[untied, :, 1], expected[untied, :, 1], atol=1e-6)


@pytest.mark.parametrize(
    ("size", "order", "pad", "dilation", "length"),
    [(9, 0, 0, 1, 9), (5, 1, 3, 1, 9), (40, 1, 0, 1, 12), (90, 0, 0, 3, 20)],
)
@pytest.mark.parametrize("normalize", [False, True])
def test_words(rng, size, order, pad, dilation, length, normalize):
    letters, rows = rng.integers(-2, 3, (25, N_LETTERS)).astype(np.float32), series(rng, size)
    if normalize:  # standardized windows are rounded, so they must not tie with a threshold
        letters[0] += 0.123
    found = np.zeros((len(rows), 1, N_WORDS), np.float32)
    plan = np.array([[order, pad, dilation, length, normalize]])
    count_words(rows[None], np.ones((1, 1), np.float32), plan, letters[None], found)
    weights, flat = letters[1 : 1 + length], FLAT if normalize else None
    for row, counts in zip(np.pad(np.diff(rows, order), ((0, 0), (pad, pad))), found, strict=True):
        assert_allclose(counts[0], naive.word_counts(row, weights, letters[0], dilation, flat))


@pytest.mark.parametrize("d", [1, 3, 4, 14])
def test_l1_distances(rng, d):
    points, bundles = (rng.integers(4, size=s).astype(np.float32) for s in [(5, d), (2, d, BANK)])
    out = np.empty((5, 2 * BANK), np.float32)
    l1_distances(points, bundles, out)
    assert_allclose(out, cdist(points, bundles.mT.reshape(-1, d), "cityblock"))
