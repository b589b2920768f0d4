"""What a fit has to say in words: `SprFit.remarks` and `SprFit.warnings`."""

import numpy as np

from lmcore.estimation import maximum as estimation
from lmcore.estimation.notes import second_mode
from lmcore.estimation.parameters import on_boundary
from lmcore.spr.data import Sample
from lmcore.spr.likelihood import Likelihood
from lmcore.spr.search import NO_NOISE, NO_SIGNAL, Maximum
from lmcore.terms.lags import shape_names
from lmcore.timeline.series import time_label

_AT_ZERO, _ON_BOUNDARY = "estimated at zero", "on the boundary of its range"
_NEAR_LIMIT = 0.48


def remarks(maximum: Maximum, p: int, q: int) -> dict[str, str]:
    """Why a parameter has no standard error, for each that has none."""
    names = shape_names(p, q)
    if maximum.balance == NO_SIGNAL:
        return dict.fromkeys(names, "not identified, as β is constant") | {"sigma_omega": _AT_ZERO}
    found = {"sigma_eps": _AT_ZERO} if maximum.balance == NO_NOISE else {}
    for group in (slice(0, 1), slice(1, 1 + p), slice(1 + p, 1 + p + q)):
        if on_boundary(maximum.angles[group]):
            found |= dict.fromkeys(names[group], _ON_BOUNDARY)
    return found


def notes_on(likelihood: Likelihood, maximum: Maximum, singular: bool) -> list[str]:
    if maximum.balance == NO_SIGNAL:
        return [
            "σ_ω is estimated at zero: the data show no movement in β, so they say nothing of d, "
            "and neither has a standard error."
        ]
    found = [
        _no_noise(likelihood) if maximum.balance == NO_NOISE else None,
        _d_near_limit(likelihood.space.params(maximum.angles[:-1]).d),
        _second_mode(likelihood, maximum),
    ]
    if on_boundary(maximum.angles[1:-1]):
        found.append(
            "An AR or MA root of β is on the unit circle, where its coefficients have no standard "
            "errors. Try a lower order."
        )
    if singular:
        found.append(
            "The Hessian is singular: the data do not tell the parameters of β and σ_ε apart, so "
            "their standard errors are rough."
        )
    if not maximum.converged:
        found.append("The optimiser did not converge, so this may not be the maximum.")
    return [sentence for sentence in found if sentence]


def unused_values(sample: Sample) -> list[str]:
    unused = ~sample.usable & sample.y.notna().to_numpy()
    if not unused.any():
        return []
    first = time_label(sample.y.index[unused.argmax()])
    return [
        f"z is missing at {unused.sum():,} of the times where y is observed (first at {first}). "
        "They count as gaps; β is estimated there all the same."
    ]


def uncertain_noise(sigma_eps: float, variance: float) -> list[str]:
    if not 0 < sigma_eps < 2 * np.sqrt(variance):
        return []
    return [
        "σ_ε is within two standard errors of zero: the data hardly tell the noise from the "
        "shocks to β, so the estimate of β may follow the noise."
    ]


def _no_noise(likelihood: Likelihood) -> str:
    sentence = (
        "σ_ε is estimated at zero and has no standard error: β takes up all the variation, so its "
        "estimate may follow the noise."
    )
    if likelihood.has_zeros:
        sentence += (
            " The regression passes exactly through y wherever z is zero, which makes the "
            "likelihood unbounded: do not use its value or the AIC."
        )
    return sentence


def _d_near_limit(d: float) -> str | None:
    if d > _NEAR_LIMIT:
        return (
            f"d = {d:.3f} is at the upper end of its range: β may not be stationary, and its mean "
            "is poorly determined. An AR term (p = 1) may take up some of the persistence."
        )
    if d < -_NEAR_LIMIT:
        return (
            f"d = {d:.3f} is at the lower end of its range, where its interval does not hold. "
            "This is usual when β hardly moves."
        )
    return None


def _second_mode(likelihood: Likelihood, maximum: Maximum) -> str | None:
    """A mode at which β is constant has no d of its own."""
    space = likelihood.space
    others = [
        estimation.OtherMode(space.values(angles[:-1]), lost)
        for angles, lost in maximum.other_modes
        if abs(np.sin(angles[-1])) > 1e-3
    ]
    best = estimation.Maximum(space.values(maximum.angles[:-1]), np.zeros((0, 0)), None, others)
    return second_mode(best, space, 0)
