"""Making the `tree` mark's trees from a site and its sessions."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError, within
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import nothing_left
from wakeline.transforms.web import rates, ties
from wakeline.transforms.web import sequences as taken
from wakeline.transforms.web.forest import (
    Basis,
    Detour,
    Forest,
    ForestInfo,
    Method,
    View,
    ViewBasis,
)
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy, arborescence, breadth_first
from wakeline.transforms.web.journeys import Journeys, journeys, reach
from wakeline.transforms.web.protection import (
    check_branches,
    check_sources,
    checked_links,
    protected_site,
)
from wakeline.transforms.web.sequences import FIRST_SOURCE, OTHER, OUTSIDE, VIRTUAL_PAGES
from wakeline.transforms.web.settings import TreeSettings
from wakeline.transforms.web.site import Site
from wakeline.transforms.web.sources import DIRECT, SOURCES
from wakeline.transforms.web.visits import (
    ViewsInfo,
    Visits,
    home_page,
    landing_pages,
    require_sessions,
)
from wakeline.transforms.window import Window

_STARTING: Basis = "the paths that start at the root"
_PASSING: Basis = "the paths that pass the root"
_MIN_DETOUR_PATHS = 10  # paths to a page, for their median length to be reported


class ForestBuilder:
    """Makes one `Forest`, from the sessions in a window."""

    def __init__(
        self, options: TreeSettings, data: Dataset, site: Site, window: Window | None
    ) -> None:
        self.options, self.data, self.visits = options, data, Visits.of(data, site)
        self.window = window
        if window:
            visits = require_sessions(self.visits, "window")
            if not ViewsInfo.of(visits.views).timed:
                raise WakelineError("the data has no times. Remove `window`.", at=("window",))
            self.visits = visits.within(window)
            site = self.visits.recount(site)
        wanted = [view for view in options.views or () if view != "sessions"]
        usual: Method = "usage" if site.graph.clicks.any() else "structure"
        usual = "paths" if options.goal else usual
        self.method: Method = options.method or (wanted[0] if len(wanted) == 1 else usual)
        self.views: list[View] = list(dict.fromkeys(options.views or [self.method]))
        self.kinds: list[View] = list(dict.fromkeys([self.method, *self.views]))
        self.unmerged, self.ties = self.visits, self._ties(site)
        if self.visits and self.ties == "merged":
            site, self.visits = ties.merged(site, self.visits)
        site = protected_site(site, self.visits) if self.visits else site
        if self.visits and not site.inside.any():
            raise self._nothing_left("page")
        self.site, self.size = site, len(site.pages)
        self.named = np.append(site.inside, np.ones(len(VIRTUAL_PAGES), bool))
        self.graphs = [self._with_virtual_pages(site.graph)]
        if "paths" in self.kinds:
            stated = (key for key in ("goal", "method") if getattr(options, key))
            require_sessions(self.visits, next(stated, "views"))
        self.through = [site.find(page, ("through", n)) for n, page in enumerate(options.through)]
        totals: tuple[int | None, int] = self.visits.totals() if self.visits else (None, 0)
        self.sessions, self.moves = totals
        self.landings = landing_pages(site, self.visits)
        key, name = ("goal", options.goal) if options.goal else ("root", options.root)
        self.home = site.find(name, (key,)) if name else home_page(site, self.landings)
        if self.visits and not site.inside[self.home]:
            self.home = int((site.pages["views"] * site.inside + site.inside).argmax())
        self.roots = self._roots()
        self._passed: dict[tuple[int, ...], ViewBasis] = {}

    def tables(self, forest: Forest) -> dict[str, Table]:
        tables = forest.tables(self.data.engine)
        if self.visits and forest.info.views != ["paths"]:
            tables["_forest"] = checked_links(tables["_forest"], self.site, self.visits)
        sessions = self._rates.sessions if self._rates else tables["_step_rates"]
        return {**tables, rates.SESSIONS: sessions}

    def _ties(self, site: Site) -> Literal["merged", "in row order"] | None:
        """What to do with steps that share a time. A web server logs its requests in order."""
        options, visits = self.options, self.visits
        if not visits or self.kinds != ["paths"] or site.origin.evidence != "order":
            return None
        automatic = options.merge_ties == "auto"
        if not ViewsInfo.of(visits.views).own_times or (automatic and site.has_addresses):
            return None
        pairs, moves = ties.tied_pairs(visits), int(site.graph.clicks.sum())
        if pairs.empty:
            return None
        unordered = ties.are_unordered(pairs, moves)
        anchored = pairs[["source", "target"]].isin([options.root, options.goal]).any(axis=None)
        if options.merge_ties is True or (automatic and unordered and not anchored):
            return "merged"
        return "in row order" if unordered or ties.are_too_coarse(pairs, moves) else None

    @cached_property
    def _reach(self) -> pd.DataFrame:
        if not self.unmerged or not self.sessions:
            return pd.DataFrame({"page": np.zeros(0, np.int64), "outcome": np.zeros(0, bool)})
        return reach(self.unmerged, self.site, self.sessions)

    @cached_property
    def _rates(self) -> rates.Rates | None:
        if not self.visits or not self.sessions:
            return None
        steps = rates.main_steps(self.site, self._reach, self.home if self.options.goal else None)
        if self.ties == "merged":  # the rate to or from a step that is often tied means little
            pages, alone = self._reach["page"], self.site.pages["views"].to_numpy()
            untied = set(pages[alone[pages] >= 0.9 * self._reach["sessions"]])
            steps = [step for step in steps if untied.issuperset(step)]
        week_start = self.data.run.week_start
        return rates.step_rates(self.visits, self.site, steps, week_start, self.window)

    def _nothing_left(self, noun: str) -> WakelineError:
        advice = "join similar pages with `clean-log`'s `groups`"
        return nothing_left(noun, self.data.run, advice)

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
            require_sessions(self.visits, "entrances")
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
        traffic = {key: self._basis(*key) for key in dict.fromkeys(keys)}
        trees: dict[tuple[int, View], Hierarchy] = {
            (root, view): self._tree(one)
            for (root, view), one in traffic.items()
            if view in ("structure", "usage")
        }
        starts = [taken.Start(tree, traffic[key].basis == _STARTING) for key, tree in trees.items()]
        info = ForestInfo(
            method=self.method,
            views=self.views,
            roots=self.roots,
            through=self.through or ([self.home] if self.roots[0] >= self.size else []),
            selected=selected,
            backwards=bool(self.options.goal),
            traffic=list(traffic.values()),
            sessions=self.sessions,
            moves=self.moves,
            sources=self._sources,
            disordered=self.visits.disordered() if self.visits and self._checks_order else 0,
            detours=self._detours(),
            journeys=journeys(self.visits, self.site, self.sessions or 0)
            if self.visits
            else Journeys(),
            timeline=self._rates.timeline if self._rates else None,
            ties=self.ties,
        )
        paths = traffic.get((self.roots[0], "paths"))
        return Forest(
            self.site,
            info,
            np.append(scores, np.zeros(len(VIRTUAL_PAGES))),
            self.graphs[: 1 + max(max(one.graph, one.back or 0) for one in traffic.values())],
            trees,
            dict(zip(trees, self._path_sessions(starts), strict=True)),
            self._branches(paths.basis) if paths else pd.DataFrame({"up": np.zeros(0, np.int64)}),
            self._reach,
            self._rates.periods if self._rates else pd.DataFrame({"sessions": np.zeros(0)}),
        )

    def local_maxima(self, forest: Forest) -> pd.DataFrame:
        """The paper's figure 8, for this site and root."""
        root = self.home if self.method == "paths" else self.roots[0]
        links = self._basis(root, "structure")
        kinds = [links, links.model_copy(update={"view": "usage"})]
        if (usage := self._basis(root, "usage")).graph != links.graph:
            kinds.append(usage)
        rows = []
        for one in kinds:
            tree = forest.trees.get((root, one.view))
            tree = tree if tree and tree.graph is self.graphs[one.graph] else self._tree(one)
            rows.append((one.view, one.basis, *tree.local_maxima()))
        frame = pd.DataFrame(rows, columns=["method", "over", "kept", "total"])
        return frame.assign(share=frame["kept"] / frame["total"].where(frame["total"] > 0))

    def _tree(self, traffic: ViewBasis) -> Hierarchy:
        make = breadth_first if traffic.view == "structure" else arborescence
        return make(self.graphs[traffic.graph], traffic.root)

    def _basis(self, root: int, view: View) -> ViewBasis:
        every = ViewBasis(root=root, view=view, basis="all links", graph=0)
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
            return every.model_copy(update={"graph": self._entrance_graph})
        if view == "structure" or over == "links":
            return every
        if (self.graphs[self._starting[root]].source == root).any():
            return every.model_copy(update={"basis": _STARTING, "graph": self._starting[root]})
        return self._through([root], every)  # any page can be the root, also one where none start

    def _through(self, pages: list[int], asked: ViewBasis) -> ViewBasis:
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
        if not self.visits or self.site.origin.evidence != "referrers":
            return []
        rows = self.visits.origins()
        counts = np.bincount(rows["origin"].to_numpy(int), rows["sessions"], len(SOURCES))
        if not counts[:DIRECT].any():
            return []
        check_sources(self.visits)
        return [*map(int, counts)]

    @property
    def _checks_order(self) -> bool:
        return "paths" in self.kinds and self.site.origin.evidence == "referrers"

    @cached_property
    def _entrance_graph(self) -> int:
        """The site's links, and the ways in as links whose clicks are sessions."""
        outside, first = self.size + OUTSIDE, self.size + FIRST_SOURCE
        if self._sources:
            origin, page, sessions = self._entries.to_numpy(np.int64).T
            ways = list(zip(first + origin, page, sessions, strict=True))
            ways += [(outside, first + n, count) for n, count in enumerate(self._sources) if count]
        else:
            ways = [(outside, page, n) for page, n in enumerate(self.site.pages["entries"]) if n]
        if not ways:
            raise self._nothing_left("way in")
        own, (source, target, clicks) = self.site.graph, np.array(ways).T
        ends = np.append(own.source, source), np.append(own.target, target)
        return self._add(Graph(self.size, *ends, np.append(own.clicks, clicks)))

    def _add(self, graph: Graph) -> int:
        self.graphs.append(self._with_virtual_pages(graph))
        return len(self.graphs) - 1

    def _with_virtual_pages(self, graph: Graph) -> Graph:
        return replace(graph, size=len(self.named)).only(graph.among(self.named))

    def _path_sessions(self, starts: list[taken.Start]) -> list[Integers]:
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
        min_sessions = options.min_sessions
        while True:
            branches = taken.prefix_tree(
                runs, counts, users, self.named, self.size + OTHER, min_sessions, self.data.run
            )
            if len(branches) <= taken.MAX_BRANCHES:
                break
            min_sessions *= 2
        if branches.empty:
            raise self._nothing_left("path")
        if min_sessions > options.min_sessions:
            self.data.report.note(
                f"the table `tree` folds branches of under {counted(min_sessions, 'session')}, "
                f"to stay within {taken.MAX_BRANCHES:,} rows"
            )
        check_branches(self.data.run, branches, [*self.site.names, *VIRTUAL_PAGES])
        return branches.drop(columns="exposed")

    def _detours(self) -> list[Detour]:
        """Pages whose median path from home is 2 clicks and 50% longer than the shortest."""
        if not self.visits or self.site.origin.evidence == "order" or self.options.goal:
            return []
        rows, shortest = self.visits.clicks_taken(self.home), self.site.graph.depths(self.home)
        total = rows.groupby("page")["paths"].transform("sum")
        past_half = 2 * rows.groupby("page")["paths"].cumsum() >= total
        rows = rows.assign(paths=total)[past_half & (total >= _MIN_DETOUR_PATHS)].drop_duplicates(
            "page"
        )
        found = [
            Detour(start=self.home, page=page, needed=shortest[page], usual=usual, paths=paths)
            for page, usual, paths in rows.to_numpy(np.int64).tolist()
            if shortest[page] > 0 and usual >= max(shortest[page] + 2, 1.5 * shortest[page])
        ]
        return sorted(found, key=lambda one: (one.needed - one.usual) * one.paths)[:100]
