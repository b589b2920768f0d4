"""A fit's scale, verdict and equation, outside a scene."""

import streamlit as st

from lmcore.results.fit import Fit
from lmcore.scenes.kit.fit_text import equation_of, parameter_titles, qualified, scale_unit
from lmcore.terms.transforms import Transform

__all__ = ["parameter_titles", "qualified", "scale_unit", "show_equation"]


def show_equation(fit: Fit, transform: Transform) -> None:
    """`transform` is the fit's own, or the one that came before it."""
    equation = equation_of(fit, transform)
    st.latex(equation.words.strip("$"), help=equation.help)
