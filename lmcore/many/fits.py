"""The fits of many series, and what they say side by side."""

from __future__ import annotations

import warnings
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.base.progress import shows_progress
from lmcore.base.wording import listed, quoted
from lmcore.results.fit import Fit

Row = dict[str, Any]

_NUMBERS = {"d": float, "lower": float, "upper": float}
_WORDS = dict.fromkeys(("conclusion", "model", "transform"), "str")
_COUNTS = {"observed": "Int64", "missing": "Int64"}
_COLUMNS = _NUMBERS | _WORDS | _COUNTS | dict.fromkeys(("verdict", "warnings", "refused"), "str")


class ManyFits(Mapping[Hashable, Fit]):
    """A mapping from each fitted series' name to its `Fit`, in the order of the data."""

    def __init__(self, _outcomes: Mapping[Hashable, tuple[Fit | None, Row]]) -> None:
        self._rows = {name: row for name, (_, row) in _outcomes.items()}
        self._fits = {name: fit for name, (fit, _) in _outcomes.items() if fit is not None}

    def __getitem__(self, name: Hashable) -> Fit:
        if name not in self._rows:  # a stacked series is named by the text of its keys
            name = ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)
        if name not in self._rows:
            raise KeyError(f"There is no series {quoted(name)}; there are {listed(list(self))}.")
        if name not in self._fits:
            raise KeyError(f"Series {quoted(name)} was refused. {self._rows[name]['refused']}")
        return self._fits[name]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __repr__(self) -> str:
        shown = self.table()[["d", "lower", "upper", "conclusion", "model"]]
        return f"{self.summary()}\n{shown.to_string(max_rows=30, float_format='%.2f', na_rep='')}"

    @property
    def refusals(self) -> dict[Hashable, str]:
        """Why each series without a fit has none."""
        return {name: row["refused"] for name, row in self._rows.items() if "refused" in row}

    def summary(self) -> str:
        """How many series came to each conclusion, in a sentence."""
        counts = self.table()["conclusion"].value_counts()
        kinds = ", ".join(f"{kind} in {count:,}" for kind, count in counts.items())
        sentence = f"Of {len(self._rows):,} series, d is {kinds}." if kinds else ""
        tally = f"{len(self):,} fitted, {len(self.refusals):,} refused."
        return sentence if kinds and not self.refusals else f"{sentence} {tally}".strip()

    def table(self) -> pd.DataFrame:
        """A row for each series, the refused ones too.

        Returns
        -------
        DataFrame
            `d` and its 95% interval, `lower` to `upper`; the `conclusion`; the `model` and its
            `transform`; the counts `observed` and `missing`; the `verdict` and the `warnings`;
            and for a series without a fit, why it was `refused`.
        """
        names = pd.Index(list(self._rows), name="series", tupleize_cols=False)
        return pd.DataFrame(list(self._rows.values()), names, list(_COLUMNS)).astype(_COLUMNS)

    @shows_progress("Forecasting")
    def forecast(
        self, steps: int, *, level: float | Sequence[float] = 0.95, exog: Any = None
    ) -> pd.DataFrame:
        """Forecast every fitted series from its own end.

        Parameters
        ----------
        steps, level, exog
            As in `Fit.forecast`.

        Returns
        -------
        DataFrame
            The tables of `Fit.forecast` one below another, indexed by `series` and `time`. All
            have a `median`.
        """
        if not self:
            raise InputError("No series was fitted, so there is none to forecast.")
        tables = []
        for name, fit in self.items():
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                table = fit.forecast(steps, level=level, exog=exog)
            for warning in caught:
                warnings.warn(f"{name}: {warning.message}", warning.category, stacklevel=2)
            if "median" not in table:
                table["median"] = fit.forecast_distribution(steps, exog=exog).quantile(0.5)
            tables.append(table)
        stacked = pd.concat(tables)
        names = pd.Index(list(self), tupleize_cols=False).repeat(steps)
        return stacked.set_axis(
            pd.MultiIndex.from_arrays([names, stacked.index], names=["series", "time"])
        )

    def plot(self) -> Any:
        """Every d with its interval and conclusion, sorted.

        Returns
        -------
        altair.LayerChart
        """
        from lmcore.plots.figures.many import all_memories

        return all_memories(self.table()).chart("The memory of each series")


def row_of(fit: Fit) -> Row:
    intervals = fit.conf_int()
    lower, upper = intervals.loc["d"] if "d" in intervals.index else (np.nan, np.nan)
    return {
        "d": fit.model.d,
        "lower": lower,
        "upper": upper,
        "conclusion": fit.conclusion,
        "model": fit.spec.label(),
        "transform": fit.spec.transform.name if fit.spec.transform else None,
        "observed": fit.series.count(),
        "missing": fit.series.isna().sum(),
        "verdict": fit.verdict(),
        "warnings": " ".join(fit.warnings) or None,
    }
