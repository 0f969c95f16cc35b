"""One view from one root, as rows in pixels: its pages, their labels and its links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.data import below
from wakeline.compilers.marks.tree.layout import columns, forces, labels, radial
from wakeline.compilers.memo import memoized
from wakeline.compilers.scene.primitives import points as written
from wakeline.compilers.text.labels import Edges, Place
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy

CROSS, BROKEN, STUB, FORWARD, BACK = range(5)
"""Kinds of link. A stub stands for a page's broken links to pages that are not drawn."""

_LINKS_PER_PAGE = 2  # in an overlay or the session graph; more are a hairball


@dataclass(frozen=True)
class Figure:
    """Pages have their numbers in the site. A node is stressed with any page in its `below`."""

    nodes: pd.DataFrame
    links: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Those that are not edges of a tree."""
    levels: pd.DataFrame = field(default_factory=pd.DataFrame)
    """The name of each depth, and in a radial tree the radius `r` of its ring."""
    hidden_links: int = 0
    height: float = 0
    """What it needs, where that depends on its rows."""
    boxes: Sequence[tuple[float, float, float, float]] = ()
    """Around its labels."""


@dataclass(frozen=True)
class Nodes:
    """The rows of a tree, each with its name and radius."""

    rows: pd.DataFrame
    names: Sequence[str]
    radii: Floats
    selected: int | None
    """The page whose path is labelled before all others."""

    def order(self, hubs: np.ndarray) -> list[int]:
        """The order in which to place the labels."""
        pages, score = self.rows["page"].to_numpy(), self.rows["score"].to_numpy()
        subtrees = below(self.rows)
        weight = np.array([score[nodes].sum() for nodes in subtrees])
        unlit = np.array([self.selected not in pages[nodes].tolist() for nodes in subtrees])
        return np.lexsort((-weight, ~hubs, unlit, self.rows["up"] != NONE)).tolist()


def related(rows: pd.DataFrame) -> pd.DataFrame:
    """A tree's rows, with page numbers in place of row numbers."""
    pages, up = rows["page"].to_numpy(), rows["up"].to_numpy()
    return rows[["page", "depth", "clicks", "share", "sessions"]].assign(
        parent=np.where(up == NONE, NONE, pages[up]),
        below=pd.Series([np.unique(pages[nodes]) for nodes in below(rows)], dtype=object),
    )


def in_rings(nodes: Nodes, levels: Sequence[str], frame: tuple[float, float]) -> Figure:
    up, radii, side, middle = (
        nodes.rows["up"].to_numpy(),
        nodes.radii,
        min(frame),
        np.divide(frame, 2),
    )
    deepest = len(levels) - 1
    reach = min(side / 2 - min(0.17 * side, 100 if deepest < 3 else 64), 60 + 150 * deepest)
    layout = radial.lay_out(up, radii.tolist(), max(reach, 20))
    at, leaf = layout.points + middle, layout.is_leaf & (up != NONE)
    texts, last = [], 0.0
    for radius, name in zip(layout.rings[1:].tolist(), levels[1:], strict=True):
        texts.append(name if radius - last >= 14 else "")
        last = radius if texts[-1] else last
    rings = layout.rings[1:]
    named = pd.DataFrame({"r": rings, "x": middle[0], "y": middle[1] - rings, "text": texts})
    fixed = [
        Place(text, middle[0], y, align="center").edges
        for text, y in zip(texts, named["y"], strict=True)
        if text
    ]
    curves = [layout.edge(n) + middle if up[n] != NONE else at[:0] for n in range(len(at))]
    hubs = (np.bincount(up + 1, minlength=len(at) + 1)[1:] > 2) | (up == NONE)
    hubs |= ~leaf & (radii > 0.55 * radii.max())
    wishes = [
        labels.with_name(
            labels.short_name(name, nodes.names[up[n]] if up[n] != NONE else None),
            bool(hubs[n]),
            _radial_spots(layout, n, at[n], radii[n], leaf[n]),
            frame,
        )
        for n, name in enumerate(nodes.names)
    ]
    # Other labels keep off the leaves' only places too, where they have a choice.
    tips = at[leaf] + radial.polar(layout.angle[leaf], radii[leaf] + 60)
    lines = [*(np.hstack([c[:-1:3], c[3::3]]) for c in curves), *[np.hstack([at[leaf], tips])] * 3]
    circles = np.column_stack([at, radii])
    placed = labels.placed(
        wishes, nodes.order(hubs), circles, frame, obstacles=fixed, lines=np.vstack(lines)
    )
    rows = related(nodes.rows).join(placed).assign(path=[_curve(curve) for curve in curves])
    return Figure(rows, levels=named, boxes=[*fixed, *_boxes(rows)])


