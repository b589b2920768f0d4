"""Estimates with the gaps handled exactly, beside the complete data and the usual shortcuts."""

import pandas as pd

from lmcore.gaps.estimates import compare_shortcuts
from lmcore.plots import palette
from lmcore.plots.figures import estimates as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Parts,
    Text,
    chart_code,
)
from lmcore.scenes.missing.case import (
    Case,
    Data,
    nothing_missing,
    open_case,
)
from lmcore.scenes.missing.fits import comparison_of, run_fits, table_of

_SHORTCUTS = {
    "drop": "Drop the rows",
    "mean": "Fill with the mean",
    "carry_forward": "Carry forward",
    "interpolate": "Interpolate",
}
_EXACT = "Gaps handled exactly"


def scene(ask: Controls, data: Data) -> Parts:
    case = yield from open_case(ask, data)
    if not case.series.hasnans:
        yield nothing_missing("every method agrees")
        return
    of = yield from comparison_of(case)
    table = run_fits(
        ask, case, "Fit each way", compare_shortcuts, of.series, complete=of.complete, **of.options
    )
    if table is None:
        return
    labels = {"complete": case.complete_label, "exact": _EXACT} | _SHORTCUTS
    table = table.rename(index=labels).rename_axis("Treatment")

    groups = {
        (case.complete_label, case.complete_colour): table[table.index == case.complete_label],
        ("Exact", palette.LONG_MEMORY): table.loc[[_EXACT]],
        ("Shortcuts", palette.TRUNCATED): table.loc[list(_SHORTCUTS.values())],
    }
    true_d = None if case.asked.transform else data.true_d
    figure = figures.d_of_fits(
        groups, list(table.index), reference=table["d"][_EXACT], true_d=true_d
    )
    hint = (
        "Raise the share missing. Lines and repeats are smoother than data and push d up; the mean "
        "in scattered gaps pulls it down. Filling also counts made-up values as evidence."
    )
    if case.asked.seasons:
        hint += " Dropping rows also puts the season out of step."
    yield Text(_reading(case, table["d"]))
    yield Chart(figure, "Estimates of d, with 95% intervals", "", hint=hint)
    yield from table_of(table, "estimates", case.scale_unit)
    complete = "" if case.complete is None else ", complete=y"
    yield Code(
        of.code,
        f"fits = lmcore.gaps.compare_shortcuts(gappy{complete}{of.arguments})",
        "print(fits)",
        chart_code("memory(fits)"),
    )


def _reading(case: Case, d: pd.Series) -> str:
    shifts = (d[list(_SHORTCUTS.values())] - d[_EXACT]).dropna()
    sentence = f"With the gaps handled exactly, d = **{d[_EXACT]:.3f}**."
    if case.complete is not None:
        sentence += f" {case.complete_label}: **{d[case.complete_label]:.3f}**."
    if not shifts.empty:
        worst = shifts.abs().idxmax()
        sentence += f" *{worst}* is the furthest shortcut, at **{d[worst]:.3f}**."
    return sentence
