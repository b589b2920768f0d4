"""Fits with their run times."""

import time
from functools import cache
from typing import Any

from lmcore.scenes.spr.sources import Source
from lmcore.spr.covariates import covariate
from lmcore.spr.fitting import fit_spr
from lmcore.spr.model import Spr
from lmcore.spr.result import SprFit

Timed = tuple[SprFit, float]


def timed_fit(source: Source, method: str, options: dict[str, Any]) -> Timed:
    _compile(method)
    start = time.perf_counter()
    fit = fit_spr(source.y, source.z, source.exog, method, **options)
    return fit, time.perf_counter() - start


@cache
def _compile(method: str) -> None:
    """A method's first fit loads its kernels, which is no part of its run time."""
    small = Spr().simulate(covariate(4, 20, seed=1), seed=1)
    fit_spr(small["y"], small["z"], method=method)
