"""Running the code of a page, for the tests and for the manual, which shows what it prints.

A page's blocks run in order, in one namespace and one empty folder. Of a shell block, the lines
that start with ``fdepth`` run. A ``text`` block titled ``<!-- file: NAME -->`` is saved under that
name for the blocks after it.

This is also a Sphinx extension. It runs a page only if no earlier run, such as the tests', has
left its output for the same code, package and environment.
"""

import contextlib
import functools
import hashlib
import importlib.metadata
import io
import json
import re
import shlex
import tempfile
import warnings
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt

from fdepth.cli import main

ROOT = Path(__file__).parents[1]
OUTPUTS = ROOT / "build" / "outputs"
SOURCES = sorted([Path(__file__), *ROOT.glob("fdepth/**/*.py"), *ROOT.glob("data/sets/*")])
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n+)?```(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
MOST_LINES = 40


def run_page(text: str, name: str, folder: str | Path) -> list[str]:
    """Run a page in `folder`; return what each block printed, and keep that for the manual."""
    namespace, outputs = {"__name__": "page"}, []
    with contextlib.chdir(folder):
        for file, language, code in BLOCK.findall(text):
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                if file:
                    Path(file).write_text(code, encoding="utf-8")
                elif language == "python":
                    exec(compile(code, f"<{name}>", "exec"), namespace)
                elif language == "sh":
                    _run_commands(code)
            outputs.append(printed.getvalue())
    plt.close("all")
    with contextlib.suppress(OSError):  # a checkout that cannot be written to is only slower
        OUTPUTS.mkdir(parents=True, exist_ok=True)
        _kept(text).write_text(json.dumps(outputs), encoding="utf-8")
    return outputs


def _run_commands(code: str) -> None:
    for line in code.replace("\\\n", " ").splitlines():
        if line.startswith("fdepth ") and main(shlex.split(line, comments=True)[1:]) != 0:
            raise RuntimeError(f"This command failed: {line}")


def with_outputs(text: str, name: str) -> str:
    """The page with each block's output below it, unless a ``text`` block there shows it."""
    if (kept := _kept(text)).exists():
        outputs = iter(json.loads(kept.read_text(encoding="utf-8")))
    else:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            outputs = iter(run_page(text, name, folder))

    def followed_by_output(block: re.Match[str]) -> str:
        lines = next(outputs).rstrip().splitlines()
        if not lines or text[block.end() :].lstrip().startswith("```text"):
            return block[0]
        shown = "\n".join(lines if len(lines) <= MOST_LINES else [*lines[:MOST_LINES], "..."])
        return f"{block[0]}\n\n````{{code-block}} text\n:class: printed\n\n{shown}\n````"

    return BLOCK.sub(followed_by_output, text)


def _kept(text: str) -> Path:
    key = hashlib.sha256(_fingerprint() + json.dumps(BLOCK.findall(text)).encode())
    return OUTPUTS / f"{key.hexdigest()[:32]}.json"


@functools.cache
def _fingerprint() -> bytes:
    """All that an output depends on beside its page: the package, its data and the libraries."""
    libraries = {f"{found.name} {found.version}" for found in importlib.metadata.distributions()}
    parts = [*(file.read_bytes() for file in SOURCES), *map(str.encode, sorted(libraries))]
    return hashlib.sha256(b"\0".join(parts)).digest()


def _add_outputs(app: Any, name: str, source: list[str]) -> None:
    if Path(app.env.doc2path(name)).suffix == ".md" and BLOCK.search(source[0]):
        source[0] = with_outputs(source[0], name)
        for file in SOURCES:
            app.env.note_dependency(str(file))


def setup(app: Any) -> None:
    plt.switch_backend("agg")
    app.connect("source-read", _add_outputs)
