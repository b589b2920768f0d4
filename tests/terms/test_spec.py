"""The recipes of docs/architecture.md, followed to the letter, and what a Spec guarantees."""

import re
from pathlib import Path

import numpy as np
import pytest

import lmcore
from lmcore.estimation.estimators import ESTIMATORS
from lmcore.results.loading import from_json

NILE = lmcore.datasets.load("nile")
MANUAL = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text(encoding="utf-8")


def recipe(title):
    names = {"__name__": __name__}
    exec(re.search(rf"## {title}.*?```python\n(.*?)```", MANUAL, re.S)[1], names)
    return names


def test_a_new_term_needs_no_edit_of_the_package():
    step = recipe("Add a term")["Step"]
    y = NILE + 300 * (np.arange(len(NILE)) >= 400)
    fit = lmcore.fit(y, method="reml", terms=[step(1022)])
    by_hand = lmcore.fit(y, method="reml", exog={"step1022": np.arange(len(y)) >= 400})
    assert fit.params.to_dict() == pytest.approx(by_hand.params.to_dict())
    assert "The level shifts" in fit.summary()
    assert "step" in fit.components()
    assert from_json(fit.to_json()).forecast(3).equals(fit.forecast(3))
    assert fit.refit(y.iloc[100:]).components()["step"].ne(0).idxmax() == 1022
    assert fit.apply(y.iloc[450:]).components()["step"].nunique() == 1
    assert len(lmcore.hold_out(fit, 20).scores) == 3


def test_a_new_estimator_needs_one_function_and_one_line(monkeypatch):
    monkeypatch.setitem(ESTIMATORS, "lag_one", recipe("Add an estimator")["LAG_ONE"])
    fit = lmcore.fit(NILE, method="lag_one")
    assert fit.params["d"] == pytest.approx(0.365, abs=1e-3)
    assert "by the first autocorrelation" in fit.summary()
    assert from_json(fit.to_json()).forecast(3).equals(fit.forecast(3))
    with pytest.raises(lmcore.InputError, match="method='exact'"):
        lmcore.fit(NILE, p=1, method="lag_one")


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"p": [1, 3], "q": 1, "transform": 0.5, "trend": "linear", "d": 0.2},
        {"season": [lmcore.Season(11.2, 2), lmcore.Season(4, q=1)], "diff": 0},
        {"method": "truncated", "m": 12},
        {"method": "ar", "ar_options": lmcore.autoregression.ArOptions(order=7)},
    ],
)
def test_nothing_asked_for_is_lost(keywords):
    fit = lmcore.fit(NILE, **keywords)
    assert fit.spec.arguments() == keywords
    assert eval(f"dict({fit.spec.code()})") == keywords
    assert from_json(fit.to_json()).spec == fit.refit(NILE.iloc[:500]).spec == fit.spec


def test_habits_from_elsewhere_still_work_but_draw_a_warning():
    with pytest.warns(UserWarning, match="m=5 is ignored"):
        fit = lmcore.fit(NILE, m=5)
    assert fit.params.equals(lmcore.fit(NILE).params)
    with pytest.warns(UserWarning, match="For a 95% interval, pass 0.95"):
        narrow = fit.conf_int(0.05)
    assert np.ptp(narrow.loc["d"]) == pytest.approx(2 * 0.062707 * fit.std_err["d"], rel=1e-4)
