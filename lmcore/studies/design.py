"""The question that a study answers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
import scipy

from lmcore.autoregression import ArOptions
from lmcore.base.arrays import Floats, Seed
from lmcore.base.checks import finite_number, generator, one_of, whole_number
from lmcore.base.errors import InputError
from lmcore.gaps.patterns import Pattern, check_pattern
from lmcore.model import Arfima
from lmcore.process.polynomials import transient_length
from lmcore.process.weights import psi_weights
from lmcore.studies.estimators import ESTIMATORS, Brief, check_applicable
from lmcore.terms.lags import shape_names
from lmcore.theory.disturbance import Disturbance

MAX_STUDY_LENGTH = 100_000


@dataclass(frozen=True)
class Design:
    """The question that a Monte Carlo study answers: which samples, and which estimators.

    The estimators know the true orders and on which side of 0.5 d lies, but not the mean.

    Parameters
    ----------
    model : Arfima
        The true process.
    n : int
        The length of each sample, from 10 to 100,000.
    estimators : sequence of str
        Keys of `ESTIMATORS`.
    df : float, optional
        Draw the innovations from Student's t with these degrees of freedom, above 2, scaled to the
        model's sigma. By default they are Gaussian.
    gaps : Pattern, optional
        Random gaps fall afresh in each sample. The model-free estimators of d interpolate them.
    known_d : bool, default False
        The ARFIMA fits hold d at its true value.
    ar_options : ArOptions, optional
        The settings of the long and the sparse autoregression.
    disturbance : lmcore.theory.Disturbance, optional
        A shift, outliers or noise, added to each sample. Only "informed" is told of them.
    """

    model: Arfima
    n: int
    estimators: Sequence[str]
    _: KW_ONLY
    df: float | None = None
    gaps: Pattern | None = None
    known_d: bool = False
    ar_options: ArOptions | None = None
    disturbance: Disturbance | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.model, Arfima):
            raise InputError(f"The model must be an Arfima, not {type(self.model).__name__}.")
        if not isinstance(self.disturbance, Disturbance | None):
            raise InputError(f"Give a lmcore.theory.Disturbance, not {self.disturbance!r}.")
        whole_number("n", self.n, 10, MAX_STUDY_LENGTH)
        names = [self.estimators] if isinstance(self.estimators, str) else self.estimators
        object.__setattr__(self, "estimators", tuple(dict.fromkeys(names)))
        if not self.estimators:
            raise InputError("Choose at least one estimator.")
        for name in self.estimators:
            one_of("Each estimator", name, ESTIMATORS)
            check_applicable(name, self.brief)
        if self.df is not None and finite_number("df", self.df) <= 2:
            raise InputError(f"df must exceed 2 for the variance to exist, not {self.df:g}.")
        if self.gaps is not None:
            check_pattern(self.gaps).mask(self.n)

    @property
    def brief(self) -> Brief:
        """What the estimators are told."""
        d = self.model.d if self.known_d else None
        return Brief(self.model, d, self.ar_options, self.disturbance)

    @property
    def truth(self) -> dict[str, float]:
        """The true value of each parameter that is scored, by name."""
        model = self.model
        names = [*shape_names(len(model.ar), len(model.ma)), "sigma"]
        return dict(zip(names, [model.d, *model.ar, *model.ma, model.sigma], strict=True))

    def sample(self, seed: Seed = None) -> Floats:
        """Draw one series.

        Parameters
        ----------
        seed : int or numpy.random.Generator, optional
            Fixes the random numbers. By default they are fresh.

        Returns
        -------
        ndarray
            n values, with NaN in the gaps.
        """
        rng = generator(seed)
        if self.df is None:
            y = self.model.simulate(self.n, rng)
        else:
            y = _heavy_tailed_path(self.model, self.n, self.df, rng)
        if self.disturbance:
            y = self.disturbance.apply(y, self.model.sigma, rng)
        return y if self.gaps is None else self.gaps.apply(y, seed=rng).to_numpy()


def _heavy_tailed_path(model: Arfima, n: int, df: float, rng: np.random.Generator) -> Floats:
    """Filter shocks from long before the sample. Older ones would do little but shift its level."""
    length = n + max(10 * n, 2_000, transient_length(model.ar))
    shocks = rng.standard_t(df, length) * model.sigma * np.sqrt((df - 2) / df)
    psi = psi_weights(model.d - model.diff, model.ar, model.ma, length)
    path = model.mean + scipy.signal.fftconvolve(shocks, psi)[length - n : length]
    return np.cumsum(path) if model.diff else path
