"""The one place where time becomes pixels.

Times are wall times. Rows and expressions hold them as if they were UTC, in milliseconds (see
`Time.stamp`), so every reader sees the same dates.
"""

from __future__ import annotations

import math
from calendar import monthrange
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from wakeline.compilers.expr import Code, Expr
from wakeline.compilers.scales.position import Band, Position

if TYPE_CHECKING:
    from wakeline.compilers.scene.zoom import Zoom
    from wakeline.transforms.periods import Calendar

Step = timedelta | int
"""A length of time. A number is months."""

_EPOCH = datetime(1970, 1, 1)
_MAX_KNOTS = 96  # over more months than this, their lengths move nothing by half a pixel


@dataclass(frozen=True)
class Time(Position):
    domain: tuple[datetime, datetime]
    grain: Step | None = None
    """The data's own period. No tick is finer, and months are then all as wide as each other."""

    @classmethod
    def of(
        cls,
        periods: Calendar,
        span: range,
        pixels: tuple[float, float],
        zoom: Zoom | None = None,
    ) -> Time:
        """From the start of the first period of `span` to the end of the last, in equal steps."""
        domain = periods.start_time(span.start), periods.start_time(span.stop)
        return cls(domain, pixels, periods.months or periods.duration, zoom=zoom)

    @staticmethod
    def stamp(moment: date) -> float:
        """A time as the number that `expr` takes."""
        return (as_moment(moment) - _EPOCH) / timedelta(milliseconds=1)

    def periods(self, count: int) -> Band:
        """The same pixels by the number of a period: 0 is the middle of the first."""
        return Band([""] * count, self.range, zoom=self.zoom, along=self.along)

    def inverse(self, pixel: Code) -> Expr:
        """The `stamp` of the time at a pixel before any zoom."""
        slope, shift = self._slope_and_shift
        transformed = f"(({pixel}) - {shift:.12g}) / {slope:.12g}"
        if not self._by_month:
            return Expr(f"{self.stamp(self.domain[0]):.0f} + {transformed}")
        first, following = (
            f"utc({self.domain[0].year}, floor({transformed}) + {n}, 1)" for n in (0, 1)
        )
        return Expr(f"{first} + ({following} - {first}) * ({transformed} - floor({transformed}))")

    def ticks(self, step: Step) -> Iterator[datetime]:
        start, end = self.domain
        if isinstance(step, timedelta):
            midnight = datetime(start.year, start.month, start.day)
            first, last = math.ceil((start - midnight) / step), math.floor((end - midnight) / step)
            yield from (midnight + index * step for index in range(first, last + 1))
            return
        for month in range(start.year * 12, end.year * 12 + end.month):
            if month % step == 0 and (tick := datetime(month // 12, month % 12 + 1, 1)) >= start:
                yield tick

    @property
    def knots(self) -> list[datetime]:
        """The breakpoints of the piecewise linear scale."""
        inner = list(self.ticks(1)) if self._by_month else []
        return sorted({*self.domain, *(inner if len(inner) <= _MAX_KNOTS else [])})

    def vega(self) -> dict[str, Any]:
        knots = self.knots
        pixels = [round(float(self(knot)), 2) for knot in knots]
        return {"type": "utc", "domain": [*map(self.stamp, knots)], "range": pixels}

    @property
    def _by_month(self) -> bool:
        return isinstance(self.grain, int)

    def _transform(self, value: Any) -> Any:
        if not isinstance(value, date):
            return np.array([self._transform(moment) for moment in value], float)
        moment, start = as_moment(value), self.domain[0]
        if not self._by_month:
            return (moment - start) / timedelta(milliseconds=1)
        days = (moment - datetime(moment.year, moment.month, 1)) / timedelta(1)
        months = (moment.year - start.year) * 12 + moment.month - 1
        return months + days / monthrange(moment.year, moment.month)[1]

    def _transform_code(self, value: str) -> str:
        if not self._by_month:
            return f"({value} - {self.stamp(self.domain[0]):.0f})"
        year, month = f"utcyear({value})", f"utcmonth({value})"
        first, following = (f"utc({year}, {month} + {later}, 1)" for later in (0, 1))
        within = f"({value} - {first}) / ({following} - {first})"
        return f"(({year} - {self.domain[0].year}) * 12 + {month} + {within})"


def as_moment(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time.min)
