"""What `aggregate` records about its table: how each measure was counted, and over which periods.

Charts read it to tell a zero from a gap, to mark incomplete periods and to test changes.
"""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta
from typing import Self, get_args

import pandas as pd
from pydantic import Field, TypeAdapter
from sqlglot import exp

from wakeline.grammar.expression import Scalar
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import HIDDEN, col, cols, sql
from wakeline.transforms.periods import (
    MAX_PERIODS,
    PERIODS,
    Calendar,
    Coverage,
    Incomplete,
    Length,
    grain_of,
)
from wakeline.transforms.window import Window


def base_of(measure: str) -> str:
    """The hidden column with the number of values behind a mean."""
    return f"{HIDDEN}base_{measure}"


def spread_of(measure: str) -> str:
    """The hidden column with the standard deviation of the values behind a mean."""
    return f"{HIDDEN}spread_{measure}"


def is_hidden(column: str) -> bool:
    return column.startswith(HIDDEN)


def with_hidden(table: Table) -> pd.DataFrame:
    """The table in order, with the bases and spreads of its means."""
    hidden = base_of(""), spread_of("")
    query = table.export()
    assert isinstance(query, exp.Select)
    return table.engine.frame(query.select(*cols(n for n in table.types if n.startswith(hidden))))


class Aggregation(Meta):
    """How a measure was computed from rows."""

    kind: str
    """As in `measures.aggregated`."""
    value: str
    """Its SQL expression."""
    share: bool = False
    """It is the mean of a condition."""

    @property
    def zero_when_empty(self) -> bool:
        return self.kind in ("count", "sum", "distinct")


class Timeline(Meta):
    """A column whose times are the starts of periods."""

    column: str
    period: str
    week_start: Weekday = "monday"
    steps: tuple[int, int]
    """The first period of the data, and the one after its last."""
    incomplete: tuple[Incomplete, ...] = ()

    @property
    def calendar(self) -> Calendar:
        return Calendar(TypeAdapter(Length).validate_python(self.period), self.week_start)

    @classmethod
    def covering(
        cls, column: str, calendar: Calendar, events: Table, time: str, window: Window | None = None
    ) -> Timeline | None:
        """For periods that were counted from events."""
        query = "select min($t), max($t) from $events where year($t) between 2 and 9997"
        first, last = events.engine.row(sql(query, t=col(time), events=events))
        if first is None:
            return None
        span, incomplete = calendar.between(first, last), list[Incomplete]()
        span = window.periods(calendar, span) if window else span
        if len(span) <= MAX_PERIODS and calendar.duration >= timedelta(hours=1):
            incomplete = Coverage.of(events, col(time)).incomplete(
                calendar, span, (window.start, window.end) if window else None
            )
        return cls._of(column, calendar, span, incomplete)

    @classmethod
    def regrouped(cls, column: str, calendar: Calendar, rows: Table, time: str) -> Timeline | None:
        """For periods that were counted from another aggregate's, and inherit what those lack."""
        earlier = Grouping.of(rows).timeline
        if earlier is None or earlier.column != time:
            return None
        if earlier.calendar == calendar:
            return earlier.model_copy(update={"column": column})
        return cls.covering(column, calendar, rows, time)

    @classmethod
    def _of(
        cls, column: str, calendar: Calendar, span: range, incomplete: list[Incomplete]
    ) -> Timeline:
        return cls(
            column=column,
            period=calendar.spelling,
            week_start=calendar.week_start,
            steps=(span.start, span.stop),
            incomplete=tuple(incomplete),
        )


class Grouping(Meta):
    """It is empty for a table that no `aggregate` made."""

    table: str = ""
    where: str | None = None
    by: dict[str, str] = Field(default_factory=dict)
    measures: dict[str, Aggregation] = Field(default_factory=dict)
    has_every_group: bool = False
    """A group is absent only if it has no rows, and not through `top` or `privacy`."""
    timeline: Timeline | None = None
    totals: dict[str, float] = Field(default_factory=dict)
    """Each count or sum over all the groups, where the table's rows do not add up to it."""
    group_count: int | None = None
    """How many groups there were before `top`."""
    shared_top: int = 0
    """How many groups `top` chose for all the facets together, if it has those and not its own."""
    batches: dict[str, list[float | None]] = Field(default_factory=dict)
    """With a window and no groups: each measure in equal stretches of it. See `batches.py`."""

    def on(self, table: Table) -> Table:
        return replace(table, meta={**table.meta, "grouping": self.model_dump(mode="json")})

    @classmethod
    def of(cls, table: Table) -> Self:
        return cls.model_validate(table.meta.get("grouping", {}))


def calendar_of(group: Scalar, table: Table, column: str) -> Calendar | None:
    """The periods that a group's times start: by its `date_trunc`, or else by the times."""
    query = "select distinct $t from $table where year($t) between 2 and 9997 limit 20000"
    times = [t for (t,) in table.engine.rows(sql(query, t=col(column), table=table))]
    if not times:
        return None
    calendar, cut = grain_of(times), group.tree
    while isinstance(cut, exp.Cast | exp.Paren):
        cut = cut.this
    unit = cut.text("unit").lower() if isinstance(cut, exp.TimestampTrunc | exp.DateTrunc) else ""
    if unit in PERIODS:
        calendar = Calendar(PERIODS[PERIODS.index(unit)])
        if unit == "week":
            calendar = Calendar("week", get_args(Weekday)[times[0].weekday()])
    elif unit in ("hour", "minute"):
        calendar = Calendar(timedelta(**{f"{unit}s": 1}))
    return calendar if calendar.duration >= timedelta(minutes=1) else None
