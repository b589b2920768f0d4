"""The periods that a season might have: from the calendar, or else from the values.

For the latter, each value is regressed on a trend and on its own past, which absorbs long memory
and cycles that drift in phase. A period counts if it still adds to that regression: an F test,
allowing for the number of periods tried.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
import scipy

from lmcore.timeline.cycles import Cycle, calendar_cycles

_CUSTOMARY = (4, 7, 12, 24, 168)
_FALSE_ALARMS = 0.004  # for each customary period, for all other whole ones, and for all sinusoids
_YEARS = (365.25, 365.25 / 7, 365.25 * 5 / 7, 365.25 * 24)
_LONGEST_PATTERN = 60  # a longer period is sought as a sinusoid
_FEWEST_CYCLES = 4
_FEWEST_VALUES = 16
_MOST_VALUES = 30_000
_MOST_PERIODS = 3
_HARMONICS = 6
_PADDING = 8


def candidate_cycles(y: pd.Series) -> list[Cycle]:
    """The calendar's cycles or, if it has none, those that the values show; shortest first."""
    return calendar_cycles(y.index) or [Cycle(period) for period in repeating_periods(y.to_numpy())]


def repeating_periods(values: np.ndarray) -> list[float]:
    """The periods at which the values repeat a fixed pattern.

    Parameters
    ----------
    values : ndarray
        Evenly spaced, with NaN in the gaps.

    Returns
    -------
    list of float
        At most three, shortest first; usually none. A period is whole, or a year of days or
        weeks, if the data allow it.
    """
    values = values[-_MOST_VALUES:]
    observed = values[~np.isnan(values)]
    if observed.size < _FEWEST_VALUES or np.ptp(observed) == 0:
        return []
    values = np.log(values) if observed.min() > 0 else values / np.abs(observed).max()
    values = (values - np.nanmean(values)) / np.nanstd(values)
    # Without any noise, the past alone would reproduce a pattern and so hide it.
    values += 1e-5 * np.random.default_rng(0).standard_normal(len(values))
    past = _own_past(values)
    times = np.flatnonzero(np.isfinite(values + past.sum(axis=1)))
    found: list[float] = []
    for _ in range(_MOST_PERIODS):
        waves = (_waves(times, period, _harmonics(period)) for period in found)
        columns = np.hstack([past[times], *waves])
        period = _Regression(times, values[times], columns).best_period()
        if period is None or any(_is_harmonic(period, known) for known in found):
            break
        found = [known for known in found if not _is_harmonic(known, period)] + [period]
    return sorted(found)


