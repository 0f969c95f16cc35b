"""Periods that the data covers only in part, or that hold too little to show shares.

A log does not say when it was switched on, so a silence counts as missing data only where the log's
own rhythm makes it very unlikely. Sparse logs, closed weekends, and rows that are all dated on a
Monday or on the first of the month are therefore complete. Gaps of less than a day are not found.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, lit, sql
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.periods.calendar import Calendar
from wakeline.transforms.periods.choice import grain_of

MATERIAL = 0.1  # of a period's usual activity; February lacks as much beside January

_CHANCE = 0.001  # of so long a silence at one end, or of one anywhere inside
_TRICKLE = 0.02  # of the days around: a day with less is as good as silent
_CYCLES = 8  # the days, weeks or months beside a silence that show the rhythm
_MAX_GAPS = 200
_THIN_COUNT, _THIN_SHARE = 20, 0.2  # a thin period has less than both: a count, and of the median
_EPOCH, _HOUR, _DAY = datetime(1970, 1, 1), timedelta(hours=1), timedelta(1)


class Incomplete(NamedTuple):
    """A period with data missing. A `Meta` can hold a list of them."""

    step: int
    """The period's index."""
    cause: Literal["start", "end", "gap", "window", "cut-off"]
    missing: float
    """The share of the period's usual activity that falls in the silence."""
    since: datetime
    until: datetime
    """The silence, to the hour. For `start` it ends as the data starts; for `end` the reverse."""


