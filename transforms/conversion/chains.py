"""How far each user gets through a funnel, in SQL.

A chain starts at an entry, which is any event of the first step, and takes the earliest event of
each later step. Nothing is gained by waiting, so that is the longest chain from its entry. Events
at one instant have no order and may be consecutive steps, but one event fills only one step. Where
no event matches two steps, the counts are those of ClickHouse's `windowFunnel`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from sqlglot import exp

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar

FOREVER = 2**61  # microseconds: the limit of a funnel that has none


@dataclass(frozen=True)
class ChainRules:
    data: Dataset
    steps: Sequence[Sql]
    """The test for each step. Only entries that count pass the first."""
    masks: Sequence[int]
    """The sets of steps that single events match, as bits."""
    within: int
    """Microseconds from an entry to its last step, both included."""
    unless: Sql | None
    strict: bool
    calendar: Calendar
    end: int
    """The instant of the data's last event."""


def step_mask(steps: Sequence[Sql]) -> Sql:
    """The steps that an event matches, as bits."""
    bits = [
        sql("case when $test then $bit else 0 end", test=test, bit=1 << n)
        for n, test in enumerate(steps)
    ]
    return sql(
        " + ".join(f"$bit{n}" for n in range(len(bits))),
        **{f"bit{n}": bit for n, bit in enumerate(bits)},
    )


def chains_in_sql(rules: ChainRules) -> Table:
    """The best chain of each user from the entries of each period.

    The columns are `user`, `period`, `entered` (wall time), `step` (the furthest), `t1`, `t2` and
    so on (instants, NULL beyond `step`), `is_open` (it may yet go further) and `is_best` (of all
    the user's chains). The best goes furthest, then gets there first, then starts last.
    """
    count, data = len(rules.steps), rules.data
    numbers = range(1, count + 1)
    # Newest first, the earliest of the later instants is a running minimum.
    frame = f"rows between {'1' if rules.strict else 'unbounded'} preceding and 1 preceding"
    later = 'over (partition by "user" order by instant desc {})'
    ever = later.format("rows between unbounded preceding and 1 preceding")
    query = "$instants"
    for start in range(count, 1, -1):
        nexts = [
            f"min({_time_of(start, step)}) {later.format(frame)} as next_{start}_{step}"
            for step in range(start, count + 1)
        ]
        if start == count:
            nexts += [f"min(case when stops = 1 then instant end) {ever} as stopped"]
            nexts += [f"max(instant) {ever} as latest"]
        query = f"(select *, {', '.join(nexts)} from {query}) as from_{start}"
    times = ", ".join(
        f"case when {_time_of(1, n)} <= deadline then {_time_of(1, n)} end as t{n}" for n in numbers
    )
    reached = " + ".join(f"case when t{n} is null then 0 else 1 end" for n in numbers)
    last = f"coalesce({', '.join(f't{n}' for n in reversed(numbers))})"
    unbroken = f"and coalesce(latest, t1) <= {last}" if rules.strict else ""
    order = "order by step desc, finished, t1 desc"
    query = f"""
        with timed as (
          select "user", wall, stopped, latest, {times} from (
            select *, least(instant + $within, coalesce(stopped, instant + $within)) as deadline
            from {query} where reach_1 >= 1) as entries),
        measured as (
          select *, $period as period, {reached} as step, {last} as finished,
                 stopped is null and t1 + $within > $end {unbroken} as is_running from timed),
        ranked as (
          select *, row_number() over (partition by "user", period {order}) as place from measured)
        select "user", period, wall as entered, step, {", ".join(f"t{n}" for n in numbers)},
               is_running and step < {count} as is_open,
               row_number() over (partition by "user" {order}) = 1 as is_best
        from ranked where place = 1"""
    period = rules.calendar.index(col("wall"))
    names = {"within": rules.within, "end": rules.end, "period": period}
    return data.engine.store("chains", sql(query, instants=_instants(rules), **names))


def _time_of(start: int, step: int) -> str:
    """When a chain reaches `step`, if it takes the step `start` at this row's instant."""
    onward = "".join(
        f" when reach_{start} = {n} then next_{n + 1}_{step}" for n in range(start, step)
    )
    return f"case when reach_{start} >= {step} then instant{onward} end"


def _instants(rules: ChainRules) -> Sql:
    """A row for each user and instant. `reach_N` is the furthest step that its events alone give
    a chain that needs step N next."""
    data, count = rules.data, len(rules.steps)
    tallies = ", ".join(f"count(case when mask = {m} then 1 end) as n{m}" for m in rules.masks)
    reaches = []
    for start in range(count):
        short = "".join(
            f" when not ({_can_fill(rules.masks, start, step)}) then {step}"
            for step in range(start, count)
        )
        reaches.append(f"case{short} else {count} end as reach_{start + 1}")
    query = f"""select "user", instant, wall, stops, {", ".join(reaches)} from (
                  select "user", instant, min(wall) as wall, max(stops) as stops, {tallies} from (
                    select $user as "user", $instant as instant, $time as wall, $mask as mask,
                           case when $unless then 1 else 0 end as stops from $events) as marked
                  where mask > 0 or stops = 1 or $strict group by 1, 2) as tallied"""
    return sql(
        query,
        user=data.role("user"),
        instant=col(INSTANT),
        time=data.role("time"),
        mask=step_mask(rules.steps),
        unless=exp.false() if rules.unless is None else rules.unless,
        strict=rules.strict,
        events=data.events,
    )


def _can_fill(masks: Sequence[int], start: int, step: int) -> str:
    """Whether an instant that has an event each for the steps from `start` has one for `step` too.

    By Hall's marriage theorem, every set of steps needs as many events that match one of them.
    Sets without `step` have been checked, and unless some event matches both, steps do not compete.
    """
    shared = [n for n in range(start, step) if any(m >> n & 1 and m != 1 << n for m in masks)]
    needed: dict[tuple[int, ...], int] = {}
    for size in range(len(shared) + 1):
        for others in combinations(shared, size):
            steps = sum(1 << n for n in (*others, step))
            needed[tuple(mask for mask in masks if mask & steps)] = size + 1
    return " and ".join(
        f"{' + '.join(f'n{mask}' for mask in serving) or 0} >= {events}"
        for serving, events in needed.items()
    )
