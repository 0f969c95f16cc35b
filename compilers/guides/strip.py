"""A strip: one measure by period, as low bars or a line on a time axis."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field, Value
from wakeline.compilers.guides import axes, notes
from wakeline.compilers.guides.incomplete import flagged, incomplete_periods
from wakeline.compilers.guides.layout import GAP, HEADING, Layout
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.tooltips import exact_in_csv
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scales.position import nice_ticks
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Data, Derived, Layer, Panel, Pins, Rows, Tip
from wakeline.compilers.scene.primitives import cell, haloed, restyled, rule, symbol, text
from wakeline.compilers.scene.steps import annotate, compute, first_rows
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.findings import Finding, Series
from wakeline.transforms.periods import Calendar

_DOT_ROOM = 3  # above a line, since a panel that zooms would clip its highest dots


def period_frame(calendar: Calendar, span: range, words: Wording) -> pd.DataFrame:
    """The `start`, `end` and `label` of each period, for a `Strip`."""
    start = calendar.start_time
    rows = [(start(index), start(index + 1), words.period(calendar, index)) for index in span]
    return pd.DataFrame(rows, columns=["start", "end", "label"])


@dataclass(frozen=True)
class Strip:
    """`frame` has a row for each period: `start` and `end` as times, `value` (NaN for a gap) and
    `label`. It may have `complete`, an interval from `low` to `high`, and columns of a mark's own.

        strip = Strip(frame, canvas, "line", title="Return rate", format=words.percent)
        plot = page.inset(left=strip.axis_width)
        strip.draw(plot, Time.of(calendar, span, (0, plot.width)))
    """

    frame: pd.DataFrame
    canvas: Canvas
    kind: Literal["bars", "line"] = "bars"
    _: KW_ONLY
    name: str = "strip"
    """Of the layer that takes the pointer, over the full height of each period."""
    title: Value = ""
    measure: str = ""
    """What the tooltip and the CSV call the measure. By default, the title."""
    height: float = 48
    format: Callable[[float], str] | None = None
    """For the axis, the tooltip and the levels. By default, plain numbers."""
    domain: tuple[float, float] | None = None
    """By default bars start at zero, and a line has round values around its complete periods."""
    colour: Value = None
    findings: Sequence[Finding] = ()
    """Those about this measure. A shift's levels are drawn, and a headline's number is pinned."""
    tooltip: Sequence[Tip] = ()
    """More lines, after the period and the value."""
    cursor: str | None = None
    value_axis: bool = True

    @classmethod
    def of(
        cls, series: Series, canvas: Canvas, kind: Literal["bars", "line"] = "bars", **look: Any
    ) -> Strip:
        """For a series as the mark described it, with the findings about it."""
        span = range(series.first, series.first + np.size(series.values))
        complete = True if series.complete is None else np.asarray(series.complete, bool)
        frame = period_frame(series.calendar, span, canvas.words).assign(
            value=np.asarray(series.values, float), complete=complete
        )
        about = (series.measure, series.subject)
        findings = [one for one in canvas.findings if (one.measure, one.subject) == about]
        write = series.write or (canvas.words.percent if series.kind == "rate" else None)
        own = {
            "findings": findings,
            "format": write,
            "measure": capital(series.name.removeprefix("the ")),
        }
        return cls(frame, canvas, kind, **{**own, **look})

    @cached_property
    def y(self) -> Linear:
        pixels = (self.height, _DOT_ROOM if self.kind == "line" else 0)
        if self.domain:
            return Linear(self.domain, pixels, clamp=True)
        values = self.frame.filter(["value", "low", "high"]).astype(float)
        if self.kind == "line" and values[self._complete].notna().any(axis=None):
            values = values[self._complete]
        known = values.to_numpy()[np.isfinite(values.to_numpy())]
        low, high = known.min(initial=0), known.max(initial=0)
        if self.kind == "line" and known.any():
            low, high = line_extent(known.min(), known.max())
        return Linear((low, high if high > low else low + 1), pixels, clamp=True)

    @cached_property
    def axis(self) -> Axis:
        ticks = self.y.ticks(max(2, int(self.height // 24)))
        if (self.kind == "line" and not self.domain) or len(ticks) < 2:
            ticks = list(self.y.domain)
        return Axis("left", grid=True, ticks=ticks, label=self.format)

    @property
    def axis_width(self) -> float:
        """The margin that the strip needs at its left."""
        return axes.room(self.axis, self.y, self.canvas.words) if self.value_axis else 0

    @property
    def has_incomplete(self) -> bool:
        """Whether the legend needs the key to its stripes."""
        return not self._complete.all()

    @cached_property
    def rows(self) -> Data:
        """With `start` and `end` as `Time.stamp`s. A mark's own layers may use them too."""
        frame, write = self.frame.reset_index(drop=True), self.format or self._in_full
        stamps = {end: [Time.stamp(moment) for moment in frame[end]] for end in ("start", "end")}
        labels = [
            flagged(capital(label), complete)
            for label, complete in zip(frame["label"], self._complete, strict=True)
        ]
        written = ["–" if pd.isna(value) else write(value) for value in frame["value"]]
        frame = frame.assign(
            **stamps, label=labels, written=written, measure=self.measure or str(self.title)
        )
        if self.kind == "line":
            middle = (frame["start"] + frame["end"]) / 2
            following = {"next_middle": middle.shift(-1), "next_value": frame["value"].shift(-1)}
            frame = frame.assign(middle=middle, **following)
        return Rows(frame.drop(columns="complete", errors="ignore"), f"{self.name}_rows", 6)

    def draw(
        self,
        layout: Layout,
        x: Time,
        *,
        time_axis: bool = True,
        layers: Sequence[Layer] = (),
        when: Code | None = None,
        main: bool = True,
        control: bool = False,
        gap: float = GAP,
    ) -> Box:
        """Add the strip as the layout's next row, with a mark's own `layers` over the data."""
        if self.title:
            whole = layout.row(HEADING + 4 + self.height, gap)
            box = replace(whole, y=whole.bottom - self.height, height=self.height)
            left = -layout.margin
            title = heading(self.title, layout.width - left, self.canvas.theme, x=left)
            layout.add(
                Panel(replace(whole, height=HEADING), [title], False, main, when, control=control)
            )
        else:
            box = layout.row(self.height, gap)
        panel = self.panel(box, x, time_axis=time_axis, layers=layers)
        layout.add(replace(panel, when=when, main=main, control=control))
        return box

    def panel(
        self, box: Box, x: Time, *, time_axis: bool = True, layers: Sequence[Layer] = ()
    ) -> Panel:
        """The strip without its title, for a mark that has its own box."""
        frame, theme = self.frame, self.canvas.theme
        data = self._bars(x) if self.kind == "bars" else self._line(x)
        incomplete = frame.loc[~self._complete, ["start", "end"]].itertuples(index=False)
        targets = cell(
            self.rows,
            name=self.name,
            x=x.expr("datum.start"),
            x2=x.expr("datum.end"),
            y=0,
            y2=self.height,
            fill="transparent",
            cursor=self.cursor,
            tooltip=[
                Tip("Measure", Field("measure")),
                Tip("Period", Field("label")),
                Tip("Value", exact_in_csv("written", "value")),
                *self.tooltip,
            ],
        )
        stripes = incomplete_periods(x, incomplete, self.height, theme)
        drawn = [*data, *layers, *(replace(one, name="") for one in stripes), *self.levels(x)]
        shown_axes = [self.axis] if self.value_axis else []
        if time_axis:
            shown_axes.append(Axis("bottom"))
        return Panel(
            box,
            [*drawn, targets],
            clip=x.zoom is not None or self.kind == "bars",
            x=x,
            y=self.y,
            axes=shown_axes,
            pins=self._pins(box, x),
        )

    @property
    def _complete(self) -> pd.Series:
        return pd.Series(self.frame.get("complete", True), self.frame.index, bool)

    def _in_full(self, value: float) -> str:
        words = self.canvas.words
        return words.number(value) if abs(value) >= 10 else words.compact(value)

    def _bars(self, x: Time) -> list[Layer]:
        theme, roomy = self.canvas.theme, x.length / max(len(self.frame), 1) > 4
        bars = cell(
            self.rows,
            x=x.expr("datum.start"),
            x2=x.expr("datum.end"),
            y=self.y.expr("datum.value"),
            y2=self.y.expr(0),
            fill=self.colour or theme.tint(theme.faint, 0.75),
            stroke=theme.background if roomy else None,
            when="isValid(datum.value)",
        )
        return [bars]

    def _line(self, x: Time) -> list[Layer]:
        rows, y, colour = self.rows, self.y, self.colour or self.canvas.theme.sequential[2]
        middle, value, layers = x.expr("datum.middle"), y.expr("datum.value"), []
        if "low" in self.frame:
            band = cell(
                rows,
                x=x.expr("datum.start"),
                x2=x.expr("datum.end"),
                y=y.expr("datum.high"),
                y2=y.expr("datum.low"),
            )
            layers.append(restyled(band, fill=colour, fill_opacity=0.15, when="isValid(datum.low)"))
        on_scale = "isValid(datum.{0}) && inrange(datum.{0}, [{1:.12g}, {2:.12g}])"
        this, following = (on_scale.format(end, *y.domain) for end in ("value", "next_value"))
        segments = rule(
            rows,
            x=middle,
            y=value,
            x2=x.expr("datum.next_middle"),
            y2=y.expr("datum.next_value"),
            stroke=colour,
            stroke_width=1.75,
            stroke_cap="round",
            when=f"{this} && {following}",
        )
        size = 20 if x.length / max(len(self.frame), 1) > 9 else 4
        return [
            *layers,
            segments,
            symbol(rows, x=middle, y=value, size=size, fill=colour, when=this),
        ]

    def _fitted_levels(self, x: Time) -> Iterator[tuple[datetime, datetime, float]]:
        """The start, end and value of each level that the shifts among the findings have."""
        shifts = [one for one in self.findings if one.pattern == "shift"]
        complete = self.frame[self._complete & self.frame["value"].notna()]
        if not shifts or complete.empty:
            return
        changes = [(as_moment(one.period), one.after, one.before) for one in shifts if one.period]
        changes += [(as_moment(one.until), one.before, one.after) for one in shifts if one.until]
        changes.sort(key=lambda change: change[0])
        starts = [as_moment(complete["start"].min()), *(moment for moment, _, _ in changes)]
        ends = [*starts[1:], as_moment(complete["end"].max())]
        levels = [changes[0][2], *(after for _, after, _ in changes)]
        for start, end, level in zip(starts, ends, levels, strict=True):
            start, end = max(start, x.domain[0]), min(end, x.domain[1])
            if start < end and level is not None:
                yield start, end, level

    def levels(self, x: Time) -> list[Layer]:
        """A labelled line at the level before and after each shift."""
        theme, write = self.canvas.theme, self.format or self._in_full
        levels = [
            (*x([start, end]), self.y(level), write(level), text_width(write(level), 11, True))
            for start, end, level in self._fitted_levels(x)
        ]
        if not levels:
            return []
        rows = Rows(pd.DataFrame(levels, columns=["x", "x2", "y", "text", "width"]))
        left, right = (
            Expr(f"clamp({x.moved(Field(end))}, 0, {x.length:g})") for end in ("x", "x2")
        )
        line = rule(rows, x=left, x2=right, y2=Field("y"), stroke=theme.ink, stroke_width=1.25)
        label = text(
            rows,
            x=Expr(f"({left} + {right}) / 2"),
            y=Expr(f"datum.y + (datum.y < {self.height / 2:g} ? 11 : -10)"),
            align="center",
            font_weight="bold",
            fill=theme.ink,
            when=f"{right} - {left} > datum.width",
        )
        return [replace(line, name=f"{self.name}_levels"), *haloed(label, theme.background)]

    def _pins(self, box: Box, x: Time) -> Pins:
        def locate(_: str | None, day: date | None) -> notes.Spot | None:
            for start, end, value in self.frame[["start", "end", "value"]].itertuples(index=False):
                if day and as_moment(start) <= as_moment(day) < as_moment(end) and pd.notna(value):
                    return notes.Spot(float(x(start) + x(end)) / 2, float(self.y(value)))
            return None

        if not self.findings:
            return Pins()
        canvas, labels = replace(self.canvas, annotations=()), []
        for start, end, level in self._fitted_levels(x):
            middle, y = float(x(start) + x(end)) / 2, float(self.y(level))
            half = text_width((self.format or self._in_full)(level), 11, True) / 2 + 1
            y += 11 if y < self.height / 2 else -10
            labels.append((middle - half, y - 7, middle + half, y + 7))
        drawn = self.frame.dropna(subset="value")
        tops = self.y(drawn["value"].to_numpy(float))
        bottoms = tops if self.kind == "line" else np.full(len(tops), self.height)
        data = zip(x(drawn["start"]), tops - 2, x(drawn["end"]), bottoms + 2, strict=True)
        only = self.findings.__contains__
        return notes.pinned(
            canvas, locate, box, zoom=x.zoom, obstacles=labels, avoid=data, only=only
        )


