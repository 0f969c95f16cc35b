"""The time-of-saliency map of section 6, its time window, and the bar chart of volume."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import gradient, heading, legend
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.knotline.ledger import Ledger
from wakeline.compilers.marks.knotline.wording import (
    RESET,
    Nouns,
    axis_of,
    brief,
    figure,
    heat,
    shade,
    tips,
)
from wakeline.compilers.scene.behaviours import Brush, events
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Derived, Panel, Rows
from wakeline.compilers.scene.primitives import cell, symbol, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.steps import keep, total
from wakeline.compilers.scene.zoom import WHOLE, Zoom
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.sources.sql import sql

_BAR = 20  # the height of the time selection bar
_VALUE = 40  # room for the figure after a bar
IN_ROWS = "datum.row >= rows_shown[0] && datum.row < rows_shown[1]"
IN_TIME = "datum.t >= time_shown[0] && datum.t < time_shown[1]"


@dataclass(frozen=True)
class Heat:
    """Exact sums over every transaction in the window."""

    categories: list[str]
    """Those with a row of their own, the most salient first."""
    others: int
    """How many more share the last row."""
    cells: pd.DataFrame
    """`row`, `t` (the first interval of the column), `count`, `saliency` and `volume`."""

    @classmethod
    def of(cls, ledger: Ledger) -> Heat:
        engine, most = ledger.data.engine, ledger.options.max_categories
        query = "select count(distinct category) from $cells"
        (count,) = engine.row(sql(query, cells=ledger.cells))
        query = """select category from $cells group by category
                   order by max(case when $named then 1 else 0 end) desc,
                            round(sum(saliency), 6) desc, sum(transactions) desc, category
                   limit $most"""
        stated = [str(name) for name in ledger.options.categories]
        named = sql("category in ($names)", names=stated) if stated else sql("true")
        limit = most if count <= most else most - 1
        ranked = sql(query, cells=ledger.cells, named=named, most=limit)
        names = [name for (name,) in engine.rows(ranked)]
        frame = pd.DataFrame({"category": pd.Series(names, dtype="string")})
        query = """select coalesce(place, $last) as "row",
                          cast(floor(t / $per) * $per as integer) as t,
                          cast(sum(transactions) as bigint) as "count",
                          round(sum(saliency), 6) as saliency, round(sum(volume), 6) as volume
                   from $cells left join $places using (category) group by 1, 2 order by 1, 2"""
        places = engine.load("map_rows", frame.assign(place=frame.index))
        cells = sql(
            query, last=len(names), per=ledger.per_column, cells=ledger.cells, places=places
        )
        return cls(names, count - len(names), engine.frame(cells))

    @property
    def labels(self) -> list[str]:
        return [*self.categories, *([f"{self.others:,} others"] if self.others else [])]


class SaliencyMap:
    """Its signals `time_shown` and `rows_shown` are the half-open ranges that the reader chose."""

    def __init__(self, ledger: Ledger, sums: Heat, colours: list[str], canvas: Canvas) -> None:
        self.ledger, self.sums, self.colours, self.theme = ledger, sums, colours, canvas.theme
        self.nouns, self.width = Nouns.of(ledger), canvas.width
        count = len(sums.labels)
        self.pitch = 24 if count == 1 else 16 if count <= 10 else 14 if count <= 20 else 12
        widest = max(text_width(label, 11) for label in [*sums.labels, "Time window"])
        left, right = round(min(widest + 23, 0.24 * canvas.width)), round(50 + 0.1 * canvas.width)
        self.top = float(sums.cells["saliency"].max())
        self.bottom = min(0.0, float(sums.cells["saliency"].min()))
        self.heading = self._heading()
        y = max(panel.box.bottom for panel in self.heading) + 6
        self.bar = Box(left, y, canvas.width - left - right - 12, _BAR)
        self.box = Box(left, self.bar.bottom + 4, self.bar.width, count * self.pitch)
        self.axis = Box(left, self.box.bottom, self.box.width, 24)
        self.bars = Box(canvas.width - right, self.box.y, right, self.box.height)
        self.step = self.box.width / len(ledger.span)
        self.zoom = Zoom(
            "map_zoom", [self.axis], "x", max(2, min(60, len(ledger.span) / 3)), self.bar
        )
        self.brush = Brush("brush", self.box, clear=RESET)
        self.cells = Rows(sums.cells, "map_cells", {"saliency": 3})
        rows = pd.DataFrame(
            {
                "row": range(count),
                "category": sums.labels,
                "text": [shorten(label, left - 22, 11) for label in sums.labels],
                "colour": colours,
            }
        )
        self.rows = Rows(rows, "map_rows")
        within = Derived("cells_in_time", self.cells, [keep(IN_TIME)])
        self.volumes = Derived("volumes", within, [total(["row"], volume="volume")])
        # One figure for each row, in a signal, so that Vega-Lite has the bars as well.
        self.volume = "(row_volumes[indexof(volume_rows, datum.row)] || 0)"

    def signals(self) -> list[Signal]:
        per, intervals, count = self.ledger.per_column, len(self.ledger.span), len(self.sums.labels)

        def snapped(x: str, rounding: str) -> str:
            column = f"({x} - map_zoom[1]) / map_zoom[0] / {self.step * per!r}"
            nudge = "+" if rounding == "floor" else "-"
            return f"clamp({rounding}({column} {nudge} 1e-6) * {per}, 0, {intervals})"

        times = f"{snapped('brush[0]', 'floor')}, {snapped('brush[2] + 0.01', 'ceil')}"
        rows = f"floor(brush[1] / {self.pitch}), ceil((brush[3] + 0.01) / {self.pitch})"
        window = f"[{snapped('0', 'floor')}, {snapped(f'{self.box.width:g}', 'ceil')}]"
        clicks = events("click", ["categories", "volume_bars"])
        volumes = self.sums.cells.groupby("row")["volume"].sum()
        return [
            *self.zoom.signals(on(RESET, WHOLE)),
            *self.brush.signals(),
            Signal(
                "region",
                on=[
                    on_change(["brush"], f"brush ? [{times}, {rows}] : null"),
                    on(RESET, "null"),
                ],
            ),
            Signal(
                "category",
                on=[
                    on(clicks, "category === datum.row ? null : datum.row"),
                    on_change(["brush"], "brush ? null : category"),
                    on(RESET, "null"),
                ],
            ),
            Signal("time_shown", [0, intervals], f"region ? slice(region, 0, 2) : {window}"),
            Signal(
                "rows_shown",
                [0, count],
                "isValid(category) ? [category, category + 1] : region ? slice(region, 2) "
                f": [0, {count}]",
            ),
            Signal("row_names", self.sums.labels),
            Signal("volume_rows", volumes.index.tolist(), "pluck(data('volumes'), 'row')"),
            Signal("row_volumes", volumes.tolist(), "pluck(data('volumes'), 'volume')"),
            Signal(
                "volume_range",
                None,
                "extent([0, extent(row_volumes)[0] || 0, extent(row_volumes)[1] || 0])",
            ),
        ]

    def panels(self) -> list[Panel]:
        axis = axis_of(self.ledger, self.step, self.box.width, self.theme, zoom=self.zoom)
        return [
            *self.heading,
            *self._time_bar(),
            self._index(),
            self._map(),
            Panel(self.axis, axis),
            self._bars(),
        ]

    def _heading(self) -> list[Panel]:
        ledger, theme = self.ledger, self.theme
        what = "Summed saliency" if ledger.is_scored else "Transactions"
        per = ledger.intervals.noun
        per = per if ledger.per_column == 1 else f"{ledger.per_column} intervals of {per}"
        high = f"{compact(self.top)} (square-root scale)"
        keys = gradient(heat(theme)[::2], compact(self.bottom), high)
        return [legend([(f"{what} per {per}", keys)], 0, self.width, theme)]

    def _x(self, t: str) -> str:
        return f"clamp({self.zoom.x(f'({t}) * {self.step:.6g}')}, 0, {self.box.width:g})"

    def _time_bar(self) -> list[Panel]:
        theme, per = self.theme, self.ledger.per_column
        sums = self.sums.cells.groupby("t")["saliency"].sum().clip(lower=0)
        rows = pd.DataFrame({"t": sums.index, "y": _BAR - (_BAR - 2) * sums / (sums.max() or 1)})
        end = f"min((datum.t + {per}) * {self.step:.6g}, {self.bar.width:g})"
        layers = [
            cell(None, x=0, y=0, x2=self.bar.width, y2=_BAR, fill=theme.surface),
            cell(
                rows, x=Expr(f"datum.t * {self.step:.6g}"), x2=Expr(end), y2=_BAR, fill=theme.faint
            ),
            text(None, text="Time window", x=-8, y=_BAR / 2, align="right", fill=theme.muted),
        ]
        return [Panel(self.bar, [*layers, *self.zoom.navigator_layers(theme)], main=False)]

    def _index(self) -> Panel:
        theme, y = self.theme, Expr(f"(datum.row + 0.5) * {self.pitch}")
        opacity = Expr(f"{IN_ROWS} ? 1 : 0.35")
        layers = [
            symbol(
                self.rows, x=self.box.x - 10, y=y, size=81, fill=Field("colour"), opacity=opacity
            ),
            text(
                self.rows,
                x=self.box.x - 19,
                y=y,
                dy=0.5,
                align="right",
                fill=theme.ink,
                opacity=opacity,
            ),
            cell(
                self.rows,
                name="categories",
                x=0,
                x2=self.box.x - 1,
                y=Expr(f"datum.row * {self.pitch}"),
                y2=Expr(f"(datum.row + 1) * {self.pitch}"),
                fill="transparent",
                cursor="pointer",
                tooltip=tips(("Category", "datum.category")),
            ),
        ]
        return Panel(Box(0, self.box.y, self.box.x, self.box.height), layers)

    def _map(self) -> Panel:
        theme, per, pitch = self.theme, self.ledger.per_column, self.pitch
        share = f"sqrt((datum.saliency - {self.bottom!r}) / {self.top - self.bottom or 1!r})"
        gap = f"({self.step * per:.4g} * map_zoom[0] > 6 ? 1 : -0.3)"
        left, right = self._x("datum.t"), self._x(f"datum.t + {per}")
        scored = [("Summed saliency", figure("datum.saliency"))] * self.ledger.is_scored
        cells = cell(
            self.cells,
            name="map",
            x=Expr(left),
            x2=Expr(f"max({left}, {right} - {gap})"),
            y=Expr(f"datum.row * {pitch}"),
            y2=Expr(f"(datum.row + 1) * {pitch} - 1"),
            fill=shade(share),
            opacity=Expr(f"{IN_ROWS} && {IN_TIME} ? 1 : 0.4"),
            cursor="crosshair",
            tooltip=tips(
                ("Category", "row_names[datum.row]"),
                ("From" if per > 1 else "When", "interval_names[datum.t]"),
                *scored,
                ("Transactions", figure("datum.count")),
                (self.nouns.volume, figure("datum.volume")),
            ),
        )
        chosen = cell(
            None,
            name="chosen_region",
            x=Expr(f"{self._x('time_shown[0]')} - 0.5"),
            x2=Expr(f"{self._x('time_shown[1]')} - 0.5"),
            y=Expr(f"rows_shown[0] * {pitch} - 0.5"),
            y2=Expr(f"min(rows_shown[1] * {pitch}, {self.box.height:g}) - 0.5"),
            stroke=theme.ink,
            stroke_width=1.5,
            when="region || isValid(category)",
            lite=False,
        )
        live = replace(self.brush.layer(theme.ink), when="brush_live && brush_live !== brush")
        return Panel(self.box, [cells, chosen, replace(live, lite=False)])

    def _bars(self) -> Panel:
        theme, pitch = self.theme, self.pitch
        # The roots keep small categories in sight beside one that is a hundred times as large.
        low, high = "sqrt(-volume_range[0])", "sqrt(volume_range[1])"
        unit = f"{self.bars.width - _VALUE:g} / ({low} + {high} || 1)"
        root = f"({self.volume} < 0 ? -1 : 1) * sqrt(abs({self.volume}))"
        zero, end = f"{low} * {unit}", f"({low} + {root}) * {unit}"
        layers = [
            heading(self.nouns.volume, self.bars.width, theme, y=-21),
            text(None, text="square-root scale", x=0, y=-8, font_size=10, fill=theme.muted),
            cell(
                self.rows,
                name="volume_bars",
                x=Expr(f"min({zero}, {end})"),
                x2=Expr(f"max({zero}, {end}) + 0.5"),
                y=Expr(f"(datum.row + 0.5) * {pitch} - 5"),
                y2=Expr(f"(datum.row + 0.5) * {pitch} + 4"),
                fill=Field("colour"),
                cursor="pointer",
                when=IN_ROWS,
                tooltip=tips(
                    ("Category", "datum.category"), (self.nouns.volume, figure(self.volume))
                ),
            ),
            text(
                self.rows,
                name="volume_figures",
                x=Expr(f"max({zero}, {end}) + 4"),
                y=Expr(f"(datum.row + 0.5) * {pitch}"),
                text=Expr(brief(self.volume)),
                font_size=10,
                fill=theme.muted,
                when=IN_ROWS,
            ),
        ]
        return Panel(self.bars, layers)
