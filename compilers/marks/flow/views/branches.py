"""What the reader can click in the flow view: layer cells and branches, with their legend."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field, Value
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.marks.flow.data.moves import GAIN, LOSS, SMALL, described
from wakeline.compilers.marks.flow.data.users import Users
from wakeline.compilers.marks.flow.layout.streams import Ruler, Stream
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.marks.flow.views.layers import incomplete_key, level_colours
from wakeline.compilers.marks.flow.views.shapes import (
    BACK,
    CURRENT,
    LEGIBLE,
    NARROWEST,
    UP,
    branch_columns,
    time_x,
    tip,
)
from wakeline.compilers.scales.position import round_below_code
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, ribbon, svg_path, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom

_PERIOD = "period_names[datum.scale][datum.t]"
_NEXT = "period_names[datum.scale][datum.t + 1]"
_SOURCE, _TARGET = (f"level_names[datum.scale][datum.{end} + 1]" for end in ("source", "target"))
_SHARE = "datum.users / totals[datum.scale][datum.view]"
_QUIET = 0.5  # the opacity of a branch of its usual size
_OUT, _IN = "M-7 7Q-7-6 3-6L8-3.5L3-1Q-2-1-2 7Z", "M7 7Q7-6-7-6L-3.5-3.5L-7-1Q2-1 2 7Z"


@dataclass(frozen=True)
class Streams:
    """Every provider at every scale. Rows carry `view` and `scale` to say which they belong to."""

    users: Users
    rulers: list[Ruler]
    streams: list[list[Stream]]
    """By scale and view."""
    zoom: Zoom
    canvas: Canvas

    @property
    def legible(self) -> bool:
        """Whether the chart opens with its branches."""
        return self.rulers[self.users.opening].step >= NARROWEST

    @property
    def cursor(self) -> str:
        return "pointer" if self.users.traceable else "default"

    @cached_property
    def names(self) -> list[Names]:
        return [Names(scale, self.users.about, self.canvas.words) for scale in self.users.scales]

    @cached_property
    def cells(self) -> Rows:
        """`top` and `bottom` are at the time point; 0 and 2 are at the one before and after."""
        frames = []
        for scale, view, stream in self._each():
            history, (t, level) = self.users.histories[scale][view], np.nonzero(stream.sizes)
            joined = np.pad(history.comparable, 1)
            edges = {
                f"{name}{suffix}": stream.edges[t + shift, level + below]
                for below, name in enumerate(("top", "bottom"))
                for suffix, shift in (("0", 0 - joined[t]), ("", 0), ("2", joined[t + 1]))
            }
            columns = {"t": t, "source": level, "users": stream.sizes[t, level], **edges}
            if history.money:
                columns["amount"] = history.layer_amounts[t, level]
            frames.append(pd.DataFrame({"scale": scale, "view": view, **columns}))
        rows = pd.concat(frames, ignore_index=True)
        return Rows(rows.assign(id=rows.index), "cells", {**dict.fromkeys(edges, 1), "amount": 2})

    @cached_property
    def all_moves(self) -> pd.DataFrame:
        frames, usual = [], self.users.usual
        for scale, view, stream in self._each():
            own = usual[(usual["scale"] == scale) & (usual["view"] == view)]
            rows = described(stream.moves, self.users.histories[scale][view], own)
            frames.append(rows.assign(scale=scale, view=view))
        rows = pd.concat(frames, ignore_index=True)
        return rows.assign(id=rows.index + len(self.cells.frame))

    def moves(self, most: int) -> Rows:
        """The unusual and the largest. Deeper layers come last, so that they are drawn on top."""
        rows = self.all_moves
        rows = rows.iloc[np.lexsort((-rows["users"], rows["unusual"] == 0))[:most]]
        depth = np.maximum(rows["source"], rows["target"])
        return Rows(rows.iloc[np.lexsort((rows["id"], depth))], "moves", {"root": 1, "bend": 1})

    @cached_property
    def returns(self) -> Rows:
        frames = [one.returns.assign(scale=scale, view=view) for scale, view, one in self._each()]
        return Rows(pd.concat(frames, ignore_index=True), "returns", 1)

    def signals(self) -> list[Signal]:
        periods, levels, theme = [], [], self.canvas.theme
        for names in self.names:
            marks = ("" if whole else " (incomplete)" for whole in names.history.complete)
            periods.append([names.period(t) + mark for t, mark in enumerate(marks)])
            levels.append(["away", *(names.levels(n, n) for n in range(len(names.short)))])
        ruler, factor = "rulers[period_scale]", self.zoom.factor
        return [
            Signal("period_names", periods),
            Signal("level_names", levels),
            Signal("provider_names", self.users.providers),
            Signal("colours", [level_colours(scale, theme) for scale in self.users.scales]),
            Signal("totals", [[s.sizes.sum(1).tolist() for s in views] for views in self.streams]),
            Signal("rulers", [[r.step, r.layer, r.branch, r.widest, r.x[0]] for r in self.rulers]),
            Signal("step", update=f"{ruler}[0] * {factor}"),
            Signal("layer_px", update=f"{ruler}[1]"),
            Signal("branch_px", update=f"min({ruler}[2] * {factor}, {ruler}[3])"),
            Signal("origin", update=self.zoom.x(f"{ruler}[4]")),
        ]

    def layers(self, view: int, moves: Rows) -> list[Layer]:
        own = f"{CURRENT} && datum.view === {view}"
        if moves.frame.empty:
            return [self._cells(view, own)]
        large = f"{own} && {LEGIBLE}"
        drawn = f"{large} && datum.complete && datum.source !== datum.target"
        return [
            self._returns(view, large),
            self._cells(view, own),
            *self._branches(view, moves, drawn),
        ]

    def outlines(self, layers: list[Layer], picked: str) -> list[Layer]:
        """Around the picks. They are layers of their own, so that a click redraws only them."""
        pen: dict[str, Value] = {
            "stroke": self.canvas.theme.ink,
            "stroke_width": 1.3,
            "stroke_join": "round",
        }
        return [
            replace(
                layer,
                channels={"path": layer.channels["path"], **pen},
                when=f"{picked} && {layer.when}",
                name="",
                tooltip=(),
                lite=False,
            )
            for layer in layers
            if "cursor" in layer.channels
        ]

    def keys(self, scale: int) -> list[tuple[str, list[Key]]]:
        """Only for what the picture has."""
        names, theme, rows = self.names[scale], self.canvas.theme, self.all_moves
        history, hue = names.history, theme.tint(theme.sequential[2], 0.6)
        several = len(history.bins) > 1
        levels = list(map(Key, names.short, level_colours(history, theme))) * several
        levels += [incomplete_key(history, theme)] * bool(history.incomplete)
        rows = rows[(rows["scale"] == scale) & (rows["complete"] > 0)]
        coming = (rows["target"] > rows["source"]) & (rows["users"] > rows["first"])
        arch = Key("soon back", path="M-10 6C-6-7 6-7 10 6", width=22, stroke=theme.faint)
        offered = [
            (Key("down or " * several + "leaving", hue, _OUT, 15), rows["source"] > rows["target"]),
            (Key("up or " * several + "back", hue, _IN, 15), coming),
            (Key("first time", self._first, _IN, 15), rows["first"]),
            (replace(arch, stroke_width=2), self.returns.frame["scale"] == scale),
            (Key("unusual loss", theme.alarm, _OUT, 15), rows["unusual"] == LOSS),
            (
                Key("unusual gain", theme.highlight, _IN, 15),
                rows["unusual"] == GAIN,
            ),
            (Key("unusually small", hue, _OUT, 15, theme.muted, 0.8), rows["unusual"] == SMALL),
        ]
        moves = [key for key, present in offered if present.any()]
        groups = [(names.title * several, levels), ("Branches", moves)]
        return [group for group in groups if group[1]]

    def width_key(self, right: float) -> list[Layer]:
        """A sample of a branch's width, which follows the zoom."""
        theme, users = self.canvas.theme, round_below_code("max(14 / branch_px, 1)")
        shown, half = f"step >= {NARROWEST} && branch_px <= 20", f"{users} * branch_px / 2"
        label = Expr(f"'A branch of ' + {self.canvas.words.counted_code(users, 'user')}")
        return [
            text(None, text=label, x=right - 26, y=8, align="right", fill=theme.muted, when=shown),
            cell(
                None,
                x=right - 20,
                x2=right,
                y=Expr(f"8 - {half}"),
                y2=Expr(f"8 + {half}"),
                fill=theme.tint(theme.sequential[2], 0.6),
                when=shown,
            ),
            text(
                None,
                text="Too many periods to show branches",
                x=right,
                y=8,
                align="right",
                fill=theme.muted,
                when=f"step < {NARROWEST}",
            ),
        ]

    @property
    def _first(self) -> str:
        return self.canvas.theme.positive[0]

    @property
    def _count(self) -> Tip:
        return Tip("Count", self.canvas.words.counted_code("datum.users", "user"))

    def _cells(self, view: int, when: str) -> Layer:
        x = [time_x(f"datum.t + {shift}") for shift in (-0.5, -0.25, 0, 0.25, 0.5)]

        def edge(name: str, order: int) -> list[str | tuple[str, ...]]:
            y = f"datum.{name}"
            ends = (f"({y}0 + {y}) / 2", f"({y}2 + {y}) / 2")[::order]
            a, b, c, d, e = x[::order]
            return [(a, ends[0]), "Q", (b, y, c, y, d, y, e, ends[1])]

        return ribbon(
            self.cells,
            name=f"cells_{view}",
            path=Expr(svg_path("M", *edge("top", 1), "L", *edge("bottom", -1), "Z")),
            fill="transparent",
            cursor=self.cursor,
            when=when,
            tooltip=[
                *[Tip("Of", Expr("provider_names[datum.view]"))] * self.users.about.named,
                Tip("Period", Expr(_PERIOD)),
                Tip("Level", Expr(_SOURCE)),
                self._count,
                Tip("Share", Expr(f"{_SHARE}[datum.t]"), ".1%"),
                *[Tip("Amount", Field("amount"), ",.2~f")] * self.users.scale.money,
            ],
        )

    def _branches(self, view: int, moves: Rows, when: str) -> list[Layer]:
        """Usual branches are quiet, and any is faint where it only passes through a layer."""
        theme, columns = self.canvas.theme, branch_columns("datum.users")
        passes = "abs(datum.source - datum.target) > 1"
        foot = f"{passes} ? datum.turn : datum.root"

        def outline(users: str) -> Expr:
            return Expr(
                svg_path("M", ("datum.inner", foot), *UP, *tip(users), "L", *BACK, "V", (foot,))
            )

        level = "colours[datum.scale][max(datum.source, datum.target)]"
        colour = Expr(f"[{level}, '{theme.alarm}', '{theme.highlight}', {level}][datum.unusual]")
        stems = cell(
            moves,
            x=Field("inner"),
            x2=Field("outer"),
            y=Field("turn"),
            y2=Field("root"),
            fill=colour,
            fill_opacity=Expr("datum.unusual ? 0.6 : 0.1"),
            when=f"{when} && {passes}",
            let={name: columns[name] for name in list(columns)[:6]},
        )
        # The palest layer's own branches are solid, or they would be lost against the page.
        solid = (
            "datum.unusual || datum.source + datum.target < 0 && length(colours[datum.scale]) > 1"
        )
        usual = "datum.usual ? 'usually about ' + format(datum.usual, ',') : 'usually none'"
        money = [Tip(name.title(), Field(name), ",.2~f") for name in ("gained", "lost")]
        ribbons = ribbon(
            moves,
            name=f"branches_{view}",
            path=outline("datum.users"),
            fill=colour,
            fill_opacity=Expr(f"{solid} ? 1 : {_QUIET}"),
            stroke=Expr(
                f"[null, '{theme.alarm}', '{theme.highlight}', '{theme.muted}'][datum.unusual]"
            ),
            stroke_opacity=Expr(f"datum.unusual === {LOSS} ? 0.25 : 0.8"),
            stroke_width=Expr(f"datum.unusual === {SMALL} ? 0.5 : 3"),
            stroke_join="round",
            cursor=self.cursor,
            when=when,
            let=columns,
            tooltip=[
                Tip("From", Expr(f"{_SOURCE} + ', ' + {_PERIOD}")),
                Tip("To", Expr(f"{_TARGET} + ', ' + {_NEXT}")),
                Tip(
                    "Count",
                    Expr(f"{self._count.value} + (isValid(datum.usual) ? ', ' + ({usual}) : '')"),
                ),
                Tip("Share", Expr(f"{_SHARE}[datum.t + (datum.source < 0 ? 1 : 0)]"), ".1%"),
                Tip("First time", Expr("datum.source < 0 ? datum.first : null"), ","),
                *money * self.users.scale.money,
            ],
        )
        first = ribbon(
            moves,
            name=f"first_{view}",
            path=outline("datum.first"),
            fill=self._first,
            fill_opacity=0.8,
            when=f"{when} && datum.first",
            let=branch_columns("datum.first", "(datum.users - datum.first) / 2"),
        )
        return [stems, ribbons, first]

    def _returns(self, view: int, when: str) -> Layer:
        x, x2 = self.zoom.x("datum.x"), self.zoom.x("datum.x2")
        apex = "min(datum.y, datum.y2) - 28 - min(datum.missed * 2, 8)"
        curve = (f"{x} + step * 0.2", apex, f"{x2} - step * 0.2", apex, x2, "datum.y2")
        return ribbon(
            self.returns,
            name=f"returns_{view}",
            path=Expr(svg_path("M", (x, "datum.y"), "C", curve)),
            stroke=self.canvas.theme.faint,
            stroke_opacity=0.2,
            stroke_width=Expr("max(datum.users * branch_px, 0.5)"),
            when=when,
            tooltip=[
                Tip("Last seen", Expr(_PERIOD)),
                Tip("Back", Expr("period_names[datum.scale][datum.t + datum.missed + 1]")),
                self._count,
                Tip("Share", Expr(f"{_SHARE}[datum.t]"), ".1%"),
            ],
        )

    def _each(self) -> list[tuple[int, int, Stream]]:
        return [(s, v, one) for s, views in enumerate(self.streams) for v, one in enumerate(views)]
