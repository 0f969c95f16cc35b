"""The flow chart's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import cache, partial

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading, legend
from wakeline.compilers.guides.notes import Spot, pinned, rail
from wakeline.compilers.marks.flow.data.moves import GAIN, LOSS
from wakeline.compilers.marks.flow.data.trajectories import Trajectories, merge_equal
from wakeline.compilers.marks.flow.data.users import Users
from wakeline.compilers.marks.flow.layout.streams import SKY, lay_out, measure
from wakeline.compilers.marks.flow.text import captions
from wakeline.compilers.marks.flow.views.branches import Streams
from wakeline.compilers.marks.flow.views.density import Density
from wakeline.compilers.marks.flow.views.layers import SIDE, bands, side_labels
from wakeline.compilers.marks.flow.views.query import EVERYONE, Query
from wakeline.compilers.marks.flow.views.status import (
    clauses,
    status,
    status_height,
    status_signals,
)
from wakeline.compilers.marks.flow.views.switches import Histogram, Rivals
from wakeline.compilers.marks.flow.views.trace import trace_layer, trace_rows
from wakeline.compilers.marks.flow.views.words import Words
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.behaviours import choice, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import (
    Axis,
    Box,
    Data,
    Derived,
    Omission,
    Panel,
    Pins,
    Rows,
    Scene,
    Tip,
)
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom

_LEFT = 40
_WIDE = 600  # from this width there are labels beside the stacks
_HEIGHTS = (400, 290, 240, 220)  # of the tallest view, by how many there are
_DETAILS = 290


class Page:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(self, users: Users, canvas: Canvas) -> None:
        self.users, self.canvas, self.wide = users, canvas, canvas.width >= _WIDE
        self.width = canvas.width - _LEFT - (SIDE if self.wide else 4)
        longest = max(len(scale.span) for scale in users.scales)
        self.zoom = Zoom("zoom", [], "x", max(2, longest / 3))
        self.times = [Time.of(s.calendar, s.span, (0, self.width), self.zoom) for s in users.scales]
        self.streams = self._streams()
        self.moves = cache(self.streams.moves)
        self.rivals = Rivals.of(users, canvas) if len(users.about.providers) > 1 else None
        self.histogram = None
        if self.rivals and users.options.wants("switches") and len(users.exchanges):
            self.histogram = Histogram(users, self.rivals, self.times, canvas)
        self.words = None
        if self.rivals and users.said is not None and len(users.said):
            self.words = Words(users, self.rivals, canvas)
        self.panels = self._legends()
        self._arrange(max(panel.box.bottom for panel in self.panels) + 10)
        histories = [view for views in users.histories for view in views]
        self.trajectories = Trajectories(histories, users.everyone, canvas.seed)

    def scene(self, sample: int, moves: int) -> Scene:
        """With the trajectories of `sample` users, and the `moves` largest branches."""
        users, streams, words = self.users, self.streams, self.canvas.words
        everyone = int(users.everyone.sum())
        rows, drawn = self._sample(sample)
        sampled = drawn < everyone and users.traceable
        brush = self.density.brush if self.density else None
        region = list(brush.value) if brush and brush.value else None
        columns = self.trajectories.columns
        query = Query(users, streams, self.moves(moves), rows, columns, sampled, region)
        trace, joined = trace_rows(query)

        panels = [*self.panels, *status(query, self.status_y)]
        for view in range(len(users.shown)):
            panels += self._view(view, query, trace)
        data: list[Data] = [*query.data(), clauses(query), *joined * bool(moves)]
        signals = [*self._controls(), *query.signals(), *streams.signals()]
        signals += status_signals(query, self.density.region_text() if self.density else "''")
        signals += self.zoom.over(*self.boxes, navigator=self.axis).signals()
        signals += self.density.signals() if self.density else [Signal("region")]
        signals += self.rivals.signals() if self.rivals else []
        if self.density:
            panels += self.density.panels(query)
        if self.words:
            cloud, placed = self.words.draw(query)
            panels, data, signals = panels + cloud, data + placed, signals + self.words.signals()

        omitted = captions.withheld(users, words)
        if sampled:
            text = (
                f"The trace of a selection is an estimate, from a sample of {words.number(drawn)} "
                f"of {words.counted(everyone, 'user')}; layers and branches are exact."
            )
            omitted.append(Omission(text, "Raise `max-bytes` for more."))
        if (hidden := len(streams.all_moves) - moves) > 0:
            total = words.number(len(streams.all_moves))
            text = f"The {words.number(hidden)} smallest of {total} branches are left out."
            omitted.append(Omission(text, "Raise `max-bytes`, or choose a longer `period`."))
        return Scene(
            captions.title(users, words),
            captions.summary(users, words),
            panels,
            signals,
            data,
            captions.notes(users, words, self.histogram is not None),
            omitted,
            captions.HINT,
            captions.guide(words),
            [query.picking()] if users.about.named and users.traceable else [],
        )

    def _streams(self) -> Streams:
        users, canvas = self.users, self.canvas
        height = canvas.height or _HEIGHTS[len(users.shown) - 1] * (1 if self.wide else 0.85)
        rulers, peaks = [], []
        for views, x in zip(users.histories, self.times, strict=True):
            tallest = canvas.domains.extents[f"users a {views[0].calendar.period}"][1]
            y = Linear((0, tallest), (max(height - SKY, 20), 0))
            rulers.append(measure(views, x.periods(len(views[0].span)), y))
            own = [view.layer_sizes.sum(axis=1).max() for view in views]
            # Charts that share their scales are as tall as each other.
            peaks.append([tallest] * len(own) if max(own) < tallest or len(own) == 1 else own)
        stacks = np.max(np.array(peaks) * [[ruler.layer] for ruler in rulers], axis=0)
        self.heights = np.ceil(SKY + stacks).tolist()
        within = users.options.return_within
        laid_out = [
            [lay_out(one, ruler, h, within) for one, h in zip(views, self.heights, strict=True)]
            for views, ruler in zip(users.histories, rulers, strict=True)
        ]
        return Streams(users, rulers, laid_out, self.zoom, canvas)

    def _legends(self) -> list[Panel]:
        canvas, rivals = self.canvas, []
        cloud = self.words and len(self.words.lifts)
        if self.rivals and (self.histogram or cloud):
            unused = int(not cloud and self.users.providers == self.rivals.names[:1])
            rivals = [(captions.providers(canvas.words), self.rivals.keys()[unused:])]
        return [
            self._at(
                scale, legend([*self.streams.keys(scale), *rivals], 0, canvas.width, canvas.theme)
            )
            for scale in range(len(self.times))
        ]

    def _arrange(self, y: float) -> None:
        """Everything that no selection changes."""
        users, canvas = self.users, self.canvas
        self.status_y = y
        y += status_height(canvas.width) + 4 * bool(users.options.select)
        self.tops, self.boxes, self.pins = [], [], []
        for view, height in enumerate(self.heights):
            self.tops.append(y)
            y += 20 * bool(len(self.heights) > 1 or self.histogram or canvas.annotations)
            if not view:
                rails = [rail(canvas, x, _LEFT, y, self.width) for x in self.times]
                y += max(one.box.height for one in rails)
                for scale, one in enumerate(rails):
                    box = replace(one.box, y=y - one.box.height)
                    self.panels.append(self._at(scale, replace(one, box=box)))
            if self.histogram:
                bars = Box(_LEFT, y, self.width, 64 if len(self.heights) == 1 else 48)
                for scale in range(len(self.times)):
                    self.panels.append(self._at(scale, self.histogram.panel(scale, view, bars)))
                self.panels += [self.histogram.captions(bars)] * self.wide
                y = bars.bottom
            self.boxes.append(Box(_LEFT, y, self.width, height))
            self.panels += [p for scale in range(len(self.times)) for p in self._stack(scale, view)]
            self.pins.append(self._pins(view))
            y += height + 36
        self.axis = Box(_LEFT, y - 36, self.width, 24)
        strip = self.zoom.over(navigator=self.axis).navigator_layers(canvas.theme)
        self.panels.append(Panel(self.axis, strip, main=False))

        dense, width = "_satisfaction" in users.data.tables, canvas.width
        left = Box(0, y + 10, min(340, width), _DETAILS)
        right = replace(left, width=width)
        density = Density(users, left, canvas)
        dense = dense and not density.is_empty
        if dense:
            beside = replace(right, x=left.right + 36, width=width - left.right - 36)
            right = beside if beside.width >= 400 else replace(right, y=left.bottom + 20)
        self.density = density if dense else None
        if self.words:
            self.words.place(right)

    def _stack(self, scale: int, view: int) -> list[Panel]:
        streams, box, theme = self.streams, self.boxes[view], self.canvas.theme
        history, stream = self.users.histories[scale][view], streams.streams[scale][view]
        ruler = streams.rulers[scale]
        y = Linear(
            (0, (box.height - SKY) / ruler.layer or 1), (box.height, min(SKY, box.height - 1))
        )
        tallest = Linear((0, (max(self.heights) - SKY) / ruler.layer), (0, 1))
        ticks = tallest.ticks(max(4, int((max(self.heights) - SKY) / 45)), whole=True)
        label = self.canvas.words.number if ticks[-1] < 100_000 else None
        axes = [
            Axis("left", grid=True, ticks=[n for n in ticks if n <= y.domain[1]], label=label),
            Axis("bottom"),
        ]
        layers = bands(history, stream, ruler, self.zoom, theme)
        panels = [Panel(box, layers, clip=True, x=self.times[scale], y=y, axes=axes)]
        if self.wide:
            labels = side_labels(history, stream, streams.names[scale], theme)
            panels.append(Panel(Box(box.right, box.y, SIDE, box.height), labels))
        return [self._at(scale, panel) for panel in panels]

    def _pins(self, view: int) -> Pins:
        """Only findings about a period have a spot."""
        findings = [f if f.period else replace(f, subject=None) for f in self.canvas.findings]
        canvas, box = replace(self.canvas, findings=findings), self.boxes[view]
        stream, ruler = (
            self.streams.streams[self.users.opening],
            self.streams.rulers[self.users.opening],
        )
        stack = [
            (x - ruler.step / 2, top - 4, x + ruler.step / 2, box.height)
            for x, top in zip(ruler.x, stream[view].edges[:, 0], strict=True)
        ]
        moves = stream[view].moves
        sky = moves[(moves[["source", "target"]].min(axis=1) < 0) & (moves["reach"] > 0)]
        for move in sky.drop_duplicates(["t", "node"]).to_dict("records"):
            out, half = move["target"] < 0, move["bundle"] * ruler.branch / 2
            left = ruler.x[move["t"]] if out else ruler.x[move["t"] + 1] - move["reach"]
            stack.append((left, move["node"] - half, left + move["reach"], box.height))
        stack.append((box.width - 200, 0, box.width, 16))  # the key to the branches' widths
        opening = f"period_scale === {self.users.opening}"
        locate = partial(self._locate, view)
        return pinned(canvas, locate, box, zoom=self.zoom, obstacles=stack, when=opening)

    def _locate(self, view: int, name: str | None, day: date | None) -> Spot | None:
        """The largest unusual branch into a period, or else the top of its stack."""
        users, moves, scale = self.users, self.streams.all_moves, self.users.scale
        t = scale.calendar.index_of(day) - scale.span.start if day else len(scale.span) // 2
        if (name or users.providers[0]) != users.providers[view] or not 0 <= t < len(scale.span):
            return None
        x, top = (
            self.streams.rulers[users.opening].x,
            self.streams.streams[users.opening][view].edges,
        )
        own = (moves["scale"] == users.opening) & (moves["view"] == view) & (moves["t"] == t - 1)
        sky = (moves["source"] < 0) | (moves["target"] < 0)
        unusual = moves[
            own & sky & moves["unusual"].isin([LOSS, GAIN]) & bool(day) & self.streams.legible
        ]
        for move in unusual.sort_values(["unusual", "users"], ascending=[True, False])[:1].to_dict(
            "records"
        ):
            out = move["source"] > move["target"]
            return Spot(x[t - 1] + move["reach"] if out else x[t] - move["reach"], move["node"])
        return Spot(x[t], top[t, 0])

    def _view(self, view: int, query: Query, trace: Derived) -> list[Panel]:
        box, theme, streams = self.boxes[view], self.canvas.theme, self.streams
        veil = cell(
            None,
            x=0,
            y=0,
            x2=box.width,
            y2=box.height,
            fill=theme.background,
            fill_opacity=0.4,
            when=f"state !== {EVERYONE}",
            lite=False,
        )
        flow = streams.layers(view, query.moves)
        picked = streams.outlines(flow, query.picks.has("datum.id"))
        if len(query.moves.frame):
            flow += [veil, trace_layer(trace, view, theme.accent)]
        flow += picked
        keyed = not view and bool(query.moves.frame["complete"].any())
        above = streams.width_key(self.canvas.width) if keyed else []
        if len(self.boxes) > 1:
            title = heading(self.users.providers[view], self.canvas.width - 230 * keyed, theme)
            count = self.canvas.words.counted_code(Field("users"), "user")
            above.append(
                replace(
                    title,
                    data=query.providers,
                    name=f"provider_{view}",
                    channels={**title.channels, "cursor": streams.cursor},
                    when=f"datum.view === {view}",
                    tooltip=[Tip("Count", Expr(f"{count} + ' in all'"))],
                )
            )
        return [
            Panel(Box(0, self.tops[view], self.canvas.width, 16), above),
            Panel(box, flow, clip=True, pins=self.pins[view]),
        ]

    def _at(self, scale: int, panel: Panel) -> Panel:
        if len(self.times) == 1:
            return panel
        return replace(panel, when=f"period_scale === {scale}", main=scale == self.users.opening)

    def _sample(self, size: int) -> tuple[Rows, int]:
        if not self.users.traceable:
            return Rows(pd.DataFrame({"weight": [], "moves": []}), "trajectories"), 0
        users, weights = self.trajectories.sample(size)
        rows = pd.DataFrame({"weight": weights, "moves": self.trajectories.spell(users)})
        if self.density:
            rows[["x", "y"]] = self.density.points.to_numpy()[users]
        if self.words and len(self.words.lifts):
            rows["words"] = self.words.spell(users)
        return Rows(merge_equal(rows), "trajectories", 3), len(users)

    def _controls(self) -> list[Signal]:
        users, moves = self.users, self.streams.all_moves
        periods = [scale.calendar.period for scale in users.scales]
        scale = choice("period_scale", "Scale", periods, users.opening)
        least = users.options.min_branch
        largest = moves["users"][moves["source"] != moves["target"]].to_numpy().max(initial=1)
        hide = slider("min_branch", "Hide branches under", 0, int(max(largest, least)), least)
        return [scale if len(periods) > 1 else replace(scale, bind=None), hide]
