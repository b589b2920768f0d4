"""Is it really long memory? The answer that a finished search gives, and the model to return."""

from __future__ import annotations

from typing import NamedTuple

from lmcore.base.errors import InputError
from lmcore.estimation.ranges import DISTINCT
from lmcore.forecasting.choice import FRACTIONAL, Explanation
from lmcore.forecasting.fitted import Fitted
from lmcore.selection.candidate import Candidate
from lmcore.selection.objections import EXPLODES, objection_to
from lmcore.selection.search import Search
from lmcore.terms.observations import Observations

_FULL_FITS = 4
_WIDEST_REGION = 10.0  # in score; a candidate further behind has no part even in a 99.8% interval


class Outcome(NamedTuple):
    chosen: Candidate
    fit: Fitted  # of that model, to all the data
    explanations: tuple[Explanation, ...] = ()
    conclusion: str | None = None
    other_d: tuple[tuple[float, float, float], ...] = ()


def outcome(search: Search, data: Observations) -> Outcome:
    """The best model that is still sound when fitted in full. Its d is free unless it was held."""
    doubted: list[Outcome] = []
    while len(doubted) < _FULL_FITS:
        best = _best_of_each_kind(search)
        conclusion = (
            _conclusion(best, search.rules.evidence) if search.weighs_explanations else None
        )
        usable = (one for one in best if conclusion == "whole" and not one.objection)
        free = (one for one in best if one.form.d == search.base.d)
        if (winner := min([*usable, *free], key=lambda one: one.rank, default=None)) is None:
            break
        chosen = winner
        if winner.form.d != search.base.d:
            # An AR or MA root can pass for a difference, so d stays on the winner's side of 0.5.
            diff = int(winner.d) if winner.form.lags.factors() else search.base.diff
            chosen = search.attempt(winner, d=None, diff=diff)
        try:
            if chosen.params is None:
                raise InputError(chosen.objection)
            fit = Fitted.to(data.under(chosen.spec))
        except InputError as error:
            search.revise(winner, params=None, objection=str(error))
            continue
        # The quick estimate may have missed a mode, but a free d does no worse than a held one.
        density = max(chosen.log_density, winner.log_density)
        quick, chosen = chosen, search.revise(chosen, params=fit.params, log_density=density)
        found = Outcome(chosen, fit)
        if search.weighs_explanations:
            each = [chosen if one is quick else one for one in best]
            listed = [
                Explanation(x.kind, x.params, x.score - each[0].score) for x in each if x.params
            ]
            found = Outcome(chosen, fit, tuple(listed), conclusion, _other_d(search, chosen))
        objection = objection_to(fit.params, search.base, data.count, search.rules)
        # A whole d is doubted only if, set free, it runs off to where a root can undo it.
        stays = winner is not quick and abs(fit.params.d - winner.d) < DISTINCT
        if stays or winner.objection or not objection:
            return found
        search.revise(winner, objection=objection)
        doubted.append(found)
    if not doubted:
        raise InputError(next(one.objection for one in search.ranked if one.objection))
    return doubted[0]


def _best_of_each_kind(search: Search) -> list[Candidate]:
    """Best first. A free d is among them even if it has an objection, so that there is a fit.

    A whole d that is unfit only to forecast with still explains the past.
    """
    fitted = [one for one in search.ranked if one.params is not None]
    free = [one for one in fitted if one.form.d == search.base.d][:1]
    whole = [x for x in fitted if x.form.d != search.base.d and x.objection in ("", EXPLODES)]
    found: dict[str, Candidate] = {}
    for one in sorted(free + whole, key=lambda one: one.score):
        found.setdefault(one.kind, one)
    return list(found.values())


def _conclusion(best: list[Candidate], evidence: float) -> str:
    fractional = min((x.score for x in best if x.kind == FRACTIONAL), default=float("inf"))
    whole = min((x.score for x in best if x.kind != FRACTIONAL), default=float("inf"))
    if whole - fractional > evidence:
        return "fractional"
    return "whole" if fractional - whole > evidence else "undecided"


def _other_d(search: Search, chosen: Candidate) -> tuple[tuple[float, float, float], ...]:
    fractional = [one for one in search.ranked if one.kind == FRACTIONAL and not one.objection]
    return tuple(
        (one.d, one.se, behind)
        for one in fractional
        if (behind := one.score - fractional[0].score) < _WIDEST_REGION and one is not chosen
        if one.se < DISTINCT  # a signal lost in noise, or a d that an AR root offsets, says nothing
    )
