"""The models along the restricted likelihood of d and of the ratio of the two variances.

A band that takes these as known is too narrow. As for `method="reml"`, the bands average over a
lattice of them, with all else refitted at each point.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.errors import InputError
from lmcore.estimation import optimiser
from lmcore.estimation.lattice import DEPTH, Cell, Node, explore, weights_of
from lmcore.estimation.parameters import ParameterSpace
from lmcore.spr.data import Sample
from lmcore.spr.dynamics import Dynamics
from lmcore.spr.likelihood import Likelihood, Point, make_likelihood
from lmcore.spr.methods import EXACT
from lmcore.spr.search import NO_NOISE, local_axes
from lmcore.spr.smoothing import Member

_CELL = 1.4  # in standard errors
_FEWEST_CELLS = 10  # across each range
_MOST_POINTS = 150
_RANGES = np.array([1.0, NO_NOISE])  # of d and of the balance


def weighted_members(sample: Sample, estimate: Dynamics, beta_mean: bool) -> list[Member]:
    space = ParameterSpace.of_order(len(estimate.ar), len(estimate.ma))
    likelihood = make_likelihood(sample, EXACT, space, beta_mean)
    lattice = _Lattice.around(likelihood, estimate)
    nodes = explore([(lattice.first, lattice.start)], lattice.node, most=_MOST_POINTS).values()
    weights = weights_of([node.loglike for node in nodes], math.exp(-DEPTH - 1))
    return [
        node.model._replace(weight=weight)
        for node, weight in zip(nodes, weights, strict=True)
        if weight
    ]


@dataclass(frozen=True)
class _Lattice:
    """Its points are the centres of cells, so none has d = 0.5 or a variance of zero."""

    likelihood: Likelihood
    start: Floats  # angles
    counts: Floats  # of cells in d and in the balance
    first: Cell

    @classmethod
    def around(cls, likelihood: Likelihood, estimate: Dynamics) -> _Lattice:
        d = float(np.clip(estimate.d, -0.48, 0.48))
        balance = math.atan2(estimate.sigma_omega * likelihood.z_scale, estimate.sigma_eps)
        values = np.concatenate(([d], estimate.ar, estimate.ma))
        start = np.append(likelihood.space.angles(values), balance)
        std_errs = np.linalg.norm(local_axes(likelihood.criterion, start)[[0, -1]], axis=1)
        std_errs[0] *= math.cos(start[0]) / 2  # from the angle to d
        counts = np.maximum(np.ceil(_RANGES / (_CELL * std_errs)), _FEWEST_CELLS)
        i, j = np.minimum(np.array([d + 0.5, balance]) / _RANGES * counts, counts - 1)
        return cls(likelihood, start, counts, (int(i), int(j)))

    def node(self, cell: Cell, start: Floats) -> Node[Member] | None:
        """None outside the ranges, and beyond double precision."""
        if not all(0 <= place < count for place, count in zip(cell, self.counts, strict=True)):
            return None
        d, balance = (np.array(cell) + 0.5) / self.counts * _RANGES - [0.5, 0.0]
        first, arma = self.likelihood.space.start(d, 0.0, 0.0)[0], start[1:-1]

        def loss(arma: Floats) -> float:
            try:
                return _restricted(self.likelihood.at(np.array([first, *arma, balance])))
            except InputError:
                return math.inf

        if len(arma) and math.isfinite(loss(arma)):
            axes = partial(local_axes, loss)
            arma = optimiser.find_modes(loss, [arma], axes, 1e-3, last_gain=0.02)[0].point
        angles = np.array([first, *arma, balance])
        try:
            point = self.likelihood.at(angles)
        except InputError:
            return None
        return Node(-_restricted(point), angles, self._member(point))

    def _member(self, point: Point) -> Member:
        likelihood, k = self.likelihood, len(point.coefficients)
        # With the overall scale integrated out, variances are those of Student's t.
        point = point._replace(
            spread=point.spread * math.sqrt(likelihood.nobs / (likelihood.nobs - k - 2))
        )
        estimates = likelihood.estimates(point)
        sigma_eps, sigma_omega = estimates[-k - 2 : -k]
        dynamics = point.dynamics._replace(sigma_eps=sigma_eps, sigma_omega=sigma_omega)
        return Member(dynamics, estimates[-k:], likelihood.conditional_covariance(point)[-k:, -k:])


def _restricted(point: Point) -> float:
    """Minus the log-likelihood with the regression coefficients integrated out."""
    gram = point.white @ point.white.T / point.spread**2
    return point.criterion + float(np.linalg.slogdet(gram)[1]) / 2
