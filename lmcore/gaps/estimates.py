"""Estimates side by side: by treatment of the gaps, and by period."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from lmcore.base.checks import whole_number
from lmcore.base.errors import InputError
from lmcore.base.montecarlo import Failure, Progress, attempt
from lmcore.base.progress import shows_progress
from lmcore.gaps.imputation import aligned
from lmcore.gaps.labels import position_from
from lmcore.gaps.shortcuts import SHORTCUTS, shortcut
from lmcore.results.fit import Fit, fit_spec
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.lags import Order
from lmcore.terms.spec import Diff, Seasons, Spec
from lmcore.terms.term import Frame, Term
from lmcore.terms.transforms import Bounds
from lmcore.timeline.series import SeriesLike, as_series, time_label

_MOST_PERIODS = 100


@shows_progress("Fitting")
def compare_shortcuts(
    y: SeriesLike,
    *,
    complete: SeriesLike | None = None,
    p: Order = 0,
    q: Order = 0,
    diff: Diff = "auto",
    progress: Progress | None = None,
    transform: str | float | None = None,
    trend: str | None = None,
    season: Seasons = None,
    d: float | None = None,
    method: str = "exact",
    terms: Sequence[Term] = (),
    shocks: str = "normal",
    noise: bool = False,
    bounds: Bounds | None = None,
) -> pd.DataFrame:
    """Fit a series with its gaps left in, and after each usual way to be rid of them.

    Parameters
    ----------
    y : Series or array-like
        Values on a regular time grid, with NaN in the gaps.
    complete : Series or array-like, optional
        The same series before the gaps were made, for a row to compare with.
    p, q : int or list of int, default 0
        The AR and MA orders, or the chosen lags.
    diff : {"auto", 0, 1}, default "auto"
        The range of d, as in `lmcore.fit`.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.
    transform, trend, season, d, method, terms, shocks, noise, bounds : optional
        The other terms of the model and its estimator, as in `lmcore.fit`.

    Returns
    -------
    DataFrame
        One fit a row: "complete" if given, "exact", then each method of `shortcut`. The columns are
        `observed`, each parameter with its standard error (`d`, `d_se`, ...), and a `note` with the
        warnings of its estimation. A fit that fails has NaN, and its reason in the note. Gaps are
        filled in the data's units, and dropping them puts a season out of step, as in practice.

    Examples
    --------
    >>> import lmcore
    >>> nile = lmcore.datasets.load("nile")
    >>> gappy = lmcore.gaps.Random(0.3).apply(nile)
    >>> lmcore.gaps.compare_shortcuts(gappy, complete=nile, diff=0)[["d"]].round(2)
                      d
    treatment
    complete       0.39
    exact          0.41
    drop           0.40
    mean           0.33
    carry_forward  0.49
    interpolate    0.49
    """
    spec = Spec.of(
        p,
        q,
        d,
        diff,
        method,
        transform=transform,
        trend=trend,
        season=season,
        terms=terms,
        shocks=shocks,
        noise=noise,
        bounds=bounds,
    )
    series = as_series(y)
    versions = {"exact": series} | {name: shortcut(series, name) for name in SHORTCUTS}
    if complete is not None:
        versions = {"complete": aligned(y, complete)[1]} | versions
    specs = dict.fromkeys(versions, spec) | {"drop": _for_rows(spec, series.dropna().index, True)}
    return _fit_each(versions, specs, progress).rename_axis("treatment")


@shows_progress("Fitting")
def by_period(
    y: SeriesLike,
    *,
    starts: Sequence[object] | None = None,
    parts: int = 2,
    p: Order = 0,
    q: Order = 0,
    diff: Diff = "auto",
    progress: Progress | None = None,
    transform: str | float | None = None,
    trend: str | None = None,
    season: Seasons = None,
    d: float | None = None,
    method: str = "exact",
    terms: Sequence[Term] = (),
    shocks: str = "normal",
    noise: bool = False,
    bounds: Bounds | None = None,
) -> pd.DataFrame:
    """Fit each period of a series, then the whole of it.

    Parameters
    ----------
    y : Series or array-like
        Values on a regular time grid, with NaN in the gaps.
    starts : sequence, optional
        The labels at which the second and later periods begin.
    parts : int, default 2
        Without `starts`, the number of periods of equal length.
    p, q : int or list of int, default 0
        The AR and MA orders, or the chosen lags.
    diff : {"auto", 0, 1}, default "auto"
        The range of d, as in `lmcore.fit`.
    progress : callable, optional
        Called as ``progress(done, total)`` while the work goes on.
    transform, trend, season, d, method, terms, shocks, noise, bounds : optional
        The other terms of the model and its estimator, as in `lmcore.fit`.

    Returns
    -------
    DataFrame
        One fit a row: the share `missing`, the `sample_mean` and the `sample_sd`, then the columns
        of `compare_shortcuts` with `d_t`, the t-statistic of d. A trend and harmonics count time
        from the start of each period, which has only the shifts and outliers that lie within it.
    """
    spec = Spec.of(
        p,
        q,
        d,
        diff,
        method,
        transform=transform,
        trend=trend,
        season=season,
        terms=terms,
        shocks=shocks,
        noise=noise,
        bounds=bounds,
    )
    series = as_series(y)
    edges = _period_edges(series.index, starts, parts)
    periods = [*(series.iloc[first:stop] for first, stop in pairwise(edges)), series]
    versions = {" to ".join(map(time_label, part.index[[0, -1]])): part for part in periods}
    samples = pd.DataFrame(
        [(part.isna().mean(), part.mean(), part.std()) for part in versions.values()],
        index=list(versions),
        columns=["missing", "sample_mean", "sample_sd"],
    )
    specs = {
        name: _for_rows(spec, part.index) for name, part in versions.items() if part is not series
    }
    table = samples.join(
        _fit_each(versions, dict.fromkeys(versions, spec) | specs, progress)
    ).rename_axis("period")
    table.insert(
        table.columns.get_loc("d_se") + 1, "d_t", table["d"] / table["d_se"].replace(0, np.nan)
    )
    return table


def _period_edges(index: pd.Index, starts: Sequence[object] | None, parts: int) -> list[int]:
    n = len(index)
    if starts is None:
        parts = whole_number("The number of periods", parts, 1, min(n, _MOST_PERIODS))
        return [n * part // parts for part in range(parts + 1)]
    labels = list(starts) if pd.api.types.is_list_like(starts) else [starts]
    whole_number("The number of periods", len(labels) + 1, 1, _MOST_PERIODS)
    return sorted({0, n, *(position_from(label, index) for label in labels)})


def _for_rows(spec: Spec, index: pd.Index, renumbered: bool = False) -> Spec:
    """With the events that these rows hold, at their numbers if the rows lose their labels."""
    frame = Frame(np.arange(len(index), dtype=float), len(index), None, (), (), index)
    terms = [term for term in spec.further_terms if term not in spec.events]
    for event in spec.events:
        rows = np.flatnonzero(event.times(frame))
        if isinstance(event, Shift) and 0 < len(rows) < len(index):
            terms.append(Shift(rows[0]) if renumbered else event)
        elif isinstance(event, Outlier) and len(rows):
            terms.append(Outlier(rows[0], rows[-1]) if renumbered else event)
    return spec.updated(terms=terms)


def _fit_each(
    versions: dict[str, pd.Series], specs: dict[str, Spec], progress: Progress | None
) -> pd.DataFrame:
    outcomes = []
    for name, series in versions.items():
        outcomes.append(attempt(partial(fit_spec, specs[name], series)))
        if progress is not None:
            progress(len(outcomes), len(versions))
    failures = [outcome for outcome in outcomes if isinstance(outcome, Failure)]
    if len(failures) == len(outcomes):
        raise InputError(failures[-1].message)
    table = pd.DataFrame(map(_estimates, outcomes), index=list(versions))
    table.insert(0, "observed", [series.count() for series in versions.values()])
    table["note"] = [_note(outcome) for outcome in outcomes]
    return table


def _estimates(outcome: Fit | Failure) -> dict[str, float]:
    if isinstance(outcome, Failure):
        return {}
    names = [name + suffix for name in outcome.params.index for suffix in ("", "_se")]
    return dict(zip(names, np.column_stack((outcome.params, outcome.std_err)).flat, strict=True))


def _note(outcome: Fit | Failure) -> str:
    return outcome.message if isinstance(outcome, Failure) else " ".join(outcome.notes)
