"""Interaction that marks share, as signals: controls, highlight, select, brush and zoom.

A filter is a control used in a layer's `when`. Boxes are in the scene's coordinates.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from wakeline.compilers.scene.model import Box, Expr, Json, Layer, Signal, Value
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import text_width

Axes = Literal["x", "y", "xy"]
WHOLE = "[1, 0, 0]"  # a `Zoom` at rest


def slider(name: str, label: str, low: float, high: float, value: float, step: float = 1) -> Signal:
    bind = {"input": "range", "name": label, "min": low, "max": high, "step": step}
    return Signal(name, value, bind=bind)


def choice(name: str, label: str, labels: Sequence[str], value: int = 0) -> Signal:
    """One of `labels`. The signal holds its index, so the labels may be users' text."""
    bind = {
        "input": "radio" if len(labels) <= 3 else "select",
        "name": label,
        "options": list(range(len(labels))),
        "labels": list(labels),
    }
    return Signal(name, value, bind=bind)


def toggle(name: str, label: str, value: bool) -> Signal:
    return Signal(name, value, bind={"input": "checkbox", "name": label})


def search(name: str, label: str, value: str = "") -> Signal:
    return Signal(name, value, bind={"input": "search", "name": label})


def on(events: str, update: str) -> Json:
    return {"events": events, "update": update}


def on_change(signals: Sequence[str], update: str) -> Json:
    return {"events": [{"signal": name} for name in signals], "update": update}


def events(kind: str, layers: Iterable[str]) -> str:
    return ", ".join(f"@{layer}:{kind}" for layer in layers)


def inside(box: Box) -> str:
    """An event filter: the pointer is in `box`."""
    return f"x() >= {box.x:g} && x() <= {box.right:g} && y() >= {box.y:g} && y() <= {box.bottom:g}"


def dragging(down: str) -> str:
    """The pointer's moves from the event `down` until it is let go, even outside the chart."""
    return f"[{down}, window:pointerup] > window:pointermove"


def button(name: str, label: str, right: float, y: float, theme: Theme, when: str) -> list[Layer]:
    """A button in the picture, 20 px tall, that others listen to as `@name:click`."""
    width = text_width(label, 11) + 20
    frame = cell(
        None,
        name=name,
        x=right - width,
        x2=right,
        y=y,
        y2=y + 20,
        fill=theme.surface,
        stroke=theme.faint,
        corner_radius=10,
        cursor="pointer",
    )
    caption = text(None, text=label, x=right - width / 2, y=y + 11, align="center", fill=theme.ink)
    return [replace(layer, when=when, lite=False) for layer in (frame, caption)]


def highlight(name: str, layers: Sequence[str], key: str) -> Signal:
    """The `key` of the item under the pointer, or null."""
    over, out = events("pointerover", layers), events("pointerout", layers)
    return Signal(name, on=[on(over, f"datum.{key}"), on(out, "null")])


def select(
    name: str,
    layers: Sequence[str],
    key: str,
    value: Any = None,
    clear: str | None = None,
    unless: str = "false",
) -> Signal:
    """The `key` of the clicked item, or null after a second click or the events `clear`.

    Pass `Zoom.dragged` as `unless`, since a pan ends with a click.
    """
    clicked = f"{unless} ? {name} : {name} === datum.{key} ? null : datum.{key}"
    handlers = [on(events("click", layers), clicked), *([on(clear, "null")] if clear else [])]
    return Signal(name, value, on=handlers)


@dataclass(frozen=True)
class SelectMany:
    """A set of integer keys that clicks add to and remove from, held as text like `|3|17|`."""

    name: str
    layers: Sequence[str]
    key: str
    keys: Sequence[int] = ()
    clear: str | None = None
    unless: str = "false"

    @property
    def start(self) -> str:
        return "|" + "".join(f"{key:d}|" for key in self.keys)

    def has(self, key: str) -> str:
        return f"indexof({self.name}, '|' + {key} + '|') >= 0"

    def signals(self) -> list[Signal]:
        name, key = self.name, f"datum.{self.key}"
        clicked = (
            f"{self.unless} ? {name} : {self.has(key)} ? replace({name}, '|' + {key} + '|', '|') "
            f": {name} + {key} + '|'"
        )
        cleared = [on(self.clear, "'|'")] if self.clear else []
        return [Signal(name, self.start, on=[on(events("click", self.layers), clicked), *cleared])]


