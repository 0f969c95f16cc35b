"""A range slider under a histogram of what it filters: a scented widget (Willett et al., 2007)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field
from wakeline.compilers.scales.position import nice_ticks
from wakeline.compilers.scene.behaviours import dragging, inside
from wakeline.compilers.scene.model import Box, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, symbol, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.theme import Theme
from wakeline.transforms.arrays import Floats, Integers

HEIGHT = 72
_BARS_TOP, _TRACK = 20, 50
_INSET = 8
_MAX_EDGES = 40
_LABEL_WIDTH = 42


@dataclass(frozen=True)
class RangeSlider:
    """Selects a run of bins. The signal `name` holds the numbers of its first and last edge."""

    name: str
    box: Box
    """`HEIGHT` tall."""
    title: Code
    edges: Code
    """The list of the edges' labels, which is usually a signal."""
    resets_with: str | None = None
    """A signal that chooses the measure. The whole range is selected again when it changes."""
    when: str | None = None

    def signals(self, bins: int) -> list[Signal]:
        """`bins` is how many there are at first."""
        name, handle, box = self.name, f"{self.name}_grab", self.box
        pointer = f"(x() - {box.x + _INSET:g}) / {self._length:g} * {self._last}"
        edge = f"round({pointer})"
        moved = (
            f"{handle} === 0 ? [clamp({edge}, 0, {name}[1] - 1), {name}[1]] : {handle} === 1 ? "
            f"[{name}[0], clamp({edge}, {name}[0] + 1, {self._last})] : {name}"
        )
        down, whole = f"pointerdown[{inside(box)}]", f"[0, {self._last}]"
        handlers = [
            on(f"{dragging(down)}!", moved),
            on(f"pointerup[{inside(box)}]", moved),
            on(f"dblclick[{inside(box)}]", whole),
            *([on_change([self.resets_with], whole)] if self.resets_with else []),
        ]
        nearer = f"{pointer} < ({name}[0] + {name}[1]) / 2 ? 0 : 1"
        held = f"{inside(box)} && {self.when or 'true'} ? ({nearer}) : -1"
        return [
            Signal(handle, -1, on=[on("pointerdown", held)]),
            Signal(name, [0, bins], on=handlers),
        ]

    def panel(self, counts: Rows, theme: Theme, current: Code | None = None) -> Panel:
        """`counts` come from `histogram`. Only the `current` rows of them are drawn."""
        bars = cell(
            counts,
            name=f"{self.name}_bars",
            x=self._x("datum.bin", 1),
            x2=self._x("datum.bin + 1", -1),
            y=Expr(f"{_TRACK - 3} - max(1, datum.height * {_TRACK - 3 - _BARS_TOP})"),
            y2=_TRACK - 3,
            fill=theme.faint,
            opacity=Expr(f"{passes(self.name, 'datum.bin')} ? 1 : 0.3"),
            when=current,
            tooltip=[Tip("Count", Field("count"), ",")],
        )
        layers = [self._caption(theme), bars, *self._track(theme)]
        return Panel(self.box, layers, main=False, when=self.when, control=True)

    @property
    def _last(self) -> str:
        return f"(length({self.edges}) - 1)"

    @property
    def _length(self) -> float:
        return self.box.width - 2 * _INSET

    def _x(self, edge: str, shift: float = 0) -> Expr:
        return Expr(f"{_INSET + shift:g} + ({edge}) * {self._length:g} / {self._last}")

    def _caption(self, theme: Theme) -> Layer:
        name = self.name
        low, high = (f"{self.edges}[{name}[{end}]]" for end in (0, 1))
        selected = (
            f"{name}[1] < {self._last} ? ': ' + {low} + ' to under ' + {high} : "
            f"{name}[0] > 0 ? ': ' + {low} + ' or more' : ''"
        )
        return text(
            None,
            name=f"{name}_caption",
            x=0,
            y=7,
            text=Expr(f"{self.title} + ({selected})"),
            font_weight="bold",
            fill=theme.ink,
            limit=self.box.width,
        )

    def _track(self, theme: Theme) -> list[Layer]:
        name, last = self.name, self._last
        lines = [
            rule(None, x=x, x2=x2, y=_TRACK, y2=_TRACK, stroke=colour, stroke_width=2)
            for x, x2, colour in (
                (self._x("0"), self._x(last), theme.grid),
                (self._x(f"{name}[0]"), self._x(f"{name}[1]"), theme.muted),
            )
        ]
        every = f"ceil({last} * {_LABEL_WIDTH} / {self._length:g})"
        labels = text(
            pd.DataFrame({"edge": range(_MAX_EDGES)}),
            x=self._x("datum.edge"),
            y=_TRACK + 14,
            text=Expr(f"{self.edges}[datum.edge]"),
            align=Expr(f"datum.edge === {last} ? 'right' : 'center'"),
            dx=Expr(f"datum.edge === {last} ? {_INSET} : 0"),
            fill=theme.muted,
            when=f"datum.edge <= {last} && datum.edge % {every} === 0",
        )
        handles = symbol(
            pd.DataFrame({"end": [0, 1]}),
            name=f"{name}_handles",
            x=self._x(f"{name}[datum.end]"),
            y=_TRACK,
            size=110,
            fill=theme.background,
            stroke=theme.muted,
            stroke_width=1.5,
            cursor="ew-resize",
        )
        return [*lines, labels, handles]


def passes(name: str, bin_: Code) -> str:
    """Whether the slider `name` selects a bin. An item with no value has bin -1, and passes."""
    return f"({bin_} < 0 || {bin_} >= {name}[0] && {bin_} < {name}[1])"


def histogram(items: pd.DataFrame, name: str) -> Rows:
    """Count `items` by `bin`, with one histogram for each value of their other columns."""
    groups = [column for column in items if column != "bin"]
    counts = items.groupby([*groups, "bin"]).size().rename("count").reset_index()
    tallest = counts.groupby(groups)["count"].transform("max") if groups else counts["count"].max()
    return Rows(counts.assign(height=counts["count"] / tallest), name)


def bin_edges(values: Floats) -> list[float]:
    """Round edges for a histogram: in steps of 1, 2, 5 where the values are far apart."""
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    whole = bool((values % 1 == 0).all())
    least = max(float(values[values > 0].min(initial=high)), high / 1e9)
    if low < 0 or high <= 12 * least:
        ticks = nice_ticks(low, high, 12, whole)
        step = ticks[1] - ticks[0] if len(ticks) > 1 else max(high - low, 1)
        ticks = ticks or [low]
        if ticks[0] > low:
            ticks = [ticks[0] - step, *ticks]
        return [*ticks, ticks[-1] + step]
    powers = range(math.floor(math.log10(least)), math.floor(math.log10(high)) + 2)
    steps = (1, 2, 5) if len(powers) < 7 else (1,)
    edges = [float(f"{step}e{power}") for power in powers for step in steps]
    first, last = np.searchsorted(edges, [least, high], "right")
    edges = edges[first - 1 : last + 1]
    return [0.0, *edges] if low < edges[0] else edges


def bins_of(values: Floats, edges: Sequence[float]) -> Integers:
    """An item with no value is in the lowest bin."""
    found = np.searchsorted(edges, np.nan_to_num(values, nan=edges[0]), "right") - 1
    return found.clip(0, len(edges) - 2)