@memoized
def in_columns(
    nodes: Nodes, counts: Sequence[str], levels: Sequence[str], width: float, height: float | None
) -> Figure:
    """A tree in columns. An edge starts after its parent's label, so it crosses no name."""
    up, depth, radii = nodes.rows["up"].to_numpy(), nodes.rows["depth"].to_numpy(), nodes.radii
    leaf, largest, head = columns.is_leaf(up), float(radii.max()), 24
    clicks = nodes.rows["clicks"].to_numpy(float)
    heights = np.maximum(2 * radii + 3, 17)
    # A node shares its row with its first child, that child's first child, and so on.
    sizes = np.array([len(subtree) for subtree in below(nodes.rows)])
    rank = np.argsort(np.lexsort((-sizes, -clicks))).astype(float)
    top, _ = columns.tops(up, rank, np.ones(len(up)), 0)
    row, tall = top.astype(int), np.zeros(len(up))
    np.maximum.at(tall, row, heights)
    top, needed = columns.tops(up, rank, tall[row], 6)
    stretch = (height - head - 4) / needed if height else min(max(200 / needed, 1), 1.8)
    y = head + (top + tall[row] / 2) * min(stretch, 2.5)
    frame = (width, height or float(np.ceil(head + needed * stretch + 4)))

    tails = np.array([text_width(count, labels.SIZE) + 6 if count else 0 for count in counts])
    wide = [
        text_width(n[:200], labels.SIZE, not one) for n, one in zip(nodes.names, leaf, strict=True)
    ]
    needs = wide + tails + radii + 6
    edges = largest + 2 + columns.starts(depth, leaf, needs.tolist(), width - largest - 3)
    x = edges[depth]
    room = np.where(leaf, width - 2, edges[depth + 1] - largest - 14) - x - radii - 4 - tails
    wishes = []
    for n, name in enumerate(nodes.names):
        text = labels.fitted(name, max(room[n], 44), not leaf[n])
        both = f"{text}  {counts[n]}" if counts[n] else text
        wishes.append([Place(both, x[n], y[n], radii[n] + 4, bold=not leaf[n])])
    placed = labels.placed(wishes, nodes.order(~leaf), np.column_stack([x, y, radii]), frame)
    texts = [
        text.removesuffix(f"  {count}") for text, count in zip(placed["text"], counts, strict=True)
    ]
    shown = np.array(
        [text_width(t, labels.SIZE, not one) for t, one in zip(texts, leaf, strict=True)]
    )
    ends = np.where(placed["zoom"] > 1, x, x + radii + 9 + shown + tails)
    paths = [
        ""
        if above == NONE
        else _curve(columns.curve(min(ends[above], x[n] - 6), y[above], x[n], y[n]))
        for n, above in enumerate(up.tolist())
    ]
    rows = related(nodes.rows).join(placed).assign(path=paths)
    boxes = _boxes(rows)
    rooms = np.diff(edges) - 6
    heads = [
        name if text_width(name, labels.SIZE, True) <= r else ""
        for name, r in zip(levels, rooms, strict=True)
    ]
    named = pd.DataFrame({"x": edges[:-1] - 4, "y": 9, "text": heads})
    rows = rows.assign(text=texts, count=counts, after=shown + 6)
    return Figure(rows, levels=named, height=frame[1], boxes=[(0, 0, width, 17), *boxes])


