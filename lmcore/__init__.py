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
    from lmcore import spr as spr
    from lmcore import strategy as strategy
    from lmcore import studies as studies
    from lmcore import theory as theory
    from lmcore.applications.backtest import backtest as backtest
    from lmcore.applications.holdout import hold_out as hold_out
    from lmcore.applications.levels import in_original_units as in_original_units
    from lmcore.applications.spr import fit_spr as fit_spr
    from lmcore.errors import InputError as InputError
    from lmcore.estimation.fitting import fit as fit
    from lmcore.estimation.memory import estimate_d as estimate_d
    from lmcore.estimation.profile import profile_likelihood as profile_likelihood
    from lmcore.estimation.profile import what_if as what_if
    from lmcore.estimation.result import Fit as Fit
    from lmcore.estimation.saving import load_fit as load_fit
    from lmcore.estimation.selection import select_order as select_order
    from lmcore.model import Arfima as Arfima
    from lmcore.process.differencing import fractional_difference as fractional_difference
    from lmcore.process.differencing import fractional_integrate as fractional_integrate
    from lmcore.reading import read_series as read_series
    from lmcore.reading import read_table as read_table
    from lmcore.transforms import repeats_as_missing as repeats_as_missing
    from lmcore.transforms import transform as transform

# Loaded on first use, so that reading a file or asking for --help does not wait for numba.
_OBJECTS = {
    "Arfima": "lmcore.model",
    "Fit": "lmcore.estimation.result",
    "InputError": "lmcore.errors",
    "backtest": "lmcore.applications.backtest",
    "estimate_d": "lmcore.estimation.memory",
    "fit": "lmcore.estimation.fitting",
    "fit_spr": "lmcore.applications.spr",
    "fractional_difference": "lmcore.process.differencing",
    "fractional_integrate": "lmcore.process.differencing",
    "hold_out": "lmcore.applications.holdout",
    "in_original_units": "lmcore.applications.levels",
    "load_fit": "lmcore.estimation.saving",
    "profile_likelihood": "lmcore.estimation.profile",
    "read_series": "lmcore.reading",
    "read_table": "lmcore.reading",
    "repeats_as_missing": "lmcore.transforms",
    "select_order": "lmcore.estimation.selection",
    "transform": "lmcore.transforms",
    "what_if": "lmcore.estimation.profile",
}
_MODULES = (
    "autoregression",
    "classical",
    "datasets",
    "gaps",
    "memory",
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
