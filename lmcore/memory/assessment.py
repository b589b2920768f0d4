"""Every estimator and test on one series, and what they say together."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.html_tables import result_html
from lmcore.base.progress import shows_progress
from lmcore.memory import band, blocks
from lmcore.memory.dissent import dissent
from lmcore.memory.gapless import gapless_values
from lmcore.memory.lo import LoTest, lo_test
from lmcore.memory.methods import METHODS, SPECTRAL_METHODS, estimate_d
from lmcore.memory.misfit import season_and_trend
from lmcore.memory.qu import QuTest, qu_test
from lmcore.memory.result import MemoryEstimate
from lmcore.timeline.series import SeriesLike, as_series


class _Verdict:
    """A field that holds a sentence, and adds where `auto_fit` differs when it is first read."""

    def __get__(self, found: Assessment | None, owner: type) -> str:
        if found is None:
            raise AttributeError("verdict")  # so that the field has no default
        return f"{vars(found)['_sentence']} {found._dissent}".rstrip()

    def __set__(self, found: Assessment, sentence: str) -> None:
        vars(found)["_sentence"] = sentence


@dataclass(frozen=True, eq=False)
class Assessment:
    """What `assess` returns.

    Attributes
    ----------
    finding : str
        The gist: "none", "antipersistent", "nonstationary", "doubtful", "unclear" or "long".
    verdict : str
        The same as a sentence, with its figures. Where `lmcore.auto_fit`, which runs when this is
        first read, concludes otherwise, it says so and why.
    estimates : dict of MemoryEstimate
        By method.
    lo : LoTest
    qu : QuTest
    warnings : tuple of str
        On gaps, and on any season or trend.
    """

    finding: str
    verdict: _Verdict = _Verdict()
    estimates: dict[str, MemoryEstimate] = field(repr=False)  # type: ignore[misc]
    lo: LoTest = field(repr=False)  # type: ignore[misc]
    qu: QuTest = field(repr=False)  # type: ignore[misc]
    warnings: tuple[str, ...] = ()

    def table(self, level: float = 0.95) -> pd.DataFrame:
        """Every estimate of d.

        Parameters
        ----------
        level : float
            The coverage of the intervals.

        Returns
        -------
        DataFrame
            `d`, `std_err`, `lower`, `upper` and `note` by method; NaN where theory gives no
            standard error.
        """
        rows = {}
        for method, estimate in self.estimates.items():
            row: dict[str, object] = {"d": estimate.d, "note": " ".join(estimate.warnings)}
            if estimate.std_err is not None:
                lower, upper = estimate.conf_int(level)
                row |= {"std_err": estimate.std_err, "lower": lower, "upper": upper}
            rows[method] = row
        frame = pd.DataFrame.from_dict(rows, orient="index").rename_axis("method")
        return frame.loc[list(rows), ["d", "std_err", "lower", "upper", "note"]]

    def plot(self) -> Any:
        """Draw every estimate of d with its interval; see `lmcore.plots.memory`.

        Returns
        -------
        Altair chart
        """
        from lmcore.plots import memory

        return memory(self)

    @cached_property
    def _dissent(self) -> str:
        series = vars(self).get("_series")
        return "" if series is None else dissent(self.finding, series)

    def _repr_html_(self) -> str:
        return result_html(["Estimates of d"], self.table(), [self.verdict], self.warnings)


@shows_progress("Assessing memory")
def assess(y: SeriesLike, *, bandwidth: int | None = None, gaps: str = "refuse") -> Assessment:
    """Run every estimator of d, Lo's test and Qu's test, and weigh the evidence.

    Parameters
    ----------
    y : Series or array
    bandwidth : int, optional
        For the three spectral estimators; the tests keep their own defaults.
    gaps : "refuse" or "interpolate"
        The second bridges gaps by straight lines, and says so in the warnings.

    Returns
    -------
    Assessment

    Examples
    --------
    >>> import lmcore
    >>> lmcore.memory.assess(lmcore.datasets.load("nile")).finding
    'long'
    """
    series = as_series(y)
    values, warnings = gapless_values(series, gaps, "An assessment of memory", blocks.MIN_LENGTH)
    estimates = {
        method: estimate_d(
            values, method, bandwidth=bandwidth if method in SPECTRAL_METHODS else None
        )
        for method in METHODS
    }
    lo, qu = lo_test(values), qu_test(values)
    main = estimates["local_whittle"]
    if main.d > band.NORMAL_BELOW:
        main = estimate_d(values, "exact_local_whittle", bandwidth=bandwidth, center="first")
        estimates["exact_local_whittle"] = main
    finding, verdict = _weigh(values, main, qu)
    # A season or trend is named once, and not by each estimate.
    estimates = {name: replace(one, warnings=one.notes) for name, one in estimates.items()}
    found = Assessment(finding, verdict, estimates, lo, qu, warnings + season_and_trend(series))
    vars(found)["_series"] = series
    return found


def _weigh(values: Floats, main: MemoryEstimate, qu: QuTest) -> tuple[str, str]:
    """Lo's test has no vote: it misses much true long memory."""
    lower, upper = main.conf_int()
    figure = f"d = {main.d:.2f} (95% interval {lower:.2f} to {upper:.2f})".replace("-", "−")
    if upper < 0:
        return "antipersistent", f"Antipersistent, perhaps differenced once too often: {figure}."
    if lower <= 0:
        return "none", f"No evidence of long memory: {figure} is compatible with 0."
    if qu.rejects and main.d <= band.NORMAL_BELOW:
        return "doubtful", (
            f"Doubtful: {figure}, but Qu's test rejects a single power law. Level shifts, a trend "
            "or strong short-run dynamics may be posing as long memory."
        )
    narrow = estimate_d(values, bandwidth=int(np.sqrt(values.size)))
    fades = f"on the lowest {narrow.bandwidth} frequencies it is {narrow.d:.2f}".replace("-", "−")
    if narrow.d < band.NORMAL_BELOW and _falls(main, narrow):
        return "doubtful", (
            f"Doubtful: {figure}, but {fades}. Short-run dynamics may be posing as long memory."
        )
    if lower > 0.5:
        walk = ", as for a random walk" if lower <= 1 <= upper else ""
        return "nonstationary", f"Not stationary: {figure}{walk}. Examine its changes instead."
    if narrow.conf_int()[0] <= 0:
        return "unclear", (
            f"Possibly long memory: {figure} and Qu's test does not object, but {fades}, "
            "which cannot be told from 0."
        )
    stationary = "" if upper < 0.5 else " The interval passes 0.5, where stationarity ends."
    return "long", (
        f"Long memory: {figure}. It holds up at the lowest frequencies, and Qu's test finds no "
        f"sign of level shifts.{stationary}"
        if not qu.rejects
        else f"Very persistent: {figure}, too high for Qu's test to rule out level shifts."
    )


def _falls(wide: MemoryEstimate, narrow: MemoryEstimate) -> bool:
    """Hausman's comparison, one-sided at 2.5%: under one power law the wide band is efficient."""
    wide_margin, narrow_margin = (
        estimate.conf_int()[1] - estimate.d for estimate in (wide, narrow)
    )
    excess = narrow_margin**2 - wide_margin**2
    return excess > 0 and wide.d - narrow.d > np.sqrt(excess)
