"""Models for a series that has no memory to estimate: it is too short, or has no noise."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from lmcore.base.errors import InputError
from lmcore.estimation.estimate import complete
from lmcore.estimation.problem import Problem
from lmcore.forecasting.fitted import Fitted
from lmcore.selection.candidate import Candidate
from lmcore.selection.rules import RULES
from lmcore.selection.scoring import Scorer
from lmcore.terms.observations import Observations
from lmcore.terms.spec import Spec

Plain = tuple[list[Candidate], Fitted, str]  # the candidates best first, the fit, and the reason

_FEWEST = 5  # with fewer, a drift leaves the forecast without a variance
_ENOUGH = 10  # for `lmcore.fit`
_NAMES = {
    (0, "level"): "independent values about a mean",
    (1, "level"): "a random walk",
    (1, "linear"): "a random walk with drift",
}


def has_few_values(data: Observations) -> bool:
    """Whether `fit_few_values` is the way to fit these data."""
    spec = data.spec
    parts = spec.shape_names[1:] or spec.seasons or spec.regressors or spec.further_terms
    plain = spec.method == "reml" and spec.shocks == "normal" and not parts
    return (
        plain and 1 < data.count < _ENOUGH and bool(np.nanmin(data.values) < np.nanmax(data.values))
    )


def fit_few_values(data: Observations, held: Mapping[str, Any]) -> Plain:
    """Choose among the simplest models."""
    if data.count < _FEWEST:
        raise InputError(
            f"Too few observations: the series has {data.count}, and the simplest model needs "
            f"{_FEWEST}."
        )
    specs = dict.fromkeys(
        data.spec.updated(d=held.get("d", d), trend=held.get("trend", trend))
        for d, trend in _NAMES
        if "d" in held or data.spec.diff in ("auto", d)
    )
    start = int(np.flatnonzero(~np.isnan(data.values))[1]) + 1 + data.transform.differenced
    score, tried = Scorer(start, RULES), []
    for spec in specs:
        try:
            tried.append(score(data.under(spec), ()))
        except InputError as error:
            tried.append(Candidate(spec, objection=str(error)))
    ranked = sorted(tried, key=lambda one: one.rank)
    if ranked[0].objection:
        raise InputError(ranked[0].objection)
    spec = ranked[0].spec
    name = _NAMES.get((spec.d, spec.trend.form), spec.label())  # type: ignore[arg-type]
    reason = f"Model: {name}, as {data.count} values are too few to estimate d or any other term."
    return ranked, _with_d_held(data.under(spec)), reason


def fit_without_noise(data: Observations, exact: Spec) -> Plain:
    """The terms that give every value, with a σ of the size of rounding errors."""
    seasons = [type(one)(one.period, one.harmonics, diff=one.diff) for one in exact.seasons]
    spec = exact.updated(
        d=exact.d or 0, diff="auto", p=0, q=0, season=seasons, shocks="normal", noise=False
    ).updated(method="exact")
    fit = _with_d_held(data.under(spec), exact=True)
    reason = (
        f"Model: {spec.label()}, which gives every value exactly, and leaves no memory to find."
    )
    return [Candidate(spec, (), fit.params, 0.0, 0.0)], fit, reason


def _with_d_held(data: Observations, *, exact: bool = False) -> Fitted:
    problem, diff = Problem(data, exact), int((data.spec.d or 0) >= 0.5)
    return Fitted.of(complete(problem, diff, problem.surface(diff).maximum([])))
