"""Equal stretches of wall time, or calendar periods, as consecutive integers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from typing import Annotated, Any, get_args

from pydantic import PlainValidator, TypeAdapter, ValidationError, WithJsonSchema

from wakeline.grammar.options import Duration, Weekday
from wakeline.sources.sql import INSTANT, Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar, Period, spell_date

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND, _SECOND, _DAY = timedelta(microseconds=1), timedelta(seconds=1), timedelta(days=1)
_MOST_TIMES = 20_000
_UNITS = {"week": 604800, "day": 86400, "hour": 3600, "minute": 60, "second": 1}


def _length(value: Any) -> timedelta | Period:
    if isinstance(value, str) and value in _UNITS:
        return _UNITS[value] * _SECOND
    if isinstance(value, str) and value in get_args(Period):
        return str(value)  # type: ignore[return-value]
    try:
        length: timedelta = TypeAdapter(Duration).validate_python(value)
    except ValidationError:
        length = timedelta()
    if not length or length % _SECOND:
        raise ValueError(
            f"'{value}' is not a length of time. Write whole seconds or more, as in 4h, 1d or 1w, "
            "or one of month, quarter and year."
        )
    return length


Length = Annotated[
    timedelta | Period,
    PlainValidator(_length),
    WithJsonSchema({"type": "string", "examples": ["4h", "1d", "1w", "month"]}),
]


@dataclass(frozen=True)
class Intervals:
    """Lengths count from the start of a week, so hours, days and weeks start where they should."""

    length: timedelta | Period
    week_start: Weekday = "monday"

    @cached_property
    def _origin(self) -> datetime:
        return Intervals("week", self.week_start).start(0)

    def index(self, data: Dataset, elapsed: bool = False) -> Sql:
        """Each event's interval. `elapsed` keeps apart the two passes of an hour that repeats."""
        wall, origin = data.role("time"), self._origin
        if isinstance(self.length, str):
            return Calendar(self.length, self.week_start).index(wall)
        if elapsed or data.run.timezone == "UTC":
            shift = (origin - _EPOCH) // _MICROSECOND
            since = sql("$instant - $shift", instant=col(INSTANT), shift=shift)
        else:
            since = sql(
                """(cast(date_diff('day', $origin, cast($t as date)) as bigint) * 86400
                    + hour($t) * 3600 + minute($t) * 60 + second($t)) * 1000000
                   + ($instant % 1000000 + 1000000) % 1000000""",
                origin=origin.date(),
                t=wall,
                instant=col(INSTANT),
            )
        size = self.length // _MICROSECOND
        return sql("cast(floor($since / $size) as bigint)", since=since, size=size)

    def index_of(self, moment: datetime) -> int:
        if isinstance(self.length, str):
            return Calendar(self.length, self.week_start).index_of(moment.date())
        return (moment - self._origin) // self.length

    def start(self, index: int) -> datetime:
        if isinstance(self.length, str):
            return datetime.combine(Calendar(self.length, self.week_start).start(index), time.min)
        try:
            return self._origin + int(index) * self.length
        except OverflowError:
            return datetime.max if index > 0 else datetime.min

    def iso(self, index: int) -> str:
        """Its start in a table: a date where intervals are whole days."""
        start, days = self.start(index), isinstance(self.length, str) or not self.length % _DAY
        return start.date().isoformat() if days else start.isoformat()

    def label(self, index: int) -> str:
        """`week of 6 Mar 2017`, `6 Mar 2017 14:00`."""
        if isinstance(self.length, str):
            return Calendar(self.length, self.week_start).label(index)
        start = self.start(index)
        if not self.length % _DAY:
            lead = {1: "", 7: "week of "}.get(self.length.days, f"{self.noun} from ")
            return lead + spell_date(start)
        clock = start.time().isoformat("minutes" if self.length.seconds % 60 == 0 else "seconds")
        return f"{spell_date(start)} {clock}"

    @property
    def noun(self) -> str:
        """What follows "per": `hour`, `5 minutes`."""
        if isinstance(self.length, str):
            return self.length
        seconds = self.length.total_seconds()
        unit = next((name for name, size in _UNITS.items() if seconds % size == 0), "second")
        count = seconds / _UNITS[unit]
        return unit if count == 1 else f"{count:g} {unit}s"


def rough(length: timedelta | Period) -> timedelta:
    """About how long it is."""
    days = {"day": 1, "week": 7, "month": 30, "quarter": 91, "year": 365}
    return timedelta(days[length]) if isinstance(length, str) else length


def grain_of(data: Dataset, length: timedelta | Period) -> timedelta | Period | None:
    """The step that the data's times come in, such as days, if that is coarser than `length`."""
    grain: timedelta | Period | None = None
    # The first rows of most logs already show that their times are fine.
    for source in ("(select * from $events limit 1000) head", "$events"):
        query = f"select distinct $t from {source} where year($t) between 1 and 9998 limit $most"
        found = sql(query, t=data.role("time"), events=data.events, most=_MOST_TIMES)
        times = [moment for (moment,) in data.engine.rows(found)]
        if not times or len(times) == _MOST_TIMES:
            return None
        grain = _step_of(times, sure=source == "$events")
        if rough(grain) <= rough(length):
            return None
    return grain


def _step_of(times: list[datetime], sure: bool) -> timedelta | Period:
    """`sure` asks for enough different times to rule out chance."""
    seconds = math.gcd(86400, *(t.hour * 3600 + t.minute * 60 + t.second for t in times))
    if seconds < 86400:
        return _SECOND * next(s for s in (3600, 1800, 900, 300, 60, 1) if seconds % s == 0)
    if len(times) >= 3 or not sure:
        if all(t.day == 1 for t in times) or all((t + _DAY).day == 1 for t in times):
            months = math.gcd(12, *(t.month - times[0].month for t in times))
            return "year" if months == 12 else "month" if months % 3 else "quarter"
        if len({t.weekday() for t in times}) == 1:
            return 7 * _DAY
    return _DAY
