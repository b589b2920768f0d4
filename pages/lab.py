"""Try the estimators on samples from a known model."""

from lmcore.dashboard.kit import controls, layout
from lmcore.dashboard.kit.stage import Stage
from lmcore.dashboard.lab import innovations, published, results, yen
from lmcore.dashboard.lab.setup import PRESETS
from lmcore.scenes.theory import impostors

VIEWS = {
    "accuracy": ("Accuracy", results.show_distributions),
    "intervals": ("Intervals", results.show_intervals),
    "impostors": ("Shifts, outliers and noise", lambda: Stage().show(impostors.scene)),
    "published": ("Published tables", published.show),
    "innovations": ("Innovations against m", innovations.show),
    "yen": ("Forecasting the yen", yen.show),
}

layout.heading("Estimator lab", "Choose the truth, draw many samples, and see who finds it.")
controls.presets(PRESETS)
layout.show_views(VIEWS)
