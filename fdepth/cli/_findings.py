"""The samples that deserve a second look, each with its reason."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fdepth._core.typing import Array, Floats
from fdepth.cli._names import rows_named, told_apart
from fdepth.cli._report import Report, counted

_CLEAR_ODDS = 2  # a class that is not this many times as probable as the next is a close call
_MOST_PRINTED = 10


class Finding(NamedTuple):
    row: int
    reason: str
    label: object = None  # the class that is its reference, if it is not the sample's own
    rival: object = None  # another class that it may belong to
    channel: int | None = None  # the one that the reason names
    stretch: tuple[float, float] | None = None  # the arguments that the reason names
    details: Mapping[str, Any] = {}  # for scripts


class Listing(NamedTuple):
    """The findings of one kind."""

    key: str  # in JSON
    title: str
    sentence: str  # how many there are, and what that means
    findings: list[Finding]


def printed(listings: Iterable[Listing], names: pd.Index, always: str = "") -> Report:
    """The first few findings of each listing as text, and all of them as data.

    An empty listing is passed over in the text, unless its key is `always`.
    """
    lines, data, shown = [], {}, told_apart(names)
    for key, _, sentence, findings in listings:
        rows = [{"sample": names[f.row], "reason": f.reason, **f.details} for f in findings]
        if rows or key == always:
            first = [(shown[finding.row], finding.reason) for finding in findings[:_MOST_PRINTED]]
            width = max((len(name) for name, _ in first), default=0)
            lines += ["", sentence, *(f"  {name:<{width}}  {reason}" for name, reason in first)]
        if len(rows) > _MOST_PRINTED:
            lines.append(f"  and {len(rows) - _MOST_PRINTED} more, which --json and --report list")
        data[key] = rows
    return Report("".join(f"\n{line}" for line in lines), data)


def misclassified(predictions: pd.DataFrame, classes: Array, kind: str) -> Listing:
    """Each is set against its actual class or, if the model does not know that, the predicted."""
    findings, known = [], classes.tolist()
    actuals = predictions.get("actual", predictions["predicted"])
    for row, (predicted, actual) in enumerate(zip(predictions["predicted"], actuals, strict=True)):
        if predicted != actual:
            pair = (actual, predicted) if actual in known else (predicted, None)
            findings.append(Finding(row, f"labelled {actual}, predicted as {predicted}", *pair))
    sentence = f"{counted(len(findings), kind)} got another class than the label says."
    return Listing("misclassified", f"Misclassified {kind}", sentence, findings)


def close_calls(probabilities: Floats, classes: Array, kind: str) -> Listing:
    """The closest first."""
    leaders = np.argsort(-probabilities, axis=1, kind="stable")[:, :2]
    first, second = np.take_along_axis(probabilities, leaders, axis=1).T
    rows = np.flatnonzero(first < _CLEAR_ODDS * second)
    findings = [
        Finding(row, f"{one} at {first[row]:.0%}, or {other} at {second[row]:.0%}", one, other)
        for row in rows[np.argsort(first[rows] / second[rows], kind="stable")]
        for one, other in [classes[leaders[row]]]
    ]
    sentence = (
        f"For {counted(len(findings), kind)}, the best class is less than twice as probable as "
        "the next."
    )
    return Listing("close_calls", "Doubtful predictions", sentence, findings)


def doubtful_labels(held_out: Floats, labels: Array, classes: Array) -> Listing:
    """The training curves that the left-out vote clearly puts in another class, the worst first."""
    own = held_out[np.arange(len(labels)), np.searchsorted(classes, labels)]
    rows = np.flatnonzero(held_out.max(axis=1) >= _CLEAR_ODDS * own)  # NaN: not scored
    findings = []
    for row in rows[np.argsort(own[rows], kind="stable")]:
        label, rival = labels[row], classes[held_out[row].argmax()]
        best = held_out[row].max()
        reason = f"labelled {label} ({own[row]:.0%}), but looks like {rival} ({best:.0%})"
        details = {"label": label, "probability": own[row], "suggested": rival}
        findings.append(Finding(row, reason, label, rival, details=details))
    sentence = (
        f"Check {counted(len(findings), 'doubtful labels')}, for which the other training curves "
        "make another class at least twice as probable. None was changed or dropped."
    )
    return Listing("doubtful_labels", "Doubtful labels", sentence, findings)


def left_out(trimmed: Array, X: Any) -> Listing:
    findings = [Finding(row, "grossly outlying") for row in rows_named(trimmed, X)]
    sentence = f"The model was fitted without {counted(len(findings), 'outlying curves')}."
    return Listing("trimmed", "Left out of the fit", sentence, findings)
