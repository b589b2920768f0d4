"""Gaps filled from both sides, scored where the truth is known, and the filled series."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, controls, layout, modelling, work
from lmcore.dashboard.kit.text import plain
from lmcore.dashboard.missing.case import Case, choose_window, detail_hint, value_axis
from lmcore.gaps.imputation import filled_series, imputation_scores
from lmcore.gaps.patterns import gap_table
from lmcore.gaps.shortcuts import shortcut
from lmcore.plots.drawing import Figure
from lmcore.plots.figures import gaps as figures
from lmcore.results.fit import fit_spec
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


def show(case: Case) -> None:
    if not case.series.hasnans:
        layout.wait_for(
            "Nothing is missing, so there is nothing to fill. Choose *Gaps* to add some."
        )
    with st.sidebar:
        explanation = "Draw linear interpolation and the last value carried forward as well."
        rivals = controls.toggle("rivals", "Draw the simple fills", help=explanation)
    filled = work.compute("Imputing…", filled_series, case.model, case.series)
    rows = choose_window(case)
    _show_longest_gap(case, filled, rows, rivals)
    _show_chart(case, filled, rows, rivals)
    code = [case.code, "filled = lmcore.gaps.filled_series(fit, gappy)", "print(filled)"]
    if case.truth is None:
        st.caption("The missing values are unknown. To score the fills, add gaps of your own.")
    else:
        _show_scores(case, case.truth)
        code.append("print(lmcore.gaps.imputation_scores(fit, gappy, y))")
    layout.show_code(*code, *_offer_filled(case, filled), charts.code("forecast(fit, 0)"))


def _show_chart(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> None:
    caption = "Each gap is filled from both sides, so its interval is widest in the middle."
    title = f"{plain(case.selection.title)}, filled in"
    figure = _figure(case, filled, rows, rivals)
    charts.show(figure, title, caption + detail_hint(case.series.iloc[rows]), zoom=True)


def _show_longest_gap(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> None:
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
    charts.show(_figure(case, filled, around, rivals), "The longest gap, up close", caption)


def _figure(case: Case, filled: pd.DataFrame, rows: slice, rivals: bool) -> Figure:
    truth = None if case.truth is None else case.truth.iloc[rows]
    simple = {_METHODS[name]: shortcut(case.series, name).iloc[rows] for name in _RIVALS if rivals}
    return figures.imputation(filled.iloc[rows], value_axis(case, rows), truth, simple)


def _show_scores(case: Case, truth: pd.Series) -> None:
    scores = work.compute("Scoring…", imputation_scores, case.model, case.series, truth)
    own, line = scores.loc["model"], scores.loc["interpolate"]
    st.markdown(
        f"**On the {own['count']:,.0f} removed, the model's error is {own['rmse']:.4g}, against "
        f"{line['rmse']:.4g} for a straight line. Its 95% intervals hold {own['coverage']:.0%}.**"
    )
    table = scores.assign(coverage=100 * scores["coverage"])[list(_SCORES)]
    table = table.rename(index=_METHODS, columns=_SCORES).rename_axis("Fill")
    layout.show_table(layout.with_unit(table, case.unit, _SCORES["coverage"]), "scores")
    st.caption(
        "RMSE is the root mean square error, MAE the mean absolute error. The simple fills have no "
        "intervals of their own, so they get those of a random walk, for which they are the best."
    )


def _offer_filled(case: Case, filled: pd.DataFrame) -> list[str]:
    """Returns the code for any further download."""
    selection, code = case.selection, []
    labelled = layout.with_unit(filled, case.unit, "imputed")
    layout.download_table(labelled, "filled", "Download the filled series")
    # A removed change leaves no level unknown, so only the levels' own gaps are filled.
    if case.asked.transform.differenced and selection.series.hasnans:
        with layout.refusals():
            table = work.compute("Imputing…", _levels, case.asked, selection.series, selection.exog)
            label = f"Download it in the original units ({plain(selection.source.unit)})"
            table = layout.with_unit(table, selection.source.unit, "imputed")
            layout.download_table(table, "filled-original", label)
            call = modelling.fit_call(case.asked, "original", selection.exog)
            code += ["exog = exog.reindex(original.index)"] * (selection.exog is not None)
            code.append(f"levels = lmcore.gaps.filled_series({call}, original)")
    st.caption("Every value comes with its standard error, 95% interval and the flag *imputed*.")
    return code


def _levels(spec: Spec, y: pd.Series, exog: pd.DataFrame | None) -> pd.DataFrame:
    return filled_series(fit_spec(spec, y, exog), y)
