"""Sphinx settings."""

import shutil
import sys
from pathlib import Path
from typing import Any

from docutils import nodes

import fdepth

project = "fdepth"
author = "the fdepth developers"
release = fdepth.__version__

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "sphinx.ext.napoleon"]
exclude_patterns = ["_build", "_templates", "jupyter_execute"]
templates_path = ["_templates"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the notebooks store their outputs, and `make tutorials` runs them
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
napoleon_use_ivar = True
strip_signature_backslash = True  # without it, `classes_` loses its underscore
html_theme = "furo"
html_static_path = ["_static"]
html_css_files = ["printed.css"]
html_title = f"fdepth {release}"
html_show_copyright = False

DOCS = Path(__file__).parent
sys.path.insert(0, str(DOCS))
extensions.append("examples")  # shows what the code on a page prints
shutil.rmtree(DOCS / "tutorials", ignore_errors=True)
shutil.copytree(DOCS.parent / "tutorials", DOCS / "tutorials", ignore=shutil.ignore_patterns(".*"))

SKLEARN = "https://scikit-learn.org/stable/modules/generated/{}.html"
SKFDA = "https://fda.readthedocs.io/en/stable/modules/autosummary/skfda.representation.{}.html"
SKFDA_CURVES = {"FDataGrid": "grid", "FDataIrregular": "irregular", "FDataBasis": "basis"}


def link_to_other_manuals(app: Any, env: Any, node: Any, text: Any) -> nodes.reference | None:
    """Link by the known form of the address. Intersphinx would need the network to build."""
    target = node["reftarget"]
    name = target.rpartition(".")[2]
    if name in SKFDA_CURVES:
        address = SKFDA.format(f"{SKFDA_CURVES[name]}.{name}")
    elif target.startswith("sklearn.") and target.count(".") == 2:
        address = SKLEARN.format(target)
    else:
        return None
    return nodes.reference("", "", text, internal=False, refuri=address)


def setup(app: Any) -> None:
    app.connect("missing-reference", link_to_other_manuals)
