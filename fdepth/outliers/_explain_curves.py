"""Why a curve is outlying, as labelled arrays."""

from typing import Any

import numpy as np
import xarray as xr

from fdepth._core.typing import Bools, Floats
from fdepth.functional.curves._curves import Curves
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.functional.depth._scores import channels
from fdepth.functional.depth._scores.duration import observed_ends
from fdepth.functional.depth._views import value_parts
from fdepth.outliers._faults import CLEAR, ORDINARY, Evidence, find_fault
from fdepth.outliers._profiles import Profiles

_TIE_BREAK = 0.1  # two channels disagree equally, but one of them is the stranger by itself


def explain_curves(depth: MultiviewDepth, curves: Curves, is_rare: Bools, names: Any) -> xr.Dataset:
    """Each curve's outlyingness and fault. One that is neither rare nor far out is ordinary."""
    explainer, start, parts = _Explainer(depth), 0, []
    for block in depth._blocks(curves):
        parts.append(explainer.explain(block, is_rare[start : start + len(block)]))
        start += len(block)
    found = xr.concat(parts, "sample").assign_coords(
        view=list(depth.views_), argument=depth.grid_points_
    )
    if curves.n_channels == 1:
        return found.drop_vars(["worst_channel", "verdict", "channel_outlyingness"]).isel(channel=0)
    names = np.arange(curves.n_channels) if names is None else np.asarray(names)
    found["worst_channel"] = "sample", names[found["worst_channel"]]
    return found.assign_coords(channel=names)


class _Explainer:
    """What is usual in each channel of the curves that a depth has kept."""

    def __init__(self, depth: MultiviewDepth) -> None:
        self.depth, self.profiles = depth, Profiles(depth._values_)
        self.traits = depth._states_.get("channels") or channels.fit_channels(depth._values_)

    def explain(self, curves: Curves, is_rare: Bools) -> xr.Dataset:
        depth, grid = self.depth, self.depth.grid_points_
        by_view, values = depth._outlyingness(curves), depth._read(curves)
        profiles, by_profile = self.profiles.of(values)
        by_trait, is_low = channels.trait_outlyingness(self.traits, depth._unpadded(values, curves))
        traits = np.where(is_low, -1, 1) * by_trait.clip(0)
        own = np.maximum(by_profile, by_trait.max(axis=1))
        disagreement, by_others = self._disagreement(values, own)
        lengths, overruns = np.zeros(len(curves)), np.full(own.shape, -np.inf)
        if "duration" in depth.views_:
            lengths, overruns = depth._by_duration(curves)
            overruns = np.where(overruns > 0, overruns, -np.inf)
        by_channel = np.max([own, by_others, overruns], axis=0)
        worst, is_odd = by_channel.argmax(axis=1), is_rare | (by_view.max(axis=1) > CLEAR)

        verdicts, deviations = np.full(own.shape, ORDINARY, object), np.abs(profiles[:, 0])
        ends = np.tile(grid[[0, -1]], (len(curves), 1))
        observed = np.column_stack(observed_ends(curves))
        is_judged = (by_channel > CLEAR) | (np.arange(curves.n_channels) == worst[:, None])
        for row, c in np.argwhere(is_judged & is_odd[:, None]):
            if overruns[row, c] == by_channel[row, c] > 1:
                (first, last), words = observed[row], "out of range"
                stretch = np.array([grid[-1], last] if last > grid[-1] else [first, grid[0]])
            else:
                at_odds = by_others[row, c] > max(1, own[row, c])
                evidence = Evidence(
                    values[row, :, c],
                    profiles[row, ..., c],
                    profiles[row, 1, :, c] * self.profiles.spreads[1, :, c],
                    self.profiles.modes[1][c],
                    traits[row, :, c],
                    disagreement[row, :, c] if at_odds else None,
                )
                (words, *places), profile = find_fault(evidence)
                stretch, deviations[row, :, c] = grid[places], np.abs(profile)
            verdicts[row, c] = words
            ends[row] = stretch if c == worst[row] else ends[row]

        faults = verdicts[np.arange(len(curves)), worst]
        # A wrong length distorts every other view, so it comes first.
        by_length = is_odd & (np.abs(lengths) >= by_view.max(axis=1).clip(1, CLEAR))
        faults[by_length] = np.where(lengths[by_length] > 0, "too long", "too short").tolist()
        is_local = (ends != grid[[0, -1]]).any(axis=1) & ~by_length
        ends[by_length] = observed[by_length]
        return xr.Dataset(
            {
                "outlyingness": (("sample", "view"), by_view),
                "worst_view": ("sample", np.array(depth.views_)[by_view.argmax(axis=1)]),
                "fault": ("sample", faults),
                "start": ("sample", ends[:, 0]),
                "stop": ("sample", ends[:, 1]),
                "is_local": ("sample", is_local),
                "deviation": (("sample", "argument", "channel"), deviations),
                "worst_channel": ("sample", worst),
                "verdict": (("sample", "channel"), verdicts),
                "channel_outlyingness": (("sample", "channel"), by_channel),
            }
        )

    def _disagreement(self, values: Floats, own: Floats) -> tuple[Floats, Floats]:
        """Its profiles and its outlyingness. One channel is blamed, since it upsets the others."""
        state = self.depth._states_.get("agreement")
        if state is None:
            return np.zeros_like(values), np.full_like(own, -np.inf)
        parts, size = value_parts(values), values.shape[1]
        found = channels.agreement_outlyingness(state, parts)
        blamed = (found + _TIE_BREAK * own).argmax(axis=1)
        found[np.arange(own.shape[1]) != blamed[:, None]] = -np.inf
        places = ((np.arange(size) + 0.5) * parts.shape[1] / size).astype(np.int64)
        return channels.disagreement(state, parts)[:, places], found
