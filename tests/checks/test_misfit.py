import re

import numpy as np
import pandas as pd
import pytest

import lmcore
from lmcore import Arfima, Outlier, Season, Shift
from lmcore.checks.case import Case
from lmcore.checks.correlation import check_correlation
from lmcore.results import fit as fit_module
from lmcore.results.fit import internals
from lmcore.results.loading import from_json

METHODS = pytest.mark.parametrize("method", ["exact", "reml"])
GAPS = pytest.mark.parametrize("gaps", [False, True])


def noise(n, seed=0):
    return np.random.default_rng(seed).standard_normal(n)


def wave(n, period=12):
    return np.sin(2 * np.pi * np.arange(n) / period)


def holed(y, gaps=True):
    return np.where(gaps & (np.random.default_rng(9).random(len(y)) < 0.1), np.nan, y)


def monthly(y):
    return pd.Series(y, pd.date_range("1990", periods=len(y), freq="MS"))


def only(fit, kind):
    assert [finding.kind for finding in fit.findings] == [kind]
    return fit.findings[0]


def mended(fit, kind):
    """After the remedy, which must be what the sentence says and leave nothing to warn of."""
    finding = only(fit, kind)
    if finding.remedy.changes:
        typed = re.search(r"Use (.*?)\.(?: [A-Z]|$)", finding.sentence)[1]
        assert eval(f"dict({typed})") == finding.remedy.changes
    after = finding.remedy.apply(fit)
    assert after.findings == []
    return after


@METHODS
@GAPS
def test_a_season_is_named_with_its_period(method, gaps):
    fit = lmcore.fit(holed(10 + 8 * wave(240) + noise(240), gaps), method=method)
    after = mended(fit, "season")
    assert after.spec.seasons == (Season(12, harmonics=1),)
    assert after.forecast(12)["mean"].to_numpy() == pytest.approx(10 + 8 * wave(12), abs=0.6)


@pytest.mark.parametrize(("period", "n"), [(7, 200), (9.6, 300), (50, 400), (365.25, 2000)])
def test_the_period_is_found_without_dates(period, n):
    fit = lmcore.fit(3 * wave(n, period) + Arfima(0.2).simulate(n, seed=1))
    assert mended(fit, "season").spec.seasons[0].period == pytest.approx(period, rel=0.002)


def test_a_december_spike_is_a_season_and_not_outliers():
    fit = lmcore.fit(monthly(noise(180) + 15 * (np.arange(180) % 12 == 11)))
    assert "(the year)" in only(fit, "season").sentence
    assert mended(fit, "season").params["sigma"] == pytest.approx(1, abs=0.15)


def test_a_second_season_keeps_the_first_and_the_regressors():
    x = pd.DataFrame({"x": noise(400, 1)})
    y = 3 * wave(400, 7) + 2 * wave(400, 30) + x["x"] + noise(400)
    after = mended(lmcore.fit(y, season=Season(7, harmonics=1), exog=x), "season")
    assert [season.period for season in after.spec.seasons] == [7, 30]
    assert after.params["x"] == pytest.approx(1, abs=0.15)


def test_a_season_that_moves_gets_a_seasonal_lag():
    y = Arfima(0.1, [0] * 11 + [0.5]).simulate(600, seed=4)
    assert mended(lmcore.fit(monthly(y)), "season").params["sar12"] == pytest.approx(0.5, abs=0.12)


@GAPS
@pytest.mark.parametrize(
    "keywords", [{}, {"method": "reml"}, {"diff": 0}, {"diff": 1}, {"trend": "level"}, {"d": 0}]
)
def test_a_trend_is_not_left_as_memory(keywords, gaps):
    fit = lmcore.fit(holed(100 + 0.5 * np.arange(80) + noise(80), gaps), **keywords)
    after = mended(fit, "trend")
    assert after.params["d"] < 0.2
    assert after.forecast(20)["mean"].iloc[-1] == pytest.approx(149.5, abs=1.5)


