"""The trees and graphs that the `tree` mark can show, as tables and as arrays."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Engine, Meta, Table
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy
from wakeline.transforms.web.journeys import Journeys
from wakeline.transforms.web.rates import Timeline
from wakeline.transforms.web.sequences import OUTSIDE, VIRTUAL_PAGES
from wakeline.transforms.web.site import Site, graph_of, keep_in_order, read_in_order

Method = Literal["structure", "usage", "paths"]
View = Literal["structure", "usage", "paths", "sessions"]
Basis = Literal["all links", "the paths that start at the root", "the paths that pass the root"]
_FRAMES = ("_forest", "_trees", "_traffic", "_branches", "_reach", "_step_rates")
TABLES = (*_FRAMES, "_tree_pages", "_tree_links")


class ViewBasis(Meta):
    """What one view from one root is made from. Graphs go by their numbers in `_traffic`."""

    root: int
    view: View
    basis: Basis
    graph: int
    back: int | None = None
    paths: int | None = None
    sessions: int | None = None


class Detour(Meta):
    """A page that takes more clicks from `start` than the links call for."""

    start: int
    page: int
    needed: int
    usual: int
    paths: int


class ForestInfo(Meta):
    """On `_forest`, which has each page's score. Pages go by their numbers."""

    method: Method
    views: list[View]
    roots: list[int]
    through: list[int]
    selected: int | None
    backwards: bool
    traffic: list[ViewBasis]
    sessions: int | None
    """Of the whole data or window. Ready links have none."""
    moves: int
    """From one page of a session to its next."""
    sources: list[int]
    """Sessions from each of `SOURCES`, where referrers tell them."""
    disordered: int
    """Sessions whose first view was logged before the one that led to it."""
    detours: list[Detour]
    journeys: Journeys
    timeline: Timeline | None
    ties: Literal["merged", "in row order"] | None
    """What became of steps that share a time, where that changes the reading."""


@dataclass(frozen=True, eq=False)
class Forest:
    """Its graphs have room for the `VIRTUAL_PAGES` after the site's pages."""

    site: Site
    info: ForestInfo
    scores: Floats
    graphs: list[Graph]
    trees: dict[tuple[int, View], Hierarchy]
    """The paper's two kinds, by root."""
    path_sessions: dict[tuple[int, View], Integers]
    """For each page of those, the sessions that took its whole path, or NONE."""
    branches: pd.DataFrame
    """The `prefix_tree`, where the method or a view is `paths`."""
    reach: pd.DataFrame
    """From `journeys.reach`. Ready links have no rows."""
    step_rates: pd.DataFrame
    """The periods of `info.timeline`."""

    @property
    def root(self) -> int:
        return self.info.roots[0]

    @property
    def size(self) -> int:
        """The number of real pages."""
        return len(self.site.pages)

    @property
    def from_outside(self) -> bool:
        return self.root == self.size + OUTSIDE

    @cached_property
    def names(self) -> list[str]:
        return [*self.site.names, *(f"({name})" for name in VIRTUAL_PAGES)]

    @cached_property
    def outcomes(self) -> list[int]:
        """The pages at which sessions have arrived, and are not lost. The goal is the first."""
        found = self.reach["page"][self.reach["outcome"].astype(bool)].tolist()
        return list(dict.fromkeys([self.root, *found])) if self.info.backwards else found

    def basis(self, root: int, view: View) -> ViewBasis:
        return next(one for one in self.info.traffic if (one.root, one.view) == (root, view))

    def graph(self, root: int, view: View) -> Graph:
        return self.graphs[self.basis(root, view).graph]

    def tables(self, engine: Engine) -> dict[str, Table]:
        links = [
            pd.DataFrame({"graph": n, "source": g.source, "target": g.target, "clicks": g.clicks})
            for n, g in enumerate(self.graphs)
            if n  # the first is the site's own
        ]
        none = np.zeros(0, np.int64)
        trees = [
            pd.DataFrame(
                {"traffic": n, "page": pages, "link": tree.link[pages], "whole": whole[pages]}
            )
            for n, one in enumerate(self.info.traffic)
            if (tree := self.trees.get((one.root, one.view)))
            for pages, whole in [
                (np.flatnonzero(tree.reached), self.path_sessions[one.root, one.view])
            ]
        ]
        frames = {
            "_forest": pd.DataFrame({"score": self.scores}),
            "_trees": pd.concat(trees or [pd.DataFrame({"traffic": none})]),
            "_traffic": pd.concat(links or [pd.DataFrame({"graph": none})]),
            "_branches": self.branches,
            "_reach": self.reach,
            "_step_rates": self.step_rates,
        }
        tables = {name: keep_in_order(engine, name, frame) for name, frame in frames.items()}
        pages, site_links = self.site.tables(engine)
        tables["_forest"] = self.info.on(tables["_forest"])
        return {**tables, "_tree_pages": pages, "_tree_links": site_links}

    @classmethod
    def of(cls, data: Dataset) -> Forest:
        decoded = data.tables["_forest"].read(_slot)
        if not decoded:
            decoded.append(cls._decoded(data))
        return decoded[0]

    @classmethod
    def _decoded(cls, data: Dataset) -> Forest:
        scores, stored, links, *frames = (data.tables[n].read(read_in_order) for n in _FRAMES)
        site = Site.read(data.tables["_tree_pages"], data.tables["_tree_links"])
        info, size = ForestInfo.of(data.tables["_forest"]), len(site.pages) + len(VIRTUAL_PAGES)
        count = max(max(one.graph, one.back or 0) for one in info.traffic)
        graphs = [replace(site.graph, size=size)]
        graphs += [graph_of(size, links[links["graph"] == n + 1]) for n in range(count)]
        trees, whole = {}, {}
        for _, rows in stored.groupby("traffic"):
            one = info.traffic[rows["traffic"].iloc[0]]
            link, taken = np.full((2, size), NONE)
            link[rows["page"]], taken[rows["page"]] = rows["link"], rows["whole"]
            trees[one.root, one.view] = Hierarchy(graphs[one.graph], one.root, link)
            whole[one.root, one.view] = taken
        return cls(site, info, scores["score"].to_numpy(), graphs, trees, whole, *frames)


def _slot(table: Table) -> list[Forest]:
    """A cache on a forest's first table, for what is decoded from all of its tables."""
    return []
