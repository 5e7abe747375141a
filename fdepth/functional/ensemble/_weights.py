"""The members' weights in the vote, the power that calibrates it, and the trust that it earns."""

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls
from scipy.special import expit

from fdepth._core.typing import Floats
from fdepth.functional.ensemble._held_out import Targets

_WEIGHT_PENALTY = 10.0  # as much as five confident mistakes, for resting on one member alone
_POWERS = 2 ** np.linspace(-1, 2, 25)
_POWER_PENALTY = 2.0
# Gains in the Brier score, as shown by simulation with labels that mean nothing.
_LUCKY_GAIN = 2.0  # the prior weights' vote gains more in one such sample of ten
_LUCKY_SHARE = 0.25  # of all that there is to gain, which bounds luck in a very small sample
_FITTED_LUCK = 3.5  # lucky gains by which fitted weights may outdo the prior ones
_TRUST_SLOPE = 3.0


def member_weights(
    held_out: Floats, priors: Floats, targets: Targets, max_members: int | None = None
) -> Floats:
    """Weights, adding up to 1, of least held-out Brier score plus a pull towards the `priors`.

    `held_out` is (members, classes, n). If more than `max_members` get a weight, members are
    admitted one at a time, each time the one that helps most.
    """
    errors = ((held_out - targets.truth) * np.sqrt(targets.weights)).reshape(len(priors), -1)
    departures = np.eye(len(priors)) - priors / priors.sum()
    # As the weights add up to 1, a constant changes no choice. It keeps the matrix regular.
    loss = errors @ errors.T + _WEIGHT_PENALTY * (departures @ departures.T + 1)
    weights = _least_on_simplex(loss, list(range(len(loss))))
    if max_members is None or np.count_nonzero(weights) <= max_members:
        return weights
    chosen: list[int] = []
    for _ in range(max_members):
        others = [member for member in range(len(loss)) if member not in chosen]
        trials = np.array([_least_on_simplex(loss, [*chosen, member]) for member in others])
        best = int(((trials @ loss) * trials).sum(axis=1).argmin())
        chosen.append(others[best])
        weights = trials[best]
    return weights


def vote_power(vote: Floats, targets: Targets) -> float:
    """The power of the held-out `vote`, (classes, n), that calibrates it best.

    An average of calibrated members is too cautious where they see different evidence.
    """
    # A class whose rows cannot be left out never occurs in the score, and would seem overrated.
    scored = np.unique(targets.codes[targets.weights > 0])
    vote, truth = vote[scored] + 1e-30, targets.truth[scored]
    scores = [((sharpen(vote.T, p).T - truth) ** 2).sum(axis=0) @ targets.weights for p in _POWERS]
    return float(_POWERS[np.argmin(scores + _POWER_PENALTY * np.log(_POWERS) ** 2)])


def vote_trust(held_out: Floats, priors: Floats, weights: Floats, targets: Targets) -> float:
    """From 0 to 1, how surely the members, (members, classes, n), beat the classes' shares.

    Among dozens of members, some do well by luck on a few curves, and the `weights` find them. So
    the main witness is the vote with the `priors` as weights, which chose nothing.
    """
    votes = targets.priors[:, None], *np.tensordot([priors / priors.sum(), weights], held_out, 1)
    blind, plain, fitted = (((v - targets.truth) ** 2).sum(axis=0) @ targets.weights for v in votes)
    luck = max(min(_LUCKY_GAIN, _LUCKY_SHARE * blind), 1e-300)
    gain = max(blind - plain, blind - fitted - _FITTED_LUCK * luck)
    return float(expit(_TRUST_SLOPE * (gain / luck - 1)))


def sharpen(vote: Floats, power: float) -> Floats:
    """Probabilities, (n, classes), in proportion to ``vote ** power``."""
    powers = vote**power
    return powers / powers.sum(axis=1, keepdims=True)


def _least_on_simplex(loss: Floats, members: list[int]) -> Floats:
    """The weights w, adding up to 1 and 0 outside `members`, of least ``w @ loss @ w``."""
    root = np.linalg.cholesky(loss[np.ix_(members, members)])
    weights = np.zeros(len(loss))
    # Up to a factor, the least w'Gw on the simplex is the least w'Gw - 2 sum(w) over w >= 0.
    weights[members], _ = nnls(root.T, solve_triangular(root, np.ones(len(root)), lower=True))
    return weights / weights.sum()
