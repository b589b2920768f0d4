"""Small programs written against a release, each one expression over the subjects below."""

import ast
import dataclasses
import io
from functools import cache
from itertools import product

import numpy as np
import pandas as pd

import lmcore

KINDS = ("none", "log", "difference", "log_return")

SUBJECTS = {
    "nile": "datasets.load('nile')",
    "ozone": "datasets.load('ozone')",
    "log_ozone": "transform(ozone, 'log')",
    "weekend": "pd.DataFrame({'weekend': ozone.index.day_of_week >= 5}, ozone.index, dtype=float)",
    "yen": "datasets.load('yen_monthly').iloc[:200]",
    "yen_gaps": "gaps.Ranges([(1, 1), (40, 44), (90, 90), (197, 198)]).apply(yen)",
    "daily_yen": "1 / datasets.load('yen_daily_1980s')",
    "model": "Arfima(0.3, [0.5], [0.3], sigma=2.0, mean=10.0)",
    "walk": "Arfima(0.8, [0.2], sigma=0.5, mean=0.1)",
    "x": "Arfima(0.25, [-0.5], mean=5.0).simulate(300, seed=1)",
    "x_gaps": "gaps.Random(0.15, seed=2).apply(x)",
    "arma": "Arfima(0.0, [0.5], [0.3]).simulate(400, seed=1)",
    "wander": "walk.simulate(200, seed=3)",
    "nile_fit": "fit(nile)",
    "ozone_fit": "fit(log_ozone, diff=0)",
    "regression": "fit(log_ozone, diff=0, exog=weekend)",
    "x_fit": "fit(x_gaps, 1, diff=0)",
    "hand_made": "by_hand(log_ozone, 0.3)",
    "orders": "select_order(x, 1, 0, criterion='bic', diff=0)",
    "held_out": "hold_out(ozone_fit, 30, original=ozone, kind='log')",
    "long_ar": "autoregression.fit_ar(nile)",
    "preliminary": "classical.preliminary_arma(arma, 1, 1)",
    "assessment": "memory.assess(nile)",
    "spr_model": "spr.Spr(d=0.3, sigma_eps=1.0, sigma_omega=1.5, mean=10, beta_mean=2)",
    "z": "spr.covariate(1, 150, seed=1)",
    "y": "gaps.Block(60, 8).apply(spr_model.simulate(z, seed=1)['y'])",
    "spr_fit": "fit_spr(y, z, beta_mean=True)",
    "spr_truncated": "fit_spr(y, z, method='truncated_kalman', m=10, beta_mean=True)",
    "spr_test": "spr.compare_with_constant(y[:50], z[:50], replications=19)",
    "spr_study": "spr.run_study(covariates=[4], methods=['ols'], n=60, replications=3)",
    "traded": "backtest(yen, model=Arfima(0.1, [0.2]), cost=0.001)",
    "walked": "backtest(yen, 1, 0, refit=60, d=0.0)",
    "hidden": "strategy.hide_at_random(traded, size=5, sets=3)",
    "design": "studies.Design(Arfima(0.2), 100, ['exact', 'gph'], df=5)",
    "study": "studies.run_study(design, 4, seed=2)",
    "draws": "studies.replicate(lambda rng: rng.normal(), 3, seed=2)",
    "rolling": "studies.rolling_origin(yen, 20, orders=[(0, 0)], horizons=(1, 5))",
    "table": "read_table(io.BytesIO(b'day;a;b\\n2020-01-01;1,5;7\\n2020-01-02;2;9\\n"
    "2020-01-04;3,5;8\\n2020-01-05;1;6\\n'))",
    # From here on they need the second release.
    "months": "datasets.load('co2').resample('MS').mean().round(2)['1962':'1965']",
    "logged": "fit(ozone, transform='log')",
    "restricted": "fit(x_gaps[:120], method='reml')",
    "restricted_ar": "fit(x_gaps, 1, method='reml')",
    "harmonic": "fit(months, trend='linear', season=Season(12, 2), method='reml', diff=0)",
    "airline": "fit(months, d=0.3, season=Season(12, q=1, diff=1))",
    "unseasoned": "fit(x[:120] + 8 * np.sin(np.arange(120) * np.pi / 6), diff=0)",
    "spiked": "fit(x[:120] - 5 + 30 * (np.arange(120) == 50), diff=0)",
    "chosen": "auto_fit(ozone[:60])",
    "held": "auto_fit(months, p=1, q=0, d=0.2, transform='log', trend='linear', "
    "season=Season(12, 2), method='exact')",
    "evaluated": "evaluate(fit(ozone, 1, 1, transform='log', diff=0), horizons=[1, 3], period=7)",
    "report": "logged.to_html(steps=0, reading=['As it was read.'], code='y = mine')",
}

