"""A site's pages and links, small enough to hold in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.grammar.errors import KeyPath, WakelineError, suggest
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.sql import Sql, col, sql
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.web.graph import Graph
from wakeline.transforms.web.urls import Naming, section_of

MAX_PAGES = 1_000_000
MAX_LINKS = 10_000_000


@dataclass(frozen=True)
class Trails:
    """Visitors' paths, which stay in the engine.

    `steps` has a row for each page of a path: `visit` and `path` (which together name the path),
    `position`, and as page numbers `page`, `landing`, `source` (whose link led here) and
    `previous` (which differs from `source` after a back link).
    """

    steps: Table
    size: int

    def starting_at(self, pages: Sequence[int]) -> dict[int, Graph]:
        query = """select landing, source, page as target, count(*) as clicks from $steps
                   where source is not null and landing in ($pages)
                   group by landing, source, page order by landing, source, page"""
        links = self.steps.engine.frame(sql(query, steps=self.steps, pages=list(pages)))
        return {page: graph_of(self.size, links[links["landing"] == page]) for page in pages}

    def through(self, pages: Sequence[int]) -> tuple[Graph, Graph, int]:
        """The links and back links of the paths that pass any of `pages`, and their number."""
        query = """select s.previous, s.source, s.page, count(*) as clicks
                   from $steps as s
                   join (select distinct visit, path from $steps where page in ($pages)) as chosen
                     on s.visit = chosen.visit and s.path = chosen.path
                   group by s.previous, s.source, s.page"""
        moves = self.steps.engine.frame(sql(query, steps=self.steps, pages=list(pages)))
        paths = int(moves["clicks"][moves["source"].isna()].sum())
        moves = moves.dropna()

        def summed(rows: pd.DataFrame, source: str, target: str) -> Graph:
            total = rows.groupby([source, target])["clicks"].sum()
            return graph_of(self.size, total.rename_axis(["source", "target"]).reset_index())

        back = moves[moves["previous"] != moves["source"]]
        return summed(moves, "source", "page"), summed(back, "previous", "source"), paths

    def landings(self) -> Floats:
        """For each page, the paths that start there and go on."""
        query = """select landing, count(*) as paths
                   from (select distinct landing, visit, path from $steps
                         where source is not null) as moving group by landing"""
        found = self.steps.engine.frame(sql(query, steps=self.steps))
        return np.bincount(found["landing"].to_numpy(int), found["paths"], self.size).astype(float)


@dataclass(frozen=True, eq=False)
class Site:
    """Left for later steps by `paths`, and narrowed by `subgraph`."""

    pages: pd.DataFrame
    """`page` and its metrics, in the order of the names. A page's number is its row."""
    links: pd.DataFrame
    """`source` and `target` as numbers, `clicks`, `share`, `after_back` and `broken`."""
    inside: Flags
    """The pages that `subgraph` kept."""
    trails: Trails | None = None
    focus: int | None = None

    @classmethod
    def of(cls, pages: pd.DataFrame, links: pd.DataFrame, trails: Trails | None = None) -> Site:
        """`links` may list a pair several times, and is summed."""
        links = links[links["source"] != links["target"]].astype({"source": int, "target": int})
        sums = {"clicks": "sum", "after_back": "sum", "broken": "any"}
        links = links.groupby(["source", "target"], as_index=False).agg(sums)
        leaving = links.groupby("source")["clicks"].transform("sum")
        links.insert(3, "share", (links["clicks"] / leaving).fillna(0.0))
        graph = graph_of(len(pages), links)
        failing = np.bincount(graph.target, links["broken"].to_numpy(float), graph.size) > 0
        if "errors" in pages:
            failing |= (2 * pages["errors"] > pages["views"]).to_numpy()
        whole = pd.api.types.is_integer_dtype(links["clicks"])
        pages = pages.assign(
            clicks_in=graph.arriving.astype(int if whole else float),
            clicks_out=graph.leaving.astype(int if whole else float),
            section=pages["page"].map(section_of),
            state=np.where(failing, "broken", "working"),
        )
        return cls(pages, links, np.ones(len(pages), bool), trails)

    @cached_property
    def names(self) -> list[str]:
        return self.pages["page"].tolist()

    @cached_property
    def graph(self) -> Graph:
        return graph_of(len(self.pages), self.links)

    @property
    def metrics(self) -> list[str]:
        return list(self.pages.columns[1:])

    @property
    def main_metric(self) -> str:
        return "views" if "views" in self.pages else "clicks_in"

    def is_number(self, metric: str) -> bool:
        return pd.api.types.is_numeric_dtype(self.pages[metric])

    def metric(self, name: str, at: KeyPath, also: Sequence[str] = (), number: bool = False) -> str:
        """The exact name of a metric that an option names."""
        known = [m for m in self.metrics if not number or self.is_number(m)] + list(also)
        if found := match_column(name, known) or match_column(name.replace("-", "_"), known):
            return found
        kind = "numeric metric" if number else "metric"
        raise WakelineError(f"the pages have no {kind} '{name}'. {suggest(name, known)}", at=at)

    def find(self, name: str, naming: Naming | None, at: KeyPath) -> int:
        """The number of a page that an option names, in any of its spellings."""
        for spelling in (name, (naming or Naming()).name(name)):
            if len(found := np.flatnonzero(self.pages["page"] == spelling)):
                if not self.inside[found[0]]:
                    message = f"`subgraph` left out the page '{name}'. Make it the `focus`."
                    raise WakelineError(message, at=at)
                return int(found[0])
        busiest = self.pages[self.inside].nlargest(2000, self.main_metric)["page"]
        raise WakelineError(f"the site has no page '{name}'. {suggest(name, busiest)}", at=at)

    @cached_property
    def landings(self) -> list[int]:
        """The pages at which people start and from which they go on, the busiest first."""
        graph = self.graph
        starts = self.trails.landings() if self.trails else graph.leaving - graph.arriving
        order = np.argsort(-starts, kind="stable")
        return order[((starts > 0) & self.inside)[order]].tolist()

    def home(self) -> int:
        """The focus of `subgraph`, `/`, or else the main landing page."""
        if self.focus is not None:
            return self.focus
        if "/" in self.names and (self.graph.source == (slash := self.names.index("/"))).any():
            return slash
        exits = np.bincount(self.graph.source, self.graph.clicks + 1, self.graph.size)
        return self.landings[0] if self.landings else int(np.argmax(exits))

    def narrowed(self, pages: Flags, focus: int) -> Site:
        links = self.links[self.graph.among(pages)].reset_index(drop=True)
        return replace(self, links=links, inside=pages, focus=focus)

    def added_to(self, data: Dataset) -> Dataset:
        names = self.pages["page"].array
        links = self.links.assign(source=names[self.graph.source], target=names[self.graph.target])
        return data.adding(
            self,
            pages=data.engine.load("pages", self.pages[self.inside], ("page",)),
            links=data.engine.load("links", links, ("source", "target")),
        )


