"""The trees and the session graph from each root, before anything is drawn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.forces import grow
from wakeline.compilers.marks.tree.options import Method, TreeOptions, View
from wakeline.grammar.errors import within
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy, arborescence, breadth_first
from wakeline.transforms.web.site import Site
from wakeline.transforms.web.subgraph import join_up
from wakeline.transforms.web.urls import Naming


@dataclass(frozen=True)
class Traffic:
    """Some links with their clicks, and which paths those were counted on."""

    graph: Graph
    basis: str
    back: Graph | None = None
    paths: int | None = None


class Survey:
    """Computes each tree when it is first asked for, from any root, without the events."""

    def __init__(self, options: TreeOptions, data: Dataset, site: Site) -> None:
        self.options, self.site, self._seed = options, site, data.run.spec.seed
        naming = data.fact(Naming)
        self.root = site.find(options.root, naming, ("root",)) if options.root else site.home()
        self.through = [site.find(p, naming, ("through", n)) for n, p in enumerate(options.through)]
        self.highlight = (
            site.find(options.highlight, naming, ("highlight",)) if options.highlight else None
        )
        wanted = [view for view in options.views or () if view != "sessions"]
        usual: Method = "usage" if site.graph.clicks.any() else "structure"
        self.method: Method = options.method or (wanted[0] if len(wanted) == 1 else usual)
        self.views: list[View] = list(dict.fromkeys(options.views or [self.method]))
        self._trees: dict[tuple[int, Method], Hierarchy] = {}
        self._passing: dict[tuple[int, ...], Traffic] = {}

    @cached_property
    def roots(self) -> list[int]:
        if self.views == ["sessions"] and self.through:
            return [self.root]
        others = [page for page in self.site.landings if page != self.root]
        return [self.root, *others[: self.options.landing_pages]]

    @cached_property
    def scores(self) -> Floats:
        with within("subgraph"):
            return self.options.subgraph.scores(self.site, self._seed)

    def tree(self, root: int, method: Method) -> Hierarchy:
        if (root, method) not in self._trees:
            make = breadth_first if method == "structure" else arborescence
            self._trees[root, method] = make(self.traffic(root, method).graph, root)
        return self._trees[root, method]

    def traffic(self, root: int, view: View) -> Traffic:
        """What a view is made from."""
        everything = Traffic(self.site.graph, "all links")
        if view == "structure" or not self.site.trails:
            return everything
        if view == "sessions":
            return self._through(self.through or [root])
        if self.options.over == "links":
            return everything
        if (self._starting[root].source == root).any():
            return Traffic(self._starting[root], "the paths that start at the root")
        return self._through([root])  # any page can be the root, also one where nobody starts

    def drawn(self, root: int, most: int) -> Flags:
        """The pages of interest, with their ancestors in each tree that is shown."""
        shown = {view for view in self.views if view != "sessions"}
        trees = [self.tree(root, method) for method in ("usage", "structure") if method in shown]
        interest = self.options.subgraph
        ranked = [interest.candidates(self.scores, tree) for tree in trees]
        if len(ranked) == 2:  # by turns, so that neither tree takes all the room
            turns = np.concatenate([np.arange(len(pages)) for pages in ranked])
            ranked = [np.concatenate(ranked)[np.argsort(turns, kind="stable")]]
        wanted = np.array([self.highlight] if self.highlight is not None else [], int)
        wanted = wanted[np.any([tree.reached[wanted] for tree in trees], axis=0)]
        return join_up(np.append(wanted, ranked[0]), trees, most)

    def busiest(self, root: int, most: int) -> Integers:
        """The pages of the session graph."""
        graph = self.traffic(root, "sessions").graph
        used = graph.only(graph.clicks >= self.options.min_clicks)
        return np.sort(grow(used, self.through or [root], most)[0])

    def table(self) -> pd.DataFrame:
        tree, names = self.tree(self.root, self.method), self.site.pages["page"].array
        pages = np.flatnonzero(tree.reached)
        parents = pd.Series(names[tree.parent[pages]]).where(tree.parent[pages] != NONE)
        clicks = tree.clicks[pages].astype(self.site.links["clicks"].to_numpy().dtype)
        columns = {"parent": parents, "depth": tree.depth[pages], "clicks": clicks}
        return pd.DataFrame({"page": names[pages], **columns})

    def local_maxima(self) -> pd.DataFrame:
        """The paper's figure 8, for this site and root."""
        usage = self.traffic(self.root, "usage")
        trees = [("structure", "all links", self.tree(self.root, "structure"))]
        if usage.graph is not self.site.graph:
            trees.append(("usage", "all links", arborescence(self.site.graph, self.root)))
        trees.append(("usage", usage.basis, self.tree(self.root, "usage")))
        rows = [(method, basis, *tree.local_maxima()) for method, basis, tree in trees]
        frame = pd.DataFrame(rows, columns=["method", "over", "kept", "total"])
        return frame.assign(share=frame["kept"] / frame["total"].where(frame["total"] > 0))

    @cached_property
    def _starting(self) -> dict[int, Graph]:
        assert self.site.trails
        graphs = self.site.trails.starting_at(self.roots)
        return {root: self._inside(graph) for root, graph in graphs.items()}

    def _through(self, pages: list[int]) -> Traffic:
        assert self.site.trails
        if (key := tuple(pages)) not in self._passing:
            forward, back, paths = self.site.trails.through(pages)
            basis = "the paths that pass the root"
            self._passing[key] = Traffic(self._inside(forward), basis, self._inside(back), paths)
        return self._passing[key]

    def _inside(self, graph: Graph) -> Graph:
        return graph.only(graph.among(self.site.inside))
