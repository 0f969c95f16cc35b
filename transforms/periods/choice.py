"""The grain that the data's times come in, and the choice of a period where the spec has none."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING, Any, get_args

from wakeline.grammar.options import Weekday
from wakeline.sources.sql import sql
from wakeline.transforms.periods.calendar import PERIODS, Calendar, PeriodLength

if TYPE_CHECKING:
    from wakeline.transforms.dataset import Dataset

_DAY = timedelta(1)
_ROUND_SECONDS = (3600, 1800, 900, 300, 60, 1)
_MAX_TIMES = 20_000  # data with more different times has no grain worth finding
_REGULAR_DATES = 6  # that are evenly spaced, to rule out chance
_LONGEST_FIRST = (Calendar("year"), Calendar("quarter"), Calendar("month"))


def grain_of(times: Iterable[date], min_dates: int = 1) -> Calendar:
    """The longest period that each of the times stands for: a second, where there is no other.

    Dates stand for months, quarters or years where they are all first days, all last days, or one
    to a period and evenly spaced, as last trading days are. They stand for weeks where they share
    a weekday, which then starts the week. Fewer than `min_dates` stand for days.
    """
    moments = set(times)
    clocks = (t.hour * 3600 + t.minute * 60 + t.second for t in moments if isinstance(t, datetime))
    if (seconds := math.gcd(86400, *clocks)) < 86400:
        return Calendar(timedelta(seconds=next(s for s in _ROUND_SECONDS if seconds % s == 0)))
    days = sorted({date(t.year, t.month, t.day) for t in moments})
    if len(days) < max(min_dates, 1):
        return Calendar("day")
    for calendar in _LONGEST_FIRST if len(days) > 1 else _LONGEST_FIRST[-1:]:
        if _one_to_a_period(days, calendar):
            return calendar
    if len(days) > 2 and len({day.weekday() for day in days}) == 1:
        return Calendar("week", get_args(Weekday)[days[0].weekday()])
    return Calendar("day")


def _one_to_a_period(days: Sequence[date], calendar: Calendar) -> bool:
    indices = [calendar.index_of(day) for day in days]
    if len(set(indices)) < len(days):
        return False
    dated = list(zip(days, indices, strict=True))
    if all(day == calendar.start(index) for day, index in dated):
        return True
    if len(days) > 1 and all(calendar.start(index + 1) - day == _DAY for day, index in dated):
        return True
    month_ends = all(day == date.max or (day + _DAY).day == 1 for day in days)
    if len(days) > 2 and (month_ends or len({day.day for day in days}) == 1):
        return len({day.month % calendar.months for day in days}) == 1
    gaps = [(later - earlier) / calendar.duration for earlier, later in pairwise(days)]
    return len(days) >= _REGULAR_DATES and all(abs(gap - 1) < 0.2 for gap in gaps)


def grain_of_events(data: Dataset, longer_than: Calendar) -> Calendar | None:
    """The grain of the events' times, if that is the longer period."""
    # The first rows of most logs already show that their times are finer than a day.
    for source in ("(select * from $events limit 1000) head", "$events"):
        query = f"select distinct $t from {source} where year($t) between 1 and 9998 limit $most"
        found = sql(query, t=data.role("time"), events=data.events, most=_MAX_TIMES)
        times = [moment for (moment,) in data.engine.rows(found)]
        if not times or len(times) == _MAX_TIMES:
            return None
        grain = grain_of(times, min_dates=3)
        if grain.duration <= longer_than.duration and (source == "$events" or not grain.whole_days):
            return None
    return grain


def choose_period(
    first: date,
    last: date,
    among: Sequence[PeriodLength] = PERIODS,
    most: float | Mapping[Any, float] = 40,
    *,
    fewest: float = 0,
    limit: float = math.inf,
    grain: Calendar | None = None,
    fractional: bool = False,
) -> Calendar:
    """The shortest of `among`, which rise, that cuts the time into at most `most` periods.

    `most` may differ by period. It is exceeded, up to `limit`, where the next period would give
    fewer than `fewest`. The result is never shorter than `grain`. Periods are counted as those that
    the time touches, or with `fractional` as its length over theirs.
    """

    def count(calendar: Calendar) -> float:
        if fractional:
            return (last - first) / calendar.duration
        return len(calendar.between(first, last))

    calendars = [Calendar(period) for period in among]
    chosen = calendars[-1]
    for calendar, longer in pairwise(calendars):
        wanted = most[calendar.period] if isinstance(most, Mapping) else most
        if count(calendar) <= limit and (count(calendar) <= wanted or count(longer) < fewest):
            chosen = calendar
            break
    return Calendar(grain.period) if grain and grain.duration > chosen.duration else chosen
