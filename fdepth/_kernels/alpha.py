"""The α-procedure, with its degree chosen by cross-validation.

A step looks at the points (u, v) in one plane and finds the line through the origin with the
fewest errors. Mirroring a point in the origin while swapping its class changes no error, so all
points are brought to the upper half-plane. A line is then a cut in their order by angle.

A rule is a table with a row per feature, ended by feature -1. Each row updates a point's score,
which starts at 0, to ``COS * score + SIN * feature``, and records the training errors after that.
"""

import numpy as np

from fdepth._kernels._jit import inlined, kernel
from fdepth._kernels.radix import argsort
from fdepth._typing import Floats, Ints

FEATURE, COS, SIN, ERRORS = range(4)  # columns of a rule

_SAME_ANGLE = 1e-12  # cotangents this close differ by rounding, and no line may part them
_HORIZONTAL = -1e300  # the key of angle 0, finite so that keys can be subtracted
_ORDER, _SIDES, _BITS, _SPARE = range(4)  # rows of the integer scratch array


@kernel
def _sort_plane(u: Floats, v: Floats, signs: Ints, keys: Floats, scratch: Ints) -> None:
    """Order the points by angle. Their sides are their mirrored classes, 0 at the origin."""
    for i in range(len(u)):
        if v[i] != 0.0:
            keys[i] = min(max(-u[i] / v[i], _HORIZONTAL), -_HORIZONTAL)
            scratch[_SIDES, i] = signs[i] if v[i] > 0.0 else -signs[i]
        else:
            keys[i] = _HORIZONTAL
            scratch[_SIDES, i] = signs[i] if u[i] > 0.0 else (-signs[i] if u[i] < 0.0 else 0)
    argsort(keys, scratch[_ORDER], scratch[_BITS], scratch[_SPARE])


@kernel
def _best_line(
    keys: Floats, scratch: Ints, signs: Ints, folds: Ints, held_out: int, tie_sign: int
) -> tuple[int, float, float]:
    """The fewest errors outside fold `held_out`, and the unit normal of a line that has them."""
    total = counted = origin_errors = 0
    for i in range(len(keys)):
        if folds[i] != held_out:
            side = scratch[_SIDES, i]
            total += side
            counted += side * side
            origin_errors += side == 0 and signs[i] != tie_sign
    if counted == 0:
        return origin_errors, 1.0, 0.0

    # The lead of right over wrong, if the points after a cut are called positive.
    lead, best_lead, best_gap = total, total, -1.0
    first = previous = low = high = np.nan
    for i in scratch[_ORDER]:
        side = scratch[_SIDES, i]
        if side == 0 or folds[i] == held_out:
            continue
        key = keys[i]
        if np.isnan(first):
            first = key
        elif abs(lead) >= abs(best_lead) and key - previous > _SAME_ANGLE * abs(key):
            gap = key / (1.0 + abs(key)) - previous / (1.0 + abs(previous))
            if abs(lead) > abs(best_lead) or gap > best_gap:  # equally good: the widest gap
                best_lead, best_gap, low, high = lead, gap, previous, key
        lead -= 2 * side
        previous = key

    # The line bisects the gap from direction a to direction b.
    wraps = np.isnan(low)  # the best cut lies between the last point's mirror and the first
    low, high = (previous, first) if wraps else (low, high)
    ay, by = (-1.0 if wraps else 1.0) / np.hypot(low, 1.0), 1.0 / np.hypot(high, 1.0)
    ax, bx = -low * ay, -high * by
    x, y = (-(ay + by), ax + bx) if ax * bx + ay * by > 0.0 else (bx - ax, by - ay)
    length = np.hypot(x, y) if best_lead >= 0 else -np.hypot(x, y)
    return origin_errors + (counted - abs(best_lead)) // 2, x / length, y / length


@inlined
def _set_step(step: Floats, feature: float, cos: float, sin: float, errors: float) -> None:
    step[FEATURE], step[COS], step[SIN], step[ERRORS] = feature, cos, sin, errors


@kernel
def _complete_rule(
    features: Floats,
    signs: Ints,
    folds: Ints,
    held_out: int,
    tie_sign: int,
    first_step: Floats,
    rule: Floats,
) -> int:
    """Add features to the two of `first_step` while one helps; return the held-out errors."""
    n_features, n = features.shape
    score, keys, scratch = np.zeros(n), np.empty(n), np.empty((4, n), np.int64)
    taken = np.zeros(n_features, np.bool_)
    for row in range(2):
        for column in range(4):
            rule[row, column] = first_step[row, column]
    row = 0
    while rule[row, FEATURE] >= 0:
        added, cos, sin = int(rule[row, FEATURE]), rule[row, COS], rule[row, SIN]
        taken[added] = True
        for i in range(n):
            score[i] = cos * score[i] + sin * features[added, i]
        row += 1
        if row == 1:
            continue
        rule[row, FEATURE], rule[row, ERRORS] = -1.0, rule[row - 1, ERRORS]
        for feature in range(n_features):  # by rising degree, so the simplest wins a tie
            if not taken[feature] and rule[row, ERRORS] > 0:
                _sort_plane(score, features[feature], signs, keys, scratch)
                errors, cos, sin = _best_line(keys, scratch, signs, folds, held_out, tie_sign)
                if errors < rule[row, ERRORS]:
                    _set_step(rule[row], feature, cos, sin, errors)
    wrong = 0
    for i in range(n):
        if folds[i] == held_out:
            wrong += signs[i] != tie_sign if score[i] == 0.0 else signs[i] * score[i] < 0.0
    return wrong


