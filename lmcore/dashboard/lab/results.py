"""What a study found: sampling distributions, accuracy and interval coverage."""

import math
from dataclasses import asdict, replace

import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import charts, controls, layout
from lmcore.dashboard.kit.text import equation, plain
from lmcore.dashboard.lab import setup as lab
from lmcore.plots.figures import studies as figures
from lmcore.studies import ESTIMATORS, PRESETS, Study
from lmcore.studies.ranking import symbol

_INTERVALS_DRAWN = 100
_HEADINGS = {
    "bias": "Bias",
    "bias_se": "s.e. of bias",
    "mae": "MAE",
    "printed_mae": "MAE, printed",
    "rmse": "RMSE",
    "printed_rmse": "RMSE, printed",
    "coverage": "Coverage",
    "printed_coverage": "Coverage, printed",
    "milliseconds": "Time (ms)",
    "warned": "Warned",
    "failed": "Failed",
}
KEY = (
    "MAE is the mean absolute error, RMSE the root mean squared error, and coverage the share of "
    "95% intervals that hold the truth. s.e. is the Monte Carlo standard error, and time the "
    "median for one fit. *Warned* and *Failed* count fits."
)


def show_distributions() -> None:
    setup = lab.choose_setup()
    if (study := _finished(setup)) is None:
        return
    parameter = _choose_parameter(study)
    summary, description = _beside_printed(study)
    left, right = st.columns([3, 2])
    with left:
        _boxes(study, parameter)
    with right:
        _errors(summary.loc[parameter])
    layout.show_table(readable(summary), "study", formats())
    st.caption(f"{KEY} {description}")
    _notes(study)
    layout.download_table(study.intervals(), "estimates", "Download every estimate")
    layout.show_code(
        setup.code(study),
        "print(study.summary())",
        "print(study.failures())",
        charts.code(f"study(study, {parameter!r})"),
    )


def show_intervals() -> None:
    setup = lab.choose_setup()
    if (study := _finished(setup)) is None:
        return
    parameter = _choose_parameter(study)
    rows = study.intervals().loc[lambda x: x["parameter"] == parameter].dropna(subset="lower")
    if rows.empty:
        layout.wait_for(f"None of these estimators gives an interval for {symbol(parameter)}.")
    if "reml" in study.design.estimators:
        st.markdown(_coverages(rows, parameter))
    chance = 200 * math.sqrt(0.95 * 0.05 / study.replications)
    st.caption(
        f"Over {study.replications:,} samples, chance alone moves a true 95% by about "
        f"{chance:.1f} points either way. A larger shortfall means bias, or too small an error bar."
    )
    half_width = (rows["upper"] - rows["lower"]).median() / 2
    reach = (rows["estimate"] - rows["truth"]).abs().max() + half_width
    columns = st.columns(2)
    for k, (name, own) in enumerate(rows.groupby("estimator", observed=True)):
        with columns[k % 2]:
            _caterpillar(own, ESTIMATORS[name], parameter, reach)
    summary, description = _beside_printed(study)
    table = readable(summary).filter(regex="Of|Estimator|Coverage|Failed")
    layout.show_table(table, "coverage", formats())
    st.caption(description)
    layout.show_code(
        setup.code(study),
        "coverage = study.summary()['coverage']",
        "print(coverage)",
        charts.code("curves(coverage)"),
    )


def readable(summary: pd.DataFrame) -> pd.DataFrame:
    """A study's summary under the names that the page uses."""
    table = summary.assign(milliseconds=1000 * summary["seconds"]).reset_index()
    names = {"Case": table["case"]} if "case" in table else {}
    names["Of"] = table["parameter"].astype(str).map(symbol)
    names["Estimator"] = table["estimator"].astype(str).map(dict(ESTIMATORS))
    numbers = {heading: table[key] for key, heading in _HEADINGS.items() if key in table}
    return pd.DataFrame(names | numbers)


def formats() -> dict[str, str]:
    return dict.fromkeys(_HEADINGS.values(), "%.3f") | {_HEADINGS["milliseconds"]: "%.1f"}


def _finished(setup: lab.Setup) -> Study | None:
    study = lab.run(setup)
    if study is None:
        st.latex(equation(setup.design.model))
        return None
    failures = study.failures().itertuples(index=False)
    layout.show_warnings(
        f"{ESTIMATORS[name]} failed {count:,} of {study.replications:,} times. {reason}"
        for name, reason, count in failures
    )
    return None if study.draws.empty else study


def _choose_parameter(study: Study) -> str:
    """The buttons, with the model and the verdict beside them."""
    names = {name: symbol(name) for name in study.draws["parameter"].sort_values().unique()}
    left, right = st.columns([2, 1], vertical_alignment="center")
    with right:
        explanation = "Whose estimates to draw."
        parameter = controls.choice("of", "Parameter", names, help=explanation, style="buttons")
    with left:
        st.markdown(f"True model: ${equation(study.design.model)}${_disturbed(study)}")
        st.markdown(f"**{study.verdict(parameter)}**")
    return parameter


def _disturbed(study: Study) -> str:
    sizes = asdict(study.design.disturbance) if study.design.disturbance else {}
    return "".join(
        f", plus {'a ' * (name == 'shift')}{name} of {size:g}σ"
        for name, size in sizes.items()
        if size
    )


def _beside_printed(study: Study) -> tuple[pd.DataFrame, str]:
    """Add a paper's values whenever the controls stand at one of its designs."""
    for preset in PRESETS.values():
        for case, design in preset.designs.items():
            # The model first: another design's estimators may not apply to this one.
            same_model = design.model == study.design.model
            if same_model and replace(study.design, estimators=design.estimators) == design:
                return preset.beside_printed(case, study.summary()), preset.description
    return study.summary(), ""


def _boxes(study: Study, parameter: str) -> None:
    caption = "A box off the line is bias, a wide one noise. Raise φ and watch who is fooled."
    if ((study.draws["estimator"] == "rs") & (study.draws["parameter"] == parameter)).any():
        caption += " " + study.fits.query("estimator == 'rs'")["warning"].dropna().min()
    charts.show(figures.sampling_distributions(study, parameter), "Sampling distributions", caption)


def _errors(summary: pd.DataFrame) -> None:
    caption = "Shorter is better. For exact ML, four times the length about halves it."
    charts.show(figures.errors(summary), "Accuracy", caption)


def _coverages(rows: pd.DataFrame, parameter: str) -> str:
    shares = rows.groupby("estimator", observed=True)["covered"].mean()
    listed = ", ".join(f"{share:.0%} by {ESTIMATORS[name]}" for name, share in shares.items())
    return f"**Share of the 95% intervals that hold the true {symbol(parameter)}: {listed}.**"


def _caterpillar(rows: pd.DataFrame, name: str, parameter: str, reach: float) -> None:
    drawn = rows.iloc[:_INTERVALS_DRAWN]
    title = f"{name}: {rows['covered'].mean():.1%} of {len(rows):,} intervals cover"
    caption = f"The first {len(drawn)}. Honest 95% intervals miss about one time in twenty."
    charts.show(figures.caterpillar(drawn, parameter, reach), title, caption)


def _notes(study: Study) -> None:
    warned = study.fits.dropna(subset="warning").groupby("estimator", observed=True)["warning"]
    if not warned.ngroups:
        return
    with st.expander("What the estimators warned of"):
        for name, warnings in warned:
            st.markdown(
                f"**{ESTIMATORS[name]}**, in {len(warnings):,} of {study.replications:,} fits. "
                f"The first: {plain(warnings.iloc[0])}"
            )
