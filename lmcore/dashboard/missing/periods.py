"""Estimates by sub-period."""

from typing import Any

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, controls, layout
from lmcore.dashboard.missing import nile
from lmcore.dashboard.missing.case import Case
from lmcore.dashboard.missing.fits import comparison_of, run_fits, show_fits
from lmcore.gaps.estimates import by_period
from lmcore.plots import palette
from lmcore.plots.figures import estimates as figures
from lmcore.timeline.series import time_label


def show(case: Case) -> None:
    split = _choose_split(case.series.index)
    of = comparison_of(case)
    tables = run_fits(
        case, "Fit each period", _by_period, of.series, of.complete, split | of.options
    )
    if tables is None:
        return
    table, before = tables
    arguments = "".join(f", {name}={value!r}" for name, value in split.items()) + of.arguments
    code = [of.code, f"fits = lmcore.gaps.by_period(gappy{arguments})", "print(fits)"]
    if of.complete is not None:
        code.append(f"print(lmcore.gaps.by_period(y{arguments}))")
    _show_chart(case, table, before)
    minor = table.filter(regex=r"^(observed|mean|mean_se|sigma_se|(cos|sin)\d.*)$").columns
    show_fits(table.drop(columns=minor).rename_axis("Period"), "periods", case.scale_unit)
    nile.show_printed_table(case)
    nile.offer_long_record(case)
    layout.show_code(*code, charts.code("memory(fits)"))


def _by_period(
    series: pd.Series, complete: pd.Series | None, options: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """With the gaps, and before them: no rows if none were added."""
    table = by_period(series, **options)
    return table, table.iloc[:0] if complete is None else by_period(complete, **options)


def _choose_split(index: pd.Index) -> dict[str, object]:
    controls.reset_when(str(index[0]), "starts")
    with st.sidebar:
        typed = controls.text(
            "starts",
            "New periods start at",
            help="Times separated by commas. Leave it empty for periods of equal length.",
            placeholder=f"such as {time_label(index[len(index) // 2])}",
        )
        if starts := [word.strip() for word in typed.split(",") if word.strip()]:
            return {"starts": starts}
        explanation = "The series is cut into this many parts of equal length."
        return {"parts": controls.slider("parts", "Periods", 2, 10, 2, help=explanation)}


def _show_chart(case: Case, table: pd.DataFrame, before: pd.DataFrame) -> None:
    before = before.rename(lambda period: f"{period}, {case.complete_label.lower()}")
    paired = pd.concat([table.reset_index(), before.reset_index()]).sort_index(kind="stable")
    groups = {
        ("Gaps handled exactly", palette.LONG_MEMORY): table,
        (case.complete_label, case.complete_colour): before,
    }
    figure = figures.d_of_fits(groups, list(paired["period"]))
    caption = (
        f"**d runs from {_extent(table)}**"
        + ("" if before.empty else f" ({case.complete_label.lower()}: {_extent(before)})")
        + ". Intervals far apart suggest that one model does not suit the whole series."
    )
    charts.show(figure, "Estimates of d by period, with 95% intervals", caption)


def _extent(fits: pd.DataFrame) -> str:
    return f"{fits['d'].min():.3f} to {fits['d'].max():.3f}"
