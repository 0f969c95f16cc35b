"""`sessionize`: sessions and switches, as Shi et al. define them (LoyalTracker, section 3.2).

Departure: events at one instant, such as the lines of a basket, have no order. A switch is from a
provider that one basket has and the next lacks, to one that the next has and the first lacked. Of
several it is the one with the most events, and then the first by name.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Literal

from pydantic import Field

from wakeline.grammar.options import Duration
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, cols, lit, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.numbering import ONLY_PROVIDER, Numbering, number_providers, sorted_time
from wakeline.transforms.step import Contract, Known, Step

SESSION_NUMBER = "__session"  # counts each user's sessions from 1; cheaper to group by than text
SINCE, UNTIL = "__since", "__until"  # of a switch: its first and last instant at the source

Rule = Literal["within", "between", "rows"]


class Sessions(Meta):
    """Of the table `sessions`, and of the events until a step changes them. `_unmarked` has the
    events as `sessionize` found them."""

    gap: int
    """In microseconds."""
    switches: Rule

    def continues(self, idle: str) -> Sql:
        """Whether an event after this `idle` time is in the same session as the one before."""
        return sql(f"coalesce({idle} <= $gap, false)", gap=self.gap)

    def goes_on(self, idle: Integers) -> Flags:
        """The same for events that pass through Python."""
        return idle <= self.gap


class Sessionize(Step):
    """Cut each user's events into sessions, and find the switches between providers."""

    short_form = "gap"

    gap: Duration = Field("30m", validate_default=True)
    """A session ends when the user is idle for more than this."""
    switches: Rule = "within"
    """Where to look for a change of provider: `within` a session; `between` sessions, each taken as
    one basket, which suits purchases; or between the `rows` of a session, taking equal times in the
    order of the file."""

    def contract(self, known: Known) -> Contract:
        return Contract(
            roles=("user", "time"),
            optional=("provider",),
            adds_columns=("session",),
            adds_tables=("sessions", "switches", "_unmarked"),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time", "provider")
        if data.column("session") in data.events.columns:
            data.report.warn("`sessionize` replaces the column 'session' with its own sessions")
        engine, gap = data.engine, self.gap // timedelta(microseconds=1)
        rule = Sessions(gap=gap, switches=self.switches)
        names = {"user": data.role("user"), "instant": col(INSTANT), "row": col(ROW)}
        numbered = sql(
            """select $kept, cast(sum(case when $continues then 0 else 1 end) over (
                          partition by $user order by $instant, $row
                          rows between unbounded preceding and current row) as bigint) as $number
               from (select *, $instant - lag($instant) over (
                                   partition by $user order by $instant, $row) as __idle
                     from $events) as steps""",
            kept=cols(name for name in data.events.types if name != SESSION_NUMBER),
            continues=rule.continues("__idle"),
            number=SESSION_NUMBER,
            events=data.events,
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
            time=data.role("time"),
            session=col(marked.column("session")),
            number=col(SESSION_NUMBER),
            marked=marked.events,
            **names,
        )
        if self.switches == "rows":
            switches = engine.view("switches", _row_switches(data, rule), ("user", INSTANT, ROW))
        else:
            query = _basket_switches(marked if self.switches == "between" else data, rule)
            switches = engine.view("switches", query, ("user", INSTANT))
        return marked.adding(
            events=rule.on(marked.events),
            sessions=rule.on(engine.view("sessions", sessions, ("user", SESSION_NUMBER))),
            switches=switches,
            _unmarked=data.events,
        )


@dataclass(frozen=True)
class Runs:
    """Runs of consecutive events at one provider within a session, each as its first event.

    Loyalty needs nothing else, so the events are sorted once and only these rows are kept.
    """

    data: Dataset
    """As `sessionize` found it."""
    sessions: Sessions

    @classmethod
    def of(cls, data: Dataset) -> Runs | None:
        """None without sessions, or where a step since `sessionize` has changed the events."""
        if "_unmarked" not in data.tables:
            return None
        sessions = Sessions.of(data.tables["sessions"])
        before = data.adding(events=data.tables["_unmarked"])
        return cls(before, sessions) if data.events.meta == data.tables["sessions"].meta else None

    @cached_property
    def providers(self) -> Numbering:
        return number_providers(self.data)

    @cached_property
    def table(self) -> Table:
        """`user`, `time`, `instant`, `position` (its ROW) and `provider` (its number). Where it
        continues a session, also the `source` provider of the event before, and the `idle` time."""
        data = self.data
        query = sql(
            """select "user", $time as "time", instant, turn // $n as position,
                      cast(turn % $n as smallint) as provider,
                      case when $continues then cast(previous % $n as smallint) end as source,
                      case when $continues then idle end as idle
               from (select *, instant - lag(instant) over history as idle,
                            lag(turn) over history as previous
                     from (select $user as "user", $wall as wall, $instant as instant,
                                  $turn as turn from $events) as named
                     window history as (partition by "user" order by instant, turn)) as steps
               where not $continues or previous % $n <> turn % $n""",
            time=sorted_time(data),
            user=data.role("user"),
            wall=data.role("time"),
            instant=col(INSTANT),
            n=len(self.providers.names),
            turn=self.providers.sort_key,
            events=self.providers.events,
            continues=self.sessions.continues("idle"),
        )
        return data.engine.store("runs", query)

    @cached_property
    def further(self) -> Table:
        """`user` and `provider` for each that a session touches besides its first, with the `time`
        at which the session began.

        That takes a second sort, to find the run that opened each switch's session. It is nearly
        always on the same day, so only those days are sorted, and then the users who are left.
        """
        dated = """select "user", provider, source,
                     last_value(case when source is null then position end ignore nulls)
                         over past as opened,
                     last_value(case when source is null then "time" end ignore nulls)
                         over past as began,
                     last_value(case when source is null then provider end ignore nulls)
                         over past as home
                   from ({}) as some_runs
                   window past as (partition by {} order by instant, position
                                   rows between unbounded preceding and current row)"""
        days = """select r.*, s.day_number from $runs r
                  join (select distinct "user", instant // $day as day_number from $runs
                        where source is not null) s
                  on r."user" = s."user" and r.instant // $day = s.day_number"""
        engine, names = self.data.engine, {"runs": self.table, "day": 86_400_000_000}
        query = dated.format(days, '"user", day_number')
        query = f"select * from ({query}) as dated where source is not null"
        near = engine.store("near", sql(query, **names))
        late = 'select "user" from $near where opened is null'
        rest = dated.format(f'select * from $runs where "user" in ({late})', '"user"')
        query = f"""select distinct "user", provider, opened, began as "time" from (
                      select * from $near where "user" not in ({late}) union all {rest}
                    ) as dated where provider <> home"""
        return engine.view("further", sql(query, near=near, **names))

    def switches(self, runs: Table) -> Table:
        """The rows of `switches`, from at least those `runs` that have a source.

        Only users with a basket of two providers are sorted again.
        """
        data = self.data
        if self.sessions.switches == "between":
            return data.tables["switches"]
        query = f"""select r."user", r."time", a.name as source, b.name as target,
                           r.instant as {INSTANT}, r.instant - r.idle as {SINCE},
                           r.instant - r.idle as {UNTIL}
                    from $runs r join $providers a on r.source = a.number
                    join $providers b on r.provider = b.number"""
        names = {"runs": runs, "providers": self.providers.table}
        if self.sessions.switches == "rows":
            return data.engine.view("switches", sql(query, **names))
        mixed = 'select "user" from $runs where idle = 0'
        others = data.where(sql(f"$user in ({mixed})", user=data.role("user"), **names))
        query += f' where r."user" not in ({mixed}) union all select * from $baskets'
        baskets = _basket_switches(others, self.sessions)
        return data.engine.view("switches", sql(query, baskets=baskets, **names))


def _lines(data: Dataset, *kept: str) -> Sql:
    return sql(
        'select $user as "user", $time as "time", $provider as provider, $kept from $events',
        user=data.role("user"),
        time=data.role("time"),
        provider=data.role("provider", lit(ONLY_PROVIDER)),
        kept=cols({INSTANT: None, **dict.fromkeys(kept)}),
        events=data.events,
    )


def _basket_switches(data: Dataset, rule: Sessions) -> Sql:
    """A basket is the events of one instant, or for switches between sessions, of one session."""
    between = rule.switches == "between"
    basket = SESSION_NUMBER if between else INSTANT
    return sql(
        f"""with used as (
              select "user", provider, min_by("time", {INSTANT}) as "time",
                     min({INSTANT}) as opened, max({INSTANT}) as closed, count(*) as n,
                     dense_rank() over (partition by "user" order by {basket}) as turn
              from $lines group by "user", {basket}, provider),
            changes as (
              select *, coalesce(lag(turn) over own, -1) <> turn - 1 as added,
                        coalesce(lead(turn) over own, -1) <> turn + 1 as dropped
              from used window own as (partition by "user", provider order by turn))
            select "user", "time", source, target, {INSTANT}, {SINCE}, {UNTIL} from (
              select b."user", b."time", a.provider as source, b.provider as target,
                     b.opened as {INSTANT}, a.opened as {SINCE}, a.closed as {UNTIL},
                     row_number() over (partition by b."user", b.turn
                                        order by a.n desc, a.provider, b.n desc, b.provider) as pick
              from changes a join changes b on a."user" = b."user" and b.turn = a.turn + 1
              where a.dropped and b.added and $near) as pairs where pick = 1""",
        lines=_lines(data, basket),
        near=True if between else rule.continues("b.opened - a.closed"),
    )


def _row_switches(data: Dataset, rule: Sessions) -> Sql:
    return sql(
        f"""select "user", "time", source, provider as target, {INSTANT}, {ROW},
                   earlier as {SINCE}, earlier as {UNTIL}
            from (select *, lag(provider) over history as source,
                         lag({INSTANT}) over history as earlier
                  from $lines
                  window history as (partition by "user" order by {INSTANT}, {ROW})) as steps
            where $continues and source <> provider""",
        lines=_lines(data, ROW),
        continues=rule.continues(f"{INSTANT} - earlier"),
    )