# Nothing here passes through an optimiser.
EXACT = [
    *(f"model.{curve}(40)" for curve in ("psi", "pi", "acvf", "acf", "pacf")),
    "model.spectrum([0.1, 1.0, 3.0])",
    "model.gap_mspe(5, 30)",
    "model",
    "x",
    "wander",
    *(
        f"{owner}.{call}{cut})"
        for owner, cut in product(("model", "walk"), ("", ", m=10"))
        for call in ("loglike(x_gaps", "one_step(x_gaps", "forecast(x, 3", "impute(x_gaps")
    ),
    "model.forecast(ozone, 2, level=0.8)",
    "fractional_difference(nile, 0.4)",
    "fractional_integrate(x, 1.3)",
    "repeats_as_missing(nile)",
    *(f"transform(yen_gaps, {kind!r})" for kind in KINDS),
    "hand_made",
    "hand_made.table(0.9)",
    "hand_made.conf_int(0.05)",
    "tuple(hand_made.ljung_box(10))",
    "hand_made.summary()",
    "replace(hand_made, series=log_ozone[:100]).forecast(2)",
    "replace(hand_made, series=log_ozone[:100], params=hand_made.params / 2).one_step()",
    *(
        program
        for kind, series in product(KINDS, ("yen", "yen_gaps"))
        for made in [f"by_hand(transform({series}, {kind!r}), {0.9 if kind in KINDS[:2] else 0.1})"]
        for program in (
            f"in_original_units({made}, {series}, {kind!r}, 3, level=0.9)",
            f"gaps.filled_original({made}, {series}, {kind!r}, level=0.9)",
        )
    ),
    "in_original_units(hand_made, ozone, 'log')",
    "estimates(what_if(hand_made, 0.1, [0.4], [0.2]))",
    "estimates(what_if(hand_made, 0.2, m=10))",
    "[datasets.load(name) for name in ('nile', 'ozone', 'campito', 'tbill', 'us_inflation')]",
    "{name: datasets.info(name).transform for name in datasets.names()}",
    "{name: len(datasets.load(name)) for name in datasets.names() if datasets.info(name).shipped}",
    "table.frame",
    "read_series(io.BytesIO(b'year,a\\n2001,1\\n2002,4\\n2003,2\\n'), 'a', separator=',')",
    "table.series('b')",
    *(
        f"np.flatnonzero(gaps.{pattern}.mask(nile))"
        for pattern in (
            "Single(3)",
            "Block(5, 3)",
            "Periodic(7, 2)",
            "Random(0.1, 3)",
            "Bursts(0.2, 8, 3)",
            "Repeats()",
            "Ranges.parse('791, 900-929', nile.index)",
            "Ranges.between(700, 702, nile.index)",
        )
    ),
    "gaps.gap_table(ozone)",
    *(f"gaps.shortcut(ozone, {way!r})" for way in ("drop", "mean", "carry_forward", "interpolate")),
    "gaps.filled_series(model, x_gaps)",
    "gaps.imputation_scores(model, x_gaps, x)",
    "gaps.one_step_errors(model, x_gaps)",
    "gaps.forecast_changes(model, x_gaps, x, steps=3)",
    "theory.decay_curves(model, 20)",
    "theory.equivalent_sample_size(model, 500)",
    "theory.gap_bound(model, 4, 20)",
    "theory.mean_variance(model, 50)",
    "theory.mspe_curves(model, gaps.Periodic(7, 2), 40, m=10)",
    "theory.rate_after_gap(model, 4, 30)",
    "theory.rate_at_start(model, 30)",
    "theory.rate_inside_gap(model, 30)",
    "theory.sample_forecast(model, 30, 10, gaps=gaps.Single(4))",
    "theory.short_memory_twin(model)",
    "theory.single_gap(model, 10)",
    "theory.truncation_cost(model, [5, 30], n=100, horizon=3)",
    "theory.without_jump(model)",
    *(f"estimate_d(nile, {way!r})" for way in ("variance_plot", "rs", "modified_rs", "dfa", "gph")),
    "memory.lo_test(nile)",
    "memory.against_fit(hand_made, 5)",
    "classical.yule_walker(arma, 2)",
    "classical.innovations_ma(arma, 2)",
    "classical.innovations_by_m(arma, 1, 1, max_m=8)",
    "classical.arma_covariance([0.5], [0.3], n=100)",
    "classical.durbin_levinson(model.acvf(4))",
    "classical.innovations_algorithm(model.acvf(4))",
    "preliminary",
    "preliminary.conf_int(0.9)",
    "long_ar",
    "long_ar.forecast(3)",
    "autoregression.forecast_truncated(model, x, 3, cut=20)",
    "[spr.covariate(number, 20, seed=1) for number in range(1, 6)]",
    "spr_model.simulate(z, seed=1)",
    *(
        f"spr_model.loglike(y, z, method={method!r}, m=10)"
        for method in (
            "exact",
            "kalman",
            "innovations",
            "truncated_kalman",
            "truncated_innovations",
        )
    ),
    *(f"spr_model.{call}(y, z)" for call in ("one_step", "filtered", "smoothed")),
    "traded",
    "traded.summary()",
    "traded.excess_interval(draws=200)",
    "traded.retrade(cost=0.005, threshold=0.002, foreign_rate=0.03).statistics()",
    "strategy.hide_changes(traded, ['1974-10', '1978-11']).mean_return",
    "hidden.band()",
    "strategy.period_averages(daily_yen)",
    "tuple(strategy.working_effect(yen, daily_yen))",
    "strategy.random_walk_prices(3, seed=1)",
    "design.sample(1)",
    "draws.to_frame()",
]

