"""The shocks that drive a process: normal, or Student's t with a scale that may move.

    e_t = σ exp(λ_t) z_t,  z ~ t(ν)      λ_{t+1} = ρ λ_t + κ ((ν + 1) z² / (ν + z²) - 1)

λ follows the score of the density, in which one huge shock counts for little (Harvey and
Chakravarty 2008). It starts at 0, and only decays across a gap.
"""

import math
from typing import NamedTuple

import numpy as np

from lmcore.base.arrays import Floats
from lmcore.base.compiled import kernel, kernel_array

# The parameters that each kind frees, in the order of the fields of `Shocks`.
SHOCKS = {"normal": (), "t": ("df",), "volatile": ("df", "persistence", "reaction")}
# With a stronger reaction the recursion need not forget its start, and the likelihood is chaotic.
BOUNDS = {"df": (2.1, 200.0), "persistence": (0.0, 0.9999), "reaction": (0.0, 0.25)}


class Shocks(NamedTuple):
    df: float = math.inf  # ν
    persistence: float = 0.0  # ρ
    reaction: float = 0.0  # κ

    @property
    def are_normal(self) -> bool:
        return math.isinf(self.df)

    @property
    def sd(self) -> float:
        """Of z."""
        return 1.0 if self.are_normal else math.sqrt(self.df / (self.df - 2))

    def log_scales(self, shocks: Floats) -> Floats:
        """λ at each time, from the shocks before it, and at the next. They are in units of σ."""
        if not self.reaction:
            return np.zeros(len(shocks) + 1)
        return _log_scales(kernel_array(shocks), *map(float, self))

    def log_density(self, shocks: Floats) -> float:
        """Of those that are not NaN, in units of σ."""
        seen = ~np.isnan(shocks)
        logs = self.log_scales(shocks)[:-1][seen]
        squares = (shocks[seen] * np.exp(-logs)) ** 2
        if self.are_normal:
            return -float(squares.sum() + len(squares) * math.log(2 * math.pi)) / 2
        tails = (self.df + 1) / 2 * np.log1p(squares / self.df)
        return len(squares) * log_height(self.df) - float((logs + tails).sum())

    def draw(self, shape: tuple[int, int], log_scale: float, rng: np.random.Generator) -> Floats:
        """(paths, steps) in units of σ, from λ = `log_scale` at the first step."""
        if self.are_normal:
            return rng.standard_normal(shape)
        return self.scaled(rng.standard_t(self.df, shape).T, log_scale).T.copy()

    def scaled(self, z: Floats, log_scale: float) -> Floats:
        """The shocks that these z, (steps, paths), make."""
        shocks, logs = np.empty_like(z), np.full(z.shape[1], log_scale)
        for step, row in enumerate(z):
            shocks[step] = np.exp(logs) * row
            score = (self.df + 1) * row**2 / (self.df + row**2) - 1
            logs = self.persistence * logs + self.reaction * score
        return shocks


@kernel
def log_height(df: float) -> float:
    """Of Student's density at 0."""
    return math.lgamma((df + 1) / 2) - math.lgamma(df / 2) - math.log(math.pi * df) / 2


@kernel
def _log_scales(shocks: Floats, df: float, persistence: float, reaction: float) -> Floats:
    logs = np.zeros(len(shocks) + 1)
    for t in range(len(shocks)):
        logs[t + 1] = persistence * logs[t]
        if not math.isnan(shocks[t]):
            square = shocks[t] * shocks[t] * math.exp(-2 * logs[t])
            logs[t + 1] += reaction * (df - (df + 1) * df / (df + square))
    return logs
