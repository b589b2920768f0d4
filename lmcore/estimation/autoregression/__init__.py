"""Long and sparse autoregressions, and the ARFIMA parameters that they imply (Sun 2012)."""

from lmcore.estimation.autoregression.estimate import estimate_shape as estimate_shape
from lmcore.estimation.autoregression.estimate import fit_ar
from lmcore.estimation.autoregression.forecast import forecast_truncated
from lmcore.estimation.autoregression.options import ArOptions
from lmcore.estimation.autoregression.result import ArFit

__all__ = ["ArFit", "ArOptions", "fit_ar", "forecast_truncated"]
