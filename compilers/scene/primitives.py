"""The shapes that marks are made of. Each channel is a constant, a `Field` or an `Expr`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypedDict, Unpack

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wakeline.compilers.expr import Code, Field, Value
from wakeline.compilers.scene.model import Data, Layer, Rows, Tip

Table = Data | pd.DataFrame | None


class Look(TypedDict, total=False):
    """Vega's channels in snake case, and the settings of a `Layer`.

    A layer receives pointer events only if it has a `tooltip` or a `cursor`.
    """

    name: str
    tooltip: Sequence[Tip]
    when: Code | None
    lite: bool | Code
    stand_in: bool
    control: bool
    let: Mapping[str, Code]
    x: Value
    y: Value
    x2: Value
    y2: Value
    fill: Value
    stroke: Value
    opacity: Value
    fill_opacity: Value
    stroke_opacity: Value
    stroke_width: Value
    stroke_dash: Value
    stroke_cap: Value
    stroke_join: Value
    corner_radius: Value
    blend: Value
    cursor: Value
    zindex: Value
    path: Value
    shape: Value
    size: Value
    angle: Value
    text: Value
    font_size: Value
    font_weight: Value
    font_style: Value
    align: Value
    baseline: Value
    dx: Value
    dy: Value
    limit: Value
    scale_x: Value
    scale_y: Value


def ribbon(rows: Table, **look: Unpack[Look]) -> Layer:
    """Any outline or line, from an SVG `path`: see `path_through` and `band_path`."""
    return _layer("ribbon", rows, look, path=Field("path"))


def band(
    xs: ArrayLike, top: ArrayLike, bottom: ArrayLike, digits: int = 1, **look: Unpack[Look]
) -> Layer:
    """The area between two edges that ease from point to point. `bottom` may be one number."""
    return _layer("ribbon", None, look, path=band_path(xs, top, bottom, digits))


def symbol(rows: Table, **look: Unpack[Look]) -> Layer:
    """A `shape` at `x`, `y`. `size` is the area of its bounding square."""
    return _layer("symbol", rows, look, x=Field("x"), y=Field("y"), shape="circle")


def rule(rows: Table, **look: Unpack[Look]) -> Layer:
    return _layer("rule", rows, look, **_CORNERS)


def cell(rows: Table, **look: Unpack[Look]) -> Layer:
    return _layer("cell", rows, look, **_CORNERS)


def text(rows: Table, **look: Unpack[Look]) -> Layer:
    defaults = {"font_size": 11, "align": "left", "baseline": "middle"}
    return _layer("text", rows, look, x=Field("x"), y=Field("y"), text=Field("text"), **defaults)


def backdrop(width: float, height: float, **look: Unpack[Look]) -> Layer:
    """A rectangle over a whole panel. It is clear by default, to take the pointer."""
    return _layer("cell", None, look, x=0, y=0, x2=width, y2=height, fill="transparent")


def restyled(layer: Layer, **look: Unpack[Look]) -> Layer:
    """A copy with other channels or settings."""
    channels: dict[str, Any] = {**layer.channels, **look}
    settings = {key: channels.pop(key) for key in _SETTINGS if key in channels}
    return replace(layer, channels=channels, **settings)


def haloed(label: Layer, colour: Value) -> list[Layer]:
    """Text that stays readable over a busy picture."""
    outline: Look = {"fill": colour, "stroke": colour, "stroke_width": 3, "stroke_join": "round"}
    channels = {key: value for key, value in label.channels.items() if key != "cursor"}
    return [restyled(replace(label, channels=channels, name="", tooltip=()), **outline), label]


_SETTINGS = ("name", "tooltip", "when", "lite", "stand_in", "control", "let")
_CORNERS = {name: Field(name) for name in ("x", "y", "x2", "y2")}


def _layer(kind: Any, rows: Table, look: Look, **defaults: Any) -> Layer:
    """Geometry defaults to the columns of the same names."""
    channels: dict[str, Any] = {**defaults, **look}
    settings = {k: channels.pop(k) for k in _SETTINGS if k in channels}
    data = Rows(rows) if isinstance(rows, pd.DataFrame) else rows
    return Layer(kind, data, channels, **settings)


def number(value: float, digits: int = 1) -> str:
    """A coordinate in as few characters as possible."""
    written = f"{value:.{digits}f}"
    written = written.rstrip("0").rstrip(".") if digits else written
    return "0" if written == "-0" else written


def points(xy: ArrayLike, digits: int = 1) -> str:
    return " ".join(number(value, digits) for value in np.ravel(xy).tolist())


def path_through(xy: ArrayLike, digits: int = 1, closed: bool = False) -> str:
    """Straight segments through points, in relative steps that do not accumulate rounding."""
    rounded = np.round(np.asarray(xy, float), digits)
    steps = points(np.diff(rounded, axis=0), digits).replace(" -", "-")
    return f"M{points(rounded[0], digits)}{'l' if steps else ''}{steps}{'Z' if closed else ''}"


def svg_path(*parts: str | Sequence[object]) -> str:
    """An expression for a path, from command letters and tuples of coordinate expressions.

    For shapes that change with a signal, or that are smaller as a few numbers than as text.
    """
    pieces = [f"'{p}'" if isinstance(p, str) else ", ".join(map(str, p)) for p in parts]
    return f"join([{', '.join(pieces)}], ' ')"


def ease(share: Any) -> Any:
    """How far an eased edge has moved at `share` of the way between two points."""
    return np.where(share < 0.5, 2 * share**2, 1 - 2 * (1 - share) ** 2)


def eased_path(x: ArrayLike, y: ArrayLike, digits: int = 1) -> str:
    """A line through points that is level at each, so it never overshoots. It follows `ease`."""
    xs, ys = np.asarray(x, float), np.asarray(y, float)
    gap = np.diff(xs)
    halves = np.column_stack(
        [
            *(xs[:-1] + gap / 4, ys[:-1], xs[:-1] + gap / 2, (ys[:-1] + ys[1:]) / 2),
            *(xs[1:] - gap / 4, ys[1:], xs[1:], ys[1:]),
        ]
    )
    return f"M{points([xs[0], ys[0]], digits)}{'Q' if len(gap) else ''}{points(halves, digits)}"


def band_path(x: ArrayLike, top: ArrayLike, bottom: ArrayLike, digits: int = 1) -> str:
    if np.ndim(bottom) == 0:
        floor, start = points(bottom, digits), points(np.ravel(x)[0], digits)
        return f"{eased_path(x, top, digits)}V{floor}H{start}Z"
    back = eased_path(np.flip(x), np.flip(bottom), digits)
    return f"{eased_path(x, top, digits)}L{back[1:]}Z"
