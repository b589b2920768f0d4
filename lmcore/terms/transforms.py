"""The scale on which a series is modelled, and the way back to its own units."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
import pandas as pd
from scipy import special

from lmcore.base.arrays import Floats
from lmcore.base.checks import finite_number
from lmcore.base.errors import InputError
from lmcore.timeline.series import SeriesLike, as_series, time_label

TRANSFORMS = ("none", "log", "log1p", "difference", "log_return")
LOGGED = ("log", "log_return")
DIFFERENCED = ("difference", "log_return")

Bounds: TypeAlias = tuple[float | None, float | None]

_NAMED = (*TRANSFORMS, "logit")
_LARGEST_POWER = 3.0
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(48)


@dataclass(frozen=True)
class Transform:
    """A Box-Cox power, (y^λ - 1)/λ or the log, of y or 1 + y; then perhaps a difference.

    Or the logit of y between its `bounds`. Under any other kind, predictions stop at the bounds.
    """

    kind: str | float = "none"
    bounds: Bounds = (None, None)

    def __post_init__(self) -> None:
        kind = "none" if self.kind is None else self.kind
        if isinstance(kind, Real) and not isinstance(kind, bool) and abs(kind) <= _LARGEST_POWER:
            kind = float(kind) or "log"
        elif not (isinstance(kind, str) and kind in _NAMED):
            raise InputError(
                f"The transform must be one of {', '.join(map(repr, _NAMED))}, or a Box-Cox "
                f"power from -{_LARGEST_POWER:g} to {_LARGEST_POWER:g}, not {kind!r}."
            )
        object.__setattr__(self, "kind", kind)
        object.__setattr__(self, "bounds", checked_bounds(self.bounds))
        if kind == "logit" and None in self.bounds:
            raise InputError("The logit needs both bounds, such as bounds=(0, 100).")

    def __bool__(self) -> bool:
        return self.kind != "none"

    @property
    def power(self) -> float | None:
        """None where values keep their units."""
        if isinstance(self.kind, float):
            return self.kind
        return None if self.kind in ("none", "difference") else 0.0

    @property
    def limits(self) -> tuple[float, float]:
        """The bounds, infinite where there is none."""
        low, high = self.bounds
        return -np.inf if low is None else low, np.inf if high is None else high

    @property
    def shift(self) -> float:
        return float(self.kind == "log1p")

    @property
    def differenced(self) -> bool:
        return self.kind in DIFFERENCED

    @property
    def name(self) -> str:
        """As in "the model is of the ... of the series"."""
        if isinstance(self.kind, float):
            return f"Box-Cox power {self.kind:g}"
        return "log(1 + y)" if self.shift else self.kind.replace("_", " ")

    def apply(self, series: pd.Series) -> pd.Series:
        levels = self.levels(series)
        if self.differenced and len(series) < 2:
            raise InputError("A difference needs at least two time points.")
        return levels.diff().iloc[1:] if self.differenced else levels

    def levels(self, series: pd.Series) -> pd.Series:
        """The power alone, without the difference."""
        if self.power is None and self.bounds == (None, None):
            return series
        self._require_domain(series)
        if self.power is None:
            return series
        return pd.Series(self._forward(series.to_numpy()), series.index, name=series.name)

    def inverse(self, levels: Floats) -> Floats:
        """Within the bounds; and beyond the range of a power, 0 or infinity."""
        return np.clip(self._backward(levels), *self.limits)

    def refuses(self, series: pd.Series) -> pd.Series:
        """Whether each value is one that it cannot take."""
        low, high = self.limits
        if self.kind == "logit":
            return (series <= low) | (series >= high)
        outside = (series < low) | (series > high)
        if self.power is None:
            return outside
        return outside | (series < 0 if self.power > 0 else series <= -self.shift)

    def _backward(self, levels: Floats) -> Floats:
        if self.power is None:
            return levels
        if self.kind == "logit":
            low, high = self.limits
            return np.asarray(low + (high - low) * special.expit(levels))
        with np.errstate(over="ignore", divide="ignore"):
            if not self.power:
                return np.expm1(levels) if self.shift else np.exp(levels)
            return np.exp(np.log1p(np.maximum(self.power * levels, -1)) / self.power)

    def moments(self, centre: Floats, sd: Floats) -> tuple[Floats, Floats]:
        """Mean and standard deviation, in the data's units, of a normal variable on this scale."""
        if self.power is None:
            return centre, sd
        mean: Floats
        with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
            if not self.power and self.kind != "logit":
                mean = np.exp(centre + sd**2 / 2)
                mean, spread = mean - self.shift, mean * np.sqrt(np.expm1(sd**2))
            elif self.power >= 0:
                mean, square = np.zeros_like(centre), np.zeros_like(centre)
                median = self.inverse(centre)
                for node, weight in zip(_NODES, _WEIGHTS / _WEIGHTS.sum(), strict=True):
                    excess = self.inverse(centre + node * sd) - median
                    mean, square = mean + weight * excess, square + weight * excess**2
                mean, spread = median + mean, np.sqrt(np.maximum(square - mean**2, 0))
            else:  # these moments do not exist, so a Taylor expansion stands in
                median = self.inverse(centre)
                relative = sd / median**self.power
                mean, spread = median * (1 + (1 - self.power) * relative**2 / 2), median * relative
        return mean, np.where(np.isinf(sd), np.inf, spread)

    def log_slopes(self, series: pd.Series) -> Floats:
        """Each transformed value's term in the log of the Jacobian."""
        values = series.to_numpy()
        if self.power is None:
            return np.zeros(len(values) - self.differenced)
        with np.errstate(divide="ignore", invalid="ignore"):
            slopes = (self.power - 1) * np.log(values + self.shift)
            if self.kind == "logit":
                low, high = self.limits
                slopes = np.log(1 / (values - low) + 1 / (high - values))
        if self.power > 0 and (values == 0).any():
            # The slope at 0 is infinite, so a zero counts as anything that would round to it.
            cell = values[values > 0].min(initial=np.nanmax(values) or 1.0) / 2
            slopes[values == 0] = (self.power - 1) * np.log(cell) - np.log(self.power)
        return slopes[int(self.differenced) :]

    def _forward(self, values: Floats) -> Floats:
        if self.kind == "logit":
            low, high = self.limits
            return np.log((values - low) / (high - values))
        with np.errstate(divide="ignore"):
            logs = np.log1p(values) if self.shift else np.log(values)
        return np.expm1(self.power * logs) / self.power if self.power else logs

    def _require_domain(self, series: pd.Series) -> None:
        admits_zero = bool(self.power and self.power > 0)
        if not (bad := self.refuses(series)).any():
            return
        value, (low, high) = series[bad].iloc[0], self.limits
        if self.kind == "logit" or not low <= value <= high:
            on_bound = low <= value <= high
            raise InputError(
                f"The value at {time_label(bad.idxmax())} is {value:g}, "
                f"{'on' if on_bound else 'outside'} the bounds {self.bounds}. "
                + ("The logit cannot take it. Use no transform." if on_bound else "Widen them.")
            )
        needs = "values of 0 or more" if admits_zero else "values above -1" if self.shift else None
        fault = "are not" if needs else "are not positive"
        remedy = (
            "Use the transform 'log1p' or a power such as 0.5, which take zeros, or mark the "
            "zeros as missing."
            if series.min() == 0
            else "Use no transform, or mark those values as missing."
        )
        raise InputError(
            f"The {'log' if self.kind in LOGGED else self.name} needs {needs or 'positive values'}"
            f", but the one at {time_label(bad.idxmax())} is {value:g} "
            f"({bad.sum():,} of {series.count():,} {fault}). {remedy}"
        )


