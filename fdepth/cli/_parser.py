"""The commands and their options."""

import argparse
from typing import NoReturn

from fdepth._core.version import __version__
from fdepth.cli._file_flags import FILE_OPTIONS
from fdepth.depth._names import DEPTH_NAMES

# Each depth's module and class, so that the parser need not import them.
CURVE_DEPTHS = {
    "adjusted_band": ("_adjusted_band", "AdjustedBandDepth"),
    "h_modal": ("_modal", "HModalDepth"),
    "half_region": ("_half_region", "HalfRegionDepth"),
    "infimal": ("_infimal", "InfimalDepth"),
    "integrated": ("_integrated", "IntegratedDepth"),
    "multiview": ("_multiview", "MultiviewDepth"),
    "random_projection": ("_random_projection", "RandomProjectionDepth"),
}
METHODS = {"curves": ("ls", "componentwise", "ensemble"), "points": ("ddalpha", "depth_knn")}
SEPARATORS = ("alpha", "polynomial", "knn", "max_depth")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fdepth: error: {message} (see {self.prog} --help)\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="fdepth", description="Data depth and depth-based classification.")
    parser.add_argument("--version", action="version", version=f"fdepth {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        subparser.add_argument("--json", action="store_true", help="print the result as JSON")
        return subparser

    _add_classify(command("classify", "fit a classifier and estimate its error"))
    _add_predict(command("predict", "classify or screen new samples with a saved model"))
    _add_outliers(command("outliers", "say whether there are outliers, which, and why"))
    _add_depth(command("depth", "rank curves or points from central to outlying"))
    command("datasets", "list the bundled data sets")
    return parser


def _add_classify(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("train", metavar="TRAIN", help="a file with labels, or a bundled set")
    add("test", metavar="TEST", nargs="?", help="what to classify; without it, cross-validate")
    add(
        "--method",
        choices=[*METHODS["curves"], *METHODS["points"], "all"],
        help="the first three are for curves (default: ls; ensemble is the most accurate), the "
        "next two for points (default: ddalpha); all compares them and keeps the best",
    )
    add("--depth", choices=list(DEPTH_NAMES), metavar="NAME", help=", ".join(DEPTH_NAMES))
    add("--separator", choices=SEPARATORS, help="default: alpha")
    add("--balanced", action="store_true", help="give a rare class the weight of a common one")
    add(
        "--trim",
        action=argparse.BooleanOptionalAction,
        help="fit without grossly outlying curves (default: only the ensemble does)",
    )
    add(
        "--repair",
        action=argparse.BooleanOptionalAction,
        help="mend bad readings and continue unfinished curves (default: only the ensemble does)",
    )
    add("--folds", type=int, default=10, help="for the error without TEST (default: 10)")
    add("--save", metavar="MODEL", help="write the fitted model, for fdepth predict")
    add("--predictions", metavar="FILE", help="write the held-out predictions as CSV")
    add("--depth-space", metavar="FILE", help="write the depth space of TEST or TRAIN: .nc or .csv")
    add("--figure", metavar="FILE", help="draw that space's DD-plot: .png, .svg or .pdf")
    _add_report(parser)
    _add_shared(parser)


def _add_predict(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL", help="a file from --save of classify or outliers")
    add("file", metavar="FILE", nargs="+", help="what to judge, read as the training file was")
    add("--predictions", metavar="FILE", help="write what is found for each sample as CSV")
    _add_report(parser)
    _add_shared(parser)


def _add_outliers(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="+", help="files, a folder or a bundled set")
    add(
        "--false-alarm",
        type=float,
        metavar="RATE",
        help="the share of clean samples that may be listed (default: 0.01, or 2/n if n < 200)",
    )
    add("--save", metavar="MODEL", help="write the screen, for fdepth predict")
    add("--output", metavar="FILE", help="write the outliers as CSV")
    add("--figure", metavar="FILE", help="draw them over the other samples: .png, .svg or .pdf")
    _add_report(parser)
    _add_shared(parser)


def _add_depth(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", nargs="+", help="files, a folder or a bundled set")
    add(
        "--depth",
        choices=[*DEPTH_NAMES, *CURVE_DEPTHS],
        metavar="NAME",
        help=f"{', '.join(DEPTH_NAMES)} (of curves: in an LS space); {', '.join(CURVE_DEPTHS)}",
    )
    add("--order", type=int, metavar="N", help="of integrated and infimal: 2 or more sees shape")
    add("--norm", choices=["l2", "sup"], help="the distance of h_modal and adjusted_band")
    add("--output", metavar="FILE", help="write the ranking as CSV")
    add("--figure", metavar="FILE", help="draw curves, or points in the plane: .png, .svg or .pdf")
    _add_shared(parser)


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report", metavar="OUT.html", help="write one page with the results and their figures"
    )


def _add_shared(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=int, default=0, help="for all random choices (default: 0)")
    parser.add_argument("--jobs", type=int, metavar="N", help="the most threads (default: all)")
    files = parser.add_argument_group("reading files", "Needed only where a file is ambiguous.")
    for name, settings in FILE_OPTIONS.items():
        files.add_argument(f"--{name.replace('_', '-')}", **settings)
