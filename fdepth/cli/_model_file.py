"""Saved models: an archive of estimators, with a member that has the version and the recipe.

Unlike a pickle, the archive only describes objects. They are built only if all of them are plain
data or estimators, so opening a model runs no code from it.
"""

import io
import json
import zipfile
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from fdepth._core.base import Estimator
from fdepth._core.version import __version__
from fdepth.cli._archive import ForeignObjectError, read_objects, write_objects
from fdepth.cli._recipe import Recipe
from fdepth.cli._reference import Reference

FORMAT_VERSION = 2
SCREEN = "outliers"  # the method of a model that fdepth outliers has saved
_HEADER = "fdepth.json"
_MAX_BYTES = 2_000_000_000


class SavedModel(NamedTuple):
    """Format 1 had only the first three."""

    model: Any  # a classifier, or the detector of fdepth outliers
    method: str
    recipe: Recipe
    reference: Reference | None = None
    check: Any = None  # for samples of no known class


class _RefusedError(ValueError):
    """The file is whole, but not one to open."""


def save_model(saved: SavedModel, path: Path) -> None:
    header = {"format": FORMAT_VERSION, "fdepth": __version__, "method": saved.method}
    reference = saved.reference and saved.reference._asdict()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        write_objects({"model": saved.model, "reference": reference, "check": saved.check}, archive)
        archive.writestr(_HEADER, json.dumps(header | {"recipe": asdict(saved.recipe)}))
    open_model(path)  # a model that cannot be opened must fail today, not tomorrow


def open_model(path: str | Path) -> SavedModel:
    with open(path, "rb") as file:
        content = file.read(_MAX_BYTES + 1)
    try:
        return _opened(content)
    except _RefusedError as error:
        raise ValueError(f"{path}: {error}") from None
    except ForeignObjectError as error:
        raise ValueError(
            f"{path}: it holds {error}, which is no part of a model. It was not opened."
        ) from None
    except MemoryError:
        raise
    except Exception as error:  # whatever zipfile, json or NumPy find wrong
        raise ValueError(
            f"{path} is truncated, damaged or no model at all ({type(error).__name__}). Copy it "
            "again, or make one with fdepth classify TRAIN --save MODEL."
        ) from error


def _opened(content: bytes) -> SavedModel:
    archive = zipfile.ZipFile(io.BytesIO(content))
    if sum(member.file_size for member in archive.infolist()) > _MAX_BYTES:
        raise _RefusedError(f"it unpacks to more than {_MAX_BYTES:,} bytes.")
    header = json.loads(archive.read(_HEADER))
    if header["format"] > FORMAT_VERSION or _release(header["fdepth"]) > _release(__version__):
        raise _RefusedError(
            f"this model comes from the newer fdepth {header['fdepth']}, in format "
            f"{header['format']}. This is fdepth {__version__}: upgrade it to use the model."
        )
    recipe, parts = Recipe(**header["recipe"]), read_objects(archive)
    if header["format"] == 1:
        parts = {"model": parts, "reference": None, "check": None}
    model, method, check = parts["model"], header["method"], parts["check"]
    if not _can(model, "offset_" if method == SCREEN else "classes_"):
        raise _RefusedError("it holds no fitted model.")
    if not (check is None or _can(check, "is_unknown")):
        raise TypeError("The check is none.")
    reference = parts["reference"] and Reference(**parts["reference"])
    return SavedModel(model, method, recipe, reference, check)


def _can(part: object, attribute: str) -> bool:
    return isinstance(part, Estimator) and hasattr(part, attribute)


def _release(version: str) -> list[int]:
    """Major and minor: a later minor release may store what this one does not understand."""
    return list(map(int, version.split(".")[:2]))
