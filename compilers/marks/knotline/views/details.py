"""The transactions of the selected knots, and the seller's history (section 7.3)."""

from __future__ import annotations

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.knotline.text.names import has_cents, in_lines
from wakeline.compilers.marks.knotline.views.lanes import SELECTED, Lanes
from wakeline.compilers.marks.knotline.views.page import Page, figure, first_lines, tips
from wakeline.compilers.scene.model import Axis, Box, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.steps import annotate, first_rows, keep, sort
from wakeline.compilers.text.metrics import abridge, shorten, text_width
from wakeline.compilers.text.wording import capital

_PITCH, _TOP, _GAP = 16, 44, 14
_CHART = 42  # the height of one chart of the history, with its caption
_BESIDE, _HISTORY = 900, 230  # the least width of a page that has the history beside the table
_ID, _LEAST_TEXT = 100, 90


class _Column(NamedTuple):
    field: str
    title: str
    width: float
    code: str = ""
    """For a number. It is as wide as the largest, and so never cut short."""


class Details:
    def __init__(self, page: Page, rows: pd.DataFrame) -> None:
        """`rows` are the details that are listed, with their `reason`."""
        self.page, self.theme, self.names = page, page.theme, page.names
        self.beside = page.width >= _BESIDE
        self.width = page.width - (_HISTORY + 24) * self.beside
        names, summary = page.names, page.summary
        gaps = pd.Series(gap_names(page))
        self.rows = rows.assign(
            moment=names.moments(rows["moment"], year=not names.has_clock),
            buyer=pd.Series(names.buyers).to_numpy()[rows["buyer"]],
            missing=gaps.to_numpy()[rows["gaps"]],
            **{c: rows[c].astype(object).fillna("") for c in ("body", "invoice")},
        )
        self.columns = self._fitted()
        for column in self.columns:
            if not column.code:
                cut = in_lines if column.field == "reason" else _in_one_line
                short = cache(lambda v, cut=cut, c=column: "".join(cut(v, c.width, 1)))
                self.rows[column.field] = [short(v) for v in self.rows[column.field].tolist()]
        kept = dict.fromkeys(["line", "knot", "saliency", *(c.field for c in self.columns)])
        self.rows = self.rows[list(kept)]
        self.charts = {"count": page.words.many("transaction")}
        self.charts |= {"stem": names.measure(summary.stem)} if summary.stem else {}

    def _fitted(self) -> list[_Column]:
        """As many as have room, taken in the order of their use."""
        page, rows, names, summary = self.page, self.rows, self.names, self.page.summary
        roles = summary.roles

        def number(field: str, title: str, cents: bool) -> _Column:
            longest = names.figure(-rows[field].abs().max(), True) + "0"
            form = f"abs(datum.{field}) < 1e15 ? '{',.2f' if cents else ',.2~f'}' : '.3~e'"
            code = f"isValid(datum.{field}) ? format(datum.{field}, {form}) : '–'"
            title = shorten(capital(title), 90, 11, True)
            width = max(text_width(longest, 11) - 8, text_width(title, 11, True))
            return _Column(field, title, width, code)

        def words(field: str, title: str, most: float) -> _Column:
            longest = sorted(sorted(set(rows[field])), key=len)[-20:]
            widths = [text_width(title, 11, True), *(text_width(v, 11) for v in longest)]
            return _Column(field, shorten(title, most, 11, True), min(max(widths) + 1, most))

        def filled(field: str) -> bool:
            return bool((rows[field] != "").any())

        own_invoice = filled("invoice") and roles.get("invoice") != roles.get("buyer")
        stem, size = summary.stem, summary.size if summary.size != summary.stem else None
        offered = [
            words("moment", "Time", 130),
            stem and number("stem", names.measure(stem), has_cents(rows["stem"])),
            size and number("size", names.measure(size), has_cents(rows["size"])),
            filled("reason") and words("reason", "Reason", 200 if page.wide else 130),
            "buyer" in roles and words("buyer", capital(page.words.one("buyer")), _ID),
            own_invoice and words("invoice", "Invoice", _ID),
            summary.is_scored and number("saliency", "saliency", True),
            filled("missing") and words("missing", "Missing", _ID),
            filled("body") and words("body", "Text", _LEAST_TEXT),
        ]
        kept, room = dict[str, _Column](), float(self.width + _GAP)
        for column in offered:
            if isinstance(column, _Column) and column.width + _GAP <= room:
                kept[column.field], room = column, room - column.width - _GAP
        for field, most in (("reason", 270), ("body", 220), ("reason", 900)):
            if column := kept.get(field):
                grown = words(field, column.title, min(most, column.width + room))
                kept[field], room = grown, room - grown.width + column.width
        order = ("moment", "invoice", "buyer", "body", "missing", "size", "stem", "saliency")
        return [kept[field] for field in (*order, "reason") if field in kept]

    def panels(self, lanes: Lanes, y: float, listed: int) -> list[Panel]:
        """`listed` is the most transactions that the table has."""
        page = self.page
        table = Box(0, y, self.width, _TOP + (_PITCH * listed + 8 if listed else -10))
        x, top = (table.right + 24, y) if self.beside else (0, table.bottom + 10)
        history = Box(x, top, page.width - x - 16, 20 + 2 * _CHART)
        prompt = text(None, text="Click a knot for its details.", x=0, y=8, fill=self.theme.muted)
        time = replace(page.time, range=(0, history.width), zoom=None)
        # With nothing selected, a still picture keeps no empty room for them.
        panel = Panel(table, [], main=False, when="knot", control=page.options.select == "none")
        axis = replace(
            history, y=history.bottom, height=0
        )  # apart, so that no note crosses a caption
        return [
            replace(panel, layers=[replace(prompt, control=True)], when="!knot"),
            replace(panel, layers=self._table(lanes, listed)),
            replace(panel, box=history, layers=self._history(lanes, history.width)),
            replace(panel, box=axis, x=time, axes=[Axis("bottom")]),
        ]

    def _table(self, lanes: Lanes, listed: int) -> list[Layer]:
        page, theme, summary = self.page, self.theme, self.page.summary
        measures = {name: ("sum", name) for name in ("count", "size", "stem", "listed")}
        sums = annotate([], knots=("count", "knot"), **{f"all_{k}": m for k, m in measures.items()})
        picked = Derived("picked", lanes.knots, [keep(SELECTED), sums, *first_rows(1, "n")])
        kind = " + ' · ' + datum.category" * ("category" in summary.roles)
        one = f"seller_names[datum.line] + ' · ' + interval_names[datum.t]{kind}"
        title = f"datum.knots > 1 ? datum.knots + ' knots selected' : {one}"
        facts = str(page.words.counted_code("datum.all_count", "transaction"))
        if "buyer" in summary.roles and page.wide:
            buyers = page.words.counted_code("datum.buyers", "buyer")
            facts += f" + (datum.knots > 1 ? '' : ' with ' + {buyers})"
        shown = {summary.size: "size"} if page.wide else {}
        for column, field in {**shown, summary.stem: "stem"}.items():
            if column:
                facts += f" + ', ' + measure_names.{field} + ' ' + {figure(f'datum.all_{field}')}"
        if listed and page.wide:
            which = "most salient" if summary.is_scored else "largest"
            facts += (
                f" + (datum.all_count > min(datum.all_listed, {listed}) ? '. The {which}:' : '')"
            )
        named = heading(Expr(title), self.width - 4, theme)
        layers = [
            replace(named, data=picked, name="detail_title"),
            text(picked, name="detail_sums", text=Expr(facts), x=0, y=25, fill=theme.muted),
        ]
        if not listed:
            return layers
        held = Rows(first_lines(self.rows, lanes.count).drop(columns="line"), "detail_rows")
        rows = Derived(
            "listed", held, [keep(SELECTED), sort("-saliency"), *first_rows(listed, "n")]
        )
        layers.append(
            rule(None, x=0, x2=self.width, y=_TOP + 7.5, y2=_TOP + 7.5, stroke=theme.grid)
        )
        left, y = 0.0, Expr(f"{_TOP + 1} + {_PITCH} * datum.n")
        for field, title, width, code in self.columns:
            x, align = (left + width, "right") if code else (left, "left")
            value, left = Expr(code) if code else Field(field), left + width + _GAP
            layers += [
                text(
                    None, text=title, x=x, y=_TOP, align=align, font_weight="bold", fill=theme.muted
                ),
                text(rows, text=value, x=x, y=y, align=align, fill=theme.ink),
            ]
        return layers

    def _history(self, lanes: Lanes, width: float) -> list[Layer]:
        page, theme, per = self.page, self.theme, self.page.summary.per_column
        rows = Rows(first_lines(page.data.history, lanes.count), "history_rows")
        extremes = annotate(
            [], most_count=("max", "count"), most_stem=("max", "stem"), least_stem=("min", "stem")
        )
        own = Derived("history", rows, [keep("knot && datum.line === knot.line"), extremes])
        first = Derived("history_top", own, first_rows(1, "n"))
        time = replace(page.time, range=(0, width), zoom=None)
        x = time.expr(page.start("datum.t"))
        end = time.expr(page.start(f"min(datum.t + {per}, {len(page.span)})"))
        layers = [heading(f"History of this {page.words.one('seller')}", width, theme)]
        height = 2 * _CHART / len(self.charts)
        for index, field in enumerate(self.charts):
            top, bottom = 20 + index * height, 20 + (index + 1) * height
            low = "min(0, datum.least_stem)" if field == "stem" else "0"
            unit = f"{height - 19:g} / (max(0, datum.most_{field}) - {low} || 1)"
            zero, tip = (f"{bottom:g} - ({v} - {low}) * {unit}" for v in ("0", f"datum.{field}"))
            caption = f"'Up to ' + {page.words.counted_code('datum.most_count', 'transaction')}"
            if field == "stem":
                caption = f"'Up to ' + {figure('datum.most_stem')} + ' in ' + measure_names.stem"
            selected = f"knot && knot.t >= datum.t && knot.t < datum.t + {per}"
            layers += [
                rule(None, x=0, x2=width, y=bottom, y2=bottom, stroke=theme.grid),
                text(first, text=Expr(caption), x=0, y=top + 10, fill=theme.muted, limit=width),
                cell(
                    own,
                    name=f"history_{field}",
                    x=x,
                    x2=Expr(f"max({x} + 1, {end} - 1)"),
                    y=Expr(f"min({zero} - 1, {tip})"),
                    y2=Expr(f"max({zero}, {tip})"),
                    fill=Expr(f"{selected} ? '{theme.highlight}' : '{theme.muted}'"),
                    tooltip=tips(
                        ("From" if per > 1 else "When", "interval_names[datum.t]"),
                        ("Total", figure(Field(field))),
                    ),
                ),
            ]
        return layers


def gap_names(page: Page) -> list[str]:
    """What is missing, by the value of `gaps`."""
    hollow = page.summary.hollow
    return [
        ", ".join(name for bit, name in enumerate(hollow) if mask >> bit & 1)
        for mask in range(2 ** len(hollow))
    ]


def _in_one_line(value: str, width: float, _: int) -> list[str]:
    return [shorten(abridge(value, 48), width, 11)]
