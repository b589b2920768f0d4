"""The lab's controls and presets, and the study that they describe."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from lmcore import studies
from lmcore.dashboard.kit import ar_controls, controls, gap_controls, model_controls, work
from lmcore.dashboard.kit.controls import Preset
from lmcore.dashboard.kit.widgets import in_place
from lmcore.gaps.patterns import Existing
from lmcore.memory import METHODS as MODEL_FREE
from lmcore.model import Arfima
from lmcore.scenes.theory.impostors import choose_disturbance
from lmcore.studies import Design, Study

_LENGTHS = (50, 100, 200, 284, 500, 1000, 2000, 5000, 10_000)
_REPLICATIONS = (20, 50, 100, 150, 200, 500, 1000, 2000)
_INNOVATIONS = {0: "Gaussian"} | {df: f"Student t, {df} degrees of freedom" for df in (10, 5, 3)}
_OPENING = ("exact", "ar", "sparse_ar", "local_whittle", "rs")
_FOOLED: dict[str, Any] = {
    "estimators": ["informed", "exact", "whittle", "local_whittle", "gph", "rs"]
}
_LIVE_MILLISECONDS = 3_000
_FEWEST_IN_PREVIEW = 10


def _preset(name: str, preset: studies.Preset) -> Preset:
    """The first row of the table. The whole of it is a tab away."""
    design = next(iter(preset.designs.values()))
    model = design.model
    settings = {
        "d": model.d,
        **dict(zip(("phi", "phi2", "phi3"), (*model.ar, 0.0, 0.0, 0.0), strict=False)),
        "theta": model.ma[0] if model.ma else 0.0,
        "n": design.n,
        "estimators": list(design.estimators),
        "known_d": design.known_d,
        "replications": preset.replications,
        "table": name,
    }
    if name == "arma_coverage":
        settings |= {"tab": "intervals", "of": "ma1"}
    return Preset(preset.title, settings)


PRESETS = {name: _preset(name, preset) for name, preset in studies.PRESETS.items()} | {
    "reml": Preset(
        "Intervals: exact ML against reml",
        {"tab": "intervals", "d": 0.4, "phi": 0.5, "n": 100, "estimators": ["exact", "reml"]},
    ),
    "shift": Preset("A shift passes for memory", _FOOLED | {"d": 0.0, "shift": 1.5}),
    "outliers": Preset("Outliers hide memory", _FOOLED | {"d": 0.4, "outliers": 12.0}),
    "noise": Preset("Noise hides memory", _FOOLED | {"d": 0.4, "noise": 1.5, "n": 1000}),
    "yen": Preset("Sun: forecasting the weekly yen", {"tab": "yen"}),
    "innovations": Preset(
        "Lecture: innovations estimates against m",
        {"tab": "innovations", "d": 0.0, "phi": 0.5, "theta": 0.3, "n": 500},
    ),
}


@dataclass(frozen=True)
class Setup:
    design: Design
    replications: int
    seed: int

    def code(self, study: Study) -> str:
        design = self.design
        options = f", df={design.df}" if design.df else ""
        options += f", gaps={gap_controls.code(design.gaps)}" if design.gaps else ""
        options += ", known_d=True" if design.known_d else ""
        options += ar_controls.argument("ar_options", design.ar_options)
        options += f", disturbance=lmcore.theory.{design.disturbance!r}" * bool(design.disturbance)
        arguments = f"model, {design.n}, {list(design.estimators)}{options}"
        return (
            f"{model_code(design.model)}\ndesign = lmcore.studies.Design({arguments})\n"
            f"study = lmcore.studies.run_study(design, {study.replications}, seed={self.seed})"
        )


def choose_setup() -> Setup:
    with st.sidebar:
        leading, n = choose_model(), choose_length()
        estimators = controls.choices(
            "estimators",
            "Estimators",
            studies.ESTIMATORS,
            _OPENING,
            help="All see the same samples, and know which of φ and θ are not zero. *Informed ML* "
            "is also told of any shift, outliers and noise, and the automatic model of nothing.",
        )
        replications = choose_replications("replications", 100)
        with st.expander("Shift, outliers and noise", expanded="informed" in estimators):
            disturbance = in_place(choose_disturbance)()
        with st.expander("Innovations and gaps"):
            explanation = "The fewer the degrees of freedom, the heavier the tails."
            df = controls.choice("df", "Innovations", _INNOVATIONS, help=explanation)
            gaps = gap_controls.choose_gaps(n, seeded=False)
        with st.expander("Long and sparse AR"):
            options = ar_controls.choose_ar_options()
        with st.expander("More"):
            later, seed = choose_later_phis(), choose_seed()
            explanation = "The ARFIMA fits hold d at its true value: at 0, plain ARMA."
            known_d = controls.toggle("known_d", "d is known", help=explanation)
    design = Design(
        true_model(*leading, later),
        n,
        estimators,
        df=df or None,
        gaps=None if isinstance(gaps, Existing) else gaps,
        known_d=known_d,
        ar_options=options,
        disturbance=disturbance or None,
    )
    return Setup(design, replications, seed)


def choose_model() -> tuple[float, float, float]:
    return (
        model_controls.d_slider(0.3),
        model_controls.phi_slider(0.0),
        model_controls.theta_slider(0.0),
    )


def choose_later_phis() -> list[float]:
    explanation = "The weight of the value that many steps back."
    return [
        controls.slider(f"phi{lag}", f"φ{lag}", -0.99, 0.99, 0.0, 0.01, help=explanation)
        for lag in (2, 3)
    ]


def true_model(d: float, phi: float, theta: float, later: list[float]) -> Arfima:
    """A coefficient left at 0 is not part of the model."""
    return Arfima(d, np.trim_zeros(np.array([phi, *later]), "b"), [theta] if theta else [])


def model_code(model: Arfima) -> str:
    return f"model = lmcore.Arfima(d={model.d}, ar={list(model.ar)}, ma={list(model.ma)})"


def choose_length() -> int:
    explanation = "Time points in each sample."
    return controls.choice("n", "Length n", _LENGTHS, 200, help=explanation, style="slider")


def choose_seed() -> int:
    return controls.number("seed", "Seed", 0, 10**6, 1, help="Another number gives other samples.")


def choose_replications(key: str, default: int) -> int:
    explanation = "How many samples. A long study waits for its button, and can be stopped."
    return controls.choice(
        key, "Replications", _REPLICATIONS, default, help=explanation, style="slider"
    )


def run(setup: Setup) -> Study | None:
    """The whole study if it is small or was asked for; else its first replications, if any."""
    design, total, seed = setup.design, setup.replications, setup.seed
    affordable = int(_LIVE_MILLISECONDS / _rough_milliseconds(design)) // 10 * 10
    with st.container(horizontal=True, vertical_alignment="center"):
        label, live = f"Run all {total:,} replications", total <= affordable
        study = work.study(label, studies.run_study, design, total, seed=seed, live=live)
        if study is None and affordable >= _FEWEST_IN_PREVIEW:
            st.caption(f"A preview from the first {affordable}.")
            study = work.compute("Simulating…", studies.run_study, design, affordable, seed=seed)
        elif study is None:
            st.caption("This study is too long to start by itself.")
    return study


def _rough_milliseconds(design: Design) -> float:
    """For one replication. A formula and not a clock, so that a link always opens the same view."""
    terms = len(design.model.ar) + len(design.model.ma)
    search = 6 + terms * (6 if design.known_d else 25)
    quick = {*MODEL_FREE, "yule_walker", "innovations"} - {"exact_local_whittle"}
    costs = dict.fromkeys(quick, 2) | {"reml": 3 * search}  # its intervals refit along d
    costs |= {"auto": 300, "informed": 2 * search}
    fits = sum(costs.get(name, search) for name in design.estimators)
    slower = design.gaps is not None or design.ar_options is not None
    return fits * max(1, design.n / 1000) * (1 + slower)
