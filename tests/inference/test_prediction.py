import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fdepth as fd
from fdepth.inference._sample import quantiles

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def walks(rng, n):
    return rng.normal(size=(n, 12)).cumsum(axis=1)


def stopping_early(rng, n):
    return np.where(np.arange(12) < rng.integers(6, 13, (n, 1)), walks(rng, n), np.nan)


KINDS = {
    "normal": walks,
    "heavy tails": lambda rng, n: walks(rng, n) / np.abs(rng.normal(size=(n, 1))),
    "channels": lambda rng, n: np.dstack([np.exp(walks(rng, n) / 3), 1e6 * walks(rng, n)]),
    "pinned": lambda rng, n: np.column_stack([np.full(n, 0.1), walks(rng, n)]),
    "stopping early": stopping_early,
}


def covered(band, X):
    lower, upper = (band[edge].to_numpy() for edge in ("lower", "upper"))
    return 1 - ((lower > X) | (upper < X)).reshape(len(X), -1).any(axis=1).mean()


@pytest.mark.parametrize("kind", KINDS)
def test_sixty_curves_give_the_stated_coverage(rng, kind):
    new = KINDS[kind](rng, 4000)
    bands = [fd.prediction_band(KINDS[kind](rng, 60), random_state=rng) for _ in range(150)]
    assert 0.885 < np.mean([covered(band, new) for band in bands]) < 0.92


def test_tied_counts_are_covered_at_least_as_stated(rng):
    bands = [fd.prediction_band(rng.poisson(0.1, (60, 12)), random_state=0) for _ in range(100)]
    assert np.mean([covered(band, rng.poisson(0.1, (500, 12))) for band in bands]) > 0.885


def test_readings_between_the_bands_arguments_are_covered(rng):
    def noise(n):
        return [pd.Series(rng.normal(size=6), np.sort(rng.random(6))) for _ in range(n)]

    band, new = fd.prediction_band(noise(600), random_state=0), noise(1000)
    at, values = np.array([c.index for c in new]), np.array(new)
    lower, upper = (np.interp(at, band["argument"], band[edge]) for edge in ("lower", "upper"))
    assert 0.85 < ((lower <= values) & (values <= upper)).all(axis=1).mean() < 0.95


def test_with_groups_it_covers_a_new_subject(rng):
    groups, shares = np.repeat(np.arange(20), np.arange(20) % 7 + 2), {"with": [], "without": []}
    for _ in range(120):
        X, new = walks(rng, 20)[groups] + 0.05 * walks(rng, len(groups)), walks(rng, 500)
        for name, given in [("with", groups), ("without", None)]:
            shares[name].append(covered(fd.prediction_band(X, groups=given, random_state=0), new))
    assert np.mean(shares["without"]) < 0.85 < 0.875 < np.mean(shares["with"]) < 0.95


def test_it_follows_spread_and_skew_and_not_one_wild_curve(rng):
    scale = np.array([1, 1, 10, 10, 100, 100]) * [1, -1, 1, -1, 1, -1]
    X = rng.exponential(size=(2000, 6)) * scale
    X[:10] = -1e9
    band = fd.prediction_band(X, random_state=0)
    widths = (band["upper"] - band["lower"]).to_numpy() / np.abs(scale)
    assert_allclose(widths, widths.mean(), rtol=0.25)
    assert widths.max() < 10
    longer_above = (band["upper"] - band["median"]) > 1.3 * (band["median"] - band["lower"])
    assert longer_above.to_numpy().tolist() == (scale > 0).tolist()


@pytest.mark.parametrize(("coverage", "needed"), [(0.9, 12), (0.95, 22), (0.99, 102), (0.3, 4)])
def test_too_small_a_sample_is_refused_and_the_advice_works(rng, coverage, needed):
    X = walks(rng, needed)
    assert np.isfinite(fd.prediction_band(X, coverage).to_dataarray()).all()
    with pytest.raises(ValueError, match=f"at least {needed} curves, but there are") as error:
        fd.prediction_band(X[1:], coverage)
    if needed > 4:
        advised = float(str(error.value).rpartition("=")[2][:-1])
        assert fd.prediction_band(X[1:], advised).attrs["coverage"] > coverage - 0.03
    with pytest.raises(ValueError, match=f"{needed} subjects, but there are 2"):
        fd.prediction_band(X, coverage, groups=np.arange(needed) % 2)


def test_a_constant_channel_gets_no_width_and_changes_no_other(rng):
    X = walks(rng, 40)
    band = fd.prediction_band(np.dstack([X, np.full_like(X, 0.1)]), random_state=0)
    assert (band.isel(channel=1).to_dataarray() == 0.1).all()
    assert_allclose(band["upper"][:, 0], fd.prediction_band(X, random_state=0)["upper"])


def test_a_channel_that_varies_only_among_the_held_out_curves_is_refused():
    X = np.zeros((12, 3))
    X[0] = 1
    with pytest.raises(ValueError, match="nearly all curves are the same"):
        [fd.prediction_band(X, random_state=seed) for seed in range(5)]


def test_quantiles_are_numpys(rng):
    X, levels = stopping_early(rng, 30).round(), np.array([0, 0.15, 0.5, 1])
    assert_allclose(quantiles(X, levels), np.nanquantile(X, levels, axis=0))
    assert np.isnan(quantiles(np.full((3, 2), np.nan), levels)).all()


def test_a_peak_that_shifts_does_not_blow_up_the_band(rng):
    def peaks(n):
        return np.exp(-(((np.linspace(0, 1, 100) - rng.normal(0.5, 0.03, (n, 1))) / 0.04) ** 2))

    bands = [fd.prediction_band(peaks(60), random_state=rng) for _ in range(40)]
    assert np.median([band["upper"].max() for band in bands]) < 2
    assert max(band["upper"].max() for band in bands) < 10
    assert np.mean([covered(band, peaks(200)) for band in bands]) > 0.87
