"""A model's shifts and outliers on its series, and the scale of its shocks."""

import numpy as np
import pandas as pd

from lmcore.plots import palette
from lmcore.plots.drawing import Axis, Figure, marks, time_axis
from lmcore.plots.drawing.layer import Layers
from lmcore.results.fit import Fit


def marked(fit: Fit, drawn: pd.Series) -> Layers:
    """For `drawn`, a part of the fit's series on any scale. Events outside it are left out."""
    if not fit.spec.events:
        return []
    events, index = fit.events, drawn.index
    shifts = list(index[index.isin(events["start"][events["kind"] == "shift"])])
    aside = np.zeros(len(index), dtype=bool)
    for first, last in events.loc[events["kind"] == "outlier", ["start", "end"]].to_numpy():
        aside |= (index >= first) & (index <= last)
    layers = marks.marker(shifts or None, "Shift", palette.EVENT)
    if aside.any():
        layers += marks.points(index[aside], drawn[aside], "Outlier", palette.EVENT, size=70)
    return layers


def moving_scale(fit: Fit, times: pd.Index, height: int = 100) -> list[Figure]:
    """A panel for below the series at these times; none unless the shocks are volatile."""
    if fit.spec.shocks != "volatile":
        return []
    line = marks.curve(fit.volatility.reindex(times), "", palette.LONG_MEMORY, width=1.3)
    return [Figure(time_axis(times), Axis("Scale of shocks", zero=True), line, height=height)]
