"""Queries on the sessions' views and steps, which stay in the engine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError, within
from wakeline.sources.engines.base import Engine, Meta, Table
from wakeline.sources.sql import Sql, alias, col, sql
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.measures import aggregated
from wakeline.transforms.privacy.counting import enough
from wakeline.transforms.web.graph import Graph
from wakeline.transforms.web.site import MAX_LINKS, MAX_PAGES, Site, fetch, graph_of
from wakeline.transforms.web.sources import DIRECT, OWN, source_of
from wakeline.transforms.web.urls import ORIGIN
from wakeline.transforms.window import Window

COUNTS = ("views", "visitors", "entries", "exits", "errors")
TABLES = ("_views", "_steps", "_numbers")


class ViewsInfo(Meta):
    """On `_views`."""

    kinds: dict[str, str]
    """Each of the spec's metrics, in the order of the columns `value_0` and on."""
    timed: bool
    own_times: bool
    """Whether each view has a time of its own."""


@dataclass(frozen=True)
class Visits:
    views: Table
    """A row for each view: `visit`, `position` (2, 4, ...), `page`, `referrer`, `moment`."""
    steps: Table
    """A row for each page of a path: `visit` and `path` (which together name the path), `position`
    (odd for a page that only a referrer shows), `parent` (the position that it was reached from),
    and as page numbers `page`, `landing`, `source` (whose link led here) and `previous` (which
    differs from `source` after a back link)."""
    numbers: Table
    size: int
    run: Run

    @classmethod
    def of(cls, data: Dataset, site: Site) -> Visits | None:
        if site.origin.evidence == "links":
            return None
        views, steps, numbers = (data.tables[name] for name in TABLES)
        return cls(views, steps, numbers, len(site.pages), data.run)

    @property
    def engine(self) -> Engine:
        return self.steps.engine

    def query(self, query: str, **more: object) -> pd.DataFrame:
        """`$enough` says that a group must have enough users to be shown. It is for `having`,
        over `$views`, `$steps` or other rows from `with_users`."""
        names = {
            "steps": self.with_users(self.steps),
            "views": self.views,
            "enough": enough(self.run),
        }
        return self.engine.frame(sql(query, **names, **more))

    def enough(self, where: str) -> Sql:
        """Like `$enough`, of the group's rows that meet a condition."""
        return enough(self.run, sql(where))

    def with_users(self, rows: Table | Sql) -> Table | Sql:
        """Where the run `counts_users`, rows that have a `visit` also get its `who`."""
        query = """select r.*, o.who from $rows as r join
                   (select visit, who from $views where position = 2) as o on o.visit = r.visit"""
        return sql(query, rows=rows, views=self.views) if self.run.counts_users else rows

    def within(self, window: Window) -> Visits:
        """The sessions that start in the window, whole."""
        starts = sql(
            "select visit from $views where position = 2 and $inside",
            views=self.views,
            inside=window.holds(col("moment")),
        )
        chosen = self.engine.store("in_window", starts)
        if chosen.is_empty():
            ends = self.query("select min(moment), max(moment) from $views where position = 2")
            raise window.missed(*(f"{end:%Y-%m-%d}" for end in ends.iloc[0]))
        query = "select * from $rows where visit in (select visit from $chosen)"
        views = self.engine.view("views", sql(query, rows=self.views, chosen=chosen))
        steps = self.engine.store("steps", sql(query, rows=self.steps, chosen=chosen))
        return replace(self, views=ViewsInfo.of(self.views).on(views), steps=steps)

    def recount(self, site: Site) -> Site:
        """The site with these sessions' figures. Links that only others followed have no clicks."""
        query = sql(
            """select source, page as target, count(*) as clicks,
                      count(case when previous <> source then 1 end) as after_back, false as broken
               from $steps where source is not null group by source, page""",
            steps=self.steps,
        )
        links = pd.concat(
            [
                fetch(self.engine, query, MAX_LINKS, "links"),
                site.links.assign(clicks=0, after_back=0),
            ]
        )
        if site.origin.evidence == "order":
            links = links[links.groupby(["source", "target"])["clicks"].transform("sum") > 0]
        pages = with_figures(site.pages[["page"]], measure(self.views))
        return Site.of(pages, links, site.origin).narrowed(site.inside, site.origin.focus)

    def totals(self) -> tuple[int, int]:
        """The sessions, and their moves from one page to another."""
        query = """select count(case when position = 2 then 1 end) as sessions,
                          case when $moving then count(case when position > 2 then 1 end) else 0 end
                              as moves
                   from $steps where position % 2 = 0"""
        found = self.query(query, moving=self.enough("position > 2"))
        sessions, moves = found.iloc[0].tolist()
        return sessions, moves

    def starting_at(self, pages: Sequence[int]) -> dict[int, Graph]:
        query = """select landing, source, page as target, count(*) as clicks from $steps
                   where source is not null and landing in ($pages)
                   group by landing, source, page having $enough order by landing, source, page"""
        links = self.query(query, pages=list(pages))
        return {page: graph_of(self.size, links[links["landing"] == page]) for page in pages}

    def through(self, pages: Sequence[int]) -> tuple[Graph, Graph, int, int]:
        """The links and back links of the paths that pass any of `pages`, the number of those
        paths, and the number of their sessions."""
        chosen = sql(
            "select distinct visit, path from $steps where page in ($pages)",
            steps=self.steps,
            pages=list(pages),
        )
        query = """select s.* from $steps as s join $chosen as c
                   on s.visit = c.visit and s.path = c.path
                   where s.source is not null and s.previous is not null"""
        moves = self.with_users(sql(query, steps=self.steps, chosen=chosen))
        query = """select $start as source, $end as target, count(*) as clicks from $moves
                   where $kept group by 1, 2 having $enough order by 1, 2"""
        forward, back = (
            self.query(query, start=col(start), end=col(end), kept=sql(kept), moves=moves)
            for start, end, kept in (
                ("source", "page", "true"),
                ("previous", "source", "previous <> source"),
            )
        )
        query = "select count(*), count(distinct visit) from $chosen"
        paths, sessions = self.engine.row(sql(query, chosen=chosen))
        return graph_of(self.size, forward), graph_of(self.size, back), paths, sessions

    def landings(self) -> Floats:
        """For each page, the paths that start there and go on."""
        moving = "select distinct landing, visit, path from $steps where source is not null"
        query = "select landing, count(*) as paths from $moving group by landing having $enough"
        found = self.query(query, moving=self.with_users(sql(moving, steps=self.steps)))
        return np.bincount(found["landing"].to_numpy(int), found["paths"], self.size).astype(float)

    @cached_property
    def arrivals(self) -> Table:
        """A row for each session: `visit`, its first `page`, and its `origin` among `SOURCES`."""
        firsts = sql(
            """select v.visit, p.number as page,
                      case when r.number is not null then '/'
                           else coalesce(nullif(regexp_extract(v.referrer, $host, 0), ''),
                                         v.referrer)
                      end as referrer
               from $views as v join $numbers as p on p.page = v.page
               left join $numbers as r on r.page = v.referrer where v.position = 2""",
            views=self.views,
            numbers=self.numbers,
            host=ORIGIN,
        )
        stored = self.engine.store("first_views", firsts)
        query = "select distinct referrer from $firsts where referrer is not null"
        names = sorted({"/", *(name for (name,) in self.engine.rows(sql(query, firsts=stored)))})
        kinds = pd.DataFrame({"referrer": names, "origin": [source_of(name) for name in names]})
        query = """select f.visit, f.page, coalesce(k.origin, $direct) as origin
                   from $firsts as f left join $kinds as k on k.referrer = f.referrer"""
        loaded = self.engine.load("referrer_kinds", kinds)
        return self.engine.view("arrivals", sql(query, firsts=stored, kinds=loaded, direct=DIRECT))

    def entries(self) -> pd.DataFrame:
        """The `sessions` by `origin` and first `page`."""
        query = """select origin, page, count(*) as sessions from $arrivals
                   group by origin, page having $enough order by origin, page"""
        return self.query(query, arrivals=self.with_users(self.arrivals))

    def origins(self) -> pd.DataFrame:
        """The `sessions` by `origin` alone."""
        query = "select origin, count(*) as sessions from $arrivals group by origin having $enough"
        return self.query(query, arrivals=self.with_users(self.arrivals))

    def disordered(self) -> int:
        """Sessions whose first view was referred by a page that they only see later."""
        query = """select case when $enough then count(distinct a.visit) else 0 end as sessions
                   from $steps as f join $arrivals as a on a.visit = f.visit and a.origin = $own
                   join $later as s on s.visit = f.visit and s.page = f.source and s.position > 2
                   where f.position = 2"""
        found = self.query(query, arrivals=self.arrivals, own=OWN, later=self.steps)
        return int(found["sessions"].iloc[0])

    def clicks_taken(self, root: int) -> pd.DataFrame:
        """How many paths from `root` first reach a `page` after so many `clicks`."""
        query = """select page, clicks, count(*) as paths
                   from (select page, min(clicks) as clicks
                         from (select visit, path, page, row_number() over (
                                          partition by visit, path order by position) - 1 as clicks
                               from $steps where landing = $root) as numbered
                         group by visit, path, page) as firsts
                   group by page, clicks order by page, clicks"""
        rows = self.query(query, root=root)
        if self.run.counts_users:
            query = "select page from $steps where landing = $root group by page having $enough"
            rows = rows[rows["page"].isin(self.query(query, root=root)["page"])]
        return rows


