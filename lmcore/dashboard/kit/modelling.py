"""From the sidebar's series and model to a fit, alike on the Fit and Missing data pages."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from lmcore.base.montecarlo import Progress
from lmcore.base.wording import counted
from lmcore.dashboard.kit import controls, layout, part_controls, spec_controls, work
from lmcore.dashboard.kit.picker import Selection
from lmcore.dashboard.kit.text import plain, prose
from lmcore.results.fit import Fit, fit_spec, internals
from lmcore.scenes.kit.fit_text import effort as effort
from lmcore.scenes.kit.fit_text import fit_call as fit_call
from lmcore.scenes.kit.fit_text import keywords as keywords
from lmcore.selection.automatic import auto_fit
from lmcore.terms.holidays import Holidays
from lmcore.terms.recurring import RecurringDays
from lmcore.terms.spec import Spec, as_code


class Model(NamedTuple):
    spec: Spec
    automatic: Fit | None = None  # the fit that chose it, if the visitor did not
    call: str = ""  # that gives `automatic`


def choose_model(selection: Selection, methods: Sequence[str]) -> Model:
    """Call it outside `with st.sidebar`."""
    y, source = selection.series, selection.source
    identity = source.name, source.title, len(source.series)
    controls.reset_when(identity, *part_controls.OF_ONE_SERIES, shared=True)
    with st.sidebar:
        if not spec_controls.is_automatic(on_switch=_hand_over):
            st.session_state.pop("_automatic", None)
            _say_what_is_left_out(identity)
            return Model(spec_controls.choose_spec(y.index, source.usual_transform, methods))
        held = spec_controls.choose_held(y.index)
    # Should the search fail, the controls start from the plainest model.
    plainest = Spec.of(terms=held.get("terms", ()), bounds=held.get("bounds"))
    st.session_state["_automatic"] = spec_controls.settings_of(plainest, y.index)
    found = work.compute("Choosing a model…", choose, y, selection.exog, **held)
    st.session_state["_automatic"] = spec_controls.settings_of(found.spec, y.index)
    days = [term.listed for term in found.spec.terms if isinstance(term, RecurringDays)]
    st.session_state["_recurring"] = {identity: ", ".join(days)}
    return Model(found.spec, found, automatic_call(held, selection.exog))


def _say_what_is_left_out(identity: object) -> None:
    if days := st.session_state.get("_recurring", {}).get(identity):
        st.info(
            f"Only the automatic model has the effects of {days}. By hand, public holidays or a "
            "regressor can stand in."
        )


def knowns_of(spec: Spec) -> dict[str, Any]:
    """What a search for rivals of this model holds: what it could not tell from the values."""
    held: dict[str, Any] = {}
    if holidays := [Holidays(one.country) for one in spec.terms if isinstance(one, Holidays)]:
        held["terms"] = holidays
    if spec.transform.bounds != (None, None):
        held["bounds"] = spec.transform.bounds
    if spec.transform.differenced:  # the question is then about the changes
        held["transform"] = spec.transform.kind
    return held


def automatic_call(held: dict[str, Any], exog: pd.DataFrame | None) -> str:
    arguments = "y", as_code(held), "exog=exog" * (exog is not None)
    return f"lmcore.auto_fit({', '.join(filter(None, arguments))})"


def show_choice(fit: Fit | None, *, adjustable: bool = True) -> DeltaGenerator:
    """A line that names an automatic model, with its reasons. A stated model leaves it empty."""
    line = st.container(horizontal=True, vertical_alignment="center", key="choice")
    if fit is None or fit.search is None:
        return line
    with line:
        scale = f", for the {fit.spec.transform.name}" * bool(fit.spec.transform)
        st.markdown(f"Automatic model: {plain(_brief_label(fit.spec) + scale)}", width="content")
        with st.popover(":primary[Why this model?]", type="tertiary"):
            st.markdown("\n".join(f"- {prose(reason)}" for reason in fit.reasons))
            with st.expander(f"The {len(fit.search)} candidates"):
                layout.show_table(fit.search, "candidates")
        if adjustable:
            explanation = "Put this model's terms into the sidebar's controls."
            label = ":primary[Adjust by hand]"
            st.button(label, help=explanation, on_click=_hand_over, type="tertiary")
    return line


def _brief_label(spec: Spec) -> str:
    """Events are counted, as a list of them can fill several lines."""
    others = spec.updated(terms=[term for term in spec.further_terms if term not in spec.events])
    kinds = Counter(event.kind for event in spec.events)
    return others.label() + "".join(f", {counted(count, kind)}" for kind, count in kinds.items())


def estimate(spec: Spec, y: pd.Series, exog: pd.DataFrame | None) -> Fit:
    return settled(fit_spec(spec, y, exog))


def choose(
    y: pd.Series, exog: pd.DataFrame | None, progress: Progress | None = None, **held: Any
) -> Fit:
    return settled(auto_fit(y, exog=exog, progress=progress, **held))


def _hand_over() -> None:
    """Set the controls to the automatic model that is on show, if one is."""
    controls.set_values(st.session_state.get("_automatic", {}))


def settled(fit: Fit) -> Fit:
    """With its lazy parts computed, so that the cache holds them and no rerun repeats them."""
    _ = internals(fit).ensemble, fit.warnings
    return fit
