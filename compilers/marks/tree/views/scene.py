"""The tree's views, arranged on the page and wired together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import changing_legend
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.marks.tree import data as reading
from wakeline.compilers.marks.tree.layout.selection import Selection
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.marks.tree.views import branches, controls, summary
from wakeline.compilers.marks.tree.views.bars import bar_layers
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.filters import Filters
from wakeline.compilers.marks.tree.views.header import Header
from wakeline.compilers.marks.tree.views.legend import legend_slots
from wakeline.compilers.marks.tree.views.nodes import NodeView
from wakeline.compilers.marks.tree.views.view_data import ViewData, ViewLayout
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Panel, Pins, Rows, Scene
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.web.forest import Forest

MAX_SEARCHED = 1000
_DIGITS = dict.fromkeys(("x", "y", "x2", "y2", "dx", "dy", "angle", "after"), 1) | {"share": 3}


class _Wiring(NamedTuple):
    """What a view needs besides its panels."""

    signals: list[Signal]
    data: list[Data]


class TreeScene:
    def __init__(self, forest: Forest, options: TreeOptions, canvas: Canvas) -> None:
        self.forest, self.options, self.canvas = forest, options, canvas
        self.names = Names(forest, canvas.words, options.mask)
        self.listed = summary.listed(forest)
        noted = self._pages([note.on for note in canvas.annotations])
        found = self._pages([finding.subject for finding in canvas.headlines])
        self.in_tree = [page for page in found if reading.has_main_branch(forest, page)]
        """The pages of the findings that a tree can point at."""
        selected = [] if forest.info.selected is None else [forest.info.selected]
        self.selection = Selection(forest, options, canvas, [*selected, *noted, *self.in_tree])
        self._laid_out = cache(self._lay_out)

    def scene(self, searched: int, roots: int, menus: int, most: int) -> Scene:
        """With up to `most` pages in each view, from the first `roots`. The search knows `searched`
        pages. Without `menus`, the reader has only the metrics that the chart opens with."""
        names, options, radial = self.names, self.options, self.selection.radial
        encodings, views = self._laid_out(most, roots, bool(menus))
        lined = [view for view in views if not view.as_bars]
        filters = Filters(lined, encodings, self.canvas) if lined else None
        is_split = any(root == 0 and screen for view in views for root, screen in view.figures)

        page = Layout(self.canvas)
        summary.draw_changes(page, names)
        if is_split:  # the tree comes last, since it keeps empty room for its taller screens
            self._draw_reach(page)
        slots = legend_slots(views, encodings, filters.peaks if filters else [], options)
        page.add(*changing_legend(slots, page.y, page.width, self.canvas.theme))
        signals, data = self._draw_views(page, views, encodings, filters, roots, searched)
        signals += filters.draw(page) if filters else []
        if not is_split:
            self._draw_reach(page)

        first = {view.view: view.whole(0) for view in views}
        largest = max(len(figure.nodes) for figure in first.values())
        fewer = largest if most < self.selection.max_pages else None
        return Scene(
            captions.title(names),
            captions.summary(names, first, radial),
            page.panels,
            [*controls.signals(views, encodings, options, roots), *signals],
            data,
            captions.notes(names, options, first, radial, is_split),
            captions.omitted(names, roots, bool(menus), fewer),
            captions.hint(names, bool(lined), is_split),
            captions.guide(names, options, first),
            picking=[controls.PICKING],
        )

    def _pages(self, names: Sequence[str | None]) -> list[int]:
        return np.flatnonzero(self.forest.site.pages["page"].isin(names)).tolist()

    def _lay_out(self, most: int, count: int, menus: bool) -> tuple[Encodings, list[ViewData]]:
        """Choose the pages, compute their sizes, and then lay out the views."""
        selection, (root, *others) = self.selection, self.forest.info.roots[:count]
        chosen = [selection.choose(root, most)]
        rows = max(20, *(len(rows) for rows in chosen[0].values()))
        chosen += [selection.choose(other, most, rows) for other in others]
        pages = np.unique(np.concatenate([rows["page"] for one in chosen for rows in one.values()]))
        shortest = min(min(size) for size in selection.sizes(self.canvas.width).values())
        side = None if selection.in_columns else shortest
        encodings = Encodings(self.names, self.options, pages, side, self.canvas, menus)
        radii = np.zeros(len(self.forest.names))
        radii[pages] = encodings.radii(encodings.size)
        views = [
            ViewLayout(view, selection, self.names, radii).lay_out(
                [one[view] for one in chosen], pages
            )
            for view in selection.views
        ]
        return encodings, views

    def _draw_reach(self, page: Layout) -> None:
        if len(self.listed):
            own = page.inset()
            own.canvas = self._pinning(set(self.listed["page"]) - set(self.in_tree), notes=False)
            summary.draw_reach(own, self.names, self.listed)

    def _draw_views(
        self,
        page: Layout,
        views: Sequence[ViewData],
        encodings: Encodings,
        filters: Filters | None,
        roots: int,
        searched: int,
    ) -> _Wiring:
        theme, wiring = self.canvas.theme, _Wiring([], [])
        headers = [Header(view, roots) for view in views]
        header_height = max(header.height for header in headers)
        with_pins = next((view for view in reversed(views) if view.view != "sessions"), views[0])
        cells = self.selection.cells(page).values()
        for view, header, cell in zip(views, headers, cells, strict=True):
            frame = filters.binned(view.nodes) if filters and not view.as_bars else view.nodes
            nodes, levels = Rows(frame, f"{view.view}_nodes", _DIGITS), Rows(view.levels, digits=1)
            answers = searched if view is views[0] else None
            above, data = header.panel(cell.row(header_height), nodes, theme, answers)
            wiring.data.extend(data)
            zoom, height = None, view.height
            if filters and not view.as_bars:
                box = cell.row(height, gap=0)
                links = Rows(filters.binned(view.links), f"{view.view}_others", _DIGITS)
                passes = (filters.page_passes(), filters.link_passes())
                lined = NodeView(
                    view, box, nodes, links, levels, encodings, self.selection.radial, *passes
                )
                layers, zoom = lined.layers(), lined.zoom
                wiring.signals.extend(lined.zoom_signals())
            else:
                box = cell.row(view.figures[0, view.first_screen].height, gap=0)
                layers = bar_layers(view, nodes, levels, self.canvas)
            if view.is_split:
                buttons = branches.open_buttons(view, nodes, theme)
                layers += zoom.move(*buttons) if zoom else buttons
                signals, hits = branches.signals(view, nodes)
                wiring.signals.extend(signals)
                wiring.data.append(hits)
            pins = self._pins(view, box, zoom) if view is with_pins else Pins()
            cell.add(above, Panel(box, layers, clip=zoom is not None, pins=pins))
            if box.height < height:  # room for taller screens, which a still picture does not keep
                cell.add(Panel(cell.row(height - box.height, gap=0), [], control=True))
        return wiring

    def _pinning(self, pages: set[int], notes: bool) -> Canvas:
        """The canvas in which only the findings about these pages have a subject."""
        subjects = {self.names.of(page) for page in pages}
        findings = [
            finding if finding.subject in subjects else replace(finding, subject=None, period=None)
            for finding in self.canvas.findings
        ]
        annotations = self.canvas.annotations if notes else ()
        return replace(self.canvas, findings=findings, annotations=annotations)

    def _pins(self, view: ViewData, box: Box, zoom: Zoom | None) -> Pins:
        """Pins on the opening figure, at the busiest node of each page."""
        figure = view.figures[0, view.first_screen]
        rows = figure.nodes
        if view.as_bars:
            rows = rows.assign(middle=(rows["y"] + rows["y2"]) / 2, r=0)
            left, right = rows[["x", "x2"]].min(axis=1), rows[["x", "x2"]].max(axis=1)
            shapes = [(0, 0, box.width, 20), *zip(left, rows["y"], right, rows["y2"], strict=True)]
        else:
            rows = rows.assign(middle=rows["y"])
            shapes = [(x - r, y - r, x + r, y + r) for x, y, r in rows[["x", "y", "r"]].to_numpy()]
        if "sessions" in rows:
            rows = rows.sort_values("sessions", ascending=False, kind="stable")
        spots: dict[str | None, Spot] = {}
        for page, x, y, radius in rows[["page", "x", "middle", "r"]].itertuples(index=False):
            if page < self.forest.size:
                for name in (self.forest.names[page], self.names.of(page)):
                    spots.setdefault(name, Spot(x, y, radius))
        screen = f" && {view.view}_screen === {view.first_screen}" if view.is_split else ""
        return pinned(
            self._pinning(set(self.in_tree), notes=True),
            lambda name, _: spots.get(name),
            box,
            zoom=zoom,
            obstacles=[*figure.boxes, *shapes],
            when=f"landing === 0{screen}",
        )
