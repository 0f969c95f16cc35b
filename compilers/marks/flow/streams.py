"""The flow view as layers: stacks, branches, returns, axes and their legend."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field, Value
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.old_axes import time_axis, value_axis
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.layout import Ruler, Stream
from wakeline.compilers.scales.position import nice_ticks, round_below_code
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import band, cell, ribbon, svg_path, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.theme import Theme, blend, ramp
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.loyalty.history import History

HAIRLINE = 0.5  # the least width of a ribbon, in pixels
NARROWEST = 7  # pixels that a cell needs before its branches are more than noise
LEGIBLE = f"step >= {NARROWEST} && datum.users >= min_branch"
CURRENT = "datum.scale === period_scale"
_PERIOD = "period_names[datum.scale][datum.t]"
_NEXT = "period_names[datum.scale][datum.t + 1]"
_SOURCE, _TARGET = (f"level_names[datum.scale][datum.{end} + 1]" for end in ("source", "target"))
_SHARE = "datum.users / totals[datum.scale][datum.view]"

# A branch's edges, over the columns of `branch_columns`: up the inner one, back down the outer.
UP = ("V", ("datum.turn",), "Q", ("datum.inner", "datum.over", "datum.end", "datum.over"))
BACK = (
    ("datum.end", "datum.under"),
    "Q",
    ("datum.outer", "datum.under", "datum.outer", "datum.turn"),
)


def time_x(t: str) -> str:
    return f"(({t} + 0.5) * step + zoom[1])"


def branch_columns(users: str) -> dict[str, str]:
    """The corners of a ribbon of `users` along the middle of a row's branch."""
    return {
        "way": "datum.source > datum.target ? 1 : -1",
        "near": time_x("datum.t + (datum.way < 0)"),
        "half": f"max({users} * branch_px, {HAIRLINE}) / 2",
        "inner": "datum.near + datum.way * (datum.lane * branch_px - datum.half)",
        "outer": "datum.inner + datum.way * datum.half * 2",
        "turn": "min(datum.bend, datum.root)",
        "end": "datum.near + datum.way * datum.reach * zoom[0]",
        "over": "datum.node + datum.slot * branch_px - datum.half",
        "under": "datum.over + datum.half * 2",
    }


def tip(users: str) -> tuple[str | tuple[str, ...], ...]:
    """A branch's part of its bundle's end: an arrow for outflow, a notch for inflow.

    Both point forward in time.
    """
    top, bottom = (f"(datum.slot {sign} {users} / 2)" for sign in "-+")
    slope = "min(branch_px * 0.8, step * 0.14 / datum.bundle)"
    corners = tuple(
        f"datum.end + (datum.bundle / 2 - abs({at})) * {slope}, datum.node + {at} * branch_px"
        for at in (top, f"clamp(0, {top}, {bottom})", bottom)
    )
    return "L", corners


