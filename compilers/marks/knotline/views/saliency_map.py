"""The time-of-saliency map of section 6, its time window, and the bar chart of volume."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from wakeline.compilers.expr import Expr, Field, Value
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import Group, Key, gradient, legend
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.guides.tooltips import tips
from wakeline.compilers.marks.knotline.text import captions
from wakeline.compilers.marks.knotline.views import context
from wakeline.compilers.marks.knotline.views.context import IN_ROWS, IN_TIME, RESET, Context
from wakeline.compilers.scales import Ramp, Root
from wakeline.compilers.scene.behaviours import Brush, events
from wakeline.compilers.scene.model import Axis, Box, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import cell, symbol, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.steps import keep, total
from wakeline.compilers.text.metrics import shorten, shorten_apart, text_width
from wakeline.compilers.text.wording import capital
from wakeline.transforms.knots.summary import volume_role

_VALUE = 42  # room for the figure after a bar


class SaliencyMap:
    """Its signals `time_shown` and `rows_shown` are the half-open ranges that the reader chose."""

    def __init__(
        self, ctx: Context, page: Layout, margins: tuple[float, float], strip: Strip
    ) -> None:
        self.ctx, self.theme, self.summary = ctx, ctx.theme, ctx.summary
        self.labels, summary = ctx.names.rows, ctx.summary
        count, role = len(self.labels), volume_role(summary.roles)
        self.volume = role and summary.roles[role]
        """The column that the bars sum."""
        self.pitch = 24 if count == 1 else 16 if count <= 10 else 14
        self.shades = Ramp("map_heat", ctx.stops, ctx.canvas.domains.extents["map"], Root, 21)
        if self.shades.domain[0] < 0:
            self.shades = Ramp("map_heat", ctx.stops, self.shades.domain, shades=21)
        self.navigator = self._time_bar(page, margins, strip)
        page.add(legend(self._legend(), page.y, page.width, self.theme))
        plot = page.inset(*margins)
        plot.notes(ctx.time)
        self.box = plot.row(count * self.pitch, gap=14 if ctx.wide else 4)
        self.brush = Brush("brush", self.box, clear=RESET)
        self.cells = Rows(ctx.data.cells.drop(columns="saliency"), "map_cells", {"value": 6})
        self.counted = ctx.wide and summary.shade == "share"
        """Whether the rows show how many salient transactions they have."""
        widest = text_width(ctx.words.number(summary.salient), 11) + 8
        room = self.box.x - 20 - widest * self.counted
        plain = not ctx.has_hues or ctx.options.color
        colours = [self.theme.faint if plain else ctx.hues(name) for name in ctx.data.categories]
        rows = {
            "row": range(count),
            "category": self.labels,
            "text": shorten_apart(self.labels, room, 11),
            "colour": [*colours, self.theme.faint][:count],
        }
        self.rows = Rows(pd.DataFrame(rows), "map_rows")
        within = Derived("cells_in_time", self.cells, [keep(IN_TIME)])
        self.sums = Derived("volumes", within, [total(["row"], volume="volume", salient="salient")])
        self.has_index = ctx.wide or "category" in summary.roles
        # Vega-Lite merges two axes on one side of one scale, so it has only that of the lanes.
        below = replace(self.box, y=self.box.bottom, height=0)
        axis = Panel(below, [], main=False, x=ctx.time, axes=[Axis("bottom")])
        plot.add(*[self._index()] * self.has_index, self._map(), axis)
        if ctx.wide:
            plot.add(self._bars())

    def signals(self) -> list[Signal]:
        ctx, per, count = self.ctx, self.summary.per_column, len(self.labels)
        intervals = len(ctx.span)

        def snapped(left: str, right: str) -> str:
            ends = []
            for pixel, rounding in ((left, "floor"), (right, "ceil")):
                t = f"({pixel} - {ctx.places.range[0]:g}) / {ctx.places.step!r} - {ctx.offset}"
                end = f"{rounding}(({t}) / {per}) * {per} + {ctx.offset}"
                ends.append(f"clamp({end}, 0, {intervals})")
            return ", ".join(ends)

        times = snapped("(brush[0] - zoom[1]) / zoom[0]", "(brush[2] + 0.01 - zoom[1]) / zoom[0]")
        rows = f"floor(brush[1] / {self.pitch}), ceil((brush[3] + 0.01) / {self.pitch})"
        window = f"[{snapped('zoom_window[0]', 'zoom_window[2]')}, 0, {count}]"
        clicks = events("click", ["categories"] * self.has_index + ["volume_bars"] * ctx.wide)
        sums = ctx.data.cells.groupby("row")[["volume", "salient"]].sum()
        region = [
            on_change(["brush"], f"brush ? [{times}, {rows}] : null"),
            on_change(["zoom_window"], f"zoom_window ? {window} : null"),
            on(RESET, "null"),
        ]
        category = [
            *[on(clicks, "category === datum.row ? null : datum.row")] * bool(clicks),
            on_change(["brush"], "brush ? null : category"),
            on(RESET, "null"),
        ]
        chosen = "isValid(category) ? [category, category + 1] : region ? slice(region, 2)"
        ends = "extent([0, extent(row_volumes)[0] || 0, extent(row_volumes)[1] || 0])"
        return [
            *self.brush.signals(),
            self.shades.signal(),
            Signal("region", on=region),
            Signal("category", on=category, cleared="null"),
            Signal(
                "time_shown", [0, intervals], f"region ? slice(region, 0, 2) : [0, {intervals}]"
            ),
            Signal("rows_shown", [0, count], f"{chosen} : [0, {count}]"),
            Signal("row_names", self.labels),
            # One figure for each row, in signals, so that Vega-Lite has them as well.
            Signal("volume_rows", sums.index.tolist(), "pluck(data('volumes'), 'row')"),
            Signal("row_volumes", sums["volume"].tolist(), "pluck(data('volumes'), 'volume')"),
            Signal("row_salient", sums["salient"].tolist(), "pluck(data('volumes'), 'salient')"),
            Signal("volume_range", None, ends),
        ]

    def _legend(self) -> list[Group]:
        ctx, (low, high) = self.ctx, self.shades.domain
        colours = self.shades.colours[::3]
        if self.summary.shade == "share":
            bar = gradient(colours, "some", ctx.words.percent(high, int(high < 0.1)))
            keys = [Key.bar("none", self.theme.grid, 10, 10), *bar * (high > 0)]
        else:
            keys = gradient(colours, ctx.words.compact(low), ctx.words.compact(high))
        title = captions.map_title(ctx.names)
        return [(title, keys)] if ctx.wide else [(title, []), ("", keys)]

    def _time_bar(self, page: Layout, margins: tuple[float, float], strip: Strip) -> Box:
        """The paper's time selection bar, drawn as the money or the volume in each period."""
        ctx = self.ctx
        keys = [incomplete_key(self.summary.periods.noun, self.theme)] * strip.has_incomplete
        keys += [Key(label, ctx.overflow_fill) for label in captions.overflow_keys(ctx.names)]
        page.add(legend([(str(strip.title), keys)], 0, page.width, self.theme))
        box = page.inset(*margins).row(strip.height, gap=6)
        window = ctx.zoom.over(navigator=box).navigator_layers(self.theme)
        bars = strip.panel(box, replace(ctx.time, zoom=None), time_axis=False)
        page.add(bars, Panel(box, [replace(layer, control=True) for layer in window]))
        return box

    def _index(self) -> Panel:
        theme, y = self.theme, Expr(f"(datum.row + 0.5) * {self.pitch}")
        opacity, right = Expr(f"{IN_ROWS} ? 1 : 0.35"), self.box.x - 6
        dots = self.ctx.has_hues and not self.ctx.options.color
        layers = [
            *[symbol(self.rows, x=5, y=y, size=81, fill=Field("colour"), opacity=opacity)] * dots,
            text(self.rows, x=14 * dots, y=y, dy=0.5, fill=theme.ink, opacity=opacity),
            self._row_cell("categories", 0, self.box.x - 1, self.pitch, fill="transparent"),
        ]
        if self.counted:
            count = Expr(f"format({_of_row('row_salient')}, ',')")
            layers += [
                text(None, text="Salient", x=right, y=-9, align="right", fill=theme.muted),
                text(self.rows, text=count, x=right, y=y, dy=0.5, align="right", fill=theme.ink),
            ]
        return Panel(Box(0, self.box.y, self.box.x, self.box.height), layers)

    def _row_cell(self, name: str, x: Value, x2: Value, height: float, **look: Any) -> Layer:
        """A rectangle in each row, which selects its category."""
        y, y2 = (Expr(f"(datum.row + 0.5) * {self.pitch} + {h / 2:g}") for h in (-height, height))
        tooltip = tips(("Name", "datum.category"), self._volume_tip(_of_row("row_volumes")))
        look |= {"cursor": "pointer", "tooltip": tooltip}
        return cell(self.rows, name=name, x=x, x2=x2, y=y, y2=y2, **look)

    def _volume_tip(self, value: str) -> tuple[str, str]:
        role = volume_role(self.summary.roles) or "count"
        return role.capitalize(), self.ctx.written(self.volume, value)

    def _map(self) -> Panel:
        ctx, theme, pitch, per = self.ctx, self.theme, self.pitch, self.summary.per_column
        shade, time = self.summary.shade, ctx.time
        fill = self.shades.expr("datum.value")
        if shade == "share":
            fill = Expr(f"datum.salient ? {fill} : '{theme.tint(theme.grid, 0.7)}'")
        about = {"share": ("Salient", "salient"), "mean": ("Mean saliency", "value")}.get(shade)
        cells = cell(
            self.cells,
            name="map",
            x=time.expr(ctx.start("datum.t")),
            x2=time.expr(ctx.start(f"min(datum.t + {per}, {len(ctx.span)})")),
            y=Expr(f"datum.row * {pitch}"),
            y2=Expr(f"(datum.row + 1) * {pitch} - 1"),
            fill=fill,
            stroke=theme.background,
            stroke_width=Expr(f"{ctx.places.step * per:.4g} * zoom[0] > 6 ? 1 : 0"),
            opacity=Expr(f"{IN_ROWS} && {IN_TIME} ? 1 : 0.4"),
            cursor="crosshair",
            tooltip=tips(
                ("Kind", "row_names[datum.row]"),
                ("From" if per > 1 else "When", "interval_names[datum.t]"),
                ("Count", ctx.words.counted_code("datum.count", "transaction")),
                *([(about[0], ctx.words.number_code(Field(about[1])))] if about else []),
                *[self._volume_tip("datum.volume")] * bool(self.volume),
            ),
        )
        chosen = cell(
            None,
            name="chosen_region",
            x=time.expr(ctx.start("time_shown[0]")),
            x2=time.expr(ctx.start("time_shown[1]")),
            y=Expr(f"rows_shown[0] * {pitch} + 0.5"),
            y2=Expr(f"min(rows_shown[1] * {pitch}, {self.box.height:g}) - 1"),
            stroke=theme.ink,
            stroke_width=1.5,
            when="region || isValid(category)",
            lite=False,
        )
        live = replace(self.brush.layer(theme.ink), when="brush_live && brush_live !== brush")
        layers = [
            *ctx.overflow_bands(self.box.height),
            cells,
            chosen,
            replace(live, lite=False),
        ]
        return Panel(self.box, layers, clip=True, x=time)

    def _bars(self) -> Panel:
        ctx, theme, pitch, volume = self.ctx, self.theme, self.pitch, _of_row("row_volumes")
        x = self.box.right + 14
        box = replace(self.box, x=x, width=ctx.canvas.width - context.SCROLLBAR - x)
        # The roots keep small categories in sight beside one that is a hundred times as large.
        low, high = "sqrt(-volume_range[0])", "sqrt(volume_range[1])"
        unit = f"{box.width - _VALUE:g} / ({low} + {high} || 1)"
        root = f"({volume} < 0 ? -1 : 1) * sqrt(abs({volume}))"
        zero, end = f"{low} * {unit}", f"({low} + {root}) * {unit}"
        title = capital(ctx.names.measure(self.volume))
        left, right = Expr(f"min({zero}, {end})"), Expr(f"max({zero}, {end}) + 0.5")
        y, label = Expr(f"(datum.row + 0.5) * {pitch}"), partial(text, fill=theme.muted)
        layers = [
            label(None, text=shorten(title, box.width, 11), x=0, y=-9),
            self._row_cell("volume_bars", left, right, 9, fill=theme.faint, when=IN_ROWS),
            label(
                self.rows, x=right, dx=3.5, y=y, text=ctx.words.compact_code(volume), when=IN_ROWS
            ),
        ]
        return Panel(box, layers)


def _of_row(signal: str) -> str:
    return f"({signal}[indexof(volume_rows, datum.row)] || 0)"
