"""The page's ready views."""

from lmcore.dashboard.kit.controls import Preset

PRESETS = {
    "fan": Preset("Ocker's fan (Figure 3.3)", {"data": "simulate", "covariate": 3, "n": 500}),
    "gap": Preset(
        "β through a long gap",
        {"data": "simulate", "gaps": "block", "gap_start": 200, "gap_length": 60},
    ),
    "constant": Preset(
        "A constant coefficient",
        {
            "data": "simulate",
            "covariate": 1,
            "sigma_omega": 0.0,
            "beta_mean": 2.0,
            "tab": "constant",
        },
    ),
    "tbill": Preset("T-bill rate on inflation", {"data": "tbill"}),
    "tbill_ar": Preset("T-bill, AR term in β", {"data": "tbill", "p": 1}),
    "tables": Preset(
        "Ocker's Tables 6.2-6.3",
        {
            "data": "simulate",
            "covariate": 1,
            "all_models": True,
            "replications": 100,
            "tab": "study",
        },
    ),
}
