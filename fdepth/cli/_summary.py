"""What ``fdepth classify`` prints."""

from argparse import Namespace
from typing import Any

import pandas as pd
import xarray as xr

from fdepth.cli._models import method_name
from fdepth.cli._report import Report


def summarize(
    arguments: Namespace,
    model: Any,
    kind: str,
    n_samples: int,
    predictions: pd.DataFrame,
    result: xr.Dataset | None,
) -> Report:
    method = method_name(arguments, kind)
    choice, chosen = _choice(method, model)
    data = {"kind": kind, "n_samples": n_samples, "classes": model.classes_, "method": method}
    lines = [f"{arguments.train}: {n_samples} {kind} in {len(model.classes_)} classes", choice]
    if result is None:
        lines += ["", predictions.reset_index().to_string(index=False)]
    else:
        wrong, confusion = int(result["n_wrong"].sum()), result["confusion"].to_pandas()
        how = f"on {arguments.test}"
        if arguments.test is None:
            how = f"by {result.sizes['split']}-fold cross-validation"
        error = float(result["mean_error"])
        lines.append(f"held-out error: {error:.3f} ({wrong} of {len(predictions)}, {how})")
        lines += ["", "confusion matrix", confusion.to_string()]
        chosen |= {
            "error": error,
            "confusion": {"labels": confusion.index, "counts": confusion.to_numpy()},
        }
    records = predictions.reset_index().to_dict("records")
    return Report("\n".join(lines), data | chosen | {"predictions": records})


def _choice(method: str, model: Any) -> tuple[str, dict[str, Any]]:
    """What the fit chose, as a line and as data."""
    if method == "ls":
        pair = {"n_location": model.n_location_, "n_slope": model.n_slope_}
        return f"chosen (L, S): ({model.n_location_}, {model.n_slope_})", pair
    if method == "componentwise":
        points = ", ".join(f"{point:g}" for point in model.points_)
        return f"chosen points: {points}", {"points": model.points_}
    if method == "ensemble":
        weights = model.members_["weight"]
        line = f"{len(weights)} members, led by {', '.join(weights.index[:3])}"
        return line, {"members": weights.to_dict()}
    if method == "depth_knn":
        return f"chosen k: {model.n_neighbors_}", {"n_neighbors": model.n_neighbors_}
    parts = {"depth": model.depth, "separator": model.separator}
    return f"depth: {model.depth}, separator: {model.separator}", parts