def checked_bounds(bounds: object) -> Bounds:
    if bounds is None:
        return None, None
    if not isinstance(bounds, tuple | list | np.ndarray) or len(bounds) != 2:
        raise InputError(f"bounds must be a pair, such as (0, 100) or (0, None), not {bounds!r}.")
    low, high = (
        None if end is None or end == side * np.inf else finite_number("Each bound", end)
        for end, side in zip(bounds, (-1, 1), strict=True)
    )
    if low is not None and high is not None and low >= high:
        raise InputError(f"The lower bound must be below the upper one, not {low:g} and {high:g}.")
    return low, high


def transform(y: SeriesLike, kind: str | float) -> pd.Series:
    """The series on another scale. `lmcore.fit(y, transform=kind)` does this, and undoes it.

    Parameters
    ----------
    y : Series or array
        NaN in the gaps.
    kind : str or float
        "none", "log", "log1p", "difference", "log_return" (the difference of the log), or a
        Box-Cox power λ, for (y^λ - 1)/λ.

    Returns
    -------
    Series
        A difference starts at the second time point, and is missing if either of its values is.

    Examples
    --------
    >>> transform([1, 4, 9], 0.5).round(6).tolist()
    [0.0, 2.0, 4.0]
    """
    return Transform(kind).apply(as_series(y))


def repeats_as_missing(y: SeriesLike) -> pd.Series:
    """Treat a record that was copied forward as a gap.

    Parameters
    ----------
    y : Series or array

    Returns
    -------
    Series
        NaN for every value equal to the one before it.
    """
    series = as_series(y)
    return series.mask(series.eq(series.shift()))
