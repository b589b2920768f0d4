"""A pattern that repeats: fixed, as harmonics, or moving, as seasonal lags and differences."""

from __future__ import annotations

import math
from dataclasses import astuple, dataclass, fields
from typing import Any

import numpy as np

from lmcore.base.arrays import Flags, Floats
from lmcore.base.checks import finite_number, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_HARMONICS, MAX_LAG, MAX_ORDER
from lmcore.base.wording import counted
from lmcore.terms.term import Factor, Frame, Term
from lmcore.timeline.cycles import on_the_clock

# Past this condition number, the waves swing freely where the cycle is not observed.
_WORST_CONDITION = 30.0
_CYCLE_WEIGHTS = np.array([1, 2, 3, 2, 1]) / 9


@dataclass(frozen=True, repr=False)
class Season(Term):
    """A season, for the `season` argument of `lmcore.fit`.

    Parameters
    ----------
    period : float
        Time steps in a cycle. With harmonics alone it need not be whole (365.25).
    harmonics : int
        Pairs of a cosine and a sine, for a pattern that stays fixed. `period // 2` of them give
        each phase its own mean. Their coefficients are named cos12_1, sin12_1, cos12_2, ...
        On times with a zone, those of a day or a week follow the local clock.
    p, q : int
        Orders of the seasonal AR and MA factors, with coefficients sar12, sar24, ..., sma12, ...
    diff : int
        1 takes the seasonal difference 1 - B^period, for a pattern that wanders.

    Examples
    --------
    >>> Season(12, q=1, diff=1)
    Season(12, q=1, diff=1)
    """

    kind = "season"

    period: float
    harmonics: int = 0
    p: int = 0
    q: int = 0
    diff: int = 0

    def __post_init__(self) -> None:
        period = finite_number("A season's period", self.period)
        if period < 2:
            raise InputError(f"A season's period must be at least 2 steps, not {period:g}.")
        object.__setattr__(self, "period", int(period) if period.is_integer() else period)
        limits = {"harmonics": min(int(period / 2), MAX_HARMONICS), "p": MAX_ORDER, "q": MAX_ORDER}
        for name, limit in (limits | {"diff": 1}).items():
            about = f"{name} for a period of {period:g}"
            object.__setattr__(self, name, whole_number(about, getattr(self, name), 0, limit))
        lag = period * max(self.p, self.q, self.diff)
        remedy = f"Use harmonics: lmcore.Season({period:g}, harmonics={min(3, int(period / 2))})."
        if lag and not period.is_integer():
            raise InputError(f"Seasonal lags need a whole period, not {period:g}. {remedy}")
        if lag > MAX_LAG:
            raise InputError(f"The seasonal lag {lag:g} is past the limit of {MAX_LAG}. {remedy}")

    def __repr__(self) -> str:
        stated = [f"{f.name}={n}" for f in fields(self)[1:] if (n := getattr(self, f.name))]
        return f"Season({', '.join([_typed_period(self.period), *stated])})"

    def factors(self) -> tuple[Factor, ...]:
        ar, ma = (tuple(int(self.period) * (i + 1) for i in range(n)) for n in (self.p, self.q))
        factors = (
            Factor("ar", ar, tuple(f"sar{lag}" for lag in ar)),
            Factor("ma", ma, tuple(f"sma{lag}" for lag in ma)),
        )
        return tuple(factor for factor in factors if factor.lags)

    def differences(self) -> tuple[int, ...]:
        return (int(self.period),) * self.diff

    def columns(self, frame: Frame) -> dict[str, Floats]:
        own = self._own_harmonics(frame)
        return self._waves(on_the_clock(frame.times, frame.labels, self.period), own) if own else {}

    def check(self, observed: Flags) -> None:
        if not (self.harmonics or self.p or self.q or self.diff):
            raise InputError(
                f"{self!r} asks for nothing. Give it harmonics, for a fixed pattern, or p, q or "
                f"diff, for one that moves: lmcore.Season({self.period:g}, harmonics=1)."
            )
        times = np.flatnonzero(observed)
        cycles = (times[-1] - times[0] + 1) / self.period
        needed = 1 + self.diff + max(self.p, self.q)
        if cycles < needed - 0.01:
            raise InputError(
                f"Too few cycles for {self!r}: the series spans {math.floor(10 * cycles) / 10:g}, "
                f"and it needs {needed}."
            )
        phases = np.unique(times % self.period)
        if self.diff and len(phases) < self.period:
            raise InputError(
                f"{self._unseen(phases)}, so a seasonal difference cannot be fitted. A few "
                "harmonics can bridge it."
            )
        if self.harmonics and not self.diff:
            waves = self._waves(phases, list(range(1, self.harmonics + 1)))
            design = np.array([np.ones(len(phases)), *waves.values()])
            spread = np.linalg.eigvalsh(design @ design.T)
            if not spread[0] * _WORST_CONDITION**2 > spread[-1]:
                raise InputError(
                    f"{self._unseen(phases)}, so {self.harmonics} harmonics cannot be told apart. "
                    "Use fewer, or none."
                )
        for factor in self.factors():
            lag = factor.lags[0]
            if not (observed[lag:] & observed[:-lag]).any():
                raise InputError(
                    f"No two observations lie {lag} steps apart, so {factor.names[0]} cannot be "
                    "estimated."
                )

    def label(self) -> str:
        lags = f"({self.p},{self.diff},{self.q})[{self.period:g}]" if self._moves else ""
        waves = f" + {counted(self.harmonics, 'harmonic')}[{self.period:g}]"
        return lags + waves if self.harmonics else lags

    def words(self, frame: Frame) -> str:
        own = len(self._own_harmonics(frame))
        parts = {
            counted(own, "harmonic"): own,
            "a seasonal difference": self.diff,
            f"seasonal AR({self.p})": self.p,
            f"seasonal MA({self.q})": self.q,
        }
        listed = ", ".join(part for part, present in parts.items() if present)
        sentence = f"The season of period {self.period:g} has {listed or 'no term of its own'}."
        if covered := self.harmonics - own:
            sentence += f" Other terms already cover {covered} of the harmonics asked for."
        return sentence

    def arguments(self) -> dict[str, Any]:
        return {"season": [self]}

    @property
    def component(self) -> str:
        return "season"

    @property
    def dated(self) -> bool:
        return self.harmonics > 0 and not self.diff

    @property
    def reach(self) -> int:
        return 3 * int(self.period) if self._moves else 0

    def extract(self, path: Floats) -> Floats | None:
        """Departures from the average over one cycle, smoothed over five cycles at each phase."""
        if not self._moves:
            return None
        period = int(self.period)
        cycle = np.convolve(np.ones(period), [1.0] if period % 2 else [0.5, 0.5]) / period
        across = np.kron(_CYCLE_WEIGHTS, np.eye(period)[0])[: 4 * period + 1]
        return np.convolve(path - np.convolve(path, cycle, "same"), across, "same")

    @property
    def _moves(self) -> bool:
        return bool(self.p or self.q or self.diff)

    def _own_harmonics(self, frame: Frame) -> list[int]:
        """Without those that a difference cancels, or that an earlier season has already."""
        covered: list[tuple[float, int]] = [(lag, lag) for lag in frame.differences]
        covered += [(t.period, t.harmonics) for t in frame.earlier if isinstance(t, Season)]
        return [
            k
            for k in range(1, self.harmonics + 1)
            if not any(_is_among(k * period / self.period, count) for period, count in covered)
        ]

    def _waves(self, times: Floats, harmonics: list[int]) -> dict[str, Floats]:
        # Powers of the first cost a tenth as much as a sine and a cosine each.
        wave = first = np.exp(2j * np.pi / self.period * (times % self.period))
        waves, period = {}, f"{self.period:g}"
        for k in range(1, max(harmonics, default=0) + 1):
            if k in harmonics:
                waves[f"cos{period}_{k}"] = wave.real
                if 2 * k != self.period:  # that sine is zero at every step
                    waves[f"sin{period}_{k}"] = wave.imag
            wave = wave * first
        return waves

    def _unseen(self, phases: Floats) -> str:
        gaps = np.diff(phases, append=phases[0] + self.period)
        first, length = (phases[gaps.argmax()] + 1) % self.period + 1, round(gaps.max()) - 1
        if length < 1:
            return f"The cycle of {self.period:g} is observed at too few points"
        where = f"Step {first:.0f}" if length == 1 else f"A run of {length} from step {first:.0f}"
        return f"{where} of the cycle of {self.period:g}, counted from the start, is never observed"


@dataclass(frozen=True, repr=False)
class ElapsedSeason(Season):
    """Of a fit saved when harmonics ignored changes of the clocks. A refit follows them."""

    kind = "elapsed_season"

    def columns(self, frame: Frame) -> dict[str, Floats]:
        return self._waves(frame.times, self._own_harmonics(frame))

    def settled(self, frame: Frame, observed: Flags) -> Season:
        return Season(*astuple(self))


def _is_among(harmonic: float, count: float) -> bool:
    return abs(harmonic - round(harmonic)) < 1e-9 and 1 <= round(harmonic) <= count


def _typed_period(period: float) -> str:
    """Code for exactly this period. A year in weeks reads better as 365.25 / 7."""
    days = round(7 * period, 2)
    fraction = f"{days:.12g} / 7"
    return fraction if days / 7 == period and len(fraction) < len(repr(period)) else repr(period)
