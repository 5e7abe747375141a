"""Which channels are idle: they say nothing of the classes, alone or together with others.

This is a test of significance and not a ranking. Channels are dropped only beside others whose
evidence is far beyond chance, so the choice does not rest on any one curve, and does not flatter
the members' scores on left-out curves.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.special import betainc, stdtr

from fdepth._core.batches import batches
from fdepth._core.parallel import for_blocks
from fdepth._core.typing import Bools, Floats, Ints
from fdepth.functional.curves._curves import Curves
from fdepth.functional.discretizers._ls import ls_features
from fdepth.functional.discretizers._quantile import default_lags, quantile_features
from fdepth.functional.discretizers._spectrum import ROUNDING, amplitude_roots, band_means
from fdepth.functional.ensemble._held_out import Targets
from fdepth.functional.ensemble._spaces import squash

_FEWEST_FREE = 16  # degrees of freedom; with fewer, a useful channel too often looks idle
_DISCOVERY_RATE = 0.05  # the expected share of idle ones among the kept families, at most
_DECISIVE = 1e-3  # the chance that channels are dropped if all are idle, at most
_CHANCE = 0.005  # of taking unrelated channels for related, or idle ones for weak
_LEAST_CORRELATION = 0.1
_FEWEST_IDLE, _LEAST_IDLE_SHARE = 2, 1 / 3  # fewer do too little harm to risk a mistake
_BLOCK_VALUES = 2**19
_LS_COUNTS, _QUANTILE_LAYOUTS, _N_LOWEST, _N_BANDS = (1, 4, 16), ((1, 5), (4, 3)), 16, 32


class Screening(NamedTuple):
    p_values: Floats  # NaN if there was nothing to test, or too few curves
    used: Bools


def screen_channels(values: Floats, targets: Targets, durations: Floats | None) -> Screening:
    """Test the channels of even samples, (n, T, p), which were stretched if they have `durations`.

    Correlated channels form a family, which stays or goes as a whole: one that says nothing
    itself may cancel the noise of another.
    """
    n_channels, analysis = values.shape[2], _Analysis(targets, durations)
    everything = np.ones(n_channels, bool)
    if analysis.within < _FEWEST_FREE:
        return Screening(np.full(n_channels, np.nan), everything)
    centred = _unit_spread(values - values.mean(axis=0))
    alone, strengths = _test_each(values, analysis)
    in_pairs, families = _test_pairs(centred, analysis)
    sizes, residual = np.bincount(families), np.ones(n_channels)
    for family in np.flatnonzero(sizes > 1):
        related = families == family
        residual[related] = _test_each(_residuals(centred[..., related]), analysis)[0]
    p_values = np.minimum(3 * np.min([alone, in_pairs, residual], axis=0), 1)

    least = np.ones(len(sizes))
    np.minimum.at(least, families, p_values * sizes[families])
    idle = ~_discoveries(least)
    if (
        p_values.min() * n_channels > _DECISIVE
        or sizes[idle].sum() < max(_FEWEST_IDLE, _LEAST_IDLE_SHARE * n_channels)
        or _are_weak((np.bincount(families, strengths) / sizes)[idle])
    ):
        return Screening(p_values, everything)
    return Screening(p_values, ~idle[families])


def only_channels(curves: Curves, used: Bools | None) -> Curves:
    return curves if used is None else Curves(curves.arguments, curves.values.compress(used, 2))


class _Analysis:
    """Analysis of variance, in which the curves of one class and one group count as one."""

    def __init__(self, targets: Targets, durations: Floats | None) -> None:
        n_classes, rows = len(targets.priors), np.arange(len(targets.codes))
        keys, cells = np.unique(targets.units * n_classes + targets.codes, return_inverse=True)
        self.averaging = csr_array((1 / np.bincount(cells)[cells], (cells, rows)))
        truth = keys % n_classes == np.arange(n_classes)[:, None]
        self.classes = truth / np.sqrt(truth.sum(axis=1, keepdims=True))
        self.between, self.within = n_classes - 1, len(keys) - n_classes
        # Even an idle channel shows its curve's duration, so what that explains is taken out.
        trends = np.ones((len(keys), 1))
        if durations is not None:
            logarithms = self.averaging @ np.log(durations)
            trends = np.vander(logarithms - logarithms.mean(), 4)
        basis, lengths, _ = np.linalg.svd(trends, full_matrices=False)
        self.trends = basis[:, lengths > 1e-9 * lengths[0]]

    def explained(self, features: Floats) -> Floats:
        """The share of each column's variance that lies between the classes; NaN for a constant."""
        cells = self.averaging @ features
        cells -= self.trends @ (self.trends.T @ cells)
        totals = np.einsum("ij,ij->j", cells, cells)
        return ((self.classes @ cells) ** 2).sum(axis=0) / np.where(totals > 1e-12, totals, np.nan)

    def p_value(self, explained: Floats) -> Floats:
        """For the best of each row of shares, by Bonferroni's bound on their F tests."""
        best, count = np.nan_to_num(explained).max(axis=1).clip(0, 1), explained.shape[1]
        return np.minimum(count * betainc(self.within / 2, self.between / 2, 1 - best), 1)


