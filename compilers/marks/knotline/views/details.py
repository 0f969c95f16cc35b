"""The transactions of the selected knots, and the seller's history (section 7.3)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.strip import LiveStrip, Strip
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.guides.tooltips import tips
from wakeline.compilers.marks.knotline.views.context import SELECTED, Context, first_lines
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.model import Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import restyled, text
from wakeline.compilers.scene.steps import annotate, compute, first_rows, keep, sort
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import capital

_BYTES_PER_TABLE = 4_000
_HISTORY_WIDTH, _HISTORY_HEIGHT = 270, 24
_BY_IMPORTANCE = ("reason", "size", "buyer", "invoice", "saliency", "missing", "body")


class Details:
    def __init__(self, ctx: Context, selected: int | None) -> None:
        self.ctx, self.theme, rows = ctx, ctx.theme, ctx.names.details
        self.listed = self._listed()
        """How many transactions each knot lists."""
        self.rows = rows[rows["nth"] <= rows["knot"].map(self.listed).clip(lower=1)]
        own = self.rows[self.rows["knot"] == ctx.data.lines["knot"][selected or 0]]
        kept = {"moment", "stem", *ctx.names.evidence(own.iloc[0])}
        order = [*rows.filter(like="extra_"), *_BY_IMPORTANCE]
        self.columns = {
            field: replace(column, priority=0 if field in kept else order.index(field) + 1)
            for field, column in self._columns()
        }

    def _listed(self) -> pd.Series:
        """All for every knot would leave room for few lines."""
        data, most = self.ctx.data, self.ctx.options.details
        knots = data.knots
        favoured = np.minimum(knots.index, knots["peak"].rank(method="first", ascending=False) - 1)
        whole = favoured < self.ctx.canvas.max_bytes // _BYTES_PER_TABLE
        whole |= knots["knot"].isin(data.lines["knot"][:30])
        return knots["count"].clip(upper=np.where(whole, most, min(most, 1)))

    def _columns(self) -> Iterator[tuple[str, Column]]:
        """The browser writes the cells, so a column is as wide as its widest value."""
        ctx, rows, names, summary = self.ctx, self.rows, self.ctx.names, self.ctx.summary

        def number(field: str, column: str | None, title: str) -> tuple[str, Column]:
            widest = names.value(column, round(-np.nan_to_num(rows[field].abs().max())) - 0.01)
            code = Expr(ctx.written(column, f"datum.{field}"))
            return field, Column(capital(title), code, align="right", width=text_width(widest, 11))

        def words(field: str, title: str, most: float = 160) -> Iterator[tuple[str, Column]]:
            longest = sorted(rows[field].unique(), key=len)[-20:]
            if width := min(max(text_width(value, 11) for value in longest), most):
                yield field, Column(capital(title), Expr(f"datum.{field}"), width=width + 1)

        for field, column in words("moment", "Time"):
            yield field, replace(column, align="right")  # so that it is never cut
        if summary.roles.get("invoice") != summary.roles.get("buyer"):
            yield from words("invoice", "Invoice", 100)
        if "buyer" in summary.roles:
            yield from words("buyer", ctx.words.one("buyer"), 110)
        yield from words("body", "Text")
        for index, name in enumerate(summary.columns):
            if pd.api.types.is_float_dtype(rows[field := f"extra_{index}"]):
                yield number(field, name, names.measure(name))
            else:
                yield from words(field, names.measure(name))
        yield from words("missing", "Missing", 110)
        if summary.size and summary.size != summary.stem:
            yield number("size", summary.size, names.measure(summary.size))
        if summary.stem:
            yield number("stem", summary.stem, names.measure(summary.stem))
        if summary.is_scored:
            yield number("saliency", None, "saliency")
        for field, column in words("reason", "Reason", 900) if ctx.wide else ():
            yield field, replace(column, min_width=200)

    def draw(self, page: Layout, knots: Rows, lines: int, tables: bool) -> None:
        ctx = self.ctx
        left, right = page.columns(None, _HISTORY_WIDTH, side_by_side=Breakpoint.LAPTOP)
        limit = min(ctx.options.details * tables, int(knots.frame["count"].sum()))
        # With nothing selected, a still picture keeps no empty room for these.
        control = ctx.options.select == "none"
        box = left.row(34 if ctx.wide else 48)
        panel = Panel(box, self._captions(knots, limit, box.width), main=False, when="knot")
        panel = replace(panel, control=control)
        prompt = caption("Click a knot for its details.", self.theme, control=True)
        left.add(replace(panel, layers=[prompt], when="!knot"), panel)
        if limit:
            fields = list(dict.fromkeys(["knot", "saliency", *self.columns]))
            held = Rows(first_lines(self.rows, lines)[fields], "detail_rows")
            table(
                left,
                Derived("listed", held, [keep(SELECTED), sort("-saliency")]),
                list(self.columns.values()),
                name="details",
                limit=limit,
                tooltip=tips(*((self._label(f), c.value) for f, c in self.columns.items())),
                when="knot",
                main=False,
                control=control,
                row_height=17,
                gap=4,
            )
        history = Rows(first_lines(ctx.data.history, lines), "history_rows")
        strips = [self._history(history, "count", None)]
        strips += [self._history(history, "stem", stem)] if (stem := ctx.summary.stem) else []
        plot = right.inset(strips[0].axis_width, 26)
        time = ctx.time_scale((0, plot.width))
        for strip in strips:
            is_last = strip is strips[-1]
            strip.draw(plot, time, time_axis=is_last, when="knot", main=False, control=control)

    def _label(self, field: str) -> str:
        """For a tooltip, whose labels cannot hold the user's text."""
        if field.startswith("extra_"):
            return f"Column {int(field.removeprefix('extra_')) + 1}"
        if field in ("size", "stem"):
            return self.ctx.measured(field)[0][0]
        return {"moment": "Time", "body": "Text"}.get(field, field.capitalize())

    def _captions(self, knots: Rows, limit: int, width: float) -> list[Layer]:
        ctx, theme, summary = self.ctx, self.theme, self.ctx.summary
        measures = {name: ("sum", name) for name in ("count", "size", "stem", "listed")}
        sums = annotate([], knots=("count", "knot"), **{f"all_{k}": m for k, m in measures.items()})
        picked = Derived("picked", knots, [keep(SELECTED), sums, *first_rows(1, "n")])
        kind = " + ' · ' + datum.category" * ("category" in summary.roles)
        one = f"seller_names[datum.line] + ' · ' + interval_names[datum.t]{kind}"
        title = f"datum.knots > 1 ? datum.knots + ' knots selected' : {one}"
        facts = str(ctx.words.counted_code("datum.all_count", "transaction"))
        if "buyer" in summary.roles and ctx.wide:
            buyers = ctx.words.counted_code("datum.buyers", "buyer")
            facts += f" + (datum.knots > 1 ? '' : ' with ' + {buyers})"
        shown = {summary.size: "size"} if ctx.wide else {}
        for column, field in {**shown, summary.stem: "stem"}.items():
            if column:
                total = ctx.written(column, f"datum.all_{field}")
                facts += f" + ', ' + measure_names.{field} + ' ' + {total}"
        if limit and ctx.wide:
            is_cut = f"datum.all_count > min(datum.all_listed, {limit})"
            which = "most salient" if summary.is_scored else "largest"
            facts += f" + ({is_cut} ? '. The {which}:' : '')"
        line = text(picked, name="detail_sums", text=Expr(facts), x=0, y=25, fill=theme.muted)
        # A phone's table has no room for the reason.
        reason = text(picked, text=Field("reason"), x=0, y=40, fill=theme.ink, limit=width)
        title_layer = replace(heading(Expr(title), width - 4, theme), data=picked)
        return [restyled(title_layer, name="detail_title"), line, *[reason] * (not ctx.wide)]

    def _history(self, history: Rows, field: str, column: str | None) -> Strip:
        """The selected seller's number of transactions, or its sum of a column, over time."""
        ctx, theme, per = self.ctx, self.theme, self.ctx.summary.per_column
        fields = compute(
            start=ctx.start("datum.t"),
            end=ctx.start(f"min(datum.t + {per}, {len(ctx.span)})"),
            label="interval_names[datum.t]",
            measure="measure_names.stem" if column else ctx.words.noun_code("transaction"),
            value=f"datum.{field}",
            written=ctx.written(column, f"datum.{field}"),
        )
        own = Derived(f"own_{field}", history, [keep("knot && datum.line === knot.line"), *fields])
        is_selected = f"knot && knot.t >= datum.t && knot.t < datum.t + {per}"
        return LiveStrip(
            canvas=ctx.canvas,
            source=own,
            name=f"history_{field}",
            title=f"This {ctx.words.one('seller')}’s {ctx.names.measure(column)}",
            tooltip=tips(("Name", "seller_names[datum.line]")),
            height=_HISTORY_HEIGHT,
            colour=Expr(f"{is_selected} ? '{theme.highlight}' : '{theme.muted}'"),
        )
