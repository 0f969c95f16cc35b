"""Standard errors of an aggregate's figures, by the method of batch means.

The window is cut into equal stretches, and each figure is computed in each. How much these differ
includes bursts and slow swings, which a formula for independent rows would miss.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from wakeline.sources.sql import col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.reduction import Reduction

_MAX_BATCHES, _MIN_BATCHES = 26, 3
_DAY, _WEEK = timedelta(1), timedelta(7)
_ONE_ROW = ("min", "max", "first", "last")  # a batch's says little of the whole window's


def batch_values(
    data: Dataset, table: str, whole: Reduction, names: Sequence[str]
) -> dict[str, list[float | None]]:
    """Each named figure in each batch of the window. Empty if the rows have no times."""
    figures = [one for one in whole.figures if one[0] in names and one[1] not in _ONE_ROW]
    times = [name for name in ("time", "start") if whole.table.types.get(name) == "time"]
    if data.window is None or not figures:
        return {}
    count, length = None, data.window.end - data.window.start
    if by_period := data.tables[table].meta.get("by period"):
        batch = col(by_period["columns"][0])
    elif table == "events" or times:
        size = _batch_size(length)
        count = length // size
        batch = sql(
            "cast(floor((epoch_us($time) - epoch_us($start)) / $size) as integer)",
            time=data.role("time") if table == "events" else col(times[0]),
            start=data.window.start,
            size=size // timedelta(microseconds=1),
        )
    else:
        return {}
    query = replace(whole, groups=[("__batch", batch)], figures=figures).query
    found = data.engine.frame(query).set_index("__batch").sort_index().astype(float)
    found = found if count is None else found.reindex(range(count))
    return {name: [v if math.isfinite(v) else None for v in found[name]] for name, *_ in figures}


def _batch_size(length: timedelta) -> timedelta:
    """Whole weeks, or else days, where there are enough, so that seasonality is not noise."""
    for unit in (_WEEK, _DAY):
        if length >= 4 * unit:
            return unit * math.ceil(length / unit / _MAX_BATCHES)
    return max(length / 12, timedelta(microseconds=1))


def standard_error(
    grouping: Grouping, value: float, column: str, per: str | None = None
) -> tuple[float, int] | None:
    """The standard error of a figure, or of its ratio to `per`, and the number of batches."""
    names = [column, per] if per else [column]
    if not all(name in grouping.batches for name in names):
        return None
    batches = pd.DataFrame({name: grouping.batches[name] for name in names}, dtype=float)
    totals = [name for name in names if grouping.measures[name].zero_when_empty]
    batches = batches.fillna(dict.fromkeys(totals, 0)).dropna()
    if (count := len(batches)) < _MIN_BATCHES:
        return None
    means = batches.mean()
    if not (per or totals):
        deviations = batches[column]
    else:  # relative to the mean, and for a ratio by the delta method
        relative = batches / means.where(means != 0, np.inf)
        deviations = abs(value) * (relative[column] - (relative[per] if per else 0))
    error = float(deviations.std()) / math.sqrt(count)
    if not per and grouping.measures[column].kind in ("count", "distinct"):
        error = max(error, math.sqrt(max(value, 1)))  # no less than a Poisson count's
    return error, count
