"""Sphinx settings."""

import fdepth

project = "fdepth"
author = "the fdepth developers"
release = fdepth.__version__

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"
autodoc_typehints = "none"
autodoc_member_order = "groupwise"
napoleon_use_ivar = True
html_theme = "alabaster"
html_theme_options = {"page_width": "1150px", "description": "Data depth for curves and points"}
html_show_copyright = False
