"""How often `auto_fit` finds recurring days or a year on short daily series, rightly or not."""

from collections.abc import Callable

import numpy as np
import pandas as pd

import lmcore
from benchmarks.measuring import print_table

SAMPLES, LENGTH, AHEAD = 20, 760, 180
SHORT = 570  # days: just over one and a half years
DAYS = pd.date_range("2019", periods=LENGTH)

Draw = Callable[[np.random.Generator], np.ndarray]

WITHOUT_DAYS: dict[str, Draw] = {
    "d = 0.4": lambda rng: lmcore.Arfima(0.4).simulate(LENGTH, rng),
    "a random walk with t(3) steps": lambda rng: rng.standard_t(3, LENGTH).cumsum(),
    "2% outliers of +8": lambda rng: rng.normal(size=LENGTH) + 8 * (rng.random(LENGTH) < 0.02),
    "intermittent demand": lambda rng: (rng.random(LENGTH) < 0.15) * rng.poisson(6, LENGTH),
}


def print_false_days() -> None:
    rows = []
    for name, draw in WITHOUT_DAYS.items():
        series = (pd.Series(draw(np.random.default_rng(seed)), DAYS) for seed in range(SAMPLES))
        fits = (lmcore.auto_fit(y, season=[7], p=0, q=0) for y in series)
        rows.append((name, SAMPLES, sum("days[" in fit.spec.label() for fit in fits)))
    print_table(["series", "samples", "recurring days found"], rows)


def print_short_years() -> None:
    rows, held = [], {"p": 0, "q": 0, "events": False, "shocks": "normal", "noise": False}
    wave = np.sin(2 * np.pi * DAYS.day_of_year.to_numpy() / 365.25)
    for d, amplitude in ((0.4, 0), (1.0, 0), (0.4, 3)):
        found, errors = 0, np.zeros(2)
        for seed in range(SAMPLES):
            y = pd.Series(lmcore.Arfima(d).simulate(LENGTH, seed) + amplitude * wave, DAYS)
            fits = [lmcore.auto_fit(y[:SHORT], season=season, **held) for season in (None, [7])]
            found += any(season.period > 7 for season in fits[0].spec.seasons)
            errors += [(fit.forecast(AHEAD)["mean"] - y).abs().mean() for fit in fits]
        rows.append((d, amplitude, SAMPLES, found, f"{errors[0] / errors[1]:.2f}"))
    print_table(["d", "amplitude", "samples", "year found", "MAE over that without"], rows)


if __name__ == "__main__":
    print_false_days()
    print_short_years()
