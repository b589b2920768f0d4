"""The data of a fit, checked against its `Spec`."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.prediction import starting_times
from lmcore.terms.regressor_table import Regressors, as_regressors
from lmcore.terms.spec import Design, Spec
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import SeriesLike, as_series

_FEWEST_OBSERVATIONS = 10


@dataclass(frozen=True, eq=False)
class Observations:
    series: pd.Series  # as given
    exog: pd.DataFrame | None  # a row for each value of `series`
    transform: Transform
    origin: int = 0  # the time of the first value, for trends and harmonics
    span: int | None = None  # the length of the series first fitted, if this is another

    @cached_property
    def transformed(self) -> pd.Series:
        return self.transform.apply(self.series)

    @cached_property
    def regressors(self) -> pd.DataFrame | None:
        """A row for each value of `transformed`."""
        return None if self.exog is None else self.exog.iloc[int(self.transform.differenced) :]

    @cached_property
    def values(self) -> Floats:
        """What the likelihood sees: a time at which a regressor is missing is a gap."""
        values: Floats = self.transformed.to_numpy()
        if self.regressors is None:
            return values
        return np.where(np.isnan(self.regressors.to_numpy()).any(axis=1), np.nan, values)

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    def without_latest(self) -> "Observations":
        """With a gap in place of the last value that the likelihood sees."""
        latest = np.flatnonzero(~np.isnan(self.values))[-1] + self.transform.differenced
        return replace(self, series=self.series.mask(np.arange(len(self.series)) == latest))

    def design(self, spec: Spec, diff: int, future: pd.DataFrame | None = None) -> Design:
        """The regression's columns, continued for as many steps as `future` has rows."""
        exog, steps = self.regressors, 0 if future is None else len(future)
        if exog is not None and steps:
            exog = pd.concat([exog, future])
        times = self.origin + np.arange(len(self.values) + steps, dtype=float)
        return spec.design(diff, times, exog, self.span or len(self.values))

    def log_jacobian(self, differences: tuple[int, ...], start: int = 0) -> float:
        """Of the transform, over the values from `start` on that have a density."""
        if self.transform.power is None:
            return 0.0
        counted = ~np.isnan(self.values) & ~starting_times(self.values, carry_weights(differences))
        return float(self.transform.log_slopes(self.series)[start:][counted[start:]].sum())


def observe(spec: Spec, y: SeriesLike, exog: Regressors | None) -> tuple[Spec, Observations]:
    """The data as a fit takes them, and the spec with their regressors as its own."""
    series, table = as_series(y), None
    spec = spec.with_regressors(())
    if exog is not None:
        reserved = {"mean", *spec.names(0), *spec.names(1)}
        table = as_regressors(exog, series.index, reserved, gaps=True)
        spec = spec.with_regressors(list(table.columns))
    return spec, Observations(series, table, spec.transform)


def require_enough(spec: Spec, data: Observations) -> None:
    """Refuse data from which the model cannot be estimated."""
    if not data.count and not data.transformed.count():
        raise InputError("Every value of the series is missing.")
    needed = max(_FEWEST_OBSERVATIONS, 2 * len(spec.names(0))) + sum(spec.differences(0))
    if data.count < needed:
        lost = " with all its regressors known" if data.count < data.transformed.count() else ""
        raise InputError(
            f"Too few observations: the series has {data.count}{lost}, and this model needs "
            f"{needed}."
        )
    least = np.nanmin(data.values)
    if least == np.nanmax(data.values):
        value = data.series.min() if data.series.nunique() == 1 else least
        raise InputError(f"The series is constant: every observed value is {value:g}.")
    for term in spec.terms:
        term.check(~np.isnan(data.values))
