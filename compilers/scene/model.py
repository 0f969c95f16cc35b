"""A scene: panels of layers in pixels, the rows behind them, and the signals that move them.

Expressions are Vega's, and are always the project's own text plus numbers. Anything from a spec
or the data travels in `Rows`, in a signal's `value` or as a constant channel.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from wakeline.compilers.scene.theme import Theme

Json = dict[str, Any]


@dataclass(frozen=True)
class Expr:
    """A value computed from `datum` and signals.

    Vega-Lite shows the first frame: it evaluates `code` with each signal at its starting value.
    Where `code` calls `data()`, which it cannot, it takes `still`.
    """

    code: str
    still: Value = None

    def __str__(self) -> str:
        return f"({self.code})"


class Field(Expr):
    """A column of the layer's rows."""

    def __init__(self, name: str) -> None:
        super().__init__(f"datum.{name}")

    def __str__(self) -> str:
        return self.code


Value = Expr | str | float | bool | Sequence[float] | None


@dataclass(frozen=True)
class Tip:
    """One line of a tooltip. Users' text belongs in `value`; `format` is a d3 number format."""

    label: str
    value: Expr
    format: str | None = None

    def __post_init__(self) -> None:
        # Labels are pasted into expressions, and tooltips turn `title` and `image` into markup.
        if not re.fullmatch(r"[\w ()%,/²–-]+", self.label) or self.label in ("title", "image"):
            raise ValueError(f"unsafe tooltip label: {self.label!r}")

    @property
    def code(self) -> str:
        shown = f"format({self.value}, '{self.format}')" if self.format else str(self.value)
        return f"isValid({self.value}) ? {shown} : '–'"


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


Data = Rows | Derived


@dataclass(frozen=True)
class Signal:
    """A variable of the chart. See `behaviours` for the usual ones."""

    name: str
    value: Any = None
    update: str | None = None
    """Recomputes the value. Vega-Lite keeps `value` instead where this calls `data()`."""
    on: Sequence[Json] = ()
    bind: Json | None = None

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Layer:
    """One primitive drawn for each row, in the rows' order; or once, without rows."""

    kind: Literal["ribbon", "symbol", "rule", "cell", "text"]
    data: Data | None
    channels: Mapping[str, Value]
    name: str = ""
    tooltip: Sequence[Tip] = ()
    when: str | None = None
    """Draw only the rows for which this expression is true. If it calls `data()`, unset `lite`."""
    lite: bool | str = True
    """Whether Vega-Lite has this layer, or a condition on the rows that it has."""
    stand_in: bool = False
    """Only for Vega-Lite, in place of a layer of `Derived` rows."""
    let: Mapping[str, str] = field(default_factory=dict)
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
class Panel:
    """Layers whose origin is the top left of `box`."""

    box: Box
    layers: Sequence[Layer]
    clip: bool = False
    main: bool = True
    """Part of the main view, which is all that Vega-Lite draws."""
    when: str | None = None


@dataclass(frozen=True)
class Scene:
    """Everything under the title. It is as tall as its panels reach."""

    title: str
    """Used where the spec has none."""
    summary: str
    """What the chart shows, with its main figures, for screen readers and alt text."""
    panels: Sequence[Panel]
    signals: Sequence[Signal] = ()
    data: Sequence[Data] = ()
    """Rows that only expressions and joins refer to."""
    notes: Sequence[str] = ()
    """How to read the chart, printed under it."""
    omitted: Sequence[str] = ()
    """What was left out: printed under the chart, and given as warnings."""
    hint: str = ""
    """How to interact. Vega-Lite leaves it out."""


@dataclass(frozen=True)
class Canvas:
    """What the spec says about the picture as a whole."""

    width: int
    height: int | None
    """Of the main view; the mark chooses where it is None."""
    theme: Theme
    seed: int = 0
    max_bytes: int = 1_000_000
    title: str | None = None
    subtitle: str | None = None
    stamp: Mapping[str, str] = field(default_factory=dict)
    """Recorded in the chart: the Wakeline version and the spec's hash."""
    lite: bool = False
    """`max_bytes` is for the Vega-Lite form, which is the smaller."""
