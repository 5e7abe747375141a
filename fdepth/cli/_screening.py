"""A detector's verdicts in the command line's terms, for ``outliers`` and ``predict``."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Ints
from fdepth._labels.rows import take_rows
from fdepth.cli._findings import Finding
from fdepth.cli._inputs import sample_index
from fdepth.io._layouts.reading import Reading


def explained(detector: Any, reading: Reading, rows: Ints) -> list[Finding]:
    """The `rows`, the most outlying first. The details are the p-value and the outlyingness."""
    if not len(rows):
        return []
    why = detector.explain(take_rows(reading.data, rows))
    distances = why["outlyingness"]
    distances = (distances.max("view") if "view" in distances.dims else distances).to_numpy()
    p_values = why["p_value"].to_numpy()
    return [
        Finding(
            rows[k],
            _reason(why.isel(sample=k)),
            details={"p_value": p_values[k], "outlyingness": distances[k]},
            **_place(why.isel(sample=k)),
        )
        for k in np.lexsort((-distances, p_values))
    ]


def verdicts(
    detector: Any, new: Reading, rate: float, mark: str
) -> tuple[pd.DataFrame, list[Finding]]:
    """Each sample's p-value, `mark` and reason, and the marked samples."""
    p_values = detector.p_values(new.data)
    findings = explained(detector, new, np.flatnonzero(is_marked := p_values <= rate))
    reasons = np.full(len(p_values), "", object)
    reasons[[finding.row for finding in findings]] = [finding.reason for finding in findings]
    columns = {"p_value": p_values, mark: is_marked, "reason": reasons}
    return pd.DataFrame(columns, sample_index(new.data)), findings


def table_of(findings: list[Finding], names: pd.Index, labels: Any) -> pd.DataFrame:
    rows = [finding.row for finding in findings]
    table = pd.DataFrame([f.details for f in findings], columns=["p_value", "outlyingness"])
    table.insert(0, "sample", names[rows])
    table["reason"] = [finding.reason for finding in findings]
    return table if labels is None else table.assign(label=labels[rows])


def _place(why: xr.Dataset) -> dict[str, Any]:
    """What a figure should show."""
    if "worst_feature" in why:
        position = why.get_index("feature").get_loc(why["worst_feature"].item())
        return {"channel": 0, "stretch": (position, position)}
    channel = 0
    if "worst_channel" in why:
        channel = why["channel"].to_numpy().tolist().index(why["worst_channel"].item())
    return {"channel": channel, "stretch": (why["start"].item(), why["stop"].item())}


def _reason(why: xr.Dataset) -> str:
    if "worst_feature" in why:
        feature = why["worst_feature"].item()
        side = "high" if why["direction"].sel(feature=feature) > 0 else "low"
        return f"mostly its {side} {_named(feature, 'coordinate')}"
    start, stop = why["start"].item(), why["stop"].item()
    place = f"at {start:.6g}" if start == stop else f"from {start:.6g} to {stop:.6g}"
    channel = (
        f" in {_named(why['worst_channel'].item(), 'channel')}" if "worst_channel" in why else ""
    )
    return f"unusual {why['worst_view'].item()}{channel}, most of all {place}"


def _named(name: object, what: str) -> str:
    """The library counts what has no name from 0, and the command line from 1."""
    return f"{what} {name + 1}" if isinstance(name, int) else str(name)
