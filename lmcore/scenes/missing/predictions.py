"""One-step predictions, their residuals, and the jumps in their error."""

from collections.abc import Iterator

import pandas as pd

from lmcore.gaps.forecasts import one_step_errors
from lmcore.gaps.patterns import gap_table
from lmcore.plots.figures import gaps as figures
from lmcore.scenes.kit import fit_text
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Download,
    Parts,
    Row,
    chart_code,
    with_unit,
)
from lmcore.scenes.kit.text import plain
from lmcore.scenes.missing import nile
from lmcore.scenes.missing.case import (
    EVERY_ROW,
    Case,
    Data,
    detail_hint,
    open_case,
    value_axis,
)

_MARGIN = 10  # time points shown either side of a gap in a close-up


def scene(ask: Controls, data: Data, rows: slice = EVERY_ROW) -> Parts:
    case = yield from open_case(ask, data)
    table = ask.compute("Filtering…", one_step_errors, case.fit, case.series)
    shown = table.iloc[rows]
    figure = figures.predictions(shown, value_axis(case, rows), case.fit)
    caption = "The root mean square prediction error (RMSPE) climbs in each gap, then drops to σ."
    if case.asked.shocks == "volatile":
        caption += " Here σ itself moves, and rises after large errors."
    if case.subject.spec.transform:
        caption += f" Residuals and RMSPE are of the {case.subject.spec.transform.name}."
    title = plain(case.data.title) + nile.figures(case, "2 and 3")
    yield Chart(figure, title, caption, hint=detail_hint(shown["value"]), zoom=True)

    if close_ups := list(_close_ups(case, table)):
        yield Row(close_ups)
    yield fit_text.equation_of(case.fit, case.asked.transform)
    scaled = {name: f"{name} ({case.scale_unit})" for name in ("se", "residual")}
    labelled = with_unit(table, case.unit, "se_percent", *scaled).rename(columns=scaled)
    yield Download(labelled, "one-step", "Download the predictions")
    yield Code(
        case.code,
        "table = lmcore.gaps.one_step_errors(fit, gappy)",
        "print(table)",
        chart_code("curves(table[['mean', 'value', 'lower', 'upper']])"),
    )


def _close_ups(case: Case, table: pd.DataFrame) -> Iterator[Chart]:
    runs = gap_table(case.series)
    runs = runs[runs["start"] > 0]  # a gap at the start only delays the series
    if runs.empty:
        return
    stops = runs["start"] + runs["length"]
    before = runs["start"] - stops.shift(fill_value=0)
    after = runs["start"].shift(-1, fill_value=len(table)) - stops
    runs["clearance"] = before.clip(upper=after)
    shortest = runs.sort_values(["length", "clearance"], ascending=[True, False]).index[0]
    longest = runs["length"].idxmax()
    picks = {shortest: "A shortest gap"} | {longest: "The longest gap"}
    papers = nile.figure_4_windows(case)
    for k, (row, name) in enumerate(picks.items()):
        around = table.iloc[max(runs["start"][row] - _MARGIN, 0) : stops[row] + _MARGIN]
        window = table.loc[papers[k]] if papers else around
        peak = table["se"].iloc[: stops[row] + 1].iloc[-1] / case.fit.params["sigma"]
        caption = f"{runs['length'][row]:,} missing: the RMSPE reaches {peak:.2f} times σ."
        figure = figures.prediction_error(window, case.fit, dots=len(window) < 100)
        yield Chart(figure, name + nile.figures(case, "4"), caption)
