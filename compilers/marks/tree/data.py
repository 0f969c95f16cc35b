"""The part of each tree that is drawn, as rows."""

from __future__ import annotations

from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np
import pandas as pd

from wakeline.transforms.top import top
from wakeline.transforms.web.forest import Forest, View
from wakeline.transforms.web.graph import NONE
from wakeline.transforms.web.sequences import OTHER
from wakeline.transforms.web.subgraph import PageSelection, with_ancestors

_MIN_BRANCH_SHARE = 0.2
_DEPTH_WEIGHT = 1.6  # a branch is worth so many times one with as many sessions a step earlier


def extent(forest: Forest, view: View, root: int) -> int:
    """The pages that a view would have, with room for all."""
    if view == "paths":
        return int((forest.branches["page"].unique() < forest.size).sum())
    if view != "sessions":
        return int(forest.trees[root, view].reached[: forest.size].sum())
    graph = forest.graph(root, view)
    return len(np.unique(np.concatenate([graph.source, graph.target, seeds(forest, root)])))


def seeds(forest: Forest, root: int) -> list[int]:
    """The pages that the session graph's paths pass."""
    return forest.info.through or [root]


def sessions_covered(forest: Forest, view: View, root: int) -> int | None:
    if forest.info.sessions is None or view == "sessions":
        return forest.basis(root, view).sessions
    if view == "paths":
        return int(forest.branches["sessions"].iloc[0])
    return int(forest.path_sessions[root, view][root])


def extents(forest: Forest) -> dict[str, tuple[float, float]]:
    """The most clicks on a link from the first root, and the sessions at the root of `paths`."""
    peaks = [_busiest(forest, view) for view in forest.info.views]
    found = {"clicks": (0.0, max(peaks))}
    if len(forest.branches):
        found["sessions"] = (0.0, float(forest.branches["sessions"].iloc[0]))
    return found


def _busiest(forest: Forest, view: View) -> float:
    if view == "paths":
        return float(forest.branches["sessions"].to_numpy()[1:].max(initial=0))
    if view == "sessions":
        return float(forest.graph(forest.root, view).clicks.max(initial=0))
    return float(forest.trees[forest.root, view].clicks.max())


def categories(forest: Forest, metric: str) -> list[str]:
    """The values of a metric, those with most traffic in the first view first."""
    site, view = forest.site, forest.info.views[0]
    if site.is_number(metric):
        return []
    if view == "paths":
        rows = forest.branches
        traffic = np.bincount(rows["page"], rows["sessions"], len(forest.names)).astype(float)
    elif view == "sessions":
        traffic = forest.graph(forest.root, view).arriving
    else:
        tree = forest.trees[forest.root, view]
        traffic = tree.clicks + tree.reached
    values = site.pages[metric].astype("string").fillna("unknown")
    totals = pd.Series(traffic[: forest.size]).groupby(values.to_numpy(object)).sum()
    return top(totals, len(totals)).kept


def top_pages(
    forest: Forest, interest: PageSelection, root: int, most: int, wanted: Sequence[int]
) -> dict[View, pd.DataFrame]:
    """The pages of interest in each of the paper's trees, with their ancestors in both.

    Rows have `page`, `up` (the parent's row), `depth`, `clicks`, `share`, `sessions` and `score`.
    """
    views: list[View] = [view for view in ("usage", "structure") if view in forest.info.views]
    trees = [forest.trees[root, view] for view in views]
    if not trees:
        return {}
    ranked = [interest.candidates(forest.scores, tree) for tree in trees]
    if len(ranked) == 2:  # by turns, so that neither tree takes all the room
        turns = np.concatenate([np.arange(len(pages)) for pages in ranked])
        ranked = [np.concatenate(ranked)[np.argsort(turns, kind="stable")]]
    first = np.array([*wanted, *range(forest.size, len(forest.names))], int)
    first = first[np.any([tree.reached[first] for tree in trees], axis=0)]
    chosen = with_ancestors(np.append(first, ranked[0]), trees, most)
    found = {}
    for view, tree in zip(views, trees, strict=True):
        pages = np.flatnonzero(chosen & tree.reached)
        parents = tree.parent[pages]
        found[view] = pd.DataFrame(
            {
                "page": pages,
                "up": np.where(parents == NONE, NONE, np.searchsorted(pages, parents)),
                "depth": tree.depth[pages],
                "clicks": tree.clicks[pages],
                "share": tree.clicks[pages] / tree.graph.leaving[parents].clip(1e-9),
                "sessions": forest.path_sessions[root, view][pages],
                "score": forest.scores[pages],
            }
        )
    return found


