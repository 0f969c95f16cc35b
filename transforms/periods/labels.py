"""Dates as text. Names come from Babel, since strftime's follow the machine's locale."""

from __future__ import annotations

from datetime import date, datetime, time
from functools import cache
from typing import Literal

DateForm = Literal["yMMMd", "MMMd", "yMMM", "MMM", "yQQQ", "y", "Hm", "Hms"]
"""Which parts of a time to write, as a skeleton of Unicode's CLDR."""

_DAY_FIRST: dict[DateForm, str] = {
    "yMMMd": "{t.day} {month} {t.year}",
    "MMMd": "{t.day} {month}",
    "yMMM": "{month} {t.year}",
    "MMM": "{month}",
    "yQQQ": "Q{quarter} {t.year}",
    "y": "{t.year}",
    "Hm": "{t:%H:%M}",
    "Hms": "{t:%H:%M:%S}",
}


def format_date(day: date, form: DateForm = "yMMMd", locale: str | None = None) -> str:
    """As the locale writes it. Without one, in English with the day first: `6 Mar 2024`."""
    moment = day if isinstance(day, datetime) else datetime.combine(day, time.min)
    if locale:
        from babel.dates import format_skeleton

        # Not every font has the narrow no-break space.
        return format_skeleton(form, moment, locale=locale).replace("\u202f", "\xa0")
    month, quarter = _english_months()[day.month], (day.month + 2) // 3
    return _DAY_FIRST[form].format(t=moment, month=month, quarter=quarter)


@cache
def _english_months() -> dict[int, str]:
    from babel.dates import get_month_names

    return dict(get_month_names("abbreviated", locale="en"))
