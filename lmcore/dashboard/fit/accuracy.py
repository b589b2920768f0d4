"""Accuracy on data that the fit has not seen, beside simple rivals."""

import pandas as pd
import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, layout, modelling, work
from lmcore.dashboard.kit.text import plain, prose
from lmcore.evaluation.result import Evaluation
from lmcore.evaluation.rivals import MODEL
from lmcore.evaluation.rolling import evaluate
from lmcore.evaluation.scores import fair_loss
from lmcore.plots.figures import accuracy, fit_page
from lmcore.timeline.series import time_label

_LIVE_EFFORT = 100_000
_ESTIMATIONS = {1: "Once", 4: "4 times", 12: "12 times"}
_TARGETS_DRAWN = 600


def show(analysis: Analysis) -> None:
    fitted, unit = analysis.fit, analysis.unit
    with st.sidebar:
        explanation = "The end of the series, hidden from the fit and then predicted."
        percent = controls.slider(
            "held_out", "Hold-out", 5, 50, 20, 5, format="%d%%", help=explanation
        )
        estimations = controls.choice(
            "estimations",
            "Estimate the model",
            _ESTIMATIONS,
            help="How often, on the way through the hold-out, and each time from the past alone. "
            "An automatic model is also chosen anew.",
            style="buttons",
        )
    size = max(len(fitted.series) * percent // 100, 1)
    design = {"holdout": size} | ({"refit": -(-size // estimations)} if estimations > 1 else {})
    fits = estimations * (1 if fitted.search is None else 4)
    live = fits * modelling.effort(fitted) <= _LIVE_EFFORT
    if not live:
        st.caption(f"The model is fitted without the last {size:,} values, and then predicts them.")
    result = work.study("Test the forecasts", evaluate, fitted, live=live, workers=1, **design)
    if result is None:
        return
    st.markdown(prose(result.verdict()))
    layout.show_warnings(result.warnings)
    with st.sidebar:
        explanation = "Whose forecasts to draw. The scores cover every horizon."
        ahead = controls.choice(
            "ahead", "Steps ahead", result.horizons, help=explanation, style="buttons"
        )
    forecasts = result.forecasts
    own = forecasts[(forecasts["forecaster"] == MODEL) & (forecasts["horizon"] == ahead)]

    left, right = st.columns(2)
    with left:
        _show_forecasts(own, result.scores.loc[(MODEL, ahead), "coverage"], ahead, unit)
    with right:
        caption = "Lower is better. The model should lie below its simpler rivals."
        charts.show(accuracy.errors_by_horizon(result), "Error by horizon", caption)
    _show_scores(result, loss := fair_loss(result.series), unit)
    left, right = st.columns(2)
    with left:
        caption = "Over the hold-out. The tighter the cloud, the more predictable the series."
        figure = accuracy.predicted_against_actual(own["forecast"], own["actual"], unit)
        charts.show(figure, f"Predicted against actual, {ahead} ahead", caption)
    with right:
        caption = "Below the dashed line, a forecaster is surer than it should be."
        charts.show(accuracy.coverage_by_horizon(result), "Coverage of the intervals", caption)
    layout.download_table(forecasts, "rolling-forecasts", "Download every forecast")
    layout.show_code(
        analysis.code,
        f"result = lmcore.evaluate(fit, {', '.join(f'{k}={x}' for k, x in design.items())})",
        f"print(result.verdict(), result.scores, result.tests({loss!r}), sep='\\n')",
        charts.code("evaluation(result)"),
    )


def _show_forecasts(own: pd.DataFrame, coverage: float, ahead: int, unit: str) -> None:
    caption = (
        f"Each sees only the past. From {time_label(own['time'].iloc[0])} on, the 95% intervals "
        f"held **{coverage:.0%}** of the values."
    )
    part = f": the last {_TARGETS_DRAWN}" * (len(own) > _TARGETS_DRAWN)
    figure = fit_page.rolling_forecasts(own.iloc[-_TARGETS_DRAWN:], unit)
    charts.show(figure, f"Forecasts {ahead} ahead{part}", caption)


def _show_scores(result: Evaluation, loss: str, unit: str) -> None:
    p_values = result.tests(loss)["p_value"].rename_axis(result.scores.index.names)
    table = result.scores.join(p_values).assign(coverage=100 * result.scores["coverage"])
    names = {"mae": "MAE", "rmse": "RMSE", "mase": "MASE", "coverage": "In 95% interval (%)"}
    names |= {"interval_score": "Interval score", "p_value": "p-value"}
    table = table[list(names)].rename(columns=names).rename_axis(["Forecaster", "Steps ahead"])
    table = table.reset_index(level=1).sort_values("Steps ahead", kind="stable")
    layout.show_table(table, "accuracy", {names["coverage"]: "%.1f", "p-value": "%.3f"})
    models = result.fits.groupby("forecaster", sort=False)["model"].first()
    st.caption(
        f"MAE, RMSE and the interval score are in the data's unit, {plain(unit)}, and lower is "
        "better. MASE is the MAE over that of a naive forecast in the training data. The p-value "
        f"is Diebold and Mariano's, for the difference from the model in {loss} errors. "
        + plain(" ".join(f"{name}: {label}." for name, label in models.items()))
    )