@GAPS
@METHODS
def test_a_step_is_not_mended_with_a_line(method, gaps):
    y = monthly(holed(noise(400) + 3 * (np.arange(400) >= 204), gaps))
    fit = lmcore.fit(y, method=method)
    after = only(fit, "outliers").remedy.apply(fit)
    assert after.spec.further_terms == [Shift("2007-01")]
    assert after.params["d"] == pytest.approx(0, abs=0.1)


def test_the_rounding_errors_of_an_exact_fit_are_not_examined():
    assert lmcore.auto_fit(monthly(np.resize([500, 200.0], 36))).findings == []


def test_a_trend_is_found_beside_a_season_and_in_a_long_series():
    y = 0.1 * np.arange(240) + 3 * wave(240) + noise(240)
    assert mended(lmcore.fit(y, season=Season(12, harmonics=1)), "trend").params["d"] < 0.15
    long = lmcore.fit(np.linspace(0, 4, 8000) + Arfima(0.2).simulate(8000, seed=1))
    assert mended(long, "trend").params["d"] == pytest.approx(0.2, abs=0.03)


@pytest.mark.parametrize("keywords", [{"p": 1}, {"q": 1}])
def test_a_trend_is_found_beside_needless_lags(keywords):
    fit = lmcore.fit(100 + 0.5 * np.arange(80) + noise(80), **keywords)
    assert mended(fit, "trend").diff == 0


def test_a_mean_that_is_held_at_zero_is_set_free():
    after = mended(lmcore.fit(50 + noise(200), trend="zero"), "trend")
    assert after.params["mean"] == pytest.approx(50, abs=0.3)


def test_ar_roots_do_not_hide_a_season_but_may_be_a_cycle():
    after = mended(lmcore.fit(10 + 8 * wave(240) + noise(240), p=2), "season")
    assert after.params["sigma"] == pytest.approx(1, abs=0.1)
    assert lmcore.fit(Arfima(0, [1.68, -0.94]).simulate(240, seed=1), p=2).findings == []


def test_a_season_that_grows_with_the_level_is_told_to_take_logs():
    y = np.exp(5 + 0.01 * np.arange(144) + 0.15 * wave(144) + 0.08 * wave(144, 6) + noise(144) / 30)
    finding = lmcore.fit(y, season=Season(12, harmonics=2)).findings[0]
    assert finding.remedy.changes == {"transform": "log"}


def test_a_random_walk_with_drift_needs_no_trend():
    assert lmcore.fit(np.cumsum(0.5 + noise(200))).findings == []


@METHODS
@GAPS
def test_an_outlier_is_named_with_its_time_and_d_without_it(method, gaps):
    y = monthly(holed(Arfima(0.35).simulate(500, seed=1), gaps))
    y["2006-09-01"] = 30
    fit = lmcore.fit(y, method=method)
    finding, after = only(fit, "outliers"), mended(fit, "outliers")
    assert finding.remedy.missing == (pd.Timestamp("2006-09-01"),)
    assert f"d is {after.params['d']:.2f} instead of {fit.params['d']:.2f}" in finding.sentence
    assert finding.remedy.changes == {"terms": [Outlier("2006-09")]}
    kept = fit.refit(**finding.remedy.changes)
    assert kept.params.equals(after.params)
    assert (kept.series.max(), after.series.count()) == (30, y.count() - 1)
    assert after.params["d"] > fit.params["d"] + 0.1


@pytest.mark.parametrize(
    ("times", "keywords"),
    [
        ((0,), {}),
        ((199,), {}),
        ((50, 51), {}),
        ((30, 90, 150), {"p": 1}),
        ((70,), {"transform": "difference"}),
        ((70,), {"season": Season(4, q=1, diff=1)}),
    ],
)
def test_outliers_in_a_random_walk_are_told_from_their_echoes(times, keywords):
    y = np.cumsum(noise(200, 2))
    y[list(times)] += 25
    fit = lmcore.fit(y, **keywords)
    remedy = fit.findings[0].remedy
    assert remedy.missing == times
    assert "outliers" not in [finding.kind for finding in fit.refit(**remedy.changes).findings]


