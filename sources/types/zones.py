"""Conversion between local time and UTC.

The few changes of offset that a table spans are looked up here and written into its query as
plain comparisons. That is several times faster than an engine's own calendar, and every engine
then treats the hours that daylight saving skips or repeats alike.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import groupby, pairwise
from zoneinfo import ZoneInfo

from sqlglot import exp

from wakeline.grammar.diagnostics import Diagnostics, counted
from wakeline.sources.engines.base import Table
from wakeline.sources.raw import PART
from wakeline.sources.sql import ROW, Sql, col, lit, sql

_DAY = 86_400
_SEARCH_SECONDS = 256 * _DAY  # tables are searched for changes in stretches of this many seconds
_BLOCK = 1 << 20  # rows
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Transition:
    """The clocks change at the instant `at`. All in microseconds."""

    at: int
    before: int
    after: int

    @property
    def gap_or_overlap(self) -> tuple[int, int]:
        """The wall times that are skipped or repeated."""
        return self.at + min(self.before, self.after), self.at + max(self.before, self.after)


Pass = tuple[Transition, int, int]
"""The first and last `ROW` between which a repeated hour is in its second pass."""


@dataclass(frozen=True)
class Zone:
    name: str
    first: int
    """The offset before the first change."""
    changes: tuple[Transition, ...]

    @classmethod
    def over(cls, name: str, table: Table, micros: Iterable[Sql]) -> Zone:
        """The zone during the times that some expressions take in a table."""
        query = "select distinct floor($t / $size) from $table where $t is not null"
        size = _SEARCH_SECONDS * 1e6
        found = (table.engine.rows(sql(query, t=t, size=size, table=table)) for t in micros)
        stretches = sorted({int(stretch) for rows in found for (stretch,) in rows}) or [0]
        zone = ZoneInfo(name)
        days = sorted({s * _SEARCH_SECONDS + d * _DAY for s in stretches for d in range(-2, 259)})
        offsets = [_offset(zone, day) for day in days]
        changes = []
        for index in range(1, len(days)):
            if (before := offsets[index - 1]) != offsets[index]:
                low, high = days[index - 1], days[index]
                if high - low > _DAY:  # no row lies between two stretches
                    low = high = (low + high) // 2
                while high - low > 1:
                    middle = (low + high) // 2
                    low, high = (middle, high) if _offset(zone, middle) == before else (low, middle)
                changes.append(Transition(high * 10**6, before, offsets[index]))
        return cls(name, offsets[0], tuple(changes))

    def wall(self, instant: Sql) -> Sql:
        offset = self._offset(instant, [change.at for change in self.changes])
        return sql("make_timestamp($instant + $offset)", instant=instant, offset=offset)

    def instant(self, wall: Sql, second_pass: Sequence[Pass] = ()) -> Sql:
        """UTC from local microseconds.

        A skipped or repeated hour takes the offset from before the change, as in RFC 5545, except
        for rows in the `second_pass` of a repeated hour.
        """
        offset = self._offset(wall, [change.gap_or_overlap[1] for change in self.changes])
        for change in dict.fromkeys(change for change, _, _ in second_pass):
            spans = [
                sql("$row between $first and $last", row=col(ROW), first=first, last=last)
                for of, first, last in second_pass
                if of == change
            ]
            offset = sql(
                "case when $inside and $again then $after else $offset end",
                inside=_inside(wall, change),
                again=exp.or_(*spans),
                after=change.after,
                offset=offset,
            )
        return sql("$wall - $offset", wall=wall, offset=offset)

    def _offset(self, time: Sql, bounds: Sequence[int]) -> Sql:
        offsets = [self.first, *(change.after for change in self.changes)]

        def search(low: int, high: int) -> Sql:
            if low == high:
                return lit(offsets[low])
            middle = (low + high) // 2
            return sql(
                "case when $time < $bound then $early else $late end",
                time=time,
                bound=bounds[middle],
                early=search(low, middle),
                late=search(middle + 1, high),
            )

        return search(0, len(bounds))

    def review(
        self,
        table: Table,
        wall: Sql,
        locate: Callable[[int], str],
        report: Diagnostics,
        several: bool,
    ) -> list[Pass]:
        """Report the rows in skipped or repeated hours, and find where each repeated hour restarts.

        That shows as a step back of the clock, where the rows are in order of time.
        """
        if not self.changes:
            return []
        # A time is in an odd hour if the offsets at the hour's two ends disagree about it.
        early, late = (
            self._offset(wall, [c.gap_or_overlap[i] for c in self.changes]) for i in (0, 1)
        )
        names = {"wall": wall, "row": col(ROW), "table": table, "early": early, "late": late}
        query = """select $early > $late, count(*), min($row) from $table
                   where $wall is not null and $early <> $late group by 1 order by 1"""
        second_pass = []
        for skipped, rows, first in table.engine.rows(sql(query, **names)):
            if skipped:
                report.warn(
                    f"{counted(rows, 'time')} in an hour that {self.name} skips moved forward "
                    f"by that hour (first: {locate(first)}). Check `timezone`"
                )
                continue
            second_pass = self._second_passes(table, wall)
            if several and not second_pass:
                second_pass = self._passes_by_file(table, wall)
            how = "in the order of the rows" if second_pass else "as its first pass"
            report.guess(
                f"{counted(rows, 'time')} in an hour that {self.name} repeats, read {how} "
                "(write offsets, or set `timezone`)"
            )
        return second_pass

    def _second_passes(self, table: Table, wall: Sql) -> list[Pass]:
        repeats = [change for change in self.changes if change.after < change.before]
        # Steps are sought within blocks of rows and then between them, so that no engine has to
        # bring all rows to one place.
        rows = sql(
            """select $row as place, $row // $size as block, $wall as later
               from $table where $wall is not null""",
            row=col(ROW),
            size=_BLOCK,
            wall=wall,
            table=table,
        )
        query = """select place, earlier, later from (
                     select *, lag(later) over (partition by block order by place) as earlier
                     from $rows) as steps
                   where later < earlier limit $limit"""
        steps = table.engine.rows(sql(query, rows=rows, limit=len(repeats) + 1))
        query = """select min(place), min_by(later, place), max_by(later, place) from $rows
                   group by block order by 1"""
        for (*_, earlier), (row, later, _) in pairwise(table.engine.rows(sql(query, rows=rows))):
            if later < earlier:
                steps.append((row, earlier, later))
        found = _starts(sorted(steps), repeats)
        passes = [(change, row, 2**63 - 1) for change, row in found.items()]
        return passes if len(found) == len(steps) else []

    def _passes_by_file(self, table: Table, wall: Sql) -> list[Pass]:
        """Second passes within each file, which may be sorted even if all together are not."""
        repeats = [change for change in self.changes if change.after < change.before]
        query = """select place, earlier, later from (
                     select *, row_number() over (partition by file order by place) as nth from (
                       select *, lag(later) over (partition by file order by place) as earlier
                       from (select $row as place, $row // $size as file, $wall as later
                             from $table where $wall is not null) as times) as steps
                     where later < earlier) as backwards
                   where nth <= $most order by 1"""
        found = sql(query, row=col(ROW), size=PART, wall=wall, table=table, most=len(repeats) + 1)
        passes: list[Pass] = []
        for file, group in groupby(table.engine.rows(found), lambda step: step[0] // PART):
            starts = _starts(steps := list(group), repeats)
            if len(starts) == len(steps):
                passes += [(change, row, (file + 1) * PART - 1) for change, row in starts.items()]
        return passes


def _starts(steps: Iterable[Sequence[int]], repeats: Sequence[Transition]) -> dict[Transition, int]:
    """The `ROW` of each step back of the clock that stays within a repeated hour."""
    return {
        change: row
        for row, earlier, later in steps
        for change in repeats
        if change.gap_or_overlap[0] <= later < earlier < change.gap_or_overlap[1]
    }


def _inside(wall: Sql, change: Transition) -> Sql:
    start, end = change.gap_or_overlap
    return sql("$wall >= $start and $wall < $end", wall=wall, start=start, end=end)


def _offset(zone: ZoneInfo, second: int) -> int:
    second = min(max(second, -62_000_000_000), 253_400_000_000)  # what `datetime` can hold
    offset = (_EPOCH + timedelta(seconds=second)).astimezone(zone).utcoffset()
    return (offset or timedelta()) // timedelta(microseconds=1)


@cache
def abbreviations(name: str) -> dict[str, float]:
    """What a zone calls itself in winter and summer, with the hours east of Greenwich."""
    times = [datetime(2024, month, 1, tzinfo=ZoneInfo(name)) for month in (1, 7)]
    return {t.tzname() or "": (t.utcoffset() or timedelta()) / timedelta(hours=1) for t in times}
