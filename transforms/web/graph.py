"""Directed graphs as arrays, and the two ways to make a tree of one (WET, sections 6.1 and 6.3)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from heapq import heappop, heappush

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers

NONE = -1


@dataclass(frozen=True, eq=False)
class Graph:
    """Links between pages that are numbered from 0, with no loops and no duplicates."""

    size: int
    source: Integers
    target: Integers
    clicks: Floats

    def only(self, links: Flags | Integers) -> Graph:
        return Graph(self.size, self.source[links], self.target[links], self.clicks[links])

    def among(self, pages: Flags) -> Flags:
        """Which links have both ends in `pages`."""
        return pages[self.source] & pages[self.target]

    @cached_property
    def arriving(self) -> Floats:
        return np.bincount(self.target, self.clicks, self.size).astype(float)

    @cached_property
    def leaving(self) -> Floats:
        return np.bincount(self.source, self.clicks, self.size).astype(float)

    def depths(self, root: int) -> Integers:
        """The fewest links from `root` to each page, or NONE."""
        order = np.argsort(self.source, kind="stable")
        starts = np.searchsorted(self.source[order], np.arange(self.size + 1)).tolist()
        targets = self.target[order].tolist()
        depth, queue = [NONE] * self.size, [root]
        depth[root] = 0
        for page in queue:
            for other in targets[starts[page] : starts[page + 1]]:
                if depth[other] == NONE:
                    depth[other] = depth[page] + 1
                    queue.append(other)
        return np.array(depth)


@dataclass(frozen=True, eq=False)
class Hierarchy:
    """One link into each page that the root reaches."""

    graph: Graph
    root: int
    link: Integers
    """For each page, the index of its link in `graph`; NONE for the root and the unreached."""

    @cached_property
    def parent(self) -> Integers:
        return np.append(self.graph.source, NONE)[self.link]

    @cached_property
    def clicks(self) -> Floats:
        return np.append(self.graph.clicks, 0)[self.link]

    @cached_property
    def depth(self) -> Integers:
        return self.graph.only(self.link[self.link != NONE]).depths(self.root)

    @property
    def reached(self) -> Flags:
        return self.depth != NONE

    def local_maxima(self) -> tuple[int, int]:
        """How many pages keep the link that brings them most clicks, and how many have one.

        As in section 6.3.1, a page that no click led to does not count.
        """
        usable = self.graph.only(self.graph.among(self.reached))
        most = np.zeros(usable.size)
        np.maximum.at(most, usable.target, usable.clicks)
        relevant = (most > 0) & (self.link != NONE)
        return int((self.clicks == most)[relevant].sum()), int(relevant.sum())


def breadth_first(graph: Graph, root: int) -> Hierarchy:
    """A shortest-path tree. Of several parents, a page takes the one with the most used link."""
    depth = graph.depths(root)
    above = depth[graph.source]
    links = np.flatnonzero((above != NONE) & (depth[graph.target] == above + 1))
    links = links[np.lexsort((graph.source[links], -graph.clicks[links]))]
    pages, first = np.unique(graph.target[links], return_index=True)
    chosen = np.full(graph.size, NONE)
    chosen[pages] = links[first]
    return Hierarchy(graph, root, chosen)


def arborescence(graph: Graph, root: int) -> Hierarchy:
    """Edmonds' maximum spanning arborescence of the pages that `root` reaches.

    The paper's version takes O(EV). This is Tarjan's (1977), in O(E log² V) and with no
    recursion. Between equal links, the one from nearer the root is tried first.
    """
    depth = graph.depths(root)
    links = np.flatnonzero((depth[graph.source] != NONE) & (graph.target != root))
    links = links[np.lexsort((graph.source[links], depth[graph.source[links]]))]
    usable = graph.only(links)
    taken, cycle_of = _contract(usable, root, np.flatnonzero(depth > 0).tolist())

    # Outermost first: the link into a cycle displaces the cycle's own link to where it arrives.
    chosen = np.full(graph.size, NONE)
    targets, displaced = usable.target.tolist(), [False] * len(taken)
    for group in reversed(range(len(taken))):
        if taken[group] != NONE and not displaced[group]:
            inner = targets[taken[group]]
            chosen[inner] = links[taken[group]]
            while inner != group:
                displaced[inner] = True
                inner = cycle_of[inner]
    return Hierarchy(graph, root, chosen)


def _contract(graph: Graph, root: int, pages: list[int]) -> tuple[list[int], list[int]]:
    """Take each group's best link, and make a new group of each cycle that this closes.

    A group is a page or a cycle of groups. Returns the link and the cycle of each.
    """
    order = np.lexsort((-graph.clicks, graph.target))
    starts = np.searchsorted(graph.target[order], np.arange(graph.size + 1)).tolist()
    entries = list(zip((-graph.clicks[order]).tolist(), order.tolist(), strict=True))
    heaps = [entries[starts[page] : starts[page + 1]] for page in range(graph.size)]
    sources = graph.source.tolist()
    room = 2 * graph.size
    shift, leader = [0.0] * room, list(range(room))  # an entry's true cost is its own + shift
    taken, cycle_of, seen = [NONE] * room, [NONE] * room, [NONE] * room
    seen[root] = root

    def find(group: int) -> int:
        while leader[group] != group:
            leader[group] = leader[leader[group]]
            group = leader[group]
        return group

    for start in pages:
        group, walk = find(start), []
        while seen[group] == NONE:
            seen[group] = start
            walk.append(group)
            origin = group
            while origin == group:
                cost, link = heappop(heaps[group])
                origin = find(sources[link])
            taken[group], shift[group] = link, -cost
            group = origin
            if seen[origin] != start:
                continue
            members = [walk.pop()]
            while members[-1] != origin:
                members.append(walk.pop())
            group, largest = len(heaps), max(members, key=lambda member: len(heaps[member]))
            merged = heaps[largest]
            heaps.append(merged)
            for member in members:
                leader[member] = cycle_of[member] = group
                if member != largest:
                    change = shift[member] - shift[largest]
                    for cost, link in heaps[member]:
                        heappush(merged, (cost + change, link))
                heaps[member] = []
    return taken, cycle_of
