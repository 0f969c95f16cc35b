"""The SQL behind `loyalty-bin`: uses and satisfaction by provider, period and user."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, finite, lit, sql
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.subscriptions import Subscriptions
from wakeline.transforms.numbering import NUMBER, ONLY_PROVIDER, Numbering, number_providers
from wakeline.transforms.periods import Calendar, Coverage, Incomplete
from wakeline.transforms.sessionize import SESSION_NUMBER, Runs
from wakeline.transforms.walk import Cells, Walk

_MAX_SHOWN = 3  # of the largest providers, in a chart that names none


@dataclass(frozen=True)
class Counts:
    """Its queries give `provider` and `step` (the period) as numbers, `user` and `uses`."""

    data: Dataset
    measure: Literal["sessions", "events", "amount"]
    satisfied_after: timedelta
    calendars: Callable[[], Sequence[Calendar]]
    """Those that will probably be asked for, so that one pass can count by them all."""
    until: datetime | None = None
    """In a facet, the last moment of all the subscriptions, to which its open ones run."""

    @property
    def unit(self) -> Literal["session", "event", "subscription", "amount"]:
        if self.measure == "amount":
            return "amount"
        if self.subscriptions:
            return "subscription"
        return "event" if self.measure == "events" else "session"

    @cached_property
    def providers(self) -> Numbering:
        return self._runs.providers if self._runs else number_providers(self.data)

    @cached_property
    def subscriptions(self) -> Subscriptions | None:
        return Subscriptions.of(self.data, self.until) if "end" in self.data.roles else None

    @property
    def dates(self) -> tuple[date, date]:
        """The first and last day with any use."""
        if self.subscriptions:
            return self.subscriptions.first.date(), self.subscriptions.last.date()
        days, hours = Calendar("day"), self._coverage.hours
        return days.start(hours[0] // 24), days.start(hours[-1] // 24)

    def span(self, calendar: Calendar, used: Iterable[int]) -> range:
        """A facet's periods run to the end of all the data, even after its own last use."""
        last = [calendar.index_of(self.dates[1])] if self.data.is_facet else []
        return calendar.span(self.data, [*used, *last])

    def incomplete(self, calendar: Calendar, span: range) -> list[Incomplete]:
        return (self.subscriptions or self._coverage).incomplete(calendar, span)

    def walked(self, calendar: Calendar) -> tuple[Cells, pd.Index] | None:
        """`cells` and the users' ids, where the events need no sort."""
        walk = self._walk
        if walk and self._runs and calendar not in walk.cells:
            walk = Walk.of(self._runs, [calendar])
        return (walk.cells[calendar], walk.users) if walk else None

    def cells(self, calendar: Calendar) -> Sql:
        money = self.measure == "amount"
        if self.subscriptions:
            return self.subscriptions.cells(calendar, self.providers, money)
        if self.measure == "sessions":
            return self.sessions(calendar)
        paid = "round(coalesce(sum($amount), 0), 6)"  # sums vary with the order of threads
        return sql(
            """select $provider as provider, $step as step, $user as "user", $uses as uses
               from $events group by 1, 2, 3""",
            provider=col(NUMBER),
            step=calendar.index(self.data.role("time")),
            user=self.data.role("user"),
            uses=sql(paid, amount=finite(self.data.role("amount"))) if money else sql("count(*)"),
            events=self.providers.events,
        )

    def sessions(self, calendar: Calendar) -> Sql:
        """A session counts for each provider that it touches, in the period that it starts in."""
        if self._runs is None:
            return sql(
                """select provider, step, "user", count(*) as uses from (
                     select distinct e.$provider as provider, $step as step, s."user", s.$number
                     from $events e join $sessions s on e.$user = s."user" and e.$number = s.$number
                   ) as touched group by 1, 2, 3""",
                provider=NUMBER,
                step=calendar.index(col("start", "s")),
                user=self.data.roles["user"],
                number=SESSION_NUMBER,
                events=self.providers.events,
                sessions=self.data.tables["sessions"],
            )
        return sql(
            """select provider, $step as step, "user", count(*) as uses from (
                 select provider, "time", "user" from $runs where source is null
                 union all select provider, "time", "user" from $further
               ) as touched group by 1, 2, 3""",
            step=calendar.index(col("time")),
            runs=self._runs.table,
            further=self._runs.further,
        )

    @property
    def score(self) -> Literal["satisfaction", "dwell"] | None:
        roles = self.data.roles
        return "satisfaction" if "satisfaction" in roles else "dwell" if "dwell" in roles else None

    @cached_property
    def scores(self) -> Table | None:
        """`provider`, `user`, `time` and `score` for each event, where satisfaction is known."""
        data = self.data
        if "satisfaction" in data.roles:
            score = data.role("satisfaction")
        elif "dwell" in data.roles:  # no dwell time means no click, which is not satisfying
            score = sql(
                "case when $dwell > $least then 1 else 0 end",
                dwell=data.role("dwell"),
                least=self.satisfied_after.total_seconds(),
            )
        else:
            return None
        query = sql(
            """select $provider as provider, $user as "user", $time as "time",
                      cast($score as double) as score from $events""",
            provider=data.role("provider", lit(ONLY_PROVIDER)),
            user=data.role("user"),
            time=data.role("time"),
            score=score,
            events=self._plain.events,
        )
        return data.engine.view("scores", query)

    def table(self, history: History, records: Table, users: Table, order: Integers) -> Table:
        """The `loyalty` table, as a view: a chart does not need it.

        `records` and `users` are `_history` and `_users`, where provider `order[n]` is number n.
        """
        data, calendar = self.data, history.calendar
        periods = pd.DataFrame({"step": list(history.span), "period": history.starts()})
        if self._walk:
            numbers = pd.DataFrame({"place": range(len(order)), "number": order})
            counts = sql(
                """select o.number as provider, cast(h.period as integer) + $first as step,
                          u."user", cast(h.uses as bigint) as uses
                   from $records h join $users u on h."user" = u.n
                   join $order o on h.provider = o.place where h.scale = 0""",
                first=history.span.start,
                records=records,
                users=users,
                order=data.engine.load("renumbered", numbers),
            )
        else:
            counts = self.cells(calendar)
        level = lit(-1)
        for bound in history.bins:
            level = sql("$level + case when c.uses >= $n then 1 else 0 end", level=level, n=bound)
        same = 'c.step = {0}.step and c."user" = {0}."user" and {0}.provider'
        sessions, extra, joins, visits = "c.uses", "", "", None
        if self.unit != "session":
            column = "amount" if self.unit == "amount" else f"{self.unit}s"
            sessions, extra = "cast(null as bigint)", f", c.uses as {column}"
            if "sessions" in data.tables and not self.subscriptions:
                visits, sessions = self.sessions(calendar), "coalesce(v.uses, 0)"
                joins = f" left join $visits v on {same.format('v')} = c.provider"
        if self.scores:
            extra += ", s.satisfaction"
            joins += f""" left join (select provider, $step as step, "user",
                                            round(avg(score), 9) as satisfaction
                                     from $scores group by 1, 2, 3) s
                          on {same.format("s")} = n.name"""
        query = sql(
            f"""select n.name as provider, p.period, c."user", {sessions} as sessions,
                       $level as level{extra}
                from $counts c join $periods p on c.step = p.step
                join $providers n on c.provider = n.number{joins} where c.uses >= $least""",
            level=level,
            counts=counts,
            periods=data.engine.load("periods", periods),
            providers=self.providers.table,
            visits=visits,
            step=calendar.index(col("time")),
            scores=self.scores,
            least=history.bins[0],
        )
        return data.engine.view("loyalty", query, ("provider", "period", "user"))

    def one_day_users(self, history: History) -> Integers:
        """By provider's number. Empty where few can be, since it takes a pass over the events."""
        first = history.period == history.cohort
        providers = len(self.providers.names)
        everyone, one_period = (
            np.bincount(history.provider[kept], minlength=providers)
            for kept in (first, first & (history.until_next == 0))
        )
        largest = np.argsort(-everyone, kind="stable")[:_MAX_SHOWN]
        if self.subscriptions or (one_period < everyone / 3)[largest].all():
            return np.zeros(0, int)
        query = sql(
            """select provider, count(*) from (
                 select $provider as provider from $events group by $provider, $user
                 having cast(min($time) as date) = cast(max($time) as date)) as once group by 1""",
            provider=col(NUMBER),
            user=self.data.role("user"),
            time=self.data.role("time"),
            events=self.providers.events,
        )
        counts = dict(self.data.engine.rows(query))
        return np.array([counts.get(number, 0) for number in range(providers)])

    def leftovers(self) -> dict[str, Table]:
        """Views that save a chart's details from sorting the events again."""
        tables = {"_scores": self.scores} if self.scores else {}
        if self._runs and self.unit == "session" and "provider" in self.data.roles:
            if not self._walk:
                tables["_switches"] = self._runs.switches(self._runs.table)
            elif (rows := self._walk.switches) is not None and len(rows):
                tables["_switches"] = self._runs.switches(self.data.engine.load("turns", rows))
        return tables

    @cached_property
    def _walk(self) -> Walk | None:
        if self._runs and self.unit == "session":
            return Walk.of(self._runs, self.calendars())
        return None

    @cached_property
    def _runs(self) -> Runs | None:
        return Runs.of(self.data)

    @property
    def _plain(self) -> Dataset:
        """Without the column `session` where that can be, as it takes a sort."""
        return self._runs.data if self._runs else self.data

    @cached_property
    def _coverage(self) -> Coverage:
        if self.data.is_facet:
            return Coverage.of(self.data.unsplit.events, self.data.role("time"))
        if self._walk:
            return self._walk.coverage
        if self._runs and self.unit == "session":
            return Coverage.of(self._runs.table, col("time"))
        return Coverage.of(self._plain.events, self.data.role("time"))
