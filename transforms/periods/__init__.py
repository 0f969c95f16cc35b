"""Periods of time, for every transform and mark: the type, its choice, names and completeness."""

from wakeline.transforms.periods.calendar import (
    PERIODS,
    AutoLength,
    Calendar,
    Length,
    Period,
    PeriodLength,
    refuse_strays,
)
from wakeline.transforms.periods.choice import choose_period, grain_of, grain_of_events
from wakeline.transforms.periods.coverage import Coverage, Incomplete, thin_periods
from wakeline.transforms.periods.dense import dense_span, densest_run
from wakeline.transforms.periods.extent import MAX_PERIODS, STRAY_YEARS, time_range
from wakeline.transforms.periods.labels import DateForm, format_date

__all__ = [
    "MAX_PERIODS",
    "PERIODS",
    "STRAY_YEARS",
    "AutoLength",
    "Calendar",
    "Coverage",
    "DateForm",
    "Incomplete",
    "Length",
    "Period",
    "PeriodLength",
    "choose_period",
    "dense_span",
    "densest_run",
    "format_date",
    "grain_of",
    "grain_of_events",
    "refuse_strays",
    "thin_periods",
    "time_range",
]
