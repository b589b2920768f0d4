"""A scene for a notebook, or to save."""

from __future__ import annotations

import html
import os
from collections.abc import Sequence
from typing import Any

from lmcore.base.files import write_text
from lmcore.scenes.catalogue import entry
from lmcore.scenes.kit.document import as_document
from lmcore.scenes.kit.scene import Scene

_FRAME_STYLE = "width: 100%; height: 760px; border: 0; resize: vertical"


class View:
    """Charts and sentences with their sliders, as `view` gives them. A notebook shows it."""

    def __init__(self, _document: str) -> None:
        self._document = _document

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The view as one file, which works offline and in an iframe.

        Parameters
        ----------
        path : str or path, optional
            Where to write it.

        Returns
        -------
        str
            Its text, of at most 5 MB.
        """
        if path is not None:
            write_text(path, self._document)
        return self._document

    def _repr_html_(self) -> str:
        # Only these need escaping in a quoted attribute, and the script is full of the others.
        source = self._document.replace("&", html.escape("&")).replace('"', html.escape('"'))
        return f'<iframe sandbox="allow-scripts" style="{_FRAME_STYLE}" srcdoc="{source}"></iframe>'

    def __repr__(self) -> str:
        size = len(self._document.encode()) / 1e6
        return f"<View of {size:.1f} MB: a notebook shows it, and to_html saves it>"


def view(
    name: str, data: Any = None, *, sliders: str | Sequence[str] | None = None, **controls: Any
) -> View:
    """One of the dashboard's live views, with sliders that need no running Python.

    Every position is computed now, which takes some seconds.

    Parameters
    ----------
    name : str
        Such as "prediction", "correlation", "forecast", "gap_filling" or "spr". The manual's page
        on lessons lists them all.
    data : Fit, Series or str, optional
        For "forecast" and the views of gaps in a series: a fit, a series to fit by reml, or the
        name of an example. The Nile if left out.
    sliders : str or list of str, optional
        The keys of at most two sliders. Each view has a usual one.
    **controls
        The values of other controls, and where the sliders start, by their keys in the
        dashboard's address: `d=0.2`, `gaps="random"`.

    Returns
    -------
    View
    """
    chosen = entry(name)
    scene = Scene.of(chosen.draw, *chosen.subject(data), **controls)
    if sliders is None:
        sliders = [key for key in (chosen.slider, *scene.sliders) if key in scene.sliders][:1]
    keys = [sliders] if isinstance(sliders, str) else list(sliders)
    return View(as_document(scene, keys, f"lmcore: {name}"))
