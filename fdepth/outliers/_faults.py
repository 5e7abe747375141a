"""What is wrong with one channel of one curve, in a few plain words, and where."""

import functools
from typing import NamedTuple

import numpy as np
from scipy.ndimage import median_filter

from fdepth._core.typing import Floats
from fdepth.functional.depth._scores.channels import TRAITS
from fdepth.functional.depth._views import part_means

ORDINARY = "ordinary"
CLEAR = 4.0  # an outlyingness that chance seldom reaches

_NOTICEABLE = 1.5  # a squared deviation that chance does not keep up for long
_CLEAR_EXCESS = 20.0  # a sum of excesses over that which chance seldom reaches
_ONE_SIDED = 0.45  # of the whole excess lies in one run above or below the sample
_NEARLY_ALL = 0.9  # of the grid
_CONTRAST = 3.0  # a run so much higher than the rest is the fault, even if the rest is high too
_LONGEST_SPIKE, _FEWEST_TURNS = 3, 6  # in grid points, and in changes of sign
_FEWEST_CYCLES, _RIPPLE = 8, 0.3  # of the variance lies in one frequency
_BOTH_WAYS = 0.1  # of the grid lies far above the sample, and as much far below
_PEAK, _IN_PEAKS, _MOST_PEAKS = 0.3, 0.75, 0.05  # shares of the highest, the squares and the grid
_PARTS = 96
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
    rest: Floats  # the second profile in the units of the values, and the modes that leave it
    modes: Floats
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
        side = (
            "higher and " if plain.min() > CLEAR else "lower and " if plain.max() < -CLEAR else ""
        )
        return Fault(side + "too flat"), plain
    if traits["quietest"] < min(-CLEAR, 2 * traits["roughness"]):
        moves = np.abs(np.diff(evidence.values))
        _, first, last = _best_run(np.where(moves <= _STILL * moves.mean(), 1.0, -2.0))
        return Fault("too flat", first, last + 1), plain
    if evidence.disagreement is not None:
        words = "at odds with the other channels"
        return _placed(words, evidence.disagreement), evidence.disagreement
    if traits["spread"] > CLEAR and min((plain > 2).mean(), (plain < -2).mean()) > _BOTH_WAYS:
        return Fault("too variable"), plain
    is_plain = np.abs(plain).max() > CLEAR and _excess(plain)[0] > _CLEAR_EXCESS
    profile = plain if is_plain else rest
    # A curve may be high by nature, and outlying only for its spike.
    if np.abs(steps).max() > max(CLEAR, np.abs(plain).max()) and (fault := _spikes(evidence.rest)):
        return fault, steps
    if fault := _one_sided(plain) if is_plain else _as_bump(evidence):
        return fault, profile
    if fault := _in_steps(steps, rest):
        return fault, steps
    trait = max(_BY_TRAIT, key=lambda name: abs(traits[name]))
    if abs(traits[trait]) > (CLEAR if _excess(profile)[0] > _CLEAR_EXCESS else 1):
        return Fault(_BY_TRAIT[trait][int(traits[trait] < 0)]), plain
    return _placed("an unusual shape", profile), profile


def _spikes(rest: Floats) -> Fault | None:
    """A few lone readings, if without them the curve's steps would be far smaller."""
    smooth = median_filter(rest, 2 * _LONGEST_SPIKE + 1, mode="mirror")
    departures = rest - smooth
    peaks = np.flatnonzero(np.abs(departures) >= _PEAK * np.abs(departures).max())
    mended = rest.copy()
    mended[peaks] = smooth[peaks]
    are_few = len(peaks) <= max(_LONGEST_SPIKE, _MOST_PEAKS * len(rest))
    if not are_few or np.diff(mended).var() >= (1 - _IN_PEAKS) * np.diff(rest).var():
        return None
    are_low, first, last = (departures[peaks] < 0).all(), int(peaks[0]), int(peaks[-1])
    if last - first < _LONGEST_SPIKE:
        return Fault("a dip" if are_low else "a spike", first, last)
    return Fault("dips" if are_low else "spikes", first, last)


