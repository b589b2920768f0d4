"""The series with its predictions and forecast."""

from dataclasses import dataclass

import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.plots.figures import forecast as figures
from lmcore.results.fit import Fit
from lmcore.scenes.forecast import horizon, what_if
from lmcore.scenes.kit import fit_text
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Caption,
    Chart,
    Code,
    Download,
    Parts,
    Table,
    Text,
    chart_code,
)
from lmcore.scenes.kit.text import plain, rounded
from lmcore.timeline.series import time_label

_HEIGHT = 270  # leaves the first screen room for the account of a file and for warnings
_CROWDED = 700  # values past which the one-step predictions hide the data
_SPIKE = 10  # a multiple of the median past which, on a straight axis, a peak flattens the rest


@dataclass(frozen=True, eq=False)
class Subject:
    fit: Fit
    title: str  # plain text, as are the unit and the credit
    unit: str
    regressors: pd.DataFrame | None = None  # from the series' first time, perhaps past its last
    code: str = ""  # defines `y` and `fit`
    credit: str = ""


def scene(ask: Controls, subject: Subject) -> Parts:
    fitted = subject.fit
    steps = ask.slider(
        "horizon",
        "Forecast horizon",
        1,
        horizon.LONGEST,
        usual := horizon.usual_steps(fitted),
        help="Steps ahead, in the series' own time.",
    )
    change = what_if.choose(ask, fitted)
    history = _choose_history(ask, fitted.series, horizon.usual_history(fitted, usual))
    if change:  # compared up close, on axes that its sliders seldom move
        history = fitted.series.iloc[-max(3 * steps, 60) :]
    with_one_step = ask.toggle(
        "one_step",
        "One-step predictions",
        len(history) <= _CROWDED and not fitted.spec.seasons,
        help="Draw what the model expected of each value, from those before it.",
    )
    log_axis = not change and _choose_log_axis(ask, fitted, history)

    try:
        changed, refusal = change() if change else None, None
    except InputError as error:  # the fit's own forecast is still drawn
        changed, refusal = None, error
    future = horizon.future_regressors(fitted, subject.regressors, steps)
    bands = ask.compute("Forecasting…", forecast_bands, fitted, steps, future.exog)
    other = changed.forecast(steps, exog=future.exog) if changed else None
    one_step = ask.compute("Predicting…", fitted.one_step)
    drawn = marks.centre(one_step).iloc[-len(history) :] if with_one_step else None
    figure = figures.fan_chart(history, bands, subject.unit, one_step=drawn, what_if=other)
    y_axis = Axis(subject.unit, log=True) if log_axis else figure.y
    figure = Figure(figure.x, y_axis, figure.layers, height=_HEIGHT)

    table = bands[0.95]
    caption = what_if.likelihood_lost(fitted, changed) if changed else ""
    hint = (
        ""
        if change
        else "Switch on *What if* to set d, φ and θ by hand and watch the forecast change."
    )
    part = f": the last {len(history):,} time points" * (len(history) < len(fitted.series))
    sentence = f"Forecast for {time_label(table.index[-1])}: {_last_forecast(table)}."
    if other is not None:  # on a line of its own, whose length changes in a drag
        yield Text(f"{sentence} What if: {_last_forecast(other)}.")
    title, caption = plain(subject.title) + part, f"{caption} {future.remark}".strip()
    yield Chart(figure, title, caption, hint=hint, zoom=True, result=sentence * (other is None))
    yield fit_text.equation_of(changed or fitted, fitted.spec.transform)
    if refusal:
        raise refusal

    yield Table(_labelled(table, subject), "forecast", "%.5g", "Forecast table")
    predictions = _labelled(one_step, subject)
    yield Download(predictions, "one-step", "Download one-step predictions")
    yield Code(subject.code, future.code, *_code(changed, f"{steps}{future.argument}"))
    if subject.credit:
        yield Caption(plain(subject.credit))


def forecast_bands(fitted: Fit, steps: int, exog: Floats | None) -> dict[float, pd.DataFrame]:
    """A table for each level of the fan, from one pass of the filter."""
    distribution = fitted.forecast_distribution(steps, exog=exog)
    return {level: distribution.table(level) for level in figures.LEVELS}


def _choose_history(ask: Controls, series: pd.Series, recent: int) -> pd.Series:
    explanation = "Beside all of a long series the forecast is a sliver. The fit always uses all."
    if recent == len(series) or ask.toggle("whole", "Draw the whole series", help=explanation):
        return series
    return series.iloc[-recent:]


def _choose_log_axis(ask: Controls, fitted: Fit, history: pd.Series) -> bool:
    """Offered where the model keeps its forecast positive."""
    transform = fitted.spec.transform
    if transform.power is None or transform.shift or not history.min() > 0:
        return False
    spiky = transform.power <= 0 and history.max() > _SPIKE * history.median()
    explanation = "Equal ratios take equal heights, so that low values are not flattened."
    return ask.toggle("log_axis", "Logarithmic axis", bool(spiky), help=explanation)


def _last_forecast(table: pd.DataFrame) -> str:
    values = marks.centre(table).iloc[-1], table["lower"].iloc[-1], table["upper"].iloc[-1]
    centre, lower, upper = (rounded(value, values[0] - values[1]) for value in values)
    return f"**{centre}**, with a 95% interval from {lower} to {upper}"


def _labelled(table: pd.DataFrame, subject: Subject) -> pd.DataFrame:
    names = {"lower": "Lower 95%", "upper": "Upper 95%"}
    if subject.fit.spec.transform.power is None:
        names = {"mean": "Forecast"} | names
    else:
        names = {"median": "Median forecast"} | names | {"mean": "Mean"}
    names["se"] = "Standard error"
    return table[list(names)].rename(columns=lambda name: f"{names[name]} ({subject.unit})")


def _code(changed: Fit | None, arguments: str) -> list[str]:
    lines = ["print(fit.summary())", f"print(fit.forecast({arguments}))"]
    if changed:
        lines += [what_if.code(changed), f"print(changed.forecast({arguments}))"]
        lines.append("print(fit.loglike - changed.loglike)")
    return [*lines, chart_code(f"forecast({'changed' if changed else 'fit'}, {arguments})")]
