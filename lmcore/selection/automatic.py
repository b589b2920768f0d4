"""`lmcore.auto_fit`: from a series to a model, with no settings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from lmcore.base.checks import one_of
from lmcore.base.progress import shows_progress
from lmcore.base.threads import one_blas_thread
from lmcore.estimation.estimators import estimator_of
from lmcore.estimation.notes import without_advice
from lmcore.forecasting.choice import Choice, Hedges
from lmcore.forecasting.fitted import Fitted
from lmcore.results.fit import Fit, as_fit
from lmcore.selection import options, plain_cases, reasons
from lmcore.selection.explanations import outcome
from lmcore.selection.hedges import hedges
from lmcore.selection.periods import candidate_cycles
from lmcore.selection.rules import RULES, Rules
from lmcore.selection.search import NoNoise, Search
from lmcore.terms.lags import Order
from lmcore.terms.observations import Observations, observe, require_enough, settled
from lmcore.terms.regressor_table import Regressors
from lmcore.terms.season import Season
from lmcore.terms.spec import Diff, Spec
from lmcore.terms.term import Term
from lmcore.terms.transforms import Bounds
from lmcore.timeline.cycles import Cycle
from lmcore.timeline.series import SeriesLike

Progress = Callable[[int, int], None]


@shows_progress("Choosing a model")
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
    terms: Sequence[Term] = (),
    shocks: str | None = None,
    noise: bool | None = None,
    bounds: Bounds | None = None,
    events: bool = True,
    progress: Progress | None = None,
) -> Fit:
    """Choose a model for a series and fit it, weighing long memory against other explanations.

    Whatever is passed is held, and the rest is chosen. No value is dropped or changed. The same
    call always gives the same model, though a later release may choose a better one.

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
    terms : list, optional
        As in `lmcore.fit`. They are all kept.
    shocks : "normal", "t" or "volatile", optional
    noise : bool, optional
    bounds : (lower, upper), optional
        As in `lmcore.fit`; between two, the logit is tried too. By default a series that has never
        been negative is forecast at or above zero, which `(None, None)` lifts.
    events : bool
        Whether to look for shifts and outliers.
    progress : callable, optional
        Called with the steps done and their total.

    Returns
    -------
    Fit
        Its `conclusion` and `explanations` say whether d is fractional. Its `search` lists the
        candidates, and its `reasons`, which the summary prints, explain each choice.
        `lmcore.fit(y, **fit.spec.arguments())` gives the same estimates. The forecasts differ from
        that fit's, as they are hedged against a wrong choice.

    Examples
    --------
    >>> import lmcore
    >>> lmcore.auto_fit(lmcore.datasets.load("nile")).conclusion
    'fractional'
    """
    one_of("events", events, (True, False))
    stated, periods = _seasons_and_periods(season)
    passed: dict[str, Any] = {"p": p, "q": q, "d": d, "transform": transform, "trend": trend}
    passed |= {"shocks": shocks, "noise": noise, "bounds": bounds, "terms": terms or None}
    given = {name: value for name, value in passed.items() if value is not None}
    keywords: dict[str, Any] = {"trend": "level", **given}
    asked = Spec.of(**keywords, diff=diff, method=method, season=stated)
    estimator_of(asked)
    held = _held(asked, list(given)) | ({} if events else {"events": False})
    if season is not None:
        held["season"] = season if isinstance(season, Season) else [*stated, *periods]
    data = settled(observe(asked, y, exog))
    cycles = None if season is None else [*map(Cycle, periods)]
    return as_fit(choose(data, held, cycles, progress or (lambda done, total: None)))


@one_blas_thread()
def choose(
    data: Observations,
    held: dict[str, Any],
    cycles: Sequence[Cycle] | None,
    progress: Progress,
    rules: Rules = RULES,
) -> Fitted:
    totals = [1]

    def report(done: int, total: int) -> None:
        totals.append(total)
        progress(done, total)

    if plain_cases.has_few_values(data):
        fit, choice = _plainly(plain_cases.fit_few_values(data, held), held)
    else:
        require_enough(data)
        cycles = candidate_cycles(data.series) if cycles is None else cycles
        try:
            fit, choice = _searched(data, held, cycles, report, rules)
        except NoNoise as found:
            fit, choice = _plainly(plain_cases.fit_without_noise(data, found.spec), held)
    progress(totals[-1], totals[-1])
    warnings = [one.warning for one in options.awkwardness(data.values)]
    return replace(fit, choice=choice, notes=(*warnings, *map(without_advice, fit.notes)))


def _searched(
    data: Observations,
    held: dict[str, Any],
    cycles: Sequence[Cycle],
    progress: Progress,
    rules: Rules,
) -> tuple[Fitted, Choice]:
    observed = ~np.isnan(data.values)
    usable = [cycle for cycle in cycles if options.can_judge(cycle, observed)]
    search = Search(data, held, usable, rules)
    search.run(progress)
    found = outcome(search, data)
    chosen, fit = found.chosen, found.fit
    hedged, shares = hedges(search, chosen, fit)
    untried = [reasons.untried_reason(cycle, observed) for cycle in cycles if cycle not in usable]
    sentences = reasons.choice_reasons(search, found, untried)
    sentences += reasons.forecast_reasons(search, found, hedged) + reasons.held_reasons(held)
    ranked = [chosen, *(one for one in search.ranked if one is not chosen)]
    table = reasons.search_table(ranked, shares)
    fit = replace(fit, notes=(*fit.notes, *options.unseen_years(cycles, observed)))
    return fit, Choice(table, tuple(sentences), held, hedged, *found[2:])


def _plainly(plain: plain_cases.Plain, held: dict[str, Any]) -> tuple[Fitted, Choice]:
    ranked, fit, reason = plain
    floor = Hedges(floor="bounds" not in held and bool(fit.data.series.min() >= 0))
    table, sentences = reasons.search_table(ranked, {}), (reason, *reasons.held_reasons(held))
    return fit, Choice(
        table, sentences, held, floor, conclusion=None if "d" in held else "undecided"
    )


def _held(asked: Spec, names: list[str]) -> dict[str, Any]:
    """Those keywords in the spec's own forms, which can be saved."""
    forms: dict[str, Any] = {"p": 0, "q": 0, "transform": "none", "method": asked.method}
    forms |= {"shocks": "normal", "noise": False, "bounds": (None, None)} | asked.arguments()
    names = names + ["diff"] * (asked.diff != "auto") + ["method"] * (asked.method != "reml")
    return {name: forms[name] for name in names}


def _seasons_and_periods(season: object) -> tuple[list[Any], list[float]]:
    absent = season is None or season is False
    listed = [] if absent else season if isinstance(season, list | tuple) else [season]
    stated = [one for one in listed if not isinstance(one, Real)]
    periods = {Season(one).period for one in listed if isinstance(one, Real)}  # type: ignore[arg-type]
    return stated, sorted(periods - {one.period for one in stated if isinstance(one, Season)})