def _one_sided(profile: Floats) -> Fault | None:
    """The run above or below the sample, if there is one that makes up much of the excess."""
    baseline = _baseline(profile)
    runs = [_best_run(side * profile * np.abs(profile) - baseline) for side in (1, -1)]
    is_low = runs[1][0] > runs[0][0]
    gain, first, last = runs[is_low]
    if gain < max(_CLEAR_EXCESS, _ONE_SIDED * (profile**2 - baseline).clip(0).sum()):
        return None
    heights = -profile if is_low else profile
    stands_out = heights[first : last + 1].mean() > _CONTRAST * np.median(heights)
    if not stands_out and (heights > np.sqrt(_NOTICEABLE)).mean() > _NEARLY_ALL:
        first, last = 0, len(profile) - 1
    return _off_level(is_low, first, last, len(profile))


def _as_bump(evidence: Evidence) -> Fault | None:
    """The bump or plateau that accounts for most of what the usual modes of variation leave.

    They absorb a part of it, and leave side lobes. So each candidate is treated in the same way.
    """
    if _excess(evidence.profiles[1])[0] < _CLEAR_EXCESS:
        return None
    size = len(evidence.values)
    rows = np.vstack([evidence.profiles[0], evidence.rest, evidence.modes])
    rows = part_means(rows[..., None], _PARTS)[..., 0]
    (plain, rest), modes = rows[:2], np.linalg.qr(rows[2:].T)[0]
    bumps, ends = _bumps(len(rest))
    rest = rest - modes @ (rest @ modes)
    norms = np.square(bumps).sum(axis=1)
    unabsorbed = (norms - np.square(bumps @ modes).sum(axis=1)).clip(1e-6 * norms)
    heights = bumps @ rest / np.sqrt(unabsorbed)
    if np.square(heights).max() < _ONE_SIDED * (rest @ rest):
        return None
    # A step is as much a fall before it as a rise after it: the curve's own level decides.
    is_close = np.abs(heights) >= 0.99 * np.abs(heights).max()
    best = np.where(is_close, np.sign(heights) * (bumps @ plain) / np.sqrt(norms), -np.inf).argmax()
    first, stop = (ends[best] * size / len(rest)).round().astype(int).tolist()
    return _off_level(heights[best] < 0, first, max(first, stop - 1), size)


@functools.lru_cache(maxsize=4)
def _bumps(size: int) -> tuple[Floats, Floats]:
    """Every plateau and many bells on so many parts, and where each starts and stops."""
    at, ends = np.arange(size) + 0.5, np.column_stack(np.triu_indices(size + 1, 1))
    plateaus = (at > ends[:, :1]) & (at < ends[:, 1:])
    centers, widths = (a.reshape(-1, 1) for a in np.meshgrid(at, np.geomspace(1.2, size / 3, 24)))
    bell_ends = (centers + widths * [-1, 1]).clip(0, size)
    bells = np.exp(-(((at - centers) / widths) ** 2))
    return np.vstack([plateaus, bells]), np.vstack([ends, bell_ends])


def _off_level(is_low: bool, first: int, last: int, size: int) -> Fault:
    if last - first < min(_LONGEST_SPIKE, size / 10) and size > 1:
        return Fault("a dip" if is_low else "a spike", first, last)
    return Fault("lower" if is_low else "higher", first, last)


def _in_steps(steps: Floats, rest: Floats) -> Fault | None:
    """A ripple, a jump, a spike or roughness, if there is any."""
    gain, first, last = _excess(steps)
    powers = 2 * np.abs(np.fft.rfft(rest) / len(rest)) ** 2
    if powers[_FEWEST_CYCLES:].max(initial=0) > _RIPPLE * max(1, (rest**2).mean()):
        return _placed("a ripple", steps)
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
