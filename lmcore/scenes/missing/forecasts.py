"""How much the gaps change the forecasts."""

import pandas as pd

from lmcore.gaps.forecasts import forecast_changes, one_step_errors
from lmcore.plots.figures import gaps as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Download,
    Parts,
    Text,
    chart_code,
    with_unit,
)
from lmcore.scenes.missing.case import (
    EVERY_ROW,
    Case,
    Data,
    estimate,
    nothing_missing,
    open_case,
)

_MEASURES = {"percent": "Percent", "in_se": "Standard errors"}


def scene(ask: Controls, data: Data, rows: slice = EVERY_ROW) -> Parts:
    case = yield from open_case(ask, data)
    if case.complete is not None:
        yield from _changes(ask, case, case.complete, rows)
    elif case.series.hasnans:
        yield from _cost(ask, case, rows)
    else:
        yield nothing_missing("no forecast changes")


def _changes(ask: Controls, case: Case, complete: pd.Series, rows: slice) -> Parts:
    logs = case.asked.transform.kind == "log_return"
    near_zero = not logs and complete.min() < 0 < complete.max()
    measure = ask.choice(
        "measure",
        "Measure changes in",
        _MEASURES,
        "in_se" if near_zero else "percent",
        help="A percentage of a prediction near zero means little; standard errors always do.",
        style="buttons",
    )
    steps = ask.slider("horizon", "Forecast horizon", 1, 200, 30, help="Steps past the end.")
    spec, exog = case.subject.spec, case.subject.exog
    reference = ask.compute("Fitting…", estimate, spec, complete, exog)
    held = None if exog is None else exog.ffill().to_numpy()[[-1] * steps]
    options = {"complete_model": reference, "steps": steps}
    options |= {"logs": logs, "exog": held}
    table = ask.compute("Filtering…", forecast_changes, case.fit, case.series, complete, **options)

    change, unit = table[measure].iloc[:-steps], "%" if measure == "percent" else " standard errors"
    typical, largest = change.abs().median(), change.abs().max()
    yield Text(
        f"The gaps change a one-step prediction by a median of **{typical:.2g}{unit}**, and by at "
        f"most **{largest:.3g}{unit}**."
    )
    of_level = " of the predicted level" * (logs and measure == "percent")
    figure = figures.prediction_change(
        case.series.iloc[rows], change.iloc[rows], unit.strip() + of_level
    )
    caption = (
        "Large in and just after a gap. What is left elsewhere comes from the changed estimates."
    )
    if near_zero and measure == "percent":
        caption = "This series crosses zero, where a percentage explodes: try *Standard errors*."
    yield Chart(figure, "Change in the one-step predictions", caption, zoom=True)
    yield _future(case, table.iloc[-steps:], measure, unit)
    labelled = with_unit(table, case.unit, "future", *_MEASURES)
    yield Download(labelled, "forecast-changes")
    future = f", exog=exog.ffill().to_numpy()[[-1] * {steps}]" * (exog is not None)
    yield Code(
        case.code,
        "reference = fit.refit(y, fit.exog)",
        "changes = lmcore.gaps.forecast_changes(",
        f"    fit, gappy, y, complete_model=reference, steps={steps}, logs={logs}{future}\n)",
        "print(changes)",
        chart_code(f"curves(changes[{measure!r}])"),
    )


def _future(case: Case, future: pd.DataFrame, measure: str, unit: str) -> Chart:
    complete = case.complete_label, case.complete_colour
    figure = figures.forecast_change(future, case.unit, *complete)
    caption = (
        f"They differ by at most {future[measure].abs().max():.2g}{unit}. Move a gap to the end "
        "of the series to part them further."
    )
    return Chart(figure, "Forecasts past the end", caption)


def _cost(ask: Controls, case: Case, rows: slice) -> Parts:
    rise = ask.compute("Filtering…", one_step_errors, case.fit, case.series)["se_percent"]
    yield Text(
        "The missing values are unknown, and so is the change in each forecast: add gaps of your "
        f"own to see it. The loss of precision is known: **{rise.mean():.2g}%** on average, and "
        f"**{rise.max():.3g}%** at worst."
    )
    figure = figures.precision_lost(case.series.iloc[rows], rise.iloc[rows])
    caption = "The root mean square error of each prediction, against that with nothing missing."
    yield Chart(figure, "What the gaps cost each one-step prediction", caption, zoom=True)
    yield Code(
        case.code,
        "rise = lmcore.gaps.one_step_errors(fit, gappy)['se_percent']",
        "print(rise)",
        chart_code("curves(rise)"),
    )
