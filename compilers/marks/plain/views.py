"""A plain chart on the page: room for its axes, our legend and time axis, and the reader's pick."""

from __future__ import annotations

import copy
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import pandas as pd

from wakeline.compilers.emit.lite_scales import wall_time
from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Key, legend
from wakeline.compilers.guides.notes import rail
from wakeline.compilers.marks.plain.data import Source
from wakeline.compilers.marks.plain.options import mark_type
from wakeline.compilers.marks.plain.tooltips import add_tooltips
from wakeline.compilers.scales import Ordinal, Time
from wakeline.compilers.scene.behaviours import inside
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Embedded, Json, Panel, Picking, Rows, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import joined

COLOURS = ("color", "fill", "stroke")
_LEGENDS = (*COLOURS, "size", "shape", "opacity", "strokeDash", "strokeWidth")
_LONGEST_NAME = 150
_SHORT = "abs(datum.value) < 1e4 ? datum.label : replace(format(datum.value, '~s'), 'G', 'B')"


def coloured(source: Source) -> tuple[Json, list[str]] | None:
    """The channel that colours names, unless it has colours of its own."""
    for channel in source.channels(*COLOURS):
        if "scale" not in channel and (names := source.names(channel)):
            return channel, names
    return None


def pickable(source: Source) -> tuple[Json, list[str]] | None:
    named = ((one, source.names(one)) for one in source.channels(*COLOURS, "y", "x"))
    return next(((channel, names) for channel, names in named if names), None)


