"""One score for models with different transforms, differences, regressors and shocks.

Their likelihoods cannot be compared, but the density of the values after a common starting stretch
can, given that stretch. It pays for a line and for harmonics by itself, since each value is
predicted from coefficients that only earlier values have informed. The rest is charged.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation import whittle
from lmcore.estimation.conditional import conditional_loglike
from lmcore.estimation.maximum import Surface
from lmcore.estimation.problem import Problem, Recent, recent_regressions
from lmcore.estimation.ranges import Peak, RestrictedRange, real_roots
from lmcore.estimation.values import Parameters
from lmcore.selection import calendar
from lmcore.selection.candidate import Candidate, Events, as_terms, runs
from lmcore.selection.rules import Rules
from lmcore.terms.events import Shift
from lmcore.terms.lags import Lags
from lmcore.terms.observations import Observations
from lmcore.terms.season import Season
from lmcore.terms.spec import Spec
from lmcore.terms.term import Frame, Term
from lmcore.terms.trend import Trend

_STARTS = ((0.0, 0.0), (0.8, 0.0), (0.0, -0.8), (0.9, -0.7))  # φ1 and θ1
_NEARLY_AS_GOOD = 4.0  # in log-likelihood, for a range of d
_LEAKY_ROOT = 0.75
_WILD_DF = 2.5
_OUT_OF_REACH = 12.0  # in score: a climb from Whittle's estimate seldom gains that much


@dataclass(frozen=True)
class _EventColumns(Term):
    """An outlier's own column does what its gap would, and keeps the fast filter."""

    events: Events
    origin: int

    def columns(self, frame: Frame) -> dict[str, Floats]:
        places = frame.times - self.origin
        return {
            f"{event}": 1.0 * (places >= event.place if event.lasts else places == event.place)
            for event in self.events
        }


@dataclass(frozen=True, eq=False)
class Scorer:
    start: int  # the time points in the starting stretch
    rules: Rules
    _recent: Recent = field(default_factory=recent_regressions, repr=False)

    def __call__(self, data: Observations, events: Events, to_beat: float = math.inf) -> Candidate:
        """Estimate the model of `data` with these events: roughly, if it is far from `to_beat`."""
        problem = Problem(data.under(_arranged(data, events)), recent=self._recent)
        sides = _ranges(problem)
        rough = [max(_rough_peaks(side), key=lambda peak: peak.score) for side in sides]
        best = max(rough, key=lambda peak: peak.score)
        regression = sides[0].surface.likelihood.regression
        if regression.nobs > 0.8 * regression.span or not best.surface.space.size:
            candidate = self._at(best, problem, data, events)
            # Whittle's estimate is for normal shocks, and leakage biases a large AR root.
            leaks = not best.diff and best.ar_root > _LEAKY_ROOT
            reach = _OUT_OF_REACH * (1 + (data.spec.shocks != "normal") + 4 * leaks)
            if candidate.score > to_beat + reach or not best.surface.space.size:
                return candidate
        climbed = [
            _peak(side, mode.point, mode.value)
            for side, peak in zip(sides, rough, strict=True)
            if not peak.score < best.score - _NEARLY_AS_GOOD
            for mode in side.surface.climb([side.surface.space.angles(peak.values)])[:1]
        ]
        return self._at(max(*climbed, best, key=lambda peak: peak.score), problem, data, events)

    def _at(self, peak: Peak, problem: Problem, data: Observations, events: Events) -> Candidate:
        form, rules, surface = data.spec, self.rules, peak.surface
        design = problem.spec.design(peak.diff)  # for its names
        early = sum(
            isinstance(owner, Season | Trend) and name != "bend"
            for name, owner in zip(design.names, design.owners, strict=True)
        )
        found = conditional_loglike(problem, peak.diff, peak.values, self.start, early)
        point, density = found.point, found.loglike
        if form.shocks != "normal":
            likelihood, process = surface.likelihood, surface.space.expand(peak.values)
            solution = likelihood.solve(process)
            point = likelihood.of(solution)
            density += replace(likelihood, shocks="normal").of(solution).loss - point.loss
            density -= found.early_excess / 2  # that gain is of all values, and not the later ones

        named = Parameters.joined(problem.spec, peak.diff, peak.values, point.estimates).named
        sizes = [named[f"{event}"] for event in events]
        terms = as_terms(events, data.transformed.index)
        for term, run in zip(terms, runs(events), strict=True):
            if isinstance(term, Shift):
                named[term.name] = named[f"{run[0]}"]
        spec = form.updated(terms=[*form.further_terms, *terms]) if events else form
        params = Parameters.of(spec, named | ({} if form.d is None else {"d": form.d}))

        charge = charge_for(params, data.count, self.start, rules)
        if events:
            last = slice(len(design.names) - len(events), len(design.names))
            cov = found.covariance()[last, last] / found.one_step_sd**2
            scaled = np.array(sizes) / found.one_step_sd
            charge += self._for_events(events, scaled, cov, data.count, found.unseen_gain)
        se = math.nan
        if form.d is None:
            information = whittle.information(surface.bands, surface.space, peak.values)
            se = math.sqrt(np.linalg.inv(information + 3 * np.eye(len(information)))[0, 0])
        return Candidate(form, events, params, density, charge, "", tuple(sizes), se)

    def _for_events(
        self, events: Events, sizes: Floats, cov: Floats, count: int, unseen_gain: float
    ) -> float:
        """For their times, and for their sizes, integrated out by Laplace's approximation.

        What an event gains within the starting stretch is not in the density, but pays its charge.
        """
        each = size_charges(np.array([one.lasts for one in events]), sizes, self.rules)
        each -= np.log(2 * np.pi * np.diag(np.linalg.cholesky(cov)) ** 2)
        total = paid = 0.0
        for run in runs(events):
            places = [events.index(event) for event in run]
            charge = each[places].sum() + time_charge(count, self.rules)
            charge += self.rules.longer_run * (len(run) - 1)
            if run[-1].place < self.start:
                paid += min(charge, (sizes[places] ** 2 / cov.diagonal()[places]).sum())
            total += charge
        return total - min(paid, unseen_gain)


