"""A sample before and after a shift, outliers or noise: its path, correlations and estimates."""

import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks
from lmcore.plots.drawing.axes import category_axis, lag_axis
from lmcore.plots.figures.estimates import whiskers
from lmcore.studies import ESTIMATORS


def paths(clean: Floats, disturbed: Floats) -> Figure:
    times = range(len(clean))
    return Figure(
        Axis("Time", (0, len(clean)), "integer"),
        Axis("Value"),
        marks.line(times, clean, "Undisturbed", palette.TRUTH, width=0.8),
        marks.line(times, disturbed, "As observed", palette.DATA, width=1),
        height=70,
    )


def correlations(clean: pd.Series, disturbed: pd.Series, sample: pd.Series) -> Figure:
    low = -1.0 if clean.min() < -0.25 else -0.25
    return Figure(
        lag_axis(len(sample)),
        Axis("Autocorrelation", (low, 1)),
        marks.stems(sample, "This sample", palette.DATA, width=2),
        marks.curve(disturbed, "Expected", palette.EVENT),
        marks.curve(clean, "Undisturbed", palette.TRUTH, dashed=True),
        height=200,
    )


def estimates(clean: pd.DataFrame, disturbed: pd.DataFrame, true_d: float) -> Figure:
    """From two tables of `studies.estimates_of_d`."""
    told = disturbed.index == "informed"
    clean, disturbed = (table.rename(index=dict(ESTIMATORS)) for table in (clean, disturbed))
    return Figure(
        Axis("Estimate of d, with any 95% interval", (-0.6, 1.0)),
        category_axis(disturbed.index),
        marks.marker(true_d, "True d", palette.TRUTH),
        marks.points(clean["d"], clean.index, "Undisturbed", palette.TRUTH, size=40, opacity=0.6),
        whiskers(disturbed[~told], "d", "Disturbed", palette.EVENT),
        whiskers(disturbed[told], "d", "Told the cause", palette.LONG_MEMORY),
        height=17 * len(disturbed),
    )