def _own_past(values: np.ndarray) -> np.ndarray:
    """A line, the last few values, and averages of the past over ever longer spans."""
    n = len(values)
    known = pd.Series(values).ffill()
    lags = range(1, int(np.clip(np.count_nonzero(~np.isnan(values)) // 20, 1, 4)) + 1)
    spans = [span for span in 4 ** np.arange(1, 7) if 10 * span <= n]
    columns = [known.shift(lag) for lag in lags] + [
        known.ewm(span).mean().shift() for span in spans
    ]
    return np.column_stack([np.ones(n), np.linspace(-1, 1, n), *columns])


def _harmonics(period: float) -> int:
    return int(period // 2) if period <= _LONGEST_PATTERN or period in _CUSTOMARY else _HARMONICS


def _waves(times: np.ndarray, period: float, harmonics: int) -> np.ndarray:
    angles = np.outer(times, 2 * np.pi * np.arange(1, harmonics + 1) / period)
    return np.hstack([np.cos(angles), np.sin(angles)])


def _is_harmonic(short: float, long: float) -> bool:
    order = round(long / short)
    return 1 <= order <= _harmonics(long) and abs(long / short / order - 1) < 0.02


class _Regression:
    """A least-squares fit, and what further columns would take from its sum of squares."""

    def __init__(self, times: np.ndarray, values: np.ndarray, columns: np.ndarray) -> None:
        self.times = times
        self.span = int(times[-1] - times[0] + 1)
        self.basis = scipy.linalg.orth(columns, rcond=1e-9)
        self.residuals = values - self.basis @ (self.basis.T @ values)
        self.total = float(self.residuals @ self.residuals)
        self.freedom = len(times) - self.basis.shape[1]

    def best_period(self) -> float | None:
        chance, period = min([*self._patterns(), *self._sinusoid()], default=(0.0, 0.0))
        return period if chance < np.log(_FALSE_ALARMS) else None

    def _patterns(self) -> Iterator[tuple[float, float]]:
        """For each whole period, the log chance of so good a fit by a level for each phase."""
        others = range(2, min(_LONGEST_PATTERN, self.span // _FEWEST_CYCLES) + 1)
        for period in {*others, *(period for period in _CUSTOMARY if 2 * period <= self.span)}:
            phase = self.times % period
            columns = [*self.basis.T, self.residuals]
            sums = np.array([np.bincount(phase, column, period) for column in columns])
            gram = np.diag(np.bincount(phase, minlength=period)) - sums[:-1].T @ sums[:-1]
            tries = 1 if period in _CUSTOMARY else len(others)
            yield self._log_chance(*_projection(gram, sums[-1], self.span), tries), float(period)

    def _sinusoid(self) -> Iterator[tuple[float, float]]:
        """The same for the best sinusoid of any period."""
        size = scipy.fft.next_fast_len(_PADDING * self.span)
        bins = np.arange(_FEWEST_CYCLES * size // self.span, size // 2 - _PADDING)
        if bins.size == 0:
            return

        def transformed(column: np.ndarray, at: np.ndarray) -> np.ndarray:
            return scipy.fft.fft(np.bincount(self.times - self.times[0], column, size))[at]

        # The two-by-two normal equations of a cosine and a sine, in complex form.
        power = np.full(bins.size, float(len(self.times)))
        square = transformed(np.ones(len(self.times)), 2 * bins)
        for column in self.basis.T:
            wave = transformed(column, bins)
            power, square = power - np.abs(wave) ** 2, square - wave**2
        score = transformed(self.residuals, bins)
        gain = 2 * (power * np.abs(score) ** 2 - (square.conj() * score**2).real)
        gain /= np.maximum(power**2 - np.abs(square) ** 2, 1e-12 * len(self.times) ** 2)
        best = bins[gain.argmax()]
        period = scipy.optimize.minimize_scalar(
            lambda period: -self._gain(period),
            bounds=(size / (best + 1), size / (best - 1)),
            options={"xatol": 1e-8},
        ).x
        yield self._log_chance(self._gain(period), 2, 2 * self.span), self._rounded(float(period))

    def _gain(self, period: float) -> float:
        waves = _waves(self.times, period, 1)
        waves -= self.basis @ (self.basis.T @ waves)
        return _projection(waves.T @ waves, waves.T @ self.residuals, self.span)[0]

    def _rounded(self, period: float) -> float:
        """A familiar period in its place, unless the data reject that."""
        gain = self._gain(period)
        slack = 12 * (self.total - gain) / max(self.freedom - 2, 1)
        for familiar in (*_CUSTOMARY, *_YEARS, round(period)):
            if abs(familiar / period - 1) < 0.1 and gain - self._gain(familiar) <= slack:
                return float(familiar)
        return period

    def _log_chance(self, gain: float, added: int, tries: int) -> float:
        left = self.freedom - added
        if added == 0 or left < 4:
            return 0.0
        share = float(np.clip(1 - gain / self.total, 1e-16, 1))
        chance = scipy.special.betainc(left / 2, added / 2, share)
        if chance > 0:
            return float(np.log(chance * tries))
        # Past underflow, the leading term of the tail still ranks the periods.
        return float(left / 2 * np.log(share) - scipy.special.betaln(left / 2, added / 2))


def _projection(gram: np.ndarray, score: np.ndarray, scale: int) -> tuple[float, int]:
    """The sum of squares that some columns explain, and their rank."""
    sizes, directions = np.linalg.eigh(gram)
    kept = sizes > 1e-11 * scale
    return float(((score @ directions[:, kept]) ** 2 / sizes[kept]).sum()), int(kept.sum())
