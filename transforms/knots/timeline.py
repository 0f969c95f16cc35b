"""The chart's intervals, which of them are drawn, and which periods are complete."""

from __future__ import annotations

from datetime import datetime, timedelta

import numpy as np

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import col, finite, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.knots.summary import Overflow, Request
from wakeline.transforms.periods import (
    Calendar,
    Coverage,
    PeriodLength,
    choose_period,
    dense_span,
    grain_of_events,
    refuse_strays,
    time_range,
)

MAX_INTERVALS = 10_000
MAX_COLUMNS = 240  # of the map
_USUAL_INTERVALS, _CROWDED_INTERVALS = 64, 20
_MIN_OVERFLOW = 0.15  # of the time axis, for a thin end to be drawn as one interval
_ROUND: tuple[PeriodLength, ...] = (
    *(timedelta(minutes=n) for n in (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080)),
    *(timedelta(days=14), "month", "quarter", "year"),
)
_MAX_PERIODS = 400
_PERIODS: tuple[PeriodLength, ...] = (timedelta(hours=1), "day", "week", "month", "year")
_TICK = timedelta(microseconds=1)


class Timeline:
    """`data` has the rows in the window, and `unwindowed` all of them."""

    def __init__(self, request: Request, data: Dataset, unwindowed: Dataset) -> None:
        self.window, self.extent = request.window, time_range(unwindowed)
        if self.window and data.events.is_empty():
            raise self.window.missed(*self.extent)
        self.ends = time_range(data) if self.window else self.extent
        refuse_strays(data, *self.ends)
        self._coverage, self._dense = _dense_coverage(unwindowed.unsplit)

        most = _CROWDED_INTERVALS if not request.interval and _has_many_categories(data) else None
        self.intervals = _intervals(request, data, self.ends, most or _USUAL_INTERVALS)
        self.span = self.intervals.between(*self.ends)
        if len(self.span) > MAX_INTERVALS:
            raise WakelineError(
                f"the data runs from {self.ends[0]} to {self.ends[1]}, which is {len(self.span):,} "
                f"intervals; the limit is {MAX_INTERVALS:,}. Choose a longer `interval`, or state "
                "a `window`.",
                at=("interval",),
            )
        self.overflow = Overflow() if self.window else self._overflow()
        self.shown = self.overflow.clamp(self.span)
        self.best = self.intervals
        """The intervals that suit the part that is drawn to scale."""
        if not request.interval and self.overflow != Overflow():
            dense = self._dense[0] or self.ends[0], (self._dense[1] or self.ends[1]) - _TICK
            finer = _intervals(request, data, dense, most or _USUAL_INTERVALS)
            self.best = finer if len(finer.between(*self.ends)) <= MAX_INTERVALS else self.best

    def _overflow(self) -> Overflow:
        start, end = self._dense
        first, last = self._coverage.ends
        whole = self.intervals.between(first, last)
        dense = self.intervals.between(start or first, end - _TICK if end else last)
        least = max(_MIN_OVERFLOW * len(whole), 2)
        overflow = Overflow(
            dense.start - 1 if dense.start - whole.start >= least else None,
            dense.stop if whole.stop - dense.stop >= least else None,
        )
        return overflow if len(overflow.clamp(whole)) <= MAX_COLUMNS else Overflow()

    def periods(self) -> tuple[Calendar, range]:
        """For the totals over time: the intervals, unless they cut across a week's rhythm or are
        too many to read. They leave out the overflow."""
        intervals, inner = self.intervals, self.overflow.inner(self.span) or self.span
        first = max(self.ends[0], intervals.start_time(inner.start))
        last = min(self.ends[1], intervals.start_time(inner.stop) - _TICK)
        finer: dict[timedelta, PeriodLength] = {timedelta(2): "day", timedelta(14): "week"}
        calendar = Calendar(finer.get(intervals.duration, intervals.period), intervals.week_start)
        if len(calendar.between(first, last)) > _MAX_PERIODS:
            period = choose_period(first, last, _PERIODS, _MAX_PERIODS).period
            calendar = Calendar(period, intervals.week_start)
        return calendar, calendar.between(first, last)

    def complete(self, calendar: Calendar, span: range) -> list[bool]:
        """Whether the data covers each period. It does not cover a thin start or end."""
        start, end = self._dense
        dense = calendar.between(start or self.extent[0], end - _TICK if end else self.extent[1])
        window = (self.window.start, self.window.end) if self.window else None
        incomplete = self._coverage.within(start, end).incomplete(calendar, span, window)
        cut = {period.step for period in incomplete}
        return [index in dense and index not in cut for index in span]


def _dense_coverage(data: Dataset) -> tuple[Coverage, tuple[datetime | None, datetime | None]]:
    time, amount = data.role("time"), data.roles.get("amount")
    rows, money = Coverage.of(data.events, time), None
    if amount and amount in data.events.types:
        size = sql("coalesce(abs($amount), 0)", amount=finite(col(amount)))
        money = np.round(Coverage.of(data.events, time, size).counts, 4)
    return rows, dense_span(rows, money)


def _has_many_categories(data: Dataset) -> bool:
    """Whether sellers are like shops, with so many knots on a stem that they need a wide place."""
    if "category" not in data.roles:
        return False
    query = """select sum(n * kinds) / sum(n), sum(n * n) / sum(n) from (
                   select cast(count(*) as double) as n, count(distinct $category) as kinds
                   from $events group by $seller) sellers"""
    roles = {role: data.role(role) for role in ("seller", "category")}
    kinds, transactions = data.engine.row(sql(query, events=data.events, **roles))
    return bool(kinds > 6 and transactions > 4 * _USUAL_INTERVALS)


def _intervals(
    request: Request, data: Dataset, ends: tuple[datetime, datetime], most: int
) -> Calendar:
    """The stated ones or the shortest round ones, but no finer than the times."""
    period = request.interval or choose_period(*ends, _ROUND, most).period
    grain = grain_of_events(data, Calendar(period))
    if grain and not request.interval:
        period = grain.period
    elif grain and grain.whole_days:  # a few times on the hour may be chance
        period = grain.period
        data.report.warn(
            f"the times go by {grain.noun}, so intervals of one {grain.noun} are drawn in place "
            "of the shorter `interval`"
        )
    return Calendar(period, data.run.week_start)
