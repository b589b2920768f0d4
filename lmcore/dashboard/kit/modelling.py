"""From the sidebar's series and model to a fit, alike on the Fit and Missing data pages."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from lmcore.base.montecarlo import Progress
from lmcore.dashboard.kit import controls, layout, spec_controls, work
from lmcore.dashboard.kit.picker import Selection
from lmcore.dashboard.kit.text import plain, prose
from lmcore.results.fit import Fit, fit_spec, internals
from lmcore.scenes.kit.fit_text import effort as effort
from lmcore.scenes.kit.fit_text import fit_call as fit_call
from lmcore.scenes.kit.fit_text import keywords as keywords
from lmcore.selection.automatic import auto_fit
from lmcore.terms.spec import Spec


def choose_model(selection: Selection, methods: Sequence[str]) -> tuple[Spec, Fit | None]:
    """The model and, if it is the automatic one, its fit. Call it outside `with st.sidebar`."""
    y, usual = selection.series, selection.source.usual_transform
    with st.sidebar:
        if not spec_controls.is_automatic(on_switch=_hand_over):
            st.session_state.pop("_automatic", None)
            return spec_controls.choose_spec(y.index, usual, methods), None
    # Should the search fail, the controls start from the plainest model.
    st.session_state["_automatic"] = spec_controls.settings_of(Spec(), y.index)
    found = work.compute("Choosing a model…", _choose, y, selection.exog)
    st.session_state["_automatic"] = spec_controls.settings_of(found.spec, y.index)
    return found.spec, found


def show_choice(fit: Fit | None, *, adjustable: bool = True) -> None:
    """A line that names an automatic model, with its reasons. A stated model gets none."""
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        if fit is None or fit.search is None:
            return
        scale = f", for the {fit.spec.transform.name}" * bool(fit.spec.transform)
        st.markdown(f"Automatic model: {plain(fit.spec.label() + scale)}", width="content")
        with st.popover(":primary[Why this model?]", type="tertiary"):
            st.markdown("\n".join(f"- {prose(reason)}" for reason in fit.reasons))
            with st.expander(f"The {len(fit.search)} candidates"):
                layout.show_table(fit.search, "candidates")
        if adjustable:
            explanation = "Put this model's terms into the sidebar's controls."
            label = ":primary[Adjust by hand]"
            st.button(label, help=explanation, on_click=_hand_over, type="tertiary")


def estimate(spec: Spec, y: pd.Series, exog: pd.DataFrame | None) -> Fit:
    return settled(fit_spec(spec, y, exog))


def _choose(y: pd.Series, exog: pd.DataFrame | None, progress: Progress | None = None) -> Fit:
    return settled(auto_fit(y, exog=exog, progress=progress))


def _hand_over() -> None:
    """Set the controls to the automatic model that is on show, if one is."""
    controls.set_values(st.session_state.get("_automatic", {}))


def settled(fit: Fit) -> Fit:
    """With its lazy parts computed, so that the cache holds them and no rerun repeats them."""
    _ = internals(fit).ensemble, fit.warnings
    return fit
