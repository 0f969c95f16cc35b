"""`sessionize`: sessions and switches, as Shi et al. define them (LoyalTracker, section 3.2)."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

from pydantic import Field

from wakeline.grammar.options import Duration
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.numbering import (
    ONLY_PROVIDER,
    Numbering,
    number_providers,
    sorted_time,
)
from wakeline.transforms.step import Contract, Known, Step

SESSION_NUMBER = "__session"  # counts each user's sessions from 1; cheaper to group by than text


@dataclass(frozen=True)
class Sessions:
    """Left for later steps."""

    gap: timedelta
    events: Table
    """The events as `sessionize` left them."""
    _before: Dataset

    @cached_property
    def providers(self) -> Numbering:
        return number_providers(self._before)

    @cached_property
    def runs(self) -> Table:
        """The first event of each stretch of a session at one provider.

        Columns: `user`, `time`, `instant`, `position` (its ROW), `provider` (its number), and for
        a switch `source` and `trigger` (the provider and ROW of the event before). Loyalty needs
        nothing else, so the events are sorted once and only these rows are kept.
        """
        data = self._before
        query = sql(
            """select "user", $time as "time", instant, turn // $n as position,
                      cast(turn % $n as smallint) as provider,
                      case when idle <= $gap then cast(previous % $n as smallint) end as source,
                      case when idle <= $gap then previous // $n end as "trigger"
               from (select *, instant - lag(instant) over history as idle,
                            lag(turn) over history as previous
                     from (select $user as "user", $wall as wall, $instant as instant,
                                  $turn as turn from $events) as named
                     window history as (partition by "user" order by instant, turn)) as steps
               where idle is null or idle > $gap or previous % $n <> turn % $n""",
            time=sorted_time(data),
            user=data.role("user"),
            wall=data.role("time"),
            instant=col(INSTANT),
            n=len(self.providers.names),
            turn=self.providers.turn,
            events=self.providers.events,
            gap=self.gap // timedelta(microseconds=1),
        )
        return data.engine.store("runs", query)


class Sessionize(Step):
    """Cut each user's events into sessions, and find the switches between providers."""

    short_form = "gap"

    gap: Duration = Field("30m", validate_default=True)
    """A session ends when the user is idle for more than this."""

    def contract(self, known: Known) -> Contract:
        return Contract(
            roles=("user", "time"),
            optional=("provider",),
            adds_columns=("session",),
            adds_tables=("sessions", "switches"),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time", "provider")
        if data.column("session") in data.events.columns:
            data.report.warn("`sessionize` replaces the column 'session' with its own sessions")
        engine = data.engine
        names = {
            "user": data.role("user"),
            "time": data.role("time"),
            "instant": col(INSTANT),
            "row": col(ROW),
            "events": data.events,
            "gap": self.gap // timedelta(microseconds=1),
        }
        numbered = sql(
            """select $kept, cast(sum(__opens) over (
                          partition by $user order by $instant, $row
                          rows between unbounded preceding and current row) as bigint) as $number
               from (select *, case when $instant - lag($instant) over (
                                        partition by $user order by $instant, $row) <= $gap
                                    then 0 else 1 end as __opens
                     from $events) as steps""",
            kept=cols(name for name in data.events.types if name != SESSION_NUMBER),
            number=SESSION_NUMBER,
            **names,
        )
        session = sql(
            "cast($user as varchar) || '#' || cast($number as varchar)",
            number=col(SESSION_NUMBER),
            **names,
        )
        marked = data.with_columns({"session": session}, engine.view("numbered", numbered))
        sessions = sql(
            """select $user as "user", $session as session, min_by($time, $instant) as start,
                      max_by($time, $instant) as "end", count(*) as events, $number
               from $marked group by $user, $session, $number""",
            session=col(marked.column("session")),
            number=col(SESSION_NUMBER),
            marked=marked.events,
            **names,
        )
        switches = sql(
            """select "user", "time", source, target, $instant, $row
               from (select $user as "user", $time as "time", $instant, $row, $provider as target,
                            lag($provider) over history as source,
                            $instant - lag($instant) over history as idle
                     from $events
                     window history as (partition by $user order by $instant, $row)) as steps
               where idle <= $gap and source <> target""",
            provider=data.role("provider", lit(ONLY_PROVIDER)),
            **names,
        )
        return marked.adding(
            Sessions(self.gap, marked.events, data),
            sessions=engine.view("sessions", sessions, ("user", SESSION_NUMBER)),
            switches=engine.view("switches", switches, ("user", INSTANT, ROW)),
        )
