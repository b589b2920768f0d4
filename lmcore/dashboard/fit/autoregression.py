"""The series as a long or a sparse autoregression (Sun 2012)."""

import pandas as pd
import streamlit as st

from lmcore.autoregression import ArFit, ArOptions, fit_ar
from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import ar_controls, charts, layout, work
from lmcore.dashboard.kit.rolling import show_evaluation
from lmcore.memory.comparison import stationary_part
from lmcore.model import Arfima
from lmcore.plots.figures import autoregression as figures
from lmcore.studies.rolling import rolling_origin

_LONGEST_HOLDOUT = 300
_LONGEST_LIVE = 20_000
_LAGS_NAMED = 10
_KINDS = ("none", "log", "difference", "log_return")  # of transform, that the comparison undoes
_DIFFERENCED = {"none": "difference", "log": "log_return"}


def show(analysis: Analysis) -> None:
    with st.sidebar:
        options = ar_controls.choose_ar_options()
    series, model = stationary_part(analysis.fit)
    plain = work.compute("Fitting the autoregression…", fit_ar, series, options=options)
    sparse = work.compute("Tracing the path…", fit_ar, series, sparse=True, options=options)
    st.markdown(_sentence(plain, sparse, changes=bool(analysis.fit.diff)))
    layout.show_warnings(sparse.warnings)
    left, right = st.columns(2)
    with left:
        _against_weights(plain, sparse, model)
    with right:
        _path(sparse)
    both = pd.DataFrame({"Long AR": plain.coefficients, "Sparse AR": sparse.coefficients})
    layout.download_table(both, "ar-coefficients", "Download the coefficients")

    values = "fit.errors" + ".diff()" * analysis.fit.diff
    chosen = ar_controls.argument("options", options)
    code = [f"sparse = lmcore.autoregression.fit_ar({values}, sparse=True{chosen})"]
    code.append("print(sparse.coefficients[sparse.kept])")
    with layout.refusals():
        code.append(_out_of_sample(analysis, options))
    layout.show_code(analysis.code, *code, charts.code("curves(sparse.coefficients)"))


def _sentence(plain: ArFit, sparse: ArFit, changes: bool) -> str:
    kept = sparse.kept
    named = ", ".join(map(str, kept[:_LAGS_NAMED])) + (", …" if len(kept) > _LAGS_NAMED else "")
    which = f" ({'lag' if len(kept) == 1 else 'lags'} {named})" if kept else ""
    sentence = (
        f"{'For the changes, the' if changes else 'The'} sparse autoregression keeps "
        f"**{len(kept)} of {sparse.order} lags**{which}; the long one uses all {plain.order}."
    )
    if sparse.df is None:
        return sentence
    tails = "look Gaussian" if sparse.df > 50 else f"have {sparse.df:.1f} degrees of freedom"
    return f"{sentence} The innovations {tails}."


def _against_weights(plain: ArFit, sparse: ArFit, model: Arfima) -> None:
    figure = figures.against_weights(plain, sparse, model)
    caption = (
        "−π is the weight that the fitted model gives each past value. Long memory is many small "
        "weights, and the penalty drops those lost in the noise."
    )
    charts.show(figure, "Kept lags against the model's π weights", caption)


def _path(sparse: ArFit) -> None:
    caption = "A line for each lag. Switch the penalty: SCAD's lines level off, the LASSO's shrink."
    charts.show(figures.coefficient_path(sparse), "Coefficient path", caption)


def _out_of_sample(analysis: Analysis, options: ArOptions | None) -> str:
    """Draw the evaluation, and return its code."""
    fitted, spec = analysis.fit, analysis.fit.spec
    has_terms = spec.seasons or spec.trend.form or spec.further_terms
    if has_terms or not all(factor.step == 1 for factor in spec.factors):
        st.caption(
            "The rolling comparison of these estimators takes no stated trend, season or further "
            "lags, and no events, so it is left out. *Accuracy* tests this model out of sample."
        )
        return ""
    kind, levels, unit, name = spec.transform.kind, fitted.series, analysis.unit, "y"
    if kind not in _KINDS or (fitted.diff and kind not in _DIFFERENCED):
        kind, levels, unit, name = (
            "none",
            fitted.transformed,
            analysis.scale_unit,
            "fit.transformed",
        )
    kind = _DIFFERENCED[str(kind)] if fitted.diff else kind
    holdout = min(max(len(levels) // 5, 25), _LONGEST_HOLDOUT)
    orders = [(fitted.p, fitted.q)]
    without = "" if fitted.exog is None else ", without the regressors"
    st.markdown(f"**Rolling origin over the last {holdout} time points{without}**")
    result = work.study(
        "Compare the forecasts",
        rolling_origin,
        levels,
        holdout,
        live=len(levels) <= _LONGEST_LIVE,
        kind=kind,
        orders=orders,
        ar_options=options,
    )
    if result is None:
        return ""
    show_evaluation(result, unit)
    rest = f"kind={kind!r}, orders={orders}{ar_controls.argument('ar_options', options)}"
    return f"print(lmcore.studies.rolling_origin({name}, {holdout}, {rest}).errors)"
