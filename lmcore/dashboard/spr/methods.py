"""The estimates, and the same model by each of the thesis's methods."""

import time
from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from lmcore.applications.montecarlo import Failure, Progress, attempt
from lmcore.applications.spr.covariates import covariate
from lmcore.applications.spr.fitting import fit_spr
from lmcore.applications.spr.methods import CUBIC, LIKELIHOODS, METHODS, TRUNCATED
from lmcore.applications.spr.model import Spr
from lmcore.applications.spr.result import SprFit
from lmcore.dashboard import charts, layout, model_controls, palette, work
from lmcore.dashboard.charts import Axis, Chart
from lmcore.dashboard.spr.analysis import METHOD_COLOURS, Analysis, arguments
from lmcore.dashboard.spr.sources import Source
from lmcore.dashboard.text import plain

Timed = tuple[SprFit | Failure, float]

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
    fits = {name: found for name, (found, _) in results.items() if isinstance(found, SprFit)}
    with left:
        _estimates(fit, source)
    with right:
        _memory_by_method(fits, source)
    _method_table(fits, results)
    layout.show_code(
        analysis.code,
        "print(fit.table())",
        f"for method in {[name for name in fits if name != 'ols']}:",
        f"    other = lmcore.fit_spr(y, z, exog, method, m={m}, {arguments(analysis.options)})",
        "    print(other.params)",
    )


def _estimates(fit: SprFit, source: Source) -> None:
    table = fit.table().drop(columns=[] if fit.remarks else "remark")
    if source.truth:
        true = _true_values(source.truth.model)
        table.insert(0, "True", [true.get(name, 0.0) for name in table.index])
    st.markdown("**Estimates by the exact filter**")
    table = table.rename(index=_labels(fit), columns=_COLUMNS).rename_axis("Parameter")
    layout.show_table(table, "parameters")


def _memory_by_method(fits: dict[str, SprFit], source: Source) -> None:
    chart = Chart(Axis("Memory d", (-0.5, 0.55)), Axis("", kind="category"), height=190)
    for name, fit in fits.items():
        d = fit.params["d"]
        lower, upper = (d, d) if "d" in fit.remarks else fit.conf_int().loc["d"]
        if fit.model.sigma_omega or name == "ols":
            chart.intervals([METHODS[name]], [d], [lower], [upper], "", METHOD_COLOURS[name])
    if source.truth and source.truth.model.sigma_omega:
        chart.marker(source.truth.model.d, "True d", palette.TRUTH)
    caption = "Lower m in the sidebar and the truncated methods stray. OLS takes d from residuals."
    charts.show(chart, "d by each method, with its 95% interval", caption)


def _method_table(fits: dict[str, SprFit], results: dict[str, Timed]) -> None:
    rows = {}
    for name, fit in fits.items():
        comparable = None if name == "truncated_innovations" else fit.loglike
        extras = {"Log-likelihood": comparable, "Run time (ms)": 1000 * results[name][1]}
        rows[METHODS[name]] = fit.params.rename(_labels(fit)).to_dict() | extras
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
    for name, (found, _) in results.items():
        if isinstance(found, Failure):
            st.info(f"{METHODS[name]} has no row. {plain(found.message)}", icon=":material/info:")


def _run_methods(analysis: Analysis, m: int) -> dict[str, Timed]:
    source, options = replace(analysis.source, truth=None), analysis.options
    n, searches = len(source.y), 1 + 5 * (options["p"] + options["q"])
    cost = dict.fromkeys(CUBIC, searches * n**3 / 6)
    cost |= dict.fromkeys(TRUNCATED, searches * n * m * m)
    settings = {name: options | ({"m": m} if name in TRUNCATED else {}) for name in LIKELIHOODS}

    results: dict[str, Timed] = {}
    slow = {}
    for name, chosen in (settings | {"ols": {}}).items():
        if cost.get(name, 0) <= _QUICK:
            results[name] = work.compute(f"{METHODS[name]}…", _timed_fit, source, name, chosen)
        elif cost[name] <= _BEARABLE:
            slow[name] = chosen
        else:
            growth = "n³" if name in CUBIC else "n m²"
            reason = f"Its work grows as {growth}, too much at n = {n:,}."
            results[name] = (Failure(f"{reason} The exact filter has no such limit."), 0.0)
    if slow:
        label = f"Run the slow methods: {', '.join(METHODS[name] for name in slow)}"
        results |= work.study(label, _timed_fits, source, slow) or {}
    return {name: results[name] for name in METHODS if name in results}


def _timed_fits(
    source: Source, settings: dict[str, dict[str, Any]], progress: Progress
) -> dict[str, Timed]:
    results: dict[str, Timed] = {}
    for name, options in settings.items():
        results[name] = _timed_fit(source, name, options)
        progress(len(results), len(settings))
    return results


def _timed_fit(source: Source, method: str, options: dict[str, Any]) -> Timed:
    small = Spr().simulate(covariate(4, 20, seed=1), seed=1)
    if method in LIKELIHOODS:  # the first call compiles, which is not the method's run time
        Spr().loglike(small["y"], small["z"], method=method)
    start = time.perf_counter()
    fit = attempt(lambda: fit_spr(source.y, source.z, source.exog, method, **options))
    return fit, time.perf_counter() - start


def _labels(fit: SprFit) -> dict[str, str]:
    labels = {name: f"α of {name}" for name in fit.exog.columns}
    labels |= {f"ar{i}": f"φ{i}" for i in range(1, fit.p + 1)}
    labels |= {f"ma{i}": f"θ{i}" for i in range(1, fit.q + 1)}
    return labels | {
        "sigma_eps": "σ_ε",
        "sigma_omega": "σ_ω",
        "mean": "Intercept μ",
        "beta_mean": "Mean of β",
    }


def _true_values(model: Spr) -> dict[str, float]:
    return vars(model) | {"time": model.alpha[0], "ar1": sum(model.ar), "ma1": sum(model.ma)}
