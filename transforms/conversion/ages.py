"""Age: how many periods have passed since a user's own start."""

from __future__ import annotations

from wakeline.sources.sql import Sql, sql
from wakeline.transforms.periods import Calendar

MAIN_AGES = {
    "day": (1, 7, 30),
    "week": (1, 4, 12),
    "month": (1, 3, 12),
    "quarter": (1, 4, 8),
    "year": (1, 2, 5),
}
"""Those that findings speak of."""

_DAY = 86_400_000_000  # microseconds


def judged_ages(calendar: Calendar) -> list[int]:
    """The main ages, and the younger ones that stand in for them in a short log."""
    main = MAIN_AGES[calendar.noun]
    return sorted({*range(1, main[1]), *main})


def age(calendar: Calendar, start: Sql, time: Sql) -> Sql:
    """Whole periods of wall time. A month from 31 January is over on the last day of February."""
    if not calendar.months:
        query = "(epoch_us($time) - epoch_us($start)) // $length"
        return sql(query, start=start, time=time, length=calendar.duration.days * _DAY)
    return sql("$months // $size", months=_months(start, time), size=calendar.months)


def _months(start: Sql, time: Sql) -> Sql:
    query = """(year($time) - year($start)) * 12 + month($time) - month($start)
               - case when day($time) * $day + $now
                           < least(day($start), day(last_day($time))) * $day + $then
                      then 1 else 0 end"""
    return sql(query, start=start, time=time, day=_DAY, now=_clock(time), then=_clock(start))


def _clock(time: Sql) -> Sql:
    """Microseconds since midnight, also before 1970."""
    return sql("(epoch_us($time) % $day + $day) % $day", time=time, day=_DAY)
