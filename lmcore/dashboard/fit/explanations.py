"""Is it really long memory? The explanations side by side, each of which can be adopted."""

import streamlit as st

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit import charts, controls, fit_text, layout, modelling, spec_controls, work
from lmcore.dashboard.kit.text import plain, prose
from lmcore.plots.figures import explanations as figures
from lmcore.results.sketches import Sketch, sketches
from lmcore.scenes.forecast import horizon

_LIVE_LENGTH = 3_000
_ACROSS = 3
# Beside the title of its own chart's axis, or a button would seem to belong to the chart below.
_STYLE = '<style>[class*="st-key-adopt"] { margin: -2.3rem 0 0.6rem; z-index: 1; }</style>'


def show(analysis: Analysis) -> None:
    fitted, code = analysis.fit, analysis.code
    if fitted.explanations is None:
        held = modelling.knowns_of(fitted.spec)
        live = len(fitted.series) <= _LIVE_LENGTH
        label, data = "Weigh the explanations", (fitted.series, fitted.exog)
        if (found := work.study(label, modelling.choose, *data, live=live, **held)) is None:
            st.caption(
                "Fractional memory is set against short memory, shifts, a trend and a unit root."
            )
            return
        fitted = found
        code = f"{analysis.selection.code}\nfit = {modelling.automatic_call(held, fitted.exog)}"
        verdict = fit_text.qualified(fitted.spec.transform, fitted.verdict())
        st.markdown(
            f"From the automatic search, which ignores the model in use: *{prose(verdict)}*"
        )
    if (table := fitted.explanations) is None:
        layout.wait_for(f"There is nothing to weigh. {prose(' '.join(fitted.reasons))}")

    steps = horizon.usual_steps(fitted)
    future = horizon.future_regressors(fitted, analysis.selection.regressors, steps)
    drawn = work.compute("Forecasting…", sketches, fitted, steps, future.exog)
    panels = list(zip(drawn, figures.panels(drawn, analysis.unit), strict=True))
    st.html(_STYLE)
    cells = [cell for _ in range(len(panels) // _ACROSS + 1) for cell in st.columns(_ACROSS)]
    for cell, (sketch, figure) in zip(cells, panels, strict=False):
        with cell, st.container(gap="xxsmall"):
            title = sketch.explanation.kind.capitalize()
            charts.show(figure, title, "", result=figures.standing(sketch))
            _offer(sketch, analysis)
    cells[len(panels)].caption(
        f"The best model of each kind. {figures.KEY} Less than 2 behind is a near tie: see whether "
        "the choice then matters to the forecast."
    )
    titles = {"behind": "Score behind the best", "model": "Model"}
    shown = table.set_index("explanation").rename_axis("Explanation").rename(columns=titles)
    layout.show_table(shown, "explanations", "%.2f")
    layout.show_code(
        code,
        future.code,
        "print(fit.conclusion, fit.explanations, sep='\\n')",
        f"print(fit.adopt({table['explanation'].iloc[0]!r}).summary())",
        charts.code(f"explanations(fit, {steps}{future.argument})"),
    )


def _offer(sketch: Sketch, analysis: Analysis) -> None:
    index, spec = analysis.fit.series.index, sketch.fit.spec
    settings = spec_controls.settings_of(spec, index)
    is_stated = analysis.fit.search is None
    in_use = is_stated and settings == spec_controls.settings_of(analysis.fit.spec, index)
    st.button(
        "In use" if in_use else ":primary[Adopt it]",
        f"adopt {sketch.explanation.kind}",
        help=plain(spec.label()),
        on_click=controls.set_values,
        args=(settings | {"tab": "forecast"},),
        type="tertiary",
        icon=":material/check:" if in_use else ":material/arrow_forward:",
        disabled=in_use or analysis.is_saved,
    )
