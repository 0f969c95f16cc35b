"""Which two stretches of time a map compares."""

from __future__ import annotations

from datetime import timedelta
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from pydantic import GetPydanticSchema, TypeAdapter, WithJsonSchema
from pydantic_core import core_schema

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar
from wakeline.transforms.places.traffic import Kind, Traffic
from wakeline.transforms.window import Window, WindowOption

Stretches = tuple[Window, Window]

_ESTABLISHED = 20  # moves in each period, below which a place may just have been quiet before
_MAX_PERIODS = 3  # on each side of an opening


def _comparison(value: Any) -> Any:
    if value == "auto":
        return "auto"
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError(
            "a comparison is `auto`, or two periods, as in [2023, 2024]. Each may be a first and "
            "a last, as in [[2024-01, 2024-03], [2024-04, 2024-06]]."
        )
    before, after = map(TypeAdapter(WindowOption).validate_python, value)
    if before.end > after.start:
        raise ValueError("the first period must end before the second starts.")
    return before, after


Comparison = Annotated[
    Stretches | Literal["auto"],
    GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(_comparison)),
    WithJsonSchema({"anyOf": [{"const": "auto"}, {"type": "array", "minItems": 2, "maxItems": 2}]}),
]


def with_comparison(data: Dataset, wanted: Comparison, place: str | None) -> Dataset:
    """`_flows` with the two runs of steps. `auto` looks first at when `place` opened."""
    table = data.tables["_flows"]
    meta = Traffic.of(table)
    if (calendar := meta.calendar) is None:
        raise WakelineError("`compare` needs periods. Set `period` in `transitions`.")
    if wanted == "auto":
        runs, reason = _around_an_opening(data, meta, place)
    else:
        steps = [_steps(window, calendar, meta.span) for window in wanted]
        runs = [(run.start - meta.span.start, run.stop - meta.span.start) for run in steps]
        if runs[0][1] > runs[1][0]:
            raise WakelineError(f"both lie in one {calendar.period}. Choose a shorter `period`.")
    meta = meta.model_copy(update={"compared": tuple(runs)})
    if wanted == "auto":
        days = [(w.start.date(), w.end.date() - timedelta(1)) for w in stretches(meta)]
        data.report.chose("mark.compare", [[str(a), str(b)] for a, b in days], reason)
    return data.adding(_flows=meta.on(table))


def stretches(meta: Traffic) -> list[Window]:
    calendar, first = meta.calendar, meta.span.start
    if calendar is None:
        return []
    return [
        Window(calendar.start_time(first + start), calendar.start_time(first + stop))
        for start, stop in meta.compared or ()
    ]


def _steps(window: Window, calendar: Calendar, span: range) -> range:
    try:
        return window.periods(calendar, span)
    except WakelineError:
        raise WakelineError(
            f"the period from {window.start:%Y-%m-%d} is outside the data, which runs from "
            f"{calendar.label(span[0])} to {calendar.label(span[-1])}. Move it."
        ) from None


def _around_an_opening(
    data: Dataset, meta: Traffic, place: str | None
) -> tuple[list[tuple[int, int]], str]:
    """The periods before and after a place opened; failing that, the two halves of the data."""
    whole = [step - meta.span.start for step in meta.span if step not in meta.incomplete]
    if len(whole) < 2:
        raise WakelineError("there are not two whole periods. Choose a shorter `period`.")
    first, stop = whole[0], whole[-1] + 1
    rows, places = (data.tables[name].read(Table.frame) for name in ("_flows", "places"))
    rows = rows[(rows["kind"] == Kind.MOVE) & (rows["step"] >= 0)]
    visits = pd.concat(rows.assign(place=rows[end]) for end in ("origin", "destination"))
    seen = visits.groupby("place").agg(opened=("step", "min"), count=("count", "sum"))
    seen = seen[(seen["opened"] > first) & (seen["opened"] < stop)]
    if place is None:
        seen = seen[seen["count"] >= _ESTABLISHED * (stop - seen["opened"])]
        seen = seen[seen["count"] >= 0.01 * rows["count"].sum()]
    else:
        seen = seen[
            seen.index.isin(np.flatnonzero((places[["place", "name"]] == place).any(axis=1)))
        ]
    if seen.empty:
        half = (stop - first) // 2
        return [(first, first + half), (stop - half, stop)], "the two halves of the data"
    newcomer = int(seen["count"].nlargest(1).index[0])
    opened = int(seen["opened"][newcomer])
    length = min(opened - first, stop - opened, _MAX_PERIODS)
    runs = [(opened - length, opened), (opened, opened + length)]
    return runs, f"before and after '{places['name'][newcomer]}' first appears"
