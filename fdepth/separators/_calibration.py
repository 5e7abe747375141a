"""From evidence for each class to probabilities whose largest is the predicted class.

*Evidence* is an array (kinds, m, q) of numbers that rise with a class's probability, such as the
logarithms of depths. A class's logit is a positive combination of them plus an intercept.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from fdepth._core.sampling import sample_by_class
from fdepth._core.splits import fold_numbers
from fdepth._core.typing import Floats, Ints
from fdepth._core.warning import warn_user

Calibration: TypeAlias = tuple[Floats, Floats]  # a slope for each kind, an intercept for each class

_FOLDS = 5
_ROWS_PER_CLASS = 500, 5000  # plenty for a few slopes; between them, a tenth of the sample
_SLOPE_PENALTY, _INTERCEPT_PENALTY, _FIXED = 2.0, 0.1, 1e12
_TOLERATED_OPTIMISM = 0.15  # in a logit
_LEAST_SLOPE = 0.01
_LINEAR_RANGE = 4.0
_LEAST_LEAD = 1e-12  # enough to survive the rounding of probabilities


def tempered(scores: Floats) -> Floats:
    """Each class's gap to the best score, growing only logarithmically once it is wide.

    Far-out points, whose scores are extreme, then cannot dominate the calibration.
    """
    finite = np.fmin(np.fmax(scores, -1e300), 1e300)
    return _LINEAR_RANGE * np.arcsinh(_gaps(finite) / _LINEAR_RANGE)


def depth_floors(depths: Floats, codes: Ints) -> Floats:
    """For each class, half the least positive depth that one of its members has in it."""
    own = depths[np.arange(len(codes)), codes]
    floors = np.full(depths.shape[1], np.inf)
    np.minimum.at(floors, codes[own > 0], own[own > 0])
    return np.where(np.isfinite(floors), np.maximum(floors / 2, 1e-300), 1.0)


def log_depths(depths: Floats, floors: Floats) -> Floats:
    """Depths as evidence, finite where they are 0."""
    return _gaps(np.log(np.maximum(depths, 0) + floors))


def _gaps(scores: Floats) -> Floats:
    # NumPy reduces many short rows ten times faster when they are laid out as columns.
    return scores - np.asfortranarray(scores).max(axis=1, keepdims=True)


def is_large(counts: Ints, d: int, groups: Ints | None) -> bool:
    """Whether, to means and covariances, their own points are as good as new ones.

    A point raises its own class's logit by about the number of parameters over the class's size.
    """
    return groups is None and d * (d + 3) / 2 <= _TOLERATED_OPTIMISM * counts.min()


def calibration_rows(codes: Ints, per_class: int | None = None) -> Ints:
    """All rows, or a fixed random choice from each class that has too many."""
    per_class = per_class or int(np.clip(len(codes) // 10, *_ROWS_PER_CLASS))
    if np.bincount(codes).max() <= per_class:
        return np.arange(len(codes))
    return sample_by_class(codes, per_class, seed=0)


def cross_fitted(
    held_out: Callable[[Ints, Ints], Floats],
    in_sample: Callable[[Ints], Floats],
    codes: Ints,
    groups: Ints | None,
) -> tuple[Ints, Floats]:
    """Rows, and the evidence on them from ``held_out(train, test)``, which must refit.

    Rows that no fold can spare, such as a class's only one, get that of ``in_sample(rows)``.
    """
    rows = calibration_rows(codes)
    folds = fold_numbers(_FOLDS, codes, 0, groups)
    tests = {fold: rows[folds[rows] == fold] for fold in np.unique(folds[rows])}
    evidence = [
        held_out(np.flatnonzero(folds != fold), test) if fold >= 0 else in_sample(test)
        for fold, test in tests.items()
    ]
    return np.concatenate(list(tests.values())), np.concatenate(evidence, axis=1)


def warn_of_lost_fold(error: ValueError) -> None:
    """Say that a refit in `cross_fitted` failed, so that its held-out rows give no evidence."""
    warn_user(
        "The probabilities may be nearly equal for all classes, although the predicted classes are "
        f"sound. They are calibrated by refitting without a fifth of the sample, and that failed: "
        f"{str(error).strip().rstrip('.')}. Choose settings that need fewer points or groups.",
        topic="lost fold",
    )


def row_weights(codes: Ints, sizes: Floats) -> Floats:
    """Weights by which some rows, of the classes `codes`, stand for classes of these `sizes`."""
    return sizes[codes] / np.bincount(codes)[codes]


def fit_calibration(evidence: Floats, codes: Ints, weights: Floats) -> Calibration:
    """The penalised maximum-likelihood slopes and intercepts of a multinomial logit."""
    _, n, q = evidence.shape
    heard = evidence.any(axis=(1, 2)) | (n == 0)
    kinds, slopes = heard.sum(), np.full(len(heard), _LEAST_SLOPE)
    # With few rows, the logit stays near the mean of the kinds that say anything.
    center = np.repeat([1 / max(kinds, 1), 0], [kinds, q])
    penalty = np.repeat([_SLOPE_PENALTY, _INTERCEPT_PENALTY], [kinds, q])
    by_class = np.ascontiguousarray(evidence[heard].swapaxes(1, 2))  # sums over classes vectorise
    while True:
        found = _maximize_likelihood(by_class, codes, weights, center, penalty)
        wrong_way = np.flatnonzero((found[:kinds] < _LEAST_SLOPE) & (penalty[:kinds] < _FIXED))
        if not len(wrong_way):
            slopes[heard] = found[:kinds]
            return slopes, found[kinds:]
        center[wrong_way], penalty[wrong_way] = _LEAST_SLOPE, _FIXED


def _maximize_likelihood(
    evidence: Floats, codes: Ints, weights: Floats, center: Floats, penalty: Floats
) -> Floats:
    """Newton's method with halved steps; `evidence` is (kinds, q, n) here."""
    kinds, q, n = evidence.shape
    flat, own = evidence.reshape(kinds, q * n), codes * n + np.arange(n)
    observed = np.append(flat[:, own] @ weights, np.bincount(codes, weights, q))

    def assess(parameters: Floats) -> tuple[float, Floats]:
        logits = (parameters[:kinds] @ flat).reshape(q, n) + parameters[kinds:, None]
        logits -= logits.max(axis=0)
        odds = np.exp(logits)
        totals = odds.sum(axis=0)
        loss = weights @ (np.log(totals) - logits.ravel()[own])
        return loss + penalty @ (parameters - center) ** 2 / 2, odds / totals

    parameters = center.copy()
    loss, shares = assess(parameters)
    for _ in range(50):
        weighted = evidence * shares
        means = np.vstack([weighted.sum(axis=1), shares])
        expected = means @ weights
        weighted *= weights
        moments = np.diag(expected)
        moments[:kinds, :kinds] = weighted.reshape(kinds, q * n) @ flat.T
        moments[:kinds, kinds:] = weighted.sum(axis=2)
        moments[kinds:, :kinds] = moments[:kinds, kinds:].T
        gradient = expected - observed + penalty * (parameters - center)
        step = np.linalg.solve(moments - (means * weights) @ means.T + np.diag(penalty), gradient)
        if gradient @ step < 1e-3:  # within a thirtieth of a standard error
            return parameters - step
        for _ in range(30):
            trial_loss, shares = assess(parameters - step)
            if trial_loss < loss:
                break
            step /= 2
        parameters, loss = parameters - step, trial_loss
    return parameters


