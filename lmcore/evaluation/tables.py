"""The stages of an evaluation, gathered into its tables and warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lmcore.base.arrays import Flags
from lmcore.base.errors import InputError
from lmcore.base.montecarlo import Failure
from lmcore.base.wording import counted
from lmcore.evaluation.arrivals import Part
from lmcore.evaluation.forecasts import within_domain
from lmcore.evaluation.onepass import Pairs
from lmcore.evaluation.rivals import MODEL
from lmcore.evaluation.training import Stage
from lmcore.timeline.series import time_label


def require_targets(scored: Flags, pairs: Pairs, horizons: list[int]) -> None:
    for horizon in horizons:
        if not scored[pairs.steps == horizon].any():
            raise InputError(
                f"At horizon {horizon} there is nothing to score: every target, or a regressor "
                "that it needs, is missing. Lengthen the hold-out."
            )


def forecast_table(
    series: pd.Series, pairs: Pairs, stages: list[Stage], horizons: list[int]
) -> pd.DataFrame:
    failed = _failures(stages)
    entered = {
        name: np.hstack([np.array(stage.forecasts[name]) for stage in stages])
        for name in stages[0].forecasts
        if name not in failed
    }
    actual = series.to_numpy()[pairs.targets]
    scored = ~np.isnan(sum((point for point, _, _ in entered.values()), start=actual))
    require_targets(scored, pairs, horizons)
    shared = {
        "horizon": pairs.steps,
        "origin": series.index[pairs.known - 1],
        "time": series.index[pairs.targets],
        "actual": actual,
    }
    parts = [
        pd.DataFrame({"forecaster": name, **shared})
        .assign(forecast=point, lower=lower, upper=upper)
        .assign(error=np.where(scored, actual - point, np.nan))
        .sort_values("horizon", kind="stable")
        for name, (point, lower, upper) in entered.items()
    ]
    return pd.concat(parts, ignore_index=True)


def fit_table(index: pd.Index, stages: list[Stage]) -> pd.DataFrame:
    failed = _failures(stages)
    rows = {
        (name, index[stage.size - 1]): (spec.label(), str(spec.transform.kind), d, " ".join(notes))
        for name in stages[0].estimated
        if name not in failed
        for stage in stages
        for spec, d, notes, _ in [stage.estimated[name]]
    }
    keys = pd.MultiIndex.from_tuples(rows, names=["forecaster", "origin"])
    return pd.DataFrame(rows.values(), keys, ["model", "transform", "d", "notes"])


def warnings_on(
    series: pd.Series, stages: list[Stage], forecasts: pd.DataFrame, late: list[Part]
) -> Iterator[str]:
    if late:
        listed = ", ".join(f"{x.name} at {time_label(series.index[x.size - 1])}" for x in late)
        yield f"Unused until it has happened, when the model is estimated again: {listed}."

    for name, message in _failures(stages).items():
        yield f"The rival {name!r} is left out. {message}"

    models = {stage.size: stage.estimated[MODEL] for stage in stages}
    if noted := [size for size, model in models.items() if model.notes]:
        share = f"{len(noted):,} of {len(models):,} fits had a warning. " * (len(models) > 1)
        when = time_label(series.index[noted[-1] - 1])
        yield f"{share}Fitted to the data up to {when}: {' '.join(models[noted[-1]].notes)}"

    for transform in dict.fromkeys(model.spec.transform for model in models.values()):
        if refused := series.count() - within_domain(series, transform).count():
            yield (
                f"The {transform.name}, chosen from the training data, cannot take "
                f"{counted(refused, 'later value')}. Forecasts of them are scored, but a model on "
                "that scale treats them as gaps."
            )

    own = forecasts[forecasts["forecaster"] == MODEL]
    if lost := int((own["actual"].notna() & own["error"].isna()).sum()):
        yield (
            f"For want of a regressor's value, {counted(lost, 'forecast')} could not be made. "
            "No forecaster is scored on those."
        )


def _failures(stages: list[Stage]) -> dict[str, str]:
    """The rivals that could not forecast at some stage, and why."""
    return {
        name: outcome.message
        for stage in reversed(stages)
        for name, outcome in stage.forecasts.items()
        if isinstance(outcome, Failure)
    }
