"""From ``--method``, ``--depth`` and ``--separator`` to a classifier."""

from argparse import Namespace
from typing import Any

import fdepth
from fdepth.depth._names import make_depth

_METHODS = {"curves": ("ls", "componentwise", "ensemble"), "points": ("ddalpha", "depth_knn")}
_FIXED_PARTS = {"ensemble": ("depth", "separator"), "depth_knn": ("separator",)}


def method_name(arguments: Namespace, kind: str) -> str:
    method = arguments.method or _METHODS[kind][0]
    if method not in _METHODS[kind]:
        raise ValueError(
            f"--method {method} does not classify {kind}. Use {' or '.join(_METHODS[kind])}, "
            "or say what the rows are with --kind."
        )
    return method


def make_model(arguments: Namespace, kind: str, progress: bool) -> Any:
    method, seed = method_name(arguments, kind), arguments.seed
    for part in _FIXED_PARTS.get(method, ()):
        if getattr(arguments, part):
            raise ValueError(f"--method {method} takes no --{part}.")
    if method == "ensemble":
        return fdepth.LSEnsembleClassifier(seed, progress=progress)
    depth = arguments.depth or "mahalanobis"
    if method == "depth_knn":
        return fdepth.DepthKNNClassifier(depth, random_state=seed)
    if kind == "curves" and depth in ("mahalanobis", "spatial"):
        depth = make_depth(depth).set_params(covariance="blended")
    ddalpha = fdepth.DDAlphaClassifier(depth, arguments.separator or "alpha", random_state=seed)
    if method == "ddalpha":
        return ddalpha
    search = fdepth.LSClassifier if method == "ls" else fdepth.ComponentwiseClassifier
    return search(ddalpha, random_state=seed, progress=progress)
