"""`transitions`: how many moves there were from each place to each other.

Polisciuc et al., section 3: repeats of a place are passed over, so A A B B B C gives A to B and
B to C. The paper takes each day alone, which is `period: day` with `within: day`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Literal, Self, cast

from wakeline.grammar.diagnostics import listed
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.fold import dated_columns
from wakeline.transforms.numbering import NUMBER, number, sorted_time
from wakeline.transforms.periods import PERIODS, Calendar, Coverage, Period, choose_period, grain_of
from wakeline.transforms.places.ends import DESTINATION, ORIGIN, VISIT, ends_of, expected_ends
from wakeline.transforms.places.gazetteer import MAX_PLACES
from wakeline.transforms.places.moves import IN_WINDOW, Counting, transitions_table
from wakeline.transforms.places.protection import protect_moves
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.window import Window

_MAX_DAYS = {"day": 21, "week": 150, "month": 1100, "quarter": 2600}  # of a timeline, by period


class Transitions(Step):
    """Count each change of place in a user's history, or add up totals of moves."""

    short_form = "period"

    period: Literal["day", "week", "month", "quarter", "year", "auto"] | None = None
    """Count by the calendar period of arrival, which gives a map a timeline. `auto` takes the
    data's own period, or one that suits its length. By default, in total."""
    within: Period | None = None
    """Keep only the moves whose two visits fall in the same period of this length."""
    week_start: Weekday = "monday"
    """The first day of a week."""

    def contract(self, known: Known) -> Contract:
        ends, tables = expected_ends(known), ("transitions", "_moves")
        places = tuple(role for end in ends for role in end.needs(known.roles))
        own = Contract(adds_tables=tables, protects=tables, protection=protect_moves, windowed=True)
        if ends == (VISIT,):
            return replace(own, roles=("user", "time", *places))
        if self.within:
            raise WakelineError(
                "`within` compares the times of two visits, and these rows are totals of moves. "
                "Remove it, or bind `user`, `time` and `place`.",
                at=("within",),
            )
        roles = (*places, "time") if self.period else places
        protects = tables if "user" in known.roles else ()
        return replace(own, roles=roles, optional=("count",), protects=protects)

    def apply(self, data: Dataset) -> Dataset:
        return self.counted(data, "transitions.period")

    def settled(self, result: Dataset) -> Self:
        return self.model_copy(update={"period": Counting.of(result.tables["_moves"]).period})

    def counted(self, data: Dataset, setting: str) -> Dataset:
        """`setting` is the name under which a period that `auto` chose is reported."""
        moves = self.moves(data, setting=setting)
        shown = moves
        if data.window:
            with within(rooted=True):
                shown = self.model_copy(update={"period": Counting.of(moves).period}).moves(
                    data, data.window
                )
        return data.adding(transitions=transitions_table(shown), _moves=moves, **{IN_WINDOW: shown})

    def moves(self, data: Dataset, window: Window | None = None, setting: str = "") -> Table:
        """The table `_moves`. With a `window`, of those that start in it, by when they start."""
        ends = ends_of(data)
        needed = [role for end in ends for role in end.needs(data.roles)]
        if visits := ends == (VISIT,):
            data = data.complete("user", "time", *needed)
        else:
            data = data.counting("count")
            data.complete(*needed, *(["time"] if self.period or window else []))  # only to warn
            _warn_of_unbound_counts(data)
        period = self.period
        coverage = Coverage.of(data.unsplit.events, data.role("time")) if period else None
        if period == "auto":
            assert coverage is not None
            period, reason = _suitable_period(coverage.days)
            data.report.chose(setting, period, reason)
        calendar = Calendar(period, self.week_start) if period else None
        rows, fractions = (self._visits if visits else _counts)(data, calendar, window)
        table = _stored(data, rows, fractions)
        meta = Counting(
            visits=visits, period=period, within=self.within, week_start=self.week_start
        )
        return (_dated(meta, table, data, coverage, window) if coverage else meta).on(table)

    def _visits(
        self, data: Dataset, calendar: Calendar | None, window: Window | None
    ) -> tuple[Sql, bool]:
        places, time = number(data, "place", VISIT.member(data), MAX_PLACES), sorted_time(data)
        left = sql("lag($time) over history", time=time)
        kept = window.holds(left) if window else sql("true")
        if self.within:
            stretch = Calendar(self.within, self.week_start).index(time)
            kept = sql(
                "$kept and $stretch = lag($stretch) over history", kept=kept, stretch=stretch
            )
        who = ", who" * _keeps_users(data)
        moves = sql(
            f"""select origin, destination, step, count(*) as moves{who}
               from (select lag($place) over history as origin, $place as destination,
                            $step as step, $kept as kept{who}
                     from (select $user as who, $wall as wall, $instant as instant, $turn as turn,
                                  $number as number from $events) as named
                     window history as (partition by who order by instant, turn)) as visits
               where origin is not null and kept group by origin, destination, step{who}""",
            place=sql("turn % $n", n=len(places.names)) if places.packs else col("number"),
            turn=places.sort_key if places.packs else col(ROW),
            number=col(NUMBER),
            step=calendar.index(left if window else time) if calendar else lit(0),
            kept=kept,
            user=data.role("user"),
            wall=data.role("time"),
            instant=col(INSTANT),
            events=places.events,
        )
        named = f"""select o.name as origin, d.name as destination, step, moves{who}
                   from $moves as m
                   join $places as o on o.number = m.origin
                   join $places as d on d.number = m.destination"""
        return sql(named, moves=moves, places=places.table), False


