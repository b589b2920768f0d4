"""Altair charts of fits, theory and other results. See docs/plots.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lmcore.plots.of_fits import components as components
    from lmcore.plots.of_fits import explanations as explanations
    from lmcore.plots.of_fits import forecast as forecast
    from lmcore.plots.of_fits import likelihood as likelihood
    from lmcore.plots.of_fits import residuals as residuals
    from lmcore.plots.of_models import decay as decay
    from lmcore.plots.of_models import mspe as mspe
    from lmcore.plots.of_results import backtest as backtest
    from lmcore.plots.of_results import curves as curves
    from lmcore.plots.of_results import evaluation as evaluation
    from lmcore.plots.of_results import memory as memory
    from lmcore.plots.of_results import spr as spr
    from lmcore.plots.of_results import study as study

# Loaded on first use, so that Altair is imported only by those who draw.
_MODULES = {
    "components": "of_fits",
    "explanations": "of_fits",
    "forecast": "of_fits",
    "likelihood": "of_fits",
    "residuals": "of_fits",
    "decay": "of_models",
    "mspe": "of_models",
    "backtest": "of_results",
    "curves": "of_results",
    "evaluation": "of_results",
    "memory": "of_results",
    "spr": "of_results",
    "study": "of_results",
}

__all__ = [*_MODULES]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'lmcore.plots' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
