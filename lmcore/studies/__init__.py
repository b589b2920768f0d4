"""Monte Carlo studies of the estimators, and forecasts judged out of sample."""

from lmcore.base.montecarlo import Failure, Replications, attempt, replicate
from lmcore.studies.design import Design
from lmcore.studies.estimators import ESTIMATORS
from lmcore.studies.one_sample import estimates_of_d
from lmcore.studies.presets import PRESETS, Preset
from lmcore.studies.rolling import RollingOrigin, rolling_origin, yen_analysis
from lmcore.studies.study import Study, run_study

__all__ = [
    "ESTIMATORS",
    "PRESETS",
    "Design",
    "Failure",
    "Preset",
    "Replications",
    "RollingOrigin",
    "Study",
    "attempt",
    "estimates_of_d",
    "replicate",
    "rolling_origin",
    "run_study",
    "yen_analysis",
]
