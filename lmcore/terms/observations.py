"""The data of a fit, checked against its `Spec`."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags, Floats
from lmcore.base.errors import InputError
from lmcore.filtering.integration import carry_weights
from lmcore.filtering.prediction import starting_times
from lmcore.process.shocks import BOUNDS
from lmcore.terms.regressor_table import Regressors, as_regressors
from lmcore.terms.spec import Design, Spec
from lmcore.terms.term import Frame, Term
from lmcore.terms.transforms import Transform
from lmcore.timeline.series import SeriesLike, as_series

_FEWEST_OBSERVATIONS = 10


@dataclass(frozen=True, eq=False)
class Observations:
    """A series as one model sees it."""

    spec: Spec
    series: pd.Series  # as given
    exog: pd.DataFrame | None = None  # a row for each value of `series`
    origin: int = 0  # the time of the first value, for trends and harmonics
    span: int | None = None  # the length of the series first fitted, if this is another
    lenient: bool = False  # whether a value that the transform cannot take is a gap

    @property
    def transform(self) -> Transform:
        return self.spec.transform

    @cached_property
    def usable(self) -> pd.Series:
        refused = self.lenient and self.transform.refuses(self.series)
        return self.series.mask(refused) if np.any(refused) else self.series

    @cached_property
    def transformed(self) -> pd.Series:
        return self.transform.apply(self.usable)

    @cached_property
    def regressors(self) -> pd.DataFrame | None:
        """A row for each value of `transformed`."""
        return None if self.exog is None else self.exog.iloc[int(self.transform.differenced) :]

    @cached_property
    def hidden(self) -> Flags:
        """The times that the model's terms set aside."""
        hidden = np.zeros(len(self.transformed), dtype=bool)
        for term, frame in self.spec.frames(0, self.frame()) if self._may_hide else ():
            if (own := term.hides(frame)) is not None:
                hidden = np.logical_or(hidden, own)
        return hidden

    @property
    def _may_hide(self) -> bool:
        return any(type(term).hides is not Term.hides for term in self.spec.terms)

    @cached_property
    def values(self) -> Floats:
        """What the likelihood sees: a time that is hidden, or lacks a regressor, is a gap."""
        gaps = self.hidden
        if self.regressors is not None:
            gaps = gaps | np.isnan(self.regressors.to_numpy()).any(axis=1)
        return np.where(gaps, np.nan, self.transformed.to_numpy())

    @cached_property
    def count(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @cached_property
    def is_mostly_tied(self) -> bool:
        """Whether so many values or changes are equal that a t's scale would shrink to nothing."""
        values, df = self.values[~np.isnan(self.values)], BOUNDS["df"][0]
        counts = (np.unique(x, return_counts=True)[1] for x in (values, np.diff(values)))
        return any(one.max(initial=0) > one.sum() * df / (df + 1) for one in counts)

    def under(self, spec: Spec) -> "Observations":
        """The same data as another model sees them."""
        return self if spec == self.spec else replace(self, spec=spec).keeping(self)

    def keeping(self, other: "Observations") -> "Observations":
        """Spared what `other`, which has the same series and regressors, has worked out."""
        if self.transform == other.transform:
            shared = [
                "usable",
                "transformed",
                *["_log_slopes"] * (self.transform.power is not None),
            ]
            shared += ["values", "count"] * (not (self._may_hide or other._may_hide))
            vars(self).update((name, getattr(other, name)) for name in shared)
        return self

    def without_latest(self) -> "Observations":
        """With a gap in place of the last value that the likelihood sees."""
        latest = np.flatnonzero(~np.isnan(self.values))[-1] + self.transform.differenced
        return replace(self, series=self.series.mask(np.arange(len(self.series)) == latest))

    def frame(self, future: pd.DataFrame | None = None) -> Frame:
        """The times of the transformed series, and then those of the rows of `future`."""
        exog, labels = self.regressors, self.transformed.index
        if future is not None and len(future):
            exog = None if exog is None else pd.concat([exog, future])
            labels = labels.append(future.index)
        times = self.origin + np.arange(len(labels), dtype=float)
        return Frame(times, self.span or len(self.transformed), exog, (), (), labels)

    def design(self, diff: int, future: pd.DataFrame | None = None) -> Design:
        """The regression's columns, continued for as many steps as `future` has rows."""
        # The members of a mixture all ask for the same.
        known = self._designs.get(diff)
        if known is None or known[0] is not future:
            known = self._designs[diff] = future, self.spec.design(diff, self.frame(future))
        return known[1]

    @cached_property
    def _designs(self) -> dict[int, tuple[pd.DataFrame | None, Design]]:
        return {}

    def log_jacobian(self, differences: tuple[int, ...], start: int = 0) -> float:
        """Of the transform, over the values from `start` on that have a density."""
        if self.transform.power is None:
            return 0.0
        counted = ~np.isnan(self.values) & ~starting_times(self.values, carry_weights(differences))
        return float(self._log_slopes[start:][counted[start:]].sum())

    @cached_property
    def _log_slopes(self) -> Floats:
        return self.transform.log_slopes(self.usable)


def observe(spec: Spec, y: SeriesLike, exog: Regressors | None) -> Observations:
    """The data as a fit takes them. Their spec has their regressors as its own."""
    series, table = as_series(y), None
    spec = spec.with_regressors(())
    if exog is not None:
        reserved = {"mean", *spec.names(0), *spec.names(1)}
        table = as_regressors(exog, series.index, reserved, gaps=True)
        spec = spec.with_regressors(list(table.columns))
    return Observations(spec, series, table)


def settled(data: Observations) -> Observations:
    """With each term as it applies to this series, which is about to be fitted."""
    spec, observed = data.spec, ~np.isnan(data.values)
    if not observed.any():
        return data
    terms = tuple(term.settled(frame, observed) for term, frame in spec.frames(0, data.frame()))
    return data if terms == spec.terms else data.under(replace(spec, terms=terms))


def require_enough(data: Observations) -> None:
    """Refuse data from which the model cannot be estimated."""
    spec = data.spec
    if not data.count and not data.transformed.count():
        raise InputError("Every value of the series is missing.")
    needed = max(_FEWEST_OBSERVATIONS, 2 * len(spec.names(0))) + sum(spec.differences(0))
    if data.count < needed:
        lost = " besides its outliers" if data.hidden.any() else " with all its regressors known"
        lost *= bool(data.count < data.transformed.count())
        raise InputError(
            f"Too few observations: the series has {data.count}{lost}, and this model needs "
            f"{needed}."
        )
    observed = ~np.isnan(data.values)
    if (least := data.values[observed].min()) == data.values[observed].max():
        value = data.series.min() if data.series.nunique() == 1 else least
        raise InputError(f"The series is constant: every observed value is {value:g}.")
    if spec.shocks != "normal" and data.is_mostly_tied:
        raise InputError(
            "Student's t cannot be fitted to this series, as most of its values or changes are the "
            "same. Use shocks='normal'."
        )
    for term in spec.terms:
        term.check(observed)
