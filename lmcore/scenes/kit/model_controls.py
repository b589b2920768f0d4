"""The sliders for d, φ, θ and m, alike on every page."""

from __future__ import annotations

from lmcore.scenes.kit.controls import Controls


def d_slider(
    ask: Controls, default: float, key: str = "d", *, diff: int = 0, shared: bool = False
) -> float:
    """The slider for the memory d, within 0.49 of the whole number `diff`."""
    return ask.slider(
        key,
        "Memory d",
        round(diff - 0.49, 2),
        round(diff + 0.49, 2),
        default,
        0.01,
        help="How slowly the past fades. 0 is short memory; towards 0.5 the series wanders for "
        "ever longer; below 0 a rise tends to be undone.",
        shared=shared,
    )


def phi_slider(ask: Controls, default: float, key: str = "phi", *, shared: bool = False) -> float:
    """The slider for the first autoregressive coefficient."""
    explanation = "Short memory: the share of the last value that carries into the next."
    return ask.slider(
        key, "Autoregression φ", -0.99, 0.99, default, 0.01, help=explanation, shared=shared
    )


def theta_slider(
    ask: Controls, default: float, key: str = "theta", *, shared: bool = False
) -> float:
    """The slider for the first moving-average coefficient."""
    explanation = "Short memory: the share of the last shock that echoes in the next value."
    return ask.slider(
        key, "Moving average θ", -0.99, 0.99, default, 0.01, help=explanation, shared=shared
    )


def m_slider(ask: Controls, default: int = 30, key: str = "m") -> int:
    """The slider for the number of shocks that the truncated filter remembers."""
    return ask.slider(
        key,
        "Truncation m",
        1,
        200,
        default,
        help="The truncated filter remembers only the last m shocks. The exact one forgets none.",
    )
