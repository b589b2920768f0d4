"""Ready views. Those of the Nile use the long record where it is at hand."""

from dataclasses import replace

from lmcore import datasets
from lmcore.dashboard.kit.controls import Preset
from lmcore.dashboard.kit.spec_controls import CO2
from lmcore.gaps.nile import SECOND_PERIOD

_NILE = {"series": "nile", "gaps": "repeats", "memory": "stationary"}
# The shipped values end three years into the paper's second period, so they are halved instead.
LONG_RECORD = {"series": "nile_long", "starts": str(SECOND_PERIOD)}
_FRANC_GAPS = (
    "1974-10, 1978-11, 1979-05, 1980-11, 1981-06, 1984-09, 1985-01, 1990-06, 1992-02, 1992-10"
)

PRESETS = {
    "nile": Preset("Nile: Table 1 (Palma, del Pino)", _NILE | {"tab": "periods"}),
    "nile_figures": Preset("Nile: Figures 2 to 4", _NILE),
    "nile_repeats": Preset("Nile: repeats inflate d", _NILE | {"tab": "estimates"}),
    "ozone": Preset(
        "Ozone: fill real gaps", {"series": "ozone", "method": "reml", "tab": "imputation"}
    ),
    "aswan": Preset(
        "Aswan: gaps about a shift",
        {
            "series": "aswan",
            "shifts": "1899",
            "method": "reml",
            "gaps": "random",
            "tab": "imputation",
        },
    ),
    "co2": Preset("CO2: fill gaps with the season", CO2 | {"tab": "imputation"}),
    "shortcuts": Preset(
        "Shortcuts bias d",
        {
            "source": "simulate",
            "true_n": 2000,
            "true_seed": 3,
            "gaps": "random",
            "gap_percent": 40,
            "method": "reml",
            "tab": "estimates",
        },
    ),
    "arma_block": Preset(
        "ARMA, one gap (Gregory)",
        {"source": "simulate", "true_d": 0.0, "true_phi": 0.9, "true_theta": 0.7, "true_n": 200}
        | {"gaps": "block", "gap_start": 99, "gap_length": 51}
        | {"p": 1, "q": 1, "memory": "stationary", "tab": "imputation"},
    ),
    "franc": Preset(
        "Franc: ten gaps (Palma, Chan)",
        {"series": "franc", "range": "1971-01-01..1994-08-01", "p": 1, "q": 1}
        | {"gaps": "ranges", "gap_ranges": _FRANC_GAPS, "tab": "forecasts"},
    ),
}


def available_presets() -> dict[str, Preset]:
    if not datasets.is_available("nile_long"):
        return PRESETS
    return {
        name: replace(preset, settings={**preset.settings, **LONG_RECORD})
        if preset.settings.get("series") == "nile"
        else preset
        for name, preset in PRESETS.items()
    }
