"""How central each page is among the links, for `subgraph` to rank by."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from wakeline.transforms.arrays import Floats
from wakeline.transforms.web.graph import NONE, Graph

_MAX_SOURCES = (
    200  # on a larger site, distances are measured from a seeded sample of this many pages
)
_DAMPING = 0.85


def degree(graph: Graph, seed: int) -> Floats:
    return np.bincount(np.append(graph.source, graph.target), minlength=graph.size).astype(float)


def pagerank(graph: Graph, seed: int) -> Floats:
    """Every link counts alike, so this measures the structure and not its use."""
    links = np.bincount(graph.source, minlength=graph.size)
    rank = np.full(graph.size, 1 / graph.size)
    for _ in range(150):
        passed = np.bincount(graph.target, rank[graph.source] / links[graph.source], graph.size)
        rank = _DAMPING * passed + (1 - _DAMPING * passed.sum()) / graph.size
    return rank


def closeness(graph: Graph, seed: int) -> Floats:
    """Harmonic closeness: the sum of 1 / distance from the other pages."""
    total = np.zeros(graph.size)
    for start in _starts(graph, seed):
        depth = graph.depths(start)
        total[depth > 0] += 1 / depth[depth > 0]
    return total


def betweenness(graph: Graph, seed: int) -> Floats:
    """Brandes' algorithm, a level at a time. networkx takes minutes on a site of some size."""
    total = np.zeros(graph.size)
    for start in _starts(graph, seed):
        depth = graph.depths(start)
        above = depth[graph.source]
        links = np.flatnonzero((above != NONE) & (depth[graph.target] == above + 1))
        links = links[np.argsort(above[links], kind="stable")]
        cuts = np.flatnonzero(np.diff(above[links])) + 1
        levels = [(graph.source[part], graph.target[part]) for part in np.split(links, cuts)]
        routes, owed = np.zeros(graph.size), np.zeros(graph.size)
        routes[start] = 1
        for source, target in levels:
            np.add.at(routes, target, routes[source])
        for source, target in reversed(levels):
            np.add.at(owed, source, routes[source] / routes[target] * (1 + owed[target]))
        owed[start] = 0
        total += owed
    return total


def _starts(graph: Graph, seed: int) -> list[int]:
    return np.random.default_rng(seed).permutation(np.unique(graph.source))[:_MAX_SOURCES].tolist()


CENTRALITIES: dict[str, Callable[[Graph, int], Floats]] = {
    measure.__name__: measure for measure in (pagerank, betweenness, closeness, degree)
}
