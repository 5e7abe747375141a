"""``fdepth depth``."""

import importlib
from argparse import Namespace
from typing import Any

import numpy as np
import pandas as pd

from fdepth._core.estimators import fresh_copy
from fdepth.cli._damage import warn_of_gaps
from fdepth.cli._description import tell
from fdepth.cli._inputs import given_flags, kind_of, read_input, sample_index
from fdepth.cli._parser import CURVE_DEPTHS
from fdepth.cli._report import Preface, Report
from fdepth.cli._running import running
from fdepth.cli._write import write_csv
from fdepth.depth._names import make_depth
from fdepth.functional.depth._ls import LSDepth

_DEPTHS_WITH = {"order": ("integrated", "infimal"), "norm": ("h_modal", "adjusted_band")}


def run(arguments: Namespace, preface: Preface) -> Report:
    with running(arguments, arguments.file) as outputs:
        reading = tell(preface, arguments.file, read_input(arguments.file, given_flags(arguments)))
        X, y = reading.data, reading.labels
        depth = _depth(arguments, kind_of(X))
        values = depth.fit(X).transform(X)
        warn_of_gaps(reading, depth)
        columns = {"sample": sample_index(X), "depth": values} | ({} if y is None else {"label": y})
        rows = pd.DataFrame(columns).sort_values("depth", ascending=False, kind="stable")
        rows.insert(0, "rank", np.arange(1, len(rows) + 1))
        if output := outputs.get("output"):
            write_csv(rows, output, index=False)
        if figure := outputs.get("figure"):
            from fdepth.cli._figures import draw_depths

            draw_depths(figure, X, depth, values)
    name = " ".join(repr(depth).split())
    return Report(
        f"{len(rows)} {kind_of(X)} by {name}, from central to outlying\n"
        + rows.to_string(index=False, float_format="{:.4g}".format),
        {"kind": kind_of(X), "depth": name, "ranking": rows.to_dict("records")},
    )


def _depth(arguments: Namespace, kind: str) -> Any:
    name, seed = arguments.depth or "projection", arguments.seed
    settings = {k: value for k in _DEPTHS_WITH if (value := getattr(arguments, k)) is not None}
    for flag in settings:
        if name not in _DEPTHS_WITH[flag]:
            raise ValueError(f"--{flag} goes with --depth {' or '.join(_DEPTHS_WITH[flag])}.")
    if name not in CURVE_DEPTHS:
        return LSDepth(name, random_state=seed) if kind == "curves" else make_depth(name, seed)
    if kind == "points":
        raise ValueError(f"--depth {name} is for curves, but these are points.")
    module, depth = CURVE_DEPTHS[name]
    make = getattr(importlib.import_module(f"fdepth.functional.depth.{module}"), depth)
    return fresh_copy(make(**settings), seed)