@pytest.mark.parametrize(
    ("d", "keywords", "terms"),
    [
        (1, {}, [Shift(120)]),
        (0.2, {}, [Shift(120)]),
        (1, {"transform": "difference"}, [Outlier(120)]),
        (1, {"terms": [Outlier(9)], "method": "whittle"}, [Outlier(9), Shift(120)]),
    ],
)
def test_a_jump_is_not_offered_as_a_value_to_leave_out(d, keywords, terms):
    y = lmcore.fractional_integrate(noise(200, 2), d) + 20 * (np.arange(200) >= 120)
    fit = lmcore.fit(y, **keywords)
    finding = only(fit, "outliers")
    assert (finding.remedy.changes, finding.remedy.missing) == ({"terms": terms}, ())
    assert "jumps at 120" in finding.sentence
    assert mended(fit, "outliers").events["size"].iloc[-1] == pytest.approx(20, abs=2)


def test_a_jump_and_an_outlier_are_mended_together():
    y = np.cumsum(noise(200, 2)) + 20 * (np.arange(200) >= 120) + 25 * np.eye(200)[60]
    assert mended(lmcore.fit(y), "outliers").spec.events == (Shift(120), Outlier(60))


def test_an_effect_on_d_is_named_only_if_there_is_one():
    y = noise(2000)
    y[-1] = 7
    assert "instead of" not in only(lmcore.fit(y), "outliers").sentence


@pytest.mark.parametrize("method", ["exact", "reml", "whittle"])
@pytest.mark.parametrize("d", [0.2, 1])
def test_heavy_tails_get_t_shocks_by_a_method_that_takes_them(d, method):
    y = lmcore.fractional_integrate(np.random.default_rng(1).standard_t(2.5, 1500), d)
    after = mended(lmcore.fit(y, method=method), "outliers")
    assert (after.spec.shocks, after.method) == ("t", method.replace("whittle", "exact"))


def test_a_warning_does_not_reopen_what_the_search_weighed_on_the_same_data():
    y = noise(150) * np.repeat([1, 2.3], 75)
    held = {"p": 0, "q": 0, "season": [], "noise": False}
    assert only(lmcore.auto_fit(y, shocks="normal", **held), "variance").remedy is not None
    fit = lmcore.auto_fit(y, **held)
    assert fit.findings == from_json(fit.to_json()).findings == []
    other = fit.apply(noise(150, 1) + 1e4 * np.eye(150)[70])
    assert only(other, "outliers") == only(from_json(other.to_json()), "outliers")


def test_d_without_an_outlier_is_close_in_a_long_series():
    y = Arfima(0.35).simulate(40_000, seed=1)
    y[7] = 300
    fit = lmcore.fit(y)
    stated = float(re.search(r"d is (\S+) instead", only(fit, "outliers").sentence)[1])
    assert stated == pytest.approx(mended(fit, "outliers").params["d"], abs=0.015)


@METHODS
@GAPS
def test_skew_is_named_instead_of_its_outliers(method, gaps):
    fit = lmcore.fit(holed(np.exp(Arfima(0.3).simulate(400, seed=2)), gaps), method=method)
    assert fit.forecast(5)["lower"].min() < 0
    assert "never negative" in only(fit, "skew").sentence
    after = mended(fit, "skew")
    assert after.spec.transform.kind == "log"
    assert after.params["d"] == pytest.approx(0.3, abs=0.1)


def test_zeros_get_a_transform_that_takes_them_and_a_needless_log_is_undone():
    counts = np.floor(np.exp(1.5 + Arfima(0.2).simulate(400, seed=2)))
    assert counts.min() == 0
    assert only(lmcore.fit(counts), "skew").remedy.changes == {"transform": "log1p"}
    assert not mended(lmcore.fit(3.95 + noise(1000), transform="log"), "skew").spec.transform


