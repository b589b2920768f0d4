"""The Theory explorer's presets, and the choice among its theorems."""

import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls
from lmcore.dashboard.kit.controls import Preset
from lmcore.dashboard.kit.stage import Stage
from lmcore.model import Arfima
from lmcore.scenes.theory import theorems
from lmcore.scenes.theory.setup import choose_setup
from lmcore.theory.theorems import without_jump

_THEOREM_4 = {"tab": "theorems", "theorem": 4}
PRESETS = {
    "figure_1": Preset("Figure 1 (Palma, del Pino)", _THEOREM_4 | {"figure_1": True}),
    "no_jump": Preset("One gap, no jump", _THEOREM_4 | {"d": 0.3, "phi": 0.2, "theta": -0.5}),
    "rates": Preset("Rates of loss and recovery", {"tab": "theorems", "theorem": 2}),
    "overconfident": Preset("An overconfident filter", {"m": 5}),
    "short": Preset("Short memory: d = 0", {"d": 0.0, "phi": 0.7}),
    "weekends": Preset("Weekends missing", {"gaps": "periodic", "n": 60}),
    "hyperbolic": Preset("Slow against fast decay", {"tab": "correlation"}),
    "shift": Preset("A shift passes for memory", {"tab": "impostors"}),
    "hidden": Preset(
        "Outliers hide memory", {"tab": "impostors", "d": 0.4, "shift": 0.0, "outliers": 12.0}
    ),
    "franc": Preset(
        "Franc (Palma, Chan)",
        {"tab": "truncation", "d": 0.14, "phi": -0.5, "theta": 0.69},
    ),
}
_THEOREMS = {
    1: ("1. Growth and bound", theorems.growth),
    2: ("2. Rates", theorems.rates),
    3: ("3. Start-up", theorems.start_up),
    4: ("4. One missing value", theorems.single_value),
}


def show_theorem(stage: Stage) -> None:
    explanation = "From Palma and del Pino (1999). Except in 3, the whole past is taken as known."
    names = {number: name for number, (name, _) in _THEOREMS.items()}
    number = controls.choice("theorem", "Theorem", names, help=explanation, style="buttons")
    scene = _THEOREMS[number][1]
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if scene is theorems.single_value:
            explanation = "Fractional noise with d = 0.10, 0.40 and 0.49, in place of your model."
            if controls.toggle("figure_1", "The paper's Figure 1", help=explanation):
                scene = theorems.figure_1
            _offer_no_jump(choose_setup(stage.ask).model)
    stage.show(scene)


def _offer_no_jump(model: Arfima) -> None:
    try:
        theta = round(without_jump(model).ma[0], 2)
    except InputError as reason:
        st.caption(str(reason))
        return
    st.button(
        f"Remove the jump: set θ = {theta:.2f}",
        key="no jump",
        on_click=controls.set_values,
        args=({"theta": theta, "figure_1": False},),
    )
