"""Choosing the order by an information criterion."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from lmcore.base.checks import one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.base.html_tables import result_html
from lmcore.base.progress import shows_progress
from lmcore.estimation import ranges
from lmcore.estimation.estimate import estimate
from lmcore.estimation.problem import Problem
from lmcore.forecasting.fitted import Fitted
from lmcore.results.fit import Fit, as_fit
from lmcore.results.fitting import warn_of_unused_m
from lmcore.terms.observations import Observations, observe, require_enough, settled
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.spec import DEFAULT_TRUNCATION, Diff, Seasons, Spec
from lmcore.terms.term import Term
from lmcore.terms.transforms import Bounds
from lmcore.timeline.series import SeriesLike

_LARGEST_GRID_ORDER = 6
_METHODS = ("exact", "reml", "truncated", "mpl", "whittle")


@dataclass(frozen=True, eq=False)
class OrderSelection:
    """What `select_order` returns.

    Attributes
    ----------
    table : DataFrame
        Best first: p, q, d, d_fixed, loglike, aic, bic, and warnings from the estimation.
    best : Fit
    diff : int
        Shared by every row, for criteria of different `diff` cannot be compared.
    """

    table: pd.DataFrame
    best: Fit
    diff: int

    def _repr_html_(self) -> str:
        return result_html([f"The best model is {self.table.index[0]}"], self.table)


@shows_progress("Comparing orders")
def select_order(
    y: SeriesLike,
    max_p: int = 2,
    max_q: int = 2,
    *,
    criterion: str = "aic",
    diff: Diff = "auto",
    method: str = "exact",
    m: int = DEFAULT_TRUNCATION,
    exog: Regressors | None = None,
    progress: Callable[[int, int], None] | None = None,
    transform: str | float | None = None,
    trend: str | None = None,
    season: Seasons = None,
    terms: Sequence[Term] = (),
    shocks: str = "normal",
    noise: bool = False,
    bounds: Bounds | None = None,
) -> OrderSelection:
    """Fit every order up to (max_p, max_q), with d free and with d held at `diff`.

    Parameters
    ----------
    y : Series or array
    max_p, max_q : int
        Up to 6.
    criterion : "aic" or "bic"
    diff : "auto", 0 or 1
        "auto" takes the range of d in which the restricted likelihood, less BIC's penalty, is
        highest.
    method, m, exog, transform, trend, season, terms, shocks, noise, bounds
        As in `lmcore.fit`, and the same for every order. The AR methods have no likelihood of
        their own to compare.
    progress : callable, optional
        Called with the fits done and their total.

    Returns
    -------
    OrderSelection

    Examples
    --------
    >>> import lmcore
    >>> lmcore.select_order(lmcore.datasets.load("nile"), 1, 1, criterion="bic").table.index[0]
    'ARFIMA(0,d,0)'
    """
    max_p = whole_number("max_p", max_p, 0, _LARGEST_GRID_ORDER)
    max_q = whole_number("max_q", max_q, 0, _LARGEST_GRID_ORDER)
    largest = Spec.of(
        max_p, max_q, None, diff, method, m, transform=transform, trend=trend, season=season
    ).updated(terms=terms, shocks=shocks, noise=noise, bounds=bounds)
    warn_of_unused_m(method, m)
    return search_orders(largest, y, exog, criterion=criterion, progress=progress)


def search_orders(
    largest: Spec,
    y: SeriesLike,
    exog: Regressors | None = None,
    *,
    criterion: str = "aic",
    progress: Callable[[int, int], None] | None = None,
) -> OrderSelection:
    """`select_order` for the orders up to those of a spec, with all its other terms."""
    one_of("criterion", criterion, ("aic", "bic"))
    one_of("method", largest.method, _METHODS)
    data = settled(observe(largest, y, exog))
    require_enough(data)
    largest = data.spec
    max_p, max_q = len(largest.lags.ar), len(largest.lags.ma)
    shared = _better_range(largest, data) if largest.diff == "auto" else largest.diff

    orders = list(itertools.product(range(max_p + 1), range(max_q + 1), (0, 1)))
    fits: dict[tuple[int, int, int], Fit] = {}
    for p, q, free in orders:
        # Starting also from the models nested in it keeps a larger model from fitting worse.
        nested = [(p - 1, q, free), (p, q - 1, free), (p, q, free - 1)]
        guesses = [fits[order].params for order in nested if order in fits]
        spec = largest.updated(p=p, q=q, d=None if free else float(shared))
        found = estimate(data.under(spec), guesses, shared)
        in_range = found.data.under(replace(found.data.spec, diff=shared))
        fits[p, q, free] = as_fit(Fitted.of(replace(found, data=in_range)))
        if progress is not None:
            progress(len(fits), len(orders))

    ranked = sorted(fits.values(), key=lambda found: getattr(found, criterion))
    table = pd.DataFrame(
        [
            (f.p, f.q, f.params["d"], f.d_fixed, f.loglike, f.aic, f.bic, " ".join(f.notes))
            for f in ranked
        ],
        index=pd.Index([f.spec.label() for f in ranked], name="model"),
        columns=["p", "q", "d", "d_fixed", "loglike", "aic", "bic", "warnings"],
    )
    return OrderSelection(table, ranked[0], shared)


def _better_range(largest: Spec, data: Observations) -> int:
    """Small orders have a say, since a large one can read almost any series either way."""
    max_p, max_q = len(largest.lags.ar), len(largest.lags.ma)
    small = itertools.product(range(min(max_p, 1) + 1), range(min(max_q, 1) + 1))
    scores = []
    for p, q in {*small, (max_p, 0), (max_p, max_q)}:
        try:
            best = ranges.peaks(Problem(data.under(largest.updated(p=p, q=q))))[0]
        except InputError:  # diff=1 is not possible, which the fits will say where it matters
            return 0
        scores.append((best.score - math.log(data.count) * (p + q) / 2, best.diff))
    return max(scores)[1]