@dataclass(frozen=True)
class Coverage:
    hours: Integers
    """Hours of wall time since 1970 that have any rows, rising."""
    counts: Floats

    @classmethod
    def of(cls, rows: Table, time: Sql, weight: Sql | None = None) -> Coverage:
        """From one pass over a table, which must have a row with a time."""
        query = sql(
            """select cast(floor(epoch_us($time) / 3600000000) as integer) as hour_index,
                      cast(sum($weight) as double) as n
               from $rows where $time is not null group by 1 order by 1""",
            time=time,
            weight=lit(1) if weight is None else weight,
            rows=rows,
        )
        found = rows.engine.frame(query)
        return cls(found["hour_index"].to_numpy(np.int64), found["n"].to_numpy(float))

    @property
    def ends(self) -> tuple[datetime, datetime]:
        """The first and the last hour that have any rows."""
        return _moment(self.hours[0]), _moment(self.hours[-1])

    def within(self, start: datetime | None, end: datetime | None) -> Coverage:
        """Without the rows before `start` and from `end` on."""
        low, high = (
            moment and int(np.searchsorted(self.hours, (moment - _EPOCH) // _HOUR))
            for moment in (start, end)
        )
        return Coverage(self.hours[low:high], self.counts[low:high])

    @property
    def days(self) -> list[date]:
        """The days that have any rows."""
        return list(np.unique(self.hours // 24).astype("datetime64[D]").tolist())

    def incomplete(
        self, calendar: Calendar, span: range, window: tuple[datetime, datetime] | None = None
    ) -> list[Incomplete]:
        """Those of `span`, in order, that lack at least `MATERIAL` of their usual activity.

        With a `window`, rows outside it are taken to be left out.
        """
        first, end = _moment(self.hours[0]), _moment(self.hours[-1] + 1)
        opens = calendar.start_time(calendar.index_of(first))
        closes = calendar.start_time(calendar.index_of(end) + 1)
        silences = [Incomplete(0, "gap", 0, *ends) for ends in self.gaps]
        if not self._rows_are_periods(calendar):
            silences += [Incomplete(0, "start", 0, *s) for s in self._edge_silence(opens, first)]
            silences += [Incomplete(0, "end", 0, *s) for s in self._edge_silence(end, closes)]
            if window:
                outside = (opens, window[0]), (window[1], closes)
                silences += [Incomplete(0, "window", 0, a, b) for a, b in outside if a < b]
        found: dict[int, list[Incomplete]] = {}
        for silence in silences:
            low, high = calendar.index_of(silence.since), calendar.index_of(silence.until)
            for step in range(max(low, span.start), min(high + 1, span.stop)):
                start, stop = calendar.start_time(step), calendar.start_time(step + 1)
                since, until = max(start, silence.since), min(stop, silence.until)
                whole = self._expected(start, stop)
                share = self._expected(since, until) / whole if whole else float(since < until)
                found.setdefault(step, []).append(silence._replace(step=step, missing=share))
        return [
            max(parts, key=lambda part: part.missing)._replace(missing=round(share, 4))
            for _, parts in sorted(found.items())
            if (share := sum(part.missing for part in parts)) >= MATERIAL
        ]

    def covered(self, calendar: Calendar) -> tuple[datetime, datetime]:
        """From the start of the first period that the data covers whole to the end of the last."""
        first, end = _moment(self.hours[0]), _moment(self.hours[-1] + 1)
        span = calendar.between(first, end - _HOUR)
        opens, closes = calendar.start_time(span.start), calendar.start_time(span.stop)
        cut = {(one.step, one.cause) for one in self.incomplete(calendar, span)}
        late, early = (span.start, "start") in cut, (span[-1], "end") in cut
        if not self._rows_are_periods(calendar):  # a whole day missing is too much, even of a year
            late |= first - opens >= _DAY and any(self._edge_silence(opens, first))
            early |= closes - end >= _DAY and any(self._edge_silence(end, closes))
        start = calendar.start_time(span.start + 1) if late else opens
        return start, calendar.start_time(span.stop - 1) if early else closes

    def _rows_are_periods(self, calendar: Calendar) -> bool:
        """Whether each row is dated by a whole week or more, and so covers all of it."""
        if calendar.duration <= _DAY or (self.hours % 24).any():
            return False
        return grain_of(self.days).duration >= calendar.duration

    @cached_property
    def gaps(self) -> list[tuple[datetime, datetime]]:
        """Runs of silent days that the days on both sides make unlikely."""
        days, origin = self._daily, int(self.hours[0] // 24)
        around = pd.Series(days).rolling(7 * _CYCLES + 1, min_periods=1, center=True).median()
        days = np.where(days < _TRICKLE * around.to_numpy(), 0, days)
        active, phases = np.flatnonzero(days), self._phases(origin, origin + len(days))
        lengths = np.diff(active) - 1
        found = []
        for index in np.sort(np.argsort(-lengths, kind="stable")[:_MAX_GAPS]):
            low, high = active[index] + 1, active[index + 1]
            if low == high:
                continue
            reach = max(self._cycle * _CYCLES, 3 * (high - low))
            sides = [slice(max(low - reach, 0), low), slice(high, high + reach)]
            sides = [side for side in sides if len(days[side]) >= self._cycle]
            surprises = (
                _silence_surprisal(days[side], phases[side], phases[low:high]) for side in sides
            )
            if min(surprises, default=0) > math.log(len(active) / _CHANCE):
                found.append((_moment(24 * (origin + low)), _moment(24 * (origin + high))))
        return found

    def _edge_silence(
        self, since: datetime, until: datetime
    ) -> Iterator[tuple[datetime, datetime]]:
        """The silence before or after the data, if its whole days or its hours are unlikely."""
        low, high = (since - _EPOCH) // _HOUR, (until - _EPOCH) // _HOUR
        early, origin, count = low < self.hours[0], int(self.hours[0] // 24), len(self._daily)
        phases, by_day = self._phases(origin, origin + count), 0.0
        silent = self._phases(-(-low // 24), high // 24)
        # A change of level further away, such as stray early rows, would pass for noise. So the
        # nearer half is tried too, with less weight because it shows less of the real noise.
        for cycles, weight in ((_CYCLES, 1), (_CYCLES // 2, 0.25)):
            reach = min(count, max(self._cycle * cycles, (high - low) // 8))
            side = slice(0, reach) if early else slice(count - reach, count)
            surprisal = _silence_surprisal(self._daily[side], phases[side], silent)
            by_day = max(by_day, weight * surprisal)

        reach = min(int(self.hours[-1] - self.hours[0]) + 1, 24 * _CYCLES)
        near = np.arange(reach) + (self.hours[0] if early else self.hours[-1] + 1 - reach)
        hourly = pd.Series(self.counts, self.hours).reindex(near, fill_value=0).to_numpy()
        rest = np.arange(high - high % 24, high) if early else np.arange(low, low + -low % 24)
        by_hour = _silence_surprisal(hourly, near % 24, rest % 24)
        if max(by_day, by_hour) > -math.log(_CHANCE):
            yield since, until

    def _expected(self, since: datetime, until: datetime) -> float:
        """The activity that the rhythms of the days and of the hours give a stretch of time."""
        first, last = (since - _EPOCH) // _DAY, (until - _EPOCH) // _DAY
        by_phase, by_hour = self._rhythm
        days = by_phase[self._phases(first, last + 1)]
        gone = [np.interp((m - _EPOCH) / _HOUR % 24, range(25), by_hour) for m in (since, until)]
        return float(days[:-1].sum() - days[0] * gone[0] + days[-1] * gone[1])

    @cached_property
    def _rhythm(self) -> tuple[Floats, Floats]:
        """The mean day of each phase, and the share of a day that has gone by each hour."""
        origin = int(self.hours[0] // 24)
        phases = self._phases(origin, origin + len(self._daily))
        seen = np.bincount(phases, minlength=32)
        means = np.bincount(phases, self._daily, 32) / np.maximum(seen, 1)
        hourly = np.cumsum([0, *np.bincount(self.hours % 24, self.counts, 24)])
        return np.where(seen, means, self._daily.mean()), hourly / (hourly[-1] or 1)

    @cached_property
    def _daily(self) -> Floats:
        return np.bincount(self.hours // 24 - self.hours[0] // 24, self.counts).astype(float)

    @cached_property
    def _cycle(self) -> int:
        """In days: a month where rows fall on only one or two days of it, and else a week."""
        days = np.unique(self.hours // 24)
        return 31 if len(set(_day_of_month(days))) <= min(2, len(days) // 3) else 7

    def _phases(self, first: int, stop: int) -> Integers:
        days = np.arange(first, stop)
        return days % 7 if self._cycle == 7 else _day_of_month(days)


def thin_periods(totals: Sequence[float] | Floats) -> list[int]:
    """The positions of totals so small, and so far below usual, that shares of them are noise."""
    counts = np.asarray(totals, float)
    usual = float(np.median(counts[counts > 0])) if counts.any() else 0
    thin = (counts > 0) & (counts < min(_THIN_COUNT, _THIN_SHARE * usual))
    return [int(position) for position in np.flatnonzero(thin)]


def _silence_surprisal(counts: Floats, phases: Integers, silent: Integers) -> float:
    """Minus the log of the chance that slots of the phases `silent` are all empty.

    It is the larger of two estimates from the slots nearby: by how often each phase has anything,
    which suits a few regular rows, and by how much it has, which suits many. The second divides
    by the counts' dispersion, since rows come in bursts.
    """
    seen, sums = np.bincount(phases, minlength=32), np.bincount(phases, counts, 32)
    active = np.bincount(phases, counts > 0, 32)
    chance = (active + active.sum() / (len(counts) + 1)) / (seen + 1)
    often = -np.log1p(-chance[silent] * (seen[silent] > 0)).sum()
    means, spare = sums / np.maximum(seen, 1), len(counts) - int((seen > 0).sum())
    if spare < 6 or not counts.any():  # too few cycles to tell rhythm from noise
        means, spare = np.where(seen > 0, means, counts.mean()), len(counts) - 1
        scatter = ((counts - counts.mean()) ** 2).sum()
    else:
        scatter = ((counts - means[phases]) ** 2).sum()
    if spare < 6 or not counts.any():
        return float(often)
    dispersion = max(scatter / (spare - 4) / counts.mean(), counts[counts > 0].min() ** 0.5, 1)
    return float(max(often, means[silent].sum() / dispersion))


def _day_of_month(days: Integers) -> Integers:
    """From 1, but 0 for a month's last day."""
    dates = days.astype("datetime64[D]")
    months = dates.astype("datetime64[M]")
    last = (dates + np.timedelta64(1, "D")).astype("datetime64[M]") != months
    return np.where(last, 0, (dates - months).astype(int) + 1)


def _moment(hour: int) -> datetime:
    return _EPOCH + min(int(hour), (datetime.max - _EPOCH) // _HOUR) * _HOUR
