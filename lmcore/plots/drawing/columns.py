"""The data of a mark: plain arrays, and few enough rows for a browser."""

from typing import Any

import numpy as np
import pandas as pd

from lmcore.plots.drawing.words import drawable

# Fields are always called x, y, y2 and so on, so a user's column name never becomes a field name.
Columns = dict[str, np.ndarray]

MOST_POINTS = 3_000


def column(values: Any) -> np.ndarray:
    """Names as text, dates as milliseconds on their own clock, and NaN for the infinite."""
    index = pd.Index(values) if isinstance(values, list | tuple | range) else values
    if isinstance(index.dtype, pd.PeriodDtype):
        index = pd.PeriodIndex(index).to_timestamp()
    if index.dtype.kind == "M":
        return pd.DatetimeIndex(index).tz_localize(None).as_unit("ms").asi8.astype(float)
    if index.dtype.kind in "OU" and all(isinstance(value, str) for value in index):
        return np.array([drawable(name) for name in index], dtype=object if len(index) else float)
    numbers = np.asarray(index, dtype=float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


def columns(**values: Any) -> Columns:
    return {name: column(each) for name, each in values.items()}


def rows(data: Columns, chosen: np.ndarray) -> Columns:
    return {name: values[chosen] for name, values in data.items()}


def complete(data: Columns) -> Columns:
    """Without the rows that lack a value."""
    return rows(data, ~np.any([pd.isna(values) for values in data.values()], axis=0))


def in_order(data: Columns) -> Columns:
    """By x, unless that holds names, whose order is the axis's."""
    return data if data["x"].dtype == object else rows(data, np.argsort(data["x"], kind="stable"))


def thin(data: Columns) -> Columns:
    """From each run of neighbouring rows keep each height's lowest, highest and first missing."""
    n, heights = len(data["y"]), [data[name] for name in ("y", "y2") if name in data]
    if n <= MOST_POINTS:
        return data
    width = -(-n * 3 * len(heights) // MOST_POINTS)
    starts = np.arange(0, n, width)
    kept = [np.array([0, n - 1])]
    for height in heights:
        values = np.pad(height, (0, -n % width), "edge").reshape(-1, width)
        missing = np.isnan(values)
        kept.append(starts + np.where(missing, np.inf, values).argmin(axis=1))
        kept.append(starts + np.where(missing, -np.inf, values).argmax(axis=1))
        kept.append((starts + missing.argmax(axis=1))[missing.any(axis=1)])
    return rows(data, np.unique(np.concatenate(kept)))


def sampling_step(n: int) -> int:
    return max(1, -(-n // MOST_POINTS))


def sample(data: Columns) -> Columns:
    """Evenly spaced rows and the outermost ones. Thinning would hollow out a cloud of points."""
    n = len(data["y"])
    if n <= MOST_POINTS:
        return data
    outermost = [pick(data[name]) for name in "xy" for pick in (np.argmin, np.argmax)]
    return rows(data, np.union1d(np.arange(0, n, sampling_step(n)), outermost))


def log_spaced(curve: pd.Series, most: int = 300) -> pd.Series:
    """Points that lie evenly on a log axis."""
    return curve.iloc[np.unique(np.geomspace(1, len(curve), most).round().astype(int)) - 1]
