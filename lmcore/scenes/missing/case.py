"""The series that gaps are made in, and the fit through them that every scene shares."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, replace

import pandas as pd

from lmcore.gaps.patterns import Pattern, Repeats, gap_table
from lmcore.plots import palette
from lmcore.plots.drawing import Axis
from lmcore.plots.drawing.columns import MOST_POINTS
from lmcore.plots.figures import gaps as figures
from lmcore.results.fit import Fit, fit_spec
from lmcore.scenes.kit import fit_text, gap_controls
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.parts import Chart, Lead, Notice, Part
from lmcore.scenes.kit.text import plain
from lmcore.terms.spec import Spec

_KINDS = (*gap_controls.SIMULATED, "brush", "repeats")
EVERY_ROW = slice(0, None)


@dataclass(frozen=True, eq=False)
class Data:
    """A series and its model, before any gaps are added."""

    series: pd.Series
    spec: Spec
    title: str  # plain text, as is the unit
    unit: str
    exog: pd.DataFrame | None = None
    code: str = ""  # defines `y`, any `exog`, and as `fit` any automatic fit
    automatic: Fit | None = None  # the fit that chose the model, if the visitor did not
    true_d: float | None = None
    name: str = ""  # of an example that is whole and unchanged

    def for_gaps(self) -> Data:
        """What gaps are made in: the data or, under a differencing transform, the changes."""
        transform, exog = self.spec.transform, self.exog
        if not transform.differenced:
            return self
        code = f"{self.code}\noriginal, y = y, lmcore.transform(y, {transform.kind!r})"
        if exog is not None:
            exog, code = exog.iloc[1:], f"{code}\nexog = exog.iloc[1:]"
        series, spec = transform.apply(self.series), self.spec.updated(transform=None, bounds=None)
        unit = fit_text.scale_unit(transform, self.unit)
        return replace(self, series=series, spec=spec, unit=unit, exog=exog, code=code)


@dataclass(frozen=True, eq=False)
class Case:
    data: Data
    subject: Data  # `data.for_gaps()`
    gaps: Pattern
    series: pd.Series  # with the gaps punched
    fit: Fit

    @property
    def asked(self) -> Spec:
        return self.data.spec

    @property
    def unit(self) -> str:
        return self.subject.unit

    @property
    def scale_unit(self) -> str:
        """Of the values that the model describes."""
        return fit_text.scale_unit(self.asked.transform, self.data.unit)

    @property
    def complete(self) -> pd.Series | None:
        """The series before the pattern took values out; None if it took none."""
        before = self.subject.series
        return before if before.count() > self.series.count() else None

    @property
    def truth(self) -> pd.Series | None:
        """As `complete`, but a repeated value is not the truth about its year."""
        return None if isinstance(self.gaps, Repeats) else self.complete

    @property
    def complete_label(self) -> str:
        if isinstance(self.gaps, Repeats):
            return "Repeats kept"
        return "Before the added gaps" if self.subject.series.hasnans else "Complete data"

    @property
    def complete_colour(self) -> str:
        return palette.SHORT_MEMORY if self.truth is None else palette.TRUTH

    @property
    def code(self) -> str:
        """Defines `y`, `gappy` and `fit`."""
        code = f"{self.subject.code}\ngappy = {gap_controls.code(self.gaps)}.apply(y)"
        if self.fit is self.data.automatic:
            return code
        return f"{code}\nfit = {fit_text.fit_call(self.subject.spec, 'gappy', self.subject.exog)}"


def open_case(ask: Controls, data: Data) -> Generator[Part, None, Case]:
    """How every scene begins: `case = yield from open_case(ask, data)`."""
    subject = data.for_gaps()
    gaps, series = _choose_gaps(ask, subject)
    if gap_controls.is_brushing(ask):  # before the fit: a gap that defeats it can be dragged again
        yield _brush(subject, series)
    case = Case(data, subject, gaps, series, _fit(ask, subject, series))
    yield Lead(_describe(case))
    return case


def choose_case(ask: Controls, data: Data) -> Case:
    subject = data.for_gaps()
    gaps, series = _choose_gaps(ask, subject)
    return Case(data, subject, gaps, series, _fit(ask, subject, series))


def estimate(spec: Spec, y: pd.Series, exog: pd.DataFrame | None) -> Fit:
    """With what its intervals need, so that a cache holds that too, but without its checks."""
    fit = fit_spec(spec, y, exog)
    fit.verdict()
    return fit


def nothing_missing(consequence: str) -> Notice:
    return Notice(f"Nothing is missing, so {consequence}. Choose *Gaps* to add some.")


def _choose_gaps(ask: Controls, subject: Data) -> tuple[Pattern, pd.Series]:
    default = "none" if subject.series.hasnans else "bursts"
    gaps = gap_controls.choose_gaps(ask, subject.series.index, default, kinds=_KINDS)
    return gaps, gaps.apply(subject.series)


def _fit(ask: Controls, subject: Data, series: pd.Series) -> Fit:
    if subject.automatic is not None and series.equals(subject.automatic.series):
        return subject.automatic
    return ask.compute("Fitting…", estimate, subject.spec, series, subject.exog)


def _describe(case: Case) -> str:
    runs, n = gap_table(case.series)["length"], len(case.series)
    verdict = fit_text.qualified(case.asked.transform, case.fit.verdict())
    if runs.empty:
        return f"Nothing is missing: add gaps in the sidebar. **{verdict}**"
    size = "one value" if runs.max() == 1 else f"up to {runs.max():,}"
    spread = "one gap" if len(runs) == 1 else f"{len(runs):,} gaps of {size}"
    share = f"{runs.sum() / n:.0%}" if runs.sum() / n >= 0.005 else "under 1%"
    return f"{runs.sum():,} of {n:,} values missing ({share}), in {spread}. **{verdict}**"


def detail_hint(shown: pd.Series) -> str:
    """For a chart that has too many points to draw them all."""
    return "Narrow *Show only* to see every value." if len(shown) > MOST_POINTS else ""


def value_axis(case: Case, rows: slice) -> Axis:
    return figures.value_axis(case.subject.series.iloc[rows], case.unit)


def _brush(subject: Data, series: pd.Series) -> Chart:
    figure = figures.overview(subject.series, series, subject.unit)
    hint = "The range appears in the sidebar, where you can add more."
    title = f"{plain(subject.title)}: drag to choose the gap"
    return Chart(figure, title, "", hint=hint, brush=gap_controls.brush(series.index))
