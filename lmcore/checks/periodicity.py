"""Fixed patterns in values that are otherwise close to white noise."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import fft, linalg, special

from lmcore.base.arrays import Floats

CUSTOMARY = (4, 7, 12, 24)

_FALSE_ALARMS = 0.007  # for the expected periods together, and again for all others
_YEARS = (365.25, 365.25 / 7, 365.25 * 5 / 7)
_FEWEST_CYCLES = 4  # for a period that nothing but the data suggests
_MOST_HARMONICS = 12
_PADDING = 8


class Pattern(NamedTuple):
    log_chance: float  # of so strong a one in noise, allowing for the search
    period: float
    harmonics: int


def strongest_pattern(values: Floats, calendar: Sequence[float]) -> Pattern | None:
    """`values` have variance 1, and NaN in their gaps. `calendar` holds the periods to expect."""
    spectrum = _Spectrum(values)
    expected = [period for period in calendar or CUSTOMARY if 2 * period <= spectrum.span]
    dated = [spectrum.pattern(period, len(expected)) for period in expected]
    found = [spectrum.pattern(period, 2 * spectrum.span) for period in spectrum.peaks(expected)]
    # The calendar's period is preferred to a rival, which may be one of its harmonics.
    for patterns in (dated * bool(calendar), dated + found):
        if patterns and (best := min(patterns)).log_chance < math.log(_FALSE_ALARMS):
            return best
    return None


class _Spectrum:
    def __init__(self, values: Floats) -> None:
        seen = np.flatnonzero(~np.isnan(values))
        self.times, self.values = seen - seen[0], values[seen]
        self.span = int(self.times[-1]) + 1
        self.size = fft.next_fast_len(_PADDING * self.span, real=True)
        sums = fft.rfft(np.bincount(self.times, self.values), self.size)
        self.power = np.abs(sums) ** 2 / len(seen)

    def background(self, frequency: float) -> float:
        """The level around a frequency, so that a broad hump is not taken for a peak."""
        centre, reach = round(frequency * self.size), _PADDING * max(8, round(self.span**0.5 / 2))
        around = self.power[max(centre - reach, 1) : centre + reach]
        return float(np.median(around) / math.log(2))

    def pattern(self, period: float, tries: float) -> Pattern:
        """The best number of harmonics, by F tests of the first one, the first two, and so on."""
        n = len(self.values)
        most = max(min(int(period / 2), _MOST_HARMONICS, n // 6), 1)
        gains, df = self._gains(period, most)
        if not len(gains):
            return Pattern(0.0, period, 1)
        left = n - 1 - np.cumsum(df)
        variances = np.maximum(self.values @ self.values - np.cumsum(gains), 1e-12) / left
        around = np.array([self.background((k + 1) / period) for k in range(len(gains))])
        chances = [
            _log_tail((gains / np.maximum(around, variance))[:k].sum(), df[:k].sum(), left[k - 1])
            + math.log(k * (k + 1) ** 0.5)
            for k, variance in enumerate(variances, 1)
        ]
        worth = np.cumsum(gains / np.maximum(around, variances[-1]) - 2.5 * df)
        return Pattern(min(chances) + math.log(tries), period, int(worth.argmax()) + 1)

    def peaks(self, expected: Sequence[float]) -> Iterator[float]:
        """Periods that have the highest peak as a harmonic."""
        first = max(_FEWEST_CYCLES * self.size // self.span, 1)
        if first >= len(self.power):
            return
        top = first + int(self.power[first:].argmax())
        if self.power[top] < math.log(self.span):
            return
        before, height, after = self.power[[top - 1, top, min(top + 1, len(self.power) - 1)]]
        shift = (after - before) / (2 * height - before - after) if before < height > after else 0
        frequency = float(top + shift / 2) / self.size
        error = 0.4 * math.sqrt(self.background(frequency) / height) / self.span
        slack = max(4 * error, 0.1 / self.span)
        for order in range(1, 7):
            period = max(order / frequency, 2.0)
            if _FEWEST_CYCLES * period > self.span + 1:
                return
            familiar = (*expected, *_YEARS[: 3 * (order == 1)], round(period))
            near = [p for p in familiar if abs(order / p - frequency) < slack]
            if near or order == 1:
                digits = max(math.ceil(math.log10(10 * self.span / period**2)), 0)
                yield near[0] if near else round(period, digits)

    def _gains(self, period: float, most: int) -> tuple[Floats, Floats]:
        """What each harmonic takes from the sum of squares, as far as the gaps allow them."""
        turns = np.exp(2j * np.pi / period * self.times)
        waves = np.cumprod(np.broadcast_to(turns, (most, len(turns))), axis=0)
        columns = np.ones((1 + 2 * most, len(turns)))
        columns[1::2], columns[2::2] = waves.real, waves.imag
        df = np.array([1.0 if 2 * (k + 1) == period else 2.0 for k in range(most)])
        gram, scores = columns @ columns.T, columns @ self.values
        for count in range(most, 0, -1):
            used = 1 + int(df[:count].sum())
            sizes = np.linalg.eigvalsh(gram[:used, :used])
            if sizes[0] > sizes[-1] / 400:
                factor = np.linalg.cholesky(gram[:used, :used])
                each = linalg.solve_triangular(factor, scores[:used], lower=True)[1:] ** 2
                return np.add.reduceat(each, np.arange(0, used - 1, 2)), df[:count]
        return np.zeros(0), np.zeros(0)


def _log_tail(statistic: float, df: float, left: float) -> float:
    """Of an F test. Past underflow, its leading term still ranks the periods."""
    share = left / (left + statistic)
    chance = special.betainc(left / 2, df / 2, share)
    if chance > 0:
        return math.log(chance)
    return float(left / 2 * math.log(share) - special.betaln(left / 2, df / 2))
