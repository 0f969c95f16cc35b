"""Interaction that marks share, as signals: controls, highlight, select and brush.

A filter is a control used in a layer's `when`. Boxes are in the scene's coordinates.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field
from wakeline.compilers.scene.model import Box, Layer, Rows
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import text_width

Axes = Literal["x", "y", "xy"]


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
    return [replace(layer, when=when, control=True) for layer in (frame, caption)]


@dataclass(frozen=True)
class Switch:
    """A choice that is drawn in the picture, as a row of buttons, and only `when` it applies.

    Use it for a control that needs a selection: one from `choice` cannot be hidden on a wiki. The
    signal holds the index of the chosen label.
    """

    name: str
    labels: Sequence[str]
    when: Code
    value: int = 0

    @property
    def width(self) -> float:
        return sum(self._widths)

    @property
    def _widths(self) -> list[float]:
        return [text_width(label, 11) + 20 for label in self.labels]

    def signal(self) -> Signal:
        return Signal(self.name, self.value, on=[on(f"@{self.name}_options:click", "datum.option")])

    def layers(self, right: float, y: float, theme: Theme) -> list[Layer]:
        """20 px tall, like a `button`."""
        frame = pd.DataFrame({"text": self.labels, "option": range(len(self.labels))})
        ends = right - self.width + pd.Series(self._widths).cumsum()
        rows = Rows(frame.assign(x=ends - self._widths, x2=ends))
        chosen = f"datum.option === {self.name}"
        buttons = cell(
            rows,
            name=f"{self.name}_options",
            x=Field("x"),
            y=y,
            y2=y + 20,
            fill=Expr(f"{chosen} ? '{theme.ink}' : '{theme.surface}'"),
            stroke=theme.faint,
            corner_radius=3,
            cursor="pointer",
        )
        labels = text(
            rows,
            x=Expr("(datum.x + datum.x2) / 2"),
            y=y + 11,
            align="center",
            fill=Expr(f"{chosen} ? '{theme.background}' : '{theme.ink}'"),
        )
        return [replace(layer, when=self.when, control=True) for layer in (buttons, labels)]


def highlight(name: str, layers: Sequence[str], key: str) -> Signal:
    """The `key` of the item under the pointer, or null."""
    over, out = events("pointerover", layers), events("pointerout", layers)
    return Signal(name, on=[on(over, f"datum.{key}"), on(out, "null")])


def select(
    name: str,
    layers: Sequence[str],
    key: str | Expr,
    value: Any = None,
    clear: str | None = None,
    unless: str = "false",
    background: Sequence[str] = (),
) -> Signal:
    """The `key` of the clicked item, or null after a second click, a click on the `background`
    layers, or the events `clear`. `key` is a column, or an `Expr`.

    Pass `Zoom.dragged` as `unless`, since a pan ends with a click.
    """
    item = key if isinstance(key, Expr) else f"datum.{key}"
    clicked = f"{unless} ? {name} : {name} === {item} ? null : {item}"
    handlers = [on(events("click", layers), clicked)]
    handlers += [on(events("click", background), f"{unless} ? {name} : null")] if background else []
    handlers += [on(clear, "null")] if clear else []
    return Signal(name, value, on=handlers, cleared="null")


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
        handlers = [on(events("click", self.layers), clicked), *cleared]
        return [Signal(name, self.start, on=handlers, cleared="'|'")]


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
        ended = on("window:pointerup", f"{start} ? {live} : {name}")
        sizes = (box.width, box.height) * 2
        return [
            Signal(start, on=[on("pointerdown", f"{inside(box)} ? [{x}, {y}] : null")]),
            Signal(
                live, value, on=[on(down, "null"), moves, *cleared], sizes=sizes, cleared="null"
            ),
            Signal(name, value, on=[ended, *cleared], sizes=sizes, cleared="null"),
        ]

    def layer(self, colour: str) -> Layer:
        """The rectangle, for a panel at `box`."""
        live = f"{self.name}_live"
        x, y, x2, y2 = (Expr(f"{live} ? {live}[{index}] : 0") for index in range(4))
        return cell(
            None, x=x, y=y, x2=x2, y2=y2, fill=colour, fill_opacity=0.1, stroke=colour, when=live
        )
