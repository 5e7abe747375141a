"""``fdepth outliers``."""

from argparse import Namespace

import numpy as np
import pandas as pd

from fdepth._core.typing import Bools
from fdepth._labels.rows import take_rows
from fdepth.cli._damage import warn_of_gaps
from fdepth.cli._description import tell
from fdepth.cli._findings import Finding, Listing
from fdepth.cli._inputs import given_flags, kind_of, name_of, read_input, sample_index
from fdepth.cli._model_file import SCREEN, SavedModel, save_model
from fdepth.cli._names import for_fitting, rows_named
from fdepth.cli._rates import by_chance, limit_of, screening_rate, usable_groups
from fdepth.cli._recipe import make_recipe
from fdepth.cli._reference import reference_of
from fdepth.cli._report import Preface, Report, counted
from fdepth.cli._running import running
from fdepth.cli._screening import explained, table_of, tabulated
from fdepth.cli._write import write_csv
from fdepth.depth._projection import ProjectionDepth
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.outliers._detector import DepthOutlierDetector


def run(arguments: Namespace, preface: Preface) -> Report:
    with running(arguments, arguments.file) as outputs:
        flags, source = given_flags(arguments), name_of(arguments.file)
        reading = tell(preface, arguments.file, read_input(arguments.file, flags))
        X, kind, names = reading.data, kind_of(reading.data), sample_index(reading.data)
        groups = usable_groups(reading)
        asked = screening_rate(arguments.false_alarm, source, reading, grouped=groups is not None)
        depth = MultiviewDepth() if kind == "curves" else ProjectionDepth("guided")
        detector = DepthOutlierDetector(depth, false_alarm=asked, random_state=arguments.seed)
        flagged = detector.fit_predict(for_fitting(X), groups=groups) < 0
        warn_of_gaps(reading, detector.depth_)
        rate = detector.false_alarm_ or asked
        is_clear = np.isin(np.arange(len(names)), rows_named(detector.trimmed_, X))
        found = explained(detector, reading, np.flatnonzero(flagged | is_clear))
        limit = limit_of(asked, rate, groups, ~is_clear, kind)
        listings = _listings(found, is_clear, kind, rate, limit)
        found = [finding for listing in listings for finding in listing.findings]
        table = table_of(found, names, reading.labels)
        table["clear"] = is_clear[[finding.row for finding in found]]

        if path := outputs.get("output"):
            write_csv(table, path, index=False)
        if path := outputs.get("figure"):
            from fdepth.cli._figures import draw_outliers

            draw_outliers(path, reading, found)
        if outputs.keys() & {"save", "report"}:
            reference = reference_of(take_rows(X, np.flatnonzero(~is_clear)))
        if path := outputs.get("save"):
            save_model(SavedModel(detector, SCREEN, make_recipe(reading, flags), reference), path)
        if path := outputs.get("report"):
            from fdepth.cli._page._pages import write_screen_page

            write_screen_page(path, f"Outliers in {source}", preface, reading, reference, listings)
    text = _text(listings, table)
    if arguments.save:
        without = " without its clear outliers" * bool(is_clear.any())
        text += f"\n\nsaved the screen for this sample{without} as {arguments.save}"
    data = {"kind": kind, "n_samples": len(names), "false_alarm": rate, "n_clear": is_clear.sum()}
    return Report(text, data | {"outliers": table.to_dict("records")})


def _listings(
    found: list[Finding], is_clear: Bools, kind: str, rate: float, limit: str
) -> list[Listing]:
    """The clear outliers, and the samples that are merely the most unusual."""
    clear = [finding for finding in found if is_clear[finding.row]]
    unusual = [finding for finding in found if not is_clear[finding.row]]
    n_others = len(is_clear) - len(clear)
    verdict = f"There are no clear outliers among the {len(is_clear)} {kind}."
    if clear:
        verb = "is" if len(clear) == 1 else "are"
        count = counted(len(clear), "clear outliers")
        verdict = f"There {verb} {count} among the {len(is_clear)} {kind}."
    others = f"the {n_others}" + " others" * bool(clear)
    remark = limit or f"None of {others} is unusual at a false-alarm rate of {rate:.3g}."
    if unusual:
        remark = (
            f"{len(unusual)} of {others} {'is' if len(unusual) == 1 else 'are'} merely the most "
            f"unusual. {by_chance(rate, n_others, 'list')} {limit}"
        )
    return [
        Listing("clear", "Clear outliers", verdict, clear),
        Listing("unusual", "Merely the most unusual", remark.rstrip(), unusual),
    ]


def _text(listings: list[Listing], table: pd.DataFrame) -> str:
    parts = []
    for listing, is_clear in zip(listings, (True, False), strict=True):
        rows = table[table["clear"] == is_clear].drop(columns="clear")
        parts.append(f"{listing.sentence}\n{tabulated(rows, '{:.3g}')}".rstrip())
    return "\n\n".join(parts)
