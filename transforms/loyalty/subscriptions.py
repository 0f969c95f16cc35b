"""Rows that last from their `time` until just before their `end`."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.numbering import NUMBER, Numbering
from wakeline.transforms.periods import (
    STRAY_YEARS,
    Calendar,
    Coverage,
    Incomplete,
    refuse_strays,
    time_range,
)

_RECENT = 8  # periods that show whether subscriptions start regularly
_MIN_SUBSCRIBERS = 10  # subscribers, to tell that their ends are no chance


def lasting(data: Dataset) -> Dataset:
    """Without the rows that end before they begin, which are reported."""
    wrong = sql("coalesce($end <= $time, false)", end=data.role("end"), time=data.role("time"))
    if not (rows := data.where(wrong).events.count()):
        return data
    total = data.events.count()
    if rows == total:
        message = f"'{data.roles['end']}' is never after '{data.roles['time']}'. Check `fields`."
        raise WakelineError(message, at=("fields", "end"), rooted=True)
    data.report.warn(
        f"skipped {rows:,} of {total:,} rows whose end is not after their start "
        f"(first: {data.first(wrong)})"
    )
    data.report.caveat("Left out: {rows} that end before they start.", rows, total)
    return data.where(sql("not $wrong", wrong=wrong))


@dataclass(frozen=True)
class Subscriptions:
    data: Dataset
    first: datetime
    newest: datetime
    """The last start."""
    last: datetime
    """The last moment at which any is active."""
    stop: Sql
    """Each row's last moment."""
    running: int
    """The rows with an empty end."""

    @classmethod
    def of(cls, data: Dataset, until: datetime | None = None) -> Subscriptions:
        first, newest = time_range(data)
        refuse_strays(data, first, newest)
        never = newest + min(timedelta(366 * STRAY_YEARS), datetime.max - newest)
        end = sql("case when $end <= $never then $end end", end=data.role("end"), never=never)
        query = "select max($end), count(*) - count($end), count($given) - count($end) from $events"
        latest, running, endless = data.engine.row(
            sql(query, end=end, given=data.role("end"), events=data.events)
        )
        if endless:
            data.report.warn(
                f"read the end of {counted(endless, 'row')} as empty: it is over {STRAY_YEARS} "
                "years after the last start, and so probably a placeholder"
            )
        last = max(newest, latest - timedelta(microseconds=not running) if latest else newest)
        last = max(last, until) if until and running else last
        stop = sql("coalesce(make_timestamp(epoch_us($end) - 1), $last)", end=end, last=last)
        return cls(data, first, newest, last, stop, running)

    def cells(self, calendar: Calendar, providers: Numbering, amount: bool) -> Sql:
        """As in `Counts`. A row that another follows within a period gives way to it there, so
        that a renewal or a change of price is not counted twice."""
        data = self.data
        steps = range(calendar.index_of(self.first), calendar.index_of(self.last) + 1)
        periods = pd.DataFrame({"step": calendar.span(data, steps)})
        return sql(
            """select provider, step, "user", round(sum(worth), 6) as uses from (
                 select *, max(began) over (partition by provider, "user", step) as newest
                 from (select $provider as provider, $user as "user", $time as began,
                              $stop as ceased, $worth as worth, $low as low, $high as high
                       from $events) as spells
                 join $periods p on p.step between low and high
               ) as active where ceased >= newest group by 1, 2, 3""",
            provider=col(NUMBER),
            user=data.role("user"),
            time=data.role("time"),
            stop=self.stop,
            worth=data.role("amount") if amount else lit(1),
            low=calendar.index(data.role("time")),
            high=calendar.index(self.stop),
            events=providers.events,
            periods=data.engine.load("steps", periods),
        )

    def cut_off(self, history: History) -> list[Incomplete]:
        """The last periods, if no subscription is open and they end there in droves: most of them
        in the last, and three times the usual share in each. An export may give running
        subscriptions the end of their current term."""
        periods = len(history.span)
        if self.running or periods < 4 or not history.complete[-1]:
            return []
        users = np.bincount(history.period, minlength=periods)[:-1]
        lost = np.bincount(history.period, history.until_next != 1, periods)[:-1]
        share, usual = lost / np.maximum(users, 1), lost[:-1].sum() / max(users[:-1].sum(), 1)
        in_droves = (users >= _MIN_SUBSCRIBERS) & (share >= max(3 * usual, 0.25))
        count = int(in_droves[::-1].argmin()) if share[-1] >= 0.5 else 0
        return [
            Incomplete(step, "cut-off", 1, history.calendar.start_time(step), self.last)
            for step in history.span[periods - count :]
        ]

    def exported(self, calendar: Calendar) -> datetime:
        """When the export was made.

        Where starts are regular and then cease, later periods hold only what was agreed in advance,
        and none of its renewals. Otherwise the export was made at the last start or end.
        """
        newest, data = calendar.index_of(self.newest), self.data
        if newest >= calendar.index_of(self.last):
            return self.last
        query = "select count(distinct $step) from $events where $step > $early"
        step = calendar.index(data.role("time"))
        recent = sql(query, step=step, events=data.events, early=newest - _RECENT)
        return self.newest if data.engine.row(recent)[0] >= 0.75 * _RECENT else self.last

    def incomplete(self, calendar: Calendar, span: range) -> list[Incomplete]:
        """The periods from the one in which the export was made."""
        data, time, until = self.data, self.data.role("time"), self.exported(calendar)
        changes = """select $time as moment from $events
                     union all select $end from $events where $end <= $until"""
        rows = sql(changes, time=time, end=data.role("end"), until=until, events=data.events)
        coverage = Coverage.of(data.engine.view("changes", rows), col("moment"))
        cut = [part for part in coverage.incomplete(calendar, span) if part.cause == "end"]
        later = range(calendar.index_of(until) + 1, span.stop)
        return [
            *(part for part in cut if part.step not in later),
            *(Incomplete(index, "end", 1, self.newest, self.last) for index in later),
        ]
