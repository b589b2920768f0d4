"""The sentences of `Fit.warnings`."""

import numpy as np

from lmcore.estimation.maximum import Maximum
from lmcore.estimation.parametrisation import Shape, ShapeSpace
from lmcore.process.polynomials import ar_polynomial, inverse_roots, ma_polynomial, root_radius

_NEAR_CIRCLE = 0.995
_CANCELLING_DISTANCE = 0.1
_RIVAL_LOGLIKE = 2.0


def cautions(maximum: Maximum, space: ShapeSpace, diff: int, nobs: int) -> list[str]:
    found = [
        _d_at_boundary(maximum, diff) if space.fixed_d is None else None,
        _ar_at_boundary(maximum.shape, diff, nobs),
        _ma_at_boundary(maximum.shape),
        _cancelling_roots(maximum.shape),
        _second_mode(maximum, space, diff),
    ]
    if maximum.singular:
        found.append(
            "The Hessian is singular: the data do not tell these parameters apart. Standard errors "
            "come from the expected information and are rough; try a lower order."
        )
    elif maximum.pinned:
        found.append(
            "On a boundary the usual intervals do not hold: standard errors come from the "
            "expected information and are only a guide."
        )
    if not maximum.converged:
        found.append("The optimiser did not converge, so this may not be the maximum.")
    return [sentence for sentence in found if sentence]


def _d_at_boundary(maximum: Maximum, diff: int) -> str | None:
    d = maximum.shape.d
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


def _ar_at_boundary(shape: Shape, diff: int, nobs: int) -> str | None:
    roots = inverse_roots(ar_polynomial(shape.ar))
    if not len(roots):
        return None
    root = roots[np.abs(roots).argmax()]
    # Under a unit root the estimate falls short of 1 by a few times 1/n.
    if 1 - abs(root) > np.clip(10 / nobs, 1 - _NEAR_CIRCLE, 0.03):
        return None
    unit_root = not diff and root.real > 0 and abs(root.imag) < 0.01
    advice = " The series may be integrated: try diff=1." if unit_root else ""
    return f"An AR root is at the boundary of stationarity (modulus {1 / abs(root):.4f}).{advice}"


def _ma_at_boundary(shape: Shape) -> str | None:
    radius = root_radius(ma_polynomial(shape.ma))
    if radius < _NEAR_CIRCLE:
        return None
    return (
        f"An MA root is at the boundary of invertibility (modulus {1 / radius:.4f}): the series "
        "may be over-differenced, or the order too high."
    )


def _cancelling_roots(shape: Shape) -> str | None:
    ar_roots = inverse_roots(ar_polynomial(shape.ar))
    ma_roots = inverse_roots(ma_polynomial(shape.ma))
    distance = np.abs(np.subtract.outer(ar_roots, ma_roots)).min(initial=np.inf)
    if distance > _CANCELLING_DISTANCE:
        return None
    return (
        f"An AR root and an MA root nearly cancel (their inverses are {distance:.3f} apart), so φ "
        "and θ are poorly determined. Lowering both p and q may fit as well."
    )


def _second_mode(maximum: Maximum, space: ShapeSpace, diff: int) -> str | None:
    best = space.free_values(maximum.shape)
    for shape, lost in maximum.rivals:
        if lost < _RIVAL_LOGLIKE and np.abs(space.free_values(shape) - best).max() > 0.1:
            parts = [f"d = {shape.d + diff:.2f}"]
            for symbol, values in (("φ", shape.ar), ("θ", shape.ma)):
                parts += [f"{symbol}{i} = {value:.2f}" for i, value in enumerate(values, 1)]
            return (
                f"The likelihood has a second mode nearly as good, at {', '.join(parts)} "
                f"(lower by {max(lost, 0):.2f}). The standard errors do not allow for it."
            )
    return None
