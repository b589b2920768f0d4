"""The dashboard's live views, for a notebook or a file. See docs/lessons.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lmcore.scenes.views import View as View
    from lmcore.scenes.views import view as view

__all__ = ["View", "view"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that Altair is imported only by those who draw."""
    if name not in __all__:
        raise AttributeError(f"module 'lmcore.scenes' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.views"), name)


def __dir__() -> list[str]:
    return __all__
