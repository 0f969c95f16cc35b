"""`paths`: the site's links, visitors' paths along them, and page metrics (WET, section 4.2)."""

from __future__ import annotations

from dataclasses import replace
from typing import Self

import pandas as pd
from pydantic import Field, field_validator, model_validator

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Name, Options
from wakeline.grammar.report import counted
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, INSTANT, ROW, Sql, alias, col, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.sessionize import SESSION_NUMBER
from wakeline.transforms.step import Column, Contract, Known, Step
from wakeline.transforms.web import site as sites
from wakeline.transforms.web.completion import OUTSIDE, complete
from wakeline.transforms.web.site import MAX_LINKS, MAX_PAGES, Site, Trails, fetch
from wakeline.transforms.web.urls import Naming, host_of

_COUNTS = ("views", "visitors", "entries", "exits", "errors")
_BUILT_IN = ("page", *_COUNTS, "time_on_page", "clicks_in", "clicks_out", "section", "state")
_AGGREGATES = {
    "sum": "round(sum(cast($value as double)), 6)",
    "mean": "round(avg(cast($value as double)), 6)",
    "min": "min($value)",
    "max": "max($value)",
    "count": "count(case when $value then 1 end)",
    "distinct": "count(distinct $value)",
}


class Metric(Options):
    """One figure for each page, from an SQL expression over its views. Give one of the keys."""

    sum: Expression | None = None
    """The total."""
    mean: Expression | None = None
    """The mean. For a condition, the share of views that meet it."""
    min: Expression | None = None
    """The least value. It may be text, which makes a category."""
    max: Expression | None = None
    """The greatest value. It may be text too."""
    count: Expression | None = None
    """The views that meet a condition."""
    distinct: Expression | None = None
    """The number of different values."""

    @model_validator(mode="after")
    def _one_key(self) -> Self:
        if sum(getattr(self, key) is not None for key in _AGGREGATES) != 1:
            raise ValueError(f"a metric takes one of: {', '.join(_AGGREGATES)}.")
        return self

    @property
    def given(self) -> tuple[str, Scalar]:
        return next((key, value) for key in _AGGREGATES if (value := getattr(self, key)))


