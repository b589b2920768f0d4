"""Puts the lessons' site beside the manual's pages."""

from pathlib import Path

from sphinx.application import Sphinx

from lmcore.scenes.site import write_site


def add_lessons(app: Sphinx, failure: Exception | None) -> None:
    if failure is None and app.builder.format == "html":
        write_site(Path(app.outdir) / "lessons")


def setup(app: Sphinx) -> None:
    app.connect("build-finished", add_lessons)
