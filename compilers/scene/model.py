"""A scene: panels of layers in pixels, the rows behind them, and the signals that move them.

Anything from a spec or the data travels in `Rows`, in a signal's `value` or as a constant channel.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, Protocol

import pandas as pd

from wakeline.compilers.expr import Code, Expr, Value
from wakeline.compilers.scene.signal import Signal

Json = dict[str, Any]


class Scale(Protocol):
    """What a panel needs of a scale from values to pixels. `compilers.scales` has the kinds."""

    def __call__(self, value: Any) -> Any: ...

    def vega(self) -> Json: ...


@dataclass(frozen=True)
class Tip:
    """One line of a tooltip. `format` is a d3 number format.

    Users' text and nouns belong in `value`: `Tip("Count", words.counted_code(n, "user"))`.
    """

    label: str
    value: Expr
    format: str | None = None

    def __post_init__(self) -> None:
        # Labels are pasted into expressions, and tooltips turn `title` and `image` into markup.
        if not re.fullmatch(r"[\w ()%,/²–-]+", self.label) or self.label in ("title", "image"):
            raise ValueError(f"unsafe tooltip label: {self.label!r}")

    @property
    def shown(self) -> Expr:
        shown = f"format({self.value}, '{self.format}')" if self.format else str(self.value)
        return Expr(f"isValid({self.value}) ? {shown} : '–'")


@dataclass(frozen=True, eq=False)
class Rows:
    """A table in the chart. It needs a name only if an expression or a test refers to it."""

    frame: pd.DataFrame
    name: str = ""
    digits: int | Mapping[str, int] = 2
    """Decimals to keep, for all columns or by column (2 for the others)."""


@dataclass(frozen=True, eq=False)
class Derived:
    """Rows that the browser computes from others, by Vega transforms. Several sources are united.

    Vega-Lite leaves out the layers that are drawn from these.
    """

    name: str
    source: Data | Sequence[Data]
    transforms: Sequence[Json] = ()
    """From `steps`. Expressions and other tables stand in them as objects, not as text."""


Data = Rows | Derived


@dataclass(frozen=True)
class Layer:
    """One primitive drawn for each row, in the rows' order; or once, without rows."""

    kind: Literal["ribbon", "symbol", "rule", "cell", "text"]
    data: Data | None
    channels: Mapping[str, Value]
    name: str = ""
    tooltip: Sequence[Tip] = ()
    when: Code | None = None
    """Draw only the rows for which this is true. If it reads a table, unset `lite`."""
    lite: bool | Code = True
    """Whether Vega-Lite has this layer, or a condition on the rows that it has."""
    stand_in: bool = False
    """A static fallback for Vega-Lite, in place of a layer of `Derived` rows."""
    control: bool = False
    """A button, a scroll bar or a prompt to click. Still pictures and Vega-Lite leave it out."""
    let: Mapping[str, Code] = field(default_factory=dict)
    """Further columns, computed in order for the rows that are drawn: what channels share."""


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height


@dataclass(frozen=True)
class Axis:
    """Ticks and labels for one of a panel's scales, just outside its box.

    Leave 24 px below or above for it (40 with a title), and `axes.room` at the side.
    """

    side: Literal["left", "right", "bottom", "top"]
    _: KW_ONLY
    title: str = ""
    """At the left or right it is horizontal, above the panel."""
    grid: bool = False
    whole: bool = False
    """Ticks only at whole numbers."""
    ticks: Sequence[float] | None = None
    """By default, round values at a comfortable distance."""
    label: Callable[[float], str] | None = None
    """By default, `Wording.compact`."""

    @property
    def along(self) -> Literal["x", "y"]:
        return "x" if self.side in ("bottom", "top") else "y"


@dataclass(frozen=True)
class Pins:
    """The author's notes and the findings' numbers on a panel. `guides.notes` makes them."""

    layers: Sequence[Layer] = ()
    boxes: Sequence[tuple[float, float, float, float]] = ()
    """The left, top, right and bottom of each, for the mark's own labels to avoid."""
    notes: frozenset[int] = frozenset()
    """The notes that stand here in full."""
    lettered: frozenset[int] = frozenset()
    """The notes that have only their letter here, and their text under the chart."""
    findings: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Embedded:
    """A user's own Vega-Lite, to fill a panel. An `Expr` may stand wherever an expression does."""

    spec: Json
    rows: Rows
    x: Json
    """More keys for its x channels in Vega, where they follow the panel's own scale."""


@dataclass(frozen=True)
class Panel:
    """Layers whose origin is the top left of `box`."""

    box: Box
    layers: Sequence[Layer]
    clip: bool = False
    """Of the layers only. Axes and pins are never cut."""
    main: bool = True
    """Part of the main view, which is all that Vega-Lite draws."""
    when: Code | None = None
    _: KW_ONLY
    x: Scale | None = None
    """Where it is a `Time`, the author's notes on times are drawn through the panel."""
    y: Scale | None = None
    axes: Sequence[Axis] = ()
    pins: Pins = Pins()
    control: bool = False
    """As for a layer. The panels below move up into its room."""
    legend: bool = False
    """Facets show theirs only once, where they are all the same."""
    embedded: Embedded | None = None

    def scale(self, axis: Axis) -> Scale:
        scale = self.x if axis.along == "x" else self.y
        if scale is None:
            raise ValueError(f"an axis at the {axis.side} needs the panel's `{axis.along}`")
        return scale


@dataclass(frozen=True)
class Omission:
    """What was left out: `text` for the reader, and for the author also the option to change."""

    text: str
    advice: str = ""

    def __str__(self) -> str:
        return f"{self.text} {self.advice}".strip()


@dataclass(frozen=True)
class Picking:
    """How the reader selects a named item, so that a report can select it in other charts."""

    signal: str
    names: Code
    """The list of names, which is usually a signal."""
    chosen: Code | None = None
    """The index in `names` of the item that is picked, or null. By default, the signal itself."""
    choose: Callable[[str], Code] = str
    """The signal's value, from an expression for such an index."""
    cleared: Code = "null"


@dataclass(frozen=True)
class Scene:
    """Everything under the title and the findings. It is as tall as its panels reach."""

    title: str
    """Used where the spec has none."""
    summary: str
    """What kind of picture it is and what it covers. In the alt text it follows the findings."""
    panels: Sequence[Panel]
    signals: Sequence[Signal] = ()
    data: Sequence[Data] = ()
    """Rows that only expressions refer to."""
    notes: Sequence[str] = ()
    """What the legend cannot say, in a line or two under the chart."""
    omitted: Sequence[Omission] = ()
    """Printed under the chart, and given as warnings."""
    hint: str = ""
    """How to interact, in one line. Still pictures and Vega-Lite leave it out."""
    help: Sequence[str] = ()
    """The longer explanation. It is not printed, but pages offer it."""
    picking: Sequence[Picking] = ()
    brief: bool = False
    """There are no bytes to print the findings. Caveats still go under the chart."""
    cut: Mapping[str, int] = field(default_factory=dict)
    """How many remain of each detail that was cut short to fit `max-bytes`. The budget sets it."""
