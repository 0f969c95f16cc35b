"""Making the `tree` mark's trees from a site and its sessions, and the tables that report them."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Name, Names, OneOrMore, Options
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import TEXT, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import nothing_left
from wakeline.transforms.web import sequences as taken
from wakeline.transforms.web.forest import Basis, Detour, Forest, Method, Survey, Traffic, View
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy, arborescence, breadth_first
from wakeline.transforms.web.protection import protected_site, withheld_clicks
from wakeline.transforms.web.sequences import FIRST_SOURCE, OTHER, OUTSIDE, STAND_INS
from wakeline.transforms.web.site import Site
from wakeline.transforms.web.sources import DIRECT, SOURCES
from wakeline.transforms.web.subgraph import Interest
from wakeline.transforms.web.visits import Measured, Visits, home_page, landing_pages, needed
from wakeline.transforms.window import Window

MOST_DRAWN = 2000
_STARTING: Basis = "the paths that start at the root"
_PASSING: Basis = "the paths that pass the root"
_FEWEST = 10  # paths to a page, for their median length to be worth telling


class Drawn(Interest):
    """The pages to draw. A bare number is `max-nodes`."""

    short_form = "max-nodes"

    max_nodes: int | None = Field(None, ge=1, le=MOST_DRAWN)
    """The most pages in a view. By default, about as many as there is room to label."""


class Rooting(Options):
    """Which trees to make."""

    method: Method | None = None
    """`paths` is the tree of the sequences that sessions followed. `usage` hangs each page on the
    links that people follow most, and `structure` on a shortest path from the root. It makes the
    table `tree`. By default `usage`, if there are any clicks."""
    entrances: bool | Literal["auto"] | None = None
    """Whether the tree starts outside the site, with the sources and then the landing pages.
    `auto` does so where under two thirds of sessions start at the root, and is the default for
    `paths`. A `root` or `goal` overrides it."""
    root: Name | None = None
    """The page that the tree starts at. By default `/`, or else the main landing page."""
    goal: Name | None = None
    """Run `paths` backwards from each session's first view of this page."""
    steps: int = Field(8, ge=1, le=30)
    """The most pages of a session that `paths` follows."""
    min_sessions: int = Field(1, ge=1)
    """`paths` folds branches with fewer sessions into `(other)`, in the table too. The picture
    folds as many more as it must."""
    over: Literal["paths", "links"] = "paths"
    """What `usage` and `paths` count: the `paths` that start at the root; or with `links`, all
    clicks, and every session from its first view of the root. Ready links have no paths."""
    views: Annotated[tuple[View, ...], OneOrMore(), Field(min_length=1)] | None = None
    """The linked views to show: `structure`, `usage`, `paths` and `sessions`. By default, the
    `method`."""
    through: Names = Field((), max_length=20)
    """The session graph shows the paths that pass any of these pages. By default, the root."""
    subgraph: Drawn = Field(default_factory=Drawn)
    """Which pages of a large site to draw: `by`, `top`, `share`, `max-nodes` and `max-levels`, as
    for the transform of that name. The table `tree` has all pages regardless."""
    landing_pages: int = Field(6, ge=0, le=30)
    """How many of the main landing pages the reader can choose as the root, besides `root`."""

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.goal and self.root:
            raise ValueError("a tree runs from a `root` or back from a `goal`. Keep one.")
        if self.goal and {self.method, *(self.views or ())} & {"structure", "usage"}:
            raise ValueError(
                "only `paths` runs back from a `goal`. Set `method` and `views` to it."
            )
        return self


