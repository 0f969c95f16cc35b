"""Knots, stems, lines, tags and rings (section 7.2), written on the staves."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.knotline.notation import (
    CLEARANCE,
    FLAG,
    HUE_CODES,
    LABEL_SIZE,
    SQUEEZE,
    TAG_SIZE,
)
from wakeline.compilers.marks.knotline.staves import MATCHES, SLOT, Staves
from wakeline.compilers.marks.knotline.wording import YELLOW, brief, figure, ring_grey, shade, tips
from wakeline.compilers.scene.model import Data, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import cell, haloed, ribbon, rule, symbol, text
from wakeline.compilers.scene.steps import aggregate, compute, keep, running

# An ellipse in the unit square, which `TILT` turns into the head of a note.
NOTE = "M-1 0C-1-.44-.55-.8 0-.8S1-.44 1 0S.55.8 0 .8S-1 .44-1 0Z"
TILT = 338
PENNANT = f"c1 4 {FLAG} 4 {FLAG - 1} 11c0-4-3-5-{FLAG - 1}-6Z"  # a quaver's flag, from the top
_VISIBLE = f"{MATCHES} && {SLOT} >= 0"


class Notes:
    def __init__(self, staves: Staves) -> None:
        self.staves, self.notation, self.theme = staves, staves.notation, staves.theme
        self.ledger, self.nouns = staves.ledger, staves.nouns
        self.shown = Derived("shown", staves.matching, [keep(f"{SLOT} >= 0")])

    def panels(self) -> list[Panel]:
        """Stems are summed from the knots that pass the filters. Vega-Lite gets fixed ones."""
        staves, notation = self.staves, self.notation
        columns = compute(
            pile="datum.up + datum.r",
            flag=f"datum.tag ? datum.count * {HUE_CODES} + datum.hue : 0",
            since="datum.tag || null",
        )
        sums = aggregate(
            ["line", "t"],
            stem=("sum", "stem"),
            peak=("max", "peak"),
            pile=("max", "pile"),
            flag=("max", "flag"),
            tag=("min", "since"),
        )
        following = running(["line"], "t", next_t=("lead", "t"), next_stem=("lead", "stem"))
        live = Derived("stem_rows", self.shown, [*columns, sums, following])
        opening = np.flatnonzero(np.array(staves.lanes) < staves.visible)
        fixed = Rows(notation.stems[notation.stems["line"].isin(opening)].drop(columns="bunch"))
        stems = [*self._stems(live), *_stand_ins(self._stems(fixed))]
        counts = [*self._counts(live), *_stand_ins(self._counts(fixed))]
        return [
            Panel(staves.box, [*stems, *self._knots()], clip=True),
            Panel(staves.box, [self._labels(), *counts]),
        ]

    def _length(self, total: str) -> str:
        """`layout.Stretch`, for totals that change with the filters."""
        scale = self.notation.length
        unit = (scale.most - scale.least) / math.log1p(scale.top / scale.unit)
        grown = f"{unit:.6g} * log(1 + abs({total}) / {scale.unit:.6g})"
        return f"min({scale.most:g}, {scale.least:g} + {grown})"

    def _stems(self, rows: Data) -> list[Layer]:
        staves, theme, ledger = self.staves, self.theme, self.ledger
        x, top = staves.x("datum.t"), Expr(staves.y(self._length("datum.stem")))
        wide = f"clamp({self.notation.step:.6g} * zoom[0] - 1, 1, 10)"
        share = f"(datum.peak - {ledger.low!r}) / {ledger.high - ledger.low!r}"
        beams = rule(
            rows,
            name="beams",
            x=Expr(x),
            y=top,
            x2=Expr(staves.x("datum.next_t")),
            y2=Expr(staves.y(self._length("datum.next_stem"))),
            stroke=theme.muted,
            stroke_width=1.5,
            stroke_cap="round",
            when="isValid(datum.next_t)",
        )
        stems = rule(
            rows,
            name="stems",
            x=Expr(x),
            x2=Expr(x),
            y=Expr(staves.y("min(datum.pile / 2, 4)")),
            y2=top,
            stroke=theme.muted,
            stroke_dash=Expr("datum.stem > 0 ? [1, 0] : [2, 2]"),
            tooltip=tips(
                (self.nouns.seller.capitalize(), "sellers[datum.line]"),
                ("When", "interval_names[datum.t]"),
                (self.nouns.stem, figure("datum.stem")),
            ),
        )
        flags = ribbon(
            rows,
            name="tags",
            path=f"M0 0{PENNANT}",
            x=Expr(x),
            y=top,
            fill=Expr(f"hues[datum.flag % {HUE_CODES}]"),
            when="datum.flag",
        )
        peaks = cell(
            rows,
            name="peaks",
            x=Expr(f"{x} + 0.5 - {wide}"),
            x2=Expr(f"{x} + 0.5"),
            y=Expr(staves.y("-3.5")),
            y2=Expr(staves.y("-7")),
            fill=shade(f"0.08 + 0.92 * {share}"),
        )
        return [flags, beams, stems, *[peaks] * ledger.is_scored]

    def _counts(self, rows: Data) -> list[Layer]:
        staves, x = self.staves, self.staves.x("datum.t")
        count = text(
            rows,
            name="tag_counts",
            x=Expr(x),
            y=Expr(staves.y(f"max(datum.pile, {self._length('datum.stem')}) + 6.5")),
            text=Expr(f"format(floor(datum.flag / {HUE_CODES}), ',')"),
            font_size=TAG_SIZE,
            font_weight="bold",
            align="center",
            fill=self.theme.ink,
            when=f"datum.flag && zoom[0] >= datum.tag && inrange({x}, [0, {staves.box.width:g}])",
        )
        return haloed(count, self.theme.background)

    def _knots(self) -> list[Layer]:
        staves, theme, nouns, ledger = self.staves, self.theme, self.nouns, self.ledger
        room = f"({self.notation.step:.6g} * zoom[0] - {CLEARANCE}) / max(datum.wide, 1)"
        left = f"0.4 + 0.97 * datum.r + datum.left * clamp({room}, {SQUEEZE}, 1)"
        x, y = Expr(f"{staves.x('datum.t')} - ({left})"), Expr(staves.y("datum.up"))
        hue, page = "hues[datum.hue]", f"'{theme.background}'"
        scores = [
            ("Summed saliency", figure("datum.saliency")),
            ("Top saliency", figure("datum.peak")),
        ]
        buyers = [(f"{nouns.buyer.capitalize()}s", figure("datum.buyers"))]
        knots = symbol(
            staves.knots,
            name="knots",
            x=x,
            y=y,
            shape=NOTE,
            angle=TILT,
            size=Expr("pow(2 * datum.r - (datum.gaps ? 1 : 0), 2)"),
            fill=Expr(f"datum.gaps ? {page} : {hue}"),
            stroke=Expr(f"datum.gaps ? {hue} : {page}"),
            stroke_width=Expr("datum.gaps ? 1.6 : 0.4"),
            cursor="pointer",
            when=_VISIBLE,
            tooltip=tips(
                (nouns.seller.capitalize(), "sellers[datum.line]"),
                ("When", "interval_names[datum.t]"),
                ("Category", "datum.category"),
                ("Transactions", figure("datum.count")),
                *buyers * ("buyer" in ledger.data.roles),
                (nouns.size, figure("datum.size")),
                (nouns.stem, figure("datum.stem")),
                *scores * ledger.is_scored,
                *[("Missing", "gap_names[datum.gaps] || 'nothing'")] * bool(ledger.hollow),
            ),
        )
        figures = text(
            staves.knots,
            name="knot_figures",
            x=x,
            y=y,
            dy=0.5,
            text=Expr(brief("datum.size")),
            font_size=10,
            font_weight="bold",
            align="center",
            fill=Expr(f"datum.gaps ? '{theme.ink}' : {page}"),
            when=f"indexof(giants, datum.knot) >= 0 && {_VISIBLE} "
            f"&& inrange({x}, [datum.r, {staves.box.width:g} - datum.r])",
        )
        same = (
            "knot && knot.buyer >= 0 && datum.knot !== knot.knot && (datum.buyer === knot.buyer "
            "|| indexof(' ' + datum.also, ' ' + knot.buyer + ' ') >= 0)"
        )
        rings = [
            symbol(
                staves.knots,
                name=name,
                x=x,
                y=y,
                size=Expr(f"pow(2 * datum.r + {weight + 2:g}, 2)"),
                stroke=colour,
                stroke_width=weight,
                when=f"{when} && {_VISIBLE}",
            )
            for name, colour, weight, when in (
                ("same_buyer", ring_grey(theme), 1.4, same),
                ("ring", YELLOW, 2.6, "knot && datum.knot === knot.knot"),
            )
        ]
        return [knots, figures, *rings]

    def _labels(self) -> Layer:
        """A label keeps to the stretch that was packed for its line, and to the view."""
        staves, theme, width = self.staves, self.theme, self.staves.box.width
        lines = self.notation.lines[: staves.count]
        rows = Rows(lines[["text", "width", "first", "last"]].assign(line=lines.index), "line_rows")
        least = f"min({staves.x('datum.first')} - 9, {staves.zoom.x(width)} - datum.width)"
        most = f"max({least}, {staves.x('datum.last')} - datum.width)"
        wanted = f"{staves.x('max(time_shown[0], datum.first)')} - 9"
        x = f"clamp(clamp({wanted}, 0, {width:g} - datum.width), {least}, {most})"
        live = f"{SLOT} >= 0 && (!filtered || indexof(live_lines, datum.line) >= 0)"
        return text(
            rows,
            name="line_labels",
            x=Expr(x),
            y=Expr(staves.y("-14.5")),
            font_size=LABEL_SIZE,
            fill=Expr(f"knot && knot.line === datum.line ? '{theme.ink}' : '{theme.muted}'"),
            when=f"{live} && inrange({x}, [-10, {width + 1:g} - datum.width])",
        )


def _stand_ins(layers: list[Layer]) -> list[Layer]:
    return [replace(layer, stand_in=True) for layer in layers]
