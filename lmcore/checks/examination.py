"""The checks in order, each cause before its symptoms."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from lmcore.base.errors import InputError
from lmcore.checks.case import EXAMINED, Case
from lmcore.checks.correlation import check_correlation
from lmcore.checks.finding import Finding, Remedy
from lmcore.checks.outliers import check_outliers
from lmcore.checks.season import check_season
from lmcore.checks.skew import check_skew
from lmcore.checks.trend import check_trend
from lmcore.checks.variance import check_variance
from lmcore.forecasting.fitted import Fitted

Check = Callable[[Case], Finding | None]

# A new check is registered here, before any whose finding it could cause.
_CHECKS: tuple[Check, ...] = (check_season, check_skew, check_outliers, check_trend, check_variance)


def examine(fit: Fitted) -> list[Finding]:
    """Find the ways in which a model plainly does not fit its data.

    Parameters
    ----------
    fit : Fitted

    Returns
    -------
    list of Finding
        Causes first. A fault that goes once the earlier ones are mended is left out.
    """
    case = Case(fit)
    found: dict[Check, Finding] = {}
    for check in _CHECKS:
        finding = run_check(check, case)
        if finding is None or not _outlasts(check, finding, case, found.values()):
            continue
        # A season can pass for skew or outliers, but either can also fake a weak season.
        season = found.get(check_season) if check in (check_skew, check_outliers) else None
        if season and not _outlasts(check_season, season, case, [finding]):
            del found[check_season]
        found[check] = finding
    tails = found.get(check_outliers)
    if check_variance in found and tails and tails.remedy and "shocks" in tails.remedy.changes:
        del found[check_outliers]  # volatile shocks have heavy tails too
    findings = list(found.values())
    # Any of those faults leaves correlation, and would mislead the choice of lags.
    if not any(finding.remedy for finding in findings):
        findings += filter(None, [run_check(check_correlation, case)])
    return findings


def _outlasts(check: Check, finding: Finding, case: Case, causes: Iterable[Finding]) -> bool:
    """Whether the fault is still there once the others are mended."""
    remedies = [cause.remedy for cause in causes if cause.remedy is not None]
    if not remedies:
        return True
    changes = {name: value for remedy in remedies for name, value in remedy.changes.items()}
    try:
        again = run_check(check, case.latest(EXAMINED).after(Remedy("", changes)))
    except InputError:
        return False
    return again is not None and (again.remedy is None) == (finding.remedy is None)


def run_check(check: Check, case: Case) -> Finding | None:
    try:
        return check(case) if case.is_testable else None
    except InputError:  # the data are too few for the model that would mend it
        return None
