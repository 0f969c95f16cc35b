"""The tree chart's views, legends and sliders, arranged on the page and wired together."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.marks.tree.layout.figures import BROKEN, CROSS, FORWARD, STUB, Figure
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.marks.tree.views import heads, sliders
from wakeline.compilers.marks.tree.views.encodings import Encodings, bin_edges, bins_of
from wakeline.compilers.marks.tree.views.funnel import funnel_layers
from wakeline.compilers.marks.tree.views.legends import BARS, NODES, UNTAKEN, legends
from wakeline.compilers.marks.tree.views.nodes import NodeView
from wakeline.compilers.marks.tree.views.plan import GUTTER, Plan
from wakeline.compilers.scene.behaviours import choice, events, highlight, search, toggle
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Panel, Picking, Pins, Rows, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.masking import told_apart
from wakeline.compilers.text.metrics import shorten
from wakeline.compilers.text.wording import capital
from wakeline.transforms.arrays import TEXT, Integers
from wakeline.transforms.web.forest import Forest, View
from wakeline.transforms.web.graph import NONE

MOST_SEARCHED = 1000
_LINK_COLUMNS = [
    "kind",
    "source",
    "target",
    "clicks",
    "share",
    "x",
    "y",
    "x2",
    "y2",
    "lost",
    "more",
]
_DIGITS = dict.fromkeys(("x", "y", "x2", "y2", "dx", "dy", "angle", "after"), 1) | {"share": 3}

Figures = Mapping[View, Sequence[Figure]]
"""For each view, a figure from each root."""


class Picture:
    def __init__(self, forest: Forest, options: TreeOptions, canvas: Canvas) -> None:
        self.forest, self.options, self.canvas = forest, options, canvas
        self.names = Names(forest, canvas.words, options.mask)
        subjects = [note.on for note in canvas.annotations] + [f.subject for f in canvas.headlines]
        noted = np.flatnonzero(forest.site.pages["page"].isin(subjects)).tolist()
        selected = [] if forest.info.selected is None else [forest.info.selected]
        self.plan = Plan(self.names, options, canvas, selected + noted)
        self.most = self.plan.most
        self._made: dict[tuple[int, int, int], tuple[Integers, Encodings, Figures]] = {}

    def _figures(self, most: int, count: int, menus: int) -> tuple[Integers, Encodings, Figures]:
        """Sizes are needed to lay pages out, so the pages are chosen first."""
        plan, roots = self.plan, self.forest.info.roots[:count]
        chosen = [plan.choose(roots[0], most)]
        rows = max(20, *(len(rows) for rows in chosen[0].values()))
        chosen += [plan.choose(root, most, rows) for root in roots[1:]]
        pages = np.unique(np.concatenate([rows["page"] for one in chosen for rows in one.values()]))
        codes = Encodings(self.names, self.options, pages, plan.largest, self.canvas, bool(menus))
        radii = np.zeros(len(self.forest.names))
        radii[pages] = codes.radii(codes.size)
        figures = {
            view: [
                plan.figure(view, root, one[view], radii)
                for root, one in zip(roots, chosen, strict=True)
            ]
            for view in plan.frames
        }
        return pages, codes, figures

    def scene(self, searched: int, roots: int, menus: int, most: int) -> Scene:
        """With up to `most` pages in each view, from the first `roots`. The search knows `searched`
        pages. Without `menus`, the reader has only the metrics that the chart opens with."""
        if (key := (most, roots, menus)) not in self._made:
            self._made[key] = self._figures(*key)
        pages, codes, figures = self._made[key]
        canvas, names, plan = self.canvas, self.names, self.plan
        nodes = {view: _node_rows(made, pages) for view, made in figures.items()}
        lined = [view for view in figures if view != "paths" or plan.radial]
        links = {view: self._link_rows(figures[view], pages) for view in lined}
        kinds = {int(kind) for rows in links.values() for kind in rows["kind"]}
        kinds |= {NODES if view in lined else BARS for view in figures}
        if any(
            (rows["sessions"][rows["depth"] > 0] == 0).any()
            for v, rows in nodes.items()
            if v != "sessions"
        ):
            kinds.add(UNTAKEN)
        used, edges, peaks = self._clicks({view: nodes[view] for view in lined}, links, roots)

        opening = np.concatenate([rows["page"][rows["root"] == 0] for rows in nodes.values()])
        panels = legends(codes, peaks, kinds, self.options, canvas, plan.widest, opening)
        lines = {
            v: heads.head_lines(names, v, made, plan.frames[v][0]) for v, made in figures.items()
        }
        boxes = self._boxes(figures, lines, max(panel.box.bottom for panel in panels) + 10)
        bottom = max(box.bottom for _, box in boxes.values()) + 8
        filters = sliders.filters(canvas.width, bottom, len(codes.numeric))
        page_passes = " && ".join(
            slider.passes(f"page_bins[{slider.follows}][datum.page]") for slider in filters[1:]
        )
        lead = next(iter(figures))
        data: list[Data] = [heads.searchable(names, figures[lead], searched)]
        views: list[NodeView] = []
        for view, (above, box) in boxes.items():
            rows = Rows(nodes[view], f"{view}_nodes", _DIGITS)
            levels = Rows(_stacked([figure.levels for figure in figures[view]]), digits=1)
            known = searched if view == lead else None
            head, derived = heads.head(names, view, above, lines[view], rows, canvas.theme, known)
            data += derived.values()
            if view in lined:
                others = Rows(links[view], f"{view}_others", _DIGITS)
                style = (plan.radial, canvas.theme, canvas.words, plan.widest, codes.tips())
                passes = (page_passes, filters[0].passes("datum.bin"))
                views.append(NodeView(view, box, rows, others, levels, *style, *passes))
                layers, zoom = views[-1].layers(), views[-1].zoom
            else:
                layers, zoom = funnel_layers(rows, levels, box, names, canvas), None
            is_last = view == [v for v in figures if v != "sessions" or len(figures) == 1][-1]
            pins = self._pins(figures[view][0], box, zoom) if is_last else Pins()
            panels += [head, Panel(box, layers, clip=True, pins=pins)]
        signals = [
            *self._controls(roots, codes, kinds),
            *self._selection(list(figures), views, pages),
        ]
        if lined:
            panels += sliders.panels(filters, codes, used, [nodes[v] for v in lined], canvas.theme)
            things = [capital(names.links), capital(canvas.words.many("page"))]
            signals += [
                Signal("most_clicks", [peak or 1 for peak in peaks]),
                Signal("link_edges", [canvas.words.compact(edge) for edge in edges]),
                Signal(
                    "filtered", [*things, canvas.words.many("click") if names.linked else "use"]
                ),
                *filters[0].signals(len(edges) - 1),
                *filters[1].signals(len(codes.metrics[codes.size].edges) - 1),
                *filters[2].signals(len(codes.metrics[codes.colour].edges) - 1),
                *(signal for view in views for signal in view.zoom_signals()),
            ]
        first = {view: made[0] for view, made in figures.items()}
        fewer = max(len(figure.nodes) for figure in first.values()) if most < self.most else None
        chosen = "picked >= 0 ? picked : null"
        return Scene(
            captions.title(names),
            captions.summary(names, first, plan.radial),
            panels,
            signals,
            data,
            captions.notes(names, self.options, first, plan.radial),
            captions.omitted(names, roots, bool(menus), fewer),
            captions.hint(names, bool(lined)),
            captions.guide(names, self.options, first),
            picking=[Picking("page", "page_names", chosen, lambda index: f"page_names[{index}]")],
        )

    def _clicks(
        self, nodes: Mapping[View, pd.DataFrame], links: Mapping[View, pd.DataFrame], roots: int
    ) -> tuple[pd.DataFrame, list[float], list[float]]:
        """Puts each line in a `bin`. Returns the lines that are always drawn, the bins' edges, and
        the most clicks from each root."""
        if not nodes:
            return pd.DataFrame(), [], []
        used = pd.concat(
            links[view][links[view]["kind"] == FORWARD]
            if view == "sessions"
            else rows[rows["depth"] > 0]
            for view, rows in nodes.items()
        )[["root", "clicks"]].astype(float)
        every = pd.concat(
            [used, *(rows[["root", "clicks"]].astype(float) for rows in links.values())]
        )
        edges = bin_edges(every["clicks"].to_numpy())
        peaks = every.groupby("root")["clicks"].max().reindex(range(roots)).fillna(0).tolist()
        peaks[0] = max(peaks[0], self.canvas.domains.extents["clicks"][1])
        for rows in (used, *links.values(), *(nodes[v] for v in nodes if v != "sessions")):
            rows["bin"] = bins_of(rows["clicks"].to_numpy(float), edges)
        return used, edges, peaks

    def _boxes(
        self, figures: Figures, lines: Mapping[View, pd.DataFrame], y: float
    ) -> dict[View, tuple[Box, Box]]:
        """Each view's head and body."""
        boxes = {}
        for row in self.plan.rows:
            head = max(heads.head_height(lines[view]) for view in row)
            for index, view in enumerate(row):
                width, height = self.plan.frames[view]
                height = max(figure.height for figure in figures[view]) or height
                x = index * (width + GUTTER)
                boxes[view] = Box(x, y, width, head), Box(x, y + head, width, height)
            y = max(boxes[view][1].bottom for view in row) + GUTTER
        return boxes

    def _pins(self, figure: Figure, box: Box, zoom: Zoom | None) -> Pins:
        rows = figure.nodes[figure.nodes["page"] < self.forest.size]
        rows = (
            rows.sort_values("sessions", ascending=False, kind="stable")
            if "sessions" in rows
            else rows
        )
        spots: dict[str, Spot] = {}
        for row in rows.to_dict("records"):
            if "r" in row:
                spot = Spot(row["x"], row["y"], row["r"])
            else:
                spot = Spot(row["x"], (row["y"] + row["y2"]) / 2)
            for name in (self.forest.names[row["page"]], self.names.of(row["page"])):
                spots.setdefault(name, spot)

        def locate(name: str | None, _: date | None) -> Spot | None:
            return spots.get(name) if name is not None else None

        obstacles = list(figure.boxes)
        if "r" in figure.nodes:
            obstacles += [
                (x - r, y - r, x + r, y + r) for x, y, r in figure.nodes[["x", "y", "r"]].to_numpy()
            ]
        else:
            obstacles += [(0, 0, box.width, 20)]
            obstacles += [
                (min(x, x2), y, max(x, x2), y2)
                for x, y, x2, y2 in figure.nodes[["x", "y", "x2", "y2"]].to_numpy()
            ]
        return pinned(
            self.canvas, locate, box, zoom=zoom, obstacles=obstacles, when="landing === 0"
        )

    def _link_rows(self, figures: Sequence[Figure], pages: Integers) -> pd.DataFrame:
        rows = _stacked([figure.links.reindex(columns=_LINK_COLUMNS) for figure in figures])
        ends = {end: _renumbered(rows[end], pages) for end in ("source", "target")}
        notes = [
            ""
            if pd.isna(page)
            else self.names.of(int(page))[:200]
            + f" and {self.canvas.words.number(more)} more" * bool(more)
            for page, more in zip(rows["lost"], rows["more"], strict=True)
        ]
        return rows.drop(columns=["lost", "more"]).assign(**ends, note=pd.array(notes, TEXT))

    def _controls(self, count: int, codes: Encodings, kinds: set[int]) -> list[Signal]:
        options, names = self.options, self.names
        roots = [shorten(names.of(root), 300, 12) for root in self.forest.info.roots[:count]]
        other = "Cross links" if names.linked else f"Other {names.links}"
        offered = (
            (choice("landing", "Root", roots), count > 1),
            (toggle("cross_links", other, options.cross_links), CROSS in kinds),
            (toggle("broken_links", "Broken links", options.broken_links), kinds & {BROKEN, STUB}),
        )
        landing, cross, broken = (s if useful else replace(s, bind=None) for s, useful in offered)
        find = search("find", f"Find {self.canvas.words.a('page')}")
        return [landing, *codes.signals(NODES in kinds), cross, broken, find]

    def _selection(
        self, views: list[View], zooming: list[NodeView], pages: Integers
    ) -> list[Signal]:
        """`page` is the name of the clicked page. `focus` is the number of the one to stress."""
        targets = [f"{view}_targets" for view in views]
        edges = [f"{view}_edges" for view in views if view != "sessions"]
        edges += [f"{one.view}_untaken" for one in zooming if one.view != "sessions"]
        dragged = " || ".join(one.zoom.dragged for one in zooming) or "false"
        name = "page_names[datum.page]"
        clicks = [
            on(events("click", targets), f"{dragged} ? page : page === {name} ? null : {name}"),
            on(events("click", [f"{view}_back" for view in views]), f"{dragged} ? page : null"),
        ]
        named = dict(
            zip(pages.tolist(), told_apart(map(self.names.of, pages.tolist())), strict=True)
        )
        return [
            Signal("page", named.get(self.forest.info.selected), on=clicks),
            highlight("hovered", targets + edges, "page"),
            Signal("picked", update="indexof(page_names, page)"),
            Signal("focus", update="isValid(hovered) ? hovered : picked"),
        ]


def _stacked(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([f.assign(root=root) for root, f in enumerate(frames)], ignore_index=True)


def _renumbered(numbers: pd.Series, pages: Integers) -> Integers:
    """From numbers in the site to places among the pages that are drawn."""
    known = numbers.to_numpy(int)
    return np.where(known == NONE, NONE, np.searchsorted(pages, known))


def _node_rows(figures: Sequence[Figure], pages: Integers) -> pd.DataFrame:
    rows = _stacked([figure.nodes for figure in figures])
    for column in {"page", "parent"} & set(rows):
        rows[column] = _renumbered(rows[column], pages)
    rows["below"] = [
        "|" + "".join(f"{page}|" for page in np.searchsorted(pages, below))
        for below in rows["below"]
    ]
    return rows
