"""One-step forecasts of the log price change, and what each was allowed to know."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.checks import finite_number, one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_ORDER, MAX_TRUNCATION
from lmcore.base.montecarlo import Progress
from lmcore.model import Arfima
from lmcore.results.fit import fit_spec
from lmcore.selection.order import search_orders
from lmcore.terms.spec import Spec
from lmcore.timeline.series import time_label

FEWEST_CHANGES = 20  # that a model is fitted to
MOST_FITTED_POINTS = 100_000_000  # summed over all refits
_LARGEST_SELECTED_ORDER = 6


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Which model forecasts, and which prices it is fitted to. See `backtest` for the fields."""

    p: int = 1
    q: int = 1
    d: float | None = None
    select: str | None = None
    model: Arfima | None = None
    m: int | None = None
    drift: bool = False
    refit: int | None = 12
    warmup: int = 60
    window: int | None = None

    def __post_init__(self) -> None:
        for name in ("p", "q"):
            limit = _LARGEST_SELECTED_ORDER if self.select and not self.model else MAX_ORDER
            whole_number(name, getattr(self, name), 0, limit)
        whole_number("warmup", self.warmup, FEWEST_CHANGES)
        one_of("select", self.select, (None, "aic", "bic"))
        if self.refit is not None:
            whole_number("refit", self.refit, 1)
        if self.m is not None:
            whole_number("The truncation m", self.m, 1, MAX_TRUNCATION)
        if self.window is not None:
            whole_number("window", self.window, FEWEST_CHANGES)
            if not self.walks_forward:
                raise InputError("A rolling window needs refits: set refit, and give no model.")
        if self.select and self.d is not None:
            raise InputError("select chooses between a free d and d = 0 itself, so leave d unset.")
        if not isinstance(self.model, Arfima | None):
            raise InputError(f"model must be an Arfima, not {type(self.model).__name__}.")
        d = self.model.d if self.model else self.d
        if d is not None and not abs(finite_number("d", d)) < 0.5:
            raise InputError(
                f"d describes the log changes, so it must lie between -0.5 and 0.5, not {d:g}."
            )

    @property
    def walks_forward(self) -> bool:
        return self.model is None and self.refit is not None

    @property
    def look_ahead(self) -> bool:
        return self.model is None and self.refit is None

    @property
    def first_trade(self) -> int:
        """The number of the first price that comes with a forecast."""
        return self.warmup if self.walks_forward else 0

    @property
    def label(self) -> str:
        if self.model:
            return f"{_model_name(self.model.d, len(self.model.ar), len(self.model.ma))}, as given"
        name = _model_name(self.d, self.p, self.q)
        if self.select:
            name = f"Best {self.select.upper()} up to {name}"
        return f"{name}, {'look-ahead' if self.look_ahead else 'walk-forward'}"

    def spec(self, diff: int) -> Spec:
        """Of the log changes or, with `diff` 1, of the log prices. Under `select`, the largest."""
        spec = Spec.of(self.p, self.q, None if self.d is None else self.d + diff, diff)
        return spec if self.m is None else spec.updated(method="truncated", m=self.m)

    def as_ma1(self) -> "Plan":
        """The short-memory rival, which trades over the same periods."""
        refit = self.refit if self.walks_forward else None
        return replace(self, p=0, q=1, d=0.0, select=None, model=None, m=None, refit=refit)

    def in_sample(self) -> "Plan":
        """The paper's way: one fit to all the prices."""
        return replace(self, refit=None, warmup=Plan.warmup, window=None)

    def stages(self, n: int) -> list[tuple[int, int, int]]:
        """For n prices, (a, b, c): fit to prices a..b, then forecast the changes up to price c."""
        if not self.walks_forward or self.refit is None:
            return [(0, n - 1, n - 1)]
        return [
            (max(0, now - (self.window or now)), now, min(now + self.refit, n - 1))
            for now in range(self.warmup, n - 1, self.refit)
        ]

    def fitted_points(self, n: int) -> int:
        """A measure of the work: the lengths of all fits, added up."""
        orders = (self.p + 1) * (self.q + 1) if self.select else 1
        return 0 if self.model else orders * sum(b - a for a, b, _ in self.stages(n))


