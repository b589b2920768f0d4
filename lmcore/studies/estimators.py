"""The estimators that a study can compare, behind one signature."""

from collections.abc import Callable
from functools import partial
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd

from lmcore import classical, memory
from lmcore.autoregression import ArOptions
from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.model import Arfima
from lmcore.results.fit import Fit
from lmcore.results.fitting import fit
from lmcore.selection.automatic import auto_fit
from lmcore.theory.disturbance import Disturbance

_USUAL_LEVEL = 0.95


class Brief(NamedTuple):
    """What an estimator is told. Of the true model it may use the orders and the range of d."""

    model: Arfima
    d: float | None
    ar_options: ArOptions | None
    disturbance: Disturbance | None = None

    @property
    def orders(self) -> tuple[int, int]:
        return len(self.model.ar), len(self.model.ma)


class RemlIntervals:
    """A reml fit's `conf_int`. A study cannot keep thousands of fits, so other levels refit."""

    def __init__(self, fitted: Fit, refit: Callable[[], Fit]) -> None:
        self._refit, self._usual = refit, fitted.conf_int(_USUAL_LEVEL)

    def __call__(self, level: float) -> pd.DataFrame:
        if level == _USUAL_LEVEL:
            return self._usual
        return self._refit().conf_int(level)


class Estimate(NamedTuple):
    params: dict[str, float]
    std_err: dict[str, float]  # only where the estimator gives one
    warnings: tuple[str, ...]
    conf_int: RemlIntervals | None = None  # where they are not the estimate ± z standard errors


def _fit(method: str, y: Floats, brief: Brief) -> Fit:
    options = brief.ar_options if method in ("ar", "sparse_ar") else None
    return fit(y, *brief.orders, brief.d, brief.model.diff, method, ar_options=options)


def _arfima(method: str, y: Floats, brief: Brief) -> Estimate:
    fitted = _fit(method, y, brief)
    params = fitted.params.drop(["mean", "d"] if fitted.d_fixed else "mean")
    conf_int = RemlIntervals(fitted, partial(_fit, method, y, brief)) if method == "reml" else None
    return Estimate(params.to_dict(), fitted.std_err.to_dict(), fitted.notes, conf_int)


def _informed(y: Floats, brief: Brief) -> Estimate:
    """Exact ML, told when the events are and whether there is noise."""
    parts = (brief.disturbance or Disturbance()).keywords(len(y))
    fitted = fit(y, *brief.orders, brief.d, brief.model.diff, **parts)
    scored = ["d"] * (not fitted.d_fixed) + [*fitted.spec.arma_names, "sigma"]
    return Estimate(fitted.params[scored].to_dict(), fitted.std_err.to_dict(), fitted.notes)


def _automatic(y: Floats, brief: Brief) -> Estimate:
    """Told nothing, not even the orders, so only its d can be scored."""
    refit = partial(auto_fit, y, transform="none")
    fitted = refit()
    d, std_err = {"d": fitted.params["d"]}, {"d": fitted.std_err["d"]}
    return Estimate(d, std_err, fitted.notes, RemlIntervals(fitted, refit))


def _semiparametric(method: str, y: Floats, brief: Brief) -> Estimate:
    center = "first" if method == "exact_local_whittle" and brief.model.diff else None
    estimate = memory.estimate_d(y, method, center=center, gaps="interpolate")
    std_err = {} if estimate.std_err is None else {"d": estimate.std_err}
    return Estimate({"d": estimate.d}, std_err, estimate.notes)


def _yule_walker(y: Floats, brief: Brief) -> Estimate:
    return _from_classical(classical.yule_walker(y, brief.orders[0]))


def _innovations(y: Floats, brief: Brief) -> Estimate:
    return _from_classical(classical.preliminary_arma(y, *brief.orders))


def _from_classical(estimate: classical.ArmaEstimate) -> Estimate:
    params = estimate.params.to_dict() | {"sigma": estimate.sigma}
    return Estimate(params, estimate.std_err.to_dict(), estimate.warnings)


def _arma_ml(y: Floats, brief: Brief, *, swapped: bool = False) -> Estimate:
    """ARMA by maximum likelihood, with intervals from the asymptotic covariance."""
    fitted = fit(y, *brief.orders, d=0)
    cov = classical.arma_covariance(fitted.model.ar, fitted.model.ma, n=fitted.nobs)
    std_err = pd.Series(np.sqrt(np.diag(cov)), cov.index[::-1] if swapped else cov.index)
    params = fitted.params.drop(["mean", "d"]).to_dict()
    return Estimate(params, std_err.to_dict(), fitted.notes)


_TABLE: dict[str, tuple[str, Callable[[Floats, Brief], Estimate]]] = {
    "exact": ("Exact ML", partial(_arfima, "exact")),
    "truncated": ("Truncated ML", partial(_arfima, "truncated")),
    "mpl": ("Modified profile", partial(_arfima, "mpl")),
    "whittle": ("Whittle", partial(_arfima, "whittle")),
    "ar": ("Long AR", partial(_arfima, "ar")),
    "sparse_ar": ("Sparse AR", partial(_arfima, "sparse_ar")),
    **{name: (title, partial(_semiparametric, name)) for name, title in memory.METHODS.items()},
    "yule_walker": ("Yule-Walker", _yule_walker),
    "innovations": ("Innovations", _innovations),
    "arma_ml": ("ARMA ML", _arma_ml),
    "arma_ml_swapped": ("ARMA ML, swapped", partial(_arma_ml, swapped=True)),
    "reml": ("Restricted ML", partial(_arfima, "reml")),
    "informed": ("Informed ML", _informed),
    "auto": ("Automatic model", _automatic),
}
ESTIMATORS = MappingProxyType({name: title for name, (title, _) in _TABLE.items()})


def apply_estimator(name: str, y: Floats, brief: Brief) -> Estimate:
    return _TABLE[name][1](y, brief)


def check_applicable(name: str, brief: Brief) -> None:
    """Refuse an estimator that would have nothing to estimate."""
    p, q = brief.orders
    if name == "yule_walker" and not p:
        raise InputError("Yule-Walker estimates AR coefficients, and the true model has none.")
    if name in ("innovations", "arma_ml") and not p + q:
        raise InputError(f"{ESTIMATORS[name]} estimates φ and θ, and the true model has neither.")
    if name == "arma_ml_swapped" and (p, q) != (1, 1):
        raise InputError("The swapped variances belong to a model with one φ and one θ.")
