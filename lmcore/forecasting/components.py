"""A series on the model's scale, split into what each part of the model explains."""

import numpy as np
import pandas as pd

from lmcore.base.arrays import Floats
from lmcore.forecasting.predictor import Predictor


def components(predictor: Predictor) -> pd.DataFrame:
    data, params = predictor.data, predictor.params
    spec, design, n = data.spec, data.design(params.diff), len(data.values)
    parts: dict[str, Floats] = {"trend": np.zeros(n)}
    for owner, column, size in zip(design.owners, design.columns, params.coefficients, strict=True):
        parts[owner.component] = parts.get(owner.component, 0.0) + size * column
    reach = sum(term.reach for term in spec.terms)
    rest, within = predictor.random_part(reach), slice(reach, reach + n)
    last = {}
    if data.hidden.any():
        misses = data.transformed.to_numpy() - predictor.regression - rest[within]
        last["outliers"] = np.where(data.hidden, np.nan_to_num(misses), 0.0)
    if spec.noise:
        last["noise"] = predictor.noise()
        rest = rest - np.pad(last["noise"], reach)
    for term in spec.terms:
        if (moving := term.extract(rest)) is not None:
            parts[term.component] = parts.get(term.component, 0.0) + moving[within]
            rest = rest - moving
    rest = rest[within]
    if cancelled := len(spec.differences(params.diff)):  # a level, and perhaps a slope
        line = np.polynomial.Polynomial.fit(np.arange(n), rest, cancelled - 1)(np.arange(n))
        parts["trend"], rest = parts["trend"] + line, rest - line
    return pd.DataFrame(parts | {"long_memory": rest} | last, data.transformed.index)
