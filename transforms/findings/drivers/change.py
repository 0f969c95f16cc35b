"""The two sides of a change, in terms of rows.

An axis gives each row a `step`, and a change compares some steps with others. An axis also gives
the `period` within which a user is new, and within which their rows lend values to a table's.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any

import numpy as np
from sqlglot import exp

from wakeline.sources.sql import Sql, lit, place_in, sql
from wakeline.transforms.findings.measures import Comparison, Counted, Kind, Series
from wakeline.transforms.findings.result import Result
from wakeline.transforms.periods import Calendar
from wakeline.transforms.window import Window

_BATCHES = 12  # of a window, from whose differences the noise is measured
_MIN_PERIODS, _MAX_PERIODS = 3, 200  # on each side
_MAX_EVENTS = 1_500_000  # on each side, where they must be grouped by user


@dataclass(frozen=True)
class Periods:
    calendar: Calendar

    def step(self, time: Sql) -> Sql:
        return self.calendar.index(time)

    period = step

    def covers(self, time: Sql, steps: Sequence[int]) -> Sql:
        """As ranges of time, which let an engine skip the rest of a file."""
        firsts = [step for step in steps if step - 1 not in steps]
        stops = [step + 1 for step in steps if step + 1 not in steps]
        start = self.calendar.start_time
        runs = (Window(start(a), start(b)) for a, b in zip(firsts, stops, strict=True))
        return exp.or_(*(run.holds(time) for run in runs))


@dataclass(frozen=True)
class Windows:
    """Two stretches of time, each cut into equal batches."""

    windows: tuple[Window, ...]
    batches: int

    def step(self, time: Sql) -> Sql:
        batch = "cast(floor((epoch_us($time) - epoch_us($start)) / $size) as integer) + $first"
        tick = timedelta(microseconds=1)
        steps = [
            sql(
                batch,
                time=time,
                start=one.start,
                size=(one.end - one.start) // tick // self.batches + 1,
                first=side * self.batches,
            )
            for side, one in enumerate(self.windows)
        ]
        return self._by_side(time, *steps)

    def period(self, time: Sql) -> Sql:
        return self._by_side(time, lit(0), lit(1))

    def _by_side(self, time: Sql, earlier: Sql, later: Sql) -> Sql:
        a, b = (one.holds(time) for one in self.windows)
        return sql("case when $a then $x when $b then $y end", a=a, b=b, x=earlier, y=later)


@dataclass(frozen=True)
class Groups:
    group: Sql
    names: tuple[str, ...]
    window: Window | None

    def step(self, time: Sql | None) -> Sql:
        place = place_in(self.group, self.names)
        if self.window is None or time is None:
            return place
        return sql("case when $inside then $place end", inside=self.window.holds(time), place=place)

    def period(self, time: Sql) -> Sql:
        return Calendar("day").index(time)


@dataclass(frozen=True, eq=False)
class Change:
    counted: Counted
    kind: Kind
    axis: Periods | Windows | Groups
    earlier: tuple[int, ...]
    later: tuple[int, ...]
    """The steps of each side. Of groups, `later` is the one that stands out."""
    before: float
    after: float
    lengths: tuple[float, float]
    """What to divide each side's total by, to have it as the chart does."""

    @property
    def steps(self) -> tuple[int, ...]:
        return self.earlier + self.later

    @property
    def threshold(self) -> float | None:
        """A quantile does not add up over rows, but the share of rows above a threshold does."""
        return None if self.counted.quantile is None else (self.before + self.after) / 2

    @classmethod
    def of(
        cls, result: Result[Any], counted: Counted, window: Window | None = None, events: int = 0
    ) -> Change | None:
        """None for a difference that does not say which rows are on which side. `events` is how
        many the log has."""
        source = result.source
        kind = "rate" if counted.quantile is not None else counted.kind or source.kind
        figures = float(result.before or 0), float(result.after)
        if isinstance(source, Series):
            result = _nearest(result, counted, events)
            first = source.first - counted.lag
            earlier, later = (tuple((at + first).tolist()) for at in (result.earlier, result.later))
            lengths = len(earlier), len(later)
            return cls(counted, kind, Periods(source.calendar), earlier, later, *figures, lengths)
        assert isinstance(source, Comparison)
        if source.windows and source.windows[0].end <= source.windows[1].start:
            # Someone who is in two batches must not be counted twice.
            count = _BATCHES if counted.distinct is None else 1
            sides = tuple(range(count)), tuple(range(count, 2 * count))
            is_averaged = source.kind == "count" and source.base is not None
            periods = np.asarray(source.base if is_averaged else (1, 1), float).tolist()
            return cls(counted, kind, Windows(source.windows, count), *sides, *figures, (*periods,))
        if counted.group is None:
            return None
        axis = Groups(counted.group, tuple(source.groups), window)
        earlier, later = (tuple(at.tolist()) for at in (result.earlier, result.later))
        return cls(counted, kind, axis, earlier, later, *figures, (len(earlier), 1))


def _nearest(change: Result[Series], counted: Counted, events: int) -> Result[Series]:
    """In a large log, only the periods nearest to the change."""
    if change.cycle:  # its periods are matched in the cycle
        return change
    periods = _MAX_PERIODS
    if events and (counted.table or counted.distinct is not None):
        affordable = _MAX_EVENTS * np.size(change.source.values) // events
        periods = min(max(affordable, _MIN_PERIODS), periods)
    return replace(change, earlier=change.earlier[-periods:], later=change.later[:periods])
