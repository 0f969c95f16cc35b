"""A site's pages and links, small enough to hold in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.grammar.errors import KeyPath, WakelineError, suggest
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Engine, Meta, Table
from wakeline.sources.sql import Sql, col, sql
from wakeline.transforms.arrays import TEXT, Flags
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.web.folding import FOLDED
from wakeline.transforms.web.graph import Graph
from wakeline.transforms.web.urls import Naming, section_of

MAX_PAGES = 1_000_000
MAX_LINKS = 10_000_000
TABLES = ("pages", "links", "_pages", "_links")


class Origin(Meta):
    """Metadata of `_links`: the evidence for the links, and how pages are named."""

    evidence: Literal["referrers", "crawl", "order", "links"]
    """What shows the links. With only the `order` of views, they are steps and may not exist."""
    column: str = ""
    """The name of the pages' column, which may say what they are."""
    naming: Naming = Naming()
    focus: int | None = None
    """That of `subgraph`."""


@dataclass(frozen=True, eq=False)
class Site:
    """Made by `paths`, and narrowed by `subgraph`."""

    pages: pd.DataFrame
    """`page` and its metrics, in the order of the names. A page's number is its row."""
    links: pd.DataFrame
    """`source` and `target` as numbers, `clicks`, `share`, `after_back` and `broken`."""
    inside: Flags
    """The pages that `subgraph` kept."""
    origin: Origin

    @classmethod
    def of(cls, pages: pd.DataFrame, links: pd.DataFrame, origin: Origin) -> Site:
        """`links` may list a pair several times, and is summed."""
        links = links[links["source"] != links["target"]].astype({"source": int, "target": int})
        sums = {"clicks": "sum", "after_back": "sum", "broken": "any"}
        links = links.groupby(["source", "target"], as_index=False).agg(sums)
        leaving = links.groupby("source")["clicks"].transform("sum")
        links.insert(3, "share", (links["clicks"] / leaving).fillna(0.0))
        graph = graph_of(len(pages), links)
        failing = np.bincount(graph.target, links["broken"].to_numpy(float), graph.size) > 0
        if "errors" in pages:
            # One dead link to one of the pages that were folded together does not break them all.
            failing &= ~(pages["page"].str.contains(FOLDED) & (pages["views"] > 0)).to_numpy(bool)
            failing |= (2 * pages["errors"] > pages["views"]).to_numpy()
        whole = pd.api.types.is_integer_dtype(links["clicks"])
        pages = pages.assign(
            clicks_in=graph.arriving.astype(int if whole else float),
            clicks_out=graph.leaving.astype(int if whole else float),
            section=pages["page"].map(section_of),
            state=np.where(failing, "broken", "working"),
        )
        return cls(pages, links, np.ones(len(pages), bool), origin)

    @cached_property
    def names(self) -> list[str]:
        return self.pages["page"].tolist()

    @cached_property
    def has_addresses(self) -> bool:
        """Whether the pages are those of a web site, and not screens or the steps of a process."""
        named = self.names if all(self.names) else [name for name in self.names if name]
        sample = named[:: len(named) // 200 + 1]
        return 2 * sum(name.startswith(("/", "http:", "https:")) for name in sample) >= len(sample)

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

    def find(self, name: str, at: KeyPath) -> int:
        """The number of a page that an option names, in any of its spellings."""
        for spelling in (name, self.origin.naming.name(name)):
            if len(found := np.flatnonzero(self.pages["page"] == spelling)):
                if not self.inside[found[0]]:
                    message = f"`subgraph` left out the page '{name}'. Make it the `focus`."
                    raise WakelineError(message, at=at)
                return int(found[0])
        busiest = self.pages[self.inside].nlargest(2000, self.main_metric)["page"]
        raise WakelineError(f"the site has no page '{name}'. {suggest(name, busiest)}", at=at)

    def narrowed(self, pages: Flags, focus: int | None) -> Site:
        links = self.links[self.graph.among(pages)].reset_index(drop=True)
        origin = self.origin.model_copy(update={"focus": focus})
        return replace(self, links=links, inside=pages, origin=origin)

    def tables(self, engine: Engine) -> tuple[Table, Table]:
        """All pages and the links by number, for `read`."""
        pages = keep_in_order(engine, "all_pages", self.pages.assign(__inside=self.inside))
        return pages, self.origin.on(keep_in_order(engine, "numbered_links", self.links))

    @classmethod
    def read(cls, pages: Table, links: Table) -> Site:
        rows = pages.read(read_in_order)
        inside = rows["__inside"].to_numpy(bool)
        return cls(
            rows.drop(columns="__inside"), links.read(read_in_order), inside, Origin.of(links)
        )

    def added_to(self, data: Dataset) -> Dataset:
        names = self.pages["page"].array
        links = self.links.assign(source=names[self.graph.source], target=names[self.graph.target])
        all_pages, by_number = self.tables(data.engine)
        return data.adding(
            pages=data.engine.load("pages", self.pages[self.inside], ("page",)),
            links=data.engine.load("links", links, ("source", "target")),
            _pages=all_pages,
            _links=by_number,
        )


def keep_in_order(engine: Engine, label: str, frame: pd.DataFrame) -> Table:
    rows = frame.reset_index(drop=True).assign(__number=np.arange(len(frame)))
    return engine.load(label, rows, ("__number",))


def read_in_order(table: Table) -> pd.DataFrame:
    rows = table.engine.frame(sql("select * from $table order by __number", table=table))
    return rows.drop(columns="__number")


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
    return pd.DataFrame({"page": sorted(set(names.tolist()))}, dtype=TEXT)


def by_number(links: pd.DataFrame, pages: pd.DataFrame) -> pd.DataFrame:
    index = pd.Index(pages["page"])
    return links.assign(
        **{end: index.get_indexer(pd.Index(links[end])) for end in ("source", "target")}
    )


def has_ready_links(known: Known) -> bool:
    ends = {"source", "target"} & set(known.roles)
    return len(ends) == 2 or (bool(ends) and "page" not in known.roles)


READY = Contract(roles=("source", "target"), optional=("clicks", "status"), adds_tables=TABLES)


def site_contract(known: Known, *adds: str) -> Contract:
    """The needs of a step that works on pages and links, whoever made them."""
    if "links" not in known.tables and has_ready_links(known):
        return replace(READY, adds_tables=(*READY.adds_tables, *adds))
    return Contract(tables={"links": "paths"}, optional_tables=("cleaning",), adds_tables=adds)


def site_of(data: Dataset) -> Site:
    if "_links" in data.tables:
        return Site.read(data.tables["_pages"], data.tables["_links"])
    return ready_site(data, [])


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
    return Site.of(pages, by_number(links, pages), Origin(evidence="links"))


def is_broken(links: Table, status: str | None) -> Sql:
    """By the column `broken` that `wakeline crawl` writes, or else by the status."""
    column = match_column("broken", links.columns)
    if column and links.types[column] == "boolean":
        return col(column)
    return sql("$status >= 400", status=col(status)) if status else sql("false")