class Grower:
    """Makes one `Forest`."""

    def __init__(self, options: Rooting, data: Dataset, site: Site, window: Window | None) -> None:
        self.options, self.data, self.visits = options, data, Visits.of(data, site)
        if window:
            visits = needed(self.visits, "window")
            if not Measured.of(visits.views).timed:
                raise WakelineError("the data has no times. Remove `window`.", at=("window",))
            self.visits = visits.within(window)
            site = self.visits.recount(site)
        if self.visits and self.visits.least:
            site = protected_site(site, self.visits)
            if not site.inside.any():
                raise self._nothing("page")
        self.site, self.size = site, len(site.pages)
        self.named = np.append(site.inside, np.ones(len(STAND_INS), bool))
        self.graphs = [self._widened(site.graph)]
        wanted = [view for view in options.views or () if view != "sessions"]
        usual: Method = "usage" if site.graph.clicks.any() else "structure"
        usual = "paths" if options.goal else usual
        self.method: Method = options.method or (wanted[0] if len(wanted) == 1 else usual)
        self.views: list[View] = list(dict.fromkeys(options.views or [self.method]))
        self.kinds: list[View] = list(dict.fromkeys([self.method, *self.views]))
        if "paths" in self.kinds:
            needed(self.visits, "goal" if options.goal else "method" if options.method else "views")
        self.through = [site.find(page, ("through", n)) for n, page in enumerate(options.through)]
        totals: tuple[int | None, int] = self.visits.totals() if self.visits else (None, 0)
        self.sessions, self.moves = totals
        self.landings = landing_pages(site, self.visits)
        key, name = ("goal", options.goal) if options.goal else ("root", options.root)
        self.home = site.find(name, (key,)) if name else home_page(site, self.landings)
        if self.visits and self.visits.least and not site.inside[self.home]:
            self.home = int((site.pages["views"] * site.inside + site.inside).argmax())
        self.roots = self._roots()
        self._passed: dict[tuple[int, ...], Traffic] = {}

    def tables(self, forest: Forest) -> dict[str, Table]:
        """The forest's, with the share of clicks that `privacy` took out of it."""
        tables = forest.tables(self.data.engine)
        if self.visits and self.visits.least and forest.survey.views != ["paths"]:
            tables["_forest"] = withheld_clicks(self.visits).on(tables["_forest"])
        return tables

    def _nothing(self, noun: str) -> WakelineError:
        advice = "join similar pages with `clean-log`'s `groups`"
        return nothing_left(noun, self.data.run.min_users, advice)

    def _roots(self) -> list[int]:
        options = self.options
        entrances = options.entrances
        if entrances is None and "paths" in self.kinds:
            entrances = "auto"
        if options.root or options.goal:
            entrances = False
        elif entrances == "auto" and self.sessions:
            share = self.site.pages["entries"].iloc[self.home] / self.sessions
            entrances = bool(share < 2 / 3)
            reason = f"{share:.0%} of sessions start at the root"
            self.data.report.chose("mark.entrances", entrances, reason)
        if entrances is True:
            needed(self.visits, "entrances")
            return [self.size + OUTSIDE]
        if "paths" in self.kinds or (self.views == ["sessions"] and self.through):
            return [self.home]
        others = [page for page in self.landings if page != self.home]
        return [self.home, *others[: options.landing_pages]]

    def forest(self, select: str | None) -> Forest:
        selected = self.site.find(select, ("select",)) if select else None
        with within("subgraph"):
            scores = self.options.subgraph.scores(self.site, self.data.run.spec.seed)
        keys = [(self.roots[0], self.method)] + [(r, v) for r in self.roots for v in self.views]
        traffic = {key: self._traffic(*key) for key in dict.fromkeys(keys)}
        trees: dict[tuple[int, View], Hierarchy] = {
            (root, view): self._tree(one)
            for (root, view), one in traffic.items()
            if view in ("structure", "usage")
        }
        starts = [taken.Start(tree, traffic[key].basis == _STARTING) for key, tree in trees.items()]
        survey = Survey(
            method=self.method,
            views=self.views,
            roots=self.roots,
            through=self.through or [self.home] * (self.roots[0] >= self.size),
            selected=selected,
            backwards=bool(self.options.goal),
            traffic=list(traffic.values()),
            sessions=self.sessions,
            moves=self.moves,
            sources=self._sources,
            disordered=self.visits.disordered() if self.visits and self._doubts_order else 0,
            detours=self._detours(),
        )
        paths = traffic.get((self.roots[0], "paths"))
        return Forest(
            self.site,
            survey,
            np.append(scores, np.zeros(len(STAND_INS))),
            self.graphs[: 1 + max(max(one.graph, one.back or 0) for one in traffic.values())],
            trees,
            dict(zip(trees, self._whole(starts), strict=True)),
            self._branches(paths.basis) if paths else pd.DataFrame({"up": np.zeros(0, np.int64)}),
        )

    def local_maxima(self, forest: Forest) -> pd.DataFrame:
        """The paper's figure 8, for this site and root."""
        root = self.home if self.method == "paths" else self.roots[0]
        links = self._traffic(root, "structure")
        kinds = [links, links.model_copy(update={"view": "usage"})]
        if (usage := self._traffic(root, "usage")).graph != links.graph:
            kinds.append(usage)
        rows = []
        for one in kinds:
            tree = forest.trees.get((root, one.view))
            tree = tree if tree and tree.graph is self.graphs[one.graph] else self._tree(one)
            rows.append((one.view, one.basis, *tree.local_maxima()))
        frame = pd.DataFrame(rows, columns=["method", "over", "kept", "total"])
        return frame.assign(share=frame["kept"] / frame["total"].where(frame["total"] > 0))

    def _tree(self, traffic: Traffic) -> Hierarchy:
        make = breadth_first if traffic.view == "structure" else arborescence
        return make(self.graphs[traffic.graph], traffic.root)

    def _traffic(self, root: int, view: View) -> Traffic:
        every = Traffic(root=root, view=view, basis="all links", graph=0)
        if not self.visits:
            return every
        outside, over = root >= self.size, self.options.over
        if view == "sessions":
            return self._through(self.through or [self.home if outside else root], every)
        if view == "paths":
            starts = outside or self.site.pages["entries"].iloc[root] > 0
            is_start = outside or (starts and over == "paths" and not self.options.goal)
            return every.model_copy(update={"basis": _STARTING if is_start else _PASSING})
        if outside:
            return every.model_copy(update={"graph": self._entered})
        if view == "structure" or over == "links":
            return every
        if (self.graphs[self._starting[root]].source == root).any():
            return every.model_copy(update={"basis": _STARTING, "graph": self._starting[root]})
        return self._through([root], every)  # any page can be the root, also one where none start

    def _through(self, pages: list[int], asked: Traffic) -> Traffic:
        assert self.visits
        if (key := tuple(pages)) not in self._passed:
            forward, back, paths, sessions = self.visits.through(pages)
            graphs = {"graph": self._add(forward), "back": self._add(back)}
            counts = {"paths": paths, "sessions": sessions, "basis": _PASSING}
            self._passed[key] = asked.model_copy(update=graphs | counts)
        return self._passed[key].model_copy(update={"root": asked.root, "view": asked.view})

    @cached_property
    def _starting(self) -> dict[int, int]:
        assert self.visits
        roots = self.roots if self.roots[0] < self.size else [self.home]
        return {root: self._add(graph) for root, graph in self.visits.starting_at(roots).items()}

    @cached_property
    def _entries(self) -> pd.DataFrame:
        assert self.visits
        return self.visits.entries()

    @cached_property
    def _sources(self) -> list[int]:
        if self.site.origin.evidence != "referrers":
            return []
        rows = self.visits.origins() if self.visits and self.visits.least else self._entries
        counts = np.bincount(rows["origin"].to_numpy(int), rows["sessions"], len(SOURCES))
        return counts.astype(int).tolist() if counts[:DIRECT].any() else []

    @property
    def _doubts_order(self) -> bool:
        return "paths" in self.kinds and self.site.origin.evidence == "referrers"

    @cached_property
    def _entered(self) -> int:
        """The site's links, and the ways in as links whose clicks are sessions."""
        outside, first = self.size + OUTSIDE, self.size + FIRST_SOURCE
        if self._sources:
            origin, page, sessions = self._entries.to_numpy(np.int64).T
            ways = list(zip(first + origin, page, sessions, strict=True))
            ways += [(outside, first + n, count) for n, count in enumerate(self._sources) if count]
        else:
            ways = [(outside, page, n) for page, n in enumerate(self.site.pages["entries"]) if n]
        if not ways:
            raise self._nothing("way in")
        own, (source, target, clicks) = self.site.graph, np.array(ways).T
        ends = np.append(own.source, source), np.append(own.target, target)
        return self._add(Graph(self.size, *ends, np.append(own.clicks, clicks)))

    def _add(self, graph: Graph) -> int:
        self.graphs.append(self._widened(graph))
        return len(self.graphs) - 1

    def _widened(self, graph: Graph) -> Graph:
        return replace(graph, size=len(self.named)).only(graph.among(self.named))

    def _whole(self, starts: list[taken.Start]) -> list[Integers]:
        if not self.visits or not starts:
            return [np.full(len(self.named), NONE) for _ in starts]
        counts = taken.whole_paths(self.visits, starts)
        if self.roots[0] >= self.size:
            for sessions in counts:
                sessions[self.size :][: 1 + len(self._sources)] = [
                    self.sessions or 0,
                    *self._sources,
                ]
        return counts

    def _branches(self, basis: Basis) -> pd.DataFrame:
        assert self.visits
        options, root = self.options, self.roots[0]
        anchor: taken.Anchor = "start" if basis == _STARTING else "after"
        outside = root >= self.size
        runs, counts, users = taken.sequences(
            self.visits,
            "before" if options.goal else anchor,
            None if outside else root,
            options.steps,
            outside and bool(self._sources),
        )
        if not len(runs):
            raise WakelineError(
                f"no session views '{self.site.names[root]}'. Choose another page.",
                at=("goal" if options.goal else "root",),
            )
        runs = np.column_stack([np.full(len(runs), root), runs]) if outside else runs
        least = options.min_sessions
        while True:
            branches = taken.prefix_tree(
                runs, counts, self.named, self.size + OTHER, least, users, self.visits.least
            )
            if len(branches) <= taken.MAX_BRANCHES:
                break
            least *= 2
        if branches.empty:
            raise self._nothing("path")
        if least > options.min_sessions:
            self.data.report.note(
                f"the table `tree` folds branches of under {counted(least, 'session')}, to stay "
                f"within {taken.MAX_BRANCHES:,} rows"
            )
        return branches

    def _detours(self) -> list[Detour]:
        """Pages whose median path from the home page is two clicks and a half again too long."""
        if not self.visits or self.site.origin.evidence == "order" or self.options.goal:
            return []
        rows, least = self.visits.clicks_taken(self.home), self.site.graph.depths(self.home)
        total = rows.groupby("page")["paths"].transform("sum")
        past_half = 2 * rows.groupby("page")["paths"].cumsum() >= total
        rows = rows.assign(paths=total)[past_half & (total >= _FEWEST)].drop_duplicates("page")
        found = [
            Detour(start=self.home, page=page, needed=least[page], usual=usual, paths=paths)
            for page, usual, paths in rows.to_numpy(np.int64).tolist()
            if least[page] > 0 and usual >= max(least[page] + 2, 1.5 * least[page])
        ]
        return sorted(found, key=lambda one: (one.needed - one.usual) * one.paths)[:100]


