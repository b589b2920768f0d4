"""The paper's missing-data experiment: Figures 11 and 12."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from lmcore.base.montecarlo import Progress
from lmcore.dashboard.backtest.setup import Setup
from lmcore.dashboard.kit import charts, layout, work
from lmcore.dashboard.kit.text import plain
from lmcore.gaps.patterns import Random
from lmcore.plots.figures import strategy as figures
from lmcore.strategy import paper
from lmcore.strategy.market import Terms
from lmcore.strategy.missing import RandomGaps, hide_at_random, hide_changes
from lmcore.strategy.prices import as_prices, dates_of, months_per_period
from lmcore.strategy.result import Backtest
from lmcore.strategy.signal import Plan, Signal, forecast_changes
from lmcore.timeline.series import time_label

_LONGEST = 2_000  # prices: among more, ten gaps show nothing and 84 fits take minutes


def show(setup: Setup) -> None:
    setup = _as_in_the_paper(setup)
    prices = setup.quotes.prices
    labels, which = _ten_labels(prices.index)
    complete, gappy = (
        Backtest(work.compute("Refitting…", _without, prices, setup.plan, hidden), setup.terms)
        for hidden in ([], labels)
    )
    st.markdown(
        f"**With {which} hidden from the model, the rule's excess return goes from "
        f"{complete.excess_return:.2f}% to {gappy.excess_return:.2f}% a year.** Trades are still "
        "at the true prices."
    )
    layout.show_warnings(note for note in complete.warnings if note not in complete.signal.warnings)

    figure = figures.with_gaps(complete, gappy)
    changed = (gappy.positions != complete.positions).sum()
    caption = f"{complete.label}: {changed} of {len(complete.ledger):,} positions change. "
    caption += _part_years(complete)
    charts.show(figure, f"Annual returns with ten gaps: {plain(setup.quotes.title)}", caption)

    study = work.study("Try 84 random sets of ten", _random_sets, prices, setup.plan)
    if study:
        _show_study(study.retrade(**vars(setup.terms)))
    written = [
        time_label(label) if dates_of(prices.index) is not None else label for label in labels
    ]
    setup.show_code(
        f"gappy = lmcore.strategy.hide_changes(result, {written})",
        "print(lmcore.strategy.hide_changes(result, []).excess_return, gappy.excess_return)",
        "print(lmcore.strategy.hide_at_random(result).band().round(2))" if study else "",
        charts.code("backtest(gappy, 'years')"),
    )


def _as_in_the_paper(setup: Setup) -> Setup:
    """One fit for each set of gaps, to a history of bounded length."""
    quotes = setup.quotes
    if len(quotes.prices) > _LONGEST:
        latest = f"prices = prices.loc[: prices.last_valid_index()].tail({_LONGEST})"
        quotes = replace(
            quotes,
            title=f"{quotes.title}, the last {_LONGEST:,} periods",
            prices=as_prices(quotes.prices.iloc[-_LONGEST:]),
            code=f"{quotes.code}\n{latest}",
        )
    return replace(
        setup, quotes=quotes, plan=setup.plan if setup.plan.model else setup.walk.in_sample()
    )


def _ten_labels(index: pd.Index) -> tuple[list[object], str]:
    dates, changes = dates_of(index), index[1:]
    if dates is not None and months_per_period(dates) == 1:
        papers = dates[1:].strftime("%Y-%m").isin(paper.MISSING_MONTHS)
        if papers.sum() == len(paper.MISSING_MONTHS):
            return changes[papers].tolist(), "the paper's ten months"
    chosen = Random(min(10 / len(changes), 0.5)).mask(len(changes))
    return changes[chosen].tolist(), f"{chosen.sum()} random changes"


def _without(prices: pd.Series, plan: Plan, labels: list[object]) -> Signal:
    return hide_changes(_without_terms(prices, plan), labels).signal


def _random_sets(prices: pd.Series, plan: Plan, progress: Progress | None = None) -> RandomGaps:
    return hide_at_random(_without_terms(prices, plan), progress=progress)


def _without_terms(prices: pd.Series, plan: Plan) -> Backtest:
    """What is cached must not depend on the sliders for rate, cost and threshold."""
    return Backtest(forecast_changes(prices, plan), Terms())


def _show_study(study: RandomGaps) -> None:
    complete, means = study.complete, study.mean_returns.dropna()
    caption = _part_years(complete)
    if len(means):
        caption = (
            f"Averaged over the whole years, the {len(means)} sets earn from {means.min():.2f}% to "
            f"{means.max():.2f}%, and the complete data {complete.mean_return:.2f}%. {caption}"
        )
    charts.show(figures.random_gaps(study), f"Random sets of gaps: {complete.label}", caption)
    if study.failures:
        reason = next(iter(study.failures.values()))
        layout.show_warnings([f"{len(study.failures)} sets could not be fitted. {reason}"])
    layout.download_table(layout.with_unit(study.annual_returns, "%"), "random-gaps")


def _part_years(result: Backtest) -> str:
    years = result.years.index[result.years["partial"]]
    return f"Part years: {', '.join(map(str, years))}." if len(years) else ""
