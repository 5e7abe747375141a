"""What is wrong with one channel of one curve, in a few plain words, and where."""

from typing import NamedTuple

import numpy as np

from fdepth._core.typing import Floats
from fdepth.functional.depth._scores.channels import TRAITS

ORDINARY = "ordinary"
CLEAR = 4.0  # an outlyingness that chance seldom reaches

_NOTICEABLE = 1.5  # a squared deviation that chance does not keep up for long
_CLEAR_EXCESS = 20.0  # a sum of excesses over that which chance seldom reaches
_ONE_SIDED = 0.45  # of the whole excess lies in one run above or below the sample
_NEARLY_ALL = 0.9  # of the grid
_LONGEST_SPIKE, _FEWEST_TURNS = 3, 6  # in grid points, and in changes of sign
_STILL = 0.1  # of the curve's mean step
_BY_TRAIT = {  # on the high and on the low side
    "level": ("higher", "lower"),
    "spread": ("too variable", "too flat"),
    "roughness": ("too rough", "too smooth"),
}


class Evidence(NamedTuple):
    """Of one channel. `traits` is the outlyingness of each of `TRAITS`, negative if too low."""

    values: Floats
    profiles: Floats
    traits: Floats
    disagreement: Floats | None  # a profile, if that is the strongest evidence


class Fault(NamedTuple):
    """`first` and `last` are grid points; they span the grid if no stretch stands out."""

    words: str
    first: int = 0
    last: int = -1


def find_fault(evidence: Evidence) -> tuple[Fault, Floats]:
    """The fault, and the profile that shows it."""
    traits = dict(zip(TRAITS, evidence.traits, strict=True))
    plain, rest, steps = evidence.profiles
    if traits["spread"] < -CLEAR:
        return Fault("too flat"), plain
    if traits["quietest"] < min(-CLEAR, 2 * traits["roughness"]):
        moves = np.abs(np.diff(evidence.values))
        _, first, last = _best_run(np.where(moves <= _STILL * moves.mean(), 1.0, -2.0))
        return Fault("too flat", first, last + 1), plain
    if evidence.disagreement is not None:
        words = "at odds with the other channels"
        return _placed(words, evidence.disagreement), evidence.disagreement
    is_plain = np.abs(plain).max() > CLEAR and _excess(plain)[0] > _CLEAR_EXCESS
    profile = plain if is_plain else rest
    if fault := _one_sided(profile):
        return fault, profile
    if fault := _in_steps(steps, rest):
        return fault, steps
    trait = max(_BY_TRAIT, key=lambda name: abs(traits[name]))
    if abs(traits[trait]) > (CLEAR if _excess(profile)[0] > _CLEAR_EXCESS else 1):
        return Fault(_BY_TRAIT[trait][int(traits[trait] < 0)]), plain
    return _placed("an unusual shape", profile), profile


def _one_sided(profile: Floats) -> Fault | None:
    """The run above or below the sample, if there is one that makes up much of the excess."""
    baseline = _baseline(profile)
    runs = [_best_run(side * profile * np.abs(profile) - baseline) for side in (1, -1)]
    is_low = runs[1][0] > runs[0][0]
    gain, first, last = runs[is_low]
    if gain < max(_CLEAR_EXCESS, _ONE_SIDED * (profile**2 - baseline).clip(0).sum()):
        return None
    if ((profile < 0 if is_low else profile > 0) & (profile**2 > _NOTICEABLE)).mean() > _NEARLY_ALL:
        first, last = 0, -1
    elif last - first < min(_LONGEST_SPIKE, len(profile) / 10):
        return Fault("a dip" if is_low else "a spike", first, last)
    return Fault("lower" if is_low else "higher", first, last)


def _in_steps(steps: Floats, rest: Floats) -> Fault | None:
    """A jump, a spike or roughness, if the steps show any."""
    gain, first, last = _excess(steps)
    if gain < _CLEAR_EXCESS:
        return None
    if first == last:
        return Fault("a jump", first, last)
    if last - first < _LONGEST_SPIKE and steps[first] * steps[last] < 0:
        return Fault("a spike" if steps[first] > 0 else "a dip", first, last - 1)
    turns = np.count_nonzero(np.diff(steps[first : last + 1] > 0))
    return _placed("too rough", steps) if turns >= max(_FEWEST_TURNS, len(rest) / 20) else None


def _placed(words: str, profile: Floats) -> Fault:
    gain, first, last = _excess(profile)
    is_local = gain > _CLEAR_EXCESS and last - first < _NEARLY_ALL * len(profile)
    return Fault(words, first, last) if is_local else Fault(words)


def _excess(profile: Floats) -> tuple[float, int, int]:
    return _best_run(profile**2 - _baseline(profile))


def _baseline(profile: Floats) -> float:
    return max(_NOTICEABLE, float((profile**2).mean()) / 2)


def _best_run(gains: Floats) -> tuple[float, int, int]:
    """The greatest sum of consecutive `gains`, and the ends of that run."""
    sums = np.append(0, gains.cumsum())
    last = int((sums[1:] - np.minimum.accumulate(sums[:-1])).argmax())
    first = int(sums[: last + 1].argmin())
    return float(sums[last + 1] - sums[first]), first, last
