"""The sample's correlations and periodogram beside those of a fitted model."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.progress import shows_progress
from lmcore.estimation.sample import periodogram, sample_acf, sample_pacf
from lmcore.memory.gapless import gapless_values
from lmcore.model import Arfima
from lmcore.results.fit import Fit

_BANDS = 200


@dataclass(frozen=True, eq=False)
class Comparison:
    """What `against_fit` returns.

    Attributes
    ----------
    correlations : DataFrame
        By lag: acf, model_acf, expected_acf, pacf and model_pacf. `expected_acf` is roughly what a
        sample this long shows: removing its mean also removes part of the memory.
    spectrum : DataFrame
        By frequency, the periodogram and the model's density, both averaged within bands of equal
        width on a log scale.
    """

    correlations: pd.DataFrame = field(repr=False)
    spectrum: pd.DataFrame = field(repr=False)

    def plot(self) -> Any:
        """Draw the sample beside the model; see `lmcore.plots.memory`.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import memory

        return memory(self)


@shows_progress("Comparing")
def against_fit(fit: Fit, lags: int = 40) -> Comparison:
    """Compare the series less its regressors, or its changes if integrated, with the model.

    The correlations use the pairs observed. For the periodogram, gaps are bridged by straight
    lines, which takes power from the high frequencies.

    Parameters
    ----------
    fit : Fit
    lags : int
        The last lag of the correlations.

    Returns
    -------
    Comparison
    """
    series, model = stationary_part(fit)
    acf, n = sample_acf(series, lags), len(series)
    model_acf = model.acf(n)
    mean_variance = (2 * model_acf @ (1 - np.arange(n) / n) - 1) / n
    shrinkage = 1 - np.arange(lags + 1) / n
    columns = {
        "acf": acf,
        "model_acf": model_acf[: lags + 1],
        "expected_acf": shrinkage * (model_acf[: lags + 1] - mean_variance) / (1 - mean_variance),
        "pacf": sample_pacf(series, lags),
        "model_pacf": model.pacf(lags + 1),
    }
    correlations = pd.DataFrame(columns).rename_axis("lag").iloc[1:]
    values, _ = gapless_values(series, "interpolate", "The periodogram", 8)
    return Comparison(correlations, _banded_spectrum(values, model))


def stationary_part(fit: Fit) -> tuple[pd.Series, Arfima]:
    series = fit.errors.diff().iloc[1:] if fit.diff else fit.errors
    # The increments of d = 0.5 lie on the very edge of what Arfima admits.
    return series, replace(fit.model, d=max(fit.model.d - fit.diff, -0.5 + 1e-12))


def _banded_spectrum(values: Floats, model: Arfima) -> pd.DataFrame:
    frequencies, ordinates = periodogram(values)
    columns = {"frequency": frequencies, "periodogram": ordinates}
    table = pd.DataFrame(columns).assign(model=model.spectrum(frequencies))
    bands = np.floor(_BANDS * np.log(np.arange(1, len(table) + 1)) / np.log(len(table) + 1))
    return table.groupby(bands).mean().set_index("frequency")
