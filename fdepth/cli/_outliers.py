"""``fdepth outliers``."""

from argparse import Namespace

import numpy as np

from fdepth._labels.rows import take_rows
from fdepth.cli._damage import warn_of_gaps
from fdepth.cli._description import tell
from fdepth.cli._findings import Finding, Listing
from fdepth.cli._inputs import given_flags, kind_of, name_of, read_input, sample_index
from fdepth.cli._model_file import SCREEN, SavedModel, save_model
from fdepth.cli._recipe import make_recipe
from fdepth.cli._reference import reference_of
from fdepth.cli._report import Preface, Report, counted
from fdepth.cli._running import running
from fdepth.cli._screening import explained, table_of
from fdepth.cli._write import write_csv
from fdepth.functional.depth._multiview import MultiviewDepth
from fdepth.io._layouts.reading import Reading
from fdepth.outliers._calibration import FEWEST_ROWS
from fdepth.outliers._detector import DepthOutlierDetector

_USUAL_RATE = 0.01


def run(arguments: Namespace, preface: Preface) -> Report:
    with running(arguments, arguments.file) as outputs:
        flags = given_flags(arguments)
        reading = tell(preface, arguments.file, read_input(arguments.file, flags))
        X, kind, names = reading.data, kind_of(reading.data), sample_index(reading.data)
        rate = _rate(arguments, reading)
        depth = MultiviewDepth() if kind == "curves" else "projection"
        detector = DepthOutlierDetector(depth, false_alarm=rate, random_state=arguments.seed)
        flagged = detector.fit_predict(X) < 0
        warn_of_gaps(reading, detector.depth_)
        is_clear = names.isin(
            detector.trimmed_ + 1 if names.dtype.kind in "iu" else detector.trimmed_
        )
        found = explained(detector, reading, np.flatnonzero(flagged | is_clear))
        listings = _listings(found, is_clear, kind, rate)
        found = [finding for listing in listings for finding in listing.findings]
        table = table_of(found, names, reading.labels)
        table["clear"] = is_clear[[finding.row for finding in found]]

        if path := outputs.get("output"):
            write_csv(table, path, index=False)
        if path := outputs.get("figure"):
            from fdepth.cli._figures import draw_outliers

            draw_outliers(path, reading, detector, found)
        if outputs.keys() & {"save", "report"}:
            reference = reference_of(take_rows(X, np.flatnonzero(~is_clear)))
        if path := outputs.get("save"):
            save_model(SavedModel(detector, SCREEN, make_recipe(reading, flags), reference), path)
        if path := outputs.get("report"):
            from fdepth.cli._page._pages import write_screen_page

            title = f"Outliers in {name_of(arguments.file)}"
            write_screen_page(path, title, preface, reading, reference, listings)
    lines = []
    for listing, rows in zip(
        listings, (table[table["clear"]], table[~table["clear"]]), strict=True
    ):
        lines += ["", listing.sentence]
        if len(rows):
            lines.append(rows.iloc[:, :-1].to_string(index=False, float_format="{:.3g}".format))
    if arguments.save:
        without = " without its clear outliers" * bool(is_clear.any())
        lines += ["", f"saved the screen for this sample{without} as {arguments.save}"]
    data = {"kind": kind, "n_samples": len(names), "false_alarm": rate, "n_clear": is_clear.sum()}
    return Report("\n".join(lines[1:]), data | {"outliers": table.to_dict("records")})


def _rate(arguments: Namespace, reading: Reading) -> float:
    n, kind = len(sample_index(reading.data)), kind_of(reading.data)
    if n < FEWEST_ROWS:
        raise ValueError(
            f"Finding outliers needs at least {FEWEST_ROWS} {kind}, but {name_of(arguments.file)} "
            f"has {n}."
        )
    if arguments.false_alarm is not None:
        return arguments.false_alarm
    # A small sample cannot show that a row is as rare as 1 in 100.
    return min(max(_USUAL_RATE, 2 / n), 0.5)


def _listings(found: list[Finding], is_clear: np.ndarray, kind: str, rate: float) -> list[Listing]:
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
    remark = f"None of {others} is unusual at a false-alarm rate of {rate:.3g}."
    if unusual:
        remark = (
            f"{len(unusual)} of {others} {'is' if len(unusual) == 1 else 'are'} merely the most "
            f"unusual. At a false-alarm rate of {rate:.3g}, about {rate * n_others:.2g} of as many "
            "clean ones would be listed."
        )
    return [
        Listing("clear", "Clear outliers", verdict, clear),
        Listing("unusual", "Merely the most unusual", remark, unusual),
    ]
