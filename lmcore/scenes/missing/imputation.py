"""Gaps filled from both sides, scored where the truth is known, and the filled series."""

from collections.abc import Generator

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.gaps.imputation import filled_series, imputation_scores
from lmcore.gaps.patterns import gap_table
from lmcore.gaps.shortcuts import shortcut
from lmcore.plots.drawing import Figure
from lmcore.plots.figures import gaps as figures
from lmcore.results.fit import fit_spec
from lmcore.scenes.kit import fit_text
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Caption,
    Chart,
    Code,
    Download,
    Part,
    Parts,
    Table,
    Text,
    chart_code,
    with_unit,
)
from lmcore.scenes.kit.text import plain
from lmcore.scenes.missing.case import (
    EVERY_ROW,
    Case,
    Data,
    detail_hint,
    nothing_missing,
    open_case,
    value_axis,
)
from lmcore.terms.spec import Spec
from lmcore.timeline.series import time_label

_METHODS = {
    "model": "ARFIMA, from both sides",
    "interpolate": "Linear interpolation",
    "carry_forward": "Last value carried forward",
}
_LEGIBLE = 700  # time points
_RIVALS = ("interpolate", "carry_forward")
_SCORES = {
    "rmse": "RMSE",
    "mae": "MAE",
    "bias": "Mean error",
    "coverage": "In the 95% interval (%)",
    "width": "Interval width",
}


def scene(ask: Controls, data: Data, rows: slice = EVERY_ROW) -> Parts:
    case = yield from open_case(ask, data)
    if not case.series.hasnans:
        yield nothing_missing("there is nothing to fill")
        return
    explanation = "Draw linear interpolation and the last value carried forward as well."
    rivals = ask.toggle("rivals", "Draw the simple fills", help=explanation)
    filled = ask.compute("Imputing…", filled_series, case.fit, case.series)
    yield from _longest_gap(case, filled, rows, rivals)
    yield from _whole(case, filled, rows, rivals)
    code = [case.code, "filled = lmcore.gaps.filled_series(fit, gappy)", "print(filled)"]
    if case.truth is None:
        yield Caption("The missing values are unknown. To score the fills, add gaps of your own.")
    else:
        yield from _scores(ask, case, case.truth)
        code.append("print(lmcore.gaps.imputation_scores(fit, gappy, y))")
    code += yield from _downloads(ask, case, filled)
    yield Code(*code, chart_code("forecast(fit, 0)"))


def _whole(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> Parts:
    caption = "Each gap is filled from both sides, so its interval is widest in the middle."
    title = f"{plain(case.data.title)}, filled in"
    figure = _figure(case, filled, rows, rivals)
    yield Chart(figure, title, caption, hint=detail_hint(case.series.iloc[rows]), zoom=True)


def _longest_gap(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> Parts:
    """Up close, where the series is too long for one chart of it to show a gap."""
    shown = case.series.iloc[rows]
    if len(shown) <= _LEGIBLE or not shown.hasnans:
        return
    runs = gap_table(shown)
    start, length = runs.loc[runs["length"].idxmax(), ["start", "length"]]
    cycle = max((round(season.period) for season in case.asked.seasons), default=0)
    start, margin = rows.start + start, max(2 * length, min(cycle, 8 * length + 24), 10)
    around = slice(max(start - margin, 0), start + length + margin)
    caption = f"{length:,} missing from {time_label(case.series.index[start])}."
    caption += " The fill follows the model's season." * bool(cycle)
    yield Chart(_figure(case, filled, around, rivals), "The longest gap, up close", caption)


def _figure(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> Figure:
    truth = None if case.truth is None else case.truth.iloc[rows]
    simple = {_METHODS[name]: shortcut(case.series, name).iloc[rows] for name in _RIVALS if rivals}
    return figures.imputation(filled.iloc[rows], value_axis(case, rows), truth, simple, case.fit)


def _scores(ask: Controls, case: Case, truth: pd.Series) -> Parts:
    scores = ask.compute("Scoring…", imputation_scores, case.fit, case.series, truth)
    own, line = scores.loc["model"], scores.loc["interpolate"]
    yield Text(
        f"**On the {own['count']:,.0f} removed, the model's error is {own['rmse']:.4g}, against "
        f"{line['rmse']:.4g} for a straight line. Its 95% intervals hold {own['coverage']:.0%}.**"
    )
    table = scores.assign(coverage=100 * scores["coverage"])[list(_SCORES)]
    table = table.rename(index=_METHODS, columns=_SCORES).rename_axis("Fill")
    yield Table(with_unit(table, case.unit, _SCORES["coverage"]), "scores")
    yield Caption(
        "RMSE is the root mean square error, MAE the mean absolute error. The simple fills have no "
        "intervals of their own, so they get those of a random walk, for which they are the best."
    )


def _downloads(ask: Controls, case: Case, filled: pd.DataFrame) -> Generator[Part, None, list[str]]:
    """Returns the code for any further download."""
    data, code = case.data, []
    labelled = with_unit(filled, case.unit, "imputed")
    yield Download(labelled, "filled", "Download the filled series")
    # A removed change leaves no level unknown, so only the levels' own gaps are filled.
    if case.asked.transform.differenced and data.series.hasnans:
        try:
            table = ask.compute("Imputing…", _levels, case.asked, data.series, data.exog)
        except InputError as refusal:
            yield Caption(f"The original units cannot be filled. {plain(refusal)}")
        else:
            label = f"Download it in the original units ({plain(data.unit)})"
            table = with_unit(table, data.unit, "imputed")
            yield Download(table, "filled-original", label)
            call = fit_text.fit_call(case.asked, "original", data.exog)
            code += ["exog = exog.reindex(original.index)"] * (data.exog is not None)
            code.append(f"levels = lmcore.gaps.filled_series({call}, original)")
    yield Caption("Every value comes with its standard error, 95% interval and the flag *imputed*.")
    return code


def _levels(spec: Spec, y: pd.Series, exog: pd.DataFrame | None) -> pd.DataFrame:
    return filled_series(fit_spec(spec, y, exog), y)
