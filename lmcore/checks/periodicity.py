"""Finding the period of a fixed pattern, in residuals or in a series itself.

The expected periods are tried, and those that the periodogram suggests. Each gets F tests of its
harmonics, allowing for the search. So that long memory or a drifting cycle does not pass for a
pattern, a series is regressed on a line and its own past, and residuals are judged against the
frequencies nearby.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import fft, linalg, special

from lmcore.base.arrays import Floats

CUSTOMARY = (4, 7, 12, 24)

# For the expected periods together, and again for all others. A search can still reject a period.
_FALSE_WARNINGS, _FALSE_CANDIDATES = 0.007, 0.009
_SOUGHT = (*CUSTOMARY, 168)
_DITHER = 1e-4
_YEARS = (365.25, 365.25 / 7, 365.25 * 5 / 7, 365.25 * 24)
_FEWEST_CYCLES = 4  # for a period that nothing but the data suggests
_FEWEST_VALUES, _MOST_VALUES = 16, 30_000
_MOST_PERIODS = 3
_MOST_HARMONICS = 12
_LONGEST_PATTERN = 60  # that may have a level for each phase
_LONGEST_EXACT = 366
_PADDING = 8


class Pattern(NamedTuple):
    log_chance: float  # of so strong a one in noise, allowing for the search
    period: float
    harmonics: int


def strongest_pattern(residuals: Floats, calendar: Sequence[float]) -> Pattern | None:
    """`residuals` are near white noise, with NaN in their gaps. `calendar` is what to expect."""
    spectrum = _Spectrum(residuals, np.ones((len(residuals), 1)), is_local=True)
    if not calendar:
        return spectrum.strongest(CUSTOMARY, spectrum.peaks(CUSTOMARY))
    # The calendar's period is preferred to a rival, which may be one of its harmonics.
    return spectrum.strongest(calendar, ()) or spectrum.strongest((), spectrum.peaks(calendar))


def repeating_periods(values: Floats) -> list[float]:
    """Up to three periods of a series, shortest first; usually none."""
    values = values[-_MOST_VALUES:]
    observed = values[~np.isnan(values)]
    if observed.size < _FEWEST_VALUES or np.ptp(observed) == 0:
        return []
    values = np.log(values) if observed.min() > 0 else values / np.abs(observed).max()
    values = (values - np.nanmean(values)) / np.nanstd(values)
    # Without any noise, the past alone would reproduce a pattern and so hide it.
    values += _DITHER * np.random.default_rng(0).standard_normal(len(values))
    times, past = np.arange(len(values)), _own_past(values)
    found: list[float] = []
    for _ in range(_MOST_PERIODS):
        waves = [_waves(times, period, _covered(period)).T for period in found]
        fixed = np.column_stack([np.ones(len(times)), times / len(times), *waves])
        plain, spectrum = _Spectrum(values, fixed), _Spectrum(values, np.hstack([fixed, past]))
        # The past takes up most of a strong wave, whose peak shows better without it.
        periods = [*_SOUGHT, *spectrum.peaks(_SOUGHT), *plain.peaks(_SOUGHT)]
        periods = [new for new in periods if not any(_is_harmonic(new, old) for old in found)]
        # Over two cycles the F test is too ready, so it gets no benefit of the doubt.
        expected = [one for one in _SOUGHT if one in periods and 3 * one <= spectrum.span]
        pattern = spectrum.strongest(expected, periods)
        if pattern is None or plain.values.std() < 2 * _DITHER:
            break
        found = [known for known in found if not _is_harmonic(known, pattern.period)]
        found.append(pattern.period)
    return sorted(found)


def exact_period(values: Floats) -> int | None:
    """The fewest steps after which every value returns, if each phase is seen to do so."""
    seen = np.flatnonzero(~np.isnan(values))[-_MOST_VALUES:]
    if (distinct := len(np.unique(values[seen]))) < 2:
        return None
    for period in range(distinct, min(len(seen) // 2, _LONGEST_EXACT) + 1):
        cycle = np.zeros(period)
        cycle[seen % period] = values[seen]
        if np.array_equal(cycle[seen % period], values[seen]):
            return period if np.bincount(seen % period, minlength=period).min() > 1 else None
    return None


def _own_past(values: Floats) -> Floats:
    """The last few values, and averages of the past over ever longer spans."""
    known = pd.Series(values).ffill()
    lags = range(1, int(np.clip(np.count_nonzero(~np.isnan(values)) // 20, 2, 4)) + 1)
    spans = [span for span in 4 ** np.arange(1, 7) if 10 * span <= len(values)]
    averages = [known.ewm(span).mean().shift() for span in spans]
    return np.column_stack([*(known.shift(lag) for lag in lags), *averages])


def _waves(times: np.ndarray, period: float, harmonics: int) -> Floats:
    """A row for each cosine and sine, as far as the period has them."""
    turns = np.exp(2j * np.pi / period * times)
    turns = np.cumprod(np.broadcast_to(turns, (min(harmonics, int(period / 2)), len(times))), 0)
    rows = np.stack([turns.real, turns.imag], axis=1).reshape(-1, len(times))
    return rows[:-1] if len(rows) == period else rows


def _covered(period: float) -> int:
    """The harmonics that count as part of a period. The day is no part of the week."""
    return int(period / 2) if period <= _LONGEST_PATTERN else 6


def _is_harmonic(short: float, long: float) -> bool:
    order = round(long / short)
    return 1 <= order <= _covered(long) and abs(long / short / order - 1) < 0.02


class _Spectrum:
    """Of what a regression on some columns leaves of the values."""

    def __init__(self, values: Floats, columns: Floats, is_local: bool = False) -> None:
        seen = np.flatnonzero(np.isfinite(values + columns.sum(axis=1)))
        self.times, self.is_local = seen - seen[0], is_local
        self.span = int(np.ptp(np.flatnonzero(~np.isnan(values)))) + 1
        self.basis = linalg.orth(columns[seen], rcond=1e-9)
        self.values = values[seen] - self.basis @ (self.basis.T @ values[seen])
        self.size = fft.next_fast_len(_PADDING * self.span, real=True)
        # A wave that the columns partly hold is judged by the rest of it.
        rest = len(seen) - sum(self._periodogram(column) for column in self.basis.T)
        self.power = self._periodogram(self.values) / np.maximum(rest, 1e-6 * len(seen))

    def strongest(self, expected: Sequence[float], others: Iterable[float]) -> Pattern | None:
        expected = [period for period in expected if 2 * period <= self.span]
        tries = dict.fromkeys(others, 2 * self.span) | dict.fromkeys(expected, len(expected))
        patterns = (self._pattern(p, count) for p, count in tries.items() if 2 * p <= self.span)
        best = min(patterns, default=None)
        limit = math.log(_FALSE_WARNINGS if self.is_local else _FALSE_CANDIDATES)
        return best if best and best.log_chance < limit else None

    def peaks(self, expected: Sequence[float]) -> Iterator[float]:
        """The whole period whose harmonics stand out most, and the period of the highest peak."""
        power = self.power / max(np.mean(self.values**2), 1e-300)
        whole = np.arange(2, self.span // _FEWEST_CYCLES + 1)
        if not whole.size:
            return
        frequencies = np.arange(1, _LONGEST_PATTERN // 2 + 1) / whole[:, np.newaxis]
        bins = np.minimum(np.round(frequencies * self.size).astype(int), len(power) - 1)
        counts = (frequencies <= 0.5).sum(axis=1)
        means = np.maximum(power[bins].sum(axis=1, where=frequencies <= 0.5) / counts, 1)
        surprises = counts * (means - 1 - np.log(means))  # Chernoff's bound on a mean of powers
        if surprises.max() > math.log(len(whole)):
            yield int(whole[surprises.argmax()])

        first = _FEWEST_CYCLES * self.size // self.span
        top = first + int(power[first:].argmax())
        if power[top] < math.log(self.span):
            return
        before, height, after = self.power[[top - 1, top, min(top + 1, len(power) - 1)]]
        shift = (after - before) / (2 * height - before - after) if before < height > after else 0
        period = max(self.size / float(top + shift / 2), 2.0)
        slack = max(1.6 * math.sqrt(self._background(1 / period) / height), 0.1) / self.span
        near = (p for p in (*expected, *_YEARS, round(period)) if abs(1 / p - 1 / period) < slack)
        yield next(near, round(period, max(math.ceil(math.log10(10 * self.span / period**2)), 0)))

    def _periodogram(self, values: Floats) -> Floats:
        return np.abs(fft.rfft(np.bincount(self.times, values), self.size)) ** 2

    def _background(self, frequency: float) -> float:
        """The level around a frequency, so that a broad hump is not taken for a peak."""
        centre, reach = round(frequency * self.size), _PADDING * max(8, round(self.span**0.5 / 2))
        around = self.power[max(centre - reach, 1) : centre + reach]
        return float(np.median(around) / math.log(2))

    def _pattern(self, period: float, tries: float) -> Pattern:
        """The best number of harmonics, by F tests of the first one, the first two, and so on."""
        gains, df = self._gains(period)
        left = len(self.values) - self.basis.shape[1] - np.cumsum(df)
        if not df.any() or left[-1] < 4:
            return Pattern(0.0, period, 1)
        variances = np.maximum(self.values @ self.values - np.cumsum(gains), 1e-12) / left
        around = [self.is_local and self._background((k + 1) / period) for k in range(len(gains))]
        chances = [
            _log_tail((gains / np.maximum(around, variance))[:k].sum(), df[:k].sum(), left[k - 1])
            + math.log(k * (k + 1) ** 0.5)
            for k, variance in enumerate(variances, 1)
            if df[:k].any()
        ]
        worth = np.cumsum(gains / np.maximum(around, variances[-1]) - 2.5 * df)
        return Pattern(min(chances) + math.log(tries), period, int(worth.argmax()) + 1)

    def _gains(self, period: float) -> tuple[Floats, Floats]:
        """What each harmonic takes from the sum of squares, and from the degrees of freedom."""
        n = len(self.values)
        most = _MOST_HARMONICS if self.is_local else _covered(period)
        waves = _waves(self.times, period, min(most, round(n / 4)))
        gram, sums = waves @ waves.T, waves.sum(axis=1)
        centred, used = gram - np.outer(sums, sums) / n, len(waves)
        # Gaps can leave too little of the cycle to tell the later harmonics apart.
        while used and np.linalg.eigvalsh(centred[:used, :used])[0] < n / 400:
            used -= 2 - used % 2
        waves = waves[:used] - waves[:used] @ self.basis @ self.basis.T
        # The ridge lets through a wave that the columns hold whole, which then adds nothing.
        factor = np.linalg.cholesky(waves @ waves.T + 1e-12 * n * np.eye(used))
        each, harmonic = np.linalg.solve(factor, waves @ self.values) ** 2, np.arange(used) // 2
        is_new = np.diag(factor) ** 2 > 1e-10 * n
        gains, df = (np.bincount(harmonic, one).astype(float) for one in (each, is_new))
        return gains, df


def _log_tail(statistic: float, df: float, left: float) -> float:
    """Of an F test. Past underflow, its leading term still ranks the periods."""
    share = left / (left + statistic)
    chance = special.betainc(left / 2, df / 2, share)
    if chance > 0:
        return math.log(chance)
    return float(left / 2 * math.log(share) - special.betaln(left / 2, df / 2))
