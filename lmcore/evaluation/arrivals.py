"""Events, terms and dummies that training data cannot show until they have happened."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.terms.events import Outlier
from lmcore.terms.observations import Observations, observe, settled
from lmcore.terms.spec import Spec
from lmcore.terms.term import Term


class Part(NamedTuple):
    """A regressor, a column of a term, or a run of outliers."""

    name: str
    owner: Term | None
    column: Floats
    size: int  # the fewest time points that show it


@dataclass(frozen=True, eq=False)
class Arrivals:
    spec: Spec
    series: pd.Series
    exog: pd.DataFrame | None

    def later_than(self, size: int) -> list[Part]:
        return [part for part in self._parts if part.size > size]

    def known_at(self, size: int) -> tuple[list[Term], pd.DataFrame | None]:
        """The terms and the regressors, at all times, that so many time points can estimate."""
        if not (late := {part.name for part in self.later_than(size)}):
            return self.spec.further_terms, self.exog
        terms, regressors = [], [part for part in self._parts if part.owner is None]
        for term in self._data.spec.further_terms:
            own = [part for part in self._parts if part.owner is term]
            if late.isdisjoint(part.name for part in own) or self._adapts(term, size, late):
                terms.append(term)
            else:  # what has happened of it stays, as regressors
                regressors += own
        columns = {part.name: part.column for part in regressors if part.name not in late}
        return terms, pd.DataFrame(columns, self.series.index) if columns else None

    def _adapts(self, term: Term, size: int, late: set[str]) -> bool:
        """Whether it leaves its late columns out by itself, as holidays do."""
        with suppress(InputError):
            exog = None if self.exog is None else self.exog.iloc[:size]
            past = settled(observe(Spec.of(terms=[term]), self.series.iloc[:size], exog))
            design = past.design(0)
            owned = zip(design.names, design.owners, strict=True)
            own = {name for name, owner in owned if owner in past.spec.further_terms}
            return bool(own) and late.isdisjoint(own)
        return False

    @cached_property
    def _data(self) -> Observations:
        data = observe(self.spec, self.series, self.exog)
        with suppress(InputError):  # the first estimation reports it
            return settled(data)
        return data

    @cached_property
    def _parts(self) -> list[Part]:
        if self.exog is None and not self.spec.further_terms:
            return []
        data, lost = self._data, int(self.spec.transform.differenced)
        seen = lost + np.flatnonzero(~np.isnan(data.values))
        parts = []

        def add(name: str, owner: Term | None, column: Floats) -> None:
            usual = 0.0 if self.spec.trend.form == "zero" else column[seen[0]]
            parts.append(Part(name, owner, column, int(seen[(column[seen] != usual).argmax()]) + 1))

        for name, column in () if self.exog is None else self.exog.items():
            add(name, None, column.to_numpy())
        for term, frame in data.spec.frames(0, data.frame()):
            if isinstance(term, Outlier):
                first = lost + int(term.times(frame).argmax())
                parts.append(Part(f"outlier[{term.when}]", term, np.zeros(0), first + 1))
            elif term in data.spec.further_terms and not (term.factors() or term.differences()):
                for name, values in term.columns(frame).items():
                    add(name, term, np.pad(np.asarray(values, dtype=float), (lost, 0)))
        return parts
