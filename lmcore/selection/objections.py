"""What makes a model unfit to forecast with, whatever its score."""

import math

import numpy as np
from scipy import linalg

from lmcore.estimation.parameters import ParameterSpace
from lmcore.estimation.ranges import MIMIC_ROOT, real_roots
from lmcore.estimation.values import Parameters
from lmcore.filtering.integration import carry_weights
from lmcore.process.polynomials import ar_polynomial, ma_polynomial
from lmcore.process.weights import difference_weights
from lmcore.selection.rules import Rules
from lmcore.terms.spec import Spec

EXPLODES = "In logs, the mean and upper limit of far forecasts would run away."


def objection_to(params: Parameters, asked: Spec, count: int, rules: Rules) -> str:
    """Empty if there is none. What was `asked` for is not questioned."""
    spec, space = params.spec, ParameterSpace(params.spec.factors)
    if spec.transform.kind == "log" != asked.transform.kind and _explodes(params, count, rules):
        return EXPLODES
    added = [season for season in spec.seasons if season not in asked.seasons]
    if any(params.named.get(f"sar{one.period}", 1.0) < rules.least_echo for one in added):
        return "A negative seasonal AR term is no season. Seasonal adjustment often leaves one."
    for factor, coefficients in space.by_factor(params.shape):
        if np.abs(factor.inverse_roots(coefficients)).max(initial=0.0) > rules.boundary_root:
            return f"An {factor.side.upper()} root is at the boundary."
    if spec.d is None and params.d > 1 and real_roots(space, params.shape)[1] > MIMIC_ROOT:
        return "An MA root all but undoes a difference."
    return ""


def _explodes(params: Parameters, count: int, rules: Rules) -> bool:
    """Both grow exponentially with a forecast's spread, so the less data, the less is trusted."""
    spec, model = params.spec, params.process
    root, steps = math.sqrt(count), int(np.clip(count // 5, 6, 24))
    d = params.d + (spec.d is None) / root  # about one standard error higher
    # The ψ weights as one small solve, since loading scipy.signal would cost more than the search.
    ar = np.convolve(ar_polynomial(model.ar), ar_polynomial(carry_weights(spec.differences(0))))
    ma = np.convolve(ma_polynomial(model.ma), difference_weights(-d, steps))[:steps]
    weights = np.linalg.solve(np.tril(linalg.toeplitz(np.pad(ar, (0, steps))[:steps])), ma)
    spread = math.hypot(params.sigma * np.linalg.norm(weights), params.named.get("noise", 0.0))
    return bool(spread > rules.log_spread * np.clip(root / 30, 0.3, 2.0))
