"""What surrounds the work of every command that reads data."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fdepth._core.parallel import limit_threads
from fdepth.cli._compiling import announce_compilation
from fdepth.cli._inputs import Input, given_flags, input_paths
from fdepth.cli._warnings import in_our_words, warn
from fdepth.cli._write import output_files

_TABLE = (".csv", ".tsv")
_SUFFIXES = {
    "save": (".model",),
    "predictions": _TABLE,
    "output": _TABLE,
    "depth_space": (".nc", *_TABLE),
    "figure": (".png", ".svg", ".pdf"),
    "report": (".html", ".htm"),
}
# A table or a model may have any other name, unless it promises one of these formats.
_FREELY_NAMED = ("save", "predictions", "output")
_FORMATS = (
    ".xlsx .xlsm .xlsb .xls .ods .numbers .parquet .feather .arrow .json .jsonl .xml .yaml .yml "
    ".h5 .hdf5 .zarr .mat .npy .npz .rda .rdata .rds .sav .dta .arff .ts .db .sqlite .jdx .spc "
    ".doc .docx .odt .rtf .tex .md .jpg .jpeg .gif .tif .tiff .eps .gz .bz2 .xz .zst .7z .tar .onnx"
)
_MODEL_FORMATS = (".zip", ".skops")
_PICKLES = (".pkl", ".pickle", ".joblib")


@contextmanager
def running(arguments: Namespace, *sources: Input | None) -> Iterator[dict[str, Path]]:
    """Yield where to write each output that is asked for, by the name of its flag.

    The outputs' names are checked before the work, and they appear only if it succeeds.
    """
    targets = {flag: path for flag in _SUFFIXES if (path := getattr(arguments, flag, None))}
    inputs = [path for source in sources for path in input_paths(source, given_flags(arguments))]
    with (
        output_files(targets.values(), inputs) as drafts,
        announce_compilation(),
        in_our_words(),
        limit_threads(arguments.jobs),
    ):
        for flag, path in targets.items():
            _check_format(flag, path)
        yield {flag: draft for flag, draft in zip(targets, drafts, strict=True) if draft}


def _check_format(flag: str, path: str) -> None:
    """No file gets a name that promises another format than it has."""
    suffix, wanted = Path(path).suffix.lower(), _SUFFIXES[flag]
    if suffix in wanted or (flag == "save" and suffix in _MODEL_FORMATS):
        return
    if flag == "save" and suffix in _PICKLES:  # a common name, under which the model works
        warn(f"{path} will be a model for fdepth predict, and no pickle.")
        return
    formats = {*_FORMATS.split(), *_MODEL_FORMATS, *_PICKLES}.union(*_SUFFIXES.values())
    if flag not in _FREELY_NAMED or suffix in formats:
        raise ValueError(
            f"--{flag.replace('_', '-')} cannot write {path}. Give it a name that ends in "
            f"{' or '.join(wanted)}."
        )
