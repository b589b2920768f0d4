"""What the scenes add when they show Palma and del Pino's case: the Nile, repeats as missing."""

import pandas as pd

from lmcore.gaps.nile import TABLE_1
from lmcore.gaps.patterns import Pattern, Repeats
from lmcore.scenes.kit.parts import (
    Caption,
    Parts,
    Table,
    Text,
)
from lmcore.scenes.missing.case import Case, Data
from lmcore.scenes.missing.fits import titled

_PERIODS = pd.Index(["622 to 1281", "1282 to 1921", "622 to 1921"], name="Period")


def figures(case: Case, numbers: str) -> str:
    """An ending for the title of a chart that redraws figures of the paper."""
    if not record(case.data, case.gaps):
        return ""
    return f" (after Palma and del Pino's Figure{'s' * (len(numbers) > 1)} {numbers})"


def figure_4_windows(case: Case) -> list[slice]:
    return (
        [slice(781, 801), slice(1529, 1588)] if record(case.data, case.gaps) == "nile_long" else []
    )


def printed_table(case: Case) -> Parts:
    if not record(case.data, case.gaps):
        return
    yield Text("**Palma and del Pino's Table 1, as printed** (levels in metres)")
    yield Table(titled(pd.DataFrame(TABLE_1, index=_PERIODS)), "printed")
    yield Caption(
        "Their σ for the two sub-periods does not reproduce, and their t-statistics differ a "
        "little. With the repeats kept they find d = 0.49 in the last two rows. The record lacks "
        "three years, so counted years end in 1918."
    )


def record(data: Data, gaps: Pattern) -> str | None:
    """The name of the Nile series on show, if it is whole and treated as in the paper."""
    as_in_paper = isinstance(gaps, Repeats) and not data.spec.transform
    return data.name if as_in_paper and data.name in ("nile", "nile_long") else None
