"""The selected knot's transactions, and its seller's history (section 7.3)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.knotline.staves import Staves
from wakeline.compilers.marks.knotline.wording import YELLOW, axis_of, figure, tips
from wakeline.compilers.scene.model import Box, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.steps import annotate, first_rows, keep
from wakeline.compilers.text.metrics import text_width

_PITCH, _TOP = 16, 44
_CHART = 46  # the height of one chart of the history, with its caption


class _Column(NamedTuple):
    title: str
    code: str
    width: float
    """0 takes what the others leave."""
    align: str = "left"


@dataclass(frozen=True)
class Details:
    staves: Staves
    y: float
    width: float
    listed: int
    """The most transactions of a knot that the table has."""

    def panels(self) -> list[Panel]:
        beside = self.width >= 760
        table = Box(0, self.y, round(self.width * 0.64) if beside else self.width, self._height)
        x, y = (table.right + 28, self.y) if beside else (0, table.bottom + 12)
        history = Box(x, y, self.width - x, 20 + 2 * _CHART + 22)
        prompt = text(
            None,
            text=f"Click a knot for its transactions and the {self.staves.nouns.seller}'s history.",
            x=0,
            y=8,
            fill=self.staves.theme.muted,
        )
        return [
            Panel(table, [prompt], main=False, when="!knot"),
            Panel(table, self._table(table.width), main=False, when="knot"),
            Panel(history, self._history(history.width), main=False, when="knot"),
        ]

    @property
    def _height(self) -> float:
        return _TOP + (_PITCH * self.listed + 8 if self.listed else -10)

    def _rows(self) -> Rows:
        rows = self.staves.notation.details
        rows = rows[rows["line"] < self.staves.count]
        columns = ["knot", "turn", "moment", "buyer", "size", "stem", "saliency", "gaps", "body"]
        return Rows(rows[columns], "detail_rows")

    def _columns(self, width: float) -> list[_Column]:
        ledger, nouns = self.staves.ledger, self.staves.nouns
        roles = ledger.data.roles

        def number(title: str, field: str) -> _Column:
            room = max(62, min(text_width(title, 10, bold=True), 80) + 12)
            cents = bool((self.staves.notation.fetched.details[field] % 1 > 0).any())
            return _Column(title, figure(f"datum.{field}", cents), room, "right")

        has_stem = ledger.stem.column not in (None, ledger.size.column)
        has_text = "text" in roles and not ledger.options.anonymize
        columns = [
            (_Column("Time", "datum.moment", 80), True),
            (_Column(nouns.buyer.capitalize(), "datum.buyer", 78), "buyer" in roles),
            (number(nouns.size, "size"), ledger.size.column is not None),
            (number(nouns.stem, "stem"), has_stem),
            (number("Saliency", "saliency"), ledger.is_scored),
            (
                _Column("Missing", "gap_names[datum.gaps]", 66),
                self.staves.knots.frame["gaps"].any(),
            ),
            (_Column("Text", "datum.body", 0), has_text),
        ]
        kept = [column for column, wanted in columns if wanted]
        rest = width - sum(column.width for column in kept)
        return [column if column.width else column._replace(width=rest) for column in kept]

    def _table(self, width: float) -> list[Layer]:
        staves, theme, nouns = self.staves, self.staves.theme, self.staves.nouns
        own = "knot && datum.knot === knot.knot"
        picked = Derived("picked", staves.knots, [keep(own)])
        noun = "" if staves.ledger.options.anonymize else f"{nouns.seller.capitalize()} "
        title = f"'{noun}' + sellers[datum.line] + ' · ' + datum.category + ' · ' + "
        facts = f"{figure('datum.count')} + (datum.count > 1 ? ' transactions' : ' transaction')"
        if "buyer" in staves.ledger.data.roles:
            facts += f" + ' with ' + {figure('datum.buyers')} + ' {nouns.buyer}'"
            facts += " + (datum.buyers === 1 ? '' : 's')"
        measures = {nouns.size: "size", nouns.stem: "stem"}
        for name, field in measures.items():
            if name != "Transactions":
                facts += f" + ', {name.lower()} ' + {figure(f'datum.{field}')}"
        if self.listed:
            some = "(datum.listed > 1 ? datum.listed + ' ' : '')"
            which = "most salient" if staves.ledger.is_scored else "largest"
            facts += f" + (datum.count > datum.listed ? '. The ' + {some} + '{which}:' : '')"
        layers = [
            text(
                picked,
                name="detail_title",
                text=Expr(title + "interval_names[datum.t]"),
                x=0,
                y=8,
                font_size=12,
                font_weight="bold",
                fill=theme.ink,
                limit=width,
            ),
            text(picked, text=Expr(facts), x=0, y=25, fill=theme.muted, limit=width),
        ]
        if not self.listed:
            return layers
        rows = Derived("listed", self._rows(), [keep(own)])
        layers.append(rule(None, x=0, x2=width, y=_TOP + 7.5, y2=_TOP + 7.5, stroke=theme.grid))
        left = 0.0
        for column in self._columns(width):
            x = left + (column.width - 12 if column.align == "right" else 0)
            left, limit = left + column.width, column.width - 6
            layers += [
                text(
                    None,
                    text=column.title,
                    x=x,
                    y=_TOP,
                    align=column.align,
                    limit=limit,
                    font_size=10,
                    font_weight="bold",
                    fill=theme.muted,
                ),
                text(
                    rows,
                    text=Expr(column.code),
                    x=x,
                    y=Expr(f"{_TOP + 1} + {_PITCH} * datum.turn"),
                    align=column.align,
                    limit=limit,
                    fill=theme.ink,
                ),
            ]
        return layers

    def _history(self, width: float) -> list[Layer]:
        staves, theme, ledger = self.staves, self.staves.theme, self.staves.ledger
        history = staves.notation.fetched.history
        rows = Rows(history[history["line"] < staves.count], "history_rows")
        extremes = annotate(
            [], most_count=("max", "count"), most_stem=("max", "stem"), least_stem=("min", "stem")
        )
        own = Derived("history", rows, [keep("knot && datum.line === knot.line"), extremes])
        first = Derived("history_top", own, first_rows(1, "n"))
        per, step = ledger.per_column, width / len(ledger.span)
        title = f"History of this {staves.nouns.seller}"
        layers = [heading(title, width, theme)]
        charts = {"Transactions": "count"}
        charts.setdefault(staves.nouns.stem, "stem")
        height = 2 * _CHART / len(charts)
        for index, (name, field) in enumerate(charts.items()):
            top, bottom = 20 + index * height, 20 + (index + 1) * height
            low = "min(0, datum.least_stem)" if field == "stem" else "0"
            unit = f"{height - 19:g} / (max(0, datum.most_{field}) - {low} || 1)"
            zero, end = (f"{bottom:g} - ({v} - {low}) * {unit}" for v in ("0", f"datum.{field}"))
            caption = f"'{name}, up to ' + {figure(f'datum.most_{field}')}"
            selected = f"knot && floor(knot.t / {per}) === datum.column"
            layers += [
                rule(None, x=0, x2=width, y=bottom, y2=bottom, stroke=theme.grid),
                text(first, text=Expr(caption), x=0, y=top + 10, font_size=10, fill=theme.muted),
                cell(
                    own,
                    name=f"history_{field}",
                    x=Expr(f"datum.column * {step * per:.6g}"),
                    x2=Expr(f"datum.column * {step * per:.6g} + {max(step * per - 1, 1):.4g}"),
                    y=Expr(f"min({zero} - 1, {end})"),
                    y2=Expr(f"max({zero}, {end})"),
                    fill=Expr(f"{selected} ? '{YELLOW}' : '{theme.muted}'"),
                    tooltip=tips(
                        ("From" if per > 1 else "When", f"interval_names[datum.column * {per}]"),
                        (name, figure(Field(field))),
                    ),
                ),
            ]
        return layers + axis_of(ledger, step, width, theme, y=20 + 2 * _CHART)
