"""Text for Markdown and LaTeX."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from lmcore.model import Arfima

SIGMA_EPS, SIGMA_OMEGA = r"$\sigma_\varepsilon$", r"$\sigma_\omega$"
EQUATION_KEY = (
    "B shifts a series back one step, Δ takes its changes, and ε is white noise with standard "
    "deviation σ."
)
ZOOM_HINT = " Ctrl + scroll or pinch to zoom, drag to move, double-click to reset."

_SPECIAL = re.compile(r"([\\`*_{}\[\]()<>#+\-!|~$:&=])")
# Markdown turns these into links even when every mark in them is escaped.
_LINK_START = re.compile(r"(?i)(www(?=\.)|(?<=\w)@|http(?=s?\\:))")


def plain(text: object) -> str:
    """A name or message from outside, made safe to stand in Markdown."""
    escaped = _SPECIAL.sub(r"\\\1", " ".join(str(text).split()))
    return _LINK_START.sub("\\1\u2060", escaped)


def prose(sentence: object) -> str:
    """As `plain`, for a sentence of the library, whose σ_ε and σ_ω get true subscripts."""
    return plain(sentence).replace(r"σ\_ε", SIGMA_EPS).replace(r"σ\_ω", SIGMA_OMEGA)


def rounded(value: float, spread: float) -> str:
    """With the decimals that show `spread`, such as an interval's width, to three figures."""
    if not 1e-6 < spread < 1e12:
        return f"{value:.4g}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(spread)))}f}"


def p_value(p: float) -> str:
    """As "p = 0.012" or "p < 0.001"."""
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def equation(model: Arfima, symbol: str = "y") -> str:
    """The model in LaTeX, with its current numbers."""
    ar = latex_polynomial(-value for value in model.ar)
    if model.diff:
        memory, series = rf"(1-B)^{{{model.d - 1:.2f}}}", rf"\Delta {symbol}_t"
    else:
        memory, series = rf"(1-B)^{{{model.d:.2f}}}", f"{symbol}_t"
    if model.mean:
        series = f"({series} {'-' if model.mean > 0 else '+'} {latex_number(abs(model.mean))})"
    right = rf"{latex_polynomial(model.ma)}\,\varepsilon_t"
    return rf"{ar}{memory}\,{series} = {right}, \quad \sigma = {latex_number(model.sigma)}"


def latex_polynomial(coefficients: Iterable[float]) -> str:
    """1 plus these multiples of B, B², ...; empty if all are 0."""
    terms = [
        f"{value:+.2f}B" + (f"^{{{lag}}}" if lag > 1 else "")
        for lag, value in enumerate(coefficients, 1)
        if value
    ]
    return f"(1{''.join(terms)})" if terms else ""


def latex_number(value: float) -> str:
    """To four figures, with a power of ten where it needs one."""
    mantissa, _, exponent = f"{value:.4g}".partition("e")
    return rf"{mantissa}\times 10^{{{int(exponent)}}}" if exponent else mantissa
