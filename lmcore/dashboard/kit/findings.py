"""What is doubtful about a fit, each with a button that applies its remedy."""

from typing import Any, NamedTuple

import streamlit as st

from lmcore.dashboard.kit import controls, spec_controls
from lmcore.dashboard.kit.picker import Selection
from lmcore.dashboard.kit.text import prose
from lmcore.results.fit import Fit, internals
from lmcore.results.summary import interval_caveat
from lmcore.terms.spec import Spec

_IN_VIEW = 2  # more would push the chart off the first screen
_TOO_NARROW = (
    "With this method and length the intervals are known to be too narrow, above all for the "
    "mean and far forecasts."
)


class _Notice(NamedTuple):
    sentence: str
    label: str = ""  # of its button
    settings: dict[str, Any] | None = None  # that the button applies


def show(fit: Fit, asked: Spec, selection: Selection | None) -> None:
    """`asked` is the model in the controls. A saved fit has no selection, and gets no buttons."""
    too_narrow, notices = bool(interval_caveat(internals(fit))), _notices(fit, asked, selection)
    with st.container(key="findings"):
        if too_narrow:
            _offer_reml(selection is not None)
        for number, notice in enumerate(notices[:_IN_VIEW]):
            _show_notice(notice, number)
        if rest := notices[_IN_VIEW:]:
            label = f":orange[{len(rest)} more warning{'s' * (len(rest) > 1)}]"
            with st.popover(label, type="tertiary"):
                for number, notice in enumerate(rest, _IN_VIEW):
                    _show_notice(notice, number)


def _notices(fit: Fit, asked: Spec, selection: Selection | None) -> list[_Notice]:
    """Those with a remedy first."""
    mendable = {}
    if selection is not None:
        for finding in fit.findings:
            if (remedy := finding.remedy) and remedy.changes:
                mended = asked.updated(**remedy.changes)
                values = spec_controls.settings_of(mended, selection.source.series.index)
                mendable[finding.sentence] = _Notice(finding.sentence, remedy.label, values)
    others = [_Notice(sentence) for sentence in fit.warnings if sentence not in mendable]
    return [*mendable.values(), *others]


def _show_notice(notice: _Notice, number: int) -> None:
    if not notice.settings:
        st.warning(prose(notice.sentence), icon=":material/warning:")
        return
    words, button = st.columns([4, 1], vertical_alignment="center", gap="xsmall")
    words.warning(prose(notice.sentence), icon=":material/warning:")
    button.button(
        prose(notice.label),
        f"remedy {number}",
        on_click=controls.set_values,
        args=(notice.settings,),
        width="stretch",
    )


def _offer_reml(with_button: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        st.caption(_TOO_NARROW, width="content")
        if with_button:
            st.button(
                ":primary[Use reml]",
                "use reml",
                help="The restricted likelihood, whose intervals allow for estimation.",
                on_click=controls.set_values,
                args=({"method": "reml"},),
                type="tertiary",
            )