def time_charge(count: int, rules: Rules) -> float:
    return rules.event * (math.log(count) + 1)


def size_charges(lasts: Floats, sizes: Floats, rules: Rules) -> Floats:
    """-2 log prior density, of sizes in one-step standard deviations."""
    scales = np.where(lasts, rules.shift_scale, rules.outlier_scale)
    return np.asarray(2 * np.log(np.pi * scales * (1 + (sizes / scales) ** 2)))


def charge_for(params: Parameters, count: int, start: int, rules: Rules) -> float:
    spec = params.spec
    estimated = (spec.d is None) + len(spec.arma_names)
    return (
        estimated * math.log(count)
        # The longer the starting stretch, the less the density itself charges for a slope.
        + math.log(start) * spec.trend.is_sloped
        + rules.bend * (spec.trend.form == "bent")
        + rules.season * len(spec.seasons)
        + rules.transform * bool(spec.transform)
        + calendar.charge(spec, count)
        + rules.noise * spec.noise
        + {"t": rules.t, "volatile": rules.volatile}.get(spec.shocks, 0.0)
        + rules.wild_tails * (params.shocks.df < _WILD_DF)
    )


def _arranged(data: Observations, events: Events) -> Spec:
    """With the columns that the starting stretch can estimate first, and the events' last."""
    order = (Lags, Season, Trend, Term)
    terms = sorted(data.spec.terms, key=lambda x: [isinstance(x, one) for one in order].index(True))
    found = [_EventColumns(events, data.origin)] * bool(events)
    return replace(data.spec, terms=(*terms, *found))


def _ranges(problem: Problem) -> list[RestrictedRange]:
    spec = problem.spec
    stated = spec.diff if spec.d is None else int(spec.d >= 0.5)
    sides: list[RestrictedRange] = []
    for diff in (0, 1) if stated == "auto" else (int(stated),):
        try:
            problem.regression(diff)
        except InputError:
            if not sides:
                raise
        else:
            sides.append(RestrictedRange(problem, diff, shared=stated == "auto"))
    return sides


def _peak(side: RestrictedRange, angles: Floats, loss: float) -> Peak:
    space = side.surface.space
    values = space.values(angles)
    return Peak(side.diff, values, side.loglike(loss), *real_roots(space, values), side.surface)


def _rough_peaks(side: RestrictedRange) -> list[Peak]:
    return [_peak(side, x, side.surface.loss(x)) for x in _whittle_modes(side.surface)]


def _whittle_modes(surface: Surface) -> list[Floats]:
    space = surface.space
    if not space.size:
        return [np.zeros(0)]
    starts = [
        space.start(-0.3 if phi else 0.2, phi, theta, noise)
        for phi, theta in _STARTS
        for noise in ((0.3, 0.95) if space.has_noise else (0.0,))
        if (space.p or not phi) and (space.q or not theta)
    ]
    modes = whittle.local_minima(surface.bands, space, starts)[:2]
    return [np.arcsin(np.sin(mode).clip(-0.995, 0.995)) for mode in modes]