@dataclass(frozen=True, kw_only=True)
class LiveStrip(Strip):
    """Bars of rows that the browser derives, such as those of the selected item, on a scale that
    follows them."""

    source: Derived
    """With `start` and `end` as `Time.stamp`s, `label`, `measure`, `value` and `written`."""
    frame: pd.DataFrame = field(
        default_factory=lambda: pd.DataFrame(columns=["start", "end", "value"])
    )
    value_axis: bool = False

    @property
    def axis_width(self) -> float:
        return text_width("−8,888", 11) + 5

    @cached_property
    def rows(self) -> Data:
        extent = annotate([], low=("min", "value"), high=("max", "value"))
        ends = compute(low="min(datum.low, 0)", high="max(datum.high, 0)")
        return Derived(f"{self.name}_rows", self.source, [extent, *ends])

    def panel(self, *args: Any, **settings: Any) -> Panel:
        return replace(super().panel(*args, **settings), clip=False, y=None)

    def _bars(self, x: Time) -> list[Layer]:
        theme, words = self.canvas.theme, self.canvas.words

        def y(value: str) -> str:
            return f"{self.height:g} * (datum.high - {value}) / (datum.high - datum.low || 1)"

        bars = restyled(
            super()._bars(x)[0],
            x2=Expr(f"max({x.expr('datum.start')} + 1, {x.expr('datum.end')} - 1)"),
            y=Expr(f"min({y('0')} - 1, {y('datum.value')})"),
            y2=Expr(f"max({y('0')}, {y('datum.value')})"),
            stroke=None,
        )
        first, axis = Derived(f"{self.name}_ends", self.rows, first_rows(1, "n")), []
        for end, at in (("datum.high", 0.0), ("datum.low", self.height)):
            label = words.compact_code(end)
            axis += [
                rule(None, x=0, x2=x.range[1], y=at, y2=at, stroke=theme.grid),
                text(first, text=label, x=-5, y=at, align="right", fill=theme.muted),
            ]
        return [*axis, bars]


def draw_strips(layout: Layout, strips: Sequence[Strip], calendar: Calendar) -> None:
    """One below another, under the author's notes. They share the canvas's time domain."""
    frame = strips[0].frame
    domain = layout.canvas.domains.time or (
        frame["start"].iloc[0].to_pydatetime(),
        frame["end"].iloc[-1].to_pydatetime(),
    )
    plot = layout.inset(left=max(strip.axis_width for strip in strips))
    x = Time(domain, (0, plot.width), calendar.months or calendar.duration)
    plot.notes(x)
    for strip in strips:
        strip.draw(plot, x, time_axis=strip is strips[-1])


def line_extent(low: float, high: float) -> tuple[float, float]:
    """Round ends for a line's scale, far enough apart that small noise does not fill it."""
    spread = 0.2 * max(abs(low), abs(high))
    low, high = (min(low, high - spread), high) if high > 0 else (low, max(high, low + spread))
    step = nice_ticks(0, high - low, 4)[1]
    ends = np.floor(low / step + 1e-9) * step, np.ceil(high / step - 1e-9) * step
    return float(f"{ends[0]:.12g}"), float(f"{ends[1]:.12g}")