@dataclass(frozen=True)
class Brush:
    """A rectangle dragged out in `box`: `[x, y, x2, y2]` from the box's corner, or null.

    `name` changes when the drag ends, so heavy work may depend on it; `name_live` follows the
    pointer. A click without a drag clears it.
    """

    name: str
    box: Box
    axes: Axes = "xy"
    value: Sequence[float] | None = None
    clear: str | None = None

    def signals(self) -> list[Signal]:
        name, box = self.name, self.box
        start, live = f"{name}_start", f"{name}_live"
        x, y = (
            f"clamp(x() - {box.x:g}, 0, {box.width:g})",
            f"clamp(y() - {box.y:g}, 0, {box.height:g})",
        )
        xs = (f"min({start}[0], {x})", f"max({start}[0], {x})")
        ys = (f"min({start}[1], {y})", f"max({start}[1], {y})")
        xs = xs if "x" in self.axes else ("0", f"{box.width:g}")
        ys = ys if "y" in self.axes else ("0", f"{box.height:g}")
        far = f"abs({x} - {start}[0]) + abs({y} - {start}[1]) > 3"
        dragged = f"{far} ? [{xs[0]}, {ys[0]}, {xs[1]}, {ys[1]}] : null"
        down = f"pointerdown[{inside(box)}]"
        value = list(self.value) if self.value else None
        cleared = [on(self.clear, "null")] if self.clear else []
        moves = on(f"{dragging(down)}!", dragged)
        return [
            Signal(start, on=[on("pointerdown", f"{inside(box)} ? [{x}, {y}] : null")]),
            Signal(live, value, on=[on(down, "null"), moves, *cleared]),
            Signal(
                name, value, on=[on("window:pointerup", f"{start} ? {live} : {name}"), *cleared]
            ),
        ]

    def layer(self, colour: str) -> Layer:
        """The rectangle, for a panel at `box`."""
        live = f"{self.name}_live"
        x, y, x2, y2 = (Expr(f"{live} ? {live}[{index}] : 0") for index in range(4))
        return cell(
            None, x=x, y=y, x2=x2, y2=y2, fill=colour, fill_opacity=0.1, stroke=colour, when=live
        )


