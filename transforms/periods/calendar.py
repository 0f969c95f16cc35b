"""Periods of wall time as consecutive integers, so that empty ones keep their place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import MAXYEAR, date, datetime, time, timedelta
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, PlainValidator, TypeAdapter, ValidationError, WithJsonSchema

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Duration, Weekday, spell_duration
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.arrays import Integers
from wakeline.transforms.periods.extent import MAX_PERIODS, STRAY_YEARS, refuse_gaps
from wakeline.transforms.periods.labels import DateForm, format_date

if TYPE_CHECKING:
    from wakeline.transforms.dataset import Dataset

Period = Literal["day", "week", "month", "quarter", "year"]
PeriodLength = timedelta | Period
"""A calendar period, or any fixed length of time."""

PERIODS: tuple[Period, ...] = get_args(Period)

_EPOCH = datetime(1970, 1, 1)
_MICROSECOND, _SECOND, _DAY = timedelta(microseconds=1), timedelta(seconds=1), timedelta(days=1)
_SECONDS = {"week": 604800, "day": 86400, "hour": 3600, "minute": 60, "second": 1}
_MONTHS = {"month": 1, "quarter": 3, "year": 12}
_MEAN_MONTH = timedelta(365.2425 / 12)
_NAMED: dict[PeriodLength, Period] = {_DAY: "day", 7 * _DAY: "week"}
_FORMS: dict[int, DateForm] = {1: "yMMM", 3: "yQQQ", 12: "y"}


def _parse_length(value: Any) -> PeriodLength:
    if isinstance(value, str) and value in PERIODS:
        return PERIODS[PERIODS.index(value)]
    if isinstance(value, str) and value in _SECONDS:
        return _SECONDS[value] * _SECOND
    try:
        length: timedelta = TypeAdapter(Duration).validate_python(value)
    except ValidationError:
        length = timedelta()
    if not length or length % _SECOND:
        raise ValueError(
            f"'{value}' is not a length of time. Write whole seconds or more, as in 4h, 1d or 1w, "
            "or one of month, quarter and year."
        )
    return _NAMED.get(length, length)


Length = Annotated[
    PeriodLength,
    PlainValidator(_parse_length),
    WithJsonSchema({"type": "string", "examples": ["4h", "1d", "1w", "month"]}),
]
"""The type of an option that takes `week`, `month` or a duration such as `4h`."""

AutoLength = Annotated[Length | None, BeforeValidator(lambda v: None if v == "auto" else v)]
"""The same, where `auto` is None."""


@dataclass(frozen=True)
class Calendar:
    """Time cut into periods. Fixed lengths count from the start of a week, so that hours, days
    and weeks all start where they should."""

    period: PeriodLength
    week_start: Weekday = "monday"

    def __post_init__(self) -> None:
        object.__setattr__(self, "period", _NAMED.get(self.period, self.period))

    @property
    def length(self) -> PeriodLength:
        """Another name for `period`."""
        return self.period

    @property
    def months(self) -> int:
        """The months in a period, or 0 where it has a fixed length."""
        return _MONTHS.get(self.period, 0) if isinstance(self.period, str) else 0

    @cached_property
    def duration(self) -> timedelta:
        """The length of a period; for months, quarters and years, the mean length."""
        if isinstance(self.period, timedelta):
            return self.period
        return self.months * _MEAN_MONTH or _SECONDS[self.period] * _SECOND

    @property
    def whole_days(self) -> bool:
        return bool(self.months) or not self.duration % _DAY

    @cached_property
    def _origin(self) -> datetime:
        shift = get_args(Weekday).index(self.week_start) - _EPOCH.weekday()
        return _EPOCH if self.period == "day" else _EPOCH + shift * _DAY

    def index(self, time: Sql) -> Sql:
        """The number of the period that holds a wall time."""
        if self.months:
            units, size = sql("year($time) * 12 + month($time) - 1", time=time), self.months
        elif self.whole_days:
            days = "date_diff('day', $origin, cast($time as date))"
            units, size = sql(days, origin=self._origin.date(), time=time), self.duration.days
        else:
            return self.index_of_microseconds(sql("epoch_us($time)", time=time))
        return sql("cast(floor($units / $size) as integer)", units=units, size=size)

    def index_of_microseconds(self, since_1970: Sql) -> Sql:
        """For a fixed length. Real time keeps apart the two passes of an hour that repeats."""
        return sql(
            "cast(floor(($since - $shift) / $size) as bigint)",
            since=since_1970,
            shift=(self._origin - _EPOCH) // _MICROSECOND,
            size=self.duration // _MICROSECOND,
        )

    def index_of(self, date: date) -> int:
        """The number of the period that holds a day or a time."""
        if self.months:
            return (date.year * 12 + date.month - 1) // self.months
        moment = date if isinstance(date, datetime) else datetime.combine(date, time.min)
        if type(moment) is not datetime:  # pandas' timestamps overflow sooner
            moment = datetime.combine(moment.date(), moment.time())
        return (moment.replace(tzinfo=None) - self._origin) // self.duration

    def indices(self, days: Integers) -> Integers:
        """The same for days since 1970, where periods are whole days."""
        if not self.months:
            return (days - (self._origin - _EPOCH).days) // self.duration.days
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype("int64")
        return (months + _EPOCH.year * 12) // self.months

    def between(self, first: date, last: date) -> range:
        """The periods from the one that holds `first` to the one that holds `last`."""
        return range(self.index_of(first), self.index_of(last) + 1)

    def start_time(self, index: int) -> datetime:
        if self.months:
            year, month = divmod(int(index) * self.months, 12)
            return datetime(min(max(year, 1), MAXYEAR), month + 1, 1)
        try:
            return self._origin + int(index) * self.duration
        except OverflowError:
            return datetime.max if index > 0 else datetime.min

    def start(self, index: int) -> date:
        """As tables have it: a date, or a time where periods are not whole days."""
        start = self.start_time(index)
        return start.date() if self.whole_days else start

    def iso(self, index: int) -> str:
        return self.start(index).isoformat()

    def label(self, index: int, locale: str | None = None) -> str:
        """`Mar 2017`, `Q1 2017`, `week of 6 Mar 2017`, `6 Mar 2017 14:00`."""
        start = self.start_time(index)
        day = format_date(start, _FORMS.get(self.months, "yMMMd"), locale)
        if not self.whole_days:
            clock = format_date(start, "Hms" if self.duration.seconds % 60 else "Hm", locale)
            return f"{day} {clock}"
        if self.months or self.period == "day":
            return day
        return f"week of {day}" if self.period == "week" else f"{self.noun} from {day}"

    @property
    def noun(self) -> str:
        """What follows "per": `week`, `5 minutes`."""
        if isinstance(self.period, str):
            return self.period
        seconds = self.period.total_seconds()
        unit = next((name for name, size in _SECONDS.items() if seconds % size == 0), "second")
        count = seconds / _SECONDS[unit]
        return unit if count == 1 else f"{count:g} {unit}s"

    @property
    def spelling(self) -> str:
        """The period as a spec writes it: `week`, `5m`."""
        return self.period if isinstance(self.period, str) else spell_duration(self.period)

    def span(
        self, data: Dataset, used: Iterable[int], option: str = "period", limit: int = MAX_PERIODS
    ) -> range:
        """Every period from the first to the last of those `used`, unless there are too many."""
        indices = sorted({int(index) for index in used})
        refuse_gaps(data, self, indices)
        span = range(indices[0], indices[-1] + 1)
        if len(span) > limit:
            many = f"{self.period}s" if isinstance(self.period, str) else "periods"
            raise WakelineError(
                f"the data runs from {self.start(span[0])} to {self.start(span[-1])}, which is "
                f"{len(span):,} {many}; the limit is {limit:,}. Choose a longer "
                f"`{option}`, or add a `filter` on the time.",
                at=(option,),
            )
        return span


def refuse_strays(data: Dataset, first: datetime, last: datetime) -> None:
    """Name a placeholder date, which would otherwise only show as too many periods."""
    if last.year - first.year > STRAY_YEARS:
        days = Calendar("day")
        query = sql("select distinct $d from $e", d=days.index(data.role("time")), e=data.events)
        refuse_gaps(data, days, sorted(day for (day,) in data.engine.rows(query)))
