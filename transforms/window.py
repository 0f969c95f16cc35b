"""The `window`: the time that a chart shows and counts.

Steps that need history see all the data, so nobody is new only because the window opens. A period
that the window cuts is shown whole.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import GetPydanticSchema, TypeAdapter
from pydantic_core import core_schema
from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Weekday
from wakeline.grammar.window import SCHEMA, Dates
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import Sql, alias, col, sql
from wakeline.transforms.periods import PERIODS, Calendar, Coverage, Length, Period

if TYPE_CHECKING:
    from wakeline.transforms.dataset import Dataset

_TICK = timedelta(microseconds=1)
_TIME_COLUMNS = ("time", "start", "period")


@dataclass(frozen=True)
class Window(Dates):
    @classmethod
    def before(cls, moment: datetime, count: int, period: str, week_start: Weekday) -> Self:
        """The last `count` periods that are over by a moment."""
        calendar = _calendar(period, week_start)
        stop = calendar.index_of(moment)
        return cls(calendar.start_time(stop - count), calendar.start_time(stop))

    def previous(self) -> Window:
        """The window of the same length just before. Whole months give whole months."""
        if months := self._months:
            return Window(_months_before(self.start, months), self.start)
        length = min(self.end - self.start, self.start - datetime.min)
        return Window(self.start - length, self.start)

    def year_before(self) -> Window:
        """The same months a year before, or else 52 weeks before, so that weekdays match."""
        if self._months:
            return Window(_months_before(self.start, 12), _months_before(self.end, 12))
        year = min(timedelta(weeks=52), self.start - datetime.min)
        return Window(self.start - year, self.end - year)

    @property
    def _months(self) -> int:
        """Its length in months, or 0 unless it is whole months."""
        months = Calendar("month")
        first, stop = months.index_of(self.start), months.index_of(self.end)
        whole = (months.start_time(first), months.start_time(stop)) == (self.start, self.end)
        return stop - first if whole else 0

    def holds(self, moment: Sql) -> Sql:
        return sql("$time >= $start and $time < $end", time=moment, start=self.start, end=self.end)

    def periods(self, periods: Calendar, span: range) -> range:
        """Those of the data's periods that it overlaps. There must be one."""
        last = periods.index_of(self.end - _TICK)
        kept = range(max(periods.index_of(self.start), span.start), min(last + 1, span.stop))
        if not kept:
            raise self.missed(periods.label(span[0]), periods.label(span[-1]))
        return kept

    def missed(self, first: object, last: object) -> WakelineError:
        """The fault of a window that holds nothing."""
        days = " to ".join(dict.fromkeys(str(end.date()) for end in (self.start, self.end - _TICK)))
        message = f"nothing is in the window. The data runs from {first} to {last}, and the window "
        message += f"is {days}. Move it."
        return WakelineError(message, at=("window",))


WindowOption = Annotated[
    Window,
    GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(Window.parse)),
    SCHEMA,
]


class DataDates(Meta):
    """When the events start and end."""

    first: datetime
    end: datetime
    complete_from: datetime
    """The start of the time that the data covers, allowing for its usual silences."""
    complete_until: dict[str, datetime]
    """By period: the end of the last complete one."""

    @classmethod
    def find(cls, data: Dataset) -> dict[str, Any]:
        """As JSON, for the cache."""
        dated = data.where(sql("year($time) between 2 and 9997", time=data.role("time")))
        if dated.events.is_empty():
            raise WakelineError("no row has a time. Check `fields`.", at=("window",), rooted=True)
        coverage = Coverage.of(dated.events, data.role("time"))
        hours = _calendar("hour")
        first, end = (
            datetime(1970, 1, 1) + int(hour) * hours.duration
            for hour in (coverage.hours[0], coverage.hours[-1] + 1)
        )
        covered = {one: coverage.covered(Calendar(one, data.run.week_start)) for one in PERIODS}
        return cls(
            first=first,
            end=end,
            complete_from=min(first, *(start for start, _ in covered.values())),
            complete_until={"hour": end - hours.duration} | {p: e for p, (_, e) in covered.items()},
        ).model_dump(mode="json")

    @property
    def last_day(self) -> date:
        return (self.end - _TICK).date()

    @property
    def days(self) -> Window:
        """From the first day to the last, both whole."""
        first, last = (datetime.combine(day, time.min) for day in (self.first, self.last_day))
        return Window(first, last + timedelta(1))

    def covers(self, window: Window) -> bool:
        """Whether it has all of the window's days."""
        first = min(self.days.start, self.complete_from)
        return first <= window.start and window.end <= max(
            self.days.end, *self.complete_until.values()
        )


