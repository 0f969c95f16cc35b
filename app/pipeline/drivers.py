"""Adding to a mark's changes who is behind them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import partial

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

_MOST_SERIES = 4  # of one chart, since each costs a pass over the events
_ENOUGH = 200_000  # users or rows on each side of a change. More periods would only cost time
_FEWEST_PERIODS = 3


def explanations(
    marked: Marked, results: Sequence[Result[Measure]]
) -> dict[Result[Measure], Explanation]:
    """For the changes in the series that changed most."""
    changes: dict[Series, list[Result[Series]]] = defaultdict(list)
    origin = {}
    for result in sorted(results, key=lambda result: -result.size):
        if isinstance(series := result.source, Series) and result.start is not None:
            changes[series].append(near := _nearest(result))  # type: ignore[arg-type]
            origin[near] = result
    found, queried = {}, 0
    with running(marked.plan, "drivers", ("drivers",)):
        for series, own in changes.items():
            columns = _counted(marked, series, own) if queried < _MOST_SERIES else []
            queried += bool(columns)
            columns += filter(None, [by_tenure(series)])
            for change in own if columns else ():
                if explanation := explain(change, columns, marked.data.run.min_users):
                    found[origin[change]] = explanation
    return found


def _nearest(change: Result[Series]) -> Result[Series]:
    """In a large log, only the periods nearest to a shift."""
    observed = Observed.of(change.source)
    size = observed.base.mean() if change.source.base is not None else 0.0
    size = max(size, observed.values.mean() * (change.source.kind == "count"), 1)
    count = max(_FEWEST_PERIODS, int(_ENOUGH / size))
    if change.cycle:
        return change
    return replace(change, earlier=change.earlier[-count:], later=change.later[:count])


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
