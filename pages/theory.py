"""Move a model's parameters and gaps, and watch what follows from them."""

from lmcore.dashboard.kit import controls, layout
from lmcore.dashboard.kit.stage import Stage, view_of
from lmcore.dashboard.theory import PRESETS, show_theorem
from lmcore.scenes.theory import decay, impostors, prediction, truncation

VIEWS = {
    "prediction": ("Prediction", view_of(prediction.scene)),
    "correlation": ("Correlation and spectrum", view_of(decay.correlation)),
    "weights": ("Weights and the mean", view_of(decay.weights)),
    "impostors": ("Shifts, outliers and noise", view_of(impostors.scene)),
    "theorems": ("Four theorems", show_theorem),
    "truncation": ("Truncation", view_of(truncation.scene)),
}

layout.heading("Theory explorer", "Move a slider and see what memory and gaps do to prediction.")
controls.presets(PRESETS)
layout.show_views(VIEWS, Stage())
