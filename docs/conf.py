"""Sphinx's settings for the manual: `make docs`."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

project = "lmcore"
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.napoleon",
    "docs.tools.lessons",
    "docs.tools.navigation",
    "docs.tools.reference",
]

myst_heading_anchors = 4
smartquotes_action = "D"  # dashes only: quoted values must stay as they are typed

# A docstring's `name` is a link if the reference has that name, and code otherwise.
default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_generate = False
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_param = False  # or a type in words, such as "table", links to any member of that name
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "lmcore"
html_copy_source = False
html_show_copyright = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]
