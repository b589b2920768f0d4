"""The five texts, and running the reproduction of one."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

from lmcore.base.checks import one_of
from lmcore.base.errors import InputError
from lmcore.base.progress import shows_progress
from lmcore.reproduction.table import Table, wrap

if TYPE_CHECKING:
    from lmcore.base.montecarlo import Progress

# The module of each is its name with underscores.
TEXTS = {
    "palma-chan": "Palma & Chan (1997): long memory with missing values",
    "palma-del-pino": "Palma & del Pino (1999): incomplete long-range dependent data",
    "sun": "Sun (2012): sparse autoregressive estimation",
    "ocker": "Ocker (2014): regression with a long-memory coefficient",
    "gregory": "Gregory (2019): lecture on ARMA estimation and forecasting",
}


@dataclass(frozen=True)
class Reproduction:
    title: str
    tables: list[Table]
    obstacle: str | None  # why the remaining tables could not be computed

    def to_markdown(self) -> str:
        blocks = [f"## {self.title}", *(table.to_markdown() for table in self.tables)]
        if self.obstacle:
            blocks.append(wrap(f"**The remaining tables were not computed.** {self.obstacle}"))
        return "\n\n".join(blocks)


@shows_progress("Reproducing")
def reproduce(
    name: str, *, quick: bool = False, progress: "Progress | None" = None
) -> Reproduction:
    """Recompute a text's tables. An absent data file ends the list and loses none before it."""
    one_of("The text", name, TEXTS)
    module = import_module(f"{__package__}.{name.replace('-', '_')}")
    tables = []
    try:
        for table in module.tables(quick, progress or (lambda done, total: None)):
            tables.append(table)
    except InputError as error:
        return Reproduction(TEXTS[name], tables, str(error))
    return Reproduction(TEXTS[name], tables, None)
