"""A way in which a model does not fit, and what mends it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, Self, TypeVar

import pandas as pd

from lmcore.terms.spec import as_code


class _Refittable(Protocol):
    @property
    def series(self) -> pd.Series: ...
    @property
    def exog(self) -> pd.DataFrame | None: ...
    def refit(self, y: pd.Series, exog: pd.DataFrame | None, **changes: Any) -> Self: ...


_SomeFit = TypeVar("_SomeFit", bound=_Refittable)


@dataclass(frozen=True)
class Remedy:
    """A change to the model.

    Attributes
    ----------
    label : str
        A few words, as on a button.
    changes : dict
        Keywords for `Fit.refit`, which are the whole remedy.
    missing : tuple
        Labels of any values that `changes` sets aside as outliers.
    """

    label: str
    changes: Mapping[str, Any] = field(default_factory=dict, hash=False)
    missing: tuple[Any, ...] = field(default=(), repr=False)

    def apply(self, fit: _SomeFit) -> _SomeFit:
        """Fit again with this change, and with gaps at the `missing` times.

        `fit.refit(**remedy.changes)` has the same estimates, and keeps those values in the data.

        Parameters
        ----------
        fit : Fit

        Returns
        -------
        Fit
        """
        series = fit.series.mask(fit.series.index.isin(self.missing))
        return fit.refit(series, fit.exog, **self.changes)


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