class Paths(Step):
    """Find the site's links, complete each session's paths along them, and measure each page."""

    crawl: Source | None = None
    """Links to merge with those that the data shows: the file that `wakeline crawl` writes, or
    any table of `source` and `target`."""
    referrers: bool = True
    """Whether referrers show which link was followed. Without them or a `crawl`, each page is
    taken to link to the next in its session."""
    metrics: dict[Name, Metric] = Field(default_factory=dict, max_length=20)
    """More page metrics, as in `{weight: {mean: bytes}, posts: {count: "method = 'POST'"}}`. Each
    is a `sum`, `mean`, `min`, `max`, `count` or `distinct` of an SQL expression."""

    @field_validator("metrics")
    @classmethod
    def _new_names(cls, metrics: dict[str, Metric]) -> dict[str, Metric]:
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
        return Contract(
            roles=("user", "time", "page"),
            optional=("referrer", "status") if self.referrers else ("status",),
            columns=tuple(
                Column(column, ("metrics", name, metric.given[0]))
                for name, metric in self.metrics.items()
                for column in metric.given[1].columns
            ),
            tables={} if match_column("session", known.columns) else {"sessions": "sessionize"},
            adds_tables=("pages", "links", "paths"),
        )

    def apply(self, data: Dataset) -> Dataset:
        with within("crawl"):
            crawled = [_crawled(data, self.crawl)] if self.crawl else []
        if "page" not in data.roles:
            return sites.ready_site(data, crawled).added_to(data)
        data, engine = data.complete("user", "time", "page"), data.engine
        if not self.referrers:
            data = replace(data, roles={r: c for r, c in data.roles.items() if r != "referrer"})
        if SESSION_NUMBER not in data.events.types:
            _warn_of_no_session(data)
        ordered = self._ordered(data)
        measured = self._measure(ordered)
        ends = [links[end] for links in crawled for end in ("source", "target")]
        pages = sites.numbered(pd.concat([measured["page"], *ends]))
        numbers = engine.load("page_numbers", pages.assign(number=pages.index))
        crawled = [sites.by_number(links, pages) for links in crawled]
        pages = pages.merge(measured, how="left", on="page")
        pages[list(_COUNTS)] = pages[list(_COUNTS)].fillna(0).astype(int)

        views = _numbered_views(ordered, numbers, bool(crawled) or _has_referrers(data))
        known = sql(
            "select referrer as source, page as target from $v where referrer >= 0", v=views
        )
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
        site = Site.of(pages, links, Trails(steps, len(pages)))
        _tell(data, site, steps)
        return site.added_to(data).adding(paths=_spelled_out(steps, ordered, numbers))

    def _ordered(self, data: Dataset) -> Table:
        """The views, each with its session's number, its place there and its neighbours."""
        values = []
        for index, (name, metric) in enumerate(self.metrics.items()):
            key, expression = metric.given
            values.append(alias(expression.bind(data.events.types), f"value_{index}"))
            trial = "select $figure from (select * from $events limit 100) as first_rows"
            figure = sql(_AGGREGATES[key], value=expression.bind(data.events.types))
            with within("metrics", name, key):
                data.engine.rows(sql(trial, figure=figure, events=data.events))
        query = sql(
            """select first_value($row) over history as visit,
                      2 * row_number() over history as position,
                      $user as who, $page as page, $referrer as referrer,
                      lag($page) over history as before, $failed as failed,
                      lead($instant) over history - $instant as stayed, $values
               from $events
               window history as (partition by $user, $session order by $instant, $row)""",
            user=data.role("user"),
            session=col(match_column(SESSION_NUMBER, data.events.types) or data.column("session")),
            page=data.role("page"),
            referrer=data.role("referrer", sql("cast(null as varchar)")),
            failed=sql("$status >= 400", status=data.role("status", sql("0"))),
            values=[alias(col(data.column("session")), "session"), *values],
            instant=col(INSTANT),
            row=col(ROW),
            events=data.events,
        )
        return data.engine.store("ordered", query)

    def _measure(self, ordered: Table) -> pd.DataFrame:
        more = [
            alias(sql(_AGGREGATES[metric.given[0]], value=col(f"value_{index}")), f"metric_{index}")
            for index, metric in enumerate(self.metrics.values())
        ]
        query = sql(
            """select page, count(*) as views, count(distinct who) as visitors,
                      count(case when position = 2 then 1 end) as entries,
                      count(case when stayed is null then 1 end) as exits,
                      cast(sum(stayed) as double) / nullif(count(stayed), 0) as time_on_page,
                      $more
               from $ordered group by page""",
            more=[sql("count(case when failed then 1 end) as errors"), *more],
            ordered=ordered,
        )
        pages = fetch(ordered.engine, query, MAX_PAGES, "pages")
        pages["time_on_page"] = (pages["time_on_page"].astype(float) / 1e6).round(3)
        return pages.rename(columns={f"metric_{n}": name for n, name in enumerate(self.metrics)})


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


def _spelled_out(steps: Table, ordered: Table, numbers: Table) -> Table:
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


def _tell(data: Dataset, site: Site, steps: Table) -> None:
    query = "select count(distinct visit), count(*) from $steps where source is null"
    sessions, paths = data.engine.row(sql(query, steps=steps))
    data.report.note(
        f"paths found {counted(paths, 'path')} in {counted(sessions, 'session')}, with "
        f"{counted(site.links['after_back'].sum(), 'back link')}; the site has "
        f"{counted(len(site.pages), 'page')} and {counted(len(site.links), 'link')}"
    )
    if not site.links["clicks"].any() and _has_referrers(data):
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


def _crawled(data: Dataset, source: Source) -> pd.DataFrame:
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
    if naming := data.fact(Naming):
        for side in ("source", "target"):
            urls = links[side].dropna().unique()
            ours = replace(naming, hosts=tuple(filter(None, naming.hosts)))
            names = {url: naming.name(url) for url in urls if ours.is_ours(host_of(url))}
            links[side] = links[side].map(names)
            usable &= links[side].notna()
    if skipped := int((~usable).sum()):
        data.report.warn(f"skipped {counted(skipped, 'crawled link')} with an end off the site")
    return links[usable]
