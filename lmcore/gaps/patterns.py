"""Ways to choose which values of a series go missing. Positions count from 0."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Self

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats, Seed
from lmcore.base.checks import finite_number, generator, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_POINTS
from lmcore.gaps.labels import parse_spans, span_between
from lmcore.terms.transforms import repeats_as_missing
from lmcore.timeline.series import SeriesLike, as_series


class Pattern(ABC):
    """A rule for gaps. Patterns are frozen, so they hash, pickle, and print as their own code."""

    def mask(self, y: SeriesLike | int, *, seed: Seed = None) -> Flags:
        """Where a series is missing once the pattern is applied.

        Parameters
        ----------
        y : Series, array-like or int
            The series. A number stands for a complete series of that length.
        seed : int or numpy.random.Generator, optional
            Replaces a random pattern's own seed, as in a simulation that draws new gaps each time.
            Other patterns ignore it.

        Returns
        -------
        ndarray of bool
            True in the pattern's gaps and in the series' own.
        """
        if isinstance(y, Integral):
            values = np.arange(whole_number("The length", y, 1, MAX_POINTS), dtype=float)
        else:
            values = as_series(y).to_numpy()
        return self._choose(values, seed) | np.isnan(values)

    def apply(self, y: SeriesLike, *, seed: Seed = None) -> pd.Series:
        """Make the gaps.

        Parameters
        ----------
        y : Series or array-like
            Values on a regular time grid, with NaN in the gaps.
        seed : int or numpy.random.Generator, optional
            Replaces a random pattern's own seed, as in a simulation that draws new gaps each time.
            Other patterns ignore it.

        Returns
        -------
        Series
            A copy of `y` with NaN in the gaps.
        """
        series = as_series(y)
        return series.mask(self._choose(series.to_numpy(), seed))

    @abstractmethod
    def _choose(self, values: Floats, seed: Seed) -> Flags: ...


@dataclass(frozen=True)
class Existing(Pattern):
    """The series' own gaps, and no others."""

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return np.isnan(values)


@dataclass(frozen=True)
class Repeats(Pattern):
    """Every value equal to the one before it: a record copied forward, not a measurement."""

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return repeats_as_missing(values).isna().to_numpy()


@dataclass(frozen=True)
class Single(Pattern):
    """The value at one position.

    Parameters
    ----------
    at : int
        The position, from 0.
    """

    at: int

    def __post_init__(self) -> None:
        _keep_whole(self, "at", "The position of the missing value", 0)

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return _cover([(self.at, self.at)], len(values))


@dataclass(frozen=True)
class Block(Pattern):
    """Several values in a row.

    Parameters
    ----------
    start : int
        The position of the first, from 0.
    length : int
        How many are missing.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.gaps.Block(1, 2).apply([5.0, 6.0, 7.0, 8.0]).tolist()
    [5.0, nan, nan, 8.0]
    """

    start: int
    length: int

    def __post_init__(self) -> None:
        _keep_whole(self, "start", "The start of the gap", 0)
        _keep_whole(self, "length", "The length of the gap", 1)

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return _cover([(self.start, self.start + self.length - 1)], len(values))


@dataclass(frozen=True)
class Periodic(Pattern):
    """The last values of every period, as weekends are of weeks.

    Parameters
    ----------
    period : int
        The number of time points after which the gaps return.
    length : int, default 1
        How many are missing each time; fewer than `period`.
    """

    period: int
    length: int = 1

    def __post_init__(self) -> None:
        _keep_whole(self, "period", "The period", 2)
        _keep_whole(self, "length", "The number missing in each period", 1, self.period - 1)

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return np.arange(len(values)) % self.period >= self.period - self.length


@dataclass(frozen=True)
class Random(Pattern):
    """A share of the time points, rounded to a whole number, chosen at random.

    Parameters
    ----------
    share : float
        The share of all time points to remove, from 0 to 1.
    seed : int, default 1
        Fixes the choice. Under one seed a larger share keeps the gaps of a smaller one.

    Examples
    --------
    >>> import lmcore
    >>> int(lmcore.gaps.Random(0.2).mask(50).sum())
    10
    """

    share: float
    seed: int = 1

    def __post_init__(self) -> None:
        _keep_share(self)
        _keep_whole(self, "seed", "The seed", 0)

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        ranks = generator(self.seed if seed is None else seed).permutation(len(values))
        return ranks < round(self.share * len(values))


