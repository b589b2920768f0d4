"""What each model leaves unexplained."""

import pandas as pd

from lmcore.base.errors import InputError
from lmcore.plots.figures import spr as figures
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import (
    Chart,
    Code,
    Download,
    Notice,
    Parts,
    Row,
    chart_code,
)
from lmcore.scenes.kit.text import plain
from lmcore.scenes.spr.analysis import Analysis, choose_analysis
from lmcore.scenes.spr.sources import Source
from lmcore.spr.result import SprFit


def scene(ask: Controls, given: Source | None = None) -> Parts:
    analysis = choose_analysis(ask, given)
    yield analysis.lead
    table = ask.compute("Filtering…", _residuals, analysis.fit, analysis.constant)
    yield _through_time(table)
    yield Row([_spread(table, analysis), _autocorrelations(table)])
    yield Download(table, "residuals")
    yield Code(
        analysis.code,
        "print(fit.residuals)",
        "print(constant.residuals)",
        chart_code("curves(fit.residuals)"),
    )


def _residuals(*fits: SprFit) -> pd.DataFrame:
    return pd.DataFrame(
        {name: fit.residuals for name, fit in zip(figures.MODELS, fits, strict=True)}
    )


def _through_time(table: pd.DataFrame) -> Chart:
    caption = (
        "One-step errors over their standard errors. A model that fits leaves an even, patternless "
        "ribbon, mostly within ±2."
    )
    title = "Standardised residuals of both models"
    return Chart(figures.residuals(table), title, caption, zoom=True)


def _spread(table: pd.DataFrame, analysis: Analysis) -> Chart:
    figure = figures.residual_spread(table, analysis.fit.z, analysis.source.z_name)
    caption = "A right model stays near 1. A constant β misses the spread that grows with z."
    return Chart(figure, "Spread of the residuals by the size of z", caption)


def _autocorrelations(table: pd.DataFrame) -> Chart | Notice:
    caption = "A right model stays near 0. Memory that β is not allowed ends up in the residuals."
    title = "Memory left in the residuals"
    try:
        return Chart(figures.residual_memory(table), title, caption)
    except InputError as refusal:
        return Notice(plain(refusal), title)
