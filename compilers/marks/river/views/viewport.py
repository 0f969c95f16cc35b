"""How the river moves when the reader zooms or splits it.

Everything after the time of `focus` moves right by `opening`, and the whole is squeezed to fit.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Unpack

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import Look, cell, svg_path
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom


def across(x: object, after: str | None = None) -> str:
    """Where `x` of the whole river is now. `after` says whether it lies beyond the split."""
    return f"(({x}) * stretch + zoom[1] + ({after or f'focus && ({x}) > xs[cut]'} ? opening : 0))"


@dataclass(frozen=True)
class SplitZoom(Zoom):
    """A zoom that also parts at the split. Its name is `zoom`."""

    width: float = 1

    @property
    def opening(self) -> float:
        return round(min(250, 0.55 * self.width))

    @property
    def squeeze(self) -> float:
        return 1 - self.opening / self.width

    def x(self, code: object) -> str:
        return across(code)

    def split_signals(self, axis: TimeAxis) -> list[Signal]:
        return [
            Signal("xs", axis.xs.tolist()),
            Signal("edges", axis.edges.tolist()),
            Signal("cut", update="focus ? focus[1] : -1"),
            Signal("opening", update=f"focus ? {self.opening:g} : 0"),
            Signal("stretch", update=f"zoom[0] - opening / {self.width:g}"),
        ]


SPLIT = across("xs[max(cut, 0)]", "false")  # its left edge
PIECE_X = Expr(across("xs[datum.t]", "focus && datum.t > cut"))
FLAT = "(datum.t === cut ? opening : 0)"
BACK, AHEAD = "(edges[datum.t] - xs[datum.t])", "(edges[datum.t + 1] - xs[datum.t])"
DIGITS = dict.fromkeys(("y", "y0", "y1", "h", "h0", "h1"), 1)


def split_cell(**look: Unpack[Look]) -> Layer:
    """A rectangle as wide as the split, while it is open."""
    ends: Look = {"x": Expr(SPLIT), "x2": Expr(f"{SPLIT} + opening"), "when": "focus"}
    return cell(None, **(ends | look))


def piece_path(back: str = BACK, ahead: str = AHEAD, closed: bool = True) -> Expr:
    """A row of `Curves.columns`, drawn from `PIECE_X`. It is level across the split.

    Unless `closed`, it is only the upper and the lower edge.
    """
    left, right = f"{back} * stretch", f"{ahead} * stretch"

    def edge(sign: str) -> list[tuple[object, object]]:
        y, slope = f"datum.y {sign} datum.h", f"(datum.dy {sign} datum.dh)"
        return [
            (left, f"datum.y0 {sign} datum.h0"),
            (f"{left} / 2", f"{y} + {slope} * {back} / 2"),
            (0, y),
            (FLAT, y),
            (f"{FLAT} + {right} / 2", f"{y} + {slope} * {ahead} / 2"),
            (f"{FLAT} + {right}", f"datum.y1 {sign} datum.h1"),
        ]

    parts: list[str | tuple[object, object]] = []
    for start, points in (("M", edge("-")), ("L" if closed else "M", edge("+")[::-1])):
        parts += [start, points[0], "Q", *points[1:3], "L", points[3], "Q", *points[4:]]
    return Expr(svg_path(*parts, *["Z"] * closed))
