"""The series with its predictions and forecast."""

from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit.stage import Stage
from lmcore.scenes.forecast import fan


def show(analysis: Analysis) -> None:
    selection, source = analysis.selection, analysis.selection.source
    about = selection.title, source.unit, selection.regressors, analysis.code, source.credit
    Stage().show(fan.scene, fan.Subject(analysis.fit, *about))
