"""Where y, z and the known inputs come from: a simulation, the shipped example or an upload."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import streamlit as st

from lmcore.base.errors import InputError
from lmcore.dashboard.kit import controls, gap_controls, model_controls, picker
from lmcore.dashboard.kit.text import plain
from lmcore.dashboard.kit.upload import columns_held, uploaded_table
from lmcore.gaps.patterns import Existing
from lmcore.spr.covariates import COVARIATE_MODELS, covariate
from lmcore.spr.model import Spr
from lmcore.spr.study import THESIS_MODEL
from lmcore.timeline.series import time_label

_ORIGINS = {"simulate": "Simulate", "tbill": "T-bill", "upload": "Upload"}
_LENGTHS = (50, 100, 200, 300, 500, 1000, 2000, 5000, 10_000)


@dataclass(frozen=True, eq=False)
class Simulation:
    model: Spr
    covariate: int
    seed: int
    beta: pd.Series


@dataclass(frozen=True, eq=False)
class Source:
    y: pd.Series
    z: pd.Series
    exog: pd.DataFrame | None
    y_name: str  # plain text, for axes
    z_name: str
    code: str  # defines `y`, `z` and `exog`
    truth: Simulation | None = None


def choose_source() -> Source:
    with st.sidebar:
        origin = controls.choice(
            "data",
            "Data",
            _ORIGINS,
            "upload" if picker.is_upload_chosen() and columns_held() > 1 else "simulate",
            help="Draw from the model, regress the US Treasury-bill rate on inflation, or take y "
            "and z from the columns of your own file.",
            style="buttons",
        )
    return {"simulate": _simulation, "tbill": _tbill, "upload": _upload}[origin]()


def choose_covariate() -> int:
    return controls.choice(
        "covariate",
        "Covariate z",
        {model: f"{model}. {name}" for model, name in COVARIATE_MODELS.items()},
        3,
        help="The five models of Ocker's Table 6.1. z is divided by its standard deviation.",
    )


def model_code(model: Spr) -> str:
    changed = {name: value for name, value in vars(model).items() if value != getattr(Spr, name)}
    listed = {name: list(x) if isinstance(x, tuple) else x for name, x in changed.items()}
    return f"lmcore.spr.Spr({', '.join(f'{name}={value}' for name, value in listed.items())})"


def _simulation() -> Source:
    with st.sidebar, controls.following():
        model = _choose_memory_and_noise()
        kind = choose_covariate()
        with controls.following(False):  # another length is another draw, on other axes
            n = controls.choice("n", "Length n", _LENGTHS, 300, help="Time points.", style="slider")
        with st.expander("Gaps, and more about β"):
            gaps = gap_controls.choose_gaps(n)
            model = _choose_level_and_short_memory(model)
            explanation = "Another number gives another draw from the same model."
            seed = controls.number("seed", "Seed", 0, 10**6, 1, help=explanation)

    exog = pd.DataFrame({"time": np.arange(1, n + 1)})
    data = model.simulate(covariate(kind, n, seed=seed), exog, seed=seed)
    code = [
        "import pandas as pd\n",
        f"model = {model_code(model)}",
        f"z = lmcore.spr.covariate({kind}, {n}, seed={seed})",
        f'exog = pd.DataFrame({{"time": range(1, {n + 1})}})',
        f'y = model.simulate(z, exog, seed={seed})["y"]',
    ]
    if not isinstance(gaps, Existing):
        code.append(f"y = {gap_controls.code(gaps)}.apply(y)")
    truth = Simulation(model, kind, seed, data["beta"])
    return Source(gaps.apply(data["y"]), data["z"], exog, "y", "z", "\n".join(code), truth)


def _choose_memory_and_noise() -> Spr:
    d = model_controls.d_slider(THESIS_MODEL.d)
    sigma_omega = controls.slider(
        "sigma_omega",
        "Shocks to β",
        0.0,
        3.0,
        THESIS_MODEL.sigma_omega,
        0.05,
        help="The standard deviation of ω: how far the coefficient moves. At 0 it is constant: an "
        "ordinary regression.",
    )
    sigma_eps = controls.slider(
        "sigma_eps",
        "Noise in y",
        0.05,
        5.0,
        THESIS_MODEL.sigma_eps,
        0.05,
        help="The standard deviation of ε, the regression's own error. The larger it is, the less "
        "y reveals about β.",
    )
    return replace(THESIS_MODEL, d=d, sigma_eps=sigma_eps, sigma_omega=sigma_omega)


def _choose_level_and_short_memory(model: Spr) -> Spr:
    explanation = "The level about which the coefficient moves. The thesis holds it at 0."
    level = controls.slider("beta_mean", "Mean of β", -5.0, 5.0, 0.0, 0.1, help=explanation)
    phi, theta = model_controls.phi_slider(0.0), model_controls.theta_slider(0.0)
    return replace(model, beta_mean=level, ar=[phi] if phi else [], ma=[theta] if theta else [])


def _tbill() -> Source:
    z = picker.load_example("us_inflation")
    y = picker.load_example("tbill").reindex(z.index)
    st.sidebar.caption(
        f"The 3-month Treasury-bill rate (y) on the same month's US inflation (z), "
        f"{z.index[0].year} to {z.index[-1].year}. Federal Reserve Board; Bureau of Labor "
        "Statistics."
    )
    code = (
        'z = lmcore.datasets.load("us_inflation")\n'
        'y = lmcore.datasets.load("tbill").reindex(z.index)\n'
        "exog = None"
    )
    return Source(y, z, None, "T-bill rate, %", "Inflation, %", code)


def _upload() -> Source:
    upload = uploaded_table()
    table, columns = upload.frame, list(upload.frame.columns)
    if len(columns) < 2:
        raise InputError(
            f"A regression needs two columns of numbers, y and z, and {upload.name} has one."
        )
    with st.sidebar:
        explanation = "The column to be explained."
        y = controls.choice("y", "Response y", columns, upload.default_column, help=explanation)
        columns.remove(y)
        z = controls.choice("z", "Covariate z", columns, help="The column whose effect may drift.")
        columns.remove(z)
        explanation = "Further columns, each with a constant coefficient. They must have no gaps."
        inputs = controls.choices("inputs", "Known inputs", columns, help=explanation)
    code = [upload.code]
    both = np.flatnonzero(table[y].notna() & table[z].notna())
    if len(both) and both[-1] + 1 - both[0] < len(table):
        table = table.iloc[both[0] : both[-1] + 1]
        code.append(f"table = table.iloc[{both[0]}:{both[-1] + 1}]")
        first, last = (plain(time_label(table.index[end])) for end in (0, -1))
        st.sidebar.caption(f"y and z overlap from {first} to {last}, which is the part used.")
    exog_code = f"table[{inputs!r}]" if inputs else None
    code.append(f"y, z, exog = table[{y!r}], table[{z!r}], {exog_code}")
    return Source(table[y], table[z], table[inputs] if inputs else None, y, z, "\n".join(code))