@dataclass
class Page:
    """Changes its own copy of the source's spec."""

    source: Source
    canvas: Canvas
    span: tuple[Any, Any] | None
    opening: int | None

    def scene(self, nothing: str = "There are none.") -> Scene:
        before = self.source
        source = self.source = Source(copy.deepcopy(before.spec), before.rows.copy())
        vars(source)["calendar"] = before.calendar if before.clock else None
        canvas, panels = self.canvas, list[Panel]()
        title, picked = self._title(), pickable(source)
        if source.rows.empty:
            none = text(None, text=nothing, x=0, y=10, font_size=13, fill=canvas.theme.muted)
            return Scene(title, nothing, [Panel(Box(0, 0, canvas.width, 20), [none])])
        add_tooltips(source, canvas.words)
        self._number_scales()
        if keys := self._colours():
            panels.append(legend([("", keys)], 0, canvas.width, canvas.theme))
        left, right, top, bottom = self._margins()
        width, y = canvas.width - left - right, panels[0].box.bottom if panels else 0
        zoom, time = Zoom("zoom", [], "x", 20), None
        if source.clock and self.span:
            grain = source.calendar and (source.calendar.months or source.calendar.duration)
            time = Time(self.span, (0, width), grain, zoom=zoom)
            panels.append(rail(canvas, time, left, y + top, width))
        box = Box(
            left, panels[-1].box.bottom if time else y + top, width, canvas.height or self._height()
        )
        self._level_titles(left, -10 - (panels[-1].box.height if time else 0))
        signals = zoom.over(box).signals() if time else []
        across = self._along(time) if time else {}
        if picked:
            signals += self._picking(*picked, box, zoom.dragged if time else "false")
        spec = _embedded(source, across)
        panels.append(Panel(box, [], x=time, axes=[Axis("bottom")] * bool(time), embedded=spec))
        panels.append(Panel(Box(0, box.bottom, canvas.width, bottom), []))
        kinds = joined(dict.fromkeys(mark_type(unit) for unit, _ in source.units()))
        summary = f"A {kinds} chart of {title[:1].lower()}{title[1:]}."
        return Scene(
            title, summary, panels, signals, picking=[Picking("picked", "names")] * bool(picked)
        )

    def _title(self) -> str:
        shown = self.source.channels("y", "x", "theta", *COLOURS)
        numbers, others = (
            [
                one.get("title") or "Count"
                for one in shown
                if (one["type"] == "quantitative") == kind
            ]
            for kind in (True, False)
        )
        by = joined(dict.fromkeys(str(name).lower() for name in others))
        return f"{numbers[0] if numbers else 'Rows'}{' by ' * bool(by)}{by}"

    def _height(self) -> int:
        down = [one for one in self.source.channels("y") if one["type"] in ("nominal", "ordinal")]
        count = (
            self.source.rows[down[0]["field"]].nunique()
            if down and down[0].get("field") in self.source.rows
            else 0
        )
        return min(max(20 * count, 60), 480) if count else 220

    def _number_scales(self) -> None:
        for along in "xy":
            for channel in self.source.channels(along):
                axis = channel.setdefault("axis", {}) if channel["type"] == "quantitative" else None
                if (
                    axis is not None
                    and not {"format", "labelExpr"} & axis.keys()
                    and channel.get("stack") != "normalize"
                ):
                    axis["labelExpr"] = _SHORT
                column = self.source.column(channel)
                if (
                    axis is not None
                    and column is not None
                    and not {"aggregate", "stack"} & channel.keys()
                ):
                    axis |= (
                        {"tickMinStep": 1, "format": ",.0f", **axis}
                        if (column % 1 == 0).all()
                        else {}
                    )
                if ends := self.canvas.domains.extents.get(along):
                    channel.setdefault("scale", {"domain": list(ends), "nice": True})

    def _colours(self) -> list[Key]:
        if not (found := coloured(self.source)):
            return []
        channel, names = found[0], list(self.canvas.domains.coloured)
        colour = Ordinal.of("colours", names, self.canvas.theme)
        shown = "legend" not in channel or channel["legend"] is not None
        for one in self.source.channels(*COLOURS):
            if one.get("field") == channel["field"]:
                one |= {"scale": {"domain": names, "range": [*map(colour, names)]}, "legend": None}
        keys = [Key(name, colour(name)) for name in names if colour(name) != colour.other]
        return [*keys, *[Key("others", colour.other)] * (len(keys) < len(names))] * shown

    def _margins(self) -> tuple[float, float, float, float]:
        """Room for Vega-Lite's own axes and legends: left, right, top and bottom."""
        source = self.source
        down, across = (
            [one for one in source.channels(way) if one.get("axis", {}) is not None] for way in "yx"
        )
        left = max((self._label_width(one) + 9 for one in down), default=16 * bool(across))
        legends = [one for one in source.channels(*_LEGENDS) if one.get("legend", {}) is not None]
        right = max((self._label_width(one, 80) + 44 for one in legends), default=16)
        twin = len(down) > 1 and "resolve" in source.spec
        for one in (one for one in (*down, *across) if one["type"] in ("nominal", "ordinal")):
            one["axis"] = {
                "labelLimit": _LONGEST_NAME,
                "labelOverlap": "greedy",
                "labelSeparation": 4 * (one in across),
            } | one.get("axis", {})
        titled = any(one.get("title", "Count") for one in across) and not source.clock
        bottom = (40 if titled else 24) if across else 4
        return (
            round(left),
            round(right + 44 * twin),
            24 if any(one.get("axis", {}).get("title", True) for one in down) or legends else 8,
            bottom,
        )

    def _level_titles(self, left: float, y: float) -> None:
        """The title of a y axis stands level, above its labels."""
        down = [one for one in self.source.channels("y") if one.get("axis", {}) is not None]
        for far, one in enumerate(down if "resolve" in self.source.spec else down[:1]):
            place = {"titleX": 50 if far else 1 - left, "titleAlign": "right" if far else "left"}
            one["axis"] = {"titleAngle": 0, "titleY": y, **place, **one.get("axis", {})}

    def _label_width(self, channel: Json, least: float = 0) -> float:
        column = self.source.column(channel)
        if channel["type"] == "quantitative":
            return 42
        names: Any = ["m" * 9] if column is None or "timeUnit" in channel else column.unique()[:500]
        return min(max(least, *(text_width(str(name), 11) for name in names)), _LONGEST_NAME)

    def _along(self, time: Time) -> Json:
        """Puts each period at its middle. Returns what Vega's x needs, to follow our zoom."""
        source, zoom = self.source, time.zoom
        assert zoom and source.clock
        starts, ends = source.bounds()
        source.rows[source.clock] = starts + (ends - starts) / 2
        days = (time.domain[1] - time.domain[0]) / timedelta(1)
        period = source.calendar.duration / timedelta(1) if source.calendar else days / 80
        wide = Expr(f"max(1, {0.85 * time.length * period / days:.6g} * {zoom.factor})")
        for unit, _ in source.units():
            own = unit["mark"] if isinstance(unit["mark"], dict) else {"type": unit["mark"]}
            sized = {"width": {"expr": wide}} if own["type"] in ("bar", "rect") else {}
            unit["mark"] = {"clip": True, **sized, **own}
        for channel in source.channels("x"):
            channel["title"] = None
        ends = (time.inverse(f"({x:g} - {zoom.name}[1]) / {zoom.factor}") for x in time.range)
        shown = Expr(f"[{', '.join(str(wall_time(str(end))) for end in ends)}]")
        return {"axis": None, "scale": {"domain": {"expr": shown}, "padding": 0}}

    def _picking(self, channel: Json, names: list[str], box: Box, dragged: str) -> list[Signal]:
        value = f"datum.{channel['field']}"
        lit = Expr(f"picked === null || !isValid({value}) || {value} === names[picked]")
        for unit, encoding in self.source.units():
            if "opacity" not in encoding and not (
                isinstance(unit["mark"], dict) and "opacity" in unit["mark"]
            ):
                dimmed = {"condition": {"test": lit, "value": 1}, "value": 0.2}
                unit.setdefault("encoding", {})["opacity"] = dimmed
        index = f"(datum ? indexof(names, {value}) : -1)"
        click = on(
            f"click[{inside(box)}]",
            f"{dragged} ? picked : {index} < 0 || {index} === picked ? null : {index}",
        )
        return [Signal("names", names), Signal("picked", self.opening, on=[click])]


def _embedded(source: Source, x: Json) -> Embedded:
    """Times travel as stamps and become the reader's own wall times, so all see the same dates."""
    rows, steps = source.rows.copy(), []
    for name in [str(name) for name, column in rows.items() if column.dtype.kind == "M"]:
        rows[name] = (rows[name] - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)
        local = Expr(f"isValid(datum.{name}) ? {wall_time(f'datum.{name}')} : null")
        steps.append({"calculate": local, "as": name})
    spec = {**source.spec, "transform": [*steps, *source.spec.get("transform", ())]}
    return Embedded(spec, Rows(rows, "table", 10), x)
