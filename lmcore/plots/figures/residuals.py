"""Checks of a fit's residuals."""

from scipy import special

from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, steady, time_axis
from lmcore.plots.drawing.axes import lag_axis
from lmcore.process.shocks import Shocks
from lmcore.results.diagnostics import Diagnostics

CORRELATIONS = {"acf": "Autocorrelation", "pacf": "Partial autocorrelation"}


def through_time(found: Diagnostics) -> Figure:
    return Figure(
        time_axis(found.residuals.index),
        Axis("Standardised residual"),
        marks.curve(found.residuals, "Residual", palette.DATA, width=1),
        marks.level([-1.96, 1.96], "±1.96"),
        height=140,
    )


def correlations(found: Diagnostics, column: str) -> Figure:
    values = found.correlations[column]
    limit = steady(max(values.abs().max(), 1.3 * found.bound))
    return Figure(
        lag_axis(len(values)),
        Axis(CORRELATIONS[column], (-limit, limit)),
        marks.stems(values, "Residuals", palette.LONG_MEMORY),
        marks.level([-found.bound, found.bound], "95% for white noise"),
        height=150,
    )


def quantiles(found: Diagnostics, shocks: Shocks) -> Figure:
    """Against those of the model's own shocks."""
    name, expected, sample = "Normal", found.quantiles["normal"], found.quantiles["sample"]
    if not shocks.are_normal:
        name, expected = (
            "Student's t",
            special.stdtrit(shocks.df, special.ndtr(expected)) / shocks.sd,
        )
    ends = expected.iloc[[0, -1]]
    return Figure(
        Axis(f"{name} quantile"),
        Axis("Residual quantile"),
        marks.line(ends, ends, name, palette.TRUTH, dashed=True),
        marks.points(expected, sample, "Residuals", palette.LONG_MEMORY, size=14),
        height=180,
    )


def p_values(found: Diagnostics) -> Figure:
    tests = found.ljung_box
    return Figure(
        Axis("Lags tested", (0, len(found.correlations) + 1), "integer"),
        Axis("p-value", (-0.03, 1.03)),
        marks.points(tests.index, tests["p_value"], "Ljung-Box", palette.LONG_MEMORY),
        marks.level(0.05, "5%"),
        height=180,
    )