ESTIMATED = [
    "fit_spr(y, z, method='ols').table()",
    "spr_study.summary()",
    "estimates(nile_fit)",
    "nile_fit.summary()",
    "nile_fit.verdict()",
    "estimates(ozone_fit)",
    "ozone_fit.impute()",
    "ozone_fit.one_step()",
    "estimates(x_fit)",
    "estimates(regression, exog={'weekend': [0, 1, 1]})",
    *(
        f"estimates(fit({series}, diff=0, method={method!r}))"
        for series, method in product(("nile", "x_gaps"), ("truncated", "mpl"))
    ),
    *(f"estimates(fit(x, 1, diff=0, method={way!r}))" for way in ("whittle", "ar", "sparse_ar")),
    "estimates(fit(nile, 0, 0, None, 0, 'truncated', 10))",
    "estimates(fit(nile, m=5))",
    "estimates(fit(nile, diff=0, method='ar', ar_options=autoregression.ArOptions(order=5)))",
    "estimates(fit(x, 0, 1, diff=0))",
    "estimates(fit(arma, 1, 1, d=0))",
    "estimates(fit(x_gaps, 1, d=0.2))",
    "estimates(fit(wander, diff=1))",
    "{'params': fit(wander).params}",
    "estimates(fit(wander, 1, d=1))",
    "estimates(fit(100 * np.log(yen_gaps), diff=1))",
    "{'warnings': fit(wander, diff=0).warnings}",
    "in_original_units(ozone_fit, ozone, 'log', 3)",
    "in_original_units(regression, ozone, 'log', 2, exog={'weekend': [0, 1]})",
    "held_out",
    "hold_out(regression, 20).scores",
    "hold_out(fit(transform(yen, 'log_return')), 12, original=yen, kind='log_return').scores",
    "orders.table[['loglike', 'aic', 'bic']]",
    "estimates(orders.best)",
    "{'loglike': profile_likelihood(by_hand(pd.Series(x_gaps), 0.2), points=7).to_numpy()}",
    "profile_likelihood(hand_made, points=7).index.to_numpy()",
    "gaps.compare_shortcuts(x_gaps, complete=x, diff=0).drop(columns='note')",
    "gaps.by_period(nile, starts=[900], diff=0).drop(columns='note')",
    *(f"estimate_d(nile, {way!r})" for way in ("local_whittle", "exact_local_whittle")),
    "memory.qu_test(nile)",
    "memory.d_by_bandwidth(nile, bandwidths=[20, 60])",
    "assessment.finding",
    "assessment.table()",
    "long_ar.arfima()",
    "autoregression.fit_ar(nile, sparse=True).forecast(3)",
    "autoregression.fit_ar(nile, options=autoregression.ArOptions(order=3, loss='t')).coefficients",
    *(
        f"{{name: getattr({made}, name) for name in ('params', 'std_err', 'loglike', 'aic')}}"
        for made in ("spr_fit", "spr_truncated")
    ),
    "spr_fit.beta['mean']",
    "spr_fit.forecast([1.0, -0.5])['mean']",
    "spr_fit.residuals",
    "spr_test.statistic",
    "walked.summary()",
    "study.summary().drop(columns=['seconds', 'warned'])",
    "rolling.errors",
]


