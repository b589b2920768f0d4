"""A shift, outliers or noise, and what each does to the correlations and to every estimate of d."""

from dataclasses import replace
from functools import lru_cache

import pandas as pd

from lmcore import memory
from lmcore.estimation.estimators import METHODS
from lmcore.estimation.sample import sample_acf
from lmcore.model import Arfima
from lmcore.plots.figures import disturbance as figures
from lmcore.scenes.kit import model_controls
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import Chart, Code, Parts, Row, Table, Text, chart_code
from lmcore.studies import ESTIMATORS, Design, estimates_of_d
from lmcore.theory import Disturbance, expected_acf

_OF_D = ("informed", *(name for name in (*METHODS, *memory.METHODS) if name in ESTIMATORS))
_LAGS = 50
_VAGUE = 0.5  # an interval this wide holds every stationary long memory
_SAME_DRAW = "Fractional noise, from a draw that stays the same while the sliders move."


def choose_disturbance(ask: Controls, shift: float = 0.0) -> Disturbance:
    def size(key: str, label: str, most: float, default: float, step: float, what: str) -> float:
        explanation = f"{what}, in standard deviations of the shocks."
        return ask.slider(key, label, 0.0, most, default, step, help=explanation, format="%.1f σ")

    return Disturbance(
        size("shift", "Shift", 5.0, shift, 0.1, "How far the level steps up, halfway through"),
        size("outliers", "Outliers", 20.0, 0.0, 0.5, "The size of four freak values"),
        size(
            "noise", "Noise", 3.0, 0.0, 0.1, "The size of white noise that is added to each value"
        ),
    )


def scene(ask: Controls) -> Parts:
    added = choose_disturbance(ask, shift=1.5)
    model, path = Arfima(model_controls.d_slider(ask, 0.0)), ask.under("Sample path")
    explanation = "Time points. A longer series narrows the intervals, but removes no bias."
    n = path.choice(
        "length", "Length", (100, 200, 400, 1000), 400, help=explanation, style="slider"
    )
    seed = path.number("seed", "Seed", 0, 10**6, 7, help="Another number gives another draw.")
    design = Design(model, n, _OF_D, disturbance=added)
    clean = replace(design, disturbance=None)
    found = ask.compute("Estimating d…", estimates_of_d, design, seed)
    before, y = _undisturbed(clean, seed), design.sample(seed)

    yield Text(_sentence(found, model.d, added))
    expected = expected_acf(model, n, _LAGS), expected_acf(model, n, _LAGS, added)
    sample = pd.Series(sample_acf(y, _LAGS)[1:], expected[0].index)
    figure = figures.estimates(before, found, model.d)
    caption = "A shift passes for memory. Outliers and noise hide it: raise d to 0.4, and try each."
    estimates = Chart(figure, "Every estimator of d", caption)
    caption = (
        f"Expected at lag 1: {expected[1][1]:z.2f}, against {expected[0][1]:z.2f} undisturbed. At "
        f"lag {_LAGS}: {expected[1][_LAGS]:z.2f}, against {expected[0][_LAGS]:z.2f}. A shift lifts "
        "every lag, and fades in a straight line. Outliers and noise shrink all lags alike."
    )
    correlations = Chart(figures.correlations(*expected, sample), "Correlations", caption)
    yield Chart(figures.paths(clean.sample(seed), y), "The series", "", result=_SAME_DRAW)
    yield Row([estimates, correlations])

    table = found.assign(undisturbed=before["d"]).rename(index=dict(ESTIMATORS))
    yield Table(table, "estimates-of-d", "%.3f", folded="The numbers")
    yield Code(
        f"model, added = lmcore.Arfima({model.d}), lmcore.theory.{added!r}",
        f"design = lmcore.studies.Design(model, {n}, {list(_OF_D)}, disturbance=added)",
        f"print(lmcore.studies.estimates_of_d(design, seed={seed}))",
        f"print(lmcore.auto_fit(design.sample({seed})).verdict())  # which is told nothing",
        chart_code(f"curves(lmcore.theory.expected_acf(model, {n}, {_LAGS}, added))"),
    )


@lru_cache(maxsize=128)
def _undisturbed(design: Design, seed: int) -> pd.DataFrame:
    """The same at every position of the three sliders, and so half the work of a frame."""
    return estimates_of_d(design, seed)


def _sentence(found: pd.DataFrame, true_d: float, added: Disturbance) -> str:
    def said(name: str) -> str:
        d, lower, upper, error = found.loc[name]
        return "nothing" if error else f"**{d:z.2f}** ({lower:z.2f} to {upper:z.2f})"

    sentence = f"The true d is **{true_d:z.2f}**. Exact maximum likelihood finds {said('exact')}"
    parts = {"the shift": added.shift, "the outliers": added.outliers, "the noise": added.noise}
    if named := " and ".join(name for name, size in parts.items() if size):
        sentence += f"; with {named} in the model, it finds {said('informed')}."
        is_vague = found.loc["informed", "upper"] - found.loc["informed", "lower"] > _VAGUE
        return sentence + " Only a longer series could tell signal from noise." * bool(
            is_vague and added.noise
        )
    return f"{sentence}. Add a shift, outliers or noise."