@kernel
def _fit_rule(
    features: Floats,
    signs: Ints,
    tie_sign: int,
    degrees: Ints,
    planes: Ints,
    n_folds: int,
    rule: Floats,
) -> int:
    """Fit `rule` to `features` (r, n) and `signs` (±1), and return its degree."""
    n = len(signs)
    folds, keys, scratch = np.empty(n, np.int64), np.empty(n), np.empty((4, n), np.int64)
    for i in range(n):
        folds[i] = i % n_folds  # stratified, as the points come a class at a time
    first_steps = np.zeros((n_folds + 1, 2, 4))  # by fold; the last one holds out nothing
    for fold in range(n_folds + 1):
        first_steps[fold, 1, ERRORS] = n + 1
    trial = np.empty(rule.shape)
    size, chosen, least_wrong = 0, 1, n + 1
    for degree in range(1, degrees[-1] + 1):
        while size < len(degrees) and degrees[size] == degree:
            size += 1
        for plane in range(len(planes)):
            first, second = planes[plane, 0], planes[plane, 1]
            if degrees[second] != degree:
                continue
            _sort_plane(features[first], features[second], signs, keys, scratch)
            for fold in range(n_folds + 1):  # one sort serves them all
                errors, cos, sin = _best_line(keys, scratch, signs, folds, fold, tie_sign)
                if errors < first_steps[fold, 1, ERRORS]:
                    _set_step(first_steps[fold, 0], first, 0.0, 1.0, errors)
                    _set_step(first_steps[fold, 1], second, cos, sin, errors)
        wrong = 0
        for fold in range(n_folds + 1):
            if wrong < least_wrong:  # only a degree that wins reaches the last fold
                out = trial if fold < n_folds else rule
                wrong += _complete_rule(
                    features[:size], signs, folds, fold, tie_sign, first_steps[fold], out
                )
        if wrong < least_wrong:
            chosen, least_wrong = degree, wrong
        if least_wrong == 0:
            break
    return chosen


@inlined
def _monomial(point: Floats, columns: Ints, exponents: Ints) -> float:
    value = 1.0
    for j in range(len(columns)):
        for _ in range(exponents[j]):
            value *= point[columns[j]]
    return value


@kernel
def fit_rules(
    depths: Floats,
    class_starts: Ints,
    contests: Ints,
    columns: Ints,
    tie_signs: Ints,
    exponents: Ints,
    degrees: Ints,
    planes: Ints,
    n_folds: int,
    start: int,
    stop: int,
    rules: Floats,
    chosen_degrees: Ints,
) -> None:
    """Fit a rule for each contest from `start` to `stop`.

    The rows of `depths` are sorted by class. A contest is a negative class (-1 for all others)
    and a positive one. Its features are the monomials of its `columns` with the given `exponents`,
    by rising `degrees`; `planes` are the pairs that a first step tries. A score of 0 counts as the
    contest's tie sign.
    """
    for contest in range(start, stop):
        negative, positive = contests[contest, 0], contests[contest, 1]
        first, last = class_starts[positive], class_starts[positive + 1]
        n = len(depths)
        if negative >= 0:
            n = class_starts[negative + 1] - class_starts[negative] + last - first
        features, signs = np.empty((len(degrees), n)), np.empty(n, np.int64)
        i = 0
        for label in range(len(class_starts) - 1):
            if negative < 0 or label in (negative, positive):
                for row in range(class_starts[label], class_starts[label + 1]):
                    signs[i] = 1 if label == positive else -1
                    for k in range(len(degrees)):
                        features[k, i] = _monomial(depths[row], columns[contest], exponents[k])
                    i += 1
        chosen_degrees[contest] = _fit_rule(
            features, signs, tie_signs[contest], degrees, planes, min(n_folds, n), rules[contest]
        )


@kernel
def apply_rules(depths: Floats, columns: Ints, exponents: Ints, rules: Floats, out: Floats) -> None:
    """Each point's score under each rule, rounded exactly as in training."""
    for i in range(len(depths)):
        for contest in range(len(rules)):
            score, row = 0.0, 0
            while rules[contest, row, FEATURE] >= 0:
                powers = exponents[int(rules[contest, row, FEATURE])]
                feature = _monomial(depths[i], columns[contest], powers)
                score = rules[contest, row, COS] * score + rules[contest, row, SIN] * feature
                row += 1
            out[i, contest] = score
