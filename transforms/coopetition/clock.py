"""Steps of wall time as consecutive integers: of a fixed length, or calendar periods."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Annotated, Any, get_args

from pydantic import PlainValidator, TypeAdapter, ValidationError, WithJsonSchema

from wakeline.grammar.options import Duration, Weekday, spell_duration
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.periods import Calendar, Period, month_name, spell_date

_SECOND, _DAY = timedelta(seconds=1), timedelta(days=1)
_NAMED = {"hour": timedelta(hours=1), "day": _DAY, "week": 7 * _DAY}


def _length(value: Any) -> timedelta | Period:
    if isinstance(value, str) and value in (*_NAMED, *get_args(Period)):
        return _NAMED.get(value, str(value))  # type: ignore[arg-type]
    try:
        length: timedelta = TypeAdapter(Duration).validate_python(value)
    except ValidationError:
        length = timedelta()
    if not length or length % _SECOND:
        raise ValueError(
            f"'{value}' is not a step. Write whole seconds or more, as in 4h, 1d or 1w, or one of "
            "month, quarter and year."
        )
    return length


Length = Annotated[
    timedelta | Period,
    PlainValidator(_length),
    WithJsonSchema({"type": "string", "examples": ["4h", "1d", "1w", "month"]}),
]


@dataclass(frozen=True)
class Clock:
    length: timedelta | Period
    week_start: Weekday = "monday"

    @property
    def _origin(self) -> datetime:
        return datetime.combine(Calendar("week", self.week_start).start(0), time.min)

    @property
    def name(self) -> str:
        """`week`, `4h`, `month`: what follows "per"."""
        if isinstance(self.length, str):
            return self.length
        named = (name for name, length in _NAMED.items() if length == self.length)
        return next(named, spell_duration(self.length))

    @property
    def whole_days(self) -> bool:
        return isinstance(self.length, str) or not self.length % _DAY

    def index(self, moment: Sql) -> Sql:
        if isinstance(self.length, str):
            return Calendar(self.length).index(moment)
        return sql(
            """cast(floor((cast($days as bigint) * 86400 + hour($time) * 3600 + minute($time) * 60
                           + second($time)) / $size) as bigint)""",
            days=sql(
                "date_diff('day', $origin, cast($time as date))",
                origin=self._origin.date(),
                time=moment,
            ),
            time=moment,
            size=self.length // _SECOND,
        )

    def index_of(self, moment: datetime) -> int:
        if isinstance(self.length, str):
            return Calendar(self.length).index_of(moment.date())
        return (moment - self._origin) // self.length

    def start(self, index: int) -> datetime:
        if isinstance(self.length, str):
            return datetime.combine(Calendar(self.length).start(index), time.min)
        offset = int(index) * self.length
        return self._origin + min(
            max(offset, datetime.min - self._origin), datetime.max - self._origin
        )

    def iso(self, index: int) -> str:
        start = self.start(index)
        return start.date().isoformat() if self.whole_days else start.isoformat()


def spell_span(start: datetime, end: datetime) -> str:
    """From `start` until just before `end`, no finer than its length calls for."""
    last = max(start, end - _SECOND)
    if end - start >= 300 * _DAY:
        ends = [f"{month_name(moment)} {moment.year}" for moment in (start, last)]
    elif end - start >= 7 * _DAY or start.time() == end.time() == time.min:
        ends = [spell_date(start), spell_date(last)]
    else:
        ends = [f"{spell_date(moment)} {moment:%H:%M}" for moment in (start, end)]
    return " – ".join(dict.fromkeys(ends))
