"""The lessons as a static site."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path

from lmcore.base.errors import InputError
from lmcore.base.files import expand, write_text
from lmcore.scenes.kit.document import as_document, render
from lmcore.scenes.lessons import LESSONS


def write_site(folder: str | os.PathLike[str], report: Callable[[Path], object] = id) -> Path:
    """Write each lesson and then the index, whose path is returned. `report` is told of each."""
    target = expand(folder)
    try:
        target.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The folder {target} cannot be made: {cause}.") from None
    for number, lesson in enumerate(LESSONS):
        links = {"index.html": "All lessons"}
        links |= {f"{each.name}.html": f"Next: {each.title}" for each in LESSONS[number + 1 :][:1]}
        around = {"question": lesson.question, "answer": lesson.answer, "links": links}
        document = as_document(lesson.scene(), lesson.sliders, lesson.title, around=around)
        write_text(path := target / f"{lesson.name}.html", document)
        report(path)
    index = target / "index.html"
    write_text(index, render("lessons.html", title="Lessons on long memory", lessons=LESSONS))
    return index
