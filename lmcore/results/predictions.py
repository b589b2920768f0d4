"""The part of `Fit` that predicts."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Seed
from lmcore.base.checks import generator, whole_number
from lmcore.base.errors import warn
from lmcore.base.limits import MAX_SIMULATED
from lmcore.estimation.sample import LjungBox, ljung_box
from lmcore.forecasting.components import components
from lmcore.forecasting.distribution import Distribution, Levels
from lmcore.forecasting.events import events_of
from lmcore.forecasting.fitted import Fitted
from lmcore.forecasting.totals import forecast_total
from lmcore.terms.regressor_table import Regressors

_FAR = 2  # times the length of the series


class Predictions:
    @property
    def _fitted(self) -> Fitted:
        raise NotImplementedError

    @cached_property
    def residuals(self) -> pd.Series:
        """One-step errors on the model's scale over their standard errors; NaN where none is."""
        index = self._fitted.data.transformed.index
        return pd.Series(self._fitted.spread.residuals, index, name="residual")

    @property
    def volatility(self) -> pd.Series:
        """The scale of the shock at each time, as the earlier values foretell it.

        It is `sigma` throughout, unless the shocks are "volatile".
        """
        fitted = self._fitted
        scales = fitted.params.sigma * np.exp(fitted.spread.log_scales[:-1])
        return pd.Series(scales, fitted.data.transformed.index, name="volatility")

    @property
    def events(self) -> pd.DataFrame:
        """The model's shifts and outliers: `kind`, `start`, `end` and `size`, earliest first.

        A size is on the model's scale. A shift ends with the series. A run of outliers has the size
        of its furthest value, and `components` has them all.
        """
        index = self._fitted.data.transformed.index
        rows = [
            (term.kind, index[places[0]], index[places[-1]], size)
            for term, places, size in events_of(self._fitted.predictor)
        ]
        return pd.DataFrame(rows, columns=["kind", "start", "end", "size"])

    def ljung_box(self, lags: int = 20) -> LjungBox:
        """Test the residuals for white noise.

        Parameters
        ----------
        lags : int
            Autocorrelations in the test. d and each AR and MA coefficient cost a degree of freedom.

        Returns
        -------
        LjungBox
            `statistic`, `df` and `p_value`.
        """
        return ljung_box(self.residuals, lags, self._fitted.fitted_lags)

    def one_step(self, *, level: Levels = 0.95) -> pd.DataFrame:
        """Predict each value from the observed ones before it, taking the estimates as known.

        Parameters
        ----------
        level : float or list of float
            The coverage of the intervals. With a list, their limits are `lower_80`, `upper_80`...

        Returns
        -------
        DataFrame
            As `forecast`. Until the past determines a value, as at the start of a nonstationary
            series, its mean is NaN and its se infinite.
        """
        return self.one_step_distribution().table(level)

    def forecast(
        self, steps: int, *, level: Levels = 0.95, exog: Regressors | None = None
    ) -> pd.DataFrame:
        """Forecast the next values. Only `method="reml"` allows for the error of the estimates.

        After `auto_fit` it is hedged against a wrong choice. `refit` gives the one model alone.

        Parameters
        ----------
        steps : int
        level : float or list of float
            The coverage of the intervals. With a list, their limits are `lower_80`, `upper_80`...
        exog : table, optional
            The regressors at those times, if the fit has any.

        Returns
        -------
        DataFrame
            `mean`, `se`, `lower` and `upper` in the data's units, on the continued index. After a
            transform there is also the `median`, which is the usual point forecast.

        Examples
        --------
        >>> import lmcore
        >>> fit = lmcore.fit(lmcore.datasets.load("ozone"), transform="log")
        >>> list(fit.forecast(7).columns)
        ['mean', 'se', 'lower', 'upper', 'median']
        """
        predicted = self.forecast_distribution(steps, exog=exog)
        table = predicted.table(level)
        for sentence in (*horizon_caveats(self._fitted, steps), *predicted.remarks()):
            warn(sentence)
        return table

    def forecast_total(
        self, steps: int, *, level: Levels = 0.95, exog: Regressors | None = None
    ) -> pd.Series:
        """Forecast the sum of the next values. Long memory widens its interval greatly.

        Parameters
        ----------
        steps, level, exog
            As in `forecast`.

        Returns
        -------
        Series
            As one row of `forecast`. After a transform, at a bound or with shocks that are not
            normal, it comes from simulated paths, the same at every call.

        Examples
        --------
        >>> import lmcore
        >>> list(lmcore.fit(lmcore.datasets.load("nile")).forecast_total(10).index)
        ['mean', 'se', 'lower', 'upper']
        """
        total = forecast_total(self._fitted, self._fitted.future(steps, exog), level)
        for sentence in horizon_caveats(self._fitted, steps):
            warn(sentence)
        return total

    def impute(self, *, level: Levels = 0.95) -> pd.DataFrame:
        """Estimate every time point from all the observations.

        Parameters
        ----------
        level : float or list of float
            The coverage of the intervals. With a list, their limits are `lower_80`, `upper_80`...

        Returns
        -------
        DataFrame
            As `forecast`. An observed value comes back as it is, with se 0.
        """
        return self.impute_distribution().table(level)

    def one_step_distribution(self) -> Distribution:
        """What `one_step` tabulates; its `table(level)` needs no further filtering."""
        return self._fitted.one_step()

    def forecast_distribution(self, steps: int, *, exog: Regressors | None = None) -> Distribution:
        """What `forecast` tabulates; its `table(level)` needs no further filtering.

        Parameters
        ----------
        steps : int
        exog : table, optional
        """
        return self._fitted.forecast(self._fitted.future(steps, exog))

    def impute_distribution(self) -> Distribution:
        """What `impute` tabulates; its `table(level)` needs no further filtering."""
        return self._fitted.impute()

    def simulate(
        self, steps: int, *, paths: int = 1000, seed: Seed = None, exog: Regressors | None = None
    ) -> pd.DataFrame:
        """Draw future paths given the data, from which sums and exceedances can be read off.

        Parameters
        ----------
        steps : int
        paths : int
        seed : int or numpy Generator, optional
        exog : table, optional
            The regressors at those times, if the fit has any.

        Returns
        -------
        DataFrame
            A row for each step and a column for each path, in the data's units. Each row has the
            distribution that `forecast` gives.

        Examples
        --------
        >>> import lmcore
        >>> fit = lmcore.fit(lmcore.datasets.load("nile"))
        >>> fit.simulate(10, paths=500, seed=1).shape
        (10, 500)
        """
        future, rng = self._fitted.future(steps, exog), generator(seed)
        paths = whole_number("paths", paths, 1, MAX_SIMULATED // len(future))
        drawn = self._fitted.paths(future, paths, rng)
        return pd.DataFrame(drawn.T, future.index, pd.RangeIndex(paths, name="path"))

    def components(self) -> pd.DataFrame:
        """Split the series, on the model's scale, into what each term explains.

        Returns
        -------
        DataFrame
            `trend`; `season`, `shifts`, `regressors`, `outliers` and `noise` if the model has them;
            and `long_memory`, the rest, which under noise is the smoothed signal. They add up to
            the transformed series, with its gaps filled. A season that moves is taken out of the
            rest by moving averages over five cycles, and a level or slope that the differences
            cancel by least squares.
        """
        return components(self._fitted.predictor)


def horizon_caveats(fit: Fitted, steps: int) -> list[str]:
    seen = np.flatnonzero(fit.data.series.notna())
    if not len(seen) or steps <= _FAR * (length := int(seen[-1] - seen[0] + 1)):
        return []
    return [
        f"{steps:,} steps reach far beyond the {length:,} that the data span. So far ahead, the "
        "forecast and its interval follow from the model's form, which the data cannot vouch for."
    ]
