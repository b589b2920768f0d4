"""What each rule of `auto_fit` gains on the development series, by switching it off."""

import argparse
import math
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np
import pandas as pd

from benchmarks import forecasting_series as series
from benchmarks.forecasting import scores
from benchmarks.forecasting_series import Case
from benchmarks.measuring import print_table
from lmcore.forecasting.fitted import Fitted
from lmcore.selection.automatic import choose
from lmcore.selection.rules import RULES
from lmcore.selection.scoring import Scorer, charge_for
from lmcore.terms.observations import observe
from lmcore.terms.spec import Spec

NEVER = 1e6  # a charge that no part is worth
# The value that switches each rule off.
OFF = {
    "bend": NEVER,
    "transform": 0.0,
    "season": 0.0,
    "noise": NEVER,
    "t": NEVER,
    "volatile": NEVER,
    "wild_tails": 0.0,
    "event": NEVER,
    "boundary_root": math.inf,
    "least_echo": -math.inf,
    "log_spread": math.inf,
    "rival_odds": 0.0,
    "no_change": 0.0,
    "fluke": 0.0,
    "recency": 1.0,
    "lopsided": math.inf,
    "restraint": 0.0,
    "recurrence": 0.0,
}


@contextmanager
def remembering() -> Iterator[None]:
    """No estimate depends on the rules, so each is made once for a series."""
    scored, fitted, score, fit = {}, {}, Scorer.__call__, Fitted.to

    def score_once(scorer, data, events, to_beat=math.inf):
        if (key := (data.spec, events)) not in scored:
            scored[key] = score(replace(scorer, rules=RULES), data, events, to_beat)
        one = scored[key]
        usual, own = (
            charge_for(one.params, data.count, scorer.start, x) for x in (RULES, scorer.rules)
        )
        unwanted = NEVER * (bool(events) and scorer.rules.event == NEVER)
        return replace(one, charge=one.charge - usual + own + unwanted)

    def fit_once(data):
        if data.spec not in fitted:
            fitted[data.spec] = fit(data)
        return fitted[data.spec]

    with (
        mock.patch.object(Scorer, "__call__", score_once),
        mock.patch.object(Fitted, "to", fit_once),
    ):
        yield


def forecasts(changes: list[dict], case: Case) -> list[dict]:
    warnings.simplefilter("ignore")
    data, found = observe(Spec.of(trend="level", method="reml"), case.past, None), []
    with remembering():
        for change in changes:
            fit = choose(data, {}, None, lambda done, total: None, replace(RULES, **change))
            table = fit.forecast(fit.future(len(case.future), None)).table()
            table["point"] = table.get("median", table["mean"])
            found.append({name: column.to_numpy() for name, column in table.items()})
    return found


def change_in(own: pd.DataFrame, usual: pd.DataFrame) -> Iterator[str]:
    """Geometric means over the series, each with its standard error."""
    for name in ("error", "interval"):
        logs = 100 * np.log(own[name] / usual[name])
        yield f"{logs.mean():+z.1f}% ± {logs.sem():.1f}"
    yield f"{own['coverage'].mean():.1%}"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.rules", description=__doc__)
    parser.add_argument("rules", nargs="*", metavar="RULE[=VALUE]", help="by default each, off")
    parser.add_argument("--every", type=int, default=3, help="of the pool's series, take one in")
    asked = parser.parse_args()
    named = [text.partition("=") for text in asked.rules or OFF]
    changes = [{}, *({name: float(value) if value else OFF[name]} for name, _, value in named)]
    cases = [*series.competition_cases("development"), *list(series.pool_cases())[:: asked.every]]
    cases += [case for case in series.long_cases("development") if len(case.past) < 1_000]
    with ProcessPoolExecutor() as executor:
        found = list(executor.map(partial(forecasts, changes), cases))
    usual, *others = (scores(cases, list(each)) for each in zip(*found, strict=True))
    print(f"{len(usual)} series, of which the intervals cover {usual['coverage'].mean():.1%}.\n")
    rows = (
        (f"`{name}`", *change_in(own, usual))
        for name, own in zip(asked.rules or OFF, others, strict=True)
    )
    print_table(["rule", "error", "interval score", "coverage"], rows)


if __name__ == "__main__":
    main()
