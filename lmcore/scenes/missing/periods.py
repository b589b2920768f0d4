"""Estimates by sub-period."""

from typing import Any

import pandas as pd

from lmcore.gaps.estimates import by_period
from lmcore.plots import palette
from lmcore.plots.figures import estimates as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Parts,
    chart_code,
)
from lmcore.scenes.missing import nile
from lmcore.scenes.missing.case import (
    Case,
    Data,
    open_case,
)
from lmcore.scenes.missing.fits import comparison_of, run_fits, table_of
from lmcore.timeline.series import time_label


def scene(ask: Controls, data: Data) -> Parts:
    case = yield from open_case(ask, data)
    split = _choose_split(ask, case.series.index)
    of = yield from comparison_of(case)
    tables = run_fits(
        ask, case, "Fit each period", _by_period, of.series, of.complete, split | of.options
    )
    if tables is None:
        return
    table, before = tables
    arguments = "".join(f", {name}={value!r}" for name, value in split.items()) + of.arguments
    code = [of.code, f"fits = lmcore.gaps.by_period(gappy{arguments})", "print(fits)"]
    if of.complete is not None:
        code.append(f"print(lmcore.gaps.by_period(y{arguments}))")
    yield _chart(case, table, before)
    minor = table.filter(regex=r"^(observed|mean|mean_se|sigma_se|(cos|sin)\d.*)$").columns
    yield from table_of(table.drop(columns=minor).rename_axis("Period"), "periods", case.scale_unit)
    yield from nile.printed_table(case)
    yield Code(*code, chart_code("memory(fits)"))


def _by_period(
    series: pd.Series, complete: pd.Series | None, options: dict[str, Any]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """With the gaps, and before them: no rows if none were added."""
    table = by_period(series, **options)
    return table, table.iloc[:0] if complete is None else by_period(complete, **options)


def _choose_split(ask: Controls, index: pd.Index) -> dict[str, object]:
    ask.reset_when(str(index[0]), "starts")
    typed = ask.text(
        "starts",
        "New periods start at",
        help="Times separated by commas. Leave it empty for periods of equal length.",
        placeholder=f"such as {time_label(index[len(index) // 2])}",
    )
    if starts := [word.strip() for word in typed.split(",") if word.strip()]:
        return {"starts": starts}
    explanation = "The series is cut into this many parts of equal length."
    return {"parts": ask.slider("parts", "Periods", 2, 10, 2, help=explanation)}


def _chart(case: Case, table: pd.DataFrame, before: pd.DataFrame) -> Chart:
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
    return Chart(figure, "Estimates of d by period, with 95% intervals", caption)


def _extent(fits: pd.DataFrame) -> str:
    return f"{fits['d'].min():.3f} to {fits['d'].max():.3f}"
