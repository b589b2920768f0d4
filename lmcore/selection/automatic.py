"""`lmcore.auto_fit`: from a series to a model, with no settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from lmcore.base.errors import InputError
from lmcore.estimation.estimators import estimator_of
from lmcore.estimation.ranges import DISTINCT
from lmcore.results.choice import Choice
from lmcore.results.fit import Fit, fit_spec
from lmcore.selection import options
from lmcore.selection.few_values import fit_few_values, has_few_values
from lmcore.selection.hedges import hedges
from lmcore.selection.periods import candidate_cycles
from lmcore.selection.reasons import (
    forecast_reasons,
    held_reasons,
    reasons,
    search_table,
    untried_reason,
)
from lmcore.selection.runners_up import runners_up
from lmcore.selection.scoring import Candidate, is_mimic, objection_to
from lmcore.selection.search import Search
from lmcore.selection.second_thoughts import Winner, reconsidered
from lmcore.terms.lags import Order
from lmcore.terms.observations import Observations, observe, require_enough
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.season import Season
from lmcore.terms.spec import Diff, Spec
from lmcore.timeline.cycles import Cycle
from lmcore.timeline.series import SeriesLike

_FULL_FITS = 4


def auto_fit(
    y: SeriesLike,
    *,
    p: Order | None = None,
    q: Order | None = None,
    d: float | None = None,
    diff: Diff = "auto",
    method: str = "reml",
    exog: Regressors | None = None,
    transform: str | float | None = None,
    trend: str | None = None,
    season: Season | float | Sequence[Season | float] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Fit:
    """Choose the transform, trend, seasons and orders of a model for a series, and fit it.

    Any term that is passed is held, and the others are chosen. The same call always gives the same
    model, and no value is dropped or changed.

    Parameters
    ----------
    y : Series or array
        On a regular time grid, with NaN in its gaps. Its dates, if it has any, give the periods to
        try: the day, the week and the year. Otherwise they are sought in the values.
    p, q : int or list of int, optional
    d : float, optional
    diff : "auto", 0 or 1
    method : str
        Of the final fit. Candidates are always compared by the restricted likelihood.
    exog : table, optional
        Regressors, all of which are kept.
    transform : str or float, optional
        As in `lmcore.fit`; "none" keeps the original scale.
    trend : str, optional
        "zero", "level", "linear" or "bent".
    season : Season, number or list of them, optional
        A `Season` is held. A number is a period to try, in place of those from the dates or the
        values. An empty list rules seasons out.
    progress : callable, optional
        Called with the steps done and their total.

    Returns
    -------
    Fit
        Its `search` lists the candidates, and its `reasons`, which the summary prints, explain each
        choice. `lmcore.fit(y, **fit.spec.arguments())` gives the same estimates. The forecasts
        differ from that fit's, as they are hedged against a wrong choice.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.auto_fit(lmcore.datasets.load("nile")).spec.label()
    'ARFIMA(0,d,0) about a level'
    """
    stated, periods = _seasons_and_periods(season)
    level = "level" if trend is None else trend
    ar, ma = (0 if order is None else order for order in (p, q))
    asked = Spec.of(ar, ma, d, diff, method, transform=transform, trend=level, season=stated)
    estimator_of(asked)
    base, data = observe(asked, y, exog)
    passed = {"p": p, "q": q, "d": d, "transform": transform, "trend": trend}
    held = _held(asked, [name for name, value in passed.items() if value is not None])
    if season is not None:
        held["season"] = season if isinstance(season, Season) else [*stated, *periods]

    report = progress or (lambda done, total: None)
    if has_few_values(base, data):
        ranked, fitted, sentences = fit_few_values(base, data, held)
        choice = Choice(search_table(ranked), (*sentences, *held_reasons(held)), held)
        report(1, 1)
    else:
        require_enough(base, data)
        cycles = candidate_cycles(data.series) if season is None else [*map(Cycle, periods)]
        fitted, choice = _searched(base, data, held, cycles, report)
    warnings = [one.warning for one in options.awkwardness(data.values)]
    return replace(fitted, choice=choice, notes=(*warnings, *fitted.notes))


def _held(asked: Spec, names: list[str]) -> dict[str, Any]:
    """Those keywords in the spec's own forms, which can be saved."""
    forms = {"p": 0, "q": 0, "transform": "none", "method": asked.method} | asked.arguments()
    names = names + ["diff"] * (asked.diff != "auto") + ["method"] * (asked.method != "reml")
    return {name: forms[name] for name in names}


def _seasons_and_periods(season: object) -> tuple[list[Any], list[float]]:
    absent = season is None or season is False
    listed = [] if absent else season if isinstance(season, list | tuple) else [season]
    stated = [one for one in listed if not isinstance(one, Real)]
    periods = {Season(one).period for one in listed if isinstance(one, Real)}  # type: ignore[arg-type]
    return stated, sorted(periods - {one.period for one in stated if isinstance(one, Season)})


def _searched(
    base: Spec,
    data: Observations,
    held: dict[str, Any],
    cycles: Sequence[Cycle],
    progress: Callable[[int, int], None],
) -> tuple[Fit, Choice]:
    observed = ~np.isnan(data.values)
    usable = [cycle for cycle in cycles if not options.obstacle(Season(cycle.period, 1), observed)]
    search = Search(base, data, held, usable)
    total = search.most_steps + 1
    search.run(lambda done: progress(done, total))
    winner = reconsidered(search, Winner(*_confirmed(search, data)))
    chosen, hedged = winner.candidate, hedges(winner)
    others = runners_up(search, winner, 1 - hedged.fluke)
    progress(total, total)
    untried = [untried_reason(cycle, observed) for cycle in cycles if cycle not in usable]
    sentences = reasons(search, chosen, untried, winner.grounds)
    sentences += [*forecast_reasons(winner.fit, others, hedged), *held_reasons(held)]
    ranked = [chosen, *(one for one in search.ranked if one.spec != chosen.spec)]
    table = search_table(ranked, others)
    return winner.fit, Choice(table, tuple(sentences), held, others, hedged)


def _confirmed(search: Search, data: Observations) -> tuple[Candidate, Fit]:
    """The best candidate that is still sound when fitted in full, as `lmcore.fit` would."""
    doubted: list[tuple[Candidate, Fit]] = []
    for candidate in search.ranked[:_FULL_FITS]:
        if doubted and candidate.objection:
            break
        try:
            fitted = fit_spec(candidate.spec, data.series, data.exog)
        except InputError as error:
            search.reject(candidate, str(error))
            continue
        spec, d = candidate.spec, fitted.params["d"]
        objection = objection_to(spec, fitted.params)
        if is_mimic(spec, d) and candidate.params.get("d", 0.0) - d > DISTINCT:
            objection = "Fitted in full, a negative d offsets the other terms."
        found = replace(candidate, params={**candidate.params, "d": d}), fitted
        if not objection:
            return found
        search.reject(candidate, objection)
        doubted.append(found)
    if not doubted:
        raise InputError(search.ranked[0].objection)
    return doubted[0]
