"""A view's figures, from every root and for every screen, as the rows that its layers draw."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree import data
from wakeline.compilers.marks.tree.layout import bars, figures, forces, screens
from wakeline.compilers.marks.tree.layout.figures import Figure, Nodes
from wakeline.compilers.marks.tree.layout.selection import Selection, Size
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.scales import Linear
from wakeline.transforms.arrays import TEXT, Floats, Integers
from wakeline.transforms.web.forest import View
from wakeline.transforms.web.graph import NONE

OPEN_WIDTH = 34  # the margin for the buttons that open branches
_LINK_COLUMNS = ["kind", "source", "target", "clicks", "share", "x", "y", "x2", "y2"]
_OF_WHOLE_TREE = ["node", "level", "parent", "below", "beyond"]


@dataclass(frozen=True)
class ViewData:
    """In its rows, a page's number is its place in `pages`."""

    view: View
    names: Names
    pages: Integers
    figures: Mapping[tuple[int, int], Figure]
    """By the number of the root and of the screen."""
    size: Size
    as_bars: bool

    @property
    def is_split(self) -> bool:
        return any(screen for _, screen in self.figures)

    @property
    def current(self) -> str:
        """A condition on rows: they are of the root and the screen that the reader has open."""
        if not self.is_split:
            return "datum.root === landing"
        once = "!datum.screen || datum.depth"  # a page's CSV has the nodes of all screens
        return f"datum.root === landing && (for_csv ? {once} : datum.screen === {self.view}_screen)"

    @cached_property
    def first_screen(self) -> int:
        """The opening screen: the first that has the selected page."""
        selected = self.names.forest.info.selected
        return next(
            (
                screen
                for (root, screen), figure in self.figures.items()
                if root == 0 and (figure.nodes["page"] == selected).any()
            ),
            0,
        )

    @property
    def height(self) -> float:
        """The height of the tallest figure."""
        return max(figure.height for figure in self.figures.values()) or self.size[1]

    def whole(self, root: int) -> Figure:
        """All the screens from one root as one figure, in which each node stands once."""
        own = [figure for (number, _), figure in self.figures.items() if number == root]
        later = [figure.nodes[figure.nodes["depth"] > 0] for figure in own[1:]]
        nodes = pd.concat([own[0].nodes, *later], ignore_index=True)
        return replace(own[0], nodes=nodes.assign(depth=nodes["level"]))

    @cached_property
    def nodes(self) -> pd.DataFrame:
        rows = self._stacked([figure.nodes for figure in self.figures.values()])
        for column in {"page", "parent"} & set(rows):
            rows[column] = self._renumbered(rows[column])
        rows["below"] = [
            "|" + "".join(f"{page}|" for page in np.searchsorted(self.pages, below))
            for below in rows["below"]
        ]
        return rows if self.is_split else rows.drop(columns=["node", "beyond"], errors="ignore")

    @cached_property
    def levels(self) -> pd.DataFrame:
        return self._stacked([figure.levels for figure in self.figures.values()])

    @cached_property
    def links(self) -> pd.DataFrame:
        """The links that are not tree edges. A stub's `note` names the pages it stands for."""
        columns = [*_LINK_COLUMNS, "lost", "more"]
        rows = self._stacked([one.links.reindex(columns=columns) for one in self.figures.values()])
        ends = {end: self._renumbered(rows[end]) for end in ("source", "target")}
        notes = [self._stub_note(*pair) for pair in zip(rows["lost"], rows["more"], strict=True)]
        return rows.drop(columns=["lost", "more"]).assign(**ends, note=pd.array(notes, TEXT))

    def _stub_note(self, page: float, more: float) -> str:
        if pd.isna(page):
            return ""
        others = f" and {self.names.words.number(more)} more" if more else ""
        return self.names.of(int(page))[:200] + others

    def _stacked(self, frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
        rows = pd.concat(
            frame.assign(root=root, screen=screen)
            for (root, screen), frame in zip(self.figures, frames, strict=True)
        ).reset_index(drop=True)
        return rows if self.is_split else rows.drop(columns="screen")

    def _renumbered(self, numbers: pd.Series) -> Integers:
        known = numbers.to_numpy(int)
        return np.where(known == NONE, NONE, np.searchsorted(self.pages, known))


class ViewLayout:
    """Lays out one view at one width."""

    def __init__(self, view: View, selection: Selection, names: Names, radii: Floats) -> None:
        """`radii` are by a page's number in the site."""
        self.view, self.selection, self.names, self.radii = view, selection, names, radii
        self.forest, self.canvas = selection.forest, selection.canvas
        self.size = selection.sizes(self.canvas.width)[view]

    def lay_out(self, by_root: Sequence[pd.DataFrame], pages: Integers) -> ViewData:
        """`by_root` has the view's rows from each root."""
        view, selection, made = self.view, self.selection, {}
        levels = selection.levels(view, self.size[0])
        if selection.radial or self.size == selection.sizes(selection.width)[view]:
            levels = len(pages) + len(by_root[0])  # it was chosen to fit
        for number, (root, rows) in enumerate(zip(self.forest.info.roots, by_root, strict=False)):
            if view == "sessions":
                made[number, 0] = self._graph(root, rows)
                continue
            parts = screens.split(rows, levels)
            for screen, part in enumerate(parts):
                figure = self._tree(root, part, OPEN_WIDTH if part["beyond"].any() else 0)
                nodes = figure.nodes.assign(**part[_OF_WHOLE_TREE])
                made[number, screen] = replace(figure, nodes=nodes)
        as_bars = view == "paths" and not selection.radial
        return ViewData(view, self.names, pages, made, self.size, as_bars)

    def _nodes(self, rows: pd.DataFrame) -> Nodes:
        pages = rows["page"].to_numpy()
        folded = rows["folded"].tolist() if "folded" in rows else [0] * len(rows)
        labels = [self.names.label(*pair) for pair in zip(pages.tolist(), folded, strict=True)]
        return Nodes(rows, labels, self.radii[pages], self.forest.info.selected)

    def _graph(self, root: int, rows: pd.DataFrame) -> Figure:
        forest, busy = self.forest, self.selection.busy_links
        whole, back = forest.graph(root, "sessions"), forest.basis(root, "sessions").back
        graph, seeds = busy(whole), data.seeds(forest, root)
        returns = None if back is None else busy(forest.graphs[back])
        grown, nodes = forces.grow(graph, seeds, len(rows)), self._nodes(rows)
        seed = self.canvas.seed
        figure = figures.by_forces(graph, returns, whole, seeds, grown, nodes, self.size, seed)
        return replace(figure, nodes=figure.nodes.assign(level=figure.nodes["depth"]))

    def _tree(self, root: int, rows: pd.DataFrame, margin: float) -> Figure:
        forest, canvas, nodes = self.forest, self.canvas, self._nodes(rows)
        levels = captions.levels(self.names, rows["level"].max())[rows["level"].min() :]
        if self.selection.radial:
            figure = figures.in_rings(nodes, levels, self.size)
        elif self.view == "paths":
            figure = self._bars(nodes, levels, margin)
        else:
            counts = [canvas.words.compact(clicks) if clicks else "" for clicks in rows["clicks"]]
            figure = figures.in_columns(nodes, counts, levels, self.size[0] - margin, canvas.height)
        if self.view == "paths":
            return figure
        # Where only the order of views is known, a step to a missing page is no broken link.
        broken = forest.site.links["broken"].to_numpy(bool) & self.names.linked
        middle = np.divide(self.size, 2) if self.selection.radial else None
        tree = forest.trees[root, self.view]
        links, hidden = figures.overlays(figure.nodes, tree, forest.graphs[0].only(broken), middle)
        return replace(figure, links=links, hidden_links=hidden)

    def _bars(self, nodes: Nodes, levels: Sequence[str], margin: float) -> Figure:
        forest, canvas, rows = self.forest, self.canvas, nodes.rows
        broken = set(np.flatnonzero(forest.site.pages["state"] == "broken").tolist())
        labels = [
            f"{name} (broken)" if page in broken else name
            for name, page in zip(nodes.names, rows["page"], strict=True)
        ]
        counts = captions.branch_counts(self.names, rows)
        if canvas.narrow and not levels[0]:  # the heading says what the root is
            labels[0] = counts[0] = ""
        # An opened branch is drawn larger, on a scale of its own.
        opened = rows["level"].iloc[0] > 0
        domain = (0, rows["sessions"].iloc[0]) if opened else canvas.domains.extents["sessions"]
        tallest = (canvas.height or 560) * (0.5 if len(rows) > 8 and not opened else 0.3)
        for _ in range(8):
            scale, mirrored = Linear(domain, (0, tallest)), forest.info.backwards
            figure = bars.lay_out(
                rows, labels, counts, levels, scale, self.size[0], margin, mirrored
            )
            if figure.height <= (canvas.height or figure.height):
                break
            tallest *= 0.75
        outcome = rows["page"].isin(forest.outcomes) & (not forest.info.backwards)
        return replace(
            figure,
            nodes=figure.nodes.assign(outcome=outcome.astype(int)),
            height=max(np.ceil(figure.height), canvas.height or 0),
        )
