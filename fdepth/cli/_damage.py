"""Bad readings, and curves that cover another interval than they should.

The library warns of these with advice for Python, and of one curve only. The command line names
every curve, in the file's own units, and advises flags.
"""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.typing import Floats
from fdepth.cli._description import listed
from fdepth.cli._findings import Finding, Listing
from fdepth.cli._inputs import kind_of, sample_index
from fdepth.cli._names import told_apart
from fdepth.cli._reference import Reference, part_names
from fdepth.cli._report import counted
from fdepth.cli._warnings import warn
from fdepth.functional.curves._curves import Curves
from fdepth.functional.curves._input import as_curves
from fdepth.functional.curves._sparsity import (
    _MOST_MADE_UP,
    _made_up_shares,
    overruns,
    warn_of_little_overlap,
    warn_of_other_units,
)
from fdepth.functional.ensemble._lengths import over_interval
from fdepth.functional.training._continuation import unfinished
from fdepth.io._layouts.reading import Reading


def warn_of_gaps(reading: Reading, estimator: Any) -> None:
    """For the curves that `estimator` is fitted to."""
    if kind_of(reading.data) != "curves":
        return
    curves, spell = as_curves(reading.data), reading.account.axis.spell
    grid = curves.common_grid()
    if warn_of_little_overlap(estimator, curves):
        warn(
            f"The curves barely overlap: together they run from {spell(grid[0])} to "
            f"{spell(grid[-1])}, and they are compared at equal arguments. If each has its own "
            "start, add --align start."
        )
    else:
        _warn_of_made_up(reading, estimator, grid)


def repaired(table: pd.DataFrame, reading: Reading, channels: list[str]) -> Listing:
    """`table` is a classifier's, of its training curves or of later ones."""
    findings, spell = [], reading.account.axis.spell
    for row, readings in table.groupby(level="row"):
        places = [c if isinstance(c, int) else channels.index(c) for c in readings["channel"]]
        readings = readings.drop(columns="sample").assign(channel=[channels[p] for p in places])
        phrases = [
            f"{channel}: " * (len(channels) > 1) + f"{value:.6g} at {spell(at)} became {new:.4g}"
            for at, channel, value, new in readings.itertuples(index=False)
        ]
        first, details = readings["argument"].iloc[0], {"readings": readings.to_dict("records")}
        findings.append(
            Finding(row, listed(phrases), None, None, places[0], (first, first), details)
        )
    sentence = (
        f"Repaired {counted(len(table), 'readings')} in {counted(len(findings), 'curves')}, since "
        "no sound training reading leaps so far from its neighbours. To keep such readings, train "
        "with --no-repair."
    )
    return Listing("repaired", "Repaired readings", sentence, findings)


def damage_in(new: Reading, model: Any, reference: Reference | None) -> list[Listing]:
    """What is amiss with later curves, for a classifier or a screen."""
    if kind_of(new.data) != "curves":
        return []
    is_classifier = hasattr(model, "classes_")
    curves, spell = as_curves(new.data), new.account.axis.spell
    grid = model.grid_points_ if reference is None or is_classifier else reference.arguments
    firsts, lasts = curves.spans()
    interval = f"from {spell(grid[0])} to {spell(grid[-1])}"
    if warn_of_other_units(SimpleNamespace(grid_points_=grid), curves):
        warn(
            f"These curves run from {spell(firsts.min())} to {spell(lasts.max())}, and the "
            f"training curves {interval}, so the results mean little. Give both files their "
            "arguments in the same units. If each curve has its own start, add --align start."
        )
    beyond = [
        Finding(row, f"runs from {spell(firsts[row].min())} to {spell(lasts[row].max())}")
        for row in np.flatnonzero(overruns(curves, (grid[0], grid[-1]))).tolist()
    ]
    fate = "ignored in choosing a class"
    if not is_classifier:
        fate = "not compared, but a curve far too long is an outlier"
    if getattr(model, "_takes_any_length", False):
        fate = "seen only by the members that stretch all curves to one length"
    sentence = (
        f"The training curves run {interval}. Readings beyond that, in "
        f"{counted(len(beyond), 'curves')}, are {fate}."
    )
    listings = [
        short := _unfinished(new, curves, model, grid, reference),
        Listing("beyond_interval", "Beyond the training interval", sentence, beyond),
    ]
    if is_classifier:
        channels = reference.names if reference else part_names(new.data)
        listings.insert(0, repaired(model.repairs(new.data), new, channels))
        _warn_of_made_up(new, model, grid, [finding.row for finding in short.findings])
    return listings


def _unfinished(
    new: Reading, curves: Curves, model: Any, grid: Floats, reference: Reference | None
) -> Listing:
    """The curves that stop before every training curve does."""
    end, spell = grid[0] if reference is None else reference.earliest_end, new.account.axis.spell
    is_short = unfinished(curves, grid[0], end)
    if getattr(model, "_finished_", None) is not None:
        is_short = model._unfinished(curves)
        fate = "continued as the training curves suggest, so its class is less certain."
    elif getattr(model, "imputer_", None) is not None:
        fate = "completed from the training curves, so its class is less certain."
    elif getattr(model, "_takes_any_length", False):
        fate = "taken for a whole one, though it is shorter than any in training."
    elif hasattr(model, "classes_"):
        fate = "continued as a constant, which can give a wrong class."
        if end == grid[-1] and not model.repair:
            fate += " Train with --repair to continue it as the training curves suggest."
    elif model.depth_._fills_gaps_:
        fate = "judged by the part that was observed, unless it is marked as too short."
    else:
        fate = "taken for a whole one, and is an outlier if it is far too short."
    lasts = curves.spans()[1]
    findings = [
        Finding(row, f"stops at {spell(lasts[row].min())}")
        for row in np.flatnonzero(is_short).tolist()
    ]
    sentence = f"Found {counted(len(findings), 'unfinished curves')}. Such a curve is {fate}"
    return Listing("unfinished", "Unfinished curves", sentence, findings)


def _warn_of_made_up(reading: Reading, model: Any, grid: Floats, told: Sequence[int] = ()) -> None:
    """`told` are the rows that another listing has already."""
    curves = as_curves(reading.data)
    if getattr(model, "_takes_any_length", False):  # then only gaps are made up
        curves = over_interval(curves, grid[0], grid[-1])
    elif getattr(model, "_handles_gaps", False) or len(grid) < 2:
        return
    shares = _made_up_shares(curves, grid)
    shares[list(told)] = 0
    if many := np.count_nonzero(shares > _MOST_MADE_UP):
        name = told_apart(sample_index(reading.data))[shares.argmax()]
        spell = reading.account.axis.spell
        warn(
            f"Much of {many} of the {len(curves)} curves is made up: curve {name} was not observed "
            f"on {shares.max():.0%} of the interval from {spell(grid[0])} to {spell(grid[-1])}. A "
            "curve is continued as a constant beyond its ends, and gaps are bridged by straight "
            "lines. If that is far from the truth, cut the curves to a common part."
        )