def _path_to(branches: pd.DataFrame, page: int, levels: float = np.inf) -> list[int]:
    """The nodes from a page's busiest one back to the root, if it has one within `levels`."""
    own = branches["sessions"][(branches["page"] == page) & (branches["depth"] <= levels)]
    node, way = int(own.index[int(own.argmax())]) if len(own) else NONE, []
    while node != NONE:
        way.append(node)
        node = int(branches["up"].iloc[node])
    return way


def has_main_branch(forest: Forest, page: int) -> bool:
    """Whether one node has enough of a page's sessions to represent the page."""
    if forest.info.views != ["paths"]:
        return True
    reached = forest.reach["sessions"][forest.reach["page"] == page].sum()
    busiest = forest.branches["sessions"].iloc[_path_to(forest.branches, page)[:1]].sum()
    return bool(busiest > 0 and busiest >= _MIN_BRANCH_SHARE * reached)


def route_to_outcomes(forest: Forest) -> list[int]:
    """The nodes on the usual path to each main outcome that has one."""
    if "paths" not in forest.info.views or forest.info.backwards:
        return []
    usual = [page for page in forest.outcomes[:3] if has_main_branch(forest, page)]
    return [node for page in usual for node in _path_to(forest.branches, page)]


def top_branches(
    forest: Forest,
    leaves: int,
    most: int,
    levels: int,
    wanted: Sequence[int],
    route: Sequence[int],
) -> pd.DataFrame:
    """The busiest of the paths taken, as for `top_pages` and with `ended` and `folded`.

    Where some of a node's branches are drawn, the rest join in one `other`. Parents come first.
    The branches to the `wanted` pages, and the nodes of `route`, are taken before all others.
    """
    rows, other = forest.branches, forest.size + OTHER
    up, page, depth, sessions = (rows[c].to_numpy() for c in ("up", "page", "depth", "sessions"))
    children = rows.groupby("up").indices
    min_sessions = 2 if sessions[0] >= 100 else 1  # one session's path among many says nothing
    first = {*route, *(node for one in wanted for node in _path_to(rows, one, levels))}
    kept: dict[int, list[int]] = {NONE: []}
    frontier, count, ends = [(0.0, 0)], 0, 1
    while frontier:
        _, node = heappop(frontier)
        drawn, total = len(kept[up[node]]), len(children[up[node]])
        new_nodes, new_leaves = 1, 1 if drawn else 0  # a first child replaces its parent as a leaf
        if drawn == 0 and total > 1:  # its siblings become an `other`
            new_nodes, new_leaves = new_nodes + 1, new_leaves + 1
        elif drawn > 0 and drawn + 1 == total:  # it replaces the `other`
            new_nodes, new_leaves = 0, 0
        if node and (ends + new_leaves > leaves or count + new_nodes > most):
            continue
        count, ends = count + new_nodes, ends + new_leaves
        kept[up[node]].append(node)
        kept[node] = []
        for child in map(int, children.get(node, ()) if depth[node] < levels else ()):
            needed = child in first or forest.size <= page[child] < other
            if needed or (page[child] != other and sessions[child] >= min_sessions):
                worth = (
                    np.inf if needed else sessions[child] * _DEPTH_WEIGHT ** min(depth[child], 6)
                )
                heappush(frontier, (-worth, child))

    ended, folded = rows["ended"].to_numpy(), rows["folded"].to_numpy()
    found: list[tuple[int, ...]] = []

    def add(node: int, above: int) -> None:
        row = len(found)
        found.append((page[node], above, depth[node], sessions[node], ended[node], 1))
        for child in sorted(kept[node], key=lambda child: (-sessions[child], child)):
            add(child, row)
        if kept[node] and len(rest := np.setdiff1d(children[node], kept[node])):
            sums = (int(column[rest].sum()) for column in (sessions, ended, folded))
            alone = len(rest) == 1 and sessions[rest[0]] >= min_sessions
            found.append((page[rest[0]] if alone else other, row, depth[node] + 1, *sums))

    add(0, NONE)
    nodes = pd.DataFrame(found, columns=["page", "up", "depth", "sessions", "ended", "folded"])
    taken = nodes["sessions"].to_numpy()
    share = taken / taken[nodes["up"].clip(lower=0)]
    return nodes.assign(clicks=np.where(nodes["up"] == NONE, 0, taken), share=share, score=taken)


def below(nodes: pd.DataFrame) -> list[list[int]]:
    """For each row, the rows of its subtree."""
    up, found = nodes["up"].tolist(), [[row] for row in range(len(nodes))]
    for row in np.argsort(-nodes["depth"].to_numpy(), kind="stable")[:-1].tolist():
        found[up[row]] += found[row]
    return found