@dataclass(frozen=True, eq=False)
class Signal:
    prices: pd.Series
    plan: Plan
    forecast: Floats  # entry t: of the change from price t - 1 to price t; NaN before the first
    models: dict[Any, Arfima]  # of the log changes, by the last label that each was fitted to
    warnings: tuple[str, ...]
    variants: dict[Plan, "Signal"] = field(default_factory=dict, repr=False)

    def under(self, plan: Plan) -> "Signal":
        """The signal of another plan from the same prices, fitted once however often it is used."""
        if plan not in self.variants:
            self.variants[plan] = forecast_changes(self.prices, plan)
        return self.variants[plan]


def forecast_changes(
    prices: pd.Series, plan: Plan, *, hidden: Flags | None = None, progress: Progress | None = None
) -> Signal:
    """Forecast every change that `plan` allows. The model never sees the `hidden` changes."""
    require_history(prices, plan)
    history = _History(np.log(prices.to_numpy()), hidden)
    forecast = np.full(len(prices), np.nan)
    models, complaints = {}, {}
    stages = plan.stages(len(prices))
    for done, (first, now, last) in enumerate(stages):
        if progress:
            progress(done, len(stages))
        when = prices.index[now]
        try:
            model, warnings = (plan.model, []) if plan.model else history.fit(first, now, plan)
        except InputError as error:
            failed = f"The price changes up to {time_label(when)} cannot be fitted."
            raise InputError(f"{failed} {error}") from None
        begin = now if plan.walks_forward else first
        predicted = history.predict(first, last, model, plan.m)
        forecast[begin + 1 : last + 1] = predicted[begin - first :]
        models[when] = model
        if warnings:
            complaints[when] = warnings[0]
    if progress:
        progress(len(stages), len(stages))
    return Signal(prices, plan, forecast, models, _summarise(complaints, len(stages), plan))


@dataclass(frozen=True)
class _History:
    """Log prices as a model sees them.

    Where prices are missing the model is integrated and sees their levels, so that the move across
    a gap is not thrown away.
    """

    levels: Floats
    hidden: Flags | None

    def fit(self, first: int, last: int, plan: Plan) -> tuple[Arfima, list[str]]:
        values, diff = self._span(first, last)
        spec = plan.spec(diff)
        if plan.select:
            fitted = search_orders(spec, values, criterion=plan.select).best
        else:
            fitted = fit_spec(spec, values)
        model = fitted.model
        mean = model.mean if plan.drift else 0.0
        return replace(model, d=model.d - diff, mean=mean), list(fitted.notes)

    def predict(self, first: int, last: int, model: Arfima, m: int | None) -> Floats:
        """The changes that end at first + 1..last; NaN where the price before is missing."""
        values, diff = self._span(first, last)
        predicted = replace(model, d=model.d + diff).one_step(values, m=m)["mean"].to_numpy()
        # Rounded, so that the last digit's error cannot give a forecast of 0 a sign.
        return np.round(predicted[1:] - values[:-1] if diff else predicted, 13)

    def _span(self, first: int, last: int) -> tuple[Floats, int]:
        levels = self.levels[first : last + 1]
        if self.hidden is not None:
            return np.where(self.hidden[first + 1 : last + 1], np.nan, np.diff(levels)), 0
        return (levels, 1) if np.isnan(levels).any() else (np.diff(levels), 0)


def _model_name(d: float | None, p: int, q: int) -> str:
    if d != 0:
        return f"ARFIMA({p},d,{q})"
    return f"MA({q})" if q and not p else f"ARMA({p},{q})"


def require_history(prices: pd.Series, plan: Plan) -> None:
    needed = plan.warmup + 3 if plan.walks_forward else 3 if plan.model else FEWEST_CHANGES + 1
    if len(prices) < needed:
        advice = f": {plan.warmup} periods of warmup, then two to trade" * plan.walks_forward
        raise InputError(
            f"The history from {time_label(prices.index[0])} to {time_label(prices.index[-1])} "
            f"is too short. It has {len(prices)} prices and needs {needed}{advice}."
        )
    points = plan.fitted_points(len(prices))
    if points > MOST_FITTED_POINTS:
        raise InputError(
            f"The refits would cover {points:,} points in all; the limit is "
            f"{MOST_FITTED_POINTS:,}. Refit less often, or use a rolling window."
        )


def _summarise(complaints: dict[Any, str], fits: int, plan: Plan) -> tuple[str, ...]:
    if not complaints:
        return ()
    when, sentence = next(reversed(complaints.items()))
    if fits == 1:
        return (f"{plan.label}: {sentence}",)
    return (
        f"{plan.label}: {len(complaints)} of {fits} fits came with a warning. "
        f"The latest, at {time_label(when)}: {sentence}",
    )