def calibrated_logits(evidence: Floats, calibration: Calibration) -> Floats:
    """(m, q) logits, rounded alike for a point in any batch."""
    slopes, intercepts = calibration
    return (slopes[:, None, None] * evidence).sum(axis=0) + intercepts


def agreeing_with(predicted: Ints, logits: Floats, margin: float = 0.02) -> Floats:
    """Scores in which the predicted class leads: log-probabilities, or 0 and the log-odds.

    A lead below `margin`, or a deficit, is squeezed into (0, `margin`) in its order. So where
    rule and logits disagree, the classes are all but tied, and the points are still ranked.
    """
    chosen = np.arange(len(logits)), predicted
    scores = logits.copy()
    scores[chosen] = -np.inf
    rival = scores.max(axis=1)
    scores -= rival[:, None]
    lead = logits[chosen] - rival
    if scores.shape[1] > 2:
        scores[lead < 0] = _levelled(scores[lead < 0], lead[lead < 0])
    squeezed = margin**2 / (2 * margin - np.minimum(lead, margin))
    scores[chosen] = np.maximum(np.where(lead < margin, squeezed, lead), _LEAST_LEAD)
    if scores.shape[1] == 2:
        return scores - scores[:, :1]
    scores -= scores[chosen][:, None]
    # Summing the rivals alone keeps the order of points whose class is all but certain.
    odds = np.exp(scores)
    odds[chosen] = 0
    return scores - np.log1p(odds.sum(axis=1, keepdims=True))


def _levelled(rivals: Floats, deficits: Floats) -> Floats:
    """The rivals' logits, the best at 0, once those ahead have shared with the predicted class.

    They pool their probabilities with it, so the other classes keep theirs.
    """
    sums = np.cumsum(np.sort(np.exp(rivals), axis=1)[:, :0:-1], axis=1) + np.exp(deficits)[:, None]
    level = (sums / np.arange(2, rivals.shape[1] + 1)).max(axis=1, keepdims=True)
    return np.minimum(rivals - np.log(level), 0)