def with_site(data: Dataset, site: Site) -> Dataset:
    """With the site's tables. `pages` and `links` count the sessions that start in the window."""
    data = site.added_to(data)
    if data.window and (visits := visits_in_window(data, site)):
        shown = visits.recount(site).added_to(data).tables
        return data.adding(pages=shown["pages"], links=shown["links"])
    return data


def visits_in_window(data: Dataset, site: Site) -> Visits | None:
    visits = Visits.of(data, site)
    with within(rooted=True):
        return visits.within(data.window) if visits and data.window else visits


def measure(views: Table) -> pd.DataFrame:
    """The metrics of each page that was viewed."""
    kinds = ViewsInfo.of(views).kinds
    more: list[Sql] = [
        alias(aggregated(kind, col(f"value_{index}")), f"metric_{index}")
        for index, kind in enumerate(kinds.values())
    ]
    query = sql(
        """select page, count(*) as views, count(distinct who) as visitors,
                  count(case when position = 2 then 1 end) as entries,
                  count(case when stayed is null then 1 end) as exits,
                  cast(sum(stayed) as double) / nullif(count(stayed), 0) as time_on_page, $more
           from $views group by page""",
        more=[sql("count(case when failed then 1 end) as errors"), *more],
        views=views,
    )
    pages = fetch(views.engine, query, MAX_PAGES, "pages")
    seconds = (pages["time_on_page"].astype(float) / 1e6).round(3)
    pages["time_on_page"] = seconds if ViewsInfo.of(views).own_times else np.nan
    return pages.rename(columns={f"metric_{n}": name for n, name in enumerate(kinds)})


def with_figures(pages: pd.DataFrame, measured: pd.DataFrame) -> pd.DataFrame:
    pages = pages.merge(measured, how="left", on="page")
    pages[list(COUNTS)] = pages[list(COUNTS)].fillna(0).astype(int)
    return pages


def require_sessions(visits: Visits | None, option: str) -> Visits:
    if visits is None:
        raise WakelineError(
            f"this needs sessions, and the data is links. Remove `{option}`, or give page views.",
            at=(option,),
        )
    return visits


def landing_pages(site: Site, visits: Visits | None) -> list[int]:
    """The pages at which people start and from which they go on, the busiest first."""
    starts = visits.landings() if visits else site.graph.leaving - site.graph.arriving
    order = np.argsort(-starts, kind="stable")
    return order[((starts > 0) & site.inside)[order]].tolist()


def home_page(site: Site, landings: Sequence[int]) -> int:
    """The focus of `subgraph`, `/`, or else the main landing page."""
    if site.origin.focus is not None:
        return site.origin.focus
    if "/" in site.names and (site.graph.source == (slash := site.names.index("/"))).any():
        return slash
    exits = np.bincount(site.graph.source, site.graph.clicks + 1, site.graph.size)
    return landings[0] if landings else int(np.argmax(exits))
