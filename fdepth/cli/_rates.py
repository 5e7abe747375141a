"""Which false-alarm rate a sample can support, and how to say so."""

import math

from fdepth._core.typing import Array, Bools
from fdepth.cli._inputs import kind_of, sample_index
from fdepth.cli._warnings import warn
from fdepth.io._layouts.reading import Reading
from fdepth.outliers._calibration import FEWEST_GROUPS, FEWEST_ROWS, rows_needed

_USUAL_RATE, _GREATEST_RATE = 0.01, 0.5


def usable_groups(reading: Reading) -> Array | None:
    if reading.groups is None or (count := len(set(reading.groups))) >= FEWEST_GROUPS:
        return reading.groups
    warn(
        f"It takes {FEWEST_GROUPS} groups to tell how much groups differ, but there are only "
        f"{count}. They are ignored, so the false-alarm rate does not hold for a new group."
    )
    return None


def screening_rate(asked: float | None, source: str, reading: Reading, *, grouped: bool) -> float:
    """The rate to ask of the detector. Few groups are no error: it then raises the rate."""
    n, kind = len(sample_index(reading.data)), kind_of(reading.data)
    if n < FEWEST_ROWS:
        raise ValueError(
            f"Finding outliers needs at least {FEWEST_ROWS} {kind}, but {source} has {n}."
        )
    if asked is None:  # a small sample cannot show that a row is as rare as 1 in 100
        return min(max(_USUAL_RATE, 2 / n), _GREATEST_RATE)
    if not 0 < asked <= _GREATEST_RATE:
        raise ValueError(
            f"--false-alarm is a share above 0 and at most {_GREATEST_RATE}, such as 0.05 for 5%; "
            f"got {asked:g}."
        )
    if n < rows_needed(asked) and not grouped:
        raise ValueError(
            f"--false-alarm {asked:g} needs at least {rows_needed(asked)} {kind}, but {source} has "
            f"{n}: so few cannot show how rare one is. Give --false-alarm "
            f"{_rounded_up(1 / (n + 1)):g} or more."
        )
    return asked


def limit_of(asked: float, holding: float, groups: Array | None, kept: Bools, kind: str) -> str:
    """What the `kept` rows support, if they are grouped or if they are too few for `asked`."""
    count, units, opening = int(kept.sum()), kind, ""
    if groups is not None:
        count, units, opening = len(set(groups[kept])), "groups", "Whole groups were held out. "
    elif holding <= asked:
        return ""
    others = " other" * (count < (len(kept) if groups is None else len(set(groups))))
    text = f"{opening}The {count}{others} {units} support no false-alarm rate below "
    text += f"{1 / (count + 1):.3g}"
    if holding > asked:
        text += f", so that rate is used; {asked:.3g} would need {rows_needed(asked)} {units}"
    return f"{text}."


def by_chance(rate: float, count: int, verb: str) -> str:
    """How many of `count` sound samples a screen would list or mark."""
    expected = rate * count
    number = f"{expected:.2g}" if expected < 10 else f"{expected:.0f}"
    return f"At a false-alarm rate of {rate:.3g}, chance alone would {verb} about {number}."


def _rounded_up(rate: float) -> float:
    digits = 1 - math.floor(math.log10(rate))
    return math.ceil(rate * 10**digits) / 10**digits
