"""The KnotLines view of section 7: lanes of knotlines that filter, zoom and scroll.

Algorithm 1 runs once, here. Under a filter the browser drops the lanes that it empties and sorts
the rest, which cannot make two lines overlap.
"""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.knotline.notation import (
    HEAD,
    SCROLLBAR,
    Notation,
)
from wakeline.compilers.marks.knotline.saliency_map import IN_ROWS, IN_TIME
from wakeline.compilers.marks.knotline.wording import RESET
from wakeline.compilers.scene.behaviours import dragging, inside
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Derived, Json, Panel, Rows
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.steps import aggregate, compute, keep, sort
from wakeline.compilers.scene.zoom import WHOLE, Zoom

MATCHES = f"{IN_ROWS} && {IN_TIME} && datum.peak >= threshold"
SLOT = "indexof(lanes_shown, line_lanes[datum.line])"
_HEIGHT = 490
_PICKED = ("knot", "line", "t", "count", "buyer", "edition")


class Staves:
    """The first `count` lines, with their top at `y`."""

    def __init__(
        self, notation: Notation, count: int, y: float, canvas: Canvas, rich: bool
    ) -> None:
        self.notation, self.count, self.theme = notation, count, canvas.theme
        self.ledger, self.nouns = notation.ledger, notation.nouns
        self.lanes = notation.lanes(count)
        self.total = max(self.lanes, default=0) + 1
        fitting = max(1, int((canvas.height or _HEIGHT) // notation.lane_height))
        self.visible = min(self.total, fitting if canvas.height else max(fitting, 4))
        self.box = Box(0, y, notation.width, self.visible * notation.lane_height)
        self.track = Box(self.box.right + 2, y, SCROLLBAR - 2, self.box.height)
        self.axis = Box(0, self.box.bottom, self.box.width, 24)
        self.zoom = Zoom("zoom", [self.box], "x", notation.most_zoom)
        self.knots = Rows(self._knot_rows(rich), "knot_rows", _DIGITS)
        self.matching = Derived("matching", self.knots, [keep(MATCHES)])
        self.ranking = self._ranking()

    def _knot_rows(self, rich: bool) -> pd.DataFrame:
        notation = self.notation
        knots = notation.knots[notation.knots["line"] < self.count]
        main, shared = notation.code(knots["buyer"]), notation.shared
        shared = shared[shared["knot"].isin(knots["knot"]) & shared["buyer"].isin(main) & rich]
        also: dict[int, str] = defaultdict(str)
        for knot, buyer in shared.to_numpy().tolist():
            also[knot] += f"{buyer} "
        rows = knots.assign(
            buyer=main,
            listed=knots["listed"] * rich,
            edition=notation.fetched.edition,
            also=[also[knot] for knot in knots["knot"].tolist()],
            # Rounding up keeps a knot whose peak is just the threshold.
            peak=np.ceil(knots["peak"] * 1e4 - 1e-7) / 1e4,
        )
        columns = [*_PICKED, "row", "category", "hue", "saliency", "peak", "size", "stem", "gaps"]
        columns += ["buyers", "also", "r", "left", "wide", "up", "tag", "listed"]
        return rows.sort_values("r", ascending=False, kind="stable")[columns]  # small ones on top

    def _ranking(self) -> Derived:
        """The lanes that have a matching knot, by their most important line."""
        ledger = self.ledger
        half = (ledger.low + ledger.high) / 2
        weights = {
            "salient": ("sum", f"datum.peak > {half!r} ? datum.saliency : 0"),
            "total": ("sum", "datum.saliency"),
            "peak": ("max", "datum.peak"),
        }
        operation, weight = weights[ledger.options.importance]
        lines = [*compute(weight=weight), aggregate(["line"], weight=(operation, "weight"))]
        self.lines = Derived("matching_lines", self.matching, lines)
        by_rank = ledger.options.order == "saliency"
        steps = [
            *compute(
                lane="line_lanes[datum.line]", key=f"filtered && {int(by_rank)} ? datum.weight : 0"
            ),
            aggregate(["lane"], key=("max", "key"), tie=("min", "line" if by_rank else "lane")),
            sort("-key", "tie"),
        ]
        return Derived("matching_lanes", self.lines, steps)

    def signals(self) -> list[Signal]:
        notation, box, track = self.notation, self.box, self.track
        height, lines = notation.lane_height, notation.lines[: self.count]
        start, end = (
            f"({notation.margin:g} + time_shown[{i}] * {notation.step:.6g})" for i in (0, 1)
        )
        factor = f"clamp({box.width - 60:g} / ({end} - {start}), 1, {notation.most_zoom:g})"
        shift = f"{box.width / 2 + 10:g} - ({start} + {end}) / 2 * {factor}"
        framed = f"[{factor}, clamp({shift}, {box.width:g} * (1 - {factor}), 0), 0]"
        down, on_track = (f"pointerdown[{inside(area)}]" for area in (box, track))

        def scrolled(lanes: str) -> str:
            return f"clamp({lanes}, 0, max(0, lane_count - {self.visible}))"

        thumb = scrolled(
            f"(y() - {track.y:g}) / {track.height:g} * lane_count - {self.visible / 2}"
        )
        turn = "(event.deltaY || event.deltaX) * pow(16, event.deltaMode)"
        scrolls = [
            on(dragging(down), scrolled(f"scroll_grab - (y() - zoom_grab[1]) / {height:g}")),
            on(f"{on_track}, {dragging(on_track)}", thumb),
            on(
                f"wheel![event.shiftKey && {inside(box)}]",
                scrolled(f"scroll + {turn} / {height:g}"),
            ),
            on_change(_FILTERS, "0"),
            on(RESET, "0"),
        ]
        picked = "{" + ", ".join(f"{key}: datum.{key}" for key in _PICKED) + "}"
        picks = [on("@knots:click", f"{self.zoom.dragged} ? knot : {picked}"), on(RESET, "null")]
        intervals, floor = len(self.ledger.span), self.floor
        return [
            *self.zoom.signals(on_change(["time_shown"], framed), on(RESET, WHOLE)),
            Signal(
                "filtered",
                False,
                f"!!region || isValid(category) || span(time_shown) < {intervals} "
                f"|| threshold > {floor!r}",
            ),
            Signal("sellers", lines["name"].tolist()),
            Signal("line_lanes", self.lanes),
            Signal("giants", notation.giants(self.count)),
            Signal("hues", notation.palette.colours),
            Signal("lane_count", self.total, "length(data('matching_lanes'))"),
            Signal("live_lines", [], "pluck(data('matching_lines'), 'line')"),
            Signal("scroll_grab", 0, on=[on("pointerdown", "scroll")]),
            Signal("scroll", 0, on=scrolls),
            Signal("first_lane", 0, "round(scroll)"),
            Signal(
                "lanes_shown",
                list(range(self.visible)),
                "slice(pluck(data('matching_lanes'), 'lane'), first_lane, "
                f"first_lane + {self.visible})",
            ),
            Signal("knot", self._opening(), on=picks),
        ]

    @property
    def floor(self) -> float:
        """Where the slider starts."""
        threshold = self.ledger.options.threshold
        return float(f"{self.ledger.low if threshold is None else threshold:.7g}")

    def _opening(self) -> Json | None:
        own = self.knots.frame[self.knots.frame["line"] == 0]
        if self.ledger.options.select == "none" or own.empty:
            return None
        top = own.sort_values(["saliency", "knot"], ascending=[False, True]).iloc[0]
        return {key: top[key] for key in _PICKED}

    def x(self, t: str) -> str:
        """Of the stem of interval `t`."""
        notation = self.notation
        return self.zoom.x(f"{notation.margin:g} + ({t} + 0.5) * {notation.step:.6g}")

    def y(self, above: str) -> str:
        """`above` the foot of the stems of `datum.line`."""
        foot = HEAD + self.notation.room
        return f"({SLOT} * {self.notation.lane_height:g} + {foot:g} - ({above}))"

    def panels(self) -> list[Panel]:
        """What the notes are written on: the rules between lanes, the axis and the scrollbar."""
        notation, theme, box = self.notation, self.theme, self.box
        rules = pd.DataFrame({"y": np.arange(self.visible) * notation.lane_height + 0.5})
        nothing = text(
            None,
            text="None of the knotlines in this chart has a knot here.",
            x=box.width / 2,
            y=notation.lane_height / 2,
            align="center",
            fill=theme.muted,
            when="!lane_count",
            lite=False,
        )
        return [
            Panel(box, [rule(rules, x=0, x2=box.width, y2=Field("y"), stroke=theme.grid), nothing]),
            Panel(self.axis, notation.axis),
            self._scrollbar(),
        ]

    def _scrollbar(self) -> Panel:
        theme, height = self.theme, self.track.height
        size = f"max(24, {height:g} * {self.visible} / lane_count)"
        top = f"({height:g} - {size}) * first_lane / (lane_count - {self.visible})"
        layers = [
            cell(
                None,
                x=4,
                x2=12,
                y=0,
                y2=height,
                fill=theme.surface,
                corner_radius=4,
                cursor="pointer",
            ),
            cell(
                None,
                name="thumb",
                x=4,
                x2=12,
                y=Expr(top),
                y2=Expr(f"{top} + {size}"),
                fill=theme.faint,
                corner_radius=4,
            ),
        ]
        return Panel(self.track, layers, main=False, when=f"lane_count > {self.visible}")


_FILTERS = ("time_shown", "rows_shown", "threshold")
_DIGITS = {"peak": 4, "r": 1, "left": 1, "wide": 0, "up": 1}
