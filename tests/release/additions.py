"""What release fb482cb added to 314c608: its programs, command lines, addresses and saved fits.

Three things are free to change, so only their form is pinned: the choices of `auto_fit`, the
wording and remedies of warnings, and reml's intervals and p-values for AR and MA coefficients.
"""

from tests.release.comparing import ANY
from tests.release.links import Link

INSTANCES = ["Season(12)", "evaluated", "unseasoned.findings[0]", "unseasoned.findings[0].remedy"]

_RIVALS = "['Model', 'Whole-number d', 'HAR', 'Seasonal naive', 'Naive']"
_CHARTS = (
    *("forecast(logged, 3, levels=[0.8], history=20)", "components(harmonic)"),
    *("residuals(logged, 5)", "likelihood(hand_made)", "memory(estimate_d(nile))"),
    *("mspe(model, gaps.Single(3), 10, m=5)", "decay(model)", "spr(spr_fit, 'filtered')"),
    *("backtest(traded, 'years')", "evaluation(evaluated)", "study(study, 'd')"),
    "curves(theory.decay_curves(model, 5), title='Decay', log='y')",
)

EXACT = [
    "repr(Season(12, 2, 1, 1)), repr(Season(12, q=1, diff=1))",
    *(f"transform(yen_gaps, {kind!r})" for kind in ("log1p", 0.5, -1)),
    "harmonic.spec.arguments()['trend'], harmonic.spec.code(), harmonic.spec.label()",
    "repr(airline.spec.arguments()['season']), logged.transformed",
    # The form of what is drawn at random, worded, or chosen.
    "form(logged.simulate(3, paths=2, seed=1)), logged.simulate(3).index",
    "logged.simulate(3, seed=1).equals(logged.simulate(3, seed=1))",
    "logged.search, logged.reasons",
    "unseasoned.findings[0].kind, unseasoned.findings[0].sentence in unseasoned.warnings",
    "unseasoned.findings[0].remedy.changes['season'].period",
    "unseasoned.findings[0].remedy.apply(unseasoned).spec.arguments()['season'].period",
    "spiked.findings[0].kind, spiked.findings[0].remedy.missing",
    "spiked.findings[0].remedy.apply(spiked).series",
    "type(chosen).__name__, chosen.method, chosen.series, form(chosen.search)",
    "chosen.reasons[0] in chosen.summary()",
    "chosen.forecast(3).index, form(chosen.forecast(3).iloc[:, :4]), chosen.refit().search",
    "np.allclose(fit(chosen.series, **chosen.spec.arguments()).params, chosen.params, 1e-3, 1e-3)",
    "held.p, held.q, held.params['d'], held.method, form(held.forecast(1))",
    "{name: repr(held.spec.arguments()[name]) for name in ('transform', 'trend', 'season')}",
    "evaluate(held, horizons=1, holdout=4, rivals=False).fits['transform'].tolist()",
    "auto_fit(months[:36], p=0, q=0, transform='none', season=[]).spec.arguments().get('season')",
    "auto_fit(months.to_numpy(), p=0, q=0, season=12).spec.arguments()['season'].period",
    "'weekend' in auto_fit(ozone[:40], exog=weekend[:40], p=0, q=0, season=[]).params",
    "auto_fit(nile[:30], diff=1).diff, len(auto_fit(nile[:7]).forecast(2))",
    "reports(auto_fit, nile[:20]), reports(evaluate, logged, horizons=1, rivals=False)",
    "form(evaluated.fits), type(evaluated.verdict()).__name__, 'Naive' in evaluated.summary()",
    *(f"type(plots.{chart}).__name__" for chart in _CHARTS),
    "type(logged.plot(3)).__name__",
    "[part in report for part in ('<html', '<svg', 'As it was read.', 'y = mine', '<script')]",
]

ESTIMATED = [
    *(f"inferred({made})" for made in ("restricted", "restricted_ar", "harmonic", "airline")),
    *(
        f"{made}.{call}"
        for made in ("restricted", "restricted_ar", "logged", "airline")
        for call in ("impute(level=0.8)", "one_step()")
    ),
    "restricted.d_region(0.9)",
    "restricted.forecast_distribution(20).table(0.5)",
    "logged.impute_distribution().table(0.5), logged.one_step_distribution().table(0.5)",
    "inferred(fit(yen_gaps[:80], transform='log', method='reml', diff=1))",
    "inferred(fit(log_ozone, exog=weekend, method='reml'), exog={'weekend': [0, 1, 1]})",
    *(
        f"inferred(fit({series}, transform={kind!r}))"
        for series, kinds in (
            ("ozone", ("log", "log1p", 0.5, -0.5)),
            ("yen_gaps", ("difference", "log_return")),
        )
        for kind in kinds
    ),
    *(
        f"inferred(fit({series}, trend={trend!r}, diff={diff}))"
        for series, diff in (("x - 5", 0), ("wander", 1))
        for trend in ("zero", "level", "linear", "bent")
    ),
    "inferred(fit(x, [1, 4], [3], diff=0))",
    "inferred(fit(months, d=0.2, trend='linear', season=[Season(12, 1, p=1), Season(5.5, 1)]))",
    *(f"{made}.components()" for made in ("harmonic", "airline", "regression")),
    "harmonic.errors, airline.errors",
    "inferred(logged.apply(ozone[50:]))",
    "harmonic.apply(months[7:]).forecast(3)",
    "airline.append([320.0, np.nan, 321.0]).forecast(3)",
    "regression.append([3.0], exog={'weekend': [0]}).forecast(1, exog={'weekend': [0]})",
    "inferred(logged.refit(ozone[:100], p=1))",
    "select_order(ozone, 1, 0, transform='log', trend='linear', diff=0).table[['loglike', 'aic']]",
    f"evaluated.scores.loc[{_RIVALS}]",
    f"evaluated.tests('squared').loc[{_RIVALS}[1:]]",
    "evaluated.forecasts.query('forecaster == \"Model\"').reset_index(drop=True)",
    "evaluated.scale, evaluated.period, evaluated.horizons, evaluated.level, evaluated.step",
    "evaluate(restricted, horizons=2, holdout=20, step=2, refit=5, level=0.8, period=3, "
    "rivals=False, workers=1).scores",
]

