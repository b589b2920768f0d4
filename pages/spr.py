"""A regression whose coefficient has long memory."""

from collections.abc import Callable

from lmcore.dashboard.kit import controls, layout
from lmcore.dashboard.kit.stage import Stage, view_of
from lmcore.dashboard.spr import constancy, methods, study
from lmcore.dashboard.spr.presets import PRESETS
from lmcore.dashboard.spr.sources import choose_source
from lmcore.scenes.spr import forecast, overview, residuals
from lmcore.scenes.spr.analysis import Analysis, choose_analysis, verdict
from lmcore.scenes.spr.sources import Source


def on_release(show: Callable[[Analysis], None]) -> Callable[..., None]:
    """A tab of many refits, in which only the verdict follows a drag."""

    def view(stage: Stage, source: Source | None) -> None:
        stage.show(verdict, source)
        show(choose_analysis(stage.ask, source))

    return view


VIEWS = {
    "overview": ("Overview", view_of(overview.scene)),
    "methods": ("Estimates and methods", on_release(methods.show)),
    "residuals": ("Residuals", view_of(residuals.scene)),
    "constant": ("Is β constant?", on_release(constancy.show)),
    "forecast": ("Forecast", view_of(forecast.scene)),
    "study": ("Study", on_release(study.show)),
}

layout.heading("SPR regression", "Stochastic parameters: let the effect of z on y drift.")
controls.presets(PRESETS)
source = choose_source()
layout.show_views(VIEWS, Stage(), source)
