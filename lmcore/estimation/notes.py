"""Sentences on what is doubtful about a maximum: boundaries, cancelling roots, other modes."""

import re

import numpy as np
from numpy.typing import NDArray

from lmcore.estimation.maximum import Maximum
from lmcore.estimation.parameters import ParameterSpace
from lmcore.process.shocks import BOUNDS, Shocks
from lmcore.terms.term import Factor

Roots = dict[Factor, NDArray[np.complex128]]

_NEAR_CIRCLE = 0.995
_CANCELLING_DISTANCE = 0.1
_RIVAL_LOGLIKE = 2.0
_NO_NOISE = "The noise is estimated as 0, so the model fits as well without it."
# Advice on what to ask for, which is no use to one who left the choice to `auto_fit`.
_ADVICE = re.compile(
    r" \(diff=. looks [^)]*\)|: difference the series and fit again|[:;] try [^:]*(?=\.$)"
    r"| Lowering both p and q may fit as well\.|, so that harmonics would do"
)


def notes_on(
    maximum: Maximum, space: ParameterSpace, diff: int, nobs: int, *, seamless: bool = False
) -> list[str]:
    """If `seamless`, the likelihood and the intervals run across d = 0.5."""
    at_seam = seamless and 0.002 < abs(maximum.values[0] + diff - 0.5) < 0.5
    roots = {f: f.inverse_roots(x) for f, x in space.by_factor(maximum.values) if x.any()}
    found = [
        *maximum.notes,
        _d_at_boundary(maximum, diff) if space.fixed_d is None and not at_seam else None,
        *(_ar_at_boundary(f, roots[f], diff, nobs) for f in roots if f.side == "ar"),
        *(_ma_at_boundary(f, roots[f]) for f in roots if f.side == "ma"),
        _cancelling_roots(roots),
        second_mode(maximum, space, diff),
        _NO_NOISE if space.has_noise and maximum.values[-1] < 1e-4 else None,
    ]
    if maximum.singular:
        found.append(
            "The Hessian is singular: the data do not tell these parameters apart. Standard errors "
            "come from the expected information and are rough; try a lower order."
        )
    elif maximum.on_boundary:
        found.append(
            "On a boundary the usual intervals do not hold: standard errors come from the "
            "expected information and are only a guide."
        )
    if not maximum.converged:
        found.append("The optimiser did not converge, so this may not be the maximum.")
    return [sentence for sentence in found if sentence]


def notes_on_shocks(shocks: Shocks) -> list[str]:
    least, most = BOUNDS["df"][0], BOUNDS["reaction"][1]
    notes = {
        f"df is at its limit of {least:g}: the shocks may have no variance, and the se of a "
        "prediction means little. Many repeated values can cause this.": shocks.df < 1.025 * least,
        f"reaction is at its limit of {most:g}: the scale may move faster than the model can "
        "follow, and the se of reaction means little.": shocks.reaction > 0.975 * most,
    }
    return [note for note, holds in notes.items() if holds]


def without_advice(note: str) -> str:
    return _ADVICE.sub("", note)


def second_mode(maximum: Maximum, space: ParameterSpace, diff: int) -> str | None:
    for values, lost in maximum.other_modes:
        shown = (values - maximum.values)[: len(values) - space.has_noise]
        if lost < _RIVAL_LOGLIKE and np.abs(shown).max() > 0.1:
            symbols = [_symbol(name) for name in space.names[1:] if name != "noise"]
            parts = [f"{name} = {x:.2f}" for name, x in zip(symbols, values[1:], strict=False)]
            return (
                "The likelihood has a second mode nearly as good, at "
                f"{', '.join([f'd = {values[0] + diff:.2f}', *parts])} "
                f"(lower by {max(lost, 0):.2f}). The standard errors do not allow for it."
            )
    return None


def _symbol(name: str) -> str:
    return {"ar": "φ", "ma": "θ"}.get(name[:2], name[:2]) + name[2:]


def _d_at_boundary(maximum: Maximum, diff: int) -> str | None:
    d = maximum.values[0]
    # The exact likelihood falls to -∞ at the upper limit, so an estimate stops just short of it.
    if 0.5 - abs(d) > np.clip(np.sqrt(maximum.cov[0, 0]), 0.01, 0.03):
        return None
    limit = diff + np.copysign(0.5, d)
    advice = {
        (0, False): "the series may be over-differenced, or an AR root may be standing in for d",
        (0, True): "the series may not be stationary (diff=1 looks above 0.5)",
        (1, False): "the series may be stationary (diff=0 looks below 0.5)",
        (1, True): "difference the series and fit again",
    }[diff, bool(d > 0)]
    return f"d = {d + diff:.3f} is at the boundary {limit:g} of its range: {advice}."


def _ar_at_boundary(factor: Factor, roots: NDArray[np.complex128], diff: int, nobs: int) -> str:
    root, step = roots[np.abs(roots).argmax()], factor.step or 1
    # Under a unit root the estimate falls short of 1 by a few times 1/n.
    margin = np.clip(10 * step / nobs, 1 - _NEAR_CIRCLE, 0.03) / (1 if factor.step else len(roots))
    if 1 - abs(root) > margin:
        return ""
    advice = ""
    if root.real > 0 and abs(root.imag) < 0.01:
        if step > 1:
            advice = f" The season may wander: try lmcore.Season({step}, q=1, diff=1)."
        elif not diff:
            advice = " The series may be integrated: try diff=1."
    which = "A seasonal AR" if step > 1 else "An AR"
    return f"{which} root is at the boundary of stationarity (modulus {1 / abs(root):.4f}).{advice}"


def _ma_at_boundary(factor: Factor, roots: NDArray[np.complex128]) -> str:
    radius, step = np.abs(roots).max(), factor.step or 1
    if radius ** (1 if factor.step else len(roots)) < _NEAR_CIRCLE and radius < 0.9995:
        return ""
    where = f"root is at the boundary of invertibility (modulus {1 / radius:.4f})"
    if step > 1:
        return f"A seasonal MA {where}: the season may be fixed, so that harmonics would do."
    return f"An MA {where}: the series may be over-differenced, or the order too high."


def _cancelling_roots(roots: Roots) -> str | None:
    distances = [
        np.abs(np.subtract.outer(roots[ar], roots[ma])).min()
        for ar in roots
        for ma in roots
        if (ar.side, ma.side) == ("ar", "ma") and ar.step == ma.step == 1
    ]
    if (distance := min(distances, default=np.inf)) > _CANCELLING_DISTANCE:
        return None
    return (
        f"An AR root and an MA root nearly cancel (their inverses are {distance:.3f} apart), so φ "
        "and θ are poorly determined. Lowering both p and q may fit as well."
    )
