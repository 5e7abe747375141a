"""A detector's verdicts in the command line's terms, for outliers and unknown samples."""

import math
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.typing import Floats, Ints
from fdepth._labels.rows import take_rows
from fdepth.cli._findings import Finding
from fdepth.cli._inputs import sample_index
from fdepth.cli._reference import part_names
from fdepth.functional.curves._writing import Writer
from fdepth.io._layouts.reading import Reading
from fdepth.io._roles.axis import Axis
from fdepth.outliers._calibration import _SLACK
from fdepth.outliers._wording import reasons


def explained(detector: Any, reading: Reading, rows: Ints) -> list[Finding]:
    """The `rows`, the most outlying first. The details are the p-value and the outlyingness."""
    if not len(rows):
        return []
    why = detector.explain(take_rows(reading.data, rows))
    distances = why["outlyingness"]
    distances = (distances.max("view") if "view" in distances.dims else distances).to_numpy()
    p_values, places = why["p_value"].to_numpy(), _places(why)
    phrases = _reasons(why, reading)
    labels = why["nearest_class"].to_numpy() if "nearest_class" in why else [None] * len(rows)
    return [
        Finding(
            rows[k],
            phrases[k] if labels[k] is None else f"{phrases[k]} (compared with {labels[k]})",
            labels[k],
            details={"p_value": p_values[k], "outlyingness": distances[k]},
            **places[k],
        )
        for k in np.lexsort((-distances, p_values))
    ]


def verdicts(detector: Any, new: Reading, mark: str) -> tuple[pd.DataFrame, list[Finding]]:
    """Each sample's p-value, `mark` and reason, and the marked samples."""
    p_values = detector.p_values(new.data)
    is_marked = p_values <= detector.false_alarm_ + _SLACK
    findings = explained(detector, new, np.flatnonzero(is_marked))
    phrases = np.full(len(p_values), "", object)
    phrases[[finding.row for finding in findings]] = [finding.reason for finding in findings]
    columns = {"p_value": p_values, mark: is_marked, "reason": phrases}
    return pd.DataFrame(columns, sample_index(new.data)), findings


def table_of(findings: list[Finding], names: pd.Index, labels: Any) -> pd.DataFrame:
    rows = [finding.row for finding in findings]
    table = pd.DataFrame([f.details for f in findings], columns=["p_value", "outlyingness"])
    table.insert(0, "sample", names[rows])
    table["reason"] = [finding.reason for finding in findings]
    if labels is not None:
        table["label"] = labels[rows]
    return table if names.is_unique else table.assign(number=np.add(rows, 1).astype(np.int64))


def tabulated(table: pd.DataFrame, numbers: str) -> str:
    """As text, with the reasons last and flush left, since they differ in length."""
    if table.empty:
        return ""
    others = table.drop(columns="reason", errors="ignore")
    lines = others.to_string(index=False, float_format=numbers.format).split("\n")
    if "reason" in table:
        lines = list(map("{}  {}".format, lines, ["reason", *table["reason"]]))
    return "\n".join(line.rstrip() for line in lines)


def _worst_parts(why: xr.Dataset) -> Ints:
    """The position of the coordinate or the channel that each reason names."""
    for dim in "feature", "channel":
        if f"worst_{dim}" in why:
            return why.get_index(dim).get_indexer(why[f"worst_{dim}"].to_numpy())
    return np.zeros(why.sizes["sample"], np.int64)


def _places(why: xr.Dataset) -> list[dict[str, Any]]:
    """What a figure should show of each sample."""
    parts = _worst_parts(why).tolist()
    if "worst_feature" in why:
        return [{"channel": 0, "stretch": (part, part)} for part in parts]
    starts, stops, are_local = (why[name].to_numpy() for name in ("start", "stop", "is_local"))
    return [
        {"channel": part, "stretch": (starts[k], stops[k]) if are_local[k] else None}
        for k, part in enumerate(parts)
    ]


def _reasons(why: xr.Dataset, reading: Reading) -> list[str]:
    """The library's phrases, with the file's names and units."""
    worst = "sample", np.array(part_names(reading.data), object)[_worst_parts(why)]
    why = why.assign({name: worst for name in ("worst_feature", "worst_channel") if name in why})
    if "worst_feature" in why:
        return reasons(why, str)
    return reasons(why, _writer(reading.account.axis, why["argument"].to_numpy()))


def _writer(axis: Axis, grid: Floats) -> Writer:
    """A number keeps its digits down to a hundredth of the grid's usual step."""
    if axis.kind != "number" or len(grid) < 2:
        return axis.spell
    digits = max(0, 2 - math.floor(math.log10(np.median(np.diff(grid)))))
    return lambda argument: axis.spell(round(argument, digits))
