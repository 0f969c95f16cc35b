"""What the reader can click in the flow view: layer cells and branches, with their legend."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.incomplete import flagged, incomplete_key
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.layout.streams import (
    HEADROOM,
    PixelScales,
    Stream,
    lay_out,
    measure,
)
from wakeline.compilers.marks.flow.text.names import Names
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
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scales.position import round_below_code
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, ribbon, svg_path
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.theme import blend, ramp
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.wording import capital

_PERIOD = "period_names[datum.scale][datum.t]"
_NEXT = "period_names[datum.scale][datum.t + 1]"
_SOURCE, _TARGET = (f"level_names[datum.scale][datum.{end} + 1]" for end in ("source", "target"))
_SHARE = "datum.users / totals[datum.scale][datum.view]"
_HEIGHTS = (360, 250, 210, 190)  # of the tallest view, by how many there are
_OUT, _IN = "M-7 7Q-7-6 3-6L8-3.5L3-1Q-2-1-2 7Z", "M7 7Q7-6-7-6L-3.5-3.5L-7-1Q2-1 2 7Z"


@dataclass(frozen=True)
class Streams:
    """Every provider at every scale. Rows carry `view` and `scale` to say which they belong to."""

    users: FlowData
    rulers: list[PixelScales]
    streams: list[list[Stream]]
    """By scale and view."""
    zoom: Zoom
    canvas: Canvas
    heights: list[float]
    """By view."""

    @classmethod
    def of(cls, users: FlowData, times: list[Time], zoom: Zoom, canvas: Canvas) -> Streams:
        height = canvas.height or _HEIGHTS[len(users.views) - 1] * (0.85 if canvas.narrow else 1)
        rulers, stacks = [], []
        for views, x in zip(users.histories, times, strict=True):
            tallest = canvas.domains.extents[f"users a {views[0].calendar.noun}"][1]
            y = Linear((0, tallest), (max(height - HEADROOM, 20), 0))
            rulers.append(measure(views, x.periods(len(views[0].span)), y))
            peaks = [view.layer_sizes.sum(axis=1).max() for view in views]
            if max(peaks) < tallest or len(peaks) == 1:  # facets are as tall as each other
                peaks = [tallest] * len(peaks)
            stacks.append(np.array(peaks) * rulers[-1].layer)
        heights, within = (
            np.ceil(HEADROOM + np.max(stacks, axis=0)).tolist(),
            users.options.return_within,
        )
        streams = [
            [lay_out(one, ruler, h, within) for one, h in zip(views, heights, strict=True)]
            for views, ruler in zip(users.histories, rulers, strict=True)
        ]
        return cls(users, rulers, streams, zoom, canvas, heights)

    def colours(self, scale: int) -> list[str]:
        return ramp(self.canvas.theme.sequential, len(self.users.scales[scale].bins))

    @property
    def legible(self) -> bool:
        """Whether the chart opens with its branches."""
        return self.rulers[self.users.opening].step >= NARROWEST

    @property
    def cursor(self) -> str:
        return "pointer" if self.users.population.traceable else "default"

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
        """With `complete`, `first` (users never seen before) and any money `gained` and `lost`."""
        frames = []
        for scale, view, stream in self._each():
            history = self.users.histories[scale][view]
            t, source, target = stream.moves[["t", "source", "target"]].to_numpy(int).T
            rows = stream.moves.assign(
                complete=history.comparable[t].astype(int),
                first=np.where(source < 0, history.newcomers[t + 1, target], 0),
            )
            if history.money:
                rows["gained"], rows["lost"] = history.changes[:, t, source + 1, target + 1]
            frames.append(rows.assign(scale=scale, view=view))
        rows = pd.concat(frames, ignore_index=True)
        return rows.assign(id=rows.index + len(self.cells.frame))

    def moves(self, most: int) -> Rows:
        """The largest. Deeper layers come last, so that they are drawn on top."""
        rows = self.all_moves
        rows = rows.iloc[np.argsort(-rows["users"], kind="stable")[:most]]
        depth = np.maximum(rows["source"], rows["target"])
        return Rows(rows.iloc[np.lexsort((rows["id"], depth))], "moves", {"root": 1, "bend": 1})

    @cached_property
    def returns(self) -> Rows:
        frames = [one.returns.assign(scale=scale, view=view) for scale, view, one in self._each()]
        return Rows(pd.concat(frames, ignore_index=True), "returns", 1)

    def signals(self) -> list[Signal]:
        periods, levels = [], []
        for names in self.names:
            complete = enumerate(names.history.complete)
            periods.append([flagged(names.period(t), is_complete) for t, is_complete in complete])
            levels.append(["away", *(names.levels(n, n) for n in range(len(names.short)))])
        ruler, factor = "rulers[period_scale]", self.zoom.factor
        rulers = [
            {"step": r.step, "layer": r.layer, "branch": r.branch, "widest": r.widest, "x": r.x[0]}
            for r in self.rulers
        ]
        return [
            Signal("period_names", periods),
            Signal("level_names", levels),
            Signal("provider_names", self.users.providers),
            Signal("colours", [self.colours(scale) for scale in range(len(self.rulers))]),
            Signal("totals", [[s.sizes.sum(1).tolist() for s in views] for views in self.streams]),
            Signal("rulers", rulers),
            Signal("step", update=f"{ruler}.step * {factor}"),
            Signal("layer_px", update=f"{ruler}.layer"),
            Signal("branch_px", update=f"min({ruler}.branch * {factor}, {ruler}.widest)"),
            Signal("origin", update=self.zoom.x(f"{ruler}.x")),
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
        ink = self.canvas.theme.ink
        pen = partial(ribbon, stroke=ink, stroke_width=1.3, stroke_join="round", lite=False)
        return [
            pen(one.data, path=one.channels["path"], let=one.let, when=f"{picked} && {one.when}")
            for one in layers
            if "cursor" in one.channels
        ]

    def keys(self, scale: int) -> list[tuple[str, list[Key]]]:
        """Only for what the picture has."""
        names, theme, rows = self.names[scale], self.canvas.theme, self.all_moves
        history, hue = names.history, theme.tint(theme.sequential[2], 0.6)
        several = len(history.bins) > 1
        levels = list(map(Key, names.short, self.colours(scale))) * several
        levels += [incomplete_key(history.calendar.noun, theme)] * bool(history.incomplete)
        rows = rows[(rows["scale"] == scale) & (rows["complete"] > 0)]
        source, target = rows["source"], rows["target"]
        arch = Key("soon back", path="M-10 6C-6-7 6-7 10 6", width=22, stroke=theme.faint)
        offered = [
            (Key("left", self._leaving, _OUT, 15), target < 0),
            (Key("new", self._first, _IN, 15), rows["first"]),
            (Key("came back", self._back, _IN, 15), (source < 0) & (rows["users"] > rows["first"])),
            (replace(arch, stroke_width=2), self.returns.frame["scale"] == scale),
            (Key("down a level", hue, _OUT, 15), (source > target) & (target >= 0)),
            (Key("up a level", hue, _IN, 15), (target > source) & (source >= 0)),
        ]
        moves = [key for key, present in offered if present.any()]
        groups = [(names.title * several, levels), (capital(self.canvas.words.many("user")), moves)]
        return [group for group in groups if group[1]]

    def width_key(self, right: float) -> list[Layer]:
        """A sample of a branch's width, which follows the zoom."""
        theme, users = self.canvas.theme, round_below_code("max(14 / branch_px, 1)")
        shown, half = f"step >= {NARROWEST} && branch_px <= 20", f"{users} * branch_px / 2"
        label = Expr(f"'Branch of ' + {self.canvas.words.counted_code(users, 'user')}")
        top, bottom, fill = (
            Expr(f"8 - {half}"),
            Expr(f"8 + {half}"),
            theme.tint(theme.sequential[2], 0.6),
        )
        crowded = "Too many periods to show branches"
        return [
            caption(label, theme, x=right - 26, align="right", when=shown),
            cell(None, x=right - 20, x2=right, y=top, y2=bottom, fill=fill, when=shown),
            caption(crowded, theme, x=right, align="right", when=f"step < {NARROWEST}"),
        ]

    @property
    def _leaving(self) -> str:
        return self.canvas.theme.alarm

    @property
    def _back(self) -> str:
        return self.canvas.theme.tint(self.canvas.theme.faint, 0.6)

    @property
    def _first(self) -> str:
        """Of another lightness than `_leaving`, for readers who cannot tell their hues apart."""
        return blend(self.canvas.theme.positive, 0.4)

    @property
    def move_tips(self) -> list[Tip]:
        moved = [Tip("Period", Expr(_NEXT)), Tip("From", Expr(_SOURCE)), Tip("To", Expr(_TARGET))]
        return [*self._provider_tip, *moved]

    @property
    def _provider_tip(self) -> list[Tip]:
        return [Tip("Of", Expr("provider_names[datum.view]"))] * self.users.about.named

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
                *self._provider_tip,
                Tip("Period", Expr(_PERIOD)),
                Tip("Level", Expr(_SOURCE)),
                self._count,
                Tip("Share", Expr(f"{_SHARE}[datum.t]"), ".1%"),
                *[Tip("Amount", self.canvas.words.money_code("datum.amount"))]
                * self.users.scale.money,
            ],
        )

    def _branches(self, view: int, moves: Rows, when: str) -> list[Layer]:
        """A branch is faint where it only passes through a layer."""
        words, columns = self.canvas.words, branch_columns("datum.users")
        passes = "abs(datum.source - datum.target) > 1"
        foot = f"{passes} ? datum.turn : datum.root"

        def outline(users: str) -> Expr:
            return Expr(
                svg_path("M", ("datum.inner", foot), *UP, *tip(users), "L", *BACK, "V", (foot,))
            )

        level = "colours[datum.scale][max(datum.source, datum.target)]"
        colour = Expr(
            f"datum.target < 0 ? '{self._leaving}' : datum.source < 0 ? '{self._back}' : {level}"
        )
        stems = cell(
            moves,
            x=Field("inner"),
            x2=Field("outer"),
            y=Field("turn"),
            y2=Field("root"),
            fill=colour,
            fill_opacity=Expr("min(datum.source, datum.target) < 0 ? 0.22 : 0.1"),
            when=f"{when} && {passes}",
            let={name: columns[name] for name in list(columns)[:6]},
        )
        money = [Tip(n.title(), words.money_code(f"datum.{n}")) for n in ("gained", "lost")]
        ribbons = ribbon(
            moves,
            name=f"branches_{view}",
            path=outline("datum.users"),
            fill=colour,
            fill_opacity=Expr("min(datum.source, datum.target) < 0 ? 1 : 0.42"),
            cursor=self.cursor,
            when=when,
            let=columns,
            tooltip=[
                *self.move_tips,
                self._count,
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
                *self._provider_tip,
                Tip("Last seen", Expr(_PERIOD)),
                Tip("Back", Expr("period_names[datum.scale][datum.t + datum.missed + 1]")),
                self._count,
                Tip("Share", Expr(f"{_SHARE}[datum.t]"), ".1%"),
            ],
        )

    def _each(self) -> list[tuple[int, int, Stream]]:
        return [(s, v, one) for s, views in enumerate(self.streams) for v, one in enumerate(views)]
