"""Sessions by period, and the share of them that take each main step."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import Sql, alias, col, sql
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Run
from wakeline.transforms.findings import Counted
from wakeline.transforms.periods import Calendar, Coverage, choose_period, grain_of
from wakeline.transforms.privacy.counting import enough, is_enough
from wakeline.transforms.web.site import Site
from wakeline.transforms.web.visits import ViewsInfo, Visits
from wakeline.transforms.window import Window

SESSIONS = "_session_steps"
"""A row for each session: its `user`, its start as `time`, and for each main step n whether it
`reached_n` the step's first page and `took_n` the step."""

SESSION_COUNT = Counted(table=SESSIONS)

_MAX_STEPS = 8
_MIN_SESSIONS = 50  # that reach a step's first page
_MIN_PERIODS, _MAX_PERIODS = 4, 70
_SESSIONS_PER_PERIOD = 20


class Timeline(Meta):
    """Of the rows from `step_rates`: one for each period, from the period `first`."""

    calendar: Calendar
    first: int
    steps: list[tuple[int, int]]
    """The two pages of each main step."""


class Rates(NamedTuple):
    timeline: Timeline
    periods: pd.DataFrame
    """`sessions` that start in it, `reached_n` and `took_n`; whether the data covers it
    (`complete`), and whether its sessions have also had the time to end (`finished`).
    `still_active` is the share of earlier periods' users who are seen in it or later."""
    sessions: Table
    """See `SESSIONS`."""


def step_count(index: int) -> Counted:
    """How the rate of a main step is counted, for `drivers`."""
    return Counted(table=SESSIONS, value=col(f"took_{index}"), where=col(f"reached_{index}"))


def main_steps(site: Site, reach: pd.DataFrame, goal: int | None) -> list[tuple[int, int]]:
    """The last steps to the goal and the main outcomes, and then the busiest pages' main steps."""
    busy = reach["page"][reach["sessions"] >= _MIN_SESSIONS].tolist()
    links = site.links[site.links["source"].isin(busy) & (site.links["clicks"] > 0)]
    links = links.sort_values("clicks", ascending=False, kind="stable")
    way_in = links.drop_duplicates("target").set_index("target")["source"].to_dict()
    way_on = links.drop_duplicates("source").set_index("source")["target"].to_dict()
    steps = []
    for page in [*([] if goal is None else [goal]), *reach["page"][reach["outcome"]][:2]]:
        for _ in range(3):
            if page in way_in:
                steps.append((way_in[page], page))
                page = way_in[page]
    steps += [(page, way_on[page]) for page in busy if page in way_on]
    return [(int(a), int(b)) for a, b in dict.fromkeys(steps)][:_MAX_STEPS]


def step_rates(
    visits: Visits,
    site: Site,
    steps: Sequence[tuple[int, int]],
    week_start: Weekday,
    window: Window | None,
) -> Rates | None:
    """None where the data has no times, or spans too few periods to show a change."""
    if not ViewsInfo.of(visits.views).timed:
        return None
    sessions = _sessions(visits, [(site.names[a], site.names[b]) for a, b in steps])
    query = """select min("time"), max("time"), count(*), max(last_time),
                      quantile_cont(seconds, 0.9) from $sessions"""
    first, last, count, end, lasting = visits.engine.row(sql(query, sessions=sessions))
    most = min(_MAX_PERIODS, max(count / _SESSIONS_PER_PERIOD, 2 * _MIN_PERIODS))
    if not _MIN_PERIODS <= len(choose_period(first, last, most=most).between(first, last)) <= most:
        return None
    coverage = Coverage.of(sessions, col("time"))
    grain = None if (coverage.hours % 24).any() else grain_of(coverage.days, min_dates=3)
    calendar = Calendar(choose_period(first, last, most=most, grain=grain).period, week_start)
    span = calendar.between(first, last)
    periods = _by_period(sessions, calendar, len(steps), visits.run)
    empty = 0 if is_enough(visits.run, 0) else np.nan
    periods = periods.reindex(span, fill_value=empty)
    bounds = (window.start, window.end) if window else None
    incomplete = [one.step for one in coverage.incomplete(calendar, span, bounds)]
    # Long sessions that start near the end of the data may not have taken their steps yet.
    lasting = timedelta(seconds=lasting)
    settled = calendar.index_of(end - lasting) if lasting > calendar.duration / 10 else span.stop
    complete = ~periods.index.isin(incomplete)
    periods = periods.assign(complete=complete, finished=complete & (periods.index < settled))
    periods["still_active"] = _still_active(sessions, calendar, span, visits.run)
    timeline = Timeline(calendar=calendar, first=span.start, steps=list(steps))
    return Rates(timeline, periods.reset_index(drop=True), sessions)


def _sessions(visits: Visits, steps: Sequence[tuple[str, str]]) -> Table:
    flags: list[Sql] = [sql("coalesce(cast(sum(stayed) as double), 0) / 1000000 as seconds")]
    for n, (source, target) in enumerate(steps):
        reached = sql("max(case when page = $a then 1 else 0 end) = 1", a=source)
        took = sql(
            "max(case when before = $a and page = $b then 1 else 0 end) = 1", a=source, b=target
        )
        flags += [alias(reached, f"reached_{n}"), alias(took, f"took_{n}")]
    query = """select max(who) as "user", max(case when position = 2 then moment end) as "time",
                      max(moment) as last_time, $flags
               from $views group by visit"""
    return visits.engine.store("session_steps", sql(query, flags=flags, views=visits.views))


def _by_period(sessions: Table, calendar: Calendar, steps: int, run: Run) -> pd.DataFrame:
    tests: dict[str, Sql] = {"sessions": sql("true")}
    tests |= {name: col(name) for n in range(steps) for name in (f"reached_{n}", f"took_{n}")}
    count = "case when $enough then count(case when $test then 1 end) end"
    query = sql(
        """select period, $counts
           from (select *, "user" as who, $period as period from $sessions) as dated
           group by period""",
        counts=[
            alias(sql(count, enough=enough(run, test), test=test), name)
            for name, test in tests.items()
        ],
        period=calendar.index(col("time")),
        sessions=sessions,
    )
    return sessions.engine.frame(query).set_index("period").astype(float)


def _still_active(sessions: Table, calendar: Calendar, span: range, run: Run) -> Floats:
    query = """select since, until, count(*) as users
               from (select min($period) as since, max($period) as until
                     from $sessions group by "user") as spans
               group by since, until"""
    rows = sessions.engine.frame(sql(query, period=calendar.index(col("time")), sessions=sessions))
    since, until, users = (rows[name].to_numpy(np.int64) for name in ("since", "until", "users"))
    periods = np.array(span)[:, None]
    earlier, later = (since < periods) @ users, ((since < periods) & (until >= periods)) @ users
    return np.where((later > 0) & is_enough(run, later), later / earlier.clip(1), np.nan)
