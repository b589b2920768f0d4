"""Fitted values, and forecasts for a path of z that the visitor gives."""

import re

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.plots.figures import spr as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Download,
    Parts,
    Table,
    chart_code,
    with_unit,
)
from lmcore.scenes.spr.analysis import choose_analysis
from lmcore.scenes.spr.sources import Source

_HISTORY = 150
_COLUMNS = {"mean": "Forecast", "total_se": "Standard error", "lower": "Lower 95%"}
_COLUMNS |= {"upper": "Upper 95%"}


def scene(ask: Controls, given: Source | None = None) -> Parts:
    analysis = choose_analysis(ask, given)
    yield analysis.lead
    source = analysis.source
    z = _choose_path(ask, source)
    exog = _future_inputs(source, len(z))
    fitted = ask.compute("Smoothing…", analysis.fit.fitted)
    forecast = ask.compute("Forecasting…", analysis.fit.forecast, z, exog=exog)

    y, recent = source.y.iloc[-_HISTORY:], fitted.iloc[-_HISTORY:]
    figure = figures.forecast(y, recent, forecast, source.y_name)
    caption = "The further the future z is from zero, the wider the band."
    if exog is not None and source.truth is None:
        caption += " The known inputs stay at their last values."
    yield Chart(
        figure,
        f"The last {len(y)} time points, and y for the given z",
        caption,
        hint="Change z in the sidebar.",
    )

    table = forecast[list(_COLUMNS)].rename(columns=_COLUMNS).rename_axis(figure.x.title)
    table, fitted = (with_unit(frame, source.y_name) for frame in (table, fitted))
    table.insert(0, "Given z", z)
    yield Table(table, "forecast")
    yield Download(fitted, "fitted", "Download all fitted values as CSV")
    inputs = "" if exog is None else f", exog={exog.to_numpy().tolist()}"
    yield Code(
        analysis.code,
        "print(fit.fitted())",
        f"forecast = fit.forecast({z}{inputs})",
        "print(forecast)",
        chart_code("curves(forecast[['mean', 'lower', 'upper']])"),
    )


def _choose_path(ask: Controls, source: Source) -> list[float]:
    last = float(source.z.dropna().iloc[-1])
    steps = ask.slider("horizon", "Horizon", 1, 120, 24, help="Time points to forecast.")
    typed = ask.text(
        "future_z",
        "Future z",
        help="One value, or several separated by commas; the last is held to the horizon. "
        "Left empty, z stays where it ended.",
        placeholder=f"{last:.4g}",
    )
    words = [word for word in re.split(r"[,;\s]+", typed) if word]
    try:
        path = [float(word) for word in words] or [last]
    except ValueError:
        raise InputError("The future z must be numbers separated by commas: 2, 2.5, 3.") from None
    return path + path[-1:] * (steps - len(path))


def _future_inputs(source: Source, steps: int) -> pd.DataFrame | None:
    if source.exog is None:
        return None
    held = source.exog.iloc[[-1] * steps].reset_index(drop=True)
    return held.add(np.arange(1, steps + 1), axis=0) if source.truth else held  # time goes on
