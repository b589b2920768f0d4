"""What a fit says of a set of values, from which a table at any level follows cheaply."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.base.checks import probability
from lmcore.base.errors import InputError
from lmcore.base.wording import time_label
from lmcore.forecasting.mixture import Mixture
from lmcore.terms.transforms import Transform

Levels = float | Sequence[float]


@dataclass(frozen=True, eq=False)
class Distribution:
    """Predictions on the model's scale, with the way back to the data's units."""

    mixture: Mixture
    index: pd.Index
    transform: Transform = field(default_factory=Transform)
    known: Floats | None = None  # values that were observed, and NaN for the others
    # For a series of mostly zeros, its values over their mean. Each prediction has their shape.
    proportions: Floats | None = None

    def table(self, level: Levels = 0.95) -> pd.DataFrame:
        """mean, se, lower and upper in the data's units, and the median after a transform.

        With several levels, the limits are named lower_80, upper_80 and so on.
        """
        mean, se = self._moments()
        columns = {"mean": self._kept(mean), "se": se}
        if self.known is not None:
            columns["se"] = np.where(np.isnan(self.known), se, 0.0)
        for suffix, share in tails_of(level).items():
            columns[f"lower{suffix}"] = self.quantile(share)
            columns[f"upper{suffix}"] = self.quantile(1 - share)
        if self.transform:
            columns["median"] = self.quantile(0.5)
        return pd.DataFrame(columns, self.index)

    def quantile(self, share: float) -> Floats:
        """The value that this share of each prediction lies below."""
        if self.proportions is not None:
            found = self._moments()[0] * np.quantile(self.proportions, share, method="higher")
            return self._kept(np.clip(found, *self.transform.limits))
        return self._kept(self.transform.inverse(self.mixture.quantile(share)))

    def remarks(self) -> list[str]:
        """Sentences on any mean that would mislead without them."""
        mean, sentences = self.mixture.moments(self.transform)[0], []
        low, high = self.transform.limits
        for bound, beyond in ((low, mean < low), (high, mean > high)):
            if beyond.any() and self.proportions is None:
                sentences.append(
                    f"The model's own forecast passes the bound {bound:g} at "
                    f"{time_label(self.index[beyond.argmax()])}, and is held there."
                )
        if self.transform and (above := mean > self.quantile(0.975)).any():
            sentences.append(
                f"From {time_label(self.index[above.argmax()])} the mean lies above the 95% "
                f"interval: once the {self.transform.name} is undone, a few huge outcomes decide "
                "it. Use the median."
            )
        return sentences

    def _moments(self) -> tuple[Floats, Floats]:
        mean, se = self.mixture.moments(self.transform)
        if not self.transform and np.isfinite(self.transform.limits).any():
            se = np.fmin(se, self.mixture.sd_within(*self.transform.limits))
        mean = np.clip(mean, *self.transform.limits)
        return mean, se if self.proportions is None else mean * self.proportions.std()

    def _kept(self, values: Floats) -> Floats:
        """Observed values come back to the last digit."""
        return values if self.known is None else np.where(np.isnan(self.known), values, self.known)


def tails_of(level: Levels) -> dict[str, float]:
    """The share below each interval, by the suffix of its columns."""
    if not isinstance(level, list | tuple | np.ndarray) or not np.ndim(level):
        return {"": (1 - probability("level", level)) / 2}
    if not len(level):
        raise InputError("Give at least one level.")
    levels = sorted(probability("Each level", one) for one in level)
    return {f"_{100 * one:g}": (1 - one) / 2 for one in levels}
