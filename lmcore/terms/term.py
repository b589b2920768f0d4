"""What every term of a model can say about itself.

Below the terms, every model is δ(B) (g(y) - Xβ) = x, with x a stationary ARFIMA process. A term
adds columns to X, factors to the AR and MA polynomials, or differences to δ.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lmcore.base.arrays import Flags, Floats
from lmcore.process.polynomials import ar_polynomial, inverse_roots, ma_polynomial
from lmcore.timeline.labels import plain_label, sides


class Factor(NamedTuple):
    """1 - Σ φ B^lag or 1 + Σ θ B^lag. Its coefficients are bounded by its roots."""

    side: Literal["ar", "ma"]
    lags: tuple[int, ...]
    names: tuple[str, ...]

    @property
    def step(self) -> int | None:
        """The s for which the lags are s, 2s, ..., with none left out."""
        first = self.lags[0]
        return first if self.lags == tuple(range(first, self.lags[-1] + 1, first)) else None

    def inverse_roots(self, coefficients: Floats) -> NDArray[np.complex128]:
        """As a polynomial in B^step, if it has a step."""
        if len(self.lags) == 1:
            return np.array(coefficients if self.side == "ar" else -coefficients, dtype=complex)
        powers = np.array(self.lags) // (self.step or 1)
        dense = np.zeros(powers[-1])
        dense[powers - 1] = coefficients
        return inverse_roots((ar_polynomial if self.side == "ar" else ma_polynomial)(dense))


@dataclass(frozen=True, eq=False)
class Frame:
    """The time points that a term is asked about, and what else is in the model.

    There are none when only the names of its columns are wanted.
    """

    times: Floats  # in steps from the start of the fitted series
    span: int  # the length of that series
    exog: pd.DataFrame | None  # a row for each time
    differences: tuple[int, ...]  # the lag of each factor of δ
    earlier: tuple[Term, ...]
    labels: pd.Index  # of the times, as the series has them

    def since(self, label: object) -> Flags:
        """Whether each time is at or after a label of the series, such as "2020-03"."""
        return self._sides(label)[0]

    def between(self, first: object, last: object) -> Flags:
        """Whether each time lies from one label to another, both included."""
        return self._sides(first)[0] & self._sides(last)[1]

    def _sides(self, label: object) -> tuple[Flags, Flags]:
        if not len(self.labels):
            return np.zeros(0, dtype=bool), np.zeros(0, dtype=bool)
        return sides(self.labels, plain_label(label))


# Every kind of term that has been defined, by which a saved one is found again.
TERMS: dict[str, type[Term]] = {}


@dataclass(frozen=True)
class Term:
    """The base of a term of your own, for the `terms` of `lmcore.fit`.

    A subclass is a frozen dataclass whose fields, plain JSON values, are its saved form. It names
    its `kind`, and overrides the methods that it needs, most often just `columns`. Each `frame`
    has the `times` in steps from the start, their `labels`, and `since(label)` and
    `between(first, last)`, which keep a term at its date on any data.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> import lmcore
    >>> @dataclass(frozen=True)
    ... class Spell(lmcore.Term):
    ...     kind = "spell"
    ...     first: int
    ...     last: int
    ...     def columns(self, frame):
    ...         return {"spell": 1.0 * frame.between(self.first, self.last)}
    >>> list(lmcore.fit(lmcore.datasets.load("nile"), terms=[Spell(800, 850)]).params.index)
    ['d', 'mean', 'spell', 'sigma']
    """

    kind: ClassVar[str]

    def __init_subclass__(cls) -> None:
        taken = TERMS.get(getattr(cls, "kind", ""))
        if "kind" in vars(cls) and not (taken and taken.__module__.startswith("lmcore.")):
            TERMS[cls.kind] = cls

    def factors(self) -> tuple[Factor, ...]:
        """Its factors of the AR and MA polynomials."""
        return ()

    def differences(self) -> tuple[int, ...]:
        """The lag of each difference that it takes."""
        return ()

    def columns(self, frame: Frame) -> Mapping[str, Floats]:
        """Its regressors, by the names of their coefficients.

        Parameters
        ----------
        frame : Frame
            Each column needs a value for each of its times, which may be none.
        """
        return {}

    def hides(self, frame: Frame) -> Flags | None:
        """The times whose values are gaps to the model, if there are any.

        Parameters
        ----------
        frame : Frame
        """
        return None

    def settled(self, frame: Frame, observed: Flags) -> Term:
        """The term as it applies to a series about to be fitted, or a refusal with the cause.

        Parameters
        ----------
        frame : Frame
        observed : array of bool
        """
        return self

    def check(self, observed: Flags) -> None:
        """Refuse a series that cannot identify the term, with an `InputError`.

        Parameters
        ----------
        observed : array of bool
        """

    def label(self) -> str:
        """Its part of the model's short name."""
        return ""

    def words(self, frame: Frame) -> str:
        """Its sentence in the summary.

        Parameters
        ----------
        frame : Frame
        """
        return ""

    def arguments(self) -> dict[str, Any]:
        """The keywords of `lmcore.fit` that ask for it. Lists from several terms are joined."""
        return {"terms": [self]}

    @property
    def component(self) -> str:
        """Its column in `Fit.components`."""
        return getattr(self, "kind", type(self).__name__.lower())

    @property
    def dated(self) -> bool:
        """Whether its columns use `frame.times`, so that `apply` must keep them in phase."""
        return False

    @property
    def reach(self) -> int:
        """The steps beyond each end of the series that `extract` needs."""
        return 0

    def extract(self, path: Floats) -> Floats | None:
        """Its share of the random part of the series, if it has one."""
        return None