@dataclass(frozen=True)
class Streams:
    """Every provider at every scale. Rows carry `view` and `scale` to say which they belong to."""

    audience: Audience
    rulers: list[Ruler]
    streams: list[list[Stream]]
    """By scale and view."""
    zoom: Zoom
    theme: Theme
    most_moves: int | None = None

    @cached_property
    def cells(self) -> Rows:
        """`top` and `bottom` are at the time point; 0 and 2 are at the one before and after."""
        frames = []
        for scale, view, stream in self._each():
            t, level = np.nonzero(stream.sizes)
            padded = np.pad(stream.edges, ((1, 1), (0, 0)), "edge")
            edges = {
                f"{name}{suffix}": padded[t + shift, level + below]
                for below, name in enumerate(("top", "bottom"))
                for shift, suffix in enumerate(("0", "", "2"))
            }
            columns = {"t": t, "source": level, "users": stream.sizes[t, level], **edges}
            frames.append(pd.DataFrame({"scale": scale, "view": view, **columns}))
        rows = pd.concat(frames, ignore_index=True)
        return Rows(rows.assign(id=rows.index), "cells", 1)

    @cached_property
    def all_moves(self) -> pd.DataFrame:
        rows = self._stacked("moves")
        return rows.assign(id=rows.index + len(self.cells.frame))

    @cached_property
    def moves(self) -> Rows:
        """Deeper layers last, so that they are drawn on top."""
        rows = self.all_moves
        if self.most_moves is not None:
            rows = rows.nlargest(self.most_moves, "users")
        depth = np.maximum(rows["source"], rows["target"])
        return Rows(rows.iloc[np.lexsort((rows["id"], depth))], "moves", {"root": 1, "bend": 1})

    @cached_property
    def returns(self) -> Rows:
        return Rows(self._stacked("returns"), "returns", 1)

    def signals(self) -> list[Signal]:
        scales = self.audience.scales
        measures = [[r.step, r.layer, r.branch, r.widest] for r in self.rulers]
        return [
            Signal("period_names", [[s.calendar.label(i) for i in s.span] for s in scales]),
            Signal("level_names", [["outside", *self._level_names(scale)] for scale in scales]),
            Signal("provider_names", self.audience.providers),
            Signal("colours", [self._colours(scale) for scale in scales]),
            Signal("totals", [[s.sizes.sum(1).tolist() for s in views] for views in self.streams]),
            Signal("rulers", measures),
            Signal("step", update="rulers[period_scale][0] * zoom[0]"),
            Signal("layer_px", update="rulers[period_scale][1]"),
            Signal(
                "branch_px",
                update="min(rulers[period_scale][2] * zoom[0], rulers[period_scale][3])",
            ),
        ]

    def layers(self, view: int) -> list[Layer]:
        own = f"{CURRENT} && datum.view === {view}"
        large = f"{own} && {LEGIBLE}"
        return [
            self._returns(view, large),
            *self.zoom.move(*self._bands(view)),
            self._cells(view, own),
            *self._branches(view, f"{large} && datum.source !== datum.target"),
        ]

    def outlines(self, layers: list[Layer], picked: str) -> list[Layer]:
        """Around the picks. They are layers of their own, so that a click redraws only them."""
        pen: dict[str, Value] = {
            "stroke": self.theme.ink,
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

    def user_axis(self, view: int, baseline: float) -> list[Layer]:
        layers = []
        for scale, ruler in enumerate(self.rulers):
            most = self.streams[scale][view].sizes.sum(axis=1).max()
            tallest = max(stream.sizes.sum(axis=1).max() for stream in self.streams[scale])
            ticks = nice_ticks(0, tallest, max(2, int(tallest * ruler.layer / 45)), whole=True)
            axis = value_axis(
                [tick for tick in ticks if tick <= most],
                lambda users, ruler=ruler: baseline - users * ruler.layer,  # type: ignore[misc]
                self.theme,
                grid=ruler.width,
            )
            layers += self.at_scale(scale, axis)
        return layers

    def time_axis(self) -> list[Layer]:
        layers = []
        for scale, (history, ruler) in enumerate(
            zip(self.audience.scales, self.rulers, strict=True)
        ):
            days = [history.calendar.start(index).toordinal() for index in history.span]
            start, end = (datetime.datetime.fromordinal(day) for day in (days[0], days[-1]))
            axis = time_axis(
                start,
                end,
                lambda time, x=ruler.x, days=days: float(np.interp(time.toordinal(), days, x)),  # type: ignore[misc]
                ruler.width,
                self.theme,
                finest=datetime.timedelta(int(min(np.diff(days), default=1))),
                zoom=self.zoom,
            )
            layers += self.at_scale(scale, axis)
        return layers

    def keys(self, scale: int) -> list[tuple[str, list[Key]]]:
        history, theme = self.audience.scales[scale], self.theme
        colours, hue = self._colours(history), theme.sequential[2]
        title = f"{self.audience.loyalty.measure.capitalize()} a {history.calendar.period}"
        levels = [Key(name, colour) for name, colour in zip(history.names, colours, strict=True)]
        moves = [
            Key("less loyal, or leaving", hue, "M-7 7Q-7-6 3-6L8-3.5L3-1Q-2-1-2 7Z", 15),
            Key("more loyal, or new", hue, "M7 7Q7-6-7-6L-3.5-3.5L-7-1Q2-1 2 7Z", 15),
        ]
        if any(len(stream.returns) for stream in self.streams[scale]):
            arch = "M-10 6C-6-7 6-7 10 6"
            moves.append(
                Key("soon back", path=arch, width=22, stroke=theme.faint, stroke_width=2.5)
            )
        return [(title, levels), *([("Branches", moves)] if len(history.span) > 1 else [])]

    def width_key(self, right: float) -> list[Layer]:
        """A sample of a branch's width, which follows the zoom."""
        users = round_below_code("max(14 / branch_px, 1)")
        shown, half = f"step >= {NARROWEST} && branch_px <= 20", f"{users} * branch_px / 2"
        label = f"'A branch of ' + format({users}, ',') + ({users} > 1 ? ' users' : ' user')"
        muted = self.theme.muted
        return [
            text(None, text=Expr(label), x=right - 26, y=8, align="right", fill=muted, when=shown),
            cell(
                None,
                x=right - 20,
                x2=right,
                y=Expr(f"8 - {half}"),
                y2=Expr(f"8 + {half}"),
                fill=self.theme.sequential[2],
                when=shown,
            ),
            text(
                None,
                text="Branches appear in a shorter time window",
                x=right,
                y=8,
                align="right",
                fill=muted,
                when=f"step < {NARROWEST}",
            ),
        ]

    def at_scale(self, scale: int, layers: list[Layer]) -> list[Layer]:
        if len(self.rulers) == 1:
            return layers
        shown, lite = f"period_scale === {scale}", scale == self.audience.opening
        return [
            replace(layer, when=f"{shown} && ({layer.when or 'true'})", lite=lite and layer.lite)
            for layer in layers
        ]

    def _bands(self, view: int) -> list[Layer]:
        layers = []
        for scale, ruler in enumerate(self.rulers):
            x = np.concatenate([[0], ruler.x, [ruler.width]])
            edges = np.pad(self.streams[scale][view].edges, ((1, 1), (0, 0)), "edge")
            colours = self._colours(self.audience.scales[scale])
            # Each layer reaches down to the baseline behind the next, so that no seam shows.
            bands = [
                band(x, edges[:, level], edges[0, -1], digits=2, fill=colour)
                for level, colour in enumerate(colours)
            ]
            layers += self.at_scale(scale, bands)
        return layers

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
            cursor="pointer",
            when=when,
            tooltip=[
                Tip("Provider", Expr("provider_names[datum.view]")),
                Tip("Period", Expr(_PERIOD)),
                Tip("Level", Expr(_SOURCE)),
                Tip("Users", Field("users"), ","),
                Tip("Share of users", Expr(f"{_SHARE}[datum.t]"), ".1%"),
            ],
        )

    def _branches(self, view: int, when: str) -> list[Layer]:
        """A branch is faint where it only passes through other layers."""
        columns = branch_columns("datum.users")
        passes = "abs(datum.source - datum.target) > 1"
        foot = f"{passes} ? datum.turn : datum.root"
        colour = Expr("colours[datum.scale][max(datum.source, datum.target)]")
        stems = cell(
            self.moves,
            x=Field("inner"),
            x2=Field("outer"),
            y=Field("turn"),
            y2=Field("root"),
            fill=colour,
            fill_opacity=0.3,
            when=f"{when} && {passes}",
            let={name: columns[name] for name in list(columns)[:6]},
        )
        outline = ("M", ("datum.inner", foot), *UP, *tip("datum.users"), "L", *BACK, "V", (foot,))
        share = f"{_SHARE}[datum.t + (datum.source < 0 ? 1 : 0)]"
        rim = blend(self.theme.sequential, 0.3)
        ribbons = ribbon(
            self.moves,
            name=f"branches_{view}",
            path=Expr(svg_path(*outline)),
            fill=colour,
            # The top layer's own branches are outlined, or they would be lost in its silhouette.
            stroke=Expr(f"datum.source + datum.target < 0 ? '{rim}' : null"),
            stroke_width=0.6,
            stroke_join="round",
            cursor="pointer",
            when=when,
            let=columns,
            tooltip=[
                Tip("From", Expr(f"{_SOURCE} + ', ' + {_PERIOD}")),
                Tip("To", Expr(f"{_TARGET} + ', ' + {_NEXT}")),
                Tip("Users", Field("users"), ","),
                Tip("Share of users", Expr(share), ".1%"),
            ],
        )
        return [stems, ribbons]

    def _returns(self, view: int, when: str) -> Layer:
        x, x2 = self.zoom.x("datum.x"), self.zoom.x("datum.x2")
        apex = "min(datum.y, datum.y2) - 32 - min(datum.missed * 2, 8)"
        curve = (f"{x} + step * 0.2", apex, f"{x2} - step * 0.2", apex, x2, "datum.y2")
        return ribbon(
            self.returns,
            name=f"returns_{view}",
            path=Expr(svg_path("M", (x, "datum.y"), "C", curve)),
            stroke=self.theme.faint,
            stroke_opacity=0.32,
            stroke_width=Expr("max(datum.users * branch_px, 0.5)"),
            when=when,
            tooltip=[
                Tip("Last seen", Expr(_PERIOD)),
                Tip("Back", Expr("period_names[datum.scale][datum.t + datum.missed + 1]")),
                Tip("Users", Field("users"), ","),
                Tip("Share of users", Expr(f"{_SHARE}[datum.t]"), ".1%"),
            ],
        )

    def _colours(self, history: History) -> list[str]:
        return ramp(self.theme.sequential, len(history.bins))

    def _level_names(self, history: History) -> list[str]:
        unit = self.audience.loyalty.measure
        counts = [name if name[:1].isdigit() else "" for name in history.names]
        return [
            f"{name} {unit[:-1] if name == '1' else unit}" if count else name
            for name, count in zip(history.names, counts, strict=True)
        ]

    def _each(self) -> list[tuple[int, int, Stream]]:
        return [(s, v, one) for s, views in enumerate(self.streams) for v, one in enumerate(views)]

    def _stacked(self, part: str) -> pd.DataFrame:
        frames = [getattr(one, part).assign(scale=s, view=v) for s, v, one in self._each()]
        return pd.concat(frames, ignore_index=True)
