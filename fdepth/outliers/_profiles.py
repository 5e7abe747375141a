"""Where along the argument a curve departs from the sample, channel by channel."""

import numpy as np

from fdepth._core.sampling import evenly
from fdepth._core.typing import Floats
from fdepth.functional.depth._scores.scales import (
    fit_signed_scale,
    fit_worst,
    outlyingness,
    signed_outlyingness,
)
from fdepth.functional.depth._views import MAD_TO_SD, fit_frame, middle

_MOST_CURVES, _N_FOLDS = 100, 4
_MOST_MODES, _CURVES_PER_MODE = 8, 5
_FAR = 3.0  # times the usual distance; a farther curve must not become a mode of variation
_FARTHEST_SCORE = 5.0  # in robust standard deviations
_LEAST_LOG_SCALE = 0.15

# The median curve, and for each channel its modes of variation and the limits of their scores.
Modes = tuple[Floats, Floats, Floats]


class Profiles:
    """Three signed profiles of each curve, in the sample's robust standard deviations.

    They are its difference from the median curve, what the sample's usual modes of variation
    leave of that, and the steps of this remainder.
    """

    def __init__(self, sample: Floats) -> None:
        sample = sample[evenly(len(sample), _MOST_CURVES)]
        self.modes, folds = _fit_modes(sample), np.arange(len(sample)) % _N_FOLDS
        held_out = np.concatenate(
            [
                _differences(_fit_modes(sample[folds != k]), sample[folds == k])
                for k in np.unique(folds)
            ]
        )
        self.spreads = MAD_TO_SD * np.stack(
            [fit_frame(part)[1] for part in held_out.swapaxes(0, 1)]
        )
        sizes = _log_sizes(held_out / self.spreads)
        self.scale = fit_signed_scale(sizes, _LEAST_LOG_SCALE)
        self.worst = fit_worst(signed_outlyingness(self.scale, sizes))

    def of(self, values: Floats) -> tuple[Floats, Floats]:
        """The profiles (n, 3, T, p), and the outlyingness of each channel by them, (n, p)."""
        profiles = _differences(self.modes, values) / self.spreads
        signed = signed_outlyingness(self.scale, _log_sizes(profiles))
        return profiles, outlyingness(self.worst, signed.max(axis=1))


def _fit_modes(sample: Floats) -> Modes:
    center = middle(sample)
    series = (sample - center).transpose(2, 0, 1)
    norms = np.linalg.norm(series, axis=2, keepdims=True) + 1e-300
    pulled_in = series * np.minimum(1, _FAR * np.median(norms, axis=1, keepdims=True) / norms)
    count = min(_MOST_MODES, min(series.shape[1:]) // _CURVES_PER_MODE)
    modes = np.linalg.svd(pulled_in, full_matrices=False)[2][:, :count]
    scores = np.abs(series @ modes.swapaxes(1, 2))
    return center, modes, _FARTHEST_SCORE * MAD_TO_SD * np.median(scores, axis=1)


def _differences(fit: Modes, values: Floats) -> Floats:
    center, modes, limits = fit
    series = np.ascontiguousarray((values - center).swapaxes(1, 2))
    rest = series.copy()
    for mode, limit in zip(modes.swapaxes(0, 1), limits.T, strict=True):
        rest -= (series * mode).sum(axis=2).clip(-limit, limit)[..., None] * mode
    steps = np.diff(rest, prepend=rest[..., :1])
    return np.stack([series, rest, steps], axis=1).swapaxes(2, 3)


def _log_sizes(profiles: Floats) -> Floats:
    sizes = np.abs(profiles)
    return np.log(np.concatenate([sizes.mean(axis=2), sizes.max(axis=2)], axis=1) + 1)
