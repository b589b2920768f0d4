"""The code that reproduces a report."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from lmcore.base.errors import InputError
from lmcore.results.fit import Fit, internals
from lmcore.terms.spec import as_code
from lmcore.timeline.series import time_label

_SAME = 0.01  # standard errors


def script(
    fit: Fit, steps: int, future: pd.DataFrame | None, loading: str | Sequence[str] | None
) -> str:
    given = loading.splitlines() if isinstance(loading, str) else list(loading or ())
    lines = [line for line in given if line != "import lmcore"]
    if not lines:
        first, last = (time_label(fit.series.index[end]) for end in (0, -1))
        lines.append(f"# Load y: the series from {first} to {last}.")
    function, arguments = "fit", ["y", fit.spec.code()]
    if (choice := internals(fit).choice) is not None:  # its forecasts need the hedges
        function, arguments = "auto_fit", ["y", as_code(choice.held)]
    if fit.exog is not None:
        arguments.append("exog=exog")
        if not any(re.match(r"exog\s*=", line) for line in lines):
            lines.append(f"# Load exog: the columns {list(fit.exog.columns)!r} at the times of y.")
    lines += [
        f"fit = lmcore.{function}({', '.join(filter(None, arguments))})",
        "print(fit.summary())",
    ]
    ahead = ""
    if future is not None:
        lines.append(f"future = {future.to_numpy().tolist()!r}")
        ahead = ", exog=future"
    if steps:
        lines.append(f"print(fit.forecast({steps}{ahead}))")
    lines.append(f'fit.to_html("report.html", steps={steps}{ahead})')
    return "import lmcore\n\n" + "\n".join(lines).lstrip("\n")


def is_reproduced(fit: Fit) -> bool:
    """Not if the estimates were set by hand, or carried over from other data."""
    try:
        again = fit.refit()
    except InputError:
        return False
    if not again.params.index.equals(fit.params.index):
        return False
    allowed = _SAME * again.std_err.fillna(0) + 1e-9 * again.params.abs()
    return bool(np.all((again.params - fit.params).abs() <= allowed))
