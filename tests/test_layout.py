"""Imports run one way, and moved modules keep their old names."""

import ast
import graphlib
import importlib
from pathlib import Path

import pytest

import fdepth
from fdepth._core.moved import MOVED_MODULES

PACKAGE = Path(fdepth.__file__).parent
PARTS = [
    "_kernels",
    "_labels",
    "_core",
    "depth",
    "separators",
    "classification",
    "functional.curves",
    "functional.discretizers",
    "functional.depth",
    "functional.training",
    "functional.search",
    "functional.ensemble",
    "outliers",
    "inference",
    "evaluation",
    "plot",
    "datasets",
    "io",
    "cli",
]
IO_STAGES = ["io._formats", "io._roles", "io._readings", "io._layouts", "io._samples"]
FILES = {
    ".".join(file.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): file
    for file in PACKAGE.rglob("*.py")
    if not (file.parent == PACKAGE and file.name.startswith("__"))
}
WHOLE_PACKAGE = ""


def imports(source):
    """The modules of the package that some code imports, without the leading "fdepth."."""
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "a relative import"
            for alias in node.names:
                member = f"{node.module}.{alias.name}"
                is_module = node.module != "fdepth" and member.removeprefix("fdepth.") in FILES
                names.add(member if is_module else node.module)
    return {name.partition(".")[2] for name in names if name.partition(".")[0] == "fdepth"}


IMPORTS = {module: imports(file.read_text(encoding="utf-8")) for module, file in FILES.items()}


def level(module, parts):
    return next((i for i, part in enumerate(parts) if f"{module}.".startswith(f"{part}.")), None)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("import fdepth", WHOLE_PACKAGE),
        ("def late():\n    from fdepth import LSClassifier", WHOLE_PACKAGE),
        ("from fdepth import datasets", WHOLE_PACKAGE),
        ("import fdepth.cli as cli", "cli"),
        ("from fdepth._core import tasks", "_core.tasks"),
        ("from fdepth._core.tasks import map_tasks", "_core.tasks"),
    ],
)
def test_every_form_of_import_is_seen(source, expected):
    assert imports(source) == {expected}


def test_no_module_imports_the_whole_package():
    assert [module for module, names in IMPORTS.items() if WHOLE_PACKAGE in names] == []


def test_every_module_has_its_place():
    assert [module for module in FILES if level(module, PARTS) is None] == ["functional"]


@pytest.mark.parametrize("parts", [PARTS, IO_STAGES], ids=["package", "io"])
def test_a_part_imports_only_from_those_above_it(parts):
    upward = [
        (module, name)
        for module, names in IMPORTS.items()
        for name in names
        if level(module, parts) is not None and (level(name, parts) or 0) > level(module, parts)
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    assert set(graphlib.TopologicalSorter(IMPORTS).static_order()) >= set(FILES)


@pytest.mark.parametrize(("old", "new"), MOVED_MODULES.items())
def test_a_moved_module_is_importable_under_its_old_name(old, new):
    assert importlib.import_module(old) is importlib.import_module(new)
    assert importlib.import_module(new).__spec__.name == new
