"""Calendar periods as consecutive integers, so that empty ones keep their place."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, get_args

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Weekday
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset

Period = Literal["day", "week", "month", "quarter", "year"]

MAX_PERIODS = 2_000
STRAY_YEARS = 20  # a gap this long is a placeholder date such as 1900-01-01, not a pause

_EPOCH = datetime.date(1970, 1, 1)
_DAYS = {"day": 1, "week": 7}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_NAMES = (  # not strftime's, which follow the machine's locale
    *("January", "February", "March", "April", "May", "June", "July"),
    *("August", "September", "October", "November", "December"),
)


def month_name(date: datetime.date, short: bool = True) -> str:
    return _NAMES[date.month - 1][: 3 if short else None]


def spell_date(date: datetime.date) -> str:
    return f"{date.day} {month_name(date)} {date.year}"


@dataclass(frozen=True)
class Calendar:
    period: Period
    week_start: Weekday = "monday"

    @property
    def length(self) -> Period:
        """As `Intervals` has, so that either can make a time scale or name a period."""
        return self.period

    @property
    def _origin(self) -> datetime.date:
        shift = get_args(Weekday).index(self.week_start) - _EPOCH.weekday()
        return _EPOCH + datetime.timedelta(shift if self.period == "week" else 0)

    def index(self, time: Sql) -> Sql:
        """The number of the period that holds a wall time."""
        if self.period in _DAYS:
            days = "date_diff('day', $origin, cast($time as date))"
            units, size = sql(days, origin=self._origin, time=time), _DAYS[self.period]
        else:
            units = sql("year($time) * 12 + month($time) - 1", time=time)
            size = _MONTHS[self.period]
        return sql("cast(floor($units / $size) as integer)", units=units, size=size)

    def index_of(self, date: datetime.date) -> int:
        if self.period in _DAYS:
            return (date.toordinal() - self._origin.toordinal()) // _DAYS[self.period]
        return (date.year * 12 + date.month - 1) // _MONTHS[self.period]

    def indices(self, days: Integers) -> Integers:
        """The same for days since 1970."""
        if self.period in _DAYS:
            return (days - (self._origin - _EPOCH).days) // _DAYS[self.period]
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype("int64")
        return (months + _EPOCH.year * 12) // _MONTHS[self.period]

    def start(self, index: int) -> datetime.date:
        if self.period in _DAYS:
            ordinal = self._origin.toordinal() + int(index) * _DAYS[self.period]
            return datetime.date.fromordinal(min(max(ordinal, 1), datetime.date.max.toordinal()))
        year, month = divmod(int(index) * _MONTHS[self.period], 12)
        return datetime.date(min(max(year, 1), datetime.MAXYEAR), month + 1, 1)

    def label(self, index: int) -> str:
        """`Mar 2017`, `Q1 2017`, `week of 6 Mar 2017`."""
        date = self.start(index)
        return {
            "day": spell_date(date),
            "week": f"week of {spell_date(date)}",
            "month": f"{month_name(date)} {date.year}",
            "quarter": f"Q{(date.month + 2) // 3} {date.year}",
            "year": str(date.year),
        }[self.period]

    def span(
        self, data: Dataset, used: Iterable[int], option: str = "period", limit: int = MAX_PERIODS
    ) -> range:
        """Every period from the first to the last of those `used`, unless there are too many."""
        indices = sorted({int(index) for index in used})
        for before, after in pairwise(indices):
            if (self.start(after) - self.start(before)).days > STRAY_YEARS * 366:
                raise self._stray(data, before, after)
        span = range(indices[0], indices[-1] + 1)
        if len(span) > limit:
            raise WakelineError(
                f"the data runs from {self.start(span[0])} to {self.start(span[-1])}, which is "
                f"{len(span):,} {self.period}s; the limit is {limit:,}. Choose a longer "
                f"`{option}`, or add a `filter` on the time.",
                at=(option,),
            )
        return span

    def _stray(self, data: Dataset, before: int, after: int) -> WakelineError:
        """Blame the side of the gap that has fewer rows."""
        query = "select 2 * count(case when $time < $gap then 1 end) <= count(*) from $events"
        names = {"time": data.role("time"), "gap": self.start(after), "events": data.events}
        (early,) = data.engine.row(sql(query, **names))
        edge = self.start(after if early else before + 1)
        outside = "$time < $edge" if early else "$time >= $edge"
        where = data.first(sql(outside, time=data.role("time"), edge=edge))
        column = data.role("time").sql("duckdb")
        return WakelineError(
            f"a time in {self.label(before if early else after)} ({where}) is over "
            f"{STRAY_YEARS} years from the rest, and is probably a placeholder. Correct it, or "
            f"start the transforms with `- filter: ({column} {'>=' if early else '<'} '{edge}')`."
        )


def time_range(data: Dataset) -> tuple[datetime.datetime, datetime.datetime]:
    query = sql("select min($t), max($t) from $events", t=data.role("time"), events=data.events)
    first, last = data.engine.row(query)
    return first, last


def refuse_strays(data: Dataset, first: datetime.datetime, last: datetime.datetime) -> None:
    """Name a placeholder date, which would otherwise only show as too many intervals."""
    if last.year - first.year > STRAY_YEARS:
        days = Calendar("day")
        query = sql("select distinct $d from $e", d=days.index(data.role("time")), e=data.events)
        used = (day for (day,) in data.engine.rows(query))
        days.span(data, used, limit=datetime.date.max.toordinal())
