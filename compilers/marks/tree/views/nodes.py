"""The layers of a view of nodes and lines. All views share the signals of `controls`."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.tree.layout.figures import BACK, BROKEN, CROSS, FORWARD, STUB
from wakeline.compilers.marks.tree.views.encodings import Encodings, outline
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.scene.model import Box, Layer, Rows, Tip
from wakeline.compilers.scene.primitives import (
    backdrop,
    haloed,
    restyled,
    ribbon,
    svg_path,
    symbol,
    text,
)
from wakeline.compilers.scene.signal import Signal, on_change
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.scene.zoom import WHOLE, Zoom
from wakeline.transforms.web.forest import View

THIS_ROOT = "datum.root === landing"
ON_PATH = "indexof(datum.below, '|' + focus + '|') >= 0"
FOUND = "indexof(lower(page_names[datum.page]), lower(find)) >= 0"
HIGHLIGHTED = f"(picked >= 0 || find ? {ON_PATH} || (find && {FOUND}) : true)"
"""Whether the reader's selection or search, if there is one, includes a page."""
THINNEST, FAINTEST, STRONGEST = 0.7, 0.35, 0.9

_STRENGTH = "sqrt(datum.clicks / most_clicks[landing])"
_EDGE = ("page_names[datum.parent]", "page_names[datum.page]")
_ENDS = ("source", "target")
_TOUCHES = "(datum.source === focus || datum.target === focus)"


