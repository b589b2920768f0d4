"""One description of a model: all that was asked for, and nothing that was estimated."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.limits import MAX_DEGREE, MAX_TRUNCATION
from lmcore.model import Arfima
from lmcore.process.shocks import SHOCKS
from lmcore.terms.ar_options import ArOptions
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.holidays import Holidays as Holidays
from lmcore.terms.lags import Lags, Order
from lmcore.terms.recurring import RecurringDays as RecurringDays
from lmcore.terms.regressors import RegressorTerm
from lmcore.terms.season import Season
from lmcore.terms.term import TERMS as TERMS
from lmcore.terms.term import Factor, Frame, Term
from lmcore.terms.transforms import Bounds, Transform, checked_bounds
from lmcore.terms.trend import Trend

DEFAULT_TRUNCATION = 30

Diff: TypeAlias = int | Literal["auto"]
Seasons: TypeAlias = Season | Sequence[Season] | None
SomeTerm = TypeVar("SomeTerm", bound=Term)


_NO_TIMES = Frame(np.zeros(0), 0, None, (), (), pd.Index([]))
_SHOCK_WORDS = {
    "t": "The shocks are sigma times Student's t, whose tails are the heavier the lower df is.",
    "volatile": "The shocks are Student's t, with a scale that moves about sigma: see volatility.",
}
_NOISE_WORDS = "White noise is added to the series, and noise is its standard deviation."
_NO_MEAN = (
    "In the data's units such shocks have no mean, so a prediction's mean and se are those of a "
    "lognormal with the same 95% interval. Prefer its median."
)


class Design(NamedTuple):
    names: list[str]
    columns: Floats  # (k, n)
    owners: list[Term]  # of each column


@dataclass(frozen=True)
class Spec:
    """Build one with `Spec.of`, and change it with `updated`."""

    terms: tuple[Term, ...] = (Lags(), Trend())
    transform: Transform = field(default_factory=Transform)
    d: float | None = None
    diff: Diff = "auto"
    method: str = "exact"
    m: int | None = None  # None unless the method is "truncated"
    ar_options: ArOptions | None = None
    shocks: str = "normal"
    noise: bool = False

    def __post_init__(self) -> None:
        one_of("shocks", self.shocks, SHOCKS)
        one_of("noise", self.noise, (False, True))
        object.__setattr__(self, "noise", bool(self.noise))
        one_of("diff", self.diff, ("auto", 0, 1))
        if self.d is not None:
            fixed = Arfima(self.d)
            if self.diff not in ("auto", fixed.diff):
                raise InputError(
                    f"d = {self.d:g} lies outside the range that diff={self.diff} allows."
                )
            object.__setattr__(self, "d", fixed.d)
        if self.diff != "auto":
            object.__setattr__(self, "diff", int(self.diff))
        if self.ar_options is not None and self.method not in ("ar", "sparse_ar"):
            raise InputError(f"ar_options has no meaning for method={self.method!r}.")
        self._check_terms()

    @classmethod
    def of(
        cls,
        p: Order = 0,
        q: Order = 0,
        d: float | None = None,
        diff: Diff = "auto",
        method: str = "exact",
        m: int = DEFAULT_TRUNCATION,
        *,
        ar_options: ArOptions | None = None,
        transform: str | float | None = None,
        trend: str | None = None,
        season: Seasons = None,
        terms: Sequence[Term] = (),
        shocks: str = "normal",
        noise: bool = False,
        bounds: Bounds | None = None,
    ) -> Spec:
        """From the keywords of `lmcore.fit`."""
        listed = [] if season is None else season if isinstance(season, list | tuple) else [season]
        for one in listed:
            if not isinstance(one, Season):
                raise InputError(
                    "season must be a lmcore.Season or a list of them, such as "
                    f"lmcore.Season(12, harmonics=2), not {one!r}."
                )
        is_list = isinstance(terms, Iterable) and not isinstance(terms, str)
        further: Any = terms if is_list else () if terms is None else [terms]
        truncated = method == "truncated"
        return cls(
            (Lags(p, q), Trend(trend), *listed, *further),
            Transform("none" if transform is None else transform, checked_bounds(bounds)),
            d,
            diff,
            method,
            whole_number("The truncation m", m, 1, MAX_TRUNCATION) if truncated else None,
            ar_options,
            shocks,
            noise,
        )

    def arguments(self) -> dict[str, Any]:
        """The keywords of `lmcore.fit` that ask for this model, without the defaults."""
        stated: dict[str, Any] = {}
        for term in self.terms:
            for name, value in term.arguments().items():
                stated[name] = stated[name] + value if name in stated else value
        if len(stated.get("season", ())) == 1:
            stated["season"] = stated["season"][0]
        if self.transform:
            stated["transform"] = self.transform.kind
        if self.transform.bounds != (None, None):
            stated["bounds"] = self.transform.bounds
        for name in ("d", "diff", "method", "m", "ar_options", "shocks", "noise"):
            if getattr(self, name) != getattr(Spec, name):
                stated[name] = getattr(self, name)
        return stated

    def code(self) -> str:
        """`arguments` as they would be typed after `import lmcore`."""
        return as_code(self.arguments())

    def updated(self, **changes: Any) -> Spec:
        """With some keywords of `lmcore.fit` changed. Another method leaves its options behind."""
        stated = self.arguments()
        if changes.get("method", self.method) not in ("ar", "sparse_ar"):
            stated.pop("ar_options", None)
        return Spec.of(**stated | changes).with_regressors(self.regressors)

    def with_regressors(self, names: Sequence[str]) -> Spec:
        if tuple(names) == self.regressors:
            return self
        others = [term for term in self.terms if not isinstance(term, RegressorTerm)]
        return replace(self, terms=(*others, *([RegressorTerm(tuple(names))] if names else [])))

    def with_explicit_trend(self, diff: int) -> Spec:
        """The trend that it has under `diff`, kept at any d."""
        trend = self.trend.explicit(self.differences(diff))
        return replace(self, terms=tuple(trend if t is self.trend else t for t in self.terms))

    @cached_property
    def lags(self) -> Lags:
        return self._all(Lags)[0]

    @property
    def p(self) -> int:
        """The longest AR lag, seasonal factors aside."""
        return max(self.lags.ar, default=0)

    @property
    def q(self) -> int:
        return max(self.lags.ma, default=0)

    @cached_property
    def trend(self) -> Trend:
        return self._all(Trend)[0]

    @cached_property
    def seasons(self) -> tuple[Season, ...]:
        return self._all(Season)

    @property
    def events(self) -> tuple[Shift | Outlier, ...]:
        return tuple(term for term in self.terms if isinstance(term, Shift | Outlier))

    @property
    def further_terms(self) -> list[Term]:
        """Those that were passed as `terms`."""
        return [one for term in self.terms for one in term.arguments().get("terms", ())]

    @property
    def regressors(self) -> tuple[str, ...]:
        return tuple(name for term in self._all(RegressorTerm) for name in term.names)

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        return tuple(factor for term in self.terms for factor in term.factors())

    @property
    def arma_names(self) -> list[str]:
        return [name for factor in self.factors for name in factor.names]

    @property
    def shape_names(self) -> list[str]:
        """Of the parameters that shape the autocorrelations."""
        return ["d", *self.arma_names, *["noise"] * self.noise]

    def differences(self, diff: int) -> tuple[int, ...]:
        """The lag of each factor of δ(B)."""
        return (1,) * diff + self._seasonal_differences

    @cached_property
    def _seasonal_differences(self) -> tuple[int, ...]:
        return tuple(lag for term in self.terms for lag in term.differences())

    def design(self, diff: int, frame: Frame = _NO_TIMES) -> Design:
        owned = [
            (name, column, term)
            for term, own in self.frames(diff, frame)
            for name, column in term.columns(own).items()
        ]
        columns = np.zeros((len(owned), len(frame.times)))
        for row, (name, column, term) in zip(columns, owned, strict=True):
            if np.shape(column) != row.shape:
                raise InputError(f"The column {name!r} of {term!r} needs a value for each time.")
            row[:] = column
        return Design([name for name, _, _ in owned], columns, [term for _, _, term in owned])

    def names(self, diff: int) -> list[str]:
        """Of the parameters, in their order."""
        if diff not in self._names:
            own = (name for term, frame in self.frames(diff) for name in term.columns(frame))
            self._names[diff] = (*self.shape_names, *own, "sigma", *SHOCKS[self.shocks])
        return list(self._names[diff])

    @cached_property
    def _names(self) -> dict[int, tuple[str, ...]]:
        return {}

    def label(self) -> str:
        p, q = (str(self.lags.arguments().get(side, 0)).replace(" ", "") for side in "pq")
        d = "d" if self.d is None else f"{self.d:g}"
        parts = sorted((term.label() for term in self.terms), key=lambda part: part[:1] != "(")
        parts += [" + noise" * self.noise, f", {self.shocks} shocks" * (self.shocks != "normal")]
        return (f"ARMA({p},{q})" if self.d == 0 else f"ARFIMA({p},{d},{q})") + "".join(parts)

    def words(self, diff: int) -> list[str]:
        """Sentences on the transform and the terms."""
        sentences = [term.words(frame) for term, frame in self.frames(diff)]
        if self.transform:
            sentences.insert(0, f"The model is of the {self.transform.name} of the series.")
        sentences += [_SHOCK_WORDS.get(self.shocks, ""), _NOISE_WORDS * self.noise]
        if self.shocks != "normal" and self.transform.power == 0 and self.transform.kind != "logit":
            sentences.append(_NO_MEAN)
        return [sentence for sentence in sentences if sentence]

    def frames(self, diff: int, frame: Frame = _NO_TIMES) -> list[tuple[Term, Frame]]:
        """Each term, with the times of `frame` as it sees them."""
        times, span, exog, labels = frame.times, frame.span, frame.exog, frame.labels
        differences = self.differences(diff)
        return [
            (term, Frame(times, span, exog, differences, self.terms[:i], labels))
            for i, term in enumerate(self.terms)
        ]

    def _all(self, kind: type[SomeTerm]) -> tuple[SomeTerm, ...]:
        return tuple(term for term in self.terms if isinstance(term, kind))

    def _check_terms(self) -> None:
        for term in self.terms:
            if not isinstance(term, Term):
                raise InputError(f"{term!r} is not a term of a model.")
        if (len(self._all(Lags)), len(self._all(Trend))) != (1, 1):
            raise InputError("A model has one set of lags and one trend.")
        periods = [season.period for season in self.seasons]
        if len(set(periods)) < len(periods):
            raise InputError("Two seasons have the same period. Put their terms in one Season.")
        names = self.names(0)
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"Two terms both have a parameter named {name!r}.")
        for side in ("ar", "ma"):
            degree = sum(factor.lags[-1] for factor in self.factors if factor.side == side)
            if degree > MAX_DEGREE:
                raise InputError(
                    f"The {side.upper()} factors multiply out to lag {degree}; the limit is "
                    f"{MAX_DEGREE}. Use harmonics for the longest season."
                )
        if sum(lag > 1 for lag in self.differences(0)) > 1:
            raise InputError(
                "Only one season can be differenced: the difference over the longer period "
                "removes a shorter one that divides it. Use harmonics for any other."
            )


def as_code(keywords: Mapping[str, Any]) -> str:
    """Keywords of `lmcore.fit` as they would be typed after `import lmcore`."""
    text = ", ".join(f"{name}={value!r}" for name, value in keywords.items())
    for name in ("Season", "Shift", "Outlier", "Holidays"):
        text = re.sub(rf"\b{name}\(", f"lmcore.{name}(", text)
    return text.replace("ArOptions(", "lmcore.autoregression.ArOptions(")
