"""The series with its predictions and forecast."""

from functools import partial

from lmcore.dashboard.fit import marking
from lmcore.dashboard.fit.analysis import Analysis
from lmcore.dashboard.kit.stage import Stage
from lmcore.scenes.forecast import fan


def show(analysis: Analysis) -> None:
    selection, source = analysis.selection, analysis.selection.source
    about = selection.title, source.unit, selection.regressors, analysis.code, source.credit
    subject = fan.Subject(analysis.fit, *about, menu=() if analysis.is_saved else marking.MENU)
    Stage(on_pick=partial(marking.add, analysis.fit)).show(fan.scene, subject)
