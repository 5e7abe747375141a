"""Every code block of the README and the manual runs, as ``docs/examples.py`` describes.

``python -m tests.test_docs [PAGE ...]`` also copies the figures that the pages save into
``docs/figures``.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from docs import examples
from docs.examples import ROOT, run_page, with_outputs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FIGURE = re.compile(r"figures/([\w.-]+\.png)")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_runs_and_makes_the_figures_shown(page, tmp_path):
    text = page.read_text(encoding="utf-8")
    run_page(text, page.name, tmp_path)
    shown = FIGURE.findall(text)
    assert set(shown) <= {figure.name for figure in tmp_path.glob("*.png")}
    assert all((ROOT / "docs" / "figures" / name).exists() for name in shown)


def test_the_manual_shows_each_output_once_below_its_code(tmp_path, monkeypatch):
    monkeypatch.setattr(examples, "OUTPUTS", tmp_path)
    blocks = ["python\nx = 6", "python\nprint(7 * x)", "python\nprint(8 * x)", "text\nabout 50"]
    page = "\n\n".join(f"```{block}\n```" for block in blocks)
    output = "\n\n````{code-block} text\n:class: printed\n\n42\n````"
    assert with_outputs(page, "page") == page.replace("7 * x)\n```", "7 * x)\n```" + output)
    assert "\n49\n" in with_outputs(page.replace("x = 6", "x = 7"), "page")
    monkeypatch.delattr(examples, "run_page")  # new prose needs no new run
    assert output in with_outputs(f"A sentence.\n\n{page}", "page")


def test_a_failing_command_fails_its_page(tmp_path):
    with pytest.raises(RuntimeError, match="This command failed"):
        run_page("```sh\nfdepth outliers missing.csv\n```", "page", tmp_path)


def refresh_figures(pages):
    (ROOT / "docs" / "figures").mkdir(exist_ok=True)
    for page in pages:
        with tempfile.TemporaryDirectory() as folder:
            text = page.read_text(encoding="utf-8")
            print(*filter(None, run_page(text, page.name, folder)), sep="\n")
            for name in FIGURE.findall(text):
                shutil.copy(Path(folder, name), ROOT / "docs" / "figures")


if __name__ == "__main__":
    refresh_figures([Path(page).resolve() for page in sys.argv[1:]] or PAGES)
