"""The tree chart's views, legends and sliders, arranged on the page and wired together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.tree import captions, sliders
from wakeline.compilers.marks.tree.encodings import Encodings, bin_edges, bins_of
from wakeline.compilers.marks.tree.figures import BROKEN, CROSS, FORWARD, STUB, Figure, Sheet
from wakeline.compilers.marks.tree.legends import legends
from wakeline.compilers.marks.tree.options import MOST_DRAWN, View
from wakeline.compilers.marks.tree.sliders import Slider
from wakeline.compilers.marks.tree.survey import Survey
from wakeline.compilers.marks.tree.views import CURRENT, ON_PATH, Drawing
from wakeline.compilers.scene.behaviours import choice, events, highlight, search, toggle
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Derived, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.steps import compute, keep, sort
from wakeline.compilers.text.metrics import shorten
from wakeline.transforms.arrays import Integers
from wakeline.transforms.web.graph import NONE

_HEAD = 40  # a view's heading and status line
_GUTTER = 16
_NARROWEST = 400  # of a view beside another
_MOST_IN_GRAPH = 400  # the force layout takes the square of this
_LINK_COLUMNS = ["kind", "source", "target", "clicks", "share", "x", "y", "x2", "y2", "note"]


class Picture:
    def __init__(self, survey: Survey, canvas: Canvas) -> None:
        self.survey, self.canvas, self.theme = survey, canvas, canvas.theme
        self.boxes = self._arrange()
        side = min(min(box.width, box.height) for box in self.boxes.values())
        self.largest = float(np.clip(side / 55, 9, 14))
        self.widest = float(np.clip(side / 85, 6, 10))
        interest = survey.options.subgraph
        room = round(12 + side * side / 6000)
        asked = min(2 * interest.top, MOST_DRAWN) if interest.top else 300 * bool(interest.share)
        self.most = interest.max_nodes or max(room, asked)

    def _arrange(self) -> dict[View, Box]:
        """As many views in a row as have room. Boxes start at 0, above the legends' height."""
        views, width = self.survey.views, self.canvas.width
        across = max(1, (width + _GUTTER) // (_NARROWEST + _GUTTER))
        boxes, y = {}, 0.0
        for start in range(0, len(views), across):
            row = views[start : start + across]
            each = (width - _GUTTER * (len(row) - 1)) / len(row)
            usual = min(each, 0.6 * each + 180, 760) if row == ["sessions"] else min(each, 860)
            height = self.canvas.height or round(min(usual, 560) if start and across > 1 else usual)
            for index, view in enumerate(row):
                boxes[view] = Box(round(index * (each + _GUTTER)), y + _HEAD, int(each), height)
            y += _HEAD + height + _GUTTER
        return boxes

    def scene(self, most: int, root_count: int, menus: bool = True) -> Scene:
        """With up to `most` pages in each view, from the first `root_count` roots. Without
        `menus`, the reader has only the metrics that the chart opens with."""
        survey, options = self.survey, self.survey.options
        roots = survey.roots[:root_count]
        # Sizes are needed to lay pages out, so the pages are chosen first.
        chosen = [self._choose(root, most) for root in roots]
        pages = np.unique(np.concatenate([p for by_view in chosen for p in by_view.values()]))
        opening = np.searchsorted(pages, np.unique(np.concatenate([*chosen[0].values()])))
        codes = Encodings(
            survey.site, options, pages, opening.tolist(), self.largest, self.theme, menus
        )
        radii = np.zeros(len(survey.site.pages))
        radii[pages] = codes.radii(codes.size)
        figures = {
            view: [
                self._figure(
                    view,
                    Sheet(survey.site, box, radii, survey.scores, survey.highlight),
                    root,
                    found[view],
                )
                for root, found in zip(roots, chosen, strict=True)
            ]
            for view, box in self.boxes.items()
        }
        nodes = {view: _node_rows(made, pages) for view, made in figures.items()}
        links = {view: _link_rows(made, pages) for view, made in figures.items()}
        used = pd.concat(
            links[view].query(f"kind == {FORWARD}")
            if view == "sessions"
            else rows.query("depth > 0")
            for view, rows in nodes.items()
        )[["root", "clicks"]].astype(float)
        every = pd.concat(
            [used, *(rows[["root", "clicks"]].astype(float) for rows in links.values())]
        )
        edges = bin_edges(every["clicks"].to_numpy())
        peaks = every.groupby("root")["clicks"].max().reindex(range(len(roots))).fillna(0).tolist()
        for rows in (used, *links.values(), *(nodes[v] for v in nodes if v != "sessions")):
            rows["bin"] = bins_of(rows["clicks"].to_numpy(float), edges)

        kinds = {int(kind) for rows in links.values() for kind in rows["kind"]}
        panels = legends(codes, peaks, kinds, options, self.canvas, self.widest)
        top = max(panel.box.bottom for panel in panels) + 12
        bottom = top + max(box.bottom for box in self.boxes.values()) + 8
        filters = self._sliders(len(codes.numeric), bottom)
        page_passes = " && ".join(
            slider.passes(f"page_bins[{slider.follows}][datum.page]") for slider in filters[1:]
        )
        drawings = [
            Drawing(
                view,
                replace(box, y=box.y + top),
                Rows(
                    nodes[view],
                    f"{view}_nodes",
                    {"x": 1, "y": 1, "dx": 1, "dy": 1, "angle": 1, "share": 3},
                ),
                Rows(links[view], f"{view}_others", {"x": 1, "y": 1, "x2": 1, "y2": 1, "share": 3}),
                Rows(_stacked([figure.rings for figure in figures[view]]), digits=1),
                self.theme,
                self.widest,
                codes.tips(),
                page_passes,
                filters[0].passes("datum.bin"),
            )
            for view, box in self.boxes.items()
        ]
        trails = []
        for drawing in drawings:
            head, trail = self._head(drawing)
            panels += [head, Panel(drawing.box, drawing.layers(), clip=True)]
            trails.append(trail)
        panels += self._histograms(filters, codes, used, nodes)
        signals = [
            *self._controls(roots, codes, kinds),
            *self._selection(drawings, pages),
            Signal("most_clicks", [peak or 1 for peak in peaks]),
            Signal("link_edges", [compact(edge) for edge in edges]),
            *(
                Signal(f"{view}_captions", captions.views(survey, view, roots, made))
                for view, made in figures.items()
            ),
            *filters[0].signals(len(edges) - 1),
            *filters[1].signals(len(codes.metrics[codes.size].edges) - 1),
            *filters[2].signals(len(codes.metrics[codes.colour].edges) - 1),
            *(signal for drawing in drawings for signal in drawing.zoom_signals()),
        ]
        first = {view: made[0] for view, made in figures.items()}
        return Scene(
            captions.title(survey),
            captions.summary(survey, first),
            panels,
            signals,
            trails,
            captions.notes(survey, first),
            captions.omitted(survey, first, most < self.most, len(roots), menus),
            captions.HINT,
        )

    def _choose(self, root: int, most: int) -> dict[View, Integers]:
        survey = self.survey
        chosen: dict[View, Integers] = {}
        for view, box in self.boxes.items():
            if view == "sessions":
                room = int(np.sqrt(box.width * box.height) / 17 * most / self.most)
                stated = survey.options.subgraph.max_nodes
                chosen[view] = survey.busiest(root, min(most, _MOST_IN_GRAPH if stated else room))
            else:
                chosen[view] = np.flatnonzero(
                    survey.drawn(root, most) & survey.tree(root, view).reached
                )
        return chosen

    def _figure(self, view: View, sheet: Sheet, root: int, pages: Integers) -> Figure:
        survey = self.survey
        if view != "sessions":
            return sheet.tree(survey.tree(root, view), pages)
        traffic, least = survey.traffic(root, view), survey.options.min_clicks
        return sheet.sessions(
            traffic, survey.through or [root], len(pages), least, self.canvas.seed
        )

    def _head(self, drawing: Drawing) -> tuple[Panel, Derived]:
        """A view's title, and under it its figures or the highlighted page's path."""
        view, box, theme = drawing.view, drawing.box, self.theme
        lit = "datum.page === focus" if view == "sessions" else ON_PATH
        name, folder = "page_names[datum.page]", "page_names[datum.parent] + '/'"
        rest = f"indexof({name}, {folder}) ? {name} : slice({name}, length({folder}))"
        step = f"{name} === '/' ? 'home' : {rest}"
        trail = Derived(
            f"{view}_trail",
            drawing.nodes,
            [keep(f"{CURRENT} && {lit}"), sort("depth"), *compute(step=step)],
        )
        steps, resting = f"length(data('{trail.name}'))", f"{view}_captions[landing][1]"
        route = (
            "'Links to and from ' + page_names[focus]"
            if view == "sessions"
            else f"({steps} - 1) + ({steps} === 2 ? ' click: ' : ' clicks: ') + "
            f"join(pluck(data('{trail.name}'), 'step'), ' › ')"
        )
        absent = "'Not in this view: ' + page_names[focus]"
        status = text(
            None,
            name=f"{view}_status",
            x=0,
            y=25,
            text=Expr(
                f"focus < 0 ? {resting} : {steps} ? {route} : {absent}",
                Expr(resting),
            ),
            fill=Expr(
                f"focus >= 0 && {steps} ? '{theme.accent_text}' : '{theme.muted}'", theme.muted
            ),
            limit=box.width,
        )
        title = heading(Expr(f"{view}_captions[landing][0]"), box.width - 4, theme)
        return Panel(Box(box.x, box.y - _HEAD, box.width, _HEAD), [title, status]), trail

    def _controls(self, roots: list[int], codes: Encodings, kinds: set[int]) -> list[Signal]:
        options, names = self.survey.options, self.survey.site.names
        landing = choice("landing", "Root", [shorten(names[root], 300, 12) for root in roots])
        cross = toggle("cross_links", "Cross links", options.cross_links)
        broken = toggle("broken_links", "Broken links", options.broken_links)
        offered = (
            (landing, len(roots) > 1),
            (cross, CROSS in kinds),
            (broken, kinds & {BROKEN, STUB}),
        )
        landing, cross, broken = (s if useful else replace(s, bind=None) for s, useful in offered)
        return [landing, *codes.signals(), cross, broken, search("find", "Find a page")]

    def _selection(self, drawings: list[Drawing], pages: Integers) -> list[Signal]:
        """`page` is the name of the clicked page. `focus` is the number of the one to stress."""
        survey = self.survey
        targets = [f"{drawing.view}_targets" for drawing in drawings]
        edges = [f"{drawing.view}_edges" for drawing in drawings if drawing.view != "sessions"]
        dragged = " || ".join(drawing.zoom.dragged for drawing in drawings)
        name = "page_names[datum.page]"
        clicks = [
            on(events("click", targets), f"{dragged} ? page : page === {name} ? null : {name}"),
            on(events("click", [f"{d.view}_back" for d in drawings]), f"{dragged} ? page : null"),
        ]
        shown = survey.highlight is not None and survey.highlight in pages
        start = survey.site.names[survey.highlight or 0] if shown else None
        return [
            Signal("page", start, on=clicks),
            highlight("hovered", targets + edges, "page"),
            Signal("picked", update="indexof(page_names, page)"),
            Signal("focus", update="isValid(hovered) ? hovered : picked"),
        ]

    def _sliders(self, numeric: int, y: float) -> list[Slider]:
        width = min((self.canvas.width - 48) / 3, 280)
        boxes = [Box(round(n * (width + 24)), y, int(width), sliders.HEIGHT) for n in range(3)]
        links = Slider("link_range", boxes[0], "Links", "'clicks'", "link_edges")
        shown = {"size": None, "colour": f"colour_by < {numeric}"}
        return [
            links,
            *(
                Slider(
                    f"{key}_range",
                    box,
                    "Pages",
                    f"metric_titles[{key}_by]",
                    f"metric_edges[{key}_by]",
                    f"{key}_by",
                    when,
                )
                for (key, when), box in zip(shown.items(), boxes[1:], strict=True)
            ),
        ]

    def _histograms(
        self,
        filters: list[Slider],
        codes: Encodings,
        used: pd.DataFrame,
        nodes: dict[View, pd.DataFrame],
    ) -> list[Panel]:
        shown = pd.concat(rows[["root", "page"]] for rows in nodes.values()).drop_duplicates()
        binned = pd.concat(
            shown[["root"]].assign(metric=index, bin=metric.bins[shown["page"]])
            for index, metric in enumerate(codes.numeric)
        )
        pages = sliders.histogram(binned, "page_counts")
        links = sliders.histogram(used[["root", "bin"]], "link_counts")
        return [
            filters[0].panel(links, CURRENT, self.theme),
            *(
                slider.panel(pages, f"{CURRENT} && datum.metric === {slider.follows}", self.theme)
                for slider in filters[1:]
            ),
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


def _link_rows(figures: Sequence[Figure], pages: Integers) -> pd.DataFrame:
    rows = _stacked([figure.links.reindex(columns=_LINK_COLUMNS) for figure in figures])
    ends = {end: _renumbered(rows[end], pages) for end in ("source", "target")}
    return rows.assign(**ends, note=rows["note"].astype("str").fillna(""))
