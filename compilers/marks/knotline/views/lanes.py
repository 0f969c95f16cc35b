"""The KnotLines view of section 7: lanes of knotlines that filter, zoom and scroll.

Lines get their lanes once, here. Under a filter the browser drops the lanes that it empties and
sorts the rest, which cannot make two lines overlap.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.marks.knotline import layout
from wakeline.compilers.marks.knotline.views.context import (
    MATCHES,
    RESET,
    SCROLLBAR,
    SELECTED,
    SLOT,
    Context,
    first_lines,
)
from wakeline.compilers.marks.knotline.views.details import Details
from wakeline.compilers.marks.knotline.views.labels import Labels
from wakeline.compilers.scene.behaviours import dragging, inside
from wakeline.compilers.scene.model import Box, Derived, Panel, Picking, Rows
from wakeline.compilers.scene.primitives import cell, restyled, rule
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.steps import aggregate, compute, keep, sort
from wakeline.compilers.scene.zoom import WHOLE

_HEIGHT = 520
_PICKED = ("knot", "line", "t", "count", "buyer", "edition")
_COLUMNS = (
    *_PICKED,
    *("row", "category", "hue", "saliency", "peak", "salient", "size", "stem", "gaps", "buyers"),
    *("also", "reason", "r", "left", "wide", "up", "tag", "listed"),
)
_DIGITS = {"peak": 4, "r": 1, "left": 1, "wide": 0, "up": 1}


class Lanes:
    """The first `count` lines, as the next row of `plot`."""

    def __init__(
        self, ctx: Context, plot: Layout, labels: Labels, details: Details, count: int, tables: bool
    ) -> None:
        self.ctx, self.labels, self.count, self.theme = ctx, labels, count, ctx.theme
        fitting = max(1 if ctx.canvas.height else 5, (ctx.canvas.height or _HEIGHT) // labels.pitch)
        self.lanes = self._lanes(int(fitting))
        self.total = max(self.lanes) + 1
        self.visible = min(self.total, int(fitting))
        self.box = plot.row(self.visible * labels.pitch)
        self.track = replace(self.box, x=ctx.canvas.width - SCROLLBAR + 2, width=SCROLLBAR - 2)
        self.knots = Rows(self._knot_rows(details.listed * tables, tables), "knot_rows", _DIGITS)
        self.matching = Derived("matching", self.knots, [keep(MATCHES)])
        self.ranking = self._ranking()

    def _lanes(self, in_view: int) -> list[int]:
        order = list(range(self.count))
        # Sellers that the spec names are in view wherever they rank, but stand in their turn.
        order[:in_view] = sorted(order[:in_view], key=self.ctx.data.lines["rank"].__getitem__)
        if self.ctx.options.order == "similarity":
            order = layout.by_similarity(first_lines(self.ctx.data.knots, self.count))
        placed = list(range(self.count))
        if self.ctx.options.pack:
            lines = self.labels.extents.iloc[order]
            placed = layout.pack(lines["start"].tolist(), lines["end"].tolist())
        return [lane for _, lane in sorted(zip(order, placed, strict=True))]

    def _knot_rows(self, listed: pd.Series, tables: bool) -> pd.DataFrame:
        knots, shared = first_lines(self.ctx.notation.knots, self.count), self.ctx.data.shared
        wanted = shared["knot"].isin(knots["knot"]) & shared["buyer"].isin(knots["buyer"]) & tables
        also: dict[int, str] = defaultdict(str)
        for knot, buyer in shared[wanted].to_numpy().tolist():
            also[knot] += f"{buyer} "
        rows = knots.assign(
            listed=knots["knot"].map(listed),
            reason=knots["knot"].map(self.ctx.names.knot_reasons),
            edition=self.ctx.data.edition,
            also=[also[knot] for knot in knots["knot"].tolist()],
            # Rounding up keeps a knot whose peak is just the threshold.
            peak=np.ceil(knots["peak"] * 1e4 - 1e-7) / 1e4,
            on_top=knots["salient"] > 0,
        )
        return rows.sort_values(["on_top", "r"], ascending=[True, False])[list(_COLUMNS)]

    def _ranking(self) -> Derived:
        """The lanes that have a matching knot, by their most important line."""
        summary = self.ctx.summary
        half = (summary.low + summary.high) / 2
        operation, weight = {
            "salient": ("sum", f"datum.peak > {half!r} ? datum.saliency : 0"),
            "total": ("sum", "datum.saliency"),
            "peak": ("max", "datum.peak"),
        }[summary.importance]
        steps = [*compute(weight=weight), aggregate(["line"], weight=(operation, "weight"))]
        lines = Derived("matching_lines", self.matching, steps)
        by_rank = self.ctx.options.order == "saliency"
        key = f"filtered && {int(by_rank)} ? datum.weight : 0"
        steps = [
            *compute(lane="line_lanes[datum.line]", key=key),
            aggregate(["lane"], key=("max", "key"), tie=("min", "lane")),
            sort("-key", "tie"),
        ]
        return Derived("matching_lanes", lines, steps)

    def first_lane(self, selected: int | None) -> int:
        """The top one of those that are in view at first."""
        lane = self.lanes[selected or 0] if self.ctx.options.select not in (None, "top") else 0
        return max(0, lane - self.visible + 1)

    def signals(self, navigator: Box, selected: int | None, threshold: float) -> list[Signal]:
        ctx, box, track, height = self.ctx, self.box, self.track, self.labels.pitch
        start, end = (
            f"({ctx.places.range[0]:g} + region[{i}] * {ctx.places.step:.6g})" for i in (0, 1)
        )
        factor = f"clamp({box.width - 50:g} / ({end} - {start}), 1, {ctx.zoom.most:g})"
        shift = f"{box.width / 2 + 10:g} - ({start} + {end}) / 2 * {factor}"
        framed = f"[{factor}, clamp({shift}, {box.width:g} * (1 - {factor}), 0), 0]"
        down, on_track = (f"pointerdown[{inside(area)}]" for area in (box, track))

        def scrolled(lanes: str) -> str:
            return f"clamp({lanes}, 0, max(0, lane_count - {self.visible}))"

        thumb = f"(y() - {track.y:g}) / {track.height:g} * lane_count - {self.visible / 2}"
        turn = f"(event.deltaY || event.deltaX) * pow(16, event.deltaMode) / {height:g}"
        place = "indexof(lane_order, knot ? line_lanes[knot.line] : -1)"
        seen = f"{place} < 0 || inrange({place} - round(scroll), [0, {self.visible - 1}])"
        scrolls = [
            on(dragging(down), scrolled(f"scroll_grab - (y() - zoom_grab[1]) / {height:g}")),
            on(f"{on_track}, {dragging(on_track)}", scrolled(thumb)),
            on(f"wheel![event.shiftKey && {inside(box)}]", scrolled(f"scroll + {turn}")),
            on_change(["time_shown", "rows_shown", "threshold"], "0"),
            on_change(["knot"], f"{seen} ? scroll : {scrolled(place)}"),
            on(RESET, "0"),
        ]
        zoom, first = ctx.zoom.over(box, navigator=navigator), self.first_lane(selected)
        return [
            *zoom.signals(on_change(["region"], f"region ? {framed} : {WHOLE}"), on(RESET, WHOLE)),
            Signal(
                "filtered", False, f"!!region || isValid(category) || threshold > {threshold!r}"
            ),
            Signal("sellers", ctx.data.lines["seller"][: self.count].tolist()),
            Signal("seller_names", ctx.names.sellers[: self.count]),
            Signal("line_knots", ctx.data.lines["knot"][: self.count].tolist()),
            Signal("line_lanes", self.lanes),
            Signal("labelled_knots", ctx.notation.labelled(self.count)),
            Signal("lane_order", [], "pluck(data('matching_lanes'), 'lane')"),
            Signal("lane_count", self.total, "length(data('matching_lanes'))"),
            Signal("live_lines", [], "pluck(data('matching_lines'), 'line')"),
            Signal("scroll_grab", 0, on=[on("pointerdown", "scroll")]),
            Signal("scroll", first, on=scrolls),
            Signal("first_lane", first, "round(scroll)"),
            Signal(
                "lanes_shown",
                list(range(first, first + self.visible)),
                "slice(pluck(data('matching_lanes'), 'lane'), first_lane, "
                f"first_lane + {self.visible})",
            ),
            *self._selection(selected),
        ]

    def _selection(self, selected: int | None) -> list[Signal]:
        """`knot` is the knot that was clicked last, and its `knots` are all the selected ones."""
        own, frame, value = "'|' + datum.knot + '|'", self.knots.frame, None
        if selected is not None:
            top = frame[frame["knot"] == self.ctx.data.lines["knot"][selected]].iloc[0]
            value = {**{key: top[key] for key in _PICKED}, "knots": f"|{top['knot']}|"}
        toggled = f"{SELECTED} ? replace(knot.knots, {own}, '|') : knot.knots + datum.knot + '|'"
        fields = ", ".join(f"{key}: datum.{key}" for key in _PICKED)
        picked = f"{{{fields}, knots: event.shiftKey && knot ? ({toggled}) : {own}}}"
        emptied = f"event.shiftKey && knot && knot.knots === {own}"
        clicked = f"{self.ctx.zoom.dragged} ? knot : {emptied} ? null : {picked}"
        picks = [
            on("@knots:click", clicked),
            on("@line_labels:click", _line_picked("datum.line")),
            on(RESET, "null"),
        ]
        return [Signal("edition", frame["edition"].iloc[0]), Signal("knot", value, on=picks)]

    @property
    def picking(self) -> Picking:
        return Picking("knot", "sellers", "knot ? knot.line : null", _line_picked)

    def y(self, above: str) -> str:
        """`above` the foot of the stems of `datum.line`."""
        return f"({SLOT} * {self.labels.pitch:g} + {self.labels.foot:g} - ({above}))"

    def panels(self) -> list[Panel]:
        """What the knots are drawn on: the rules between lanes, and the scroll bar."""
        ctx, theme, box, pitch = self.ctx, self.theme, self.box, self.labels.pitch
        rules = pd.DataFrame({"y": np.arange(self.visible) * pitch + 0.5})
        width = ctx.canvas.width - SCROLLBAR
        label = "None of the knotlines in this chart has a knot here."
        nothing = caption(label, theme, x=width / 2, y=pitch / 2, align="center")
        nothing = restyled(nothing, when="!lane_count", lite=False)
        lines = rule(rules, x=0, x2=width, y2=Expr("datum.y"), stroke=theme.grid)
        return [Panel(Box(0, box.y, width, box.height), [lines, nothing]), self._scrollbar()]

    def _scrollbar(self) -> Panel:
        theme, height = self.theme, self.track.height
        size = f"max(24, {height:g} * {self.visible} / lane_count)"
        top = f"({height:g} - {size}) * first_lane / (lane_count - {self.visible})"
        bar = partial(cell, None, x=1, x2=8, corner_radius=4)
        track = bar(name="track", y=0, y2=height, fill=theme.surface, cursor="pointer")
        thumb = bar(name="thumb", y=Expr(top), y2=Expr(f"{top} + {size}"), fill=theme.faint)
        return Panel(self.track, [track, thumb], when=f"lane_count > {self.visible}", control=True)


def _line_picked(line: str) -> str:
    """The value of `knot` for a line's most salient one."""
    knot = f"line_knots[{line}]"
    rest = f"t: -1, buyer: -1, edition: edition, knots: '|' + {knot} + '|'"
    return f"{{knot: {knot}, line: {line}, {rest}}}"
