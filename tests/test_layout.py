"""Imports run one way."""

import ast
from pathlib import Path

import pytest

import fdepth

PACKAGE = Path(fdepth.__file__).parent
LAYERS = [
    {"_typing"},
    {"_kernels"},
    {"_blas", "_chunked", "_estimators", "_parallel", "_tasks", "_validation"},
    {"depth"},
    {"separators"},
    {"classification"},
    {"functional"},
    {"evaluation", "plot", "io", "datasets"},
    {"cli"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


@pytest.mark.parametrize("part", sorted(LEVEL))
def test_a_part_imports_only_from_those_above_it(part):
    files = [*PACKAGE.glob(f"{part}/*.py"), *PACKAGE.glob(f"{part}.py")]
    imported = {
        node.module.split(".")[1]
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("fdepth.")
    }
    assert files
    assert {name for name in imported if LEVEL[name] > LEVEL[part]} == set()
