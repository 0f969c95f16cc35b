"""Sessions as wholes: which pages they ever reach, how long that takes, and their usual path."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import col, sql
from wakeline.transforms.measures import aggregated
from wakeline.transforms.web.sequences import commonest_path
from wakeline.transforms.web.site import Site
from wakeline.transforms.web.visits import ViewsInfo, Visits

_MIN_REACH = 0.005  # of the sessions, for a page to be listed
_PRIVATE = r"^(?:(?:10|127|192\.168|172\.(?:1[6-9]|2\d|3[01]))(?:\.\d{1,3}){2,3}|::1)(?:\D|$)"
_DONE = (
    r"(?i)(?:^|[\W_])(?:thanks|thank.?you|confirmation|success|receipt|order.received)(?:[\W_]|$)"
)
_MAX_PROXIES = 20


class Journeys(Meta):
    """A figure that is suppressed is 0, empty or None."""

    single_page: int = 0
    """Sessions that see only one page."""
    median_seconds: float | None = None
    """From first view to last, of the sessions that see more."""
    commonest: list[int] = []  # noqa: RUF012
    """The pages of the commonest whole path that has more than one."""
    commonest_sessions: int = 0
    proxies: int = 0
    """The number of private addresses, where a few of those stand for nearly all users."""


def journeys(visits: Visits, site: Site, sessions: int) -> Journeys:
    query = """select case when $single then count(case when moved = 0 then 1 end) else 0 end
                          as single_page,
                      case when $moving then $median end as median_seconds
               from (select visit, max(who) as who,
                            max(case when before <> page then 1 else 0 end) as moved,
                            cast(sum(stayed) as double) / 1000000 as seconds
                     from $views group by visit) as whole"""
    single, median = visits.query(
        query,
        single=visits.enough("moved = 0"),
        moving=visits.enough("moved = 1"),
        median=aggregated("median", sql("case when moved = 1 then seconds end")),
    ).iloc[0]
    pages, count = commonest_path(visits)
    timed = ViewsInfo.of(visits.views).own_times and pd.notna(median)
    named = site.inside[pages].all()
    return Journeys(
        single_page=int(single),
        median_seconds=median if timed and median > 0 else None,
        commonest=pages if named else [],
        commonest_sessions=count if named else 0,
        proxies=_proxies(visits, sessions),
    )


def reach(visits: Visits, site: Site, sessions: int) -> pd.DataFrame:
    """A row for each `page` that many `sessions` ever reach, the most first.

    Of those sessions, some `started` and some `ended` there. `step` (from 0) and `seconds` are the
    medians until they first reach it. `outcome` says whether it is one: see `_outcomes`.
    """
    query = """select page, count(*) as sessions,
                      case when $starting then sum(started) else 0 end as started,
                      case when $ending then sum(ended) else 0 end as ended,
                      $step as step, $seconds as seconds, $wait as wait
               from (select page, max(who) as who, min(step) as step, min(elapsed) as elapsed,
                            max(stayed) as wait,
                            max(case when position = 2 then 1 else 0 end) as started,
                            max(case when stayed is null then 1 else 0 end) as ended
                     from (select visit, who, page, position, stayed,
                                  sum(case when before <> page then 1 else 0 end) over past as step,
                                  coalesce(sum(stayed) over past, 0) - coalesce(stayed, 0)
                                      as elapsed
                           from $views
                           window past as (partition by visit order by position
                                           rows between unbounded preceding and current row)
                          ) as timed
                     group by visit, page) as firsts
               group by page having count(*) >= $min_sessions and $enough"""
    rows = visits.query(
        query,
        starting=visits.enough("started = 1"),
        ending=visits.enough("ended = 1"),
        step=aggregated("median", col("step")),
        seconds=aggregated("median", sql("cast(elapsed as double) / 1000000")),
        wait=aggregated("median", sql("cast(wait as double) / 1000000")),
        min_sessions=int(_MIN_REACH * sessions),
    )
    rows["page"] = rows["page"].map(
        {site.names[page]: page for page in np.flatnonzero(site.inside)}
    )
    counts = dict.fromkeys(("page", "sessions", "started", "ended"), np.int64)
    rows = rows.dropna(subset="page").astype(
        counts | dict.fromkeys(("step", "seconds", "wait"), float)
    )
    if not ViewsInfo.of(visits.views).own_times:
        rows["seconds"] = np.nan
    rows = rows.sort_values(["sessions", "page"], ascending=[False, True], ignore_index=True)
    return rows.assign(outcome=_outcomes(rows, site, sessions)).drop(columns="wait")


def _outcomes(rows: pd.DataFrame, site: Site, sessions: int) -> pd.Series:
    """Find the outcomes: pages that sessions lead up to, and that are meant to be their last.

    That is so where nearly all end there, or where its name says so. In a process, it is also so
    where most end there and the rest go on only much later, as when a patient returns. A page at
    which many give up, such as a sign-in form, is none of these.
    """
    ended = rows["ended"] / rows["sessions"]
    named = site.pages["page"].iloc[rows["page"]].str.contains(_DONE).to_numpy(bool)
    if site.has_addresses:
        ending = ended >= 0.95
    else:
        ending = (ended >= 0.9) | ((ended >= 0.5) & (rows["wait"] > rows["seconds"]))
    deep_or_main = (rows["step"] >= 2) | (rows["sessions"] >= 0.25 * sessions)
    led_to = (rows["started"] <= 0.1 * rows["sessions"]) & deep_or_main
    common = rows["sessions"] >= max(0.02 * sessions, 5)
    working = site.pages["state"].to_numpy()[rows["page"]] != "broken"
    return (named | (ending & led_to)) & common & working


def _proxies(visits: Visits, sessions: int) -> int:
    """Detect a log written behind a proxy or load balancer, whose addresses replace the users'."""
    if sessions < 30 or visits.views.types["who"] != "text":
        return 0
    query = """select count(distinct address) as addresses, count(*) as sessions
               from (select regexp_extract(who, '^[0-9.:]*', 0) as address from $views
                     where position = 2 and regexp_matches(who, $private)) as private"""
    addresses, behind = visits.query(query, private=_PRIVATE).iloc[0].tolist()
    few = addresses <= min(_MAX_PROXIES, behind / 5)
    return int(addresses) if few and behind >= 0.8 * sessions else 0