@dataclass(frozen=True)
class Bursts(Pattern):
    """A share of the time points, in runs of random place and size.

    Parameters
    ----------
    share : float
        The share of all time points to remove, from 0 to 1.
    length : int, default 5
        The mean length of a run. Runs are longer where too few values are left to keep them apart.
    seed : int, default 1
        Fixes the choice.
    """

    share: float
    length: int = 5
    seed: int = 1

    def __post_init__(self) -> None:
        _keep_share(self)
        _keep_whole(self, "length", "The mean length of a burst", 1)
        _keep_whole(self, "seed", "The seed", 0)

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        rng = generator(self.seed if seed is None else seed)
        missing = round(self.share * len(values))
        kept = len(values) - missing
        flags = np.zeros(len(values), dtype=bool)
        if missing:
            count = min(max(round(missing / self.length), 1), kept + 1)
            # Each burst takes its own slot between the kept values, so that no two merge.
            slots = np.sort(rng.permutation(kept + 1)[:count])
            cuts = np.sort(rng.permutation(missing - 1)[: count - 1]) + 1
            lengths = np.diff(cuts, prepend=0, append=missing)
            flags[np.repeat(slots, lengths) + np.arange(missing)] = True
        return flags


@dataclass(frozen=True)
class Ranges(Pattern):
    """Several blocks.

    Parameters
    ----------
    spans : sequence of (int, int)
        The first and last position of each, from 0, both included.
    """

    spans: Sequence[tuple[int, int]]

    def __post_init__(self) -> None:
        try:
            pairs = [(first, last) for first, last in self.spans]
        except (TypeError, ValueError):
            raise InputError(
                f"Ranges takes (first, last) pairs, not {self.spans!r}. For text, use Ranges.parse."
            ) from None
        spans = tuple(
            (
                whole_number("The start of a range", first, 0),
                whole_number("The end of a range", last, first),
            )
            for first, last in pairs
        )
        object.__setattr__(self, "spans", spans)

    @classmethod
    def parse(cls, text: str, index: pd.Index | None = None) -> Self:
        """Read ranges from text.

        Parameters
        ----------
        text : str
            Such as "20-29, 45" or "1974-10, 1980-01-15 to 1980-03". A month or a year covers all of
            it.
        index : Index, optional
            The index whose years or dates the text names. Without it, numbers are positions.

        Returns
        -------
        Ranges

        Examples
        --------
        >>> import lmcore
        >>> lmcore.gaps.Ranges.parse("20-29, 45")
        Ranges(spans=((20, 29), (45, 45)))
        """
        return cls(parse_spans(text, pd.RangeIndex(MAX_POINTS) if index is None else index))

    @classmethod
    def between(cls, first: object, last: object, index: pd.Index) -> Self:
        """The time points from one label to another, such as the ends of a brush.

        Parameters
        ----------
        first, last : label
            The two ends, both included.
        index : Index
            The series' index.

        Returns
        -------
        Ranges
            One block, or none if no time point lies between the ends.
        """
        span = span_between(first, last, index)
        return cls([] if span is None else [span])

    def _choose(self, values: Floats, seed: Seed) -> Flags:
        return _cover(self.spans, len(values))


def gap_table(y: SeriesLike) -> pd.DataFrame:
    """List the runs of missing values.

    Parameters
    ----------
    y : Series or array-like
        Values on a regular time grid, with NaN in the gaps.

    Returns
    -------
    DataFrame
        A row for each run: its `first` and `last` label, its `start` position and its `length`.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.gaps.gap_table([1.0, None, None, 4.0, None, 6.0])
       first  last  start  length
    0      1     2      1       2
    1      4     4      4       1
    """
    series = as_series(y)
    edges = np.flatnonzero(np.diff(series.isna().to_numpy(), prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    return pd.DataFrame(
        {
            "first": series.index[starts],
            "last": series.index[stops - 1],
            "start": starts,
            "length": stops - starts,
        }
    )


def check_pattern(gaps: object) -> Pattern:
    if not isinstance(gaps, Pattern):
        raise InputError(
            f"gaps must be a pattern, such as lmcore.gaps.Block(40, 10), not {type(gaps).__name__}."
        )
    return gaps


def _cover(spans: Sequence[tuple[int, int]], n: int) -> Flags:
    flags = np.zeros(n, dtype=bool)
    for first, last in spans:
        if last >= n:
            raise InputError(
                f"A gap reaches position {last:,}, but the series ends at position {n - 1:,}."
            )
        flags[first : last + 1] = True
    return flags


def _keep_whole(pattern: Pattern, field: str, name: str, low: int, high: int | None = None) -> None:
    object.__setattr__(pattern, field, whole_number(name, getattr(pattern, field), low, high))


def _keep_share(pattern: Random | Bursts) -> None:
    share = finite_number("The share missing", pattern.share)
    if not 0 <= share <= 1:
        raise InputError(f"The share missing must lie between 0 and 1, not {share:g}.")
    object.__setattr__(pattern, "share", share)
