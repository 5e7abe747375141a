"""``fdepth outliers``."""

from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from fdepth._core.parallel import limit_threads
from fdepth._labels.rows import take_rows
from fdepth.cli._compiling import announce_compilation
from fdepth.cli._description import tell
from fdepth.cli._inputs import given_flags, kind_of, read_input, sample_index
from fdepth.cli._report import Preface, Report
from fdepth.cli._write import FIGURE_SUFFIXES, check_suffix, output_files, write_csv
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.outliers._calibration import FEWEST_ROWS
from fdepth.outliers._detector import DepthOutlierDetector

_USUAL_RATE = 0.01


def run(arguments: Namespace, preface: Preface) -> Report:
    check_suffix(arguments.figure, "--figure", FIGURE_SUFFIXES)
    with (
        output_files([arguments.output, arguments.figure], [arguments.file]) as (output, figure),
        announce_compilation(),
        limit_threads(arguments.jobs),
    ):
        reading = tell(preface, arguments.file, read_input(arguments.file, given_flags(arguments)))
        X, kind, names = reading.data, kind_of(reading.data), sample_index(reading.data)
        if len(names) < FEWEST_ROWS:
            raise ValueError(
                f"Finding outliers needs at least {FEWEST_ROWS} {kind}, but {arguments.file} has "
                f"{len(names)}."
            )
        rate = arguments.false_alarm
        if rate is None:  # a small sample cannot show that a row is as rare as 1 in 100
            rate = min(max(_USUAL_RATE, 2 / len(names)), 0.5)
        depth = MultiviewDepth() if kind == "curves" else "projection"
        detector = DepthOutlierDetector(depth, false_alarm=rate, random_state=arguments.seed)
        flagged = detector.fit_predict(X) < 0
        rows = _listing(detector, X, np.flatnonzero(flagged), names, reading.labels)
        if output:
            write_csv(rows, output, index=False)
        if figure:
            from fdepth.cli._figures import draw_outliers

            draw_outliers(figure, X, detector, flagged)
    lines = [
        f"{len(rows)} of {len(names)} {kind} stand out at a false-alarm rate of {rate:.3g}. "
        f"Among as many clean ones, about {rate * len(names):.2g} would."
    ]
    if len(rows):
        lines.append(rows.to_string(index=False, float_format="{:.3g}".format))
    data = {"kind": kind, "n_samples": len(names), "false_alarm": rate}
    return Report("\n".join(lines), data | {"outliers": rows.to_dict("records")})


def _listing(detector: Any, X: Any, rows: np.ndarray, names: pd.Index, labels: Any) -> pd.DataFrame:
    """The flagged rows, the most outlying first."""
    table = pd.DataFrame({"sample": names[rows], "p_value": 1.0, "outlyingness": 0.0, "reason": ""})
    if len(rows):
        why = detector.explain(take_rows(X, rows))
        distance = why["outlyingness"]
        table["p_value"] = why["p_value"].to_numpy()
        table["outlyingness"] = (
            distance.max("view") if "view" in why.dims else distance
        ).to_numpy()
        table["reason"] = [_reason(why.isel(sample=row)) for row in range(len(rows))]
    if labels is not None:
        table["label"] = labels[rows]
    return table.sort_values(["p_value", "outlyingness"], ascending=[True, False], kind="stable")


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
