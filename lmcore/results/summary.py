"""A fit in words."""

from lmcore.base.errors import InputError
from lmcore.base.wording import time_label
from lmcore.estimation.estimators import estimator_of
from lmcore.estimation.sample import ljung_box
from lmcore.forecasting.fitted import Fitted


def heading(fit: Fitted) -> list[str]:
    series, spec = fit.data.series, fit.spec
    name = "" if series.name is None else f"{series.name}, "
    first, last = (time_label(series.index[end]) for end in (0, -1))
    return [
        f"{spec.label()} by {estimator_of(spec).title}"
        + ("" if spec.m is None else f", m = {spec.m}"),
        f"{name}{first} to {last}: {series.count():,} observed, {series.isna().sum():,} missing",
    ]


def interval_caveat(fit: Fitted) -> str | None:
    """Where simulation shows that plug-in intervals fall short (docs/intervals.md)."""
    if fit.spec.method == "reml":
        return None
    is_held = fit.spec.d is not None
    strained = not is_held and (len(fit.spec.shape_names) > 1 or 0.3 < fit.params.d < 1)
    if fit.nobs >= (100 if is_held else 3_000 if strained else 500):
        return None
    return (
        "With this model and length, these intervals are known to be too narrow, above all for "
        "the mean and for far forecasts. method='reml' gives ones that allow for estimation."
    )


def lags_to_test(fit: Fitted) -> int:
    """Enough to see two cycles of a season, if the series is long enough."""
    cycles = [2 * int(season.period) for season in fit.spec.seasons if season.period <= 60]
    wanted = max(20, 2 * len(fit.spec.shape_names), *cycles)
    return min(wanted, len(fit.data.series) // 2)


def whiteness(fit: Fitted) -> str:
    lags = lags_to_test(fit)
    try:
        test = ljung_box(fit.spread.residuals, lags, fit.fitted_lags)
    except InputError as error:
        return str(error)
    return f"Ljung-Box Q({lags}) {test.statistic:.2f} on {test.df} df, p = {test.p_value:.3f}"
