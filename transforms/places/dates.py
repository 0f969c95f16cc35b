"""What the days in a table say about its periods."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from wakeline.sources.sql import sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.window import Window

_LONGEST: dict[Period, int] = {"day": 21, "week": 150, "month": 1100, "quarter": 2600}  # days
_WHOLE = 0.9  # of a period's days


def days(data: Dataset) -> list[date]:
    query = "select distinct cast($time as date) from $events where $time is not null"
    found = data.engine.rows(sql(query, time=data.role("time"), events=data.events))
    return sorted(day for (day,) in found)


def own_period(days: Sequence[date]) -> Period:
    """The longest period of which all the days are the first."""
    longest: tuple[Period, ...] = ("year", "quarter", "month")
    for calendar in map(Calendar, longest):
        if all(calendar.start(calendar.index_of(day)) == day for day in days):
            return calendar.period
    return "week" if len(days) > 2 and len({day.weekday() for day in days}) == 1 else "day"


def suitable_period(days: Sequence[date]) -> tuple[Period, str]:
    """A period for a timeline, and the reason."""
    if (own := own_period(days)) != "day":
        return own, f"the data has one date for each {own}"
    length = (days[-1] - days[0]).days + 1
    period = next((period for period, most in _LONGEST.items() if length <= most), "year")
    return period, f"the data covers {length:,} days"


def incomplete(
    calendar: Calendar, span: range, days: Sequence[date], window: Window | None
) -> tuple[int, ...]:
    """The first and last step, where the data or the window leaves much of them out."""
    own = Calendar(own_period(days))
    start, end = days[0], own.start(own.index_of(days[-1]) + 1)
    if own.period == "week":
        end = days[-1] + timedelta(7)
    if window:
        start, end = max(start, window.start.date()), min(end, window.end.date())

    def covered(step: int) -> float:
        first, following = calendar.start(step), calendar.start(step + 1)
        return (min(end, following) - max(start, first)).days / max((following - first).days, 1)

    return tuple(step for step in sorted({span[0], span[-1]}) if covered(step) < _WHOLE)
