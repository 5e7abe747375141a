"""Training curves of unequal lengths, which the ensemble sees in several forms."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fdepth._core.typing import Bools, Floats
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._normalization import on_unit_span, starts_and_durations
from fdepth.functional.discretizers._spectrum import ROUNDING

_USUAL = (0.1, 0.9)  # quantiles; a few curves that stop early are unfinished, not short
_LEAST_SHARE, _LEAST_STEPS = 0.05, 2.5  # by which durations must differ; gaps cost a step or two
_FINENESS = 0.75  # the share of curves that have no more readings than the stretched grid


class Stretch(NamedTuple):
    size: int  # of the stretched curves' grid
    step: float  # the usual distance between readings, before the stretching


def find_stretch(curves: Curves) -> Stretch | None:
    """How to stretch the curves, or None if they are of about one length."""
    if curves.is_complete:
        return None
    durations = starts_and_durations(curves)[1]
    counts = (~np.isnan(curves.values).all(axis=2)).sum(axis=1)
    step = float(durations.sum() / max(1, (counts - 1).sum()))
    short, long = np.quantile(durations, _USUAL)
    if long - short <= max(_LEAST_SHARE * long, _LEAST_STEPS * step):
        return None
    return Stretch(max(2, int(np.quantile(counts, _FINENESS))), step)


def standardized(curves: Curves, grid: Floats) -> Curves:
    """Each curve's channels at `grid`, with mean 0 and length 1, and 0 beyond their ends."""
    inside, values = within_spans(*curves.spans(), grid), curves.values_at(grid)
    values /= np.maximum(np.abs(values).max(axis=1, keepdims=True), 1)  # for the squares' sake
    values -= (values * inside).sum(axis=1, keepdims=True) / inside.sum(axis=1, keepdims=True)
    values *= inside
    lengths = np.sqrt((values * values).sum(axis=1, keepdims=True))
    return Curves(grid[None], values / np.where(lengths > ROUNDING, lengths, np.inf))


def within_spans(firsts: Floats, lasts: Floats, grid: Floats) -> Bools:
    """(n, T, p): the grid points from that nearest to `firsts`, (n, p), to that by `lasts`."""
    first, last = np.searchsorted((grid[:-1] + grid[1:]) / 2, [firsts, lasts])[:, :, None]
    places = np.arange(len(grid))[:, None]
    return (first <= places) & (places <= last)


def over_interval(curves: Curves, low: float, high: float) -> Curves:
    """The same readings, moved so that each curve runs from `low` to `high`."""
    moved = on_unit_span(curves)
    return replace(moved, arguments=low + (high - low) * moved.arguments)
