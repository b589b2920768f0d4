"""Exact long-memory (ARFIMA) models for series with gaps.

The names in `__all__` are the public interface; every other module may change.
"""

from importlib import import_module
from typing import Any

# Loaded on first use, so that reading a file does not wait for SciPy and numba.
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
    "repeats_as_missing": "lmcore.transforms",
    "select_order": "lmcore.estimation.selection",
    "transform": "lmcore.transforms",
    "what_if": "lmcore.estimation.profile",
    "read_series": "lmcore.reading",
    "read_table": "lmcore.reading",
}
_MODULES = {
    "classical": "lmcore.estimation.classical",
    "datasets": "lmcore.datasets",
    "gaps": "lmcore.applications.gaps",
    "memory": "lmcore.estimation.memory",
    "autoregression": "lmcore.estimation.autoregression",
    "spr": "lmcore.applications.spr",
    "strategy": "lmcore.applications.backtest",
    "studies": "lmcore.applications.studies",
    "theory": "lmcore.applications.theory",
}

__all__ = sorted(_OBJECTS | _MODULES)


def __getattr__(name: str) -> Any:
    if name in _OBJECTS:
        return getattr(import_module(_OBJECTS[name]), name)
    if name in _MODULES:
        return import_module(_MODULES[name])
    raise AttributeError(f"module 'lmcore' has no attribute {name!r}")
