"""What stands around the page's scenes: the series, its window, and doubts about the fit."""

from collections.abc import Callable

import streamlit as st

from lmcore import datasets
from lmcore.dashboard.kit import controls, findings, layout, modelling, picker, work
from lmcore.dashboard.kit.picker import Selection
from lmcore.dashboard.kit.stage import Stage
from lmcore.dashboard.missing.presets import LONG_RECORD
from lmcore.estimation.estimators import ESTIMATORS
from lmcore.scenes.kit.scene import Draw
from lmcore.scenes.missing import nile
from lmcore.scenes.missing.case import Case, Data

# Those that handle gaps exactly are the ones that have the whole likelihood, and so any shocks.
_METHODS = [name for name, estimator in ESTIMATORS.items() if "shocks" in estimator.parts]


def choose_data(selection: Selection) -> Data:
    spec, automatic, call = modelling.choose_model(selection, _METHODS)
    source = selection.source
    return Data(
        selection.series,
        spec,
        selection.title,
        source.unit,
        selection.exog,
        selection.code + f"\nfit = {call}" * bool(call),
        automatic,
        true_d=source.truth.d if source.truth else None,
        name=source.name if selection.series.equals(source.series) else "",
    )


def in_window(draw: Draw) -> Callable[[Stage, Data], None]:
    """A tab whose scene draws some rows. A long series is thinned; a window restores its detail."""

    def view(stage: Stage, data: Data) -> None:
        index = data.for_gaps().series.index
        controls.reset_when((str(index[0]), len(index)), "view")
        explanation = "The times to draw in full detail. The fit still uses the whole series."
        with st.sidebar:
            start, stop = picker.choose_rows(index, "view", "Show only", help=explanation)
        if start == stop:
            layout.wait_for("No time point lies in *Show only*. Widen it.")
        stage.show(draw, data, slice(start, stop))

    return view


def show_findings(case: Case, selection: Selection) -> None:
    findings.show(work.compute("Checking…", modelling.settled, case.fit), case.asked, selection)


def offer_long_record(case: Case) -> None:
    if nile.record(case.data, case.gaps) != "nile":
        return
    st.markdown(
        "These are the 663 values that ship with lmcore: roughly the paper's first period. The "
        "long gaps, and the rise of d to 0.49, come later, in the long record."
    )
    if datasets.is_available("nile_long"):
        st.button("Use the long record", on_click=controls.set_values, args=(LONG_RECORD,))
    else:
        picker.offer_download("nile_long")
