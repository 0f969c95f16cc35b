"""What the views share: one time scale, the colours, and pieces of expressions."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.knotline.layout import Notation
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.scales import Band, Linear, Ordinal, Ramp, Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.theme import blend, ramp
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.knots.timeline import MAX_INTERVALS

RESET = "@reset:click"
SCROLLBAR = 10
IN_ROWS = "datum.row >= rows_shown[0] && datum.row < rows_shown[1]"
IN_TIME = "datum.t >= time_shown[0] && datum.t < time_shown[1]"
MATCHES = f"{IN_ROWS} && {IN_TIME} && datum.peak >= threshold"
SLOT = "indexof(lanes_shown, line_lanes[datum.line])"
SELECTED = "knot && indexof(knot.knots, '|' + datum.knot + '|') >= 0"
_HUES = 9


class Context:
    """For a plot that is `width` wide. Here `t` counts intervals from the first that is drawn."""

    def __init__(
        self, options: KnotlineOptions, names: Names, canvas: Canvas, width: float
    ) -> None:
        self.options, self.names, self.canvas = options, names, canvas
        self.theme, self.words, self.wide = canvas.theme, canvas.words, not canvas.narrow
        data, theme = names.data, canvas.theme
        self.summary = summary = data.summary
        self.span = self._span()
        self.offset = summary.first - self.span.start
        frames = {name: getattr(data, name) for name in ("cells", "knots", "history")}
        moved = {name: f.assign(t=f["t"] + self.offset) for name, f in frames.items()}
        self.data = data = replace(data, **moved)

        self.overflow_fill = theme.tint(theme.sequential[2], 0.13)
        self.ring_colour = blend([theme.faint, theme.muted], 0.6)
        """For the same buyer: stronger than a knot that has no colour."""
        self.has_hues = bool(data.coloured)
        self.hues = Ordinal.of("hues", canvas.domains.coloured, theme, theme.categories[:_HUES])
        self.stops = ramp(theme.heat, 9)[2:]  # the palest would not show on the page
        self.peaks = Ramp("peaks_heat", self.stops[2:], (summary.cutoff, summary.high), Linear, 12)
        index = {name: number for number, name in enumerate(self.hues.names)}
        hue = data.knots["colour"].astype(object).map(index).fillna(len(index)).astype(int)
        knots = data.knots.assign(hue=hue)
        self.notation = Notation.of(knots, len(self.span), width, canvas.domains.extents)
        self.zoom = Zoom("zoom", [], "x", self.notation.max_zoom)
        self.places = Band([""] * len(self.span), self.notation.pixels, zoom=self.zoom)
        """The middle of each interval."""
        self.time = self.time_scale(self.notation.pixels, self.zoom)

    def time_scale(self, pixels: tuple[float, float], zoom: Zoom | None = None) -> Time:
        """All intervals fill these pixels, but an overflow interval lies beyond the time axis."""
        inner, span = self.summary.overflow.inner(self.span), self.span
        start, stop = np.interp([inner.start, inner.stop], [span.start, span.stop], pixels).tolist()
        return Time.of(self.summary.intervals, inner, (start, stop), zoom)

    def overflow_bands(self, height: float) -> list[Layer]:
        """To put under the data."""
        ends = [end for end in self.summary.overflow if end is not None]
        rows = pd.DataFrame({"t": [n - self.span.start for n in ends]})
        x, x2 = (self.time.expr(self.start(t)) for t in ("datum.t", "datum.t + 1"))
        return [cell(rows, x=x, x2=x2, y=0, y2=height, fill=self.overflow_fill)] * bool(len(rows))

    def _span(self) -> range:
        intervals, window = self.summary.intervals, self.options.window
        assert self.canvas.domains.time
        start, end = self.canvas.domains.time
        span = range(intervals.index_of(start), intervals.index_of(end - timedelta(seconds=1)) + 1)
        span = window.periods(intervals, span) if window else self.summary.overflow.clamp(span)
        return span if len(span) <= MAX_INTERVALS else self.summary.span

    def start(self, t: str) -> str:
        """An expression for the time at which an interval starts."""
        first, grain = self.summary.intervals.start_time(self.span.start), self.time.grain
        if isinstance(grain, timedelta):
            return f"({Time.stamp(first):.0f} + ({t}) * {grain / timedelta(milliseconds=1):.0f})"
        return f"utc({first.year}, {first.month - 1} + ({t}) * {grain}, 1)"

    def middle(self, t: str) -> Expr:
        """The pixel of the middle of an interval, on the time scale."""
        return self.time.expr(f"({self.start(t)} + {self.start(f'{t} + 1')}) / 2")

    def written(self, column: str | None, value: str) -> str:
        """An expression for a value of a column: as money if that is the amount."""
        if column and self.words.is_money(column):
            return f"(isValid({value}) ? {self.words.money_code(value)} : '–')"
        return str(self.words.number_code(value))

    def measured(self, field: str) -> list[tuple[str, str]]:
        """The tooltip's line for the `size` or the `stem`, unless that is a count."""
        column, roles = getattr(self.summary, field), self.summary.roles
        role = next((r for r in ("amount", "quantity") if column and roles.get(r) == column), field)
        return [(role.capitalize(), self.written(column, f"datum.{field}"))] * bool(column)


def first_lines(frame: pd.DataFrame, count: int) -> pd.DataFrame:
    return frame[frame["line"] < count]