def _suitable_period(days: Sequence[date]) -> tuple[Period, str]:
    """A period for a timeline, and the reason."""
    if (grain := grain_of(days)).period != "day":
        return cast(Period, grain.period), f"the data has one date for each {grain.noun}"
    most = {p: timedelta(_MAX_DAYS[p] - 1) / Calendar(p).duration for p in PERIODS[:-1]}
    chosen = choose_period(days[0], days[-1], PERIODS, most, fractional=True)
    return cast(Period, chosen.period), f"the data covers {(days[-1] - days[0]).days + 1:,} days"


def _keeps_users(data: Dataset) -> bool:
    return data.run.counts_users and "user" in data.roles


def _warn_of_unbound_counts(data: Dataset) -> None:
    """Without a count each row is one move, which is wrong for a table that is counted already."""
    if "count" in data.roles:
        return
    free = [name for name in data.events.columns if name not in data.roles.values()]
    numbers = [name for name in free if data.events.types[name] in ("integer", "number")]
    if dated := list(dated_columns(free)):
        advice = (
            f"If {listed(dated)} hold counts, start the transforms with `- fold: {{dates: true}}`"
        )
    elif numbers:
        query = "select 1 from $events group by $origin, $destination having count(*) > 1 limit 1"
        ends = {end.place: end.key(data) for end in (ORIGIN, DESTINATION)}
        if data.engine.rows(sql(query, events=data.events, **ends)):
            return
        advice = f"If one of {listed(numbers)} holds counts, bind it to `count` in `fields`"
    else:
        return
    data.report.warn(f"each row counts as one move. {advice}")


def _counts(data: Dataset, calendar: Calendar | None, window: Window | None) -> tuple[Sql, bool]:
    """The rows as moves, and whether any count is a fraction."""
    count, time = data.weight(), data.role("time", lit(None))
    query = "select count(*) from $events where $count <> round($count)"
    fractions = "count" in data.roles and bool(
        data.engine.row(sql(query, count=count, events=data.events))[0]
    )
    # Decimals add up to the same total in any order, which doubles do not.
    query = f"""select $origin as origin, $destination as destination, $step as step,
                       cast($count as {"decimal(28, 9)" if fractions else "bigint"}) as moves
                       {", $user as who" * _keeps_users(data)}
                from $events where $count > 0 and $kept"""
    rows = sql(
        query,
        user=data.role("user", lit(None)),
        origin=ORIGIN.member(data),
        destination=DESTINATION.member(data),
        step=calendar.index(time) if calendar else lit(0),
        count=count,
        kept=window.holds(time) if window else sql("true"),
        events=data.events,
    )
    return rows, fractions


def _stored(data: Dataset, rows: Sql, fractions: bool) -> Table:
    """Places become their clusters only now, so that moves within one can be told from stays."""
    who = ", who" * _keeps_users(data)
    if "clusters" in data.tables:
        query = f"""select coalesce(a."cluster", m.origin) as origin,
                          coalesce(b."cluster", m.destination) as destination, step, moves,
                          case when a."cluster" = b."cluster" and m.origin <> m.destination
                               then 1 else 0 end as clustered{who}
                   from $rows as m left join $clusters as a on a.place = m.origin
                   left join $clusters as b on b.place = m.destination"""
        rows = sql(query, rows=rows, clusters=data.tables["clusters"])
    else:
        rows = sql("select *, 0 as clustered from $rows as m", rows=rows)
    query = f"""select origin, destination, step, clustered{who},
                       cast(sum(moves) as {"double" if fractions else "bigint"}) as moves
                from $rows as counted group by origin, destination, step, clustered{who}"""
    return data.engine.store("moves", sql(query, rows=rows))


def _dated(
    meta: Counting, table: Table, data: Dataset, coverage: Coverage, window: Window | None
) -> Counting:
    calendar = meta.calendar
    assert calendar is not None
    query = """select step, count(case when origin <> destination then 1 end) from $moves
               where step is not null group by step"""
    used = dict(data.engine.rows(sql(query, moves=table)))
    if not any(used.values()):
        return meta.model_copy(update={"steps": (0, 0)})
    try:
        span = calendar.span(data, used)
    except WakelineError:  # a placeholder date on a mere stay is no reason to refuse the moves
        span = calendar.span(data, [step for step, moved in used.items() if moved])
    shown = (window.start, window.end) if window else None
    incomplete = tuple(part.step for part in coverage.incomplete(calendar, span, shown))
    return meta.model_copy(update={"steps": (span.start, span.stop), "incomplete": incomplete})
