"""The scenes by name, for a notebook or a lesson, and what each makes of the data it is given."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from lmcore import datasets
from lmcore.base.errors import InputError
from lmcore.results.fit import Fit
from lmcore.results.fitting import fit
from lmcore.scenes.forecast import fan
from lmcore.scenes.kit.scene import Draw
from lmcore.scenes.missing import estimates, forecasts, imputation, periods, predictions
from lmcore.scenes.missing.case import Data
from lmcore.scenes.spr import forecast, overview, residuals
from lmcore.scenes.theory import decay, impostors, prediction, theorems, truncation
from lmcore.timeline.series import as_series


class Entry(NamedTuple):
    draw: Draw
    subject: Callable[[Any], tuple[Any, ...]]  # from `view`'s `data`
    slider: str  # the one that it has unless others are chosen


def _simulated(data: object) -> tuple[()]:
    if data is not None:
        raise InputError("This view draws from a model that its controls set, and takes no data.")
    return ()


def _fitted(data: Any) -> tuple[Fit, str, str]:
    """With its title and unit. Restricted likelihood has intervals that allow for estimation."""
    if data is None or isinstance(data, str):
        info = datasets.info(name := data or "nile")
        fitted = fit(datasets.load(name), transform=info.transform, method="reml")
        return fitted, info.title, info.unit
    fitted = data if isinstance(data, Fit) else fit(as_series(data), method="reml")
    name = fitted.series.name
    return fitted, "Series" if name is None else str(name), "Value" if name is None else str(name)


def _to_forecast(data: Any) -> tuple[fan.Subject]:
    fitted, title, unit = _fitted(data)
    return (fan.Subject(fitted, title, unit, fitted.exog),)


def _to_make_gaps_in(data: Any) -> tuple[Data]:
    fitted, title, unit = _fitted(data)
    return (Data(fitted.series, fitted.spec, title, unit, fitted.exog),)


SCENES = {
    "prediction": Entry(prediction.scene, _simulated, "d"),
    "correlation": Entry(decay.correlation, _simulated, "d"),
    "weights": Entry(decay.weights, _simulated, "d"),
    "impostors": Entry(impostors.scene, _simulated, "shift"),
    "gap_growth": Entry(theorems.growth, _simulated, "d"),
    "gap_rates": Entry(theorems.rates, _simulated, "d"),
    "start_up": Entry(theorems.start_up, _simulated, "d"),
    "one_missing": Entry(theorems.single_value, _simulated, "theta"),
    "truncation": Entry(truncation.scene, _simulated, "m"),
    "forecast": Entry(fan.scene, _to_forecast, "horizon"),
    "gap_predictions": Entry(predictions.scene, _to_make_gaps_in, "gap_percent"),
    "gap_filling": Entry(imputation.scene, _to_make_gaps_in, "gap_percent"),
    "gap_shortcuts": Entry(estimates.scene, _to_make_gaps_in, "gap_percent"),
    "gap_forecasts": Entry(forecasts.scene, _to_make_gaps_in, "gap_percent"),
    "gap_periods": Entry(periods.scene, _to_make_gaps_in, "gap_percent"),
    "spr": Entry(overview.scene, _simulated, "d"),
    "spr_residuals": Entry(residuals.scene, _simulated, "d"),
    "spr_forecast": Entry(forecast.scene, _simulated, "d"),
}


def entry(name: str) -> Entry:
    if not isinstance(name, str) or name not in SCENES:
        raise InputError(f"There is no view called {name!r}. Choose from: {', '.join(SCENES)}.")
    return SCENES[name]
