"""One view from one root, as rows in pixels: its pages, their labels and its links."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree import forces, labels, radial
from wakeline.compilers.marks.tree.labels import Spot
from wakeline.compilers.marks.tree.survey import Traffic
from wakeline.compilers.scene.model import Box
from wakeline.compilers.scene.primitives import points as written
from wakeline.compilers.text.metrics import text_width
from wakeline.grammar.report import counted
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.web.graph import NONE, Graph, Hierarchy
from wakeline.transforms.web.site import Site

CROSS, BROKEN, STUB, FORWARD, BACK = range(5)
"""Kinds of link. A stub stands for a page's broken links to pages that are not drawn."""

_LINKS_A_PAGE = 2  # in an overlay or the session graph; more are a hairball


@dataclass(frozen=True)
class Figure:
    """Pages have their numbers in the site. A node is stressed with any page in its `below`."""

    nodes: pd.DataFrame
    links: pd.DataFrame
    """Those that are not edges of a tree."""
    rings: pd.DataFrame = field(default_factory=pd.DataFrame)
    hidden_links: int = 0


@dataclass(frozen=True)
class Sheet:
    """What the figures of one view share."""

    site: Site
    box: Box
    radii: Floats
    scores: Floats
    highlight: int | None
    """The page whose path is labelled before all others."""

    @property
    def middle(self) -> Floats:
        return np.array([self.box.width, self.box.height]) / 2

    def tree(self, tree: Hierarchy, pages: Integers) -> Figure:
        parent = np.where(pages == tree.root, NONE, np.searchsorted(pages, tree.parent[pages]))
        radii, side = self.radii[pages], min(self.box.width, self.box.height)
        levels = int(tree.depth[pages].max())
        reach = min(side / 2 - min(0.17 * side, 100 if levels < 3 else 64), 60 + 150 * levels)
        layout = radial.lay_out(parent, radii.tolist(), max(reach, 20))
        at = layout.points + self.middle
        rings = self._rings(layout.rings)

        names = self.site.names
        texts = [
            labels.short_name(names[page], names[pages[above]] if above != NONE else None)
            for page, above in zip(pages, parent, strict=True)
        ]
        leaf = layout.is_leaf & (parent != NONE)
        spots = [_tree_spots(layout, node, radii[node], leaf[node]) for node in range(len(pages))]
        below: list[list[int]] = [[node] for node in range(len(pages))]
        for node in np.argsort(-layout.depth, kind="stable")[:-1]:
            below[parent[node]] += below[node]
        weight = np.array([self.scores[pages[nodes]].sum() for nodes in below])
        fixed = [
            (self.middle[0], ring["y"], text_width(ring["text"], 10))
            for ring in rings.to_dict("records")
            if ring["text"]
        ]
        curves = [
            layout.edge(n) + self.middle if parent[n] != NONE else at[:0] for n in range(len(at))
        ]
        lines = np.vstack([np.hstack([c[:-1:3], c[3::3]]) for c in curves])
        hubs = (np.bincount(parent + 1, minlength=len(at) + 1)[1:] > 2) | (parent == NONE)
        hubs |= ~leaf & (radii > 0.55 * radii.max())
        unlit = np.array([self.highlight not in pages[nodes].tolist() for nodes in below])
        order = np.lexsort((-weight, ~hubs, unlit, parent != NONE)).tolist()
        nodes = self._labelled(pages, at, texts, spots, hubs.tolist(), order, lines, fixed).assign(
            parent=np.where(parent == NONE, NONE, pages[parent]),
            depth=layout.depth,
            clicks=tree.clicks[pages],
            share=tree.clicks[pages] / tree.graph.leaving[pages[parent]].clip(1e-9),
            below=pd.Series([pages[nodes] for nodes in below], dtype=object),
            path=[_curve(curve) if len(curve) else "" for curve in curves],
        )
        links, hidden = self._overlays(tree, pages, at, layout)
        return Figure(nodes, links, rings, hidden)

    def sessions(
        self, traffic: Traffic, seeds: Sequence[int], most: int, least: float, seed: int
    ) -> Figure:
        graph = traffic.graph.only(traffic.graph.clicks >= least)
        found, joining = forces.grow(graph, seeds, most)
        pages = np.sort(found)
        inside = np.isin(np.arange(graph.size), pages)
        among = np.flatnonzero(graph.among(inside))
        ranked = among[np.lexsort((-graph.clicks[among], ~np.isin(among, joining)))]
        kept = graph.only(ranked[: max(_LINKS_A_PAGE * len(pages), 30)])
        source, target = np.searchsorted(pages, [kept.source, kept.target])
        pull = np.sqrt(kept.clicks / (kept.clicks.max(initial=0) or 1))
        room = (
            max(self.box.width - min(170, self.box.width / 4), 40),
            max(self.box.height - 56, 40),
        )
        at = forces.lay_out(len(pages), source, target, pull, room, seed) + self.middle

        chosen = np.isin(pages, seeds)
        spots = [
            sorted(labels.around(radius), key=lambda spot: spot.cost - 0.05 * np.sign(spot.dx * x))
            for radius, x in zip(self.radii[pages], at[:, 0] - self.middle[0], strict=True)
        ]
        busy = (graph.arriving + graph.leaving)[pages]
        texts = [labels.short_name(self.site.names[page], None) for page in pages]
        order = np.lexsort((-busy, ~chosen, pages != self.highlight)).tolist()
        nodes = self._labelled(
            pages, at, texts, spots, chosen.tolist(), order, np.hstack([at[source], at[target]])
        )
        near = [
            np.concatenate(
                [[page], kept.target[kept.source == page], kept.source[kept.target == page]]
            )
            for page in pages
        ]
        links = [_links(kept, FORWARD, pages, at, traffic.graph)]
        hidden = len(among) - len(kept.source)
        if (back := traffic.back) is not None:
            back = back.only(back.among(inside) & (back.clicks >= least))
            returns = _busiest(back, max(len(pages) // 3, 8))
            links.append(_links(returns, BACK, pages, at, None))
            hidden += len(back.source) - len(returns.source)
        return Figure(
            nodes.assign(depth=1 - chosen, below=pd.Series(near, dtype=object)),
            pd.concat(links[::-1]),
            hidden_links=hidden,
        )

    def _labelled(
        self,
        pages: Integers,
        at: Floats,
        texts: Sequence[str],
        spots: Sequence[Sequence[Spot]],
        bold: Sequence[bool],
        order: Sequence[int],
        lines: Floats,
        fixed: Sequence[tuple[float, float, float]] = (),
    ) -> pd.DataFrame:
        texts = ["/ (home)" if text == "/" else text for text in texts]
        frame = (self.box.width, self.box.height)
        placed = labels.place(texts, at, self.radii[pages], spots, bold, order, frame, lines, fixed)
        angle = (np.degrees([label.spot.angle for label in placed]) + 90) % 360 - 90
        flipped = angle > 90  # text is never upside down
        centred = [label.spot.centred for label in placed]
        return pd.DataFrame(
            {
                "page": pages,
                "x": at[:, 0],
                "y": at[:, 1],
                "r": self.radii[pages],
                "text": [label.text for label in placed],
                "dx": [label.spot.dx for label in placed],
                "dy": [label.spot.dy for label in placed],
                "angle": angle - 180 * flipped,
                "align": np.where(centred, "center", np.where(flipped, "right", "left")),
                "bold": np.array(bold, int),
                "zoom": [float(label.zoom) for label in placed],
            }
        )

    def _rings(self, radii: Floats) -> pd.DataFrame:
        texts, last = [], 0.0
        for depth, radius in enumerate(radii[1:].tolist(), 1):
            has_room = radius - last >= 13
            texts.append(counted(depth, "click") * has_room)
            last = radius if has_room else last
        return pd.DataFrame({"r": radii[1:], "y": self.middle[1] - radii[1:], "text": texts})

    def _overlays(
        self, tree: Hierarchy, pages: Integers, at: Floats, layout: radial.Radial
    ) -> tuple[pd.DataFrame, int]:
        site = self.site.graph
        shown = np.isin(np.arange(site.size), pages)
        graph = tree.graph
        cross = graph.only(graph.among(shown) & (tree.parent[graph.target] != graph.source))
        kept = _busiest(cross, max(_LINKS_A_PAGE * len(pages), 60))
        broken = site.only(self.site.links["broken"].to_numpy(bool) & shown[site.source])
        inner = _busiest(broken.only(shown[broken.target]), 10 * len(pages))
        outer = _busiest(broken.only(~shown[broken.target]), len(broken.source))
        sources, first, counts = np.unique(
            outer.source[::-1], return_index=True, return_counts=True
        )
        nodes = np.searchsorted(pages, sources)
        tip = at[nodes] + radial.polar(layout.angle[nodes] + 0.9, self.radii[sources] + 14)
        stubs = pd.DataFrame(
            {
                "kind": STUB,
                "source": sources,
                "target": NONE,
                "clicks": np.bincount(outer.source, outer.clicks, site.size)[sources],
                **dict(zip(("x", "y", "x2", "y2"), np.hstack([at[nodes], tip]).T, strict=True)),
                "note": [
                    self.site.names[page][:200] + f" and {count - 1:,} more" * (count > 1)
                    for page, count in zip(outer.target[::-1][first], counts.tolist(), strict=True)
                ],
            }
        )
        links = [
            _links(kept, CROSS, pages, at, graph),
            _links(inner, BROKEN, pages, at, site),
            stubs,
        ]
        hidden = len(cross.source) - len(kept.source)
        return pd.concat(links), hidden + len(broken.source) - len(outer.source) - len(inner.source)


def _tree_spots(layout: radial.Radial, node: int, radius: float, leaf: bool) -> list[Spot]:
    """A leaf's wedge is empty beyond it. Other pages have edges there, and read better level."""
    if not layout.depth[node]:
        return [
            *(Spot(0, -radius - up, 0, centred=True, cost=up / 100) for up in (10, 22)),
            *labels.around(radius, 1.5),
        ]
    outward = layout.angle[node] - np.pi / 2
    x, y = np.cos(outward), np.sin(outward)
    if leaf:
        return [Spot(x * (radius + 4), y * (radius + 4), outward)]
    gap = layout.rings[layout.depth[node]] - layout.rings[layout.depth[node] - 1]
    level = [replace(spot, room=150) for spot in labels.around(radius, 0.25)]
    inward = Spot(-x * (radius + 4), -y * (radius + 4), outward + np.pi, gap - radius - 14)
    beside = [
        Spot(inward.dx * 0.8 - y * side, inward.dy * 0.8 + x * side, inward.angle, inward.room)
        for side in (9, -9)
    ]
    return [*beside, inward, *level, Spot(x * (radius + 4), y * (radius + 4), outward, cost=0.8)]


def _curve(controls: Floats) -> str:
    return f"M{written(controls[0])}C{written(controls[1:])}"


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
