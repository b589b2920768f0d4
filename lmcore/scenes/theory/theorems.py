"""Palma and del Pino's four theorems, each drawn against the computed curve."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from lmcore.model import Arfima
from lmcore.plots.drawing import steady
from lmcore.plots.figures import theorems as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Notice,
    Parts,
    Row,
    Text,
    chart_code,
)
from lmcore.scenes.theory.setup import Setup, choose_setup
from lmcore.theory import theorems

_FAR, _NEAR = 1_000, 13
_FIGURE_1 = (0.1, 0.4, 0.49)
_EXCESS = "MSPE − Var(ε)"
_ONE_MISSING = Text(
    r"One missing value makes the next MSPE jump by $\pi_1^2 \sigma_\varepsilon^2$, where "
    r"$\pi_1 = -(d + \varphi + \theta)$. After $k$ steps the excess is $\pi_k^2$ times the "
    "error variance still left in the missing value."
)


def _gap_length(setup: Setup) -> tuple[int, str]:
    length = setup.longest_gap
    origin = "your longest gap" if length else "as your pattern has no gap"
    return max(length, 1), f"b = {max(length, 1)}, {origin}"


def growth(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    length, wording = _gap_length(setup)
    yield Text(
        r"Inside a gap of $b$ values the MSPE grows as $\sigma_\varepsilon^2 \sum_{j \le k} "
        r"\psi_j^2$. After it, the excess over $\sigma_\varepsilon^2$ is at most "
        rf"$\sigma_y^2\, b^2 \max_{{j \ge k-b}} \pi_j^2$. Here {wording}."
    )
    steps = 2 * length + 60
    table = theorems.gap_bound(setup.model, length, steps)
    caption = (
        "The dots lie on the curve, and the curve stays under the bound, which comes in from above "
        "the chart. Lengthen the gap: the bound loosens like b², but recovery stays quick."
    )
    figure = figures.growth_and_bound(table, length)
    yield Chart(figure, "Growth inside a gap, and the bound after it", caption)
    table_code = f"table = lmcore.theory.gap_bound(model, {length}, {steps})"
    yield Code(
        setup.code, table_code, "print(table)", chart_code("curves(table, title='MSPE', log='y')")
    )


def rates(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    (length, wording), d = _gap_length(setup), setup.model.d
    yield Text(
        r"Inside a gap the MSPE nears $\sigma_y^2$ like $k^{2d-1}$. Afterwards it returns to "
        r"$\sigma_\varepsilon^2$ like $k^{-2d-2}$: information is regained much faster than it "
        "is lost. For an ARMA both rates are exponential."
    )
    y = "Var(y) − MSPE", 1e-6
    note = "The paper writes this rate for MSPE − Var(ε), by mistake."
    left = _rate(setup, "Inside an endless gap", y, 2 * d - 1, note, theorems.rate_inside_gap)
    y = _EXCESS, 1e-10
    note = f"The slope holds once k is well past {wording}."
    right = _rate(setup, "After the gap", y, -2 * d - 2, note, theorems.rate_after_gap, length)
    yield Row([left, right])
    yield Code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.rate_inside_gap(each, {_FAR}))",
        f"    print(lmcore.theory.rate_after_gap(each, {length}, {_FAR}))",
        chart_code(f"curves(lmcore.theory.rate_inside_gap(model, {_FAR}), log='xy')"),
    )


def start_up(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    yield Text(
        r"With only $k$ past values, as at the start of a series, the MSPE exceeds "
        r"$\sigma_\varepsilon^2$ by about $\sigma_\varepsilon^2 d^2 / k$. The rate $1/k$ is the "
        "same for every d other than 0."
    )
    y = _EXCESS, 1e-8
    note = "Move d: the line shifts but keeps its slope. φ and θ change only its beginning."
    yield _rate(setup, "With a finite past", y, -1, note, theorems.rate_at_start, x="Past values k")
    yield Code(
        setup.code,
        "for each in (model, twin):",
        f"    print(lmcore.theory.rate_at_start(each, {_FAR}))",
        chart_code(f"curves(lmcore.theory.rate_at_start(model, {_FAR}), log='xy')"),
    )


def _rate(
    setup: Setup,
    title: str,
    y: tuple[str, float],  # the axis's name and floor
    slope: float,
    note: str,
    rate: Callable[..., pd.DataFrame],
    *arguments: Any,
    x: str = figures.STEPS,
) -> Chart | Notice:
    own, twin = (rate(model, *arguments, _FAR) for model in (setup.model, setup.twin))
    name, floor = y
    if (own["distance"] > floor).sum() < 2:
        words = "This model reaches its limit at once, so there is no rate to draw. Move d."
        return Notice(words, title)
    if not setup.model.d:
        note = "With d = 0 the decay is exponential, and there is no straight line to approach."
    twin_shows = (twin["distance"] > floor).sum() > 1
    if not twin_shows:
        note += " The matching ARMA is at its limit at once, so it does not show."
    figure = figures.rate(
        own,
        slope if setup.model.d else None,
        (setup.twin_label, twin["distance"]) if twin_shows else None,
        x=x,
        y=name,
        limits=(floor, max(10, steady(setup.variance))),
    )
    return Chart(figure, title, note)


def single_value(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    yield _ONE_MISSING
    table = theorems.single_gap(setup.model, _NEAR)
    jump = table["mspe"][1] - 1
    caption = (
        f"**The jump is π₁² = {jump:.4f}.**"
        if jump > 1e-12
        else "**No jump:** d + φ + θ = 0, so the next prediction gives the missing value no "
        "weight. Later ones may."
    )
    hint = "Move θ towards −d − φ and it vanishes." * bool(jump > 1e-12)
    yield Chart(figures.single_gap(table), "After one missing value", caption, hint=hint)
    table_code = f"table = lmcore.theory.single_gap(model, {_NEAR})"
    yield Code(
        setup.code, table_code, "print(table)", chart_code("curves(table[['mspe', 'formula']])")
    )


def figure_1(ask: Controls) -> Parts:
    setup = choose_setup(ask)
    yield setup.lead
    yield _ONE_MISSING
    curves = {d: theorems.single_gap(Arfima(d), _NEAR)["mspe"] for d in _FIGURE_1}
    caption = "The jump is d², and after about six steps nothing visible is left of it."
    title = "Figure 1: fractional noise after one missing value"
    yield Chart(figures.figure_1(curves), title, caption)
    yield Code(
        setup.code,
        f"for d in {_FIGURE_1}:",
        f"    table = lmcore.theory.single_gap(lmcore.Arfima(d), {_NEAR})",
        "    print(table)",
        chart_code("curves(table['mspe'])"),
    )
