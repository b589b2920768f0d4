"""The response, the covariate and the known inputs, checked and put on one time axis."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.terms.regressor_table import Regressors, as_regressors, future_regressors
from lmcore.timeline.series import (
    SeriesLike,
    as_series,
    future_index,
    is_labelled,
    on_index,
    require_same_times,
    time_label,
)


@dataclass(frozen=True, eq=False)
class Sample:
    y: pd.Series
    z: pd.Series
    exog: pd.DataFrame  # without columns if there are no known inputs

    @cached_property
    def usable(self) -> Flags:
        """Where y tells something about β: both y and z are observed."""
        return ~np.isnan(self.y.to_numpy() + self.z.to_numpy())

    @cached_property
    def response(self) -> Floats:
        return np.where(self.usable, self.y.to_numpy(), np.nan)

    @cached_property
    def loading(self) -> Floats:
        """z with zeros in its gaps, where `response` is missing and so it is never used."""
        return np.nan_to_num(self.z.to_numpy())

    @cached_property
    def design(self) -> Floats:
        """(k, n): what the mean, each input's coefficient and the mean of β multiply."""
        return np.vstack([np.ones(len(self.y)), self.exog.to_numpy(float).T, self.loading])

    def extended(self, z: SeriesLike, exog: Regressors | None) -> "Sample":
        """With further time points at which y is not yet known."""
        future = as_series(z, "The future z")
        index = future_index(self.y.index, len(future))
        if is_labelled(future.index) and is_labelled(self.y.index):
            require_same_times(index, future.index, "the forecast", "the future z")
        if future.hasnans:
            when = time_label(index[future.isna().argmax()])
            raise InputError(f"The future z is missing at {when}, and a forecast of y needs it.")
        return Sample(
            pd.concat([self.y, pd.Series(np.nan, index)]),
            pd.concat([self.z, future.set_axis(index)]),
            pd.concat([self.exog, future_regressors(exog, index, list(self.exog.columns))]),
        )


def as_sample(
    y: SeriesLike, z: SeriesLike, exog: Regressors | None, reserved: Collection[str] = ()
) -> Sample:
    """`reserved` are names that an input may not have. A plain array takes the other's index."""
    response, covariate = as_series(y, "y"), as_series(z, "z")
    if not isinstance(
        z, pd.Series | pd.DataFrame
    ):  # it follows a series that was sorted or opened up
        covariate = on_index(covariate, response.index, "z", fill=False)
    elif not isinstance(y, pd.Series | pd.DataFrame) and is_labelled(covariate.index):
        response = on_index(response, covariate.index, "y", fill=False)
    if len(response) != len(covariate):
        raise InputError(
            f"y and z have unequal lengths, {len(response):,} and {len(covariate):,}. Give both "
            "for the same time points, with NaN where one is missing."
        )
    if isinstance(y, pd.Series | pd.DataFrame) and isinstance(z, pd.Series | pd.DataFrame):
        require_same_times(response.index, covariate.index, "y", "z")
    index = response.index if is_labelled(response.index) else covariate.index
    inputs = pd.DataFrame(index=index) if exog is None else as_regressors(exog, index, reserved)
    response.index = covariate.index = index
    return Sample(response, covariate, inputs)