_OUTPUTS = "--forecast 3 --forecast-csv ahead.csv --filled-csv filled.csv --save fit.json --json"
LINES = [
    f"fit ozone.csv --transform 0.5 --trend linear --method reml --diff 0 {_OUTPUTS}",
    f"fit yen.csv --transform log1p -p 1,3 --season 12,harmonics=1 --season 4,q=1 -d 1 {_OUTPUTS}",
    "fit nile.csv ozone.csv --workers 1 --diff 0 --json",
    "fit nile.csv --diff 0 --report report.html --json",
    f"fit yen.csv --auto -p 1 -q 0 --transform log --trend level --season none {_OUTPUTS}",
    "fit yen.csv --auto -p 0 -q 0 --transform none --trend linear --season 12 --json",
]

_CO2 = "series=co2&range=1964-06-06..1967-06-03"
_STATED = "{'params': fit.params, 'nobs': fit.nobs, 'code': fit.spec.code()}"

LINKS = [
    Link("fit?range=700..730", "model=auto", "fit.search is None, len(fit.series)"),
    Link("missing-data?range=700..730", "model=auto"),
    Link(
        f"fit?{_CO2}&seasons=year&transform=power&memory=stationary",
        "harmonics_year=2&trend=linear&method=reml&power=0.25&tab=components",
        _STATED,
    ),
    Link(
        "fit?range=700..800&seasons=4&p_lags=2&q_lags=3&omit=710&memory=fixed",
        "sar_4=1&sma_4=1&sdiff_4=true&one_step=true",
        _STATED,
    ),
    Link("fit?series=campito&memory=stationary", "whole=true"),
    Link("fit?series=ozone&range=1973-05-01..1973-06-30", "log_axis=true"),
    Link("fit?range=700..800&tab=accuracy", "estimations=4&ahead=5"),
]

PRESETS = {"fit?source=upload": "co2", "missing-data?source=upload": "co2"}
PRESETS |= {"lab?tab=published": "reml"}

_HOURS = "pd.date_range('2021-03-26', periods=72, freq='h', tz='Europe/Paris')"
_ZONED = f"pd.Series((x[:72] + 3 * np.sin(np.arange(72) * np.pi / 12)).round(2), {_HOURS})"

FITS = {
    "reml": "fit(ozone[:40], method='reml')",
    "reml-arma": "fit(x_gaps[:80].round(2), 1, 1, method='reml', diff=0)",
    "reml-drift-log": "fit(yen_gaps[:50], transform='log', method='reml', diff=1)",
    "reml-regressors": "fit(ozone[:40], transform=0.5, exog=weekend[:40], method='reml', d=0.2)",
    "harmonics": "fit(months, trend='linear', season=[Season(12, 2), Season(5.5, 1)])",
    "moving-season": "airline",
    "seasonal-ar-and-lags": "fit(months, [2], d=1, season=Season(12, p=1))",
    "zoned-harmonics": f"fit({_ZONED}, season=Season(24, 2), diff=0)",
    "differenced": "fit(yen_gaps[:50], transform='difference')",
    "log-return": "fit(yen_gaps[:50], transform='log_return', trend='zero')",
    "bent": "fit(yen[:60], trend='bent', diff=0)",
    "applied": "fit(months[:40], trend='bent', season=Season(12, 1), diff=0).apply(months[7:45])",
    "appended": "fit(yen[:30], trend='bent', method='reml', d=0.3).append(yen[32:40])",
    "two-readings": "fit(Arfima(0.3, [0.5]).simulate(60, seed=0).round(2), 1)",
    "ar-options": "fit(nile[:60], method='ar', ar_options=autoregression.ArOptions(order=3))",
    "auto-wandering": "auto_fit(yen_gaps[:50], season=[])",
    "auto-seasonal": "auto_fit(months[:36], p=0, q=0, diff=1, trend='linear')",
    "auto-line": "auto_fit(pd.Series(x[:30] + np.arange(30)).round(2))",
    "auto-log-regressors": "auto_fit(ozone[:40], exog=weekend[:40], transform='log', season=[])",
    "auto-few-values": "auto_fit(yen[:7])",
}
# Written as before the format had hedges. It should open as the release does with all three at 0.
UNHEDGED = "auto_fit(yen[:20], season=[])"

_CHOSEN = {"model", "diff", "d_fixed", "seasons", "params", "std_err", "conf_int", "reasons"}
_CHOSEN |= {"loglike", "aic", "bic", "nobs", "mean", "se", "lower", "upper", "median"}


def loosened(recorded, automatic=False):
    """With any value allowed for warnings, and for all that follows from an automatic choice."""
    free = {"warnings"} | (_CHOSEN if automatic else set())
    if isinstance(recorded, dict):
        return {k: ANY if k in free else loosened(v, automatic) for k, v in recorded.items()}
    return [loosened(v, automatic) for v in recorded] if isinstance(recorded, list) else recorded
