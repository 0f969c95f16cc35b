"""Panning and zooming. A scale that is given a `Zoom` follows it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Self

from wakeline.compilers.expr import Expr, Value
from wakeline.compilers.scene.behaviours import Axes, Brush, dragging, inside
from wakeline.compilers.scene.model import Box, Layer
from wakeline.compilers.scene.primitives import backdrop, cell, text
from wakeline.compilers.scene.signal import Handler, Signal, on, on_change
from wakeline.compilers.scene.theme import Theme

WHOLE = "[1, 0, 0]"  # a `Zoom` at rest
_TRACK = 90  # pixels of the overview under a zoomed axis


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
    """A strip as wide as the boxes, in which a drag chooses the range of x to show."""
    navigator_is_axis: bool = False
    """The navigator lies on an axis that zooms too, and not on an overview that stays whole."""

    def over(self, *boxes: Box, navigator: Box | None = None, axis: Box | None = None) -> Self:
        """A copy with its boxes set. Only `signals` needs them; scales do not.

        A drag zooms in on a range in `navigator`, an overview, or else on `axis`, the x axis.
        """
        return replace(self, boxes=boxes, navigator=navigator or axis, navigator_is_axis=bool(axis))

    @property
    def squeeze(self) -> float:
        """The smallest zoom factor of x. Guides leave room for it."""
        return 1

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

    def signals(self, *more: Handler) -> list[Signal]:
        """`more` are further handlers that set the zoom."""
        name, drag_start = self.name, f"{self.name}_grab"
        anywhere = " || ".join(f"({inside(box)})" for box in self.boxes)
        down = f"pointerdown[{anywhere}]"
        drag = dragging(down)
        step = "pow(1.002, -event.deltaY * pow(16, event.deltaMode))"
        factor = f"clamp({self.factor} * {step}, 1, {self.most:g})"
        panned = (
            f"{drag_start}[2] + x() - {drag_start}[0]",
            f"{drag_start}[3] + y() - {drag_start}[1]",
        )
        handlers = [on(drag, self._state(self.factor, *panned))]
        for box in self.boxes:
            x, y = (
                f"{at} - ({at} - {name}[{index}] - (event.{pan} || 0)) * {factor} / {self.factor}"
                for index, at, pan in (
                    (1, f"(x() - {box.x:g})", "panX"),  # a page adds these for two fingers
                    (2, f"(y() - {box.y:g})", "panY"),
                )
            )
            wheel = f"wheel![(event.ctrlKey || event.metaKey) && {inside(box)}]"
            handlers.append(on(wheel, self._state(factor, x, y)))
        handlers.append(on(f"dblclick[{anywhere}]", WHOLE))
        moved = f"{self.dragged} || abs(x() - {drag_start}[0]) + abs(y() - {drag_start}[1]) > 4"
        signals = [
            Signal(drag_start, [0, 0, 0, 0], on=[on(down, f"[x(), y(), {name}[1], {name}[2]]")]),
            Signal(
                self.dragged,
                False,
                on=[on("pointerdown", "false"), on(drag, moved)],
                passing=True,
            ),
        ]
        if self.navigator:
            brush = Brush(f"{name}_window", self.navigator, "x")
            passing = self.navigator_is_axis
            signals += [replace(one, cleared=None, passing=passing) for one in brush.signals()]
            handlers += self._navigating(self.navigator)
        sizes = (1, self.boxes[0].width, self.boxes[0].height)
        zoom = Signal(name, [1, 0, 0], on=[*handlers, *more], sizes=sizes, zooms=self.boxes)
        return [*signals, zoom]

    def _navigating(self, navigator: Box) -> list[Handler]:
        window = f"{self.name}_window"
        start, span = f"{window}[0]", f"max({window}[2] - {window}[0], 1)"
        if self.navigator_is_axis:  # from the pixels as they are now to those before any zoom
            start, span = f"({start} - {self.name}[1]) / {self.factor}", f"({span} / {self.factor})"
        factor = f"clamp({navigator.width:g} / {span}, 1, {self.most:g})"
        chosen = self._state(factor, f"-{start} * {factor}", "0")
        return [
            on_change([window], f"{window} ? {chosen} : {WHOLE}"),
            on(f"dblclick[{inside(navigator)}]", WHOLE),
        ]

    def navigator_layers(self, theme: Theme, ends: tuple[Value, Value] = ("", "")) -> list[Layer]:
        """The range that is shown and the one being dragged, for a panel at `navigator`.

        On an axis, a box or a bar would seem to select the labels next to it. So the range that is
        shown is on a short track of its own below them, between the names of the `ends`.
        """
        assert self.navigator is not None
        width, height = self.navigator.width, self.navigator.height
        live, left = f"{self.name}_window_live", f"-{self.name}[1] / {self.factor}"
        moving = f"{live} && {live} !== {self.name}_window"
        x = Expr(f"{moving} ? {live}[0] : {left}")
        x2 = Expr(f"{moving} ? {live}[2] : {left} + {width:g} / {self.factor}")
        zoomed = f"{self.factor} > 1"
        layers = [
            backdrop(width, height, cursor="ew-resize"),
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
                when=moving if self.navigator_is_axis else f"{moving} || {zoomed}",
            ),
        ]
        if self.navigator_is_axis:
            layers += self._overview(ends, width, height + 7, theme)
        return [replace(layer, control=True) for layer in layers]

    def _overview(
        self, ends: tuple[Value, Value], width: float, y: float, theme: Theme
    ) -> list[Layer]:
        start, zoomed = (width - _TRACK) / 2, f"{self.factor} > 1"
        left = f"{start:g} - {self.name}[1] / {self.factor} * {_TRACK / width:.6g}"
        bar = partial(cell, None, y=y - 2, y2=y + 2, corner_radius=2, when=zoomed)
        label = partial(text, None, y=y, fill=theme.muted, when=zoomed)
        return [
            bar(x=start, x2=start + _TRACK, fill=theme.grid),
            bar(
                name=f"{self.name}_shown",
                x=Expr(left),
                x2=Expr(f"{left} + {_TRACK} / {self.factor}"),
                fill=theme.muted,
            ),
            label(text=ends[0], x=start - 6, align="right"),
            label(text=ends[1], x=start + _TRACK + 6),
        ]

    def _state(self, factor: str, x: str, y: str) -> str:
        """The zoom's state, clamped so that the picture always covers the box."""
        box = self.boxes[0]
        x = f"clamp({x}, {box.width:g} * (1 - {factor}), 0)" if "x" in self.axes else "0"
        y = f"clamp({y}, {box.height:g} * (1 - {factor}), 0)" if "y" in self.axes else "0"
        return f"[{factor}, {x}, {y}]"
