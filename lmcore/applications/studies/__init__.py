"""Monte Carlo studies of the estimators, and forecasts judged out of sample."""

from lmcore.applications.montecarlo import Failure, Replications, attempt, replicate
from lmcore.applications.studies.design import Design
from lmcore.applications.studies.estimators import ESTIMATORS
from lmcore.applications.studies.presets import PRESETS, Preset
from lmcore.applications.studies.rolling import RollingOrigin, rolling_origin, yen_analysis
from lmcore.applications.studies.study import Study, run_study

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
    "replicate",
    "rolling_origin",
    "run_study",
    "yen_analysis",
]
