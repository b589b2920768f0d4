"""A scene's words as HTML. Formulas become MathML, which a browser sets without any script."""

import re
from functools import lru_cache
from typing import Any

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

_CLAUSE = re.compile(r"(?<=, \\quad)")
_NAME = re.compile(r"<mi>(?=[a-z]{2})")  # of a function, such as log


@lru_cache(maxsize=1_024)
def _formula(latex: str) -> str:
    """In clauses, so that a line breaks between equations rather than inside one."""
    clauses = (_NAME.sub(r'<mi mathvariant="normal">', convert(x)) for x in _CLAUSE.split(latex))
    return "".join(clauses)


def _render_formula(latex: str, _: Any) -> str:
    return _formula(latex)


# Without HTML, links or images, so that even a name that was not escaped can run or load nothing.
_MARKDOWN = MarkdownIt("zero").enable(["emphasis", "escape", "entity", "list", "newline"])
_MARKDOWN.use(dollarmath_plugin, allow_labels=False, renderer=_render_formula)


@lru_cache(maxsize=1_024)
def as_html(markdown: str) -> str:
    return str(_MARKDOWN.render(markdown)).strip()
