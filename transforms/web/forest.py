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
from wakeline.transforms.web.sequences import OUTSIDE, STAND_INS
from wakeline.transforms.web.site import Site, graph_of, keep_in_order, read_in_order

Method = Literal["structure", "usage", "paths"]
View = Literal["structure", "usage", "paths", "sessions"]
Basis = Literal["all links", "the paths that start at the root", "the paths that pass the root"]
TABLES = ("_forest", "_trees", "_traffic", "_branches", "_tree_pages", "_tree_links")


class Traffic(Meta):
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


class Survey(Meta):
    """On `_forest`, which has each page's score. Pages go by their numbers."""

    method: Method
    views: list[View]
    roots: list[int]
    through: list[int]
    selected: int | None
    backwards: bool
    traffic: list[Traffic]
    sessions: int | None
    """Of the whole data or window. Ready links have none."""
    moves: int
    """From one page of a session to its next."""
    sources: list[int]
    """Sessions from each of `SOURCES`, where referrers tell them."""
    disordered: int
    detours: list[Detour]


@dataclass(frozen=True, eq=False)
class Forest:
    """Its graphs have room for the `STAND_INS` after the site's pages."""

    site: Site
    survey: Survey
    scores: Floats
    graphs: list[Graph]
    trees: dict[tuple[int, View], Hierarchy]
    """The paper's two kinds, by root."""
    whole: dict[tuple[int, View], Integers]
    """For each page of those, the sessions that took its whole path, or NONE."""
    branches: pd.DataFrame
    """The `prefix_tree`, where the method or a view is `paths`."""

    @property
    def root(self) -> int:
        return self.survey.roots[0]

    @property
    def size(self) -> int:
        """The number of real pages."""
        return len(self.site.pages)

    @property
    def from_outside(self) -> bool:
        return self.root == self.size + OUTSIDE

    @cached_property
    def names(self) -> list[str]:
        return [*self.site.names, *(f"({name})" for name in STAND_INS)]

    def traffic(self, root: int, view: View) -> Traffic:
        return next(one for one in self.survey.traffic if (one.root, one.view) == (root, view))

    def graph(self, root: int, view: View) -> Graph:
        return self.graphs[self.traffic(root, view).graph]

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
            for n, one in enumerate(self.survey.traffic)
            if (tree := self.trees.get((one.root, one.view)))
            for pages, whole in [(np.flatnonzero(tree.reached), self.whole[one.root, one.view])]
        ]
        frames = {
            "_forest": pd.DataFrame({"score": self.scores}),
            "_trees": pd.concat(trees or [pd.DataFrame({"traffic": none})]),
            "_traffic": pd.concat(links or [pd.DataFrame({"graph": none})]),
            "_branches": self.branches,
        }
        tables = {name: keep_in_order(engine, name, frame) for name, frame in frames.items()}
        pages, site_links = self.site.tables(engine)
        tables["_forest"] = self.survey.on(tables["_forest"])
        return {**tables, "_tree_pages": pages, "_tree_links": site_links}

    @classmethod
    def of(cls, data: Dataset) -> Forest:
        decoded = data.tables["_forest"].read(_slot)
        if not decoded:
            decoded.append(cls._decoded(data))
        return decoded[0]

    @classmethod
    def _decoded(cls, data: Dataset) -> Forest:
        scores, stored, links, branches = (data.tables[n].read(read_in_order) for n in TABLES[:4])
        site = Site.read(data.tables["_tree_pages"], data.tables["_tree_links"])
        survey, size = Survey.of(data.tables["_forest"]), len(site.pages) + len(STAND_INS)
        count = max(max(one.graph, one.back or 0) for one in survey.traffic)
        graphs = [replace(site.graph, size=size)]
        graphs += [graph_of(size, links[links["graph"] == n + 1]) for n in range(count)]
        trees, whole = {}, {}
        for _, rows in stored.groupby("traffic"):
            one = survey.traffic[rows["traffic"].iloc[0]]
            link, taken = np.full((2, size), NONE)
            link[rows["page"]], taken[rows["page"]] = rows["link"], rows["whole"]
            trees[one.root, one.view] = Hierarchy(graphs[one.graph], one.root, link)
            whole[one.root, one.view] = taken
        return cls(site, survey, scores["score"].to_numpy(), graphs, trees, whole, branches)


def _slot(table: Table) -> list[Forest]:
    """Room on a forest's first table for what is decoded from all of them."""
    return []