def tree_table(forest: Forest, data: Dataset) -> Table:
    """The table `tree`."""
    names = pd.array(forest.names, TEXT)
    if forest.survey.method != "paths":
        key = (forest.root, forest.survey.method)
        tree, whole = forest.trees[key], forest.whole[key]
        pages = np.flatnonzero(tree.reached)
        columns = {
            "page": names[pages],
            "parent": pd.Series(names[tree.parent[pages]]).where(tree.parent[pages] != NONE),
            "depth": tree.depth[pages],
            "clicks": tree.clicks[pages].astype(forest.site.links["clicks"].to_numpy().dtype),
            "sessions": pd.Series(whole[pages], dtype="Int64").where(whole[pages] != NONE),
        }
        return data.engine.load("tree", pd.DataFrame(columns), ("depth", "page"))
    rows = forest.branches
    page, up = rows["page"].to_numpy(), rows["up"].to_numpy()
    paths: list[str] = []
    for name, above in zip(names[page].tolist(), up.tolist(), strict=True):
        parts = [name] if above == NONE else [paths[above], name]
        paths.append(" > ".join(parts[:: -1 if forest.survey.backwards else 1]))
    frame = pd.DataFrame(
        {
            "page": names[page],
            "parent": pd.Series(names[page[up]]).where(up != NONE),
            "depth": rows["depth"],
            "clicks": rows["sessions"] * (up != NONE),
            "sessions": rows["sessions"],
            "ended": rows["ended"],
            "path": pd.array(paths, TEXT),
            "node": rows.index,
            "parent_node": rows["up"].astype("Int64").where(up != NONE),
        }
    )
    return data.engine.load("tree", frame, ("node",))
