"""The series with its predictions and forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.plots.drawing import Axis, Figure, Stack, marks
from lmcore.plots.figures import events
from lmcore.plots.figures import forecast as figures
from lmcore.results.fit import Fit, internals
from lmcore.results.predictions import horizon_caveats
from lmcore.scenes.forecast import horizon, levels, what_if
from lmcore.scenes.kit import fit_text
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Caption,
    Chart,
    Code,
    Download,
    Notice,
    Parts,
    Table,
    Text,
    chart_code,
    with_unit,
)
from lmcore.scenes.kit.text import plain
from lmcore.timeline.series import time_label

_HEIGHT = 270  # leaves the first screen room for the account of a file and for warnings
_SCALE_HEIGHT = 80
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
    menu: tuple[str, ...] = ()  # what a click on the chart offers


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
    chosen = levels.choose(ask)
    widest = chosen[-1]
    explanation = "Their errors go together, so its interval is wider than each step suggests."
    with_total = ask.toggle("total", "Sum of the forecasts", help=explanation)

    try:
        changed, refusal = change() if change else None, None
    except InputError as error:  # the fit's own forecast is still drawn
        changed, refusal = None, error
    future = horizon.future_regressors(fitted, subject.regressors, steps)
    bands, remarks = ask.compute("Forecasting…", forecast_bands, fitted, steps, future.exog, chosen)
    other = (
        changed.forecast_distribution(steps, exog=future.exog).table(widest) if changed else None
    )
    one_step = ask.compute("Predicting…", fitted.one_step)
    drawn = marks.centre(one_step).iloc[-len(history) :] if with_one_step else None
    figure = figures.fan_chart(
        history, bands, subject.unit, one_step=drawn, level=widest, what_if=other, marked=fitted
    )
    scale = events.moving_scale(fitted, history.index, _SCALE_HEIGHT)
    y_axis = Axis(subject.unit, log=True) if log_axis else figure.y
    figure = Figure(figure.x, y_axis, figure.layers, height=_HEIGHT - _SCALE_HEIGHT * len(scale))

    table = bands[widest]
    caption = what_if.likelihood_lost(fitted, changed) if changed else ""
    hint = (
        ""
        if change
        else "Switch on *What if* to set d, φ and θ by hand and watch the forecast change."
    )
    hint = "Click the chart to add a shift or an outlier. " * bool(subject.menu) + hint
    part = f": the last {len(history):,} time points" * (len(history) < len(fitted.series))
    sentence = f"Forecast for {time_label(table.index[-1])}: {levels.last_forecast(table, widest)}."
    if other is not None:  # on a line of its own, whose length changes in a drag
        yield Text(f"{sentence} What if: {levels.last_forecast(other, widest)}.")
    title, caption = plain(subject.title) + part, f"{caption} {future.remark}".strip()
    if with_total:
        total = ask.compute("Summing…", levels.total, fitted, steps, future.exog, widest)
        yield Text(levels.total_sentence(total, table, widest))
    result, stack = sentence * (other is None), Stack(figure, *scale)
    yield Chart(stack, title, caption, hint=hint, zoom=True, result=result, menu=subject.menu)
    yield fit_text.equation_of(changed or fitted, fitted.spec.transform)
    if remarks:
        yield Notice(plain(" ".join(remarks)))
    if refusal:
        raise refusal

    yield Table(_labelled(bands, subject), "forecast", "%.5g", "Forecast table")
    predictions = _labelled({0.95: one_step}, subject)
    yield Download(predictions, "one-step", "Download one-step predictions")
    yield Code(
        subject.code, future.code, *_code(changed, f"{steps}{future.argument}", chosen, with_total)
    )
    if subject.credit:
        yield Caption(plain(subject.credit))


def forecast_bands(
    fitted: Fit, steps: int, exog: Floats | None, chosen: Sequence[float]
) -> tuple[dict[float, pd.DataFrame], list[str]]:
    """A table for each level of the fan, from one pass of the filter, and any remarks."""
    distribution = fitted.forecast_distribution(steps, exog=exog)
    remarks = [*horizon_caveats(internals(fitted), steps), *distribution.remarks()]
    return {level: distribution.table(level) for level in chosen}, remarks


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


def _labelled(bands: dict[float, pd.DataFrame], subject: Subject) -> pd.DataFrame:
    table, is_skewed = bands[max(bands)], subject.fit.spec.transform.power is not None
    columns = {"Median forecast": table["median"]} if is_skewed else {"Forecast": table["mean"]}
    for level in sorted(bands, reverse=True):
        columns |= {
            f"{end.title()} {100 * level:g}%": bands[level][end] for end in ("lower", "upper")
        }
    columns |= ({"Mean": table["mean"]} if is_skewed else {}) | {"Standard error": table["se"]}
    return with_unit(pd.DataFrame(columns), subject.unit)


def _code(changed: Fit | None, arguments: str, chosen: list[float], with_total: bool) -> list[str]:
    lines = ["print(fit.summary())", f"print(fit.forecast({arguments}, level={chosen}))"]
    if with_total:
        lines.append(f"print(fit.forecast_total({arguments}, level={chosen[-1]}))")
    if changed:
        lines += [
            what_if.code(changed),
            f"print(changed.forecast({arguments}, level={chosen[-1]}))",
        ]
        lines.append("print(fit.loglike - changed.loglike)")
    arguments += f", levels={chosen}" * (tuple(chosen) != figures.LEVELS)
    return [*lines, chart_code(f"forecast({'changed' if changed else 'fit'}, {arguments})")]
