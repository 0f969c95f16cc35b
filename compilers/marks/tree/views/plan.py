"""Which layout the trees get, how much fits in each view, and each view's figures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree import data
from wakeline.compilers.marks.tree.layout import columns, figures, forces, funnel
from wakeline.compilers.marks.tree.layout.figures import Figure, Nodes
from wakeline.compilers.marks.tree.layout.labels import short_name
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.canvas import Canvas
from wakeline.transforms.arrays import Floats
from wakeline.transforms.web.forest import View
from wakeline.transforms.web.graph import Graph
from wakeline.transforms.web.settings import MAX_DRAWN

GUTTER = 16
_NARROWEST, _NARROWEST_COLUMNS = 400, 560  # of a view beside another
_LONG = 18  # characters of the mean name, beyond which slanted labels get cut
_MOST_IN_GRAPH = 400  # the force layout takes the square of this
_ROWS, _BRANCHES = 46, 28  # pages in columns, and leaves of the paths taken


class Plan:
    def __init__(
        self, names: Names, options: TreeOptions, canvas: Canvas, wanted: Sequence[int]
    ) -> None:
        """The `wanted` pages are drawn before all others."""
        self.names, self.options, self.canvas, self.wanted = names, options, canvas, wanted
        self.forest = names.forest
        self.rows, self.frames = self._arrange(_NARROWEST)
        side = min(min(frame) for frame in self.frames.values())
        self.largest = float(np.clip(side / 55, 9, 14))
        self.widest = float(np.clip(side / 85, 6, 10))
        interest = options.subgraph
        asked = min(2 * interest.top, MAX_DRAWN) if interest.top else 300 * bool(interest.share)
        self.most = interest.max_nodes or max(round(12 + side * side / 6000), asked)
        self.radial = options.layout == "radial" or (options.layout == "auto" and self._is_deep())
        if not self.radial and set(self.frames) != {"sessions"}:
            self.rows, self.frames = self._arrange(_NARROWEST_COLUMNS)
            rows = canvas.height // 19 if canvas.height else _ROWS - 14 * (len(self.rows) > 1)
            self.most = interest.max_nodes or max(
                3 * rows if "paths" in self.frames else rows, asked, 2
            )
            self.largest, self.widest = 9.0, 7.0

    def _arrange(self, narrowest: int) -> tuple[list[list[View]], dict[View, tuple[float, float]]]:
        """As many views in a row as have room."""
        views, width = self.forest.info.views, self.canvas.width
        across = max(1, (width + GUTTER) // (narrowest + GUTTER))
        rows = [views[start : start + across] for start in range(0, len(views), across)]
        frames: dict[View, tuple[float, float]] = {}
        for index, row in enumerate(rows):
            each = (width - GUTTER * (len(row) - 1)) / len(row)
            usual = min(each, 0.6 * each + 180, 760) if row == ["sessions"] else min(each, 860)
            height = self.canvas.height or round(min(usual, 560) if index and across > 1 else usual)
            frames |= dict.fromkeys(row, (int(each), height))
        return rows, frames

    def _is_deep(self) -> bool:
        """Whether a tree is too deep for columns, or fills its rings and has short names."""
        if "paths" in self.frames or self.forest.from_outside:
            return False
        trees = data.top_pages(
            self.forest, self.options.subgraph, self.forest.root, self.most, self.wanted
        )
        names = self.forest.names
        for rows in trees.values():
            shares, pages = np.bincount(rows["depth"]) / len(rows), rows["page"].to_numpy()
            if shares[: max(self.canvas.width // columns.NARROWEST, 3)].sum() < 0.8:
                return True
            pairs = zip(pages, pages[rows["up"]], strict=True)
            short = np.mean([len(short_name(names[a], names[b])) for a, b in pairs]) <= _LONG
            if short and len(rows) > 30 and shares[:4].sum() < 0.9 and shares.max() < 0.6:
                return True
        return False

    def _levels(self, view: View) -> int:
        """The depth that columns have room for."""
        width = self.frames[view][0]
        room = int(width // (columns.NARROWEST + 22 * (view == "paths"))) - 1
        least = 1 + (self.forest.from_outside and bool(self.forest.info.sources))
        return self.options.subgraph.max_levels or max(
            room + (width < 600 and view == "paths"), least, 2
        )

    def choose(self, root: int, most: int, rows: int | None = None) -> dict[View, pd.DataFrame]:
        """The rows of each view. In columns, `rows` keeps other roots as short as the first."""
        forest, interest = self.forest, self.options.subgraph
        trees = [view for view in self.frames if view in ("structure", "usage")]
        pages = most
        if trees and not self.radial:
            interest = interest.model_copy(update={"max_levels": min(map(self._levels, trees))})
            pages = min(
                most,
                rows or most,
                interest.max_nodes or (most if interest.top or interest.share else _ROWS),
            )
        chosen = data.top_pages(forest, interest, root, pages, self.wanted)
        if "paths" in self.frames:
            height, stated = self.canvas.height, interest.max_nodes
            leaves = (
                most if self.radial or stated else max(height // 34, 2) if height else _BRANCHES
            )
            levels = (interest.max_levels or 99) if self.radial else self._levels("paths")
            chosen["paths"] = data.top_branches(forest, leaves, most, levels, self.wanted)
        if "sessions" in self.frames:
            room = int(np.sqrt(np.prod(self.frames["sessions"])) / 17 * most / self.most)
            count = min(most, _MOST_IN_GRAPH if interest.max_nodes else room)
            grown = forces.grow(
                self._busy(forest.graph(root, "sessions")), data.seeds(forest, root), count
            )
            chosen["sessions"] = pd.DataFrame({"page": sorted(grown[0])})
        return {view: chosen[view] for view in self.frames}

    def _busy(self, graph: Graph) -> Graph:
        return graph.only(graph.clicks >= self.options.min_clicks)

    def figure(self, view: View, root: int, rows: pd.DataFrame, radii: Floats) -> Figure:
        forest, names, frame, canvas = self.forest, self.names, self.frames[view], self.canvas
        pages = rows["page"].to_numpy()
        folded = rows["folded"].tolist() if "folded" in rows else [0] * len(rows)
        labels = [names.label(*pair) for pair in zip(pages.tolist(), folded, strict=True)]
        nodes = Nodes(rows, labels, radii[pages], forest.info.selected)
        if view == "sessions":
            whole, back = forest.graph(root, view), forest.basis(root, view).back
            graph, seeds = self._busy(whole), data.seeds(forest, root)
            returns = None if back is None else self._busy(forest.graphs[back])
            grown = forces.grow(graph, seeds, len(pages))
            return figures.by_forces(graph, returns, whole, seeds, grown, nodes, frame, canvas.seed)
        levels = captions.levels(names, int(rows["depth"].max()))
        if self.radial:
            figure = figures.in_rings(nodes, levels, frame)
        elif view == "paths":
            return self._funnel(rows, labels, levels)
        else:
            counts = [canvas.words.compact(clicks) if clicks else "" for clicks in rows["clicks"]]
            figure = figures.in_columns(nodes, counts, levels, frame[0], canvas.height)
        if view == "paths":
            return figure
        # Where only the order of views is known, a step to a missing page is no broken link.
        broken = forest.graphs[0].only(forest.site.links["broken"].to_numpy(bool) & names.linked)
        middle = np.divide(frame, 2) if self.radial else None
        links, hidden = figures.overlays(figure.nodes, forest.trees[root, view], broken, middle)
        return replace(figure, links=links, hidden_links=hidden)

    def _funnel(self, rows: pd.DataFrame, labels: list[str], levels: list[str]) -> Figure:
        forest, canvas, width = self.forest, self.canvas, self.frames["paths"][0]
        broken = set(np.flatnonzero(forest.site.pages["state"] == "broken").tolist())
        labels = [
            name + " (broken)" * (page in broken)
            for name, page in zip(labels, rows["page"], strict=True)
        ]
        counts = captions.branch_counts(self.names, rows)
        tallest = (canvas.height or 700) * (0.5 if len(rows) > 8 else 0.25)
        for _ in range(8):
            scale = Linear(canvas.domains.extents["sessions"], (0, tallest))
            figure = funnel.lay_out(
                rows, labels, counts, levels, scale, width, forest.info.backwards
            )
            if figure.height <= (canvas.height or figure.height):
                break
            tallest *= 0.75
        return replace(figure, height=max(np.ceil(figure.height), canvas.height or 0))
