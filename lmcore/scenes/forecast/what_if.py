"""The sliders that set d, φ, θ and m by hand."""

from collections.abc import Callable
from functools import partial

from lmcore.base.limits import MAX_ORDER
from lmcore.results.fit import Fit
from lmcore.results.profile import what_if
from lmcore.scenes.kit import model_controls
from lmcore.scenes.kit.controls import Controls

_KEYS = ("if_d", "if_phi", "if_theta", "if_m")


def choose(ask: Controls, fitted: Fit) -> Callable[[], Fit] | None:
    """What computes the changed fit, or refuses to, once every control has been asked for."""
    explanation = "Set d, φ, θ and m by hand, starting from the estimates."
    if not ask.toggle("what_if", "What if", help=explanation):
        return None
    if max(fitted.p, fitted.q) > MAX_ORDER:
        ask.note(f"*What if* takes lags up to {MAX_ORDER}, and this model has a longer one.")
        return None
    ask.reset_when(tuple(fitted.params), *_KEYS)
    ar, ma = _coefficients(fitted)
    d = model_controls.d_slider(ask, float(fitted.params["d"]), "if_d", diff=fitted.diff)
    ar[0] = model_controls.phi_slider(ask, ar[0], "if_phi")
    ma[0] = model_controls.theta_slider(ask, ma[0], "if_theta")
    m = ask.choice(
        "if_m",
        "Truncation m",
        {k: str(k) for k in sorted({1, 2, 3, 5, 10, 20, 30, 50, 100, 200, fitted.m or 1})}
        | {0: "exact"},
        fitted.m or 0,
        help="Remember only the last m shocks. The forecast then returns to the mean in m steps.",
        style="slider",
    )
    return partial(ask.compute, "Filtering…", what_if, fitted, d, ar, ma, m=m or None)


def likelihood_lost(fitted: Fit, changed: Fit) -> str:
    lost = fitted.loglike - changed.loglike
    if lost < -0.005:
        cause = "with freedom that the fit did not have"
        if fitted.method not in ("exact", "truncated"):
            cause = "as it can be, since the fit's method maximises something else"
        return f"**Log-likelihood gained: {-lost:.2f}**, {cause}."
    reading = "the data can hardly tell the two apart" if lost < 2 else "the data prefer the fit"
    refitted = "The mean and σ" if changed.params.index[-2] == "mean" else "The other terms"
    return f"**Log-likelihood lost: {abs(lost):.2f}**: {reading}. {refitted} are refitted."


def code(changed: Fit) -> str:
    """Defines `changed`."""
    ar, ma = _coefficients(changed)
    return f"changed = lmcore.what_if(fit, {changed.params['d']}, {ar}, {ma}, m={changed.m})"


def _coefficients(fit: Fit) -> tuple[list[float], list[float]]:
    """At every lag from 1, without the seasonal factors that `fit.model` has multiplied in."""
    ar, ma = (
        [float(fit.params.get(f"{side}{lag}", 0.0)) for lag in range(1, max(order, 1) + 1)]
        for side, order in (("ar", fit.p), ("ma", fit.q))
    )
    return ar, ma
