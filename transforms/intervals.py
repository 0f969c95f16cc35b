"""Equal stretches of wall time, or calendar months, as consecutive integers."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, time, timedelta

from wakeline.sources.sql import INSTANT, Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar, Period, spell_date

_MONDAY = datetime(1970, 1, 5)
_MICROSECOND = timedelta(microseconds=1)
_DAY = timedelta(days=1)
_UNITS = {"week": 604800, "day": 86400, "hour": 3600, "minute": 60, "second": 1}


@dataclass(frozen=True)
class Intervals:
    """Lengths count from a Monday at midnight, so hours, days and weeks start where they should."""

    length: timedelta | Period

    def index(self, data: Dataset, elapsed: bool = False) -> Sql:
        """Each event's interval. `elapsed` keeps apart the two passes of an hour that repeats."""
        wall = data.role("time")
        if isinstance(self.length, str):
            return Calendar(self.length).index(wall)
        if elapsed or data.run.timezone == "UTC":
            since = sql("$instant - $origin", instant=col(INSTANT), origin=4 * _DAY // _MICROSECOND)
        else:
            since = sql(
                """(cast(date_diff('day', $origin, cast($t as date)) as bigint) * 86400
                    + hour($t) * 3600 + minute($t) * 60 + second($t)) * 1000000
                   + ($instant % 1000000 + 1000000) % 1000000""",
                origin=_MONDAY.date(),
                t=wall,
                instant=col(INSTANT),
            )
        size = self.length // _MICROSECOND
        return sql("cast(floor($since / $size) as bigint)", since=since, size=size)

    def index_of(self, moment: datetime) -> int:
        if isinstance(self.length, str):
            return Calendar(self.length).index_of(moment.date())
        return (moment - _MONDAY) // self.length

    def start(self, index: int) -> datetime:
        if isinstance(self.length, str):
            return datetime.combine(Calendar(self.length).start(index), time())
        try:
            return _MONDAY + int(index) * self.length
        except OverflowError:
            return datetime.max if index > 0 else datetime.min

    def label(self, index: int) -> str:
        """`week of 6 Mar 2017`, `6 Mar 2017 14:00`."""
        if isinstance(self.length, str):
            return Calendar(self.length).label(index)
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