@dataclass(frozen=True)
class NodeView:
    drawn: ViewData
    box: Box
    nodes: Rows
    links: Rows
    levels: Rows
    encodings: Encodings
    radial: bool
    page_passes: str
    link_passes: str

    @property
    def view(self) -> View:
        return self.drawn.view

    @property
    def theme(self) -> Theme:
        return self.encodings.theme

    @property
    def zoom(self) -> Zoom:
        return Zoom(f"{self.view}_zoom", [self.box], most=16)

    def zoom_signals(self) -> list[Signal]:
        """The zoom's signals. It resets when the root or the screen changes."""
        changes = ["landing", f"{self.view}_screen"] if self.drawn.is_split else ["landing"]
        return self.zoom.signals(on_change(changes, WHOLE))

    @property
    def _width(self) -> str:
        return f"({THINNEST} + {self.encodings.max_stroke - THINNEST:g} * {_STRENGTH})"

    @property
    def _opacity(self) -> str:
        return f"({FAINTEST} + {STRONGEST - FAINTEST:g} * {_STRENGTH})"

    def layers(self) -> list[Layer]:
        back = backdrop(
            self.box.width,
            self.box.height,
            name=f"{self.view}_back",
            stroke=Expr(f"{self.zoom.factor} > 1 ? '{self.theme.faint}' : null"),
            cursor=Expr(f"{self.zoom.factor} > 1 ? 'grab' : 'default'"),
            lite=False,
        )
        lines = self._sessions() if self.view == "sessions" else self._tree()
        return [back, *self.zoom.move(*lines, *self._pages(), *self._labels())]

    def _tree(self) -> list[Layer]:
        theme = self.theme
        ring = symbol(
            self.levels,
            name=f"{self.view}_rings",
            y=self.box.height / 2,
            size=Expr(f"pow(2 * datum.r * {self.zoom.factor}, 2)"),
            stroke=theme.grid,
            stroke_width=1,
            when=self.drawn.current,
        )
        depth = text(
            self.levels,
            name=f"{self.view}_levels",
            align="center" if self.radial else "left",
            font_weight="normal" if self.radial else "bold",
            fill=theme.muted,
            when=self.drawn.current,
        )
        faded = f"({self.link_passes} && {self.page_passes} ? {HIGHLIGHTED} ? 1 : 0.6 : 0.1)"
        edges = ribbon(
            self.nodes,
            name=f"{self.view}_edges",
            stroke=Expr(Encodings.COLOUR),
            stroke_width=Expr(self._width),
            stroke_opacity=Expr(f"{self._opacity} * {faded}"),
            when=f"{self.drawn.current} && datum.depth > 0 && datum.sessions !== 0",
            tooltip=[*self._link_tips(*_EDGE), *self._whole_path],
        )
        untaken = restyled(
            edges,
            name=f"{self.view}_untaken",
            stroke_dash=[4, 3],
            when=f"{self.drawn.current} && datum.depth > 0 && datum.sessions === 0",
        )
        path = ribbon(
            self.nodes,
            name=f"{self.view}_path",
            stroke=theme.accent,
            stroke_width=Expr(f"max({self._width}, 2.5)"),
            when=f"{self.drawn.current} && datum.depth > 0 && {ON_PATH}",
        )
        apart = f"(picked >= 0 && !{_TOUCHES} ? 0.2 : 1)"
        cross = self._arrows(
            "cross",
            f"cross_links && datum.kind === {CROSS}",
            Expr(f"{_TOUCHES} ? '{theme.ink}' : '{theme.muted}'"),
            f"{self._opacity} * 0.6 * {apart}",
        )
        broken = self._arrows(
            "broken",
            f"broken_links && (datum.kind === {BROKEN} || datum.kind === {STUB})",
            theme.alarm,
            "1",
            width="1.6",
            dash=[4, 2],
        )
        ends = symbol(
            self.links,
            x=Field("x2"),
            y=Field("y2"),
            shape=outline(1, 1),
            size=36,
            fill=theme.alarm,
            when=f"{self.drawn.current} && broken_links && datum.kind === {STUB} "
            f"&& {self.link_passes}",
            tooltip=broken[0].tooltip,
        )
        levels = [*([ring] if self.radial else []), *haloed(depth, theme.background)]
        return [*levels, edges, untaken, *cross, *broken, ends, path]

    def _sessions(self) -> list[Layer]:
        theme = self.theme
        own = Encodings.COLOUR.replace("datum.page", "datum.target")
        colour = Expr(f"{_TOUCHES} ? '{theme.accent}' : {own}")
        grey = Expr(f"{_TOUCHES} ? '{theme.accent}' : '{theme.muted}'")
        opacity = f"{_TOUCHES} ? 0.9 : {self._opacity} * (picked >= 0 ? 0.6 : 0.9)"
        return [
            *self._arrows("back_links", f"datum.kind === {BACK}", grey, opacity, "1", [2, 3]),
            *self._arrows("links", f"datum.kind === {FORWARD}", colour, opacity),
        ]

    def _arrows(
        self,
        name: str,
        when: str,
        colour: Expr | str,
        opacity: str,
        width: str | None = None,
        dash: list[float] | None = None,
    ) -> list[Layer]:
        """Links that bend to their left, so that two opposite ones stay apart. The arrowhead is
        halfway along, where no page covers it."""
        width = width or self._width
        start, end = (self.page_passes.replace("datum.page", f"datum.{e}") for e in _ENDS)
        shown = (
            f"{self.drawn.current} && {when} && {self.link_passes} "
            f"&& {start} && (datum.target < 0 || {end})"
        )
        dx, dy = "(datum.x2 - datum.x)", "(datum.y2 - datum.y)"

        def aside(bend: float) -> tuple[str, str]:
            return f"datum.x + {dx} / 2 + {bend} * {dy}", f"datum.y + {dy} / 2 - {bend} * {dx}"

        line = ribbon(
            self.links,
            name=f"{self.view}_{name}",
            path=Expr(
                svg_path("M", ("datum.x", "datum.y"), "Q", (*aside(0.14), "datum.x2", "datum.y2"))
            ),
            stroke=colour,
            stroke_width=Expr(width),
            stroke_opacity=Expr(opacity),
            stroke_dash=dash,
            when=shown,
            tooltip=self._link_tips(
                "page_names[datum.source]",
                "datum.target < 0 ? datum.note : page_names[datum.target]",
            ),
        )
        x, y = aside(0.07)
        head = symbol(
            self.links,
            x=Expr(x),
            y=Expr(y),
            shape="M1 0L-1 .8L-.5 0L-1-.8Z",
            angle=Expr(f"atan2({dy}, {dx}) * 180 / PI"),
            size=Expr(f"pow(5.5 + 1.5 * {width}, 2)"),
            fill=colour,
            opacity=Expr(f"min(1, 1.4 * ({opacity}))"),
            when=f"{shown} && datum.kind !== {STUB}",
        )
        return [line, head]

    def _pages(self) -> list[Layer]:
        theme = self.theme
        depth = [] if self.view == "sessions" else self._whole_path
        pages = symbol(
            self.nodes,
            name=f"{self.view}_pages",
            shape=Expr(Encodings.SHAPE),
            size=Expr(f"pow(2 * {Encodings.RADIUS} + 1, 2)"),
            fill=Expr(Encodings.COLOUR),
            stroke=Expr(f"datum.depth ? '{theme.background}' : '{theme.ink}'"),
            stroke_width=Expr("datum.depth ? 1 : 2"),
            opacity=Expr(f"{HIGHLIGHTED} ? 1 : 0.65"),
            when=f"{self.drawn.current} && {self.page_passes}",
        )
        # As in the paper, a page that is filtered out stays as a ghost and takes no pointer.
        ghosts = restyled(
            pages,
            name=f"{self.view}_ghosts",
            opacity=0.12,
            when=f"{self.drawn.current} && !({self.page_passes})",
            lite=False,
        )
        rings = symbol(
            self.nodes,
            name=f"{self.view}_marked",
            size=Expr(f"pow(2 * {Encodings.RADIUS} + 6, 2)"),
            stroke=theme.accent,
            stroke_width=2,
            when=f"{self.drawn.current} && (datum.page === focus || (find && {FOUND}))",
        )
        targets = symbol(
            self.nodes,
            name=f"{self.view}_targets",
            size=Expr(f"pow(2 * max({Encodings.RADIUS}, 6), 2)"),
            fill="transparent",
            cursor="pointer",
            when=pages.when,
            tooltip=[
                *self._view_tip,
                Tip("Name", Expr("page_names[datum.page]")),
                *depth,
                *self.encodings.tips(),
            ],
        )
        return [ghosts, pages, rings, targets]

    def _labels(self) -> list[Layer]:
        theme = self.theme
        grown = f"({Encodings.RADIUS} + 4) / (datum.r + 4) / {self.zoom.factor}"
        fits = f"datum.zoom <= {self.zoom.factor}"
        # A session graph's hub has too many neighbours to label them all regardless.
        leading = "datum.page === focus" if self.view == "sessions" else ON_PATH
        plain = text(
            self.nodes,
            name=f"{self.view}_labels",
            x=Expr(f"datum.x + datum.dx * {grown}"),
            y=Expr(f"datum.y + datum.dy * {grown}"),
            angle=Field("angle"),
            align=Field("align"),
            font_weight=Expr("datum.bold ? 'bold' : 'normal'"),
            fill=theme.ink,
            opacity=Expr(f"{HIGHLIGHTED} ? 1 : 0.65"),
            when=f"{self.drawn.current} && {fits} && {self.page_passes} && !({leading})",
        )
        lit = restyled(
            plain,
            name=f"{self.view}_path_labels",
            fill=theme.accent_text,
            when=f"{self.drawn.current} && {leading} && ({fits} || datum.page === focus)",
        )
        counts = text(
            self.nodes,
            name=f"{self.view}_counts",
            x=plain.channels["x"],
            dx=Field("after"),
            text=Field("count"),
            fill=theme.muted,
            when=f"{self.drawn.current} && {fits} && {self.page_passes}",
        )
        counted = [counts] if "count" in self.nodes.frame else []
        return [*haloed(plain, theme.background), *haloed(lit, theme.background), *counted]

    @property
    def _view_tip(self) -> list[Tip]:
        """It keeps the rows of several views apart in the CSV."""
        is_alone = len(self.drawn.names.forest.info.views) == 1
        return [] if is_alone else [Tip("View", Expr(f"'{self.view}'"))]

    @property
    def _whole_path(self) -> list[Tip]:
        taken = self.encodings.words.counted_code("datum.sessions", "session")
        if not (self.nodes.frame.get("sessions", pd.Series()) >= 0).any():
            return []
        return [Tip("Took the whole path", Expr(f"datum.sessions < 0 ? null : {taken}"))]

    def _link_tips(self, source: str, target: str) -> list[Tip]:
        return [
            *self._view_tip,
            Tip("From", Expr(source)),
            Tip("To", Expr(target)),
            Tip("Taken", Field("clicks"), ","),
            Tip("Share of all from there", Field("share"), ".1%"),
        ]
