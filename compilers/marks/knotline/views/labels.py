"""What is written beside each knotline: who it is, why it is salient, and its top transaction."""

from __future__ import annotations

from functools import cache, partial

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.tooltips import tips
from wakeline.compilers.marks.knotline.text.names import wrap_clauses
from wakeline.compilers.marks.knotline.views.context import SCROLLBAR, SLOT, Context, first_lines
from wakeline.compilers.scene.model import Box, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.compilers.text.wording import capital

_NAME = tips(("Name", "seller_names[datum.line]"))
_LINE = 13
_HEAD, _FOOT = 14, 9  # of a lane: room for tags above the stems, and for the marks below them


class Labels:
    """In columns on a wide page, above the line on a narrow one, and under it where packed."""

    def __init__(self, ctx: Context, margin: float) -> None:
        self.ctx, self.packed = ctx, ctx.options.pack
        names, ranks, figures = ctx.names, ctx.names.ranks, ctx.names.top_figures
        self.edge = ctx.canvas.width - SCROLLBAR - 2
        self.rows = pd.DataFrame({"line": ctx.data.lines.index, "rank": ranks})
        indents = [text_width(rank, 12) + 6 for rank in ranks]
        above = 0
        if self.packed:
            named = zip(ranks, names.sellers, strict=True)
            self.rows["text"] = [shorten(f"{rank}. {name}", 170, 11) for rank, name in named]
            self.rows["width"] = np.ceil([text_width(label, 11) for label in self.rows["text"]])
            self.extents = ctx.notation.extents(self.rows["width"].to_numpy())
        else:
            room = margin - 12 if ctx.wide else self.edge
            widest = 0 if ctx.wide else text_width(max(figures, key=len), 12, bold=True) + 10
            fitted = zip(names.sellers, indents, strict=True)
            self.rows = self.rows.assign(
                text=[shorten(name, room - widest - indent, 12, True) for name, indent in fitted],
                indent=indents,
                figure=figures,
            )
            self.reasons = self._reasons(room, 3 if ctx.wide else 2)
            above = 0 if ctx.wide else 17 + _LINE * max(self.reasons["nth"].tolist(), default=0)
            if ctx.wide:
                self.rows = self.rows.assign(moment=names.top_moments, share=names.shares)
        self.head = above + _HEAD
        self.foot = self.head + ctx.notation.room
        """How far below the top of a lane its stems stand."""
        self.pitch = self.foot + _FOOT + 14 * self.packed

    def _reasons(self, room: float, most: int) -> pd.DataFrame:
        ctx = self.ctx
        wrapped = cache(lambda reason: wrap_clauses(capital(reason), room, most))
        rows = [
            (line, turn, part)
            for line, reason in enumerate(ctx.names.top_reasons)
            for turn, part in enumerate(wrapped(reason), 1)
        ]
        return pd.DataFrame(rows, columns=["line", "nth", "text"])

    def panel(self, box: Box, count: int) -> Panel:
        ctx, theme = self.ctx, self.ctx.theme
        if self.packed:
            return Panel(box, [self._floating(count)])
        rows, reasons = Rows(self.rows[:count], "line_rows"), first_lines(self.reasons, count)

        def y(line_of_text: object) -> Expr:
            return Expr(f"{SLOT} * {self.pitch:g} + 12 + {line_of_text} * {_LINE}")

        muted = partial(text, x=0, fill=theme.muted, when=f"{SLOT} >= 0")
        bold = partial(muted, rows, y=y(0), font_size=12, font_weight="bold", fill=theme.ink)
        layers = [
            muted(rows, text=Field("rank"), y=y(0), font_size=12),
            bold(name="line_labels", x=Field("indent"), cursor="pointer", tooltip=_NAME),
            muted(reasons, name="reasons", y=y("datum.nth"), dy=1),
            bold(name="line_figures", text=Field("figure"), x=self.edge, align="right"),
        ]
        if ctx.wide:
            right, first = partial(muted, x=self.edge, align="right"), int(bool(ctx.summary.stem))
            title = "Most salient" if ctx.summary.is_scored else "Largest"
            layers += [
                right(rows, text=Field("moment"), y=y(first), dy=1),
                right(rows, text=Field("share"), y=y(first + 1), dy=1),
                right(None, text=title, y=-9, when=None),
            ]
        return Panel(Box(0, box.y, self.edge, box.height), layers)

    def _floating(self, count: int) -> Layer:
        """A label keeps to the stretch that was packed for its line, and to the view."""
        ctx, width, x_of = self.ctx, self.ctx.notation.width, self.ctx.places.expr
        rows = self.rows.drop(columns="rank").join(self.extents[["first", "last"]])[:count]
        leftmost = f"min({x_of('datum.first')} - 9, {ctx.zoom.x(width)} - datum.width)"
        rightmost = f"max({leftmost}, {x_of('datum.last')} - datum.width)"
        wanted = f"{x_of('max(time_shown[0], datum.first)')} - 9"
        x = f"clamp(clamp({wanted}, 0, {width:g} - datum.width), {leftmost}, {rightmost})"
        live = f"{SLOT} >= 0 && (!filtered || indexof(live_lines, datum.line) >= 0)"
        return text(
            Rows(rows, "line_rows"),
            name="line_labels",
            x=Expr(x),
            y=Expr(f"{SLOT} * {self.pitch:g} + {self.foot + 15:g}"),
            fill=ctx.theme.ink,
            cursor="pointer",
            tooltip=_NAME,
            when=f"{live} && inrange({x}, [-10, {width + 1:g} - datum.width])",
        )
