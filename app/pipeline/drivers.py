"""Driver analysis for a mark: which segments account for its changes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import partial
from typing import Any

import numpy as np

from wakeline.cache.steps import cached_value
from wakeline.compilers.text.masking import masks
from wakeline.pipeline.marks import Marked
from wakeline.pipeline.steps import running
from wakeline.transforms.findings import Measure, Series
from wakeline.transforms.findings.drivers.explain import Explanation, explain
from wakeline.transforms.findings.drivers.segments import (
    Segments,
    as_segments,
    by_tenure,
    count_cells,
    usable_columns,
)
from wakeline.transforms.findings.result import Result
from wakeline.transforms.findings.stabilise import Observed

_MAX_SERIES = 4  # of one chart, since each costs a pass over the events
_TARGET_SAMPLE = (
    200_000  # users or rows on each side of a change. More periods would only cost time
)
_MIN_PERIODS = 3


def explanations(
    marked: Marked, results: Sequence[Result[Measure]]
) -> dict[Result[Measure], Explanation]:
    """Explain the changes in the series that changed most."""
    changes: dict[Series, list[Result[Any]]] = defaultdict(list)
    for result in sorted(results, key=lambda result: -result.size):
        if isinstance(result.source, Series) and result.start is not None:
            changes[result.source].append(result)
    found, passes_left = {}, _MAX_SERIES
    with running(marked.plan, "drivers", ("drivers",)):
        for series, own in changes.items():
            enough = _TARGET_SAMPLE / _rows_per_period(series)
            near = [_nearest(one, max(_MIN_PERIODS, int(enough))) for one in own]
            columns = _counted(marked, series, near) if passes_left > 0 else []
            if columns:  # a large log gets one pass
                passes_left -= _MAX_SERIES if enough < 2 * _MIN_PERIODS else 1
            columns += filter(None, [by_tenure(series)])
            for result, change in zip(own, near, strict=True):
                if explanation := explain(change, columns, marked.data.run.min_users):
                    found[result] = explanation
    return found


def _rows_per_period(series: Series) -> float:
    observed = Observed.of(series)
    return float(max((observed.values if series.kind == "count" else observed.base).mean(), 1))


def _nearest(change: Result[Series], periods: int) -> Result[Series]:
    if change.cycle:  # its periods are matched in the cycle
        return change
    return replace(change, earlier=change.earlier[-periods:], later=change.later[:periods])


def _counted(marked: Marked, series: Series, changes: Sequence[Result[Series]]) -> list[Segments]:
    data = marked.data
    if not (series.counted and (columns := usable_columns(data, series, data.run.spec.drivers))):
        return []
    places = np.unique(np.concatenate([at for one in changes for at in (one.earlier, one.later)]))
    steps = (places + series.first).tolist()
    how = [part.sql() if hasattr(part, "sql") else part for part in astuple(series.counted)]
    calendar = series.calendar.spelling, series.calendar.week_start
    count = partial(count_cells, series=series, columns=columns, steps=steps)
    cells = cached_value(("drivers", how, series.kind, calendar, columns, steps), data, count)
    hidden = (
        masks({cell[2]: None for cell in cells if cell[2]})
        if getattr(marked.mark, "mask", True)
        else {}
    )
    cells = [[*cell[:2], hidden.get(cell[2], cell[2]), *cell[3:]] for cell in cells]
    return as_segments(data, series, columns, cells)
