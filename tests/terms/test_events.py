"""Terms that sit at a label: shifts, outliers, and those of a user's own."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import lmcore
from lmcore import Outlier, Shift
from lmcore.results.loading import from_json
from lmcore.terms.term import TERMS
from lmcore.timeline.labels import label_at, sides

N = 80
VALUES = lmcore.Arfima(0.2).simulate(N, seed=1) + 5 * (np.arange(N) >= 50) + 9 * np.eye(N)[30]
YEARLY = pd.Series(VALUES, range(1900, 1900 + N))
PARIS = pd.date_range("2021-10-29 20:00", periods=N, freq="h", tz="Europe/Paris")

# Each with positions 50 and 30 as a person would type them.
INDEXES = {
    "array": (pd.RangeIndex(N), 50, 30),
    "years": (YEARLY.index, "1950", 1930),
    "decimals": (pd.Index(1990 + np.arange(N) / 12), 1994.167, 1992.5),
    "years as dates": (pd.date_range("1900", periods=N, freq="YE"), 1950, "1930"),
    "early years": (pd.date_range("0622-01-01", periods=N, freq="YS", unit="s"), 672, "0652"),
    "months": (pd.date_range("2000", periods=N, freq="MS"), "2004-03", "2002-07-01"),
    "month ends": (pd.date_range("2000", periods=N, freq="ME"), "2004-03", "July 2002"),
    "four weeks": (pd.date_range("2000-01-03", periods=N, freq="28D"), "2003-11", "2002-04-22"),
    "working days": (pd.bdate_range("2020-01-06", periods=N), "2020-03-14", "2020-02-17"),
    "office hours": (pd.date_range("2020-01-06", periods=N, freq="bh"), *[None] * 2),
    "zoned hours": (PARIS, "2021-10-31 21:00", "2021-10-31 02:00+02:00"),
    "tenths": (pd.date_range("2020", periods=N, freq="100ms"), *[None] * 2),
    "quarters": (pd.period_range("1990Q1", periods=N, freq="Q"), "2002Q3", "1997-08"),
    "fiscal quarters": (pd.period_range("1990Q1", periods=N, freq="Q-NOV"), "2002Q3", "1997Q3"),
    "fiscal years": (pd.period_range("1900", periods=N, freq="Y-JUN"), 1950, "1930"),
    "weeks": (pd.period_range("2020-01-06", periods=N, freq="W"), "2020-12-23", "2020-08-03"),
    "durations": (pd.timedelta_range("0h", periods=N, freq="h"), "50h", "1 day 6:00:00"),
    "text": (pd.Index([f"lot {chr(256 + i)}" for i in range(N)]), *[None] * 2),
    "dates as text": (pd.period_range("1990Q1", periods=N, freq="Q").astype(str), *[None] * 2),
}


@pytest.fixture(scope="module")
def by_position():
    return lmcore.fit(VALUES, terms=[Shift(50), Outlier(30)])


@pytest.mark.parametrize("kind", INDEXES)
def test_events_sit_at_labels_of_every_kind(kind, by_position):
    index, *typed = INDEXES[kind]
    y = pd.Series(VALUES, index)
    for shift, outlier in ([index[50], index[30]], typed):
        if shift is None:
            continue
        fit = lmcore.fit(y, terms=[Shift(shift), Outlier(outlier)])
        assert list(fit.events["start"]) == [index[30], index[50]]
        assert_allclose(fit.events["size"], by_position.events["size"])
    assert_allclose(from_json(fit.to_json()).forecast(3), by_position.forecast(3))
    assert_allclose(fit.append([1.0]).forecast(3), by_position.append([1.0]).forecast(3))
    assert list(fit.refit(y.iloc[20:]).events["start"]) == [index[30], index[50]]
    assert eval(f"dict({fit.spec.code()})") == fit.spec.arguments()
    if kind != "text":  # such labels say nothing of what lies outside them
        later = fit.apply(y.iloc[55:]).forecast(1)
        assert later["mean"].iloc[0] == pytest.approx(fit.forecast(1)["mean"].iloc[0], abs=0.3)
    for place in range(N):
        assert np.flatnonzero(np.all(sides(index, label_at(index, place)), axis=0)) == [place]


def test_a_month_among_days_is_all_of_its_days():
    y = pd.Series(VALUES, pd.date_range("2020-01-15", periods=N))
    (event,) = lmcore.fit(y, terms=[Outlier("2020-02")]).events.itertuples()
    assert (event.start, event.end) == (pd.Timestamp("2020-02-01"), pd.Timestamp("2020-02-29"))


def test_the_aswan_flow_has_no_memory_beside_its_shift():
    fit = lmcore.fit(lmcore.datasets.load("aswan"), terms=[Shift("1899")])
    assert "no clear evidence of long memory" in fit.verdict()
    assert fit.events["size"].item() == pytest.approx(-248, abs=5)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ([Shift(1980)], r"Shift\(1980\) is at no time within the series, from 1900 to 1979"),
        ([Shift(1900)], "cannot be estimated: .* before"),
        ([Outlier(1800, 1899)], "no time within"),
        ([Outlier(1930.5)], "no time within"),
        ([Outlier(1940, 1930)], "ends before it starts"),
        ([Outlier(1930, 1940), Outlier(1940)], "overlap"),
        ([Shift("soon")], "'soon' is not a label of the series, such as 1900"),
        ([Shift(1979), Outlier(1979)], "cannot be estimated: every value from"),
        ([Shift(1950), Shift(1952), Outlier(1950, 1951)], "cannot be told apart"),
        ([Shift(1950), Shift(1950)], "Two terms"),
        ([Outlier(1900, 1975)], "has 4 besides its outliers"),
        ([Outlier(1900, 1979)], "has 0 besides its outliers"),
        ([1950], "not a term"),
        ("1950", "'1950' is not a term"),
    ],
)
def test_an_event_that_cannot_be_is_refused_with_the_cause(terms, message):
    with pytest.raises(lmcore.InputError, match=message):
        lmcore.fit(YEARLY, terms=terms)


@pytest.mark.parametrize("label", [50, 1950.5, "the war", "", "NaT"])
def test_what_is_no_date_is_refused_among_dates(label):
    y = pd.Series(VALUES, pd.date_range("2000", periods=N, freq="YS"))
    with pytest.raises(lmcore.InputError, match=r"not a date|no time within"):
        lmcore.fit(y, terms=[Shift(label)])


@dataclass(frozen=True)
class Spell(lmcore.Term):
    kind = "spell of a test"

    years: tuple[int, int]

    def columns(self, frame):
        return {"spell": frame.between(*self.years)}


def test_a_term_of_ones_own_works_everywhere(monkeypatch):
    y, terms = YEARLY - 9 * (YEARLY.index == 1930), [Spell((1950, 1985))]
    fit = lmcore.fit(y, terms=terms)
    by_hand = lmcore.fit(y, exog={"spell": y.index >= 1950})
    assert_allclose(fit.params, by_hand.params)
    assert_allclose(fit.forecast(8), by_hand.forecast(8, exog={"spell": np.arange(8) < 6}))
    assert fit.refit(y.iloc[30:]).components()[Spell.kind].ne(0).idxmax() == 1950
    assert "spell" in lmcore.select_order(y, 1, 0, terms=terms).best.params
    chosen = lmcore.auto_fit(y, terms=terms, p=0, q=0, season=[])
    assert chosen.spec.further_terms == terms
    assert from_json(chosen.to_json()).forecast(8).equals(chosen.forecast(8))
    assert lmcore.evaluate(fit, 3).scores.notna().any(axis=None)

    saved = fit.to_json()
    assert json.loads(saved)["spec"]["terms"] == [{"kind": Spell.kind, "years": [1950, 1985]}]
    assert from_json(saved).spec == fit.spec
    monkeypatch.delitem(TERMS, Spell.kind)
    with pytest.raises(lmcore.InputError, match="kind 'spell of a test', which is not loaded"):
        from_json(saved)


def test_a_term_needs_a_kind_only_to_be_saved():
    @dataclass(frozen=True)
    class Ramp(lmcore.Term):
        def columns(self, frame):
            return {"ramp": np.cumsum(frame.since(1950))}

    fit = lmcore.fit(YEARLY, terms=[Ramp()])
    assert fit.components()["ramp"].iloc[-1] == pytest.approx(30 * fit.params["ramp"])
    with pytest.raises(lmcore.InputError, match="give its class a `kind`"):
        fit.to_json()
