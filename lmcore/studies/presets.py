"""Published studies, with the numbers that their authors print."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.montecarlo import Progress, part_of
from lmcore.base.progress import shows_progress
from lmcore.model import Arfima
from lmcore.studies.design import Design
from lmcore.studies.study import run_study

# Keyed by parameter, estimator, and a column of `Study.summary`.
Printed = Mapping[tuple[str, str, str], float]


@dataclass(frozen=True)
class Preset:
    """A published study, ready to run again. `PRESETS` holds them by name.

    Attributes
    ----------
    title, description : str
        The source's table, and what it compares.
    replications : int
        The number of samples that `run` draws by default.
    designs : mapping
        The `Design` of each case, that is, of each row of the table.
    printed : mapping
        For each case, the published values by parameter, estimator and column of `Study.summary`.
    """

    title: str
    description: str
    replications: int
    designs: Mapping[str, Design] = field(repr=False)
    printed: Mapping[str, Printed] = field(default_factory=dict, repr=False)

    @shows_progress("Simulating")
    def run(
        self,
        replications: int | None = None,
        *,
        seed: int = 1,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> pd.DataFrame:
        """Run the study of every case.

        Parameters
        ----------
        replications : int, optional
            The number of samples for each; by default the preset's own.
        seed : int, default 1
            Fixes the random numbers.
        executor : concurrent.futures.Executor, optional
            Shares out the work, with the same results. By default it is done in this thread.
        progress : callable, optional
            Called as ``progress(done, total)`` while the work goes on.

        Returns
        -------
        DataFrame
            Each `Study.summary`, by case, with columns such as `printed_rmse` beside `rmse`.
        """
        count = self.replications if replications is None else replications
        tables = {}
        for part, (case, design) in enumerate(self.designs.items()):
            share = part_of(progress, part, len(self.designs))
            study = run_study(design, count, seed=seed, executor=executor, progress=share)
            tables[case] = self.beside_printed(case, study.summary())
        return pd.concat(tables, names=["case"])

    def beside_printed(self, case: str, summary: pd.DataFrame) -> pd.DataFrame:
        """Add the published values to a study's summary.

        Parameters
        ----------
        case : str
            A key of `designs`.
        summary : DataFrame
            From `Study.summary`.

        Returns
        -------
        DataFrame
            With a column such as `printed_rmse` for each published measure.
        """
        printed: Mapping[Any, float] = self.printed.get(case, {})
        columns = {
            f"printed_{measure}": [printed.get((*row, measure), np.nan) for row in summary.index]
            for measure in dict.fromkeys(measure for *_, measure in printed)
        }
        return summary.assign(**columns)


_SUN_ESTIMATORS = ("exact", "ar", "sparse_ar")
# d: the mean absolute errors of ML, AR and sparse AR, then their RMSEs.
_SUN_1 = {
    0.2: (0.063, 0.0673, 0.0669, 0.0921, 0.09, 0.0897),
    -0.2: (0.0636, 0.0624, 0.0688, 0.0789, 0.0841, 0.0869),
    0.3: (0.0629, 0.0864, 0.0888, 0.0813, 0.1032, 0.1025),
    -0.3: (0.0674, 0.0723, 0.0987, 0.0814, 0.0898, 0.1054),
    0.4: (0.0686, 0.0917, 0.0827, 0.0885, 0.1118, 0.108),
    -0.4: (0.0717, 0.0684, 0.0673, 0.09, 0.0882, 0.0832),
}
# The same without ML.
_SUN_2 = {
    0.2: (0.0212, 0.0207, 0.0265, 0.0258),
    -0.2: (0.0225, 0.0216, 0.0279, 0.0276),
    0.3: (0.0293, 0.0263, 0.0377, 0.0337),
    -0.3: (0.0249, 0.0243, 0.0306, 0.0293),
    0.4: (0.0407, 0.0347, 0.0539, 0.0464),
    -0.4: (0.0346, 0.0304, 0.0407, 0.0372),
}
# (d, φ, θ with Sun's sign): AR and sparse AR for d, for φ and for θ. Mean absolute errors,
_SUN_3 = {
    (0.2, 0.7, 0.3): (0.151, 0.136, 0.115, 0.105, 0.081, 0.077),
    (-0.2, 0.7, 0.3): (0.158, 0.122, 0.143, 0.123, 0.116, 0.010),
    (0.2, -0.7, 0.3): (0.066, 0.062, 0.021, 0.021, 0.080, 0.078),
    (-0.2, -0.7, 0.3): (0.085, 0.062, 0.023, 0.022, 0.095, 0.075),
    (0.2, 0.7, -0.3): (0.119, 0.109, 0.104, 0.094, 0.034, 0.035),
    (-0.2, 0.7, -0.3): (0.111, 0.102, 0.090, 0.082, 0.041, 0.040),
    (0.2, -0.7, -0.3): (0.040, 0.038, 0.042, 0.042, 0.072, 0.070),
    (-0.2, -0.7, -0.3): (0.032, 0.032, 0.041, 0.040, 0.068, 0.069),
}
# and RMSEs. None is a cell that could not be read.
_SUN_4 = {
    (0.2, 0.7, 0.3): (0.193, 0.175, 0.155, 0.141, 0.120, 0.112),
    (-0.2, 0.7, 0.3): (0.206, 0.162, 0.247, 0.228, 0.189, 0.171),
    (0.2, -0.7, 0.3): (0.091, 0.091, 0.027, 0.027, 0.111, 0.111),
    (-0.2, -0.7, 0.3): (0.102, 0.075, 0.028, 0.027, 0.117, 0.089),
    (0.2, 0.7, -0.3): (0.144, 0.131, 0.128, 0.117, 0.045, 0.045),
    (-0.2, 0.7, -0.3): (0.135, 0.125, 0.107, None, 0.053, 0.051),
    (0.2, -0.7, -0.3): (0.049, 0.045, 0.058, 0.057, 0.095, 0.093),
    (-0.2, -0.7, -0.3): (0.039, 0.039, 0.051, 0.051, 0.085, 0.085),
}


def _name(model: Arfima) -> str:
    parts = [
        f"d = {model.d:g}",
        *(f"φ = {x:g}" for x in model.ar),
        *(f"θ = {x:g}" for x in model.ma),
    ]
    return ", ".join(parts).replace("-", "−")


def _sun_noise(
    number: int, n: int, table: Mapping[float, tuple[float, ...]], columns: tuple[str, ...]
) -> Preset:
    cells = [("d", estimator, measure) for measure in ("mae", "rmse") for estimator in columns]
    return Preset(
        f"Sun, Table {number}: fractional noise, n = {n:,}",
        "Exact ML against the long and the sparse autoregression. What Sun calls bias is the mean "
        "absolute error.",
        100,
        {_name(Arfima(d)): Design(Arfima(d), n, _SUN_ESTIMATORS) for d in table},
        {_name(Arfima(d)): dict(zip(cells, row, strict=True)) for d, row in table.items()},
    )


def _sun_mixed() -> Preset:
    cells = [
        (parameter, estimator, measure)
        for measure in ("mae", "rmse")
        for parameter in ("d", "ar1", "ma1")
        for estimator in ("ar", "sparse_ar")
    ]
    designs, printed = {}, {}
    for (d, phi, theta), errors in _SUN_3.items():
        model = Arfima(d, [phi], [-theta])
        row = zip(cells, (*errors, *_SUN_4[d, phi, theta]), strict=True)
        designs[_name(model)] = Design(model, 1_000, _SUN_ESTIMATORS)
        printed[_name(model)] = {cell: value for cell, value in row if value is not None}
    return Preset(
        "Sun, Tables 3 and 4: ARFIMA(1,d,1), n = 1,000",
        "With φ = 0.7, memory and short-run persistence are hard to tell apart. θ has the opposite "
        "sign to Sun's, and what Sun calls bias is the mean absolute error.",
        100,
        designs,
        printed,
    )


def _yule_walker() -> Preset:
    model = Arfima(ar=[0.8, 0.3, -0.2])
    return Preset(
        "Lecture: Yule-Walker for an AR(3)",
        "Gregory's study draws 50 samples of 50 values. Yule-Walker shrinks a persistent "
        "autoregression more than maximum likelihood does; by n = 500 they nearly agree.",
        50,
        {f"n = {n}": Design(model, n, ("yule_walker", "exact"), known_d=True) for n in (50, 500)},
    )


def _arma_coverage() -> Preset:
    design = Design(Arfima(ar=[0.5], ma=[0.3]), 500, ("arma_ml", "arma_ml_swapped"), known_d=True)
    printed = {
        ("ar1", "arma_ml_swapped", "coverage"): 0.958,
        ("ma1", "arma_ml_swapped", "coverage"): 0.888,
        ("ar1", "arma_ml_swapped", "width"): 0.2404,
        ("ma1", "arma_ml_swapped", "width"): 0.2195,
    }
    return Preset(
        "Lecture: ARMA(1,1) interval coverage",
        "Gregory's intervals give φ the variance of θ, and θ that of φ. The estimates are the same "
        "either way: watch the coverage.",
        500,
        {"n = 500": design},
        {"n = 500": printed},
    )


def _modified_profile() -> Preset:
    return Preset(
        "ML against modified profile likelihood, n = 284",
        "Estimating the mean drags the ML estimate of d down in a short ARFIMA(1,d,1), and φ up. "
        "The modified profile likelihood undoes part of that.",
        150,
        {"n = 284": Design(Arfima(0.3, [0.5], [0.3]), 284, ("exact", "mpl"))},
    )


PRESETS = MappingProxyType(
    {
        "sun_1": _sun_noise(1, 100, _SUN_1, _SUN_ESTIMATORS),
        "sun_2": _sun_noise(2, 1_000, _SUN_2, _SUN_ESTIMATORS[1:]),
        "sun_3_4": _sun_mixed(),
        "yule_walker": _yule_walker(),
        "arma_coverage": _arma_coverage(),
        "modified_profile": _modified_profile(),
    }
)
