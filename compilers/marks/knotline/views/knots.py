"""Knots, stems, lines, tags and rings (section 7.2), and the notes that are pinned to them."""

from __future__ import annotations

from datetime import date

import numpy as np

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.guides.tooltips import tips
from wakeline.compilers.marks.knotline.layout import CLEARANCE, FLAG, HUE_CODES, TAG_SIZE
from wakeline.compilers.marks.knotline.views.context import MATCHES, SELECTED, SLOT
from wakeline.compilers.marks.knotline.views.lanes import Lanes
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.scene.model import Axis, Data, Derived, Layer, Panel, Pins, Rows
from wakeline.compilers.scene.primitives import cell, haloed, restyled, ribbon, rule, symbol, text
from wakeline.compilers.scene.steps import aggregate, compute, keep, running

# An ellipse in the unit square, which `TILT` turns into the head of a note.
NOTE = "M-1 0C-1-.44-.55-.8 0-.8S1-.44 1 0S.55.8 0 .8S-1 .44-1 0Z"
TILT = 338
PENNANT = f"c1 4 {FLAG} 4 {FLAG - 1} 11c0-4-3-5-{FLAG - 1}-6Z"  # a quaver's flag, from the top
FADED = 0.4  # the opacity of a coloured knot that has nothing salient
_SQUEEZE = 0.4  # how far the piles of a crowded stem may slide over each other
_VISIBLE = f"{MATCHES} && {SLOT} >= 0"


