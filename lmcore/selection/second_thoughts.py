"""Changes to the search's winner that its one-step score is too short-sighted to ask for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from lmcore.base.errors import InputError
from lmcore.results.fit import Fit, fit_spec
from lmcore.selection.scoring import Candidate, is_mimic, objection_to
from lmcore.selection.search import Search

_CLEAR_SLOPE, _CLEAR_BEND = 2.0, 2.6  # standard errors
_LONG_RECORD = 100
_NEAR_LIMIT = 1.4  # of d
_AFFORDABLE = 6.0  # in score, to be rid of a warning
_AFFORDABLE_ROOT = 4.0


@dataclass(frozen=True)
class Winner:
    """`grounds` has a clause for each keyword that was not decided by the score."""

    candidate: Candidate
    fit: Fit
    grounds: dict[str, str] = field(default_factory=dict)

    def because(self, keyword: str, ground: str) -> Winner:
        return replace(self, grounds=self.grounds | {keyword: ground})


def reconsidered(search: Search, winner: Winner) -> Winner:
    """The winner after each second thought in turn."""
    thoughts = (
        _heeding_a_warning,
        _with_fading_growth,
        _with_a_drift,
        _in_square_roots,
        _with_a_bend,
    )
    for thought in thoughts:
        winner = thought(search, winner) or winner
    return winner


def _heeding_a_warning(search: Search, winner: Winner) -> Winner | None:
    for keyword, value in _remedies(search, winner.fit):
        candidate = search.attempt(winner.fit.spec, **{keyword: value})
        if candidate.score < winner.candidate.score + _AFFORDABLE:
            changed = _changed(winner, candidate)
            return changed and changed.because(keyword, "as the residuals call for it")
    return None


def _with_fading_growth(search: Search, winner: Winner) -> Winner | None:
    """A d at its limit cannot follow a smooth series, so even a short one may have an AR term."""
    fit = winner.fit
    if fit.params["d"] < _NEAR_LIMIT or fit.p or {"d", "p"} & set(search.held):
        return None
    candidate = search.attempt(fit.spec, d=1, p=1)
    if candidate.score >= winner.candidate.score:
        return None
    changed = _changed(winner, candidate)
    return changed and changed.because("d", "as a free d runs into its limit of 1.5")


def _with_a_drift(search: Search, winner: Winner) -> Winner | None:
    """In a series that wanders, a larger d passes for a drift one step ahead, but not further."""
    spec = winner.fit.spec
    wanders = len(spec.differences(winner.fit.diff)) == 1 and not spec.transform.differenced
    if "trend" in search.held or spec.trend.is_sloped or not wanders:
        return None
    sloped = _changed(winner, search.attempt(spec, trend="linear"))
    if sloped and (slope := abs(sloped.fit.tvalues.get("trend", 0.0))) > _CLEAR_SLOPE:
        return sloped.because("trend", f"as its slope is {slope:.1f} standard errors from zero")
    return None


def _in_square_roots(search: Search, winner: Winner) -> Winner | None:
    """A positive series that reaches new levels seldom keeps the size of its shocks there."""
    spec = winner.fit.spec
    if spec.transform or 0.5 not in search.transforms or not winner.candidate.moves_on:
        return None
    candidate = search.attempt(spec, transform=0.5)
    if candidate.score > winner.candidate.score + _AFFORDABLE_ROOT:
        return None
    changed = _changed(winner, candidate)
    ground = "as the series leaves its past levels, and its shocks may well grow with it"
    return changed and changed.because("transform", ground)


def _with_a_bend(search: Search, winner: Winner) -> Winner | None:
    """One line through a long record can have a slope that the series left behind long ago."""
    fit = winner.fit
    if "trend" in search.held or not fit.spec.trend.is_sloped or fit.nobs < _LONG_RECORD:
        return None
    bent = _changed(winner, search.attempt(fit.spec, trend="bent"))
    if bent and (bend := abs(bent.fit.tvalues["bend"])) > _CLEAR_BEND:
        return bent.because("trend", f"as its slope changes there by {bend:.1f} standard errors")
    return None


def _remedies(search: Search, fit: Fit) -> Iterator[tuple[str, Any]]:
    for finding in fit.findings:
        changes = {} if finding.remedy is None else finding.remedy.changes
        for keyword in {"season", "transform"} & set(changes) - set(search.held):
            if len(changes) == 1 and search.may_try(keyword, changes[keyword]):
                yield keyword, changes[keyword]


def _changed(winner: Winner, candidate: Candidate) -> Winner | None:
    """None unless the candidate is still sound when fitted in full."""
    if candidate.objection:
        return None
    try:
        fit = fit_spec(candidate.spec, winner.fit.series, winner.fit.exog)
    except InputError:
        return None
    if objection_to(fit.spec, fit.params) or is_mimic(fit.spec, fit.params["d"]):
        return None
    params = {**candidate.params, "d": fit.params["d"]}
    return Winner(replace(candidate, params=params), fit, winner.grounds)