def by_hand(series, d):
    """A `Fit` from its released keywords, so that what follows from it involves no optimiser."""
    described = series.diff() if d > 0.5 else series
    params = pd.Series({"d": d, "ar1": 0.2, "mean": described.mean(), "sigma": described.std()})
    cov = pd.DataFrame(np.diag([0.01, 0.02, 0.03, 0.04]), params.index, params.index)
    return lmcore.Fit(
        series=series, exog=None, p=1, q=0, d_fixed=False, method="exact", m=None,
        params=params, cov=cov, loglike=-123.0, warnings=["Made by hand."],
    )  # fmt: skip


def estimates(fit, **future):
    names = ("p", "q", "diff", "d_fixed", "method", "m", "nobs", "params", "std_err", "warnings")
    scores = {"loglike": fit.loglike, "aic": fit.aic, "bic": fit.bic}
    forecast = {"forecast": fit.forecast(3, **future)}
    return {name: getattr(fit, name) for name in names} | scores | forecast


def inferred(fit, **future):
    """`estimates`, with the intervals and p-values that are pinned."""
    pinned = r"^(?!s?(ar|ma)\d+$)" if fit.method == "reml" else "."
    intervals = fit.conf_int().filter(regex=pinned, axis=0).to_dict("index")
    tests = {"conf_int": intervals, "pvalues": fit.pvalues.filter(regex=pinned)}
    return estimates(fit, **future) | tests


def form(table):
    return {"columns": dict.fromkeys(table, True)}


def reports(function, *arguments, **keywords):
    """Whether `function` tells its `progress` of the steps done and their total, to the end."""
    told = []
    function(*arguments, **keywords, progress=lambda done, total: told.append(done == total))
    return told[-1]


_TOOLS = {"np": np, "pd": pd, "io": io, "replace": dataclasses.replace}
_TOOLS |= {tool.__name__: tool for tool in (by_hand, estimates, inferred, form, reports)}


def evaluate(program):
    """The value of `program`, in which lmcore's public names need no prefix."""
    used = {node.id for node in ast.walk(ast.parse(program)) if isinstance(node, ast.Name)}
    public = {name: getattr(lmcore, name) for name in used.intersection(lmcore.__all__)}
    subjects = {name: _subject(name) for name in used.intersection(SUBJECTS)}
    return eval(program, public | subjects | _TOOLS)


@cache
def _subject(name):
    return evaluate(SUBJECTS[name])
