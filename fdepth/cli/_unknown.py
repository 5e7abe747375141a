"""The check for samples of no known class, which a saved classifier carries."""

from typing import Any

import numpy as np
import pandas as pd

from fdepth.cli._findings import Listing
from fdepth.cli._inputs import kind_of, sample_index
from fdepth.cli._names import for_fitting
from fdepth.cli._rates import by_chance
from fdepth.cli._report import counted, one_line
from fdepth.cli._screening import verdicts
from fdepth.io._layouts.reading import Reading
from fdepth.outliers._calibration import rows_needed

_RATE = 0.05
_GREATEST_RATE = 0.1  # which few groups may force; a check that errs more often is a nuisance


def fit_check(model: Any, train: Reading, seed: int) -> tuple[Any, str]:
    """The check around a fitted `model`, or None, and a sentence on that."""
    from fdepth.outliers._open_set import OpenSetClassifier

    kind, n = kind_of(train.data), len(sample_index(train.data))
    cannot = f"It cannot mark {kind} of no known class"
    if n < (needed := rows_needed(_RATE)):
        return None, f"{cannot}, which takes {needed} training {kind}."
    if train.groups is not None and len(set(train.groups)) < (few := rows_needed(_GREATEST_RATE)):
        return None, f"{cannot}, which takes {few} groups."
    check = OpenSetClassifier(false_alarm=_RATE, random_state=seed)
    try:
        check._fit_around(model, for_fitting(train.data), np.asarray(train.labels), train.groups)
    except ValueError as error:  # the classifier is worth saving even so
        return None, f"{cannot}: {one_line(error)}"
    rate = check.false_alarm_ or _RATE
    sentence = f"It marks {kind} of no known class, at a false-alarm rate of {rate:.3g}"
    units = "groups" if train.groups is not None else f"sound {kind}"
    return check, sentence + f", the least that so few {units} support" * (rate > _RATE) + "."


def unknown_in(new: Reading, check: Any) -> tuple[pd.DataFrame, Listing]:
    """Each sample's p-value, mark and reason, and the marked samples."""
    table, found = verdicts(check, new, "unknown")
    kind = kind_of(new.data)
    sentence = (
        f"Unknown: {len(found)} of {counted(len(table), kind)} "
        f"{'fits' if len(found) == 1 else 'fit'} no known class. "
        f"{by_chance(check.false_alarm_, len(table), 'mark')}"
    )
    return table, Listing("unknown", f"Unknown {kind}", sentence, found)
