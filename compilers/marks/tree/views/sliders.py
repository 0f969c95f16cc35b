"""Scented widgets: double sliders under a histogram of what they filter (WET, section 6.4.1)."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.nodes import CURRENT
from wakeline.compilers.scene.behaviours import dragging, inside
from wakeline.compilers.scene.model import Box, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, symbol, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.theme import Theme

HEIGHT = 72
_TOP, _TRACK = 20, 50
_INSET = 8


@dataclass(frozen=True)
class Slider:
    """The signal `name` holds the first and last edge of the bins that pass."""

    name: str
    box: Box
    title: str
    """An expression, as is `edges`: the list of the edges' labels."""
    edges: str
    follows: str | None = None
    """The signal that chooses the metric. The range opens again when it changes."""
    when: str | None = None

    @property
    def _last(self) -> str:
        return f"(length({self.edges}) - 1)"

    def passes(self, bin_: str) -> str:
        return f"({bin_} < 0 || {bin_} >= {self.name}[0] && {bin_} < {self.name}[1])"

    def signals(self, bins: int) -> list[Signal]:
        name, grab, box = self.name, f"{self.name}_grab", self.box
        along = f"(x() - {box.x + _INSET:g}) / {box.width - 2 * _INSET:g} * {self._last}"
        edge = f"round({along})"
        moved = (
            f"{grab} === 0 ? [clamp({edge}, 0, {name}[1] - 1), {name}[1]] : {grab} === 1 ? "
            f"[{name}[0], clamp({edge}, {name}[0] + 1, {self._last})] : {name}"
        )
        down, whole = f"pointerdown[{inside(box)}]", f"[0, {self._last}]"
        nearer = f"{along} < ({name}[0] + {name}[1]) / 2 ? 0 : 1"
        handlers = [
            on(f"{dragging(down)}!", moved),
            on(f"pointerup[{inside(box)}]", moved),
            on(f"dblclick[{inside(box)}]", whole),
            *([on_change([self.follows], whole)] if self.follows else []),
        ]
        held = f"{inside(box)} && {self.when or 'true'} ? ({nearer}) : -1"
        return [
            Signal(grab, -1, on=[on("pointerdown", held)]),
            Signal(name, [0, bins], on=handlers),
        ]

    def panel(self, counts: Rows, current: str, theme: Theme) -> Panel:
        """`counts` has `bin`, `count` and `height`; the `current` rows are drawn."""
        name, span = self.name, self.box.width - 2 * _INSET

        def x(edge: str, shift: float = 0) -> Expr:
            return Expr(f"{_INSET + shift:g} + ({edge}) * {span:g} / {self._last}")

        low, high = (f"{self.edges}[{name}[{end}]]" for end in (0, 1))
        chosen = (
            f"{name}[1] < {self._last} ? ': ' + {low} + ' to under ' + {high} : "
            f"{name}[0] > 0 ? ': ' + {low} + ' or more' : ''"
        )
        every = f"ceil({self._last} * 42 / {span:g})"
        layers = [
            text(
                None,
                name=f"{name}_caption",
                x=0,
                y=7,
                text=Expr(f"{self.title} + ({chosen})"),
                font_weight="bold",
                fill=theme.ink,
                limit=self.box.width,
            ),
            cell(
                counts,
                name=f"{name}_bars",
                x=x("datum.bin", 1),
                x2=x("datum.bin + 1", -1),
                y=Expr(f"{_TRACK - 3} - max(1, datum.height * {_TRACK - 3 - _TOP})"),
                y2=_TRACK - 3,
                fill=theme.faint,
                opacity=Expr(f"{self.passes('datum.bin')} ? 1 : 0.3"),
                when=current,
                tooltip=[Tip("Count", Field("count"), ",")],
            ),
            rule(
                None,
                x=_INSET,
                x2=_INSET + span,
                stroke=theme.grid,
                stroke_width=2,
                y=_TRACK,
                y2=_TRACK,
            ),
            rule(
                None,
                x=x(f"{name}[0]"),
                x2=x(f"{name}[1]"),
                stroke=theme.muted,
                stroke_width=2,
                y=_TRACK,
                y2=_TRACK,
            ),
            text(
                pd.DataFrame({"edge": range(20)}),
                x=x("datum.edge"),
                y=_TRACK + 14,
                text=Expr(f"{self.edges}[datum.edge]"),
                align=Expr(f"datum.edge === {self._last} ? 'right' : 'center'"),
                dx=Expr(f"datum.edge === {self._last} ? {_INSET} : 0"),
                fill=theme.muted,
                when=f"datum.edge <= {self._last} && datum.edge % {every} === 0",
            ),
            symbol(
                pd.DataFrame({"end": [0, 1]}),
                name=f"{name}_handles",
                x=x(f"{name}[datum.end]"),
                y=_TRACK,
                size=110,
                fill=theme.background,
                stroke=theme.muted,
                stroke_width=1.5,
                cursor="ew-resize",
            ),
        ]
        return Panel(self.box, layers, main=False, when=self.when, control=True)


def histogram(items: pd.DataFrame, name: str) -> Rows:
    """Counts of `items` by all their columns, of which the last is `bin`."""
    groups = list(items.columns[:-1])
    counts = items.groupby(list(items.columns)).size().rename("count").reset_index()
    tallest = counts.groupby(groups)["count"].transform("max")
    return Rows(counts.assign(height=counts["count"] / tallest), name)


def filters(width: float, y: float, numeric: int) -> list[Slider]:
    """For links, for the metric of size, and for that of colour if it is among the `numeric`."""
    across = 3 if width >= 600 else 2
    each = int(min((width - 24 * (across - 1)) / across, 280))
    boxes = [
        Box(n % across * (each + 24), y + n // across * HEIGHT, each, HEIGHT) for n in range(3)
    ]
    found = [Slider("link_range", boxes[0], "filtered[0] + ' by ' + filtered[2]", "link_edges")]
    for key, box, when in (
        ("size", boxes[1], None),
        ("colour", boxes[2], f"colour_by < {numeric}"),
    ):
        title = f"filtered[1] + ' by ' + lower(metric_titles[{key}_by])"
        found.append(
            Slider(f"{key}_range", box, title, f"metric_edges[{key}_by]", f"{key}_by", when)
        )
    return found


def panels(
    sliders: list[Slider],
    codes: Encodings,
    links: pd.DataFrame,
    nodes: list[pd.DataFrame],
    theme: Theme,
) -> list[Panel]:
    shown = pd.concat(rows[["root", "page"]] for rows in nodes).drop_duplicates()
    shown = shown[shown["page"] < len(codes.frame)]
    binned = pd.concat(
        shown[["root"]].assign(metric=index, bin=metric.bins[shown["page"]])
        for index, metric in enumerate(codes.numeric)
    )
    pages = histogram(binned, "page_counts")
    return [
        sliders[0].panel(histogram(links[["root", "bin"]], "link_counts"), CURRENT, theme),
        *(
            one.panel(pages, f"{CURRENT} && datum.metric === {one.follows}", theme)
            for one in sliders[1:]
        ),
    ]
