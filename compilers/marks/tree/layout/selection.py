"""Which pages each view has, and whether the trees are radial.

The choice is made for a wide page, so that every narrower layout holds the same pages.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.marks.tree import data
from wakeline.compilers.marks.tree.layout import columns, forces
from wakeline.compilers.marks.tree.layout.labels import short_name
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.transforms.web.forest import Forest, View
from wakeline.transforms.web.graph import Graph
from wakeline.transforms.web.settings import MAX_DRAWN

Size = tuple[float, float]

_MIN_RADIAL_WIDTH, _MIN_COLUMNS_WIDTH = 400, 560  # of a view beside another
_GUTTER = 16
_BARS_COLUMN, _TIGHT_COLUMN = 134, 100  # of the paths taken: usually, and to reach an outcome
_LONG_NAME = 18  # characters on average, beyond which slanted labels get cut
_MAX_IN_GRAPH = 400  # the force layout takes the square of this
_ROWS, _LEAVES = 46, 28  # pages in columns, and leaves of the paths taken


class Selection:
    def __init__(
        self, forest: Forest, options: TreeOptions, canvas: Canvas, wanted: Sequence[int]
    ) -> None:
        """The `wanted` pages are chosen before all others."""
        self.forest, self.options, self.canvas, self.wanted = forest, options, canvas, wanted
        self.views = forest.info.views
        self.route = data.route_to_outcomes(forest)
        limits = options.subgraph
        asked = 300 if limits.share else 0
        if limits.top:
            asked = min(2 * limits.top, MAX_DRAWN)
        self.radial, self.width = True, canvas.full_width or canvas.width
        side = min(min(size) for size in self.sizes(self.width).values())
        self.max_pages = limits.max_nodes or max(round(12 + side * side / 6000), asked)
        self.radial = options.layout == "radial" or (options.layout == "auto" and self._is_deep())
        if self.in_columns:
            self.width = max(self.width, Breakpoint.LAPTOP)
            stacked = len(self.views) * _MIN_COLUMNS_WIDTH > self.width
            usual_rows = _ROWS - 14 if stacked else _ROWS
            rows = canvas.height // 19 if canvas.height else usual_rows
            usual = 3 * rows if "paths" in self.views else rows
            self.max_pages = limits.max_nodes or max(usual, asked, 2)

    @property
    def in_columns(self) -> bool:
        return not self.radial and self.views != ["sessions"]

    def cells(self, page: Layout) -> dict[View, Layout]:
        """A place for each view, with as many in a row as have room."""
        min_width = _MIN_COLUMNS_WIDTH if self.in_columns else _MIN_RADIAL_WIDTH
        return dict(zip(self.views, page.grid(len(self.views), min_width, _GUTTER), strict=True))

    def sizes(self, width: float) -> dict[View, Size]:
        """The size of each view on a page this wide. A tree in columns may be of any height."""
        cells = self.cells(Layout(self.canvas, width=width))
        across = sum(cell.width == cells[self.views[0]].width for cell in cells.values())
        sizes: dict[View, Size] = {}
        for index, (view, cell) in enumerate(cells.items()):
            height = min(cell.width, 560 if index >= across else 860)
            if view == "sessions" and cell.width == width:
                height = min(height, 0.6 * width + 180, 760)
            sizes[view] = (cell.width, self.canvas.height or round(height))
        return sizes

    def levels(self, view: View, width: float) -> int:
        """How many levels below its top a tree in columns has room for."""
        if view != "paths":
            return max(int(width // columns.MIN_WIDTH) - 1, 2)
        depth = self.forest.branches["depth"].iloc[self.route].to_numpy().max(initial=0)
        tight = int(width // _TIGHT_COLUMN) - 1
        usual = (
            tight if Breakpoint.of(width) == Breakpoint.PHONE else int(width // _BARS_COLUMN) - 1
        )
        return max(usual, depth if depth <= tight else 0, 2)

    def choose(self, root: int, most: int, rows: int | None = None) -> dict[View, pd.DataFrame]:
        """The rows of each view. In columns, `rows` keeps other roots as short as the first."""
        sizes = self.sizes(self.width)
        chosen = self._page_trees(root, most, rows or most, sizes)
        if "paths" in sizes:
            chosen["paths"] = self._paths(most, sizes["paths"][0])
        if "sessions" in sizes:
            room = int(np.sqrt(np.prod(sizes["sessions"])) / 17 * most / self.max_pages)
            count = min(most, _MAX_IN_GRAPH if self.options.subgraph.max_nodes else room)
            graph = self.busy_links(self.forest.graph(root, "sessions"))
            pages, _ = forces.grow(graph, data.seeds(self.forest, root), count)
            chosen["sessions"] = pd.DataFrame({"page": sorted(pages)})
        return {view: chosen[view] for view in self.views}

    def busy_links(self, graph: Graph) -> Graph:
        return graph.only(graph.clicks >= self.options.min_clicks)

    def _page_trees(
        self, root: int, most: int, rows: int, sizes: dict[View, Size]
    ) -> dict[View, pd.DataFrame]:
        limits = self.options.subgraph
        trees = [view for view in self.views if view in ("structure", "usage")]
        if trees and not self.radial:
            levels = limits.max_levels or min(self.levels(view, sizes[view][0]) for view in trees)
            stated = limits.max_nodes or limits.top or limits.share
            most = min(most, rows, most if stated else _ROWS)
            limits = limits.model_copy(update={"max_levels": levels})
        return data.top_pages(self.forest, limits, root, most, self.wanted)

    def _paths(self, most: int, width: float) -> pd.DataFrame:
        limits, height = self.options.subgraph, self.canvas.height
        long_table = self.forest.outcomes and not self.forest.site.has_addresses
        leaves = max(height // 34, 2) if height else _LEAVES - (8 if long_table else 0)
        leaves = most if self.radial or limits.max_nodes else leaves
        levels = limits.max_levels or (99 if self.radial else self.levels("paths", width))
        depth = self.forest.branches["depth"]
        route = [node for node in self.route if depth[node] <= levels]
        return data.top_branches(self.forest, leaves, most, levels, self.wanted, route)

    def _is_deep(self) -> bool:
        """Whether a tree is too deep for columns, or fills its rings and has short names."""
        forest, names = self.forest, self.forest.names
        if "paths" in self.views or forest.from_outside:
            return False
        limits = self.options.subgraph
        trees = data.top_pages(forest, limits, forest.root, self.max_pages, self.wanted)
        fitting = max(self.width, Breakpoint.LAPTOP) // columns.MIN_WIDTH
        for rows in trees.values():
            shares, pages = np.bincount(rows["depth"]) / len(rows), rows["page"].to_numpy()
            if shares[:fitting].sum() < 0.8:
                return True
            pairs = zip(pages, pages[rows["up"]], strict=True)
            short = np.mean([len(short_name(names[a], names[b])) for a, b in pairs]) <= _LONG_NAME
            if short and len(rows) > 30 and shares[:4].sum() < 0.9 and shares.max() < 0.6:
                return True
        return False
