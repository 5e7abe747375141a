"""The views of single channels: each by itself, and each as the others predict it.

A fault in one channel of many is lost in a distance over all, so the worst channel counts here.
"""

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth.depth._scatter.estimates import whiten
from fdepth.functional.depth._scores.scales import (
    Scale,
    fit_signed_scale,
    fit_worst,
    outlyingness,
    signed_outlyingness,
)
from fdepth.functional.depth._views import middle, part_means

# The mean, the standard deviation, the mean step, that in the quietest part, the greatest step.
TRAITS = ("level", "spread", "roughness", "quietest", "jump")
_QUIET_PARTS = 8

_FEWEST_STEPS = 6  # in a part; fewer can all be small by chance
_NEGLIGIBLE = np.array([1e-3, 1e-3, 3e-2, 1e-3])[:, None]  # of a size's usual value
_LEAST_LOG_SCALE = 0.03
_ROUNDING = 1e-9
_SHRINKAGE = 1e-4  # of the correlations, so that a copied channel is not predicted exactly
_LEAST_COUPLING = 2.0  # the others must explain half of a channel's variance

# What is added to each size before its logarithm, the traits' scale, and that of the worst one.
Channels = tuple[Floats, Scale, Scale]
# The mean curve, the map from deviations to residuals, which channels are coupled, and the scales.
Agreement = tuple[Floats, Floats, Bools, Scale, Scale]


def _traits(values: Floats) -> Floats:
    """The `TRAITS` of each channel, (n, traits, p). NaN marks what lies beyond a curve's ends."""
    series = np.ascontiguousarray(values.swapaxes(1, 2))  # sums along the last axis are quick
    steps = np.abs(np.diff(series) if series.shape[2] > 1 else 0 * series)
    level, roughness = _observed_mean(series), _observed_mean(steps)
    spread = np.sqrt(_observed_mean(np.square(series - level[..., None])))
    n_parts = min(_QUIET_PARTS, max(1, steps.shape[2] // _FEWEST_STEPS))
    quietest = np.fmin.reduce(part_means(steps.swapaxes(1, 2), n_parts), axis=1)
    jump = np.fmax.reduce(steps, axis=2, initial=0)
    return np.stack([level, spread, roughness, np.fmin(quietest, roughness), jump], axis=1)


def _observed_mean(series: Floats) -> Floats:
    if not np.isnan(means := series.mean(axis=2)).any():
        return means
    return np.nansum(series, axis=2) / (~np.isnan(series)).sum(axis=2).clip(1)


def _resolutions(values: Floats) -> Floats:
    """Each channel's least step in a typical curve. Only for counts is it not negligible."""
    steps = np.abs(np.diff(values, axis=1))
    least = middle(np.where(steps > _ROUNDING, steps, np.inf).min(axis=1, initial=np.inf))
    return np.where(np.isfinite(least), least, 0)


def fit_channels(values: Floats) -> Channels:
    """Learn the usual `TRAITS` of each channel, from a sample that may hold outliers."""
    usual = middle(traits := _traits(values))
    usual = np.where(usual > _ROUNDING, usual, np.abs(traits).mean(axis=0))
    floors = _NEGLIGIBLE * usual[[1, 2, 2, 4]] + _ROUNDING
    floors[2] += _resolutions(values) / 2  # a few counts can all be equal by chance
    least = np.full(traits.shape[1:], _LEAST_LOG_SCALE)
    least[0] *= usual[1] + _ROUNDING
    scale = fit_signed_scale(logs := _in_logs(traits, floors), least)
    return floors, scale, fit_worst(np.abs(signed_outlyingness(scale, logs)))


def trait_outlyingness(channels: Channels, values: Floats) -> tuple[Floats, Bools]:
    """How unusual each trait is, and whether it is on the low side, each (n, traits, p)."""
    floors, scale, worst = channels
    signed = signed_outlyingness(scale, _in_logs(_traits(values), floors))
    return outlyingness(worst, np.abs(signed)), signed < 0


def fit_agreement(parts: Floats) -> Agreement:
    """Regress each channel on the others at the same argument, in clean curves' part means."""
    mean, p = parts.mean(axis=0), parts.shape[2]
    readings = (parts - mean).reshape(-1, p)
    spreads = readings.std(axis=0) + _ROUNDING
    readings = readings / spreads
    precision = np.linalg.inv(readings.T @ readings / len(readings) + _SHRINKAGE * np.eye(p))
    inflation = precision.diagonal()
    coupled = (inflation * readings.var(axis=0) >= _LEAST_COUPLING) & (len(readings) >= 10 * p)
    residual_map = precision / np.sqrt(inflation) / spreads[:, None]
    sizes = _log_sizes(_residuals(parts, mean, residual_map) * coupled)
    scale = fit_signed_scale(sizes, _LEAST_LOG_SCALE)
    return mean, residual_map, coupled, scale, fit_worst(signed_outlyingness(scale, sizes))


def disagreement(agreement: Agreement, parts: Floats) -> Floats:
    """What the others leave unexplained of each coupled channel, in standard deviations."""
    mean, residual_map, coupled, *_ = agreement
    return _residuals(parts, mean, residual_map) * coupled


def agreement_outlyingness(agreement: Agreement, parts: Floats) -> Floats:
    """How unusual each channel's `disagreement` is, on the whole or at its peak, (n, p)."""
    *_, scale, worst = agreement
    signed = signed_outlyingness(scale, _log_sizes(disagreement(agreement, parts)))
    return outlyingness(worst, signed.max(axis=1))


def _in_logs(traits: Floats, floors: Floats) -> Floats:
    return np.concatenate([traits[:, :1], np.log(traits[:, 1:] + floors)], axis=1)


def _residuals(parts: Floats, mean: Floats, residual_map: Floats) -> Floats:
    readings = np.ascontiguousarray(parts - mean).reshape(1, -1, parts.shape[2])
    return whiten(readings, np.zeros((1, parts.shape[2])), residual_map[None]).reshape(parts.shape)


def _log_sizes(residuals: Floats) -> Floats:
    sizes = np.abs(residuals)
    return np.log(np.stack([sizes.mean(axis=1), sizes.max(axis=1)], axis=1) + 0.1)
