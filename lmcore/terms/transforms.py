"""The scale on which a series is modelled, and the way back to its own units."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.timeline.series import SeriesLike, as_series, time_label

TRANSFORMS = ("none", "log", "log1p", "difference", "log_return")
LOGGED = ("log", "log_return")
DIFFERENCED = ("difference", "log_return")

_LARGEST_POWER = 3.0
_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(48)


@dataclass(frozen=True)
class Transform:
    """A Box-Cox power, (y^λ - 1)/λ or the log, of y or 1 + y; then perhaps a difference."""

    kind: str | float = "none"

    def __post_init__(self) -> None:
        kind = "none" if self.kind is None else self.kind
        if isinstance(kind, Real) and not isinstance(kind, bool) and abs(kind) <= _LARGEST_POWER:
            kind = float(kind) or "log"
        elif not (isinstance(kind, str) and kind in TRANSFORMS):
            raise InputError(
                f"The transform must be one of {', '.join(map(repr, TRANSFORMS))}, or a Box-Cox "
                f"power from -{_LARGEST_POWER:g} to {_LARGEST_POWER:g}, not {kind!r}."
            )
        object.__setattr__(self, "kind", kind)

    def __bool__(self) -> bool:
        return self.kind != "none"

    @property
    def power(self) -> float | None:
        """None where values keep their units."""
        if isinstance(self.kind, float):
            return self.kind
        return None if self.kind in ("none", "difference") else 0.0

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
        if self.power is None:
            return series
        self._require_domain(series)
        return pd.Series(self._forward(series.to_numpy()), series.index, name=series.name)

    def inverse(self, levels: Floats) -> Floats:
        """Beyond the range of a power, 0 or infinity."""
        if self.power is None:
            return levels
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
            if not self.power:
                mean = np.exp(centre + sd**2 / 2)
                mean, spread = mean - self.shift, mean * np.sqrt(np.expm1(sd**2))
            elif self.power > 0:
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
        if self.power > 0 and (values == 0).any():
            # The slope at 0 is infinite, so a zero counts as anything that would round to it.
            cell = values[values > 0].min(initial=np.nanmax(values) or 1.0) / 2
            slopes[values == 0] = (self.power - 1) * np.log(cell) - np.log(self.power)
        return slopes[int(self.differenced) :]

    def _forward(self, values: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log1p(values) if self.shift else np.log(values)
        return np.expm1(self.power * logs) / self.power if self.power else logs

    def _require_domain(self, series: pd.Series) -> None:
        admits_zero = bool(self.power and self.power > 0)
        bad = series < 0 if admits_zero else series <= -self.shift
        if not bad.any():
            return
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
            f", but the one at {time_label(bad.idxmax())} is {series[bad].iloc[0]:g} "
            f"({bad.sum():,} of {series.count():,} {fault}). {remedy}"
        )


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
