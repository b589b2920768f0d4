"""Exact long-memory (ARFIMA) models for series with gaps.

The names in `__all__` are the public interface; every other module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lmcore import autoregression as autoregression
    from lmcore import classical as classical
    from lmcore import datasets as datasets
    from lmcore import gaps as gaps
    from lmcore import memory as memory
    from lmcore import plots as plots
    from lmcore import reading as reading
    from lmcore import scenes as scenes
    from lmcore import spr as spr
    from lmcore import strategy as strategy
    from lmcore import studies as studies
    from lmcore import theory as theory
    from lmcore.base.errors import InputError as InputError
    from lmcore.evaluation.holdout import hold_out as hold_out
    from lmcore.evaluation.rolling import evaluate as evaluate
    from lmcore.many.fitting import fit_many as fit_many
    from lmcore.memory import estimate_d as estimate_d
    from lmcore.model import Arfima as Arfima
    from lmcore.process.differencing import fractional_difference as fractional_difference
    from lmcore.process.differencing import fractional_integrate as fractional_integrate
    from lmcore.reading import read_series as read_series
    from lmcore.reading import read_table as read_table
    from lmcore.results.fit import Fit as Fit
    from lmcore.results.fitting import fit as fit
    from lmcore.results.levels import in_original_units as in_original_units
    from lmcore.results.loading import load_fit as load_fit
    from lmcore.results.profile import profile_likelihood as profile_likelihood
    from lmcore.results.profile import what_if as what_if
    from lmcore.selection.automatic import auto_fit as auto_fit
    from lmcore.selection.order import select_order as select_order
    from lmcore.spr import fit_spr as fit_spr
    from lmcore.strategy import backtest as backtest
    from lmcore.terms.events import Outlier as Outlier
    from lmcore.terms.events import Shift as Shift
    from lmcore.terms.holidays import Holidays as Holidays
    from lmcore.terms.season import Season as Season
    from lmcore.terms.term import Term as Term
    from lmcore.terms.transforms import repeats_as_missing as repeats_as_missing
    from lmcore.terms.transforms import transform as transform

# Loaded on first use, so that reading a file or asking for --help does not wait for numba.
_OBJECTS = {
    "Arfima": "lmcore.model",
    "Fit": "lmcore.results.fit",
    "Holidays": "lmcore.terms.holidays",
    "InputError": "lmcore.base.errors",
    "Outlier": "lmcore.terms.events",
    "Season": "lmcore.terms.season",
    "Shift": "lmcore.terms.events",
    "Term": "lmcore.terms.term",
    "auto_fit": "lmcore.selection.automatic",
    "backtest": "lmcore.strategy",
    "estimate_d": "lmcore.memory",
    "evaluate": "lmcore.evaluation.rolling",
    "fit": "lmcore.results.fitting",
    "fit_many": "lmcore.many.fitting",
    "fit_spr": "lmcore.spr",
    "fractional_difference": "lmcore.process.differencing",
    "fractional_integrate": "lmcore.process.differencing",
    "hold_out": "lmcore.evaluation.holdout",
    "in_original_units": "lmcore.results.levels",
    "load_fit": "lmcore.results.loading",
    "profile_likelihood": "lmcore.results.profile",
    "read_series": "lmcore.reading",
    "read_table": "lmcore.reading",
    "repeats_as_missing": "lmcore.terms.transforms",
    "select_order": "lmcore.selection.order",
    "transform": "lmcore.terms.transforms",
    "what_if": "lmcore.results.profile",
}
_MODULES = (
    "autoregression",
    "classical",
    "datasets",
    "gaps",
    "memory",
    "plots",
    "reading",
    "scenes",
    "spr",
    "strategy",
    "studies",
    "theory",
)

__all__ = [*_OBJECTS, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _OBJECTS:
        return getattr(import_module(_OBJECTS[name]), name)
    if name in _MODULES:
        return import_module(f"lmcore.{name}")
    raise AttributeError(f"module 'lmcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