@memoized
def by_forces(
    graph: Graph,
    back: Graph | None,
    whole: Graph,
    seeds: Sequence[int],
    grown: tuple[list[int], list[int]],
    nodes: Nodes,
    frame: tuple[float, float],
    seed: int,
) -> Figure:
    """The session graph of the pages that were `grown` along `graph`, a part of the `whole`."""
    pages, middle = nodes.rows["page"].to_numpy(), np.divide(frame, 2)
    inside = np.isin(np.arange(graph.size), pages)
    among = np.flatnonzero(graph.among(inside))
    ranked = among[np.lexsort((-graph.clicks[among], ~np.isin(among, grown[1])))]
    kept = graph.only(ranked[: max(_LINKS_PER_PAGE * len(pages), 30)])
    source, target = np.searchsorted(pages, [kept.source, kept.target])
    pull = np.sqrt(kept.clicks / (kept.clicks.max(initial=0) or 1))
    room = (max(frame[0] - min(170, frame[0] / 4), 40), max(frame[1] - 56, 40))
    at = forces.lay_out(len(pages), source, target, pull, room, seed) + middle

    chosen, wishes = np.isin(pages, seeds), []
    for n, (x, y) in enumerate(at.tolist()):
        outwards = [
            (p._replace(cost=p.cost - 0.05 * np.sign(p.dx * (x - middle[0]))), labels.LONGEST)
            for p in labels.level(x, y, nodes.radii[n])
        ]
        wishes.append(labels.with_name(nodes.names[n], bool(chosen[n]), outwards, frame))
    busy = (graph.arriving + graph.leaving)[pages]
    order = np.lexsort((-busy, ~chosen, pages != nodes.selected)).tolist()
    circles, lines = np.column_stack([at, nodes.radii]), np.hstack([at[source], at[target]])
    near = [
        np.concatenate([[page], kept.target[kept.source == page], kept.source[kept.target == page]])
        for page in pages
    ]
    rows = labels.placed(wishes, order, circles, frame, lines=lines).assign(
        page=pages, depth=1 - chosen, below=pd.Series(near, dtype=object)
    )
    links, hidden = [_links(kept, FORWARD, pages, at, whole)], len(among) - len(kept.source)
    if back is not None:
        back = back.only(back.among(inside))
        returns = _busiest(back, max(len(pages) // 3, 8))
        links.append(_links(returns, BACK, pages, at, None))
        hidden += len(back.source) - len(returns.source)
    return Figure(rows, pd.concat(links[::-1]), hidden_links=hidden, boxes=_boxes(rows))


def overlays(
    nodes: pd.DataFrame, tree: Hierarchy, broken: Graph, middle: Floats | None
) -> tuple[pd.DataFrame, int]:
    """A tree's cross links and broken links, and how many are left out. A stub has the busiest of
    its pages as `lost`, and the number of `more`. It points away from a radial tree's `middle`."""
    pages, at, graph = nodes["page"].to_numpy(), nodes[["x", "y"]].to_numpy(), tree.graph
    shown = np.isin(np.arange(graph.size), pages)
    cross = graph.only(graph.among(shown) & (tree.parent[graph.target] != graph.source))
    kept = _busiest(cross, max(_LINKS_PER_PAGE * len(pages), 60))
    broken = broken.only(shown[broken.source])
    inner = _busiest(broken.only(shown[broken.target]), 10 * len(pages))
    outer = _busiest(broken.only(~shown[broken.target]), len(broken.source))
    sources, first, counts = np.unique(outer.source[::-1], return_index=True, return_counts=True)
    rows = np.searchsorted(pages, sources)
    angle = np.full(len(rows), -2.2)
    if middle is not None:
        angle = np.arctan2(at[rows, 0] - middle[0], middle[1] - at[rows, 1]) + 0.9
    tip = at[rows] + radial.polar(angle, nodes["r"].to_numpy()[rows] + 14)
    stubs = pd.DataFrame(
        {
            "kind": STUB,
            "source": sources,
            "target": NONE,
            "clicks": np.bincount(outer.source, outer.clicks, graph.size)[sources],
            **dict(zip(("x", "y", "x2", "y2"), np.hstack([at[rows], tip]).T, strict=True)),
            "lost": outer.target[::-1][first],
            "more": counts - 1,
        }
    )
    links = [_links(kept, CROSS, pages, at, graph), _links(inner, BROKEN, pages, at, None), stubs]
    hidden = len(cross.source) - len(kept.source)
    return pd.concat(links), hidden + len(broken.source) - len(outer.source) - len(inner.source)


def _radial_spots(
    layout: radial.Radial, node: int, at: Floats, radius: float, leaf: bool
) -> list[tuple[Place, float]]:
    """Candidate label positions: outwards for a leaf, and preferably horizontal for others."""
    x, y = at.tolist()
    if not layout.depth[node]:
        above = [Place("", x, y, 0, -radius - up, align="center", cost=up / 100) for up in (10, 22)]
        return [(place, labels.LONGEST) for place in (*above, *labels.level(x, y, radius, 1.5))]
    angle = layout.angle[node] - np.pi / 2
    cos, sin = np.cos(angle), np.sin(angle)
    dx, dy = cos * (radius + 4), sin * (radius + 4)
    outward = (labels.along(x, y, dx, dy, angle, 0 if leaf else 0.8), labels.LONGEST)
    if leaf:
        return [outward]
    gap = layout.rings[layout.depth[node]] - layout.rings[layout.depth[node] - 1]
    offsets = [(-0.8 * dx - sin * side, -0.8 * dy + cos * side) for side in (9, -9)] + [(-dx, -dy)]
    inward = [(labels.along(x, y, *one, angle + np.pi), gap - radius - 14) for one in offsets]
    return [*inward, *((place, 150) for place in labels.level(x, y, radius, 0.25)), outward]


def _boxes(rows: pd.DataFrame) -> list[Edges]:
    """The boxes of the labels that are shown before any zoom."""
    shown = rows[rows["zoom"] == 1].assign(size=labels.SIZE)[list(Place._fields[:-1])]
    return [Place(*row).edges for row in shown.itertuples(index=False)]


def _curve(controls: Floats) -> str:
    return f"M{written(controls[0])}C{written(controls[1:])}" if len(controls) else ""


def _busiest(graph: Graph, most: int) -> Graph:
    """The busiest links, with the busiest last so that it is drawn on top."""
    return graph.only(np.argsort(-graph.clicks, kind="stable")[:most][::-1])


def _links(
    graph: Graph, kind: int, pages: Integers, at: Floats, whole: Graph | None
) -> pd.DataFrame:
    start, end = at[np.searchsorted(pages, [graph.source, graph.target])]
    leaving = whole.leaving[graph.source].clip(1e-9) if whole else np.nan
    return pd.DataFrame(
        {
            "kind": kind,
            "source": graph.source,
            "target": graph.target,
            "clicks": graph.clicks,
            "share": graph.clicks / leaving,
            **dict(zip(("x", "y", "x2", "y2"), np.hstack([start, end]).T, strict=True)),
        }
    )
