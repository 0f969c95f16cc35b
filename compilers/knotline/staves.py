"""The KnotLines view of section 7: lanes of knotlines that filter, zoom and scroll.

Algorithm 1 runs once, here. Under a filter the browser drops the lanes that it empties and sorts
the rest, which cannot make two lines overlap.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.knotline.notation import (
    CLEARANCE,
    FLAG,
    HEAD,
    LABEL_SIZE,
    SCROLLBAR,
    SQUEEZE,
    TAG_SIZE,
    Notation,
)
from wakeline.compilers.knotline.saliency_map import IN_ROWS, IN_TIME
from wakeline.compilers.knotline.wording import RESET, figure, position, shade, tips
from wakeline.compilers.scene.axes import time_axis
from wakeline.compilers.scene.behaviours import Zoom, inside, on
from wakeline.compilers.scene.model import (
    Box,
    Canvas,
    Data,
    Derived,
    Expr,
    Field,
    Json,
    Layer,
    Panel,
    Rows,
    Signal,
    compute,
    keep,
)
from wakeline.compilers.scene.primitives import cell, ribbon, rule, symbol, text

# An ellipse in the unit square, which `TILT` turns into the head of a note.
NOTE = "M-1 0C-1-.44-.55-.8 0-.8S1-.44 1 0S.55.8 0 .8S-1 .44-1 0Z"
TILT = -22
PENNANT = f"M0-3.5L{FLAG} 0L0 3.5Z"
YELLOW = "#ffc800"
MATCHES = f"{IN_ROWS} && {IN_TIME} && datum.peak >= threshold"
_SLOT = "indexof(lanes_shown, line_lanes[datum.line])"
_HEIGHT = 470
_PICKED = ("knot", "line", "t", "count", "buyer")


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
        codes = pd.Series(range(len(notation.buyers)), notation.buyers.index)
        main = knots["buyer"].map(codes)
        shared = notation.fetched.shared
        shared = shared[shared["knot"].isin(knots["knot"]) & shared["buyer"].isin(knots["buyer"])]
        own = shared["knot"].map(knots.set_index("knot")["buyer"])
        shared = shared[(shared["buyer"] != own) & rich]
        also = (shared["buyer"].map(codes).astype(str) + " ").groupby(shared["knot"]).sum()
        rows = knots.assign(
            buyer=main.fillna(-1).astype(int),
            also=knots["knot"].map(also).fillna("").astype(str),
            # Rounding up keeps a knot whose peak is just the threshold.
            peak=np.ceil(knots["peak"] * 1e4 - 1e-7) / 1e4,
        )
        columns = [*_PICKED, "row", "category", "hue", "saliency", "peak", "size", "stem", "gaps"]
        columns += ["buyers", "also", "r", "left", "wide", "up", "tag"]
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
        lines = [*compute(weight=weight), _aggregate(["line"], weight=(operation, "weight"))]
        self.lines = Derived("matching_lines", self.matching, lines)
        by_rank = ledger.options.order == "saliency"
        steps = [
            *compute(
                lane="line_lanes[datum.line]", key=f"filtered && {int(by_rank)} ? datum.weight : 0"
            ),
            _aggregate(["lane"], key=("max", "key")),
            {
                "type": "collect",
                "sort": {"field": ["key", "lane"], "order": ["descending", "ascending"]},
            },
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
        *moves, zoom = self.zoom.signals()
        follows = [{"events": {"signal": "time_shown"}, "update": framed}, on(RESET, "[1, 0, 0]")]

        def dragging(area: Box) -> str:
            return f"[pointerdown[{inside(area)}], window:pointerup] > window:pointermove"

        def scrolled(lanes: str) -> str:
            return f"clamp({lanes}, 0, max(0, lane_count - {self.visible}))"

        thumb = scrolled(
            f"(y() - {track.y:g}) / {track.height:g} * lane_count - {self.visible / 2}"
        )
        turn = "(event.deltaY || event.deltaX) * pow(16, event.deltaMode)"
        scrolls = [
            on(dragging(box), scrolled(f"scroll_grab - (y() - zoom_grab[1]) / {height:g}")),
            on(f"pointerdown[{inside(track)}], {dragging(track)}", thumb),
            on(
                f"wheel![event.shiftKey && {inside(box)}]",
                scrolled(f"scroll + {turn} / {height:g}"),
            ),
            {"events": [{"signal": name} for name in _FILTERS], "update": "0"},
            on(RESET, "0"),
        ]
        picked = "{" + ", ".join(f"{key}: datum.{key}" for key in _PICKED) + "}"
        picks = [on("@knots:click", f"{self.zoom.dragged} ? knot : {picked}"), on(RESET, "null")]
        intervals, floor = len(self.ledger.span), self.floor
        return [
            *moves,
            replace(zoom, on=[*zoom.on, *follows]),
            Signal(
                "filtered",
                False,
                f"!!region || isValid(category) || span(time_shown) < {intervals} "
                f"|| threshold > {floor!r}",
            ),
            Signal("sellers", lines["name"].tolist()),
            Signal("line_lanes", self.lanes),
            Signal("hues", notation.palette.colours),
            Signal("lane_count", self.total, "length(data('matching_lanes'))"),
            Signal("live_lines", [], "pluck(data('matching_lines'), 'line')"),
            Signal("scroll_grab", 0, on=[on("pointerdown", "scroll")]),
            Signal("scroll", 0, on=scrolls),
            Signal("first_lane", 0, "round(scroll)"),
            Signal(
                "lanes_shown",
                list(range(self.visible)),
                f"slice(pluck(data('matching_lanes'), 'lane'), first_lane, first_lane + {self.visible})",
            ),
            Signal("knot", self._opening(), on=picks),
            # Vega-Lite cannot call `data`, and so keeps the starting value.
            Signal("is_lite", True, "!data('matching_lanes')"),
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
        return {key: int(top[key]) for key in _PICKED}

    def x(self, t: str) -> str:
        notation = self.notation
        return self.zoom.x(f"{notation.margin:g} + ({t} + 0.5) * {notation.step:.6g}")

    def y(self, above: str) -> str:
        """`above` the foot of the stems."""
        foot = HEAD + self.notation.room
        return f"({_SLOT} * {self.notation.lane_height:g} + {foot:g} - ({above}))"

    def _length(self, total: str) -> str:
        """`layout.Stretch`, for totals that change with the filters."""
        scale = self.notation.length
        unit = (scale.most - scale.least) / math.log1p(scale.top / scale.unit)
        return f"min({scale.most:g}, {scale.least:g} + {unit:.6g} * log(1 + abs({total}) / {scale.unit:.6g}))"

    def panels(self) -> list[Panel]:
        notation, theme, box = self.notation, self.theme, self.box
        shown = Derived("shown", self.matching, [keep(f"{_SLOT} >= 0")])
        following = {
            "type": "window",
            "groupby": ["line"],
            "sort": {"field": "t"},
            "ops": ["lead", "lead"],
            "fields": ["t", "stem"],
            "as": ["next_t", "next_stem"],
        }
        sums = _aggregate(["line", "t"], stem=("sum", "stem"), peak=("max", "peak"))
        stems = Derived("stem_rows", shown, [sums, following])
        lanes = np.array(self.lanes)
        still = notation.stems[notation.stems["line"].isin(np.flatnonzero(lanes < self.visible))]
        frozen = self._stems(Rows(still.drop(columns="bunch")), "still_", "is_lite")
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
        layers = [
            rule(rules, x=0, x2=box.width, y2=Field("y"), stroke=theme.grid),
            *self._stems(stems, "", "true"),
            *frozen,
            *self._knots(shown),
        ]
        axis = time_axis(
            self.ledger.intervals.start(self.ledger.span[0]),
            self.ledger.intervals.start(self.ledger.span[-1] + 1),
            lambda moment: notation.margin + position(self.ledger, moment) * notation.step,
            box.width,
            theme,
            zoom=self.zoom,
        )
        return [
            Panel(box, layers, clip=True),
            Panel(box, [*self._labels(), nothing]),
            Panel(self.axis, axis),
            self._scrollbar(),
        ]

    def _stems(self, rows: Data, prefix: str, when: str) -> list[Layer]:
        theme, ledger, x = self.theme, self.ledger, self.x("datum.t")
        top = Expr(self.y(self._length("datum.stem")))
        wide = f"clamp({self.notation.step:.6g} * zoom[0] - 1, 1, 10)"
        share = f"(datum.peak - {ledger.low!r}) / {ledger.high - ledger.low!r}"
        layers = [
            rule(
                rows,
                name=f"{prefix}beams",
                x=Expr(x),
                y=top,
                x2=Expr(self.x("datum.next_t")),
                y2=Expr(self.y(self._length("datum.next_stem"))),
                stroke=theme.muted,
                stroke_width=1.6,
                stroke_cap="round",
                when=f"{when} && isValid(datum.next_t)",
            ),
            rule(
                rows,
                name=f"{prefix}stems",
                x=Expr(x),
                x2=Expr(x),
                y=Expr(self.y("0")),
                y2=top,
                stroke=theme.muted,
                stroke_dash=Expr("datum.stem > 0 ? [1, 0] : [2, 2]"),
                when=when,
                tooltip=tips(
                    (self.nouns.seller.capitalize(), "sellers[datum.line]"),
                    ("When", "interval_names[datum.t]"),
                    (self.nouns.stem, figure("datum.stem")),
                ),
            ),
            cell(
                rows,
                name=f"{prefix}peaks",
                x=Expr(f"{x} + 1 - {wide}"),
                x2=Expr(f"{x} + 1"),
                y=Expr(self.y("-2")),
                y2=Expr(self.y("-5.5")),
                fill=shade(f"0.08 + 0.92 * {share}"),
                when=when,
            ),
        ]
        return layers if ledger.is_scored else layers[:2]

    def _knots(self, shown: Derived) -> list[Layer]:
        theme, nouns, stem = self.theme, self.nouns, self.x("datum.t")
        room = f"({self.notation.step:.6g} * zoom[0] - {CLEARANCE}) / max(datum.wide, 1)"
        x = Expr(f"{stem} - 0.95 * datum.r - datum.left * clamp({room}, {SQUEEZE}, 1)")
        y, hue = Expr(self.y("datum.up")), Expr("hues[datum.hue]")
        visible = f"{_SLOT} >= 0 && {MATCHES}"
        scores = [
            ("Summed saliency", figure("datum.saliency")),
            ("Highest saliency", figure("datum.peak")),
        ]
        buyers = [(f"{nouns.buyer.capitalize()}s", figure("datum.buyers"))]
        same = "knot && knot.buyer >= 0 && datum.knot !== knot.knot && (datum.buyer === knot.buyer"
        same += " || indexof(' ' + datum.also, ' ' + knot.buyer + ' ') >= 0)"
        ring = Expr("pow(2 * datum.r + 6, 2)")
        return [
            symbol(
                self.knots,
                name="knots",
                x=x,
                y=y,
                shape=NOTE,
                angle=TILT,
                size=Expr("pow(2 * datum.r - (datum.gaps ? 1 : 0), 2)"),
                fill=Expr(f"datum.gaps ? '{theme.background}' : {hue}"),
                stroke=Expr(f"datum.gaps ? {hue} : '{theme.background}'"),
                stroke_width=Expr("datum.gaps ? 1.6 : 0.5"),
                cursor="pointer",
                when=visible,
                tooltip=tips(
                    (nouns.seller.capitalize(), "sellers[datum.line]"),
                    ("When", "interval_names[datum.t]"),
                    ("Category", "datum.category"),
                    ("Transactions", figure("datum.count")),
                    *buyers * ("buyer" in self.ledger.data.roles),
                    (nouns.size, figure("datum.size")),
                    (nouns.stem, figure("datum.stem")),
                    *scores * self.ledger.is_scored,
                    *[("Missing", "gap_names[datum.gaps] || 'nothing'")] * bool(self.ledger.hollow),
                ),
            ),
            ribbon(
                self.knots,
                name="tags",
                path=PENNANT,
                x=Expr(stem),
                y=y,
                fill=theme.ink,
                when=f"datum.tag && {visible}",
            ),
            symbol(
                shown,
                name="same_buyer",
                x=x,
                y=y,
                size=ring,
                stroke=theme.faint,
                stroke_width=1.8,
                when=same,
            ),
            symbol(
                shown,
                name="ring",
                x=x,
                y=y,
                size=ring,
                stroke=YELLOW,
                stroke_width=2.8,
                when="knot && datum.knot === knot.knot",
            ),
        ]

    def _labels(self) -> list[Layer]:
        """A label keeps to the stretch that was packed for its line, and to the view."""
        theme, width, notation = self.theme, self.box.width, self.notation
        lines = notation.lines[: self.count]
        rows = Rows(lines[["text", "width", "first", "last"]].assign(line=lines.index), "line_rows")
        least = f"min({self.x('datum.first')} - 9, {self.zoom.x(width)} - datum.width)"
        most = f"max({least}, {self.x('datum.last')} - datum.width)"
        wanted = f"{self.x('max(time_shown[0], datum.first)')} - 9"
        x = f"clamp(clamp({wanted}, 0, {width:g} - datum.width), {least}, {most})"
        live = f"{_SLOT} >= 0 && (!filtered || indexof(live_lines, datum.line) >= 0)"
        stem = self.x("datum.t")
        counts = text(
            self.knots,
            name="tag_counts",
            x=Expr(stem),
            y=Expr(self.y(f"{notation.room:g} + 6")),
            text=Expr("format(datum.count, ',')"),
            font_size=TAG_SIZE,
            font_weight="bold",
            align="center",
            fill=theme.ink,
            when=f"datum.tag && zoom[0] >= datum.tag && {_SLOT} >= 0 && {MATCHES} "
            f"&& inrange({stem}, [0, {width:g}])",
        )
        labels = text(
            rows,
            name="line_labels",
            x=Expr(x),
            y=Expr(self.y("-13")),
            font_size=LABEL_SIZE,
            fill=Expr(f"knot && knot.line === datum.line ? '{theme.ink}' : '{theme.muted}'"),
            when=f"{live} && inrange({x}, [-10, {width + 1:g} - datum.width])",
        )
        return [labels, counts]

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


def _aggregate(by: list[str], **measures: tuple[str, str]) -> Json:
    operations, fields = zip(*measures.values(), strict=True)
    return {
        "type": "aggregate",
        "groupby": by,
        "ops": operations,
        "fields": fields,
        "as": list(measures),
    }
