"""`paths`: the site's links, visitors' paths along them, and page metrics (WET, section 4.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import pandas as pd
from pydantic import Field, field_validator

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Name
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, INSTANT, ROW, Sql, alias, col, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.measures import Measure
from wakeline.transforms.sessionize import SESSION_NUMBER
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.unnest import WHOLE
from wakeline.transforms.web import site as sites
from wakeline.transforms.web.completion import OUTSIDE, complete
from wakeline.transforms.web.protection import protect_pages
from wakeline.transforms.web.site import MAX_LINKS, Origin, Site, fetch
from wakeline.transforms.web.urls import CleaningInfo, Naming, host_of
from wakeline.transforms.web.visits import (
    COUNTS,
    TABLES,
    ViewsInfo,
    measure,
    with_figures,
    with_site,
)

_BUILT_IN = ("page", *COUNTS, "time_on_page", "clicks_in", "clicks_out", "section", "state")
MAX_COPIES = 100_000_000


class Paths(Step):
    """Find the site's links, complete each session's paths along them, and measure each page."""

    crawl: Source | None = None
    """Links to merge with those that the data shows: the file that `wakeline crawl` writes, or
    any table of `source` and `target`."""
    referrers: bool = True
    """Whether to use referrers to tell which link was followed."""
    metrics: dict[Name, Measure] = Field(default_factory=dict, max_length=20)
    """More page metrics, written like the measures of an [aggregate](charts.md#aggregate), as in
    `{weight: {mean: bytes}}`."""

    @field_validator("metrics")
    @classmethod
    def _new_names(cls, metrics: dict[str, Measure]) -> dict[str, Measure]:
        taken = set(_BUILT_IN)
        for name in metrics:
            if name.casefold() in taken or not name.strip() or name.startswith(HIDDEN):
                raise ValueError(f"a metric cannot be called '{name}'. Rename it.")
            taken.add(name.casefold())
        return metrics

    def contract(self, known: Known) -> Contract:
        if self.crawl:
            with within("crawl"):
                _link_columns(known.run, self.crawl)
        if sites.has_ready_links(known) and "page" not in known.roles:
            if self.metrics:
                message = "`metrics` need page views, and this data is links. Remove them."
                raise WakelineError(message, at=("metrics",))
            return sites.READY
        cells = _has_cells(known)
        given = match_column("session", known.columns)
        optional = ("referrer", "status") if self.referrers else ("status",)
        return Contract(
            roles=("page",) if cells else ("user", "time", "page"),
            optional=(*optional, "user", "time", "count") if cells else optional,
            columns=tuple(
                column
                for name, metric in self.metrics.items()
                for column in metric.columns(("metrics", name))
            ),
            tables={} if given or cells else {"sessions": "sessionize"},
            optional_tables=("cleaning",),
            adds_tables=(*sites.TABLES, "paths", *TABLES),
            protects=("pages", "links") if "user" in known.roles else (),
            protection=protect_pages,
            windowed=True,
        )

    def apply(self, data: Dataset) -> Dataset:
        cleaning = data.tables.get("cleaning")
        naming = CleaningInfo.of(cleaning).naming if cleaning else None
        with within("crawl"):
            crawled = [_crawled(data, self.crawl, naming)] if self.crawl else []
        if "page" not in data.roles:
            return sites.ready_site(data, crawled).added_to(data)
        data = data.complete("user", "time", "page")
        if not self.referrers:
            data = replace(data, roles={r: c for r, c in data.roles.items() if r != "referrer"})
        ordered = self._ordered(data)
        fallback: Literal["crawl", "order"] = "crawl" if crawled else "order"
        origin = Origin(
            evidence="referrers" if _has_referrers(data) else fallback,
            column=data.roles["page"],
            naming=naming or Naming(),
        )
        site, steps, numbers = follow_links(ordered, origin, crawled)
        _report(data, site, steps)
        paths = _paths_table(steps, ordered, numbers)
        data = data.adding(paths=paths, _views=ordered, _steps=steps, _numbers=numbers)
        return with_site(data, site)

    def _ordered(self, data: Dataset) -> Table:
        """The views, each with its session's number, its place there and its neighbours."""
        values = []
        for index, (name, metric) in enumerate(self.metrics.items()):
            with within("metrics", name):
                values.append(alias(metric.value(data.events), f"value_{index}"))
        visit: Sql = col(ROW)
        if match_column("session", data.events.columns):
            if SESSION_NUMBER not in data.events.types:
                _warn_of_no_session(data)
            label: Sql = col(data.column("session"))
            session: Sql = col(SESSION_NUMBER) if SESSION_NUMBER in data.events.types else label
        else:
            data, visit, session = _cells(data)
            label = sql("cast(dense_rank() over (order by $session) as varchar)", session=session)
        timed = "time" in data.roles
        query = sql(
            """select first_value($visit) over history as visit,
                      2 * row_number() over history as position,
                      $user as who, $page as page, $referrer as referrer, $time as moment,
                      lag($page) over history as before, $failed as failed,
                      lead($instant) over history - $instant as stayed, $values
               from $events
               window history as (partition by $user, $session order by $instant, $row)""",
            visit=visit,
            user=data.role("user", session),
            session=session,
            page=data.role("page"),
            referrer=data.role("referrer", sql("cast(null as varchar)")),
            time=data.role("time", sql("0")),
            failed=sql("$status >= 400", status=data.role("status", sql("0"))),
            values=[alias(label, "session"), *values],
            instant=col(INSTANT if timed else ROW),
            row=col(ROW),
            events=data.events,
        )
        kinds = {name: metric.kind for name, metric in self.metrics.items()}
        # The pages of one cell share its time, so how long each was seen is not known.
        own_times = timed and WHOLE not in data.events.types
        facts = ViewsInfo(kinds=kinds, timed=timed, own_times=own_times)
        return facts.on(data.engine.store("ordered", query))


def follow_links(
    ordered: Table,
    origin: Origin,
    crawled: Sequence[pd.DataFrame] = (),
    more_pages: pd.Series | None = None,
) -> tuple[Site, Table, Table]:
    """The site that these views show, and the `steps` and `numbers` of their `Visits`."""
    engine, measured = ordered.engine, measure(ordered)
    ends = [links[end] for links in crawled for end in ("source", "target")]
    pages = sites.numbered(pd.concat([measured["page"], *ends, more_pages]))
    numbers = engine.load("page_numbers", pages.assign(number=pages.index))
    crawled = [sites.by_number(links, pages) for links in crawled]
    views = _numbered_views(ordered, numbers, origin.evidence != "order")
    known = sql("select referrer as source, page as target from $v where referrer >= 0", v=views)
    for links in crawled:
        both = "select source, target from $known union all select source, target from $crawl"
        known = sql(both, known=known, crawl=engine.load("crawled", links))
    known = sql("select distinct source, target from $known", known=known)
    steps = complete(views, engine.view("known_links", known))
    followed = sql(
        """select s.source, s.page as target, count(*) as clicks,
                  count(case when s.previous <> s.source then 1 end) as after_back,
                  2 * count(case when v.failed then 1 end) > count(*) as broken
           from $steps as s join $views as v on v.visit = s.visit and v.position = s.position
           where s.source is not null group by s.source, s.page""",
        steps=steps,
        views=views,
    )
    links = pd.concat([fetch(engine, followed, MAX_LINKS, "links"), *crawled])
    return Site.of(with_figures(pages, measured), links, origin), steps, numbers


def _has_cells(known: Known) -> bool:
    """Whether the pages come from `unnest`, which is the only way to do without a time."""
    if match_column(f"{known.roles.get('page')}_order", known.columns):
        return True
    return "time" not in known.roles and not match_column("session", known.columns)


def _cells(data: Dataset) -> tuple[Dataset, Sql, Sql]:
    """Each cell that `unnest` took apart is a session, or as many as its `count` says.

    Returns the events, and numbers that tell their rows and their sessions apart.
    """
    if WHOLE not in data.events.types:
        raise WakelineError(
            "`paths` needs a time and sessions. Bind one with `fields: {time: COLUMN}` and add "
            "`sessionize`; or where a cell holds a whole path, add `unnest`."
        )
    if "count" not in data.roles:
        return data, col(ROW), col(WHOLE)
    data = data.counting("count")
    names = {"count": data.role("count"), "events": data.events}
    query = "select max($count), sum($count), max($count - floor($count)) from $events"
    most, total, fraction = data.engine.row(sql(query, **names))
    if fraction or not 0 < total <= MAX_COPIES:
        raise WakelineError(
            f"'{data.roles['count']}' must be whole numbers of sessions, with 1 to {MAX_COPIES:,} "
            "views in all. Scale and round it with `derive`.",
            at=("fields", "count"),
            rooted=True,
        )
    query = """select *, unnest(generate_series(1, cast($count as bigint))) as __copy
               from $events where $count > 0"""
    row, cell = (sql("$n * $most + __copy", n=col(n), most=int(most)) for n in (ROW, WHOLE))
    return data.adding(events=data.engine.view("copies", sql(query, **names))), row, cell


def _warn_of_no_session(data: Dataset) -> None:
    lacking = sql("$session is null", session=col(data.column("session")))
    if count := data.where(lacking).events.count():
        data.report.warn(
            f"the session is empty in {counted(count, 'row')} (first: {data.first(lacking)}), and "
            "those of one user count as one session. Add `sessionize` to make sessions by time"
        )


def _has_referrers(data: Dataset) -> bool:
    if "referrer" not in data.roles:
        return False
    return not data.where(sql("$r is not null", r=data.role("referrer"))).events.is_empty()


def _numbered_views(ordered: Table, numbers: Table, links_known: bool) -> Table:
    """Where nothing shows which links exist, each page is taken to link to the next."""
    referrer: Sql = col("referrer" if links_known else "before", "v")
    query = sql(
        """select v.visit, v.position, p.number as page, v.failed,
                  case when $referrer <> v.page then coalesce(r.number, $outside) end as referrer
           from $ordered as v
           join $numbers as p on p.page = v.page
           left join $numbers as r on r.page = $referrer
           where v.before is null or v.before <> v.page""",
        referrer=referrer,
        outside=OUTSIDE,
        ordered=ordered,
        numbers=numbers,
    )
    return ordered.engine.store("numbered_views", query)


def _paths_table(steps: Table, ordered: Table, numbers: Table) -> Table:
    """The table `paths`, in which a back link is a step of its own."""
    query = sql(
        """select o.who as "user", o.session,
                  dense_rank() over (partition by m.visit order by m.path) as path,
                  row_number() over (partition by m.visit, m.path order by m.turn) as step,
                  p.page, m.move
           from (select visit, path, 2 * position as turn, page,
                        case when source is not null then 'link'
                             when position % 2 = 1 then 'cached' else 'entry' end as move
                 from $steps
                 union all
                 select visit, path, 2 * position - 1, source, 'back' from $steps
                 where previous <> source) as m
           join $numbers as p on p.number = m.page
           join (select visit, session, who from $ordered where position = 2) as o
             on o.visit = m.visit""",
        steps=steps,
        ordered=ordered,
        numbers=numbers,
    )
    return steps.engine.view("paths", query, ("user", "session", "path", "step"))


def _report(data: Dataset, site: Site, steps: Table) -> None:
    query = "select count(distinct visit), count(*) from $steps where source is null"
    sessions, paths = data.engine.row(sql(query, steps=steps))
    data.report.note(
        f"paths found {counted(paths, 'path')} in {counted(sessions, 'session')}, with "
        f"{counted(site.links['after_back'].sum(), 'back link')}; the site has "
        f"{counted(len(site.pages), 'page')} and {counted(len(site.links), 'link')}"
    )
    if not site.links["clicks"].any() and site.origin.evidence == "referrers":
        data.report.warn(
            "no referrer is a page of the site, so no link was followed. If the referrers are "
            "whole URLs, put `clean-log` with the right `site` before `paths`. If they never "
            "name the page before, set `referrers: false`"
        )


def _link_columns(run: Run, source: Source) -> tuple[str, str, str | None]:
    header = run.reader(source).header()
    start, end, status = (header.find(n) for n in ("source", "target", "status"))
    if not start or not end:
        raise WakelineError(
            f"{header.name} needs the columns 'source' and 'target', as `wakeline crawl` writes."
        )
    return start, end, status


def _crawled(data: Dataset, source: Source, naming: Naming | None) -> pd.DataFrame:
    start, end, status = _link_columns(data.run, source)
    kinds: dict[str, Kind] = {start: "text", end: "text"}
    table = data.run.reader(source).read(kinds | ({status: "number"} if status else {})).table
    query = sql(
        """select distinct $start as source, $end as target, 0 as clicks, 0 as after_back,
                  coalesce($broken, false) as broken from $table""",
        start=col(start),
        end=col(end),
        broken=sites.is_broken(table, status),
        table=table,
    )
    links = fetch(data.engine, query, MAX_LINKS, "links")
    usable = links[["source", "target"]].notna().all(axis=1)
    if naming:
        for side in ("source", "target"):
            urls = links[side].dropna().unique()
            ours = replace(naming, hosts=tuple(filter(None, naming.hosts)))
            names = {url: naming.name(url) for url in urls if ours.is_ours(host_of(url))}
            links[side] = links[side].map(names)
            usable &= links[side].notna()
    if skipped := int((~usable).sum()):
        data.report.warn(f"skipped {counted(skipped, 'crawled link')} with an end off the site")
    return links[usable]