def test_river_flows_are_told_to_take_logs(paper_data):
    with pytest.warns(lmcore.reading.ReadingWarning):
        flows = lmcore.read_series(paper_data / "downloads" / "usgs.txt")
    first = lmcore.fit(flows.iloc[-3000:]).findings[0]
    assert (first.kind, first.remedy.changes) == ("skew", {"transform": "log"})


@METHODS
@GAPS
def test_a_shift_in_variance_is_dated(method, gaps):
    y = holed(noise(400) * np.repeat([1, 3], 200), gaps)
    fit = lmcore.fit(y, method=method)
    when = int(re.search(r"from about (\d+) on", only(fit, "variance").sentence)[1])
    assert when == pytest.approx(200, abs=10)
    scale = mended(fit, "variance").volatility
    assert [scale[50:200].mean(), scale[250:].mean()] == pytest.approx([1, 3], rel=0.1)


def test_spells_of_variance_get_a_scale_that_moves():
    y = noise(2000) * np.exp(0.25 * Arfima(0, [0.9]).simulate(2000, seed=5))
    assert mended(lmcore.fit(y), "variance").spec.shocks == "volatile"


@METHODS
@GAPS
def test_correlation_is_met_with_a_lag(method, gaps):
    fit = lmcore.fit(holed(Arfima(0.3, [-0.5]).simulate(600, seed=1), gaps), method=method)
    assert mended(fit, "correlation").params["d"] == pytest.approx(0.3, abs=0.1)


def test_few_well_specified_fits_are_warned_of():
    fits = [lmcore.fit(Arfima(d).simulate(150, seed=s)) for d in (0, 0.4, 1) for s in range(20)]
    assert sum(bool(fit.findings) for fit in fits) <= 4


def test_warnings_are_the_notes_and_then_the_findings_unless_saved(tmp_path):
    fit = lmcore.fit(10 + 8 * wave(240) + noise(240))
    assert "findings" not in vars(fit)
    assert fit.warnings == [*fit.notes, fit.findings[0].sentence]
    fit.save(tmp_path / "fit.json")
    loaded = lmcore.load_fit(tmp_path / "fit.json")
    assert (loaded.warnings, loaded.findings) == (fit.warnings, fit.findings)


ODD = {
    "one value": [1.0],
    "short": noise(21),
    "constant": np.full(60, 2.0),
    "line": np.arange(60.0),
    "two values": np.arange(60) % 2,
    "mostly zero": 5.0 * (noise(90) > 1.7),
    "one step": np.repeat([1.0, 2.0], 40),
    "every third": np.where(np.arange(150) % 3, np.nan, noise(150)),
    "far apart": np.r_[noise(15), np.full(300, np.nan), noise(15, 1) + 50],
    "huge": 1e90 * np.exp(noise(60)),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ODD)
def test_odd_series_never_raise(name):
    y = np.asarray(ODD[name], dtype=float)
    fits = [lmcore.fit(Arfima(d).simulate(60, seed=1)).apply(y) for d in (0.2, 1)]
    if name not in ("one value", "constant", "line"):
        fits.append(lmcore.fit(y))
    for fit in fits:
        for finding in fit.findings:
            assert not re.search(r"\b(nan|inf)\b", finding.sentence)
            assert finding.remedy is None or finding.remedy.apply(fit).nobs > 0


def test_a_study_does_not_examine_its_fits(monkeypatch):
    examined = []
    monkeypatch.setattr(fit_module, "examine", lambda fit: examined.append(fit) or [])
    study = lmcore.studies.run_study(lmcore.studies.Design(Arfima(0.2), 100, ["exact"]), 2)
    assert study.summary().loc["d", "mean"].notna().all()
    assert examined == []


def test_correlation_at_the_period_is_met_with_a_seasonal_term():
    y = monthly(np.asarray(Arfima(0.2, [0] * 11 + [0.9], [0] * 11 + [-0.5]).simulate(240, seed=2)))
    finding = check_correlation(Case(internals(lmcore.fit(y, season=Season(12, p=1)))))
    assert "at lag 12" in finding.sentence
    assert finding.remedy.changes == {"season": Season(12, p=1, q=1)}