@dataclass(frozen=True)
class Zoom:
    """Pan by dragging, zoom by pinching or Ctrl and the wheel, reset by a double click.

    The plain wheel is left to the page, so that a chart never traps a reader who is scrolling.
    All `boxes` have one size and move in step. The signal is `[factor, x shift, y shift]`.
    """

    name: str
    boxes: Sequence[Box]
    axes: Axes = "xy"
    most: float = 40
    navigator: Box | None = None
    """A strip as wide as the boxes, in which a drag chooses the stretch of x to show."""

    @property
    def factor(self) -> str:
        return f"{self.name}[0]"

    @property
    def dragged(self) -> str:
        return f"{self.name}_dragged"

    def x(self, code: object) -> str:
        return f"(({code}) * {self.factor} + {self.name}[1])" if "x" in self.axes else f"({code})"

    def y(self, code: object) -> str:
        return f"(({code}) * {self.factor} + {self.name}[2])" if "y" in self.axes else f"({code})"

    def move(self, *layers: Layer) -> list[Layer]:
        """The layers with their positions zoomed. Text, symbols and strokes keep their size."""
        return [replace(layer, channels=self._channels(layer)) for layer in layers]

    def _channels(self, layer: Layer) -> dict[str, Value]:
        channels = dict(layer.channels)
        for axis in self.axes:
            if layer.kind == "ribbon":
                channels.setdefault(axis, 0)
                channels[f"scale_{axis}"] = Expr(self.factor)
            for key in (axis, f"{axis}2"):
                if key in channels:
                    old = channels[key]
                    first = old if not isinstance(old, Expr) or old.still is None else old.still
                    channels[key] = Expr((self.x if axis == "x" else self.y)(old), first)
        return channels

    def signals(self, *more: Json) -> list[Signal]:
        """`more` are further handlers that set the zoom."""
        name, grab = self.name, f"{self.name}_grab"
        anywhere = " || ".join(f"({inside(box)})" for box in self.boxes)
        down = f"pointerdown[{anywhere}]"
        drag = dragging(down)
        step = "pow(1.002, -event.deltaY * pow(16, event.deltaMode))"
        factor = f"clamp({self.factor} * {step}, 1, {self.most:g})"
        panned = (f"{grab}[2] + x() - {grab}[0]", f"{grab}[3] + y() - {grab}[1]")
        handlers = [on(drag, self._state(self.factor, *panned))]
        for box in self.boxes:
            x, y = (
                f"{at} - ({at} - {name}[{index}]) * {factor} / {self.factor}"
                for index, at in ((1, f"(x() - {box.x:g})"), (2, f"(y() - {box.y:g})"))
            )
            wheel = f"wheel![(event.ctrlKey || event.metaKey) && {inside(box)}]"
            handlers.append(on(wheel, self._state(factor, x, y)))
        handlers.append(on(f"dblclick[{anywhere}]", WHOLE))
        moved = f"{self.dragged} || abs(x() - {grab}[0]) + abs(y() - {grab}[1]) > 4"
        signals = [
            Signal(grab, [0, 0, 0, 0], on=[on(down, f"[x(), y(), {name}[1], {name}[2]]")]),
            Signal(self.dragged, False, on=[on("pointerdown", "false"), on(drag, moved)]),
        ]
        if self.navigator:
            window = f"{name}_window"
            signals += Brush(window, self.navigator, "x").signals()
            span = f"max({window}[2] - {window}[0], 1)"
            factor = f"clamp({self.navigator.width:g} / {span}, 1, {self.most:g})"
            chosen = self._state(factor, f"-{window}[0] * {factor}", "0")
            handlers.append(on_change([window], f"{window} ? {chosen} : {WHOLE}"))
        return [*signals, Signal(name, [1, 0, 0], on=[*handlers, *more])]

    def navigator_layers(self, theme: Theme) -> list[Layer]:
        """The stretch that is shown and the one being dragged, for a panel at `navigator`."""
        assert self.navigator is not None
        width, height = self.navigator.width, self.navigator.height
        live, left = f"{self.name}_window_live", f"-{self.name}[1] / {self.factor}"
        moving = f"{live} && {live} !== {self.name}_window"
        x = Expr(f"{moving} ? {live}[0] : {left}")
        x2 = Expr(f"{moving} ? {live}[2] : {left} + {width:g} / {self.factor}")
        return [
            cell(None, x=0, y=0, x2=width, y2=height, fill="transparent", cursor="ew-resize"),
            cell(
                None,
                x=x,
                y=0.5,
                x2=x2,
                y2=height - 0.5,
                fill=theme.ink,
                fill_opacity=0.08,
                stroke=theme.muted,
                corner_radius=2,
                when=f"{moving} || {self.factor} > 1",
            ),
        ]

    def _state(self, factor: str, x: str, y: str) -> str:
        """Keep the picture's edges at or beyond the box's."""
        box = self.boxes[0]
        x = f"clamp({x}, {box.width:g} * (1 - {factor}), 0)" if "x" in self.axes else "0"
        y = f"clamp({y}, {box.height:g} * (1 - {factor}), 0)" if "y" in self.axes else "0"
        return f"[{factor}, {x}, {y}]"
