"""From ``--method`` and the flags that go with it to a classifier."""

from argparse import Namespace
from typing import Any

from fdepth.cli._parser import METHODS
from fdepth.depth._names import make_depth

_FLAGS_NOT_TAKEN = {
    "ensemble": ("depth", "separator"),
    "ddalpha": ("trim", "repair"),
    "depth_knn": ("separator", "trim", "repair"),
}


def method_names(arguments: Namespace, kind: str) -> tuple[str, ...]:
    """The one method that is asked for, or all that classify this kind of data."""
    methods = (
        METHODS[kind] if arguments.method == "all" else (arguments.method or METHODS[kind][0],)
    )
    if methods[0] not in METHODS[kind]:
        raise ValueError(
            f"--method {methods[0]} does not classify {kind}. Use {' or '.join(METHODS[kind])}, "
            "or say what the rows are with --kind."
        )
    for flag in "depth", "separator", "trim", "repair":
        if getattr(arguments, flag) and all(flag in _FLAGS_NOT_TAKEN.get(m, ()) for m in methods):
            raise ValueError(
                f"--method {arguments.method or methods[0]} takes no --{flag} for {kind}."
            )
    return methods


def make_model(method: str, arguments: Namespace, progress: bool) -> Any:
    """Each method is imported only here, so that a run pays for no other."""
    shared = {
        "random_state": arguments.seed,
        "class_weight": "balanced" if arguments.balanced else None,
    }
    mending = {
        flag: on for flag in ("trim", "repair") if (on := getattr(arguments, flag)) is not None
    }
    depth = arguments.depth or "mahalanobis"
    if method == "ensemble":
        from fdepth.functional.ensemble._classifier import LSEnsembleClassifier

        return LSEnsembleClassifier(progress=progress, **mending, **shared)
    if method == "depth_knn":
        from fdepth.classification._depth_knn import DepthKNNClassifier

        return DepthKNNClassifier(depth, **shared)
    from fdepth.classification._ddalpha import DDAlphaClassifier

    separator = arguments.separator or "alpha"
    if method == "ddalpha":
        return DDAlphaClassifier(depth, separator, **shared)
    from fdepth.functional.search._componentwise_classifier import ComponentwiseClassifier
    from fdepth.functional.search._ls_classifier import LSClassifier

    if depth in ("mahalanobis", "spatial"):
        depth = make_depth(depth).set_params(covariance="blended")
    ddalpha = DDAlphaClassifier(depth, separator, random_state=arguments.seed)
    search = LSClassifier if method == "ls" else ComponentwiseClassifier
    return search(ddalpha, progress=progress, **mending, **shared)
