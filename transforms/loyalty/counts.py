"""The SQL behind `loyalty-bin`: uses and satisfaction by provider, period and user."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.numbering import NUMBER, Numbering, number_providers
from wakeline.transforms.periods import Calendar
from wakeline.transforms.sessionize import SESSION_NUMBER, Sessions


@dataclass(frozen=True)
class Counts:
    """Its queries give `provider` and `step` (the period) as numbers, `user` and `uses`."""

    data: Dataset
    satisfied_after: timedelta

    @cached_property
    def providers(self) -> Numbering:
        sessions = self._untouched
        return sessions.providers if sessions else number_providers(self.data)

    def events(self, calendar: Calendar) -> Sql:
        return sql(
            """select $provider as provider, $step as step, $user as "user", count(*) as uses
               from $events group by 1, 2, 3""",
            provider=col(NUMBER),
            step=calendar.index(self.data.role("time")),
            user=self.data.role("user"),
            events=self.providers.events,
        )

    def sessions(self, calendar: Calendar) -> Sql:
        """A session counts for each provider that it touches, in the period that it starts in."""
        if self._untouched is None:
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
        # Opening runs count as they are. Only users who switch need a second sort, which finds
        # the run that opened each switch's session.
        return sql(
            """select provider, step, "user", count(*) as uses from (
                 select provider, $step as step, "user" from $runs where source is null
                 union all
                 select provider, $step as step, "user" from (
                   select distinct "user", provider, opened, began as "time" from (
                     select "user", provider,
                            last_value(case when source is null then position end ignore nulls)
                                over past as opened,
                            last_value(case when source is null then "time" end ignore nulls)
                                over past as began,
                            last_value(case when source is null then provider end ignore nulls)
                                over past as home
                     from $runs
                     where "user" in (select "user" from $runs where source is not null)
                     window past as (partition by "user" order by instant, position
                                     rows between unbounded preceding and current row)
                   ) as dated where provider <> home
                 ) as further
               ) as touched group by 1, 2, 3""",
            step=calendar.index(col("time")),
            runs=self._untouched.runs,
        )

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
            provider=col(NUMBER),
            user=data.role("user"),
            time=data.role("time"),
            score=score,
            events=self.providers.events,
        )
        return data.engine.view("scores", query)

    def table(self, measure: str, history: History) -> Table:
        """The `loyalty` table, as a view: a chart does not need it."""
        data, calendar = self.data, history.calendar
        periods = pd.DataFrame({"step": list(history.span), "period": history.starts()})
        level = lit(-1)
        for bound in history.bins:
            level = sql("$level + case when c.uses >= $n then 1 else 0 end", level=level, n=bound)
        same = 'c.provider = {0}.provider and c.step = {0}.step and c."user" = {0}."user"'
        sessions, extra, joins = "c.uses", "", ""
        visits = self.sessions(calendar) if data.fact(Sessions) else None
        if measure == "events":
            sessions, extra = "cast(null as bigint)", ", c.uses as events"
            if visits:
                sessions, joins = (
                    "coalesce(v.uses, 0)",
                    f" left join $visits v on {same.format('v')}",
                )
        if self.scores:
            extra += ", s.satisfaction"
            joins += f""" left join (select provider, $step as step, "user",
                                            round(avg(score), 9) as satisfaction
                                     from $scores group by 1, 2, 3) s on {same.format("s")}"""
        query = sql(
            f"""select n.name as provider, p.period, c."user", {sessions} as sessions,
                       $level as level{extra}
                from $counts c join $periods p on c.step = p.step
                join $providers n on c.provider = n.number{joins} where c.uses >= $least""",
            level=level,
            counts=self.events(calendar) if measure == "events" else visits,
            periods=data.engine.load("periods", periods),
            providers=self.providers.table,
            visits=visits,
            step=calendar.index(col("time")),
            scores=self.scores,
            least=history.bins[0],
        )
        return data.engine.view("loyalty", query, ("provider", "period", "user"))

    @property
    def _untouched(self) -> Sessions | None:
        """The sessions, unless a step since `sessionize` has changed the events."""
        sessions = self.data.fact(Sessions)
        return sessions if sessions and sessions.events is self.data.events else None
