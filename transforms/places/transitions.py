"""`transitions`: how many moves there were from each place to each other.

Polisciuc et al., section 3: repeats of a place are passed over, so A A B B B C gives A to B and
B to C. The paper takes each day alone, which is `period: day` with `within: day`.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.numbering import NUMBER, number, sorted_time
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.places.ends import DESTINATION, ORIGIN, VISIT, ends_of, expected_ends
from wakeline.transforms.places.gazetteer import MAX_PLACES
from wakeline.transforms.step import Contract, Known, Step


@dataclass(frozen=True)
class Moves:
    """`origin`, `destination`, `step` (a period's number, or 0) and `moves`."""

    table: Table
    calendar: Calendar | None
    span: range


class Transitions(Step):
    """Count each change of place in a user's history, or add up ready counts."""

    short_form = "period"

    period: Period | None = None
    """Count by the calendar period of arrival, which gives a map a timeline. By default, in
    total."""
    within: Period | None = None
    """Keep only the moves whose two visits fall in the same period of this length."""
    week_start: Weekday = "monday"
    """The first day of a week."""

    def contract(self, known: Known) -> Contract:
        ends = expected_ends(known)
        places = tuple(role for end in ends for role in end.needs(known.roles))
        if ends == (VISIT,):
            return Contract(roles=("user", "time", *places), adds_tables=("transitions",))
        if self.within:
            raise WakelineError(
                "`within` compares the times of two visits, and these rows are ready counts. "
                "Remove it, or bind `user`, `time` and `place`.",
                at=("within",),
            )
        roles = (*places, "time") if self.period else places
        return Contract(roles=roles, optional=("count",), adds_tables=("transitions",))

    def apply(self, data: Dataset) -> Dataset:
        ends, engine = ends_of(data), data.engine
        needed = [role for end in ends for role in end.needs(data.roles)]
        if ends == (VISIT,):
            data = data.complete("user", "time", *needed)
            table = engine.store("moves", self._from_visits(data))
        else:
            data = data.counting("count", *needed, *(["time"] if self.period else []))
            table = self._from_counts(data)
        calendar = Calendar(self.period, self.week_start) if self.period else None
        if calendar is None:
            query = sql('select origin, destination, moves as "count" from $moves', moves=table)
            shown = engine.view("transitions", query, ("origin", "destination"))
            return data.adding(Moves(table, None, range(1)), transitions=shown)
        used = [step for (step,) in engine.rows(sql("select distinct step from $t", t=table))]
        span = calendar.span(data, used) if used else range(0)
        starts = pd.array([calendar.start(step).isoformat() for step in span], dtype="string")
        periods = engine.load("periods", pd.DataFrame({"step": span, "period": starts}))
        query = sql(
            """select origin, destination, moves as "count", period
               from $moves m join $periods p on m.step = p.step""",
            moves=table,
            periods=periods,
        )
        shown = engine.view("transitions", query, ("period", "origin", "destination"))
        return data.adding(Moves(table, calendar, span), transitions=shown)

    def _index(self, period: Period | None, time: Sql) -> Sql:
        return Calendar(period, self.week_start).index(time) if period else lit(0)

    def _from_visits(self, data: Dataset) -> Sql:
        places, time = number(data, "place", VISIT.key(data), MAX_PLACES), sorted_time(data)
        same = "$within = lag($within) over history" if self.within else "true"
        moves = sql(
            f"""select origin, destination, step, count(*) as moves
                from (select lag($place) over history as origin, $place as destination,
                             $step as step, {same} as kept
                      from (select $user as who, $wall as wall, $instant as instant, $turn as turn,
                                   $number as number from $events) as named
                      window history as (partition by who order by instant, turn)) as visits
                where origin <> destination and kept group by origin, destination, step""",
            place=sql("turn % $n", n=len(places.names)) if places.packs else col("number"),
            turn=places.turn if places.packs else col(ROW),
            number=col(NUMBER),
            step=self._index(self.period, time),
            within=self._index(self.within, time),
            user=data.role("user"),
            wall=data.role("time"),
            instant=col(INSTANT),
            events=places.events,
        )
        named = """select o.name as origin, d.name as destination, step, moves from $moves as m
                   join $places as o on o.number = m.origin
                   join $places as d on d.number = m.destination"""
        return sql(named, moves=moves, places=places.table)

    def _from_counts(self, data: Dataset) -> Table:
        count, engine = data.weight(), data.engine
        ends = {"origin": ORIGIN.key(data), "destination": DESTINATION.key(data)}
        back = sql("$origin = $destination", **ends)
        query = """select count(*), count(case when $back then 1 end),
                          count(case when $count <> round($count) then 1 end) from $events"""
        tally = sql(query, back=back, count=count, events=data.events)
        rows, returns, fractions = engine.row(tally)
        if returns:
            data.report.warn(
                f"skipped {returns:,} of {rows:,} rows that are round trips, ending where they "
                f"start (first: {data.first(back)})"
            )
        # Decimals add up to the same total in any order, which doubles do not.
        total = (
            "cast(sum(cast(amount as decimal(28, 9))) as double)"
            if fractions
            else "cast(sum(cast(amount as bigint)) as bigint)"
        )
        query = f"""select origin, destination, step, {total} as moves
                    from (select $origin as origin, $destination as destination, $step as step,
                                 $count as amount from $events) as trips
                    where origin <> destination and amount > 0
                    group by origin, destination, step"""
        step = self._index(self.period, data.role("time", lit(None)))
        return engine.store("moves", sql(query, step=step, count=count, events=data.events, **ends))
