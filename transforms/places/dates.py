"""What the days in a table say about its periods."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date

import numpy as np

from wakeline.transforms.coverage import MATERIAL, Coverage
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.window import Window

_LONGEST: dict[Period, int] = {"day": 21, "week": 150, "month": 1100, "quarter": 2600}  # days


def days(coverage: Coverage) -> list[date]:
    return list(np.unique(coverage.hours // 24).astype("datetime64[D]").tolist())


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
    period: Period = next((period for period, most in _LONGEST.items() if length <= most), "year")
    return period, f"the data covers {length:,} days"


def incomplete(
    calendar: Calendar, span: range, coverage: Coverage, window: Window | None
) -> tuple[int, ...]:
    """The steps of which the data or the window leaves much out."""
    ready = own_period(days(coverage)) == calendar.period != "day"
    steps = set() if ready else {one.step for one in coverage.incomplete(calendar, span)}
    for step in (span[0], span[-1]) if window and not ready else ():
        assert window is not None
        first, following = calendar.start(step), calendar.start(step + 1)
        shown = min(window.end.date(), following) - max(window.start.date(), first)
        if shown < (1 - MATERIAL) * (following - first):
            steps.add(step)
    return tuple(sorted(steps))
