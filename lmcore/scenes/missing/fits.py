"""Several fits side by side: what they are of, and their table."""

from collections.abc import Callable, Generator
from typing import Any, NamedTuple

import pandas as pd

from lmcore.scenes.kit import fit_text
from lmcore.scenes.kit.controls import Controls
from lmcore.scenes.kit.fit_text import parameter_title
from lmcore.scenes.kit.parts import (
    Caption,
    Parts,
    Table,
)
from lmcore.scenes.kit.text import plain
from lmcore.scenes.missing.case import (
    Case,
)

_LIVE_EFFORT = 150_000
_TITLES = {
    "observed": "Values used",
    "missing": "Missing (%)",
    "sample_mean": "Sample mean",
    "sample_sd": "Sample s.d.",
    "mean": "Mean",
    "d_t": "t of d",
    "sigma": "σ",
    "sigma_se": "s.e. of σ",
}


def table_of(fits: pd.DataFrame, name: str, unit: str) -> Parts:
    table = titled(fits.drop(columns="note"))
    yield Table(table.rename(columns={"σ": f"σ ({unit})"}), name)
    yield Caption(
        "s.e. is a standard error. σ is the size of the shocks, in the units of the mean."
    )
    for label, note in fits["note"].items():
        if note:
            yield Caption(f"**{plain(label)}:** {plain(note)}")


def titled(fits: pd.DataFrame) -> pd.DataFrame:
    """With column names for people, and the share missing in percent."""
    if "missing" in fits:
        fits = fits.assign(missing=100 * fits["missing"])
    return fits.rename(columns=lambda name: _TITLES.get(name) or _parameter_title(name))


def _parameter_title(name: str) -> str:
    title = parameter_title(name.removesuffix("_se"))
    return f"s.e. of {title}" if name.endswith("_se") else title


class Comparison(NamedTuple):
    """What the views that fit several versions of the series pass to `lmcore.gaps`.

    A transform comes first, so that shortcuts and periods are on the model's scale.
    """

    series: pd.Series
    complete: pd.Series | None
    options: dict[str, Any]
    arguments: str  # `options` as they are typed, after a comma
    code: str  # defines `gappy` and `y` as `series` and `complete`


def comparison_of(case: Case) -> Generator[Caption, None, Comparison]:
    transform, spec = (
        case.subject.spec.transform,
        case.subject.spec.updated(transform=None, bounds=None),
    )
    if spec.d is not None:
        yield Caption(f"d is held at {spec.d:g} in the sidebar, but this view has to estimate it.")
        spec = spec.updated(d=None, diff="auto")
    if case.subject.exog is not None:
        yield Caption("These fits leave out the regressors, which the comparison cannot take.")
    code = case.code
    if transform.kind == "logit":
        code += "\ny, gappy = (fit.apply(x, fit.exog).transformed for x in (y, gappy))"
    elif transform:
        code += f"\ny, gappy = (lmcore.transform(x, {transform.kind!r}) for x in (y, gappy))"
    complete = None if case.complete is None else transform.apply(case.complete)
    spec = spec.with_regressors(())
    arguments = fit_text.keywords(spec, None)
    return Comparison(transform.apply(case.series), complete, spec.arguments(), arguments, code)


def run_fits(
    ask: Controls, case: Case, message: str, function: Callable[..., Any], *args: Any, **kw: Any
) -> Any:
    """At once where refits are quick, and otherwise from a button: None until it is pressed."""
    if fit_text.effort(case.fit) <= _LIVE_EFFORT:
        return ask.compute(f"{message}…", function, *args, **kw)
    return ask.study(message, function, *args, **kw)