class ByPeriod(Meta):
    """Says how to cut a table of calendar periods to a window."""

    period: Period
    week_start: Weekday
    columns: tuple[str, ...] = ("period",)
    """Each holds the start of a period, and must be in the window."""
    since_previous: tuple[str, ...] = ()
    """Figures of the change from the period before, which the window's first period lacks."""
    until_next: bool = False
    """A row is a change to the next period, which the window's last period lacks."""

    def on(self, table: Table) -> Table:
        return replace(table, meta={**table.meta, "by period": self.model_dump(mode="json")})

    def cut(self, table: Table, window: Window) -> Sql:
        calendar = Calendar(self.period, self.week_start)
        span = calendar.between(window.start, window.end - _TICK)
        first, last = calendar.iso(span.start), calendar.iso(span[-1] - self.until_next)
        day = "cast($column as date)"
        inside = [
            sql(
                f"{day} between cast($a as date) and cast($z as date)",
                column=col(c),
                a=first,
                z=last,
            )
            for c in self.columns
        ]
        later = f"case when {day} > cast($first as date) then $figure end"
        values = [
            alias(sql(later, column=col(self.columns[0]), first=first, figure=col(name)), name)
            if name in self.since_previous
            else col(name)
            for name in table.types
        ]
        query = "select $values from $table where $inside"
        return sql(query, values=values, table=table, inside=exp.and_(*inside))


def in_window(data: Dataset, name: str, table: Table | None = None) -> Table:
    """The rows of a table that fall in the spec's window. `table` is a copy to cut instead."""
    whole, window = data.tables[name], data.window
    table = whole if table is None else table
    if window is None or whole.meta.get("in window"):
        return table
    if by_period := whole.meta.get("by period"):
        query = ByPeriod.model_validate(by_period).cut(table, window)
    else:
        times = (col(column) for column in _TIME_COLUMNS if table.types.get(column) == "time")
        moment = data.role("time") if name == "events" else next(times, None)
        if moment is None:
            data.report.warn(f"the table '{name}' has no times, so `window` does not limit it")
            return table
        query = sql("select * from $t where $inside", t=table, inside=window.holds(moment))
    return replace(table.engine.view("in_window", query, table.order), meta=table.meta)


def cut_periods(data: Dataset, window: Window) -> set[str]:
    """The kinds of period, in tables `ByPeriod`, that the window starts or ends inside."""
    metas = (table.meta.get("by period") for table in data.tables.values())
    calendars = {Calendar(meta["period"], meta["week_start"]) for meta in metas if meta}
    return {
        calendar.noun
        for calendar in calendars
        if any(
            calendar.start_time(calendar.index_of(end)) != end for end in (window.start, window.end)
        )
    }


def counted_in_window(table: Table) -> Table:
    """Flag a table whose step has applied the window already."""
    return replace(table, meta={**table.meta, "in window": True})


def earlier(name: str) -> str:
    """The name under which a mark that compares is given a table for its earlier window."""
    return f"_earlier_{name}"


def _calendar(period: str, week_start: Weekday = "monday") -> Calendar:
    return Calendar(TypeAdapter(Length).validate_python(period), week_start)


def _months_before(start: datetime, count: int) -> datetime:
    months = Calendar("month")
    return months.start_time(months.index_of(start) - count)
