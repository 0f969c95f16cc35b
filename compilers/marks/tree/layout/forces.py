"""The session graph's pages and their force layout (WET, section 6.2)."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.web.graph import Graph

_ITERATIONS = (
    240  # the paper stops after six seconds; a fixed count gives the same picture each time
)


def grow(graph: Graph, seeds: Sequence[int], most: int) -> tuple[list[int], list[int]]:
    """Up to `most` pages, by adding the busiest link to or from those so far; and those links."""
    ends = np.append(graph.source, graph.target)
    order = np.argsort(ends, kind="stable")
    starts = np.searchsorted(ends[order], np.arange(graph.size + 1))
    pages: dict[int, None] = {}
    links: list[int] = []
    frontier = [(-np.inf, -1, seed) for seed in sorted(seeds)]
    while frontier and len(pages) < max(most, len(seeds)):
        _, link, page = heappop(frontier)
        if page in pages:
            continue
        pages[page] = None
        if link >= 0:
            links.append(link)
        touching = order[starts[page] : starts[page + 1]] % max(len(graph.source), 1)
        busiest = touching[np.argsort(-graph.clicks[touching], kind="stable")[: 2 * most]]
        for link in busiest.tolist():
            other = int(graph.source[link] + graph.target[link]) - page
            heappush(frontier, (-graph.clicks[link], link, other))
    return list(pages), links


def lay_out(
    count: int,
    source: Integers,
    target: Integers,
    pull: Floats,
    box: tuple[float, float],
    seed: int,
) -> Floats:
    """Points that fill a box around the origin. `pull` is each link's strength, up to 1.

    Pages repel each other and links are springs, as in the paper. The start is the graph's
    distances scaled to a plane, which leaves the forces few tangles to undo.
    """
    if count == 1:
        return np.zeros((1, 2))
    springs = np.zeros((count, count))
    np.maximum.at(springs, (source, target), 0.15 + pull)
    springs = np.maximum(springs, springs.T)
    links = (springs > 0).sum(axis=1).clip(1)
    # A hub's springs are weaker, so that its many neighbours have room around it.
    springs /= np.sqrt(np.maximum(links, links[:, None]))
    at = _classical_mds(springs > 0) + np.random.default_rng(seed).normal(0, 0.15, (count, 2))
    gravity = 0.12 * np.array([box[1] / box[0], box[0] / box[1]]) ** 0.7
    for heat in np.geomspace(0.8, 0.01, _ITERATIONS):
        dx, dy = at[:, :1] - at[:, 0], at[:, 1:] - at[:, 1]
        squared = dx * dx + dy * dy + 1e-3
        push = 1 / squared + 1.5 / (squared * squared) - springs * np.sqrt(squared)
        force = np.column_stack([(push * dx).sum(1), (push * dy).sum(1)]) - gravity * at
        at += force * np.minimum(0.15, heat / (np.hypot(*force.T) + 1e-9))[:, None]
    # Forces pack the busy core tightest, where room is needed most. Even that out, ring by ring.
    at = (at - at.mean(axis=0)) / at.std(axis=0).clip(0.3 * at.std())
    radius = np.hypot(*at.T).clip(1e-9)
    even = np.sqrt((np.argsort(np.argsort(radius)) + 0.3) / count)
    at *= (0.3 / radius.max() + 0.7 * even / radius)[:, None]
    low, high = at.min(axis=0), at.max(axis=0)
    scale = np.array(box) / np.maximum(high - low, 1e-9)
    return (at - (low + high) / 2) * np.minimum(scale, 90 * count**0.5)


def _classical_mds(linked: np.ndarray) -> Floats:
    """Classical multidimensional scaling of the distances along links."""
    apart = np.where(linked, 1.0, np.inf)
    np.fill_diagonal(apart, 0)
    for middle in range(len(apart)):
        apart = np.minimum(apart, apart[:, middle, None] + apart[middle])
    squared = np.minimum(apart, apart[np.isfinite(apart)].max() + 1) ** 2
    centred = squared.mean(0) + squared.mean(1)[:, None] - squared - squared.mean()
    # Iterating from fixed vectors avoids the arbitrary signs and ties of an eigensolver.
    axes = np.column_stack([np.cos(np.arange(len(apart))), np.sin(2.0 * np.arange(len(apart)) + 1)])
    shifted = centred + np.eye(len(apart)) * np.abs(centred).mean() * len(apart) / 4
    for _ in range(40):
        axes = np.linalg.qr(shifted @ axes)[0]
    return axes * np.sqrt(len(apart)) * 2
