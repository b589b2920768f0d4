"""What a report says. Its wording and layout are in `report.html`, which escapes every value."""

from collections.abc import Iterable, Sequence
from functools import cache
from importlib import resources
from typing import Any

import jinja2
import numpy as np
import pandas as pd
from markupsafe import Markup

from lmcore.base.errors import InputError
from lmcore.base.html_tables import table_html
from lmcore.plots import of_fits
from lmcore.plots.arguments import horizon, name_of
from lmcore.plots.figures.explanations import KEY
from lmcore.plots.report.script import is_reproduced, script
from lmcore.plots.report.svg import as_svg, converter
from lmcore.reading.decisions import Decision
from lmcore.results import summary
from lmcore.results.fit import Fit, internals
from lmcore.results.predictions import horizon_caveats
from lmcore.terms.regressor_table import Regressors, future_regressors
from lmcore.timeline.series import future_index, time_label

_TITLES = {
    "estimate": "Estimate",
    "median": "Median",
    "mean": "Mean",
    "std_err": "Standard error",
    "se": "Standard error",
    "model": "Model",
    "start": "From",
    "end": "To",
    "size": "Size",
    "p_value": "p-value",
    "transform": "Transform",
    "behind": "Score behind the best",
    "weight": "Weight in the forecast",
    "lower": "Lower 95%",
    "upper": "Upper 95%",
}
_ROWS_PRINTED, _FIRST_ROWS, _CANDIDATES = 24, 12, 8


def report(
    fit: Fit,
    steps: int | None,
    exog: Regressors | None,
    reading: Iterable[Decision | str],
    code: str | Sequence[str] | None,
    title: str = "",
) -> str:
    converter()  # before any work
    steps, future = horizon(fit, steps, exog), None
    if steps and fit.exog is not None:
        times = future_index(fit.series.index, steps)
        names = list(fit.exog.columns)
        future = future_regressors(exog, times, names)[names]
    decisions = [reading] if isinstance(reading, str | Decision) else reading
    model, data = summary.heading(internals(fit))
    return _template().render(
        fit=fit,
        name=title or name_of(fit.series, "An unnamed series"),
        model=model,
        data=data,
        reading=[each if isinstance(each, Decision) else Decision("", each) for each in decisions],
        terms=fit.spec.words(fit.diff),
        candidates=None if fit.search is None else _candidates(fit.search),
        explanations=_explanations(fit, steps, exog),
        events=_events(fit) if fit.spec.events else None,
        estimates=_table(fit.table().rename_axis("Parameter")),
        caveat=summary.interval_caveat(internals(fit)),
        overview=as_svg(of_fits.forecast(fit, steps, exog=exog), "overview"),
        forecast=_forecast(fit, steps, exog) if steps else None,
        components=as_svg(of_fits.components(fit), "components"),
        checks=_checks(fit),
        script=script(fit, steps, future, code),
        reproduced=is_reproduced(fit),
    )


def _candidates(search: pd.DataFrame) -> Markup:
    sound = search[search["ruled_out"] == ""]
    leading = sound[(sound["weight"] > 0) | (np.arange(len(sound)) < _CANDIDATES)]
    return _table(leading[["transform", "d", "behind", "weight"]].rename_axis("Model"))


def _explanations(fit: Fit, steps: int, exog: Regressors | None) -> dict[str, Any] | None:
    if (table := fit.explanations) is None:
        return None
    table = table.assign(
        d=table["d"].map("{:z.2f}".format), behind=table["behind"].map("{:.1f}".format)
    )
    return {
        "chart": as_svg(of_fits.explanations(fit, steps, exog=exog), "explanations"),
        "key": KEY,
        "table": _table(table.set_index("explanation").rename_axis("Explanation")),
    }


def _events(fit: Fit) -> Markup:
    table = fit.events.set_index("kind").rename_axis("Event")
    return _table(table.assign(**{end: table[end].map(time_label) for end in ("start", "end")}))


def _forecast(fit: Fit, steps: int, exog: Regressors | None) -> dict[str, Any]:
    predicted, fitted = fit.forecast_distribution(steps, exog=exog), internals(fit)
    table = predicted.table()
    shown = table.filter(["median", "mean", "se", "lower", "upper"])
    shown.index = pd.Index([time_label(time) for time in table.index], name="Time")
    later = np.linspace(_FIRST_ROWS, steps, _ROWS_PRINTED - _FIRST_ROWS + 1).round().astype(int)
    long = steps > _ROWS_PRINTED
    recent, close_up = max(3 * steps, 60), None
    if len(fit.series) > 4 * recent:  # beside all the data the fan is a sliver
        close_up = as_svg(of_fits.forecast(fit, steps, exog=exog, history=recent), "close-up")
    return {
        "steps": steps,
        "remarks": [*horizon_caveats(fitted, steps), *predicted.remarks()],
        "skewed": "median" in table and not np.allclose(table["median"], table["mean"]),
        "close_up": close_up,
        "table": _table(shown.iloc[np.union1d(range(_FIRST_ROWS), later - 1)] if long else shown),
        "whole": _table(shown) if long else None,
    }


def _checks(fit: Fit) -> dict[str, Any]:
    lags = summary.lags_to_test(internals(fit))
    try:
        test, chart = fit.ljung_box(lags), of_fits.residuals(fit, lags)
    except InputError as reason:
        return {"refusal": str(reason)}
    predicted = fit.one_step()[fit.residuals.notna()]
    seen = fit.series.loc[predicted.index]
    beyond = (~seen.between(predicted["lower"], predicted["upper"])).mean()
    return {"lags": lags, "test": test, "beyond": beyond, "chart": as_svg(chart, "checks")}


def _table(frame: pd.DataFrame) -> Markup:
    return Markup(table_html(frame, _TITLES))


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    page = resources.files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    return environment.from_string(page)
