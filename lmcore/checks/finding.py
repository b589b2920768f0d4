"""A way in which a model does not fit, and what mends it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, Protocol, Self, TypeVar

import pandas as pd

from lmcore.terms.spec import as_code
from lmcore.timeline.series import time_label


class _Refittable(Protocol):
    @property
    def series(self) -> pd.Series: ...
    @property
    def exog(self) -> pd.DataFrame | None: ...
    def refit(self, y: pd.Series, exog: pd.DataFrame | None, **changes: Any) -> Self: ...


_SomeFit = TypeVar("_SomeFit", bound=_Refittable)


@dataclass(frozen=True)
class Remedy:
    """A change to the model or the data.

    Attributes
    ----------
    label : str
        A few words, as on a button.
    changes : dict
        Keywords for `Fit.refit`.
    missing : tuple
        Labels of the times to treat as missing.
    """

    label: str
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)
    missing: tuple[Any, ...] = field(default=(), repr=False)

    def apply(self, fit: _SomeFit) -> _SomeFit:
        """Fit again with this change.

        Parameters
        ----------
        fit : Fit

        Returns
        -------
        Fit
        """
        return fit.refit(self._masked(fit.series), fit.exog, **self.changes)

    def _masked(self, series: pd.Series) -> pd.Series:
        return series.mask(series.index.isin(self.missing)) if self.missing else series


@dataclass(frozen=True)
class Finding:
    """One of `Fit.findings`.

    Attributes
    ----------
    kind : str
        "season", "skew", "trend", "outliers", "variance" or "correlation".
    sentence : str
        As in `Fit.warnings`.
    remedy : Remedy or None
        None where no argument of `lmcore.fit` mends it.
    """

    kind: str
    sentence: str
    remedy: Remedy | None = None


def typed(changes: Mapping[str, Any]) -> str:
    """Keywords for a sentence, in double quotes as the manual has them."""
    return as_code(changes).replace("'", '"')


def typed_label(label: object) -> str:
    return str(label) if isinstance(label, Real) else f'"{time_label(label)}"'
