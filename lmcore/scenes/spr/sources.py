"""y, z and the known inputs, and the controls that simulate them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from lmcore.gaps.patterns import Existing
from lmcore.scenes.kit import gap_controls, model_controls
from lmcore.scenes.kit.controls import Controls
from lmcore.spr.covariates import COVARIATE_MODELS, covariate
from lmcore.spr.model import Spr
from lmcore.spr.study import THESIS_MODEL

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


def choose_covariate(ask: Controls) -> int:
    return ask.choice(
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


def simulation(ask: Controls) -> Source:
    model = _choose_memory_and_noise(ask)
    kind = choose_covariate(ask)
    # It waits for the release: another length is another draw, on other axes.
    n = ask.choice(
        "n", "Length n", _LENGTHS, 300, help="Time points.", style="slider", follow=False
    )
    more = ask.under("Gaps, and more about β")
    gaps = gap_controls.choose_gaps(more, n)
    model = _choose_level_and_short_memory(more, model)
    explanation = "Another number gives another draw from the same model."
    seed = more.number("seed", "Seed", 0, 10**6, 1, help=explanation)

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


def _choose_memory_and_noise(ask: Controls) -> Spr:
    d = model_controls.d_slider(ask, THESIS_MODEL.d)
    sigma_omega = ask.slider(
        "sigma_omega",
        "Shocks to β",
        0.0,
        3.0,
        THESIS_MODEL.sigma_omega,
        0.05,
        help="The standard deviation of ω: how far the coefficient moves. At 0 it is constant: an "
        "ordinary regression.",
    )
    sigma_eps = ask.slider(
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


def _choose_level_and_short_memory(ask: Controls, model: Spr) -> Spr:
    explanation = "The level about which the coefficient moves. The thesis holds it at 0."
    level = ask.slider("beta_mean", "Mean of β", -5.0, 5.0, 0.0, 0.1, help=explanation)
    phi, theta = model_controls.phi_slider(ask, 0.0), model_controls.theta_slider(ask, 0.0)
    return replace(model, beta_mean=level, ar=[phi] if phi else [], ma=[theta] if theta else [])
