"""Adding a shift or an outlier by a click on the chart, and taking it out again."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import streamlit as st

from lmcore.dashboard.kit import controls, spec_controls
from lmcore.dashboard.kit.text import plain
from lmcore.plots.drawing.columns import column
from lmcore.results.fit import Fit, internals
from lmcore.terms.events import Outlier, Shift
from lmcore.terms.spec import Spec
from lmcore.terms.term import Term
from lmcore.timeline.labels import label_at

MENU = ("Add a shift here", "Mark an outlier here")
_IN_VIEW = 5


def add(fit: Fit, item: int, first: float, last: float) -> None:
    """`first` and `last` are the ends of the few pixels about the click, as the chart has them."""
    # A hand cannot pick one time among thousands, so the most surprising of those in reach is it.
    index, times = fit.transformed.index, column(fit.transformed.index)
    distances = np.where(fit.transformed.notna(), np.abs(times - (first + last) / 2), np.inf)
    in_reach = distances <= max((last - first) / 2, distances.min())
    place = int(np.where(in_reach, fit.residuals.abs().fillna(0), -1).argmax())
    event, frame = (Shift, Outlier)[item](label_at(index, place)), internals(fit).data.frame()
    for other in fit.spec.events:
        times = other.times(frame)
        if other.kind == event.kind and (times.argmax() == place if item == 0 else times[place]):
            return
    _set_terms(fit.spec, [*fit.spec.further_terms, event], fit.series.index)


def offer_removal(spec: Spec, index: pd.Index) -> None:
    """A button for each of the model's events, in a horizontal container."""

    def button(event: Shift | Outlier) -> None:
        st.button(
            plain(
                f"{event.kind.capitalize()} {event.at if isinstance(event, Shift) else event.when}"
            ),
            f"remove {event!r}",
            help=f"Take this {event.kind} out of the model.",
            on_click=_set_terms,
            args=(spec, [term for term in spec.further_terms if term != event], index),
            type="tertiary",
            icon=":material/cancel:",
        )

    for event in spec.events[:_IN_VIEW]:
        button(event)
    if rest := spec.events[_IN_VIEW:]:
        with st.popover(f"{len(rest)} more", type="tertiary"):
            for event in rest:
                button(event)


def _set_terms(spec: Spec, terms: Sequence[Term], index: pd.Index) -> None:
    controls.set_values(spec_controls.settings_of(spec.updated(terms=terms), index))
