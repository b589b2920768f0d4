"""The density of the later values of a series, given the earlier ones."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation.likelihood import Concentrated, Likelihood, Solution
from lmcore.estimation.problem import Problem


class Conditional(NamedTuple):
    loglike: float
    one_step_sd: float  # the geometric mean over time
    likelihood: Likelihood
    point: Concentrated
    unseen_gain: float  # what the held regressors explain of the earlier values, as a deviance
    early_excess: float  # and what a larger σ of their own would

    def covariance(self) -> Floats:
        return self.likelihood.conditional_covariance(self.point)


def conditional_loglike(
    problem: Problem, diff: int, shape: Floats, start: int, early: int | None = None
) -> Conditional:
    """Of the values from position `start` on, under normal shocks with σ at its best.

    Unlike a likelihood, it can be compared between transforms, differences and regressors. The
    first `early` regressors are integrated out, so the earlier values must be enough to fit those.
    The others, such as a late step, are held at their estimates.
    """
    start, data = start - problem.spec.transform.differenced, problem.regression(diff)
    likelihood, model = Likelihood(data, criterion="restricted"), problem.space(diff).expand(shape)
    whole = likelihood.solve(model)
    early = len(whole.coefficients) if early is None else early
    stop, first_late = start - data.start, 1 + data.unknowns + early
    usable = np.count_nonzero(~np.isnan(data.columns[0, len(data.carry) : max(stop, 0)]))
    if stop < len(data.carry) or usable < first_late - 1 or usable >= whole.nobs:
        raise InputError(f"The first {start} time points are too few, or too many, to start from.")

    squares, count = whole.squares, whole.nobs
    logs = whole.log_determinant + 2 * np.log(whole.factor.diagonal()[:early]).sum()
    unseen = excess = 0.0
    if usable:

        def head_less(coefficients: Floats) -> Solution:
            columns = data.columns[:first_late, :stop].copy()
            columns[0] -= coefficients[early:] @ data.columns[first_late:, :stop]
            return Likelihood(replace(data, columns=columns)).solve(model, data.span)

        head = head_less(whole.coefficients)
        squares, count = squares - head.squares, count - head.nobs
        logs -= head.log_determinant + head.log_information
        if early < len(whole.coefficients):  # the columns are residuals from least squares
            bare = head_less(-np.linalg.solve(data.to_units, data.least_squares))
            unseen = max(bare.squares - head.squares, 0.0)
        if head.nobs and head.squares / head.nobs > squares / count > 0:
            parts = ((squares, count), (head.squares, head.nobs))
            excess = sum(n * math.log(whole.squares / whole.nobs * n / sum_) for sum_, n in parts)
    variance = data.scale**2 * max(squares, 1e-12 * whole.squares) / count
    density = -(count * (1 + math.log(2 * math.pi * variance)) + logs) / 2
    point = likelihood.of(whole)
    sd = point.estimates[-1] * math.exp(whole.log_determinant / whole.nobs / 2)
    density += problem.log_jacobian(diff, start)
    return Conditional(density, sd, likelihood, point, unseen * data.scale**2 / variance, excess)
