"""What the views share: the columns of the page, one time scale, and the colours."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta

import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.knotline.data import Knots
from wakeline.compilers.marks.knotline.layout import Notation
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text.names import Names, has_cents
from wakeline.compilers.scales import Linear, Ordinal, Ramp, Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Tip
from wakeline.compilers.scene.theme import ramp
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.knots.transactions import MAX_INTERVALS

RESET = "@reset:click"
SCROLLBAR = 10
IN_ROWS = "datum.row >= rows_shown[0] && datum.row < rows_shown[1]"
IN_TIME = "datum.t >= time_shown[0] && datum.t < time_shown[1]"
SLOT = "indexof(lanes_shown, line_lanes[datum.line])"
_NARROW = 680
_HUES = 9


class Page:
    """Names stand at the left, figures at the right, and the map and the lanes between them.

    In the views, `t` counts intervals from the start of the time scale.
    """

    def __init__(self, options: KnotlineOptions, data: Knots, canvas: Canvas) -> None:
        self.options, self.canvas = options, canvas
        self.summary = summary = data.summary
        self.theme, self.words, self.width = canvas.theme, canvas.words, canvas.width
        self.names = Names(data, canvas.words)
        self.span = self._span()
        self.offset = summary.first - self.span.start
        frames = {name: getattr(data, name) for name in ("cells", "knots", "tops", "history")}
        moved = {name: f.assign(t=f["t"] + self.offset) for name, f in frames.items()}
        self.data = data = replace(data, **moved)

        self.wide = canvas.width >= _NARROW
        self.cents = has_cents(data.tops["stem"])
        self.left, self.right = self._columns()
        self.plot = canvas.width - self.left - self.right - SCROLLBAR
        self.has_hues = bool(data.coloured)
        hues = canvas.theme.categories[:_HUES]
        self.hues = Ordinal.of("hues", canvas.domains.coloured, canvas.theme, hues)
        self.stops = ramp(canvas.theme.heat, 9)[2:]  # the palest would not show on the page
        self.peaks = Ramp("peaks_heat", self.stops[2:], (summary.bar, summary.high), Linear, 12)
        index = {name: number for number, name in enumerate(self.hues.names)}
        hue = data.knots["colour"].astype(object).map(index).fillna(len(index)).astype(int)
        knots = data.knots.assign(hue=hue)
        self.notation = Notation(knots, len(self.span), self.plot, canvas.domains.extents)
        self.zoom = Zoom("zoom", [], "x", self.notation.most_zoom)
        self.time = Time.of(summary.intervals, self.span, self.notation.pixels, self.zoom)
        self.places = self.time.periods(len(self.span))
        """The middle of each interval."""

    def _span(self) -> range:
        intervals, window = self.summary.intervals, self.options.window
        assert self.canvas.domains.time
        start, end = self.canvas.domains.time
        span = range(intervals.index_of(start), intervals.index_of(end - timedelta(seconds=1)) + 1)
        span = window.periods(intervals, span) if window else span
        return span if len(span) <= MAX_INTERVALS else self.summary.span

    def _columns(self) -> tuple[int, int]:
        rows = max(text_width(row, 11) for row in self.names.rows) + 24
        if not self.wide:
            return round(min(rows, 0.3 * self.width)) * ("category" in self.summary.roles), 0
        largest = self.names.figure(-abs(self.data.tops["stem"]).max(), self.cents)
        right = round(max(122, text_width(largest, 12, bold=True) + 20))
        if self.options.pack:
            return round(min(rows + 50, 0.24 * self.width)), right
        return round(min(230, 0.25 * self.width)), right

    def box(self, y: float, height: float) -> Box:
        """On the time scale."""
        return Box(self.left, y, self.plot, height)

    def start(self, t: str) -> str:
        """An expression for the time at which an interval starts."""
        first, grain = self.time.domain[0], self.time.grain
        if isinstance(grain, timedelta):
            return f"({Time.stamp(first):.0f} + ({t}) * {grain / timedelta(milliseconds=1):.0f})"
        return f"utc({first.year}, {first.month - 1} + ({t}) * {grain}, 1)"

    def middle(self, t: str) -> str:
        if isinstance(self.time.grain, timedelta):
            return self.start(f"{t} + 0.5")
        return f"({self.start(t)} + {self.start(f'{t} + 1')}) / 2"

    def measured(self, which: str, value: str) -> list[tuple[str, str]]:
        """The tooltip's line for the knots' `size` or the `stem`, unless that is a count."""
        column, roles = getattr(self.summary, which), self.summary.roles
        role = next((r for r in ("amount", "quantity") if column and roles.get(r) == column), None)
        if role:
            return [(role.capitalize(), figure(value))]
        named = f"{figure(value)} + ' ' + measure_names.{which}"
        return [(which.capitalize(), named)] * bool(column)


def figure(value: object) -> str:
    """An expression for a number in full."""
    return f"(isValid({value}) ? format({value}, abs({value}) < 1e15 ? ',.2~f' : '.3~e') : '–')"


def brief(value: object) -> str:
    """An expression for a number in a few characters, as `Wording.compact` writes it."""
    form = f"abs({value}) < 100 ? '.3~r' : abs({value}) < 1e4 ? ',.0f' : '.3~s'"
    return f"replace(format({value}, {form}), 'G', 'B')"


def tips(*lines: tuple[str, object]) -> list[Tip]:
    """A tooltip. Of lines with the same label one stays, as when size and stem are one."""
    return [Tip(label, Expr(str(code))) for label, code in dict(lines).items()]


def first_lines(frame: pd.DataFrame, count: int) -> pd.DataFrame:
    return frame[frame["line"] < count]