def graph_of(size: int, links: pd.DataFrame) -> Graph:
    source, target = (links[end].to_numpy(np.int64) for end in ("source", "target"))
    return Graph(size, source, target, links["clicks"].to_numpy(float))


def fetch(engine: Engine, query: Sql, most: int, noun: str) -> pd.DataFrame:
    rows = engine.frame(sql("select * from $query limit $most", query=query, most=most + 1))
    if len(rows) > most:
        raise WakelineError(
            f"the site has more than {most:,} {noun}. Join similar pages with `clean-log`'s "
            "`groups`, or `filter` the data."
        )
    return rows


def numbered(names: pd.Series) -> pd.DataFrame:
    """The distinct `page`s in order. Python sorts them, as engines differ on that."""
    return pd.DataFrame({"page": sorted(set(names.tolist()))}, dtype="str")


def by_number(links: pd.DataFrame, pages: pd.DataFrame) -> pd.DataFrame:
    index = pd.Index(pages["page"])
    return links.assign(
        **{end: index.get_indexer(pd.Index(links[end])) for end in ("source", "target")}
    )


def has_ready_links(known: Known) -> bool:
    ends = {"source", "target"} & set(known.roles)
    return len(ends) == 2 or (bool(ends) and "page" not in known.roles)


READY = Contract(
    roles=("source", "target"), optional=("clicks", "status"), adds_tables=("pages", "links")
)


def site_contract(known: Known, *adds: str) -> Contract:
    """The needs of a step that works on pages and links, whoever made them."""
    if "links" not in known.tables and has_ready_links(known):
        return replace(READY, adds_tables=(*READY.adds_tables, *adds))
    return Contract(tables={"links": "paths"}, adds_tables=adds)


def site_of(data: Dataset) -> Site:
    return data.fact(Site) or ready_site(data, [])


def ready_site(data: Dataset, more: Sequence[pd.DataFrame]) -> Site:
    """From rows of `source`, `target` and `clicks`, and `more` links in that form."""
    data = data.counting("clicks", "source", "target")
    query = sql(
        """select $source as source, $target as target, sum(cast($clicks as double)) as clicks,
                  0 as after_back, max(case when $broken then 1 else 0 end) = 1 as broken
           from $events group by 1, 2""",
        source=data.role("source"),
        target=data.role("target"),
        clicks=data.weight("clicks"),
        broken=is_broken(data.events, data.roles.get("status")),
        events=data.events,
    )
    links = pd.concat([fetch(data.engine, query, MAX_LINKS, "links"), *more])
    links["clicks"] = links["clicks"].round(9)  # the order of a sum shows in its last digits
    if ((links["clicks"] % 1 == 0) & (links["clicks"] < 2**53)).all():
        links["clicks"] = links["clicks"].astype(int)
    if loops := int((links["source"] == links["target"]).sum()):
        data.report.note(f"left out the links from a page to itself ({loops:,})")
    pages = numbered(pd.concat([links["source"], links["target"]]))
    return Site.of(pages, by_number(links, pages))


def is_broken(links: Table, status: str | None) -> Sql:
    """By the column `broken` that `wakeline crawl` writes, or else by the status."""
    column = match_column("broken", links.columns)
    if column and links.types[column] == "boolean":
        return col(column)
    return sql("$status >= 400", status=col(status)) if status else sql("false")