class KnotView:
    def __init__(self, lanes: Lanes, selected: int | None) -> None:
        self.lanes, self.ctx, self.theme = lanes, lanes.ctx, lanes.theme
        self.summary, self.notation = lanes.ctx.summary, lanes.ctx.notation
        self.first = lanes.first_lane(selected)
        self.slots = np.array(lanes.lanes) - self.first
        self.in_view = np.flatnonzero((self.slots >= 0) & (self.slots < lanes.visible))
        self.is_salient = "datum.salient" if self.summary.salient else "true"
        """Where any transaction is salient, the others fade."""

    def panels(self) -> list[Panel]:
        """Stems are summed from the knots that pass the filters. Vega-Lite gets fixed ones."""
        lanes = self.lanes
        columns = compute(
            pile="datum.up + datum.r",
            flag=f"datum.tag ? datum.count * {HUE_CODES} + datum.hue : 0",
            since="datum.tag || null",
        )
        sums = aggregate(
            ["line", "t"],
            stem=("sum", "stem"),
            peak=("max", "peak"),
            salient=("sum", "salient"),
            pile=("max", "pile"),
            flag=("max", "flag"),
            tag=("min", "since"),
        )
        following = running(["line"], "t", next_t=("lead", "t"), next_stem=("lead", "stem"))
        shown = Derived("shown", lanes.matching, [keep(f"{SLOT} >= 0")])
        live = Derived("stem_rows", shown, [*columns, sums, following])
        fixed = Rows(self.notation.stems(self.in_view))
        stems, counts = (
            [*draw(live), *(restyled(layer, stand_in=True) for layer in draw(fixed))]
            for draw in (self._stems, self._counts)
        )
        bands = self.ctx.overflow_bands(lanes.box.height)
        layers, axes = [*bands, *stems, *self._knots()], [Axis("bottom")]
        return [
            Panel(lanes.box, layers, clip=True, x=self.ctx.time, axes=axes),
            Panel(lanes.box, counts, pins=self._pins()),
        ]

    def _length(self, total: str) -> Expr:
        return self.notation.length.expr(f"abs({total})")

    def _stems(self, rows: Data) -> list[Layer]:
        ctx, lanes, theme = self.ctx, self.lanes, self.theme
        x = ctx.middle("datum.t")
        top = Expr(lanes.y(str(self._length("datum.stem"))))
        wide = f"clamp({ctx.places.step:.6g} * zoom[0] - 1, 3, 10)"
        strong = theme.ink if self.summary.salient else theme.muted
        ink = Expr(f"{self.is_salient} ? '{strong}' : '{theme.faint}'")
        links = rule(
            rows,
            name="beams",
            x=x,
            y=top,
            x2=ctx.middle("datum.next_t"),
            y2=Expr(lanes.y(str(self._length("datum.next_stem")))),
            stroke=theme.faint,
            stroke_width=1.3,
            stroke_cap="round",
            when="isValid(datum.next_t)",
        )
        stems = rule(
            rows,
            name="stems",
            x=x,
            x2=x,
            y=Expr(lanes.y("min(datum.pile / 2, 4)")),
            y2=top,
            stroke=ink,
            stroke_dash=Expr("datum.stem > 0 ? [1, 0] : [2, 2]"),
            tooltip=tips(
                ("Name", "seller_names[datum.line]"),
                ("When", "interval_names[datum.t]"),
                *ctx.measured("stem"),
            ),
        )
        flags = ribbon(
            rows,
            name="tags",
            path=f"M0 0{PENNANT}",
            x=x,
            y=top,
            fill=ctx.hues.expr(f"datum.flag % {HUE_CODES}") if ctx.has_hues else ink,
            opacity=Expr(f"{self.is_salient} ? 1 : {FADED if ctx.has_hues else 1}"),
            when="datum.flag",
        )
        peaks = cell(
            rows,
            name="peaks",
            x=Expr(f"{x} + 0.5 - {wide}"),
            x2=Expr(f"{x} + 0.5"),
            y=Expr(lanes.y("-3")),
            y2=Expr(lanes.y("-6.5")),
            fill=ctx.peaks.expr("datum.peak"),
            when="datum.salient",
        )
        return [flags, links, stems, *[peaks] * ctx.has_hues]

    def _counts(self, rows: Data) -> list[Layer]:
        lanes, x, theme = self.lanes, self.ctx.places.expr("datum.t"), self.theme
        count = text(
            rows,
            name="tag_counts",
            x=x,
            y=Expr(lanes.y(f"max(datum.pile, {self._length('datum.stem')}) + 6.5")),
            text=Expr(f"format(floor(datum.flag / {HUE_CODES}), ',')"),
            font_size=TAG_SIZE,
            font_weight=Expr(f"{self.is_salient} ? 'bold' : 'normal'"),
            align="center",
            fill=Expr(f"{self.is_salient} ? '{theme.ink}' : '{theme.muted}'"),
            when=f"datum.flag && zoom[0] >= datum.tag && inrange({x}, [0, {lanes.box.width:g}])",
        )
        return haloed(count, theme.background)

    def _knots(self) -> list[Layer]:
        ctx, lanes, theme, summary = self.ctx, self.lanes, self.theme, self.summary
        room = f"({ctx.places.step:.6g} * zoom[0] - {CLEARANCE}) / max(datum.wide, 1)"
        left = f"0.4 + 0.97 * datum.r + datum.left * clamp({room}, {_SQUEEZE}, 1)"
        x, y = Expr(f"{ctx.places.expr('datum.t')} - ({left})"), Expr(lanes.y("datum.up"))
        paper, hue = f"'{theme.background}'", str(ctx.hues.expr("datum.hue"))
        if not ctx.has_hues:
            plain = theme.faint if summary.salient else theme.muted
            hue = f"(datum.salient ? {ctx.peaks.expr('datum.peak')} : '{plain}')"
        buyers = ("With", ctx.words.counted_code("datum.buyers", "buyer"))
        scores = [
            ("Top saliency", ctx.words.number_code("datum.peak")),
            ("Reason", "datum.reason || '–'"),
        ]
        knots = symbol(
            lanes.knots,
            name="knots",
            x=x,
            y=Expr(f"for_csv ? 0 : {y}"),  # the CSV lists all that is in sight, so none may be cut
            shape=NOTE,
            angle=TILT,
            size=Expr("pow(2 * datum.r - (datum.gaps ? 1 : 0), 2)"),
            fill=Expr(f"datum.gaps ? {paper} : {hue}"),
            stroke=Expr(f"datum.gaps ? {hue} : {paper}"),
            stroke_width=Expr("datum.gaps ? 1.6 : 0.4"),
            opacity=Expr(f"{self.is_salient} ? 1 : {FADED if ctx.has_hues else 1}"),
            cursor="pointer",
            when=f"{MATCHES} && (for_csv || {SLOT} >= 0)",
            tooltip=tips(
                ("Name", "seller_names[datum.line]"),
                ("When", "interval_names[datum.t]"),
                *[("Kind", "datum.category")] * ("category" in summary.roles),
                ("Count", ctx.words.counted_code("datum.count", "transaction")),
                *[buyers] * ("buyer" in summary.roles),
                *ctx.measured("size"),
                *ctx.measured("stem"),
                *scores * summary.is_scored,
                *[("Missing", "gap_names[datum.gaps] || 'nothing'")] * bool(summary.hollow),
            ),
        )
        figures = text(
            lanes.knots,
            name="knot_figures",
            x=x,
            y=y,
            dy=0.5,
            text=ctx.words.compact_code("datum.size"),
            font_weight="bold",
            align="center",
            fill=Expr(f"datum.gaps || !{self.is_salient} ? '{theme.ink}' : {paper}"),
            when=f"indexof(labelled_knots, datum.knot) >= 0 && {_VISIBLE} "
            f"&& inrange({x}, [datum.r, {lanes.box.width:g} - datum.r])",
        )
        same = (
            f"knot && knot.buyer >= 0 && !({SELECTED}) && (datum.buyer === knot.buyer "
            "|| indexof(' ' + datum.also, ' ' + knot.buyer + ' ') >= 0)"
        )

        def ring(name: str, colour: str, weight: float, when: str) -> Layer:
            size = Expr(f"pow(2 * datum.r + {weight + 2:g}, 2)")
            layer = symbol(lanes.knots, name=name, x=x, y=y, when=f"{when} && {_VISIBLE}")
            return restyled(layer, size=size, stroke=colour, stroke_width=weight)

        same_buyer = ring("same_buyer", ctx.ring_colour, 1.2, same)
        return [knots, figures, same_buyer, ring("ring", theme.highlight, 2.4, SELECTED)]

    def _pins(self) -> Pins:
        """At the top of a stem, below any tag. They hold until the reader filters or scrolls."""
        ctx, labels, box = self.ctx, self.lanes.labels, self.lanes.box
        knots = self.notation.knots[self.notation.knots["line"].isin(self.in_view)]
        foot = self.slots[knots["line"]] * labels.pitch + labels.foot
        tall = np.maximum(knots["length"], knots["up"] + knots["r"])
        knots = knots.assign(foot=foot, top=foot - tall)
        stems = knots.groupby("stem_id").agg({"top": "min", "tagged": "any"}).loc[knots["stem_id"]]
        sellers = {ctx.data.lines["seller"][line]: line for line in self.in_view}

        def locate(name: str | None, day: date | None) -> Spot | None:
            own = knots[knots["line"] == sellers.get(name, -1)]
            if own.empty:
                return None
            top = own["knot"] == ctx.data.lines["knot"][sellers[name]]
            if day:
                t = ctx.summary.intervals.index_of(as_moment(day)) - ctx.span.start
                top = (own["t"] - t).abs() == (own["t"] - t).abs().min()
            found = own[top].iloc[0]
            return Spot(found["x"], found["top"] + 5 * found["tagged"])

        flag, high = stems["tagged"].to_numpy() * 13, stems["top"].to_numpy()
        left = knots["x"] - np.maximum(knots["reach"], flag)
        edges = (left, high - flag, knots["x"] + flag + 1, foot + 6)
        boxes, taken = np.column_stack(edges), list[tuple[float, float, float, float]]()
        for y in np.arange(self.lanes.visible) * labels.pitch:  # the lanes' own labels
            if labels.packed:
                taken.append((0, y + labels.foot + 8, box.width, y + labels.pitch))
            elif not ctx.wide:
                taken.append((0, y, box.width, y + labels.head - 14))
        is_strong = (knots["salient"] > 0) | knots["tagged"]
        return pinned(
            ctx.canvas,
            locate,
            box,
            zoom=ctx.zoom,
            obstacles=[*taken, *map(tuple, boxes[is_strong].tolist())],
            avoid=map(tuple, boxes[~is_strong].tolist()),
            when=f"!filtered && first_lane === {self.first}",
            # A finding with a pattern is about all of a seller's money, and not one knot.
            only=lambda finding: finding.pattern is None,
        )
