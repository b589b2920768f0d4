"""The estimates, and the same model by each of the thesis's methods."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from lmcore.base.montecarlo import Failure, Progress, attempt
from lmcore.dashboard.kit import charts, layout, model_controls, work
from lmcore.dashboard.kit.text import plain
from lmcore.plots.figures import spr as figures
from lmcore.scenes.spr.analysis import Analysis, arguments
from lmcore.scenes.spr.sources import Source
from lmcore.scenes.spr.timing import Timed, timed_fit
from lmcore.spr.methods import CUBIC, METHODS, TRUNCATED
from lmcore.spr.model import Spr
from lmcore.spr.result import SprFit

# In multiplications a likelihood. A fit cannot be interrupted, so the longest are not offered.
_QUICK, _BEARABLE = 1e7, 2e8
_COLUMNS = {
    "estimate": "Estimate",
    "std_err": "Standard error",
    "lower": "Lower 95%",
    "upper": "Upper 95%",
    "remark": "Remark",
}


def show(analysis: Analysis) -> None:
    with st.sidebar:
        m = model_controls.m_slider()
    source, fit = analysis.source, analysis.fit
    left, right = st.columns([6, 5])
    results = _run_methods(analysis, m)
    fits = {name: found[0] for name, found in results.items() if not isinstance(found, Failure)}
    with left:
        _estimates(fit, source)
    with right:
        _memory_by_method(fits, source)
    _method_table(results)
    layout.show_code(
        analysis.code,
        "print(fit.table())",
        f"for method in {[name for name in fits if name != 'ols']}:",
        f"    other = lmcore.fit_spr(y, z, exog, method, m={m}, {arguments(analysis.options)})",
        "    print(other.params)",
        charts.code("curves(fit.table().drop(columns=['std_err', 't', 'p_value']))"),
    )


def _estimates(fit: SprFit, source: Source) -> None:
    table = fit.table().drop(columns=["t", "p_value", *([] if fit.remarks else ["remark"])])
    if source.truth:
        true = _true_values(source.truth.model)
        table.insert(0, "True", [true.get(name, 0.0) for name in table.index])
    st.markdown("**Estimates by the exact filter**")
    table = table.rename(index=_labels(fit), columns=_COLUMNS).rename_axis("Parameter")
    layout.show_table(table, "parameters")


def _memory_by_method(fits: dict[str, SprFit], source: Source) -> None:
    truth = source.truth
    figure = figures.d_by_method(fits, truth.model.d if truth and truth.model.sigma_omega else None)
    caption = "Lower m in the sidebar and the truncated methods stray. OLS takes d from residuals."
    charts.show(figure, "d by each method, with its 95% interval", caption)


def _method_table(results: dict[str, Timed | Failure]) -> None:
    rows = {}
    for fit, seconds in (found for found in results.values() if not isinstance(found, Failure)):
        comparable = None if fit.method == "truncated_innovations" else fit.loglike
        extras = {"Log-likelihood": comparable, "Run time (ms)": 1000 * seconds}
        rows[METHODS[fit.method]] = fit.params.rename(_labels(fit)).to_dict() | extras
    table = pd.DataFrame.from_dict(rows, "index", float).rename_axis("Method")
    last = ["Log-likelihood", "Run time (ms)"]
    st.markdown("**The methods side by side**")
    layout.show_table(
        table[[*table.columns.drop(last), *last]],
        "methods",
        {"Log-likelihood": "%.3f", "Run time (ms)": "%.0f"},
    )
    st.caption(
        "The exact filter and the two full methods maximise the same likelihood. That of truncated "
        "innovations is of n − 1 differences, so it is not comparable and is left out."
    )
    absent = [
        f"{METHODS[name]} has no row. {plain(found.message)}"
        for name, found in results.items()
        if isinstance(found, Failure)
    ]
    if absent:
        st.info("  \n".join(absent), icon=":material/info:")


def _run_methods(analysis: Analysis, m: int) -> dict[str, Timed | Failure]:
    source, options = analysis.source, analysis.options
    n, searches = len(source.y), 1 + 5 * (options["p"] + options["q"])
    results: dict[str, Timed | Failure] = {
        fit.method: (fit, analysis.seconds[fit.method]) for fit in (analysis.fit, analysis.constant)
    }
    slow: dict[str, dict[str, Any]] = {}
    for name in (*TRUNCATED, *CUBIC):
        cost, growth = (n**3 / 6, "n³") if name in CUBIC else (n * m * m, "n m²")
        chosen = {name: options if name in CUBIC else options | {"m": m}}
        if searches * cost <= _QUICK:
            results |= work.compute(f"{METHODS[name]}…", _try_methods, source, chosen)
        elif searches * cost <= _BEARABLE:
            slow |= chosen
        else:
            results[name] = Failure(f"Its work grows as {growth}, too much here at n = {n:,}.")
    if slow:
        label = f"Run the slow methods: {', '.join(METHODS[name] for name in slow)}"
        results |= work.study(label, _try_methods, source, slow) or {}
    return {name: results[name] for name in METHODS if name in results}


def _try_methods(
    source: Source, settings: dict[str, dict[str, Any]], progress: Progress
) -> dict[str, Timed | Failure]:
    results: dict[str, Timed | Failure] = {}
    for name, options in settings.items():
        progress(len(results), len(settings))
        results[name] = attempt(partial(timed_fit, source, name, options))
    return results


def _labels(fit: SprFit) -> dict[str, str]:
    labels = {name: f"α of {name}" for name in fit.exog.columns}
    labels |= {f"ar{i}": f"φ{i}" for i in range(1, fit.p + 1)}
    labels |= {f"ma{i}": f"θ{i}" for i in range(1, fit.q + 1)}
    return labels | {
        "sigma_eps": "Noise σ",
        "sigma_omega": "Shock σ (of β)",
        "mean": "Intercept μ",
        "beta_mean": "Mean of β",
    }


def _true_values(model: Spr) -> dict[str, float]:
    return vars(model) | {"time": model.alpha[0], "ar1": sum(model.ar), "ma1": sum(model.ma)}