def _test_each(values: Floats, analysis: _Analysis) -> tuple[Floats, Floats]:
    """Each channel's p-value, and its features' mean evidence, which is about 0 by chance."""
    n, size, n_channels = values.shape
    p_values, strengths = np.empty((2, n_channels))
    by_chance = analysis.between / (analysis.between + analysis.within)

    def test(channel: int, _: int) -> None:
        parts = batches(n, 1 + _BLOCK_VALUES // (8 * size))
        features = np.vstack([_features(values[rows, :, channel, None]) for rows in parts])
        features = squash(_unit_spread(features - features.mean(axis=0)))
        explained = analysis.explained(features)
        p_values[channel] = analysis.p_value(explained[None])[0]
        strengths[channel] = np.nan_to_num(explained - by_chance).mean()

    for_blocks(test, n_channels, 3e-7 * n * size, max_items=1)
    return p_values, strengths


def _features(values: Floats) -> Floats:
    """A digest of the ensemble's table, for one channel."""
    size, roots = values.shape[1], amplitude_roots(values)
    curves = Curves(np.arange(size, dtype=np.float64)[None], values)
    parts = [
        ls_features(curves, (0.0, size - 1.0), _LS_COUNTS, _LS_COUNTS, "average"),
        *quantile_features(values, default_lags(size), _QUANTILE_LAYOUTS),
        roots[:, :_N_LOWEST, 0],
    ]
    return np.hstack([*parts, band_means(roots, _N_BANDS)] if roots.shape[1] > _N_LOWEST else parts)


def _test_pairs(centred: Floats, analysis: _Analysis) -> tuple[Floats, Ints]:
    """The p-value that a channel's correlation with another differs by class, and its family."""
    n, size, n_channels = centred.shape
    p_values, related = np.ones(n_channels), np.zeros((n_channels, n_channels), bool)
    for series in (centred, np.diff(centred, axis=1))[:size]:
        lengths = np.sqrt(np.einsum("itc,itc->ic", series, series))[:, None]
        series = series / np.where(lengths > ROUNDING, lengths, np.inf)
        for part in batches(n_channels, 1 + _BLOCK_VALUES // (n * n_channels)):
            correlations = series[..., part].mT @ series
            correlations[:, np.arange(part.stop - part.start), np.arange(n_channels)[part]] = 0
            correlations = correlations.reshape(n, -1)
            explained = analysis.explained(correlations).reshape(-1, n_channels)
            p_values[part] = np.minimum(p_values[part], 2 * analysis.p_value(explained))
            cells = analysis.averaging @ correlations
            strong = np.flatnonzero(np.abs(cells.mean(axis=0)) > _LEAST_CORRELATION)
            chances = _chance_of_mean(cells[:, strong] * np.sign(cells[:, strong].mean(axis=0)))
            related[part].flat[strong[chances * 2 * n_channels**2 < _CHANCE]] = True
    return p_values, connected_components(related, directed=False)[1]


def _residuals(centred: Floats) -> Floats:
    """Each channel less its regression on the others, up to a factor."""
    readings = centred.reshape(-1, centred.shape[2])
    correlations = readings.T @ readings / len(readings)
    return _unit_spread(centred @ np.linalg.inv(correlations + 1e-6 * np.eye(len(correlations))))


def _discoveries(p_values: Floats) -> Bools:
    """Benjamini and Hochberg's procedure."""
    ordered = np.sort(p_values)
    passed = ordered <= _DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / len(ordered)
    return p_values <= ordered[passed].max(initial=-1)


def _are_weak(strengths: Floats) -> bool:
    """Whether families, none of which shows evidence alone, show it all together."""
    return len(strengths) > 1 and bool(_chance_of_mean(strengths) < _CHANCE)


def _chance_of_mean(sample: Floats) -> Floats:
    """The one-sided p-value of Student's test that a mean, along the first axis, exceeds 0."""
    error = np.maximum(sample.std(axis=0, ddof=1), ROUNDING) / np.sqrt(len(sample))
    return stdtr(len(sample) - 1, -sample.mean(axis=0) / error)


def _unit_spread(centred: Floats) -> Floats:
    """Scale each place on the last axis, in place."""
    flat = centred.reshape(-1, centred.shape[-1])
    spreads = np.sqrt(np.einsum("ij,ij->j", flat, flat) / len(flat))
    centred /= np.where(spreads > ROUNDING, spreads, np.inf)
    return centred
